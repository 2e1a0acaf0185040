//! Threads and their scheduling.
//!
//! A thread is a heap object. While it waits, only the transients that it waits for point to it,
//! so a thread that nothing can wake is garbage.

mod abandon;
mod control;
mod feed;
mod input;
mod object;
mod pause;
mod queue;
mod ring;
mod session;
mod slots;
mod start;
mod suspend;
mod timer;

use std::time::Duration;

use feed::Feed;
use input::Inputs;
pub(crate) use input::is_readable;
pub(crate) use object::Thread;
use object::{DORMANT, ENDED, FRAMES, HAS_RACED, REJOINS, RUNNABLE, SPACE, STATE, YIELDED};
pub use pause::Interrupter;
use pause::Pause;
pub(crate) use queue::Priority;
use queue::RunQueue;
use session::Session;
use slots::Slots;
use timer::Alarms;

use crate::code::frame::frames;
use crate::heap::Collector;
use crate::{Site, Stop, Value, Vm};

pub(crate) struct Scheduler {
    current: Value,
    /// The thread of the top level, after those of any fed pieces that have not ended.
    top_levels: Vec<Value>,
    feed: Option<Feed>,
    /// Whether there is more to do between two threads than to switch.
    needs_attention: bool,
    queue: RunQueue,
    alarms: Alarms,
    inputs: Inputs,
    pause: Pause,
    session: Option<Box<Session>>,
    slots: Slots,
    /// Set when the clock finds an alarm due or input ready; they take effect between threads.
    alarm_is_due: bool,
    /// The ticks that the current thread has run through.
    ticks: u32,
    created: u64,
    /// The time spent asleep, with no thread to run.
    idle: Duration,
}

/// The first tick may come at once, so a thread has its turn until the second.
const SLICE_TICKS: u32 = 2;

impl Default for Scheduler {
    fn default() -> Scheduler {
        Scheduler {
            current: Value::HOLE,
            top_levels: Vec::new(),
            feed: None,
            needs_attention: false,
            queue: RunQueue::default(),
            alarms: Alarms::default(),
            inputs: Inputs::default(),
            pause: Pause::default(),
            session: None,
            slots: Slots::default(),
            alarm_is_due: false,
            ticks: 0,
            created: 0,
            idle: Duration::ZERO,
        }
    }
}

impl Scheduler {
    pub fn visit_roots(&mut self, collector: &mut Collector) {
        collector.root(&mut self.current);
        self.top_levels.iter_mut().for_each(|thread| collector.root(thread));
        if let Some(feed) = &mut self.feed {
            collector.root(&mut feed.piece);
            collector.root(&mut feed.next);
        }
        self.queue.visit_roots(collector);
        self.alarms.visit_roots(collector);
        self.inputs.visit_roots(collector);
        if let Some(session) = &mut self.session {
            session.visit_roots(collector);
        }
        self.slots.visit_roots(collector);
    }
}

impl Vm {
    /// Makes a thread runnable if it is asleep.
    #[inline(always)]
    pub(crate) fn wake(&mut self, thread: Thread) {
        if thread.is_asleep() {
            let starts = thread.slot(STATE).replace(RUNNABLE) == DORMANT;
            self.scheduler.created += u64::from(starts);
            if thread.space() != Value::HOLE {
                self.count_runnable(thread.space(), starts);
            }
            self.enqueue(thread);
        }
    }

    pub(crate) fn wake_to_rejoin(&mut self, thread: Thread) {
        thread.set_header(thread.priority(), HAS_RACED | REJOINS);
        self.wake(thread);
    }

    #[inline(always)]
    fn enqueue(&mut self, thread: Thread) {
        self.clock.wind();
        if self.scheduler.queue.is_mixed {
            return self.enqueue_by_priority(thread);
        }
        self.scheduler.queue.push(thread, Priority::Medium);
    }

    #[cold]
    fn enqueue_by_priority(&mut self, thread: Thread) {
        self.scheduler.queue.push(thread, thread.priority());
        if thread.priority() > self.current_priority() {
            self.scheduler.ticks = SLICE_TICKS;
            self.request_safepoint();
        }
    }

    fn current_priority(&self) -> Priority {
        Thread::of(self.scheduler.current).map_or(Priority::Medium, Thread::priority)
    }

    #[inline(always)]
    pub(crate) fn current_thread(&self) -> Thread {
        debug_assert!(Thread::of(self.scheduler.current).is_some());
        // SAFETY: `switch_to_next` has made a thread current before any code runs.
        Thread(unsafe { self.scheduler.current.as_object().unwrap_unchecked() })
    }

    /// Makes the next runnable thread the running one, and installs its space. Returns whether
    /// there is one.
    #[inline]
    pub fn switch_to_next(&mut self) -> bool {
        if self.scheduler.needs_attention && !self.attend() {
            self.stack.top = Value::HOLE;
            return false;
        }
        while let Some(next) = self.scheduler.queue.pop() {
            (self.scheduler.current, self.scheduler.ticks) = (next, 0);
            let thread = self.current_thread();
            // The slot keeps the frames until the next collection. While they are young, saving
            // new ones there needs no entry in the remembered set.
            self.stack.top = thread.slot(FRAMES).get();
            if thread.space() == self.space || self.enter_space(thread.space()) {
                return true;
            }
            thread.end();
        }
        self.stack.top = Value::HOLE;
        false
    }

    /// Returns whether threads may go on.
    #[cold]
    fn attend(&mut self) -> bool {
        let Scheduler { session, current, .. } = &mut self.scheduler;
        let counts_turns = session.as_mut().is_some_and(|session| session.note_turn(*current));
        if self.scheduler.pause.is_due {
            return false;
        }
        if std::mem::take(&mut self.scheduler.alarm_is_due) {
            self.ring_alarms();
        }
        self.check_feed(false);
        self.scheduler.needs_attention = counts_turns || self.scheduler.feed.is_some();
        true
    }

    fn check_alarms(&mut self) {
        let scheduler = &mut self.scheduler;
        scheduler.alarm_is_due |= scheduler.alarms.is_due() || scheduler.inputs.is_due();
        scheduler.needs_attention |= scheduler.alarm_is_due;
    }

    /// Before a collection: lets go of the frames that the running thread had when its turn began.
    pub(crate) fn forget_resumed_frames(&mut self) {
        Thread::of(self.scheduler.current).inspect(|thread| thread.slot(FRAMES).set(Value::HOLE));
    }

    /// A major collection, while no thread is running.
    pub fn collect_between_threads(&mut self) -> Result<(), Stop> {
        self.heap.wants_major = true;
        self.safepoint_between_threads()
    }

    /// Collects if that is due, while no thread is running.
    pub fn safepoint_between_threads(&mut self) -> Result<(), Stop> {
        if !self.heap.wants_collection() {
            return Ok(());
        }
        self.scheduler.current = Value::HOLE;
        self.collect()
    }

    /// Whether anything waits for the running thread's turn to end. The next piece of fed source
    /// does, unless the piece before it is the one that runs.
    fn is_contended(&self) -> bool {
        let Scheduler { alarm_is_due, queue, feed, current, .. } = &self.scheduler;
        *alarm_is_due || !queue.is_empty() || feed.as_ref().is_some_and(|f| f.piece != *current)
    }

    /// Sends the running thread to the back of the queue if its turn is over.
    pub fn preempt_if_due(&mut self) -> bool {
        let due = self.scheduler.ticks >= SLICE_TICKS && self.is_contended()
            || self.scheduler.pause.is_due;
        if due {
            let thread = self.park();
            // Threads whose alarm has rung come first: they have waited for this one's turn.
            if std::mem::take(&mut self.scheduler.alarm_is_due) {
                self.ring_alarms();
            }
            self.enqueue(thread);
        }
        due
    }

    #[inline]
    pub fn end_thread(&mut self) {
        self.current_thread().end();
        if self.space != Value::HOLE {
            self.settle(true);
        }
    }

    /// Ends the running thread by an exception. Unless its space is the top level, that fails.
    pub fn abort_thread(&mut self) {
        self.current_thread().end();
        if self.space != Value::HOLE {
            self.fail_space();
        }
    }

    pub(crate) fn yield_now(&mut self) -> Result<(), Stop> {
        let state = self.current_thread().slot(STATE);
        self.check_alarms();
        let is_alone = self.scheduler.queue.is_empty() && !self.scheduler.alarm_is_due;
        if state.replace(RUNNABLE) == YIELDED || is_alone {
            return Ok(());
        }
        state.set(YIELDED);
        self.scheduler.ticks = SLICE_TICKS;
        Err(Stop::Poll)
    }

    /// It takes effect when the thread next joins the queue.
    pub(crate) fn set_priority(&mut self, thread: Thread, priority: Priority) -> Result<(), Stop> {
        self.expect_home(thread.slot(SPACE), "thread")?;
        self.scheduler.queue.is_mixed |= priority != Priority::Medium;
        thread.set_header(priority, thread.flags());
        Ok(())
    }

    /// The turns that a priority gets for each one of those below it. It must stay positive.
    pub(crate) fn turns_ahead(&mut self, priority: Priority) -> &mut usize {
        self.scheduler.queue.turns_ahead(priority)
    }

    pub(crate) fn tick(&mut self, ends_turn: bool) {
        self.pause_for_review();
        self.check_alarms();
        let is_contended = self.is_contended();
        let scheduler = &mut self.scheduler;
        if is_contended {
            scheduler.ticks += if ends_turn { SLICE_TICKS } else { 1 };
        }
        if is_contended || !scheduler.alarms.is_empty() || !scheduler.inputs.is_empty() {
            self.clock.wind();
        }
    }

    /// Gives the running thread a whole turn, after time has passed that was not its own.
    pub fn restart_slice(&mut self) {
        self.scheduler.ticks = 0;
    }

    /// Threads so far, the top level's included.
    pub fn threads_created(&self) -> u64 {
        self.scheduler.created
    }

    /// The running one included.
    pub(crate) fn threads_runnable(&self) -> usize {
        1 + self.scheduler.queue.len()
    }

    pub(crate) fn idle_time(&self) -> Duration {
        self.scheduler.idle
    }

    /// If the top level waits: the sites of its frames, innermost first.
    pub fn waiting_main(&self) -> Option<impl Iterator<Item = &'static Site>> {
        let main = self
            .scheduler
            .top_levels
            .iter()
            .find_map(|&thread| Thread::of(thread).filter(|t| t.is_asleep()))?;
        Some(frames(main.slot(FRAMES).get()).map(|frame| frame.site()))
    }
}
