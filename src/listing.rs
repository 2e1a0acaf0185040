//! Showing a program's bytecode, and the native code that is made of it.

use ozvm_bytecode::{ProcId, Unit, disassemble};
pub use ozvm_jit::Listing;

use crate::program::Code;
use crate::{Error, Interrupter, Options, Program, Report, Tier};

/// The program's own procedures, or all that are called `name`.
fn select(unit: &Unit, name: Option<&str>) -> Vec<ProcId> {
    let wanted = |id: &ProcId| {
        let proc = &unit.procs[id.index()];
        name.map_or(!unit.files[proc.span.file as usize].library, |name| proc.name == name)
    };
    (0..unit.procs.len() as u32).map(ProcId).filter(wanted).collect()
}

impl Program {
    /// The bytecode of the program's own procedures, or of all that are called `name`.
    pub fn disassemble(&self, name: Option<&str>) -> Result<Vec<String>, Error> {
        let list =
            |unit| Vec::from_iter(select(unit, name).into_iter().map(|id| disassemble(unit, id)));
        if let Code::Unit(unit) = &self.code {
            return Ok(list(unit));
        }
        let (_engine, modules) = self.clone().start(Options::default(), &mut |_| {})?;
        Ok(modules.iter().flat_map(|module| list(&module.unit)).collect())
    }

    /// Like [`Program::disassemble`], for native code. That depends on the profile, so with
    /// `warm_up` the program first runs, until it ends or that function has it interrupted.
    pub fn disassemble_native(
        self,
        name: Option<&str>,
        listings: &[Listing],
        mut options: Options,
        warm_up: Option<&mut dyn FnMut(Interrupter)>,
        report: &mut dyn FnMut(Report),
    ) -> Result<Vec<String>, Error> {
        if options.tier == Tier::Interp {
            options.tier = Tier::Auto;
        }
        let (mut engine, modules) = self.start(options, report)?;
        if let Some(started) = warm_up {
            started(engine.interrupter()?);
            let ending = engine.run(report);
            engine.status(ending, report);
        }
        let mut texts = Vec::new();
        let procs =
            modules.iter().flat_map(|m| select(&m.unit, name).into_iter().map(|id| m.proc(id)));
        for (proc, &form) in procs.flat_map(|proc| listings.iter().map(move |form| (proc, form))) {
            let listed = engine.jit.as_mut().map(|jit| jit.list(&mut engine.vm, proc, form));
            let excuse = |why| format!("; {} has no native code: {why}\n", proc.name());
            texts.extend(listed.map(|listed| listed.unwrap_or_else(excuse)));
        }
        Ok(texts)
    }
}
