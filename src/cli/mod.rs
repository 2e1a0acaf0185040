//! The subcommands.

mod args;
mod compare;
mod compile;
mod disasm;
mod mozart;
mod profile;
mod repl;
mod run;
mod terminal;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use ozvm::Status;
use terminal::complain;

#[derive(Parser)]
#[command(
    name = "ozvm",
    version,
    about = "A virtual machine for Oz, Standard ML and L, with logic variables, light threads and a JIT",
    after_help = "Examples:
  ozvm queens.oz            short for `ozvm run queens.oz`
  ozvm compare queens.oz    how much faster is native code?
  ozvm profile queens.oz    where does the time go?
  ozvm repl --lang l        try things out

Exit status: 0 finished, 1 uncaught exception, 2 bad usage or program,
             3 the top level waits for ever, 4 out of memory or another limit"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run a program
    Run(run::Run),
    /// Run a program in each tier: is the output the same, and how much faster is it?
    Compare(compare::Compare),
    /// Run a program, and show its hot procedures, their tier, and why native code was left
    Profile(profile::Profile),
    /// Show a program's bytecode, or what the JIT makes of it
    Disasm(disasm::Disasm),
    /// Compile a program or a functor to a .ozf file
    Compile(compile::Compile),
    /// Work interactively, in L or Oz
    Repl(repl::Repl),
    /// Print a script that completes ozvm's arguments in a shell
    #[command(after_help = "Examples:
  source <(ozvm completions bash)
  ozvm completions fish > ~/.config/fish/completions/ozvm.fish")]
    Completions { shell: clap_complete::Shell },
}

/// Exits on bad usage, and after printing help or the version.
fn parse() -> Command {
    let mut args: Vec<OsString> = std::env::args_os().collect();
    let names_no_command = |first: &OsString| {
        !["-h", "--help", "-V", "--version"].iter().any(|word| first == word)
            && (first.to_string_lossy().contains(['.', '/', '-'])
                || Path::new(first).is_file() && Cli::command().find_subcommand(first).is_none())
    };
    if args.get(1).is_some_and(names_no_command) {
        args.insert(1, "run".into());
    }
    Cli::parse_from(args).command
}

fn ozvm() -> Result<Status, String> {
    match parse() {
        Command::Run(args) => run::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Profile(args) => profile::run(args),
        Command::Disasm(args) => disasm::run(args),
        Command::Compile(args) => compile::run(args),
        Command::Repl(args) => repl::run(args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "ozvm", &mut script);
            Ok(terminal::print(script, Status::Finished))
        }
    }
}

pub fn main() -> ExitCode {
    let outcome = match std::env::args_os().next() {
        Some(name) if name == "ozc" => mozart::ozc(),
        Some(name) if name == "ozengine" => mozart::ozengine(),
        _ => ozvm(),
    };
    let status = outcome.unwrap_or_else(|message| {
        complain(message);
        Status::Refused
    });
    ExitCode::from(status.code())
}
