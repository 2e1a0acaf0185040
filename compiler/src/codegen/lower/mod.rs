//! From the core language to the language of [`tree`](super::tree).
//!
//! Variables are unique, so a block that is evaluated first in some expression can hand its
//! statements to the block around that expression. Methods take that block as `out`.

mod call;
mod data;
mod matching;

use ozvm_bytecode::builtins::{Inline, inline_form};
use ozvm_bytecode::{ArithOp, CompareOp, Const, ProcId, Signature, Span};

use super::MAIN;
use super::pool::Pool;
use super::prune::Usage;
use super::scope::{Layout, Meaning, Scopes};
use super::tree::{Expr, Function, Kind, Stmt};
use crate::Diagnostic;
use crate::ir::{self, Convention, Dialect, ExprKind, Var};

/// Returns the functions in the order of their ids.
pub fn lower(
    main: ir::Expr,
    usage: &[Usage],
    dialect: Dialect,
    pool: &mut Pool,
) -> Result<(Vec<Function>, Layout), Diagnostic> {
    let scopes = Scopes::new(usage.len());
    let mut lowerer = Lowerer { dialect, usage, pool, scopes, functions: Vec::new(), error: None };
    let span = main.span;
    let body = lowerer.expr(main);
    let Lowerer { mut scopes, mut functions, error, .. } = lowerer;
    if let Some(error) = error {
        return Err(error);
    }
    let (name, params) = ("main".into(), vec![scopes.fresh()]);
    functions.push(Function {
        id: MAIN,
        name,
        span,
        signature: Signature::UNARY,
        is_method: false,
        params,
        body,
    });
    functions.sort_unstable_by_key(|function| function.id);
    Ok((functions, scopes.into_layout()))
}

struct Lowerer<'a> {
    dialect: Dialect,
    usage: &'a [Usage],
    pool: &'a mut Pool,
    scopes: Scopes,
    functions: Vec<Function>,
    /// The first limit that the program exceeds.
    error: Option<Diagnostic>,
}

impl Lowerer<'_> {
    fn expr(&mut self, expr: ir::Expr) -> Expr {
        let mut stmts = Vec::new();
        let result = self.inline(expr, &mut stmts);
        if stmts.is_empty() {
            return result;
        }
        let span = result.span;
        Expr::new(Kind::Block(stmts, Box::new(result)), span)
    }

    fn boxed(&mut self, expr: ir::Expr) -> Box<Expr> {
        Box::new(self.expr(expr))
    }

    fn exprs(&mut self, exprs: Vec<ir::Expr>) -> Vec<Expr> {
        exprs.into_iter().map(|expr| self.expr(expr)).collect()
    }

    /// Lowers an expression that is evaluated right after `out`.
    fn inline(&mut self, expr: ir::Expr, out: &mut Vec<Stmt>) -> Expr {
        let ir::Expr { kind, span } = self.peel(expr, out);
        let kind = match kind {
            ExprKind::Block(..) => unreachable!("blocks have been peeled"),
            ExprKind::Literal(literal) => Kind::Const(self.pool.literal(literal)),
            ExprKind::Var(var) => self.variable(var),
            ExprKind::Function(function) => {
                let proc = self.scopes.declare_function(None, signature_of(&function));
                self.function(proc, *function);
                Kind::Closure(proc)
            }
            ExprKind::Apply { callee, args } => return self.apply(*callee, args, span, out),
            ExprKind::Invoke { callee, args, wants_result } => {
                self.invoke(*callee, args, wants_result, out)
            }
            ExprKind::Tell { target, value } => {
                Kind::Tell(Box::new([self.inline(*target, out), self.expr(*value)]))
            }
            ExprKind::Arith(op, lhs, rhs) => {
                arith(op, [self.inline(*lhs, out), self.expr(*rhs)], self.dialect)
            }
            ExprKind::Compare(op, lhs, rhs) => {
                compare(op, [self.inline(*lhs, out), self.expr(*rhs)], self.dialect)
            }
            ExprKind::Builtin { name, .. } if inline_form(&name) == Some(Inline::NewVariable) => {
                Kind::NewVariable
            }
            ExprKind::Builtin { name, args } => {
                Kind::Builtin(self.pool.builtin(name, args.len()), self.exprs(args))
            }
            ExprKind::Record { label, fields } => self.record(label, fields, span),
            ExprKind::List { items, tail } => {
                let (items, tail) = (self.exprs(items), self.expr(*tail));
                self.list(items, tail)
            }
            ExprKind::Select { record, feature, fallback } => {
                self.select(*record, feature, fallback, span)
            }
            ExprKind::If(cond, yes, no) => {
                Kind::If(Box::new([self.inline(*cond, out), self.expr(*yes), self.expr(*no)]))
            }
            ExprKind::Match { subjects, rules, otherwise } => {
                return self.matching(subjects, rules, *otherwise, span, out);
            }
            ExprKind::While { cond, body } => {
                let outer = self.scopes.enter_loop();
                out.push(Stmt::While { cond: self.expr(*cond), body: self.expr(*body), span });
                self.scopes.leave(outer);
                Kind::Const(self.pool.constant(Const::Unit))
            }
            ExprKind::Try { body, exception, handler } => {
                let body = self.boxed(*body);
                self.scopes.declare(exception);
                Kind::Try { body, exception, handler: self.boxed(*handler) }
            }
            ExprKind::Raise { value, again } => Kind::Raise { value: self.boxed(*value), again },
        };
        Expr::new(kind, span)
    }

    /// Moves the statements that an expression starts with to `out`, among them the bindings of
    /// a function that is applied at once. What remains is no block, and if it is an
    /// application, its callee is no block, ML function or application.
    fn peel(&mut self, mut expr: ir::Expr, out: &mut Vec<Stmt>) -> ir::Expr {
        loop {
            let span = expr.span;
            expr = match expr.kind {
                ExprKind::Block(stmts, result) => {
                    stmts.into_iter().for_each(|stmt| self.stmt(stmt, out));
                    *result
                }
                ExprKind::Apply { callee, args } if args.is_empty() => *callee,
                ExprKind::Apply { mut callee, mut args } => {
                    *callee = self.peel(*callee, out);
                    match callee.kind {
                        ExprKind::Function(function) if function.convention == Convention::Ml => {
                            self.reduce(*function, args, span, out)
                        }
                        ExprKind::Apply { callee, args: mut first } => {
                            first.append(&mut args);
                            return ir::Expr {
                                kind: ExprKind::Apply { callee, args: first },
                                span,
                            };
                        }
                        _ => return ir::Expr { kind: ExprKind::Apply { callee, args }, span },
                    }
                }
                ExprKind::Invoke { mut callee, args, wants_result } => {
                    *callee = self.peel(*callee, out);
                    match callee.kind {
                        ExprKind::Function(function)
                            if call::is_reducible(&function, args.len(), wants_result) =>
                        {
                            self.reduce_invoke(*function, args, span, out)
                        }
                        _ => {
                            let kind = ExprKind::Invoke { callee, args, wants_result };
                            return ir::Expr { kind, span };
                        }
                    }
                }
                _ => return expr,
            };
        }
    }

    fn stmt(&mut self, stmt: ir::Stmt, out: &mut Vec<Stmt>) {
        self.scopes.count_statement();
        match stmt {
            ir::Stmt::Let(var, value) if self.usage[var.0 as usize].read => {
                let is_link = matches!(&value.kind, ExprKind::Builtin { name, .. } if ir::LINKS.contains(&name.as_str()));
                self.bind(var, value, out);
                if is_link {
                    self.scopes.mark_lasting(var);
                }
            }
            ir::Stmt::Let(_, value) | ir::Stmt::Do(value) => {
                let value = self.inline(value, out);
                out.push(Stmt::Do(value));
            }
            ir::Stmt::Destructure { pattern, value, otherwise } => {
                self.destructure(pattern, value, otherwise, out);
            }
            ir::Stmt::Rec(group) => self.group(group, out),
        }
    }

    fn bind(&mut self, var: Var, value: ir::Expr, out: &mut Vec<Stmt>) {
        let value = self.peel(value, out);
        match value.kind {
            ExprKind::Var(other) => self.scopes.equate(var, self.scopes.meaning(other)),
            ExprKind::Function(function) => self.group(vec![(var, *function)], out),
            _ => {
                let value = self.inline(value, out);
                self.bind_lowered(var, value, out);
            }
        }
    }

    fn bind_lowered(&mut self, var: Var, value: Expr, out: &mut Vec<Stmt>) {
        if let Some(meaning) = self.meaning_of(&value) {
            self.scopes.equate(var, meaning);
        } else {
            self.scopes.declare(var);
            out.push(Stmt::Let(var, value));
        }
    }

    /// `None` unless the expression is an atom.
    fn meaning_of(&self, expr: &Expr) -> Option<Meaning> {
        match expr.kind {
            Kind::Const(id) => Some(Meaning::Const(id)),
            Kind::Var(var) => Some(self.scopes.meaning(var)),
            _ => None,
        }
    }

    /// Evaluates `value` in `out`, and returns an atom for its result.
    fn atom(&mut self, value: Expr, out: &mut Vec<Stmt>) -> Expr {
        if value.is_atom() {
            return value;
        }
        let (var, span) = (self.scopes.fresh(), value.span);
        self.bind_lowered(var, value, out);
        Expr::new(Kind::Var(var), span)
    }

    /// A variable that is used as a value.
    fn variable(&mut self, var: Var) -> Kind {
        let var = match self.scopes.meaning(var) {
            Meaning::Const(id) => return Kind::Const(id),
            Meaning::Value(var) => var,
            Meaning::Function(proc, var) => {
                self.scopes.mark_escaping(proc);
                var
            }
        };
        self.scopes.refer(var);
        Kind::Var(var)
    }

    fn group(&mut self, group: Vec<(Var, ir::Function)>, out: &mut Vec<Stmt>) {
        let declare = |(var, function): &(Var, ir::Function)| {
            let signature = signature_of(function);
            let proc = match self.dialect == Dialect::Oz && function.name.is_empty() {
                true => self.scopes.declare_passing_function(*var, signature),
                false => self.scopes.declare_function(Some(*var), signature),
            };
            (*var, proc)
        };
        let members: Vec<_> = group.iter().map(declare).collect();
        for (&(_, proc), (_, function)) in members.iter().zip(group) {
            self.function(proc, function);
        }
        out.push(Stmt::Functions(members));
    }

    fn function(&mut self, id: ProcId, function: ir::Function) {
        let is_method = function.is_method();
        let ir::Function { name, span, params, body, .. } = function;
        let outer = self.scopes.enter_function(id);
        let params = params.concat();
        params.iter().for_each(|&param| self.scopes.declare(param));
        let body = self.expr(body);
        self.scopes.leave(outer);
        let signature = self.scopes.signature(id);
        self.functions.push(Function { id, name, span, signature, is_method, params, body });
    }

    fn check_size(&mut self, count: usize, what: &str, span: Span) {
        if let Err(error) = super::check_size(count, what, span) {
            self.error.get_or_insert(error);
        }
    }
}

fn signature_of(function: &ir::Function) -> Signature {
    let widths: Vec<usize> = function.params.iter().map(Vec::len).collect();
    let oz_width = || u8::try_from(widths[0]).ok();
    let signature = match function.convention {
        Convention::Ml => Signature::new(&widths),
        Convention::Procedure => oz_width().map(Signature::procedure),
        Convention::Function => oz_width().map(Signature::function),
    };
    signature.expect("a front end keeps parameters within a signature's limits")
}

/// Instructions take a constant only as their right operand.
fn wants_swap([lhs, rhs]: &[Expr; 2]) -> bool {
    lhs.as_const().is_some() && rhs.as_const().is_none()
}

/// Oz's type errors list the operands, and a program can look at them: there they keep their order.
fn arith(op: ArithOp, mut operands: [Expr; 2], dialect: Dialect) -> Kind {
    if dialect == Dialect::Ml && matches!(op, ArithOp::Add | ArithOp::Mul) && wants_swap(&operands)
    {
        operands.reverse();
    }
    Kind::Arith(op, Box::new(operands))
}

fn compare(mut op: CompareOp, mut operands: [Expr; 2], dialect: Dialect) -> Kind {
    if (dialect == Dialect::Ml || op == CompareOp::Eq) && wants_swap(&operands) {
        operands.reverse();
        op = match op {
            CompareOp::Eq => CompareOp::Eq,
            CompareOp::Lt => CompareOp::Gt,
            CompareOp::Le => CompareOp::Ge,
            CompareOp::Gt => CompareOp::Lt,
            CompareOp::Ge => CompareOp::Le,
        };
    }
    Kind::Compare(op, Box::new(operands))
}
