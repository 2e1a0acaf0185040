//! Running each thread in turn, one heap frame at a time.

use std::cell::Cell;
use std::ops::ControlFlow::{Break, Continue};

use ozvm_runtime::{EntryState, Frame, FrameMode, Halt, Site, Stop, Value, Vm};

use crate::sampler::Stretch;
use crate::transfer::{go_to, resume_native, start_native, try_handler};
use crate::{Interpreter, Trampoline};

/// How a run ended.
pub enum Ending {
    /// No thread can run, and the top level is done.
    Finished,
    /// No thread can run, and the top level waits in these frames, innermost first.
    Blocked(Vec<&'static Site>),
    Halted(Halt),
    /// An `Interrupter` has asked for this. Every frame is in the heap, and another run goes on.
    Paused,
}

/// An exception that ended its thread.
pub struct Uncaught {
    pub exception: Value,
    /// Where it was raised; inside the library, the nearest call from outside.
    pub site: Option<&'static Site>,
    /// The thread was in a space below the top level, which now fails.
    pub in_space: bool,
}

impl Interpreter<'_, '_> {
    /// Runs threads until none can run.
    pub fn run(&mut self, vm: &mut Vm, report: &mut dyn FnMut(&Vm, Uncaught)) -> Ending {
        vm.claim_native_stack();
        let stack_top = 0u8;
        self.update_sampler(Some(&raw const stack_top as usize));
        loop {
            let goes_on = match vm.switch_to_next() {
                true => self.run_thread(vm, report).is_ok(),
                false => {
                    self.free_dead_modules(vm);
                    self.unsampled(|| vm.wait_for_events()) == Ok(true)
                }
            };
            if !goes_on {
                break;
            }
        }
        // A failure to flush is kept as the halt, unless there is one already.
        let _ = vm.flush_all();
        let is_paused = vm.end_pause();
        match (vm.take_halt(), vm.waiting_main()) {
            (Some(halt), _) => Ending::Halted(halt),
            (None, _) if is_paused => Ending::Paused,
            (None, Some(sites)) => Ending::Blocked(sites.collect()),
            (None, None) => Ending::Finished,
        }
    }

    #[inline]
    fn free_dead_modules(&mut self, vm: &mut Vm) {
        if vm.has_dead_modules() {
            vm.free_dead_modules(|vm, is_dead| {
                self.tier.iter_mut().for_each(|tier| tier.forget(vm, is_dead));
            });
        }
    }

    /// What most switches between hot threads come to: native code starts, or goes on where it
    /// waited.
    #[inline(always)]
    fn resume_quickly(&mut self, vm: &mut Vm) -> Option<Result<Value, Stop>> {
        let frame = vm.innermost_frame(FrameMode::Before)?;
        let site = frame.site();
        let trampoline = self.way_into(vm, site)?;
        vm.take_frame(frame);
        let outcome = match site.pc.0 {
            0 => start_native(vm, trampoline, frame),
            _ => resume_native(vm, trampoline, site, frame.values(), true),
        };
        Some(self.after_native(vm, site, outcome))
    }

    /// The same for a result: native code takes it where the innermost frame has made its call.
    #[inline(always)]
    fn return_quickly(&mut self, vm: &mut Vm, result: Value) -> Option<Result<Value, Stop>> {
        const MAX_LIVE: usize = 8;
        let frame = vm.innermost_frame(FrameMode::Calling)?;
        let (dst, site) = (frame.site().dst.reg(), frame.site().next());
        let trampoline = self.way_into(vm, site)?;
        let live = [const { Cell::new(Value::HOLE) }; MAX_LIVE];
        let live = live.get(..site.live().len())?;
        // Both lists rise, and the frame has all that is live but the result.
        let mut kept = frame.registers();
        for (place, &reg) in live.iter().zip(site.live()) {
            place.set(if reg == dst { result } else { kept.find(|kept| kept.0 == reg)?.1 });
        }
        vm.take_frame(frame);
        let outcome = resume_native(vm, trampoline, site, live, true);
        Some(self.after_native(vm, site, outcome))
    }

    /// `None` unless the site has native code, and no safepoint is due.
    #[inline(always)]
    fn way_into(&mut self, vm: &mut Vm, site: &Site) -> Option<Trampoline> {
        let first = self.stack.first();
        self.enter_native(vm, first);
        let is_native = site.entry().state.get() == EntryState::Native;
        self.trampoline.filter(|_| is_native && !vm.watched_interrupt().is_requested())
    }

    #[inline(always)]
    fn after_native(
        &mut self,
        vm: &mut Vm,
        site: &'static Site,
        outcome: Value,
    ) -> Result<Value, Stop> {
        self.account(vm, Stretch::Native(None, site));
        if outcome != Value::STOPPED {
            return Ok(outcome);
        }
        vm.finish_saving();
        Err(vm.stop)
    }

    /// Returns through the thread's frames for as long as native code takes each result.
    #[inline(always)]
    fn keep_returning(&mut self, vm: &mut Vm, outcome: &mut Option<Result<Value, Stop>>) {
        while let Some(Ok(result)) = *outcome
            && let Some(next) = self.return_quickly(vm, result)
        {
            *outcome = Some(next);
        }
    }

    /// Runs the current thread until it ends, waits or has had its turn.
    #[inline(always)]
    fn run_thread(
        &mut self,
        vm: &mut Vm,
        report: &mut dyn FnMut(&Vm, Uncaught),
    ) -> Result<(), Stop> {
        self.account(vm, Stretch::Switching);
        let mut outcome = self.resume_quickly(vm);
        self.keep_returning(vm, &mut outcome);
        match outcome {
            Some(Err(Stop::Sleep)) => vm.sleep(),
            Some(Ok(_)) if !vm.has_frames() => vm.end_thread(),
            _ => return self.run_frames(vm, outcome, report),
        }
        Ok(())
    }

    /// `run_thread`, after the thread's last frame has ended with `outcome`, if one has run.
    #[inline(never)]
    fn run_frames(
        &mut self,
        vm: &mut Vm,
        mut outcome: Option<Result<Value, Stop>>,
        report: &mut dyn FnMut(&Vm, Uncaught),
    ) -> Result<(), Stop> {
        let registers = self.stack.first();
        let restore = |frame: Frame| {
            frame.registers().for_each(|(reg, value)| registers.set(reg.0, value));
            frame.site()
        };
        loop {
            let site = match outcome {
                Some(Ok(mut result)) => vm.pop_frame(Some(&mut result)).map(|frame| {
                    let call = restore(frame);
                    if frame.mode() == FrameMode::Before {
                        return call;
                    }
                    registers.set(call.dst.0, result);
                    call.next()
                }),
                Some(Err(Stop::Raise)) => {
                    let mut handler = None;
                    while handler.is_none()
                        && let Some(frame) = vm.pop_frame(None)
                    {
                        handler = try_handler(vm, registers, restore(frame));
                    }
                    if handler.is_none() {
                        return abort(vm, report);
                    }
                    handler
                }
                Some(Err(Stop::Wait)) => {
                    vm.suspend();
                    return Ok(());
                }
                Some(Err(Stop::Sleep)) => {
                    vm.sleep();
                    return Ok(());
                }
                Some(Err(Stop::Halt)) => return Err(Stop::Halt),
                Some(Err(Stop::Poll)) => {
                    let collects = self.sampler.is_some() && vm.collection_is_due();
                    vm.safepoint()?;
                    if collects {
                        self.account(vm, Stretch::Collecting);
                    }
                    self.free_dead_modules(vm);
                    if let Some(tier) = &mut self.tier {
                        tier.after_safepoint(vm);
                        self.notice_tier();
                    }
                    if vm.preempt_if_due() {
                        return Ok(());
                    }
                    vm.pop_frame(None).map(restore)
                }
                None | Some(Err(Stop::Interpret)) => vm.pop_frame(None).map(restore),
            };
            let Some(site) = site else {
                vm.end_thread();
                return Ok(());
            };
            let start = match outcome {
                Some(Err(Stop::Interpret)) => go_to(registers, site),
                _ => self.arrive(vm, registers, site),
            };
            outcome = Some(match start {
                Continue((frame, step)) if self.sampler.is_some() => {
                    self.dispatch::<true>(vm, frame, step)
                }
                Continue((frame, step)) => self.dispatch::<false>(vm, frame, step),
                Break(outcome) => outcome,
            });
            vm.finish_saving();
            self.keep_returning(vm, &mut outcome);
        }
    }
}

/// Ends the running thread by the exception that nothing has caught.
#[cold]
fn abort(vm: &mut Vm, report: &mut dyn FnMut(&Vm, Uncaught)) -> Result<(), Stop> {
    let ((exception, site), in_space) = (vm.catch(), !vm.at_top_level());
    if vm.is_termination(exception) {
        vm.end_thread();
        return Ok(());
    }
    if !(in_space && vm.is_failure(exception)) {
        vm.flush()?;
        report(vm, Uncaught { exception, site, in_space });
        vm.announce_uncaught(exception)?;
    }
    vm.abort_thread();
    Ok(())
}
