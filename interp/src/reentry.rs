//! The interpreter, called by native code.
//!
//! Native code calls it for a procedure that has no native code, and to finish a call that has left
//! the paths which were compiled. It runs on the free part of the register stack, and returns like
//! a native procedure: with a result, or with `Value::STOPPED` and its own frames saved. So the
//! native callers go on natively.

use std::ops::ControlFlow::{Break, Continue};

use ozvm_bytecode::Pc;
use ozvm_runtime::{Proc, Site, Value, Vm};

use crate::Interpreter;
use crate::registers::Registers;
use crate::sampler::Stretch;
use crate::transfer::{Transfer, go_to};

pub struct Reentry<'a> {
    interpreter: &'a mut Interpreter<'a, 'a>,
    /// The frame pointer of the native frame that the interpreter takes the place of.
    native_frame: usize,
}

impl Reentry<'_> {
    /// # Safety
    /// The caller must be a stub, called by the native frame with this frame pointer.
    #[inline(always)]
    pub unsafe fn new(vm: &Vm, native_frame: usize) -> Self {
        // SAFETY: `enter_native` has set the pointer, and does not use the interpreter until the
        // native code returns.
        let interpreter = unsafe { &mut *vm.handover.interpreter.cast::<Interpreter>() };
        Reentry { interpreter, native_frame }
    }

    /// Whether both stacks have room for frames that make these calls, and no safepoint is due.
    #[inline(always)]
    pub fn has_room(&mut self, vm: &Vm, calls: impl Iterator<Item = &'static Site>) -> bool {
        let words: usize = calls.map(|call| call.kept_registers as usize + 1).sum();
        self.interpreter.stack.has_room(self.interpreter.free_frame, words + 1)
            && vm.interrupt().allows_deeper_calls()
    }

    /// Lets the tier look at an entry, as when its countdown has run out.
    pub fn visit(&mut self, vm: &mut Vm, site: &'static Site) {
        let frame = self.interpreter.free_frame;
        self.interpreter.account(vm, Stretch::Native(Some(frame), site));
        self.interpreter.visit(vm, frame, site);
    }

    /// Calls a procedure with the closure and arguments in `Vm::args`. There must be room.
    #[inline(always)]
    pub fn call(self, vm: &mut Vm, proc: &'static Proc) -> Value {
        self.run(vm, proc.site(Pc(0)), |interpreter, vm, frame| {
            interpreter.call_with_args(vm, frame, proc)
        })
    }

    /// Goes on at `site`, in the frame that `restore` gives. That gets the outermost frame, fills
    /// it, and may push others. There must be room for those.
    #[inline(always)]
    pub fn resume(
        self,
        vm: &mut Vm,
        site: &'static Site,
        restore: impl FnOnce(&mut Vm, Registers) -> Registers,
    ) -> Value {
        self.run(vm, site, |_, vm, frame| go_to(restore(vm, frame), site))
    }

    #[inline(always)]
    fn run(
        self,
        vm: &mut Vm,
        site: &'static Site,
        start: impl FnOnce(&mut Interpreter, &mut Vm, Registers) -> Transfer,
    ) -> Value {
        let Reentry { interpreter, native_frame } = self;
        let (outer, pointer) = (interpreter.free_frame, vm.handover.interpreter);
        let is_sampled = interpreter.sampler.is_some();
        if is_sampled {
            interpreter.begin_sampled_reentry(vm, native_frame, site);
        }
        let outcome = match start(interpreter, vm, outer.start_outermost()) {
            Continue((frame, step)) if is_sampled => interpreter.dispatch::<true>(vm, frame, step),
            Continue((frame, step)) => interpreter.dispatch::<false>(vm, frame, step),
            Break(outcome) => outcome,
        };
        if is_sampled {
            interpreter.end_sampled_reentry();
        }
        (interpreter.free_frame, vm.handover.interpreter) = (outer, pointer);
        outcome.unwrap_or_else(|stop| {
            vm.stop = stop;
            Value::STOPPED
        })
    }
}
