//! The bytecode that the runtime runs on its own account.

use ozvm_bytecode::{
    Builtin, BuiltinId, Callee, Dst, Instr, ProcId, Reg, Signature, SourceFile, Span, Unit,
};

use crate::{Proc, Value, Vm};

/// Its procedures; the first, which does nothing, stands for a top level.
#[derive(Clone, Copy)]
pub(crate) enum Boot {
    Unify = 1,
    Wait,
    Raise,
    Apply,
}

fn unit() -> Unit {
    let proc = |name: &str, signature, code: Vec<Instr>| ozvm_bytecode::Proc {
        name: name.into(),
        span: Span::default(),
        signature,
        captures: 0,
        alternate: None,
        registers: 3,
        spans: vec![Span::default(); code.len()],
        code,
        handlers: Vec::new(),
    };
    let finish = || Instr::Return { src: Reg(1) };
    let builtin = |id, args: &[Reg]| {
        vec![Instr::Builtin { dst: Dst(1), builtin: BuiltinId(id), args: args.into() }, finish()]
    };
    let (callee, args) = (Callee::Value(Reg(1)), [Reg(2)].into());
    let apply = Instr::TailCall { callee, signature: Signature::UNARY, args };
    Unit {
        files: vec![SourceFile { name: "runtime".into(), text: String::new(), library: true }],
        consts: Vec::new(),
        shapes: Vec::new(),
        patterns: Vec::new(),
        builtins: [("unify", 2), ("wait", 1)]
            .map(|(name, arity)| Builtin { name: name.into(), arity })
            .into(),
        globals: 0,
        procs: vec![
            proc("main", Signature::UNARY, vec![finish()]),
            proc("unify", Signature::procedure(2), builtin(0, &[Reg(1), Reg(2)])),
            proc("wait", Signature::procedure(1), builtin(1, &[Reg(1)])),
            proc(
                "raise",
                Signature::procedure(1),
                vec![Instr::Raise { src: Reg(1), again: false }],
            ),
            proc("apply", Signature::tupled(2), vec![apply]),
        ],
        main: ProcId(0),
    }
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

    /// Hands a unification that has to wait to a new thread in the current space.
    pub(crate) fn unify_in_thread(&mut self, a: Value, b: Value) {
        self.awaited.clear();
        let sides = self.unifier.residue.take().unwrap_or([a, b]);
        let frame = self.boot_frame(Boot::Unify, &sides, Value::HOLE);
        let thread = self.thread_with(frame, self.space);
        self.wake(thread);
    }
}
