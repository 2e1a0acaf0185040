//! Sampling what the machine does, with its stack of procedures.
//!
//! A signal counts ticks. The interpreter looks at the count wherever the running procedure or its
//! activity changes, and credits the ticks to what has just ended.

mod signal;

use std::rc::Rc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use ozvm_runtime::{Site, Vm};
pub use signal::StubNote;
use signal::{Probe, Ticker};

use crate::Interpreter;
use crate::registers::Registers;

/// A sample holds only this many of the innermost frames.
pub const MAX_DEPTH: usize = 256;

/// What the innermost frame of a sample does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    Running,
    /// The runtime does its instruction for it.
    InRuntime,
    Collecting,
    Compiling,
    /// There is no frame: the machine is between threads.
    Switching,
}

pub struct Sample<'a> {
    pub ticks: usize,
    pub activity: Activity,
    /// Innermost first.
    pub sites: &'a [&'static Site],
    /// How many of them are native. The frames in the heap count as interpreted.
    pub native: usize,
}

/// A place in native code.
#[derive(Clone, Copy)]
pub enum NativePlace {
    Address(usize),
    /// What the code has put in the [`StubNote`].
    Position(u32),
}

/// Samples the thread that makes it.
pub struct Sampler<'a> {
    probe: Rc<Probe>,
    ticker: Ticker,
    observer: &'a mut dyn FnMut(Sample),
    stack_top: usize,
    /// The time in which no thread could run.
    pub idle: Duration,
}

impl<'a> Sampler<'a> {
    /// The machine must outlive the sampler.
    pub fn start(
        vm: &mut Vm,
        interval: Duration,
        observer: &'a mut dyn FnMut(Sample),
    ) -> std::io::Result<Sampler<'a>> {
        // An observer keeps the sites that it is shown.
        vm.pin_all();
        let probe = Rc::new(Probe::new(vm.interrupt()));
        let ticker = Ticker::start(probe.clone(), interval)?;
        Ok(Sampler { probe, ticker, observer, stack_top: 0, idle: Duration::ZERO })
    }

    pub fn stub_note(&self) -> Rc<StubNote> {
        self.probe.note.clone()
    }
}

/// What was going on since the ticks were last looked at.
#[derive(Clone, Copy)]
pub(crate) enum Stretch {
    /// In the interpreter, at this instruction of this frame.
    At(Activity, Registers, &'static Site),
    /// In native code that was entered at this site, in place of this frame or of one in the heap.
    Native(Option<Registers>, &'static Site),
    Collecting,
    Switching,
}

impl Interpreter<'_, '_> {
    #[inline(always)]
    pub(crate) fn account(&mut self, vm: &Vm, stretch: Stretch) {
        if self.sampler.as_ref().is_some_and(|sampler| sampler.probe.ticks.load(Relaxed) != 0) {
            self.take_samples(vm, stretch);
        }
    }

    #[cold]
    #[inline(never)]
    fn take_samples(&mut self, vm: &Vm, stretch: Stretch) {
        let Some(Sampler { probe, observer, .. }) = &mut self.sampler else { return };
        let (activity, frame, own) = match stretch {
            Stretch::At(activity, frame, site) => (activity, Some(frame), Some(site)),
            Stretch::Native(frame, site) => (Activity::Running, frame, Some(site)),
            Stretch::Collecting => (Activity::Collecting, None, None),
            Stretch::Switching => (Activity::Switching, None, None),
        };
        let callers = std::iter::successors(frame.and_then(Registers::caller), |c| c.0.caller());
        let outer = callers.map(|(_, call)| call).chain(vm.saved_sites());
        let depth = if activity == Activity::Switching { 0 } else { MAX_DEPTH };
        let outer: Vec<_> = outer.take(depth).collect();

        let mut emit = |mut sites: Vec<&'static Site>, is_native: bool, activity, ticks| {
            let native = if is_native { sites.len().min(MAX_DEPTH) } else { 0 };
            sites.extend(&outer);
            sites.truncate(MAX_DEPTH);
            observer(Sample { ticks, activity, sites: &sites, native });
        };
        let ticks = probe.drain(|places, ticks| {
            let mut sites = Vec::new();
            if let Some(tier) = &self.tier {
                places.iter().for_each(|&place| tier.frames_at(place, &mut sites));
            }
            let in_stub = matches!(places[0], NativePlace::Position(_)) && !sites.is_empty();
            sites.extend(own.filter(|_| sites.is_empty()));
            emit(sites, true, if in_stub { Activity::InRuntime } else { Activity::Running }, ticks);
        });
        if ticks > 0 {
            emit(Vec::from_iter(own), matches!(stretch, Stretch::Native(..)), activity, ticks);
        }
    }

    /// Tells the sampler where native code and its frames can be. `stack_top` stays if it is `None`.
    pub(crate) fn update_sampler(&mut self, stack_top: Option<usize>) {
        if let (Some(sampler), Some(tier)) = (&mut self.sampler, &self.tier) {
            sampler.stack_top = stack_top.unwrap_or(sampler.stack_top);
            sampler.probe.set_bounds(tier.code_addresses(), sampler.stack_top);
        }
    }

    /// Does something that is no part of any profile, such as sleeping.
    pub(crate) fn unsampled<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let Some(sampler) = &mut self.sampler else { return work() };
        let started = Instant::now();
        sampler.ticker.mute(true);
        let result = work();
        sampler.ticker.mute(false);
        sampler.idle += started.elapsed();
        result
    }
}
