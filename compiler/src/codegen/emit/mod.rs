//! Writes the code of one function.
//!
//! Each expression is compiled towards a [`Dest`], which blocks and conditionals pass on to their
//! results. So results are computed where they are wanted, conditions become jumps, and calls in
//! tail position find themselves there.

mod call;
mod closure;
mod data;
mod matching;
mod tell;

use std::mem;

use ozvm_bytecode::{Const, ConstId, Dst, Instr, Load, Proc, ProcId, Reg, Rhs, Signature, Span};
use rustc_hash::FxHashMap;

use super::alternate::Alternates;
use super::assembler::{Assembler, Label, dst};
use super::check_size;
use super::pool::Pool;
use super::scope::{Home, Layout};
use super::tree::{Expr, Function, Kind, Stmt};
use crate::Diagnostic;
use crate::ir::Var;
use call::{Entry, TopDown};
use data::{MissingField, Wrapper};

/// Writes the entry of `function` that has `signature`. If that is not its own, it is an Oz
/// function that gets one more argument to tell its result to.
///
/// `registers` is scratch space with an element for each variable of the program.
pub fn procedure(
    function: &Function,
    signature: Signature,
    layout: &Layout,
    alternates: &mut Alternates,
    pool: &mut Pool,
    registers: &mut [Reg],
) -> Result<Proc, Diagnostic> {
    let Function { id, span, ref name, ref params, ref body, .. } = *function;
    let captures = layout.closures[id.index()].captures.len();
    check_size(captures, "captured variables", span)?;
    let mut asm = Assembler::new(name.clone(), span, signature, captures);
    let args = signature.args() as u32;
    let entry = Entry { label: asm.label(), params: (1..=args).map(Reg).collect() };
    let dest = if signature != function.signature {
        Dest::Tell { target: Reg(args), tail: true }
    } else if signature.oz_arity() == Some(signature.args()) {
        Dest::Finish
    } else {
        Dest::Return(&[])
    };
    let mut emitter = Emitter {
        asm,
        pool,
        layout,
        alternates,
        registers,
        id,
        signature,
        entry,
        late_captures: FxHashMap::default(),
        top_down: None,
        hole: None,
        missing_fields: Vec::new(),
    };
    emitter.load_captures(function.is_method, span);
    emitter.body(params, body, dest);
    emitter.top_down_body(params, body);
    emitter.asm.finish(emitter.pool)
}

/// What becomes of the value of an expression.
#[derive(Clone, Copy)]
enum Dest<'a> {
    Discard,
    Reg(Reg),
    /// It is a boolean that chooses where to go.
    Branch {
        yes: Label,
        no: Label,
    },
    /// It is returned inside these constructors, of which the first is the outermost.
    Return(&'a [Wrapper]),
    /// It means nothing, and the procedure ends.
    Finish,
    /// It is evaluated into `target`. Then the procedure ends if this is its `tail`.
    Tell {
        target: Reg,
        tail: bool,
    },
}

impl Dest<'_> {
    /// Whether control goes on to the code after the expression.
    fn continues(self) -> bool {
        matches!(self, Dest::Discard | Dest::Reg(_) | Dest::Tell { tail: false, .. })
    }

    /// Whether nothing remains to be done once the value is there.
    fn is_tail(self) -> bool {
        matches!(self, Dest::Return([]) | Dest::Finish)
    }
}

struct Emitter<'a> {
    asm: Assembler,
    pool: &'a mut Pool,
    layout: &'a Layout,
    alternates: &'a mut Alternates,
    /// The register of each variable in scope whose home is one.
    registers: &'a mut [Reg],
    /// The function, and which of its entries is being written.
    id: ProcId,
    signature: Signature,
    /// The start of the copy of the body that is being written.
    entry: Entry,
    /// The index of each capture that is loaded where it is used.
    late_captures: FxHashMap<Var, u32>,
    top_down: Option<TopDown>,
    /// A register that holds `Const::Hole` throughout this copy of the body.
    hole: Option<Reg>,
    /// Cold code of the innermost loop or handler range, waiting for a gap in the hot code.
    missing_fields: Vec<MissingField>,
}

impl Emitter<'_> {
    /// Writes one copy of the function's body, at `self.entry`.
    fn body(&mut self, params: &[Var], body: &Expr, dest: Dest) {
        for (param, &reg) in params.iter().zip(&self.entry.params) {
            self.registers[param.0 as usize] = reg;
        }
        self.asm.place(self.entry.label);
        self.expr(body, dest);
        self.flush_missing_fields();
    }

    /// Evaluates an expression into whichever register is cheapest. It must not be written to.
    fn value(&mut self, expr: &Expr) -> Reg {
        match &expr.kind {
            Kind::Var(var) => self.variable(*var, expr.span),
            Kind::Block(stmts, result) => {
                self.stmts(stmts, expr.span);
                self.value(result)
            }
            _ => {
                let reg = self.asm.register();
                self.expr(expr, Dest::Reg(reg));
                reg
            }
        }
    }

    /// Evaluates in order, but loads atoms last, so that they are not kept across calls.
    fn values<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr> + Clone) -> Box<[Reg]> {
        let early = |expr: &Expr| if expr.is_atom() { Reg::CLOSURE } else { self.value(expr) };
        let mut regs: Box<[Reg]> = exprs.clone().into_iter().map(early).collect();
        // Equal constants tend to be neighbours, as in `loop (xs, [], [])`.
        let mut previous = None;
        for (reg, atom) in regs.iter_mut().zip(exprs).filter(|(_, expr)| expr.is_atom()) {
            *reg = match (atom.as_const(), previous) {
                (Some(constant), Some((loaded, reg))) if constant == loaded => reg,
                (Some(constant), _) => previous.insert((constant, self.value(atom))).1,
                (None, _) => self.value(atom),
            };
        }
        regs
    }

    fn binary_operands(&mut self, [lhs, rhs]: &[Expr; 2]) -> (Reg, Rhs) {
        if let Some(constant) = rhs.as_const() {
            (self.value(lhs), Rhs::Const(constant))
        } else if lhs.is_atom() {
            let rhs = self.value(rhs);
            (self.value(lhs), Rhs::Reg(rhs))
        } else {
            (self.value(lhs), Rhs::Reg(self.value(rhs)))
        }
    }

    fn expr(&mut self, expr: &Expr, dest: Dest) {
        let span = expr.span;
        if let (Kind::If(_) | Kind::Match { .. } | Kind::Try { .. }, Dest::Return(wrappers)) =
            (&expr.kind, dest)
            && data::too_large_to_repeat(wrappers)
        {
            let (root, last) = self.build_open(wrappers, span);
            return self.expr(expr, Dest::Return(&[Wrapper::Open { root, last }]));
        }
        if let (
            Kind::Record(_) | Kind::DynamicRecord(..) | Kind::List { .. },
            Dest::Tell { target, tail },
        ) = (&expr.kind, dest)
        {
            return self.tell_structure(expr, target, tail);
        }
        match &expr.kind {
            Kind::Const(value) => self.constant(*value, dest, span),
            Kind::Var(var) => self.variable_to(*var, dest, span),
            Kind::Closure(proc) => self.closure(*proc, dest, span),
            Kind::NewVariable => self.builtin("var.new", Box::default(), dest, span),
            Kind::Block(stmts, result) => self.block(stmts, result, dest, span),
            Kind::Tell(operands) => self.tell(operands, dest, span),
            Kind::Call(call) => self.call(call, dest, span),
            &Kind::Arith(op, ref operands) => {
                let (lhs, rhs) = self.binary_operands(operands);
                self.produce(dest, span, |dst| Instr::Arith { dst, op, lhs, rhs });
            }
            &Kind::Compare(op, ref operands) => {
                let (lhs, rhs) = self.binary_operands(operands);
                self.boolean(dest, span, |target| Instr::Compare {
                    op,
                    lhs,
                    rhs,
                    when: false,
                    target,
                });
            }
            &Kind::Builtin(builtin, ref args) | &Kind::DynamicRecord(builtin, ref args) => {
                let args = self.values(args);
                self.produce(dest, span, |dst| Instr::Builtin { dst, builtin, args });
            }
            Kind::Record(_) | Kind::List { .. } => self.construct(expr, dest),
            Kind::Binding { result, body } => self.binding(*result, body, dest, span),
            Kind::Select { record, feature, fallback: None } => {
                self.select(record, *feature, dest, span)
            }
            Kind::Select { record, feature, fallback: Some(builtin) } => {
                self.select_or(record, *feature, *builtin, dest, span)
            }
            Kind::If(parts) => self.conditional(parts, dest, span),
            Kind::Match { stages, otherwise } => self.matching(stages, otherwise, dest),
            Kind::Try { body, exception, handler } => {
                self.attempt(body, *exception, handler, dest, span);
            }
            Kind::Raise { value, again } => self.raise(value, *again, span),
        }
    }

    fn block(&mut self, stmts: &[Stmt], result: &Expr, dest: Dest, span: Span) {
        let (stmts, last) = match (stmts, dest) {
            ([others @ .., Stmt::Do(last)], Dest::Finish) if result.is_inert() => (others, last),
            _ => (stmts, result),
        };
        self.stmts(stmts, span);
        self.expr(last, dest);
    }

    fn stmts(&mut self, stmts: &[Stmt], span: Span) {
        for stmt in stmts {
            match stmt {
                Stmt::Do(expr) => self.expr(expr, Dest::Discard),
                Stmt::Let(var, value) => {
                    let reg = self.value(value);
                    self.define(*var, reg, value.span);
                }
                Stmt::Functions(group) => self.closures(group, span),
                Stmt::Destructure { selector, otherwise } => self.destructure(selector, otherwise),
                Stmt::While { cond, body, span } => self.repeat_while(cond, body, *span),
            }
        }
    }

    fn define(&mut self, var: Var, src: Reg, span: Span) {
        self.registers[var.0 as usize] = src;
        if let Home::Global(slot) = self.layout.homes[var.0 as usize] {
            self.asm.emit(Instr::SetGlobal { slot, src }, span);
        }
    }

    fn variable(&mut self, var: Var, span: Span) -> Reg {
        if self.layout.homes[var.0 as usize] == Home::Register
            && !self.late_captures.contains_key(&var)
        {
            return self.registers[var.0 as usize];
        }
        let reg = self.asm.register();
        self.variable_to(var, Dest::Reg(reg), span);
        reg
    }

    fn variable_to(&mut self, var: Var, dest: Dest, span: Span) {
        match self.layout.homes[var.0 as usize] {
            Home::Register if let Some(&index) = self.late_captures.get(&var) => {
                let loads = |dst| [Load { dst, index }].into();
                self.produce(dest, span, |dst| Instr::Captures {
                    closure: Reg::CLOSURE,
                    loads: loads(dst),
                })
            }
            Home::Register => self.deliver(self.registers[var.0 as usize], dest, span),
            Home::Global(slot) => self.produce(dest, span, |dst| Instr::Global { dst, slot }),
            Home::Static(proc) => self.closure(proc, dest, span),
        }
    }

    fn constant(&mut self, value: ConstId, dest: Dest, span: Span) {
        match (dest, self.pool.get(value)) {
            (Dest::Discard, _) => {}
            (Dest::Finish, _) => self.finish(span),
            (Dest::Branch { yes, no }, &Const::Bool(truth)) => {
                self.asm.jump(if truth { yes } else { no }, span);
            }
            _ => self.produce(dest, span, |dst| Instr::Const { dst, value }),
        }
    }

    fn load(&mut self, value: Const, span: Span) -> Reg {
        let value = self.pool.constant(value);
        self.compute(span, |dst| Instr::Const { dst, value })
    }

    /// Emits an instruction with a fresh register for its result.
    fn compute(&mut self, span: Span, instr: impl FnOnce(Dst) -> Instr) -> Reg {
        let reg = self.asm.register();
        self.asm.emit(instr(dst(reg)), span);
        reg
    }

    /// Emits an instruction whose result goes to `dest`.
    fn produce(&mut self, dest: Dest, span: Span, instr: impl FnOnce(Dst) -> Instr) {
        if let Dest::Reg(reg) = dest {
            self.asm.emit(instr(dst(reg)), span);
        } else {
            let reg = self.compute(span, instr);
            self.deliver(reg, dest, span);
        }
    }

    fn builtin(&mut self, name: &str, args: Box<[Reg]>, dest: Dest, span: Span) {
        let builtin = self.pool.builtin(name, args.len());
        self.produce(dest, span, |dst| Instr::Builtin { dst, builtin, args });
    }

    fn deliver(&mut self, src: Reg, dest: Dest, span: Span) {
        match dest {
            Dest::Discard => {}
            Dest::Reg(reg) => self.asm.emit(Instr::Move { dst: dst(reg), src }, span),
            Dest::Branch { .. } => {
                self.boolean(dest, span, |target| Instr::Test { cond: src, when: false, target });
            }
            Dest::Return(wrappers) => {
                let src = self.wrap(wrappers, src, span);
                self.leave(Instr::Return { src }, span);
            }
            Dest::Finish => self.leave(Instr::Return { src }, span),
            Dest::Tell { target, tail } => {
                let then = if tail { Dest::Finish } else { Dest::Discard };
                self.builtin("unify", [target, src].into(), then, span);
            }
        }
    }

    /// Ends a procedure whose result means nothing.
    fn finish(&mut self, span: Span) {
        let src = self.load(Const::Unit, span);
        self.leave(Instr::Return { src }, span);
    }

    /// Emits an instruction that does not fall through, which leaves a gap for cold code.
    fn leave(&mut self, instr: Instr, span: Span) {
        self.asm.emit(instr, span);
        self.flush_missing_fields();
    }

    fn raise(&mut self, value: &Expr, again: bool, span: Span) {
        let src = self.value(value);
        self.leave(Instr::Raise { src, again }, span);
    }

    /// Ends one of several alternatives that have the same destination.
    fn join(&mut self, end: Label, dest: Dest, span: Span) {
        if dest.continues() {
            self.asm.jump(end, span);
        }
    }

    /// Sends `dest` the outcome of an instruction that jumps for `false`.
    fn boolean(&mut self, dest: Dest, span: Span, branch: impl FnOnce(Label) -> Instr) {
        if let Dest::Branch { yes, no } = dest {
            self.asm.emit(branch(no), span);
            return self.asm.jump(yes, span);
        }
        let [truth, falsity] = [true, false].map(|value| self.pool.constant(Const::Bool(value)));
        let (no, end) = (self.asm.label(), self.asm.label());
        self.asm.emit(branch(no), span);
        self.constant(truth, dest, span);
        self.join(end, dest, span);
        self.asm.place(no);
        self.constant(falsity, dest, span);
        self.asm.place(end);
    }

    /// Falls through if `cond` is true, and goes to the label that it returns if not.
    fn condition(&mut self, cond: &Expr) -> Label {
        let (yes, no) = (self.asm.label(), self.asm.label());
        self.expr(cond, Dest::Branch { yes, no });
        self.asm.place(yes);
        no
    }

    fn conditional(&mut self, [cond, yes, no]: &[Expr; 3], dest: Dest, span: Span) {
        let (otherwise, end) = (self.condition(cond), self.asm.label());
        self.expr(yes, dest);
        self.join(end, dest, span);
        self.asm.place(otherwise);
        self.expr(no, dest);
        self.asm.place(end);
    }

    fn repeat_while(&mut self, cond: &Expr, body: &Expr, span: Span) {
        let outside = mem::take(&mut self.missing_fields);
        let target = self.asm.here();
        let exit = self.condition(cond);
        self.expr(body, Dest::Discard);
        self.leave(Instr::Loop { dsts: Box::default(), srcs: Box::default(), target }, span);
        self.asm.place(exit);
        self.missing_fields = outside;
    }

    fn attempt(&mut self, body: &Expr, exception: Var, handler: &Expr, dest: Dest, span: Span) {
        let outside = mem::take(&mut self.missing_fields);
        let start = self.asm.here();
        // Testing or returning the result is not part of the body, and has to wait for its end.
        let mut result = None;
        match dest {
            Dest::Discard | Dest::Finish => self.expr(body, Dest::Discard),
            Dest::Reg(_) => self.expr(body, dest),
            Dest::Branch { .. } | Dest::Return(_) => result = Some(self.value(body)),
            // A body that raises must not leave a part of its result in the target.
            Dest::Tell { target, .. } => {
                let value = self.value(body);
                self.deliver(value, Dest::Tell { target, tail: false }, span);
            }
        }
        self.flush_missing_fields_inline(span);
        let (caught, target, end) = (self.asm.register(), self.asm.label(), self.asm.label());
        self.asm.handle(start, caught, target);
        self.missing_fields = outside;
        match result {
            Some(result) => self.deliver(result, dest, span),
            None if dest.continues() => self.asm.jump(end, span),
            None => self.finish(span),
        }
        self.asm.place(target);
        self.define(exception, caught, span);
        self.expr(handler, dest);
        self.asm.place(end);
    }
}
