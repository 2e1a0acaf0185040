//! From the syntax tree to the core language: resolves names, and expands what is only notation.
//!
//! A method that takes a [`Sequence`] `out` appends to it what has to run first, and returns the
//! rest. So the variables of a `local` join those of the sequence around it.

mod accumulator;
mod blind;
mod call;
mod class;
mod combinator;
mod comprehension;
mod control;
mod data;
mod equation;
mod exit;
mod functor;
mod generator;
mod input;
mod library;
mod loops;
mod message;
mod method;
mod operator;
mod pattern;
mod primitive;
mod procedure;
mod scope;
mod top;
mod traversal;
mod wrappers;

use ozvm_bytecode::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Result;
use super::ast::{Binary, Block, Kind, Phrase};
use super::environment::Environment;
use super::settle::{Sequence, Variables};
use super::term;
use crate::Diagnostic;
use crate::ir::{Expr, Stmt, Var};
pub use input::{Input, Slots, input};
use library::Links;
use scope::Scope;
pub use top::{form, top_level};

/// What becomes of a phrase.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    /// It is a statement.
    Effect,
    /// It is an expression, and the translation has its value.
    Value,
    /// It is an expression, and the translation is a statement that unifies it with this.
    Bind(Var),
}

struct Elaborator<'a> {
    variables: Variables,
    scope: Scope<'a>,
    /// What earlier inputs have declared. Only the names that this one mentions are in `scope`.
    earlier: Option<&'a Slots>,
    environment: Environment,
    /// The library may name builtins and its internal modules.
    in_library: bool,
    /// Whether the program makes choice points.
    searches: bool,
    file_name: &'a str,
    links: Links,
    /// `self`, inside a method.
    object: Option<Var>,
    /// The variables that are going to be procedures, and so not objects.
    procedures: FxHashSet<Var>,
    /// The variables that are bound to the private names of a class.
    private_names: FxHashSet<Var>,
    /// What each `$` among the arguments of the enclosing calls stands for.
    markers: FxHashMap<Span, Var>,
}

impl<'a> Elaborator<'a> {
    /// For a program that may make choice points.
    fn new(file_name: &'a str, environment: Environment) -> Self {
        Elaborator {
            variables: Variables::default(),
            scope: Scope::default(),
            earlier: None,
            environment,
            in_library: false,
            searches: true,
            file_name,
            links: Links::default(),
            object: None,
            procedures: FxHashSet::default(),
            private_names: FxHashSet::default(),
            markers: FxHashMap::default(),
        }
    }

    fn phrase(&mut self, phrase: &'a Phrase, goal: Goal, out: &mut Sequence) -> Result<Expr> {
        let span = phrase.span;
        match &phrase.kind {
            Kind::Block(block) => self.scoped(|this| this.block(block, goal, span, out)),
            Kind::Equation(sides) => self.equation(sides, goal, span, out),
            Kind::Call(callee, args) => self.call(callee, args, goal, span, out),
            Kind::Binary(operator, operands) => self.binary(*operator, operands, goal, span, out),
            Kind::DotAssign(operands) => self.dot_assign(operands, goal, span),
            Kind::Procedure(_) | Kind::Class(_) | Kind::Functor(_) => {
                self.definition(phrase, goal, out)
            }
            Kind::If(parts, otherwise) => self.conditional(parts, otherwise.as_deref(), goal, span),
            Kind::Case(subject, clauses, otherwise) => {
                self.case(subject, clauses, otherwise.as_deref(), goal, span, out)
            }
            Kind::Try { body, clauses, finally } => {
                self.attempt(body, clauses, finally.as_deref(), goal, span, out)
            }
            Kind::Raise(exception) => Ok(term::throw(self.value(exception)?, span)),
            Kind::Fail => Ok(term::abort("oz.fail", Vec::new(), span)),
            Kind::Thread(body) => self.thread(body, goal, span, out),
            Kind::Lock(lock, body) => self.lock(lock.as_deref(), body, goal, span, out),
            Kind::Combinator(combinator, clauses, otherwise) => {
                self.combinator(*combinator, clauses, otherwise.as_deref(), goal, span, out)
            }
            Kind::Choice(branches) => self.choice(branches, goal, span),
            Kind::For(head, body) => self.scoped(|this| this.for_loop(head, body, goal, span, out)),
            Kind::Skip | Kind::Not(_) if goal != Goal::Effect => Err(needs_expression(span)),
            Kind::Skip => Ok(term::unit(span)),
            Kind::Not(body) => self.negation(body, span),
            _ if goal == Goal::Effect => Err(needs_statement(span)),
            Kind::Comprehension(comprehension) => {
                self.comprehension(comprehension, goal, span, out)
            }
            Kind::Unary(operator, operand) => {
                Ok(deliver(self.unary(*operator, operand, span)?, goal))
            }
            _ => self.data(phrase, goal, out),
        }
    }

    /// A phrase with a sequence of its own.
    fn closed(&mut self, phrase: &'a Phrase, goal: Goal) -> Result<Expr> {
        self.sequence(|this, out| this.phrase(phrase, goal, out))
    }

    fn value(&mut self, phrase: &'a Phrase) -> Result<Expr> {
        self.closed(phrase, Goal::Value)
    }

    fn values(&mut self, phrases: &'a [Phrase]) -> Result<Vec<Expr>> {
        phrases.iter().map(|phrase| self.value(phrase)).collect()
    }

    fn sequence(
        &mut self,
        fill: impl FnOnce(&mut Self, &mut Sequence) -> Result<Expr>,
    ) -> Result<Expr> {
        let mut out = Sequence::default();
        let result = fill(self, &mut out)?;
        if out.declared.is_empty() && out.stmts.is_empty() {
            return Ok(result);
        }
        Ok(out.close(result, &mut self.variables))
    }

    fn statement(&mut self, phrase: &'a Phrase, out: &mut Sequence) -> Result<()> {
        self.phrase(phrase, Goal::Effect, out).map(|effect| out.run(effect))
    }

    /// Its variables stay in scope.
    fn block(
        &mut self,
        block: &'a Block,
        goal: Goal,
        span: Span,
        out: &mut Sequence,
    ) -> Result<Expr> {
        self.declare(&block.declarations, out);
        self.declared_block(block, goal, span, out)
    }

    /// A block whose variables have been declared.
    fn declared_block(
        &mut self,
        block: &'a Block,
        goal: Goal,
        span: Span,
        out: &mut Sequence,
    ) -> Result<Expr> {
        self.declaration_part(&block.declarations, out)?;
        let Some((last, first)) = block.body.split_last() else { return Ok(term::unit(span)) };
        first.iter().try_for_each(|phrase| self.statement(phrase, out))?;
        self.phrase(last, goal, out)
    }

    /// A block as statements, whose variables stay in scope.
    fn statements(&mut self, block: &'a Block, span: Span, out: &mut Sequence) -> Result<()> {
        self.block(block, Goal::Effect, span, out).map(|effect| out.run(effect))
    }

    /// Evaluates `value` in `out`.
    fn name(&mut self, value: Expr, out: &mut Sequence) -> Var {
        term::as_var(&value).unwrap_or_else(|| {
            let var = self.variables.fresh();
            out.stmts.push(Stmt::Let(var, value));
            var
        })
    }

    fn evaluate(&mut self, phrase: &'a Phrase, out: &mut Sequence) -> Result<Var> {
        let value = self.value(phrase)?;
        Ok(self.name(value, out))
    }

    /// For a construct that can give a value only by binding a variable: `translate` gets a goal
    /// other than [`Goal::Value`].
    fn by_binding(
        &mut self,
        goal: Goal,
        span: Span,
        out: &mut Sequence,
        translate: impl FnOnce(&mut Self, Goal, &mut Sequence) -> Result<Expr>,
    ) -> Result<Expr> {
        if goal != Goal::Value {
            return translate(self, goal, out);
        }
        let result = self.name(term::new_variable(span), out);
        translate(self, Goal::Bind(result), out).map(|effect| out.run(effect))?;
        Ok(term::var(result, span))
    }
}

/// Meets a goal with a finished value.
fn deliver(value: Expr, goal: Goal) -> Expr {
    let span = value.span;
    match goal {
        Goal::Bind(target) => term::tell(term::var(target, span), value, span),
        Goal::Effect | Goal::Value => value,
    }
}

/// Whether an expression ends in something that binds a variable rather than gives a value. It
/// must then be given its destination, or it would lose its tail call and show no partial result.
fn wants_target(phrase: &Phrase) -> bool {
    match &phrase.kind {
        Kind::Block(block) => block.body.last().is_some_and(wants_target),
        Kind::If(parts, otherwise) => {
            wants_target(&parts[1]) || otherwise.as_deref().is_some_and(wants_target)
        }
        Kind::Case(_, clauses, otherwise) => {
            clauses.iter().map(|clause| &clause.body).chain(otherwise.as_deref()).any(wants_target)
        }
        Kind::Choice(branches) => branches.iter().any(wants_target),
        Kind::Binary(Binary::Andthen | Binary::Orelse, operands) => wants_target(&operands[1]),
        Kind::Record(_) | Kind::List(..) => phrase.subterms().any(wants_target),
        Kind::Call(_, args)
            if let [message] = &args[..]
                && message::asks(message) =>
        {
            false
        }
        Kind::Call(_, args) => !call::markers(call::inputs(args)).is_empty(),
        Kind::Binary(Binary::ApplyClass, operands) => !message::asks(&operands[1]),
        Kind::Equation(_)
        | Kind::Try { finally: Some(_), .. }
        | Kind::Lock(..)
        | Kind::Combinator(..)
        | Kind::Comprehension(_) => true,
        _ => false,
    }
}

fn needs_statement(span: Span) -> Diagnostic {
    Diagnostic::new(span, "this is an expression, but a statement is needed here")
        .with_help("bind its value to a variable, or discard it with `_ = ...`")
}

fn needs_expression(span: Span) -> Diagnostic {
    Diagnostic::new(span, "this is a statement, but an expression is needed here")
        .with_help("the body of a function, and each of its branches, ends in a value")
}
