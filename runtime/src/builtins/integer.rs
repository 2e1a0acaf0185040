//! Integers of either size, beyond what the instructions do.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use ozvm_bytecode::ArithOp;
use ozvm_bytecode::Word;

use super::Outcome;
use crate::data::long::Long;
use crate::data::word::bits_at;
use crate::show::scalar;
use crate::{Stop, Value, Vm, sym};

const RADIXES: std::ops::RangeInclusive<i64> = 2..=36;

builtins! {
    "number.neg" as "~"(vm, x) {
        match x.follow().as_word() {
            Some(word) => Ok(vm.word(word.width, word.bits.wrapping_neg())),
            None => unary(vm, x, |n| -n, |x| -x, |n| -n),
        }
    }
    "number.abs" as "Abs"(vm, x) { unary(vm, x, i64::abs, f64::abs, |n| n.abs()) }
    "int.andb"(vm, a, b) { bitwise(vm, a, b, |a, b| a & b, |a, b| a & b) }
    "int.orb"(vm, a, b) { bitwise(vm, a, b, |a, b| a | b, |a, b| a | b) }
    "int.xorb"(vm, a, b) { bitwise(vm, a, b, |a, b| a ^ b, |a, b| a ^ b) }
    "int.shift_left"(vm, n, bits) { shift_left(vm, n, bits) }
    "int.shift_right"(vm, n, bits) {
        if let Some(n) = n.follow().as_int() {
            return Ok(Value::int(n >> expect_shift(vm, bits)?.min(63)));
        }
        let (n, bits) = (vm.expect_integer(n)?, expect_shift(vm, bits)?);
        Ok(vm.integer(&(n >> bits)))
    }
    "int.pow"(vm, base, exponent) { pow(vm, base, exponent) }
    "int.log2"(vm, n) {
        let n = vm.expect_integer(n)?;
        if n.is_positive() { Ok(Value::int(n.bits() as i64 - 1)) } else { Err(vm.raise(sym::DOMAIN)) }
    }
    "int.to_string"(vm, n) {
        match n.follow().as_int() {
            Some(n) => Ok(vm.string(scalar::small_integer(n, &mut [0; _]).as_bytes())),
            None => format(vm, 10, n),
        }
    }
    "int.format"(vm, radix, n) {
        let radix = expect_radix(vm, radix)?;
        format(vm, radix, n)
    }
    // `Int.fromString`: white space, a sign and decimal digits; what follows them is ignored.
    "int.from_string"(vm, text) {
        let text = vm.expect_string(text)?;
        let start = text.iter().take_while(|byte| matches!(byte, b' ' | 9..=13)).count();
        let (sign, rest) = text[start..].split_at(matches!(text.get(start), Some(b'+' | b'-' | b'~')).into());
        let digits = &rest[..rest.iter().take_while(|byte| byte.is_ascii_digit()).count()];
        let Some(n) = parse(vm, 10, digits) else { return Ok(sym::NONE) };
        let n = if matches!(sign, b"-" | b"~") { vm.arith(ArithOp::Sub, Value::int(0), n)? } else { n };
        vm.tuple(sym::SOME, &[n])
    }
    "int.parse"(vm, radix, digits) {
        let (radix, digits) = (expect_radix(vm, radix)?, vm.expect_string(digits)?);
        parse(vm, radix, digits).ok_or_else(|| vm.raise(sym::DOMAIN))
    }
}

fn parse(vm: &mut Vm, radix: u32, digits: &[u8]) -> Option<Value> {
    let text = str::from_utf8(Some(digits).filter(|digits| !digits.is_empty())?).ok()?;
    match i64::from_str_radix(text, radix) {
        Ok(small) => Some(vm.int(small)),
        Err(_) => Long::parse(digits, radix).map(|n| vm.long(&n)),
    }
}

#[inline]
fn unary(
    vm: &mut Vm,
    operand: Value,
    small: fn(i64) -> i64,
    real: fn(f64) -> f64,
    big: fn(BigInt) -> BigInt,
) -> Outcome {
    let operand = operand.follow();
    if let Some(n) = operand.as_int() {
        Ok(vm.int(small(n)))
    } else if let Some(x) = operand.as_real() {
        Ok(vm.real(real(x)))
    } else {
        let n = vm.expect("a number", operand, Value::as_integer)?;
        Ok(vm.integer(&big(n)))
    }
}

#[inline]
fn bitwise(
    vm: &mut Vm,
    a: Value,
    b: Value,
    small: fn(i64, i64) -> i64,
    big: fn(BigInt, BigInt) -> BigInt,
) -> Outcome {
    if let (Some(a), Some(b)) = (a.follow().as_int(), b.follow().as_int()) {
        return Ok(Value::int(small(a, b)));
    }
    let result = big(vm.expect_integer(a)?, vm.expect_integer(b)?);
    Ok(vm.integer(&result))
}

fn shift_left(vm: &mut Vm, n: Value, bits: Value) -> Outcome {
    if let (Some(n), Some(bits @ 0..64)) = (n.follow().as_int(), bits.follow().as_int())
        && let Ok(shifted) = i64::try_from(i128::from(n) << bits)
    {
        return Ok(vm.int(shifted));
    }
    let (n, bits) = (vm.expect_integer(n)?, expect_shift(vm, bits)?);
    if n.is_zero() {
        return Ok(Value::int(0));
    }
    vm.reserve((n.bits().saturating_add(bits) / 64) as usize)?;
    Ok(vm.integer(&(n << bits)))
}

/// `IntInf.pow`, which rounds the result of a negative exponent towards zero.
fn pow(vm: &mut Vm, base: Value, exponent: Value) -> Outcome {
    let (base, exponent) = (vm.expect_integer(base)?, vm.expect_integer(exponent)?);
    let result = match i8::try_from(&base) {
        _ if exponent.is_zero() => 1,
        Ok(0) if exponent.is_negative() => return Err(vm.raise(sym::DIV)),
        Ok(-1) if !exponent.bit(0) => 1,
        Ok(same @ -1..=1) => same,
        _ if exponent.is_negative() => 0,
        _ => return vm.power(&base, &exponent),
    };
    Ok(Value::int(result.into()))
}

fn format(vm: &mut Vm, radix: u32, n: Value) -> Outcome {
    if let Some(n) = n.follow().as_int() {
        return Ok(vm.string(scalar::small_numeral(n, radix.into(), &mut [0; 65]).as_bytes()));
    }
    let n = vm.expect("an integer", n, Long::of)?;
    vm.reserve_string((n.bits() / u64::from(radix.ilog2())) as usize + 2)?;
    Ok(vm.string(scalar::integer(&n, radix).as_bytes()))
}

/// The Basis counts with a word, and Oz with an integer.
fn expect_shift(vm: &mut Vm, operand: Value) -> Result<u64, Stop> {
    if let Some(word) = operand.follow().as_word() {
        return Ok(bits_at(Word::DEFAULT_WIDTH, word.bits));
    }
    u64::try_from(vm.expect_clamped(operand)?).map_err(|_| vm.raise(sym::DOMAIN))
}

fn expect_radix(vm: &mut Vm, operand: Value) -> Result<u32, Stop> {
    let radix = |value: Value| value.as_int().filter(|radix| RADIXES.contains(radix));
    Ok(vm.expect("a radix from 2 to 36", operand, radix)? as u32)
}
