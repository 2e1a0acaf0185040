//! The operations on big integers that take more than one pass over their digits: products,
//! quotients, powers and conversion to and from text.
//!
//! These are `dashu_int`'s, which at a million digits is 1.7 to 11 times as fast as `num_bigint`, and
//! about as fast at a few words. Stored code and the embedding API keep `num_bigint`'s type.

use dashu_int::ops::{BitTest, DivRem};
use dashu_int::{IBig, Sign, UBig};
use num_bigint::BigInt;
use ozvm_bytecode::ArithOp;

use crate::heap::Allocator;
use crate::{Kind, Value, Vm};

/// An integer of any size, outside the heap.
pub(crate) struct Long(IBig);

impl Long {
    fn of_digits(is_negative: bool, digits: &[u64]) -> Long {
        let sign = if is_negative { Sign::Negative } else { Sign::Positive };
        Long(IBig::from_parts(sign, UBig::from_words(digits)))
    }

    /// `None` if the value is no integer.
    pub fn of(value: Value) -> Option<Long> {
        if let Some(n) = value.as_int() {
            return Some(Long(n.into()));
        }
        let big = value.as_kind(Kind::BigInt)?;
        Some(Long::of_digits(big.header().id() != 0, big.raw_words()))
    }

    /// Digits with perhaps a sign before them. `radix` must be within `2..=36`.
    pub fn parse(numeral: &[u8], radix: u32) -> Option<Long> {
        IBig::from_str_radix(str::from_utf8(numeral).ok()?, radix).ok().map(Long)
    }

    /// `base` to a power, times 2 to the power `shift`.
    pub fn power(base: &BigInt, exponent: usize, shift: usize) -> Long {
        let (sign, digits) = base.to_u64_digits();
        Long(Long::of_digits(sign == num_bigint::Sign::Minus, &digits).0.pow(exponent) << shift)
    }

    /// Those of its magnitude.
    pub fn bits(&self) -> u64 {
        self.0.bit_len() as u64
    }

    pub fn times_sign(self, sign: i32) -> Long {
        if sign < 0 { Long(-self.0) } else { self }
    }

    /// With capital letters, and `-` for a sign. `radix` must be within `2..=36`.
    pub fn numeral(&self, radix: u32) -> String {
        format!("{:#}", self.0.in_radix(radix as u8))
    }

    /// `None` on division by zero.
    pub fn apply(self, op: ArithOp, Long(b): Long) -> Option<Long> {
        let Long(a) = self;
        Some(Long(match op {
            ArithOp::Add => a + b,
            ArithOp::Sub => a - b,
            ArithOp::Mul if a == b => a.sqr().into(),
            ArithOp::Mul => a * b,
            _ if b.is_zero() => return None,
            ArithOp::Quot => a / b,
            ArithOp::Rem => a % b,
            ArithOp::Mod => match a % &b {
                rest if rounded_up(&rest, &b) => rest + b,
                rest => rest,
            },
            ArithOp::Divide | ArithOp::RealDivide | ArithOp::Div => match a.div_rem(&b) {
                (quotient, rest) if rounded_up(&rest, &b) => quotient - 1,
                (quotient, _) => quotient,
            },
        }))
    }
}

/// Whether a division that rounds towards zero has given a quotient above the true one.
fn rounded_up(rest: &IBig, divisor: &IBig) -> bool {
    !rest.is_zero() && rest.sign() != divisor.sign()
}

impl Vm {
    pub(crate) fn long(&mut self, Long(n): &Long) -> Value {
        let (sign, digits) = n.as_sign_words();
        self.heap.integer_of_digits(sign == Sign::Negative, digits)
    }
}

#[cfg(test)]
mod tests {
    use num_traits::Pow;

    use super::*;
    use crate::data::arith::on_integers;

    /// The sizes reach each of the methods of multiplying and dividing.
    #[test]
    fn every_operation_agrees_with_num_bigint() {
        use ArithOp::*;
        let power = |exponent: u32| Pow::pow(BigInt::from(3), exponent) - 1;
        let numbers: Vec<BigInt> = [0, 1, 41, 90, 2_000, 30_000, 200_000]
            .map(power)
            .into_iter()
            .flat_map(|n| [-&n, n])
            .collect();
        let long = |n: &BigInt| Long::parse(n.to_str_radix(16).as_bytes(), 16).unwrap();
        for (a, b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
            for op in [Mul, Div, Mod, Quot, Rem] {
                let expected = on_integers(op, a.clone(), b.clone());
                assert!(
                    long(a).apply(op, long(b)).map(|n| n.numeral(16))
                        == expected.map(|n| n.to_str_radix(16).to_ascii_uppercase()),
                    "{op:?} of {} and {} bits",
                    a.bits(),
                    b.bits()
                );
            }
        }
        for n in &numbers {
            assert!(long(n).numeral(10) == n.to_string(), "{} bits", n.bits());
        }
    }
}
