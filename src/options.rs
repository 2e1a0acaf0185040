//! How to run a program.

use std::io::Write;

use crate::{CAccess, Stress};

/// Which tiers run a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Tier {
    /// Interpret, and compile what is hot
    #[default]
    Auto,
    /// Never compile
    Interp,
    /// Compile each procedure at its first call, and wait for it
    Jit,
}

#[non_exhaustive]
pub struct Options {
    pub tier: Tier,
    /// The calls or loop iterations after which [`Tier::Auto`] compiles a procedure. When this is
    /// set, the program waits for each compilation; otherwise that runs in the background.
    pub jit_threshold: Option<u32>,
    /// The names of the only procedures to compile or inline.
    pub jit_only: Option<Vec<String>>,
    /// Gets a line for each compilation and invalidation.
    pub jit_log: Option<Box<dyn Write>>,
    /// Gets the address and name of each piece of native code, as Linux perf reads them.
    pub perf_map: Option<Box<dyn Write>>,
    /// The limit on native code, by default 64 MiB. What does not fit is interpreted.
    pub max_code_bytes: Option<usize>,
    pub stress: Stress,
    /// Checks the whole heap after each collection, and stops the program if it is damaged.
    pub verify_heap: bool,
    /// The limit on the heap, thread stacks included. By default a quarter of the machine's memory.
    pub max_heap_bytes: Option<usize>,
    /// The program's command-line arguments.
    pub args: Vec<String>,
    /// Where the program prints.
    pub output: Box<dyn Write>,
    /// Its standard error.
    pub errors: Box<dyn Write>,
    /// Without this, a program's calls to C raise an exception.
    pub c_access: Option<CAccess>,
    /// Lets background compilations finish at the end, so that the statistics count them, and
    /// adds the process's memory to them.
    pub complete_stats: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            tier: Tier::Auto,
            jit_threshold: None,
            jit_only: None,
            jit_log: None,
            perf_map: None,
            max_code_bytes: None,
            stress: Stress::default(),
            verify_heap: false,
            max_heap_bytes: None,
            args: Vec::new(),
            output: Box::new(std::io::stdout()),
            errors: Box::new(std::io::stderr()),
            c_access: None,
            complete_stats: false,
        }
    }
}
