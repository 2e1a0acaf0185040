//! A machine that a Rust program owns and calls into.

mod context;
mod convert;
mod function;

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

pub use context::{Context, Value};
pub use convert::{Atom, FromValue, Native, Record, ToValue};
pub use function::{Arguments, Parameters};
use ozvm_compiler::{Interactive, Piece};

use crate::engine::Engine;
use crate::{Error, Interrupter, Language, Options, Report, Stats, Status};

/// A virtual machine for one language, with its own heap, threads and native code. Dropping it
/// frees them all.
///
/// It stays on the thread that made it, which needs 1 MB of stack. The program's threads run only
/// during its methods. After an error it can be used on.
pub struct Vm {
    engine: Engine,
    language: Language,
    compiler: Interactive,
}

impl Vm {
    /// A machine that knows its language's library, and nothing else yet.
    pub fn new(language: Language, options: Options) -> Result<Vm, Error> {
        let engine = Engine::new(language, "embedded", options)?;
        Ok(Vm { engine, language, compiler: Interactive::new(language) })
    }

    /// Runs source, which messages will call `name`, until its top level has ended. What it
    /// declares is in scope for later source, as in the REPL.
    pub fn load(&mut self, name: &str, source: &str) -> Result<(), Error> {
        self.engine.vm.set_program_name(name);
        self.run_piece(name, source).map(drop)
    }

    /// The value of an expression, such as the name of a function. In ML it also becomes `it`.
    pub fn eval(&mut self, expression: &str) -> Result<Value, Error> {
        let slot =
            self.declare(if self.language == Language::Oz { "`it`" } else { "it" }, expression)?;
        let value = self.engine.vm.slot_value(slot).ok_or(Error::msg("that is no expression"))?;
        Ok(Value::new(&self.engine.vm, value))
    }

    /// Calls a function. In ML several arguments are a tuple. An Oz procedure may take one more than
    /// it is given, which is then the result.
    pub fn call<R: FromValue>(
        &mut self,
        function: &Value,
        args: impl Arguments,
    ) -> Result<R, Error> {
        let mut context = Context::outside(&mut self.engine);
        let args = args.to_values(&mut context)?;
        let result = context.call(function, &args)?;
        context.read(&result)
    }

    /// Gives a value a name that later source can use.
    pub fn define(&mut self, name: &str, value: impl ToValue) -> Result<(), Error> {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || c == '_';
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) || !name.chars().all(is_plain) {
            return Err(Error::msg(format!("{name:?} is not an identifier")));
        }
        let value = self.make(value)?;
        let slot = self.declare(name, "0")?;
        let value = value.get(&self.engine.vm)?;
        self.engine.vm.define_slot(slot, value);
        Ok(())
    }

    /// Defines a function that calls Rust. It gets its arguments as a tuple, once they are determined.
    /// An error or a panic becomes the exception `Fail message`, or in Oz `error(host(failed Message))`.
    pub fn register<P: Parameters, R: ToValue>(
        &mut self,
        name: &str,
        function: impl Fn(P) -> Result<R, String> + 'static,
    ) -> Result<(), Error> {
        let function = function::make(&mut Context::outside(&mut self.engine), function)?;
        self.define(name, function)
    }

    /// Converts from Rust.
    pub fn make(&mut self, value: impl ToValue) -> Result<Value, Error> {
        Context::outside(&mut self.engine).make(value)
    }

    /// Converts to Rust. Where that meets an unbound variable, threads run until it is bound.
    pub fn read<T: FromValue>(&mut self, value: &Value) -> Result<T, Error> {
        Context::outside(&mut self.engine).read(value)
    }

    /// A value as the language writes it.
    pub fn show(&self, value: &Value) -> Result<String, Error> {
        Ok(self.engine.vm.show(value.get(&self.engine.vm)?))
    }

    /// Lets another thread end the current call, or else the next, with [`Status::Interrupted`].
    /// The program's threads that can run end with it.
    pub fn interrupter(&mut self) -> Result<Interrupter, Error> {
        Ok(self.engine.interrupter()?)
    }

    /// The counters so far.
    pub fn stats(&mut self) -> Stats {
        self.engine.stats()
    }

    /// Returns the slot of the name.
    fn declare(&mut self, name: &str, expression: &str) -> Result<u32, Error> {
        let keyword = if self.language == Language::Oz { "declare" } else { "val" };
        let slot = self.run_piece("<eval>", &format!("{keyword} {name} = ({expression}\n)"))?;
        slot.ok_or_else(|| Error::msg(format!("{name} cannot be the name of a variable")))
    }

    /// Returns the slot of its last variable.
    fn run_piece(&mut self, name: &str, source: &str) -> Result<Option<u32>, Error> {
        let Piece { unit, shown, defines, retired } =
            self.compiler.compile(name, source.as_bytes()).map_err(Report::from)?;
        let (engine, mut reports) = (&mut self.engine, String::new());
        engine.had_uncaught = false;
        let mut report = |report: Report| reports += &report.to_string();
        let ended = engine.top_level(unit).and_then(|main| engine.call(main, &[], &mut report));
        let vm = &mut *engine.vm;
        // A top level that waits may yet go on.
        if !ended.as_ref().is_err_and(|error| error.status() == Status::Blocked) {
            for &slot in &defines {
                if vm.slot_value(slot).is_none() {
                    vm.fail_slot(slot, "the source that declares this name did not finish");
                }
            }
        }
        retired.into_iter().for_each(|slot| vm.drop_slot(slot));
        ended?;
        // Oz runs its pieces in threads of their own.
        if engine.had_uncaught {
            return Err(Error::new(Status::UncaughtException, Report::verbatim(reports)));
        }
        let _ = vm.print_error(reports.as_bytes());
        let last_shown = shown.last().map(|&(_, slot)| slot);
        Ok(if self.language == Language::Oz { defines.last().copied() } else { last_shown })
    }
}

/// Keeps what a program prints. Give a clone to [`Options::output`] or [`Options::errors`].
#[derive(Clone, Debug, Default)]
pub struct Capture(Rc<RefCell<Vec<u8>>>);

impl Capture {
    /// What has been printed since the last call. Bytes that are not UTF-8 are replaced.
    pub fn take(&self) -> String {
        String::from_utf8_lossy(&self.0.take()).into_owned()
    }
}

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
