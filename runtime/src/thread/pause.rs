//! Pausing a machine from another system thread.

use std::io::{PipeReader, PipeWriter, Read, Write};
use std::os::fd::{AsRawFd, RawFd};
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::{Interrupt, Vm};

/// Interrupts a machine from any thread. It does nothing once the machine is gone.
#[derive(Clone)]
pub struct Interrupter(Arc<Mutex<Option<Link>>>);

struct Link {
    interrupt: &'static Interrupt,
    /// A byte here ends the machine's sleep.
    bell: PipeWriter,
    /// Whether the pipe holds that byte. It never holds two, so writing cannot block.
    has_rung: bool,
}

impl Interrupter {
    /// Makes the machine's run return soon, or the next one if none is under way. This takes a
    /// lock, so a signal handler must not call it.
    pub fn interrupt(&self) {
        if let Some(link) = &mut *self.link() {
            link.interrupt.request_pause();
            link.has_rung = link.has_rung || link.bell.write_all(&[0]).is_ok();
        }
    }

    fn link(&self) -> MutexGuard<'_, Option<Link>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Default)]
pub(super) struct Pause {
    /// Set from the safepoint that sees the request until the run has returned.
    pub is_due: bool,
    listener: Option<(Interrupter, PipeReader)>,
}

impl Pause {
    /// What a sleeping machine must watch.
    pub fn bell(&self) -> Option<RawFd> {
        self.listener.as_ref().map(|(_, bell)| bell.as_raw_fd())
    }

    pub fn silence_bell(&mut self) {
        if let Some((interrupter, bell)) = &mut self.listener
            && let Some(link) = &mut *interrupter.link()
            && link.has_rung
        {
            link.has_rung = bell.read_exact(&mut [0]).is_err();
        }
    }
}

impl Drop for Pause {
    fn drop(&mut self) {
        if let Some((interrupter, _)) = &self.listener {
            *interrupter.link() = None;
        }
    }
}

impl Vm {
    pub fn interrupter(&mut self) -> std::io::Result<Interrupter> {
        if let Some((interrupter, _)) = &self.scheduler.pause.listener {
            return Ok(interrupter.clone());
        }
        let (reader, bell) = std::io::pipe()?;
        let link = Link { interrupt: self.interrupt, bell, has_rung: false };
        let interrupter = Interrupter(Arc::new(Mutex::new(Some(link))));
        self.scheduler.pause.listener = Some((interrupter.clone(), reader));
        Ok(interrupter)
    }

    #[inline]
    pub(crate) fn notice_pause(&mut self) {
        let wanted = &self.interrupt.wants_pause;
        if wanted.load(Relaxed) && wanted.swap(false, SeqCst) {
            self.pause_after_turn();
        }
    }

    /// Makes the run return when the running thread stops.
    pub(crate) fn pause_after_turn(&mut self) {
        (self.scheduler.pause.is_due, self.scheduler.needs_attention) = (true, true);
    }

    /// When a run returns: whether that is for an interrupter.
    pub fn end_pause(&mut self) -> bool {
        std::mem::take(&mut self.scheduler.pause.is_due)
    }
}
