//! Adding samples up.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::time::Duration;

use ozvm_bytecode::{CompareOp, Instr, Span};
use ozvm_interp::{Activity, MAX_DEPTH, Sample};
use ozvm_jit::Jit;
use ozvm_runtime::{Module, Proc, Site};
use rustc_hash::FxHashMap;

use super::{Kind, Procedure, Profile, Samples, verdict};

/// With this many frames in all stacks, a new stack keeps only its innermost ones. That bounds the
/// memory of a long run.
const MAX_FRAMES: usize = 4 << 20;
const SHORT_STACK: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Frame {
    /// An index into the procedures, and its tier.
    Procedure(u32, Kind),
    /// An index into the builtins.
    Builtin(u32),
    Machine(Kind),
    /// In place of the outer frames of a deep stack.
    Omitted,
}

struct Seen {
    code: &'static Proc,
    counts: Procedure,
    /// The last sample that has counted to its total.
    last_sample: u64,
}

#[derive(Default)]
pub(super) struct Gatherer {
    samples: Samples,
    serial: u64,
    procedures: Vec<Seen>,
    /// A procedure and its alternate entry are one to the user.
    by_source: HashMap<(*const Module, Span, &'static str), u32>,
    by_address: FxHashMap<*const Proc, u32>,
    builtins: Vec<(&'static str, u64)>,
    /// Innermost first.
    stacks: FxHashMap<Vec<Frame>, u64>,
    frames: usize,
}

/// What the runtime does for an instruction, if that is more than the tiers' own business.
fn builtin_of(site: &'static Site) -> Option<&'static str> {
    match site.instr() {
        Instr::Builtin { builtin, .. } => {
            Some(&site.proc.module.unit.builtins[builtin.index()].name)
        }
        Instr::Arith { .. } => Some("arithmetic"),
        Instr::Compare { op: CompareOp::Eq, .. } => Some("equality"),
        Instr::Compare { .. } => Some("order"),
        Instr::Entail { .. } => Some("entailment"),
        _ => None,
    }
}

impl Gatherer {
    fn procedure(&mut self, code: &'static Proc) -> u32 {
        *self.by_address.entry(code).or_insert_with(|| {
            let source = (std::ptr::from_ref(code.module), code.code.span, code.code.name.as_str());
            *self.by_source.entry(source).or_insert_with(|| {
                self.procedures.push(Seen { code, counts: Procedure::default(), last_sample: 0 });
                self.procedures.len() as u32 - 1
            })
        })
    }

    fn builtin(&mut self, name: &'static str, ticks: u64) -> Frame {
        let index = self.builtins.iter().position(|&(known, _)| known == name);
        let index = index.unwrap_or_else(|| {
            self.builtins.push((name, 0));
            self.builtins.len() - 1
        });
        self.builtins[index].1 += ticks;
        Frame::Builtin(index as u32)
    }

    pub fn add(&mut self, Sample { ticks, activity, sites, native, is_quick }: Sample) {
        let ticks = ticks as u64;
        let tier = |depth| if depth < native { Kind::Native } else { Kind::Interpreted };
        let builtin = sites.first().filter(|_| activity == Activity::InRuntime);
        let machine = |kind| (kind, Some(Frame::Machine(kind)));
        let (kind, innermost) = match (activity, builtin.and_then(|site| builtin_of(site))) {
            (_, Some(name)) => (Kind::Builtins, Some(self.builtin(name, ticks))),
            (Activity::Running | Activity::InRuntime, _) => (tier(0), None),
            (Activity::Collecting, _) => machine(Kind::Collection),
            (Activity::Compiling, _) => machine(Kind::Compilation),
            (Activity::Switching, _) => machine(Kind::Scheduling),
        };
        self.samples.0[kind as usize] += ticks;
        self.serial += 1;

        let mut stack = Vec::from_iter(innermost);
        for (depth, site) in sites.iter().enumerate() {
            let index = self.procedure(site.proc);
            let Seen { counts, last_sample, .. } = &mut self.procedures[index as usize];
            if depth == 0 {
                counts.samples.0[kind as usize] += ticks;
                counts.native += if native > 0 { ticks } else { 0 };
                counts.quick += if is_quick { ticks } else { 0 };
            }
            if std::mem::replace(last_sample, self.serial) != self.serial {
                counts.total += ticks;
            }
            // A direct recursion is one frame, in the tier of its innermost call.
            if !matches!(stack.last(), Some(&Frame::Procedure(inner, _)) if inner == index) {
                stack.push(Frame::Procedure(index, tier(depth)));
            }
        }
        if sites.len() == MAX_DEPTH {
            stack.push(Frame::Omitted);
        }
        if !self.stacks.contains_key(&stack) {
            if self.frames >= MAX_FRAMES && stack.len() > SHORT_STACK {
                stack.splice(SHORT_STACK.., [Frame::Omitted]);
            }
            self.frames += stack.len();
        }
        *self.stacks.entry(stack).or_default() += ticks;
    }

    pub fn finish(self, program: String, time: Duration, jit: Option<&Jit>) -> Profile {
        let describe = |Seen { code, counts, .. }| {
            let ((file, line), name) = (code.location(), code.name().to_owned());
            verdict::explain(Procedure { name, file: file.into(), line, ..counts }, code, jit)
        };
        let mut procedures: Vec<_> = self.procedures.into_iter().map(describe).collect();
        let label = |frame: &Frame| match *frame {
            Frame::Procedure(index, tier) => {
                let Procedure { name, file, line, .. } = &procedures[index as usize];
                (format!("{name} ({file}:{line})"), tier)
            }
            Frame::Builtin(index) => (self.builtins[index as usize].0.to_owned(), Kind::Builtins),
            Frame::Machine(kind) => (format!("[{}]", kind.name()), kind),
            Frame::Omitted => ("[outer calls]".to_owned(), Kind::Scheduling),
        };
        let labelled = self.stacks.iter().map(|(s, &n)| (s.iter().rev().map(label).collect(), n));
        let mut stacks: Vec<_> = labelled.collect();
        stacks.sort();
        procedures.sort_by_key(|procedure| Reverse((procedure.own(), procedure.total)));
        let mut builtins: Vec<_> = self.builtins.iter().map(|&(s, n)| (s.to_owned(), n)).collect();
        builtins.sort_by_key(|&(_, samples)| Reverse(samples));
        let samples = self.samples;
        Profile { program, time, was_interrupted: false, samples, procedures, builtins, stacks }
    }
}
