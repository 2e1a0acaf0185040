//! ML's arrays. One that is made of reals at the top level holds them without boxes, until
//! something else is stored in it. It then turns into an ordinary array, in place and for good.

use std::cell::Cell;

use crate::heap::Allocator;
use crate::layout::{ARRAY_ELEMENTS, ARRAY_HOME};
use crate::{Header, Kind, Packing, Stop, Value, Vm};

const BOX_WORDS: usize = 2;

/// The elements of an array or vector.
#[derive(Clone, Copy)]
pub(crate) enum Elements<'a> {
    Values(&'a [Cell<Value>]),
    Reals(&'a [Cell<f64>]),
    Bytes(&'a [Cell<u8>], Packing),
}

impl Elements<'_> {
    #[inline]
    pub fn of_array(array: Value) -> Option<Self> {
        (array.as_array().map(Elements::Values))
            .or_else(|| array.as_reals().map(Elements::Reals))
            .or_else(|| array.as_bytes().map(|(bytes, packing)| Elements::Bytes(bytes, packing)))
            .or_else(|| array.unpacked().as_array().map(Elements::Values))
    }

    /// A string as a vector of characters or words. These must not be written.
    pub fn of_string(string: Value, packing: Packing) -> Option<Self> {
        string.as_kind(Kind::String).map(|string| Elements::Bytes(string.bytes(), packing))
    }

    /// `None` if they do not go that far.
    pub fn part(self, start: i64, length: i64) -> Option<Self> {
        let start = usize::try_from(start).ok()?;
        let range = start..start.checked_add(length.try_into().ok()?)?;
        Some(match self {
            Elements::Values(values) => Elements::Values(values.get(range)?),
            Elements::Reals(reals) => Elements::Reals(reals.get(range)?),
            Elements::Bytes(bytes, packing) => Elements::Bytes(bytes.get(range)?, packing),
        })
    }

    pub fn len(self) -> usize {
        match self {
            Elements::Values(values) => values.len(),
            Elements::Reals(reals) => reals.len(),
            Elements::Bytes(bytes, _) => bytes.len(),
        }
    }

    pub fn real(self, index: usize) -> Option<f64> {
        match self {
            Elements::Values(values) => values[index].get().follow().as_real(),
            Elements::Reals(reals) => Some(reals[index].get()),
            Elements::Bytes(..) => None,
        }
    }

    pub fn byte(self, index: usize, wanted: Packing) -> Option<u8> {
        match self {
            Elements::Values(values) => wanted.byte(values[index].get().follow()),
            Elements::Reals(_) => None,
            Elements::Bytes(bytes, packing) => (packing == wanted).then(|| bytes[index].get()),
        }
    }

    /// What `Vm::element` allocates for all of them.
    pub fn box_words(self) -> usize {
        if let Elements::Reals(reals) = self { BOX_WORDS * reals.len() } else { 0 }
    }
}

impl Vm {
    #[inline]
    pub(crate) fn element(&mut self, elements: Elements, index: usize) -> Value {
        match elements {
            Elements::Values(values) => values[index].get(),
            Elements::Reals(reals) => self.real(reals[index].get()),
            Elements::Bytes(bytes, packing) => packing.element(bytes[index].get()),
        }
    }

    /// An array of `length` elements: those of `pattern`, and then its last one again.
    pub(crate) fn new_array(&mut self, length: usize, pattern: &[Value]) -> Value {
        let (words, home) = (ARRAY_ELEMENTS + length, self.space);
        let real = |element: &Value| element.follow().as_real();
        if length > 0 && home == Value::HOLE && pattern.iter().all(|item| real(item).is_some()) {
            let last = pattern.last().and_then(real).unwrap_or_default().to_bits();
            let array = self.heap.raw_object(Header::new(Kind::RealArray, 0, words), |index| {
                if index == ARRAY_HOME { home.bits() } else { last }
            });
            let slots = array.as_reals().unwrap_or_default().iter();
            slots.zip(pattern.iter().filter_map(real)).for_each(|(slot, real)| slot.set(real));
            return array;
        }
        let last = pattern.last().copied().unwrap_or(home);
        let array = self.heap.object(Header::new(Kind::Array, 0, words), |_| last);
        // A new block needs no barrier, even in the old space.
        let first = std::iter::once(&home).chain(pattern);
        array.slots().iter().zip(first).for_each(|(slot, &word)| slot.set(word));
        array.value()
    }

    /// The elements of an array, if it has boxes and was made in the current space itself.
    #[inline(always)]
    pub fn own_array<'a>(&self, array: Value) -> Option<&'a [Cell<Value>]> {
        let slots = array.as_kind(Kind::Array)?.slots();
        (slots[ARRAY_HOME].get() == self.space).then(|| &slots[ARRAY_ELEMENTS..])
    }

    /// The elements of an array, if it has no boxes and the current space may change it.
    #[inline(always)]
    pub fn own_reals<'a>(&self, array: Value) -> Option<&'a [Cell<f64>]> {
        array.as_reals().filter(|_| self.space == Value::HOLE)
    }

    /// Gives an array of reals its boxes. No program can tell.
    #[cold]
    pub(crate) fn box_reals(&mut self, array: Value) -> Result<(), Stop> {
        let reals = array.as_reals().unwrap_or_default();
        self.reserve(BOX_WORDS * reals.len())?;
        let reals: Vec<f64> = reals.iter().map(Cell::get).collect();
        for (slot, real) in array.clear_reals().iter().zip(reals) {
            let boxed = self.real(real);
            self.store(slot, boxed);
        }
        Ok(())
    }
}
