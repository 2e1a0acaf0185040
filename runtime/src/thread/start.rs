//! Making threads: top levels, spawned ones and lazy ones.

use ozvm_bytecode::Signature;

use super::object::{DORMANT, RUNNABLE, STATE, header};
use super::{Priority, Thread};
use crate::code::Boot;
use crate::heap::Allocator;
use crate::{Dialect, Module, Proc, Stop, Value, Vm, sym};

impl Vm {
    /// Starts the top level of a module.
    pub fn start(&mut self, module: &'static Module) {
        let main = module.proc(module.unit.main);
        self.args[..2].copy_from_slice(&[main.closure(), sym::UNIT]);
        let frame = self.call_frame(main).value();
        self.start_top_level(frame);
    }

    /// Starts the call of a function of one argument, or of such a procedure, as the top level.
    pub fn start_call(&mut self, function: Value, argument: Value) -> Result<(), Stop> {
        let is_ml = function.as_closure().is_some_and(|proc| proc.signature.oz_arity().is_none());
        self.args[..2].copy_from_slice(&[function, argument]);
        let proc =
            self.resolve_closure(if is_ml { Signature::UNARY } else { Signature::procedure(1) })?;
        let frame = self.call_frame(proc).value();
        self.start_top_level(frame);
        Ok(())
    }

    /// Between runs: makes the top levels that have not ended threads like any other.
    pub(crate) fn forget_top_levels(&mut self) {
        self.scheduler.top_levels.clear();
        self.scheduler.feed = None;
    }

    pub(crate) fn start_top_level(&mut self, frames: Value) {
        let thread = self.new_thread(frames, Value::HOLE, Priority::Medium);
        thread.slot(STATE).set(RUNNABLE);
        self.scheduler.top_levels.push(thread.value());
        self.scheduler.created += 1;
        if !self.scheduler.queue.is_empty() {
            self.clock.wind();
        }
        self.scheduler.queue.push(thread, Priority::Medium);
    }

    /// A dormant thread in `space` that will apply `function` to `argument`, or in ML to `()`.
    #[inline(always)]
    pub(crate) fn thread_for(
        &mut self,
        function: Value,
        argument: Option<Value>,
        space: Value,
    ) -> Result<Thread, Stop> {
        let signature = match self.dialect {
            Dialect::Ml => Signature::UNARY,
            Dialect::Oz => Signature::procedure(argument.is_some().into()),
        };
        self.args[..2].copy_from_slice(&[function, argument.unwrap_or(sym::UNIT)]);
        let frame = match function.as_closure() {
            Some(proc) if proc.signature == signature => self.call_frame(proc).value(),
            _ => self.first_frame(signature)?,
        };
        Ok(self.thread_with(frame, space))
    }

    /// The frame of any call in `self.args`, for a new thread.
    #[inline(never)]
    fn first_frame(&mut self, signature: Signature) -> Result<Value, Stop> {
        let call = [self.args[0].follow(), self.args[1]];
        let adapts = |proc: &'static Proc| proc.entry_for(signature).signature != signature;
        // Taking a tuple apart may wait or raise, which is for the new thread to do.
        if signature == Signature::UNARY && call[0].as_closure().is_some_and(adapts) {
            return Ok(self.boot_frame(Boot::Apply, &call, Value::HOLE));
        }
        let proc = self.resolve_closure(signature)?;
        Ok(self.call_frame(proc).value())
    }

    /// A dormant thread in `space` with these frames, and the priority of the running one.
    #[inline]
    pub(crate) fn thread_with(&mut self, frames: Value, space: Value) -> Thread {
        let is_mixed = self.scheduler.queue.is_mixed;
        let priority = if is_mixed { self.current_priority() } else { Priority::Medium };
        self.new_thread(frames, space, priority)
    }

    #[inline]
    fn new_thread(&mut self, frames: Value, space: Value, priority: Priority) -> Thread {
        let payload = [space, frames, DORMANT];
        Thread(self.heap.object(header(priority, 0), |index| payload[index]))
    }

    /// Starts a thread that applies `function` to `()`.
    #[inline]
    pub fn spawn(&mut self, function: Value) -> Result<(), Stop> {
        let thread = self.thread_for(function, None, self.space)?;
        self.wake(thread);
        Ok(())
    }

    /// Like `spawn`, but not before `value` is needed.
    pub(crate) fn spawn_when_needed(&mut self, value: Value, function: Value) -> Result<(), Stop> {
        let thread = self.thread_for(function, None, self.space)?;
        match value.follow().as_transient().filter(|transient| !transient.is_needed()) {
            Some(transient) => self.add_waiter(transient, thread.value()),
            None => self.wake(thread),
        }
        Ok(())
    }
}
