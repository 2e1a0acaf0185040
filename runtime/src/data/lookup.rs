//! A cache of labels and of the places of fields, for code that meets records of any shape.

use std::cell::Cell;

use crate::{Header, Kind, Value, Vm, sym};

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
    pub const INDEX_BITS: u32 = 12;
    pub const HEADER_SHIFT: u32 = 24;
    pub const SCATTER: u64 = 0x9e37_79b9_7f4a_7c15;

    /// No header is zero, so this answers nothing.
    fn empty() -> Lookup {
        Lookup { header: Cell::new(0), feature: Value::HOLE.into(), answer: Value::HOLE.into() }
    }

    #[inline(always)]
    fn answer_to(&self, header: u64, feature: Value) -> Option<Value> {
        (self.header.get() == header && self.feature.get() == feature).then(|| self.answer.get())
    }

    fn keep(&self, header: u64, feature: Value, answer: Value) {
        self.header.set(header);
        self.feature.set(feature);
        self.answer.set(answer);
    }
}

pub type Lookups = [Lookup; 1 << Lookup::INDEX_BITS];

const MAX_REMEMBERED_WIDTH: usize = 12;

/// A hash of a short list of features. Its lowest bits are those of no other question.
fn question_of(mut features: Value) -> Option<u64> {
    let mut hash = 0_u64;
    for _ in 0..=MAX_REMEMBERED_WIDTH {
        let Some(cell) = features.as_cons() else { return Some(hash >> 20 << 4 | 1) };
        let feature = Some(cell.head().follow()).filter(|feature| feature.is_immediate())?;
        hash = (hash.rotate_left(29) ^ feature.bits()).wrapping_mul(Lookup::SCATTER);
        features = cell.tail();
    }
    None
}

impl Vm {
    /// The entries, which never move.
    #[inline]
    pub fn lookups(&self) -> &Lookups {
        self.shapes.lookups.get_or_init(|| {
            let entries: Box<[Lookup]> =
                (0..1 << Lookup::INDEX_BITS).map(|_| Lookup::empty()).collect();
            entries
                .try_into()
                .unwrap_or_else(|_| unreachable!("there are as many as the type says"))
        })
    }

    #[inline(always)]
    fn lookup_entry(&self, header: u64, feature: Value) -> &Lookup {
        let hash = (header << Lookup::HEADER_SHIFT ^ feature.bits()).wrapping_mul(Lookup::SCATTER);
        &self.lookups()[(hash >> (u64::BITS - Lookup::INDEX_BITS)) as usize]
    }

    /// Answers a question about a record's header, and keeps the answer.
    #[inline]
    pub fn look_up(&self, header: Header, feature: Value) -> Value {
        let entry = self.lookup_entry(header.bits(), feature);
        entry.answer_to(header.bits(), feature).unwrap_or_else(|| self.fill(entry, header, feature))
    }

    #[cold]
    fn fill(&self, entry: &Lookup, header: Header, feature: Value) -> Value {
        let answer = match feature {
            Lookup::LABEL => self.shapes.of_header(header).0,
            _ => (self.field_position(header, feature))
                .map_or(Lookup::ABSENT, |position| Value::int(position as i64)),
        };
        entry.keep(header.bits(), feature, answer);
        answer
    }

    /// A record from a label and two lists, if one with that label and those features has been
    /// remembered. That spares sorting the features and finding their arity.
    pub(crate) fn record_like_earlier(
        &mut self,
        label: Value,
        features: Value,
        values: Value,
    ) -> Option<Value> {
        let question = question_of(features)?;
        let bits = self.lookup_entry(question, label).answer_to(question, label)?.as_int()?;
        let header = Header::new(Kind::Record, bits as u32 & Header::MAX_ID, (bits >> 24) as usize);
        // Other features may have the same hash, so each has to fill a field of its own.
        let mut fields = [Value::HOLE; MAX_REMEMBERED_WIDTH];
        let (mut features, mut values) = (features, values);
        for _ in 0..header.payload_words() {
            let (feature, value) = (features.as_cons()?, values.as_cons()?);
            let field = fields.get_mut(self.position_in(header, feature.head().follow())?)?;
            if std::mem::replace(field, value.head()) != Value::HOLE {
                return None;
            }
            (features, values) = (feature.tail(), value.tail());
        }
        (features == sym::NIL && values == sym::NIL)
            .then(|| self.object(header, |index| fields[index]))
    }

    pub(crate) fn remember_shape(&self, label: Value, features: Value, record: Value) {
        if let Some((question, record)) = question_of(features).zip(record.as_kind(Kind::Record)) {
            let (id, width) = (record.header().id(), record.header().payload_words());
            let answer = Value::int((width as i64) << 24 | i64::from(id));
            self.lookup_entry(question, label).keep(question, label, answer);
        }
    }

    /// The header of the records that have this one's features under another label. `None` when
    /// there is no room for another shape.
    #[inline]
    pub fn relabelled(&mut self, header: Header, label: Value) -> Option<Header> {
        // Without its lowest bit it is no header, which tells this question from the others.
        let question = header.bits() - 1;
        let known = self.lookup_entry(question, label).answer_to(question, label);
        if let Some(id) = known.and_then(Value::as_int) {
            return Some(Header::new(Kind::Record, id as u32, header.payload_words()));
        }
        let new = self.shapes.header(label, self.shapes.of_header(header).1)?;
        self.lookup_entry(question, label).keep(question, label, Value::int(new.id().into()));
        Some(new)
    }
}
