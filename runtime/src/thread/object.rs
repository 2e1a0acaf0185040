//! A thread as a block in the heap.

use std::cell::Cell;

use super::Priority;
use crate::{Header, Kind, Object, Value};

/// Payload indices.
pub(super) const SPACE: usize = 0;
pub(super) const FRAMES: usize = 1;
pub(super) const STATE: usize = 2;
pub(super) const PAYLOAD_WORDS: usize = 3;

/// The priority is the header's id, so that a thread is among the blocks that are quick to move.
pub(super) const fn header(priority: Priority, flags: u32) -> Header {
    Header::new(Kind::Thread, priority as u32 | flags, PAYLOAD_WORDS)
}

/// A flag in the id: it has waited for several transients at once, so some may list it in vain.
pub(super) const HAS_RACED: u32 = 4;
/// Another: it has been woken only to see what it waits for.
pub(super) const REJOINS: u32 = 8;
/// Another, only during one pass over a list of waiters: the pass has met it.
const MET: u32 = 16;
const FLAGS: u32 = HAS_RACED | REJOINS | MET;

pub(super) const RUNNABLE: Value = Value::int(0);
/// Runnable, and about to run again the `yield` that stopped it.
pub(super) const YIELDED: Value = Value::int(1);
pub(super) const ENDED: Value = Value::int(2);
/// A lazy computation that has not been needed. Until then it counts as no thread at all.
pub(super) const DORMANT: Value = Value::int(3);
/// This and every greater number. In a space, each wait has its own, so that it can be told
/// whether a thread is still in the same one.
pub(super) const WAITING: Value = Value::int(4);

#[derive(Clone, Copy)]
pub(crate) struct Thread(pub(super) Object);

impl Thread {
    #[inline(always)]
    pub fn of(value: Value) -> Option<Thread> {
        value.as_kind(Kind::Thread).map(Thread)
    }

    #[inline(always)]
    pub fn value(self) -> Value {
        self.0.value()
    }

    #[inline(always)]
    pub(super) fn slot<'a>(self, index: usize) -> &'a Cell<Value> {
        assert!(index < PAYLOAD_WORDS);
        // SAFETY: `of` has checked the kind, and all threads have one size.
        unsafe { self.0.slot_unchecked(index) }
    }

    #[inline(always)]
    pub fn state(self) -> Value {
        self.slot(STATE).get()
    }

    /// The space that it was made in, which may since have been merged.
    #[inline(always)]
    pub fn space(self) -> Value {
        self.slot(SPACE).get()
    }

    #[inline(always)]
    pub(super) fn end(self) {
        self.slot(STATE).set(ENDED);
        self.slot(FRAMES).set(Value::HOLE);
    }

    pub fn priority(self) -> Priority {
        Priority::ALL[(self.0.header().id() & !FLAGS) as usize]
    }

    pub(super) fn flags(self) -> u32 {
        self.0.header().id() & FLAGS
    }

    pub(super) fn set_header(self, priority: Priority, flags: u32) {
        self.value().first_word().set(header(priority, flags).word());
    }

    /// Returns what it was before.
    pub fn set_met(self, is_met: bool) -> bool {
        let flags = self.flags();
        self.set_header(self.priority(), if is_met { flags | MET } else { flags & !MET });
        flags & MET != 0
    }

    pub fn rejoins(self) -> bool {
        self.flags() & REJOINS != 0
    }

    /// Whether it waits at the top level, and perhaps not for all the transients that list it.
    pub fn may_wait_elsewhere(self) -> bool {
        self.flags() & HAS_RACED != 0 && self.state() == WAITING && self.space() == Value::HOLE
    }

    #[inline(always)]
    pub fn is_asleep(self) -> bool {
        self.state().bits() >= DORMANT.bits()
    }

    #[inline(always)]
    pub fn is_dormant(self) -> bool {
        self.state() == DORMANT
    }
}
