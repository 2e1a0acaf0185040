//! A program that comes one input at a time.
//!
//! One elaborator sees all inputs, as if they were one file. A top-level variable that a later
//! input can reach gets a slot, and so does each of the library's.

use ozvm_bytecode::{SourceFile, Span, Unit};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Elaborator;
use super::datatype::makes_name;
use super::env::{Binding, Env, Meaning, Scope, Value};
use super::reach::Reach;
use crate::interactive::{self, Piece, detach};
use crate::ir::{Dialect, Expr, Literal, Program, Stmt, Var};
use crate::ml::Result;
use crate::ml::ast::Ident;
use crate::ml::parser::Reader;
use crate::ml::symbol::Symbol;
use crate::walk::Walk;
use crate::{CompileError, Language, build, codegen};

pub struct Session {
    elaborator: Elaborator,
    /// What the inputs so far have left: the environment, and a reader with their fixities.
    env: Env,
    reader: Reader,
    reach: Reach,
    slots: FxHashMap<Var, u32>,
    next_slot: u32,
}

impl interactive::Session for Session {
    fn is_complete(&mut self, text: String) -> bool {
        let files = [SourceFile { name: String::new(), text, library: false }];
        let parsed = self.reader.sequel(0).rest(&files, &mut self.elaborator.symbols);
        !parsed.is_err_and(|error| error.unfinished)
    }

    fn compile(&mut self, name: &str, text: String) -> std::result::Result<Piece, CompileError> {
        let file = self.elaborator.files.len() as u32;
        self.elaborator.files.push(SourceFile { name: name.to_owned(), text, library: false });
        let piece = self.piece(file);
        self.elaborator.scope = Scope::new(self.env.clone());
        self.elaborator.expanded = 0;
        let files = detach::Files::new(&self.elaborator.files, file);
        match piece {
            Ok(piece) => Ok(Piece { unit: codegen::verified(files.attach(piece.unit)), ..piece }),
            Err(diagnostic) => Err(files.error(diagnostic)),
        }
    }

    fn names(&mut self, qualifiers: &[&str]) -> Vec<String> {
        self.elaborator.names_after(qualifiers)
    }
}

impl Session {
    pub fn new(language: Language) -> Session {
        let mut elaborator = Elaborator { in_pieces: true, ..Elaborator::new(language) };
        elaborator.load_prelude().expect("the prelude compiles");
        let env = elaborator.initial_env();
        elaborator.scope = Scope::new(env.clone());
        let mut reach = Reach::default();
        reach.retain(bindings(&env), &elaborator);
        let reader = Reader::new(0, language, &mut elaborator.symbols);
        Session { elaborator, env, reader, reach, slots: FxHashMap::default(), next_slot: 0 }
    }

    /// After an error, the library code that the input asked for waits for the next piece.
    fn piece(&mut self, file: u32) -> Result<Piece> {
        let span = Span { file, start: 0, end: 0 };
        let (mut reader, start) = (self.reader.sequel(file), self.elaborator.scope.mark());
        let first = Var(self.elaborator.used.len() as u32);
        let top = self.elaborator.outermost_file(file, &mut reader)?;

        // Later code takes a name to be determined, so it has to exist even if this piece stops.
        let (mut own, rest): (Vec<_>, Vec<_>) = top.stmts.into_iter().partition(makes_name);
        let mut library = self.elaborator.library.stmts.clone();
        let shared: FxHashSet<Var> = library.iter_mut().flat_map(declared).collect();
        let is_own = |var| var >= first && !shared.contains(&var);
        let shown = self.elaborator.shown(&top.names, is_own, span, &mut own);
        own.extend(rest);

        let added = self.elaborator.scope.export(start);
        self.reach.retain(bindings(&added), &self.elaborator);
        let is_wanted = |var| shared.contains(&var) || self.reach.contains(var);
        let (stmts, defined) =
            define(library.into_iter().chain(own), is_wanted, self.next_slot, span);
        let unit = self.generate(stmts, span).inspect_err(|_| {
            self.reach.release(bindings(&added), &self.elaborator);
        })?;

        self.reader = reader;
        self.elaborator.library.stmts.clear();
        self.elaborator.names.clear();
        shared.into_iter().for_each(|var| self.reach.pin(var));
        let defines = (self.next_slot..).take(defined.len()).collect();
        self.next_slot += defined.len() as u32;
        self.slots.extend(defined);
        let shown = shown.into_iter().map(|(name, var)| (name, self.slots[&var])).collect();
        Ok(Piece { unit, shown, defines, retired: self.extend_env(&added) })
    }

    /// A unit whose spans are those of the session.
    fn generate(&self, stmts: Vec<Stmt>, span: Span) -> Result<Unit> {
        let (stmts, vars) = detach::variables(stmts, &self.slots, span);
        let main = build::block(stmts, build::literal(Literal::Unit, span));
        let names = self.elaborator.names.clone();
        let program = Program { dialect: Dialect::Ml, files: Vec::new(), names, vars, main };
        codegen::generate_unverified(program).map_err(|error| error.diagnostic)
    }

    /// Returns the slots that go out of reach.
    fn extend_env(&mut self, added: &Env) -> Vec<u32> {
        let shadowed = added.bindings().filter_map(|(name, new)| self.env.shadowed_by(name, &new));
        let lost = self.reach.release(shadowed, &self.elaborator);
        added.bindings().for_each(|(name, binding)| self.env.insert(name, binding));
        let mut retired: Vec<_> = lost.iter().filter_map(|var| self.slots.remove(var)).collect();
        retired.sort_unstable();
        retired
    }
}

impl Elaborator {
    /// The variables among `names`, each where it was declared last. One that only names something
    /// from outside the piece gets a variable of its own, which `out` binds.
    fn shown(
        &mut self,
        names: &[Symbol],
        is_own: impl Fn(Var) -> bool,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Vec<(String, Var)> {
        let (mut seen, mut shown) = (FxHashSet::default(), Vec::new());
        for &symbol in names.iter().rev().filter(|&&symbol| seen.insert(symbol)) {
            let Some(Value::Variable(meaning)) = self.member(None, symbol).cloned() else {
                continue;
            };
            let var = match meaning {
                Meaning::Var(var) if is_own(var) => var,
                Meaning::Var(var) => self.rebind(symbol, build::var(var, span), out),
                Meaning::Operator(operator) => {
                    let value = self.operator_value(&operator, span);
                    self.rebind(symbol, value, out)
                }
            };
            shown.push((self.symbols[symbol].to_owned(), var));
        }
        shown.reverse();
        shown
    }

    fn rebind(&mut self, symbol: Symbol, value: Expr, out: &mut Vec<Stmt>) -> Var {
        let var = self.fresh();
        self.declare_variable(Ident { symbol, span: value.span }, Meaning::Var(var));
        out.push(Stmt::Let(var, value));
        var
    }
}

fn bindings(env: &Env) -> impl Iterator<Item = Binding> {
    env.bindings().map(|(_, binding)| binding)
}

/// Follows each statement with the definitions of slots for the variables that are wanted of it.
fn define(
    stmts: impl Iterator<Item = Stmt>,
    is_wanted: impl Fn(Var) -> bool,
    first_slot: u32,
    span: Span,
) -> (Vec<Stmt>, Vec<(Var, u32)>) {
    let (mut out, mut defined) = (Vec::new(), Vec::new());
    for mut stmt in stmts {
        let vars = declared(&mut stmt);
        out.push(stmt);
        for var in vars.into_iter().filter(|&var| is_wanted(var)) {
            let slot = first_slot + defined.len() as u32;
            out.push(build::define_slot(slot, var, span));
            defined.push((var, slot));
        }
    }
    (out, defined)
}

/// The variables that stay in scope after a statement.
fn declared(stmt: &mut Stmt) -> Vec<Var> {
    match stmt {
        Stmt::Do(_) => Vec::new(),
        Stmt::Let(var, _) => vec![*var],
        Stmt::Rec(group) => group.iter().map(|&(var, _)| var).collect(),
        Stmt::Destructure { pattern, .. } => {
            let mut binders = Binders(Vec::new());
            binders.pattern(pattern);
            binders.0.sort_unstable();
            binders.0.dedup();
            binders.0
        }
    }
}

struct Binders(Vec<Var>);

impl Walk for Binders {
    fn used(&mut self, _var: &mut Var) {}

    fn bound(&mut self, var: &mut Var) {
        self.0.push(*var);
    }
}
