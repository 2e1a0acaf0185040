//! Runs the backend, on threads of its own or on the caller's.

use std::sync::mpsc::{Receiver, Sender, channel};

use cranelift_codegen::ir::Function;
use ozvm_runtime::Background;

use crate::backend::{Backend, Compiled};
use crate::policy::Level;
use crate::thunks::{self, ThunkCode};

/// More threads of one class would only wait for the program's thread, which translates for all.
const MAX_THREADS_IN_CLASS: usize = 3;

/// Each class of jobs has its own threads, so that a long job never holds up a short one, even
/// where they have to share a processor.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Short,
    Medium,
    Long,
}

impl Class {
    /// How many jobs a thread may have been given. With short queues, what is hottest when a thread
    /// is free gets in first.
    fn queue_length(self) -> usize {
        match self {
            Class::Short => 6,
            Class::Medium => 2,
            Class::Long => 1,
        }
    }
}

pub enum Job {
    Thunks,
    Compile { id: u64, functions: Vec<Function>, level: Level },
}

pub enum Reply {
    Started(Result<Box<ThunkCode>, String>),
    Compiled(u64, Result<Compiled, String>),
}

struct Lane {
    class: Class,
    /// With each job goes the lane's index.
    thread: Background<(usize, Job)>,
    load: usize,
}

pub struct Worker {
    /// Started when they are first needed.
    lanes: Vec<Lane>,
    /// None if jobs are done on the caller's thread.
    threads_in_class: usize,
    own_backend: Option<Box<Backend>>,
    sender: Sender<(Option<usize>, Reply)>,
    replies: Receiver<(Option<usize>, Reply)>,
}

fn perform(backend: &mut Option<Box<Backend>>, job: Job) -> Reply {
    let backend = match backend {
        Some(backend) => Ok(backend),
        None => Backend::new().map(|new| backend.insert(Box::new(new))),
    };
    match job {
        Job::Thunks => Reply::Started(backend.and_then(|b| thunks::compile(b)).map(Box::new)),
        Job::Compile { id, functions, level } => {
            Reply::Compiled(id, backend.and_then(|backend| backend.compile(functions, level)))
        }
    }
}

impl Worker {
    pub fn new(in_background: bool) -> Worker {
        let spare = || std::thread::available_parallelism().map_or(1, |cores| cores.get() - 1);
        let threads_in_class =
            if in_background { spare().clamp(1, MAX_THREADS_IN_CLASS) } else { 0 };
        let (sender, replies) = channel();
        Worker { lanes: Vec::new(), threads_in_class, own_backend: None, sender, replies }
    }

    fn lanes_of(&self, class: Class) -> impl Iterator<Item = (usize, &Lane)> {
        self.lanes.iter().enumerate().filter(move |(_, lane)| lane.class == class)
    }

    pub fn is_busy(&self, class: Class) -> bool {
        self.lanes_of(class).any(|(_, lane)| lane.load > 0)
    }

    pub fn has_room(&self, class: Class) -> bool {
        let load: usize = self.lanes_of(class).map(|(_, lane)| lane.load).sum();
        load < class.queue_length() * self.threads_in_class.max(1)
    }

    /// An idle thread of the class if there is or can be one, else its least busy.
    fn lane_for(&mut self, class: Class) -> Option<usize> {
        let best = self.lanes_of(class).map(|(index, lane)| (lane.load, index)).min();
        if best.is_none_or(|(load, _)| load > 0)
            && self.lanes_of(class).count() < self.threads_in_class
            && let Some(thread) = self.start_thread()
        {
            self.lanes.push(Lane { class, thread, load: 0 });
            return Some(self.lanes.len() - 1);
        }
        best.map(|(_, index)| index)
    }

    /// The thread ends when the JIT hangs up. Nobody waits for that.
    fn start_thread(&self) -> Option<Background<(usize, Job)>> {
        let replies = self.sender.clone();
        Background::start("ozvm-jit", move |jobs| {
            let mut backend = None;
            let serve = |(lane, job)| replies.send((Some(lane), perform(&mut backend, job))).ok();
            let _ = jobs.iter().try_for_each(serve);
        })
    }

    pub fn submit(&mut self, class: Class, job: Job) {
        match self.lane_for(class) {
            Some(index) => {
                let lane = &mut self.lanes[index];
                lane.load += usize::from(lane.thread.send((index, job)));
            }
            None => _ = self.sender.send((None, perform(&mut self.own_backend, job))),
        }
    }

    /// The next reply, if one is ready or, with `wait`, due.
    pub fn reply(&mut self, wait: bool) -> Option<Reply> {
        const PATIENCE: std::time::Duration = std::time::Duration::from_millis(100);
        let is_due = |lane: &Lane| lane.load > 0 && lane.thread.is_running();
        let mut reply = self.replies.try_recv().ok();
        while reply.is_none() && wait && self.lanes.iter().any(is_due) {
            reply = self.replies.recv_timeout(PATIENCE).ok();
        }
        let (lane, reply) = reply?;
        lane.inspect(|&index| self.lanes[index].load -= 1);
        Some(reply)
    }
}
