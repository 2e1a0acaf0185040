//! Puts the bodies of the ML library's small functions in place of their calls.
//!
//! Much of the library is wrappers such as `Word32.xorb`, `Char.isDigit` and `valOf`. A copy at each
//! call saves the call in every tier, and has a profile of its own. A program's own functions are
//! left to the JIT, so that profiles and `--jit-only` still know them by name.

use ozvm_bytecode::{SourceFile, Span};
use rustc_hash::FxHashMap;

use crate::ir::{Expr, ExprKind, Function, Stmt, Var};
use crate::walk::{Walk, branches};

/// The most expressions that a function may have, once the calls in it have been expanded.
const MAX_SIZE: usize = 32;

/// `vars` is the number of variables, which grows.
pub fn expand(main: &mut Expr, vars: &mut u32, files: &[SourceFile]) {
    Expander { files, vars, small: FxHashMap::default(), is_repeated: false }.expr(main);
}

struct Expander<'a> {
    files: &'a [SourceFile],
    vars: &'a mut u32,
    small: FxHashMap<Var, Function>,
    /// Whether this is inside a function or loop. Other code runs once, and gains nothing.
    is_repeated: bool,
}

impl Expander<'_> {
    fn consider(&mut self, var: Var, function: &mut Function) {
        if self.files.get(function.span.file as usize).is_some_and(|file| file.library) {
            let mut measure = Measure { own: var, size: 0 };
            measure.expr(&mut function.body);
            self.small.extend((measure.size <= MAX_SIZE).then(|| (var, function.clone())));
        }
    }
}

impl Walk for Expander<'_> {
    fn used(&mut self, _: &mut Var) {}

    fn function(&mut self, function: &mut Function) {
        let was_repeated = std::mem::replace(&mut self.is_repeated, true);
        self.expr(&mut function.body);
        self.is_repeated = was_repeated;
    }

    fn expr(&mut self, expr: &mut Expr) {
        let was_repeated = self.is_repeated;
        self.is_repeated |= matches!(expr.kind, ExprKind::While { .. });
        self.head(expr);
        branches(expr).for_each(|branch| self.expr(branch));
        self.is_repeated = was_repeated;
        // Lowering binds the parameters of a function that is applied at once.
        if let ExprKind::Apply { callee, args } = &mut expr.kind
            && let ExprKind::Var(var) = callee.kind
            && let Some(function) = self.small.get(&var).filter(|_| self.is_repeated)
            && args.len() >= function.params.len()
        {
            let mut copy = Box::new(function.clone());
            Relocation { vars: self.vars, renamed: FxHashMap::default(), span: expr.span }
                .function(&mut copy);
            callee.kind = ExprKind::Function(copy);
        }
    }

    fn after_stmt(&mut self, stmt: &mut Stmt) {
        match stmt {
            Stmt::Rec(group) if group.len() == 1 => {
                group.iter_mut().for_each(|(var, function)| self.consider(*var, function));
            }
            Stmt::Let(var, Expr { kind: ExprKind::Function(function), .. }) => {
                self.consider(*var, function)
            }
            Stmt::Let(var, Expr { kind: ExprKind::Var(other), .. }) => {
                self.small.extend(self.small.get(other).cloned().map(|function| (*var, function)));
            }
            _ => {}
        }
    }
}

/// Counts the expressions of a body. One that recurses, loops or makes closures is never small.
struct Measure {
    own: Var,
    size: usize,
}

impl Walk for Measure {
    fn used(&mut self, var: &mut Var) {
        self.size += if *var == self.own { MAX_SIZE } else { 0 };
    }

    fn function(&mut self, _: &mut Function) {
        self.size += MAX_SIZE;
    }

    fn expr(&mut self, expr: &mut Expr) {
        self.size += 1;
        if matches!(expr.kind, ExprKind::While { .. } | ExprKind::Try { .. }) {
            self.size += MAX_SIZE;
        } else if let ExprKind::Apply { callee, args } = &mut expr.kind
            && let ExprKind::Function(expanded) = &mut callee.kind
            && args.len() >= expanded.params.len()
        {
            args.iter_mut().chain([&mut expanded.body]).for_each(|part| self.expr(part));
        } else {
            self.head(expr);
            branches(expr).for_each(|branch| self.expr(branch));
        }
    }
}

/// Gives a copy its own variables, and the position of its call. An error in the library is
/// reported there anyway.
struct Relocation<'a> {
    vars: &'a mut u32,
    renamed: FxHashMap<Var, Var>,
    span: Span,
}

impl Walk for Relocation<'_> {
    fn used(&mut self, var: &mut Var) {
        *var = self.renamed.get(var).copied().unwrap_or(*var);
    }

    fn bound(&mut self, var: &mut Var) {
        // A pattern of L may bind one variable twice.
        *var = *self.renamed.entry(*var).or_insert_with(|| {
            *self.vars += 1;
            Var(*self.vars - 1)
        });
    }

    fn expr(&mut self, expr: &mut Expr) {
        expr.span = self.span;
        self.head(expr);
        branches(expr).for_each(|branch| self.expr(branch));
    }
}
