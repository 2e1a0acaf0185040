//! `ozvm compile`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use ozvm::{Language, Status};
use ozvm_runtime::pickle::write_atomically;

use super::args::default_options;
use super::complain;

/// What lets a shell run a compiled file.
const LAUNCHER: &str = "#!/bin/sh\nexec ozengine \"$0\" \"$@\"\n";

#[derive(Args)]
#[command(
    after_help = "An Oz functor's `require` and `prepare` sections run now. Nothing else does.

Examples:
  ozvm compile Stack.oz                   makes Stack.ozf, for an import
  ozvm compile queens.l -x -o queens      makes a command"
)]
pub struct Compile {
    /// An .oz, .l or .sml file
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// The file to write [default: the source's name with .ozf, in this directory]
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    /// Make a script that runs itself with `ozengine`; its default name has no extension
    #[arg(short = 'x', long)]
    pub executable: bool,
}

pub fn run(Compile { file, output, executable }: Compile) -> Result<Status, String> {
    let name = file.display().to_string();
    let source =
        std::fs::read(&file).map_err(|error| format!("error: cannot read {name}: {error}\n"))?;
    let language = Language::from_path(&file).ok_or_else(|| {
        format!("error: cannot tell the language of {name}: it must end in .oz, .l or .sml\n")
    })?;
    let beside = Path::new(file.file_name().unwrap_or_default());
    let output = output.unwrap_or(beside.with_extension(if executable { "" } else { "ozf" }));
    if Language::from_path(&output).is_some() {
        return Err(format!("error: {} names a source file, not an output\n", output.display()));
    }
    let bytes =
        match ozvm::compile_to_pickle(&name, &source, language, default_options(), &mut complain) {
            Ok(bytes) => bytes,
            Err(error) => {
                complain(format!("{error}\n"));
                return Ok(if error.status().code() == 0 {
                    Status::Refused
                } else {
                    error.status()
                });
            }
        };
    let header = if executable { LAUNCHER } else { "" };
    if let Err(error) = write_atomically(&output, &[header.as_bytes(), &bytes], executable) {
        complain(format!("error: cannot write {}: {error}\n", output.display()));
        return Ok(Status::LimitReached);
    }
    Ok(Status::Finished)
}
