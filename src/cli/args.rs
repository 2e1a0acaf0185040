//! The arguments that several commands share.

use std::fs::File;
use std::io::Write;
use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};
use ozvm::{CAccess, Options, Program, Stress, Tier};

use super::complain;

const MIN_HEAP_BYTES: usize = 1 << 20;

/// A program and its own arguments.
#[derive(Args)]
pub struct Source {
    /// An .oz, .l, .sml or compiled .ozf file
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// The program's own arguments
    #[arg(last = true)]
    pub args: Vec<String>,
}

impl Source {
    pub fn compile(&self) -> Result<Program, String> {
        Program::open(&self.file).map_err(|report| report.to_string())
    }
}

pub fn default_options() -> Options {
    let mut options = Options::default();
    // SAFETY: the user who runs a program answers for what it does.
    options.c_access = Some(unsafe { CAccess::grant() });
    options
}

/// The options of every command that runs code.
#[derive(Args)]
#[command(next_help_heading = "The machine")]
pub struct Machine {
    /// Which tiers to use
    #[arg(long, value_enum, default_value_t)]
    pub tier: Tier,
    /// Compile a procedure after this many calls or loop iterations, and wait for it
    #[arg(long, value_name = "N")]
    pub jit_threshold: Option<u32>,
    /// Compile and inline only the procedures with these names
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub jit_only: Option<Vec<String>>,
    /// Print a line on standard error for each compilation and invalidation
    #[arg(long)]
    pub jit_log: bool,
    /// Name native code for Linux perf, in /tmp/perf-PID.map
    #[arg(long)]
    pub perf_map: bool,
    /// Take these rare paths as often as is bearable, repeatably
    #[arg(long, value_name = "PATHS", value_delimiter = ',')]
    pub stress: Vec<StressPath>,
    /// Check the whole heap after each collection, to find faults of ozvm itself
    #[arg(long)]
    pub verify_heap: bool,
    /// Limit the heap, thread stacks included, e.g. 256M [default: a quarter of the memory]
    #[arg(long, value_name = "SIZE", value_parser = parse_heap_size)]
    pub max_heap: Option<usize>,
    /// Limit the native code; what does not fit is interpreted [default: 64M]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub max_code: Option<usize>,
}

impl Machine {
    pub fn options(&self) -> Options {
        let mut options = default_options();
        options.tier = self.tier;
        options.jit_threshold = self.jit_threshold;
        options.jit_only = self.jit_only.clone();
        options.jit_log = self.jit_log.then(|| Box::new(std::io::stderr()) as _);
        options.perf_map = self.perf_map.then(create_perf_map).flatten();
        options.stress = Stress {
            gc: self.stress.contains(&StressPath::Gc),
            preempt: self.stress.contains(&StressPath::Preempt),
            deopt: self.stress.contains(&StressPath::Deopt),
        };
        options.verify_heap = self.verify_heap;
        options.max_heap_bytes = self.max_heap;
        options.max_code_bytes = self.max_code;
        options
    }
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

/// Perf fixes the path. Anyone can write to that directory, so what is there is never opened.
fn create_perf_map() -> Option<Box<dyn Write>> {
    let path = format!("/tmp/perf-{}.map", std::process::id());
    let _ = std::fs::remove_file(&path);
    let warn = |error| complain(format!("warning: cannot write {path}: {error}\n"));
    Some(Box::new(File::create_new(&path).map_err(warn).ok()?))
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
    bytes.ok_or("expected a whole number and a unit, such as 256M or 2G".into())
}

pub fn parse_heap_size(text: &str) -> Result<usize, String> {
    let bytes = parse_size(text)?;
    if bytes >= MIN_HEAP_BYTES { Ok(bytes) } else { Err("the heap needs at least 1M".into()) }
}
