//! Compiling a program and running it.

use ozvm_bytecode::{ProcId, Unit, disassemble};

use crate::engine::Engine;
use crate::outcome::conclude;
use crate::{Language, Options, Outcome, Report, Stats, Status};

/// A program as bytecode.
#[derive(Clone)]
pub struct Program {
    unit: Unit,
    language: Language,
}

impl Program {
    /// `name` is what messages call the source.
    pub fn compile(name: &str, source: &[u8], language: Language) -> Result<Program, Report> {
        Ok(Program { unit: ozvm_compiler::compile(name, source, language)?, language })
    }

    /// The bytecode of the program's own procedures, or of all that are called `name`.
    pub fn disassemble(&self, name: Option<&str>) -> Vec<String> {
        let unit = &self.unit;
        let wanted = |id: &ProcId| {
            let proc = &unit.procs[id.index()];
            name.map_or(!unit.files[proc.span.file as usize].library, |name| proc.name == name)
        };
        let ids = (0..unit.procs.len() as u32).map(ProcId);
        ids.filter(wanted).map(|id| disassemble(unit, id)).collect()
    }

    /// Runs the program in a new machine, on the calling thread, which needs 1 MB of stack.
    /// Errors go to `report` as they happen.
    pub fn run(self, options: Options, report: &mut dyn FnMut(Report)) -> Outcome {
        match self.start(options) {
            Ok(mut engine) => finish(&mut engine, report),
            Err((status, error)) => {
                report(error);
                Outcome { status, stats: Stats::default() }
            }
        }
    }

    /// A machine in which the top level is about to run.
    pub(crate) fn start(self, options: Options) -> Result<Engine, (Status, Report)> {
        let mut engine = Engine::new(self.language, &self.unit.files[0].name, options)
            .map_err(|error| (Status::LimitReached, error))?;
        let module = engine.vm.load(self.unit).map_err(|e| (Status::Refused, Report::error(e)))?;
        engine.vm.start(module);
        Ok(engine)
    }
}

/// Runs a program that has been started, to its end.
pub(crate) fn finish(engine: &mut Engine, report: &mut dyn FnMut(Report)) -> Outcome {
    let ending = engine.run(report);
    let status = match (conclude(ending, report), engine.had_uncaught) {
        (Status::Finished | Status::Blocked, true) => Status::UncaughtException,
        (status, _) => status,
    };
    Outcome { status, stats: engine.stats() }
}
