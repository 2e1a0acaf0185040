//! Checks, and where a path goes that fails one, must stop, or raises.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{self, Block, InstBuilder};
use ozvm_bytecode::{Handler, Instr, Pc, Reg};
use ozvm_runtime::layout::*;
use ozvm_runtime::{Dialect, FrameMode, Interrupt, Seen, Stop, Value, offsets, sym};

use super::emit::{MEMORY, transient_field};
use super::flow::Edge;
use super::state::{Slot, Ty};
use super::{Path, Translator};
use crate::exit::Cause;
use crate::stats::Reason;

/// Where a failed check goes.
pub enum Misses {
    Exit,
    /// To the next way of doing the instruction.
    Collect(Vec<Edge>),
}

/// One way of doing an instruction. With `Some`, the path reaches the next instruction.
pub type Attempt<'t, 'a> = &'t dyn Fn(&mut Translator<'a>) -> Path;

impl<'a> Translator<'a> {
    /// Tries each quick way in turn. What fails them all takes the `general` way if there is one,
    /// and leaves native code otherwise. No attempt may have an effect before its last check.
    pub fn attempts(
        &mut self,
        quick: &[Attempt<'_, 'a>],
        general: Option<Attempt<'_, 'a>>,
    ) -> Path {
        let site = self.site;
        let ways: Vec<_> = quick.iter().copied().chain(general).collect();
        for (index, way) in ways.iter().enumerate() {
            if index + 1 == ways.len() {
                return way(self);
            }
            let (path, misses) = self.misses_of(way);
            self.site = site;
            if misses.is_empty() {
                return path;
            }
            if path.is_some() {
                self.goto_next();
            }
            self.merge(misses);
        }
        self.miss(Reason::Type)
    }

    /// Also gives the paths that fail the checks of `test`.
    pub fn misses_of<T>(&mut self, test: impl FnOnce(&mut Self) -> T) -> (T, Vec<Edge>) {
        let outer = std::mem::replace(&mut self.misses, Misses::Collect(Vec::new()));
        let result = test(self);
        let Misses::Collect(misses) = std::mem::replace(&mut self.misses, outer) else {
            unreachable!("each nested test restores the list")
        };
        (result, misses)
    }

    /// Goes on where the value has this type. Elsewhere `otherwise` ends the path.
    pub fn having_type(
        &mut self,
        slot: Slot,
        ty: Ty,
        otherwise: impl FnOnce(&mut Self) -> Path,
    ) -> Path<Slot> {
        self.passing(|this| this.require_type(slot, ty, Reason::Type), otherwise)
    }

    /// Goes on where the checks of `test` hold. Elsewhere `otherwise` ends the path.
    pub fn passing<T>(
        &mut self,
        test: impl FnOnce(&mut Self) -> Path<T>,
        otherwise: impl FnOnce(&mut Self) -> Path,
    ) -> Path<T> {
        let (found, others) = self.misses_of(test);
        if !others.is_empty() {
            let main = self.suspend();
            self.merge(others);
            otherwise(self);
            self.resume(main);
        }
        found
    }

    /// This path fails its check.
    pub fn miss<T>(&mut self, reason: Reason) -> Path<T> {
        if matches!(self.misses, Misses::Exit) {
            return self.exit(Cause::Guard(reason, self.site.seen()));
        }
        let edge = self.suspend();
        self.collect(edge);
        None
    }

    fn collect(&mut self, edge: Edge) {
        if let Misses::Collect(edges) = &mut self.misses {
            edges.push(edge);
        }
    }

    /// Goes on only where `cond` holds.
    pub fn require(&mut self, cond: ir::Value, reason: Reason) {
        if matches!(self.misses, Misses::Exit) {
            return self.exit_unless(cond, Cause::Guard(reason, self.site.seen()));
        }
        let edge = self.fork(cond, false);
        self.collect(edge);
    }

    /// `require`, among attempts, where the next attempt is seldom needed.
    pub fn require_rarely_not(&mut self, cond: ir::Value) {
        let edge = self.fork(cond, true);
        self.collect(edge);
    }

    /// `require_type` for what a register holds.
    pub fn expect(&mut self, reg: Reg, ty: Ty) -> Path<Slot> {
        self.require_type(self.get(reg), ty, Reason::Type)
    }

    /// If this instruction has met transients, follows any bindings of the register. The edge is
    /// where it ends at an unbound one; the register then holds that.
    pub fn follow(&mut self, reg: Reg) -> Option<Edge> {
        let slot = self.get(reg);
        (slot.ty == Ty::Any && self.saw(Seen::TRANSIENT)).then(|| self.follow_bindings(slot).1)
    }

    /// Follows any bindings, whatever the profile says. An unbound variable is a miss.
    pub fn determined(&mut self, slot: Slot) -> Path<Slot> {
        if slot.ty != Ty::Any {
            return Some(slot);
        }
        let (value, unbound) = self.follow_bindings(slot);
        self.detour(unbound, |this| this.miss(Reason::Type));
        Some(value)
    }

    fn follow_bindings(&mut self, slot: Slot) -> (Slot, Edge) {
        let (start, head) = (self.word(slot), self.new_block(false));
        let word = self.param(head, I64);
        self.jump(head, &[start]);
        self.block = head;
        let slot = self.state.replace(slot, Slot::word(word, Ty::Any));
        let is_transient = self.test_tag(IntCC::Equal, word, TRANSIENT_TAG);
        let determined = self.fork(is_transient, false);
        let state = self.load(word, transient_field(TRANSIENT_STATE));
        let is_unbound = self.low_byte_is(state, MARKER_BYTE);
        let unbound = self.new_block(true);
        self.ins().brif(is_unbound, unbound, &[], head, &[state.into()]);
        let mut edge = Edge { block: unbound, state: self.suspend().state };
        edge.state.cold = true;
        self.resume(determined);
        (self.state.refine(slot, Ty::Determined), edge)
    }

    /// `follow`, for an operand that the instruction waits for.
    pub fn await_operand(&mut self, reg: Reg) {
        if let Some(unbound) = self.follow(reg) {
            self.detour(unbound, |this| this.wait_for(reg));
        }
    }

    /// Translates a path that `rest` ends, and comes back to this one.
    pub fn detour(&mut self, edge: Edge, rest: impl FnOnce(&mut Self) -> Path) {
        let main = self.suspend();
        self.resume(edge);
        if rest(self).is_some() {
            self.goto_next();
        }
        self.resume(main);
    }

    /// Stops here if a safepoint is due or, with `stack`, if the machine stack is full. Quick code
    /// also counts a call or an iteration, and has one exit for both.
    pub fn poll(&mut self, stack: bool) {
        if self.vm.stress.preempt {
            self.count_down(offsets::PREEMPT_COUNTDOWN, Cause::Poll);
        }
        let fine = match stack {
            true => {
                let limit = self.limit(self.activation().heads_loop(self.site.pc));
                let pointer = self.ins().get_stack_pointer(I64);
                self.ins().icmp(IntCC::UnsignedGreaterThan, pointer, limit)
            }
            false => self.no_safepoint_is_due(),
        };
        self.exit_unless(fine, if self.optimises() { Cause::Poll } else { Cause::PollOrHot });
        self.burn_fuel();
    }

    pub fn no_safepoint_is_due(&mut self) -> ir::Value {
        let limit = self.limit(true);
        self.ins().icmp_imm_s(IntCC::NotEqual, limit, Interrupt::REQUESTED as i64)
    }

    fn limit(&mut self, in_loop: bool) -> ir::Value {
        if !in_loop || !self.optimises() {
            return self.load_vm(offsets::LIMIT);
        }
        // The optimiser could merge an ordinary load with one before the loop.
        let vm = self.vm_address();
        let address = self.ins().iadd_imm_s(vm, i64::from(offsets::LIMIT));
        self.ins().atomic_load(I64, MEMORY, address)
    }

    pub fn burn_fuel(&mut self) {
        if self.optimises() {
            return;
        }
        let counter = self.address(&self.request.origin.heat);
        let heat = self.ins().load(I32, MEMORY, counter, 0);
        let has_fuel = self.ins().icmp_imm_s(IntCC::SignedGreaterThan, heat, 0);
        self.exit_unless(has_fuel, Cause::PollOrHot);
        let heat = self.ins().iadd_imm_s(heat, -1);
        self.ins().store(MEMORY, heat, counter, 0);
        let (work, path) = (self.load_vm(offsets::QUICK_WORK), self.request.origin.extent.path);
        let work = self.ins().iadd_imm_u(work, i64::from(path));
        self.store_vm(offsets::QUICK_WORK, work);
    }

    /// Whether an instruction of the current activation is left to the interpreter, since it has
    /// never run.
    pub fn is_unreached(&self, pc: Pc) -> bool {
        self.activation().is_pruned && !self.activation().proc.site(pc).has_run.get()
    }

    pub fn stress_exit(&mut self) {
        use Instr::*;
        let speculates = matches!(
            self.site.instr(),
            Arith { .. }
                | Compare { .. }
                | Test { .. }
                | Switch { .. }
                | Field { .. }
                | Builtin { .. }
                | Call { .. }
                | TailCall { .. }
        );
        if self.vm.stress.deopt && speculates {
            self.count_down(offsets::DEOPT_COUNTDOWN, Cause::Stress);
        }
    }

    fn count_down(&mut self, offset: i32, cause: Cause) {
        let steps = self.load_vm(offset);
        let steps = self.ins().iadd_imm_s(steps, -1);
        self.store_vm(offset, steps);
        let fine = self.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, steps, 0);
        self.exit_unless(fine, cause);
    }

    /// Ends this path by leaving native code before the current instruction.
    pub fn exit<T>(&mut self, cause: Cause) -> Path<T> {
        self.exit_here(cause, None)
    }

    pub fn exit_unless(&mut self, cond: ir::Value, cause: Cause) {
        let exit = self.exit_block(cause, FrameMode::Before);
        self.continue_if(cond, exit);
    }

    /// Goes on where `cond` holds, and else to a block that needs nothing of this path's state.
    pub fn continue_if(&mut self, cond: ir::Value, exit: Block) {
        let next = self.new_block(false);
        self.ins().brif(cond, next, &[], exit, &[]);
        self.block = next;
    }

    /// Goes on only where a stub (`Before`) or a callee (`Calling`) gave a result.
    pub fn check_result(&mut self, result: ir::Value, mode: FrameMode) {
        let fine = self.differs(result, Value::STOPPED);
        let exit = self.exit_block(Cause::Stopped, mode);
        if self.handler(mode).is_none() {
            return self.continue_if(fine, exit);
        }
        let stopped = self.fork(fine, true);
        self.detour(stopped, |this| {
            let vm = this.vm_address();
            let stop = this.ins().load(I8, MEMORY, vm, offsets::STOP);
            let raises = this.ins().icmp_imm_u(IntCC::Equal, stop, Stop::Raise as i64);
            this.continue_if(raises, exit);
            let exception = Slot::word(this.load_vm(offsets::EXCEPTION), Ty::Any);
            this.unwind(exception, mode, true)
        });
    }

    pub fn raise(&mut self, exception: Slot, again: bool) -> Path {
        self.unwind(exception, FrameMode::Before, again)
    }

    fn handler(&self, mode: FrameMode) -> Option<(usize, &'static Handler)> {
        self.frames(mode)
            .find_map(|(depth, site, _)| Some((depth, site.proc.code.handler(site.pc)?)))
    }

    /// Takes an exception to its handler in this native frame, or else to the caller. Notes its
    /// position as `Vm::unwinding` does; `has_position` says that it may have one already.
    fn unwind(&mut self, exception: Slot, mode: FrameMode, has_position: bool) -> Path {
        let handler = self.handler(mode);
        let passed = self.frames(mode).take_while(|frame| handler.is_none_or(|h| frame.0 >= h.0));
        // An Oz report lists the callers; without a handler here, the exit notes them.
        let is_traced = handler.is_none() && self.vm.dialect == Dialect::Oz;
        let site = passed.map(|frame| frame.1).find(|site| !is_traced && !site.in_library());
        let mut position = self.number(site.map_or(0, |site| std::ptr::from_ref(site) as i64));
        if has_position {
            let earlier = self.load_vm(offsets::RAISED_AT);
            position = self.ins().select(earlier, earlier, position);
        }
        self.store_vm(offsets::RAISED_AT, position);
        if let Some((depth, &Handler { exception: dst, target, .. })) = handler {
            self.state.slots[self.activations[depth].base + dst.index()] = exception;
            return self.goto_in(depth, target);
        }
        let (word, vm, zero) = (self.word(exception), self.vm_address(), self.number(0));
        self.store(vm, offsets::EXCEPTION, word);
        self.store(vm, offsets::CALLERS_LEN, zero);
        let stop = self.ins().iconst(I8, Stop::Raise as i64);
        self.store(vm, offsets::STOP, stop);
        if !is_traced && site.is_some() {
            self.flush_top();
            let stopped = self.constant(Value::STOPPED);
            self.ins().return_(&[stopped]);
            return None;
        }
        self.state.slots.fill(Slot::constant(sym::UNIT));
        self.exit(Cause::Stopped)
    }

    /// Whether the instruction at `pc` only raises, so that it is seldom reached.
    pub fn only_raises(&self, pc: Pc) -> bool {
        matches!(
            self.site.proc.code.code[pc.index()..],
            [Instr::Const { .. }, Instr::Raise { .. }, ..]
        )
    }
}
