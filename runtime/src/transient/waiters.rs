//! What a transient tells when it changes: threads, spaces that have bound it speculatively, and
//! its future.
//!
//! They form a list, latest first, whose last one stands in place of the list's end, so that a
//! single waiter takes no list cell. An entry may be stale. That is harmless, since a woken thread
//! runs its instruction again, and stale entries are pruned each time the list has doubled.

use super::{ALLOWANCE_SHIFT, HAS_FUTURE};
use crate::layout::*;
use crate::thread::Thread;
use crate::value::BlockSet;
use crate::{Transient, Value, Vm, sym};

const MIN_ALLOWANCE: usize = 8;
const MANY_WAITERS: usize = 1024;

fn latest_first(list: Value) -> impl Iterator<Item = Value> {
    let rests = std::iter::successors(Some(list), |rest| Some(rest.as_cons()?.tail()));
    rests
        .map(|rest| rest.as_cons().map_or(rest, |cell| cell.head()))
        .filter(|&waiter| waiter != sym::NIL)
}

/// Visits the waiters in the order they came. Short lists, as most are, need no buffer.
fn in_order(list: Value, mut visit: impl FnMut(Value)) {
    const SHORT: usize = 4;
    let (mut waiters, mut latest) = (latest_first(list), [sym::NIL; SHORT]);
    let count = latest.iter_mut().zip(&mut waiters).map(|(place, waiter)| *place = waiter).count();
    if count == SHORT {
        waiters.collect::<Vec<_>>().into_iter().rev().for_each(&mut visit);
    }
    latest[..count].iter().rev().copied().for_each(visit);
}

impl Transient {
    #[inline(always)]
    pub(crate) fn waiters(self) -> Value {
        self.slot(TRANSIENT_WAITERS).get()
    }

    /// Whether a computation of its value starts when it is needed.
    pub(crate) fn is_lazy(self) -> bool {
        let mut waiters = latest_first(self.waiters()).chain(latest_first(self.behind().waiters()));
        waiters.any(|waiter| Thread::of(waiter).is_some_and(Thread::is_dormant))
    }

    /// A variable has at most one future. They are bound together, in every kind of binding.
    #[inline]
    pub(crate) fn future(self) -> Option<Transient> {
        let list = self.has(HAS_FUTURE).then(|| self.waiters())?;
        latest_first(list).find_map(Value::as_transient)
    }
}

impl Vm {
    #[inline(always)]
    pub(crate) fn add_waiter(&mut self, transient: Transient, waiter: Value) {
        if transient.waiters() == sym::NIL {
            self.store(transient.slot(TRANSIENT_WAITERS), waiter);
        } else {
            self.add_another_waiter(transient, waiter);
        }
    }

    fn add_another_waiter(&mut self, transient: Transient, waiter: Value) {
        if latest_first(transient.waiters()).next() == Some(waiter) {
            return;
        }
        let state = transient.state().bits();
        let flags = state & ((1 << ALLOWANCE_SHIFT) - 1);
        let allowance = match state >> ALLOWANCE_SHIFT {
            0 => MIN_ALLOWANCE,
            // It counts as one that the last pruning has kept.
            allowance if Thread::of(waiter).is_some_and(Thread::rejoins) => allowance as usize + 1,
            1 => {
                let is_long = latest_first(transient.waiters()).nth(MANY_WAITERS).is_some();
                self.prune_waiters(transient, is_long && self.at_top_level()) + MIN_ALLOWANCE
            }
            allowance => allowance as usize - 1,
        };
        transient.set_state_bits(flags | (allowance as u64) << ALLOWANCE_SHIFT);
        self.push_waiter(transient, waiter);
    }

    /// Drops the stale entries, and returns how many are left. Only waking a thread can tell
    /// whether it has gone on to wait for something else; if it has not, it joins again.
    pub(crate) fn prune_waiters(&mut self, transient: Transient, wakes: bool) -> usize {
        // Threads can be millions, so they have a flag in place of an entry here.
        let mut others = BlockSet::default();
        let kept = self.retain_waiters(transient, |vm, waiter| match Thread::of(waiter) {
            Some(thread) if wakes && thread.may_wait_elsewhere() => {
                vm.wake_to_rejoin(thread);
                false
            }
            Some(thread) => vm.still_waits(waiter) && !thread.set_met(true),
            None => vm.still_waits(waiter) && others.insert(waiter),
        });
        for thread in latest_first(transient.waiters()).filter_map(Thread::of) {
            thread.set_met(false);
        }
        kept
    }

    fn push_waiter(&mut self, transient: Transient, waiter: Value) {
        let waiters = transient.waiters();
        let waiters = if waiters == sym::NIL { waiter } else { self.cons(waiter, waiters) };
        self.store(transient.slot(TRANSIENT_WAITERS), waiters);
    }

    /// Asks about each waiter in the order they came, and returns how many are kept.
    fn retain_waiters(
        &mut self,
        transient: Transient,
        mut keep: impl FnMut(&mut Vm, Value) -> bool,
    ) -> usize {
        let mut kept = 0;
        in_order(transient.slot(TRANSIENT_WAITERS).replace(sym::NIL), |waiter| {
            if keep(self, waiter) {
                self.push_waiter(transient, waiter);
                kept += 1;
            }
        });
        kept
    }

    fn still_waits(&self, waiter: Value) -> bool {
        match (Thread::of(waiter), waiter.as_space()) {
            (Some(thread), _) => thread.is_asleep() && self.is_alive(thread.space()),
            (_, Some(space)) => space.is_open() && self.is_alive(waiter),
            _ => true,
        }
    }

    /// False if no thread or space would notice a binding. A stale entry may make it true.
    pub(crate) fn may_be_awaited(&self, transient: Transient) -> bool {
        latest_first(transient.waiters()).any(|waiter| self.still_waits(waiter))
    }

    pub(crate) fn waiting_threads(&self, transient: Transient) -> usize {
        let waits = |&waiter: &Value| Thread::of(waiter).is_some() && self.still_waits(waiter);
        latest_first(transient.waiters()).filter(waits).collect::<BlockSet>().len()
    }

    /// Wakes the threads that wait for a transient to become needed, with any others.
    pub(super) fn wake_threads(&mut self, transient: Transient) {
        in_order(transient.waiters(), |waiter| {
            if let Some(thread) = Thread::of(waiter) {
                self.wake(thread);
            }
        });
    }

    /// Wakes and removes the threads and spaces whose space is `concerned`, without binding.
    pub(crate) fn notify(&mut self, transient: Transient, concerned: fn(&Vm, Value) -> bool) {
        self.retain_waiters(transient, |vm, waiter| {
            if let Some(thread) = Thread::of(waiter) {
                let wakes = !thread.is_dormant() && concerned(vm, thread.space());
                wakes.then(|| vm.wake(thread)).is_none()
            } else if let Some(space) = waiter.as_space() {
                concerned(vm, waiter).then(|| vm.wake_space(space)).is_none()
            } else {
                true
            }
        });
    }

    /// Tells the waiters of a transient, in the order they came, that it is now `value`.
    #[inline(always)]
    pub(super) fn release(&mut self, waiters: Value, value: Value) {
        match Thread::of(waiters) {
            Some(thread) if value.as_transient().is_none() => self.wake(thread),
            _ => self.release_all(waiters, value),
        }
    }

    #[inline(never)]
    fn release_all(&mut self, waiters: Value, value: Value) {
        in_order(waiters, |waiter| self.release_one(waiter, value));
    }

    fn release_one(&mut self, waiter: Value, value: Value) {
        let heir = value.as_transient();
        if let Some(thread) = Thread::of(waiter) {
            // Merely becoming another variable does not start a lazy computation.
            match heir
                .filter(|&heir| thread.is_dormant() && !heir.is_needed() && self.is_local(heir))
            {
                Some(heir) => self.add_waiter(heir, waiter),
                None => self.wake(thread),
            }
        } else if let Some(space) = waiter.as_space() {
            self.wake_space(space);
        } else if let Some(future) = waiter.as_transient() {
            let value = self.future(value);
            self.bind_for_good(future, value);
        }
    }
}
