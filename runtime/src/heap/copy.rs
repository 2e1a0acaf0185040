//! One copying collection. It scans the copies in order, so it needs no stack.

use std::cell::Cell;
use std::ops::Range;

use crate::layout::*;
use crate::system::region::prefetch;
use crate::{Cons, Header, Value};

/// Sees the roots and the copied blocks of a major collection, and may add roots of its own.
pub(crate) type Observer<'a> = &'a mut dyn FnMut(&mut Collector, &[Value]);

type Progress<'a> = &'a mut dyn FnMut(usize);

pub(crate) struct Collector {
    from_start: u64,
    from_bytes: u64,
    top: *mut Value,
    is_major: bool,
    /// The roots that an observer has not been shown, if there is one.
    roots: Option<Vec<Value>>,
}

/// The values and headers among these whole blocks, each with the words that follow it.
pub(crate) fn words(mut blocks: &[Value]) -> impl Iterator<Item = (Value, &[Value])> {
    std::iter::from_fn(move || {
        let (&word, rest) = blocks.split_first()?;
        blocks = &rest[Header::raw_in_word(word).map_or(0, Header::payload_words)..];
        Some((word, rest))
    })
}

/// `Value::first_word`, without its check. Here it is used only for words that are known to move.
#[inline(always)]
fn first_word<'a>(pointer: Value) -> &'a Cell<Value> {
    debug_assert!(!pointer.is_immediate());
    // SAFETY: such a word points to a block, and every block has a first word.
    unsafe { &*((pointer.bits() & !TAG_MASK) as *const Cell<Value>) }
}

impl Collector {
    /// It moves what is alive in `from` to the addresses from `to` on, where there must be room.
    pub(super) fn new(from: Range<usize>, to: usize, is_major: bool, is_observed: bool) -> Self {
        let (from_start, from_bytes) = (from.start as u64, from.len() as u64);
        let roots = is_observed.then(Vec::new);
        Collector { from_start, from_bytes, top: to as *mut Value, is_major, roots }
    }

    pub(super) fn top(&self) -> usize {
        self.top as usize
    }

    /// A minor collection needs only the roots that changed since the last collection.
    pub fn is_major(&self) -> bool {
        self.is_major
    }

    #[inline(always)]
    pub fn root(&mut self, value: &mut Value) {
        *value = self.forward(*value);
        if let Some(roots) = &mut self.roots {
            roots.push(*value);
        }
    }

    /// A root that never moves, such as a symbol.
    pub fn keep(&mut self, mut constant: Value) {
        debug_assert!(!self.moves(constant));
        self.root(&mut constant);
    }

    /// Where a value is now, if it has been copied so far or needs no copy.
    pub fn survivor(&self, value: Value) -> Option<Value> {
        if self.moves(value) { value.first_word().get().link_target() } else { Some(value) }
    }

    #[inline(always)]
    pub fn slot(&mut self, slot: &Cell<Value>) {
        let mut value = slot.get();
        self.root(&mut value);
        slot.set(value);
    }

    /// Whether a word points to a block that is being collected. A header never does.
    #[inline(always)]
    fn moves(&self, word: Value) -> bool {
        const POINTER_TAGS: u64 = 1 << CONS_TAG | 1 << OBJECT_TAG | 1 << TRANSIENT_TAG;
        // One bit for each value of a word's low six bits, so that a single bit test decides.
        const POINTERS: u64 = POINTER_TAGS * 0x0101_0101_0101_0101;
        POINTERS >> (word.bits() & 63) & 1 != 0
            && word.bits().wrapping_sub(self.from_start) < self.from_bytes
    }

    /// Where `value` lives after the collection. Bound transients vanish.
    #[inline(always)]
    fn forward(&mut self, value: Value) -> Value {
        if self.moves(value) { self.relocate(value) } else { value }
    }

    /// `forward`, for a value that `moves`.
    #[inline(always)]
    fn relocate(&mut self, mut value: Value) -> Value {
        loop {
            let first = first_word(value).get();
            if let Some(moved) = first.link_target() {
                return moved;
            }
            match value.tag() {
                CONS_TAG => return self.copy_list(value, first),
                OBJECT_TAG => return self.copy(value, 1 + (first.bits() >> 32) as usize),
                _ if first.is_marker() => return self.copy(value, TRANSIENT_WORDS),
                _ if self.moves(first) => value = first,
                _ => return first,
            }
        }
    }

    /// Copies a list cell, and behind it those that follow, so that the program finds them in a row.
    #[inline(always)]
    fn copy_list(&mut self, mut cell: Value, mut head: Value) -> Value {
        // SAFETY: the cell is written there below.
        let moved = unsafe { Cons::at(self.top).value() };
        let mut copy = moved;
        loop {
            let to = self.top.cast::<[Value; 2]>();
            self.top = self.top.wrapping_add(2);
            // SAFETY: a list cell has two words, and the old space has room for all that is alive.
            unsafe {
                let tail = first_word(cell).as_ptr().add(1).read();
                first_word(cell).set(copy.to_link());
                if tail.tag() != CONS_TAG
                    || tail.bits().wrapping_sub(self.from_start) >= self.from_bytes
                    || first_word(tail).get().link_target().is_some()
                {
                    to.write([head, tail]);
                    return moved;
                }
                copy = Cons::at(self.top).value();
                to.write([head, copy]);
                (cell, head) = (tail, first_word(tail).get());
            }
        }
    }

    #[inline(always)]
    fn copy(&mut self, value: Value, words: usize) -> Value {
        const SHORT_WORDS: usize = 4;
        let from = first_word(value).as_ptr();
        // SAFETY: the block has `words` words. The old space has room for all that can be alive,
        // and both spaces are followed by mapped memory, so a short block can be copied as four or
        // eight words; the next copy overwrites the excess.
        let moved = unsafe {
            if words <= SHORT_WORDS {
                self.top.cast::<[Value; SHORT_WORDS]>().write(from.cast::<[_; _]>().read());
            } else if words <= 2 * SHORT_WORDS {
                self.top.cast::<[Value; 2 * SHORT_WORDS]>().write(from.cast::<[_; _]>().read());
            } else {
                std::ptr::copy_nonoverlapping(from, self.top, words);
            }
            Value::from_bits(self.top as u64 + value.tag())
        };
        self.top = self.top.wrapping_add(words);
        first_word(value).set(moved.to_link());
        moved
    }

    /// Forwards every word from `next` on, until nothing more is copied. Now and then it tells
    /// `progress` where the copies end.
    pub(super) fn scan(&mut self, mut next: usize, progress: Progress) {
        const STEP_BYTES: usize = 256 << 10;
        while next < self.top() {
            next = self.scan_until(next, self.top.wrapping_byte_add(STEP_BYTES));
            progress(self.top());
        }
    }

    /// Stops early when the copies have passed `end`. Returns the next word to look at.
    #[inline(never)]
    fn scan_until(&mut self, next: usize, end: *mut Value) -> usize {
        // A collector of its own stays in registers.
        let (mut local, mut next) = (Collector { roots: None, ..*self }, next as *mut Value);
        while next < local.top {
            // SAFETY: the old space below `top` is a sequence of whole blocks.
            let slot = unsafe { &*next.cast::<Cell<Value>>() };
            next = next.wrapping_add(1);
            local.look_ahead(next);
            if local.moves(slot.get()) {
                slot.set(local.relocate(slot.get()));
                if local.top > end {
                    break;
                }
            } else if let Some(header) = Header::raw_in_word(slot.get()) {
                next = next.wrapping_add(header.payload_words());
            }
        }
        self.top = local.top;
        next as usize
    }

    /// Most of a scan's time goes to waiting for the blocks that it is to copy. So it asks early for
    /// the one that a word further on points to.
    #[inline(always)]
    fn look_ahead(&self, next: *mut Value) {
        const LEAD_WORDS: usize = 64;
        let ahead = next.wrapping_add(LEAD_WORDS);
        if ahead < self.top {
            // SAFETY: the word is below `top`, so it has been written.
            let word = unsafe { ahead.read() }.bits();
            // Any other address would cost a walk of the page tables.
            let is_inside = word.wrapping_sub(self.from_start) < self.from_bytes;
            prefetch(if is_inside { word } else { self.from_start } as usize);
        }
    }

    /// `scan`, until the observer has seen everything and adds no more.
    pub(super) fn scan_observed(
        &mut self,
        mut next: usize,
        progress: Progress,
        observer: Observer,
    ) {
        loop {
            self.scan(next, progress);
            let roots = self.roots.as_mut().map(std::mem::take).unwrap_or_default();
            let count = (self.top() - next) / WORD_BYTES;
            if self.roots.is_none() || roots.is_empty() && count == 0 {
                return;
            }
            // SAFETY: these blocks have been scanned, so the collection does not write them again.
            let copies = unsafe { std::slice::from_raw_parts(next as *const Value, count) };
            next = self.top();
            observer(self, &roots);
            observer(self, copies);
        }
    }
}
