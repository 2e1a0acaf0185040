//! ML's arrays and vectors.
//!
//! An array of reals can turn into an ordinary one in any call. So its type says only what it has
//! been, and each access looks at its header again.

use cranelift_codegen::ir::types::F64;
use cranelift_codegen::ir::{self, InstBuilder};
use ozvm_bytecode::Reg;
use ozvm_bytecode::builtins::ArrayForm;
use ozvm_runtime::layout::{ARRAY_ELEMENTS, ARRAY_HOME};
use ozvm_runtime::{Kind, Seen, Value, sym};

use super::{Emitter, LENGTH};
use crate::stats::Reason;
use crate::translate::emit::{MEMORY, payload};
use crate::translate::state::{Slot, Ty};
use crate::translate::{Path, Translator};

/// How many leading operands the builtin waits for, and its common case.
pub fn inline_form<'a>(form: ArrayForm) -> (usize, Emitter<'a>) {
    match form {
        ArrayForm::Length => (1, |t, args| t.length(args[0], Kind::Array, ARRAY_ELEMENTS)),
        ArrayForm::VectorLength => (1, |t, args| t.length(args[0], Kind::Vector, 0)),
        ArrayForm::Sub => (2, |t, args| t.subscript(args, Kind::Array, ARRAY_ELEMENTS)),
        ArrayForm::VectorSub => (2, |t, args| t.subscript(args, Kind::Vector, 0)),
        ArrayForm::Update => (2, |t, args| {
            let element = t.element(args, Kind::Array, ARRAY_ELEMENTS)?;
            let array = t.word(t.get(args[0]));
            t.require_home(array, payload(ARRAY_HOME));
            t.store_with_barrier(element, payload(ARRAY_ELEMENTS), t.get(args[2]));
            Some(Slot::constant(sym::UNIT))
        }),
    }
}

fn form_on_reals<'a>(form: ArrayForm) -> Option<Emitter<'a>> {
    Some(match form {
        ArrayForm::Length => |t, args| t.length(args[0], Kind::RealArray, ARRAY_ELEMENTS),
        ArrayForm::Sub => |t, args| {
            let element = t.real_element(args)?;
            Some(Slot::real(t.ins().load(F64, MEMORY, element, payload(ARRAY_ELEMENTS))))
        },
        ArrayForm::Update => |t, args| {
            let element = t.real_element(args)?;
            let array = t.word(t.get(args[0]));
            t.require_home(array, payload(ARRAY_HOME));
            let real = t.expect_real(args[2])?;
            t.store(element, payload(ARRAY_ELEMENTS), real);
            Some(Slot::constant(sym::UNIT))
        },
        ArrayForm::VectorLength | ArrayForm::VectorSub => return None,
    })
}

impl<'a> Translator<'a> {
    /// The forms of a builtin to try. An ordinary array leaves no trace in the profile, so beside
    /// one of reals it is expected only once a guard has failed.
    pub fn forms_for_arrays(
        &self,
        form: ArrayForm,
        args: &[Reg],
        usual: Emitter<'a>,
    ) -> Vec<Emitter<'a>> {
        let Some(on_reals) = form_on_reals(form) else { return vec![usual] };
        let ty = self.get(args[0]).ty;
        let has_reals = ty.is(Ty::Kind(Kind::RealArray))
            || !ty.is(Ty::Kind(Kind::Array)) && self.saw(Seen::REAL_ARRAY);
        match (has_reals, self.saw(Seen::OTHER)) {
            (false, _) => vec![usual],
            (true, false) => vec![on_reals],
            (true, true) => vec![on_reals, usual],
        }
    }

    /// The length of an array or vector, whose elements start at `first`.
    fn length(&mut self, reg: Reg, kind: Kind, first: usize) -> Path<Slot> {
        let sequence = self.expect(reg, Ty::Kind(kind))?;
        if let Ty::Object(header) = sequence.ty {
            return Some(Slot::constant(Value::int((header.payload_words() - first) as i64)));
        }
        let words = self.payload_words(sequence);
        let length = self.ins().iadd_imm_s(words, -(first as i64));
        Some(Slot::word(self.ins().ishl_imm_u(length, 1), LENGTH))
    }

    /// The tagged sequence, moved along by the index, so that its first element is the one meant.
    fn element(&mut self, args: &[Reg], kind: Kind, first: usize) -> Path<ir::Value> {
        let length = self.length(args[0], kind, first)?;
        let index = self.index(args[1], length)?;
        let (sequence, bytes) = (self.word(self.get(args[0])), self.ins().ishl_imm_u(index, 2));
        Some(self.ins().iadd(sequence, bytes))
    }

    fn real_element(&mut self, args: &[Reg]) -> Path<ir::Value> {
        if self.get(args[0]).ty.is(Ty::Kind(Kind::RealArray)) {
            let array = self.word(self.get(args[0]));
            let has_reals = self.kind_is(array, Kind::RealArray);
            self.require(has_reals, Reason::Type);
        }
        self.element(args, Kind::RealArray, ARRAY_ELEMENTS)
    }

    fn subscript(&mut self, args: &[Reg], kind: Kind, first: usize) -> Path<Slot> {
        let element = self.element(args, kind, first)?;
        Some(Slot::word(self.load(element, payload(first)), Ty::Any))
    }
}
