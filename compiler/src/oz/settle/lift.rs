//! Turns a statement that binds a fresh variable into an expression for its value.

use super::Variables;
use crate::ir::{Expr, ExprKind, Stmt, Var};
use crate::oz::term::{self, as_var};
use crate::walk::{branches, is_conditional};

/// In how many places `expr` binds `var`, if it does so on every path that does not raise.
/// [`into_value`] applies if `var` is mentioned nowhere else.
pub fn bindings(expr: &mut Expr, var: Var) -> Option<u32> {
    if is_conditional(expr) {
        return branches(expr).map(|branch| bindings(branch, var)).sum();
    }
    let is_it = |expr: &Expr| as_var(expr) == Some(var);
    match &mut expr.kind {
        ExprKind::Tell { target, value } => (is_it(target) || is_it(value)).then_some(1),
        ExprKind::Invoke { args, wants_result: false, .. } => is_it(args.last()?).then_some(1),
        ExprKind::Raise { .. } => Some(0),
        ExprKind::Block(stmts, result) => {
            binder(stmts, var).map(|(_, count)| count).or_else(|| bindings(result, var))
        }
        _ => None,
    }
}

/// The first statement that binds `var`, and in how many places it does.
fn binder(stmts: &mut [Stmt], var: Var) -> Option<(&mut Stmt, u32)> {
    stmts.iter_mut().find_map(|stmt| {
        let Stmt::Do(effect) = stmt else { return None };
        let count = bindings(effect, var).filter(|&count| count > 0)?;
        Some((stmt, count))
    })
}

pub fn into_value(expr: &mut Expr, var: Var, variables: &mut Variables) {
    match &mut expr.kind {
        ExprKind::Tell { target, value } => {
            *expr = term::take(if as_var(target) == Some(var) { value } else { target });
        }
        ExprKind::Invoke { args, wants_result, .. } => {
            args.pop();
            *wants_result = true;
        }
        ExprKind::Block(stmts, result) => {
            let Some((stmt, _)) = binder(stmts, var) else {
                return into_value(result, var, variables);
            };
            if let Stmt::Do(effect) = stmt {
                into_value(effect, var, variables);
                let value = variables.fresh();
                *stmt = Stmt::Let(value, term::take(effect));
                stmts.push(Stmt::Do(term::take(result)));
                result.kind = ExprKind::Var(value);
            }
        }
        _ => branches(expr).for_each(|branch| into_value(branch, var, variables)),
    }
}
