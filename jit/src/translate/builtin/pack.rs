//! The elements of `PackWord32Big` and its kin, each as one load or store.
//!
//! The operands are the bytes, the index, the element's size, and whether its highest byte is first.
//! The last two must be constants.

use cranelift_codegen::ir::types::{I16, I32, I64};
use cranelift_codegen::ir::{self, Endianness, InstBuilder, MemFlagsData, Type};
use ozvm_bytecode::builtins::PackForm;
use ozvm_bytecode::{Reg, Word};
use ozvm_runtime::layout::STRING_BYTES;
use ozvm_runtime::{Packing, Value, sym};

use super::{Emitter, LENGTH};
use crate::stats::Reason;
use crate::translate::emit::payload;
use crate::translate::state::Slot;
use crate::translate::{Path, Translator};

/// An element need not be aligned in memory to a multiple of its size.
const BYTES: MemFlagsData = MemFlagsData::new().with_notrap().with_endianness(Endianness::Little);

pub fn inline_form<'a>(form: PackForm) -> Emitter<'a> {
    match form {
        PackForm::ReadVector => |t, args| {
            let length = t.string_size(args[0])?;
            t.read_packed(args, length)
        },
        PackForm::ReadArray => |t, args| {
            let length = t.byte_length(args[0], Packing::Words)?;
            t.read_packed(args, length)
        },
        PackForm::Write => |t, args| {
            let length = t.byte_length(args[0], Packing::Words)?;
            let (address, ty, is_big) = t.packed_element(args, length)?;
            t.require_top_level();
            let word = t.require_any_word(t.get(args[4]), Word::MAX_WIDTH)?;
            let bits = t.raw_bits(word);
            let bits = if ty == I64 { bits } else { t.ins().ireduce(ty, bits) };
            let bits = if is_big { t.ins().bswap(bits) } else { bits };
            t.ins().store(BYTES, bits, address, payload(STRING_BYTES));
            Some(Slot::constant(sym::UNIT))
        },
    }
}

impl Translator<'_> {
    /// The tagged block, moved along so that its bytes start with the element; the element's type;
    /// and whether its highest byte is first.
    fn packed_element(&mut self, args: &[Reg], length: Slot) -> Path<(ir::Value, Type, bool)> {
        let [size, is_big] = [args[2], args[3]].map(|reg| self.get(reg).as_constant());
        let is_sized = |ty: &Type| size == Some(Value::int(ty.bytes().into()));
        let (Some(ty), Some(sym::TRUE | sym::FALSE)) =
            ([I16, I32, I64].into_iter().find(is_sized), is_big)
        else {
            return self.miss(Reason::Type);
        };
        let (shift, length) = (i64::from(ty.bytes().ilog2()), self.word(length));
        let count = self.ins().ushr_imm_u(length, 1 + shift);
        let count = Slot::word(self.ins().ishl_imm_u(count, 1), LENGTH);
        let index = self.index(args[1], count)?;
        let (block, offset) =
            (self.word(self.get(args[0])), self.ins().ishl_imm_u(index, shift - 1));
        Some((self.ins().iadd(block, offset), ty, is_big == Some(sym::TRUE)))
    }

    fn read_packed(&mut self, args: &[Reg], length: Slot) -> Path<Slot> {
        let (address, ty, is_big) = self.packed_element(args, length)?;
        let bits = self.ins().load(ty, BYTES, address, payload(STRING_BYTES));
        let bits = if is_big { self.ins().bswap(bits) } else { bits };
        let bits = if ty == I64 { bits } else { self.ins().uextend(I64, bits) };
        Some(self.new_word(Word::MAX_WIDTH, bits))
    }
}
