//! The checks that raise `Subscript` and `Size`.

use super::Outcome;
use crate::layout::WORD_BYTES;
use crate::{Stop, Value, Vm, sym};

/// The library states this as `Array.maxLen`, `Vector.maxLen` and `String.maxSize`.
const MAX_LENGTH: usize = (1 << 54) - 1;

impl Vm {
    #[inline]
    pub(super) fn expect_element<'a, T>(
        &mut self,
        elements: &'a [T],
        index: Value,
    ) -> Result<&'a T, Stop> {
        let index = usize::try_from(self.expect_clamped(index)?).ok();
        index.and_then(|index| elements.get(index)).ok_or_else(|| self.raise(sym::SUBSCRIPT))
    }

    pub(super) fn subrange<'a, T>(
        &mut self,
        elements: &'a [T],
        start: i64,
        length: i64,
    ) -> Result<&'a [T], Stop> {
        let range = || elements.get(usize::try_from(start).ok()?..)?.get(..length.try_into().ok()?);
        range().ok_or_else(|| self.raise(sym::SUBSCRIPT))
    }

    pub(super) fn expect_length(&mut self, operand: Value) -> Result<usize, Stop> {
        let length = usize::try_from(self.expect_clamped(operand)?).unwrap_or(usize::MAX);
        self.check_length(length).map(|()| length)
    }

    /// [`Vm::reserve`] for an object of this many words.
    #[inline]
    pub(super) fn reserve_elements(&mut self, length: usize) -> Result<(), Stop> {
        self.check_length(length)?;
        self.reserve(length)
    }

    /// [`Vm::reserve`] for a string of this many bytes.
    #[inline]
    pub(super) fn reserve_string(&mut self, length: usize) -> Result<(), Stop> {
        self.check_length(length)?;
        self.reserve(length.div_ceil(WORD_BYTES))
    }

    /// A string that may be larger than the operands that it was made from.
    pub(super) fn checked_string(&mut self, bytes: &[u8]) -> Outcome {
        self.reserve_string(bytes.len())?;
        Ok(self.string(bytes))
    }

    #[inline]
    fn check_length(&mut self, length: usize) -> Result<(), Stop> {
        if length <= MAX_LENGTH { Ok(()) } else { Err(self.raise(sym::SIZE)) }
    }
}
