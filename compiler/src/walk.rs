//! Walks over the core language.

use crate::ir::{Expr, ExprKind, Function, Pattern, Stmt, Tag, Var};

/// Is shown each use of a variable, and may replace it. Binding occurrences are left out.
pub struct Uses<F: FnMut(&mut Var)>(pub F);

impl<F: FnMut(&mut Var)> Walk for Uses<F> {
    fn used(&mut self, var: &mut Var) {
        (self.0)(var);
    }
}

/// Is shown each occurrence of a variable, and may replace it.
pub trait Walk: Sized {
    fn used(&mut self, var: &mut Var);

    fn bound(&mut self, _var: &mut Var) {}

    fn before_stmt(&mut self, _stmt: &mut Stmt) {}

    fn after_stmt(&mut self, _stmt: &mut Stmt) {}

    fn function(&mut self, function: &mut Function) {
        function.params.iter_mut().flatten().for_each(|param| self.bound(param));
        self.expr(&mut function.body);
    }

    fn expr(&mut self, expr: &mut Expr) {
        self.head(expr);
        branches(expr).for_each(|branch| self.expr(branch));
    }

    /// All of an expression but its [`branches`].
    fn head(&mut self, expr: &mut Expr) {
        match &mut expr.kind {
            ExprKind::Literal(_) => {}
            ExprKind::Var(var) => self.used(var),
            ExprKind::Block(stmts, result) => {
                for stmt in stmts {
                    self.before_stmt(stmt);
                    self.stmt(stmt);
                    self.after_stmt(stmt);
                }
                self.expr(result);
            }
            ExprKind::Function(function) => self.function(function),
            ExprKind::Apply { callee: one, args: many }
            | ExprKind::Invoke { callee: one, args: many, .. }
            | ExprKind::List { items: many, tail: one } => {
                self.expr(one);
                many.iter_mut().for_each(|expr| self.expr(expr));
            }
            ExprKind::Tell { target: first, value: second }
            | ExprKind::Arith(_, first, second)
            | ExprKind::Compare(_, first, second)
            | ExprKind::While { cond: first, body: second } => {
                self.expr(first);
                self.expr(second);
            }
            ExprKind::Try { body, exception, handler } => {
                self.expr(body);
                self.bound(exception);
                self.expr(handler);
            }
            ExprKind::Builtin { args, .. } => args.iter_mut().for_each(|arg| self.expr(arg)),
            ExprKind::Record { label, fields } => {
                self.tag(label);
                self.fields(fields, Self::expr);
            }
            ExprKind::Select { record, feature, .. } => {
                self.expr(record);
                self.tag(feature);
            }
            ExprKind::If(operand, ..) | ExprKind::Raise { value: operand, .. } => {
                self.expr(operand)
            }
            ExprKind::Match { subjects, rules, .. } => {
                subjects.iter_mut().for_each(|subject| self.expr(subject));
                for rule in rules {
                    rule.patterns.iter_mut().for_each(|pattern| self.pattern(pattern));
                    rule.guard.iter_mut().for_each(|guard| self.expr(guard));
                }
            }
        }
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        match stmt {
            Stmt::Do(expr) => self.expr(expr),
            Stmt::Let(var, value) => {
                self.expr(value);
                self.bound(var);
            }
            Stmt::Destructure { pattern, value, otherwise } => {
                self.pattern(pattern);
                self.expr(value);
                self.expr(otherwise);
            }
            Stmt::Rec(group) => {
                for (var, member) in group {
                    self.bound(var);
                    self.function(member);
                }
            }
        }
    }

    fn pattern(&mut self, pattern: &mut Pattern) {
        match pattern {
            Pattern::Any => {}
            Pattern::Bind(var, inner) => {
                self.bound(var);
                self.pattern(inner);
            }
            Pattern::Cell(inner) => self.pattern(inner),
            Pattern::Equal(tag) => self.tag(tag),
            Pattern::List { items, tail } => {
                items.iter_mut().chain([&mut **tail]).for_each(|item| self.pattern(item));
            }
            Pattern::Record { label, fields } => {
                self.tag(label);
                self.fields(fields, Self::pattern);
            }
            Pattern::Fields(fields) => self.fields(fields, Self::pattern),
            Pattern::Labelled(label, inner) => {
                self.tag(label);
                self.pattern(inner);
            }
        }
    }

    fn fields<T>(&mut self, fields: &mut [(Tag, T)], visit: fn(&mut Self, &mut T)) {
        for (feature, field) in fields {
            self.tag(feature);
            visit(self, field);
        }
    }

    fn tag(&mut self, tag: &mut Tag) {
        if let Tag::Dynamic(var) = tag {
            self.used(var);
        }
    }
}

/// The branches of a conditional, of which exactly one runs. Other expressions have none.
pub fn branches(expr: &mut Expr) -> impl Iterator<Item = &mut Expr> {
    let (rules, last): (&mut [_], _) = match &mut expr.kind {
        ExprKind::If(_, yes, no) => (&mut [], [Some(yes), Some(no)]),
        ExprKind::Match { rules, otherwise, .. } => (rules, [Some(otherwise), None]),
        _ => (&mut [], [None, None]),
    };
    rules.iter_mut().map(|rule| &mut rule.body).chain(last.into_iter().flatten().map(Box::as_mut))
}

pub fn is_conditional(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::If(..) | ExprKind::Match { .. })
}

pub fn mentions(expr: &mut Expr, wanted: Var) -> bool {
    let mut found = false;
    Uses(|var| found |= *var == wanted).expr(expr);
    found
}
