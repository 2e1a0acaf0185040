//! The command line's grammar.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};
use ozvm::{Options, Stress, Tier};

use super::repl::Repl;

const MIN_HEAP_BYTES: usize = 1 << 20;

#[derive(Parser)]
#[command(
    name = "ozvm",
    version,
    about = "A virtual machine for Oz, Standard ML and L, with logic variables, light threads and a JIT",
    after_help = "`ozvm FILE` is short for `ozvm run FILE`.

Exit status: 0 finished, 1 uncaught exception, 2 bad usage or program,
             3 the top level waits for ever, 4 out of memory or another limit"
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a program
    Run(Run),
    /// Show a program's bytecode
    Disasm(Disasm),
    /// Work interactively, in L or Oz
    Repl(Repl),
}

#[derive(Args)]
pub struct Run {
    /// An .oz, .l or .sml file
    pub file: PathBuf,
    #[command(flatten)]
    pub machine: Machine,
    /// Print counters on standard error at exit
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    pub stats: Option<StatsFormat>,
    /// The program's own arguments
    #[arg(last = true)]
    pub args: Vec<String>,
}

/// The options of every command that runs code.
#[derive(Args)]
pub struct Machine {
    /// Which tiers to use
    #[arg(long, value_enum, default_value_t)]
    pub tier: Tier,
    /// Compile a procedure after this many calls or loop iterations, and wait for it
    #[arg(long, value_name = "N")]
    pub jit_threshold: Option<u32>,
    /// Take these rare paths as often as is bearable, repeatably
    #[arg(long, value_name = "PATHS", value_delimiter = ',')]
    pub stress: Vec<StressPath>,
    /// Limit the heap, thread stacks included, e.g. 256M [default: a quarter of the memory]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub max_heap: Option<usize>,
}

impl Machine {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.tier = self.tier;
        options.jit_threshold = self.jit_threshold;
        options.stress = Stress {
            gc: self.stress.contains(&StressPath::Gc),
            preempt: self.stress.contains(&StressPath::Preempt),
            deopt: self.stress.contains(&StressPath::Deopt),
        };
        options.max_heap_bytes = self.max_heap;
        options
    }
}

#[derive(Args)]
pub struct Disasm {
    /// An .oz, .l or .sml file
    pub file: PathBuf,
    /// Show only the procedures with this name
    pub procedure: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum StatsFormat {
    Text,
    Json,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum StressPath {
    /// Collect after every few allocations
    Gc,
    /// Switch threads after every few calls
    Preempt,
    /// Compile early, and leave native code at every few instructions
    Deopt,
}

impl Cli {
    /// Exits on bad usage, and after printing help or the version.
    pub fn from_process() -> Cli {
        let mut args: Vec<OsString> = std::env::args_os().collect();
        let names_no_command = |first: &OsString| {
            !["help", "-h", "--help", "-V", "--version"].iter().any(|word| first == word)
                && Cli::command().find_subcommand(first).is_none()
                && first.to_string_lossy().contains(['.', '/', '-'])
        };
        if args.get(1).is_some_and(names_no_command) {
            args.insert(1, "run".into());
        }
        Cli::parse_from(args)
    }
}

fn parse_size(text: &str) -> Result<usize, String> {
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let shift = match unit.to_ascii_uppercase().as_str() {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(10),
        "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        _ => None,
    };
    let bytes = shift.and_then(|shift| digits.parse::<usize>().ok()?.checked_mul(1 << shift));
    match bytes {
        Some(bytes) if bytes >= MIN_HEAP_BYTES => Ok(bytes),
        Some(_) => Err("the heap needs at least 1M".into()),
        None => Err("expected a whole number and a unit, such as 256M or 2G".into()),
    }
}
