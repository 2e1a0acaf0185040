//! Has the system supply the old space's next pages on another thread, before they are written.
//!
//! Clearing a huge page takes longer than most minor collections, and in a virtual machine whose
//! host must first find the memory it can take milliseconds.

use std::ops::Range;

use super::region::{GRAIN_BYTES, supply_pages};
use crate::Background;

/// A smaller old space is not worth a thread.
const MIN_OLD_BYTES: usize = 8 << 20;
const LEAD_BYTES: usize = 3 * GRAIN_BYTES;

/// It must be dropped before the region is.
#[derive(Default)]
pub(super) struct Supplier {
    worker: Option<Background<Range<usize>>>,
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
            self.worker =
                Background::start("ozvm-pages", |ranges| ranges.iter().for_each(supply_pages));
        }
        if let Some(worker) = &mut self.worker {
            worker.send(used.start + from..used.start + to);
        }
    }

    /// The old spaces change places. The one that is left keeps at most this many bytes of pages.
    pub fn swap(&mut self, kept_bytes: usize) {
        self.supplied_bytes = [self.supplied_bytes[1], self.supplied_bytes[0].min(kept_bytes)];
    }
}

impl Drop for Supplier {
    fn drop(&mut self) {
        if let Some(worker) = self.worker.take() {
            worker.finish();
        }
    }
}
