//! What one thread can do to another. Each works by putting a frame on top of the other's.

use super::{ENDED, FRAMES, Thread};
use crate::code::Boot;
use crate::code::frame::frames;
use crate::transient::TransientKind;
use crate::{Stop, Value, Vm, sym};

impl Thread {
    pub fn has_ended(self) -> bool {
        self.state() == ENDED
    }
}

impl Vm {
    /// Gives a thread that is not running a frame to run first, and wakes it.
    fn interrupt_with(&mut self, thread: Thread, boot: Boot, argument: Value) {
        let frame = self.boot_frame(boot, &[argument], thread.slot(FRAMES).get());
        self.store(thread.slot(FRAMES), frame);
        self.wake(thread);
    }

    fn is_current(&self, thread: Thread) -> bool {
        thread.value() == self.scheduler.current
    }

    /// Raises an exception in a thread that has not ended.
    pub(crate) fn inject_exception(
        &mut self,
        thread: Thread,
        exception: Value,
    ) -> Result<(), Stop> {
        if self.is_current(thread) {
            return Err(self.raise(exception));
        }
        self.interrupt_with(thread, Boot::Raise, exception);
        Ok(())
    }

    /// Starts the program's handler, if it has one, on `toplevel(exception)`. An exception in a
    /// space must not leave it, so there the argument is just `subordinate`.
    pub fn announce_uncaught(&mut self, exception: Value) -> Result<(), Stop> {
        if self.uncaught_handler == Value::HOLE {
            return Ok(());
        }
        let [top, below] = ["toplevel", "subordinate"].map(|text| self.atom(text));
        let news = if self.at_top_level() { self.tuple(top, &[exception])? } else { below };
        let thread = self.thread_for(self.uncaught_handler, Some(news), Value::HOLE)?;
        self.wake(thread);
        Ok(())
    }

    /// The variable that a thread which has been held waits for.
    pub(crate) fn hold_of(&self, thread: Thread) -> Option<Value> {
        let frame =
            frames(thread.slot(FRAMES).get()).next().filter(|_| !self.is_current(thread))?;
        let (_, gate) =
            frame.registers().next().filter(|_| self.is_boot(frame.site().proc, Boot::Wait))?;
        gate.follow().as_transient().map(|gate| gate.value())
    }

    /// Stops a thread until `release_hold`. The running thread cannot be given a frame: for that,
    /// the result is a procedure that it must call with the other result, a variable.
    pub(crate) fn hold(&mut self, thread: Thread) -> Option<(Value, Value)> {
        let gate = self.new_transient(TransientKind::Future, Value::HOLE, Value::HOLE).value();
        if self.is_current(thread) {
            return Some((self.boot_proc(Boot::Wait).closure(), gate));
        }
        if self.hold_of(thread).is_none() {
            self.interrupt_with(thread, Boot::Wait, gate);
        }
        None
    }

    pub(crate) fn release_hold(&mut self, thread: Thread) {
        if let Some(gate) = self.hold_of(thread).and_then(Value::as_transient) {
            self.bind_for_good(gate, sym::UNIT);
        }
    }
}
