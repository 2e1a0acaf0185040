//! `ozvm repl`.

use clap::Args;
use ozvm::Status;

use super::args::Machine;

#[derive(Args)]
pub struct Repl {
    #[command(flatten)]
    pub machine: Machine,
}

pub fn run(_: Repl) -> Result<Status, String> {
    Err("error: the REPL is not built yet\n".into())
}
