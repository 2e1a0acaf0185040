//! The subcommands.

mod args;
mod repl;

use std::fmt::Display;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use args::{Cli, Command, Disasm, Run, StatsFormat};
use ozvm::{Language, Program, Status};

pub fn main() -> ExitCode {
    let outcome = match Cli::from_process().command {
        Command::Run(args) => run(args),
        Command::Disasm(args) => disasm(args),
        Command::Repl(args) => repl::run(args),
    };
    let status = outcome.unwrap_or_else(|message| {
        complain(message);
        Status::Refused
    });
    ExitCode::from(status.code())
}

/// If standard error is gone too, there is nobody left to tell.
fn complain(message: impl Display) {
    let _ = write!(std::io::stderr(), "{message}");
}

fn compile(path: &Path) -> Result<Program, String> {
    let name = path.display().to_string();
    let source =
        std::fs::read(path).map_err(|error| format!("error: cannot read {name}: {error}\n"))?;
    let language = Language::from_path(path).ok_or_else(|| {
        format!("error: cannot tell the language of {name}: it must end in .oz, .l or .sml\n")
    })?;
    Program::compile(&name, &source, language).map_err(|report| report.to_string())
}

fn run(args: Run) -> Result<Status, String> {
    let program = compile(&args.file)?;
    let mut options = args.machine.options();
    options.args = args.args;
    options.complete_stats = args.stats.is_some();
    let outcome = program.run(options, &mut complain);
    match args.stats {
        Some(StatsFormat::Text) => complain(outcome.stats),
        Some(StatsFormat::Json) => complain(outcome.stats.to_json() + "\n"),
        None => {}
    }
    Ok(outcome.status)
}

fn disasm(args: Disasm) -> Result<Status, String> {
    let listings = compile(&args.file)?.disassemble(args.procedure.as_deref());
    if let (Some(name), []) = (&args.procedure, &listings[..]) {
        return Err(format!("error: the program uses no procedure called {name}\n"));
    }
    match std::io::stdout().write_all(listings.join("\n").as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(format!("error: cannot write the output: {error}\n"))
        }
        _ => Ok(Status::Finished),
    }
}
