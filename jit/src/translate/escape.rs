//! Blocks that are allocated only where they escape.
//!
//! A new list cell, record or closure is at first *virtual*: a list of fields. It is allocated, on
//! that path alone, when code needs its word. A field is never virtual itself, and a block that
//! a loop would allocate is allocated before it, so each is allocated once and keeps its identity.
//! A record or word that each iteration makes anew goes round the loop as its fields.

use cranelift_codegen::ir;
use ozvm_runtime::layout::{CLOSURE_CAPTURES, CONS_TAG, OBJECT_TAG};
use ozvm_runtime::{Header, Kind, Value};

use super::Translator;
use super::flow::Edge;
use super::state::{Repr, Slot, State, Ty};

/// Wider blocks would take too many machine registers.
const MAX_FIELDS: usize = 6;

/// The header of a block of this type; a list cell has none. Any word is virtual as if it had a box,
/// so that a loop keeps its bare number.
pub fn header(ty: Ty) -> Option<Header> {
    match ty {
        Ty::Object(header) => Some(header),
        Ty::Word(width) => Some(super::builtin::word_form::header(width)),
        _ => None,
    }
}

impl State {
    /// Whether this slot, and no other, holds a virtual block of this type.
    pub fn has_sole_virtual(&self, index: usize, ty: Ty) -> bool {
        let own = self.slots[index];
        matches!(own.repr, Repr::Virtual(_))
            && own.ty == ty
            && self.slots.iter().filter(|slot| slot.repr == own.repr).count() == 1
    }

    /// Moves the fields of the virtual blocks in these slots to the end of the slots.
    pub fn spread(&mut self, blocks: &[(usize, Ty)], virtuals: &[(Ty, Vec<Slot>)]) {
        self.allocated.clear();
        for &(index, _) in blocks {
            if let Repr::Virtual(id) = std::mem::replace(&mut self.slots[index], Slot::DEAD).repr {
                self.slots.extend(&virtuals[id].1);
            }
        }
    }
}

impl Translator<'_> {
    /// A list cell or an immutable object, as `ty` says.
    pub fn new_block_of(&mut self, ty: Ty, fields: &[Slot]) -> Slot {
        if fields.len() > MAX_FIELDS {
            return self.allocate_block(ty, fields);
        }
        let fields = fields.iter().map(|&field| self.actual(field)).collect();
        self.virtuals.push((ty, fields));
        Slot { repr: Repr::Virtual(self.virtuals.len() - 1), ty, fresh: true }
    }

    pub fn allocate_block(&mut self, ty: Ty, fields: &[Slot]) -> Slot {
        let mut words = self.words(fields);
        if let Ty::Word(width) = ty {
            return self.word_of_bits(width, words[0]);
        }
        let Some(header) = header(ty) else { return self.allocate(&words, CONS_TAG, ty) };
        words.insert(0, self.number(header.bits() as i64));
        self.allocate(&words, OBJECT_TAG, ty)
    }

    /// The same value, allocated if it was virtual.
    pub fn actual(&mut self, slot: Slot) -> Slot {
        let slot = self.state.current(slot);
        let Repr::Virtual(id) = slot.repr else { return slot };
        let fields = self.virtuals[id].1.clone();
        let block = self.allocate_block(slot.ty, &fields);
        // A closure that is passed to an inlined loop is called there.
        if let (true, Some(word)) =
            (slot.ty.is(Ty::Kind(Kind::Closure)), block.repr.machine_value())
        {
            let captures = fields.into_iter().enumerate().skip(CLOSURE_CAPTURES);
            for (index, capture) in
                captures.filter(|(_, field)| field.as_constant() != Some(Value::HOLE))
            {
                self.state.note_field(word, index, capture);
            }
        }
        self.state.allocated.push((id, block));
        self.state.replace(slot, block)
    }

    pub fn actual_word(&mut self, slot: Slot) -> ir::Value {
        let slot = self.actual(slot);
        self.word(slot)
    }

    /// Allocates every virtual block that a register holds.
    pub fn allocate_all(&mut self) {
        self.allocate_all_but(|_| false);
    }

    pub fn allocate_all_but(&mut self, stays: fn(Ty) -> bool) {
        for index in 0..self.state.slots.len() {
            let slot = self.state.slots[index];
            if !stays(slot.ty) {
                self.actual(slot);
            }
        }
    }

    /// A field of a block that is virtual, or constant and so no cell.
    pub fn known_field(&self, block: Slot, index: usize) -> Option<Slot> {
        match block.repr {
            Repr::Virtual(id) => Some(self.virtuals[id].1[index]),
            Repr::Const(value) => {
                value.fields().get(index).map(|field| Slot::constant(field.get()))
            }
            _ => None,
        }
    }

    /// Prepares paths for a join. Where a register has a different virtual block on each, but all
    /// are alike, their fields go to the end of the slots, to be joined one by one; the result
    /// lists those registers. Other virtual blocks that differ are allocated.
    pub fn spread_virtuals(&mut self, edges: &mut [Edge]) -> Vec<(usize, Ty)> {
        let is_virtual = |slot: &Slot| matches!(slot.repr, Repr::Virtual(_));
        let mut spread = Vec::new();
        let mut index = 0;
        while let Some(&first) = edges[0].state.slots.get(index) {
            let all = || edges.iter().map(|edge| edge.state.slots[index]);
            if !all().any(|slot| is_virtual(&slot)) || all().all(|slot| slot.repr == first.repr) {
                index += 1;
            } else if edges.iter().all(|edge| edge.state.has_sole_virtual(index, first.ty)) {
                spread.push((index, first.ty));
                index += 1;
            } else {
                for edge in edges.iter_mut() {
                    self.swap_path(edge);
                    self.actual(self.state.slots[index]);
                    self.swap_path(edge);
                }
                // Earlier registers may have held the same blocks.
                (index, spread) = (0, Vec::new());
            }
        }
        edges.iter_mut().for_each(|edge| edge.state.spread(&spread, &self.virtuals));
        spread
    }

    /// After the join: makes virtual blocks again of what has been spread.
    pub fn gather_virtuals(&mut self, spread: &[(usize, Ty)]) {
        for &(index, ty) in spread.iter().rev() {
            let width = header(ty).map_or(2, Header::payload_words);
            let fields = self.state.slots.split_off(self.state.slots.len() - width);
            self.state.slots[index] = self.new_block_of(ty, &fields);
        }
    }

    pub fn swap_path(&mut self, edge: &mut Edge) {
        std::mem::swap(&mut self.block, &mut edge.block);
        std::mem::swap(&mut self.state, &mut edge.state);
    }
}
