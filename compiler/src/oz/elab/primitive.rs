//! Calls that need no procedure: those of a few hot members of the library, and of builtins.

use ozvm_bytecode::{ArithOp, CompareOp, Span};

use super::Elaborator;
use super::data::is_term;
use super::wrappers::{FUNCTIONS, PROCEDURES, find};
use crate::ir::{Expr, Stmt};
use crate::oz::ast::{Kind, Phrase};
use crate::oz::{Result, term};

#[derive(Clone, Copy)]
enum Primitive {
    Arith(ArithOp),
    Compare(CompareOp),
    Unequal,
    Not,
    Max,
    Min,
    /// A builtin with a result, and its number of operands.
    Function(&'static str, usize),
    /// A builtin without a result, and its number of operands.
    Procedure(&'static str, usize),
    /// A builtin that gives the old content, and its number of operands. The procedure takes that
    /// result before its last argument, the new content.
    Exchange(&'static str, usize),
}

impl Primitive {
    fn find(module: &str, feature: &str) -> Option<Primitive> {
        use Primitive::*;
        Some(match (module, feature) {
            ("Array", "exchange") => Exchange("oz_array.exchange", 3),
            ("Bool", "not") => Not,
            ("Cell", "exchange") => Exchange("cell.exchange", 2),
            ("Dictionary", "condExchange") => Exchange("dictionary.cond_exchange", 4),
            ("Dictionary", "exchange") => Exchange("dictionary.exchange", 3),
            ("Float", "/") => Arith(ArithOp::RealDivide),
            ("Int", "div") => Arith(ArithOp::Quot),
            ("Int", "mod") => Arith(ArithOp::Rem),
            ("Number", "*") => Arith(ArithOp::Mul),
            ("Number", "+") => Arith(ArithOp::Add),
            ("Number", "-") => Arith(ArithOp::Sub),
            ("Number", "~") => Function("number.neg", 1),
            ("Value", "<") => Compare(CompareOp::Lt),
            ("Value", "=<") => Compare(CompareOp::Le),
            ("Value", "==") => Compare(CompareOp::Eq),
            ("Value", ">") => Compare(CompareOp::Gt),
            ("Value", ">=") => Compare(CompareOp::Ge),
            ("Value", "\\=") => Unequal,
            ("Value", "max") => Max,
            ("Value", "min") => Min,
            _ if let Some((name, inputs)) = find(FUNCTIONS, module, feature) => {
                Function(name, inputs)
            }
            _ if let Some((name, inputs)) = find(PROCEDURES, module, feature) => {
                Procedure(name, inputs)
            }
            _ => return None,
        })
    }

    /// How many inputs it takes, and which of its arguments is the result.
    fn arguments(self) -> (usize, Option<usize>) {
        match self {
            Primitive::Function(_, inputs) => (inputs, Some(inputs)),
            Primitive::Procedure(_, inputs) => (inputs, None),
            Primitive::Exchange(_, inputs) => (inputs, Some(inputs - 1)),
            Primitive::Not => (1, Some(1)),
            _ => (2, Some(2)),
        }
    }
}

impl<'a> Elaborator<'a> {
    /// The value of the call if it `wants_result`, or else its effect; `None` for an ordinary call.
    pub(super) fn primitive(
        &mut self,
        callee: &'a Phrase,
        args: &'a [Phrase],
        wants_result: bool,
        span: Span,
    ) -> Result<Option<Expr>> {
        if let Some(name) = self.as_builtin(callee) {
            return Ok(Some(term::builtin(name, self.values(args)?, span)));
        }
        let member = self.as_member(callee);
        let Some(primitive) = member.and_then(|(module, name)| Primitive::find(module, &name))
        else {
            return Ok(None);
        };
        let (inputs, result) = primitive.arguments();
        let expected = if wants_result { Some(inputs) } else { None };
        Ok(match result {
            _ if result == expected && args.len() == inputs => {
                let operands = self.values(args)?;
                Some(self.operation(primitive, operands, span))
            }
            Some(index) if !wants_result && args.len() == inputs + 1 && is_term(&args[index]) => {
                let mut operands = self.values(args)?;
                let target = operands.remove(index);
                Some(term::tell(target, self.operation(primitive, operands, span), span))
            }
            _ => None,
        })
    }

    /// The value of a call such as `{Exchange C $ New}`, whose `$` marks the primitive's result.
    pub(super) fn marked_primitive(
        &mut self,
        callee: &'a Phrase,
        args: &'a [Phrase],
        span: Span,
    ) -> Result<Option<Expr>> {
        let member = self.as_member(callee);
        if let Some(primitive) = member.and_then(|(module, name)| Primitive::find(module, &name))
            && let (inputs, Some(index)) = primitive.arguments()
            && args.len() == inputs + 1
            && matches!(args[index].kind, Kind::Marker)
        {
            let mut operands = self.values(&args[..index])?;
            operands.extend(self.values(&args[index + 1..])?);
            return Ok(Some(self.operation(primitive, operands, span)));
        }
        Ok(None)
    }

    /// In the library, `` `group.name` `` is a builtin.
    fn as_builtin(&self, callee: &'a Phrase) -> Option<&'a str> {
        let name = callee
            .as_variable()
            .filter(|name| self.in_library && self.scope.get(name).is_none())?;
        name.strip_prefix('`')?.strip_suffix('`')
    }

    fn operation(&mut self, primitive: Primitive, mut operands: Vec<Expr>, span: Span) -> Expr {
        let mut next = || operands.remove(0);
        match primitive {
            Primitive::Arith(op) => term::arith(op, next(), next(), span),
            Primitive::Compare(op) => term::compare(op, next(), next(), span),
            Primitive::Unequal => {
                term::not(term::compare(CompareOp::Eq, next(), next(), span), span)
            }
            Primitive::Not => term::not(next(), span),
            Primitive::Max | Primitive::Min => {
                let (left, right) = (self.variables.fresh(), self.variables.fresh());
                let var = |var| term::var(var, span);
                let less = term::compare(CompareOp::Lt, var(left), var(right), span);
                let (yes, no) =
                    if matches!(primitive, Primitive::Min) { (left, right) } else { (right, left) };
                let operands = vec![Stmt::Let(left, next()), Stmt::Let(right, next())];
                term::block(operands, term::conditional(less, var(yes), var(no), span))
            }
            Primitive::Function(name, _)
            | Primitive::Exchange(name, _)
            | Primitive::Procedure(name, _) => term::builtin(name, operands, span),
        }
    }
}
