//! Calls from the host into the machine. A *task* is a thread whose end pauses the machine.

use ozvm_bytecode::Signature;

use crate::code::Boot;
use crate::heap::Collector;
use crate::{Dialect, Stop, Value, Vm, sym};

#[derive(Clone, Copy)]
pub enum TaskEnd {
    Returned(Value),
    /// Once it has been taken, [`Vm::catch`] tells more.
    Raised(Value),
}

#[derive(Default)]
pub(super) struct Task {
    /// Of the latest. An earlier one may still wait somewhere.
    serial: i64,
    end: Option<TaskEnd>,
}

impl Task {
    pub fn visit_roots(&mut self, collector: &mut Collector) {
        if let Some(TaskEnd::Returned(value) | TaskEnd::Raised(value)) = &mut self.end {
            collector.root(value);
        }
    }
}

impl Vm {
    /// Between runs: starts the call of a function, or of an Oz procedure that takes just these
    /// arguments. After an error, the call could not be made.
    pub fn start_task(&mut self, function: Value, args: &[Value]) -> Result<(), Stop> {
        let count = u8::try_from(args.len()).ok().filter(|&count| count < u8::MAX);
        let count = count.ok_or_else(|| self.raise_type("fewer than 255 arguments"))?;
        let takes = function.follow().as_closure().map(|proc| proc.signature);
        let signature = match (self.dialect, takes.map(Signature::oz_arity)) {
            (Dialect::Ml, _) | (_, Some(None)) => Signature::tupled(count.max(1)),
            // What is no procedure may be an object, which takes a message.
            (_, None) => Signature::procedure(count),
            (_, Some(Some(arity))) if arity == args.len() => Signature::procedure(count),
            _ => Signature::function(count),
        };
        let has_result = signature != Signature::procedure(count);
        self.host.task = Task { serial: self.host.task.serial + 1, end: None };
        let boot = if has_result { Boot::Task } else { Boot::VoidTask };
        let bottom = self.boot_caller(boot, Value::int(self.host.task.serial));
        self.args[..2].copy_from_slice(&[function, sym::UNIT]);
        self.args[1..=args.len()].copy_from_slice(args);
        let proc = self.resolve_closure(signature)?;
        let frames = self.call_frame_on(proc, bottom);
        self.start_top_level(frames);
        Ok(())
    }

    /// Between runs: starts a task that waits for a value.
    pub fn start_waiting_task(&mut self, value: Value) {
        self.host.task = Task { serial: self.host.task.serial + 1, end: None };
        let bottom = self.boot_caller(Boot::VoidTask, Value::int(self.host.task.serial));
        let frames = self.boot_frame(Boot::Wait, &[value], bottom);
        self.start_top_level(frames);
    }

    pub(crate) fn end_task(&mut self, serial: Value, end: TaskEnd) {
        if serial == Value::int(self.host.task.serial) {
            self.host.task.end = Some(end);
            self.pause_after_turn();
        }
    }

    pub fn task_has_ended(&self) -> bool {
        self.host.task.end.is_some()
    }

    /// After a run: how the task has ended, if it has. If not, it never will as far as the host is told.
    pub fn take_task_end(&mut self) -> Option<TaskEnd> {
        self.leave_spaces();
        self.forget_top_levels();
        self.host.task.serial += 1;
        let end = self.host.task.end.take();
        if let Some(TaskEnd::Raised(exception)) = end {
            self.exception = exception;
        }
        end
    }

    /// After an operation has returned [`Stop::Wait`] between runs: what it waits for.
    pub fn take_awaited(&mut self) -> Option<Value> {
        self.awaited.drain(..).next().map(|transient| transient.value())
    }
}
