//! Threads and their scheduling.
//!
//! A thread is a heap object. While it waits, only the transients that it waits for point to it,
//! so a thread that nothing can wake is garbage.

mod abandon;
mod control;
mod feed;
mod input;
mod pause;
mod queue;
mod ring;
mod session;
mod slots;
mod timer;

use std::cell::Cell;
use std::time::Duration;

use feed::Feed;
use input::Inputs;
pub(crate) use input::is_readable;
use ozvm_bytecode::Signature;
pub use pause::Interrupter;
use pause::Pause;
pub(crate) use queue::Priority;
use queue::RunQueue;
use session::Session;
use slots::Slots;
use timer::Alarms;

use crate::code::Boot;
use crate::frame::frames;
use crate::heap::{Allocator, Collector};
use crate::{Dialect, Header, Kind, Module, Object, Proc, Site, Stop, Value, Vm, sym};

/// Payload indices.
const SPACE: usize = 0;
const FRAMES: usize = 1;
const STATE: usize = 2;
const PAYLOAD_WORDS: usize = 3;

/// The priority is the header's id, so that a thread is among the blocks that are quick to move.
const fn header(priority: Priority, flags: u32) -> Header {
    Header::new(Kind::Thread, priority as u32 | flags, PAYLOAD_WORDS)
}

/// A flag in the id: it has waited for several transients at once, so some may list it in vain.
const HAS_RACED: u32 = 4;
/// Another: it has been woken only to see what it waits for.
const REJOINS: u32 = 8;
const FLAGS: u32 = HAS_RACED | REJOINS;

const RUNNABLE: Value = Value::int(0);
/// Runnable, and about to run again the `yield` that stopped it.
const YIELDED: Value = Value::int(1);
const ENDED: Value = Value::int(2);
/// A lazy computation that has not been needed. Until then it counts as no thread at all.
const DORMANT: Value = Value::int(3);
/// This and every greater number. In a space, each wait has its own, so that it can be told
/// whether a thread is still in the same one.
const WAITING: Value = Value::int(4);

#[derive(Clone, Copy)]
pub(crate) struct Thread(Object);

impl Thread {
    #[inline(always)]
    pub fn of(value: Value) -> Option<Thread> {
        value.as_kind(Kind::Thread).map(Thread)
    }

    #[inline(always)]
    pub fn value(self) -> Value {
        self.0.value()
    }

    #[inline(always)]
    fn slot<'a>(self, index: usize) -> &'a Cell<Value> {
        assert!(index < PAYLOAD_WORDS);
        // SAFETY: `of` has checked the kind, and all threads have one size.
        unsafe { self.0.slot_unchecked(index) }
    }

    #[inline(always)]
    pub fn state(self) -> Value {
        self.slot(STATE).get()
    }

    /// The space that it was made in, which may since have been merged.
    #[inline(always)]
    pub fn space(self) -> Value {
        self.slot(SPACE).get()
    }

    #[inline(always)]
    fn end(self) {
        self.slot(STATE).set(ENDED);
        self.slot(FRAMES).set(Value::HOLE);
    }

    pub fn priority(self) -> Priority {
        Priority::ALL[(self.0.header().id() & !FLAGS) as usize]
    }

    fn flags(self) -> u32 {
        self.0.header().id() & FLAGS
    }

    fn set_header(self, priority: Priority, flags: u32) {
        self.value().first_word().set(header(priority, flags).word());
    }

    pub fn rejoins(self) -> bool {
        self.flags() & REJOINS != 0
    }

    /// Whether it waits at the top level, and perhaps not for all the transients that list it.
    pub fn may_wait_elsewhere(self) -> bool {
        self.flags() & HAS_RACED != 0 && self.state() == WAITING && self.space() == Value::HOLE
    }

    #[inline(always)]
    pub fn is_asleep(self) -> bool {
        self.state().bits() >= DORMANT.bits()
    }

    #[inline(always)]
    pub fn is_dormant(self) -> bool {
        self.state() == DORMANT
    }
}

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
    /// Starts the top level of a module.
    pub fn start(&mut self, module: &'static Module) {
        let main = module.proc(module.unit.main);
        self.args[..2].copy_from_slice(&[main.closure(), sym::UNIT]);
        let frame = self.call_frame(main).value();
        self.start_top_level(frame);
    }

    /// Starts the call of a function of one argument, or of such a procedure, as the top level.
    pub fn start_call(&mut self, function: Value, argument: Value) -> Result<(), Stop> {
        let is_ml = function.as_closure().is_some_and(|proc| proc.signature.oz_arity().is_none());
        self.args[..2].copy_from_slice(&[function, argument]);
        let proc =
            self.resolve_closure(if is_ml { Signature::UNARY } else { Signature::procedure(1) })?;
        let frame = self.call_frame(proc).value();
        self.start_top_level(frame);
        Ok(())
    }

    /// Between runs: makes the top levels that have not ended threads like any other.
    pub(crate) fn forget_top_levels(&mut self) {
        self.scheduler.top_levels.clear();
        self.scheduler.feed = None;
    }

    pub(crate) fn start_top_level(&mut self, frames: Value) {
        let thread = self.new_thread(frames, Value::HOLE, Priority::Medium);
        thread.slot(STATE).set(RUNNABLE);
        self.scheduler.top_levels.push(thread.value());
        self.scheduler.created += 1;
        if !self.scheduler.queue.is_empty() {
            self.clock.wind();
        }
        self.scheduler.queue.push(thread, Priority::Medium);
    }

    /// A dormant thread in `space` that will apply `function` to `argument`, or in ML to `()`.
    #[inline(always)]
    pub(crate) fn thread_for(
        &mut self,
        function: Value,
        argument: Option<Value>,
        space: Value,
    ) -> Result<Thread, Stop> {
        let signature = match self.dialect {
            Dialect::Ml => Signature::UNARY,
            Dialect::Oz => Signature::procedure(argument.is_some().into()),
        };
        self.args[..2].copy_from_slice(&[function, argument.unwrap_or(sym::UNIT)]);
        let frame = match function.as_closure() {
            Some(proc) if proc.signature == signature => self.call_frame(proc).value(),
            _ => self.first_frame(signature)?,
        };
        Ok(self.thread_with(frame, space))
    }

    /// The frame of any call in `self.args`, for a new thread.
    #[inline(never)]
    fn first_frame(&mut self, signature: Signature) -> Result<Value, Stop> {
        let call = [self.args[0].follow(), self.args[1]];
        let adapts = |proc: &'static Proc| proc.entry_for(signature).signature != signature;
        // Taking a tuple apart may wait or raise, which is for the new thread to do.
        if signature == Signature::UNARY && call[0].as_closure().is_some_and(adapts) {
            return Ok(self.boot_frame(Boot::Apply, &call, Value::HOLE));
        }
        let proc = self.resolve_closure(signature)?;
        Ok(self.call_frame(proc).value())
    }

    /// A dormant thread in `space` with these frames, and the priority of the running one.
    #[inline]
    pub(crate) fn thread_with(&mut self, frames: Value, space: Value) -> Thread {
        let is_mixed = self.scheduler.queue.is_mixed;
        let priority = if is_mixed { self.current_priority() } else { Priority::Medium };
        self.new_thread(frames, space, priority)
    }

    #[inline]
    fn new_thread(&mut self, frames: Value, space: Value, priority: Priority) -> Thread {
        let payload = [space, frames, DORMANT];
        Thread(self.heap.object(header(priority, 0), |index| payload[index]))
    }

    /// Starts a thread that applies `function` to `()`.
    #[inline]
    pub fn spawn(&mut self, function: Value) -> Result<(), Stop> {
        let thread = self.thread_for(function, None, self.space)?;
        self.wake(thread);
        Ok(())
    }

    /// Like `spawn`, but not before `value` is needed.
    pub(crate) fn spawn_when_needed(&mut self, value: Value, function: Value) -> Result<(), Stop> {
        let thread = self.thread_for(function, None, self.space)?;
        match value.follow().as_transient().filter(|transient| !transient.is_needed()) {
            Some(transient) => self.add_waiter(transient, thread.value()),
            None => self.wake(thread),
        }
        Ok(())
    }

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
        thread.set_header(thread.priority(), FLAGS);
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

    /// The commonest wait, without the detour over `awaited`: at the top level, and as the first to
    /// wait for a plain variable. After `true`, the thread must stop with [`Stop::Sleep`].
    #[inline(always)]
    pub fn sleep_on(&mut self, value: Value) -> bool {
        let Some(variable) =
            value.as_transient().filter(|t| t.is_untouched() && self.at_top_level())
        else {
            return false;
        };
        let thread = self.current_thread();
        self.need(variable);
        self.add_waiter(variable, thread.value());
        thread.slot(STATE).set(WAITING);
        true
    }

    /// Puts the running thread aside after [`Stop::Sleep`].
    #[inline(always)]
    pub fn sleep(&mut self) {
        self.park();
    }

    #[inline(always)]
    fn park(&mut self) -> Thread {
        let thread = self.current_thread();
        let frames = std::mem::replace(&mut self.stack.top, Value::HOLE);
        self.store(thread.slot(FRAMES), frames);
        thread
    }

    /// Puts the running thread to sleep after [`Stop::Wait`].
    #[inline]
    pub fn suspend(&mut self) {
        if let Some(sides) = self.unifier.residue {
            self.unifier.residue = None;
            self.stack.top = self.boot_frame(Boot::Unify, &sides, self.stack.top);
        }
        let thread = self.park();
        let is_quiet = std::mem::take(&mut self.waits_quietly);
        if self.space != Value::HOLE {
            return self.suspend_in_space(thread, is_quiet);
        }
        let races = self.awaited.len() > 1;
        while let Some(transient) = self.awaited.pop() {
            if !is_quiet {
                self.need(transient);
            }
            self.add_waiter(transient, thread.value());
        }
        if races || thread.rejoins() {
            thread.set_header(thread.priority(), HAS_RACED);
        }
        thread.slot(STATE).set(WAITING);
    }

    #[inline(never)]
    fn suspend_in_space(&mut self, thread: Thread, is_quiet: bool) {
        let state = Value::int(self.next_stamp() + WAITING.as_int().unwrap_or(0));
        while let Some(transient) = self.awaited.pop() {
            if !is_quiet {
                self.need(transient);
            }
            self.wait_from_space(self.space, thread.value(), state, transient);
        }
        thread.slot(STATE).set(state);
        self.settle(false);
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
