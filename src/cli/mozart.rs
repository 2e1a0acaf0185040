//! `ozc` and `ozengine`, as Makefiles for Mozart call them.

use std::path::PathBuf;

use clap::Parser;
use ozvm::{Program, Status};

use super::args::default_options;
use super::compile::{self, Compile};
use super::complain;

#[derive(Parser)]
#[command(
    name = "ozc",
    version,
    about = "Compiles Oz to files that ozengine runs and functors import"
)]
#[command(args_override_self = true)]
struct Ozc {
    /// Make a .ozf file of each source
    #[arg(short = 'c', long = "dump", alias = "compile", overrides_with_all = ["executable", "feed"])]
    compile: bool,
    /// Make a command of each source
    #[arg(short = 'x', long, alias = "syslet", overrides_with_all = ["compile", "feed"])]
    executable: bool,
    /// Run each source, which is the default
    #[arg(short = 'e', long = "feedtoemulator", overrides_with_all = ["compile", "executable"])]
    feed: bool,
    /// The file to write, for one source
    #[arg(short, long = "outputfile", alias = "output", value_name = "FILE")]
    output: Option<PathBuf>,
    /// Accepted, and without effect, like -q, -g, --warnunused and --nowarnunused
    #[arg(short = 'v', long, short_aliases = ['q', 'g'], action = clap::ArgAction::Count)]
    #[arg(aliases = ["quiet", "debuginfo", "warnunused", "nowarnunused", "warnunusedformals", "nowarnunusedformals"])]
    verbose: u8,
    /// Accepted, and without effect
    #[arg(short = 'z', long, value_name = "LEVEL")]
    compress: Option<u8>,
    #[arg(required = true)]
    files: Vec<PathBuf>,
}

#[derive(Parser)]
#[command(name = "ozengine", version, about = "Runs a compiled functor or program")]
struct Ozengine {
    /// The file, and then its own arguments
    #[arg(value_name = "FILE [ARGS]", required = true, trailing_var_arg = true)]
    words: Vec<String>,
}

fn run_file(file: &std::path::Path, args: &[String]) -> Result<Status, String> {
    let mut options = default_options();
    options.args = args.into();
    let program = Program::open(file).map_err(|report| report.to_string())?;
    Ok(program.run(options, &mut complain).status)
}

pub fn ozc() -> Result<Status, String> {
    let Ozc { compile, executable, output, files, .. } = Ozc::parse();
    if output.is_some() && (files.len() > 1 || !(compile || executable)) {
        return Err("error: -o needs -c or -x, and one source file\n".into());
    }
    for file in files {
        let status = match compile || executable {
            true => compile::run(Compile { file, output: output.clone(), executable })?,
            false => run_file(&file, &[])?,
        };
        if status.code() != 0 {
            return Ok(status);
        }
    }
    Ok(Status::Finished)
}

pub fn ozengine() -> Result<Status, String> {
    let Ozengine { words } = Ozengine::parse();
    run_file(words[0].as_ref(), &words[1..])
}
