//! Oz's tests of a value's type.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use ozvm_bytecode::Reg;
use ozvm_bytecode::builtins::TestForm;
use ozvm_runtime::layout::SYMBOL_BYTE;
use ozvm_runtime::{Kind, sym};

use super::Emitter;
use super::record::RECORD;
use crate::stubs;
use crate::translate::state::{Slot, Ty};
use crate::translate::{Path, Translator};

const BIG: Ty = Ty::Kind(Kind::BigInt);

/// Each waits for its one operand.
pub fn inline_form<'a>(form: TestForm) -> Emitter<'a> {
    match form {
        TestForm::Int => |t, args| t.has_any_type(args[0], &[Ty::INT, BIG]),
        TestForm::Float => |t, args| t.has_any_type(args[0], &[Ty::REAL]),
        TestForm::Number => |t, args| t.has_any_type(args[0], &[Ty::INT, Ty::REAL, BIG]),
        TestForm::Bool => |t, args| t.has_any_type(args[0], &[Ty::Bool]),
        TestForm::Procedure => |t, args| t.has_any_type(args[0], &[Ty::Kind(Kind::Closure)]),
        TestForm::Cell => |t, args| t.has_any_type(args[0], &[Ty::Kind(Kind::Cell)]),
        TestForm::Literal => |t, args| t.is_literal(args[0]),
        TestForm::Record => |t, args| {
            t.true_for_types(args[0], &[RECORD, Ty::Cons])?;
            t.is_literal(args[0])
        },
        TestForm::Atom => |t, args| {
            let is_literal = t.is_literal(args[0])?;
            let no = Slot::constant(sym::FALSE);
            t.same_or(is_literal, Slot::constant(sym::TRUE), |t| t.answer(no));
            let words = [t.word(t.get(args[0]))];
            Some(Slot::word(t.query(stubs::IS_ATOM, words), Ty::Bool))
        },
        TestForm::Not => |t, args| {
            let word = t.expect_word(args[0], Ty::Bool)?;
            let is_false = t.ins().icmp_imm_s(IntCC::Equal, word, sym::FALSE.bits() as i64);
            Some(t.boolean(is_false))
        },
    }
}

impl Translator<'_> {
    /// Goes on only where the value has none of the types.
    fn true_for_types(&mut self, reg: Reg, types: &[Ty]) -> Path {
        self.expect(reg, Ty::Determined)?;
        for &ty in types {
            let others = self.misses_of(|this| {
                this.expect(reg, ty)?;
                this.answer(Slot::constant(sym::TRUE))
            });
            self.merge(Some(others.1).filter(|edges| !edges.is_empty())?);
        }
        Some(())
    }

    fn has_any_type(&mut self, reg: Reg, types: &[Ty]) -> Path<Slot> {
        self.true_for_types(reg, types).map(|()| Slot::constant(sym::FALSE))
    }

    fn is_literal(&mut self, reg: Reg) -> Path<Slot> {
        let value = self.expect(reg, Ty::Determined)?;
        if value.ty.is(Ty::INT) || !value.ty.meets(Ty::Immediate) {
            return Some(Slot::constant(sym::FALSE));
        }
        let word = self.word(value);
        let is_symbol = self.low_byte_is(word, SYMBOL_BYTE);
        Some(self.boolean(is_symbol))
    }
}
