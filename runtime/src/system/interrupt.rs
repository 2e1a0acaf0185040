//! The limit word that asks running code to come to a safepoint, and the clock that sets it.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::thread::JoinHandle;
use std::time::Duration;

const TICK: Duration = Duration::from_millis(2);

#[derive(Default)]
#[repr(C)]
pub struct Interrupt {
    /// Native code stops when its stack pointer is below this, so one comparison finds both a
    /// full stack and a request.
    limit: AtomicUsize,
    ticked: AtomicBool,
    wants_tick: AtomicBool,
    pub(crate) wants_pause: AtomicBool,
}

impl Interrupt {
    pub const REQUESTED: usize = usize::MAX;

    pub(crate) const fn always_requested() -> Interrupt {
        Interrupt {
            limit: AtomicUsize::new(Interrupt::REQUESTED),
            ticked: AtomicBool::new(false),
            wants_tick: AtomicBool::new(false),
            wants_pause: AtomicBool::new(false),
        }
    }

    #[inline(always)]
    pub fn is_requested(&self) -> bool {
        self.limit.load(Relaxed) == Interrupt::REQUESTED
    }

    /// The test that native code makes at a procedure's start, for the caller's own frame.
    #[inline(always)]
    pub fn allows_deeper_calls(&self) -> bool {
        let here = 0u8;
        &raw const here as usize > self.limit.load(Relaxed)
    }

    /// Asks for a safepoint. A signal handler may call this.
    pub fn request(&self) {
        self.limit.store(Interrupt::REQUESTED, Relaxed);
    }

    pub(crate) fn request_pause(&self) {
        self.wants_pause.store(true, SeqCst);
        self.limit.store(Interrupt::REQUESTED, SeqCst);
    }

    /// Withdraws any request, and returns whether the clock has ticked.
    pub(crate) fn acknowledge(&self, stack_limit: usize) -> bool {
        self.limit.store(stack_limit, SeqCst);
        self.ticked.swap(false, SeqCst)
    }
}

/// Interrupts a short while after it is wound. A program that never winds it starts no thread.
pub(crate) struct Clock {
    interrupt: &'static Interrupt,
    ticker: Option<JoinHandle<()>>,
    stopping: Arc<AtomicBool>,
}

impl Clock {
    /// A clock that is `stopped` counts as wound for ever, and never ticks.
    pub fn new(interrupt: &'static Interrupt, stopped: bool) -> Clock {
        interrupt.wants_tick.store(stopped, Relaxed);
        Clock { interrupt, ticker: None, stopping: Arc::default() }
    }

    #[inline(always)]
    pub fn wind(&mut self) {
        if !self.interrupt.wants_tick.load(Relaxed) {
            self.start();
        }
    }

    #[cold]
    fn start(&mut self) {
        self.interrupt.wants_tick.store(true, SeqCst);
        if let Some(ticker) = &self.ticker {
            return ticker.thread().unpark();
        }
        let (interrupt, stopping) = (self.interrupt, self.stopping.clone());
        let tick = move || {
            while !stopping.load(SeqCst) {
                if interrupt.wants_tick.load(SeqCst) {
                    std::thread::park_timeout(TICK);
                    interrupt.wants_tick.store(false, SeqCst);
                    interrupt.ticked.store(true, SeqCst);
                    interrupt.limit.store(Interrupt::REQUESTED, SeqCst);
                } else {
                    std::thread::park();
                }
            }
        };
        self.ticker = std::thread::Builder::new().name("ozvm-clock".into()).spawn(tick).ok();
    }
}

impl Drop for Clock {
    fn drop(&mut self) {
        if let Some(ticker) = self.ticker.take() {
            self.stopping.store(true, SeqCst);
            ticker.thread().unpark();
            // The ticker cannot panic; it must be gone before the limit word is.
            let _ = ticker.join();
        }
    }
}
