//! Entries that are specialised on the types of their arguments.
//!
//! A hot call that is not inlined would box its reals and wide words, and its callee would test them
//! again. So the compilation gets a further function: the callee, translated for just these types.
//! It is called directly, lives and dies with the rest of the code, and may return a real without a
//! box. Integers alone get no such entry, since saving the test of a tag gains too little to measure.

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, AbiParam, InstBuilder};
use ozvm_bytecode::{Dst, Instr};
use ozvm_interp::REGISTER_ARGS;
use ozvm_runtime::layout::SMALL_WORD_BITS;
use ozvm_runtime::{FrameMode, Proc, Seen, Value, offsets};

use super::emit::MEMORY;
use super::instr::call::Target;
use super::state::{Repr, Slot, Ty};
use super::{Path, Translator};
use crate::exit::Cause;
use crate::stats::Reason;
use crate::thunks::{self, NATIVE};

const MAX_ENTRIES: usize = 4;
pub const MAX_INSTRUCTIONS: usize = 150;

/// Returned in place of a real, which is then in `Handover::note`. Exits and tail calls still return
/// ordinary values, so all native code has one kind of result.
const REAL_IS_NOTED: Value = Value::FREE;

#[derive(Clone, Copy, PartialEq)]
enum Param {
    Any,
    Int,
    Real,
    /// A word of this width, as its bits.
    Bits(u8),
}

impl Param {
    fn best_for(arg: Slot) -> Param {
        match (arg.repr, arg.ty) {
            (_, Ty::REAL) => Param::Real,
            (Repr::Virtual(_), Ty::Word(width)) if u32::from(width) > SMALL_WORD_BITS => {
                Param::Bits(width)
            }
            _ if arg.ty.is(Ty::INT) => Param::Int,
            _ => Param::Any,
        }
    }

    /// Whether the argument fits, and gets no box for it.
    fn takes(self, arg: Slot) -> bool {
        match self {
            Param::Any => !has_no_box(arg),
            Param::Int => arg.ty.is(Ty::INT),
            Param::Real => arg.ty == Ty::REAL,
            Param::Bits(width) => arg.ty == Ty::Word(width),
        }
    }
}

/// Whether an ordinary call would have to allocate a real or a word for this argument.
fn has_no_box(arg: Slot) -> bool {
    matches!(arg.repr, Repr::Real(_)) || matches!(Param::best_for(arg), Param::Bits(_))
}

#[derive(Clone)]
pub struct TypedEntry {
    pub proc: &'static Proc,
    params: Vec<Param>,
    returns_real: bool,
}

impl TypedEntry {
    /// A procedure without captures needs no closure.
    fn takes_closure(&self) -> bool {
        self.proc.code.captures > 0
    }

    pub fn signature(&self) -> ir::Signature {
        let mut signature = thunks::signature(NATIVE, self.takes_closure().into());
        let ty = |&param: &Param| AbiParam::new(if param == Param::Real { F64 } else { I64 });
        signature.params.extend(self.params.iter().map(ty));
        signature
    }
}

/// Whether the procedure has returned a real that it had just computed.
fn computes_real(proc: &'static Proc) -> bool {
    proc.body().sites.windows(2).any(|pair| match (pair[0].instr(), pair[1].instr()) {
        (Instr::Arith { dst, .. }, Instr::Return { src }) => {
            dst.reg() == *src && pair[0].seen() == Seen::REAL
        }
        _ => false,
    })
}

impl Translator<'_> {
    /// The index of the entry for the current call, if one is worth having.
    pub fn typed_entry_for(
        &mut self,
        proc: &'static Proc,
        closure: Slot,
        args: &[Slot],
    ) -> Option<usize> {
        let request = self.request;
        let has_own_closure =
            proc.code.captures > 0 || closure.as_constant() == Some(proc.closure());
        let may_copy =
            request.origin.is_dominant && request.speculate && request.settings.allows(proc);
        let is_small = args.len() < REGISTER_ARGS && proc.code.code.len() <= MAX_INSTRUCTIONS;
        if !(may_copy && is_small && has_own_closure && self.prunes(proc)) {
            return None;
        }
        let returns_real = self.can_take_real() && computes_real(proc);
        let fits = |entry: &TypedEntry| {
            entry.proc.is(proc)
                && entry.returns_real == returns_real
                && entry.params.iter().zip(args).all(|(param, &arg)| param.takes(arg))
        };
        if let Some(index) = self.typed_entries.iter().position(fits) {
            return Some(index);
        }
        let params: Vec<_> = args.iter().map(|&arg| Param::best_for(arg)).collect();
        let is_wanted = returns_real || args.iter().any(|&arg| has_no_box(arg));
        (is_wanted && self.typed_entries.len() < MAX_ENTRIES).then(|| {
            self.typed_entries.push(TypedEntry { proc, params, returns_real });
            self.typed_entries.len() - 1
        })
    }

    /// Whether the current call can take its result without a box.
    fn can_take_real(&self) -> bool {
        match self.site.instr() {
            // An exit that keeps failing tells the profile so.
            Instr::Call { .. } => !self.site.next().seen().any_of(Seen::UNDECIDED),
            _ => self.activation().returns_to.is_none() && self.returns_real(),
        }
    }

    fn returns_real(&self) -> bool {
        self.own_entry.is_some_and(|index| self.typed_entries[index].returns_real)
    }

    pub fn call_typed(&mut self, index: usize, closure: Slot, args: &[Slot]) -> Path {
        let entry = self.typed_entries[index].clone();
        let mut values = Vec::from_iter(entry.takes_closure().then(|| self.word(closure)));
        for (&param, &arg) in entry.params.iter().zip(args) {
            let arg = self.state.current(arg);
            values.push(match param {
                Param::Any | Param::Int => self.word(arg),
                Param::Real => self.real(arg),
                Param::Bits(width) => self.bits(width, arg),
            });
        }
        let target = Target::Function(1 + index as u32, entry.signature());
        if !entry.returns_real {
            return self.transfer(target, &values);
        }
        let result = self.machine_call(target, &values)?;
        let is_real = self.equals(result, REAL_IS_NOTED);
        let other = self.fork(is_real, false);
        self.detour(other, |this| this.take_boxed_real(result));
        let vm = self.vm_address();
        let real = self.ins().load(F64, MEMORY, vm, offsets::NOTE);
        self.give_result(Slot::real(real))
    }

    fn take_boxed_real(&mut self, result: ir::Value) -> Path {
        self.check_result(result, FrameMode::Calling);
        let (call, result) = (self.site, Slot::word(result, Ty::Any));
        let boxed = self.having_type(result, Ty::REAL, |this| {
            this.set(call.dst, result);
            this.site = call.next();
            this.exit::<()>(Cause::Guard(Reason::Type, call.next().seen()));
            this.site = call;
            None
        })?;
        let real = self.real(boxed);
        self.give_result(Slot::real(real))
    }

    /// The word with which the native frame returns a value.
    pub fn result_word(&mut self, result: Slot) -> ir::Value {
        if result.ty != Ty::REAL || !self.returns_real() {
            return self.word(result);
        }
        let real = self.real(result);
        self.store_vm(offsets::NOTE, real);
        self.constant(REAL_IS_NOTED)
    }

    /// At the start of a typed entry: puts its parameters in the registers.
    pub fn take_typed_params(&mut self, index: usize, values: &[ir::Value]) {
        let (entry, mut values) = (self.typed_entries[index].clone(), values.iter().copied());
        let closure = match entry.takes_closure().then(|| values.next()).flatten() {
            Some(word) => Slot::word(word, Ty::closure(entry.proc)),
            None => Slot::constant(entry.proc.closure()),
        };
        self.set(Dst(0), closure);
        for ((&param, value), reg) in entry.params.iter().zip(values).zip(1..) {
            let slot = match param {
                Param::Any => Slot::word(value, Ty::Any),
                Param::Int => Slot::word(value, Ty::INT),
                Param::Real => Slot::real(value),
                Param::Bits(width) => self.new_word(width, value),
            };
            self.set(Dst(reg), slot);
        }
    }
}
