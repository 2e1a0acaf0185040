//! Oz's tests of a value's type.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use ozvm_bytecode::builtins::TestForm;
use ozvm_bytecode::{Instr, Reg};
use ozvm_runtime::layout::{SYMBOL_BYTE, TRANSIENT_STATE};
use ozvm_runtime::{Kind, Value, sym};

use super::Emitter;
use super::record::RECORD;
use crate::stats::Reason;
use crate::stubs;
use crate::translate::emit::transient_field;
use crate::translate::state::{Slot, Ty};
use crate::translate::{Path, Translator};

const BIG: Ty = Ty::Kind(Kind::BigInt);

/// Each but `Free` waits for its one operand.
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
        TestForm::Free => |t, args| t.is_free(args[0]),
        TestForm::CharClass => |t, args| t.is_in_class(args[0]),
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

    /// Leaves a variable that anything has waited for, and any other transient, to the runtime.
    fn is_free(&mut self, reg: Reg) -> Path<Slot> {
        if let Some(unbound) = self.follow(reg) {
            self.detour(unbound, |this| {
                let word = this.word(this.get(reg));
                let state = this.load(word, transient_field(TRANSIENT_STATE));
                let is_plain = this.equals(state, Value::FREE);
                this.require(is_plain, Reason::Type);
                this.answer(Slot::constant(sym::TRUE))
            });
        }
        self.expect(reg, Ty::Determined).map(|_| Slot::constant(sym::FALSE))
    }

    /// Asks the builtin about every character now, and looks the answer up in a set of 256 bits.
    fn is_in_class(&mut self, reg: Reg) -> Path<Slot> {
        let Instr::Builtin { builtin, .. } = self.site.instr() else {
            unreachable!("only a builtin has this form")
        };
        let (test, mut set) = (self.site.proc.module.builtins[builtin.index()].run, [0_i64; 4]);
        for code in 0..256 {
            let is_member = test(self.vm, &[Value::int(code as i64)]) == Ok(sym::TRUE);
            set[code / 64] |= i64::from(is_member) << (code % 64);
        }
        let tagged = self.index(reg, Slot::constant(Value::int(256)))?;
        let code = self.ins().ushr_imm_u(tagged, 1);
        let [odd, upper] = [64, 128].map(|bit| self.ins().band_imm_u(code, bit));
        let [a, b, c, d] = set.map(|bits| self.number(bits));
        let (low, high) = (self.ins().select(odd, b, a), self.ins().select(odd, d, c));
        let bits = self.ins().select(upper, high, low);
        // A shift takes its count modulo 64.
        let shifted = self.ins().ushr(bits, code);
        let bit = self.ins().band_imm_u(shifted, 1);
        Some(self.boolean(bit))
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
