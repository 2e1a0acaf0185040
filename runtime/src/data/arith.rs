//! Arithmetic and ordering, for operands of any type.

use std::cmp::Ordering;

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};
use ozvm_bytecode::{ArithOp, CompareOp};

use crate::data::digits::{compare_magnitudes, in_one_pass};
use crate::data::long::Long;
use crate::data::word::{common_width, magnitudes, on_words};
use crate::heap::Allocator;
use crate::{Dialect, Halt, Kind, Stop, SymbolKind, Value, Vm, sym};

impl Value {
    /// An integer of either size.
    pub fn as_integer(self) -> Option<BigInt> {
        if let Some(n) = self.as_int() {
            return Some(n.into());
        }
        let big = self.as_kind(Kind::BigInt)?;
        let halves = big.raw_words().iter().map(|&word| [word as u32, (word >> 32) as u32]);
        let halves: Vec<[u32; 2]> = halves.collect();
        let sign = if big.header().id() == 0 { Sign::Plus } else { Sign::Minus };
        Some(BigInt::from_biguint(sign, BigUint::new(halves.into_flattened())))
    }

    /// An integer of either size, if it is one that needs no arbitrary precision.
    #[inline]
    fn as_double_word(self) -> Option<i128> {
        if let Some(n) = self.as_int() {
            return Some(n.into());
        }
        let big = self.as_kind(Kind::BigInt)?;
        let magnitude = match *big.raw_words() {
            [low] => i128::from(low),
            [low, high] => i128::from(i64::try_from(high).ok()?) << 64 | i128::from(low),
            _ => return None,
        };
        Some(if big.header().id() == 0 { magnitude } else { -magnitude })
    }
}

fn spelling(op: ArithOp) -> &'static str {
    match op {
        ArithOp::Add => "+",
        ArithOp::Sub => "-",
        ArithOp::Mul => "*",
        ArithOp::Divide | ArithOp::RealDivide => "/",
        ArithOp::Div => "div",
        ArithOp::Mod => "mod",
        ArithOp::Quot => "quot",
        ArithOp::Rem => "rem",
    }
}

fn order_spelling(op: CompareOp) -> &'static str {
    match op {
        CompareOp::Eq => "=",
        CompareOp::Lt => "<",
        CompareOp::Le => "<=",
        CompareOp::Gt => ">",
        CompareOp::Ge => ">=",
    }
}

fn operands_of(op: ArithOp) -> &'static str {
    match (op, on_reals(op, 0.0, 0.0)) {
        (ArithOp::RealDivide, _) => "two reals",
        (_, Some(_)) => "two integers or two reals",
        (_, None) => "two integers",
    }
}

const ORDERED_OPERANDS: &str = "two integers, reals, characters or strings";

fn is_integer(value: Value) -> bool {
    value.is_int() || value.as_kind(Kind::BigInt).is_some()
}

/// For two integers of which at least one is big, and so beyond every small one.
fn compare_integers(a: Value, b: Value) -> Ordering {
    let [(a_sign, a), (b_sign, b)] = [a, b].map(|n| match n.as_kind(Kind::BigInt) {
        Some(big) => (if big.header().id() == 0 { 1 } else { -1 }, big.raw_words()),
        None => (0, &[][..]),
    });
    let magnitude = || compare_magnitudes(a, b);
    i8::cmp(&a_sign, &b_sign)
        .then_with(|| if a_sign < 0 { magnitude().reverse() } else { magnitude() })
}

/// `None` on division by zero.
#[inline]
pub(crate) fn on_integers<N: Integer + Zero>(op: ArithOp, a: N, b: N) -> Option<N> {
    Some(match op {
        ArithOp::Add => a + b,
        ArithOp::Sub => a - b,
        ArithOp::Mul => a * b,
        _ if b.is_zero() => return None,
        ArithOp::Divide | ArithOp::RealDivide | ArithOp::Div => a.div_floor(&b),
        ArithOp::Mod => a.mod_floor(&b),
        ArithOp::Quot => a / b,
        ArithOp::Rem => a % b,
    })
}

/// `None` on overflow, and on division by zero. No operand may be the least `i128`.
#[inline]
fn on_double_words(op: ArithOp, a: i128, b: i128) -> Option<i128> {
    match op {
        ArithOp::Add => a.checked_add(b),
        ArithOp::Sub => a.checked_sub(b),
        ArithOp::Mul => a.checked_mul(b),
        _ => on_integers(op, a, b),
    }
}

/// `None` for the operations that reals do not have.
#[inline(always)]
pub fn on_reals(op: ArithOp, a: f64, b: f64) -> Option<f64> {
    match op {
        ArithOp::Add => Some(a + b),
        ArithOp::Sub => Some(a - b),
        ArithOp::Mul => Some(a * b),
        ArithOp::Divide | ArithOp::RealDivide => Some(a / b),
        _ => None,
    }
}

impl Vm {
    /// Oz does not wait for one operand of `Arith` if the other is wrong whatever that becomes.
    pub fn check_arith(&mut self, op: ArithOp, a: Value, b: Value) -> Result<(), Stop> {
        let fits = |value: Value| match value.as_real() {
            Some(_) => on_reals(op, 0.0, 0.0).is_some(),
            None => op != ArithOp::RealDivide && is_integer(value),
        };
        match self.beside_unbound(a, b) {
            Some(known) if !fits(known) => {
                Err(self.wrong_operands(spelling(op), operands_of(op), a, b))
            }
            _ => Ok(()),
        }
    }

    /// The same for an ordering.
    pub fn check_order(&mut self, op: CompareOp, a: Value, b: Value) -> Result<(), Stop> {
        let fits = |v: Value| is_integer(v) || v.as_real().is_some() || self.is_atom(v);
        match self.beside_unbound(a, b) {
            Some(known) if !fits(known) => {
                Err(self.wrong_operands(order_spelling(op), ORDERED_OPERANDS, a, b))
            }
            _ => Ok(()),
        }
    }

    /// In Oz, the operand that is determined, if the other is not.
    #[inline]
    fn beside_unbound(&self, a: Value, b: Value) -> Option<Value> {
        if self.dialect != Dialect::Oz {
            return None;
        }
        let (a, b) = (a.follow(), b.follow());
        match (a.as_transient(), b.as_transient()) {
            (None, Some(_)) => Some(a),
            (Some(_), None) => Some(b),
            _ => None,
        }
    }

    /// The meaning of `Arith`.
    pub fn arith(&mut self, op: ArithOp, a: Value, b: Value) -> Result<Value, Stop> {
        self.check_arith(op, a, b)?;
        let (a, b) = (self.determined(a)?, self.determined(b)?);
        if op == ArithOp::RealDivide && a.as_real().and(b.as_real()).is_none() {
            return Err(self.wrong_operands("/", operands_of(op), a, b));
        }
        if let (Some(x), Some(y)) = (a.as_int(), b.as_int()) {
            // With operands of 63 bits, only a product can overflow 64.
            if op != ArithOp::Mul || x.checked_mul(y).is_some() {
                return on_integers(op, x, y)
                    .map(|n| self.int(n))
                    .ok_or_else(|| self.raise_division(a));
            }
        }
        if let (Some(x), Some(y)) = (a.as_real(), b.as_real())
            && let Some(result) = on_reals(op, x, y)
        {
            return Ok(self.real(result));
        }
        if let (Some(x), Some(y)) = (a.as_word(), b.as_word()) {
            let Some(width) = common_width(x, y) else {
                return Err(self.wrong_operands(spelling(op), "words of one width", a, b));
            };
            let result = on_words(op, width, x.bits, y.bits);
            return result.map(|bits| self.word(width, bits)).ok_or_else(|| self.raise_division(a));
        }
        if let (Some(x), Some(y)) = (a.as_double_word(), b.as_double_word())
            && let Some(n) = on_double_words(op, x, y)
        {
            return Ok(self.heap.double_word(n));
        }
        if let Some(result) = in_one_pass(op, a, b) {
            self.reserve(result.digits.len())?;
            return Ok(self.heap.integer_of_digits(result.is_negative, &result.digits));
        }
        let (Some(x), Some(y)) = (Long::of(a), Long::of(b)) else {
            return Err(self.wrong_operands(spelling(op), operands_of(op), a, b));
        };
        self.reserve(((x.bits() + y.bits()) / 64) as usize)?;
        if op == ArithOp::Mul {
            self.check_factor(x.bits().min(y.bits()))?;
        }
        x.apply(op, y).map(|n| self.long(&n)).ok_or_else(|| self.raise_division(a))
    }

    /// A power of an integer beyond -1 to 1, with an exponent that is not negative.
    pub(crate) fn power(&mut self, base: &BigInt, exponent: &BigInt) -> Result<Value, Stop> {
        // No heap has room for the result where this cuts the exponent.
        let exponent = exponent.to_u64().unwrap_or(u64::MAX);
        let zeros = base.trailing_zeros().unwrap_or(0);
        let (odd, shift) = (base >> zeros, zeros.saturating_mul(exponent));
        let log2 = odd.magnitude().to_f64().map(f64::log2).filter(|log2| log2.is_finite());
        let bits = (log2.unwrap_or(odd.bits() as f64) * exponent as f64) as u64;
        self.reserve((bits.saturating_add(shift) / 64) as usize)?;
        self.check_factor(if exponent > 1 { bits / 2 } else { 0 })?;
        Ok(self.long(&Long::power(&odd, exponent as usize, shift as usize)))
    }

    /// A product cannot be interrupted, and one of larger factors would take minutes or days.
    fn check_factor(&mut self, bits: u64) -> Result<(), Stop> {
        const LIMIT: &str = "a product of two integers that both have more than 10 million digits";
        if bits <= 1 << 25 { Ok(()) } else { Err(self.halt(Halt::Limit(LIMIT))) }
    }

    /// The meaning of `Compare`.
    pub fn compare(&mut self, op: CompareOp, a: Value, b: Value) -> Result<bool, Stop> {
        let holds: fn(Ordering) -> bool = match op {
            CompareOp::Eq => return self.equal(a, b),
            CompareOp::Lt => Ordering::is_lt,
            CompareOp::Le => Ordering::is_le,
            CompareOp::Gt => Ordering::is_gt,
            CompareOp::Ge => Ordering::is_ge,
        };
        self.check_order(op, a, b)?;
        let (a, b) = (self.determined(a)?, self.determined(b)?);
        let order = if let (Some(x), Some(y)) = (a.as_int(), b.as_int()) {
            Some(x.cmp(&y))
        } else if let (Some(x), Some(y)) = (a.as_real(), b.as_real()) {
            x.partial_cmp(&y)
        } else if let (Some(x), Some(y)) = (a.as_char(), b.as_char()) {
            Some(x.cmp(&y))
        } else if let (Some(x), Some(y)) = (a.as_string(), b.as_string()) {
            Some(x.cmp(y))
        } else if let (Some(x), Some(y)) = (a.as_word(), b.as_word()) {
            let (x, y) = magnitudes(x, y);
            Some(x.cmp(&y))
        } else if is_integer(a) && is_integer(b) {
            Some(compare_integers(a, b))
        } else if [a, b].iter().all(|&s| s.is_symbol() && self.symbols.kind(s) == SymbolKind::Atom)
        {
            Some(self.symbols.text(a).cmp(self.symbols.text(b)))
        } else {
            return Err(self.wrong_operands(order_spelling(op), ORDERED_OPERANDS, a, b));
        };
        Ok(order.is_some_and(holds))
    }

    /// The meaning of `Test`.
    pub fn truth(&mut self, value: Value) -> Result<bool, Stop> {
        match value.follow() {
            sym::TRUE => Ok(true),
            sym::FALSE => Ok(false),
            other if self.dialect == Dialect::Oz && other.as_transient().is_none() => {
                let file = self.atom("");
                Err(self.raise_kernel("boolCaseType", &[file, Value::int(0), other]))
            }
            other => Err(self.unexpected("true or false", other)),
        }
    }

    #[cold]
    fn raise_division(&mut self, dividend: Value) -> Stop {
        match self.dialect {
            Dialect::Ml => self.raise(sym::DIV),
            Dialect::Oz => self.raise_kernel("div0", &[dividend]),
        }
    }

    #[cold]
    fn wrong_operands(&mut self, operator: &str, expected: &str, a: Value, b: Value) -> Stop {
        if self.dialect == Dialect::Oz {
            let expected =
                expected.replace("characters or strings", "or atoms").replace("reals", "floats");
            let operator = match operator {
                "quot" => "div",
                "rem" => "mod",
                "<=" => "=<",
                other => other,
            };
            return self.raise_oz_type(operator, &[a, b], &expected, 0);
        }
        let (a, b) = (self.show_briefly(a), self.show_briefly(b));
        self.raise_type(&format!("{operator} takes {expected}, found {a} and {b}"))
    }
}
