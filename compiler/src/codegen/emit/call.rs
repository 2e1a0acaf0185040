//! Calls, and the loops that a function's calls of itself become.

use std::iter;

use ozvm_bytecode::{Callee, Const, Instr, ProcId, Reg, Signature, Span};

use super::data::Wrapper;
use super::{Dest, Emitter};
use crate::codegen::alternate::taking_result;
use crate::codegen::assembler::{Label, dst};
use crate::codegen::tree::{self, Call, Expr};
use crate::ir::Var;

/// Where a copy of the body starts, and the registers that change from round to round.
pub struct Entry {
    pub label: Label,
    pub params: Vec<Reg>,
}

/// The second copy of the body, for a function that calls itself inside a constructor. It puts
/// its result into the hole of the last block so far, and then returns `root`.
pub struct TopDown {
    /// Its parameters are the function's, and then that last block.
    entry: Entry,
    root: Reg,
}

impl Emitter<'_> {
    pub(super) fn call(&mut self, call: &Call, dest: Dest, span: Span) {
        let Call { ref callee, signature, ref args } = *call;
        match callee {
            &tree::Callee::Known(proc, var) => {
                let mut args = self.values(args).into_vec();
                let (signature, dest) = pass_target(signature, &mut args, dest);
                self.known_call(proc, var, signature, args, dest, span);
            }
            tree::Callee::Value(callee) if signature.is_curried() => {
                self.curried_call(callee, signature, args, dest, span);
            }
            tree::Callee::Value(callee) => {
                let mut regs = self.values(iter::once(&**callee).chain(args)).into_vec();
                let (signature, dest) = pass_target(signature, &mut regs, dest);
                self.invoke(Callee::Value(regs[0]), signature, regs[1..].into(), dest, span);
            }
        }
    }

    /// Calls whichever entry of `proc` has `signature`; `var` holds the closure.
    fn known_call(
        &mut self,
        proc: ProcId,
        var: Var,
        signature: Signature,
        mut args: Vec<Reg>,
        dest: Dest,
        span: Span,
    ) {
        let closure = &self.layout.closures[proc.index()];
        if taking_result(signature) == Some(closure.signature) {
            let result = self.new_variable(span);
            args.push(result);
            if let Dest::Finish = dest {
                return self.known_call(proc, var, closure.signature, args, dest, span);
            }
            self.known_call(proc, var, closure.signature, args, Dest::Discard, span);
            return self.deliver(result, dest, span);
        }
        if (proc, signature) == (self.id, self.signature) {
            match dest {
                Dest::Finish => return self.recur(args, &[], span),
                Dest::Return(wrappers) if !wrappers.iter().any(Wrapper::is_tuple) => {
                    return self.recur(args, wrappers, span);
                }
                _ => {}
            }
        }
        let entry =
            if signature == closure.signature { proc } else { self.alternates.request(proc) };
        let callee = if closure.is_static {
            Callee::Static(entry)
        } else {
            Callee::Known(entry, self.variable(var, span))
        };
        self.invoke(callee, signature, args.into(), dest, span);
    }

    fn invoke(
        &mut self,
        callee: Callee,
        signature: Signature,
        args: Box<[Reg]>,
        dest: Dest,
        span: Span,
    ) {
        if dest.is_tail() {
            self.leave(Instr::TailCall { callee, signature, args }, span);
        } else {
            self.produce(dest, span, |dst| Instr::Call { dst, callee, signature, args });
        }
    }

    /// One call if the callee accepts the whole signature, and one for each group if not.
    ///
    /// In the second case the calls so far have to precede any argument that could notice. The
    /// outcome of `Accepts` is then kept in a register, and the two ways meet for the argument.
    fn curried_call(
        &mut self,
        callee: &Expr,
        signature: Signature,
        mut args: &[Expr],
        dest: Dest,
        span: Span,
    ) {
        let mut callee = self.value(callee);
        let mut accepted = None;
        let mut groups: Vec<Box<[Reg]>> = Vec::new();
        let mut applied = 0;
        for width in signature.groups() {
            let (group, rest) = args.split_at(width);
            args = rest;
            if !groups.is_empty() && !group.iter().all(Expr::is_inert) {
                let pending = &groups[applied..];
                (callee, accepted) = self.catch_up(callee, signature, accepted, pending, span);
                applied = groups.len();
            }
            groups.push(self.values(group));
        }

        let (otherwise, end) = (self.asm.label(), self.asm.label());
        let check = match accepted {
            Some(cond) => Instr::Test { cond, when: false, target: otherwise },
            None => Instr::Accepts { callee, signature, otherwise },
        };
        self.asm.emit(check, span);
        self.invoke(Callee::Value(callee), signature, groups.concat().into(), dest, span);
        self.join(end, dest, span);
        self.asm.place(otherwise);
        self.apply_groups(callee, &groups[applied..], dest, span);
        self.asm.place(end);
    }

    /// Applies `callee` to `groups` unless it accepts `signature`, which `accepted` may already
    /// say. Returns the registers that then hold the callee and that answer.
    fn catch_up(
        &mut self,
        callee: Reg,
        signature: Signature,
        accepted: Option<Reg>,
        groups: &[Box<[Reg]>],
        span: Span,
    ) -> (Reg, Option<Reg>) {
        let end = self.asm.label();
        if let Some(cond) = accepted {
            self.asm.emit(Instr::Test { cond, when: true, target: end }, span);
            self.apply_groups(callee, groups, Dest::Reg(callee), span);
            self.asm.place(end);
            return (callee, accepted);
        }
        let (current, otherwise) = (self.asm.register(), self.asm.label());
        self.deliver(callee, Dest::Reg(current), span);
        self.asm.emit(Instr::Accepts { callee: current, signature, otherwise }, span);
        let accepted = self.load(Const::Bool(true), span);
        self.asm.jump(end, span);
        self.asm.place(otherwise);
        self.apply_groups(current, groups, Dest::Reg(current), span);
        let falsity = self.pool.constant(Const::Bool(false));
        self.constant(falsity, Dest::Reg(accepted), span);
        self.asm.place(end);
        (current, Some(accepted))
    }

    fn apply_groups(&mut self, mut callee: Reg, groups: &[Box<[Reg]>], dest: Dest, span: Span) {
        for (index, args) in groups.iter().enumerate() {
            let result = self.asm.register();
            let dest = if index + 1 == groups.len() { dest } else { Dest::Reg(result) };
            let signature = Signature::tupled(args.len() as u8);
            self.invoke(Callee::Value(callee), signature, args.clone(), dest, span);
            callee = result;
        }
    }

    /// Runs the body again with `args`, for a result that is returned inside `wrappers`.
    ///
    /// A `Loop` lists even the parameters that stay the same, because register allocation relies
    /// on that. It drops them afterwards.
    fn recur(&mut self, mut args: Vec<Reg>, wrappers: &[Wrapper], span: Span) {
        if !wrappers.is_empty() {
            let (root, last) = self.build_open(wrappers, span);
            args.push(last);
            if args.len() > self.entry.params.len() {
                return self.enter_top_down(&args, root, span);
            }
            if !self.asm.returns() {
                self.keep_alive(root, span);
            }
        }
        let dsts = self.entry.params.iter().copied().map(dst).collect();
        self.leave(Instr::Loop { dsts, srcs: args.into(), target: self.entry.label }, span);
    }

    /// A recursion that never returns would leave its result dead, and so spin for ever where it
    /// should run out of memory. This reads the result, in a test that always fails.
    fn keep_alive(&mut self, root: Reg, span: Span) {
        let (otherwise, signature) = (self.asm.label(), Signature::UNARY);
        self.asm.emit(Instr::Accepts { callee: root, signature, otherwise }, span);
        self.asm.emit(Instr::Return { src: root }, span);
        self.asm.place(otherwise);
    }

    fn enter_top_down(&mut self, args: &[Reg], root: Reg, span: Span) {
        let asm = &mut self.asm;
        let copy = self.top_down.get_or_insert_with(|| {
            let params = args.iter().map(|_| asm.register()).collect();
            TopDown { entry: Entry { label: asm.label(), params }, root: asm.register() }
        });
        let moves = copy.entry.params.iter().zip(args).chain([(&copy.root, &root)]);
        moves.for_each(|(&param, &src)| asm.emit(Instr::Move { dst: dst(param), src }, span));
        let target = copy.entry.label;
        self.leave(Instr::Jump { target }, span);
    }

    /// Writes the second copy of the body, if the first one needs it.
    pub(super) fn top_down_body(&mut self, params: &[Var], body: &Expr) {
        let Some(TopDown { entry, root }) = self.top_down.take() else { return };
        self.asm.place(entry.label);
        self.hole = Some(self.load(Const::Hole, body.span));
        let last = entry.params[params.len()];
        self.entry = Entry { label: self.asm.label(), params: entry.params };
        self.body(params, body, Dest::Return(&[Wrapper::Open { root, last }]));
    }
}

/// Makes the target of a told Oz call its last argument. Returns the signature and destination
/// that the call has then.
fn pass_target<'a>(
    signature: Signature,
    args: &mut Vec<Reg>,
    dest: Dest<'a>,
) -> (Signature, Dest<'a>) {
    match (taking_result(signature), dest) {
        (Some(signature), Dest::Tell { target, tail }) => {
            args.push(target);
            (signature, if tail { Dest::Finish } else { Dest::Discard })
        }
        _ => (signature, dest),
    }
}
