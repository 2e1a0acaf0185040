//! The generational heap: bump allocation, the write barrier, and when to collect.
//!
//! ```text
//! [ old space A ][ nursery | slack ][ old space B ]
//! ```
//!
//! One old space is in use. A minor collection moves what lives in the nursery to its end, and a
//! major one moves everything to the other old space. Either way the blocks to be moved lie in
//! one range of addresses. Constants lie outside the region and never move.
//!
//! Allocation never collects and never fails. When the nursery is full, Rust code allocates in
//! the old space, where the next minor collection scans the new blocks, and native code runs on
//! into the slack. Both ask for a safepoint.

mod alloc;
mod collect;
mod copy;
mod pacing;
mod stats;
mod supply;

use std::cell::Cell;
use std::ops::Range;

use crate::system::region::{self, GRAIN_BYTES, Region};
pub(crate) use alloc::{Allocator, ConstantSpace};
pub(crate) use collect::Watched;
pub(crate) use copy::{Collector, words};
use pacing::Pacing;
pub use stats::GcStats;
use supply::Supplier;

use crate::layout::WORD_BYTES;
use crate::{Interrupt, Value};

const NURSERY_BYTES: usize = 2 << 20;
/// Covers what native code can allocate between filling the nursery and reaching a safepoint.
pub(crate) const SLACK_BYTES: usize = 64 << 20;
/// The old space may grow to this before it is first collected.
const FIRST_MAJOR_BYTES: usize = 6 << 20;
/// Up to this size, room is cheaper than copying, and the old space grows faster.
const SMALL_HEAP_BYTES: usize = 32 << 20;
/// A collection is overdue when this much has gone to the old space for want of one.
const OVERDUE_BYTES: usize = 2 << 20;
const MAX_REMEMBERED: usize = 1 << 16;

#[repr(C)]
pub(crate) struct Heap {
    /// The next free address in the nursery.
    pub top: usize,
    /// Allocation past this asks for a collection.
    pub limit: usize,
    nursery_start: usize,
    nursery_bytes: usize,
    old: OldSpace,
    /// The slots outside the nursery that may point into it.
    remembered: Vec<*const Cell<Value>>,
    /// The size of the old space that makes the next collection a major one.
    pub major_at_bytes: usize,
    pub max_bytes: usize,
    pub wants_minor: bool,
    pub wants_major: bool,
    pub is_overdue: bool,
    pacing: Pacing,
    stress: bool,
    interrupt: &'static Interrupt,
    pub stats: GcStats,
    supplier: Supplier,
    region: Region,
}

struct OldSpace {
    start: usize,
    /// Blocks from here to `top` may point into the nursery without being remembered.
    scanned: usize,
    top: usize,
    other_start: usize,
    capacity_bytes: usize,
}

/// A major collection needs as much again, and the rest of the machine needs some too.
pub fn default_max_bytes() -> usize {
    region::system_memory_bytes() / 4
}

impl Heap {
    /// The limit is lowered until the system grants the address space.
    pub fn new(
        max_bytes: Option<usize>,
        stress: bool,
        interrupt: &'static Interrupt,
    ) -> Option<Heap> {
        let mut max_bytes = max_bytes.unwrap_or_else(default_max_bytes).min(1 << 40);
        let young_bytes = NURSERY_BYTES + SLACK_BYTES;
        let (region, capacity_bytes) = loop {
            // An operation may copy what is live once more before the limit is next checked.
            let capacity_bytes = (2 * max_bytes + young_bytes).next_multiple_of(GRAIN_BYTES);
            match Region::reserve(2 * capacity_bytes + young_bytes) {
                Some(region) => break (region, capacity_bytes),
                None if max_bytes > NURSERY_BYTES => max_bytes /= 2,
                None => return None,
            }
        };
        let start = region.start();
        let nursery_start = start + capacity_bytes;
        let other_start = nursery_start + young_bytes;
        for space in [start, other_start] {
            region.prefer_huge_pages(space + GRAIN_BYTES..space + capacity_bytes);
        }
        let nursery_bytes = NURSERY_BYTES.min(max_bytes / 4);
        let mut heap = Heap {
            top: nursery_start,
            limit: nursery_start,
            nursery_start,
            nursery_bytes,
            old: OldSpace { start, scanned: start, top: start, other_start, capacity_bytes },
            remembered: Vec::new(),
            major_at_bytes: FIRST_MAJOR_BYTES.min(max_bytes - nursery_bytes),
            max_bytes,
            wants_minor: false,
            wants_major: false,
            is_overdue: false,
            pacing: Pacing::new(),
            stress,
            interrupt,
            stats: GcStats::default(),
            supplier: Supplier::default(),
            region,
        };
        heap.empty_nursery();
        Some(heap)
    }

    /// The addresses of the nursery and its slack.
    pub fn young(&self) -> Range<usize> {
        self.nursery_start..self.nursery_start + NURSERY_BYTES + SLACK_BYTES
    }

    /// Those of both old spaces and the nursery.
    pub fn addresses(&self) -> Range<usize> {
        self.region.start()..self.young().end + self.old.capacity_bytes
    }

    pub fn holds(&self, value: Value) -> bool {
        let old = self.old.start..self.old.top;
        !value.is_immediate() && old.contains(&(value.bits() as usize))
            || self.points_to_young(value)
    }

    #[inline(always)]
    fn is_young(&self, address: usize) -> bool {
        address.wrapping_sub(self.nursery_start) < NURSERY_BYTES + SLACK_BYTES
    }

    #[inline(always)]
    pub fn points_to_young(&self, value: Value) -> bool {
        self.is_young(value.bits() as usize) && !value.is_immediate()
    }

    /// Stores into a block that already exists, or into a global slot.
    #[inline(always)]
    pub fn store(&mut self, slot: &Cell<Value>, value: Value) {
        let old = slot.replace(value);
        // A slot that held a young pointer has been remembered already.
        if !self.is_young(slot.as_ptr() as usize)
            && self.points_to_young(value)
            && !self.points_to_young(old)
        {
            self.remember(slot);
        }
    }

    /// Whether these values can be stored in those slots without the barrier. It may say no where
    /// they can, since it takes any word that looks like a young address for one.
    pub fn needs_no_barrier(&self, values: &[Cell<Value>], slots: &[Cell<Value>]) -> bool {
        // Without an early end, this loop takes several words at a time.
        let or_young =
            |found, value: &Cell<Value>| found | self.is_young(value.get().bits() as usize);
        self.is_young(slots.as_ptr() as usize) || !values.iter().fold(false, or_young)
    }

    #[inline(never)]
    fn remember(&mut self, slot: &Cell<Value>) {
        self.remembered.push(slot);
        if self.remembered.len() > self.pacing.scale(MAX_REMEMBERED) {
            self.request_minor();
        }
    }

    pub fn request_minor(&mut self) {
        self.wants_minor = true;
        self.interrupt.request();
    }

    #[cold]
    #[inline(never)]
    fn allocate_old(&mut self, words: usize) -> *mut Value {
        let address = self.old.top;
        self.old.top += words * WORD_BYTES;
        assert!(self.old_bytes() <= self.old.capacity_bytes, "an operation forgot `Vm::reserve`");
        self.is_overdue = self.old.top - self.old.scanned > OVERDUE_BYTES;
        self.request_minor();
        address as *mut Value
    }

    pub fn old_bytes(&self) -> usize {
        self.old.top - self.old.start
    }

    pub fn used_bytes(&self) -> usize {
        self.old_bytes() + (self.top - self.nursery_start)
    }

    /// Whether `words` more would keep the heap within its limit.
    pub fn has_room(&self, words: usize) -> bool {
        let used = self.old_bytes() + self.nursery_bytes;
        words.saturating_mul(WORD_BYTES).saturating_add(used) <= self.max_bytes
    }

    pub fn wants_collection(&self) -> bool {
        self.wants_minor || self.wants_major || self.top > self.limit
    }

    fn empty_nursery(&mut self) {
        self.top = self.nursery_start;
        let mut bytes = self.nursery_bytes.min(self.pacing.scale(NURSERY_BYTES));
        if self.stress {
            // At first at nearly every allocation, then ever less often, so that long runs end.
            let collections = (self.stats.minor + self.stats.major) as usize;
            bytes = bytes.min(16 + collections % 7 * 24 + collections / 8);
        }
        self.limit = self.nursery_start + bytes;
    }
}

impl Allocator for Heap {
    #[inline(always)]
    fn allocate(&mut self, words: usize) -> *mut Value {
        let address = self.top;
        let end = address + words * WORD_BYTES;
        if end > self.limit {
            return self.allocate_old(words);
        }
        self.top = end;
        address as *mut Value
    }
}
