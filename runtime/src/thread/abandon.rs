//! Giving up a computation between runs, so that the machine can go on with another.
//!
//! An abandoned thread runs no more code, so it cannot catch anything. Its space fails.

use super::Thread;
use crate::{Value, Vm};

impl Vm {
    /// Ends the input in the foreground and the threads that can run. Returns how many those are.
    pub fn abandon_computation(&mut self) -> usize {
        let foreground = self.scheduler.session.as_ref().and_then(|s| Thread::of(s.foreground));
        // A halt leaves the running thread outside the queue.
        let halted = Thread::of(self.scheduler.current).filter(|thread| !thread.is_asleep());
        (self.stack.top, self.unifier.residue, self.waits_quietly) = (Value::HOLE, None, false);
        self.awaited.clear();
        self.scheduler.feed = None;
        let mut count = foreground.into_iter().chain(halted).filter(|&t| self.abandon(t)).count();
        // A space that fails wakes those that wait for it, which are part of the computation too.
        while let Some(thread) = self.scheduler.queue.pop().and_then(Thread::of) {
            count += usize::from(self.abandon(thread));
        }
        self.enter_space(Value::HOLE);
        self.library.abandon_openings();
        count
    }

    /// Ends the top levels, whether they can run or not.
    pub fn abandon_top_levels(&mut self) {
        let threads = std::mem::take(&mut self.scheduler.top_levels).into_iter();
        threads.filter_map(Thread::of).for_each(|thread| _ = self.abandon(thread));
    }

    /// Returns whether it had not ended.
    fn abandon(&mut self, thread: Thread) -> bool {
        if thread.has_ended() {
            return false;
        }
        self.scheduler.current = thread.value();
        if self.enter_space(thread.space()) {
            self.abort_thread();
        } else {
            thread.end();
        }
        true
    }

    /// Between runs: makes the threads runnable that wait for time or for a file.
    pub fn wake_sleepers(&mut self) {
        self.enter_space(Value::HOLE);
        let scheduler = &self.scheduler;
        let events: Vec<_> = scheduler.alarms.futures().chain(scheduler.inputs.futures()).collect();
        events.into_iter().for_each(|future| self.notify(future, |_, _| true));
    }

    /// After a computation that ran out of memory has been abandoned: collects everything, and
    /// returns whether there is room again.
    pub fn regain_memory(&mut self) -> bool {
        self.browser.forget();
        let fits = self.collect_between_threads().is_ok();
        self.take_halt();
        fits
    }
}
