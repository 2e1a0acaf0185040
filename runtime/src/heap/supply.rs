//! Has the system supply the old space's next pages on another thread, before they are written.
//!
//! Clearing a huge page takes longer than most minor collections, and in a virtual machine whose
//! host must first find the memory it can take milliseconds.

use std::ops::Range;
use std::sync::mpsc::{Sender, channel};
use std::thread::JoinHandle;

use super::region::{GRAIN_BYTES, supply_pages};

/// A smaller old space is not worth a thread.
const MIN_OLD_BYTES: usize = 8 << 20;
const LEAD_BYTES: usize = 3 * GRAIN_BYTES;

/// It must be dropped before the region is.
#[derive(Default)]
pub(super) struct Supplier {
    worker: Option<(Sender<Range<usize>>, JoinHandle<()>)>,
    /// How many bytes have their pages: of the old space that is in use, and of the other.
    supplied_bytes: [usize; 2],
}

impl Supplier {
    /// The old space has come to fill `used`, and will not grow past `most_bytes`.
    pub fn stay_ahead(&mut self, used: Range<usize>, most_bytes: usize) {
        let from = self.supplied_bytes[0].max(used.len().next_multiple_of(GRAIN_BYTES));
        let to = (used.len() + LEAD_BYTES).min(most_bytes).next_multiple_of(GRAIN_BYTES);
        if used.len() < MIN_OLD_BYTES || to <= from {
            return;
        }
        self.supplied_bytes[0] = to;
        if self.worker.is_none() {
            let (sender, ranges) = channel();
            let thread = std::thread::Builder::new().name("ozvm-pages".into());
            let started = thread.spawn(move || ranges.into_iter().for_each(supply_pages));
            self.worker = started.ok().map(|thread| (sender, thread));
        }
        if let Some((sender, _)) = &self.worker {
            let _ = sender.send(used.start + from..used.start + to);
        }
    }

    /// The old spaces change places. The one that is left keeps at most this many bytes of pages.
    pub fn swap(&mut self, kept_bytes: usize) {
        self.supplied_bytes = [self.supplied_bytes[1], self.supplied_bytes[0].min(kept_bytes)];
    }
}

impl Drop for Supplier {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.worker.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}
