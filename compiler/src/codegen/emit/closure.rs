//! Making flat closures, and reading them.

use ozvm_bytecode::{Const, Instr, Load, ProcId, Reg, Span};
use rustc_hash::FxHashSet;

use super::{Dest, Emitter};
use crate::codegen::assembler::dst;
use crate::ir::Var;

const MAX_EARLY_CAPTURES: usize = 8;

impl Emitter<'_> {
    /// Loads all captures on entry. The closure is then dead unless the function refers to
    /// itself, and does not keep alive what the function has finished with.
    /// Only a method with many captures, of which one call uses few, loads each where it is used.
    pub(super) fn load_captures(&mut self, is_method: bool, span: Span) {
        let closure = &self.layout.closures[self.id.index()];
        if let Some(var) = closure.var {
            self.registers[var.0 as usize] = Reg::CLOSURE;
        }
        if is_method && closure.captures.len() > MAX_EARLY_CAPTURES {
            self.late_captures = closure.captures.iter().copied().zip(0..).collect();
            return;
        }
        if closure.captures.is_empty() {
            return;
        }
        let load = |(index, var): (u32, &Var)| {
            let reg = self.asm.register();
            self.registers[var.0 as usize] = reg;
            Load { dst: dst(reg), index }
        };
        let loads = (0..).zip(&closure.captures).map(load).collect();
        self.asm.emit(Instr::Captures { closure: Reg::CLOSURE, loads }, span);
    }

    /// A closure whose captures all exist.
    pub(super) fn closure(&mut self, proc: ProcId, dest: Dest, span: Span) {
        let closure = &self.layout.closures[proc.index()];
        if closure.is_static {
            let value = self.pool.constant(Const::Closure(proc));
            self.constant(value, dest, span);
        } else {
            let captures = closure.captures.iter().map(|&var| self.variable(var, span)).collect();
            self.produce(dest, span, |dst| Instr::Closure { dst, proc, captures });
        }
    }

    /// Closures that may capture each other. One that is made later is a hole until then.
    pub(super) fn closures(&mut self, group: &[(Var, ProcId)], span: Span) {
        let closures = &self.layout.closures;
        let members = group.iter().filter(|(_, proc)| !closures[proc.index()].is_static);
        let mut later: FxHashSet<Var> = members.clone().skip(1).map(|&(var, _)| var).collect();
        let mut hole = None;
        let mut patches = Vec::new();
        for &(var, proc) in members {
            later.remove(&var);
            let capture = |(index, &captured): (u32, &Var)| {
                if !later.contains(&captured) {
                    return self.variable(captured, span);
                }
                patches.push((var, index, captured));
                *hole.get_or_insert_with(|| self.hole(span))
            };
            let captures = (0..).zip(&closures[proc.index()].captures).map(capture).collect();
            let reg = self.compute(span, |dst| Instr::Closure { dst, proc, captures });
            self.define(var, reg, span);
        }
        for (var, index, captured) in patches {
            let (closure, src) = (self.variable(var, span), self.variable(captured, span));
            self.asm.emit(Instr::SetCapture { closure, index, src }, span);
        }
    }
}
