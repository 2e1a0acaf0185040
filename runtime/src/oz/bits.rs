//! The representation that bit arrays and bit strings share.
//!
//! The bits are packed into small integers, so that the collector needs no special case. Those
//! beyond the width are clear, which makes bit strings with equal words equal.

use std::cell::Cell;
use std::ops::Range;

use super::Entity;
use crate::{Object, Stop, Value, Vm};

/// Payload indices.
const LOW: usize = 1;
const WIDTH: usize = 2;
const WORDS: usize = 3;

const WORD_BITS: usize = u32::BITS as usize;

#[derive(Clone, Copy)]
pub(crate) struct Bits(Object);

#[inline(always)]
fn word(slot: Value) -> u32 {
    (slot.bits() >> 1) as u32
}

impl Bits {
    #[inline]
    pub fn of(entity: Entity, value: Value) -> Option<Bits> {
        value.as_entity(entity).map(Bits)
    }

    pub fn value(self) -> Value {
        self.0.value()
    }

    pub fn home<'a>(self) -> &'a Cell<Value> {
        &self.0.slots()[Entity::HOME]
    }

    #[inline]
    fn number(self, index: usize) -> i64 {
        self.0.get(index).as_int().unwrap_or(0)
    }

    #[inline]
    pub fn indices(self) -> Range<i64> {
        self.number(LOW)..self.number(LOW) + self.number(WIDTH)
    }

    #[inline]
    pub fn words(self) -> impl DoubleEndedIterator<Item = u32> + ExactSizeIterator {
        self.0.slots()[WORDS..].iter().map(|slot| word(slot.get()))
    }

    /// The indices whose bit is `bit`, from the highest down.
    pub fn falling_indices(self, bit: bool) -> impl Iterator<Item = i64> {
        let Range { start, end } = self.indices();
        let of_word = move |(place, word): (usize, u32)| {
            let mut rest = if bit { word } else { !word };
            std::iter::from_fn(move || {
                let highest = rest.checked_ilog2()?;
                rest ^= 1 << highest;
                Some(start + (place * WORD_BITS) as i64 + i64::from(highest))
            })
        };
        self.words().enumerate().rev().flat_map(of_word).skip_while(move |&index| index >= end)
    }

    /// The payload index of a bit's word, and its mask. The bit must be one of `indices`.
    fn locate(self, index: i64) -> (usize, i64) {
        let offset = (index - self.number(LOW)) as usize;
        (WORDS + offset / WORD_BITS, 1 << (offset % WORD_BITS))
    }

    pub fn get(self, index: i64) -> bool {
        let (word, mask) = self.locate(index);
        self.number(word) & mask != 0
    }

    pub fn put(self, index: i64, bit: bool) {
        let (word, mask) = self.locate(index);
        let others = self.number(word) & !mask;
        self.0.slots()[word].set(Value::int(if bit { others | mask } else { others }));
    }

    /// Replaces each word by `operation` of it and the same word of `other`, which is as wide.
    #[inline]
    pub fn combine(self, other: Bits, operation: impl Fn(u32, u32) -> u32) {
        let slots = &self.0.slots()[WORDS..];
        for (slot, other) in slots.iter().zip(other.words()) {
            slot.set(Value::int(operation(word(slot.get()), other).into()));
        }
        if let (Some(last), used @ 1..) = (slots.last(), self.number(WIDTH) as usize % WORD_BITS) {
            last.set(Value::int((word(last.get()) & ((1 << used) - 1)).into()));
        }
    }

    pub fn has_content_of(self, other: Bits) -> bool {
        self.0.slots()[LOW..] == other.0.slots()[LOW..]
    }
}

impl Vm {
    /// All clear. The range must start at a small integer.
    pub(crate) fn new_bits(&mut self, entity: Entity, indices: Range<i64>) -> Result<Bits, Stop> {
        let width = indices.end.abs_diff(indices.start) as usize;
        self.reserve(WORDS + width.div_ceil(WORD_BITS))?;
        let bits = self.bits_of(entity, indices.start, width, |_| 0);
        self.expect_entity(entity, bits).map(Bits)
    }

    /// The first bit is the lowest of the first byte.
    pub(crate) fn bit_string(&mut self, width: usize, bytes: &[u8]) -> Value {
        self.bits_of(Entity::BitString, 0, width, |index| {
            let word =
                bytes[4 * index..].iter().take(4).rfold(0, |word, &b| word << 8 | i64::from(b));
            word & ((1 << (width - WORD_BITS * index).min(WORD_BITS)) - 1)
        })
    }

    fn bits_of(
        &mut self,
        entity: Entity,
        low: i64,
        width: usize,
        word: impl Fn(usize) -> i64,
    ) -> Value {
        let home = self.space;
        self.object(entity.header(WORDS + width.div_ceil(WORD_BITS)), |index| match index {
            Entity::HOME => home,
            LOW => Value::int(low),
            WIDTH => Value::int(width as i64),
            _ => Value::int(word(index - WORDS)),
        })
    }
}
