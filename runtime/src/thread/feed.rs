//! Fed source: each piece runs in its own thread, and the next starts when it has ended or waits.
//!
//! A piece that waits for other threads, such as lazy ones, is about to go on. So the next starts
//! only when nothing can run, or when the waiting began some time ago.

use std::time::{Duration, Instant};

use super::{ENDED, Thread};
use crate::transient::TransientKind;
use crate::{Stop, Value, Vm, sym};

const PATIENCE: Duration = Duration::from_millis(200);

pub(super) struct Feed {
    pub piece: Value,
    /// The future that starts the next piece.
    pub next: Value,
    first_waited: Option<Instant>,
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
        scheduler.feed = Some(Feed { piece: piece.value(), next, first_waited: None });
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
        let has_waited = (has_ended || piece.is_asleep())
            && feed.first_waited.get_or_insert_with(Instant::now).elapsed() > PATIENCE;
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
