//! The operations of `WordN`. The first operand is N, and any word is read at that width.

use num_bigint::BigInt;
use ozvm_bytecode::{ArithOp, Word};

use super::Outcome;
use crate::data::word::{bits_at, on_words};
use crate::{Stop, Value, Vm, sym};

builtins! {
    "word.from_int"(vm, width, n) {
        let width = expect_width(vm, width)?;
        let bits = match n.follow().as_int() {
            Some(n) => n as u64,
            None => (vm.expect_integer(n)? & BigInt::from(u64::MAX)).try_into().unwrap_or(0),
        };
        Ok(vm.word(width, bits))
    }
    "word.to_int"(vm, width, x) {
        let (_, bits) = expect_word(vm, width, x)?;
        Ok(match i64::try_from(bits) {
            Ok(n) => vm.int(n),
            Err(_) => vm.integer(&bits.into()),
        })
    }
    "word.to_signed_int"(vm, width, x) {
        expect_word(vm, width, x).map(|(width, bits)| vm.int(signed(width, bits)))
    }
    "word.resize"(vm, width, x, new_width) {
        let ((_, bits), new_width) = (expect_word(vm, width, x)?, expect_width(vm, new_width)?);
        Ok(vm.word(new_width, bits))
    }
    "word.resize_signed"(vm, width, x, new_width) {
        let ((width, bits), new_width) = (expect_word(vm, width, x)?, expect_width(vm, new_width)?);
        Ok(vm.word(new_width, signed(width, bits) as u64))
    }
    // What a type annotation does. It is no check: any other value passes, and nothing waits.
    "word.fix"(vm, width, x) {
        let width = expect_width(vm, width)?;
        let literal = x.follow().as_word().filter(|word| word.width == Word::UNSIZED);
        Ok(literal.map_or(x, |word| vm.word(width, word.bits)))
    }

    "word.add"(vm, width, a, b) { arith(vm, ArithOp::Add, width, a, b) }
    "word.sub"(vm, width, a, b) { arith(vm, ArithOp::Sub, width, a, b) }
    "word.mul"(vm, width, a, b) { arith(vm, ArithOp::Mul, width, a, b) }
    "word.div"(vm, width, a, b) { arith(vm, ArithOp::Div, width, a, b) }
    "word.mod"(vm, width, a, b) { arith(vm, ArithOp::Mod, width, a, b) }
    "word.less"(vm, width, a, b) { expect_pair(vm, width, a, b).map(|(_, a, b)| Value::bool(a < b)) }

    "word.andb"(vm, width, a, b) { expect_pair(vm, width, a, b).map(|(width, a, b)| vm.word(width, a & b)) }
    "word.orb"(vm, width, a, b) { expect_pair(vm, width, a, b).map(|(width, a, b)| vm.word(width, a | b)) }
    "word.xorb"(vm, width, a, b) { expect_pair(vm, width, a, b).map(|(width, a, b)| vm.word(width, a ^ b)) }
    "word.notb"(vm, width, x) { expect_word(vm, width, x).map(|(width, bits)| vm.word(width, !bits)) }
    "word.shift_left"(vm, width, x, count) { shift(vm, width, x, count, |_, x, n| x.unbounded_shl(n)) }
    "word.shift_right"(vm, width, x, count) { shift(vm, width, x, count, |_, x, n| x.unbounded_shr(n)) }
    "word.shift_right_signed"(vm, width, x, count) {
        shift(vm, width, x, count, |width, x, n| signed(width, x).unbounded_shr(n) as u64)
    }

    "word.from_real_bits"(vm, x) { vm.expect_real(x).map(|x| vm.word(Word::MAX_WIDTH, x.to_bits())) }
    "word.to_real_bits"(vm, x) { expect_bits(vm, Word::MAX_WIDTH, x).map(|bits| vm.real(f64::from_bits(bits))) }
}

#[inline]
fn signed(width: u8, bits: u64) -> i64 {
    let unused = Word::MAX_WIDTH - width;
    (bits << unused) as i64 >> unused
}

#[inline]
fn arith(vm: &mut Vm, op: ArithOp, width: Value, a: Value, b: Value) -> Outcome {
    let (width, a, b) = expect_pair(vm, width, a, b)?;
    on_words(op, width, a, b).map(|bits| vm.word(width, bits)).ok_or_else(|| vm.raise(sym::DIV))
}

#[inline]
fn shift(
    vm: &mut Vm,
    width: Value,
    x: Value,
    count: Value,
    op: fn(u8, u64, u32) -> u64,
) -> Outcome {
    let (width, bits) = expect_word(vm, width, x)?;
    let count = expect_bits(vm, Word::DEFAULT_WIDTH, count)?;
    Ok(vm.word(width, op(width, bits, count.try_into().unwrap_or(u32::MAX))))
}

#[inline]
fn expect_width(vm: &mut Vm, operand: Value) -> Result<u8, Stop> {
    vm.expect("a width from 1 to 64", operand, |value| {
        u8::try_from(value.as_int()?).ok().filter(|width| (1..=Word::MAX_WIDTH).contains(width))
    })
}

#[inline]
fn expect_bits(vm: &mut Vm, width: u8, operand: Value) -> Result<u64, Stop> {
    Ok(bits_at(width, vm.expect("a word", operand, Value::as_word)?.bits))
}

#[inline]
fn expect_word(vm: &mut Vm, width: Value, x: Value) -> Result<(u8, u64), Stop> {
    let width = expect_width(vm, width)?;
    Ok((width, expect_bits(vm, width, x)?))
}

#[inline]
fn expect_pair(vm: &mut Vm, width: Value, a: Value, b: Value) -> Result<(u8, u64, u64), Stop> {
    let (width, a) = expect_word(vm, width, a)?;
    Ok((width, a, expect_bits(vm, width, b)?))
}
