//! Open records: variables that are known to be records with certain fields, label or width.

use std::cell::Cell;

use super::{Constraint, Meet, TransientKind};
use crate::{Dialect, Header, Kind, Stop, Transient, Value, Vm};

/// How many bits of a hash choose among the subtries of a node.
const STEP_BITS: u32 = 3;
const NODE_WORDS: usize = 2 + (1 << STEP_BITS);

pub(super) struct OpenRecord;

/// An attribute, unpacked. What is not known is `Value::HOLE`.
#[derive(Clone, Copy, PartialEq)]
struct Known {
    label: Value,
    width: Value,
    count: usize,
    /// A persistent trie on the features' hashes, so that adding a field copies one path. A node
    /// is a vector of a feature, its value and, unless it is a leaf, its subtries.
    fields: Value,
}

impl Known {
    const NOTHING: Known =
        Known { label: Value::HOLE, width: Value::HOLE, count: 0, fields: Value::HOLE };

    fn unpack(attribute: Value) -> Known {
        let [label, width, count, fields] =
            words(attribute).expect("an open record has an attribute");
        Known { label, width, count: count.as_int().unwrap_or(0) as usize, fields }
    }

    fn pack(self, vm: &mut Vm) -> Value {
        vector(vm, [self.label, self.width, Value::int(self.count as i64), self.fields])
    }

    fn field(self, feature: Value) -> Option<Value> {
        let (mut trie, mut path) = (self.fields, hash(feature));
        loop {
            let node = trie.as_object()?;
            if node.get(0) == feature {
                return Some(node.get(1));
            }
            (trie, path) = (node.slots().get(branch(path))?.get(), path << STEP_BITS);
        }
    }

    /// The feature must be new.
    fn with_field(self, vm: &mut Vm, feature: Value, value: Value) -> Known {
        fn insert(vm: &mut Vm, trie: Value, path: u64, leaf: [Value; 2]) -> Value {
            let Some(mut node) = words::<NODE_WORDS>(trie) else { return vector(vm, leaf) };
            node[branch(path)] = insert(vm, node[branch(path)], path << STEP_BITS, leaf);
            vector(vm, node)
        }
        let fields = insert(vm, self.fields, hash(feature), [feature, value]);
        Known { count: self.count + 1, fields, ..self }
    }

    fn fields(self) -> Vec<(Value, Value)> {
        let (mut fields, mut tries) = (Vec::with_capacity(self.count), vec![self.fields]);
        while let Some(trie) = tries.pop() {
            if let Some(node) = trie.as_object() {
                fields.push((node.get(0), node.get(1)));
                tries.extend(node.slots()[2..].iter().map(Cell::get));
            }
        }
        fields
    }
}

/// A bijection, so two paths part within their 64 bits.
fn hash(feature: Value) -> u64 {
    feature.bits().wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// Which word of a node is the subtrie that a path leads to.
fn branch(path: u64) -> usize {
    2 + (path >> (u64::BITS - STEP_BITS)) as usize
}

/// Those that the vector lacks are `Value::HOLE`.
fn words<const N: usize>(vector: Value) -> Option<[Value; N]> {
    let slots = vector.as_object()?.slots();
    Some(std::array::from_fn(|index| slots.get(index).map_or(Value::HOLE, Cell::get)))
}

fn vector<const N: usize>(vm: &mut Vm, words: [Value; N]) -> Value {
    vm.record_of(Header::new(Kind::Vector, 0, N), words)
}

/// What two things, each perhaps unknown, are together.
fn agree(a: Value, b: Value) -> Option<Value> {
    match (a, b) {
        (Value::HOLE, known) | (known, Value::HOLE) => Some(known),
        _ => (a == b).then_some(a),
    }
}

fn plainly_differ(a: Value, b: Value) -> bool {
    let (a, b) = (a.follow(), b.follow());
    a.equals_only_itself() && b.equals_only_itself() && a != b
}

impl Constraint for OpenRecord {
    fn admits(&self, vm: &mut Vm, attribute: Value, value: Value) -> bool {
        let known = Known::unpack(attribute);
        let label =
            vm.shapes.of(value).map(|(label, _)| label).or(value.is_symbol().then_some(value));
        let mut admits = label.and_then(|label| agree(known.label, label)).is_some()
            && agree(known.width, Value::int(value.fields().len() as i64)).is_some();
        for (feature, wanted) in known.fields() {
            match vm.field(value, feature) {
                Some(found) => vm.also_equal(wanted, found),
                None => admits = false,
            }
        }
        admits
    }

    fn meet(&self, vm: &mut Vm, a: Value, b: Value) -> Meet {
        let (first, second) = (Known::unpack(a), Known::unpack(b));
        let (mut all, fewer) =
            if first.count >= second.count { (first, second) } else { (second, first) };
        for (feature, value) in fewer.fields() {
            match all.field(feature) {
                // An Oz program that catches this failure finds both records as they were.
                Some(other) if vm.dialect == Dialect::Oz && plainly_differ(value, other) => {
                    return Meet::Clash;
                }
                Some(other) => vm.also_equal(value, other),
                None => all = all.with_field(vm, feature, value),
            }
        }
        let (Some(label), Some(width)) =
            (agree(first.label, second.label), agree(first.width, second.width))
        else {
            return Meet::Clash;
        };
        let says_all =
            |known: Known| (known.label, known.width, known.count) == (label, width, all.count);
        match width.as_int().map(|width| width as usize) {
            Some(width) if width < all.count => Meet::Clash,
            Some(width) if width == all.count && label != Value::HOLE => {
                // Making the record fails only at a limit, which has then halted the program.
                vm.record(label, all.fields()).map_or(Meet::Clash, Meet::Value)
            }
            _ if says_all(first) => Meet::Attribute(a),
            _ if says_all(second) => Meet::Attribute(b),
            _ => Meet::Attribute(Known { label, width, ..all }.pack(vm)),
        }
    }
}

impl Transient {
    fn known(self) -> Option<Known> {
        let variable = self.behind();
        (variable.kind() == TransientKind::OpenRecord).then(|| Known::unpack(variable.attribute()))
    }

    /// The label of an open record, if it is known.
    pub(crate) fn open_label(self) -> Option<Value> {
        Some(self.known()?.label).filter(|&label| label != Value::HOLE)
    }

    /// A field that an open record is known to have.
    pub(crate) fn open_field(self, feature: Value) -> Option<Value> {
        self.known()?.field(feature)
    }
}

impl Vm {
    fn open_record(&mut self, known: Known) -> Value {
        let attribute = known.pack(self);
        self.new_transient(TransientKind::OpenRecord, self.space, attribute).value()
    }

    /// A new variable that is a record with this field.
    pub(crate) fn record_with_field(&mut self, feature: Value, value: Value) -> Value {
        let known = Known::NOTHING.with_field(self, feature, value);
        self.open_record(known)
    }

    /// A new variable that is a record with this label and width, where they are given. A width
    /// of 0 goes without a label.
    pub(crate) fn record_with_form(&mut self, label: Option<Value>, width: Option<usize>) -> Value {
        let width = width.map_or(Value::HOLE, |width| Value::int(width as i64));
        self.open_record(Known { label: label.unwrap_or(Value::HOLE), width, ..Known::NOTHING })
    }

    /// The fields that a transient is known to have, in order.
    pub(crate) fn open_fields(&self, transient: Transient) -> Vec<(Value, Value)> {
        let mut fields = transient.known().map(Known::fields).unwrap_or_default();
        fields.sort_unstable_by(|a, b| self.symbols.compare_features(a.0, b.0));
        fields
    }

    /// The meaning of `featureC`.
    pub(crate) fn tell_field(
        &mut self,
        record: Value,
        feature: Value,
        value: Value,
    ) -> Result<(), Stop> {
        let (record, feature) = (record.follow(), self.feature(feature)?);
        let is_future = record.as_transient().is_some_and(|t| t.kind() == TransientKind::Future);
        match self.field(record, feature).filter(|_| !is_future) {
            Some(field) => self.unify(field, value),
            None => {
                let wanted = self.record_with_field(feature, value);
                self.unify(record, wanted)
            }
        }
    }
}
