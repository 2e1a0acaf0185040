//! The uncommon transfers of control: into native code, to a handler, and out to the heap.

use std::cell::Cell;
use std::ops::ControlFlow::{self, Break, Continue};

use ozvm_bytecode::Instr;
use ozvm_runtime::{EntryState, Frame, FrameMode, Proc, Seen, Site, Stop, Value, Vm};

use crate::op::{Step, prepare};
use crate::registers::Registers;
use crate::sampler::{Activity, Stretch};
use crate::step::Flow;
use crate::{Interpreter, REGISTER_ARGS, Trampoline};

/// Where to go on interpreting, or how the outermost frame of the register stack was left. Unless
/// that was by a result or an exception, the frames have been saved, and `Vm::finish_saving` is due
/// once the native frames below them have been too.
pub type Transfer = ControlFlow<Result<Value, Stop>, (Registers, *const Step)>;

pub fn go_to(frame: Registers, site: &'static Site) -> Transfer {
    prepare(site.proc);
    Continue((frame, site.op.get().cast()))
}

#[inline(always)]
pub fn return_from(frame: Registers, result: Value) -> Transfer {
    let Some((caller, call)) = frame.caller() else { return Break(Ok(result)) };
    caller.set(call.dst.0, result);
    Continue((caller, call.op.get().cast::<Step>().wrapping_add(1)))
}

/// Goes to the handler for `site`, if it has one.
pub fn try_handler(vm: &mut Vm, frame: Registers, site: &'static Site) -> Option<&'static Site> {
    vm.unwinding(site);
    let handler = site.proc.code.handler(site.pc)?;
    frame.set(handler.exception.0, vm.catch().0);
    Some(site.proc.site(handler.target))
}

/// The instruction at `site` did not complete.
#[cold]
pub fn stop_at(vm: &mut Vm, frame: Registers, site: &'static Site, stop: Stop) -> Transfer {
    if stop != Stop::Raise {
        vm.save_frame(site, FrameMode::Before, |_, _, reg| frame.get(reg.0));
        return stop_callers(vm, frame, stop);
    }
    // Native code leaves it to the runtime to raise `Div` or `Subscript`, once it has been told to.
    if matches!(site.instr(), Instr::Arith { .. } | Instr::Builtin { .. }) {
        site.see(Seen::OTHER);
    }
    if let Some(handler) = try_handler(vm, frame, site) {
        return go_to(frame, handler);
    }
    stop_callers(vm, frame, stop)
}

/// `frame` is gone without a result.
fn stop_callers(vm: &mut Vm, mut frame: Registers, stop: Stop) -> Transfer {
    while let Some((caller, call)) = frame.caller() {
        frame = caller;
        if stop != Stop::Raise {
            vm.save_frame(call, FrameMode::Calling, |_, _, reg| frame.get(reg.0));
        } else if let Some(handler) = try_handler(vm, frame, call) {
            return go_to(frame, handler);
        }
    }
    Break(Err(stop))
}

/// Runs the native code of a site other than a procedure's first, with its live registers.
#[inline(always)]
pub fn resume_native(
    vm: &mut Vm,
    trampoline: Trampoline,
    site: &Site,
    live: &[Cell<Value>],
    is_outermost: bool,
) -> Value {
    debug_assert!(
        site.entry().state.get() == EntryState::Native && live.len() == site.live().len()
    );
    let mut args = [0; REGISTER_ARGS];
    (args[0], args[1]) = (live.as_ptr() as u64, is_outermost.into());
    // SAFETY: the tier vouches for the code, and the arguments are as `Trampoline` describes.
    unsafe { trampoline(vm, site.entry().code.get(), args.as_ptr()) }
}

/// Runs the native code of a procedure with the arguments in a saved frame.
#[inline(always)]
pub fn start_native(vm: &mut Vm, trampoline: Trampoline, frame: Frame) -> Value {
    frame.registers().for_each(|(reg, value)| vm.args[reg.index()] = value);
    let vm: *mut Vm = vm;
    // SAFETY: the tier vouches for the code, and every argument that it reads is in `Vm::args`.
    unsafe { trampoline(vm, frame.site().proc.entry.code.get(), (&raw const (*vm).args).cast()) }
}

impl Interpreter<'_, '_> {
    /// Runs the instruction at `site` the general way.
    #[inline(never)]
    pub(crate) fn general(
        &mut self,
        vm: &mut Vm,
        frame: Registers,
        site: &'static Site,
    ) -> Transfer {
        self.account(vm, Stretch::At(Activity::Running, frame, site));
        let flow = self.step(vm, frame, site);
        self.account(vm, Stretch::At(Activity::InRuntime, frame, site));
        match flow {
            Ok(Flow::Next) => Continue((frame, site.op.get().cast::<Step>().wrapping_add(1))),
            Ok(Flow::Jump(target)) => go_to(frame, site.proc.site(target)),
            Ok(Flow::Loop(target)) => self.arrive(vm, frame, site.proc.site(target)),
            Ok(Flow::Call(proc)) => self.call_with_args(vm, frame.push(site), proc),
            Ok(Flow::TailCall(proc)) => self.call_with_args(vm, frame, proc),
            Ok(Flow::Return(result)) => return_from(frame, result),
            Err(stop) => stop_at(vm, frame, site, stop),
        }
    }

    #[inline]
    pub(crate) fn call_with_args(
        &mut self,
        vm: &mut Vm,
        frame: Registers,
        proc: &'static Proc,
    ) -> Transfer {
        let args = &vm.args[..=proc.signature.args()];
        args.iter().zip(0u32..).for_each(|(&arg, index)| frame.set(index, arg));
        self.arrive(vm, frame, &proc.body().sites[0])
    }

    pub(crate) fn visit(&mut self, vm: &mut Vm, frame: Registers, site: &'static Site) {
        let Some(tier) = &mut self.tier else { return site.entry().countdown.set(i32::MAX) };
        tier.visit(vm, site);
        self.notice_tier();
        self.account(vm, Stretch::At(Activity::Compiling, frame, site));
    }

    /// The tier may have got its first code.
    pub(crate) fn notice_tier(&mut self) {
        self.trampoline = self.tier.as_ref().and_then(|tier| tier.trampoline());
        self.update_sampler(None);
    }

    /// Lets the native code that runs next, in place of `frame`, call the interpreter.
    #[inline(always)]
    pub(crate) fn enter_native(&mut self, vm: &mut Vm, frame: Registers) {
        self.free_frame = frame;
        vm.handover.interpreter = std::ptr::from_mut(self).cast();
    }

    /// Reaches a procedure's start, a loop's, or a point of resumption: the places where a thread
    /// can be stopped, and where native code can take over.
    #[inline(never)]
    pub(crate) fn arrive(
        &mut self,
        vm: &mut Vm,
        frame: Registers,
        site: &'static Site,
    ) -> Transfer {
        self.account(vm, Stretch::At(Activity::Running, frame, site));
        if frame > self.stack.last() || vm.should_stop() {
            return stop_at(vm, frame, site, Stop::Poll);
        }
        let entry = site.entry();
        if entry.state.get() != EntryState::Native {
            if entry.countdown.get() > 0 {
                entry.countdown.set(entry.countdown.get() - 1);
                return go_to(frame, site);
            }
            self.visit(vm, frame, site);
        }
        let Some(trampoline) = self.trampoline.filter(|_| entry.state.get() == EntryState::Native)
        else {
            return go_to(frame, site);
        };
        let outcome = if site.pc.0 == 0 {
            let beyond = REGISTER_ARGS..1 + site.proc.signature.args();
            beyond.for_each(|index| vm.args[index] = frame.get(index as u32));
            self.enter_native(vm, frame);
            // SAFETY: the tier vouches for the code, and a frame starts with its arguments.
            unsafe { trampoline(vm, entry.code.get(), frame.address()) }
        } else {
            self.gather(frame, site.live());
            // The values leave the interpreter, which native code may call again.
            let mut live = std::mem::take(&mut self.resumed);
            std::mem::swap(&mut live, &mut self.operands);
            self.enter_native(vm, frame);
            let cells = Cell::from_mut(&mut live[..]).as_slice_of_cells();
            let outcome = resume_native(vm, trampoline, site, cells, false);
            self.resumed = live;
            outcome
        };
        self.account(vm, Stretch::Native(Some(frame), site));
        match outcome {
            Value::STOPPED => stop_callers(vm, frame, vm.stop),
            result => return_from(frame, result),
        }
    }
}
