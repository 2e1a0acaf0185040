//! Standard ML's words. A result is a virtual block, so a chain of operations allocates nothing.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder};
use ozvm_bytecode::{ArithOp, Case, CompareOp, Key, Pc, Reg, Rhs, Word};
use ozvm_runtime::{Header, Kind, Value, bits_at, common_width};
use rustc_hash::FxHashSet;

use super::Inline;
use crate::stats::Reason;
use crate::translate::instr::arith::between;
use crate::translate::state::{Slot, Ty};
use crate::translate::{Path, Translator};

pub const ANY_WORD: Ty = Ty::Kind(Kind::Word);

pub const BYTE: Ty = word_type(8);

const fn header(width: u8) -> Header {
    Header::new(Kind::Word, width as u32, 1)
}

const fn word_type(width: u8) -> Ty {
    Ty::Object(header(width))
}

fn width_of(ty: Ty) -> Option<u8> {
    match ty {
        Ty::Object(header) if header.is(Kind::Word) => Some(header.id() as u8),
        _ => None,
    }
}

/// The first operand of each is the width, which must be a constant.
pub fn inline_form<'a>(name: &str) -> Option<Inline<'a>> {
    Some(match name.strip_prefix("word.")? {
        "from_int" => |t, args| {
            let (width, tagged) = (t.width(args[0])?, t.expect_word(args[1], Ty::INT)?);
            let n = t.ins().sshr_imm_u(tagged, 1);
            Some(t.new_word(width, n))
        },
        "to_int" => |t, args| t.word_to_int(args, false),
        "to_signed_int" => |t, args| t.word_to_int(args, true),
        "resize" => |t, args| {
            let ((_, [bits]), width) = (t.word_operands(args)?, t.width(args[2])?);
            Some(t.new_word(width, bits))
        },
        "fix" => |t, args| {
            let (width, slot) = (t.width(args[0])?, t.get(args[1]));
            match width_of(slot.ty) {
                Some(Word::UNSIZED) => {}
                Some(_) => return Some(slot),
                None => {
                    let word = t.expect_word(args[1], ANY_WORD)?;
                    let [own, none] =
                        [width, Word::UNSIZED].map(|width| t.header_is(word, header(width)));
                    let fits = t.ins().bor(own, none);
                    t.require(fits, Reason::Type);
                }
            }
            let bits = t.raw_bits(t.get(args[1]));
            Some(t.new_word(width, bits))
        },
        "add" => |t, args| t.word_builtin(args, ArithOp::Add),
        "sub" => |t, args| t.word_builtin(args, ArithOp::Sub),
        "mul" => |t, args| t.word_builtin(args, ArithOp::Mul),
        "div" => |t, args| t.word_builtin(args, ArithOp::Div),
        "mod" => |t, args| t.word_builtin(args, ArithOp::Mod),
        "less" => |t, args| {
            let (_, [a, b]) = t.word_operands(args)?;
            let less = t.ins().icmp(IntCC::UnsignedLessThan, a, b);
            Some(t.boolean(less))
        },
        "andb" => |t, args| t.on_bits(args, |t, [a, b]| t.ins().band(a, b)),
        "orb" => |t, args| t.on_bits(args, |t, [a, b]| t.ins().bor(a, b)),
        "xorb" => |t, args| t.on_bits(args, |t, [a, b]| t.ins().bxor(a, b)),
        "notb" => |t, args| t.on_bits(args, |t, [bits]| t.ins().bnot(bits)),
        "shift_left" => |t, args| t.shift(args, |t, _, bits, count| t.ins().ishl(bits, count)),
        "shift_right" => |t, args| t.shift(args, |t, _, bits, count| t.ins().ushr(bits, count)),
        "shift_right_signed" => |t, args| {
            t.shift(args, |t, width, bits, count| {
                let signed = t.sign_extend(width, bits);
                t.ins().sshr(signed, count)
            })
        },
        _ => return None,
    })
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

    fn new_word(&mut self, width: u8, bits: ir::Value) -> Slot {
        let mask = if width == Word::UNSIZED { u64::MAX } else { bits_at(width, u64::MAX) };
        let bits = self.ins().band_imm_u(bits, mask as i64);
        self.new_block_of(word_type(width), &[Slot::word(bits, Ty::Immediate)])
    }

    /// Bytes are constants, which lie in a row, two words each.
    pub fn byte(&mut self, bits: ir::Value) -> Slot {
        let zero = self.vm.word(8, 0);
        let (zero, offset) = (self.constant(zero), self.ins().ishl_imm_u(bits, 4));
        Slot::word(self.ins().iadd(zero, offset), BYTE)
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
            let word = self.expect(reg, ANY_WORD)?;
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
        let ((width, [bits]), count) = (self.word_operands(args)?, self.expect(args[2], ANY_WORD)?);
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
        let operands = [self.expect(args[1], ANY_WORD)?, self.expect(args[2], ANY_WORD)?];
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

    /// For a word of a known width and cases that are all words: its bits, and each case's with its
    /// target. Of cases that are equal at that width, only the first is there.
    pub fn word_keys(&mut self, word: Slot, cases: &[Case]) -> Option<(ir::Value, Vec<(u64, Pc)>)> {
        let width = width_of(word.ty)?;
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
        Some((self.bits(width, word), keys))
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
