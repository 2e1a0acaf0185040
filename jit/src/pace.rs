//! How much a program may spend on compiling.
//!
//! A program that ends soon after a compilation never earns its cost back. So all threads together
//! compile for a small share of the time that the program has run, and for as long again as native
//! code has saved it so far. Where compiling pays, that allowance grows ever faster; where it does
//! not, the program loses the share and no more.

use std::time::{Duration, Instant};

/// What every program may spend, as a part of its own processor time.
const SHARE: f64 = 0.07;
/// What the first compilation costs besides its own time: a thread, page faults, and their undoing
/// at the end.
const FIRST_COST: Duration = Duration::from_micros(1200);
/// What the interpreter takes longer than quick code for an instruction.
const SAVED_BY_INSTRUCTION: Duration = Duration::from_nanos(3);
/// In such instructions: what a call of the interpreter costs native code, and what an exit does.
pub const LOST_BY_CALL: u64 = 12;
pub const LOST_BY_EXIT: u64 = 50;
/// What the interpreter would have taken beyond each second that was spent in optimised code.
const SAVED_BY_OPTIMISED_TIME: f64 = 2.0;
/// Waking a thread and installing code cost less in bursts. So credit that has run out must grow to
/// this before it is used again, or to a tenth of what has been spent if that is less.
const BURST: Duration = Duration::from_millis(3);
/// A safepoint tells which tier ran at that moment, and is believed for this long before it.
const LONGEST_SAMPLE: Duration = Duration::from_millis(10);
/// How long a refusal holds, so that the system is not asked for the time at every visit.
const PAUSE: Duration = Duration::from_micros(200);

/// The processor time of the calling thread, which leaves out sleep and other processes.
pub fn thread_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call only fills the structure, and leaves it zero if it fails.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

pub struct Pace {
    /// What may still be spent, in seconds. A compilation that was dearer than expected leaves a debt.
    credit: f64,
    /// The thread's time when the share was last credited.
    credited_at: Duration,
    /// The thread's time without collections, at the last safepoint.
    sampled_at: Duration,
    /// What compilations have cost, over what their sizes let expect. Oz's instructions take more
    /// code than ML's, and machines differ.
    dearness: f64,
    /// In seconds.
    spent: f64,
    /// Set while credit that has run out grows again.
    refuses_until: Option<Instant>,
}

impl Pace {
    pub fn new() -> Pace {
        let now = thread_time();
        let credit = -FIRST_COST.as_secs_f64();
        Pace {
            credit,
            credited_at: now,
            sampled_at: now,
            dearness: 1.5,
            spent: 0.0,
            refuses_until: None,
        }
    }

    /// Whether there is credit at all. This is quick while there is none.
    pub fn allows_any(&mut self) -> bool {
        match self.refuses_until {
            None if self.credit >= 0.0 => return true,
            Some(until) if Instant::now() < until => return false,
            _ => self.credit_share(),
        }
        let is_enough = self.credit >= BURST.as_secs_f64().min(self.spent / 10.0);
        self.refuses_until = (!is_enough).then(|| Instant::now() + PAUSE);
        is_enough
    }

    pub fn allows(&mut self, cost: Duration) -> bool {
        if self.credit < cost.as_secs_f64() {
            self.credit_share();
        }
        self.credit >= cost.as_secs_f64()
    }

    fn credit_share(&mut self) {
        let now = thread_time();
        let before = std::mem::replace(&mut self.credited_at, now);
        self.credit += SHARE * now.saturating_sub(before).as_secs_f64();
    }

    pub fn spend(&mut self, time: Duration) {
        self.credit -= time.as_secs_f64();
        self.spent += time.as_secs_f64();
    }

    /// What a compilation will cost, from what its size lets expect.
    pub fn estimate(&self, usual: Duration) -> Duration {
        usual.mul_f64(self.dearness)
    }

    /// Replaces an estimate that has been spent by the real cost.
    pub fn correct(&mut self, estimate: Duration, real: Duration, usual: Duration) {
        let excess = real.as_secs_f64() - estimate.as_secs_f64();
        (self.credit, self.spent) = (self.credit - excess, self.spent + excess);
        self.dearness += (real.div_duration_f64(usual).min(10.0) - self.dearness) / 8.0;
    }

    /// Quick code has run about so many instructions.
    pub fn ran_quick_code(&mut self, instructions: u64) {
        self.credit += SAVED_BY_INSTRUCTION.as_secs_f64() * instructions as f64;
    }

    /// At a safepoint. `collecting` is the time of all collections so far.
    pub fn sample(&mut self, was_optimised: bool, collecting: Duration) {
        let now = thread_time().saturating_sub(collecting);
        let before = std::mem::replace(&mut self.sampled_at, now);
        if was_optimised {
            self.credit += SAVED_BY_OPTIMISED_TIME
                * now.saturating_sub(before).min(LONGEST_SAMPLE).as_secs_f64();
        }
    }
}
