//! Putting the running thread to sleep.

use super::Thread;
use super::object::{FRAMES, HAS_RACED, STATE, WAITING};
use crate::code::Boot;
use crate::{Value, Vm};

impl Vm {
    /// The commonest wait, without the detour over `awaited`: at the top level, and as the first to
    /// wait for a plain variable. After `true`, the thread must stop with `Stop::Sleep`.
    #[inline(always)]
    pub fn sleep_on(&mut self, value: Value) -> bool {
        let Some(variable) =
            value.as_transient().filter(|t| t.is_untouched() && self.at_top_level())
        else {
            return false;
        };
        let thread = self.current_thread();
        self.need(variable);
        self.add_waiter(variable, thread.value());
        thread.slot(STATE).set(WAITING);
        true
    }

    /// Puts the running thread aside after `Stop::Sleep`.
    #[inline(always)]
    pub fn sleep(&mut self) {
        self.park();
    }

    #[inline(always)]
    pub(super) fn park(&mut self) -> Thread {
        let thread = self.current_thread();
        let frames = std::mem::replace(&mut self.stack.top, Value::HOLE);
        self.store(thread.slot(FRAMES), frames);
        thread
    }

    /// Puts the running thread to sleep after `Stop::Wait`.
    #[inline]
    pub fn suspend(&mut self) {
        if let Some(sides) = self.unifier.residue {
            self.unifier.residue = None;
            self.stack.top = self.boot_frame(Boot::Unify, &sides, self.stack.top);
        }
        let thread = self.park();
        let is_quiet = std::mem::take(&mut self.waits_quietly);
        if self.space != Value::HOLE {
            return self.suspend_in_space(thread, is_quiet);
        }
        let races = self.awaited.len() > 1;
        while let Some(transient) = self.awaited.pop() {
            if !is_quiet {
                self.need(transient);
            }
            self.add_waiter(transient, thread.value());
        }
        if races || thread.rejoins() {
            thread.set_header(thread.priority(), HAS_RACED);
        }
        thread.slot(STATE).set(WAITING);
    }

    #[inline(never)]
    fn suspend_in_space(&mut self, thread: Thread, is_quiet: bool) {
        let state = Value::int(self.next_stamp() + WAITING.as_int().unwrap_or(0));
        while let Some(transient) = self.awaited.pop() {
            if !is_quiet {
                self.need(transient);
            }
            self.wait_from_space(self.space, thread.value(), state, transient);
        }
        thread.slot(STATE).set(state);
        self.settle(false);
    }
}
