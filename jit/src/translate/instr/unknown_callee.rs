//! Calls of a procedure that is known only at run time.
//!
//! Each way of fitting the arguments to the callee only chooses the code to call. So there is one
//! machine call for them all, with one exit after it.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self, Block, InstBuilder};
use ozvm_bytecode::{Reg, Signature};
use ozvm_interp::REGISTER_ARGS;
use ozvm_runtime::layout::OBJECT_TAG;
use ozvm_runtime::{FrameMode, Kind, Proc, Seen, offsets};

use crate::exit::Cause;
use crate::stats::Reason;
use crate::stubs;
use crate::translate::emit::MEMORY;
use crate::translate::instr::call::Target;
use crate::translate::state::{Slot, Ty};
use crate::translate::{Path, Translator};

const SIGNATURE: i32 = offset_of!(Proc, signature) as i32;
const CODE: i32 = offset_of!(Proc, entry.code) as i32;

/// A call while its code is being chosen.
struct Choice {
    signature: Signature,
    /// The closure and the arguments.
    words: Vec<ir::Value>,
    /// Takes the code, and the first argument if there is one.
    chosen: Block,
    /// Where a callee goes that no inline way fits.
    unfit: Block,
}

impl Translator<'_> {
    pub fn call_unknown(&mut self, callee: Reg, signature: Signature, args: &[Reg]) -> Path {
        let is_oz = signature.oz_arity().is_some();
        // The interpreter's profile does not tell which of a closure's two entries a call has taken.
        let takes_first = |proc: &Proc| proc.signature == signature && !self.saw(Seen::MANY);
        let tries_alternate =
            is_oz || !signature.is_curried() && !self.site.target.get().is_some_and(takes_first);
        let adapts = self.saw(Seen::OTHER) || self.known_proc(self.get(callee)).is_some();
        let needs_runtime = adapts
            && (self.site.target.get().is_none() || self.saw(Seen::UNDECIDED | Seen::TRANSIENT));
        self.note_call();
        let words = self.words(&[vec![self.get(callee)], self.get_all(args)].concat());
        self.flush_top();
        let unfit = match needs_runtime {
            true => self.new_block(true),
            false => {
                let cause = Cause::Guard(Reason::CallTarget, self.site.seen());
                self.exit_block(cause, FrameMode::Before)
            }
        };
        let proc = self.procedure_of(self.get(callee), unfit);
        self.note_target(words[0], proc);
        self.store_args(REGISTER_ARGS, words.get(REGISTER_ARGS..).unwrap_or_default());
        let mut passed = words[..words.len().min(REGISTER_ARGS)].to_vec();
        let is_exact = self.has_signature(proc, signature);
        let branches = adapts || tries_alternate && self.optimises();
        if !branches {
            let (mut proc, mut fits) = (proc, is_exact);
            if tries_alternate {
                // Each branch makes quick code dearer to compile.
                let alternate = self.alternate_or_same(proc);
                proc = self.ins().select(is_exact, proc, alternate);
                fits = self.has_signature(proc, signature);
            }
            self.continue_if(fits, unfit);
            let code = self.load(proc, CODE);
            return self.transfer(Target::Address(code), &passed);
        }

        let choice = Choice { signature, words, chosen: self.new_block(false), unfit };
        let code = self.param(choice.chosen, I64);
        passed.iter_mut().skip(1).take(1).for_each(|first| *first = self.param(choice.chosen, I64));
        self.choose_if(&choice, is_exact, proc);
        let proc = self.alternate_or_same(proc);
        let fits = self.has_signature(proc, signature);
        self.choose_if(&choice, fits, proc);
        match signature {
            _ if !adapts => self.jump(unfit, &[]),
            Signature::UNARY => self.choose_opening_tuple(&choice, proc),
            _ if !is_oz && !signature.is_curried() => self.choose_building_tuple(&choice, proc),
            _ => self.jump(unfit, &[]),
        }
        if needs_runtime {
            self.block = unfit;
            self.choose_in_runtime(&choice);
        }
        self.block = choice.chosen;
        self.transfer(Target::Address(code), &passed)
    }

    /// Goes on where the value is a closure.
    fn procedure_of(&mut self, callee: Slot, otherwise: Block) -> ir::Value {
        if !callee.ty.is(Ty::Kind(Kind::Closure)) {
            let word = self.word(callee);
            let is_object = self.test_tag(IntCC::Equal, word, OBJECT_TAG);
            self.continue_if(is_object, otherwise);
            let is_closure = self.kind_is(word, Kind::Closure);
            self.continue_if(is_closure, otherwise);
        }
        self.proc_address(callee)
    }

    fn alternate_or_same(&mut self, proc: ir::Value) -> ir::Value {
        let alternate = self.load(proc, Proc::ALTERNATE_OFFSET);
        self.ins().select(alternate, alternate, proc)
    }

    pub fn has_signature(&mut self, proc: ir::Value, signature: Signature) -> ir::Value {
        let found = self.load(proc, SIGNATURE);
        self.ins().icmp_imm_u(IntCC::Equal, found, signature.bits() as i64)
    }

    /// Quick code keeps the profile of the call's targets, without a branch.
    fn note_target(&mut self, closure: ir::Value, proc: ir::Value) {
        if self.optimises() {
            return;
        } else if self.saw(Seen::MANY) {
            self.note_recent_callee(closure);
        }
        let target = self.address(&self.site.target);
        let last = self.load(target, 0);
        self.store(target, 0, proc);
        let differs = self.ins().icmp(IntCC::NotEqual, last, proc);
        let (differs, counter) =
            (self.ins().uextend(I32, differs), self.address(&self.site.target_changes));
        let changes = self.ins().load(I32, MEMORY, counter, 0);
        let changes = self.ins().iadd(changes, differs);
        self.ins().store(MEMORY, changes, counter, 0);
    }

    fn choose(&mut self, choice: &Choice, code: ir::Value) {
        let args: Vec<_> = std::iter::once(code).chain(choice.words.get(1).copied()).collect();
        self.jump(choice.chosen, &args);
    }

    /// Goes on where the procedure does not fit as it is.
    fn choose_if(&mut self, choice: &Choice, fits: ir::Value, proc: ir::Value) {
        let other = self.new_block(false);
        self.continue_if(fits, other);
        let code = self.load(proc, CODE);
        self.choose(choice, code);
        self.block = other;
    }

    /// For a callee that takes the fields of the one argument, all in registers.
    fn choose_opening_tuple(&mut self, choice: &Choice, proc: ir::Value) {
        let Ok(pair) = self.vm.tuple_header(2) else { return self.jump(choice.unfit, &[]) };
        // Such a signature is its width, and the shapes of narrow tuples are numbered by theirs.
        let (width, tuple) = (self.load(proc, SIGNATURE), choice.words[1]);
        let beyond_pair = self.ins().iadd_imm_s(width, -2);
        let is_narrow =
            self.ins().icmp_imm_u(IntCC::UnsignedLessThan, beyond_pair, REGISTER_ARGS as i64 - 2);
        self.continue_if(is_narrow, choice.unfit);
        let is_object = self.test_tag(IntCC::Equal, tuple, OBJECT_TAG);
        self.continue_if(is_object, choice.unfit);
        let beyond_pair = self.ins().ireduce(I32, beyond_pair);
        let id = self.ins().ishl_imm_u(beyond_pair, 8);
        let (id, found) =
            (self.ins().iadd_imm_u(id, i64::from(pair.bits() as u32)), self.header_id(tuple));
        let is_tuple = self.ins().icmp(IntCC::Equal, found, id);
        self.continue_if(is_tuple, choice.unfit);
        let code = self.load(proc, CODE);
        self.store_vm(offsets::NOTE, code);
        let thunk = self.number(self.request.thunks.open_tuple as i64);
        self.choose(choice, thunk);
    }

    /// For a callee that takes the arguments as one tuple.
    fn choose_building_tuple(&mut self, choice: &Choice, proc: ir::Value) {
        let Ok(header) = self.vm.tuple_header(choice.signature.args()) else {
            return self.jump(choice.unfit, &[]);
        };
        self.headers.push(header);
        let takes_one = self.has_signature(proc, Signature::UNARY);
        self.continue_if(takes_one, choice.unfit);
        let fields: Vec<_> = choice.words[1..].iter().map(|&w| Slot::word(w, Ty::Any)).collect();
        let saw_limit = self.state.saw_limit;
        let tuple = self.allocate_block(Ty::Object(header), &fields);
        // The other ways have not allocated, and all must come to the call alike.
        self.flush_top();
        self.state.saw_limit = saw_limit;
        let args = [self.load(proc, CODE), self.word(tuple)];
        self.jump(choice.chosen, &args);
    }

    fn choose_in_runtime(&mut self, choice: &Choice) {
        self.store_args(0, &choice.words);
        let signature = self.number(choice.signature.bits() as i64);
        let identity = self.number(self.request.thunks.identity as i64);
        let result = self.call_stub(stubs::RESOLVE_CALL, [signature, identity]);
        self.check_result(result, FrameMode::Before);
        let thunk = self.number(self.request.thunks.pass_args as i64);
        self.choose(choice, thunk);
    }
}
