//! `ozvm compare`.

mod child;
mod table;

use std::io::{self, IsTerminal};
use std::process::Command;

use child::{Finished, Input};
use clap::Args;
use ozvm::Status;
use table::{Comparison, Difference, Figures, Row};

use super::args::{Source, parse_heap_size};
use super::complain;
use super::terminal::print;

/// The first is the baseline.
const TIERS: [&str; 3] = ["interp", "auto", "jit"];

#[derive(Args)]
#[command(
    after_help = "Each run is a fresh process with the same arguments and standard input. The exit status is 1
if two runs differ in their standard output or exit status.

Examples:
  ozvm compare queens.oz -- 10
  ozvm compare sort.sml --runs 5 --json < numbers.txt"
)]
pub struct Compare {
    #[command(flatten)]
    source: Source,
    /// Run each tier this often, in turns, and take medians
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// The threshold of the tier `auto`; see `ozvm run`
    #[arg(long, value_name = "N")]
    jit_threshold: Option<u32>,
    /// Limit the heap of each run, e.g. 256M
    #[arg(long, value_name = "SIZE", value_parser = parse_heap_size)]
    max_heap: Option<usize>,
}

impl Compare {
    fn run_once(&self, tier: &str, input: &Input) -> io::Result<Finished> {
        let mut command = Command::new(std::env::current_exe()?);
        command.args(["run", "--stats=json", "--tier", tier]).arg(&self.source.file);
        command.args(self.jit_threshold.map(|threshold| format!("--jit-threshold={threshold}")));
        command.args(self.max_heap.map(|bytes| format!("--max-heap={bytes}")));
        child::run(command.arg("--").args(&self.source.args), input)
    }

    /// Stops after the first round with a difference.
    fn compare(&self, mut progress: impl FnMut(&str)) -> io::Result<(Comparison, String)> {
        let input = Input::default();
        let mut rows = Vec::from(TIERS.map(|tier| Row { tier, runs: Vec::new() }));
        let (mut first, mut difference) = (None::<Finished>, None);
        for round in 1..=self.runs {
            for row in &mut rows {
                progress(&format!("running --tier {} ({round} of {})", row.tier, self.runs));
                let run = self.run_once(row.tier, &input)?;
                row.runs.push(Figures::of(&run));
                let name =
                    if round == 1 { row.tier.into() } else { format!("{} #{round}", row.tier) };
                match &first {
                    Some(first) if difference.is_none() => {
                        difference = Difference::between([TIERS[0].into(), name], [first, &run]);
                    }
                    Some(_) => {}
                    None => first = Some(run),
                }
            }
            if difference.is_some() {
                break;
            }
        }
        let (status, errors) = first.map(|run| (run.status.code(), run.errors)).unwrap_or_default();
        Ok((Comparison { rows, status, difference }, errors))
    }
}

pub fn run(args: Compare) -> Result<Status, String> {
    args.source.compile()?;
    let (is_watched, mut width) = (io::stderr().is_terminal(), 0);
    let mut progress = |text: &str| {
        if is_watched {
            complain(format!("\r{:width$}\r{text}", ""));
            width = text.len();
        }
    };
    let compared = args.compare(&mut progress);
    progress("");
    let (comparison, errors) =
        compared.map_err(|error| format!("error: cannot run the program: {error}\n"))?;
    if comparison.status != Some(0) {
        complain(errors);
    }
    let status = Status::Exited(comparison.difference.is_some().into());
    Ok(print(if args.json { comparison.to_json() } else { comparison.to_text() }, status))
}
