//! Where a program spends its time.

mod gather;
mod json;
mod stacks;
mod text;
mod verdict;

use std::time::{Duration, Instant};

use gather::Gatherer;
use ozvm_interp::Sampler;

use crate::engine::Engine;
use crate::{Error, Interrupter, Options, Outcome, Program, Report, Status};

const INTERVAL: Duration = Duration::from_millis(1);

/// A sampling profile of one run. It displays as a report for people.
#[derive(Debug)]
pub struct Profile {
    program: String,
    /// Without the time in which no thread could run.
    time: Duration,
    was_interrupted: bool,
    samples: Samples,
    /// The hottest first.
    procedures: Vec<Procedure>,
    /// The most sampled first.
    builtins: Vec<(String, u64)>,
    /// The frames of each, outermost first.
    stacks: Vec<(Vec<(String, Kind)>, u64)>,
}

/// What a sample, or a frame of one, was spent on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Kind {
    Native,
    Interpreted,
    Builtins,
    Collection,
    Compilation,
    Scheduling,
}

impl Kind {
    const ALL: [Kind; 6] = {
        use Kind::*;
        [Native, Interpreted, Builtins, Collection, Compilation, Scheduling]
    };

    fn name(self) -> &'static str {
        ["native", "interpreted", "builtins", "collection", "compilation", "scheduling"]
            [self as usize]
    }
}

/// A number of samples for each kind.
#[derive(Clone, Copy, Debug, Default)]
struct Samples([u64; Kind::ALL.len()]);

impl Samples {
    fn of(self, kind: Kind) -> u64 {
        self.0[kind as usize]
    }

    fn sum(self) -> u64 {
        self.0.iter().sum()
    }
}

#[derive(Debug, Default)]
struct Procedure {
    name: String,
    file: String,
    line: usize,
    /// Those in which it was the innermost procedure.
    samples: Samples,
    /// Those in which it was anywhere on the stack.
    total: u64,
    /// Of its own samples, those in which its frame was native.
    native: u64,
    /// Of those, the ones in quick code.
    quick: u64,
    compilations: u64,
    /// Of those, the optimising ones.
    optimised: u64,
    why_interpreted: Option<String>,
    /// The most frequent first.
    exits: Vec<Exit>,
}

/// One way in which native code was left.
#[derive(Debug)]
struct Exit {
    reason: ozvm_jit::Reason,
    position: String,
    count: u64,
    invalidations: u64,
}

impl Procedure {
    /// Its own instructions, and the builtins that they call.
    fn own(&self) -> u64 {
        [Kind::Native, Kind::Interpreted, Kind::Builtins].map(|k| self.samples.of(k)).iter().sum()
    }

    fn tier(&self) -> Option<&'static str> {
        let tenths = (10 * self.native).checked_div(self.own())?;
        Some(["interpreted", "mixed", "native"][usize::from(tenths > 0) + usize::from(tenths >= 9)])
    }
}

impl Profile {
    fn share(&self, samples: u64) -> f64 {
        samples as f64 / self.samples.sum().max(1) as f64
    }

    fn milliseconds(&self, samples: u64) -> f64 {
        self.share(samples) * self.time.as_secs_f64() * 1000.0
    }
}

impl Program {
    /// Like [`Program::run`], and samples it with the signal `SIGPROF`. `started` gets the means to
    /// end the run early; there is a profile then too.
    pub fn profile(
        self,
        options: Options,
        started: impl FnOnce(Interrupter),
        report: &mut dyn FnMut(Report),
    ) -> Result<(Outcome, Profile), Error> {
        let program = self.name.clone();
        let (mut engine, _) = self.start(options, report)?;
        started(engine.interrupter()?);
        let mut gatherer = Gatherer::default();
        let (status, time) = sample(&mut engine, &mut gatherer, report)?;
        let outcome = Outcome { status, stats: engine.stats() };
        let profile = gatherer.finish(program, time, engine.jit.as_ref());
        Ok((outcome, Profile { was_interrupted: status == Status::Interrupted, ..profile }))
    }
}

fn sample(
    engine: &mut Engine,
    gatherer: &mut Gatherer,
    report: &mut dyn FnMut(Report),
) -> Result<(Status, Duration), Report> {
    let mut observer = |sample: ozvm_interp::Sample| gatherer.add(sample);
    let mut sampler = Sampler::start(&mut engine.vm, INTERVAL, &mut observer)
        .map_err(|error| Report::error(format!("cannot start the profiler: {error}")))?;
    let began = Instant::now();
    let ending = engine.run_sampled(Some(&mut sampler), report);
    let time = began.elapsed().saturating_sub(sampler.idle);
    Ok((engine.status(ending, report), time))
}
