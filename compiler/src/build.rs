//! Short ways to write the core language.

use ozvm_bytecode::Span;

use crate::ir::{Expr, ExprKind, Function, Literal, Pattern, Stmt, Tag, Var};

pub fn literal(literal: Literal, span: Span) -> Expr {
    Expr { kind: ExprKind::Literal(literal), span }
}

pub fn boolean(value: bool, span: Span) -> Expr {
    literal(Literal::Bool(value), span)
}

pub fn var(var: Var, span: Span) -> Expr {
    Expr { kind: ExprKind::Var(var), span }
}

pub fn tag(tag: Tag, span: Span) -> Expr {
    match tag {
        Tag::Static(value) => literal(value, span),
        Tag::Dynamic(name) => var(name, span),
    }
}

pub fn builtin(name: &str, args: Vec<Expr>, span: Span) -> Expr {
    Expr { kind: ExprKind::Builtin { name: name.to_owned(), args }, span }
}

/// Binds `var` to the value that an earlier piece gives to a slot of the machine.
pub fn fetch_slot(var: Var, slot: u32, span: Span) -> Stmt {
    Stmt::Let(var, builtin("slot.get", vec![literal(Literal::Int(slot.into()), span)], span))
}

/// Hands the value of a variable to later pieces.
pub fn define_slot(slot: u32, value: Var, span: Span) -> Stmt {
    let args = vec![literal(Literal::Int(slot.into()), span), var(value, span)];
    Stmt::Do(builtin("slot.define", args, span))
}

pub fn function(function: Function) -> Expr {
    Expr { span: function.span, kind: ExprKind::Function(Box::new(function)) }
}

pub fn block(stmts: Vec<Stmt>, result: Expr) -> Expr {
    if stmts.is_empty() {
        return result;
    }
    Expr { span: result.span, kind: ExprKind::Block(stmts, Box::new(result)) }
}

pub fn conditional(condition: Expr, consequent: Expr, alternative: Expr, span: Span) -> Expr {
    let [condition, consequent, alternative] = [condition, consequent, alternative].map(Box::new);
    Expr { kind: ExprKind::If(condition, consequent, alternative), span }
}

pub fn not(condition: Expr, span: Span) -> Expr {
    conditional(condition, boolean(false, span), boolean(true, span), span)
}

pub fn list(items: Vec<Expr>, tail: Expr, span: Span) -> Expr {
    if items.is_empty() {
        return tail;
    }
    Expr { kind: ExprKind::List { items, tail: Box::new(tail) }, span }
}

/// A tuple or a record of ML.
pub fn record(fields: Vec<(Tag, Expr)>, span: Span) -> Expr {
    Expr { kind: ExprKind::Record { label: tuple_label(), fields }, span }
}

/// Raises a predefined exception that has no argument.
pub fn raise(exception: &str, span: Span) -> Expr {
    let value = Box::new(literal(Literal::Constructor(exception.to_owned()), span));
    Expr { kind: ExprKind::Raise { value, again: false }, span }
}

pub fn tuple_label() -> Tag {
    Tag::Static(Literal::tuple_label())
}

/// The fields of a tuple.
pub fn positional<T>(items: impl IntoIterator<Item = T>) -> Vec<(Tag, T)> {
    items.into_iter().enumerate().map(|(index, item)| (Tag::position(index), item)).collect()
}

pub fn binder(var: Var) -> Pattern {
    Pattern::Bind(var, Box::new(Pattern::Any))
}

pub fn list_pattern(items: Vec<Pattern>, tail: Pattern) -> Pattern {
    if items.is_empty() { tail } else { Pattern::List { items, tail: Box::new(tail) } }
}

pub fn record_pattern(fields: Vec<(Tag, Pattern)>) -> Pattern {
    Pattern::Record { label: tuple_label(), fields }
}
