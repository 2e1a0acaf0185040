//! Noticing when a major collection copies less than a minor one.
//!
//! A dead block in the old space keeps young ones alive until the next major collection. So once
//! the end of a stream has been promoted, every later cell is too, though the program has consumed
//! them all. While little is alive, it is cheaper to collect everything each time.

/// A minor collection that promotes less is cheap anyway.
const COSTLY_BYTES: usize = 128 << 10;
/// A major collection has more roots, so it has to copy several times less.
const MARGIN: usize = 4;
/// After this many major collections in a row, minor ones are tried again.
const MAX_STREAK: u32 = 64;

#[derive(Default)]
pub(super) struct Survival {
    promoted_bytes: usize,
    live_bytes: Option<usize>,
    streak: u32,
}

impl Survival {
    pub fn after_minor(&mut self, promoted_bytes: usize) {
        (self.promoted_bytes, self.streak) = (promoted_bytes, 0);
    }

    pub fn after_major(&mut self, live_bytes: usize) {
        (self.live_bytes, self.streak) = (Some(live_bytes), self.streak + 1);
    }

    pub fn major_is_cheaper(&self) -> bool {
        self.promoted_bytes >= COSTLY_BYTES
            && self.streak < MAX_STREAK
            && self.live_bytes.is_some_and(|live| live * MARGIN < self.promoted_bytes)
    }
}
