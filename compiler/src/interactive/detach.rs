//! Makes a piece independent of the numbering of variables and files in its session, so that its
//! size does not depend on what came before.

use ozvm_bytecode::{SourceFile, Span, Unit};
use rustc_hash::FxHashMap;

use crate::ir::{Stmt, Var};
use crate::walk::Walk;
use crate::{CompileError, Diagnostic, build};

/// Numbers the variables from 0, and first fetches the free ones from their slots. Also returns
/// how many there are.
pub fn variables(
    mut stmts: Vec<Stmt>,
    slots: &FxHashMap<Var, u32>,
    span: Span,
) -> (Vec<Stmt>, u32) {
    let mut renaming = Renaming::default();
    stmts.iter_mut().for_each(|stmt| renaming.stmt(stmt));
    let count = renaming.free.len() as u32;
    let free = (0..).map(Var).zip(renaming.free);
    let fetches = free.filter_map(|(new, old)| Some(build::fetch_slot(new, slots[&old?], span)));
    (fetches.chain(stmts).collect(), count)
}

#[derive(Default)]
struct Renaming {
    new: FxHashMap<Var, Var>,
    /// For each new variable, the old one unless its binding has been seen.
    free: Vec<Option<Var>>,
}

impl Walk for Renaming {
    fn used(&mut self, var: &mut Var) {
        *var = *self.new.entry(*var).or_insert_with(|| {
            self.free.push(Some(*var));
            Var(self.free.len() as u32 - 1)
        });
    }

    fn bound(&mut self, var: &mut Var) {
        self.used(var);
        self.free[var.0 as usize] = None;
    }
}

/// The files of a session that one piece refers to. The input itself is the first.
pub struct Files<'a> {
    all: &'a [SourceFile],
    numbers: FxHashMap<u32, u32>,
    chosen: Vec<SourceFile>,
}

impl<'a> Files<'a> {
    pub fn new(all: &'a [SourceFile], input: u32) -> Files<'a> {
        let mut files = Files { all, numbers: FxHashMap::default(), chosen: Vec::new() };
        files.number(input);
        files
    }

    pub fn attach(mut self, mut unit: Unit) -> Unit {
        for proc in &mut unit.procs {
            proc.spans.iter_mut().chain([&mut proc.span]).for_each(|span| self.relocate(span));
        }
        Unit { files: self.chosen, ..unit }
    }

    pub fn error(mut self, mut diagnostic: Diagnostic) -> CompileError {
        self.relocate(&mut diagnostic.span);
        CompileError { diagnostic, files: self.chosen }
    }

    fn relocate(&mut self, span: &mut Span) {
        // What has no position belongs to the input.
        if *span != Span::default() {
            span.file = self.number(span.file);
        }
    }

    fn number(&mut self, file: u32) -> u32 {
        *self.numbers.entry(file).or_insert_with(|| {
            self.chosen.push(self.all[file as usize].clone());
            self.chosen.len() as u32 - 1
        })
    }
}
