//! Taking operands of an expected type: each waits for an unbound one and raises on a wrong one.

use num_bigint::BigInt;
use smallvec::SmallVec;

use crate::{Kind, Object, Stop, Value, Vm, sym};

/// Most lists that builtins take are short, and then need no `malloc`.
type Elements = SmallVec<[Value; 32]>;

impl Vm {
    #[inline]
    pub fn expect<T>(
        &mut self,
        expected: &str,
        operand: Value,
        test: impl FnOnce(Value) -> Option<T>,
    ) -> Result<T, Stop> {
        test(operand.follow()).ok_or_else(|| self.unexpected(expected, operand))
    }

    #[inline]
    pub(crate) fn expect_cell(&mut self, operand: Value) -> Result<Object, Stop> {
        self.expect("a cell", operand, |value| value.as_kind(Kind::Cell))
    }

    #[inline]
    pub(crate) fn expect_string<'a>(&mut self, operand: Value) -> Result<&'a [u8], Stop> {
        self.expect("a string", operand, Value::as_string)
    }

    #[inline]
    pub(crate) fn expect_char(&mut self, operand: Value) -> Result<u8, Stop> {
        self.expect("a character", operand, Value::as_char)
    }

    #[inline]
    pub(crate) fn expect_real(&mut self, operand: Value) -> Result<f64, Stop> {
        self.expect("a real", operand, Value::as_real)
    }

    pub(crate) fn expect_integer(&mut self, operand: Value) -> Result<BigInt, Stop> {
        self.expect("an integer", operand, Value::as_integer)
    }

    /// An integer that is to be checked against bounds. A big one gives the nearest small one.
    #[inline]
    pub(crate) fn expect_clamped(&mut self, operand: Value) -> Result<i64, Stop> {
        self.expect("an integer", operand, |value| {
            value.as_int().or_else(|| {
                let is_negative = value.as_kind(Kind::BigInt)?.header().id() != 0;
                Some(if is_negative { Value::MIN_INT } else { Value::MAX_INT })
            })
        })
    }

    /// The elements of a list, each taken by `expect`.
    pub(crate) fn expect_list_of<T>(
        &mut self,
        list: Value,
        expect: impl Fn(&mut Vm, Value) -> Result<T, Stop>,
    ) -> Result<Vec<T>, Stop> {
        let elements = self.expect_list(list)?;
        let mut taken = Vec::with_capacity(elements.len());
        for &element in &elements {
            taken.push(expect(self, element)?);
        }
        Ok(taken)
    }

    /// The elements of a list, once its whole spine is determined.
    pub(crate) fn expect_list(&mut self, list: Value) -> Result<Elements, Stop> {
        let mut elements = Elements::new();
        let mut rest = list.follow();
        // A cyclic list comes back to a cell that was noted at a power of two.
        let mut noted = Value::HOLE;
        while let Some(cell) = rest.as_cons().filter(|_| rest != noted) {
            elements.push(cell.head());
            if elements.len().is_power_of_two() {
                noted = rest;
            }
            rest = cell.tail().follow();
        }
        self.determined(rest)?;
        if rest == sym::NIL { Ok(elements) } else { Err(self.unexpected("a finite list", list)) }
    }
}
