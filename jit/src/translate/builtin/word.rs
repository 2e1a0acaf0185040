//! Standard ML's words. A result is a virtual block, so a chain of operations allocates nothing.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder};
use ozvm_bytecode::builtins::WordForm;
use ozvm_bytecode::{ArithOp, Case, CompareOp, Key, Pc, Reg, Rhs, Word};
use ozvm_runtime::layout::{NARROW_SHIFT, OBJECT_TAG};
use ozvm_runtime::{Header, Kind, Seen, Value, bits_at, common_width, is_narrow};
use rustc_hash::FxHashSet;

use super::Emitter;
use crate::stats::Reason;
use crate::translate::emit::payload;
use crate::translate::instr::arith::between;
use crate::translate::state::{Repr, Slot, Ty};
use crate::translate::{Path, Translator};

const BOXED: Ty = Ty::Kind(Kind::Word);

/// The bits of a word of either form are noted like a field, at this index plus the width.
const NOTED_BITS: usize = usize::MAX / 2;

pub const fn header(width: u8) -> Header {
    Header::new(Kind::Word, width as u32, 1)
}

const fn word_type(width: u8) -> Ty {
    if is_narrow(width) { Ty::Narrow(width) } else { Ty::Object(header(width)) }
}

fn width_of(ty: Ty) -> Option<u8> {
    match ty {
        Ty::Narrow(width) => Some(width),
        Ty::Object(header) if header.is(Kind::Word) => Some(header.id() as u8),
        _ => None,
    }
}

/// The first operand of each is the width, which must be a constant.
pub fn inline_form<'a>(form: WordForm) -> Emitter<'a> {
    match form {
        WordForm::FromInt => |t, args| {
            let (width, tagged) = (t.width(args[0])?, t.expect_word(args[1], Ty::INT)?);
            let n = t.ins().sshr_imm_u(tagged, 1);
            Some(t.new_word(width, n))
        },
        WordForm::ToInt => |t, args| t.word_to_int(args, false),
        WordForm::ToSignedInt => |t, args| t.word_to_int(args, true),
        WordForm::Resize => |t, args| {
            let ((_, [bits]), width) = (t.word_operands(args)?, t.width(args[2])?);
            Some(t.new_word(width, bits))
        },
        WordForm::Fix => Translator::word_fix,
        WordForm::Add => |t, args| t.word_builtin(args, ArithOp::Add),
        WordForm::Sub => |t, args| t.word_builtin(args, ArithOp::Sub),
        WordForm::Mul => |t, args| t.word_builtin(args, ArithOp::Mul),
        WordForm::Div => |t, args| t.word_builtin(args, ArithOp::Div),
        WordForm::Mod => |t, args| t.word_builtin(args, ArithOp::Mod),
        WordForm::Less => |t, args| {
            let (_, [a, b]) = t.word_operands(args)?;
            let less = t.ins().icmp(IntCC::UnsignedLessThan, a, b);
            Some(t.boolean(less))
        },
        WordForm::Andb => |t, args| t.on_bits(args, |t, [a, b]| t.ins().band(a, b)),
        WordForm::Orb => |t, args| t.on_bits(args, |t, [a, b]| t.ins().bor(a, b)),
        WordForm::Xorb => |t, args| t.on_bits(args, |t, [a, b]| t.ins().bxor(a, b)),
        WordForm::Notb => |t, args| t.on_bits(args, |t, [bits]| t.ins().bnot(bits)),
        WordForm::ShiftLeft => {
            |t, args| t.shift(args, |t, _, bits, count| t.ins().ishl(bits, count))
        }
        WordForm::ShiftRight => {
            |t, args| t.shift(args, |t, _, bits, count| t.ins().ushr(bits, count))
        }
        WordForm::ShiftRightSigned => |t, args| {
            t.shift(args, |t, width, bits, count| {
                let signed = t.sign_extend(width, bits);
                t.ins().sshr(signed, count)
            })
        },
    }
}

impl Translator<'_> {
    fn width(&mut self, reg: Reg) -> Path<u8> {
        let width = self.get(reg).as_constant().and_then(Value::as_int);
        match width.filter(|width| (1..=Word::MAX_WIDTH.into()).contains(width)) {
            Some(width) => Some(width as u8),
            None => self.miss(Reason::Type),
        }
    }

    fn raw_bits(&mut self, word: Slot) -> ir::Value {
        match word.as_constant().and_then(Value::as_word) {
            Some(constant) => self.number(constant.bits as i64),
            None if let (Ty::Narrow(_), Repr::Word(tagged)) = (word.ty, word.repr) => {
                self.ins().ushr_imm_u(tagged, i64::from(NARROW_SHIFT))
            }
            None => {
                let payload = self.load_field(word, false, 0);
                self.word(payload)
            }
        }
    }

    /// A word as it reads at a width.
    fn bits(&mut self, width: u8, word: Slot) -> ir::Value {
        let bits = self.raw_bits(word);
        if width != Word::UNSIZED && width_of(word.ty) == Some(width) {
            return bits;
        }
        self.ins().band_imm_u(bits, bits_at(width, u64::MAX) as i64)
    }

    pub fn new_word(&mut self, width: u8, bits: ir::Value) -> Slot {
        let mask = if width == Word::UNSIZED { u64::MAX } else { bits_at(width, u64::MAX) };
        let bits = self.ins().band_imm_u(bits, mask as i64);
        self.new_block_of(word_type(width), &[Slot::word(bits, Ty::Immediate)])
    }

    /// The immediate of a narrow word.
    pub fn tag_narrow(&mut self, width: u8, bits: ir::Value) -> Slot {
        let raised = self.ins().ishl_imm_u(bits, i64::from(NARROW_SHIFT));
        let word = self.ins().bor_imm_u(raised, Value::narrow(width, 0).bits() as i64);
        Slot::word(word, Ty::Narrow(width))
    }

    /// A word that is to be read at this width. Where that is narrow, it may come as an immediate or
    /// as a literal with a box, and one place often meets both.
    fn expect_word_at(&mut self, reg: Reg, width: u8) -> Path<Slot> {
        let slot = self.get(reg);
        if width_of(slot.ty).is_some() {
            return Some(slot);
        } else if !is_narrow(width) {
            return self.expect(reg, BOXED);
        } else if !slot.ty.meets(BOXED) {
            return self.miss(Reason::Type);
        }
        let word = self.word(slot);
        let bits = self.state.noted_field(word, NOTED_BITS + usize::from(width));
        let bits = bits.unwrap_or_else(|| {
            let bits = Slot::word(self.narrow_or_literal(word, width), Ty::Immediate);
            self.state.note_field(word, NOTED_BITS + usize::from(width), bits);
            bits
        });
        Some(self.new_block_of(word_type(Word::UNSIZED), &[bits]))
    }

    /// Goes on with the bits of a narrow word of this width, or of an unsized one.
    fn narrow_or_literal(&mut self, word: ir::Value, width: u8) -> ir::Value {
        let [boxed, done] = [true, false].map(|cold| self.new_block(cold));
        let (bits, is_narrow) = (self.param(done, I64), self.is_narrow(word, width));
        let own = self.ins().ushr_imm_u(word, i64::from(NARROW_SHIFT));
        self.ins().brif(is_narrow, done, &[own.into()], boxed, &[]);
        self.block = boxed;
        let was_cold = std::mem::replace(&mut self.state.cold, true);
        let is_object = self.test_tag(IntCC::Equal, word, OBJECT_TAG);
        self.require(is_object, Reason::Type);
        let is_literal = self.header_is(word, header(Word::UNSIZED));
        self.require(is_literal, Reason::Type);
        let literal = self.load(word, payload(0));
        self.jump(done, &[literal]);
        (self.block, self.state.cold) = (done, was_cold);
        bits
    }

    /// Goes on with a number whose lowest byte is a word of 8 bits or a literal.
    pub fn expect_byte(&mut self, reg: Reg) -> Path<ir::Value> {
        let word = self.expect_word_at(reg, 8)?;
        match width_of(word.ty) {
            Some(8 | Word::UNSIZED) => Some(self.raw_bits(word)),
            _ => self.miss(Reason::Type),
        }
    }

    fn word_fix(&mut self, args: &[Reg]) -> Path<Slot> {
        let width = self.width(args[0])?;
        let slot = self.expect_word_at(args[1], width)?;
        match width_of(slot.ty) {
            Some(Word::UNSIZED) => {}
            Some(_) => return Some(slot),
            None => {
                let word = self.word(slot);
                let [own, none] =
                    [width, Word::UNSIZED].map(|width| self.header_is(word, header(width)));
                let fits = self.ins().bor(own, none);
                self.require(fits, Reason::Type);
            }
        }
        let bits = self.raw_bits(slot);
        Some(self.new_word(width, bits))
    }

    fn sign_extend(&mut self, width: u8, bits: ir::Value) -> ir::Value {
        let unused = i64::from(Word::MAX_WIDTH - width);
        let raised = self.ins().ishl_imm_u(bits, unused);
        self.ins().sshr_imm_u(raised, unused)
    }

    /// The width, and the `N` words that follow it.
    fn word_operands<const N: usize>(&mut self, args: &[Reg]) -> Path<(u8, [ir::Value; N])> {
        let width = self.width(args[0])?;
        let mut operands = Vec::new();
        for &reg in &args[1..=N] {
            let word = self.expect_word_at(reg, width)?;
            operands.push(self.bits(width, word));
        }
        Some((width, std::array::from_fn(|index| operands[index])))
    }

    fn on_bits<const N: usize>(
        &mut self,
        args: &[Reg],
        op: fn(&mut Self, [ir::Value; N]) -> ir::Value,
    ) -> Path<Slot> {
        let (width, operands) = self.word_operands(args)?;
        let bits = op(self, operands);
        Some(self.new_word(width, bits))
    }

    fn shift(
        &mut self,
        args: &[Reg],
        op: fn(&mut Self, u8, ir::Value, ir::Value) -> ir::Value,
    ) -> Path<Slot> {
        let (width, [bits]) = self.word_operands(args)?;
        let count = self.expect_word_at(args[2], Word::DEFAULT_WIDTH)?;
        let count = self.bits(Word::DEFAULT_WIDTH, count);
        let is_short = self.ins().icmp_imm_u(IntCC::UnsignedLessThan, count, i64::from(u64::BITS));
        self.require(is_short, Reason::Overflow);
        let bits = op(self, width, bits, count);
        Some(self.new_word(width, bits))
    }

    fn word_to_int(&mut self, args: &[Reg], signed: bool) -> Path<Slot> {
        let (width, [bits]) = self.word_operands(args)?;
        let n = if signed { self.sign_extend(width, bits) } else { bits };
        let (low, high) = if signed {
            (-1 << (width - 1), (1 << (width - 1)) - 1)
        } else {
            (0, (1i128 << width) - 1)
        };
        if high > Value::MAX_INT.into() {
            let lowest = low.max(Value::MIN_INT.into()) as i64;
            let above_lowest = self.ins().iadd_imm_s(n, -lowest);
            let fits = self.ins().icmp_imm_u(
                IntCC::UnsignedLessThanOrEqual,
                above_lowest,
                Value::MAX_INT - lowest,
            );
            self.require(fits, Reason::Overflow);
        }
        Some(Slot::word(self.ins().ishl_imm_u(n, 1), between(low, high)))
    }

    fn word_builtin(&mut self, args: &[Reg], op: ArithOp) -> Path<Slot> {
        let width = self.width(args[0])?;
        let operands = [self.expect_word_at(args[1], width)?, self.expect_word_at(args[2], width)?];
        self.on_words(op, width, operands)
    }

    fn on_words(&mut self, op: ArithOp, width: u8, operands: [Slot; 2]) -> Path<Slot> {
        let wraps = matches!(op, ArithOp::Add | ArithOp::Sub | ArithOp::Mul);
        let [a, b] =
            operands.map(|word| if wraps { self.raw_bits(word) } else { self.bits(width, word) });
        if !wraps {
            self.require(b, Reason::Type);
        }
        let bits = match op {
            ArithOp::Add => self.ins().iadd(a, b),
            ArithOp::Sub => self.ins().isub(a, b),
            ArithOp::Mul => self.ins().imul(a, b),
            ArithOp::Mod | ArithOp::Rem => self.ins().urem(a, b),
            _ => self.ins().udiv(a, b),
        };
        Some(self.new_word(width, bits))
    }

    /// The operands of an operator, where they have the widths that the profile has seen last.
    fn profiled_words(&mut self, lhs: Reg, rhs: Rhs) -> Path<(u8, [Slot; 2])> {
        let [left, right] = self.site.word_widths.get();
        let left = width_of(self.get(lhs).ty).unwrap_or(left);
        let right = width_of(self.operand(rhs).ty).unwrap_or(right);
        let [a, b] = [left, right].map(|width| Word { width, bits: 0 });
        let Some(width) = common_width(a, b) else { return self.miss(Reason::Type) };
        let a = self.expect(lhs, word_type(left))?;
        Some((width, [a, self.require_type(self.operand(rhs), word_type(right), Reason::Type)?]))
    }

    /// For cases that are all words, and a value whose width is known or has been seen: that width,
    /// and each case's bits with its target. Of cases that are equal at that width, only the first
    /// is there.
    pub fn word_keys(&self, word: Slot, cases: &[Case]) -> Option<(u8, Vec<(u64, Pc)>)> {
        let profiled = self.site.seen().any_of(Seen::WORD).then(|| self.site.word_widths.get()[0]);
        let width = width_of(word.ty).or(profiled)?;
        let (mut keys, mut seen) = (Vec::new(), FxHashSet::default());
        for case in cases {
            let Key::Const(id) = case.key else { return None };
            let key = self.site.proc.module.constant(id).as_word()?;
            if common_width(Word { width, bits: 0 }, key) != Some(width) {
                return None;
            }
            let bits = bits_at(width, key.bits);
            keys.extend(seen.insert(bits).then_some((bits, case.target)));
        }
        Some((width, keys))
    }

    /// Goes on with the bits of a word that has exactly this width.
    pub fn expect_bits_of(&mut self, reg: Reg, width: u8) -> Path<ir::Value> {
        self.expect(reg, word_type(width)).map(|word| self.bits(width, word))
    }

    pub fn word_arith(&mut self, op: ArithOp, lhs: Reg, rhs: Rhs) -> Path<Slot> {
        let (width, operands) = self.profiled_words(lhs, rhs)?;
        self.on_words(op, width, operands)
    }

    pub fn word_compare(&mut self, op: CompareOp, lhs: Reg, rhs: Rhs) -> Path<ir::Value> {
        let (width, operands) = self.profiled_words(lhs, rhs)?;
        let [a, b] = operands.map(|word| self.bits(width, word));
        let cc = match op {
            CompareOp::Eq => IntCC::Equal,
            CompareOp::Lt => IntCC::UnsignedLessThan,
            CompareOp::Le => IntCC::UnsignedLessThanOrEqual,
            CompareOp::Gt => IntCC::UnsignedGreaterThan,
            CompareOp::Ge => IntCC::UnsignedGreaterThanOrEqual,
        };
        Some(self.ins().icmp(cc, a, b))
    }
}
