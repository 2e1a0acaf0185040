//! Compiling a program and running it.

use ozvm_bytecode::Unit;
use ozvm_runtime::Module;

use crate::engine::Engine;
use crate::{Language, Options, Outcome, Report, Stats, Status};

/// A program as bytecode.
#[derive(Clone)]
pub struct Program {
    pub(crate) unit: Unit,
    language: Language,
}

impl Program {
    /// `name` is what messages call the source.
    pub fn compile(name: &str, source: &[u8], language: Language) -> Result<Program, Report> {
        Ok(Program { unit: ozvm_compiler::compile(name, source, language)?, language })
    }

    pub(crate) fn name(&self) -> &str {
        &self.unit.files[0].name
    }

    /// Runs the program in a new machine, on the calling thread, which needs 1 MB of stack.
    /// Errors go to `report` as they happen.
    pub fn run(self, options: Options, report: &mut dyn FnMut(Report)) -> Outcome {
        match self.start(options) {
            Ok((mut engine, _)) => {
                let ending = engine.run(report);
                Outcome { status: engine.status(ending, report), stats: engine.stats() }
            }
            Err((status, error)) => {
                report(error);
                Outcome { status, stats: Stats::default() }
            }
        }
    }

    /// A machine in which the top level of this module is about to run.
    pub(crate) fn start(
        self,
        options: Options,
    ) -> Result<(Engine, &'static Module), (Status, Report)> {
        let mut engine = Engine::new(self.language, self.name(), options)
            .map_err(|error| (Status::LimitReached, error))?;
        let module = engine.vm.load(self.unit).map_err(|e| (Status::Refused, Report::error(e)))?;
        engine.vm.pin(module);
        engine.vm.start(module);
        Ok((engine, module))
    }
}
