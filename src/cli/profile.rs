//! `ozvm profile`.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use ozvm::{Profile as Samples, Status};

use super::complain;
use super::run::Run;
use super::terminal::{interrupt_on_ctrl_c, print};

#[derive(Args)]
#[command(after_help = "The report goes to standard error. Ctrl-C ends the run and still gives it.
An output file called `-` is standard output.

Examples:
  ozvm profile queens.oz
  ozvm profile queens.oz --flamegraph queens.svg --json queens.json")]
pub struct Profile {
    /// Draw a flame graph, an SVG image for a browser
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, alias = "flame-graph")]
    flamegraph: Option<PathBuf>,
    /// Write the profile as JSON
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    json: Option<PathBuf>,
    /// Write folded stacks, as other flame graph tools read them
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    folded: Option<PathBuf>,
    #[command(flatten)]
    run: Run,
}

type Format = fn(&Samples, &mut Vec<u8>) -> io::Result<()>;

fn unwritable(path: &Path, error: io::Error) -> String {
    format!("error: cannot write {}: {error}\n", path.display())
}

/// Finds out before a long run that its profile could not be kept, and changes no file that exists.
fn check_output(path: &Path) -> Result<(), String> {
    if ozvm::Language::from_path(path).is_some() {
        return Err(format!("error: {} names a source file, not an output\n", path.display()));
    }
    let opened = || File::options().append(true).create(true).open(path).map(drop);
    if path == "-" { Ok(()) } else { opened().map_err(|error| unwritable(path, error)) }
}

pub fn run(args: Profile) -> Result<Status, String> {
    let formats: [(_, Format); 3] = [
        (&args.flamegraph, |profile, bytes| profile.write_flame_graph(bytes)),
        (&args.json, |profile, bytes| writeln!(bytes, "{}", profile.to_json())),
        (&args.folded, |profile, bytes| write!(bytes, "{}", profile.to_folded())),
    ];
    let outputs = || formats.iter().filter_map(|(path, format)| Some((path.as_deref()?, format)));
    let program = args.run.source.compile()?;
    outputs().try_for_each(|(path, _)| check_output(path))?;
    let (outcome, profile) = program
        .profile(args.run.options(), interrupt_on_ctrl_c, &mut complain)
        .map_err(|error| format!("{error}\n"))?;
    complain(format!("\n{profile}"));
    let mut status = outcome.status;
    for (path, format) in outputs() {
        let mut bytes = Vec::new();
        let written = format(&profile, &mut bytes).and_then(|()| match path == "-" {
            true => Ok(print(&bytes, status)),
            false => std::fs::write(path, &bytes).map(|()| status),
        });
        status = written.unwrap_or_else(|error| {
            complain(unwritable(path, error));
            Status::LimitReached
        });
    }
    args.run.print_stats(outcome.stats);
    Ok(status)
}
