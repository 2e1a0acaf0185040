//! Alarms: futures that become `()` at a given time.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::input::{is_readable, poll};
use crate::heap::{Collector, Watched};
use crate::transient::TransientKind;
use crate::{Stop, Transient, Value, Vm, sym};

/// The deadline, and a serial number that keeps equal ones in order.
type Key = (Instant, u64);

#[derive(Default)]
pub(super) struct Alarms {
    pending: BTreeMap<Key, Value>,
    /// Those set since the last collection; the others are old.
    recent: Vec<Key>,
    set: u64,
    /// How many were left when they were last looked through.
    lasting: usize,
    /// During a major collection: those that nothing waits for, which are no roots.
    unheeded: Vec<Key>,
    /// An alarm whose waiters were all woken, so that those it has now do wait for it.
    confirmed: Option<Key>,
}

impl Alarms {
    pub fn is_empty(&self) -> bool {
        self.pending.is_empty()
    }

    pub fn is_due(&self) -> bool {
        self.pending.first_key_value().is_some_and(|((deadline, _), _)| *deadline <= Instant::now())
    }

    pub fn futures(&self) -> impl Iterator<Item = Transient> {
        self.pending.values().filter_map(|alarm| alarm.as_transient())
    }

    pub fn visit_roots(&mut self, collector: &mut Collector) {
        for key in self.recent.drain(..) {
            self.pending.entry(key).and_modify(|alarm| collector.root(alarm));
        }
        if collector.is_major() {
            self.pending.values_mut().for_each(|alarm| collector.root(alarm));
        }
    }
}

impl Vm {
    pub(crate) fn alarm(&mut self, delay: Duration) -> Value {
        const CENTURY: Duration = Duration::from_secs(100 * 365 * 24 * 3600);
        let alarm = self.new_transient(TransientKind::Future, Value::HOLE, Value::HOLE).value();
        let alarms = &mut self.scheduler.alarms;
        alarms.set += 1;
        let key = (Instant::now() + delay.min(CENTURY), alarms.set);
        alarms.pending.insert(key, alarm);
        alarms.recent.push(key);
        self.clock.wind();
        alarm
    }

    /// Before a major collection: takes out the alarms that no thread waits for, as after a race
    /// that the timeout has lost.
    pub(crate) fn withhold_alarms(&mut self, watched: &mut Vec<Watched>) {
        const FEW: usize = 1024;
        let alarms = &self.scheduler.alarms;
        if alarms.pending.len() < FEW + 2 * alarms.lasting || !self.at_top_level() {
            return;
        }
        for alarm in Vec::from_iter(alarms.futures()) {
            self.prune_waiters(alarm, true);
        }
        let Alarms { pending, unheeded, .. } = &mut self.scheduler.alarms;
        let is_unheeded = |_: &Key, alarm: &mut Value| {
            alarm.follow().as_transient().is_some_and(|alarm| alarm.waiters() == sym::NIL)
        };
        for (key, value) in pending.extract_if(.., is_unheeded) {
            unheeded.push(key);
            watched.push(Watched { value, is_reachable: false });
        }
        self.scheduler.alarms.lasting = self.scheduler.alarms.pending.len();
    }

    /// After the collection: puts back those that the program can still get at.
    pub(crate) fn restore_alarms(&mut self, watched: &[Watched]) {
        let Alarms { pending, unheeded, lasting, .. } = &mut self.scheduler.alarms;
        let kept =
            std::mem::take(unheeded).into_iter().zip(watched).filter(|(_, w)| w.is_reachable);
        pending.extend(kept.map(|(key, watched)| (key, watched.value)).inspect(|_| *lasting += 1));
        *lasting = pending.len().min(*lasting);
    }

    /// Between threads: binds the alarms that are due, and wakes the readers that have input.
    pub(super) fn ring_alarms(&mut self) {
        self.enter_space(Value::HOLE);
        self.scheduler.alarms.confirmed = None;
        self.wake_readers(is_readable);
        let now = Instant::now();
        while let Some(first) =
            self.scheduler.alarms.pending.first_entry().filter(|e| e.key().0 <= now)
        {
            if let Some(alarm) = first.remove().as_transient() {
                self.bind_for_good(alarm, sym::UNIT);
            }
        }
    }

    /// When no thread can run: makes one runnable if it can, sleeping until an alarm rings or input
    /// arrives. Returns false if neither is waited for, or if the machine is to pause.
    pub fn wait_for_events(&mut self) -> Result<bool, Stop> {
        self.enter_space(Value::HOLE);
        self.notice_pause();
        if self.scheduler.pause.is_due {
            return Ok(false);
        }
        self.refresh_browser()?;
        if self.check_feed(true) {
            return Ok(true);
        }
        self.prune_inputs();
        let pending = &self.scheduler.alarms.pending;
        let awaited = pending.iter().find_map(|(&key, alarm)| {
            alarm.as_transient().filter(|&alarm| self.may_be_awaited(alarm)).map(|a| (key, a))
        });
        let expects_input = self.scheduler.session.as_ref().is_some_and(|s| s.expects_input);
        if awaited.is_none() && self.scheduler.inputs.is_empty() && !expects_input {
            let ending = std::mem::replace(&mut self.ending, Value::HOLE).as_transient();
            return Ok(ending.map(|ending| self.bind_for_good(ending, sym::UNIT)).is_some());
        }
        // A thread that has outrun its timeout is still listed there, and may wait for ever now.
        if let Some((key, alarm)) = awaited
            && self.scheduler.alarms.confirmed.replace(key) != Some(key)
        {
            self.notify(alarm, |_, _| true);
            return Ok(true);
        }
        self.flush()?;
        if self.pause_before_sleep() {
            return Ok(false);
        }
        // A program that has gone to sleep after a peak gives that memory back too.
        let tidy_at = self.heap.time_to_major().map(|time| Instant::now() + time);
        self.sleep_until(
            awaited.map(|((deadline, _), _)| deadline).into_iter().chain(tidy_at).min(),
        );
        if tidy_at.is_some_and(|time| time <= Instant::now()) {
            self.collect_between_threads()?;
        }
        self.ring_alarms();
        Ok(true)
    }

    fn sleep_until(&mut self, deadline: Option<Instant>) {
        let (scheduler, now) = (&mut self.scheduler, Instant::now());
        let bell = scheduler.pause.bell();
        match deadline.map(|deadline| deadline.saturating_duration_since(now)) {
            // This is more exact than waiting for input, which counts in milliseconds.
            Some(timeout) if scheduler.inputs.is_empty() && bell.is_none() => {
                std::thread::sleep(timeout)
            }
            timeout => _ = poll(scheduler.inputs.sources().chain(bell), timeout),
        }
        scheduler.pause.silence_bell();
        scheduler.idle += now.elapsed();
    }
}
