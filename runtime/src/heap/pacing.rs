//! What the last collections say about the next: its kind, its time and the size of the nursery.

use std::time::{Duration, Instant};

/// A minor collection that promotes less is cheap anyway.
const COSTLY_BYTES: usize = 128 << 10;
/// A major collection has more roots, so it has to copy several times less.
const MARGIN: usize = 4;
/// After this many major collections in a row, minor ones are tried again.
const MAX_STREAK: u32 = 64;

/// The nursery is halved after a longer minor collection, and doubled after several much shorter.
const LONG_PAUSE: Duration = Duration::from_micros(1200);
const MAX_HALVINGS: u32 = 3;
const SHORT_PAUSES: u32 = 16;

/// A large heap is collected when this many times the last major pause have passed. Each time that
/// frees little, the factor doubles.
const PATIENCE: u32 = 8;
const MAX_PATIENCE: u32 = 256;
const MIN_PAUSE: Duration = Duration::from_millis(100);

pub(super) struct Pacing {
    promoted_bytes: usize,
    live_bytes: Option<usize>,
    streak: u32,
    halvings: u32,
    short_pauses: u32,
    patience: u32,
    major_at: Instant,
}

impl Pacing {
    pub fn new() -> Pacing {
        Pacing {
            promoted_bytes: 0,
            live_bytes: None,
            streak: 0,
            halvings: 0,
            short_pauses: 0,
            patience: PATIENCE,
            major_at: Instant::now() + PATIENCE * MIN_PAUSE,
        }
    }

    pub fn after_minor(&mut self, promoted_bytes: usize, pause: Duration) {
        (self.promoted_bytes, self.streak) = (promoted_bytes, 0);
        self.short_pauses = if pause < LONG_PAUSE / 3 { self.short_pauses + 1 } else { 0 };
        if pause > LONG_PAUSE {
            self.halvings = MAX_HALVINGS.min(self.halvings + 1);
        } else if self.short_pauses == SHORT_PAUSES {
            (self.halvings, self.short_pauses) = (self.halvings.saturating_sub(1), 0);
        }
    }

    pub fn after_major(&mut self, used_bytes: usize, live_bytes: usize, pause: Duration) {
        (self.live_bytes, self.streak) = (Some(live_bytes), self.streak + 1);
        let was_in_vain = self.time_to_major().is_zero() && live_bytes > used_bytes / 4 * 3;
        self.patience = if was_in_vain { MAX_PATIENCE.min(2 * self.patience) } else { PATIENCE };
        self.major_at = Instant::now() + self.patience * pause.max(MIN_PAUSE);
    }

    /// A dead block in the old space keeps young ones alive until the next major collection. So once
    /// the end of a stream has been promoted, every later cell is too, though the program has
    /// consumed them all. While little is alive, it is cheaper to collect everything each time.
    pub fn major_is_cheaper(&self) -> bool {
        self.promoted_bytes >= COSTLY_BYTES
            && self.streak < MAX_STREAK
            && self.live_bytes.is_some_and(|live| live * MARGIN < self.promoted_bytes)
    }

    pub fn live_bytes(&self) -> Option<usize> {
        self.live_bytes
    }

    /// Without this, the garbage of a peak would stay until the heap had grown past it.
    pub fn time_to_major(&self) -> Duration {
        self.major_at.saturating_duration_since(Instant::now())
    }

    /// The part of a bound on a minor collection's work that keeps its pause short.
    pub fn scale(&self, bound: usize) -> usize {
        bound >> self.halvings
    }
}
