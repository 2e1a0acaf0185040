//! Running a machine until one call has returned.

use ozvm_interp::{Ending, Uncaught};
use ozvm_runtime::pickle::Failure;
use ozvm_runtime::{Stop, TaskEnd, Value};

use crate::engine::Engine;
use crate::outcome::{conclude, uncaught_report};
use crate::{Error, Report, Status};

impl Engine {
    /// The error for an operation that has raised or halted between runs.
    pub fn error_of(&mut self, stop: Stop) -> Error {
        match self.vm.take_halt() {
            Some(halt) => self.error_from(Ending::Halted(halt)),
            None if stop == Stop::Raise => {
                let (exception, site) = self.vm.catch();
                let report =
                    uncaught_report(&self.vm, Uncaught { exception, site, in_space: false });
                Error::new(Status::UncaughtException, report)
            }
            None => Error::new(Status::Blocked, Report::error("a value is not determined")),
        }
    }

    fn error_from(&mut self, ending: Ending) -> Error {
        let mut reports = String::new();
        let status = conclude(ending, &mut |report| reports += &report.to_string());
        let fallback = match status {
            Status::Interrupted => "the run was interrupted".into(),
            Status::Exited(code) => format!("the program exited with status {code}"),
            _ => "the run ended before the call".to_owned(),
        };
        let report =
            if reports.is_empty() { Report::error(fallback) } else { Report::verbatim(reports) };
        Error::new(if status == Status::Finished { Status::Blocked } else { status }, report)
    }

    /// Runs the task that has been started. The exceptions of other threads go to `report`.
    pub fn finish_task(&mut self, report: &mut dyn FnMut(Report)) -> Result<Value, Error> {
        let ending = self.run(report);
        let has_halted = matches!(ending, Ending::Halted(_));
        if has_halted || !self.vm.task_has_ended() {
            // The report is about frames that abandoning lets go of.
            let is_blocked = matches!(ending, Ending::Blocked(_));
            let error = self.error_from(ending);
            if !is_blocked {
                self.vm.abandon_computation();
                self.vm.abandon_top_levels();
            }
            self.vm.take_task_end();
            return Err(error);
        }
        match self.vm.take_task_end() {
            Some(TaskEnd::Returned(result)) => Ok(result),
            _ => Err(self.error_of(Stop::Raise)),
        }
    }

    pub fn call(
        &mut self,
        function: Value,
        args: &[Value],
        report: &mut dyn FnMut(Report),
    ) -> Result<Value, Error> {
        self.vm.start_task(function, args).map_err(|stop| self.error_of(stop))?;
        self.finish_task(report)
    }

    /// Does an operation between runs, with the collections and the waits that it asks for. It must
    /// hold its values by handles.
    pub fn perform<T>(
        &mut self,
        report: &mut dyn FnMut(Report),
        mut operation: impl FnMut(&mut ozvm_runtime::Vm) -> Result<T, Stop>,
    ) -> Result<T, Error> {
        loop {
            self.vm.safepoint_between_threads().map_err(|stop| self.error_of(stop))?;
            match operation(&mut self.vm) {
                Ok(result) => return Ok(result),
                Err(Stop::Poll) => {}
                Err(Stop::Wait) if let Some(awaited) = self.vm.take_awaited() => {
                    self.vm.start_waiting_task(awaited);
                    self.finish_task(report)?;
                }
                Err(stop) => return Err(self.error_of(stop)),
            }
        }
    }

    /// `perform`, for pickling. `name` is what messages call the bytes.
    pub fn perform_pickling<T>(
        &mut self,
        name: &str,
        report: &mut dyn FnMut(Report),
        mut operation: impl FnMut(&mut ozvm_runtime::Vm) -> Result<T, Failure>,
    ) -> Result<T, Error> {
        let outcome = self.perform(report, |vm| match operation(vm) {
            Ok(result) => Ok(Ok(result)),
            Err(Failure::Stop(stop)) => Err(stop),
            Err(Failure::Refused(_, message)) => Ok(Err(Report::error(message))),
            Err(Failure::Fault(fault)) => Ok(Err(Report::unloadable(name, &fault))),
        });
        outcome?.map_err(Error::from)
    }

    /// Evaluates a module of Oz's library, unless that has been done.
    pub fn open_library(
        &mut self,
        name: &str,
        report: &mut dyn FnMut(Report),
    ) -> Result<(), Error> {
        let name = self.vm.label(name);
        let evaluate = self.vm.open_module(name).map_err(|stop| self.error_of(stop))?;
        evaluate.as_closure().map_or(Ok(()), |_| self.call(evaluate, &[], report).map(drop))
    }
}
