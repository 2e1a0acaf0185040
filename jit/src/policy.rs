//! When to compile, and what.

use std::time::Duration;

use ozvm_bytecode::Instr;
use ozvm_runtime::{Proc, Site, Stress};

use crate::Plan;
use crate::extent::Extent;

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

/// The two kinds of native code. One translator makes both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// Cheap to make: nothing is inlined or optimised, and it goes on gathering the profile.
    Quick,
    /// For what stays hot.
    Optimised,
}

impl Level {
    pub const ALL: [Level; 2] = [Level::Quick, Level::Optimised];

    pub fn name(self) -> &'static str {
        ["quick", "optimised"][self as usize]
    }
}

/// When an entry gets its quick code.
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

    /// Whether compiling takes the clock and the sizes of procedures into account. Otherwise a run
    /// can be repeated.
    pub(crate) fn is_paced(self) -> bool {
        matches!(self, Policy::Background(_))
    }

    fn base(self) -> u32 {
        match self {
            Policy::Eager => DEFAULT_THRESHOLD,
            Policy::Waiting(threshold) | Policy::Background(threshold) => threshold,
        }
    }

    /// Whether the interpreter runs a procedure before it is compiled, so that there is a profile.
    pub(crate) fn interprets_first(self) -> bool {
        self != Policy::Eager && self.base() >= 2
    }

    /// The calls and iterations of quick code after which it is optimised. A low threshold, as in a
    /// test, brings that much nearer too.
    pub(crate) fn optimising_threshold(self, extent: Extent) -> u32 {
        let weight = if self.is_paced() { extent.weight() } else { 1 };
        let times = (self.base() / 16).clamp(1, 60);
        self.base().saturating_mul(times * weight)
    }

    /// How often code may be left by a failure before it is made again. An exit costs a small part
    /// of what compiling an instruction does, and code that has been replaced before may be again.
    pub(crate) fn patience(self, plan: Plan) -> u32 {
        const EXIT_COST: Duration = Duration::from_micros(2);
        match self.is_paced() {
            true => {
                let exits = plan.extent.cost(plan.level).div_duration_f32(EXIT_COST) as u32;
                exits.saturating_mul(1 << plan.generation.min(8))
            }
            false => 8 << plan.generation.saturating_sub(8).min(16),
        }
    }

    /// So many calls that were not inlined lose about what compiling their caller again costs.
    pub(crate) fn heated_calls(self) -> u32 {
        self.base().saturating_mul(self.base().min(DEFAULT_THRESHOLD)).saturating_mul(2)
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

/// Whether an entry is one at which a thread goes on after a call, and no loop starts.
pub(crate) fn follows_call(site: &Site) -> bool {
    let previous = site.pc.index().checked_sub(1).map(|pc| &site.proc.code.code[pc]);
    let heads_loop =
        |instr: &Instr| matches!(instr, Instr::Loop { target, .. } if *target == site.pc);
    matches!(previous, Some(Instr::Call { .. })) && !site.proc.code.code.iter().any(heads_loop)
}
