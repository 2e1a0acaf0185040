//! Values that the host holds, and the one way from them to the machine's own.
//!
//! The machine's values move at a collection. So none is kept here beyond one step, which fetches
//! them from their handles and may be repeated.

use std::rc::Rc;

use ozvm_runtime::{self as runtime, Handle, Stop};

use super::{FromValue, ToValue};
use crate::engine::Engine;
use crate::{Error, Report};

/// Any value of a [`Vm`](crate::Vm). It keeps that alive, and stays valid across collections.
/// Another machine refuses it.
#[derive(Clone)]
pub struct Value(Rc<Handle>);

impl Value {
    pub(super) fn new(vm: &runtime::Vm, value: runtime::Value) -> Value {
        Value(Rc::new(vm.handle(value)))
    }

    pub(super) fn get(&self, vm: &runtime::Vm) -> Result<runtime::Value, Error> {
        vm.value_of(&self.0).ok_or_else(|| Error::msg("the value belongs to another machine"))
    }
}

impl std::fmt::Debug for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Value").finish_non_exhaustive()
    }
}

/// What [`ToValue`] and [`FromValue`] convert the parts of a value with.
pub struct Context<'a>(Place<'a>);

enum Place<'a> {
    /// Between runs.
    Outside(&'a mut Engine),
    /// In a function of the host. After a stop, that must return it and do nothing more.
    Inside(&'a mut runtime::Vm, Option<Stop>),
}

/// Runs threads, and prints their uncaught exceptions on the program's standard error.
fn reporting<T>(
    engine: &mut Engine,
    run: impl FnOnce(&mut Engine, &mut dyn FnMut(Report)) -> T,
) -> T {
    let mut reports = String::new();
    let result = run(engine, &mut |report| reports += &report.to_string());
    if !reports.is_empty() && engine.vm.print_error(reports.as_bytes()).is_err() {
        engine.vm.take_halt();
    }
    result
}

impl<'a> Context<'a> {
    pub(super) fn outside(engine: &'a mut Engine) -> Context<'a> {
        Context(Place::Outside(engine))
    }

    pub(super) fn inside(vm: &'a mut runtime::Vm) -> Context<'a> {
        Context(Place::Inside(vm, None))
    }

    pub(super) fn stop(&self) -> Option<Stop> {
        if let Place::Inside(_, stop) = self.0 { stop } else { None }
    }

    /// Converts from Rust.
    pub fn make(&mut self, value: impl ToValue) -> Result<Value, Error> {
        value.to_value(self)
    }

    /// Converts to Rust.
    pub fn read<T: FromValue>(&mut self, value: &Value) -> Result<T, Error> {
        T::from_value(value, self)
    }

    pub(super) fn vm(&self) -> &runtime::Vm {
        match &self.0 {
            Place::Outside(engine) => &engine.vm,
            Place::Inside(vm, _) => vm,
        }
    }

    /// Does one step with the current places of these values.
    pub(super) fn step<T>(
        &mut self,
        values: &[Value],
        mut work: impl FnMut(&mut runtime::Vm, &[runtime::Value]) -> Result<T, Stop>,
    ) -> Result<T, Error> {
        values.iter().try_for_each(|value| value.get(self.vm()).map(drop))?;
        let mut attempt = |vm: &mut runtime::Vm| {
            let values: Vec<_> = values.iter().filter_map(|value| value.get(vm).ok()).collect();
            work(vm, &values)
        };
        match &mut self.0 {
            Place::Outside(engine) => {
                reporting(engine, |engine, report| engine.perform(report, attempt))
            }
            Place::Inside(vm, stopped) => {
                stopped.map_or_else(|| attempt(vm), Err).map_err(|stop| {
                    *stopped = Some(stop);
                    Error::msg("the function has to wait, or raises an exception")
                })
            }
        }
    }

    /// `step`, for one that makes a value.
    pub(super) fn build(
        &mut self,
        parts: &[Value],
        mut make: impl FnMut(&mut runtime::Vm, &[runtime::Value]) -> Result<runtime::Value, Stop>,
    ) -> Result<Value, Error> {
        self.step(parts, |vm, parts| {
            vm.overdraw(2 * parts.len())?;
            make(vm, parts).map(|value| Value::new(vm, value))
        })
    }

    /// `step`, for one that looks at a value once it is determined. `None` says that it is wrong.
    pub(super) fn expect<T>(
        &mut self,
        expected: &str,
        value: &Value,
        test: impl Fn(&runtime::Vm, runtime::Value) -> Option<T>,
    ) -> Result<T, Error> {
        let found = self.step(std::slice::from_ref(value), |vm, values| {
            let value = vm.determined(values[0])?;
            Ok(test(vm, value).ok_or_else(|| vm.show_briefly(value)))
        });
        found?.map_err(|found| Error::msg(format!("expected {expected}, found {found}")))
    }

    pub(super) fn call(&mut self, function: &Value, args: &[Value]) -> Result<Value, Error> {
        self.expect("a function", function, |_, _| Some(()))?;
        let Place::Outside(engine) = &mut self.0 else { unreachable!("only a `Vm` calls") };
        let function = function.get(&engine.vm)?;
        let args = args.iter().map(|arg| arg.get(&engine.vm)).collect::<Result<Vec<_>, _>>()?;
        reporting(engine, |engine, report| {
            engine.call(function, &args, report).map(|result| Value::new(&engine.vm, result))
        })
    }
}
