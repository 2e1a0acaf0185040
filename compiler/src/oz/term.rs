//! Short ways to write what Oz adds to the core language.

use num_bigint::BigInt;
use ozvm_bytecode::builtins::{Inline, inline_form};
use ozvm_bytecode::{ArithOp, CompareOp, Span};

pub use crate::build::*;
use crate::ir::{Convention, Expr, ExprKind, Function, Literal, Pattern, Rule, Stmt, Tag, Var};

pub fn unit(span: Span) -> Expr {
    literal(Literal::Unit, span)
}

pub fn nil(span: Span) -> Expr {
    literal(Literal::nil(), span)
}

pub fn atom(text: &str, span: Span) -> Expr {
    literal(Literal::Atom(text.to_owned()), span)
}

pub fn int(value: impl Into<BigInt>, span: Span) -> Expr {
    literal(Literal::Int(value.into()), span)
}

pub fn atom_tag(text: &str) -> Tag {
    Tag::Static(Literal::Atom(text.to_owned()))
}

/// A record with this label, or the label if there are no fields.
pub fn labelled(label: &str, fields: Vec<(Tag, Expr)>, span: Span) -> Expr {
    if fields.is_empty() {
        return atom(label, span);
    }
    Expr { kind: ExprKind::Record { label: atom_tag(label), fields }, span }
}

pub fn tuple(items: Vec<Expr>, span: Span) -> Expr {
    labelled("#", positional(items), span)
}

pub fn new_variable(span: Span) -> Expr {
    builtin("var.new", Vec::new(), span)
}

pub fn is_new_variable(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Builtin { name, .. } if inline_form(name) == Some(Inline::NewVariable))
}

pub fn as_var(expr: &Expr) -> Option<Var> {
    if let ExprKind::Var(var) = expr.kind { Some(var) } else { None }
}

pub fn tell(target: Expr, value: Expr, span: Span) -> Expr {
    Expr { kind: ExprKind::Tell { target: Box::new(target), value: Box::new(value) }, span }
}

/// A call in statement position.
pub fn run(callee: Expr, args: Vec<Expr>, span: Span) -> Expr {
    Expr { kind: ExprKind::Invoke { callee: Box::new(callee), args, wants_result: false }, span }
}

/// A call in expression position.
pub fn apply(callee: Expr, args: Vec<Expr>, span: Span) -> Expr {
    Expr { kind: ExprKind::Invoke { callee: Box::new(callee), args, wants_result: true }, span }
}

pub fn arith(op: ArithOp, left: Expr, right: Expr, span: Span) -> Expr {
    Expr { kind: ExprKind::Arith(op, Box::new(left), Box::new(right)), span }
}

pub fn compare(op: CompareOp, left: Expr, right: Expr, span: Span) -> Expr {
    Expr { kind: ExprKind::Compare(op, Box::new(left), Box::new(right)), span }
}

/// `container.feature`
pub fn select(container: Expr, feature: Tag, span: Span) -> Expr {
    let (record, fallback) = (Box::new(container), Some("oz.dot".to_owned()));
    Expr { kind: ExprKind::Select { record, feature, fallback }, span }
}

pub fn throw(value: Expr, span: Span) -> Expr {
    Expr { kind: ExprKind::Raise { value: Box::new(value), again: false }, span }
}

/// Passes on what a handler has caught.
pub fn rethrow(exception: Var, span: Span) -> Expr {
    Expr { kind: ExprKind::Raise { value: Box::new(var(exception, span)), again: true }, span }
}

/// A builtin that always raises. The `Raise` around it tells later passes so.
pub fn abort(name: &str, args: Vec<Expr>, span: Span) -> Expr {
    throw(builtin(name, args, span), span)
}

pub fn no_else(subject: Expr, span: Span) -> Expr {
    abort("oz.no_else", vec![subject], span)
}

pub fn attempt(body: Expr, exception: Var, handler: Expr, span: Span) -> Expr {
    let (body, handler) = (Box::new(body), Box::new(handler));
    Expr { kind: ExprKind::Try { body, exception, handler }, span }
}

/// A match of one subject, without guards.
pub fn case(subject: Expr, rules: Vec<(Pattern, Expr)>, otherwise: Expr, span: Span) -> Expr {
    let rule = |(pattern, body)| Rule { patterns: vec![pattern], guard: None, body };
    let (subjects, rules) = (vec![subject], rules.into_iter().map(rule).collect());
    Expr { kind: ExprKind::Match { subjects, rules, otherwise: Box::new(otherwise) }, span }
}

/// The field of `subject` if it has one with this feature. `field` is a fresh variable.
pub fn field_or(subject: Expr, feature: Tag, field: Var, otherwise: Expr, span: Span) -> Expr {
    let pattern = Pattern::Fields(vec![(feature, binder(field))]);
    case(subject, vec![(pattern, var(field, span))], otherwise, span)
}

/// An effect, then a value.
pub fn then(first: Expr, second: Expr) -> Expr {
    block(vec![Stmt::Do(first)], second)
}

pub fn routine(
    convention: Convention,
    name: &str,
    params: Vec<Var>,
    body: Expr,
    span: Span,
) -> Function {
    Function { name: name.to_owned(), span, convention, params: vec![params], body }
}

/// `proc {$} body end`
pub fn thunk(body: Expr, span: Span) -> Expr {
    function(routine(Convention::Procedure, "", Vec::new(), body, span))
}

/// `fun {$} body end`
pub fn suspension(body: Expr, span: Span) -> Expr {
    function(routine(Convention::Function, "", Vec::new(), body, span))
}

/// Leaves `unit` behind.
pub fn take(expr: &mut Expr) -> Expr {
    std::mem::replace(expr, unit(expr.span))
}
