//! Arrays, which are mutable, and vectors, which are not.

use std::cell::Cell;

use super::Outcome;
use crate::data::array::Elements;
use crate::data::bytes::move_block;
use crate::heap::Allocator;
use crate::layout::{ARRAY_ELEMENTS, ARRAY_HOME};
use crate::{Header, Kind, Object, Packing, Stop, Value, Vm, sym};

type Slots<'a> = &'a [Cell<Value>];

builtins! {
    "array.new"(vm, length, element) {
        let length = vm.expect_length(length)?;
        vm.reserve_elements(length).map(|()| vm.new_array(length, &[element]))
    }
    "array.new_bytes"(vm, length, element) { new_bytes(vm, Packing::Words, length, element) }
    "array.new_chars"(vm, length, element) { new_bytes(vm, Packing::Chars, length, element) }
    "array.from_list"(vm, list) {
        let elements = vm.expect_list(list)?;
        vm.reserve_elements(elements.len()).map(|()| vm.new_array(elements.len(), &elements))
    }
    "array.length"(vm, array) { Ok(Value::int(expect_array(vm, array)?.len() as i64)) }
    "array.sub"(vm, array, index) {
        match expect_array(vm, array)? {
            Elements::Values(values) => vm.expect_element(values, index).map(Cell::get),
            Elements::Reals(reals) => vm.expect_element(reals, index).map(|real| vm.real(real.get())),
            Elements::Bytes(bytes, packing) => {
                vm.expect_element(bytes, index).map(|byte| packing.element(byte.get()))
            }
        }
    }
    "array.update"(vm, array, index, element) {
        if let (Some(reals), Some(real)) = (vm.own_reals(array.follow()), element.follow().as_real()) {
            return vm.expect_element(reals, index).map(|slot| slot.set(real)).and(Ok(sym::UNIT));
        }
        if let Some((bytes, packing)) = vm.own_bytes(array.follow())
            && let Some(byte) = packing.byte(element.follow())
        {
            return vm.expect_element(bytes, index).map(|slot| slot.set(byte)).and(Ok(sym::UNIT));
        }
        let elements = expect_own_array(vm, array)?;
        let slot = vm.expect_element(elements, index)?;
        vm.store(slot, element);
        Ok(sym::UNIT)
    }
    "array.copy"(vm, source, target, start) {
        let source = expect_array(vm, source)?;
        copy(vm, source, target, start)
    }
    "array.copy_vector"(vm, source, target, start) {
        let source = expect_vector(vm, source)?;
        copy(vm, Elements::Values(source), target, start)
    }
    "array.move"(vm, source, start, length, target, at) {
        let source = expect_array(vm, source)?;
        copy_part(vm, source, [start, length], target, at)
    }
    "array.move_vector"(vm, source, start, length, target, at) {
        let source = Elements::Values(expect_vector(vm, source)?);
        copy_part(vm, source, [start, length], target, at)
    }
    "array.move_bytes"(vm, source, start, length, target, at) {
        let source = expect_text(vm, source, Packing::Words)?;
        copy_part(vm, source, [start, length], target, at)
    }
    "array.move_chars"(vm, source, start, length, target, at) {
        let source = expect_text(vm, source, Packing::Chars)?;
        copy_part(vm, source, [start, length], target, at)
    }

    "string.from_array"(vm, array) {
        let elements = expect_array(vm, array)?;
        new_string(vm, elements)
    }
    "string.from_slice"(vm, array, start, length) {
        let elements = expect_array(vm, array)?;
        let part = expect_part(vm, elements, [start, length])?;
        new_string(vm, part)
    }

    "vector.from_array"(vm, array) {
        let elements = expect_array(vm, array)?;
        if let Elements::Values(values) = elements {
            return new_vector(vm, values.len(), |index| values[index].get());
        }
        vm.reserve(elements.len() + elements.box_words())?;
        let boxed: Vec<Value> = (0..elements.len()).map(|index| vm.element(elements, index)).collect();
        Ok(vm.object(Header::new(Kind::Vector, 0, boxed.len()), |index| boxed[index]))
    }
    "vector.from_list"(vm, list) {
        let elements = vm.expect_list(list)?;
        new_vector(vm, elements.len(), |index| elements[index])
    }
    "vector.length"(vm, vector) { Ok(Value::int(expect_vector(vm, vector)?.len() as i64)) }
    "vector.sub"(vm, vector, index) {
        let elements = expect_vector(vm, vector)?;
        vm.expect_element(elements, index).map(Cell::get)
    }
    "vector.update"(vm, vector, index, element) {
        let elements = expect_vector(vm, vector)?;
        let replaced = vm.expect_element(elements, index)?;
        new_vector(vm, elements.len(), |index| match &elements[index] {
            slot if std::ptr::eq(slot, replaced) => element,
            slot => slot.get(),
        })
    }
    "vector.concat"(vm, vectors) {
        let parts = vm.expect_list_of(vectors, expect_vector)?;
        let length = parts.iter().map(|part| part.len()).sum();
        let vector = new_vector(vm, length, |_| sym::UNIT)?;
        let mut rest = expect_vector(vm, vector)?;
        // A new block needs no barrier, even in the old space.
        for part in parts {
            rest.iter().zip(part).for_each(|(slot, element)| slot.set(element.get()));
            rest = &rest[part.len()..];
        }
        Ok(vector)
    }
}

#[inline]
pub(super) fn expect_array<'a>(vm: &mut Vm, operand: Value) -> Result<Elements<'a>, Stop> {
    vm.expect("an array", operand, Elements::of_array)
}

/// An array that the current space may change, and in which anything may be stored.
#[inline]
fn expect_own_array<'a>(vm: &mut Vm, operand: Value) -> Result<Slots<'a>, Stop> {
    let array = operand.follow();
    if array.as_reals().is_some() {
        vm.box_reals(array)?;
    } else if array.as_bytes().is_some() {
        vm.unpack_bytes(array)?;
    }
    let slots =
        vm.expect("an array", array, |value| value.unpacked().as_kind(Kind::Array))?.slots();
    vm.expect_home(&slots[ARRAY_HOME], "array")?;
    Ok(&slots[ARRAY_ELEMENTS..])
}

#[inline]
fn expect_vector<'a>(vm: &mut Vm, operand: Value) -> Result<Slots<'a>, Stop> {
    vm.expect("a vector", operand, |value| value.as_kind(Kind::Vector).map(Object::slots))
}

fn new_vector(vm: &mut Vm, length: usize, element: impl FnMut(usize) -> Value) -> Outcome {
    vm.reserve_elements(length)?;
    Ok(vm.object(Header::new(Kind::Vector, 0, length), element))
}

/// Packed if the element has a byte and this is the top level.
fn new_bytes(vm: &mut Vm, packing: Packing, length: Value, element: Value) -> Outcome {
    let length = vm.expect_length(length)?;
    let byte = packing.byte(element.follow()).or((length == 0).then_some(0));
    match byte.filter(|_| vm.at_top_level()) {
        Some(byte) => vm.reserve_string(length).map(|()| vm.new_bytes(packing, length, byte)),
        None => vm.reserve_elements(length).map(|()| vm.new_array(length, &[element])),
    }
}

pub(super) fn expect_text<'a>(
    vm: &mut Vm,
    operand: Value,
    packing: Packing,
) -> Result<Elements<'a>, Stop> {
    vm.expect("a string", operand, |value| Elements::of_string(value, packing))
}

fn expect_part<'a>(
    vm: &mut Vm,
    elements: Elements<'a>,
    [start, length]: [Value; 2],
) -> Result<Elements<'a>, Stop> {
    let (start, length) = (vm.expect_clamped(start)?, vm.expect_clamped(length)?);
    elements.part(start, length).ok_or_else(|| vm.raise(sym::SUBSCRIPT))
}

/// A vector of bytes is a string too, so the elements are characters or words.
fn new_string(vm: &mut Vm, elements: Elements) -> Outcome {
    if let Elements::Bytes(bytes, _) = elements {
        return Ok(vm.heap.bytes_object(Header::STRING, bytes.len(), |room| {
            room.iter_mut().zip(bytes).for_each(|(place, byte)| _ = place.write(byte.get()));
        }));
    }
    let byte = |value: Value| value.as_char().or_else(|| Some(value.as_word()?.bits as u8));
    let mut bytes = Vec::with_capacity(elements.len());
    for index in 0..elements.len() {
        let element = vm.element(elements, index);
        bytes.push(vm.expect("a character or a word", element, byte)?);
    }
    Ok(vm.string(&bytes))
}

fn copy_part(vm: &mut Vm, source: Elements, part: [Value; 2], target: Value, at: Value) -> Outcome {
    let source = expect_part(vm, source, part)?;
    copy(vm, source, target, at)
}

/// The source may be a part of the target.
pub(super) fn copy(vm: &mut Vm, source: Elements, target: Value, start: Value) -> Outcome {
    let (indices, length) = (0..source.len(), source.len() as i64);
    if let Some((bytes, packing)) = vm.own_bytes(target.follow())
        && (matches!(source, Elements::Bytes(_, own) if own == packing)
            || indices.clone().all(|index| source.byte(index, packing).is_some()))
    {
        let start = vm.expect_clamped(start)?;
        match (source, vm.subrange(bytes, start, length)?) {
            (Elements::Bytes(source, _), part) => move_block(source, part),
            (_, part) => indices.for_each(|i| part[i].set(source.byte(i, packing).unwrap_or(0))),
        }
        return Ok(sym::UNIT);
    }
    if let Some(reals) = vm.own_reals(target.follow())
        && (matches!(source, Elements::Reals(_))
            || indices.clone().all(|index| source.real(index).is_some()))
    {
        let start = vm.expect_clamped(start)?;
        match (source, vm.subrange(reals, start, length)?) {
            (Elements::Reals(source), part) => move_block(source, part),
            (_, part) => indices.for_each(|i| part[i].set(source.real(i).unwrap_or(0.0))),
        }
        return Ok(sym::UNIT);
    }
    // If this gives the source its boxes too, it belongs to another space and goes no further.
    let (target, start) = (expect_own_array(vm, target)?, vm.expect_clamped(start)?);
    vm.reserve(source.box_words())?;
    let part = vm.subrange(target, start, length)?;
    if let Elements::Values(values) = source
        && vm.heap.needs_no_barrier(values, part)
    {
        move_block(values, part);
        return Ok(sym::UNIT);
    }
    let copy_one = |index| {
        let element = vm.element(source, index);
        vm.store(&part[index], element);
    };
    match source {
        // Within one array, each element must be read before it is overwritten.
        Elements::Values(values) if values.as_ptr() < part.as_ptr() => {
            indices.rev().for_each(copy_one)
        }
        _ => indices.for_each(copy_one),
    }
    Ok(sym::UNIT)
}
