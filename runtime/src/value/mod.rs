//! The tagged word that every tier shares.
//!
//! ```text
//! nnnn...nnn0   small integer, 63 bits
//! pppp...p001   list cell    -> [head] [tail]
//! pppp...p011   object       -> [header] [payload ...]
//! pppp...p101   transient    -> [state] [waiters] [home] [attribute]
//! .... 00000111 symbol: an atom, constructor or name; 28 bits of serial, 28 of table index
//! .... 00010111 character
//! .... 00100111 marker: a word that no program can hold
//! .... 00110111 link: the first word of a block that the collector or the unifier redirected
//! .... 10000111 small word of Standard ML: 48 bits of number, 8 of width
//! .... kkkk1111 header: 32 bits of payload words, 24 bits of id, 4 of kind
//! ```
//!
//! A *word* is 8 bytes. A *block* is a list cell, an object or a transient. A *transient* is a
//! logic variable: its state is a marker while it is unbound, and its value afterwards. A value
//! is *determined* when following bound transients ends at something else.
//!
//! No value looks like a header, so the collector can scan list cells and transients, which have
//! none. Addresses of code are even, so it takes them for integers.

mod block;
mod by_address;

pub use block::{Cons, Header, Kind, Object, Transient};
pub(crate) use by_address::{BlockMap, BlockSet};

/// Tags and field positions, for code that reads words directly.
pub mod layout {
    pub const WORD_BYTES: usize = 8;

    pub const TAG_MASK: u64 = 7;
    pub const CONS_TAG: u64 = 1;
    pub const OBJECT_TAG: u64 = 3;
    pub const TRANSIENT_TAG: u64 = 5;
    pub const IMMEDIATE_TAG: u64 = 7;

    pub const SYMBOL_BYTE: u64 = 0x07;
    pub const CHAR_BYTE: u64 = 0x17;
    pub const MARKER_BYTE: u64 = 0x27;
    pub const LINK_BYTE: u64 = 0x37;
    pub const SMALL_WORD_BYTE: u64 = 0x87;
    /// Where the number of a small word starts, and how many bits it has.
    pub const SMALL_WORD_SHIFT: u32 = 16;
    pub const SMALL_WORD_BITS: u32 = u64::BITS - SMALL_WORD_SHIFT;
    pub const HEADER_NIBBLE: u64 = 0xf;

    /// Payload indices. A closure's captures, an array's elements and a string's bytes come last.
    pub const CLOSURE_PROC: usize = 0;
    pub const CLOSURE_CAPTURES: usize = 1;
    pub const CELL_CONTENT: usize = 0;
    pub const CELL_HOME: usize = 1;
    pub const ARRAY_HOME: usize = 0;
    pub const ARRAY_ELEMENTS: usize = 1;
    pub const STRING_LENGTH: usize = 0;
    pub const STRING_BYTES: usize = 1;

    /// Word indices in a transient.
    pub const TRANSIENT_STATE: usize = 0;
    pub const TRANSIENT_WAITERS: usize = 1;
    pub const TRANSIENT_HOME: usize = 2;
    pub const TRANSIENT_ATTRIBUTE: usize = 3;
    pub const TRANSIENT_WORDS: usize = 4;
}

use layout::*;
use ozvm_bytecode::Word;

/// A tagged word. `==` is identity; see `Vm::equal` for the languages' equality.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Value(u64);

impl std::hash::Hash for Value {
    /// Names differ only in their high bits, which a multiplying hasher never spreads downwards.
    #[inline]
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.0 ^ self.0 >> 32);
    }
}

/// A value taken apart by type.
#[derive(Clone, Copy)]
pub enum View {
    Int(i64),
    Char(u8),
    SmallWord(Word),
    Symbol,
    Cons(Cons),
    Object(Kind, Object),
    /// Unbound.
    Transient(Transient),
}

impl Value {
    pub const MIN_INT: i64 = i64::MIN >> 1;
    pub const MAX_INT: i64 = i64::MAX >> 1;

    /// An unfilled field, and "nothing" in the fields of the runtime's own objects.
    pub const HOLE: Value = Value::marker(0);
    /// What native code and its stubs return instead of a result; `Vm::stop` says why.
    pub const STOPPED: Value = Value::marker(1);
    /// The state of an unbound variable.
    pub const FREE: Value = Value::marker(2);

    pub(crate) const fn marker(index: u64) -> Value {
        Value(index << 8 | MARKER_BYTE)
    }

    /// # Safety
    /// `bits` must be a value as this module lays them out, and a pointer must be live.
    #[inline(always)]
    pub const unsafe fn from_bits(bits: u64) -> Value {
        Value(bits)
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub const fn tag(self) -> u64 {
        self.0 & TAG_MASK
    }

    /// `n` must be within `MIN_INT..=MAX_INT`; `Vm::int` takes any.
    #[inline(always)]
    pub const fn int(n: i64) -> Value {
        debug_assert!(Value::MIN_INT <= n && n <= Value::MAX_INT);
        Value((n << 1) as u64)
    }

    #[inline(always)]
    pub fn try_int(n: i64) -> Option<Value> {
        n.checked_mul(2).map(|bits| Value(bits as u64))
    }

    #[inline(always)]
    pub const fn is_int(self) -> bool {
        self.0 & 1 == 0
    }

    #[inline(always)]
    pub fn as_int(self) -> Option<i64> {
        self.is_int().then_some(self.0 as i64 >> 1)
    }

    #[inline(always)]
    pub const fn both_ints(self, other: Value) -> bool {
        (self.0 | other.0) & 1 == 0
    }

    /// The sum of two small integers, if it is one.
    #[inline(always)]
    pub fn small_add(self, other: Value) -> Option<Value> {
        let sum = (self.0 as i64).checked_add(other.0 as i64);
        sum.filter(|_| self.both_ints(other)).map(|bits| Value(bits as u64))
    }

    /// The difference of two small integers, if it is one.
    #[inline(always)]
    pub fn small_sub(self, other: Value) -> Option<Value> {
        let difference = (self.0 as i64).checked_sub(other.0 as i64);
        difference.filter(|_| self.both_ints(other)).map(|bits| Value(bits as u64))
    }

    /// The product of two small integers, if it is one.
    #[inline(always)]
    pub fn small_mul(self, other: Value) -> Option<Value> {
        let product = (self.0 as i64).checked_mul(other.0 as i64 >> 1);
        product.filter(|_| self.both_ints(other)).map(|bits| Value(bits as u64))
    }

    #[inline(always)]
    pub const fn char(byte: u8) -> Value {
        Value((byte as u64) << 8 | CHAR_BYTE)
    }

    #[inline(always)]
    pub fn as_char(self) -> Option<u8> {
        (self.0 & 0xff == CHAR_BYTE).then_some((self.0 >> 8) as u8)
    }

    /// The number must fit [`SMALL_WORD_BITS`]; `Vm::word` takes any.
    #[inline(always)]
    pub const fn small_word(width: u8, bits: u64) -> Value {
        debug_assert!(bits >> SMALL_WORD_BITS == 0);
        Value(bits << SMALL_WORD_SHIFT | (width as u64) << 8 | SMALL_WORD_BYTE)
    }

    #[inline(always)]
    pub fn as_small_word(self) -> Option<Word> {
        let word = Word { width: (self.0 >> 8) as u8, bits: self.0 >> SMALL_WORD_SHIFT };
        (self.0 & 0xff == SMALL_WORD_BYTE).then_some(word)
    }

    pub(crate) const SYMBOL_BITS: u32 = 28;

    pub(crate) const fn symbol(index: u32, serial: u32) -> Value {
        Value(((serial as u64) << Value::SYMBOL_BITS | index as u64) << 8 | SYMBOL_BYTE)
    }

    #[inline(always)]
    pub const fn is_symbol(self) -> bool {
        self.0 & 0xff == SYMBOL_BYTE
    }

    pub(crate) fn symbol_index(self) -> usize {
        debug_assert!(self.is_symbol());
        (self.0 >> 8) as usize & ((1 << Value::SYMBOL_BITS) - 1)
    }

    #[inline(always)]
    pub const fn bool(truth: bool) -> Value {
        if truth { crate::sym::TRUE } else { crate::sym::FALSE }
    }

    #[inline(always)]
    pub(crate) const fn is_marker(self) -> bool {
        self.0 & 0xff == MARKER_BYTE
    }

    /// Whether this is all there is to the value, so that it points to no block.
    #[inline(always)]
    pub const fn is_immediate(self) -> bool {
        self.is_int() || self.tag() == IMMEDIATE_TAG
    }

    /// True of every immediate but a small word, which also equals words of other widths.
    #[inline(always)]
    pub const fn equals_only_itself(self) -> bool {
        self.is_int() || self.0 & SMALL_WORD_BYTE == IMMEDIATE_TAG
    }

    /// Follows bound transients, to a determined value or an unbound transient.
    #[inline(always)]
    pub fn follow(mut self) -> Value {
        while let Some(transient) = self.as_transient() {
            let state = transient.state();
            if state.is_marker() {
                break;
            }
            self = state;
        }
        self
    }

    /// Follows bound transients first.
    #[inline]
    pub fn view(self) -> View {
        let value = self.follow();
        if let Some(n) = value.as_int() {
            View::Int(n)
        } else if let Some(cons) = value.as_cons() {
            View::Cons(cons)
        } else if let Some(object) = value.as_object() {
            View::Object(object.header().kind(), object)
        } else if let Some(transient) = value.as_transient() {
            View::Transient(transient)
        } else if let Some(word) = value.as_small_word() {
            View::SmallWord(word)
        } else {
            value.as_char().map_or(View::Symbol, View::Char)
        }
    }
}

impl std::fmt::Debug for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "Value({:#x})", self.0)
    }
}
