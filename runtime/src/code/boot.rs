//! The bytecode that the runtime runs on its own account.

use ozvm_bytecode::{
    Builtin, BuiltinId, Callee, Const, ConstId, Dst, Handler, Instr, Pc, ProcId, Reg, Signature,
    Unit,
};

use crate::{Proc, Value, Vm};

/// Its procedures; the first, which does nothing, stands for a top level.
#[derive(Clone, Copy)]
pub(crate) enum Boot {
    Unify = 1,
    Wait,
    Raise,
    Apply,
    Task,
    /// A task whose result is `()`.
    VoidTask,
}

/// A frame at the bottom of a task, which waits in its first instruction. It holds the task's serial
/// number, and tells the host of the call's exception or `result`.
fn task(result: Instr) -> ozvm_bytecode::Proc {
    let (callee, args) = (Callee::Value(Reg(1)), [Reg(1)].into());
    let call = Instr::Call { dst: Dst(2), callee, signature: Signature::UNARY, args };
    let code = [vec![call, result], builtin(2, &[Reg(1), Reg(2)]), builtin(3, &[Reg(1), Reg(2)])];
    let handlers = vec![Handler { start: Pc(0), end: Pc(1), exception: Dst(2), target: Pc(4) }];
    ozvm_bytecode::Proc { handlers, ..proc("task", Signature::UNARY, code.concat()) }
}

fn proc(name: &str, signature: Signature, code: Vec<Instr>) -> ozvm_bytecode::Proc {
    ozvm_bytecode::Proc::synthetic(name, signature, 3, code)
}

fn builtin(id: u32, args: &[Reg]) -> Vec<Instr> {
    let call = Instr::Builtin { dst: Dst(1), builtin: BuiltinId(id), args: args.into() };
    vec![call, Instr::Return { src: Reg(1) }]
}

fn unit() -> Unit {
    let (callee, args) = (Callee::Value(Reg(1)), [Reg(2)].into());
    let apply = Instr::TailCall { callee, signature: Signature::UNARY, args };
    let procs = vec![
        proc("unify", Signature::procedure(2), builtin(0, &[Reg(1), Reg(2)])),
        proc("wait", Signature::procedure(1), builtin(1, &[Reg(1)])),
        proc("raise", Signature::procedure(1), vec![Instr::Raise { src: Reg(1), again: false }]),
        proc("apply", Signature::tupled(2), vec![apply]),
        task(Instr::Jump { target: Pc(2) }),
        task(Instr::Const { dst: Dst(2), value: ConstId(0) }),
    ];
    let builtins = [("unify", 2), ("wait", 1), ("task.returned", 2), ("task.raised", 2)]
        .map(|(name, arity)| Builtin { name: name.into(), arity })
        .into();
    Unit { consts: vec![Const::Unit], builtins, ..Unit::synthetic("runtime", procs) }
}

impl Vm {
    pub(crate) fn boot_proc(&mut self, boot: Boot) -> &'static Proc {
        let module =
            self.modules.boot.unwrap_or_else(|| self.load(unit()).expect("the unit is valid"));
        if self.modules.boot.replace(module).is_none() {
            self.pin(module);
        }
        module.proc(ProcId(boot as u32))
    }

    pub(crate) fn is_boot(&self, proc: &Proc, boot: Boot) -> bool {
        self.modules.boot.is_some_and(|module| module.proc(ProcId(boot as u32)).is(proc))
    }

    /// A frame that is about to run a procedure, on top of `parent`. If that has not been left in
    /// a call, it ignores the result.
    pub(crate) fn boot_frame(&mut self, boot: Boot, args: &[Value], parent: Value) -> Value {
        let proc = self.boot_proc(boot);
        self.args[1..=args.len()].copy_from_slice(args);
        self.call_frame_on(proc, parent)
    }

    /// A frame without a parent that keeps one value, and waits in a procedure's first instruction.
    pub(crate) fn boot_caller(&mut self, boot: Boot, kept: Value) -> Value {
        let site = self.boot_proc(boot).site(Pc(0));
        self.new_frame(site, crate::FrameMode::Calling, |_, _, _| kept).value()
    }

    /// Hands a unification that has to wait to a new thread in the current space.
    pub(crate) fn unify_in_thread(&mut self, a: Value, b: Value) {
        self.awaited.clear();
        let sides = self.unifier.residue.take().unwrap_or([a, b]);
        let frame = self.boot_frame(Boot::Unify, &sides, Value::HOLE);
        let thread = self.thread_with(frame, self.space);
        self.wake(thread);
    }
}
