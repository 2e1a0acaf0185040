//! Calls of `ForAll`, `Map` and the like, which become loops of their own.
//!
//! In the library one call site would serve the procedures of all callers, so its profile would
//! say nothing. Each loop here does what the library's procedure does, in the same order.

use ozvm_bytecode::{ArithOp, CompareOp, Span};

use super::Elaborator;
use crate::ir::{Convention, Expr, Literal, Pattern, Stmt, Tag, Var};
use crate::oz::ast::{Kind, Phrase};
use crate::oz::settle::Sequence;
use crate::oz::{Result, term};

#[derive(Clone, Copy, PartialEq)]
enum Traversal {
    ForAll,
    Map,
    Filter,
    All,
    Some,
    FoldL,
    FoldR,
}

/// What the procedure gets before its other arguments.
#[derive(Clone, Copy, PartialEq)]
enum Index {
    Nothing,
    Position,
    Feature,
}

impl Traversal {
    /// Also gives the builtin that makes a list of a record.
    fn find(module: &str, feature: &str) -> Option<(Traversal, Index, Option<&'static str>)> {
        let plain = feature.strip_suffix("Ind");
        let traversal = match (module, plain.unwrap_or(feature)) {
            (_, "forAll") => Traversal::ForAll,
            ("List", "map") => Traversal::Map,
            ("List", "filter") => Traversal::Filter,
            (_, "all") => Traversal::All,
            (_, "some") => Traversal::Some,
            (_, "foldL") => Traversal::FoldL,
            (_, "foldR") => Traversal::FoldR,
            _ => return None,
        };
        match (module, plain) {
            ("List", None) => Some((traversal, Index::Nothing, None)),
            ("List", Some(_)) => Some((traversal, Index::Position, None)),
            ("Record", None) => Some((traversal, Index::Nothing, Some("record.to_list"))),
            ("Record", Some(_)) => Some((traversal, Index::Feature, Some("record.to_pairs"))),
            _ => None,
        }
    }

    fn folds(self) -> bool {
        matches!(self, Traversal::FoldL | Traversal::FoldR)
    }
}

impl<'a> Elaborator<'a> {
    /// The value of the call if it `wants_result`, or else its effect; `None` for an ordinary call.
    pub(super) fn traversal(
        &mut self,
        module: &str,
        feature: &str,
        args: &'a [Phrase],
        wants_result: bool,
        span: Span,
    ) -> Result<Option<Expr>> {
        if let ("Loop", "for", [range @ .., procedure], false) =
            (module, feature, args, wants_result)
            && let Ok(range) = range.try_into()
            && self.is_known_procedure(procedure)
        {
            return self.sequence(|this, out| this.count(range, procedure, span, out)).map(Some);
        }
        let Some((traversal, index, lister)) = Traversal::find(module, feature) else {
            return Ok(None);
        };
        let arity =
            2 + usize::from(traversal.folds()) + usize::from(traversal != Traversal::ForAll);
        if args.len() + usize::from(wants_result) != arity
            || wants_result && traversal == Traversal::ForAll
            || !self.is_known_procedure(&args[1])
        {
            return Ok(None);
        }
        let mut operands = self.values(args)?;
        let (again, procedure) = (self.variables.fresh(), operands.remove(1));
        let mut stmts = vec![self.traversal_loop(traversal, index, again, procedure, span)];
        if let Some(lister) = lister {
            // The record is looked at only when all arguments have been evaluated.
            for operand in operands.iter_mut().filter(|operand| term::as_var(operand).is_none()) {
                let var = self.variables.fresh();
                stmts.push(Stmt::Let(var, std::mem::replace(operand, term::var(var, span))));
            }
            operands[0] = term::builtin(lister, vec![term::take(&mut operands[0])], span);
        }
        if index == Index::Position {
            operands.insert(0, term::int(1, span));
        }
        let call = if wants_result { term::apply } else { term::run };
        Ok(Some(term::block(stmts, call(term::var(again, span), operands, span))))
    }

    /// Whether it is always the same code, and evaluating it has no effect.
    fn is_known_procedure(&self, phrase: &Phrase) -> bool {
        match &phrase.kind {
            Kind::Procedure(_) => true,
            Kind::Variable(name) if let Some(var) = self.scope.get(name) => {
                self.procedures.contains(&var)
            }
            _ => self.as_member(phrase).is_some(),
        }
    }

    /// Defines `again`. It takes the position if it counts, the list, and what a fold has so far.
    fn traversal_loop(
        &mut self,
        traversal: Traversal,
        index: Index,
        again: Var,
        procedure: Expr,
        span: Span,
    ) -> Stmt {
        let var = |var| term::var(var, span);
        let [position, list, so_far, head, tail] = [(); 5].map(|()| self.variables.fresh());
        let counts = index == Index::Position;
        let part = |index| term::select(var(head), Tag::position(index), span);
        let (mut args, element) = match index {
            Index::Nothing => (Vec::new(), var(head)),
            Index::Position => (vec![var(position)], var(head)),
            Index::Feature => (vec![part(0)], part(1)),
        };
        let rest_args = |so_far: Option<Expr>| {
            let next =
                counts.then(|| term::arith(ArithOp::Add, var(position), term::int(1, span), span));
            next.into_iter().chain([var(tail)]).chain(so_far).collect()
        };
        let rest = |so_far| term::apply(var(again), rest_args(so_far), span);
        args.extend(match traversal {
            Traversal::FoldL => vec![var(so_far), element],
            Traversal::FoldR => vec![element, rest(Some(var(so_far)))],
            _ => vec![element],
        });
        let call = if traversal == Traversal::ForAll { term::run } else { term::apply };
        let call = call(procedure, args, span);
        let (truth, nil) = (|value| term::boolean(value, span), term::nil(span));
        let (step, end) = match traversal {
            Traversal::ForAll => {
                (term::then(call, term::run(var(again), rest_args(None), span)), term::unit(span))
            }
            Traversal::Map => (term::list(vec![call], rest(None), span), nil),
            Traversal::Filter => {
                let kept = term::list(vec![var(head)], rest(None), span);
                (term::conditional(call, kept, rest(None), span), nil)
            }
            Traversal::All => {
                (term::conditional(call, rest(None), truth(false), span), truth(true))
            }
            Traversal::Some => {
                (term::conditional(call, truth(true), rest(None), span), truth(false))
            }
            Traversal::FoldL => (rest(Some(call)), var(so_far)),
            Traversal::FoldR => (call, var(so_far)),
        };
        let cell = term::list_pattern(vec![term::binder(head)], term::binder(tail));
        let rules = vec![(cell, step), (Pattern::Equal(Tag::Static(Literal::nil())), end)];
        let body = term::case(var(list), rules, term::no_else(var(list), span), span);
        let params = counts
            .then_some(position)
            .into_iter()
            .chain([list])
            .chain(traversal.folds().then_some(so_far));
        let convention = if traversal == Traversal::ForAll {
            Convention::Procedure
        } else {
            Convention::Function
        };
        Stmt::Rec(vec![(again, term::routine(convention, "", params.collect(), body, span))])
    }

    /// `{For From To Step P}`
    fn count(
        &mut self,
        [from, to, step]: &'a [Phrase; 3],
        procedure: &'a Phrase,
        span: Span,
        out: &mut Sequence,
    ) -> Result<Expr> {
        let (from, to, step) =
            (self.evaluate(from, out)?, self.evaluate(to, out)?, self.evaluate(step, out)?);
        let (var, [again, index]) =
            (|var| term::var(var, span), [(); 2].map(|()| self.variables.fresh()));
        let rises = term::compare(CompareOp::Gt, var(step), term::int(0, span), span);
        let [up, down] =
            [CompareOp::Le, CompareOp::Ge].map(|op| term::compare(op, var(index), var(to), span));
        let next = term::arith(ArithOp::Add, var(index), var(step), span);
        let round = term::then(
            term::run(self.value(procedure)?, vec![var(index)], span),
            term::run(var(again), vec![next], span),
        );
        let body = term::conditional(
            term::conditional(rises, up, down, span),
            round,
            term::unit(span),
            span,
        );
        let function = term::routine(Convention::Procedure, "", vec![index], body, span);
        Ok(term::block(
            vec![Stmt::Rec(vec![(again, function)])],
            term::run(var(again), vec![var(from)], span),
        ))
    }
}
