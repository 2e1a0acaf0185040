//! How much a young program may spend on compiling.
//!
//! Compiling in the background still costs the program's own thread: it translates, and both
//! threads fault pages in. A program that ends soon after never earns that back, so the cost is
//! held to a small share of the time that the program has run. The share grows with that time, and
//! after a few tenths of a second it limits nothing.

use std::time::{Duration, Instant};

/// What every program may spend, as a part of its age.
const FIRST_SHARE: f64 = 0.04;
/// At this age, the share has grown to the whole.
const MATURITY: Duration = Duration::from_millis(600);
/// About what the process has run before the program starts.
const START_UP: Duration = Duration::from_millis(2);
/// What the first compilation costs besides its translation: a thread, page faults, and their
/// undoing at the end. So nothing is compiled in a program's first 20 ms.
const FIRST_COST: Duration = Duration::from_micros(800);
/// The part of the background thread's time by which it delays the program.
const INTERFERENCE: f64 = 0.1;

pub struct Pace {
    started: Instant,
    spent: Duration,
}

impl Pace {
    pub fn new() -> Pace {
        Pace { started: Instant::now(), spent: FIRST_COST }
    }

    pub fn allows_more(&self) -> bool {
        self.spent <= allowance(START_UP + self.started.elapsed())
    }

    pub fn translated(&mut self, time: Duration) {
        self.spent += time;
    }

    pub fn compiled(&mut self, time: Duration) {
        self.spent += time.mul_f64(INTERFERENCE);
    }
}

fn allowance(age: Duration) -> Duration {
    age.mul_f64(FIRST_SHARE.max(age.div_duration_f64(MATURITY).min(1.0)))
}
