//! Has the system supply the old space's next pages on another thread, before they are written.
//!
//! Clearing a huge page takes longer than most minor collections, and in a virtual machine whose
//! host must first find the memory it can take milliseconds.

use std::ops::Range;
use std::sync::mpsc::Receiver;

use crate::Background;
use crate::system::region::{GRAIN_BYTES, supply_pages};

/// A smaller old space is not worth a thread.
const MIN_OLD_BYTES: usize = 8 << 20;
/// The lead is a share of the old space, within these bounds.
const MIN_LEAD_BYTES: usize = 3 * GRAIN_BYTES;
const MAX_LEAD_BYTES: usize = 16 * GRAIN_BYTES;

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
        let lead = (used.len() / 16).clamp(MIN_LEAD_BYTES, MAX_LEAD_BYTES);
        let [from, to] = [used.len() + lead / 4, (used.len() + lead).min(most_bytes)]
            .map(|bytes| bytes.next_multiple_of(GRAIN_BYTES));
        if used.len() < MIN_OLD_BYTES || to <= from.max(self.supplied_bytes[0]) {
            return;
        }
        self.supplied_bytes[0] = to;
        if self.worker.is_none() {
            self.worker = Background::start("ozvm-pages", serve);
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

/// Only the newest range counts. So a thread that falls behind skips the pages that the program is
/// about to write, and the two share the work instead of waiting for the same page.
fn serve(ranges: &Receiver<Range<usize>>) {
    let mut wanted = 0..0;
    loop {
        if wanted.is_empty() {
            let Ok(range) = ranges.recv() else { return };
            wanted = unsupplied(range, wanted.start);
        }
        if let Some(range) = ranges.try_iter().last() {
            wanted = unsupplied(range, wanted.start);
        }
        supply_pages(wanted.start..wanted.start + GRAIN_BYTES);
        wanted.start += GRAIN_BYTES;
    }
}

fn unsupplied(range: Range<usize>, reached: usize) -> Range<usize> {
    if range.contains(&reached) { reached..range.end } else { range }
}

impl Drop for Supplier {
    fn drop(&mut self) {
        if let Some(worker) = self.worker.take() {
            worker.finish();
        }
    }
}
