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
        // Nearly every procedure has at most 64 registers, and gets a copy of `sweep` that knows so.
        if words_per_set == 1 {
            while liveness.sweep(proc, &handlers, &mut [0], &mut [0]) && has_loop {}
        } else {
            let (mut live, mut written) = (vec![0; words_per_set], vec![0; words_per_set]);
            while liveness.sweep(proc, &handlers, &mut live, &mut written) && has_loop {}
        }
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

    /// One backward pass, with room for two sets. Returns whether a set grew.
    #[inline(always)]
    fn sweep<Set: AsMut<[u64]>>(
        &mut self,
        proc: &Proc,
        handlers: &[Option<u32>],
        live: &mut Set,
        written: &mut Set,
    ) -> bool {
        let add = |set: &mut Set, reg: Reg| set.as_mut()[reg.index() / 64] |= 1 << (reg.0 % 64);
        let (words, mut grew) = (live.as_mut().len(), false);
        for (pc, instr) in proc.code.iter().enumerate().rev() {
            let flow = |live: &mut Set, target: Pc, written: &mut Set| {
                let after = &self.bits[target.index() * words..];
                for ((live, written), after) in
                    live.as_mut().iter_mut().zip(written.as_mut()).zip(after)
                {
                    *live |= after & !std::mem::take(written);
                }
            };
            instr.visit(&mut |part| match part {
                Part::Reg(reg) => add(live, reg),
                Part::Dst(dst) => add(written, dst.reg()),
                Part::Pc(target) => flow(live, target, written),
                _ => {}
            });
            if instr.falls_through() {
                flow(live, Pc(pc as u32 + 1), written);
            }
            if let Some(index) = handlers.get(pc).copied().flatten() {
                let handler = &proc.handlers[index as usize];
                add(written, handler.exception.reg());
                flow(live, handler.target, written);
            }
            for (live, known) in live.as_mut().iter_mut().zip(&mut self.bits[pc * words..]) {
                grew |= live != known;
                *known = std::mem::take(live);
            }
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
