//! A whole program: reading it, and running it.

use std::path::Path;

use ozvm_bytecode::Unit;
use ozvm_runtime::pickle::{self, Envelope, Fault};
use ozvm_runtime::{Dialect, Module, sym};

use crate::engine::Engine;
use crate::{Error, Language, Options, Outcome, Report, Stats};

/// A program as bytecode.
#[derive(Clone)]
pub struct Program {
    pub(crate) name: String,
    language: Language,
    pub(crate) code: Code,
}

#[derive(Clone)]
pub(crate) enum Code {
    Unit(Unit),
    /// With the modules of Oz's library that it refers to.
    Pickle(Vec<u8>, Vec<String>),
}

fn read_source(path: &Path) -> Result<Vec<u8>, Report> {
    std::fs::read(path)
        .map_err(|error| Report::error(format!("cannot read {}: {error}", path.display())))
}

impl Program {
    /// `name` is what messages call the source.
    pub fn compile(name: &str, source: &[u8], language: Language) -> Result<Program, Report> {
        let code = Code::Unit(ozvm_compiler::compile(name, source, language)?);
        Ok(Program { name: name.into(), language, code })
    }

    /// Reads a source file, whose extension tells its language, or a compiled one.
    pub fn open(path: impl AsRef<Path>) -> Result<Program, Report> {
        let (path, name) = (path.as_ref(), path.as_ref().display().to_string());
        if let Some(language) = Language::from_path(path) {
            return Program::compile(&name, &read_source(path)?, language);
        }
        match pickle::read(path, ozvm_runtime::default_max_bytes()) {
            Ok(bytes) => Program::from_pickle(&name, bytes),
            Err(Fault::Io(error)) => Err(Report::error(format!("cannot read {name}: {error}"))),
            Err(Fault::NoPickle) if path.extension().is_none_or(|extension| extension != "ozf") => {
                Err(Report::error(format!(
                    "cannot tell the language of {name}: it must end in .oz, .l or .sml, or be compiled"
                )))
            }
            Err(fault) => Err(Report::unloadable(name, &fault)),
        }
    }

    /// What [`compile_to_pickle`](crate::compile_to_pickle) has made, or the pickle of a functor.
    pub fn from_pickle(name: &str, bytes: Vec<u8>) -> Result<Program, Report> {
        let read = Envelope::open(&bytes).and_then(|envelope| pickle::library_modules(&envelope));
        let (dialect, mut modules) = read.map_err(|fault| Report::unloadable(name, &fault))?;
        let language = if dialect == Dialect::Oz { Language::Oz } else { Language::L };
        modules.retain(|module| language == Language::Oz && ozvm_ozlib::has(module));
        Ok(Program { name: name.into(), language, code: Code::Pickle(bytes, modules) })
    }

    /// Runs the program in a new machine, on the calling thread, which needs 1 MB of stack.
    /// Errors go to `report` as they happen.
    pub fn run(self, options: Options, report: &mut dyn FnMut(Report)) -> Outcome {
        match self.start(options, report) {
            Ok((mut engine, _)) => {
                let ending = engine.run(report);
                Outcome { status: engine.status(ending, report), stats: engine.stats() }
            }
            Err(error) => {
                let status = error.status();
                report(error.into_report());
                Outcome { status, stats: Stats::default() }
            }
        }
    }

    /// A machine in which the top level is about to run, and the modules of the program.
    pub(crate) fn start(
        self,
        options: Options,
        report: &mut dyn FnMut(Report),
    ) -> Result<(Engine, Vec<&'static Module>), Error> {
        let mut engine = Engine::new(self.language, &self.name, options)?;
        let modules = match self.code {
            Code::Unit(unit) => {
                let module = engine.vm.load(unit).map_err(Report::error)?;
                engine.vm.start(module);
                vec![module]
            }
            Code::Pickle(bytes, needs) => engine.start_pickle(&self.name, &bytes, needs, report)?,
        };
        modules.iter().for_each(|module| engine.vm.pin(module));
        Ok((engine, modules))
    }
}

impl Engine {
    fn start_pickle(
        &mut self,
        name: &str,
        bytes: &[u8],
        mut needs: Vec<String>,
        report: &mut dyn FnMut(Report),
    ) -> Result<Vec<&'static Module>, Error> {
        let is_oz = self.vm.dialect == Dialect::Oz;
        needs.extend(is_oz.then(|| "Syntax".into()));
        needs.iter().try_for_each(|module| self.open_library(module, report))?;
        let unpacked =
            self.perform_pickling(name, report, |vm| vm.unpack(&Envelope::open(bytes)?))?;
        let vm = &mut *self.vm;
        let call = match (unpacked.main, vm.library_value("Syntax", &["run"])) {
            (Some(main), _) => main.as_closure().map(|_| (main, sym::UNIT)),
            (None, Some(run)) if vm.is_functor(unpacked.value) => Some((run, unpacked.value)),
            _ => None,
        };
        call.and_then(|(function, argument)| vm.start_call(function, argument).ok()).ok_or_else(
            || {
                Report::error(format!(
                    "cannot run {name}: it holds a value, not a functor or a program"
                ))
            },
        )?;
        Ok(unpacked.modules)
    }
}
