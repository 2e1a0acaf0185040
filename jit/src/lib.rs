//! The native tier: bytecode and its profile, through Cranelift, to machine code.
//!
//! An entry that is warm gets quick code, and optimised code if it stays hot. Native frames exist
//! only while a thread runs. To wait, to be preempted or to collect, native code returns
//! `Value::STOPPED`, and each frame on the way out saves itself as the frames that the interpreter
//! would have had. When a speculation fails, the interpreter finishes that one call.

mod backend;
mod code_space;
mod exit;
mod extent;
mod installed;
mod journal;
mod link;
mod listing;
mod origin;
mod pace;
mod policy;
mod positions;
mod stats;
mod stub;
mod stubs;
mod thunks;
mod tiering;
mod translate;
mod worker;

use std::cell::{Cell, OnceCell};
use std::ops::Range;
use std::rc::Rc;
use std::time::{Duration, Instant};

use backend::Compiled;
use extent::Extent;
use installed::Installed;
pub use journal::{History, Refusal, Tally};
use journal::{Journal, describe};
pub use listing::Listing;
use origin::Origin;
use ozvm_interp::{NativePlace, NativeTier, StubNote, Trampoline};
use ozvm_runtime::{EntryState, Module, Proc, Site, Vm};
use pace::{Pace, thread_time};
pub use policy::{Level, Policy, Settings};
use positions::Positions;
pub use stats::{JitStats, Reason};
use thunks::ThunkCode;
use translate::{Needs, Request, Translation, translate};
use worker::{Class, Job, Reply, Worker};

/// After this many failed speculations, an entry's code speculates on nothing, so it is the last.
const LAST_FAILURE: u8 = 7;
/// Only so many are given up for better ones, which leaves the others to failed speculations.
const HOPEFUL_FAILURES: u8 = 3;

/// Installing costs the program two system calls, so while more code is about to come, this many
/// pieces wait for each other.
const BATCH: usize = 6;

/// The code that an entry is to get.
#[derive(Clone, Copy)]
struct Plan {
    site: &'static Site,
    level: Level,
    extent: Extent,
    /// See `Origin` for these two.
    generation: u8,
    is_dominant: bool,
}

/// A compilation that the worker has been given.
struct Pending {
    id: u64,
    needs: Needs,
    translation_time: Duration,
    /// What the pace has been charged for it.
    estimate: Duration,
    /// Code that assumes there are no spaces is of no use once there are.
    had_spaces: bool,
    result: Option<Result<Compiled, String>>,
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
    /// Without those whose code is no longer wanted.
    pending: Vec<Pending>,
    submitted: u64,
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
            pending: Vec::new(),
            submitted: 0,
            sampling: None,
        }
    }

    /// Makes all later code fit for a sampler.
    pub fn prepare_for_sampling(&mut self, note: Rc<StubNote>) {
        self.sampling.get_or_insert((note, Positions::default()));
    }

    pub fn stats(&self, vm: &Vm) -> JitStats {
        let live_code_bytes = self.installed.as_ref().map_or(0, Installed::bytes);
        let mut stats = JitStats { live_code_bytes, ..self.journal.stats() };
        stats.exits[Reason::Interpreted as usize] += vm.handover.interpreted_calls;
        stats
    }

    pub fn history(&self, proc: &Proc) -> History {
        self.journal.history(proc)
    }

    /// Why this host cannot run native code, if that turned out so.
    pub fn unavailable(&self) -> Option<&str> {
        self.unavailable.as_deref()
    }

    /// Waits for the background threads, and installs all that they have been given. The machine must
    /// not be running.
    pub fn finish_compilations(&mut self, vm: &mut Vm) {
        self.receive(vm, true);
        self.installed.iter_mut().for_each(|installed| _ = installed.sweep());
    }

    fn receive(&mut self, vm: &mut Vm, wait: bool) {
        while let Some(reply) = self.worker.as_mut().and_then(|worker| worker.reply(wait)) {
            match reply {
                Reply::Started(thunks) => self.install_thunks(vm, thunks),
                Reply::Compiled(id, result) => {
                    if let Some(job) = self.pending.iter_mut().find(|job| job.id == id) {
                        job.result = Some(result);
                    }
                }
            }
        }
        let ready = self.pending.iter().filter(|job| job.result.is_some()).count();
        let more_is_coming =
            self.worker.as_ref().is_some_and(|worker| worker.is_busy(Class::Short));
        if ready >= BATCH || ready > 0 && !more_is_coming {
            self.install_ready(vm);
        }
    }

    fn install_ready(&mut self, vm: &mut Vm) {
        let started = thread_time();
        let ready: Vec<_> = self.pending.extract_if(.., |job| job.result.is_some()).collect();
        for mut job in ready {
            if let Some(result) = job.result.take().filter(|_| job.had_spaces == vm.has_spaces()) {
                self.install(vm, job, result);
            }
        }
        if let Some(Err(error)) = self.installed.as_mut().map(Installed::seal) {
            self.give_up(vm, error);
        }
        self.pace.spend(thread_time().saturating_sub(started));
    }

    fn give_up(&mut self, vm: &Vm, error: std::io::Error) {
        self.drop_all(vm, "executable memory was refused");
        self.unavailable = Some(no_memory(error));
    }

    fn is_pending(&self, site: &Site) -> bool {
        self.pending.iter().any(|job| std::ptr::eq(job.needs.origin.site, site))
    }

    /// Has the thunks made, unless that has been done. Returns whether they are ready.
    fn start(&mut self, vm: &mut Vm) -> bool {
        if self.worker.is_none() {
            let in_background = self.settings.policy.is_paced();
            self.worker.insert(Worker::new(in_background)).submit(Class::Short, Job::Thunks);
            self.receive(vm, false);
        }
        self.installed.is_some()
    }

    fn install_thunks(&mut self, vm: &mut Vm, thunks: Result<Box<ThunkCode>, String>) {
        let budget = self.settings.budget_bytes();
        match thunks.and_then(|thunks| Installed::new(budget, &thunks).map_err(no_memory)) {
            Ok(installed) => {
                vm.set_default_entries(installed.thunks.interpreted);
                self.installed = Some(installed);
            }
            Err(reason) => self.unavailable = Some(reason),
        }
    }

    fn install(&mut self, vm: &mut Vm, job: Pending, result: Result<Compiled, String>) {
        let Origin { site, level, extent, .. } = *job.needs.origin;
        debug_assert_eq!(result.as_ref().err(), None, "cannot compile {}", describe(site));
        let (Ok(compiled), Some(installed), None) =
            (result, &mut self.installed, &self.unavailable)
        else {
            return self.refuse(site, Refusal::Unsupported);
        };
        let (bytes, time) = (compiled.code.len(), compiled.time);
        let origin = job.needs.origin.clone();
        match installed.add(site.proc.name(), compiled, job.needs) {
            Ok(Some(address)) => {
                let runs = self.settings.policy.optimising_threshold(extent);
                origin.reserve.set(if self.settings.policy.is_paced() { runs / 2 } else { 0 });
                origin.wind(runs - origin.reserve.get());
                self.journal.compiled(site, level, bytes, job.translation_time + time);
                if let Some(map) = &mut self.settings.perf_map {
                    let name = describe(site);
                    let kind = if level == Level::Quick { " [quick]" } else { "" };
                    let _ =
                        map.write_all(format!("{address:x} {bytes:x} {name}{kind}\n").as_bytes());
                }
            }
            Ok(None) => {
                self.full_since.get_or_insert_with(Instant::now);
                self.journal.refused(site, Refusal::OverBudget);
                // Unused code can be freed there.
                vm.interrupt().request();
            }
            Err(error) => {
                self.give_up(vm, error);
                self.refuse(site, Refusal::Unsupported);
            }
        }
        self.pace.correct(job.estimate, job.translation_time + time, extent.cost(level));
    }

    fn drop_all(&mut self, vm: &Vm, why: &str) {
        for Needs { origin, .. } in self.installed.iter().flat_map(Installed::current) {
            vm.discard_entry(origin.site);
            origin.site.entry().failed.set(0);
            self.journal.dropped(origin.site, || why.into());
        }
    }

    /// An entry that has code keeps it, and does not ask for other code again.
    fn refuse(&self, site: &Site, refusal: Refusal) {
        match self.installed.as_ref().and_then(|installed| installed.origin_of(site)) {
            Some(origin) => origin.is_final.set(true),
            None => site.entry().state.set(EntryState::Refused),
        }
        self.journal.refused(site, refusal);
    }

    fn new_origin(&self, plan: Plan) -> Rc<Origin> {
        let Plan { site, level, extent, generation, is_dominant } = plan;
        Rc::new(Origin {
            site,
            level,
            extent,
            generation,
            is_dominant,
            since: Cell::new(Instant::now()),
            journal: self.journal.clone(),
            address: Cell::new(0),
            heat: Cell::new(0),
            fuel: Cell::new(0),
            reserve: Cell::new(0),
            patience: Cell::new(self.settings.policy.patience(plan)),
            complaint: Cell::new(None),
            is_final: Cell::new(false),
            exits: OnceCell::new(),
        })
    }

    fn request<'a>(&'a self, origin: &'a Rc<Origin>, installed: &'a Installed) -> Request<'a> {
        let (policy, failed) = (self.settings.policy, origin.site.entry().failed.get());
        Request {
            origin,
            thunks: installed.thunks,
            installed,
            settings: &self.settings,
            positions: self.sampling.as_ref().map(|(_, positions)| positions),
            stub_note: self.sampling.as_ref().map(|(note, _)| Rc::as_ptr(note) as usize),
            speculate: failed < LAST_FAILURE,
            prunes: policy.interprets_first() && origin.site.has_run.get(),
            heated_calls: (failed < HOPEFUL_FAILURES).then(|| policy.heated_calls()),
        }
    }

    /// Translates, and hands the result to the worker. False if that cannot be done.
    fn submit(&mut self, vm: &mut Vm, plan: Plan) -> bool {
        let (Plan { site, level, extent, .. }, started) = (plan, thread_time());
        let Some(installed) = &self.installed else {
            return false;
        };
        let translation = translate(vm, &self.request(&self.new_origin(plan), installed));
        let (Some(Translation { functions, needs }), Some(worker)) =
            (translation, &mut self.worker)
        else {
            self.refuse(site, Refusal::TooLarge);
            return false;
        };
        let translation_time = thread_time().saturating_sub(started);
        let estimate = self.pace.estimate(extent.cost(level));
        self.pace.spend(estimate);
        self.submitted += 1;
        let (id, had_spaces) = (self.submitted, vm.has_spaces());
        self.pending.push(Pending {
            id,
            needs,
            translation_time,
            estimate,
            had_spaces,
            result: None,
        });
        worker.submit(extent.class(level), Job::Compile { id, functions, level });
        true
    }
}

fn no_memory(error: std::io::Error) -> String {
    format!("the system grants no executable memory ({error})")
}

// SAFETY: only `install` makes an entry native, with code that `translate` made for that entry, and
// code is freed only once its entry has let go of it, and never in `visit`.
unsafe impl NativeTier for Jit {
    fn visit(&mut self, vm: &mut Vm, site: &'static Site) {
        if let Some(origin) = self.installed.as_ref().and_then(|i| i.origin_of(site)) {
            return self.visit_native(vm, &origin);
        }
        let (entry, visits) = (site.entry(), self.visit_interpreted(vm, site));
        entry.countdown.set(match entry.state.get() {
            EntryState::Native => 0,
            EntryState::Refused => i32::MAX,
            _ => visits.min(i32::MAX as u32) as i32,
        });
        if entry.state.get() == EntryState::Counting && !policy::follows_call(site) {
            site.proc.entry.runs.update(|runs| runs.saturating_add(visits + 2));
        }
    }

    fn after_safepoint(&mut self, vm: &mut Vm) {
        self.receive(vm, false);
        let Some(installed) = &mut self.installed else { return };
        if (installed.wants_sweep() || self.full_since.is_some()) && installed.sweep() {
            self.full_since = None;
        }
        if self.settings.policy.is_paced() {
            self.pace.sample(self.journal.stopped_optimised.take(), vm.gc_stats().total_pause);
        }
    }

    fn trampoline(&self) -> Option<Trampoline> {
        self.installed.as_ref().map(|installed| installed.thunks.trampoline)
    }

    fn forget(&mut self, vm: &Vm, is_dead: &dyn Fn(&Module) -> bool) {
        let is_void = |needs: &Needs| needs.modules.iter().any(|&module| is_dead(module));
        self.pending.retain(|job| !is_void(&job.needs));
        if let Some(installed) = &mut self.installed {
            for Needs { origin, .. } in installed.current().filter(|needs| is_void(needs)) {
                vm.discard_entry(origin.site);
                self.journal.dropped(origin.site, || "it was made from code that is gone".into());
                self.full_since = None;
            }
            installed.sweep();
        }
        self.journal.forget(is_dead);
    }

    fn code_addresses(&self) -> Range<usize> {
        self.installed.as_ref().map_or(0..0, Installed::addresses)
    }

    fn frames_at(&self, place: NativePlace, sites: &mut Vec<&'static Site>) -> bool {
        let number = match place {
            NativePlace::Address(at) => self.installed.as_ref().and_then(|i| i.position_at(at)),
            NativePlace::Position(number) => Some(number),
        };
        let position = number.and_then(|number| self.sampling.as_ref()?.1.get(number));
        let Some((position, level)) = position else { return false };
        sites.extend(&*position);
        level == Level::Quick
    }
}
