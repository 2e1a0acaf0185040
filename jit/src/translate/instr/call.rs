//! Calls, inlining and returns.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{
    self, ExtFuncData, ExternalName, FuncRef, InstBuilder, UserExternalName,
};
use ozvm_bytecode::{Callee, Dst, Instr, Pc, Reg, Signature};
use ozvm_interp::REGISTER_ARGS;
use ozvm_runtime::layout::CLOSURE_PROC;
use ozvm_runtime::{FrameMode, Kind, Proc, Seen};

use crate::exit::Cause;
use crate::stats::Reason;
use crate::stubs;
use crate::thunks::NATIVE;
use crate::translate::emit::{MEMORY, payload};
use crate::translate::guard::Attempt;
use crate::translate::state::{Slot, Ty};
use crate::translate::{Path, Translator};

/// A procedure up to this many instructions costs no more than a call to it.
const TINY: usize = 6;
/// The largest procedure that a hot call inlines.
const SMALL: usize = 60;
/// A recursion is unrolled while its copies together stay below this.
const UNROLLED: usize = 26;
/// The instructions that one compilation may inline.
const BUDGET: usize = 240;
const MAX_DEPTH: usize = 8;

/// What a call instruction jumps to.
enum Target {
    /// The code that is being compiled.
    Own,
    Address(ir::Value),
}

impl Translator<'_> {
    fn known_proc(&self, closure: Slot) -> Option<&'static Proc> {
        match closure.ty {
            Ty::Object(header) if header.is(Kind::Closure) => self.vm.proc_of(header),
            _ => None,
        }
    }

    pub fn accepts(&mut self, reg: Reg, signature: Signature, otherwise: Pc) -> Path {
        if let Some(proc) = self.known_proc(self.get(reg)) {
            return if proc.signature == signature { Some(()) } else { self.goto(otherwise) };
        }
        let accepted = |this: &mut Self| {
            let closure = this.expect(reg, Ty::Kind(Kind::Closure))?;
            let proc = this.proc_address(closure);
            this.require_signature(proc, signature);
            Some(())
        };
        // The other way is right for every callee, also for one behind a bound variable.
        self.attempts(&[&accepted], Some(&|this| this.goto(otherwise)))
    }

    fn proc_address(&mut self, closure: Slot) -> ir::Value {
        let word = self.word(closure);
        self.load(word, payload(CLOSURE_PROC))
    }

    fn require_signature(&mut self, proc: ir::Value, signature: Signature) {
        let found = self.load(proc, offset_of!(Proc, signature) as i32);
        let matches = self.ins().icmp_imm_u(IntCC::Equal, found, signature.bits() as i64);
        self.require(matches, Reason::CallTarget);
    }

    pub fn call(&mut self, callee: Callee, signature: Signature, args: &[Reg]) -> Path {
        let module = self.site.proc.module;
        let reg = match callee {
            Callee::Value(reg) => reg,
            Callee::Static(id) => {
                let proc = module.proc(id);
                return self.call_known(proc, Slot::constant(proc.closure()), self.get_all(args));
            }
            Callee::Known(id, reg) => {
                let closure = self.state.refine(self.get(reg), Ty::closure(module.proc(id)));
                return self.call_known(module.proc(id), closure, self.get_all(args));
            }
        };
        self.await_operand(reg);
        let profiled = self.site.target.get().filter(|_| !self.saw(Seen::MANY));
        if let Some(primary) = self.known_proc(self.get(reg)).or(profiled)
            && let proc = primary.entry_for(signature)
            && self.can_call_directly(proc, signature)
        {
            self.depend_on(primary);
            self.require_type(self.get(reg), Ty::closure(primary), Reason::CallTarget)?;
            let args = self.adapt_arguments(signature, proc.signature, args)?;
            return self.call_known(proc, self.get(reg), args);
        }
        if self.site.calls.get() == 0 {
            self.count_call();
        }
        let exact = |this: &mut Self| {
            let closure =
                this.require_type(this.get(reg), Ty::Kind(Kind::Closure), Reason::CallTarget)?;
            let proc = this.proc_address(closure);
            this.call_through(proc, signature, closure, args)
        };
        let alternate = |this: &mut Self| {
            let closure =
                this.require_type(this.get(reg), Ty::Kind(Kind::Closure), Reason::CallTarget)?;
            let primary = this.proc_address(closure);
            let proc = this.load(primary, Proc::ALTERNATE_OFFSET);
            this.require(proc, Reason::CallTarget);
            this.call_through(proc, signature, closure, args)
        };
        let adapted = |this: &mut Self| {
            let words = this.words(&[vec![this.get(reg)], this.get_all(args)].concat());
            this.store_args(0, &words);
            let signature = this.number(signature.bits() as i64);
            let identity = this.number(this.request.thunks.identity as i64);
            let code = this.call_stub(stubs::RESOLVE_CALL, [signature, identity]);
            this.check_result(code, FrameMode::Before);
            let words: Vec<_> = (0..REGISTER_ARGS).map(|index| this.load_arg(index)).collect();
            this.transfer(Target::Address(code), &words)
        };
        let adapts = self.saw(Seen::OTHER) || self.known_proc(self.get(reg)).is_some();
        // Either entry of an Oz procedure is as good as the other, so the profile does not tell.
        let quick: &[Attempt] =
            if signature.oz_arity().is_some() || adapts && !signature.is_curried() {
                &[&exact, &alternate]
            } else {
                &[&exact]
            };
        self.attempts(quick, adapts.then_some(&adapted))
    }

    fn call_through(
        &mut self,
        proc: ir::Value,
        signature: Signature,
        closure: Slot,
        args: &[Reg],
    ) -> Path {
        self.require_signature(proc, signature);
        let code = self.load(proc, offset_of!(Proc, entry.code) as i32);
        let words = self.pass(closure, &self.get_all(args));
        self.transfer(Target::Address(code), &words)
    }

    fn can_call_directly(&self, proc: &'static Proc, given: Signature) -> bool {
        let wanted = proc.signature;
        let is_tupled =
            |signature: Signature| !signature.is_curried() && signature.oz_arity().is_none();
        let adapts = is_tupled(given) && is_tupled(wanted) && given.args().min(wanted.args()) == 1;
        // Taking a tuple apart speculates that it is one.
        let unpacks = given != wanted && given == Signature::UNARY;
        (given == wanted || adapts)
            && !(unpacks && self.saw(Seen::MANY) && self.saw(Seen::UNDECIDED))
    }

    fn adapt_arguments(
        &mut self,
        given: Signature,
        wanted: Signature,
        args: &[Reg],
    ) -> Path<Vec<Slot>> {
        if given == wanted {
            return Some(self.get_all(args));
        }
        let Ok(header) = self.vm.tuple_header(given.args().max(wanted.args())) else {
            return self.miss(Reason::CallTarget);
        };
        self.headers.push(header);
        if wanted == Signature::UNARY {
            return Some(vec![self.new_block_of(Ty::Object(header), &self.get_all(args))]);
        }
        self.await_operand(args[0]);
        let tuple = self.expect(args[0], Ty::Object(header))?;
        Some((0..wanted.args()).map(|index| self.load_field(tuple, false, index)).collect())
    }

    fn call_known(&mut self, proc: &'static Proc, closure: Slot, args: Vec<Slot>) -> Path {
        let is_hot = self.site.calls.get() > self.request.hot_calls && !self.state.cold;
        if self.should_inline(proc, &args, is_hot) {
            return self.inline(proc, closure, args);
        }
        if self.should_inline(proc, &args, true) {
            self.count_call();
        } else if is_hot {
            self.skip_base_case(proc, &args)?;
        }
        let words = self.pass(closure, &args);
        if std::ptr::eq(self.request.site.entry(), &proc.entry) {
            return self.transfer(Target::Own, &words);
        }
        let entry = self.address(&proc.entry.code);
        let code = self.load(entry, 0);
        self.transfer(Target::Address(code), &words)
    }

    /// For a call that was rare so far: a later phase of the program may make it hot.
    fn count_call(&mut self) {
        let Some(limit) = self.request.heated_calls.filter(|_| !self.state.cold) else { return };
        let counter = self.address(&self.site.calls);
        let count = self.ins().load(I32, MEMORY, counter, 0);
        let count = self.ins().iadd_imm_u(count, 1);
        self.ins().store(MEMORY, count, counter, 0);
        let is_rare = self.ins().icmp_imm_u(IntCC::UnsignedLessThan, count, i64::from(limit));
        self.exit_unless(is_rare, Cause::HotCall);
    }

    /// The words for the argument registers; the other arguments go to `Vm::args`.
    fn pass(&mut self, closure: Slot, args: &[Slot]) -> Vec<ir::Value> {
        // Across a call, a block is one word to keep instead of several.
        let (base, site) = (self.activation().base, self.site);
        let mut words = self.words(&[&[closure], args].concat());
        self.keep_only(base, |reg| site.kept().contains(&reg));
        if self.frames(FrameMode::Calling).next().is_some() {
            self.allocate_all();
        }
        if words.len() > REGISTER_ARGS {
            self.store_args(REGISTER_ARGS, &words.split_off(REGISTER_ARGS));
        }
        words
    }

    fn own_function(&mut self) -> FuncRef {
        let function = &mut self.function;
        let declare = || {
            let name = function.declare_imported_user_function(UserExternalName::new(0, u32::MAX));
            let signature = function.signature.clone();
            let signature = function.import_signature(signature);
            let data = ExtFuncData {
                name: ExternalName::user(name),
                signature,
                colocated: true,
                patchable: false,
            };
            function.import_function(data)
        };
        *self.own.get_or_insert_with(declare)
    }

    fn transfer(&mut self, target: Target, words: &[ir::Value]) -> Path {
        self.state.fields.clear();
        self.flush_top();
        let signature = self.signature(NATIVE, words.len());
        let is_tail = matches!(self.site.instr(), Instr::TailCall { .. });
        let leaves = is_tail && self.activation().returns_to.is_none();
        let call = match (target, leaves) {
            (Target::Address(code), true) => {
                self.ins().return_call_indirect(signature, code, words)
            }
            (Target::Address(code), false) => self.ins().call_indirect(signature, code, words),
            (Target::Own, _) => {
                let own = self.own_function();
                if leaves {
                    self.ins().return_call(own, words)
                } else {
                    self.ins().call(own, words)
                }
            }
        };
        if leaves {
            return None;
        }
        let result = self.function.dfg.first_result(call);
        self.check_result(result, FrameMode::Calling);
        self.give_result(Slot::word(result, Ty::Any))
    }

    /// Ends the current call instruction.
    pub fn give_result(&mut self, result: Slot) -> Path {
        if matches!(self.site.instr(), Instr::TailCall { .. }) {
            return self.return_value(result);
        }
        self.set(self.site.dst, result);
        Some(())
    }

    fn should_inline(&self, proc: &'static Proc, args: &[Slot], is_hot: bool) -> bool {
        let size = proc.code.code.len();
        let copies = self.activations.iter().filter(|activation| activation.proc.is(proc)).count();
        // Inlining a function of functions makes its own calls known.
        let takes_closure = args.iter().any(|&arg| self.known_proc(arg).is_some());
        let limit = match copies {
            0 if is_hot && (takes_closure || self_calls(proc) == 0) => SMALL,
            0 if is_hot => UNROLLED,
            0 => TINY,
            _ if is_hot => UNROLLED / (copies + 1),
            _ => 0,
        };
        let budget = if size <= TINY { 2 * BUDGET } else { BUDGET };
        size <= limit
            && self.inlined_instructions + size <= budget
            && self.activations.len() < MAX_DEPTH
            && self.request.settings.allows(proc)
    }

    fn inline(&mut self, proc: &'static Proc, closure: Slot, args: Vec<Slot>) -> Path {
        let (site, caller) = (self.site, self.activation());
        let returns_to = match site.instr() {
            Instr::TailCall { .. } => caller.returns_to,
            _ => Some((self.activations.len() - 1, site)),
        };
        self.keep_only(caller.base, |reg| site.kept().contains(&reg));
        self.inlined_instructions += proc.code.code.len();
        self.begin_activation(proc, returns_to);
        for (slot, index) in std::iter::once(closure).chain(args).zip(0..) {
            self.set(Dst(index), slot);
        }
        self.goto(Pc(0));
        self.finish_activation();
        self.site = site;
        None
    }

    pub fn return_value(&mut self, result: Slot) -> Path {
        if let Some((depth, call)) = self.activation().returns_to {
            self.state.slots[self.activations[depth].base + call.dst.index()] =
                self.state.current(result);
            return self.goto_in(depth, call.next().pc);
        }
        let word = self.word(result);
        self.flush_top();
        self.ins().return_(&[word]);
        None
    }
}

/// In how many places a procedure calls itself, other than as a loop.
pub fn self_calls(proc: &Proc) -> usize {
    let calls_itself = |instr: &&Instr| match instr {
        Instr::Call { callee: Callee::Static(id) | Callee::Known(id, _), .. } => *id == proc.id,
        _ => false,
    };
    proc.code.code.iter().filter(calls_itself).count()
}
