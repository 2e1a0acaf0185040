//! Runs the backend, on a thread of its own or on the caller's.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, Sender, channel};

use cranelift_codegen::ir::Function;
use ozvm_runtime::Background;

use crate::backend::{Backend, Compiled};
use crate::thunks::{self, ThunkCode};

/// `Started` comes first, then one reply for each job, in order.
pub enum Reply {
    Started(Result<Box<ThunkCode>, String>),
    Compiled(Result<Compiled, String>),
}

pub enum Worker {
    Inline { backend: Option<Box<Backend>>, replies: VecDeque<Reply> },
    Background { jobs: Background<Function>, replies: Receiver<Reply>, awaited: usize },
}

fn start_backend() -> (Option<Box<Backend>>, Reply) {
    let start = || {
        let mut backend = Box::new(Backend::new()?);
        Ok((Box::new(thunks::compile(&mut backend)?), backend))
    };
    match start() {
        Ok((thunks, backend)) => (Some(backend), Reply::Started(Ok(thunks))),
        Err(reason) => (None, Reply::Started(Err(reason))),
    }
}

/// Ends when the JIT hangs up. Nobody waits for that.
fn serve(jobs: &Receiver<Function>, replies: Sender<Reply>) -> Option<()> {
    let (backend, started) = start_backend();
    replies.send(started).ok()?;
    let mut backend = backend?;
    jobs.iter().try_for_each(|job| replies.send(Reply::Compiled(backend.compile(job))).ok())
}

impl Worker {
    pub fn start(in_background: bool) -> Worker {
        if in_background {
            let (their_replies, replies) = channel();
            if let Some(jobs) = Background::start("ozvm-jit", |jobs| _ = serve(jobs, their_replies))
            {
                return Worker::Background { jobs, replies, awaited: 1 };
            }
        }
        let (backend, started) = start_backend();
        Worker::Inline { backend, replies: [started].into() }
    }

    pub fn submit(&mut self, job: Function) {
        match self {
            Worker::Inline { backend, replies } => replies
                .extend(backend.as_mut().map(|backend| Reply::Compiled(backend.compile(job)))),
            Worker::Background { jobs, awaited, .. } => *awaited += usize::from(jobs.send(job)),
        }
    }

    /// The next reply, if one is ready or, with `wait`, due.
    pub fn reply(&mut self, wait: bool) -> Option<Reply> {
        match self {
            Worker::Inline { replies, .. } => replies.pop_front(),
            Worker::Background { awaited: 0, .. } => None,
            Worker::Background { replies, awaited, .. } => {
                let reply = if wait { replies.recv().ok()? } else { replies.try_recv().ok()? };
                *awaited -= 1;
                Some(reply)
            }
        }
    }
}
