//! The copying collector. It scans the copies in order, so it needs no stack.

use std::cell::Cell;
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::region::GRAIN_BYTES;
use super::{FIRST_MAJOR_BYTES, Heap, SMALL_HEAP_BYTES};
use crate::layout::*;
use crate::{Header, Value};

#[derive(Clone, Copy, Debug, Default)]
pub struct GcStats {
    pub minor: u64,
    pub major: u64,
    pub total_pause: Duration,
    pub max_pause: Duration,
    /// The most that a major collection found alive.
    pub max_live_bytes: usize,
}

/// A value that a major collection keeps in any case, but tells whether the roots reach it.
pub(crate) struct Watched {
    pub value: Value,
    pub is_reachable: bool,
}

/// One collection in progress.
pub(crate) struct Collector {
    from_start: u64,
    from_bytes: u64,
    top: *mut Value,
    is_major: bool,
    /// The watched symbols that have not been met. They have no block that could tell.
    unseen: Option<FxHashSet<Value>>,
}

impl Collector {
    /// A minor collection needs only the roots that changed since the last collection.
    pub fn is_major(&self) -> bool {
        self.is_major
    }

    #[inline(always)]
    pub fn root(&mut self, value: &mut Value) {
        *value = self.forward(*value);
        if let Some(unseen) = &mut self.unseen {
            unseen.remove(value);
        }
    }

    #[inline(always)]
    pub fn slot(&mut self, slot: &Cell<Value>) {
        let mut value = slot.get();
        self.root(&mut value);
        slot.set(value);
    }

    /// Whether a word points to a block that is being collected. A header never does.
    #[inline(always)]
    fn moves(&self, word: Value) -> bool {
        const POINTER_TAGS: u64 = 1 << CONS_TAG | 1 << OBJECT_TAG | 1 << TRANSIENT_TAG;
        // One bit for each value of a word's low six bits, so that a single bit test decides.
        const POINTERS: u64 = POINTER_TAGS * 0x0101_0101_0101_0101;
        POINTERS >> (word.bits() & 63) & 1 != 0
            && word.bits().wrapping_sub(self.from_start) < self.from_bytes
    }

    /// Where `value` lives after the collection. Bound transients vanish.
    #[inline(always)]
    fn forward(&mut self, value: Value) -> Value {
        if self.moves(value) { self.relocate(value) } else { value }
    }

    /// `forward`, for a value that `moves`.
    #[inline(always)]
    fn relocate(&mut self, mut value: Value) -> Value {
        loop {
            let first = value.first_word().get();
            if let Some(moved) = first.link_target() {
                return moved;
            }
            match value.tag() {
                CONS_TAG => return self.copy(value, 2),
                OBJECT_TAG => return self.copy(value, 1 + (first.bits() >> 32) as usize),
                _ if first.is_marker() => return self.copy(value, TRANSIENT_WORDS),
                _ if self.moves(first) => value = first,
                _ => return first,
            }
        }
    }

    #[inline(always)]
    fn copy(&mut self, value: Value, words: usize) -> Value {
        const SHORT_WORDS: usize = 4;
        let from = value.first_word().as_ptr();
        // SAFETY: the block has `words` words. The old space has room for all that can be alive,
        // and both spaces are followed by mapped memory, so a short block can be copied as four
        // words; the next copy overwrites the excess.
        let moved = unsafe {
            if words <= SHORT_WORDS {
                self.top.cast::<[Value; SHORT_WORDS]>().write(from.cast::<[_; _]>().read());
            } else {
                std::ptr::copy_nonoverlapping(from, self.top, words);
            }
            Value::from_bits(self.top as u64 + value.tag())
        };
        self.top = self.top.wrapping_add(words);
        value.first_word().set(moved.to_link());
        moved
    }

    /// Forwards every word from `next` on, until nothing more is copied.
    fn scan(&mut self, next: *mut Value) {
        self.scan_noting(next, |_| {});
    }

    /// `scan`, which shows each word to `note` once it has been forwarded.
    #[inline(always)]
    fn scan_noting(&mut self, mut next: *mut Value, mut note: impl FnMut(Value)) {
        // A collector of its own stays in registers.
        let mut local = Collector { unseen: None, ..*self };
        while next < local.top {
            // SAFETY: the old space below `top` is a sequence of whole blocks.
            let slot = unsafe { &*next.cast::<Cell<Value>>() };
            if local.moves(slot.get()) {
                slot.set(local.relocate(slot.get()));
            } else if let Some(header) = Header::raw_in_word(slot.get()) {
                next = next.wrapping_add(header.payload_words());
            }
            note(slot.get());
            next = next.wrapping_add(1);
        }
        self.top = local.top;
    }

    /// `scan`, where some values are watched.
    #[cold]
    fn scan_watching(&mut self, next: *mut Value, watched: &mut [Watched]) {
        let mut unseen = self.unseen.take().unwrap_or_default();
        self.scan_noting(next, |word| _ = unseen.remove(&word));
        for Watched { value, is_reachable } in &mut *watched {
            let is_collected = value.bits().wrapping_sub(self.from_start) < self.from_bytes;
            *is_reachable = match value.is_immediate() {
                true => value.is_symbol() && !unseen.contains(value),
                false => !is_collected || value.first_word().get().link_target().is_some(),
            };
        }
        let revived = self.top;
        watched.iter_mut().for_each(|watched| self.root(&mut watched.value));
        self.scan(revived);
    }
}

impl Heap {
    /// Whether the next collection will be a major one.
    pub fn major_is_due(&self) -> bool {
        self.wants_major
            || self.old_bytes() >= self.major_at_bytes
            || self.survival.major_is_cheaper()
            || self.stress
                && self.stats.minor.is_multiple_of(5 + self.old_bytes() as u64 / 256)
                && self.stats.minor > self.stats.major * 5
    }

    /// Collects, with the roots that `roots` presents. Returns whether what lives fits the limit.
    /// Only a major collection may be given `watched` values, which must have been followed.
    pub fn collect(&mut self, watched: &mut [Watched], roots: impl FnOnce(&mut Collector)) -> bool {
        let started = Instant::now();
        let young_bytes = self.top - self.nursery_start;
        let is_major = self.major_is_due();
        if is_major {
            self.major(watched, roots);
        } else {
            self.minor(roots);
        }
        if self.stress {
            // SAFETY: nothing lives in the nursery now. A stale pointer into it finds nonsense.
            unsafe { std::ptr::write_bytes(self.nursery_start as *mut u8, 0xdb, young_bytes) };
        }
        self.old.scanned = self.old.top;
        self.remembered.clear();
        (self.wants_minor, self.wants_major, self.is_overdue) = (false, false, false);
        self.empty_nursery();
        if self.stats.minor == 1 && !self.stress {
            self.use_huge_nursery();
        }
        let pause = started.elapsed();
        self.stats.total_pause += pause;
        self.stats.max_pause = self.stats.max_pause.max(pause);
        // With less than a tenth free, the program would do little but collect.
        !is_major || self.has_room(self.max_bytes / 10 / WORD_BYTES)
    }

    pub fn old_words(&self) -> usize {
        self.old_bytes() / WORD_BYTES
    }

    /// The headers in the old space, which after a collection are those of all objects.
    pub fn headers(&self) -> impl Iterator<Item = Header> {
        // SAFETY: the old space below its top is a sequence of whole blocks.
        let mut words =
            unsafe { std::slice::from_raw_parts(self.old.start as *const Value, self.old_words()) }
                .iter();
        std::iter::from_fn(move || {
            let header = words.find_map(|&word| Header::in_word(word))?;
            if header.is_raw() {
                words = words.as_slice()[header.payload_words()..].iter();
            }
            Some(header)
        })
    }

    /// A program that filled the nursery once will do so often: one huge page spares the TLB.
    fn use_huge_nursery(&self) {
        let nursery = self.nursery_start..self.nursery_start + super::NURSERY_BYTES;
        if self.nursery_bytes == nursery.len() {
            self.region.release(nursery.clone());
            self.region.prefer_huge_pages(nursery);
        }
    }

    fn minor(&mut self, roots: impl FnOnce(&mut Collector)) {
        let mut collector = Collector {
            from_start: self.nursery_start as u64,
            from_bytes: self.young().len() as u64,
            top: self.old.top as *mut Value,
            is_major: false,
            unseen: None,
        };
        roots(&mut collector);
        for &slot in &self.remembered {
            // SAFETY: a remembered slot is in the old space or a module, and neither has moved.
            collector.slot(unsafe { &*slot });
        }
        collector.scan(self.old.scanned as *mut Value);
        self.survival.after_minor(collector.top as usize - self.old.top);
        self.old.top = collector.top as usize;
        self.stats.minor += 1;
    }

    fn major(&mut self, watched: &mut [Watched], roots: impl FnOnce(&mut Collector)) {
        let (from, to) = (self.old.start, self.old.other_start);
        let from_start = from.min(self.nursery_start);
        let symbols = watched.iter().map(|watched| watched.value).filter(|value| value.is_symbol());
        let mut collector = Collector {
            from_start: from_start as u64,
            from_bytes: (self.old.top.max(self.young().end) - from_start) as u64,
            top: to as *mut Value,
            is_major: true,
            unseen: Some(FxHashSet::from_iter(symbols)).filter(|symbols| !symbols.is_empty()),
        };
        roots(&mut collector);
        if watched.is_empty() {
            collector.scan(to as *mut Value);
        } else {
            collector.scan_watching(to as *mut Value, watched);
        }
        let (top, from_top) = (collector.top as usize, self.old.top);
        (self.old.start, self.old.top, self.old.other_start) = (to, top, from);

        let live_bytes = self.old_bytes();
        // Small heaps keep their pages, since they will need them again at once.
        let kept_bytes = (SMALL_HEAP_BYTES + GRAIN_BYTES).min(self.max_bytes / 4);
        let kept_bytes = kept_bytes.next_multiple_of(GRAIN_BYTES);
        if from_top > from + kept_bytes {
            self.region.release(from + kept_bytes..from + self.old.capacity_bytes);
        }
        self.survival.after_major(live_bytes);
        let roomy_bytes =
            (live_bytes * 12).clamp(FIRST_MAJOR_BYTES, SMALL_HEAP_BYTES).max(live_bytes * 5 / 2);
        self.major_at_bytes = roomy_bytes.min(self.max_bytes - self.nursery_bytes);
        self.stats.major += 1;
        self.stats.max_live_bytes = self.stats.max_live_bytes.max(live_bytes);
    }
}
