//! A machine together with the tiers that run it.

use ozvm_interp::{Ending, Interpreter, NativeTier, Sampler};
use ozvm_jit::{Jit, Policy, Settings};
use ozvm_runtime::{Config, Dialect, Machine, MemoryUse};

use crate::loader::SourceLoader;
use crate::outcome::{conclude, uncaught_report};
use crate::{Error, Interrupter, Language, Options, Report, Stats, Status, Tier};

pub(crate) struct Engine {
    pub jit: Option<Jit>,
    pub vm: Machine,
    /// Whether an exception has ended a thread of the top-level space.
    pub had_uncaught: bool,
    complete_stats: bool,
    has_warned: bool,
}

impl Engine {
    /// `name` is what the program takes for its own.
    pub fn new(language: Language, name: &str, options: Options) -> Result<Engine, Error> {
        let Options { tier, jit_threshold, stress, max_heap_bytes, args, output, .. } = options;
        let args = [vec![name.to_owned()], args].concat();
        let dialect = if language == Language::Oz { Dialect::Oz } else { Dialect::Ml };
        let loader = Box::new(SourceLoader);
        let verifies_heap = options.verify_heap;
        let mut vm = Machine::new(Config {
            dialect,
            loader,
            max_heap_bytes,
            stress,
            verifies_heap,
            output,
            args,
        })
        .ok_or_else(|| {
            Error::new(
                Status::LimitReached,
                Report::error("out of memory: no address space for a heap"),
            )
        })?;
        vm.redirect_errors(options.errors);
        options.c_access.inspect(|&access| vm.grant_c(access));
        let policy = match (tier, jit_threshold) {
            (Tier::Interp, _) => None,
            (Tier::Jit, _) => Some(Policy::Eager),
            (Tier::Auto, Some(threshold)) => Some(Policy::Waiting(threshold)),
            (Tier::Auto, None) => Some(Policy::default_for(stress)),
        };
        let Options { jit_only: only, jit_log: log, perf_map, complete_stats, .. } = options;
        let budget_bytes = options.max_code_bytes;
        let jit =
            policy.map(|policy| Jit::new(Settings { policy, only, budget_bytes, log, perf_map }));
        Ok(Engine { jit, vm, had_uncaught: false, complete_stats, has_warned: false })
    }

    /// Runs threads until none can run, the machine halts, or it is interrupted. It may be run
    /// again. Uncaught exceptions go to `report` as they happen.
    pub fn run(&mut self, report: &mut dyn FnMut(Report)) -> Ending {
        self.run_sampled(None, report)
    }

    pub fn run_sampled(
        &mut self,
        sampler: Option<&mut Sampler>,
        report: &mut dyn FnMut(Report),
    ) -> Ending {
        if let (Some(jit), Some(sampler)) = (&mut self.jit, &sampler) {
            jit.prepare_for_sampling(sampler.stub_note());
        }
        let tier = self.jit.as_mut().map(|jit| jit as &mut dyn NativeTier);
        let ending = Interpreter::new(tier, sampler).run(&mut self.vm, &mut |vm, exception| {
            self.had_uncaught |= !exception.in_space;
            report(uncaught_report(vm, exception));
        });
        if let Some(reason) = self.jit.as_ref().and_then(Jit::unavailable)
            && !std::mem::replace(&mut self.has_warned, true)
        {
            report(Report::warning(format!("no native code, so this was interpreted: {reason}")));
        }
        ending
    }

    /// What an ending means for a whole program. Anything amiss goes to `report`.
    pub fn status(&self, ending: Ending, report: &mut dyn FnMut(Report)) -> Status {
        match (conclude(ending, report), self.had_uncaught) {
            (Status::Finished | Status::Blocked, true) => Status::UncaughtException,
            (status, _) => status,
        }
    }

    pub fn interrupter(&mut self) -> Result<Interrupter, Report> {
        self.vm.interrupter().map_err(|error| Report::error(format!("cannot make a pipe: {error}")))
    }

    pub fn stats(&mut self) -> Stats {
        let vm = &mut *self.vm;
        let mut stats =
            Stats { gc: vm.gc_stats(), threads_created: vm.threads_created(), ..Stats::default() };
        if self.complete_stats {
            stats.memory = MemoryUse::of_process();
        }
        if let Some(jit) = &mut self.jit {
            if self.complete_stats {
                jit.finish_compilations(vm);
            }
            stats.jit = jit.stats(vm);
        }
        stats
    }
}
