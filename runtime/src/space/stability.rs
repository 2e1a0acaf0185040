//! Finding out that a space is entailed, stable or blocked, and reporting that to its parent.
//!
//! A report is a small integer: the number of alternatives of the next choice, or one of the
//! constants here. A blocked space reports a list cell whose tail is its next report.

use super::{FAILED, Field, MERGED, OPEN, Space, lineage, pairs, resolve};
use crate::layout::TRANSIENT_HOME;
use crate::thread::Thread;
use crate::transient::TransientKind;
use crate::{Transient, Value, Vm, sym};

const REPORT_FAILED: Value = Value::int(0);
/// It has no threads, and has bound no outer variable.
const REPORT_ENTAILED: Value = Value::int(-1);
/// Stable, with threads that nothing can wake.
const REPORT_STUCK: Value = Value::int(-2);
const REPORT_MERGED: Value = Value::int(-3);

const MIN_ALLOWANCE: i64 = 16;

impl Vm {
    /// A thread has become runnable; if it `starts`, it is a new one.
    pub(crate) fn count_runnable(&mut self, home: Value, starts: bool) {
        if let Some(space) = resolve(home).as_space() {
            space.add(Field::Threads, starts.into());
        }
        for space in lineage(home).take_while(|space| space.is_open()) {
            if space.add(Field::Runnable, 1) > 1 {
                break;
            }
            self.withdraw_report(space);
        }
    }

    /// Something that this space's script mentions has changed. An empty thread installs it.
    pub(crate) fn wake_space(&mut self, space: Space) {
        if space.get(Field::Life) == OPEN && space.count(Field::Runnable) == 0 {
            let thread = self.thread_with(Value::HOLE, space.value());
            self.wake(thread);
        }
    }

    /// Makes `waiter`, which is in the space `from`, wait for a transient. While it does, no space
    /// between it and the transient's home is stable.
    pub(crate) fn wait_from_space(
        &mut self,
        from: Value,
        waiter: Value,
        state: Value,
        transient: Transient,
    ) {
        self.add_waiter(transient, waiter);
        let home = resolve(transient.slot(TRANSIENT_HOME).get());
        for space in lineage(from).take_while(|space| space.value() != home) {
            if self.waits_outside(space) && space.add(Field::Allowance, -1) < -MIN_ALLOWANCE {
                self.prune_outer_waits(space);
            }
            self.push_pair(space, Field::OuterWaits, waiter, state);
        }
    }

    fn is_current_wait(&self, (waiter, state): (Value, Value)) -> bool {
        match Thread::of(waiter) {
            Some(thread) => thread.state() == state && self.is_alive(thread.space()),
            None => waiter.as_space().is_some_and(|inner| {
                inner.is_open() && inner.get(Field::Stamp) == state && self.is_alive(waiter)
            }),
        }
    }

    fn prune_outer_waits(&mut self, space: Space) {
        let all = pairs(space.slot(Field::OuterWaits).replace(sym::NIL));
        let current: Vec<_> = all.filter(|&wait| self.is_current_wait(wait)).collect();
        space.slot(Field::Allowance).set(Value::int(current.len() as i64));
        for (waiter, state) in current {
            self.push_pair(space, Field::OuterWaits, waiter, state);
        }
    }

    /// Whether anything in or below a space waits for an outer variable. Drops the outdated waits
    /// that it passes.
    #[inline]
    pub(super) fn waits_outside(&mut self, space: Space) -> bool {
        while let Some(cell) = space.get(Field::OuterWaits).as_cons() {
            if pairs(cell.value()).take(1).any(|wait| self.is_current_wait(wait)) {
                return true;
            }
            self.store(space.slot(Field::OuterWaits), cell.tail());
        }
        false
    }

    /// Something runnable in the current space has stopped; a thread, if it `ended`. Each space
    /// that is left with nothing to run is deinstalled and reported on.
    pub(crate) fn settle(&mut self, ended: bool) {
        if let Some(space) = self.space.as_space() {
            space.add(Field::Threads, -i64::from(ended));
        }
        // The report wakes the parent's threads before the parent's own count drops.
        while let Some(space) = self.space.as_space()
            && space.add(Field::Runnable, -1) == 0
        {
            self.deinstall(space);
            self.review(space);
        }
    }

    fn review(&mut self, space: Space) {
        let is_guard = space.get(Field::IsGuard) == sym::TRUE;
        if self.waits_outside(space) {
            if !is_guard {
                let next = self.new_status(space);
                let blocked = self.cons(sym::UNIT, next);
                self.report(space, blocked);
                self.store(space.slot(Field::Status), next);
            }
        } else if space.count(Field::Threads) == 0 {
            self.report(space, REPORT_ENTAILED);
        } else {
            match self.alternatives(space) {
                Some(1) => self.narrow_choice(space, 1, 1),
                _ if is_guard => {}
                alternatives => self.report(space, alternatives.map_or(REPORT_STUCK, Value::int)),
            }
        }
    }

    pub(super) fn new_status(&mut self, space: Space) -> Value {
        self.new_transient(TransientKind::Free, space.parent(), Value::HOLE).value()
    }

    /// The parent must be current, or a space below it.
    pub(super) fn report(&mut self, space: Space, report: Value) {
        if let Some(status) = space.get(Field::Status).follow().as_transient() {
            self.bind_for_good(status, report);
        }
        self.store(space.slot(Field::Status), report);
    }

    fn withdraw_report(&mut self, space: Space) {
        if space.get(Field::Status).is_int() {
            let status = self.new_status(space);
            self.store(space.slot(Field::Status), status);
        }
    }

    /// Marks a space as failed or merged, and lets go of all that it held.
    pub(super) fn close(&mut self, space: Space, life: Value) {
        debug_assert!(life == FAILED || life == MERGED);
        space.slot(Field::Life).set(life);
        self.trail.failures += i64::from(life == FAILED);
        for field in [Field::Root, Field::Script, Field::OuterWaits, Field::Choices] {
            space.slot(field).set(sym::NIL);
        }
        self.report(space, if life == FAILED { REPORT_FAILED } else { REPORT_MERGED });
    }
}
