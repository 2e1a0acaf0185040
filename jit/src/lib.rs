//! The native tier: bytecode and its profile, through Cranelift, to machine code.
//!
//! Native frames exist only while a thread runs. To wait, to be preempted, to collect, to call
//! interpreted code, or when a speculation fails, native code returns `Value::STOPPED`, and each
//! frame on the way out saves itself as the frames that the interpreter would have had.

mod backend;
mod code_space;
mod exit;
mod installed;
mod journal;
mod listing;
mod pace;
mod policy;
mod positions;
mod stats;
mod stub;
mod stubs;
mod thunks;
mod translate;
mod worker;

use std::collections::VecDeque;
use std::ops::Range;
use std::rc::Rc;
use std::time::{Duration, Instant};

use backend::Compiled;
use installed::Installed;
pub use journal::{History, Refusal, Tally};
use journal::{Journal, describe};
pub use listing::Listing;
use ozvm_bytecode::Pc;
use ozvm_interp::{NativePlace, NativeTier, StubNote, Trampoline};
use ozvm_runtime::{EntryState, Module, Proc, Site, Vm};
use pace::Pace;
pub use policy::{Policy, Settings};
use positions::Positions;
pub use stats::{JitStats, Reason};
use thunks::{ThunkCode, Thunks};
use translate::{Needs, Request, Translation, translate};
use worker::{Reply, Worker};

/// How many visits pass between looks at whether the background thread is done.
const POLL_VISITS: i32 = 200;
/// How many visits pass before an entry asks again that came too early, or found no room.
const DEFERRED_VISITS: i32 = 1000;
/// With the queue this long, an entry has to ask again. The hottest ask soonest, and so go first.
const MAX_QUEUED: usize = 3;
/// From this compilation of an entry on, its code speculates on nothing, so it is the last.
const LAST_COMPILATION: u8 = 8;
/// Only so many are given up for better ones, which leaves the others to failed speculations.
const HOPEFUL_COMPILATIONS: u8 = 3;
/// When the budget has been used up for this long, all code is dropped, so that what is hot now
/// takes the place of what once was.
const FULL_FOR: Duration = Duration::from_secs(5);

/// A compilation that the worker has been given.
struct Pending {
    site: &'static Site,
    needs: Needs,
    translation_time: Duration,
    /// Code that assumes there are no spaces is of no use once there are.
    had_spaces: bool,
}

/// The compiler of one machine. Its code is freed when it is dropped, and must not run after that.
pub struct Jit {
    settings: Settings,
    pace: Pace,
    /// Started at the first compilation, so that short programs pay nothing.
    worker: Option<Worker>,
    installed: Option<Installed>,
    unavailable: Option<String>,
    full_since: Option<Instant>,
    /// The entries that were hot before the worker had started.
    early: Vec<&'static Site>,
    /// Oldest first. `None` stands for one whose code is no longer wanted.
    pending: VecDeque<Option<Pending>>,
    journal: Rc<Journal>,
    sampling: Option<(Rc<StubNote>, Positions)>,
}

impl Jit {
    pub fn new(mut settings: Settings) -> Jit {
        Jit {
            journal: Rc::new(Journal::new(settings.log.take())),
            settings,
            pace: Pace::new(),
            worker: None,
            installed: None,
            unavailable: None,
            full_since: None,
            early: Vec::new(),
            pending: VecDeque::new(),
            sampling: None,
        }
    }

    /// Makes all later code fit for a sampler.
    pub fn prepare_for_sampling(&mut self, note: Rc<StubNote>) {
        self.sampling.get_or_insert((note, Positions::default()));
    }

    pub fn stats(&self) -> JitStats {
        let live_code_bytes = self.installed.as_ref().map_or(0, Installed::bytes);
        JitStats { live_code_bytes, ..self.journal.stats() }
    }

    pub fn history(&self, proc: &Proc) -> History {
        self.journal.history(proc)
    }

    /// Why this host cannot run native code, if that turned out so.
    pub fn unavailable(&self) -> Option<&str> {
        self.unavailable.as_deref()
    }

    /// Waits for the background thread, and installs all that it has been given.
    pub fn finish_compilations(&mut self, vm: &mut Vm) {
        self.receive(vm, true);
    }

    fn receive(&mut self, vm: &mut Vm, wait: bool) {
        while let Some(reply) = self.worker.as_mut().and_then(|worker| worker.reply(wait)) {
            match reply {
                Reply::Started(thunks) => self.start(vm, thunks),
                Reply::Compiled(result) => match self.pending.pop_front().flatten() {
                    Some(job) if job.had_spaces == vm.has_spaces() => self.install(vm, job, result),
                    Some(job) => job.site.entry().state.set(EntryState::Counting),
                    None => {}
                },
            }
        }
    }

    fn start_worker(&mut self) {
        let in_background = matches!(self.settings.policy, Policy::Background(_));
        self.worker.get_or_insert_with(|| Worker::start(in_background));
    }

    fn start(&mut self, vm: &mut Vm, thunks: Result<Box<ThunkCode>, String>) {
        let budget = self.settings.budget_bytes();
        match thunks.and_then(|thunks| Installed::new(budget, &thunks).map_err(no_memory)) {
            Ok(installed) => {
                vm.set_default_entries(installed.thunks.interpreted);
                self.installed = Some(installed);
            }
            Err(reason) => self.unavailable = Some(reason),
        }
        std::mem::take(&mut self.early).into_iter().for_each(|site| self.submit(vm, site));
    }

    fn install(&mut self, vm: &mut Vm, job: Pending, result: Result<Compiled, String>) {
        let site = job.site;
        debug_assert_eq!(result.as_ref().err(), None, "cannot compile {}", describe(site));
        let (Ok(compiled), Some(installed)) = (result, &mut self.installed) else {
            return self.refuse(site, Refusal::Unsupported);
        };
        self.pace.compiled(compiled.time);
        match installed.add(site, &compiled, job.needs) {
            Ok(Some(address)) => {
                let bytes = compiled.code.len();
                self.journal.compiled(site, bytes, job.translation_time + compiled.time);
                if let Some(map) = &mut self.settings.perf_map {
                    let line = format!("{address:x} {bytes:x} {}\n", describe(site));
                    let _ = map.write_all(line.as_bytes());
                }
            }
            Ok(None) => {
                self.full_since.get_or_insert_with(Instant::now);
                self.journal.refused(site, Refusal::OverBudget);
                site.entry().state.set(EntryState::Counting);
                site.entry().compilations.update(|count| count - 1);
            }
            Err(error) => {
                self.drop_all(vm, "executable memory was refused");
                (self.installed, self.unavailable) = (None, Some(no_memory(error)));
                self.refuse(site, Refusal::Unsupported);
            }
        }
    }

    fn drop_all(&mut self, vm: &Vm, why: &str) {
        let Some(installed) = &mut self.installed else { return };
        for (site, _) in installed.entries() {
            vm.discard_entry(site);
            site.entry().compilations.set(0);
            self.journal.dropped(site, || why.into());
        }
        installed.sweep();
    }

    fn refuse(&self, site: &Site, refusal: Refusal) {
        site.entry().state.set(EntryState::Refused);
        self.journal.refused(site, refusal);
    }

    /// Compiles a hot entry, unless it has to wait. Returns how many visits may pass now.
    fn consider(&mut self, vm: &mut Vm, site: &'static Site) -> i32 {
        let wait = !matches!(self.settings.policy, Policy::Background(_));
        if !self.settings.allows(site.proc) {
            self.refuse(site, Refusal::NotListed);
            return 0;
        }
        if self.full_since.take_if(|since| since.elapsed() > FULL_FOR).is_some() {
            self.drop_all(vm, "the budget for native code was used up");
        }
        if self.full_since.is_some() {
            self.journal.refused(site, Refusal::OverBudget);
            return DEFERRED_VISITS;
        }
        if !wait && !self.pace.allows_more() {
            return DEFERRED_VISITS;
        }
        if self.pending.len() + self.early.len() < MAX_QUEUED {
            self.start_worker();
            site.entry().state.set(EntryState::Compiling);
            self.submit(vm, site);
            self.receive(vm, wait);
            if wait {
                vm.restart_slice();
            }
        }
        POLL_VISITS
    }

    fn request(&self, site: &'static Site, thunks: Thunks) -> Request<'_> {
        Request {
            site,
            thunks,
            settings: &self.settings,
            journal: &self.journal,
            positions: self.sampling.as_ref().map(|(_, positions)| positions),
            stub_note: self.sampling.as_ref().map(|(note, _)| Rc::as_ptr(note) as usize),
            speculate: site.entry().compilations.get() < LAST_COMPILATION,
            hot_calls: self.settings.policy.threshold(site.proc.site(Pc(0))) / 20,
            heated_calls: (site.entry().compilations.get() <= HOPEFUL_COMPILATIONS)
                .then(|| self.settings.policy.heated_calls()),
        }
    }

    fn submit(&mut self, vm: &mut Vm, site: &'static Site) {
        let thunks = match (&self.installed, &self.unavailable) {
            (Some(installed), _) => installed.thunks,
            (None, None) => return self.early.push(site),
            (None, Some(_)) => return self.refuse(site, Refusal::Unsupported),
        };
        let started = Instant::now();
        site.entry().compilations.update(|count| count.saturating_add(1));
        let translation = translate(vm, &self.request(site, thunks));
        let (Some(Translation { function, needs }), Some(worker)) = (translation, &mut self.worker)
        else {
            return self.refuse(site, Refusal::TooLarge);
        };
        let (translation_time, had_spaces) = (started.elapsed(), vm.has_spaces());
        self.pace.translated(translation_time);
        self.pending.push_back(Some(Pending { site, needs, translation_time, had_spaces }));
        worker.submit(function);
    }
}

fn no_memory(error: std::io::Error) -> String {
    format!("the system grants no executable memory ({error})")
}

// SAFETY: only `install` makes an entry native, with code that `translate` made for that entry, and
// code is freed only once its entry is no longer native.
unsafe impl NativeTier for Jit {
    fn visit(&mut self, vm: &mut Vm, site: &'static Site) {
        let entry = site.entry();
        let mut countdown = POLL_VISITS;
        match entry.state.get() {
            EntryState::Unvisited => {
                entry.state.set(EntryState::Counting);
                // After a failed speculation, the profile has learnt most of what it will.
                let threshold =
                    self.settings.policy.threshold(site) >> entry.compilations.get().min(2);
                countdown = match threshold.checked_sub(2) {
                    Some(rest) => rest.min(i32::MAX as u32) as i32,
                    None => self.consider(vm, site),
                };
            }
            EntryState::Counting => {
                self.receive(vm, false);
                countdown = self.consider(vm, site);
            }
            EntryState::Compiling => self.receive(vm, false),
            EntryState::Native | EntryState::Refused => {}
        }
        entry.countdown.set(match entry.state.get() {
            EntryState::Native => 0,
            EntryState::Refused => i32::MAX,
            _ => countdown,
        });
    }

    fn trampoline(&self) -> Option<Trampoline> {
        self.installed.as_ref().map(|installed| installed.thunks.trampoline)
    }

    fn forget(&mut self, vm: &Vm, is_dead: &dyn Fn(&Module) -> bool) {
        let is_void = |needs: &Needs| needs.modules.iter().any(|&module| is_dead(module));
        // This is no failed speculation, so it does not bring the last compilation nearer.
        let discard = |site: &Site| {
            vm.discard_entry(site);
            site.entry().compilations.update(|count| count.saturating_sub(1));
        };
        self.early.retain(|site| !is_dead(site.proc.module));
        for job in &mut self.pending {
            job.take_if(|job| is_void(&job.needs)).inspect(|job| discard(job.site));
        }
        if let Some(installed) = &mut self.installed {
            for (site, _) in installed.entries().filter(|(_, needs)| is_void(needs)) {
                discard(site);
                self.journal.dropped(site, || "it was made from code that is gone".into());
                self.full_since = None;
            }
            installed.sweep();
        }
        self.journal.forget(is_dead);
    }

    fn code_addresses(&self) -> Range<usize> {
        self.installed.as_ref().map_or(0..0, Installed::addresses)
    }

    fn frames_at(&self, place: NativePlace, sites: &mut Vec<&'static Site>) {
        let number = match place {
            NativePlace::Address(at) => self.installed.as_ref().and_then(|i| i.position_at(at)),
            NativePlace::Position(number) => Some(number),
        };
        let position = number.and_then(|number| self.sampling.as_ref()?.1.get(number));
        sites.extend(position.as_deref().unwrap_or_default());
    }
}
