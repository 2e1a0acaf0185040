//! Calls and returns.

use cranelift_codegen::ir::{
    self, ExtFuncData, ExternalName, FuncRef, InstBuilder, UserExternalName,
};
use ozvm_bytecode::{Callee, Instr, Pc, Reg, Signature};
use ozvm_interp::REGISTER_ARGS;
use ozvm_runtime::layout::CLOSURE_PROC;
use ozvm_runtime::{FrameMode, Kind, Proc, Seen};

use crate::stats::Reason;
use crate::thunks::NATIVE;
use crate::translate::emit::payload;
use crate::translate::instr::inlining::WARM;
use crate::translate::state::{Slot, Ty};
use crate::translate::{Path, Translator, entry_signature};

/// What a call instruction jumps to.
pub enum Target {
    /// One of those that are being compiled together.
    Function(u32, ir::Signature),
    Address(ir::Value),
}

impl Translator<'_> {
    pub fn known_proc(&self, closure: Slot) -> Option<&'static Proc> {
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
            let accepts = this.has_signature(proc, signature);
            this.require(accepts, Reason::CallTarget);
            Some(())
        };
        // The other way is right for every callee, also for one behind a bound variable.
        self.attempts(&[&accepted], Some(&|this| this.goto(otherwise)))
    }

    pub fn proc_address(&mut self, closure: Slot) -> ir::Value {
        let word = self.word(closure);
        self.load(word, payload(CLOSURE_PROC))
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
        if self.site.seen().any_of(Seen::CHUNK) && signature == Signature::procedure(1) {
            self.apply_object(reg, args[0])?;
        }
        // The first target that quick code notes may count as a change.
        let is_steady = !self.saw(Seen::MANY) && self.site.target_changes.get() <= 1;
        let profiled = self.site.target.get().filter(|_| is_steady && self.optimises());
        if let Some(primary) = self.known_proc(self.get(reg)).or(profiled)
            && self.can_call_directly(primary.entry_for(signature), signature)
        {
            self.depend_on(primary);
            self.require_type(self.get(reg), Ty::closure(primary), Reason::CallTarget)?;
            return self.call_directly(primary, reg, signature, args);
        }
        self.call_few(reg, signature, args)?;
        self.call_unknown(reg, signature, args)
    }

    /// For a callee that is known to be a closure of `primary`.
    pub fn call_directly(
        &mut self,
        primary: &'static Proc,
        callee: Reg,
        signature: Signature,
        args: &[Reg],
    ) -> Path {
        let proc = primary.entry_for(signature);
        let args = self.adapt_arguments(signature, proc.signature, args)?;
        self.call_known(proc, self.get(callee), args)
    }

    pub fn can_call_directly(&self, proc: &'static Proc, given: Signature) -> bool {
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

    pub fn call_known(&mut self, proc: &'static Proc, closure: Slot, args: Vec<Slot>) -> Path {
        let frequency = self.frequency();
        if !self.optimises() {
            // Only a call that may be inlined or get a typed entry needs a count.
            if self.may_gain_from_count(proc) {
                self.note_call();
            }
        } else if self.should_inline(proc, &args, frequency) {
            return self.inline(proc, closure, args);
        } else if self.should_inline(proc, &args, 1.0) {
            self.watch_call();
        } else if frequency >= WARM {
            self.skip_base_case(proc, &args)?;
            if let Some(index) = self.typed_entry_for(proc, closure, &args) {
                return self.call_typed(index, closure, &args);
            }
        }
        let mut words = self.words(&[&[closure], &args[..]].concat());
        if words.len() > REGISTER_ARGS {
            self.store_args(REGISTER_ARGS, &words.split_off(REGISTER_ARGS));
        }
        // Quick code goes through its own entry, where it finds the code that replaces it.
        if self.optimises() && std::ptr::eq(self.request.origin.site.entry(), &proc.entry) {
            return self.transfer(Target::Function(0, entry_signature(proc.site(Pc(0)))), &words);
        }
        let entry = self.address(&proc.entry.code);
        let code = self.load(entry, 0);
        self.transfer(Target::Address(code), &words)
    }

    fn import(&mut self, index: u32, signature: ir::Signature) -> FuncRef {
        let name = self.function.declare_imported_user_function(UserExternalName::new(0, index));
        let (name, signature) =
            (ExternalName::user(name), self.function.import_signature(signature));
        self.function.import_function(ExtFuncData {
            name,
            signature,
            colocated: true,
            patchable: false,
        })
    }

    /// Makes the call with these words in the argument registers.
    pub fn transfer(&mut self, target: Target, words: &[ir::Value]) -> Path {
        let result = self.machine_call(target, words)?;
        self.check_result(result, FrameMode::Calling);
        self.give_result(Slot::word(result, Ty::Any))
    }

    /// Goes on with what the callee returns, unless the call takes the place of the native frame.
    pub fn machine_call(&mut self, target: Target, words: &[ir::Value]) -> Path<ir::Value> {
        let (base, site) = (self.activation().base, self.site);
        self.keep_only(base, |reg| site.kept().contains(&reg));
        // Across a call, a block is one word to keep instead of several.
        if self.frames(FrameMode::Calling).next().is_some() {
            self.allocate_all_but(Ty::is_word);
        }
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
            (Target::Function(index, signature), _) => {
                let own = self.import(index, signature);
                if leaves {
                    self.ins().return_call(own, words)
                } else {
                    self.ins().call(own, words)
                }
            }
        };
        (!leaves).then(|| self.function.dfg.first_result(call))
    }

    /// Ends the current call instruction.
    pub fn give_result(&mut self, result: Slot) -> Path {
        if matches!(self.site.instr(), Instr::TailCall { .. }) {
            return self.return_value(result);
        }
        self.set(self.site.dst, result);
        Some(())
    }

    pub fn return_value(&mut self, result: Slot) -> Path {
        if let Some((depth, call)) = self.activation().returns_to {
            self.state.slots[self.activations[depth].base + call.dst.index()] =
                self.state.current(result);
            return self.goto_in(depth, call.next().pc);
        }
        let word = self.result_word(result);
        self.return_word(word);
        None
    }
}
