//! Drops the functions and values that nothing uses and whose evaluation has no effect.
//!
//! The walk goes backwards, so it has seen every use of a variable when it reaches the binding,
//! and never enters what it drops: one pass is transitive.

use std::mem;

use ozvm_bytecode::builtins::{Effect, describe};

use crate::ir::{Dialect, Expr, ExprKind, Function, Literal, Pattern, Stmt, Tag, Var};

/// What the remaining program does with a variable.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub read: bool,
    /// How often it occurs in the patterns of its rule.
    pub occurrences: u32,
    /// While its `Rec` is being pruned: that group's place in `Pruner::wanted`, and its own in it.
    member: Option<(u32, u32)>,
}

/// Returns the usage of each variable.
pub fn prune(main: &mut Expr, vars: u32, dialect: Dialect) -> Vec<Usage> {
    let usage = vec![Usage::default(); vars as usize];
    let mut pruner = Pruner { dialect, usage, wanted: Vec::new() };
    pruner.expr(main);
    pruner.usage
}

struct Pruner {
    dialect: Dialect,
    usage: Vec<Usage>,
    /// For each enclosing `Rec`, the members that are used and not yet visited.
    wanted: Vec<Vec<u32>>,
}

impl Pruner {
    fn is_read(&self, var: Var) -> bool {
        self.usage[var.0 as usize].read
    }

    fn read(&mut self, var: Var) {
        let usage = &mut self.usage[var.0 as usize];
        usage.read = true;
        if let Some((group, index)) = usage.member.take() {
            self.wanted[group as usize].push(index);
        }
    }

    fn tag(&mut self, tag: &Tag) {
        if let Tag::Dynamic(var) = *tag {
            self.read(var);
        }
    }

    fn exprs<'e>(&mut self, exprs: impl IntoIterator<Item = &'e mut Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn expr(&mut self, expr: &mut Expr) {
        match &mut expr.kind {
            ExprKind::Literal(_) => {}
            ExprKind::Var(var) => self.read(*var),
            ExprKind::Block(stmts, result) => {
                self.expr(result);
                self.stmts(stmts);
            }
            ExprKind::Function(function) => self.expr(&mut function.body),
            ExprKind::Apply { callee: one, args: many }
            | ExprKind::Invoke { callee: one, args: many, .. }
            | ExprKind::List { items: many, tail: one } => {
                self.expr(one);
                self.exprs(many);
            }
            ExprKind::Arith(_, first, second)
            | ExprKind::Compare(_, first, second)
            | ExprKind::Tell { target: first, value: second }
            | ExprKind::While { cond: first, body: second }
            | ExprKind::Try { body: first, handler: second, .. } => {
                self.exprs([&mut **first, second]);
            }
            ExprKind::Builtin { args, .. } => self.exprs(args),
            ExprKind::Record { label, fields } => {
                self.tag(label);
                for (feature, field) in fields {
                    self.tag(feature);
                    self.expr(field);
                }
            }
            ExprKind::Select { record, feature, .. } => {
                self.expr(record);
                self.tag(feature);
            }
            ExprKind::If(cond, yes, no) => self.exprs([&mut **cond, yes, no]),
            ExprKind::Match { subjects, rules, otherwise } => {
                self.exprs(subjects);
                for rule in rules {
                    self.expr(&mut rule.body);
                    self.exprs(&mut rule.guard);
                    rule.patterns.iter().for_each(|pattern| self.pattern(pattern));
                }
                self.expr(otherwise);
            }
            ExprKind::Raise { value, .. } => self.expr(value),
        }
    }

    /// Prunes an expression whose value is not used. Returns whether it still has to run.
    fn effect(&mut self, expr: &mut Expr) -> bool {
        let runs = match &mut expr.kind {
            ExprKind::Literal(_) | ExprKind::Var(_) | ExprKind::Function(_) => false,
            ExprKind::Block(stmts, result) => {
                let runs = self.effect(result);
                self.stmts(stmts);
                runs || !stmts.is_empty()
            }
            ExprKind::List { items, tail } => self.effects(items.iter_mut().chain([&mut **tail])),
            ExprKind::Builtin { name, args }
                if describe(name).is_some_and(|row| row.effect == Effect::Pure) =>
            {
                let stmts = mem::take(args).into_iter().map(Stmt::Do).collect();
                let unit = Expr { kind: ExprKind::Literal(Literal::Unit), span: expr.span };
                expr.kind = ExprKind::Block(stmts, Box::new(unit));
                self.effect(expr)
            }
            ExprKind::Record { label, fields } if !self.dialect.checks_tags(label, fields) => {
                let runs = self.effects(fields.iter_mut().map(|(_, field)| field));
                if runs {
                    self.tag(label);
                    fields.iter().for_each(|(feature, _)| self.tag(feature));
                }
                runs
            }
            _ => {
                self.expr(expr);
                true
            }
        };
        if !runs {
            expr.kind = ExprKind::Literal(Literal::Unit);
        }
        runs
    }

    fn effects<'e>(&mut self, exprs: impl Iterator<Item = &'e mut Expr>) -> bool {
        exprs.fold(false, |runs, expr| self.effect(expr) | runs)
    }

    fn stmts(&mut self, stmts: &mut Vec<Stmt>) {
        stmts.reverse();
        stmts.retain_mut(|stmt| self.stmt(stmt));
        stmts.reverse();
    }

    /// Returns whether the statement stays.
    fn stmt(&mut self, stmt: &mut Stmt) -> bool {
        match stmt {
            Stmt::Let(var, value) if self.is_read(*var) => {
                self.expr(value);
                true
            }
            Stmt::Let(_, value) | Stmt::Do(value) => self.effect(value),
            Stmt::Destructure { pattern, value, otherwise } => {
                self.pattern(pattern);
                self.exprs([value, otherwise]);
                true
            }
            Stmt::Rec(group) => {
                self.group(group);
                !group.is_empty()
            }
        }
    }

    fn group(&mut self, group: &mut Vec<(Var, Function)>) {
        let depth = self.wanted.len();
        let mut wanted = Vec::new();
        for (index, (var, _)) in (0..).zip(group.iter()) {
            if self.is_read(*var) {
                wanted.push(index);
            } else {
                self.usage[var.0 as usize].member = Some((depth as u32, index));
            }
        }
        self.wanted.push(wanted);
        while let Some(index) = self.wanted[depth].pop() {
            self.expr(&mut group[index as usize].1.body);
        }
        self.wanted.pop();
        group.retain(|(var, _)| self.is_read(*var));
    }

    fn pattern(&mut self, pattern: &Pattern) {
        match pattern {
            Pattern::Any => {}
            Pattern::Bind(var, inner) => {
                self.usage[var.0 as usize].occurrences += 1;
                self.pattern(inner);
            }
            Pattern::Equal(tag) => self.tag(tag),
            Pattern::List { items, tail } => {
                items.iter().chain([&**tail]).for_each(|item| self.pattern(item));
            }
            Pattern::Record { label, fields } => {
                self.tag(label);
                self.field_patterns(fields);
            }
            Pattern::Fields(fields) => self.field_patterns(fields),
            Pattern::Labelled(label, inner) => {
                self.tag(label);
                self.pattern(inner);
            }
            Pattern::Cell(content) => self.pattern(content),
        }
    }

    fn field_patterns(&mut self, fields: &[(Tag, Pattern)]) {
        for (feature, field) in fields {
            self.tag(feature);
            self.pattern(field);
        }
    }
}
