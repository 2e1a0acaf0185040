//! Waiting for input: futures that become `()` when a file can be read.

use std::os::fd::RawFd;
use std::time::Duration;

use crate::heap::Collector;
use crate::transient::TransientKind;
use crate::{Stop, Transient, Value, Vm, sym};

/// Whether a read from one of these would return at once, within the timeout if there is one.
pub(super) fn poll(sources: impl Iterator<Item = RawFd>, timeout: Option<Duration>) -> bool {
    let request = |fd| libc::pollfd { fd, events: libc::POLLIN, revents: 0 };
    let mut requests: Vec<_> = sources.map(request).collect();
    let milliseconds = timeout
        .map_or(-1, |timeout| timeout.as_micros().div_ceil(1000).try_into().unwrap_or(i32::MAX));
    // SAFETY: the pointer and the length are those of the vector.
    unsafe { libc::poll(requests.as_mut_ptr(), requests.len() as libc::nfds_t, milliseconds) > 0 }
}

pub(crate) fn is_readable(source: RawFd) -> bool {
    poll(std::iter::once(source), Some(Duration::ZERO))
}

#[derive(Default)]
pub(super) struct Inputs {
    pending: Vec<(RawFd, Value)>,
}

impl Inputs {
    pub fn is_empty(&self) -> bool {
        self.pending.is_empty()
    }

    pub fn is_due(&self) -> bool {
        !self.is_empty() && poll(self.sources(), Some(Duration::ZERO))
    }

    pub fn sources(&self) -> impl Iterator<Item = RawFd> {
        self.pending.iter().map(|entry| entry.0)
    }

    pub fn futures(&self) -> impl Iterator<Item = Transient> {
        self.pending.iter().filter_map(|entry| entry.1.as_transient())
    }

    pub fn visit_roots(&mut self, collector: &mut Collector) {
        self.pending.iter_mut().for_each(|entry| collector.root(&mut entry.1));
    }
}

impl Vm {
    /// Makes the running operation wait, and run again when the file may have input.
    pub(crate) fn wait_until_readable(&mut self, source: RawFd) -> Stop {
        let known = self.scheduler.inputs.pending.iter().find(|entry| entry.0 == source);
        let future = known.and_then(|entry| entry.1.as_transient()).unwrap_or_else(|| {
            let future = self.new_transient(TransientKind::Future, Value::HOLE, Value::HOLE);
            self.scheduler.inputs.pending.push((source, future.value()));
            future
        });
        self.clock.wind();
        self.wait_for(future)
    }

    /// At the top level: lets the threads go on that wait for one of these files.
    pub(crate) fn wake_readers(&mut self, concerned: impl Fn(RawFd) -> bool) {
        let pending = &mut self.scheduler.inputs.pending;
        let woken: Vec<_> = pending.extract_if(.., |entry| concerned(entry.0)).collect();
        for future in woken.into_iter().filter_map(|entry| entry.1.as_transient()) {
            self.bind_for_good(future, sym::UNIT);
        }
    }

    /// Forgets the files whose readers have been terminated.
    pub(super) fn prune_inputs(&mut self) {
        let mut pending = std::mem::take(&mut self.scheduler.inputs.pending);
        pending.retain(|entry| {
            entry.1.as_transient().is_some_and(|future| self.may_be_awaited(future))
        });
        self.scheduler.inputs.pending = pending;
    }
}
