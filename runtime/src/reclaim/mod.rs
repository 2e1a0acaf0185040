//! A collection of the whole machine: its roots, its weak references, and its tables.

mod census;
mod verify;

use std::time::{Duration, Instant};

use census::Census;

use crate::code::Modules;
use crate::heap::{Collector, Heap, Watched};
use crate::layout::WORD_BYTES;
use crate::system::region::trim_allocator;
use crate::{Halt, Stop, Vm};

/// The tables may grow by this much before a census, or by as much as it has to look at.
const MIN_CENSUS_BYTES: usize = 4 << 20;
/// What the tables take beyond this counts to the limit on the heap.
const UNCOUNTED_BYTES: usize = 32 << 20;
/// Under stress, every so many major collections take a census.
const STRESSED_MAJORS: u64 = 4;

/// Large tables may die without growing, so they get a census after this many times the last one.
const PATIENCE: u32 = 16;

/// When a census is due.
pub(crate) struct NextCensus {
    at_bytes: usize,
    at_time: Instant,
}

impl NextCensus {
    pub fn new() -> NextCensus {
        NextCensus { at_bytes: MIN_CENSUS_BYTES, at_time: Instant::now() }
    }
}

/// A function that presents every root but the modules' globals. It borrows only those fields.
macro_rules! roots {
    ($vm:ident) => {
        |collector: &mut Collector| {
            collector.root(&mut $vm.space);
            collector.root(&mut $vm.ending);
            collector.root(&mut $vm.uncaught_handler);
            $vm.browser.visit_roots(collector);
            $vm.stack.visit_roots(collector);
            $vm.scheduler.visit_roots(collector);
            $vm.library.visit_roots(collector);
            $vm.trail.visit_roots(collector);
            $vm.weak.visit_roots(collector);
            $vm.host.visit_roots(collector);
        }
    };
}

/// The same for the tables whose values may die.
macro_rules! weak_tables {
    ($vm:ident) => {
        |collector: &Collector| {
            $vm.identities.update(collector);
            $vm.host_data.update(collector);
        }
    };
}

impl Vm {
    fn split_roots(&mut self) -> (&mut Heap, &Modules, impl FnOnce(&mut Collector)) {
        (&mut self.heap, &self.modules, roots!(self))
    }

    fn table_bytes(&self) -> usize {
        self.symbols.bytes + self.shapes.bytes + self.modules.bytes + self.identities.bytes()
    }

    /// For an operation that can add much to the tables while it allocates little.
    #[inline]
    pub(crate) fn check_tables(&mut self) {
        if self.table_bytes() > self.next_census.at_bytes {
            self.heap.wants_major = true;
            self.request_safepoint();
        }
    }

    /// Every frame must be in the heap.
    pub(crate) fn collect(&mut self) -> Result<(), Stop> {
        let started = Instant::now();
        // The program's own code never dies, however large it is.
        let may_free_much = self.counted_table_bytes() > self.modules.pinned_bytes;
        let wants_census = self.table_bytes() > self.next_census.at_bytes
            || may_free_much && self.next_census.at_time <= started;
        self.heap.wants_major = wants_census || self.heap.major_is_due();
        self.forget_resumed_frames();
        self.trail.toggle();
        let mut weak = self.withhold_weak_values();
        let is_major = self.heap.wants_major;
        if is_major {
            self.collect_major(&mut weak.values, wants_census);
        } else {
            self.heap.collect_minor(roots!(self), weak_tables!(self));
        }
        self.trail.toggle();
        self.heap.stats.add_pause(started.elapsed());
        if self.verifies_heap {
            self.verify_heap().map_err(|fault| self.halt(Halt::Damaged(fault)))?;
        }
        self.restore_weak_values(weak)?;
        self.host_data.dead.clear();
        // With less than a tenth free, the program would do little but collect.
        let wanted_bytes = self.heap.max_bytes / 10 + self.counted_table_bytes();
        match !is_major || self.heap.has_room(wanted_bytes / WORD_BYTES) {
            true => Ok(()),
            false => Err(self.halt(Halt::OutOfMemory(self.heap.max_bytes))),
        }
    }

    fn counted_table_bytes(&self) -> usize {
        self.table_bytes().saturating_sub(UNCOUNTED_BYTES)
    }

    fn collect_major(&mut self, watched: &mut Vec<Watched>, wants_census: bool) {
        let weak = watched.len();
        self.withhold_alarms(watched);
        let is_stressed = self.stress.gc && self.heap.stats.major.is_multiple_of(STRESSED_MAJORS);
        if wants_census || is_stressed {
            self.collect_with_census(watched);
        } else {
            let mut roots = roots!(self);
            let all = |collector: &mut Collector| {
                roots(collector);
                self.modules.visit_roots(collector);
            };
            self.heap.collect_major(watched, all, weak_tables!(self), None);
        }
        self.restore_alarms(&watched.split_off(weak));
        self.unifier.tighten();
    }

    fn collect_with_census(&mut self, watched: &mut [Watched]) {
        let (before, started) = (self.table_bytes(), Instant::now());
        let mut census =
            Census::new(&self.symbols, &self.shapes, &self.modules, self.heap.addresses());
        census.tally.unseen_names = self.identities.names().collect();
        for site in self.raised_at.into_iter().chain(self.callers()) {
            census.reach(site.proc.module);
        }
        let mut observer =
            |collector: &mut Collector, blocks: &[_]| census.observe(collector, blocks);
        self.heap.collect_major(watched, roots!(self), weak_tables!(self), Some(&mut observer));
        self.identities.forget(|value| census.is_dead(value));
        let tally = census.tally;
        self.symbols.sweep(&tally.symbols, &tally.integers);
        self.shapes.sweep(&tally.shapes);
        self.modules.sweep();

        let (live, heap) = (self.table_bytes(), &self.heap);
        let room = (heap.max_bytes + UNCOUNTED_BYTES).saturating_sub(heap.old_bytes() + live);
        self.next_census = NextCensus {
            at_bytes: live + MIN_CENSUS_BYTES.max((live + heap.old_bytes() / 2).min(room)),
            at_time: Instant::now() + Duration::from_secs(1) + PATIENCE * started.elapsed(),
        };
        if before - live > UNCOUNTED_BYTES {
            trim_allocator();
        }
    }
}
