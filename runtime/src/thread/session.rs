//! A machine that is given its program one input at a time.
//!
//! While its session is open, a machine with nothing to do sleeps until it is interrupted. It
//! pauses before each sleep, and at intervals while it is busy, so that its owner can see what has
//! become of the inputs.

use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::{FRAMES, Thread};
use crate::code::frame::frames;
use crate::heap::Collector;
use crate::{Module, Site, Value, Vm};

const REVIEW_INTERVAL: Duration = Duration::from_millis(50);

pub(super) struct Session {
    /// The threads of the inputs that have not been forgotten, by their numbers.
    pub inputs: FxHashMap<u32, Value>,
    /// The thread of the input that the user waits for, or `Value::HOLE`.
    pub foreground: Value,
    foreground_has_run: bool,
    pub expects_input: bool,
    /// Whether the machine has paused since it last had something to do.
    pub may_sleep: bool,
    reviewed: Instant,
}

impl Session {
    pub fn visit_roots(&mut self, collector: &mut Collector) {
        collector.root(&mut self.foreground);
        self.inputs.values_mut().for_each(|thread| collector.root(thread));
    }

    /// Between threads. Returns whether it must hear of the next turn too.
    pub fn note_turn(&mut self, thread: Value) -> bool {
        self.foreground_has_run |= thread == self.foreground;
        self.foreground != Value::HOLE
    }
}

impl Vm {
    /// The machine must have an interrupter, since nothing else may end its sleep.
    pub fn open_session(&mut self) {
        self.scheduler.session = Some(Box::new(Session {
            inputs: FxHashMap::default(),
            foreground: Value::HOLE,
            foreground_has_run: false,
            expects_input: true,
            may_sleep: false,
            reviewed: Instant::now(),
        }));
    }

    /// Lets the machine end as a program does, once no thread can go on.
    pub fn close_session(&mut self) {
        if let Some(session) = &mut self.scheduler.session {
            session.expects_input = false;
        }
    }

    /// Starts the top level of a module as the input in the foreground.
    pub fn start_input(&mut self, number: u32, module: &'static Module) {
        self.start(module);
        let scheduler = &mut self.scheduler;
        if let (Some(session), Some(&thread)) =
            (&mut scheduler.session, scheduler.top_levels.last())
        {
            session.inputs.insert(number, thread);
            (session.foreground, session.may_sleep) = (thread, false);
            scheduler.needs_attention = true;
        }
        self.clock.wind();
    }

    fn input(&self, number: u32) -> Option<Thread> {
        Thread::of(*self.scheduler.session.as_ref()?.inputs.get(&number)?)
    }

    /// Forgets an input if it has ended, and returns whether it has.
    pub fn reap_input(&mut self, number: u32) -> bool {
        let has_ended = self.input(number).is_none_or(Thread::has_ended);
        if let Some(session) = self.scheduler.session.as_mut().filter(|_| has_ended) {
            session.inputs.remove(&number);
            let goes_on = |&thread: &Value| Thread::of(thread).is_some_and(|t| !t.has_ended());
            self.scheduler.top_levels.retain(goes_on);
        }
        has_ended
    }

    /// Where an input waits: the innermost of its frames that is not in the library.
    pub fn input_site(&self, number: u32) -> Option<&'static Site> {
        let thread = self.input(number).filter(|thread| thread.is_asleep())?;
        frames(thread.slot(FRAMES).get()).map(|frame| frame.site()).find(|site| !site.in_library())
    }

    /// Whether the input in the foreground can run, or waits for no more than time, a file, or one
    /// of its own pieces of fed source.
    pub fn foreground_goes_on(&self) -> bool {
        let scheduler = &self.scheduler;
        let foreground = scheduler.session.as_ref().and_then(|s| Thread::of(s.foreground));
        foreground.filter(|thread| !thread.has_ended()).is_some_and(|thread| {
            let mut events = scheduler.alarms.futures().chain(scheduler.inputs.futures());
            !thread.is_asleep()
                || scheduler.feed.is_some()
                || events.any(|future| thread.is_among(future.waiters()))
        })
    }

    /// Whether the input in the foreground has had a turn since this was last asked.
    pub fn foreground_has_run(&mut self) -> bool {
        self.scheduler.session.as_mut().is_some_and(|s| std::mem::take(&mut s.foreground_has_run))
    }

    pub fn release_foreground(&mut self) {
        if let Some(session) = &mut self.scheduler.session {
            session.foreground = Value::HOLE;
        }
    }

    /// Between runs: whether no thread can run.
    pub fn is_idle(&self) -> bool {
        self.scheduler.queue.is_empty()
    }

    /// Between runs: undoes the bindings of the space that ran last.
    pub fn leave_spaces(&mut self) {
        self.enter_space(Value::HOLE);
    }

    /// At a tick of the clock.
    pub(super) fn pause_for_review(&mut self) {
        let Some(session) = &mut self.scheduler.session else { return };
        if session.reviewed.elapsed() >= REVIEW_INTERVAL {
            session.reviewed = Instant::now();
            self.pause_after_turn();
        }
        self.clock.wind();
    }

    /// Before the machine sleeps: returns whether it is to pause first.
    pub(super) fn pause_before_sleep(&mut self) -> bool {
        let Some(session) = &mut self.scheduler.session else { return false };
        session.may_sleep = !session.may_sleep;
        self.scheduler.pause.is_due |= session.may_sleep;
        session.may_sleep
    }
}

impl Thread {
    /// Whether a transient's list of waiters has it.
    fn is_among(self, waiters: Value) -> bool {
        std::iter::successors(Some(waiters), |rest| Some(rest.as_cons()?.tail()))
            .any(|rest| rest.as_cons().map_or(rest, |cell| cell.head()) == self.value())
    }
}
