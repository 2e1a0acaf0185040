//! Calls that go to two or three procedures in turn, such as a method of a few classes, or nearly
//! always to one.
//!
//! Quick code notes the last callees of a call that has had several. Optimised code tests for those
//! and inlines them, and makes an ordinary call for any other.

use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{self, InstBuilder};
use ozvm_bytecode::{Reg, Signature};
use ozvm_runtime::{Kind, Proc};

use crate::journal::RECENT_CALLEES;
use crate::stats::Reason;
use crate::translate::emit::{HEADER, MEMORY};
use crate::translate::state::Ty;
use crate::translate::{Path, Translator};

const MAX_CALLEES: usize = 3;
/// A call that changes its callee less often than once in so many has a usual one.
const STEADY_CALLS: u32 = 200;

impl Translator<'_> {
    /// In quick code, after the call has been counted.
    pub fn note_recent_callee(&mut self, closure: ir::Value) {
        let tally = self.request.origin.journal.tally(self.site);
        let (counter, places) = (self.address(&self.site.calls), self.address(&tally.callees));
        let count = self.ins().load(I32, MEMORY, counter, 0);
        let count = self.ins().uextend(ir::types::I64, count);
        let index = self.ins().band_imm_u(count, RECENT_CALLEES as i64 - 1);
        let offset = self.ins().ishl_imm_u(index, 3);
        let (place, header) = (self.ins().iadd(places, offset), self.load(closure, HEADER));
        self.store(place, 0, header);
    }

    /// The usual callee, or the few that the last calls took turns among. A short run of calls to one
    /// procedure, as `map` makes them, says nothing about the next.
    fn recent_callees(&self) -> Vec<&'static Proc> {
        let changes = self.site.target_changes.get();
        if changes > 0 && changes < self.site.calls.get() / STEADY_CALLS {
            return Vec::from_iter(self.site.target.get());
        } else if !self.request.origin.is_dominant {
            return Vec::new();
        }
        let tally = self.request.origin.journal.tally(self.site);
        let mut callees: Vec<&'static Proc> = Vec::new();
        for header in tally.callees.iter().map(|place| place.get()) {
            let proc = header.is(Kind::Closure).then(|| self.vm.proc_of(header)).flatten();
            let is_new = |proc: &&Proc| callees.iter().all(|known| !known.is(proc));
            callees.extend(proc.filter(|proc| proc.header == header).filter(is_new));
        }
        if (2..=MAX_CALLEES).contains(&callees.len()) { callees } else { Vec::new() }
    }

    /// Makes the call where it goes to one of the few. The path goes on elsewhere.
    pub fn call_few(&mut self, callee: Reg, signature: Signature, args: &[Reg]) -> Path {
        if !self.optimises() || self.state.cold {
            return Some(());
        }
        for primary in self.recent_callees() {
            let proc = primary.entry_for(signature);
            let is_inlined = self.should_inline(proc, &self.get_all(args), self.frequency());
            let gains = is_inlined || proc.signature != signature;
            if !gains || !self.can_call_directly(proc, signature) {
                continue;
            }
            self.depend_on(primary);
            let (found, others) = self.misses_of(|this| {
                this.require_type(this.get(callee), Ty::closure(primary), Reason::CallTarget)
            });
            if found.and_then(|_| self.call_directly(primary, callee, signature, args)).is_some() {
                self.goto_next();
            }
            self.merge(Some(others).filter(|edges| !edges.is_empty())?);
            self.note_position();
        }
        Some(())
    }
}
