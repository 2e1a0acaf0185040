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
    /// How many of the innermost are native. All that lie beyond an interpreted one, or in the heap,
    /// count as interpreted.
    pub native: usize,
    /// Whether the innermost is in quick code.
    pub is_quick: bool,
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
    /// For each call from native code to the interpreter, outermost first: the frame pointer of
    /// the native frame that has given way, and the frame that the native code was entered for.
    reentries: Vec<(usize, Registers)>,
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
        Ok(Sampler {
            probe,
            ticker,
            observer,
            stack_top: 0,
            reentries: Vec::new(),
            idle: Duration::ZERO,
        })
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
        let Some(Sampler { probe, observer, reentries, .. }) = &mut self.sampler else { return };
        let (activity, frame, own) = match stretch {
            Stretch::At(activity, frame, site) => (activity, Some(frame), Some(site)),
            Stretch::Native(frame, site) => (Activity::Running, frame, Some(site)),
            Stretch::Collecting => (Activity::Collecting, None, None),
            Stretch::Switching => (Activity::Switching, None, None),
        };
        let callers = |frame: Registers| {
            std::iter::successors(frame.caller(), |caller| caller.0.caller()).map(|(_, call)| call)
        };
        let native_callers = |native_frame| {
            let mut sites = Vec::new();
            for address in probe.return_addresses(native_frame).take(MAX_DEPTH) {
                let place = NativePlace::Address(address);
                self.tier.iter().for_each(|tier| _ = tier.frames_at(place, &mut sites));
            }
            sites
        };
        let below = reentries.iter().rev().flat_map(|&(native_frame, frame)| {
            native_callers(native_frame).into_iter().chain(callers(frame))
        });
        let outer = frame.into_iter().flat_map(callers).chain(below).chain(vm.saved_sites());
        let depth = if activity == Activity::Switching { 0 } else { MAX_DEPTH };
        let outer: Vec<_> = outer.take(depth).collect();

        let mut emit = |mut sites: Vec<&'static Site>, is_quick: Option<bool>, activity, ticks| {
            let native = if is_quick.is_some() { sites.len().min(MAX_DEPTH) } else { 0 };
            sites.extend(&outer);
            sites.truncate(MAX_DEPTH);
            observer(Sample {
                ticks,
                activity,
                sites: &sites,
                native,
                is_quick: is_quick == Some(true),
            });
        };
        let ticks = probe.drain(|places, ticks| {
            let (mut sites, mut is_quick) = (Vec::new(), false);
            for (tier, &place) in self.tier.iter().cycle().zip(places) {
                let is_innermost = sites.is_empty();
                is_quick |= tier.frames_at(place, &mut sites) && is_innermost;
            }
            let in_stub = matches!(places[0], NativePlace::Position(_)) && !sites.is_empty();
            let is_native = !sites.is_empty() || matches!(stretch, Stretch::Native(..));
            sites.extend(own.filter(|_| sites.is_empty()));
            emit(
                sites,
                is_native.then_some(is_quick),
                if in_stub { Activity::InRuntime } else { Activity::Running },
                ticks,
            );
        });
        if ticks > 0 {
            emit(
                Vec::from_iter(own),
                matches!(stretch, Stretch::Native(..)).then_some(false),
                activity,
                ticks,
            );
        }
    }

    /// The native frame with this frame pointer is about to go on in the interpreter, at `site`.
    #[cold]
    pub(crate) fn begin_sampled_reentry(&mut self, vm: &Vm, native: usize, site: &'static Site) {
        let frame = self.free_frame;
        let Some(sampler) = &self.sampler else { return };
        // The stub does not return before the interpreter does, and is no longer what runs.
        sampler.probe.note.frame.store(0, Relaxed);
        // A tick that knows no native frame fell on the way here, and so belongs to the interpreter.
        self.account(vm, Stretch::At(Activity::Running, frame, site));
        self.sampler.iter_mut().for_each(|sampler| sampler.reentries.push((native, frame)));
    }

    #[cold]
    pub(crate) fn end_sampled_reentry(&mut self) {
        self.sampler.iter_mut().for_each(|sampler| _ = sampler.reentries.pop());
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
