//! Oz's operations on whole records and tuples. A literal is a tuple without fields.

use std::cell::Cell;

use rustc_hash::FxHashSet;

use crate::builtins::Outcome;
use crate::builtins::record::feature_and_value;
use crate::layout::TRANSIENT_WORDS;
use crate::{Kind, Stop, Transient, Value, Vm, sym};

/// A feature and its value.
pub(super) type Field = (Value, Value);

builtins! {
    "record.label" as "Label"(vm, record) {
        match record.follow().as_transient().and_then(Transient::open_label) {
            Some(label) => Ok(label),
            None => vm.expect_record(record).map(|record| label(vm, record)),
        }
    }
    "record.width" as "Width"(vm, record) { Ok(Value::int(vm.expect_record(record)?.fields().len() as i64)) }
    "record.arity" as "Arity"(vm, record) {
        let fields = vm.expect_fields(record)?;
        vm.list_of(&fields, |field| field.0)
    }
    "record.to_list" as "Record.toList"(vm, record) {
        let fields = vm.expect_record(record)?.fields();
        vm.list_of(fields, Cell::get)
    }
    "record.to_pairs" as "Record.toListInd"(vm, record) {
        let fields = vm.expect_fields(record)?;
        vm.list_of_pairs(&fields)
    }
    "record.with_features" as "MakeRecord"(vm, label, features) {
        let (label, features) = (vm.expect_literal(label)?, vm.expect_list_of(features, Vm::feature)?);
        vm.reserve((1 + TRANSIENT_WORDS) * features.len())?;
        let fields = features.into_iter().map(|feature| (feature, vm.new_variable())).collect();
        vm.record(label, fields)
    }
    "record.with_pairs" as "List.toRecord"(vm, label, pairs) {
        let (label, fields) = (vm.expect_literal(label)?, vm.expect_list_of(pairs, feature_and_value)?);
        vm.record(label, fields)
    }
    "record.clone" as "Record.clone"(vm, record) {
        let record = vm.expect_record(record)?;
        let variables = new_variables(vm, record.fields().len())?;
        Ok(with_values(vm, record, |index| variables[index]))
    }
    "record.adjoin" as "Adjoin"(vm, old, new) {
        let (old, fields) = (vm.expect_record(old)?, vm.expect_fields(new)?);
        adjoin(vm, label(vm, new.follow()), old, fields)
    }
    "record.adjoin_list" as "AdjoinList"(vm, record, pairs) {
        let (record, fields) = (vm.expect_record(record)?, vm.expect_list_of(pairs, feature_and_value)?);
        adjoin(vm, label(vm, record), record, fields)
    }
    "record.adjoin_at" as "AdjoinAt"(vm, record, feature, value) {
        let (record, feature) = (vm.expect_record(record)?, vm.feature(feature)?);
        let Some(position) = position(vm, record, feature) else {
            return adjoin(vm, label(vm, record), record, vec![(feature, value)]);
        };
        let fields = record.fields();
        vm.reserve(fields.len())?;
        Ok(with_values(vm, record, |index| if index == position { value } else { fields[index].get() }))
    }
    "record.subtract" as "Record.subtract"(vm, record, features) {
        let mut fields = vm.expect_fields(record)?;
        let features: FxHashSet<Value> = vm.expect_list_of(features, Vm::feature)?.into_iter().collect();
        fields.retain(|field| !features.contains(&field.0));
        vm.record(label(vm, record.follow()), fields)
    }
    "record.wait_or" as "Record.waitOr"(vm, record) {
        let fields = vm.expect_fields(record)?;
        if fields.is_empty() {
            return Err(vm.unexpected("record with a field", record));
        }
        let unbound = |field: &Field| field.1.follow().as_transient();
        if let Some(field) = fields.iter().find(|field| unbound(field).is_none()) {
            return Ok(field.0);
        }
        vm.awaited.extend(fields.iter().filter_map(unbound));
        Err(vm.wait_for_awaited())
    }

    "tuple.make" as "MakeTuple"(vm, label, width) {
        let label = vm.expect_literal(label)?;
        let width = vm.expect("natural number", width, |width| width.as_int()?.try_into().ok())?;
        let variables = new_variables(vm, width)?;
        tuple(vm, label, &variables)
    }
    "tuple.from_list" as "List.toTuple"(vm, label, elements) {
        let (label, elements) = (vm.expect_literal(label)?, vm.expect_list(elements)?);
        tuple(vm, label, &elements)
    }
    "tuple.append" as "Tuple.append"(vm, first, second) {
        let (first, second) = (vm.expect_tuple(first)?, vm.expect_tuple(second)?);
        let elements: Vec<Value> = first.fields().iter().chain(second.fields()).map(Cell::get).collect();
        vm.reserve(elements.len())?;
        tuple(vm, label(vm, second), &elements)
    }

    // What follows the list cells that are there so far; `unit` if they form a cycle.
    "list.end"(_, list) {
        let (mut rest, mut noted, mut length) = (list.follow(), Value::HOLE, 0_usize);
        while let Some(cell) = rest.as_cons() {
            if rest == noted {
                return Ok(sym::UNIT);
            }
            length += 1;
            if length.is_power_of_two() {
                noted = rest;
            }
            rest = cell.tail().follow();
        }
        Ok(rest)
    }
}

impl Value {
    /// Whether a value that has been followed is a record in Oz's sense.
    #[inline]
    pub(super) fn is_record(self) -> bool {
        self.is_symbol() || self.as_cons().is_some() || self.as_kind(Kind::Record).is_some()
    }
}

impl Vm {
    pub(super) fn is_tuple(&self, value: Value) -> bool {
        self.shapes.of(value).map_or(value.is_symbol(), |(_, arity)| self.shapes[arity].is_tuple)
    }

    pub(super) fn expect_literal(&mut self, operand: Value) -> Outcome {
        self.expect("literal", operand, |value| value.is_symbol().then_some(value))
    }

    #[inline]
    pub(super) fn expect_record(&mut self, operand: Value) -> Outcome {
        self.expect("record", operand, |value| value.is_record().then_some(value))
    }

    pub(super) fn expect_tuple(&mut self, operand: Value) -> Outcome {
        let is_tuple = self.is_tuple(operand.follow());
        self.expect("tuple", operand, |value| is_tuple.then_some(value))
    }

    /// The fields of a record, in the order of its arity.
    pub(super) fn expect_fields(&mut self, operand: Value) -> Result<Vec<Field>, Stop> {
        let record = self.expect_record(operand)?;
        let Some((_, arity)) = self.shapes.of(record) else { return Ok(Vec::new()) };
        let values = record.fields().iter().map(Cell::get);
        Ok(self.shapes[arity].features.iter().copied().zip(values).collect())
    }

    pub(super) fn list_of<T>(&mut self, items: &[T], element: impl Fn(&T) -> Value) -> Outcome {
        self.reserve(2 * items.len())?;
        Ok(items.iter().rfold(sym::NIL, |rest, item| self.cons(element(item), rest)))
    }

    pub(super) fn list_of_pairs(&mut self, fields: &[Field]) -> Outcome {
        const CELL_AND_PAIR_WORDS: usize = 5;
        self.reserve(CELL_AND_PAIR_WORDS * fields.len())?;
        let header = self.tuple_header(2)?;
        Ok(fields.iter().rfold(sym::NIL, |rest, &(feature, value)| {
            let pair = self.record_of(header, [feature, value]);
            self.cons(pair, rest)
        }))
    }
}

fn label(vm: &Vm, record: Value) -> Value {
    vm.shapes.of(record).map_or(record, |(label, _)| label)
}

fn position(vm: &Vm, record: Value, feature: Value) -> Option<usize> {
    vm.shapes[vm.shapes.of(record)?.1].position(feature)
}

fn tuple(vm: &mut Vm, label: Value, elements: &[Value]) -> Outcome {
    if elements.is_empty() { Ok(label) } else { vm.tuple(label, elements) }
}

/// Also reserves the room for a record of them.
fn new_variables(vm: &mut Vm, count: usize) -> Result<Vec<Value>, Stop> {
    vm.reserve(count.saturating_mul(1 + TRANSIENT_WORDS))?;
    Ok((0..count).map(|_| vm.new_variable()).collect())
}

/// A record with the label and arity of `model`.
fn with_values(vm: &mut Vm, model: Value, value: impl Fn(usize) -> Value) -> Value {
    match model.as_object() {
        Some(record) => vm.object(record.header(), value),
        None if model.is_symbol() => model,
        None => vm.cons(value(0), value(1)),
    }
}

/// Of several fields with one feature, the last counts.
fn adjoin(vm: &mut Vm, new_label: Value, record: Value, added: Vec<Field>) -> Outcome {
    let mut fields = vm.expect_fields(record)?;
    vm.reserve(fields.len() + added.len())?;
    let old_width = fields.len();
    for field in added {
        match position(vm, record, field.0) {
            Some(position) => fields[position] = field,
            None => fields.push(field),
        }
    }
    if fields.len() == old_width && new_label == label(vm, record) {
        return Ok(with_values(vm, record, |index| fields[index].1));
    }
    fields[old_width..].reverse();
    fields.sort_by(|a, b| vm.symbols.compare_features(a.0, b.0));
    fields.dedup_by_key(|field| field.0);
    vm.record(new_label, fields)
}
