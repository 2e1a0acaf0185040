//! Evaluating an expression into a target, so that other threads see the result as it grows.

use ozvm_bytecode::{Const, Instr, Reg, Span};

use super::{Dest, Emitter};
use crate::codegen::tree::{Expr, Kind};
use crate::ir::Var;

/// The fields that stand in a structure as fresh variables, with their registers.
type Pending<'e> = Vec<(Reg, &'e Expr)>;

impl Emitter<'_> {
    pub(super) fn tell(&mut self, [target, value]: &[Expr; 2], dest: Dest, span: Span) {
        let (target, tail) = (self.value(target), dest.is_tail());
        self.expr(value, Dest::Tell { target, tail });
        if !tail {
            let unit = self.pool.constant(Const::Unit);
            self.constant(unit, dest, span);
        }
    }

    pub(super) fn binding(&mut self, result: Var, body: &Expr, dest: Dest, span: Span) {
        if let Dest::Tell { target, tail } = dest {
            self.define(result, target, span);
            return self.expr(body, if tail { Dest::Finish } else { Dest::Discard });
        }
        let variable = self.new_variable(span);
        self.define(result, variable, span);
        if let Dest::Finish = dest {
            return self.expr(body, dest);
        }
        self.expr(body, Dest::Discard);
        self.deliver(variable, dest, span);
    }

    /// Tells the structure first, and then each of its fields that takes time.
    pub(super) fn tell_structure(&mut self, structure: &Expr, target: Reg, tail: bool) {
        let mut pending = Vec::new();
        let skeleton = self.skeleton(structure, &mut pending);
        let dest = Dest::Tell { target, tail: tail && pending.is_empty() };
        self.deliver(skeleton, dest, structure.span);
        while let Some((target, field)) = pending.pop() {
            self.expr(field, Dest::Tell { target, tail: tail && pending.is_empty() });
        }
    }

    /// Builds nested constructors from right to left, so that a long list needs few registers.
    fn skeleton<'e>(&mut self, expr: &'e Expr, pending: &mut Pending<'e>) -> Reg {
        let span = expr.span;
        match &expr.kind {
            Kind::List { items, tail } => {
                let tail = self.skeleton(tail, pending);
                items.iter().rfold(tail, |tail, item| {
                    let head = self.skeleton(item, pending);
                    self.compute(span, |dst| Instr::Cons { dst, head, tail })
                })
            }
            Kind::Record(record) => {
                let mut fields: Box<[Reg]> = vec![Reg::CLOSURE; record.fields.len()].into();
                for (index, field) in record.fields.iter().rev() {
                    fields[*index] = self.skeleton(field, pending);
                }
                self.compute(span, |dst| Instr::Record { dst, shape: record.shape, fields })
            }
            &Kind::DynamicRecord(builtin, ref parts) => {
                let args = parts.iter().map(|part| self.skeleton(part, pending)).collect();
                self.compute(span, |dst| Instr::Builtin { dst, builtin, args })
            }
            _ if expr.is_inert() => self.value(expr),
            _ => {
                let variable = self.new_variable(span);
                pending.push((variable, expr));
                variable
            }
        }
    }

    pub(super) fn new_variable(&mut self, span: Span) -> Reg {
        let variable = self.asm.register();
        self.builtin("var.new", Box::default(), Dest::Reg(variable), span);
        variable
    }
}
