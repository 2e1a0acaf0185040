//! `break`, `continue` and `return`.
//!
//! Each is a procedure that raises an exception of its own. But where the body of the loop calls
//! it as a statement, outside any procedure and `try`, the body just ends with a [`Status`].

use ozvm_bytecode::{CompareOp, Span};

use super::class::new_name;
use crate::ir::{Convention, Expr, ExprKind, Stmt, Var};
use crate::oz::settle::{Sequence, Variables};
use crate::oz::term;
use crate::walk::{branches, is_conditional};

/// Each such call may nest the rest of the body one level deeper.
const MAX_DIRECT_EXITS: usize = 32;

/// How the body of a loop has ended. The loop goes on after those before `Break`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Normal,
    Continue,
    Break,
    Return,
}

impl Status {
    pub fn expr(self, span: Span) -> Expr {
        term::int(self as u8, span)
    }

    /// `status op self`
    pub fn compare(self, op: CompareOp, status: Var, span: Span) -> Expr {
        term::compare(op, term::var(status, span), self.expr(span), span)
    }
}

#[derive(Clone, Copy)]
pub struct Exit {
    pub status: Status,
    pub procedure: Var,
    /// The name that it raises.
    pub token: Var,
    /// For `return`, the cell that takes its argument.
    pub result: Option<Var>,
}

impl Exit {
    pub fn define(self, span: Span, variables: &mut Variables, out: &mut Sequence) {
        let params: Vec<Var> = self.result.iter().map(|_| variables.fresh()).collect();
        let args = params.iter().map(|&param| term::var(param, span)).collect();
        let body = self.leave(args, term::throw(term::var(self.token, span), span));
        let procedure = term::routine(Convention::Procedure, "for", params, body, span);
        out.stmts.push(Stmt::Let(self.token, new_name("for", span)));
        out.stmts.push(Stmt::Rec(vec![(self.procedure, procedure)]));
    }

    /// Turns its exception into its status.
    pub fn catch(self, body: Expr, variables: &mut Variables) -> Expr {
        let (exception, span) = (variables.fresh(), body.span);
        let is_own = term::compare(
            CompareOp::Eq,
            term::var(exception, span),
            term::var(self.token, span),
            span,
        );
        let handler =
            term::conditional(is_own, self.status.expr(span), term::rethrow(exception, span), span);
        term::attempt(body, exception, handler, span)
    }

    fn leave(self, mut args: Vec<Expr>, jump: Expr) -> Expr {
        let Some(cell) = self.result else { return jump };
        args.insert(0, term::var(cell, jump.span));
        term::then(term::builtin("cell.set", args, jump.span), jump)
    }
}

/// Makes the body of a loop give its [`Status`].
pub fn with_status(mut body: Expr, exits: &[Exit], variables: &mut Variables) -> Expr {
    let mut rewriter = Rewriter { exits, variables };
    if rewriter.count(&mut body) > MAX_DIRECT_EXITS {
        rewriter.exits = &[];
    }
    rewriter.rewrite(&mut body);
    body
}

struct Rewriter<'a> {
    exits: &'a [Exit],
    variables: &'a mut Variables,
}

impl Rewriter<'_> {
    fn called(&self, expr: &Expr) -> Option<Exit> {
        let ExprKind::Invoke { callee, args, wants_result: false } = &expr.kind else {
            return None;
        };
        let exit = self.exits.iter().find(|exit| Some(exit.procedure) == term::as_var(callee))?;
        (args.len() == usize::from(exit.result.is_some())).then_some(*exit)
    }

    /// The number of calls that can end the body directly.
    fn count(&self, expr: &mut Expr) -> usize {
        if let ExprKind::Block(stmts, result) = &mut expr.kind {
            return stmts.iter_mut().map(|stmt| self.count_in(stmt)).sum::<usize>()
                + self.count(result);
        }
        usize::from(self.called(expr).is_some())
            + branches(expr).map(|branch| self.count(branch)).sum::<usize>()
    }

    fn count_in(&self, stmt: &mut Stmt) -> usize {
        if let Stmt::Do(effect) = stmt { self.count(effect) } else { 0 }
    }

    fn rewrite(&mut self, expr: &mut Expr) {
        let (exit, span) = (self.called(expr), expr.span);
        if is_conditional(expr) {
            return branches(expr).for_each(|branch| self.rewrite(branch));
        }
        match (&mut expr.kind, exit) {
            (ExprKind::Invoke { args, .. }, Some(exit)) => {
                *expr = exit.leave(std::mem::take(args), exit.status.expr(span));
            }
            (ExprKind::Block(stmts, result), _) => self.rewrite_block(stmts, result),
            _ => *expr = term::then(term::take(expr), Status::Normal.expr(span)),
        }
    }

    fn rewrite_block(&mut self, stmts: &mut Vec<Stmt>, result: &mut Expr) {
        let Some(index) = stmts.iter_mut().position(|stmt| self.count_in(stmt) > 0) else {
            return self.rewrite(result);
        };
        let mut rest = term::block(stmts.split_off(index + 1), term::take(result));
        self.rewrite(&mut rest);
        let Some(Stmt::Do(mut leaving)) = stmts.pop() else {
            unreachable!("only an effect leaves")
        };
        self.rewrite(&mut leaving);
        let (status, span) = (self.variables.fresh(), leaving.span);
        stmts.push(Stmt::Let(status, leaving));
        let stays = Status::Normal.compare(CompareOp::Eq, status, span);
        *result = term::conditional(stays, rest, term::var(status, span), span);
    }
}
