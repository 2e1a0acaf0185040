//! What is known, at one point on one path, about each register and about the heap.

use cranelift_codegen::ir;
use ozvm_runtime::Value;

pub use super::ty::Ty;

/// How native code holds a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Repr {
    Dead,
    /// An immediate, or a block that never moves.
    Const(Value),
    Word(ir::Value),
    /// A real that has no box.
    Real(ir::Value),
    /// A block that has not been allocated; see `escape`.
    Virtual(usize),
}

impl Repr {
    pub fn machine_value(self) -> Option<ir::Value> {
        if let Repr::Word(value) | Repr::Real(value) = self { Some(value) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slot {
    pub repr: Repr,
    pub ty: Ty,
    /// Allocated by this native frame. No collection has run since, so it needs no barrier.
    pub fresh: bool,
}

impl Slot {
    pub const DEAD: Slot = Slot { repr: Repr::Dead, ty: Ty::Any, fresh: false };

    pub fn constant(value: Value) -> Slot {
        Slot { repr: Repr::Const(value), ty: Ty::of(value), fresh: false }
    }

    pub fn word(word: ir::Value, ty: Ty) -> Slot {
        Slot { repr: Repr::Word(word), ty, fresh: false }
    }

    pub fn real(real: ir::Value) -> Slot {
        Slot { repr: Repr::Real(real), ty: Ty::REAL, fresh: false }
    }

    pub fn as_constant(self) -> Option<Value> {
        if let Repr::Const(value) = self.repr { Some(value) } else { None }
    }
}

/// The nursery's top, while native code keeps it in a machine register.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Top {
    pub base: ir::Value,
    pub offset: i32,
}

#[derive(Clone, Debug, Default)]
pub struct State {
    /// The registers of the procedure, then those of each inlined one.
    pub slots: Vec<Slot>,
    /// If this is set, the `Vm` has an older top.
    pub top: Option<Top>,
    /// Whether this call or iteration has compared the nursery's top with its limit.
    pub saw_limit: bool,
    /// The most that has been allocated since the last check that could stop this frame.
    pub unchecked_bytes: usize,
    /// The virtual blocks that the current instruction has allocated.
    pub allocated: Vec<(usize, Slot)>,
    /// Immutable fields that this path has in hand: the block's word, the index, and the field.
    pub fields: Vec<(ir::Value, usize, Slot)>,
    pub cold: bool,
}

impl State {
    /// Remembers a field, so that neither its load nor its checks are made again.
    pub fn note_field(&mut self, block: ir::Value, index: usize, field: Slot) {
        // Each may take a machine register for as long as it is kept.
        const MAX_FIELDS: usize = 12;
        if self.fields.len() == MAX_FIELDS {
            self.fields.remove(0);
        }
        self.fields.push((block, index, field));
    }

    pub fn noted_field(&self, block: ir::Value, index: usize) -> Option<Slot> {
        self.fields.iter().find(|field| (field.0, field.1) == (block, index)).map(|field| field.2)
    }

    /// A slot that was read earlier in this instruction, as it is now.
    pub fn current(&self, slot: Slot) -> Slot {
        let allocated = self.allocated.iter().find(|&&(id, _)| slot.repr == Repr::Virtual(id));
        allocated.map_or(slot, |&(_, block)| block)
    }

    /// Records a fact about every register that holds the same as `slot`.
    pub fn refine(&mut self, slot: Slot, ty: Ty) -> Slot {
        let ty = match (slot.ty, ty) {
            (Ty::Int(low, high), Ty::Int(min, max)) => Ty::Int(low.max(min), high.min(max)),
            _ if slot.ty.is(ty) => slot.ty,
            _ => ty,
        };
        self.replace(slot, Slot { ty, ..slot })
    }

    /// Puts `new`, which must be the same value, in every register that holds `old`.
    pub fn replace(&mut self, old: Slot, new: Slot) -> Slot {
        let slots = self.slots.iter_mut().chain(self.fields.iter_mut().map(|field| &mut field.2));
        slots.filter(|slot| slot.repr == old.repr).for_each(|slot| *slot = new);
        new
    }
}
