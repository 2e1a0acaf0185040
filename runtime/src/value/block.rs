//! Typed views of the blocks that values point to.
//!
//! Every access here is sound for one reason: a view is made only from a value with the matching
//! tag, such a value points to a whole block, and no value is kept across a safepoint.

use std::cell::Cell;
use std::cmp::Ordering;

use super::Value;
use super::layout::*;
use crate::{Packing, Proc};

/// What an object is. The collector does not look inside the kinds from `Real` on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Kind {
    /// The id is the shape; the payload is the fields.
    Record,
    /// The id is the procedure's.
    Closure,
    Cell,
    Array,
    /// Immutable, and equal by content; the payload is the elements.
    Vector,
    Thread,
    Space,
    /// One of Oz's further types; the id is the `Entity`.
    Entity,
    /// The id is the `FrameMode`.
    Frame,
    /// What a `ByteArray` turns into when something else is stored in it. Its first word is the
    /// `Array` that has the elements from then on.
    Unpacked,
    Real,
    /// One that is not small. The id is the width, or 0 for a word that has none of its own.
    Word,
    String,
    /// Laid out like an `Array` of the top level, but each element is the bits of a real.
    RealArray,
    /// An array of the top level that is laid out like a `String`. The id is the `Packing`.
    ByteArray,
    /// The id is 1 if it is negative; the payload is the magnitude, lowest word first.
    BigInt,
}

const _: () = assert!((Kind::BigInt as u8) < 16, "a header has four bits for the kind");

/// The first word of an object. Its low half alone tells shapes and procedures apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Header(u64);

impl Header {
    pub const MAX_ID: u32 = (1 << 24) - 1;
    /// Set in the id of a record whose features are not `1..=n`.
    pub const NOT_TUPLE: u32 = 1 << 23;
    pub const MAX_PAYLOAD_WORDS: usize = u32::MAX as usize;

    pub const REAL: Header = Header::new(Kind::Real, 0, 1);
    /// That of strings, but for their size.
    pub(crate) const STRING: Header = Header::new(Kind::String, 0, 0);
    pub const CELL: Header = Header::new(Kind::Cell, 0, 2);

    #[inline(always)]
    pub const fn new(kind: Kind, id: u32, payload_words: usize) -> Header {
        debug_assert!(id <= Header::MAX_ID && payload_words <= Header::MAX_PAYLOAD_WORDS);
        Header((payload_words as u64) << 32 | (id as u64) << 8 | (kind as u64) << 4 | HEADER_NIBBLE)
    }

    /// The header of a raw kind that a word of the heap is, if it is one.
    #[inline(always)]
    pub(crate) fn raw_in_word(word: Value) -> Option<Header> {
        // With the nibbles swapped, the headers of raw kinds are the greatest bytes.
        let least = (HEADER_NIBBLE as u8) << 4 | Kind::Real as u8;
        ((word.0 as u8).rotate_left(4) >= least).then_some(Header(word.0))
    }

    /// The header that a word of the heap is, if it is one.
    pub(crate) fn in_word(word: Value) -> Option<Header> {
        (word.0 & 0xf == HEADER_NIBBLE).then_some(Header(word.0))
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub(crate) const fn word(self) -> Value {
        Value(self.0)
    }

    #[inline(always)]
    pub fn kind(self) -> Kind {
        // SAFETY: `new` put a `Kind` in these bits.
        unsafe { std::mem::transmute(self.0 as u8 >> 4) }
    }

    #[inline(always)]
    pub fn is(self, kind: Kind) -> bool {
        self.0 as u8 == Header::new(kind, 0, 0).0 as u8
    }

    #[inline(always)]
    pub fn id(self) -> u32 {
        self.0 as u32 >> 8
    }

    #[inline(always)]
    pub const fn payload_words(self) -> usize {
        (self.0 >> 32) as usize
    }

    #[inline(always)]
    pub(crate) fn is_raw(self) -> bool {
        self.0 as u8 >> 4 >= Kind::Real as u8
    }
}

macro_rules! block_views {
    ($($(#[$doc:meta])* $name:ident $tag:ident $test:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub struct $name(Value);

        impl Value {
            #[inline(always)]
            pub fn $test(self) -> Option<$name> {
                (self.0.wrapping_sub($tag) & TAG_MASK == 0).then_some($name(self))
            }
        }

        impl $name {
            /// # Safety
            /// `address` must be the start of such a block.
            #[inline(always)]
            pub(crate) unsafe fn at(address: *mut Value) -> $name {
                $name(Value(address as u64 + $tag))
            }

            #[inline(always)]
            pub fn value(self) -> Value {
                self.0
            }

            #[inline(always)]
            fn words<'a>(self, start: usize, len: usize) -> &'a [Cell<Value>] {
                let address = (self.0.0 - $tag) as *const Cell<Value>;
                // SAFETY: see the module's comment; callers stay within the block.
                unsafe { std::slice::from_raw_parts(address.add(start), len) }
            }
        }
    )*};
}

block_views! {
    /// A list cell.
    Cons CONS_TAG as_cons,
    /// A block with a header.
    Object OBJECT_TAG as_object,
    /// A logic variable, bound or not.
    Transient TRANSIENT_TAG as_transient,
}

impl Cons {
    #[inline(always)]
    pub fn slots<'a>(self) -> &'a [Cell<Value>] {
        self.words(0, 2)
    }

    #[inline(always)]
    pub fn head(self) -> Value {
        self.slots()[0].get()
    }

    #[inline(always)]
    pub fn tail(self) -> Value {
        self.slots()[1].get()
    }
}

impl Transient {
    #[inline(always)]
    pub(crate) fn slots<'a>(self) -> &'a [Cell<Value>] {
        self.words(0, TRANSIENT_WORDS)
    }

    #[inline(always)]
    pub(crate) fn slot<'a>(self, index: usize) -> &'a Cell<Value> {
        &self.slots()[index]
    }

    #[inline(always)]
    pub fn state(self) -> Value {
        self.slot(TRANSIENT_STATE).get()
    }
}

impl Object {
    #[inline(always)]
    pub fn header(self) -> Header {
        Header(self.words(0, 1)[0].get().0)
    }

    /// The payload of a kind that holds values. Store pointers in it with `Vm::store`.
    #[inline(always)]
    pub fn slots<'a>(self) -> &'a [Cell<Value>] {
        debug_assert!(!self.header().is_raw());
        self.words(1, self.header().payload_words())
    }

    #[inline(always)]
    pub fn get(self, index: usize) -> Value {
        self.slots()[index].get()
    }

    /// # Safety
    /// `index` must be within the payload.
    #[inline(always)]
    pub unsafe fn slot_unchecked<'a>(self, index: usize) -> &'a Cell<Value> {
        debug_assert!(index < self.header().payload_words());
        &self.words(1 + index, 1)[0]
    }

    /// Those of a string or an array of bytes.
    #[inline(always)]
    pub(crate) fn bytes<'a>(self) -> &'a [Cell<u8>] {
        debug_assert!(matches!(self.header().kind(), Kind::String | Kind::ByteArray));
        let length = (self.words(1 + STRING_LENGTH, 1)[0].get().0 >> 1) as usize;
        // SAFETY: the payload is the length, as a small integer, and that many bytes.
        unsafe {
            std::slice::from_raw_parts(self.words(1 + STRING_BYTES, 0).as_ptr().cast(), length)
        }
    }

    pub(crate) fn raw_words<'a>(self) -> &'a [u64] {
        debug_assert!(self.header().is_raw());
        debug_assert!(!matches!(self.header().kind(), Kind::RealArray | Kind::ByteArray));
        let words = self.words(1, self.header().payload_words());
        // SAFETY: only the payloads of those two kinds are written once an object exists.
        unsafe { std::slice::from_raw_parts(words.as_ptr().cast(), words.len()) }
    }
}

impl Value {
    #[inline(always)]
    pub fn as_kind(self, kind: Kind) -> Option<Object> {
        self.as_object().filter(|object| object.header().is(kind))
    }

    #[inline(always)]
    pub fn as_real(self) -> Option<f64> {
        self.as_kind(Kind::Real).map(|real| f64::from_bits(real.words(1, 1)[0].get().0))
    }

    #[inline]
    pub fn as_string<'a>(self) -> Option<&'a [u8]> {
        let words = self.as_kind(Kind::String)?.raw_words();
        let length = (words[STRING_LENGTH] >> 1) as usize;
        // SAFETY: a string's payload is its length, as a small integer, and that many bytes.
        Some(unsafe { std::slice::from_raw_parts(words[STRING_BYTES..].as_ptr().cast(), length) })
    }

    /// The order of two strings. Most differ early, so this beats a call of `memcmp`.
    #[inline]
    pub fn string_order(self, other: Value) -> Option<Ordering> {
        let (a, b) =
            (self.as_kind(Kind::String)?.raw_words(), other.as_kind(Kind::String)?.raw_words());
        // The last word is padded with zeros, which sort first.
        let mut words = a[STRING_BYTES..].iter().zip(&b[STRING_BYTES..]);
        Some(match words.find(|(x, y)| x != y) {
            Some((x, y)) => x.to_be().cmp(&y.to_be()),
            None => a[STRING_LENGTH].cmp(&b[STRING_LENGTH]),
        })
    }

    /// The elements of an array.
    #[inline(always)]
    pub fn as_array<'a>(self) -> Option<&'a [Cell<Value>]> {
        self.as_kind(Kind::Array).map(|array| &array.slots()[ARRAY_ELEMENTS..])
    }

    /// The elements of an array that has no boxes.
    #[inline(always)]
    pub fn as_reals<'a>(self) -> Option<&'a [Cell<f64>]> {
        let array = self.as_kind(Kind::RealArray)?;
        let words =
            array.words(1 + ARRAY_ELEMENTS, array.header().payload_words() - ARRAY_ELEMENTS);
        // SAFETY: a real has the size and alignment of a word, and any bits are one.
        Some(unsafe { std::slice::from_raw_parts(words.as_ptr().cast(), words.len()) })
    }

    /// Turns an array that has no boxes into an ordinary one of zeros, and gives its elements.
    pub(crate) fn clear_reals<'a>(self) -> &'a [Cell<Value>] {
        let Some(reals) = self.as_reals() else { return &[] };
        reals.iter().for_each(|real| real.set(f64::from_bits(Value::int(0).bits())));
        self.first_word().set(Header::new(Kind::Array, 0, ARRAY_ELEMENTS + reals.len()).word());
        self.as_array().unwrap_or_default()
    }

    /// The elements of an array that has a byte for each, and what they stand for.
    #[inline(always)]
    pub fn as_bytes<'a>(self) -> Option<(&'a [Cell<u8>], Packing)> {
        let array = self.as_kind(Kind::ByteArray)?;
        let packing = if array.header().id() == 0 { Packing::Words } else { Packing::Chars };
        Some((array.bytes(), packing))
    }

    /// Turns an array of bytes into an `Unpacked` of zeros, and gives the slot for its array.
    pub(crate) fn clear_bytes<'a>(self) -> Option<&'a Cell<Value>> {
        let array = self.as_kind(Kind::ByteArray)?;
        let words = array.header().payload_words();
        array.words(1, words).iter().for_each(|word| word.set(Value::int(0)));
        self.first_word().set(Header::new(Kind::Unpacked, 0, words).word());
        array.slots().first()
    }

    /// The array that has the elements of an `Unpacked`. Any other value is its own.
    #[inline]
    pub(crate) fn unpacked(self) -> Value {
        self.as_kind(Kind::Unpacked).map_or(self, |husk| husk.get(0))
    }

    /// The procedure of a closure.
    #[inline(always)]
    pub fn as_closure(self) -> Option<&'static Proc> {
        let proc = self.as_kind(Kind::Closure)?.words(1 + CLOSURE_PROC, 1)[0].get();
        // SAFETY: this word of a closure is set from `Value::address_of` a procedure.
        Some(unsafe { proc.referent() })
    }

    /// The fields of a list cell or record; none for any other value.
    #[inline(always)]
    pub fn fields<'a>(self) -> &'a [Cell<Value>] {
        match self.as_cons() {
            Some(cons) => cons.slots(),
            None => self.as_kind(Kind::Record).map_or(&[], Object::slots),
        }
    }

    /// A field of a list cell or record, or the content of a cell.
    ///
    /// # Safety
    /// The value must be such a block, and have that field.
    #[inline(always)]
    pub unsafe fn field_unchecked(self, index: u32) -> Value {
        let header_words = usize::from(self.tag() == OBJECT_TAG);
        // SAFETY: the caller's promise.
        unsafe { ((self.0 & !TAG_MASK) as *const Value).add(header_words + index as usize).read() }
    }

    /// A word that holds the address of code, which the collector takes for an integer.
    #[inline(always)]
    pub fn address_of<T>(code: &'static T) -> Value {
        const { assert!(align_of::<T>() > 1) };
        Value(code as *const T as u64)
    }

    /// # Safety
    /// The word must come from `address_of` with the same type.
    #[inline(always)]
    pub(crate) unsafe fn referent<T>(self) -> &'static T {
        // SAFETY: the caller's promise.
        unsafe { &*(self.0 as *const T) }
    }

    /// The first word of the block that this value points to.
    #[inline(always)]
    pub(crate) fn first_word<'a>(self) -> &'a Cell<Value> {
        assert!(!self.is_immediate());
        // SAFETY: see the module's comment; every block has a first word.
        unsafe { &*((self.0 & !TAG_MASK) as *const Cell<Value>) }
    }

    /// The word that redirects a block to this one. Addresses have at most 56 bits.
    #[inline(always)]
    pub(crate) fn to_link(self) -> Value {
        Value(self.0 << 8 | LINK_BYTE)
    }

    #[inline(always)]
    pub(crate) fn link_target(self) -> Option<Value> {
        (self.0 & 0xff == LINK_BYTE).then_some(Value(self.0 >> 8))
    }
}
