//! Calls.

use ozvm_bytecode::{Signature, Span};

use super::message::asks;
use super::{Elaborator, Goal, deliver};
use crate::Diagnostic;
use crate::ir::Expr;
use crate::oz::ast::{Kind, Phrase};
use crate::oz::settle::Sequence;
use crate::oz::{Result, term};

/// Where `$` stands in pattern position among these phrases.
pub fn markers(phrases: &[Phrase]) -> Vec<Span> {
    fn search(phrase: &Phrase, found: &mut Vec<Span>) {
        match phrase.kind {
            Kind::Marker => found.push(phrase.span),
            _ => phrase.subterms().for_each(|subterm| search(subterm, found)),
        }
    }
    let mut found = Vec::new();
    phrases.iter().for_each(|phrase| search(phrase, &mut found));
    found
}

/// Arguments or formals, without a last one that is just `$`.
pub fn inputs(phrases: &[Phrase]) -> &[Phrase] {
    match phrases {
        [inputs @ .., Phrase { kind: Kind::Marker, .. }] => inputs,
        _ => phrases,
    }
}

/// Where the `$` among these phrases is, if there is one.
pub fn only_marker(phrases: &[Phrase]) -> Result<Option<Span>> {
    match markers(phrases)[..] {
        [_, second, ..] => Err(second_marker(second)),
        ref one => Ok(one.first().copied()),
    }
}

pub fn second_marker(span: Span) -> Diagnostic {
    Diagnostic::new(span, "there can be only one `$` for the result")
}

pub fn check_arity(count: usize, span: Span) -> Result<()> {
    // One place is kept for a result.
    let limit = Signature::MAX_ARGS - 1;
    if count <= limit {
        return Ok(());
    }
    Err(Diagnostic::new(span, format!("this has {count} arguments, and the limit is {limit}"))
        .with_help("pass them in a record"))
}

impl<'a> Elaborator<'a> {
    pub(super) fn call(
        &mut self,
        callee: &'a Phrase,
        args: &'a [Phrase],
        goal: Goal,
        span: Span,
        out: &mut Sequence,
    ) -> Result<Expr> {
        check_arity(args.len(), span)?;
        if goal == Goal::Effect {
            return self.call_statement(callee, args, span, out);
        }
        if let [message] = args
            && asks(message)
        {
            let receiver = self.receiver(callee, out)?;
            return Ok(deliver(self.send(receiver, message, true, span, out)?, goal));
        }
        let inputs = inputs(args);
        if only_marker(args)?.is_some() && inputs.len() == args.len() {
            if let Some(value) = self.marked_primitive(callee, args, span)? {
                return Ok(deliver(value, goal));
            }
            return self.with_marker(args, goal, span, out, |this, out| {
                this.call_statement(callee, args, span, out)
            });
        }
        let value = match self.primitive(callee, inputs, true, span)? {
            Some(value) => value,
            None if let Some(value) = self.expanded(callee, inputs, true, span)? => value,
            None => term::apply(self.value(callee)?, self.values(inputs)?, span),
        };
        Ok(deliver(value, goal))
    }

    /// Meets a goal with a statement in which the `$` among `args` stands for the value.
    pub(super) fn with_marker(
        &mut self,
        args: &[Phrase],
        goal: Goal,
        span: Span,
        out: &mut Sequence,
        statement: impl FnOnce(&mut Self, &mut Sequence) -> Result<Expr>,
    ) -> Result<Expr> {
        self.by_binding(goal, span, out, |this, goal, out| {
            if let Goal::Bind(result) = goal {
                let missing = || Diagnostic::new(span, "this needs a `$` to mark its result");
                this.markers.insert(only_marker(args)?.ok_or_else(missing)?, result);
            }
            statement(this, out)
        })
    }

    /// A call of the library that is written out in place, so that it has a profile of its own.
    fn expanded(
        &mut self,
        callee: &'a Phrase,
        args: &'a [Phrase],
        wants_result: bool,
        span: Span,
    ) -> Result<Option<Expr>> {
        let Some((module, feature)) = self.as_member(callee) else { return Ok(None) };
        match (module, feature.as_str(), args) {
            ("Object", "new", [class, message]) if wants_result => {
                self.sequence(|this, out| this.new_object(class, message, span, out)).map(Some)
            }
            (module, feature, _) => self.traversal(module, feature, args, wants_result, span),
        }
    }

    fn call_statement(
        &mut self,
        callee: &'a Phrase,
        args: &'a [Phrase],
        span: Span,
        out: &mut Sequence,
    ) -> Result<Expr> {
        if let Some(effect) = self.primitive(callee, args, false, span)? {
            return Ok(effect);
        }
        if let Some(effect) = self.expanded(callee, args, false, span)? {
            return Ok(effect);
        }
        if let [message] = args
            && self.is_message(message)
        {
            let receiver = self.receiver(callee, out)?;
            return self.send(receiver, message, false, span, out);
        }
        let callee = self.value(callee)?;
        if let [inputs @ .., Phrase { kind: Kind::Wildcard, .. }] = args {
            let result = term::apply(callee, self.values(inputs)?, span);
            self.name(result, out);
            return Ok(term::unit(span));
        }
        Ok(term::run(callee, self.values(args)?, span))
    }
}
