//! `ozvm run`.

use clap::{Args, ValueEnum};
use ozvm::{Stats, Status};

use super::args::{Machine, Source};
use super::complain;

#[derive(Args)]
#[command(after_help = "Examples:
  ozvm run queens.oz -- 10               pass an argument to the program
  ozvm run queens.oz --tier interp       never compile
  ozvm run queens.oz --jit-log --stats   see what the JIT and the collector do")]
pub struct Run {
    #[command(flatten)]
    pub source: Source,
    /// Print counters on standard error at exit
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    pub stats: Option<StatsFormat>,
    #[command(flatten)]
    pub machine: Machine,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum StatsFormat {
    Text,
    Json,
}

impl Run {
    pub fn options(&self) -> ozvm::Options {
        let mut options = self.machine.options();
        options.args = self.source.args.clone();
        options.complete_stats = self.stats.is_some();
        options
    }

    pub fn print_stats(&self, stats: Stats) {
        match self.stats {
            Some(StatsFormat::Text) => complain(stats),
            Some(StatsFormat::Json) => complain(stats.to_json() + "\n"),
            None => {}
        }
    }
}

pub fn run(args: Run) -> Result<Status, String> {
    let outcome = args.source.compile()?.run(args.options(), &mut complain);
    args.print_stats(outcome.stats);
    Ok(outcome.status)
}
