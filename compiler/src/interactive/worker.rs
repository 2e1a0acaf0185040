//! A thread with the compiler's large stack, which keeps a state between jobs.
//!
//! The state holds trees, and shares them by `Rc`. So it is made, used and dropped only there.

use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Sender};

use crate::large_stack;

type Job<State> = Box<dyn FnOnce(&mut State) + Send>;

/// Its thread ends when it is dropped.
pub struct Worker<State> {
    jobs: Sender<Job<State>>,
}

impl<State: 'static> Worker<State> {
    pub fn start(make: impl FnOnce() -> State + Send + 'static) -> io::Result<Worker<State>> {
        let (jobs, queue) = mpsc::channel::<Job<State>>();
        large_stack().spawn(move || {
            let mut state = make();
            queue.into_iter().for_each(|job| job(&mut state));
        })?;
        Ok(Worker { jobs })
    }

    /// Waits for the job. If that panics, so does the caller.
    pub fn run<T: Send + 'static>(&self, job: impl FnOnce(&mut State) -> T + Send + 'static) -> T {
        let (reply, outcome) = mpsc::channel();
        // A job that cannot be sent takes `reply` with it, which `recv` notices.
        _ = self.jobs.send(Box::new(move |state| {
            _ = reply.send(panic::catch_unwind(AssertUnwindSafe(|| job(state))));
        }));
        let outcome = outcome.recv().expect("the thread lives as long as its worker");
        outcome.unwrap_or_else(|payload| panic::resume_unwind(payload))
    }
}
