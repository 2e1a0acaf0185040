//! Declarations. Each appends its statements to `out` and its names to the scope.

use ozvm_bytecode::Span;

use super::Elaborator;
use super::env::{Binding, Meaning, Value};
use super::pat::is_irrefutable;
use crate::build;
use crate::ir::{Expr, Pattern, Stmt, Var};
use crate::ml::Result;
use crate::ml::ast::{Datatypes, Dec, Exp, ExpKind, Ident, Pat, PatKind, ValueDec};

impl Elaborator {
    pub(super) fn declarations(&mut self, decs: &[Dec], out: &mut Vec<Stmt>) -> Result<()> {
        for dec in decs {
            self.declaration(dec, out)?;
            // A deferred declaration that needs this one may be compiled before the file ends.
            if self.context.library_level {
                self.library.stmts.append(out);
            }
        }
        Ok(())
    }

    pub(super) fn declaration(&mut self, dec: &Dec, out: &mut Vec<Stmt>) -> Result<()> {
        match dec {
            Dec::Value(dec) => {
                if !(self.context.library_level && self.defer(dec)) {
                    self.value_declaration(dec, out)?;
                }
            }
            Dec::Exp(exp) => out.push(Stmt::Do(self.exp(exp)?)),
            Dec::Type(bindings) => self.abbreviations(bindings)?,
            Dec::Datatype(datatypes) => self.datatypes(datatypes)?,
            Dec::Replication(name, original) => {
                let constructors = self.constructors(original)?;
                self.declare_datatype(name.symbol, constructors);
            }
            Dec::Abstype(datatypes, body, span) => {
                self.nested(1, *span, |this| this.abstype(datatypes, body, out))?;
            }
            Dec::Exception(bindings) => self.exceptions(bindings, out)?,
            Dec::Name(name) => self.name_declaration(*name, out),
            Dec::Local(hidden, exported, span) => {
                self.nested(1, *span, |this| this.local(hidden, exported, out))?;
            }
            Dec::Open(paths) => self.open(paths)?,
            Dec::Structure(bindings) => self.structure_declaration(bindings, out)?,
            Dec::Signature(bindings) => self.signature_declaration(bindings)?,
            Dec::Functor(bindings) => self.functor_declaration(bindings)?,
        }
        Ok(())
    }

    fn abstype(&mut self, datatypes: &Datatypes, body: &[Dec], out: &mut Vec<Stmt>) -> Result<()> {
        let outer = self.scope.mark();
        self.datatypes(datatypes)?;
        let inner = self.scope.mark();
        self.declarations(body, out)?;
        let exported = self.scope.export(inner);
        self.scope.restore(outer);
        self.declare_types(datatypes.names());
        exported.bindings().for_each(|(name, binding)| self.scope.declare(name, binding));
        Ok(())
    }

    fn local(&mut self, hidden: &[Dec], exported: &[Dec], out: &mut Vec<Stmt>) -> Result<()> {
        let outer = self.scope.mark();
        self.declarations(hidden, out)?;
        let inner = self.scope.mark();
        self.declarations(exported, out)?;
        self.scope.hide(outer, inner);
        Ok(())
    }

    pub(super) fn value_declaration(&mut self, dec: &ValueDec, out: &mut Vec<Stmt>) -> Result<()> {
        let mut bound = Vec::new();
        for (pat, exp) in &dec.plain {
            self.plain_binding(pat, exp, &mut bound, out)?;
        }
        let function_names = dec.functions.iter().flat_map(|function| &function.names);
        self.check_distinct(bound.iter().map(|entry| entry.0).chain(function_names.copied()))?;

        let vars: Vec<_> = dec.functions.iter().map(|_| self.fresh()).collect();
        for (function, &var) in dec.functions.iter().zip(&vars) {
            function.names.iter().for_each(|&name| self.declare_variable(name, Meaning::Var(var)));
        }
        let mut group = Vec::with_capacity(vars.len());
        for (function, var) in dec.functions.iter().zip(vars) {
            let name = function.names.first().copied();
            group.push((var, self.function(name, &function.clauses, function.span)?));
        }
        if !group.is_empty() {
            out.push(Stmt::Rec(group));
        }

        // An interactive session shows the names in the order of their declaration.
        bound.sort_unstable_by_key(|(name, _)| name.span.start);
        bound.into_iter().for_each(|(name, meaning)| self.declare_variable(name, meaning));
        Ok(())
    }

    pub(super) fn declare_variable(&mut self, name: Ident, meaning: Meaning) {
        self.scope.declare(name.symbol, Binding::Value(Value::Variable(meaning)));
    }

    /// `pat = exp`. Its names go to `bound`, as the other bindings of the `val` must not see them.
    fn plain_binding(
        &mut self,
        pat: &Pat,
        exp: &Exp,
        bound: &mut Vec<(Ident, Meaning)>,
        out: &mut Vec<Stmt>,
    ) -> Result<()> {
        if let PatKind::Path(path) = &pat.kind
            && let Some(name) = self.as_variable(path)
            && self.annotated_width(pat).is_none()
        {
            bound.push((name, self.named_value(name, exp, out)?));
            return Ok(());
        }

        let span = pat.span.to(exp.span);
        let variables = match (&pat.kind, &exp.kind) {
            (PatKind::Tuple(pats), ExpKind::Tuple(exps)) if pats.len() == exps.len() => {
                let (patterns, variables) = self.with_variables(|this, variables| {
                    pats.iter().map(|pat| this.pattern(pat, variables)).collect::<Result<Vec<_>>>()
                })?;
                let values = self.exps(exps)?;
                // One test after another could wait where all at once would already have failed.
                let tests = patterns.iter().filter(|pattern| !is_irrefutable(pattern)).count();
                if variables.are_linear() && (tests <= 1 || !self.is_l()) {
                    self.bind_each(patterns, values, span, out);
                } else {
                    let pattern = build::record_pattern(build::positional(patterns));
                    out.push(bind(pattern, build::record(build::positional(values), span), span));
                }
                variables
            }
            _ => {
                let (pattern, variables) =
                    self.with_variables(|this, variables| this.pattern(pat, variables))?;
                out.push(bind(pattern, self.exp(exp)?, span));
                variables
            }
        };
        out.extend(self.rebuilt(&variables, |_| true));
        bound.extend(variables.iter().map(|(name, var)| (name, Meaning::Var(var))));
        Ok(())
    }

    /// `name = exp`, which needs no statement if `exp` only names something.
    fn named_value(&mut self, name: Ident, exp: &Exp, out: &mut Vec<Stmt>) -> Result<Meaning> {
        if let Some(meaning) = self.static_meaning(exp)? {
            return Ok(meaning);
        }
        let value = match &exp.kind {
            ExpKind::Fn(rules) => build::function(self.function(Some(name), rules, exp.span)?),
            _ => self.exp(exp)?,
        };
        let var = self.fresh();
        out.push(Stmt::Let(var, value));
        Ok(Meaning::Var(var))
    }

    /// Evaluates all the values, then matches each.
    fn bind_each(
        &mut self,
        patterns: Vec<Pattern>,
        values: Vec<Expr>,
        span: Span,
        out: &mut Vec<Stmt>,
    ) {
        let mut tests: Vec<(Pattern, Var)> = Vec::new();
        for (pattern, value) in patterns.into_iter().zip(values) {
            if is_irrefutable(&pattern) {
                out.push(bind(pattern, value, span));
            } else {
                let field = self.fresh();
                out.push(Stmt::Let(field, value));
                tests.push((pattern, field));
            }
        }
        out.extend(
            tests.into_iter().map(|(test, field)| bind(test, build::var(field, span), span)),
        );
    }
}

fn bind(pattern: Pattern, value: Expr, span: Span) -> Stmt {
    match pattern {
        Pattern::Any => Stmt::Do(value),
        Pattern::Bind(var, _) if is_irrefutable(&pattern) => Stmt::Let(var, value),
        _ => Stmt::Destructure { pattern, value, otherwise: build::raise("Bind", span) },
    }
}
