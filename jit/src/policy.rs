//! When to compile, and what.

use ozvm_bytecode::Instr;
use ozvm_runtime::{Proc, Site, Stress};

const DEFAULT_THRESHOLD: u32 = 1000;
const DEFAULT_BUDGET_BYTES: usize = 64 << 20;

pub struct Settings {
    pub policy: Policy,
    /// The names of the only procedures to compile or inline.
    pub only: Option<Vec<String>>,
    /// The most machine code that there may be at a time.
    pub budget_bytes: Option<usize>,
    /// Gets a line for each compilation, refusal and invalidation.
    pub log: Option<Box<dyn std::io::Write>>,
    /// Gets a line for each piece of code, in the format of Linux perf's map files.
    pub perf_map: Option<Box<dyn std::io::Write>>,
}

impl Settings {
    pub(crate) fn allows(&self, proc: &Proc) -> bool {
        self.only.as_ref().is_none_or(|names| names.contains(&proc.code.name))
    }

    pub(crate) fn budget_bytes(&self) -> usize {
        self.budget_bytes.unwrap_or(DEFAULT_BUDGET_BYTES)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Policy {
    /// Each procedure at its first call, waiting for the code.
    Eager,
    /// After this many calls or iterations, waiting for the code.
    Waiting(u32),
    /// After this many calls or iterations, interpreting until the code is ready.
    Background(u32),
}

impl Policy {
    /// A stressed run must be repeatable, which a background thread is not.
    pub fn default_for(stress: Stress) -> Policy {
        if stress.deopt {
            Policy::Waiting(2)
        } else if stress == Stress::default() {
            Policy::Background(DEFAULT_THRESHOLD)
        } else {
            Policy::Waiting(DEFAULT_THRESHOLD)
        }
    }

    /// So many calls that were not inlined lose about what compiling their caller again costs.
    pub(crate) fn heated_calls(self) -> u32 {
        let threshold = match self {
            Policy::Eager => DEFAULT_THRESHOLD,
            Policy::Waiting(threshold) | Policy::Background(threshold) => threshold,
        };
        threshold.saturating_mul(threshold.min(DEFAULT_THRESHOLD)).saturating_mul(2)
    }

    pub(crate) fn threshold(self, site: &Site) -> u32 {
        // Code for a point of resumption repeats much of a procedure, so it has to be worth it.
        const EAGER_RESUMPTIONS: u32 = 20;
        match self {
            Policy::Eager if site.pc.0 == 0 => 0,
            Policy::Eager => EAGER_RESUMPTIONS,
            // Interpreting the rest of a caller now and then, as after a collection, costs little.
            Policy::Background(threshold) if follows_call(site) => threshold.saturating_mul(16),
            Policy::Waiting(threshold) | Policy::Background(threshold) => threshold,
        }
    }
}

fn follows_call(site: &Site) -> bool {
    let previous = site.pc.index().checked_sub(1).map(|pc| &site.proc.code.code[pc]);
    let heads_loop =
        |instr: &Instr| matches!(instr, Instr::Loop { target, .. } if *target == site.pc);
    matches!(previous, Some(Instr::Call { .. })) && !site.proc.code.code.iter().any(heads_loop)
}
