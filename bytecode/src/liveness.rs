//! Which registers hold a value that may still be read. Only those are roots for the collector.

use crate::{Instr, Part, Pc, Proc, Reg};

/// The live registers before each instruction of a procedure.
pub struct Liveness {
    words_per_set: usize,
    bits: Vec<u64>,
}

/// A set of registers.
#[derive(Clone, Copy)]
pub struct RegSet<'a>(&'a [u64]);

impl RegSet<'_> {
    pub fn contains(self, reg: Reg) -> bool {
        self.0[reg.index() / 64] >> (reg.0 % 64) & 1 != 0
    }

    /// In rising order.
    pub fn iter(self) -> impl Iterator<Item = Reg> {
        self.0.iter().zip((0..).step_by(64)).flat_map(|(&word, base): (_, u32)| {
            let without_lowest = |&bits: &u64| Some(bits & bits.wrapping_sub(1));
            std::iter::successors(Some(word), without_lowest)
                .take_while(|&bits| bits != 0)
                .map(move |bits| Reg(base + bits.trailing_zeros()))
        })
    }
}

impl Liveness {
    /// The operands of `proc` must be in range.
    pub fn of(proc: &Proc) -> Liveness {
        let words_per_set = (proc.registers as usize).div_ceil(64);
        let bits = vec![0; words_per_set * proc.code.len()];
        let mut liveness = Liveness { words_per_set, bits };
        let has_loop = proc.code.iter().any(|instr| matches!(instr, Instr::Loop { .. }));
        let handlers = innermost_handlers(proc);
        while liveness.sweep(proc, &handlers) && has_loop {}
        liveness
    }

    /// The registers that are live just before `pc` runs.
    pub fn before(&self, pc: Pc) -> RegSet<'_> {
        RegSet(&self.bits[pc.index() * self.words_per_set..][..self.words_per_set])
    }

    /// The registers that the caller keeps while the `Call` at `pc` runs, in rising order.
    pub fn across_call(&self, proc: &Proc, pc: Pc) -> Vec<Reg> {
        let Instr::Call { dst, .. } = proc.code[pc.index()] else {
            return Vec::new();
        };
        let after = self.before(Pc(pc.0 + 1)).iter();
        let mut kept: Vec<Reg> = after.filter(|&reg| reg != dst.reg()).collect();
        if let Some(handler) = proc.handler(pc) {
            let caught = self.before(handler.target).iter();
            kept.extend(caught.filter(|&reg| reg != handler.exception.reg()));
            kept.sort_unstable();
            kept.dedup();
        }
        kept
    }

    /// One backward pass. Returns whether a set grew.
    fn sweep(&mut self, proc: &Proc, handlers: &[Option<u32>]) -> bool {
        let mut grew = false;
        let mut live = vec![0; self.words_per_set];
        let mut edge = live.clone();
        let mut written = Vec::new();
        for (pc, instr) in proc.code.iter().enumerate().rev() {
            live.fill(0);
            let mut flow = |live: &mut [u64], target: Pc, written: &mut Vec<Reg>| {
                edge.copy_from_slice(self.before(target).0);
                for reg in written.drain(..) {
                    edge[reg.index() / 64] &= !(1 << (reg.0 % 64));
                }
                live.iter_mut().zip(&edge).for_each(|(live, edge)| *live |= edge);
            };
            instr.visit(&mut |part| match part {
                Part::Reg(reg) => live[reg.index() / 64] |= 1 << (reg.0 % 64),
                Part::Dst(dst) => written.push(dst.reg()),
                Part::Pc(target) => flow(&mut live, target, &mut written),
                _ => {}
            });
            if instr.falls_through() {
                flow(&mut live, Pc(pc as u32 + 1), &mut written);
            }
            if let Some(index) = handlers.get(pc).copied().flatten() {
                let handler = &proc.handlers[index as usize];
                written.push(handler.exception.reg());
                flow(&mut live, handler.target, &mut written);
            }
            let set = &mut self.bits[pc * self.words_per_set..][..self.words_per_set];
            grew |= *set != *live;
            set.copy_from_slice(&live);
        }
        grew
    }
}

/// For each instruction, the index of its handler; empty if the procedure has none.
pub(crate) fn innermost_handlers(proc: &Proc) -> Vec<Option<u32>> {
    let mut table = vec![None; if proc.handlers.is_empty() { 0 } else { proc.code.len() }];
    for (index, handler) in proc.handlers.iter().enumerate().rev() {
        table[handler.start.index()..handler.end.index()].fill(Some(index as u32));
    }
    table
}
