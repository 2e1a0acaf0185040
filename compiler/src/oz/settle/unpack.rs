//! `A#B = E` with fresh variables on the left: a match, if the value is determined by then.

use ozvm_bytecode::Span;

use super::{Mentions, Settler};
use crate::ir::{Expr, ExprKind, Pattern, Stmt, Tag, Var};
use crate::oz::term::{self, as_var};
use crate::walk::{Uses, Walk, branches, is_conditional};

/// Each record of a pattern takes several instructions, so a larger one is just unified.
const MAX_PATTERN_SIZE: usize = 32;

impl Settler<'_> {
    /// Returns whether the statement is such an equation, and has been dealt with.
    pub(super) fn unpack(&mut self, expr: &mut Expr, mentions: &Mentions) -> bool {
        let ExprKind::Tell { target, value } = &mut expr.kind else { return false };
        if !matches!(target.kind, ExprKind::Record { .. } | ExprKind::List { .. })
            || pattern_size(target).is_none_or(|size| size > MAX_PATTERN_SIZE)
        {
            return false;
        }
        let mut parts = Vec::new();
        Uses(|var| parts.push(*var)).expr(target);
        parts.retain(|&var| self.is_fresh(var) && mentions.contains(&(var, 1)));
        if parts.is_empty() || !self.is_blind(value, is_flat(target, &parts)) {
            return false;
        }
        let others = mentions.iter().copied().filter(|(var, _)| !parts.contains(var));
        self.provide(others.collect(), expr.span);
        let whole = self.variables.fresh();
        self.out.push(Stmt::Let(whole, term::take(value)));
        self.take_apart(term::take(target), whole, expr.span);
        true
    }

    /// Whether it runs alike whatever its value is going to be unified with. A procedure, in
    /// contrast, may read its last argument. So may one that computes a field of a function's
    /// result, which finds nothing there only if the pattern `is_flat`.
    fn is_blind(&self, expr: &mut Expr, is_flat: bool) -> bool {
        if is_conditional(expr) {
            return branches(expr).all(|branch| self.is_blind(branch, is_flat));
        }
        match &mut expr.kind {
            ExprKind::Var(var) => !self.is_fresh(*var),
            ExprKind::Select { .. } | ExprKind::Builtin { .. } | ExprKind::Raise { .. } => true,
            ExprKind::Block(_, result) => self.is_blind(result, is_flat),
            ExprKind::Invoke { callee, .. } => {
                is_flat
                    && as_var(callee)
                        .is_some_and(|var| self.variables.blind_functions.contains(&var))
            }
            _ => pattern_size(expr).is_some(),
        }
    }

    /// Unifies `whole` with `pattern`.
    fn take_apart(&mut self, pattern: Expr, whole: Var, span: Span) {
        let subject = || term::var(whole, span);
        let (label, fields) = match pattern.kind {
            ExprKind::Record { label, fields } => (Some(label), fields),
            ExprKind::List { mut items, tail } => {
                (None, term::positional([items.remove(0), term::list(items, *tail, span)]))
            }
            ExprKind::Var(var) if self.pending.remove(&var).is_some() => {
                return self.out.push(Stmt::Let(var, subject()));
            }
            _ if term::is_new_variable(&pattern) => return,
            _ => return self.out.push(Stmt::Do(term::tell(subject(), pattern, span))),
        };
        let parts: Vec<Var> = fields.iter().map(|_| self.variables.fresh()).collect();
        let features = || fields.iter().map(|(feature, _)| feature.clone());
        let (shape, skeleton) = match label {
            Some(label) => {
                let binders = features().zip(parts.iter().copied().map(term::binder)).collect();
                let holes = features().map(|feature| (feature, term::new_variable(span))).collect();
                let kind = ExprKind::Record { label: label.clone(), fields: holes };
                (Pattern::Record { label, fields: binders }, Expr { kind, span })
            }
            None => (
                term::list_pattern(vec![term::binder(parts[0])], term::binder(parts[1])),
                term::list(vec![term::new_variable(span)], term::new_variable(span), span),
            ),
        };
        let impose = term::tell(subject(), skeleton, span);
        let determined = term::builtin("var.is_det", vec![subject()], span);
        self.out.push(Stmt::Do(term::conditional(
            determined,
            term::unit(span),
            impose.clone(),
            span,
        )));
        // The unification fails, and says with what.
        let otherwise = term::throw(impose, span);
        self.out.push(Stmt::Destructure { pattern: shape, value: subject(), otherwise });
        for ((_, field), part) in fields.into_iter().zip(parts) {
            self.take_apart(field, part, span);
        }
    }
}

/// Whether it is one record with nothing but `fresh` variables and `_` in it.
fn is_flat(pattern: &Expr, fresh: &[Var]) -> bool {
    let is_free = |field: &Expr| {
        term::is_new_variable(field) || as_var(field).is_some_and(|var| fresh.contains(&var))
    };
    match &pattern.kind {
        ExprKind::Record { fields, .. } => fields.iter().all(|(_, field)| is_free(field)),
        ExprKind::List { items, tail } => {
            matches!(&items[..], [head] if is_free(head) && is_free(tail))
        }
        _ => false,
    }
}

/// The number of leaves of a term that is made of variables and constants.
fn pattern_size(expr: &Expr) -> Option<usize> {
    let is_static = |tag: &Tag| matches!(tag, Tag::Static(_));
    match &expr.kind {
        ExprKind::Var(_) | ExprKind::Literal(_) => Some(1),
        ExprKind::List { items, tail } => items.iter().chain([&**tail]).map(pattern_size).sum(),
        ExprKind::Record { label, fields } if is_static(label) => fields
            .iter()
            .map(|(feature, field)| pattern_size(field).filter(|_| is_static(feature)))
            .sum(),
        _ => term::is_new_variable(expr).then_some(1),
    }
}
