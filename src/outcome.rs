//! How a run ended, and what the user is told about that.

use std::io::ErrorKind;

use ozvm_interp::{Ending, Uncaught};
use ozvm_runtime::{Dialect, Halt, Site, Vm};

use crate::{Report, Stats};

/// How many callers a report about a waiting top level names.
const CALLERS_SHOWN: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The top level finished. Other threads may still wait.
    Finished,
    /// The program asked for this exit status.
    Exited(u8),
    /// An exception ended some thread.
    UncaughtException,
    /// The program could not be loaded.
    Refused,
    /// The top level waits for ever.
    Blocked,
    /// The program ran out of memory or met another limit.
    LimitReached,
    /// The run was interrupted from outside.
    Interrupted,
}

impl Status {
    /// The exit status of the `ozvm` command.
    pub fn code(self) -> u8 {
        match self {
            Status::Finished => 0,
            Status::Exited(code) => code,
            Status::UncaughtException => 1,
            Status::Refused => 2,
            Status::Blocked => 3,
            Status::LimitReached => 4,
            Status::Interrupted => 130,
        }
    }
}

#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    pub status: Status,
    pub stats: Stats,
}

fn report_at(site: Option<&Site>, message: String, notes: Vec<String>) -> Report {
    match site {
        Some(site) => Report::at(&site.proc.module.unit.files, site.span(), message, notes),
        None => Report::error(message),
    }
}

fn called_from(site: &Site) -> String {
    format!("called from {}", site.position())
}

pub(crate) fn uncaught_report(vm: &Vm, Uncaught { exception, site, in_space }: Uncaught) -> Report {
    let callers = vm.callers().filter(|_| vm.dialect == Dialect::Oz).map(called_from);
    let notes = in_space.then(|| "the space that this thread ran in has failed".to_string());
    let message = vm
        .describe_exception(exception)
        .unwrap_or_else(|| format!("uncaught exception {}", vm.show_briefly(exception)));
    report_at(site, message, callers.chain(notes).collect())
}

pub(crate) fn conclude(ending: Ending, report: &mut dyn FnMut(Report)) -> Status {
    let limit = match ending {
        Ending::Finished => return Status::Finished,
        Ending::Paused => return Status::Interrupted,
        Ending::Blocked(sites) => {
            let mut own = sites.iter().copied().filter(|site| !site.in_library());
            let innermost = own.next().or(sites.first().copied());
            let message = "the top level waits for ever: no thread can bind what it needs here";
            report(report_at(
                innermost,
                message.into(),
                own.take(CALLERS_SHOWN).map(called_from).collect(),
            ));
            return Status::Blocked;
        }
        Ending::Halted(Halt::Refused(message)) => {
            report(Report::verbatim(message));
            return Status::Refused;
        }
        Ending::Halted(Halt::Exit(code)) => return Status::Exited(code as u8),
        // Nobody reads any more, as after `| head`.
        Ending::Halted(Halt::Output(error)) if error.kind() == ErrorKind::BrokenPipe => {
            return Status::Finished;
        }
        Ending::Halted(Halt::Output(error)) => format!("cannot write the output: {error}"),
        Ending::Halted(Halt::OutOfMemory(bytes)) => {
            format!("out of memory: the heap is limited to {} MB (see --max-heap)", bytes >> 20)
        }
        Ending::Halted(Halt::Damaged(fault)) => {
            format!("a fault of ozvm damaged the heap: {fault}")
        }
        Ending::Halted(Halt::Limit(limit)) => format!("a limit was reached: {limit}"),
    };
    report(Report::error(limit));
    Status::LimitReached
}
