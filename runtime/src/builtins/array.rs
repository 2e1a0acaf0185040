//! Arrays, which are mutable, and vectors, which are not.

use std::cell::Cell;

use super::Outcome;
use crate::data::array::Elements;
use crate::layout::{ARRAY_ELEMENTS, ARRAY_HOME};
use crate::{Header, Kind, Object, Stop, Value, Vm, sym};

type Slots<'a> = &'a [Cell<Value>];

builtins! {
    "array.new"(vm, length, element) {
        let length = vm.expect_length(length)?;
        vm.reserve_elements(length).map(|()| vm.new_array(length, &[element]))
    }
    "array.from_list"(vm, list) {
        let elements = vm.expect_list(list)?;
        vm.reserve_elements(elements.len()).map(|()| vm.new_array(elements.len(), &elements))
    }
    "array.length"(vm, array) { Ok(Value::int(expect_array(vm, array)?.len() as i64)) }
    "array.sub"(vm, array, index) {
        match expect_array(vm, array)? {
            Elements::Values(values) => vm.expect_element(values, index).map(Cell::get),
            Elements::Reals(reals) => vm.expect_element(reals, index).map(|real| vm.real(real.get())),
        }
    }
    "array.update"(vm, array, index, element) {
        if let (Some(reals), Some(real)) = (vm.own_reals(array.follow()), element.follow().as_real()) {
            return vm.expect_element(reals, index).map(|slot| slot.set(real)).and(Ok(sym::UNIT));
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
fn expect_array<'a>(vm: &mut Vm, operand: Value) -> Result<Elements<'a>, Stop> {
    vm.expect("an array", operand, Elements::of_array)
}

/// An array that the current space may change, and in which anything may be stored.
#[inline]
fn expect_own_array<'a>(vm: &mut Vm, operand: Value) -> Result<Slots<'a>, Stop> {
    if operand.follow().as_reals().is_some() {
        vm.box_reals(operand.follow())?;
    }
    let slots = vm.expect("an array", operand, |value| value.as_kind(Kind::Array))?.slots();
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

/// A whole array fits into itself only at the same place, so an overlap does no harm.
fn copy(vm: &mut Vm, source: Elements, target: Value, start: Value) -> Outcome {
    let length = source.len() as i64;
    if let Some(reals) = vm.own_reals(target.follow())
        && (0..source.len()).all(|index| source.real(index).is_some())
    {
        let start = vm.expect_clamped(start)?;
        for (index, slot) in vm.subrange(reals, start, length)?.iter().enumerate() {
            slot.set(source.real(index).unwrap_or_default());
        }
        return Ok(sym::UNIT);
    }
    // If this gives the source its boxes too, it belongs to another space and goes no further.
    let (target, start) = (expect_own_array(vm, target)?, vm.expect_clamped(start)?);
    vm.reserve(source.box_words())?;
    for (index, slot) in vm.subrange(target, start, length)?.iter().enumerate() {
        let element = vm.element(source, index);
        vm.store(slot, element);
    }
    Ok(sym::UNIT)
}
