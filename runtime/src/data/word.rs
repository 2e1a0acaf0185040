//! The words of Standard ML: unsigned integers that wrap at their width.
//!
//! Types are not checked, so a literal is *unsized*: it is read at the width of what it meets, and
//! at the default width if that is unsized too. A sum, difference or product of unsized words is
//! unsized and keeps 64 bits, so it is right at whichever width it is read later.
//!
//! A word whose number fits 48 bits is *small*, and an immediate. Only the others have a box.

use ozvm_bytecode::{ArithOp, Word};

use crate::heap::Allocator;
use crate::{Kind, Value, Vm};

impl Value {
    #[inline]
    pub fn as_word(self) -> Option<Word> {
        let Some(word) = self.as_kind(Kind::Word) else { return self.as_small_word() };
        Some(Word { width: word.header().id() as u8, bits: word.raw_words()[0] })
    }
}

/// The bits of a word that a width has.
#[inline]
pub fn bits_at(width: u8, bits: u64) -> u64 {
    let width = if width == Word::UNSIZED { Word::DEFAULT_WIDTH } else { width };
    bits & u64::MAX >> (u64::BITS - u32::from(width))
}

/// The width of an operation on two words; `None` if each has its own.
#[inline]
pub fn common_width(a: Word, b: Word) -> Option<u8> {
    match (a.width, b.width) {
        (Word::UNSIZED, width) | (width, Word::UNSIZED) => Some(width),
        (width, other) => (width == other).then_some(width),
    }
}

/// The numbers that two words stand for beside each other.
#[inline]
pub(crate) fn magnitudes(a: Word, b: Word) -> (u64, u64) {
    let width = common_width(a, b).unwrap_or(Word::MAX_WIDTH);
    (bits_at(width, a.bits), bits_at(width, b.bits))
}

/// The result before it is cut to its width; `None` on division by zero.
#[inline]
pub(crate) fn on_words(op: ArithOp, width: u8, a: u64, b: u64) -> Option<u64> {
    match op {
        ArithOp::Add => Some(a.wrapping_add(b)),
        ArithOp::Sub => Some(a.wrapping_sub(b)),
        ArithOp::Mul => Some(a.wrapping_mul(b)),
        ArithOp::Mod | ArithOp::Rem => bits_at(width, a).checked_rem(bits_at(width, b)),
        _ => bits_at(width, a).checked_div(bits_at(width, b)),
    }
}

impl Vm {
    /// A word of as many of these bits as its width has.
    #[inline]
    pub fn word(&mut self, width: u8, bits: u64) -> Value {
        self.heap.word(Word { width, bits })
    }
}
