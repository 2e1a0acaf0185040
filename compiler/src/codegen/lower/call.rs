//! Applications: which arguments travel together, and whether the callee is known.

use std::mem;

use ozvm_bytecode::{ProcId, Signature, Span};

use super::Lowerer;
use super::data::{into_fields, tuple_width};
use crate::codegen::scope::Meaning;
use crate::codegen::tree::{Call, Callee, Expr, Kind, Stmt};
use crate::ir::{self, Convention, ExprKind, Literal, Pattern, Tag, Var};

impl Lowerer<'_> {
    /// Binds the parameters of a function that is applied at once, and returns what remains.
    pub(super) fn reduce(
        &mut self,
        mut function: ir::Function,
        args: Vec<ir::Expr>,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> ir::Expr {
        let given = function.params.len().min(args.len());
        let mut args = args.into_iter();
        for (group, arg) in function.params.drain(..given).zip(&mut args) {
            if let [var] = group[..] {
                self.bind(var, arg, out);
            } else if tuple_width(&arg) == Some(group.len()) {
                for (var, field) in group.into_iter().zip(into_fields(arg)) {
                    self.bind(var, field, out);
                }
            } else {
                self.unpack(&group, arg, span, out);
            }
        }
        let kind = if function.params.is_empty() {
            ExprKind::Apply { callee: Box::new(function.body), args: args.collect() }
        } else {
            ExprKind::Function(Box::new(function))
        };
        ir::Expr { kind, span }
    }

    /// Binds the parameters of an Oz procedure that [`is_reducible`], and returns what remains.
    pub(super) fn reduce_invoke(
        &mut self,
        function: ir::Function,
        args: Vec<ir::Expr>,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> ir::Expr {
        let mut args = args.into_iter();
        for (&var, arg) in function.params[0].iter().zip(&mut args) {
            self.bind(var, arg, out);
        }
        let Some(target) = args.next() else { return function.body };
        let kind = ExprKind::Tell { target: Box::new(target), value: Box::new(function.body) };
        ir::Expr { kind, span }
    }

    pub(super) fn invoke(
        &mut self,
        callee: ir::Expr,
        args: Vec<ir::Expr>,
        wants_result: bool,
        out: &mut Vec<Stmt>,
    ) -> Kind {
        let callee = match callee.kind {
            ExprKind::Function(procedure) if binds_result(&procedure, args.len(), wants_result) => {
                let ir::Function { params, body, .. } = *procedure;
                let result = params[0][args.len()];
                params[0].iter().zip(args).for_each(|(&var, arg)| self.bind(var, arg, out));
                self.scopes.declare(result);
                return Kind::Binding { result, body: self.boxed(body) };
            }
            kind => ir::Expr { kind, span: callee.span },
        };
        let width = u8::try_from(args.len()).expect("a front end limits the arity");
        let signature =
            if wants_result { Signature::function(width) } else { Signature::procedure(width) };
        let callee = match self.known_callee(&callee, signature.oz_arity()) {
            Some((proc, var)) => Callee::Known(proc, var),
            None => Callee::Value(Box::new(self.inline(callee, out))),
        };
        Kind::Call(Call { callee, signature, args: self.exprs(args) })
    }

    /// The function that `callee` names, if it has this Oz arity or, for `None`, is one of ML.
    fn known_callee(&mut self, callee: &ir::Expr, arity: Option<usize>) -> Option<(ProcId, Var)> {
        let ExprKind::Var(var) = callee.kind else { return None };
        let Meaning::Function(proc, var) = self.scopes.meaning(var) else { return None };
        if self.scopes.signature(proc).oz_arity() != arity {
            return None;
        }
        self.scopes.refer(var);
        Some((proc, var))
    }

    /// Binds `vars` to the fields of a tuple that was passed whole.
    fn unpack(&mut self, vars: &[Var], tuple: ir::Expr, span: Span, out: &mut Vec<Stmt>) {
        let field = |(index, &var)| (Tag::position(index), Pattern::Bind(var, Pattern::Any.into()));
        let fields = vars.iter().enumerate().map(field).collect();
        let pattern = Pattern::Record { label: Tag::Static(Literal::tuple_label()), fields };
        let error = ExprKind::Literal(Literal::Constructor("Match".into()));
        let value = Box::new(ir::Expr { kind: error, span });
        let otherwise = ir::Expr { kind: ExprKind::Raise { value, again: false }, span };
        self.destructure(pattern, tuple, otherwise, out);
    }

    pub(super) fn apply(
        &mut self,
        callee: ir::Expr,
        mut args: Vec<ir::Expr>,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Expr {
        let callee = if let Some((proc, var)) = self.known_callee(&callee, None) {
            let groups = self.scopes.signature(proc).groups().count();
            if args.len() < groups {
                return self.partial_call(proc, var, args, span);
            }
            let rest = args.split_off(groups);
            self.saturated_call(proc, var, mem::replace(&mut args, rest), span, out)
        } else {
            self.inline(callee, out)
        };
        self.unknown_calls(callee, args, span)
    }

    fn saturated_call(
        &mut self,
        proc: ProcId,
        var: Var,
        groups: Vec<ir::Expr>,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Expr {
        let signature = self.scopes.signature(proc);
        let mut args = Vec::with_capacity(signature.args());
        for (width, arg) in signature.groups().zip(groups) {
            if width == 1 || tuple_width(&arg) == Some(width) {
                self.push_group(arg, width, &mut args);
            } else {
                // Unpacking is a statement, so the earlier arguments have to precede it as such.
                args = args.into_iter().map(|earlier| self.atom(earlier, out)).collect();
                let fields: Vec<Var> = (0..width).map(|_| self.scopes.fresh()).collect();
                self.unpack(&fields, arg, span, out);
                args.extend(fields.into_iter().map(|var| Expr::new(self.variable(var), span)));
            }
        }
        Expr::new(Kind::Call(Call { callee: Callee::Known(proc, var), signature, args }), span)
    }

    /// One call for each group, through the procedure's alternate entries.
    fn partial_call(&mut self, proc: ProcId, var: Var, groups: Vec<ir::Expr>, span: Span) -> Expr {
        self.scopes.mark_partly_applied(proc);
        let mut callee = Expr::new(Kind::Var(var), span);
        for (expected, arg) in self.scopes.signature(proc).groups().zip(groups) {
            let width = if expected == 1 { 1 } else { group_width(&arg) };
            let mut args = Vec::with_capacity(width);
            self.push_group(arg, width, &mut args);
            callee = call_value(callee, &[width], args, span);
        }
        callee
    }

    /// As few calls as the limits of a signature allow.
    fn unknown_calls(&mut self, mut callee: Expr, groups: Vec<ir::Expr>, span: Span) -> Expr {
        let mut widths = Vec::new();
        let mut args = Vec::new();
        for arg in groups {
            let width = group_width(&arg);
            if widths.len() == Signature::MAX_GROUPS || args.len() + width > Signature::MAX_ARGS {
                callee = call_value(callee, &mem::take(&mut widths), mem::take(&mut args), span);
            }
            widths.push(width);
            self.push_group(arg, width, &mut args);
        }
        if widths.is_empty() { callee } else { call_value(callee, &widths, args, span) }
    }

    /// If `width` is more than 1, then `arg` is a tuple of that width.
    fn push_group(&mut self, arg: ir::Expr, width: usize, args: &mut Vec<Expr>) {
        if width == 1 {
            args.push(self.expr(arg));
        } else {
            args.extend(into_fields(arg).map(|field| self.expr(field)));
        }
    }
}

/// Whether the body of `function` can stand for an Oz call of it. That of a procedure cannot if
/// its result is wanted, since it is not yet known whether there is a target to pass.
pub fn is_reducible(function: &ir::Function, args: usize, wants_result: bool) -> bool {
    let params = function.params[0].len();
    match function.convention {
        Convention::Ml => false,
        Convention::Procedure => !wants_result && args == params,
        Convention::Function => args + usize::from(wants_result) == params + 1,
    }
}

/// Whether an Oz call leaves out the last argument of a procedure, to get it as its result.
fn binds_result(function: &ir::Function, args: usize, wants_result: bool) -> bool {
    function.convention == Convention::Procedure
        && wants_result
        && args + 1 == function.params[0].len()
}

/// The number of arguments that `arg` is passed as when nothing is known about the callee.
fn group_width(arg: &ir::Expr) -> usize {
    tuple_width(arg).filter(|&width| width <= Signature::MAX_ARGS).unwrap_or(1)
}

fn call_value(callee: Expr, widths: &[usize], args: Vec<Expr>, span: Span) -> Expr {
    let signature = Signature::new(widths).expect("the groups were chosen to fit");
    Expr::new(Kind::Call(Call { callee: Callee::Value(Box::new(callee)), signature, args }), span)
}
