//! Making blocks, in the heap or among the constants.
//!
//! Each function here writes every word that it was given, so a collection finds only whole blocks.

use std::mem::MaybeUninit;

use num_bigint::{BigInt, Sign};
use num_traits::ToPrimitive;
use ozvm_bytecode::Word;

use crate::layout::{SMALL_WORD_BITS, STRING_BYTES, STRING_LENGTH, TRANSIENT_WORDS, WORD_BYTES};
use crate::{Cons, Header, Kind, Object, Proc, Transient, Value, bits_at};

pub(crate) trait Allocator {
    /// The address of `words` words that nothing else uses.
    fn allocate(&mut self, words: usize) -> *mut Value;

    #[inline(always)]
    fn cons(&mut self, head: Value, tail: Value) -> Value {
        let address = self.allocate(2);
        // SAFETY: the two words are ours, and make a list cell.
        unsafe {
            address.cast::<[Value; 2]>().write([head, tail]);
            Cons::at(address).value()
        }
    }

    #[inline(always)]
    fn transient(&mut self, words: [Value; TRANSIENT_WORDS]) -> Transient {
        let address = self.allocate(TRANSIENT_WORDS);
        // SAFETY: the words are ours, and make a transient.
        unsafe {
            address.cast::<[Value; TRANSIENT_WORDS]>().write(words);
            Transient::at(address)
        }
    }

    /// `word` gives each word of the payload, in order.
    #[inline(always)]
    fn object(&mut self, header: Header, mut word: impl FnMut(usize) -> Value) -> Object {
        let words = header.payload_words();
        let address = self.allocate(1 + words);
        // SAFETY: the header and its payload are within the words that are ours.
        unsafe {
            address.write(header.word());
            (0..words).for_each(|index| address.add(1 + index).write(word(index)));
            Object::at(address)
        }
    }

    #[inline(always)]
    fn raw_object(&mut self, header: Header, mut word: impl FnMut(usize) -> u64) -> Value {
        debug_assert!(header.is_raw());
        // SAFETY: nothing reads the payload of a raw kind as values.
        self.object(header, |index| unsafe { Value::from_bits(word(index)) }).value()
    }

    #[inline(always)]
    fn closure(&mut self, proc: &'static Proc, mut capture: impl FnMut(usize) -> Value) -> Value {
        let word =
            |index: usize| index.checked_sub(1).map_or(Value::address_of(proc), &mut capture);
        self.object(proc.header, word).value()
    }

    #[inline(always)]
    fn real(&mut self, real: f64) -> Value {
        self.raw_object(Header::REAL, |_| real.to_bits())
    }

    #[inline(always)]
    fn word(&mut self, Word { width, bits }: Word) -> Value {
        let bits = if width == Word::UNSIZED { bits } else { bits_at(width, bits) };
        if bits >> SMALL_WORD_BITS == 0 {
            return Value::small_word(width, bits);
        }
        self.raw_object(Header::new(Kind::Word, width.into(), 1), |_| bits)
    }

    #[inline]
    fn string(&mut self, bytes: &[u8]) -> Value {
        self.bytes_object(Header::STRING, bytes.len(), |room| _ = room.write_copy_of_slice(bytes))
    }

    /// A string or an array of bytes, with the kind and id of `like`. `fill` writes all its bytes.
    #[inline(always)]
    fn bytes_object(
        &mut self,
        like: Header,
        length: usize,
        fill: impl FnOnce(&mut [MaybeUninit<u8>]),
    ) -> Value {
        let words = STRING_BYTES + length.div_ceil(WORD_BYTES);
        let address = self.allocate(1 + words);
        // SAFETY: the words are ours, and each is written.
        unsafe {
            // Zeros pad the last word. Without any bytes that is the length, which comes next.
            address.add(words).write(Value::int(0));
            address.write(Header::new(like.kind(), like.id(), words).word());
            address.add(1 + STRING_LENGTH).write(Value::int(length as i64));
            fill(std::slice::from_raw_parts_mut(address.add(1 + STRING_BYTES).cast(), length));
            Object::at(address).value()
        }
    }

    /// A small integer if `n` fits one, so that each integer has one form.
    fn integer(&mut self, n: &BigInt) -> Value {
        if let Some(small) = n.to_i64().and_then(Value::try_int) {
            return small;
        }
        let mut digits = n.iter_u64_digits();
        let header = Header::new(Kind::BigInt, (n.sign() == Sign::Minus).into(), digits.len());
        self.raw_object(header, |_| digits.next().unwrap_or(0))
    }

    /// The same for an `i128`.
    #[inline]
    fn double_word(&mut self, n: i128) -> Value {
        let magnitude = n.unsigned_abs();
        self.integer_of_digits(n < 0, &[magnitude as u64, (magnitude >> 64) as u64])
    }

    /// The same for a magnitude whose least significant digit is first.
    #[inline(always)]
    fn integer_of_digits(&mut self, is_negative: bool, digits: &[u64]) -> Value {
        let length = digits.iter().rposition(|&digit| digit != 0).map_or(0, |last| last + 1);
        let low = i128::from(digits.first().copied().unwrap_or(0));
        let small = (if is_negative { -low } else { low }).to_i64().and_then(Value::try_int);
        if let (Some(small), 0 | 1) = (small, length) {
            return small;
        }
        let header = Header::new(Kind::BigInt, is_negative.into(), length);
        let digits = &digits[..header.payload_words()];
        self.raw_object(header, |index| digits[index])
    }
}

/// The constants of a module. They point only to each other, so no collection visits them.
#[derive(Default)]
pub(crate) struct ConstantSpace {
    chunks: Vec<Vec<Value>>,
}

impl ConstantSpace {
    /// For constants that take no more than this many words.
    pub fn of_words(words: usize) -> ConstantSpace {
        ConstantSpace { chunks: vec![Vec::with_capacity(words)] }
    }

    pub fn addresses(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        let ranges = self.chunks.iter().map(|chunk| chunk.as_ptr_range());
        ranges.map(|range| range.start as usize..range.end as usize)
    }
}

impl Allocator for ConstantSpace {
    fn allocate(&mut self, words: usize) -> *mut Value {
        const CHUNK_WORDS: usize = 1024;
        if self.chunks.last().is_none_or(|chunk| chunk.capacity() - chunk.len() < words) {
            self.chunks.push(Vec::with_capacity(words.max(CHUNK_WORDS)));
        }
        let last = self.chunks.len() - 1;
        let chunk = &mut self.chunks[last];
        let start = chunk.len();
        // This stays within the capacity, so the chunk does not move.
        chunk.resize(start + words, Value::HOLE);
        chunk.as_mut_ptr().wrapping_add(start)
    }
}
