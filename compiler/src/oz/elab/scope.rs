//! Which variable each name means, and what a declaration part declares.

use ozvm_bytecode::{Span, suggest};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Elaborator;
use super::blind::Receivers;
use crate::Diagnostic;
use crate::ir::{Expr, Var};
use crate::oz::ast::{Block, Kind, Phrase};
use crate::oz::environment::{Environment, Global};
use crate::oz::settle::Sequence;
use crate::oz::{Result, term};

#[derive(Default)]
pub struct Scope<'a> {
    vars: FxHashMap<&'a str, Var>,
    /// Each name that has been bound, with what it meant before.
    shadowed: Vec<(&'a str, Option<Var>)>,
}

impl<'a> Scope<'a> {
    pub fn get(&self, name: &str) -> Option<Var> {
        self.vars.get(name).copied()
    }

    /// The names in scope, by the age of their variables.
    pub fn visible(&self) -> Vec<(&'a str, Var)> {
        let mut visible: Vec<_> = self.vars.iter().map(|(&name, &var)| (name, var)).collect();
        visible.sort_unstable_by_key(|&(_, var)| var);
        visible
    }

    pub fn bind(&mut self, name: &'a str, var: Var) {
        self.shadowed.push((name, self.vars.insert(name, var)));
    }
}

/// A variable in pattern position, with where its result goes if it is defined as a procedure.
pub type Declaration<'a> = (&'a str, Option<Receivers<'a>>);

impl<'a> Elaborator<'a> {
    /// Forgets afterwards what `translate` binds.
    pub(super) fn scoped<T>(&mut self, translate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.shadowed.len();
        let translated = translate(self);
        for (name, earlier) in self.scope.shadowed.drain(outer..).rev() {
            match earlier {
                Some(var) => self.scope.vars.insert(name, var),
                None => self.scope.vars.remove(name),
            };
        }
        translated
    }

    /// A new variable, which the caller has to bind.
    pub(super) fn introduce(&mut self, name: &'a str) -> Var {
        let var = self.variables.fresh();
        self.scope.bind(name, var);
        var
    }

    /// Brings the variables of a declaration part into scope.
    pub(super) fn declare(&mut self, part: &'a [Phrase], out: &mut Sequence) {
        let mut found = Vec::new();
        part.iter().for_each(|phrase| statement_variables(phrase, &mut found));
        self.declare_all(found, out);
    }

    /// Brings the variables into scope that `pattern = ...` would declare.
    pub(super) fn declare_pattern(&mut self, pattern: &'a Phrase, out: &mut Sequence) {
        let mut found = Vec::new();
        expression_variables(pattern, &mut found);
        self.declare_all(found, out);
    }

    fn declare_all(&mut self, found: Vec<Declaration<'a>>, out: &mut Sequence) {
        let mut vars = FxHashMap::default();
        let mut functions = Vec::new();
        for (name, receivers) in found {
            let var = *vars.entry(name).or_insert_with(|| {
                out.declared.push(self.introduce(name));
                out.declared[out.declared.len() - 1]
            });
            if let Some(receivers) = receivers {
                self.procedures.insert(var);
                functions.push((var, receivers));
            }
        }
        self.note_blind(functions);
    }

    /// The statements of a declaration part; a variable on its own is only declared.
    pub(super) fn declaration_part(
        &mut self,
        part: &'a [Phrase],
        out: &mut Sequence,
    ) -> Result<()> {
        part.iter().try_for_each(|phrase| match &phrase.kind {
            Kind::Variable(_) | Kind::Wildcard => Ok(()),
            Kind::Block(block) => self.scoped(|this| {
                this.declare(&block.declarations, out);
                this.declaration_part(&block.declarations, out)?;
                this.declaration_part(&block.body, out)
            }),
            _ => self.statement(phrase, out),
        })
    }

    /// What a name stands for if the program has not declared it.
    pub(super) fn global(&self, name: &str) -> Option<Global> {
        self.scope.get(name).is_none().then(|| self.environment.find(name))?
    }

    pub(super) fn variable(&mut self, name: &str, span: Span) -> Result<Expr> {
        if let Some(var) = self.scope.get(name) {
            return Ok(term::var(var, span));
        }
        match self.environment.find(name) {
            Some(Global::Module) => Ok(self.module(name, span)),
            Some(Global::Member(module, feature, part)) => {
                let member = self.member(module, &feature, span);
                Ok(part
                    .into_iter()
                    .fold(member, |whole, part| term::select(whole, term::atom_tag(part), span)))
            }
            Some(Global::Absent) => Ok(super::library::absent(name, span)),
            None => Err(self.unbound(name, span)),
        }
    }

    #[cold]
    fn unbound(&self, name: &str, span: Span) -> Diagnostic {
        let shown = name.trim_matches('`');
        let error = Diagnostic::new(span, format!("the variable `{shown}` is not declared"));
        let earlier = self.earlier.into_iter().flat_map(|slots| slots.keys().map(String::as_str));
        let known = self.scope.vars.keys().copied().chain(earlier).chain(self.environment.names());
        match (Environment::Interactive.find(name), suggest::closest(name, known)) {
            (Some(Global::Member(module, feature, None)), _) => {
                error.with_help(format!("a functor needs `import {module}({feature}:{name})`"))
            }
            (Some(Global::Module), _) => {
                error.with_help(format!("a functor needs `import {name}`"))
            }
            (_, Some(similar)) => error.with_help(format!("did you mean `{similar}`?")),
            (_, None) => error,
        }
    }
}

pub fn statement_variables<'a>(phrase: &'a Phrase, found: &mut Vec<Declaration<'a>>) {
    match &phrase.kind {
        Kind::Variable(name) => found.push((name, None)),
        Kind::Equation(sides) => expression_variables(&sides[0], found),
        Kind::Block(block) => block_variables(block, statement_variables, found),
        Kind::Procedure(procedure) => match &procedure.designator.kind {
            Kind::Variable(name) => found.push((name, Some(Receivers::of(procedure)))),
            _ => expression_variables(&procedure.designator, found),
        },
        _ => phrase.designator().into_iter().for_each(|name| expression_variables(name, found)),
    }
}

pub fn expression_variables<'a>(phrase: &'a Phrase, found: &mut Vec<Declaration<'a>>) {
    match &phrase.kind {
        Kind::Variable(name) => found.push((name, None)),
        Kind::Block(block) => block_variables(block, expression_variables, found),
        _ => phrase.subterms().for_each(|subterm| expression_variables(subterm, found)),
    }
}

/// Those of the body, whose last phrase `of_last` searches, that the block does not declare.
fn block_variables<'a>(
    block: &'a Block,
    of_last: fn(&'a Phrase, &mut Vec<Declaration<'a>>),
    found: &mut Vec<Declaration<'a>>,
) {
    let (mut own, mut inner) = (Vec::new(), Vec::new());
    block.declarations.iter().for_each(|phrase| statement_variables(phrase, &mut own));
    if let Some((last, first)) = block.body.split_last() {
        first.iter().for_each(|phrase| statement_variables(phrase, &mut inner));
        of_last(last, &mut inner);
    }
    let own: FxHashSet<&str> = own.into_iter().map(|(name, _)| name).collect();
    for (name, receivers) in inner.into_iter().filter(|(name, _)| !own.contains(name)) {
        found.push((name, receivers.map(|receivers| receivers.outside(|name| own.contains(name)))));
    }
}
