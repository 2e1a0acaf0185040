//! Operators, among them those on cells and attributes.

use ozvm_bytecode::{CompareOp, Span};

use super::library::absent;
use super::message::{Receiver, asks};
use super::{Elaborator, Goal, deliver, needs_statement};
use crate::Diagnostic;
use crate::ir::{Expr, Var};
use crate::oz::ast::{Binary, Kind, Phrase, Unary};
use crate::oz::settle::Sequence;
use crate::oz::{Result, term};

impl<'a> Elaborator<'a> {
    pub(super) fn unary(
        &mut self,
        operator: Unary,
        operand: &'a Phrase,
        span: Span,
    ) -> Result<Expr> {
        if operator == Unary::Access
            && let Some((object, name)) = self.object.zip(self.known_tag(operand))
        {
            let args = vec![term::var(object, span), term::tag(name, span)];
            return Ok(term::builtin("object.get", args, span));
        }
        let operand = self.value(operand)?;
        Ok(match (operator, self.object) {
            (Unary::Negate, _) => term::builtin("number.neg", vec![operand], span),
            (Unary::Future, _) => term::builtin("var.future", vec![operand], span),
            (Unary::Access, None) => term::builtin("oz.at", vec![operand], span),
            (Unary::Access, Some(object)) => {
                term::builtin("oz.at_in", vec![term::var(object, span), operand], span)
            }
        })
    }

    pub(super) fn binary(
        &mut self,
        operator: Binary,
        operands: &'a [Phrase; 2],
        goal: Goal,
        span: Span,
        out: &mut Sequence,
    ) -> Result<Expr> {
        let [left, right] = operands;
        let value = match operator {
            Binary::Assign | Binary::AssignAttribute => {
                self.assign(operator, operands, goal, span)?
            }
            Binary::ApplyClass => return self.apply_class(operands, goal, span, out),
            Binary::FiniteDomain(name) => {
                self.values(operands)?;
                absent(&format!("FD's {name}"), span)
            }
            _ if goal == Goal::Effect => return Err(needs_statement(span)),
            Binary::Andthen | Binary::Orelse => {
                let (left, right) = (self.value(left)?, self.closed(right, goal)?);
                let known = deliver(term::boolean(operator == Binary::Orelse, span), goal);
                let (yes, no) =
                    if operator == Binary::Orelse { (known, right) } else { (right, known) };
                return Ok(term::conditional(left, yes, no, span));
            }
            Binary::Arith(op) => term::arith(op, self.value(left)?, self.value(right)?, span),
            Binary::Compare(op) => term::compare(op, self.value(left)?, self.value(right)?, span),
            Binary::Unequal => term::not(
                term::compare(CompareOp::Eq, self.value(left)?, self.value(right)?, span),
                span,
            ),
            Binary::Dot => self.dot(operands, span)?,
            Binary::Constrain => {
                term::apply(self.member("RecordC", "^", span), self.values(operands)?, span)
            }
        };
        Ok(deliver(value, goal))
    }

    fn dot(&mut self, operands: &'a [Phrase; 2], span: Span) -> Result<Expr> {
        if let Some((module, feature)) = self.as_selection(operands) {
            return Ok(self.member(module, &feature, span));
        }
        let may_be_record = !matches!(operands[0].kind, Kind::Itself);
        Ok(match self.known_tag(&operands[1]).filter(|_| may_be_record) {
            Some(feature) => term::select(self.value(&operands[0])?, feature, span),
            None => term::builtin("oz.dot", self.values(operands)?, span),
        })
    }

    pub(super) fn dot_assign(
        &mut self,
        operands: &'a [Phrase; 3],
        goal: Goal,
        span: Span,
    ) -> Result<Expr> {
        let name = if goal == Goal::Effect { "oz.dot_assign" } else { "oz.dot_exchange" };
        Ok(deliver(term::builtin(name, self.values(operands)?, span), goal))
    }

    /// `:=` or `<-`. As an expression, it gives the old content.
    fn assign(
        &mut self,
        operator: Binary,
        operands: &'a [Phrase; 2],
        goal: Goal,
        span: Span,
    ) -> Result<Expr> {
        let pick =
            |statement, expression| if goal == Goal::Effect { statement } else { expression };
        let object = match operator {
            Binary::AssignAttribute => Some(self.object("`<-`", span)?),
            _ => self.object,
        };
        let name = match object {
            None => pick("oz.assign", "oz.exchange"),
            Some(_)
                if operator == Binary::AssignAttribute
                    || self.known_tag(&operands[0]).is_some() =>
            {
                pick("object.set", "object.exchange")
            }
            Some(_) => pick("oz.assign_in", "oz.exchange_in"),
        };
        let object = object.map(|object| term::var(object, span));
        Ok(term::builtin(name, object.into_iter().chain(self.values(operands)?).collect(), span))
    }

    fn apply_class(
        &mut self,
        operands: &'a [Phrase; 2],
        goal: Goal,
        span: Span,
        out: &mut Sequence,
    ) -> Result<Expr> {
        let object = self.object("`Class, Message`", span).map_err(|error| {
            error.with_help("only spaces separate elements, fields and arguments: `[1 2 3]`")
        })?;
        let [class, message] = operands;
        if matches!(class.kind, Kind::Itself) {
            return Err(Diagnostic::new(
                class.span,
                "`self` is an object, but a class is needed here",
            )
            .with_help("write `{self Message}`"));
        }
        if goal != Goal::Effect && asks(message) {
            let receiver = Receiver::Class { class: self.evaluate(class, out)?, object };
            return Ok(deliver(self.send(receiver, message, true, span, out)?, goal));
        }
        self.with_marker(&operands[1..], goal, span, out, |this, out| {
            let receiver = Receiver::Class { class: this.evaluate(class, out)?, object };
            this.send(receiver, message, false, span, out)
        })
    }

    /// `self`, which `construct` needs.
    pub(super) fn object(&self, construct: &str, span: Span) -> Result<Var> {
        let outside =
            || Diagnostic::new(span, format!("{construct} can be used only inside a method"));
        self.object.ok_or_else(outside)
    }
}
