//! Running source piece by piece in one machine.

#![doc(hidden)]

mod definitions;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use definitions::Definitions;
use ozvm_compiler::{Interactive, Piece};
use ozvm_interp::Ending;
use ozvm_runtime::{Halt, Stop};

use crate::engine::Engine;
use crate::outcome::conclude;
use crate::report::position;
use crate::{Interrupter, Language, Options, Report, Status};

/// How long other threads may keep the user from the next input, once the last has ended or waits.
/// They are often about to finish, or to compute what it waits for.
const PATIENCE: Duration = Duration::from_millis(200);
/// How often values are shown again while threads are busy in the background.
const REFRESH_INTERVAL: Duration = Duration::from_millis(500);

/// What the inputs so far have declared. Any thread may ask.
#[derive(Clone)]
pub struct Scope(Arc<Mutex<Interactive>>);

impl Scope {
    fn compiler(&self) -> MutexGuard<'_, Interactive> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// False if more lines are needed.
    pub fn is_complete(&self, text: &str) -> bool {
        self.compiler().is_complete(text)
    }

    /// The names, perhaps qualified, that start with `prefix`.
    pub fn complete(&self, prefix: &str) -> Vec<String> {
        self.compiler().complete(prefix)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// The latest input is still at work.
    Busy,
    /// It is time for another input.
    Ready,
    /// The definitions themselves fill the heap, so this session cannot go on.
    Exhausted,
    Ended(Status),
}

/// The input that the user waits for.
struct Foreground {
    number: u32,
    last_active: Instant,
}

pub struct Session {
    engine: Engine,
    interrupter: Interrupter,
    scope: Scope,
    definitions: Definitions,
    foreground: Option<Foreground>,
    refreshed: Instant,
}

impl Session {
    pub fn new(language: Language, options: Options) -> Result<Session, Report> {
        let mut engine =
            Engine::new(language, "repl", options).map_err(crate::Error::into_report)?;
        let interrupter = engine.interrupter()?;
        engine.vm.open_session();
        Ok(Session {
            engine,
            interrupter,
            scope: Scope(Arc::new(Mutex::new(Interactive::new(language)))),
            definitions: Definitions::default(),
            foreground: None,
            refreshed: Instant::now(),
        })
    }

    /// Makes [`Session::run`] return.
    pub fn interrupter(&self) -> Interrupter {
        self.interrupter.clone()
    }

    pub fn scope(&self) -> Scope {
        self.scope.clone()
    }

    /// Imports are looked for beside this file.
    pub fn set_program_name(&mut self, name: &str) {
        self.engine.vm.set_program_name(name);
    }

    /// Compiles an input and starts it, when the session is [`Progress::Ready`].
    pub fn submit(&mut self, name: &str, source: &[u8]) -> Result<(), Report> {
        let Piece { unit, shown, defines, retired } =
            self.scope.compiler().compile(name, source)?;
        let number = self.definitions.expect(shown, defines, retired);
        let module = self.engine.vm.load(unit).map_err(Report::error)?;
        self.engine.vm.start_input(number, module);
        self.foreground = Some(Foreground { number, last_active: Instant::now() });
        Ok(())
    }

    /// Runs threads for a while. With nothing to run, it sleeps until it is interrupted.
    pub fn run(&mut self, report: &mut dyn FnMut(Report)) -> Progress {
        let ending = self.engine.run(report);
        let progress = match ending {
            Ending::Halted(halt) => return self.recover(halt, report),
            Ending::Paused => self.review(report),
            Ending::Finished | Ending::Blocked(_) => self.review(report).map(|progress| {
                if self.engine.vm.is_idle() { Progress::Ended(Status::Finished) } else { progress }
            }),
        };
        progress.unwrap_or_else(|_| match self.engine.vm.take_halt() {
            Some(halt) => self.recover(halt, report),
            None => Progress::Busy,
        })
    }

    /// Ends the input that is at work and the threads that can run. Returns how many those are.
    pub fn stop(&mut self) -> usize {
        // The next run must return at once, to tell what has become of the inputs.
        self.interrupter.interrupt();
        self.engine.vm.abandon_computation()
    }

    /// Like [`Session::stop`], but also ends the threads that wait for time or for a file.
    pub fn stop_all(&mut self) -> usize {
        self.engine.vm.wake_sleepers();
        self.stop()
    }

    /// Says that no input will follow, so that the session ends when no thread can go on.
    pub fn close(&mut self) {
        self.engine.vm.close_session();
    }

    fn review(&mut self, report: &mut dyn FnMut(Report)) -> Result<Progress, Stop> {
        let vm = &mut *self.engine.vm;
        self.definitions.settle(vm)?;
        let is_idle = vm.is_idle();
        let released = self.foreground.take_if(|foreground| {
            let goes_on = vm.foreground_goes_on();
            if vm.foreground_has_run() || goes_on {
                foreground.last_active = Instant::now();
            }
            !goes_on && (is_idle || foreground.last_active.elapsed() >= PATIENCE)
        });
        if self.foreground.is_none() {
            vm.release_foreground();
            self.definitions.drop_retired(vm);
        }
        let is_overdue = self.foreground.is_none() && self.refreshed.elapsed() >= REFRESH_INTERVAL;
        if is_idle || is_overdue || released.is_some() {
            self.definitions.show_changes(vm)?;
            vm.refresh_browser()?;
            self.refreshed = Instant::now();
        }
        vm.flush()?;
        if let Some(site) = released.and_then(|input| vm.input_site(input.number)) {
            let place = position(&site.proc.module.unit.files, site.span());
            report(Report::verbatim(format!("note: this input waits for a variable at {place}\n")));
        }
        Ok(if self.foreground.is_some() { Progress::Busy } else { Progress::Ready })
    }

    /// A halt ends only the computation, unless it is an exit or there is nowhere to print.
    fn recover(&mut self, halt: Halt, report: &mut dyn FnMut(Report)) -> Progress {
        let is_final = matches!(halt, Halt::Exit(_) | Halt::Output(_));
        let lacks_memory = matches!(halt, Halt::OutOfMemory(_));
        let status = conclude(Ending::Halted(halt), report);
        if is_final {
            return Progress::Ended(status);
        }
        self.stop();
        let vm = &mut *self.engine.vm;
        if lacks_memory && !vm.regain_memory() {
            if let Some(foreground) = &self.foreground {
                self.definitions.discard(vm, foreground.number);
            }
            if !vm.regain_memory() {
                return Progress::Exhausted;
            }
        }
        Progress::Busy
    }
}
