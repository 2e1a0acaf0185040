//! What has happened to each procedure's native code, for the counters, the log and the profile.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::io::Write;
use std::rc::Rc;
use std::time::Duration;

use ozvm_runtime::{Header, Module, Proc, Site};
use rustc_hash::FxHashMap;

use crate::policy::Level;
use crate::stats::{JitStats, Reason};

/// Why a procedure that was hot has no native code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    NotListed,
    TooLarge,
    OverBudget,
    /// The host cannot run native code, or the code generator failed.
    Unsupported,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Refusal::NotListed => "it is not in the list of --jit-only",
            Refusal::TooLarge => "it is too large to compile",
            Refusal::OverBudget => "the budget for native code is used up (see --max-code)",
            Refusal::Unsupported => "no native code can be made for it on this host",
        })
    }
}

pub(crate) const RECENT_CALLEES: usize = 8;

/// What native code has noted at one instruction: above all, how often it was left there.
pub struct Tally {
    pub site: &'static Site,
    counts: [Cell<u64>; Reason::ALL.len()],
    /// How often that made it be replaced.
    invalidations: [Cell<u16>; Reason::ALL.len()],
    /// For a call that was too rare to inline: how often optimised code has made it. The site's own
    /// count stays as it is, so that it can still be compared with the counts around it.
    pub(crate) late_calls: Cell<u32>,
    /// For a call: the headers of its last closures, and another header where there has been none.
    pub(crate) callees: [Cell<Header>; RECENT_CALLEES],
}

impl Tally {
    pub fn counter(&self, reason: Reason) -> &Cell<u64> {
        &self.counts[reason as usize]
    }

    pub fn invalidations(&self, reason: Reason) -> u64 {
        self.invalidations[reason as usize].get().into()
    }

    #[inline]
    pub(crate) fn count(&self, reason: Reason) {
        self.counter(reason).update(|count| count + 1);
    }
}

#[derive(Clone, Default)]
pub struct History {
    /// Of all its entries.
    pub compilations: u64,
    /// How many of those were optimising ones.
    pub optimised: u64,
    pub refusal: Option<Refusal>,
    /// Those of its own instructions, also where they were inlined.
    pub tallies: Vec<Rc<Tally>>,
}

pub(crate) struct Journal {
    histories: RefCell<FxHashMap<*const Proc, (&'static Module, History)>>,
    /// Without the exits that the tallies still count.
    stats: RefCell<JitStats>,
    log: RefCell<Option<Box<dyn Write>>>,
    /// Whether optimised code was running when the next safepoint came to be due.
    pub stopped_optimised: Cell<bool>,
}

/// An entry, in words.
pub(crate) fn describe(site: &Site) -> String {
    let (file, line) = site.proc.location();
    let name = format!("{} ({file}:{line})", site.proc.name()).replace(char::is_control, " ");
    match site.pc.0 {
        0 => name,
        _ => format!("{name} from instruction {}", site.pc.0),
    }
}

impl Journal {
    pub fn new(log: Option<Box<dyn Write>>) -> Journal {
        Journal {
            histories: RefCell::default(),
            stats: RefCell::default(),
            log: RefCell::new(log),
            stopped_optimised: Cell::new(false),
        }
    }

    /// A log that cannot be written is no reason to stop the program.
    pub fn log(&self, line: impl FnOnce() -> String) {
        if let Some(log) = &mut *self.log.borrow_mut() {
            let _ = log.write_all(format!("jit: {}\n", line()).as_bytes());
        }
    }

    fn edit<T>(&self, proc: &Proc, change: impl FnOnce(&mut History) -> T) -> T {
        change(
            &mut self
                .histories
                .borrow_mut()
                .entry(proc)
                .or_insert((proc.module, History::default()))
                .1,
        )
    }

    pub fn history(&self, proc: &Proc) -> History {
        self.histories
            .borrow()
            .get(&std::ptr::from_ref(proc))
            .map(|entry| entry.1.clone())
            .unwrap_or_default()
    }

    /// The journal keeps it as long as the site's module, so code may hold its address.
    pub fn tally(&self, site: &'static Site) -> Rc<Tally> {
        self.edit(site.proc, |History { tallies, .. }| {
            let found = tallies.binary_search_by_key(&site.pc, |tally| tally.site.pc);
            let index = found.unwrap_or_else(|index| {
                let tally = Tally {
                    site,
                    counts: Default::default(),
                    invalidations: Default::default(),
                    late_calls: Cell::new(0),
                    callees: [const { Cell::new(Header::REAL) }; _],
                };
                tallies.insert(index, Rc::new(tally));
                index
            });
            tallies[index].clone()
        })
    }

    pub fn compiled(&self, site: &Site, level: Level, bytes: usize, time: Duration) {
        self.edit(site.proc, |history| {
            (history.compilations, history.refusal) = (history.compilations + 1, None);
            history.optimised += u64::from(level == Level::Optimised);
        });
        let mut stats = self.stats.borrow_mut();
        stats.compiled += 1;
        stats.code_bytes += bytes;
        stats.compile_time += time;
        let (count, sum) = &mut stats.by_level[level as usize];
        (*count, *sum) = (*count + 1, *sum + time);
        let milliseconds = time.as_secs_f64() * 1000.0;
        self.log(|| {
            let (entry, level) = (describe(site), level.name());
            format!("compiled {entry}: {bytes} bytes in {milliseconds:.2} ms, {level}")
        });
    }

    pub fn refused(&self, site: &Site, refusal: Refusal) {
        if self.edit(site.proc, |history| history.refusal.replace(refusal)) != Some(refusal) {
            self.log(|| format!("refused {}: {refusal}", describe(site)));
        }
    }

    pub fn invalidated(&self, entry: &Site, failing: &'static Site, reason: Reason) {
        self.tally(failing).invalidations[reason as usize].update(|count| count.saturating_add(1));
        self.dropped(entry, || format!("{} at {}", reason.meaning(), failing.position()));
    }

    pub fn dropped(&self, entry: &Site, why: impl FnOnce() -> String) {
        self.stats.borrow_mut().invalidated += 1;
        self.log(|| format!("invalidated {}: {}", describe(entry), why()));
    }

    pub fn forget(&self, is_dead: &dyn Fn(&Module) -> bool) {
        let mut histories = self.histories.borrow_mut();
        for (_, (_, history)) in histories.extract_if(|_, (module, _)| is_dead(module)) {
            history.add_exits_to(&mut self.stats.borrow_mut());
        }
    }

    pub fn stats(&self) -> JitStats {
        let mut stats = self.stats.borrow().clone();
        self.histories.borrow().values().for_each(|(_, history)| history.add_exits_to(&mut stats));
        stats
    }
}

impl History {
    fn add_exits_to(&self, stats: &mut JitStats) {
        for tally in &self.tallies {
            stats.exits.iter_mut().zip(&tally.counts).for_each(|(sum, count)| *sum += count.get());
        }
    }
}
