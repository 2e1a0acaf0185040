//! Compiling a file to a pickle.

use ozvm_bytecode::Unit;
use ozvm_compiler::{OzForm, compile, compile_oz_functor, oz_form};
use ozvm_runtime::{Handle, sym};

use crate::engine::Engine;
use crate::{Error, Language, Options, Report};

/// The bytes of a `.ozf` file, which [`Program::from_pickle`](crate::Program::from_pickle) runs.
///
/// An Oz functor is evaluated, so its `require` and `prepare` sections run now, and the pickle's
/// value is the functor. Nothing else is run.
pub fn compile_to_pickle(
    name: &str,
    source: &[u8],
    language: Language,
    options: Options,
    report: &mut dyn FnMut(Report),
) -> Result<Vec<u8>, Error> {
    let program = || compile(name, source, language).map_err(Report::from);
    let expression = || compile_oz_functor(name, source).map_err(Report::from);
    let (expression, program) = match (language == Language::Oz).then(|| oz_form(name, source)) {
        // As a program it is compiled once more: at the top level, its procedures need no closures.
        Some(OzForm::Functor) => (Some(expression()?), Some(program()?)),
        Some(OzForm::ComputedFunctor) => (Some(expression()?), None),
        Some(OzForm::Other) => match program() {
            Ok(program) => (None, Some(program)),
            Err(error) => (Some(expression().map_err(|_| error)?), None),
        },
        None => (None, Some(program()?)),
    };
    let mut engine = Engine::new(language, name, options)?;
    let value = match expression {
        Some(unit) => engine.top_level(unit).and_then(|main| engine.call(main, &[], report))?,
        None => sym::UNIT,
    };
    let main = program.map(|unit| engine.top_level(unit)).transpose()?;
    let (value, main) = (engine.vm.handle(value), main.map(|main| engine.vm.handle(main)));
    engine.perform_pickling(name, report, |vm| {
        let get = |handle: &Handle| vm.value_of(handle).unwrap_or(sym::UNIT);
        vm.pack(get(&value), main.as_ref().map(get))
    })
}

impl Engine {
    /// Loads a unit, and gives the function of `()` that runs it.
    pub fn top_level(&mut self, unit: Unit) -> Result<ozvm_runtime::Value, Error> {
        let module = self.vm.load(unit).map_err(Report::error)?;
        Ok(module.proc(module.unit.main).closure())
    }
}
