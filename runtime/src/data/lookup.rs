//! A cache of labels and of the places of fields, for native code that meets records of any shape.

use std::cell::Cell;

use crate::{Header, Value, Vm};

/// One question about the records with a header, and its answer.
#[repr(C, align(32))]
pub struct Lookup {
    pub header: Cell<u64>,
    pub feature: Cell<Value>,
    /// The field's position as a small integer, or [`Lookup::ABSENT`].
    pub answer: Cell<Value>,
}

impl Lookup {
    /// In place of a feature, asks for the label.
    pub const LABEL: Value = Value::FREE;
    pub const ABSENT: Value = Value::HOLE;

    /// A question's entry is the top `INDEX_BITS` of `(header << HEADER_SHIFT ^ feature) * SCATTER`.
    pub const INDEX_BITS: u32 = 9;
    pub const HEADER_SHIFT: u32 = 24;
    pub const SCATTER: u64 = 0x9e37_79b9_7f4a_7c15;

    /// No header is zero, so this answers nothing.
    fn empty() -> Lookup {
        Lookup { header: Cell::new(0), feature: Value::HOLE.into(), answer: Value::HOLE.into() }
    }
}

impl Vm {
    /// The entries, which never move.
    pub fn lookups(&self) -> &[Lookup] {
        let empty = || (0..1 << Lookup::INDEX_BITS).map(|_| Lookup::empty()).collect();
        self.shapes.lookups.get_or_init(empty)
    }

    /// Answers a question about a record's header, and keeps the answer.
    pub fn look_up(&self, header: Header, feature: Value) -> Value {
        let answer = match feature {
            Lookup::LABEL => self.shapes.of_header(header).0,
            _ => (self.field_position(header, feature))
                .map_or(Lookup::ABSENT, |position| Value::int(position as i64)),
        };
        let hash = header.bits() << Lookup::HEADER_SHIFT ^ feature.bits();
        let index = hash.wrapping_mul(Lookup::SCATTER) >> (u64::BITS - Lookup::INDEX_BITS);
        let entry = &self.lookups()[index as usize];
        entry.header.set(header.bits());
        entry.feature.set(feature);
        entry.answer.set(answer);
        answer
    }
}
