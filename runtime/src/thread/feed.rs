//! Fed source: each piece runs in its own thread, and the next starts when it has ended or waits.
//!
//! A piece that waits for other threads, such as lazy ones, is about to go on. So the next starts
//! only when nothing can run, or when the other threads have had some time.

use std::time::{Duration, Instant};

use super::{ENDED, Thread};
use crate::transient::TransientKind;
use crate::{Stop, Value, Vm, sym};

const PATIENCE: Duration = Duration::from_millis(200);

/// Runs out after `PATIENCE` of processor time, so that a busy host does not reorder the pieces.
struct Patience {
    processor_deadline: Duration,
    /// The processor's clock is slow to read, and cannot reach its deadline before this.
    next_look: Instant,
}

impl Patience {
    fn new() -> Patience {
        let processor_deadline = processor_time() + PATIENCE;
        Patience { processor_deadline, next_look: Instant::now() + PATIENCE }
    }

    fn has_run_out(&mut self) -> bool {
        let now = Instant::now();
        if now < self.next_look {
            return false;
        }
        let left = self.processor_deadline.saturating_sub(processor_time());
        self.next_look = now + left;
        left.is_zero()
    }
}

/// How long the calling system thread has run.
fn processor_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to a live `timespec`.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

pub(super) struct Feed {
    pub piece: Value,
    /// The future that starts the next piece.
    pub next: Value,
    /// From when the piece first waited.
    patience: Option<Patience>,
}

impl Vm {
    /// Starts a piece. The result is bound when the next may start.
    pub(crate) fn feed(&mut self, procedure: Value) -> Result<Value, Stop> {
        let piece = self.thread_for(procedure, None, self.space)?;
        self.wake(piece);
        let next = self.new_transient(TransientKind::Future, self.space, Value::HOLE).value();
        let scheduler = &mut self.scheduler;
        // The top level proper is last, since it may only be waiting for an earlier piece.
        scheduler.top_levels.insert(scheduler.top_levels.len().saturating_sub(1), piece.value());
        scheduler.feed = Some(Feed { piece: piece.value(), next, patience: None });
        scheduler.needs_attention = true;
        Ok(next)
    }

    /// Between threads: starts the next piece if it is time. Returns whether it did.
    pub(super) fn check_feed(&mut self, is_idle: bool) -> bool {
        let Some(feed) = &mut self.scheduler.feed else { return false };
        let (Some(piece), Some(next)) = (Thread::of(feed.piece), feed.next.as_transient()) else {
            return false;
        };
        let has_ended = piece.state() == ENDED;
        // Browsed values are printed again when the program is idle, so that is worth waiting for.
        let is_settled = has_ended && !self.browser.is_watching();
        // Reading the time at every switch would cost as much as the switch.
        let has_waited = self.scheduler.ticks > 0
            && (has_ended || piece.is_asleep())
            && feed.patience.get_or_insert_with(Patience::new).has_run_out();
        if !(is_settled || has_waited || is_idle) {
            return false;
        }
        self.scheduler.top_levels.retain(|&thread| !(has_ended && thread == piece.value()));
        self.scheduler.feed = None;
        self.enter_space(Value::HOLE);
        self.bind_for_good(next, sym::UNIT);
        true
    }
}
