//! Minor and major collections.

use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::copy::{Collector, Observer, words};
use super::{FIRST_MAJOR_BYTES, Heap, NURSERY_BYTES, SMALL_HEAP_BYTES};
use crate::Value;
use crate::layout::WORD_BYTES;
use crate::system::region::GRAIN_BYTES;

/// A value that a major collection keeps in any case, but tells whether the roots reach it.
pub(crate) struct Watched {
    pub value: Value,
    pub is_reachable: bool,
}

impl Heap {
    /// Whether the next collection has to be a major one.
    pub fn major_is_due(&self) -> bool {
        self.wants_major
            || self.old_bytes() >= self.major_at_bytes
            || self.pacing.major_is_cheaper()
            || self.time_to_major().is_some_and(|time| time.is_zero())
            || self.stress
                && self.stats.minor.is_multiple_of(5 + self.old_bytes() as u64 / 256)
                && self.stats.minor > self.stats.major * 5
    }

    /// How long a large heap may go uncollected, though it does not grow.
    pub fn time_to_major(&self) -> Option<Duration> {
        let is_untouched = self.pacing.live_bytes() == Some(self.used_bytes());
        (self.old_bytes() > SMALL_HEAP_BYTES && !is_untouched).then(|| self.pacing.time_to_major())
    }

    /// Moves what lives in the nursery to the old space. At the end, `weak` can see what has.
    pub fn collect_minor(
        &mut self,
        roots: impl FnOnce(&mut Collector),
        weak: impl FnOnce(&Collector),
    ) {
        let started = Instant::now();
        let mut collector = Collector::new(self.young(), self.old.top, false, false);
        roots(&mut collector);
        for &slot in &self.remembered {
            // SAFETY: a remembered slot is in the old space or a module, and neither has moved.
            collector.slot(unsafe { &*slot });
        }
        collector.scan(self.old.scanned, &mut |_| {});
        weak(&collector);
        let promoted_bytes = collector.top() - self.old.top;
        self.old.top = collector.top();
        self.stats.minor += 1;
        self.pacing.after_minor(promoted_bytes, started.elapsed());
        self.finish();
        if self.stats.minor == 1 && !self.stress {
            self.use_huge_nursery();
        }
    }

    /// Moves all that lives to the other old space. The `watched` values must have been followed.
    pub fn collect_major(
        &mut self,
        watched: &mut [Watched],
        roots: impl FnOnce(&mut Collector),
        weak: impl FnOnce(&Collector),
        mut observer: Option<Observer>,
    ) {
        let (started, from, to) =
            (Instant::now(), self.old.start..self.old.top, self.old.other_start);
        // A symbol has no block that could tell whether it was reached.
        let mut unseen: FxHashSet<_> =
            watched.iter().map(|watched| watched.value).filter(|value| value.is_symbol()).collect();
        let condemned = from.start.min(self.nursery_start)..from.end.max(self.young().end);
        let mut collector =
            Collector::new(condemned, to, true, observer.is_some() || !unseen.is_empty());
        let mut observe = |collector: &mut Collector, blocks: &[Value]| {
            observer.iter_mut().for_each(|observer| observer(collector, blocks));
        };
        self.supplier.swap(self.kept_bytes());
        let mut progress = |top| self.supplier.stay_ahead(to..top, from.len());
        roots(&mut collector);
        collector.scan_observed(to, &mut progress, &mut |collector, blocks| {
            if !unseen.is_empty() {
                words(blocks).for_each(|(word, _)| _ = unseen.remove(&word));
            }
            observe(collector, blocks);
        });
        for Watched { value, is_reachable } in &mut *watched {
            *is_reachable = match value.is_immediate() {
                true => value.is_symbol() && !unseen.contains(value),
                false => collector.survivor(*value).is_some(),
            };
        }
        let revived = collector.top();
        watched.iter_mut().for_each(|watched| collector.root(&mut watched.value));
        collector.scan_observed(revived, &mut progress, &mut observe);
        weak(&collector);
        (self.old.start, self.old.top, self.old.other_start) = (to, collector.top(), from.start);

        self.release(from.start, from.len());
        let live_bytes = self.old_bytes();
        let roomy_bytes =
            (live_bytes * 12).clamp(FIRST_MAJOR_BYTES, SMALL_HEAP_BYTES).max(live_bytes * 5 / 2);
        self.major_at_bytes = roomy_bytes.min(self.max_bytes - self.nursery_bytes);
        self.stats.major += 1;
        self.stats.max_live_bytes = self.stats.max_live_bytes.max(live_bytes);
        self.pacing.after_major(from.len(), live_bytes, started.elapsed());
        self.finish();
    }

    /// An old space that is left keeps so many bytes of pages, which a small heap needs again at once.
    fn kept_bytes(&self) -> usize {
        (SMALL_HEAP_BYTES + GRAIN_BYTES).min(self.max_bytes / 4).next_multiple_of(GRAIN_BYTES)
    }

    /// Gives back the pages of an old space that has been left, where this many bytes were in use.
    fn release(&self, start: usize, used_bytes: usize) {
        let kept_bytes = self.kept_bytes();
        if used_bytes > kept_bytes {
            self.region.release(start + kept_bytes..start + self.old.capacity_bytes);
        }
    }

    fn finish(&mut self) {
        let young_bytes = self.top - self.nursery_start;
        if self.stress {
            // SAFETY: nothing lives in the nursery now. A stale pointer into it finds nonsense.
            unsafe { std::ptr::write_bytes(self.nursery_start as *mut u8, 0xdb, young_bytes) };
        }
        if young_bytes > NURSERY_BYTES + GRAIN_BYTES {
            self.region.release(self.nursery_start + NURSERY_BYTES + GRAIN_BYTES..self.young().end);
        }
        self.old.scanned = self.old.top;
        self.supplier.stay_ahead(self.old.start..self.old.top, self.major_at_bytes);
        self.remembered.clear();
        self.remembered.shrink_to(2 * super::MAX_REMEMBERED);
        (self.wants_minor, self.wants_major, self.is_overdue) = (false, false, false);
        self.empty_nursery();
    }

    /// After a collection: all the blocks that there are.
    pub fn blocks(&self) -> &[Value] {
        debug_assert!(self.top == self.nursery_start);
        // SAFETY: the old space below its top is a sequence of whole blocks.
        unsafe {
            std::slice::from_raw_parts(self.old.start as *const _, self.old_bytes() / WORD_BYTES)
        }
    }

    /// Shows the roots to `observer`, and moves nothing.
    pub fn inspect(&self, roots: impl FnOnce(&mut Collector), observer: Observer) {
        let mut collector = Collector::new(0..0, self.old.top, true, true);
        roots(&mut collector);
        collector.scan_observed(self.old.top, &mut |_| {}, observer);
    }

    /// A program that filled the nursery once will do so often: one huge page spares the TLB.
    fn use_huge_nursery(&self) {
        let nursery = self.nursery_start..self.nursery_start + NURSERY_BYTES;
        if self.nursery_bytes == nursery.len() {
            self.region.release(nursery.clone());
            self.region.prefer_huge_pages(nursery);
        }
    }
}
