//! ML's arrays and vectors.
//!
//! An array of reals or bytes can turn into another kind in any call. So its type says only what it
//! has been, and each access looks at its header again. Its length stays the same.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, InstBuilder};
use ozvm_bytecode::Reg;
use ozvm_bytecode::builtins::ArrayForm;
use ozvm_runtime::layout::{ARRAY_ELEMENTS, ARRAY_HOME, OBJECT_TAG, STRING_BYTES, STRING_LENGTH};
use ozvm_runtime::{Header, Kind, Packing, Seen, Value, offsets, sym};

use super::{Emitter, LENGTH};
use crate::stats::Reason;
use crate::translate::emit::{MEMORY, payload};
use crate::translate::state::{Slot, Ty};
use crate::translate::{Path, Translator};

/// A length never changes, so it is noted like a field, under this index. A loop then has it from its
/// first iteration.
const NOTED_LENGTH: usize = usize::MAX - 1;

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

fn form_on_bytes<'a>(form: ArrayForm, packing: Packing) -> Option<Emitter<'a>> {
    Some(match (form, packing) {
        (ArrayForm::Length, Packing::Words) => |t, args| t.byte_length(args[0], Packing::Words),
        (ArrayForm::Length, Packing::Chars) => |t, args| t.byte_length(args[0], Packing::Chars),
        (ArrayForm::Sub, Packing::Words) => |t, args| {
            let byte = t.load_byte(args, Packing::Words)?;
            Some(t.new_word(8, byte))
        },
        (ArrayForm::Sub, Packing::Chars) => |t, args| {
            let byte = t.load_byte(args, Packing::Chars)?;
            Some(t.char_of(byte))
        },
        (ArrayForm::Update, Packing::Words) => |t, args| {
            let byte = t.expect_byte(args[2])?;
            t.store_byte(args, Packing::Words, byte)
        },
        (ArrayForm::Update, Packing::Chars) => |t, args| {
            let char = t.expect_word(args[2], Ty::Char)?;
            let byte = t.ins().ushr_imm_u(char, 8);
            t.store_byte(args, Packing::Chars, byte)
        },
        (ArrayForm::VectorLength | ArrayForm::VectorSub, _) => return None,
    })
}

impl<'a> Translator<'a> {
    /// The forms of a builtin to try. An ordinary array leaves no trace in the profile, so beside
    /// another kind it is expected only once a guard has failed.
    pub fn forms_for_arrays(
        &self,
        form: ArrayForm,
        args: &[Reg],
        usual: Emitter<'a>,
    ) -> Vec<Emitter<'a>> {
        let ty = self.get(args[0]).ty;
        let is_expected = |header: Header, seen| match ty {
            Ty::Object(own) => own.bits() as u32 == header.bits() as u32,
            Ty::Kind(Kind::RealArray) => header.is(Kind::RealArray),
            _ => ty.meets(Ty::Kind(header.kind())) && self.saw(seen),
        };
        let has_reals = is_expected(Header::new(Kind::RealArray, 0, 0), Seen::REAL_ARRAY);
        let mut forms = Vec::from_iter(form_on_reals(form).filter(|_| has_reals));
        for packing in [Packing::Words, Packing::Chars] {
            let has_bytes = is_expected(packing.header(), packing.seen());
            forms.extend(form_on_bytes(form, packing).filter(|_| has_bytes));
        }
        if forms.is_empty() || self.saw(Seen::OTHER) {
            forms.push(usual);
        }
        forms
    }

    /// The tagged length of a sequence, which `load` gets unless this path has it.
    pub fn noted_length(
        &mut self,
        word: ir::Value,
        load: impl FnOnce(&mut Self) -> ir::Value,
    ) -> Slot {
        self.state.noted_field(word, NOTED_LENGTH).unwrap_or_else(|| {
            let length = Slot::word(load(self), LENGTH);
            self.state.note_field(word, NOTED_LENGTH, length);
            length
        })
    }

    /// The length of an array or vector, whose elements start at `first`.
    fn length(&mut self, reg: Reg, kind: Kind, first: usize) -> Path<Slot> {
        let sequence = self.expect(reg, Ty::Kind(kind))?;
        if let Ty::Object(header) = sequence.ty {
            return Some(Slot::constant(Value::int((header.payload_words() - first) as i64)));
        }
        let word = self.word(sequence);
        Some(self.noted_length(word, |this| {
            let words = this.payload_words(sequence);
            let length = this.ins().iadd_imm_s(words, -(first as i64));
            this.ins().ishl_imm_u(length, 1)
        }))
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

    pub fn byte_length(&mut self, reg: Reg, packing: Packing) -> Path<Slot> {
        let (array, ty) = (self.get(reg), Ty::Kind(Kind::ByteArray));
        if !array.ty.meets(ty) {
            return self.miss(Reason::Type);
        }
        let word = self.word(array);
        if !array.ty.is(ty) {
            let is_object = self.test_tag(IntCC::Equal, word, OBJECT_TAG);
            self.require(is_object, Reason::Type);
        }
        let is_packed = self.header_is(word, packing.header());
        self.require(is_packed, Reason::Type);
        self.state.refine(array, ty);
        Some(self.noted_length(word, |this| this.load(word, payload(STRING_LENGTH))))
    }

    /// Like `element`, for an array of bytes.
    fn byte_element(&mut self, args: &[Reg], packing: Packing) -> Path<ir::Value> {
        let length = self.byte_length(args[0], packing)?;
        let index = self.index(args[1], length)?;
        let (array, bytes) = (self.word(self.get(args[0])), self.ins().ushr_imm_u(index, 1));
        Some(self.ins().iadd(array, bytes))
    }

    fn load_byte(&mut self, args: &[Reg], packing: Packing) -> Path<ir::Value> {
        let element = self.byte_element(args, packing)?;
        Some(self.ins().uload8(I64, MEMORY, element, payload(STRING_BYTES)))
    }

    /// An array of bytes belongs to the top level, and no other space may change it.
    pub fn require_top_level(&mut self) {
        if self.vm.has_spaces() {
            let space = self.load_vm(offsets::SPACE);
            let is_top_level = self.equals(space, Value::HOLE);
            self.require(is_top_level, Reason::Type);
        }
    }

    fn store_byte(&mut self, args: &[Reg], packing: Packing, byte: ir::Value) -> Path<Slot> {
        let element = self.byte_element(args, packing)?;
        self.require_top_level();
        self.ins().istore8(MEMORY, byte, element, payload(STRING_BYTES));
        Some(Slot::constant(sym::UNIT))
    }

    fn subscript(&mut self, args: &[Reg], kind: Kind, first: usize) -> Path<Slot> {
        let element = self.element(args, kind, first)?;
        Some(Slot::word(self.load(element, payload(first)), Ty::Any))
    }
}
