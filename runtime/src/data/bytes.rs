//! The arrays of `Word8Array` and `CharArray`, which take a byte for each element.
//!
//! Types are not checked, so a program may store anything in one, such as a logic variable. Its
//! elements then move to an ordinary array, and its own block is left to point there.

use std::cell::Cell;
use std::mem::MaybeUninit;

use ozvm_bytecode::Word;

use crate::heap::Allocator;
use crate::{Header, Kind, Seen, Stop, Value, Vm};

/// What the bytes of an array stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    Words,
    Chars,
}

impl Packing {
    #[inline(always)]
    pub fn element(self, byte: u8) -> Value {
        match self {
            Packing::Words => Value::small_word(8, byte.into()),
            Packing::Chars => Value::char(byte),
        }
    }

    /// The byte of an element, if it has one. A literal gets its width here.
    #[inline(always)]
    pub fn byte(self, element: Value) -> Option<u8> {
        match self {
            Packing::Words => {
                let word = element.as_word()?;
                matches!(word.width, 8 | Word::UNSIZED).then_some(word.bits as u8)
            }
            Packing::Chars => element.as_char(),
        }
    }

    /// That of such arrays, but for their size.
    pub fn header(self) -> Header {
        Header::new(Kind::ByteArray, self as u32, 0)
    }

    /// How the profile of a builtin says that it has met such an array.
    #[inline(always)]
    pub fn seen(self) -> Seen {
        match self {
            Packing::Words => Seen::WORD,
            Packing::Chars => Seen::CHAR,
        }
    }
}

/// Like `memmove`. The two must have the same length.
pub(crate) fn move_block<T: Copy>(source: &[Cell<T>], target: &[Cell<T>]) {
    assert_eq!(source.len(), target.len());
    // SAFETY: both have that many elements, and the contents of cells may be written.
    unsafe { source.as_ptr().copy_to(target.as_ptr().cast_mut(), target.len()) }
}

impl Vm {
    /// There must be room for it. Only the top level may make one, since it records no home.
    pub(crate) fn new_bytes(&mut self, packing: Packing, length: usize, byte: u8) -> Value {
        self.heap.bytes_object(packing.header(), length, |bytes| bytes.fill(MaybeUninit::new(byte)))
    }

    /// The elements of an array of bytes, if the current space may change it.
    #[inline(always)]
    pub fn own_bytes<'a>(&self, array: Value) -> Option<(&'a [Cell<u8>], Packing)> {
        array.as_bytes().filter(|_| self.space == Value::HOLE)
    }

    /// Makes an array of bytes fit for any element. No program can tell.
    #[cold]
    pub(crate) fn unpack_bytes(&mut self, array: Value) -> Result<(), Stop> {
        let Some((bytes, packing)) = array.as_bytes() else { return Ok(()) };
        self.expect_top_level("array")?;
        self.reserve(bytes.len())?;
        let unpacked = self.new_array(bytes.len(), &[Value::int(0)]);
        let slots = unpacked.as_array().unwrap_or_default();
        slots.iter().zip(bytes).for_each(|(slot, byte)| slot.set(packing.element(byte.get())));
        array.clear_bytes().inspect(|slot| self.store(slot, unpacked));
        Ok(())
    }
}
