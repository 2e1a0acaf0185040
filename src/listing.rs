//! Showing a program's bytecode, and the native code that is made of it.

use ozvm_bytecode::{ProcId, disassemble};
pub use ozvm_jit::Listing;

use crate::{Interrupter, Options, Program, Report, Tier};

impl Program {
    /// The program's own procedures, or all that are called `name`.
    fn select(&self, name: Option<&str>) -> Vec<ProcId> {
        let unit = &self.unit;
        let wanted = |id: &ProcId| {
            let proc = &unit.procs[id.index()];
            name.map_or(!unit.files[proc.span.file as usize].library, |name| proc.name == name)
        };
        (0..unit.procs.len() as u32).map(ProcId).filter(wanted).collect()
    }

    /// The bytecode of the program's own procedures, or of all that are called `name`.
    pub fn disassemble(&self, name: Option<&str>) -> Vec<String> {
        self.select(name).into_iter().map(|id| disassemble(&self.unit, id)).collect()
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
    ) -> Result<Vec<String>, Report> {
        let selected = self.select(name);
        if options.tier == Tier::Interp {
            options.tier = Tier::Auto;
        }
        let (mut engine, module) = self.start(options).map_err(|(_, error)| error)?;
        if let Some(started) = warm_up {
            started(engine.interrupter()?);
            let ending = engine.run(report);
            engine.status(ending, report);
        }
        let mut texts = Vec::new();
        for (id, form) in selected.into_iter().flat_map(|id| listings.iter().map(move |&l| (id, l)))
        {
            let proc = module.proc(id);
            let listed = engine.jit.as_mut().map(|jit| jit.list(&mut engine.vm, proc, form));
            let excuse = |why| format!("; {} has no native code: {why}\n", proc.code.name);
            texts.extend(listed.map(|listed| listed.unwrap_or_else(excuse)));
        }
        Ok(texts)
    }
}
