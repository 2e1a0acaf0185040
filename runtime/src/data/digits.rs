//! The operations on big integers that take one pass over their digits.
//!
//! These work on the digits in the heap, since copying those out and back would take several times
//! as long as the pass. The longer operations are in `long.rs`.

use std::cmp::Ordering;

use ozvm_bytecode::ArithOp;

use crate::{Kind, Value};

/// A sign, and digits of 64 bits with the least significant first.
pub(crate) struct Signed<Digits> {
    pub is_negative: bool,
    pub digits: Digits,
}

/// The last digit of an operand is not zero.
type Operand<'a> = Signed<&'a [u64]>;

/// `None` for other operations or operands, and for a division by zero. The result's digits may end
/// in zeroes.
pub(crate) fn in_one_pass(op: ArithOp, a: Value, b: Value) -> Option<Signed<Vec<u64>>> {
    let (mut small_a, mut small_b) = (0, 0);
    on_operands(op, operand(a, &mut small_a)?, operand(b, &mut small_b)?)
}

pub(crate) fn compare_magnitudes(a: &[u64], b: &[u64]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// A small integer has its digit in `small`.
fn operand(value: Value, small: &mut u64) -> Option<Operand<'_>> {
    if let Some(n) = value.as_int() {
        *small = n.unsigned_abs();
        let digits = &std::slice::from_ref(small)[..usize::from(n != 0)];
        return Some(Signed { is_negative: n < 0, digits });
    }
    let big = value.as_kind(Kind::BigInt)?;
    Some(Signed { is_negative: big.header().id() != 0, digits: big.raw_words() })
}

fn on_operands(op: ArithOp, a: Operand, b: Operand) -> Option<Signed<Vec<u64>>> {
    let signs_differ = a.is_negative != b.is_negative;
    let (is_negative, digits) = match (op, a.digits, b.digits) {
        (ArithOp::Add, ..) => return Some(sum(a, b)),
        (ArithOp::Sub, ..) => return Some(sum(a, Signed { is_negative: !b.is_negative, ..b })),
        (ArithOp::Mul, long, &[digit]) | (ArithOp::Mul, &[digit], long) => {
            (signs_differ, multiply(long, digit))
        }
        (ArithOp::Quot, long, &[digit]) => (signs_differ, divide(long, digit).0),
        (ArithOp::Rem, long, &[digit]) => (a.is_negative, vec![divide(long, digit).1]),
        (ArithOp::Div | ArithOp::Divide, long, &[digit]) => match divide(long, digit) {
            (quotient, 1..) if signs_differ => (true, add(&quotient, &[1])),
            (quotient, _) => (signs_differ, quotient),
        },
        (ArithOp::Mod, long, &[digit]) => match divide(long, digit).1 {
            rest @ 1.. if signs_differ => (b.is_negative, vec![digit - rest]),
            rest => (b.is_negative, vec![rest]),
        },
        _ => return None,
    };
    Some(Signed { is_negative, digits })
}

fn sum(a: Operand, b: Operand) -> Signed<Vec<u64>> {
    let (large, small) =
        if compare_magnitudes(a.digits, b.digits).is_lt() { (b, a) } else { (a, b) };
    let combine = if large.is_negative == small.is_negative { add } else { subtract };
    Signed { is_negative: large.is_negative, digits: combine(large.digits, small.digits) }
}

/// The first has at least as many digits.
fn add(long: &[u64], short: &[u64]) -> Vec<u64> {
    with_carry(long, short, u64::carrying_add)
}

fn subtract(large: &[u64], small: &[u64]) -> Vec<u64> {
    with_carry(large, small, u64::borrowing_sub)
}

#[inline(always)]
fn with_carry(long: &[u64], short: &[u64], op: fn(u64, u64, bool) -> (u64, bool)) -> Vec<u64> {
    let (mut digits, mut carry) = (Vec::with_capacity(long.len() + 1), false);
    let mut step = |a, b| {
        let digit;
        (digit, carry) = op(a, b, carry);
        digit
    };
    digits.extend(long.iter().zip(short).map(|(&a, &b)| step(a, b)));
    digits.extend(long[short.len()..].iter().map(|&a| step(a, 0)));
    digits.push(carry.into());
    digits
}

fn multiply(long: &[u64], factor: u64) -> Vec<u64> {
    let (mut digits, mut carry) = (Vec::with_capacity(long.len() + 1), 0);
    digits.extend(long.iter().map(|&digit| {
        let low;
        (low, carry) = digit.carrying_mul(factor, carry);
        low
    }));
    digits.push(carry);
    digits
}

/// The quotient and the remainder.
fn divide(long: &[u64], divisor: u64) -> (Vec<u64>, u64) {
    let (mut digits, mut rest) = (long.to_vec(), 0);
    for digit in digits.iter_mut().rev() {
        let quotient = ((u128::from(rest) << 64 | u128::from(*digit)) / u128::from(divisor)) as u64;
        rest = digit.wrapping_sub(quotient.wrapping_mul(divisor));
        *digit = quotient;
    }
    (digits, rest)
}

#[cfg(test)]
mod tests {
    use num_bigint::{BigInt, Sign};

    use super::*;
    use crate::data::arith::on_integers;

    fn integer(Signed { is_negative, digits }: Signed<Vec<u64>>) -> BigInt {
        let magnitude = digits.iter().rev().fold(BigInt::ZERO, |n, &digit| (n << 64) + digit);
        if is_negative { -magnitude } else { magnitude }
    }

    /// Those of up to three digits, each of which is at an edge, with either sign.
    fn edges() -> Vec<BigInt> {
        let digits = [0, 1, 10, 1 << 63, u64::MAX - 1, u64::MAX];
        let longer = |all: Vec<BigInt>, _| {
            all.iter().flat_map(|n| digits.map(|digit| (n << 64) + digit)).collect()
        };
        (0..3).fold(vec![BigInt::ZERO], longer).into_iter().flat_map(|n| [-&n, n]).collect()
    }

    #[test]
    fn every_pass_agrees_with_num_bigint() {
        use ArithOp::*;
        let edges: Vec<_> = edges().into_iter().map(|n| (n.to_u64_digits(), n)).collect();
        for (((a_sign, a_digits), a), ((b_sign, b_digits), b)) in
            edges.iter().flat_map(|a| edges.iter().map(move |b| (a, b)))
        {
            for op in [Add, Sub, Mul, Divide, Div, Mod, Quot, Rem] {
                let result = on_operands(
                    op,
                    Signed { is_negative: *a_sign == Sign::Minus, digits: a_digits },
                    Signed { is_negative: *b_sign == Sign::Minus, digits: b_digits },
                );
                if result.is_some() || matches!(op, Add | Sub) || b_digits.len() == 1 {
                    let expected = on_integers(op, a.clone(), b.clone());
                    assert_eq!(result.map(integer), expected, "{a} {op:?} {b}");
                }
            }
        }
    }
}
