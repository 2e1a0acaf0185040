//! Standard ML's words. A result is a virtual block, so a chain of operations allocates nothing.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder};
use ozvm_bytecode::builtins::{Inline, WordForm};
use ozvm_bytecode::{ArithOp, Case, CompareOp, Instr, Key, Pc, Reg, Rhs, Word};
use ozvm_runtime::{Seen, Site, Value, bits_at, common_width};
use rustc_hash::FxHashSet;

use super::Emitter;
use crate::stats::Reason;
use crate::translate::instr::arith::between;
use crate::translate::state::{Slot, Ty};
use crate::translate::{Path, Translator};

fn width_of(ty: Ty) -> Option<u8> {
    if let Ty::Word(width) = ty { Some(width) } else { None }
}

pub fn is_word_operation(site: &Site) -> bool {
    let Instr::Builtin { builtin, .. } = site.instr() else { return false };
    matches!(site.proc.module.builtins[builtin.index()].description.inline, Some(Inline::Word(_)))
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

    /// A word as it reads at a width.
    pub fn bits(&mut self, width: u8, word: Slot) -> ir::Value {
        let bits = self.raw_bits(word);
        if width != Word::UNSIZED && width_of(word.ty) == Some(width) {
            return bits;
        }
        self.ins().band_imm_u(bits, bits_at(width, u64::MAX) as i64)
    }

    pub fn new_word(&mut self, width: u8, bits: ir::Value) -> Slot {
        let bits = match width {
            Word::UNSIZED | Word::MAX_WIDTH => bits,
            _ => self.ins().band_imm_u(bits, bits_at(width, u64::MAX) as i64),
        };
        self.new_block_of(Ty::Word(width), &[Slot::word(bits, Ty::Immediate)])
    }

    fn expect_word_at(&mut self, reg: Reg, width: u8) -> Path<Slot> {
        self.require_any_word(self.get(reg), width)
    }

    /// Goes on with a number whose lowest byte is a word of 8 bits or a literal.
    pub fn expect_byte(&mut self, reg: Reg) -> Path<ir::Value> {
        self.require_width_or_none(self.get(reg), 8).map(|word| self.raw_bits(word))
    }

    fn word_fix(&mut self, args: &[Reg]) -> Path<Slot> {
        let (width, slot) = (self.width(args[0])?, self.get(args[1]));
        if width_of(slot.ty).is_some_and(|own| own != Word::UNSIZED) {
            return Some(slot);
        }
        let word = self.require_width_or_none(slot, width)?;
        let bits = self.raw_bits(word);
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
        // Where one operand has the width, the other may have it or none. That is mostly the left
        // one, such as a sum that starts as a literal.
        let (a, b) = (self.get(lhs), self.operand(rhs));
        if right == width && a.ty != Ty::Word(width) {
            let b = self.require_type(b, Ty::Word(width), Reason::Type)?;
            Some((width, [self.require_width_or_none(self.get(lhs), width)?, b]))
        } else {
            let a = self.require_type(a, Ty::Word(width), Reason::Type)?;
            Some((width, [a, self.require_width_or_none(self.operand(rhs), width)?]))
        }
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
        self.expect(reg, Ty::Word(width)).map(|word| self.bits(width, word))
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
