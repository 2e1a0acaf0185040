//! A system thread that works beside the program's.
//!
//! Linux often wakes a thread on the processor of the one that woke it, even while another is idle.
//! The program would then wait for just the work that it handed over. So that processor is taken
//! from those that the thread may use.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;

/// Dropping it hangs up, and does not wait for the thread.
pub struct Background<Job> {
    jobs: Sender<Job>,
    thread: JoinHandle<()>,
    avoided_processor: Option<usize>,
}

impl<Job: Send + 'static> Background<Job> {
    /// `None` if the system has no thread to give.
    pub fn start(name: &str, serve: impl FnOnce(&Receiver<Job>) + Send + 'static) -> Option<Self> {
        let (jobs, their_jobs) = channel();
        let thread = std::thread::Builder::new().name(name.into()).spawn(move || {
            serve(&their_jobs);
            // Placing a thread that has ended would place the caller's.
            their_jobs.iter().for_each(drop);
        });
        let mut background = Background { jobs, thread: thread.ok()?, avoided_processor: None };
        background.step_aside();
        Some(background)
    }

    /// False if the thread is gone.
    pub fn send(&mut self, job: Job) -> bool {
        self.step_aside();
        self.jobs.send(job).is_ok()
    }

    pub fn is_running(&self) -> bool {
        !self.thread.is_finished()
    }

    /// Waits until all jobs are done.
    pub fn finish(self) {
        drop(self.jobs);
        let _ = self.thread.join();
    }

    fn step_aside(&mut self) {
        if let Some(processor) = host::current_processor()
            && self.avoided_processor.replace(processor) != Some(processor)
            && !self.thread.is_finished()
        {
            host::avoid(&self.thread, processor);
        }
    }
}

#[cfg(target_os = "linux")]
mod host {
    use std::os::unix::thread::JoinHandleExt;
    use std::thread::JoinHandle;

    pub fn current_processor() -> Option<usize> {
        // SAFETY: this only reads a number.
        let number = unsafe { libc::sched_getcpu() };
        (0..libc::CPU_SETSIZE).contains(&number).then_some(number as usize)
    }

    /// Lets a thread use the caller's processors but one. The system refuses if that leaves none.
    pub fn avoid(thread: &JoinHandle<()>, processor: usize) {
        let bytes = size_of::<libc::cpu_set_t>();
        // SAFETY: all zeroes are a valid set, and the handle keeps the thread's id valid.
        unsafe {
            let mut allowed: libc::cpu_set_t = std::mem::zeroed();
            if libc::sched_getaffinity(0, bytes, &mut allowed) == 0 {
                libc::CPU_CLR(processor, &mut allowed);
                libc::pthread_setaffinity_np(thread.as_pthread_t() as _, bytes, &allowed);
            }
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod host {
    pub fn current_processor() -> Option<usize> {
        None
    }

    pub fn avoid(_: &std::thread::JoinHandle<()>, _: usize) {}
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    fn allowed_processors() -> i32 {
        // SAFETY: all zeroes are a valid set, and the call only fills it.
        unsafe {
            let mut allowed: libc::cpu_set_t = std::mem::zeroed();
            libc::sched_getaffinity(0, size_of_val(&allowed), &mut allowed);
            libc::CPU_COUNT(&allowed)
        }
    }

    #[test]
    fn the_thread_gives_up_one_processor_and_its_caller_none() {
        let (before, (reply, replies)) = (allowed_processors(), channel());
        let serve = move |jobs: &Receiver<()>| {
            jobs.iter().for_each(|()| reply.send(allowed_processors()).unwrap())
        };
        let mut background = Background::start("test", serve).unwrap();
        assert!(background.send(()));
        assert_eq!(replies.recv().unwrap(), (before - 1).max(1));
        assert_eq!(allowed_processors(), before);
        background.finish();
    }
}
