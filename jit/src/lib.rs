//! The native tier: bytecode and its profile, through Cranelift, to machine code.
//!
//! Native frames exist only while a thread runs. To wait, to be preempted, to collect, to call
//! interpreted code, or when a speculation fails, native code returns `Value::STOPPED`, and each
//! frame on the way out saves itself as the frames that the interpreter would have had.

mod backend;
mod exit;
mod pace;
mod stats;
mod stubs;
mod thunks;
mod translate;
mod worker;

use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Instant;

use backend::Compiled;
use exit::Exit;
use ozvm_bytecode::{Instr, Pc};
use ozvm_interp::{NativeTier, Trampoline};
use ozvm_runtime::{EntryState, Site, Stress, Vm};
use pace::Pace;
use stats::ExitCounters;
pub use stats::JitStats;
use thunks::Thunks;
use translate::{Request, translate};
use worker::{Reply, Worker};

const DEFAULT_THRESHOLD: u32 = 1000;
/// How many visits pass between looks at whether the background thread is done.
const POLL_VISITS: i32 = 200;
/// How many visits pass before an entry that came too early in the program's life asks again.
const DEFERRED_VISITS: i32 = 1000;
/// With the queue this long, an entry has to ask again. The hottest ask soonest, and so go first.
const MAX_QUEUED: usize = 3;
/// From this compilation of an entry on, its code speculates on nothing, so it is the last.
const LAST_COMPILATION: u8 = 8;

/// When to compile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Policy {
    /// Each procedure at its first call, waiting for the code.
    Eager,
    /// After this many calls or iterations, waiting for the code.
    Waiting(u32),
    /// After this many calls or iterations, interpreting until the code is ready.
    Background(u32),
}

impl Policy {
    /// A stressed run must be repeatable, which a background thread is not.
    pub fn default_for(stress: Stress) -> Policy {
        if stress.deopt {
            Policy::Waiting(2)
        } else if stress == Stress::default() {
            Policy::Background(DEFAULT_THRESHOLD)
        } else {
            Policy::Waiting(DEFAULT_THRESHOLD)
        }
    }

    fn threshold(self, site: &Site) -> u32 {
        // Code for a point of resumption repeats much of a procedure, so it has to be worth it.
        const EAGER_RESUMPTIONS: u32 = 20;
        match self {
            Policy::Eager if site.pc.0 == 0 => 0,
            Policy::Eager => EAGER_RESUMPTIONS,
            // Interpreting the rest of a caller now and then, as after a collection, costs little.
            Policy::Background(threshold) if follows_call(site) => threshold.saturating_mul(16),
            Policy::Waiting(threshold) | Policy::Background(threshold) => threshold,
        }
    }
}

fn follows_call(site: &Site) -> bool {
    let previous = site.pc.index().checked_sub(1).map(|pc| &site.proc.code.code[pc]);
    let heads_loop =
        |instr: &Instr| matches!(instr, Instr::Loop { target, .. } if *target == site.pc);
    matches!(previous, Some(Instr::Call { .. })) && !site.proc.code.code.iter().any(heads_loop)
}

/// The compiler of one machine. Its code is freed when it is dropped, and must not run after that.
pub struct Jit {
    policy: Policy,
    pace: Pace,
    /// Started at the first compilation, so that short programs pay nothing.
    worker: Option<Worker>,
    thunks: Option<Thunks>,
    unavailable: Option<String>,
    /// The entries that were hot before the worker had started.
    early: Vec<&'static Site>,
    /// The entries that the worker has been given, oldest first, and whether there were spaces.
    in_progress: VecDeque<(&'static Site, bool)>,
    /// Native code holds the addresses of these.
    exits: Vec<Rc<Exit>>,
    counters: Rc<ExitCounters>,
    stats: JitStats,
}

impl Jit {
    pub fn new(policy: Policy) -> Jit {
        Jit {
            policy,
            pace: Pace::new(),
            worker: None,
            thunks: None,
            unavailable: None,
            early: Vec::new(),
            in_progress: VecDeque::new(),
            exits: Vec::new(),
            counters: Rc::default(),
            stats: JitStats::default(),
        }
    }

    pub fn stats(&self) -> JitStats {
        self.stats.clone().with(&self.counters)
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
                Reply::Started(Ok(thunks)) => {
                    vm.set_default_entries(thunks.interpreted);
                    self.thunks = Some(thunks);
                    std::mem::take(&mut self.early)
                        .into_iter()
                        .for_each(|site| self.submit(vm, site, thunks));
                }
                Reply::Started(Err(reason)) => {
                    self.unavailable = Some(reason);
                    self.early
                        .drain(..)
                        .for_each(|site| site.entry().state.set(EntryState::Refused));
                }
                Reply::Compiled(result) => match self.in_progress.pop_front() {
                    Some((site, spaces)) if spaces == vm.has_spaces() => self.install(site, result),
                    Some((site, _)) => site.entry().state.set(EntryState::Counting),
                    None => {}
                },
            }
        }
    }

    fn install(&mut self, site: &Site, result: Result<Compiled, String>) {
        let entry = site.entry();
        match result {
            Ok(Compiled { address, bytes, time }) => {
                entry.code.set(address);
                entry.state.set(EntryState::Native);
                entry.countdown.set(0);
                self.stats.compiled += 1;
                self.stats.code_bytes += bytes;
                self.stats.compile_time += time;
                self.pace.compiled(time);
            }
            Err(error) => {
                debug_assert!(false, "cannot compile {}: {error}", site.proc.code.name);
                entry.state.set(EntryState::Refused);
            }
        }
    }

    fn compile(&mut self, vm: &mut Vm, site: &'static Site) {
        let wait = !matches!(self.policy, Policy::Background(_));
        self.worker.get_or_insert_with(|| Worker::start(!wait));
        site.entry().state.set(EntryState::Compiling);
        match (self.thunks, &self.unavailable) {
            (Some(thunks), _) => self.submit(vm, site, thunks),
            (None, None) => self.early.push(site),
            (None, Some(_)) => site.entry().state.set(EntryState::Refused),
        }
        self.receive(vm, wait);
        if wait {
            vm.restart_slice();
        }
    }

    fn submit(&mut self, vm: &mut Vm, site: &'static Site, thunks: Thunks) {
        let entry = site.entry();
        let started = Instant::now();
        entry.compilations.set(entry.compilations.get().saturating_add(1));
        let request = Request {
            site,
            thunks,
            counters: self.counters.clone(),
            speculate: entry.compilations.get() < LAST_COMPILATION,
            hot_calls: self.policy.threshold(site.proc.site(Pc(0))) / 20,
        };
        let (Some((job, exits)), Some(worker)) = (translate(vm, &request), &mut self.worker) else {
            return entry.state.set(EntryState::Refused);
        };
        let time = started.elapsed();
        self.stats.compile_time += time;
        self.pace.translated(time);
        self.exits.extend(exits);
        self.in_progress.push_back((site, vm.has_spaces()));
        worker.submit(job);
    }
}

// SAFETY: only `install` makes an entry native, with code that `translate` made for that entry.
unsafe impl NativeTier for Jit {
    fn visit(&mut self, vm: &mut Vm, site: &'static Site) {
        let entry = site.entry();
        let mut countdown = POLL_VISITS;
        match entry.state.get() {
            EntryState::Unvisited => {
                entry.state.set(EntryState::Counting);
                // After a failed speculation, the profile has learnt most of what it will.
                let threshold = self.policy.threshold(site) >> entry.compilations.get().min(2);
                match threshold.checked_sub(2) {
                    Some(rest) => countdown = rest.min(i32::MAX as u32) as i32,
                    None => self.compile(vm, site),
                }
            }
            EntryState::Counting => {
                self.receive(vm, false);
                if matches!(self.policy, Policy::Background(_)) && !self.pace.allows_more() {
                    countdown = DEFERRED_VISITS;
                } else if self.in_progress.len() + self.early.len() < MAX_QUEUED {
                    self.compile(vm, site);
                }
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
        self.thunks.map(|thunks| thunks.trampoline)
    }
}
