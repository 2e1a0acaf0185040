//! What the collector has done.

use std::time::Duration;

/// Pauses are counted in buckets, eight to each doubling of their microseconds.
const STEPS: usize = 8;
const BUCKETS: usize = 32 * STEPS;

#[derive(Clone, Copy, Debug)]
pub struct GcStats {
    pub minor: u64,
    pub major: u64,
    pub total_pause: Duration,
    pub max_pause: Duration,
    /// The most that a major collection found alive.
    pub max_live_bytes: usize,
    pauses: [u64; BUCKETS],
}

impl Default for GcStats {
    fn default() -> GcStats {
        let (total_pause, max_pause) = Default::default();
        GcStats { minor: 0, major: 0, total_pause, max_pause, max_live_bytes: 0, pauses: [0; _] }
    }
}

impl GcStats {
    pub(crate) fn add_pause(&mut self, pause: Duration) {
        self.total_pause += pause;
        self.max_pause = self.max_pause.max(pause);
        let bucket = ((pause.as_secs_f64() * 1e6).log2() * STEPS as f64).ceil() as usize;
        self.pauses[bucket.min(BUCKETS - 1)] += 1;
    }

    /// A time that this share of the pauses did not exceed. It is up to 9% too high.
    pub fn pause_quantile(&self, share: f64) -> Duration {
        let mut rest = (share * self.pauses.iter().sum::<u64>() as f64).ceil() as u64;
        let bucket = self.pauses.iter().position(|&count| {
            rest = rest.saturating_sub(count);
            rest == 0
        });
        let microseconds = (bucket.unwrap_or(BUCKETS) as f64 / STEPS as f64).exp2();
        Duration::from_secs_f64(microseconds / 1e6).min(self.max_pause)
    }
}
