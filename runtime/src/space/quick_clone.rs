//! Cloning a small space in one pass, with the same result as `clone`.
//!
//! A block that has its home in the space is copied when it is met. Any other is copied once one of
//! its parts turns out to need that. As in the collector, a block that has been met has a link for
//! its first word; those are taken out at the end. It gives up on a space that is large or deep,
//! that has spaces below it, or in which a cycle of blocks without a home needs a copy.

use std::cell::Cell;

use super::Space;
use super::clone::{home, is_inside, is_unfinished, slots};
use crate::heap::Allocator;
use crate::{Kind, Value, Vm};

/// How many words it may look at, and so allocate.
const MAX_WORDS: usize = 1 << 14;
const MAX_DEPTH: u32 = 200;
/// After giving up, it leaves this many clones alone, since they are likely to be similar.
const PAUSE: u32 = 32;

/// What a block links to while its parts are being looked at.
const PENDING: Value = Value::HOLE;
/// The same, once one of them has led back to it and has assumed that it needs no copy.
const ASSUMED_SHARED: Value = Value::FREE;

/// It is kept between clones for the sake of its buffers.
#[derive(Default)]
pub(super) struct QuickClone {
    /// Each block that has a link, with the word that this replaced.
    linked: Vec<(Value, Value)>,
    /// The copies whose parts are still those of the original.
    unscanned: Vec<Value>,
    pause: u32,
}

struct Pass<'a> {
    vm: &'a mut Vm,
    buffers: &'a mut QuickClone,
    /// It gets no link, since finding out what lies inside it reads its header.
    space: Space,
    clone: Value,
    words_left: usize,
}

impl QuickClone {
    /// The space must not be installed.
    pub(super) fn attempt(&mut self, vm: &mut Vm, space: Space) -> Option<Value> {
        if self.pause > 0 || !vm.heap.has_room(MAX_WORDS) {
            self.pause = self.pause.saturating_sub(1);
            return None;
        }
        let clone = shallow_copy(vm, space.value());
        self.unscanned.push(clone);
        let outcome = Pass { vm, buffers: self, space, clone, words_left: MAX_WORDS }.scan();
        self.linked.drain(..).for_each(|(block, word)| block.first_word().set(word));
        self.unscanned.clear();
        self.pause = if outcome.is_some() { 0 } else { PAUSE };
        outcome.map(|()| clone)
    }
}

#[inline(always)]
fn shallow_copy(vm: &mut Vm, block: Value) -> Value {
    let words = slots(block);
    let word = |index: usize| words[index].get();
    match (block.as_object(), block.as_cons()) {
        (Some(object), _) => vm.object(object.header(), word),
        (_, Some(cell)) => vm.cons(cell.head(), cell.tail()),
        _ => vm.heap.transient(std::array::from_fn(word)).value(),
    }
}

/// `Value::follow`, where the state of an unbound variable may be a link.
#[inline(always)]
fn follow(mut value: Value) -> Value {
    while let Some(state) = value.as_transient().map(|transient| transient.state())
        && !state.is_marker()
        && state.link_target().is_none()
    {
        value = state;
    }
    value
}

impl Pass<'_> {
    fn scan(&mut self) -> Option<()> {
        while let Some(copy) = self.buffers.unscanned.pop() {
            for slot in slots(copy) {
                // New blocks need no barrier, even in the old space.
                slot.set(self.counterpart(follow(slot.get()), 0)?);
            }
        }
        Some(())
    }

    #[inline(always)]
    fn link(&mut self, block: Value, target: Value) {
        self.buffers.linked.push((block, block.first_word().replace(target.to_link())));
    }

    /// What stands in the clone for a value that has been followed.
    #[inline(always)]
    fn counterpart(&mut self, value: Value, depth: u32) -> Option<Value> {
        if value == self.space.value() {
            return Some(self.clone);
        } else if value.is_immediate() || self.vm.is_constant(value) {
            return Some(value);
        }
        match value.first_word().get().link_target() {
            Some(PENDING | ASSUMED_SHARED) => {
                value.first_word().set(ASSUMED_SHARED.to_link());
                Some(value)
            }
            Some(known) => Some(known),
            None => self.meet(value, depth),
        }
    }

    fn meet(&mut self, block: Value, depth: u32) -> Option<Value> {
        if block.as_object().is_some_and(|object| object.header().is_raw()) {
            return Some(block);
        }
        let home = home(block);
        if home.is_some_and(|home| !is_inside(home, self.space)) {
            return Some(block);
        }
        let parts = slots(block);
        self.words_left = self.words_left.checked_sub(1 + parts.len())?;
        if depth == MAX_DEPTH || block.as_kind(Kind::Space).is_some() {
            return None;
        }
        if home.is_none() && !is_unfinished(block) {
            return self.copy_if_needed(block, parts, depth + 1);
        }
        let copy = shallow_copy(self.vm, block);
        self.link(block, copy);
        self.buffers.unscanned.push(copy);
        Some(copy)
    }

    #[inline(always)]
    fn copy_if_needed(&mut self, block: Value, parts: &[Cell<Value>], depth: u32) -> Option<Value> {
        let (header, first_word) =
            (block.as_object().map(|object| object.header()), block.first_word().get());
        self.link(block, PENDING);
        // The link has taken the place of a list cell's head.
        let part = |index: usize| {
            if header.is_none() && index == 0 { first_word } else { parts[index].get() }
        };
        let mut copy: Option<(Value, &[Cell<Value>])> = None;
        for index in 0..parts.len() {
            let old = follow(part(index));
            let new = self.counterpart(old, depth)?;
            if new != old && copy.is_none() {
                let block = match header {
                    Some(header) => self.vm.object(header, part),
                    None => self.vm.cons(part(0), part(1)),
                };
                copy = Some((block, slots(block)));
            }
            copy.inspect(|(_, slots)| slots[index].set(new));
        }
        let result = copy.map_or(block, |(copy, _)| copy);
        let state = block.first_word().replace(result.to_link());
        (result == block || state == PENDING.to_link()).then_some(result)
    }
}
