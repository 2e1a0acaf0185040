//! `ozvm disasm`.

use clap::Args;
use ozvm::{Interrupter, Listing, Status};

use super::args::{Machine, Source};
use super::complain;
use super::terminal::{interrupt_on_ctrl_c, print};

#[derive(Args)]
#[command(
    after_help = "Native code depends on what the program has done, so --clif and --asm run it first and discard
its output. Ctrl-C ends that run early.

Examples:
  ozvm disasm queens.l              the bytecode of every procedure
  ozvm disasm queens.l safe --asm   the machine code of one"
)]
#[command(mut_arg("args", |args| args.index(3)), mut_arg("file", |file| file.index(1)))]
pub struct Disasm {
    #[command(flatten)]
    source: Source,
    /// Show only the procedures with this name
    #[arg(index = 2)]
    procedure: Option<String>,
    /// Show the JIT's translation into Cranelift's IR
    #[arg(long)]
    clif: bool,
    /// Show the JIT's machine code
    #[arg(long)]
    asm: bool,
    /// Compile without running the program, and so without a profile
    #[arg(long)]
    no_run: bool,
    #[command(flatten)]
    machine: Machine,
}

pub fn run(args: Disasm) -> Result<Status, String> {
    let (program, name) = (args.source.compile()?, args.procedure.as_deref());
    let mut texts = program.disassemble(name).map_err(|error| format!("{error}\n"))?;
    if let (Some(name), []) = (name, &texts[..]) {
        return Err(format!("error: the program uses no procedure called {name}\n"));
    }
    let wanted = [args.clif.then_some(Listing::Clif), args.asm.then_some(Listing::Assembly)];
    let listings: Vec<_> = wanted.into_iter().flatten().collect();
    if !listings.is_empty() {
        let mut options = args.machine.options();
        (options.args, options.output) = (args.source.args, Box::new(std::io::sink()));
        let started: &mut dyn FnMut(Interrupter) = &mut interrupt_on_ctrl_c;
        texts = program
            .disassemble_native(
                name,
                &listings,
                options,
                (!args.no_run).then_some(started),
                &mut complain,
            )
            .map_err(|error| format!("{error}\n"))?;
    }
    Ok(print(texts.join("\n"), Status::Finished))
}
