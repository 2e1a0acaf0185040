//! The threads that can run: one round-robin queue for each priority.

use super::Thread;
use super::ring::Ring;
use crate::Value;
use crate::heap::Collector;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Priority {
    Low,
    Medium,
    High,
}

impl Priority {
    pub const ALL: [Priority; 3] = [Priority::Low, Priority::Medium, Priority::High];
}

struct Queue {
    threads: Ring,
    /// How many threads joined since the last collection; the others are old.
    recent: usize,
    /// The turns taken since a lower priority had one.
    turns: usize,
    /// It gets this many turns for each one of the priorities below it, so no thread starves.
    turns_ahead: usize,
}

impl Default for Queue {
    fn default() -> Queue {
        Queue { threads: Ring::new(), recent: 0, turns: 0, turns_ahead: 10 }
    }
}

#[derive(Default)]
pub(super) struct RunQueue {
    by_priority: [Queue; 3],
    /// Whether a thread has ever had another priority than medium.
    pub is_mixed: bool,
}

impl RunQueue {
    #[inline(always)]
    pub fn push(&mut self, thread: Thread, priority: Priority) {
        let queue = &mut self.by_priority[priority as usize];
        queue.threads.push_back(thread.value());
        queue.recent += 1;
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<Value> {
        if self.is_mixed {
            return self.pop_by_priority();
        }
        self.by_priority[Priority::Medium as usize].threads.pop_front()
    }

    #[cold]
    fn pop_by_priority(&mut self) -> Option<Value> {
        for index in (0..self.by_priority.len()).rev() {
            let others_wait =
                self.by_priority[..index].iter().any(|queue| !queue.threads.is_empty());
            let queue = &mut self.by_priority[index];
            if !queue.threads.is_empty() && (queue.turns < queue.turns_ahead || !others_wait) {
                queue.turns += usize::from(others_wait);
                return queue.threads.pop_front();
            }
            queue.turns = 0;
        }
        None
    }

    pub fn turns_ahead(&mut self, priority: Priority) -> &mut usize {
        &mut self.by_priority[priority as usize].turns_ahead
    }

    pub fn len(&self) -> usize {
        self.by_priority.iter().map(|queue| queue.threads.len()).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.by_priority.iter().all(|queue| queue.threads.is_empty())
    }

    pub fn visit_roots(&mut self, collector: &mut Collector) {
        for queue in &mut self.by_priority {
            let recent = std::mem::take(&mut queue.recent);
            if collector.is_major() {
                queue.threads.tighten();
            }
            let count = if collector.is_major() { queue.threads.len() } else { recent };
            queue.threads.for_latest(count, |thread| collector.root(thread));
        }
    }
}
