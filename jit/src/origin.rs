//! What one piece of native code knows of itself: how hot it is, and how often it has failed.
//!
//! Code stays in use until better code has taken its place, so a procedure never goes back to the
//! interpreter to wait for the compiler.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;
use std::time::{Duration, Instant};

use ozvm_runtime::{EntryState, Site};

use crate::exit::Exit;
use crate::extent::Extent;
use crate::journal::Journal;
use crate::policy::Level;
use crate::stats::Reason;

pub struct Origin {
    /// The entry that was compiled.
    pub site: &'static Site,
    pub level: Level,
    pub extent: Extent,
    /// How much code of this entry and level has been replaced because it kept failing.
    pub generation: u8,
    /// Whether the entry takes so much of the program's time that its code may be large.
    pub is_dominant: bool,
    /// When it last got fuel.
    pub since: Cell<Instant>,
    pub journal: Rc<Journal>,
    /// Where the code starts, once it is installed.
    pub address: Cell<usize>,
    /// Quick code counts its calls and iterations down from `fuel`, and at zero asks the JIT.
    pub heat: Cell<i32>,
    pub fuel: Cell<i32>,
    /// The fuel that it gets when that is used up, before it is optimised. Whether it dominates is
    /// judged by this later part, since it may have lain idle between two phases of the program.
    pub reserve: Cell<u32>,
    /// How many more failures it may have before it asks the JIT.
    pub patience: Cell<u32>,
    /// The failure that has used up its patience.
    pub complaint: Cell<Option<(&'static Site, Reason)>>,
    /// Whether other code has been refused, so that this stays.
    pub is_final: Cell<bool>,
    pub exits: OnceCell<Box<[Exit]>>,
}

impl Origin {
    /// Whether calls of its entry still come to this code.
    pub fn is_current(&self) -> bool {
        let entry = self.site.entry();
        entry.state.get() == EntryState::Native && entry.code.get() == self.address.get()
    }

    /// Whether quick code has had a good part of the program's time, when it has used up its fuel.
    pub fn has_dominated(&self) -> bool {
        /// Quick code takes about two nanoseconds for an instruction, so this is a thirtieth of the time.
        const AT_MOST_FOR_INSTRUCTION: Duration = Duration::from_nanos(60);
        let allowed = AT_MOST_FOR_INSTRUCTION * self.extent.path;
        self.since.get().elapsed() < allowed.saturating_mul(self.fuel.get() as u32)
    }

    pub fn wind(&self, runs: u32) {
        let runs = runs.clamp(1, i32::MAX as u32) as i32;
        self.since.set(Instant::now());
        self.fuel.set(runs);
        self.heat.set(runs);
    }

    /// Counts a failure, and returns whether it is time for other code.
    pub fn fail(&self, site: &'static Site, reason: Reason) -> bool {
        self.patience.update(|patience| patience.saturating_sub(1));
        let is_due = self.patience.get() == 0 || reason == Reason::HotCall;
        if is_due {
            self.complaint.set(Some((site, reason)));
        }
        is_due
    }
}
