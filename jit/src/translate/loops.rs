//! Loops: what the head of one assumes, and what happens when its body breaks that.

use ozvm_bytecode::{Instr, Part, Pc};
use ozvm_runtime::Site;
use rustc_hash::{FxHashMap, FxHashSet};

use super::builtin::record::RECORD;
use super::flow::{Activation, Join};
use super::state::{Repr, State, Ty};
use super::{Path, Translator};

/// The first iteration of an inner loop up to this size gets its own copy. The loop proper then
/// starts with that iteration's checks done, its reals unboxed and its new blocks virtual.
const MAX_PEELED_INSTRUCTIONS: usize = 150;
/// A loop that calls gains less, and its copy is larger if the calls are inlined.
const MAX_PEELED_WITH_CALLS: usize = 16;

#[derive(Clone)]
pub struct LoopHead {
    join: Join,
    /// The slots whose virtual blocks pass the join as their fields.
    carried: Vec<(usize, Ty)>,
}

/// Where an earlier attempt assumed too much of a loop, by the site of its head. Slots are counted
/// from the base of the loop's activation.
#[derive(Default)]
pub struct LoopHints {
    /// The type that a slot must allow for, and whether it stays fresh.
    slots: FxHashMap<(*const Site, usize), (Ty, bool)>,
    /// The slots that do not get a virtual block of one type from every iteration.
    allocated: FxHashSet<(*const Site, usize)>,
    /// The loops that allocate a virtual block from before them.
    escapes: FxHashSet<*const Site>,
}

impl Translator<'_> {
    pub fn is_worth_peeling(&self, head: Pc, end: Pc) -> bool {
        let body = &self.activation().proc.code.code[head.index()..=end.index()];
        let has = |test: &dyn Fn(&Instr) -> bool| body.iter().any(test);
        let calls = has(&|instr| matches!(instr, Instr::Call { .. } | Instr::TailCall { .. }));
        self.optimises()
            && body.len() <= if calls { MAX_PEELED_WITH_CALLS } else { MAX_PEELED_INSTRUCTIONS }
            && !has(&|instr| matches!(instr, Instr::Loop { target, .. } if *target != head))
            && !self.state.cold
    }

    /// The slots that are live at the head of this loop, and that it writes.
    fn loop_variables(&self, head: Pc, end: Pc) -> Vec<usize> {
        let Activation { proc, base, .. } = *self.activation();
        let mut written = vec![false; proc.code.registers as usize];
        for instr in &proc.code.code[head.index()..=end.index()] {
            instr.visit(&mut |part| {
                if let Part::Dst(dst) = part {
                    written[dst.index()] = true;
                }
            });
        }
        for handler in proc.code.handlers.iter().filter(|h| (head..=end).contains(&h.target)) {
            written[handler.exception.index()] = true;
        }
        let live = self.site.live().iter().map(|reg| reg.index());
        live.filter(|&reg| written[reg]).map(|reg| base + reg).collect()
    }

    pub fn open_loop(&mut self, head: Pc, end: Pc) {
        let (site, base): (*const Site, _) = (self.site, self.activation().base);
        // Quick code assumes nothing of a loop, so it is never translated twice.
        if self.hints.escapes.contains(&site) || !self.optimises() {
            self.allocate_all();
        }
        let (mut carried, mut variables) = (Vec::new(), Vec::new());
        for index in self.loop_variables(head, end) {
            let ty = self.state.slots[index].ty;
            if (ty.is(RECORD) || ty.is_word())
                && self.state.has_sole_virtual(index, ty)
                && !self.hints.allocated.contains(&(site, index - base))
            {
                carried.push((index, ty));
            } else {
                self.actual(self.state.slots[index]);
                variables.push(index);
            }
        }
        let first_field = self.state.slots.len();
        self.state.spread(&carried, &self.virtuals);
        variables.extend(first_field..self.state.slots.len());

        let mut state = State { saw_limit: false, unchecked_bytes: 0, ..self.state.clone() };
        let mut varying = Vec::new();
        for index in variables {
            let (hint, slot) =
                (self.hints.slots.get(&(site, index - base)), &mut state.slots[index]);
            let (ty, fresh) = hint.copied().unwrap_or(if self.optimises() {
                (slot.ty, true)
            } else {
                (Ty::Any, false)
            });
            (slot.ty, slot.fresh) = (slot.ty.join(ty).unbounded(), slot.fresh && fresh);
            varying.push((index, slot.ty == Ty::REAL));
        }
        let join = self.new_join(state, &varying, self.state.top.is_some());
        self.enter_join(&join);
        (self.block, self.state) = (join.block, join.state.clone());
        self.gather_virtuals(&carried);
        self.activation_mut().heads.insert(head, LoopHead { join, carried });
        // A loop that starts the procedure makes the entry's check too.
        let stack = std::mem::take(&mut self.owes_entry_poll);
        self.poll(stack);
    }

    pub fn back_edge(&mut self, head: Pc) -> Path {
        let edge = self.take_edge(self.activations.len() - 1, head);
        let Some(LoopHead { join, carried }) = self.activation().heads.get(&head).cloned() else {
            self.activation_mut().deferred.entry(head).or_default().push(edge);
            return None;
        };
        self.resume(edge);
        let site = self.activation().proc.site(head);
        if self.spread_carried(site, &carried) && self.fits(site, &join) {
            self.enter_join(&join);
        } else {
            self.retry = true;
        }
        None
    }

    /// False, with a hint, unless this iteration has left a block like each that the head expects.
    fn spread_carried(&mut self, head: *const Site, carried: &[(usize, Ty)]) -> bool {
        let (base, mut fits) = (self.activation().base, true);
        for &(index, ty) in carried {
            if !self.state.has_sole_virtual(index, ty) {
                self.hints.allocated.insert((head, index - base));
                fits = false;
            }
        }
        self.state.spread(carried, &self.virtuals);
        fits
    }

    /// Whether this path is as the head assumes. If not, it leaves hints.
    fn fits(&mut self, head: *const Site, join: &Join) -> bool {
        for &index in &join.params {
            self.actual(self.state.slots[index]);
        }
        // A block that an iteration has allocated would be allocated again by the next.
        let mut slots = join.state.slots.iter().zip(&self.state.slots);
        let mut fits = slots
            .all(|(then, now)| !matches!(then.repr, Repr::Virtual(_)) || then.repr == now.repr);
        if !fits {
            self.hints.escapes.insert(head);
        }
        // Loops are entered only at their head, so a register that one does not write still has
        // its value, even if this path has boxed it or followed its binding.
        let base = self.activation().base;
        for &index in &join.params {
            let (assumed, found) = (join.state.slots[index], self.state.slots[index]);
            if !found.ty.is(assumed.ty) || assumed.fresh && !found.fresh {
                let hint = self.hints.slots.entry((head, index - base)).or_insert((found.ty, true));
                *hint = (hint.0.join(found.ty).join(assumed.ty), hint.1 && found.fresh);
                fits = false;
            }
        }
        fits
    }
}
