//! Oz's bit arrays, which are mutable, and its bit strings, which are not.

use crate::builtins::Outcome;
use crate::oz::Bits;
use crate::oz::Entity::{self, BitArray, BitString};
use crate::{Stop, Value, Vm, sym};

type Operation = fn(u32, u32) -> u32;

builtins! {
    "bit_array.new" as "BitArray.new"(vm, low, high) {
        let indices = vm.expect_index(low)?..vm.expect_index(high)? + 1;
        if indices.is_empty() {
            return Err(vm.raise_kernel("BitArray.new", &[low, high]));
        }
        vm.new_bits(BitArray, indices).map(Bits::value)
    }
    "bit_array.from_list" as "BitArray.fromList"(vm, list) {
        let indices = vm.expect_list_of(list, Vm::expect_index)?;
        let Some((&low, &high)) = indices.iter().min().zip(indices.iter().max()) else {
            return Err(vm.unexpected("list with an element", list));
        };
        let bits = vm.new_bits(BitArray, low..high + 1)?;
        indices.into_iter().for_each(|index| bits.put(index, true));
        Ok(bits.value())
    }
    "bit_array.clone" as "BitArray.clone"(vm, array) { copy(vm, BitArray, array).map(Bits::value) }
    "bit_array.low" as "BitArray.low"(vm, array) { Ok(Value::int(expect_bits(vm, BitArray, array)?.indices().start)) }
    "bit_array.high" as "BitArray.high"(vm, array) { Ok(Value::int(expect_bits(vm, BitArray, array)?.indices().end - 1)) }
    "bit_array.test" as "BitArray.test"(vm, array, index) {
        let (bits, index) = array_bit(vm, array, index)?;
        Ok(Value::bool(bits.get(index)))
    }
    "bit_array.set" as "BitArray.set"(vm, array, index) { put(vm, array, index, true) }
    "bit_array.clear" as "BitArray.clear"(vm, array, index) { put(vm, array, index, false) }
    "bit_array.disj" as "BitArray.disj"(vm, a, b) { update(vm, a, b, |a, b| a | b) }
    "bit_array.conj" as "BitArray.conj"(vm, a, b) { update(vm, a, b, |a, b| a & b) }
    "bit_array.nimpl" as "BitArray.nimpl"(vm, a, b) { update(vm, a, b, |a, b| a & !b) }
    "bit_array.disjoint" as "BitArray.disjoint"(vm, a, b) {
        let (a, b) = matching_arrays(vm, a, b)?;
        Ok(Value::bool(a.words().zip(b.words()).all(|(a, b)| a & b == 0)))
    }
    "bit_array.subsumes" as "BitArray.subsumes"(vm, a, b) {
        let (a, b) = (expect_bits(vm, BitArray, a)?, expect_bits(vm, BitArray, b)?);
        let covers = |index| a.indices().contains(&index) && (a.get(index) || !b.get(index));
        Ok(Value::bool(b.indices().all(covers)))
    }
    "bit_array.card" as "BitArray.card"(vm, array) { Ok(Value::int(count(expect_bits(vm, BitArray, array)?, true))) }
    "bit_array.to_list" as "BitArray.toList"(vm, array) { to_list(vm, BitArray, array, true) }
    "bit_array.complement" as "BitArray.complementToList"(vm, array) { to_list(vm, BitArray, array, false) }

    "bit_string.make" as "BitString.make"(vm, width, list) {
        let width = vm.expect("natural number", width, |width| width.as_int().filter(|&n| n >= 0))?;
        let indices = vm.expect_list_of(list, Vm::expect_index)?;
        if !indices.iter().all(|index| (0..width).contains(index)) {
            return Err(vm.unexpected("list of indices below the width", list));
        }
        let bits = vm.new_bits(BitString, 0..width)?;
        indices.into_iter().for_each(|index| bits.put(index, true));
        Ok(bits.value())
    }
    "bit_string.width" as "BitString.width"(vm, string) { Ok(Value::int(expect_bits(vm, BitString, string)?.indices().end)) }
    "bit_string.get" as "BitString.get"(vm, string, index) {
        let (bits, index) = string_bit(vm, "BitString.get", string, index)?;
        Ok(Value::bool(bits.get(index)))
    }
    "bit_string.put" as "BitString.put"(vm, string, index, bit) {
        let (bit, (_, index)) = (vm.expect_bool(bit)?, string_bit(vm, "BitString.put", string, index)?);
        let bits = copy(vm, BitString, string)?;
        bits.put(index, bit);
        Ok(bits.value())
    }
    "bit_string.conj" as "BitString.conj"(vm, a, b) { combined(vm, "BitString.conj", a, b, |a, b| a & b) }
    "bit_string.disj" as "BitString.disj"(vm, a, b) { combined(vm, "BitString.disj", a, b, |a, b| a | b) }
    "bit_string.nega" as "BitString.nega"(vm, a) { combined(vm, "BitString.nega", a, a, |a, _| !a) }
    "bit_string.to_list" as "BitString.toList"(vm, string) { to_list(vm, BitString, string, true) }
}

#[inline]
fn expect_bits(vm: &mut Vm, entity: Entity, operand: Value) -> Result<Bits, Stop> {
    vm.expect(entity.name(), operand, |value| Bits::of(entity, value))
}

fn copy(vm: &mut Vm, entity: Entity, operand: Value) -> Result<Bits, Stop> {
    let original = expect_bits(vm, entity, operand)?;
    let copy = vm.new_bits(entity, original.indices())?;
    copy.combine(original, |_, word| word);
    Ok(copy)
}

fn count(bits: Bits, bit: bool) -> i64 {
    let set = bits.words().map(|word| i64::from(word.count_ones())).sum();
    if bit { set } else { bits.indices().end - bits.indices().start - set }
}

fn to_list(vm: &mut Vm, entity: Entity, operand: Value, bit: bool) -> Outcome {
    let bits = expect_bits(vm, entity, operand)?;
    vm.reserve(2 * count(bits, bit) as usize)?;
    Ok(bits.falling_indices(bit).fold(sym::NIL, |rest, index| vm.cons(Value::int(index), rest)))
}

#[inline]
fn array_bit(vm: &mut Vm, array: Value, index: Value) -> Result<(Bits, i64), Stop> {
    match (expect_bits(vm, BitArray, array)?, vm.expect_index(index)?) {
        (bits, index) if bits.indices().contains(&index) => Ok((bits, index)),
        _ => Err(vm.raise_kernel("BitArray.index", &[array, index])),
    }
}

fn put(vm: &mut Vm, array: Value, index: Value, bit: bool) -> Outcome {
    let (bits, index) = array_bit(vm, array, index)?;
    vm.expect_home(bits.home(), BitArray.name())?;
    bits.put(index, bit);
    Ok(sym::UNIT)
}

#[inline]
fn matching_arrays(vm: &mut Vm, a: Value, b: Value) -> Result<(Bits, Bits), Stop> {
    match (expect_bits(vm, BitArray, a)?, expect_bits(vm, BitArray, b)?) {
        (a, b) if a.indices() == b.indices() => Ok((a, b)),
        _ => Err(vm.raise_kernel("BitArray.binop", &[a, b])),
    }
}

fn update(
    vm: &mut Vm,
    target: Value,
    source: Value,
    operation: impl Fn(u32, u32) -> u32,
) -> Outcome {
    let (target, source) = matching_arrays(vm, target, source)?;
    vm.expect_home(target.home(), BitArray.name())?;
    target.combine(source, operation);
    Ok(sym::UNIT)
}

fn string_bit(vm: &mut Vm, name: &str, string: Value, index: Value) -> Result<(Bits, i64), Stop> {
    match (expect_bits(vm, BitString, string)?, vm.expect_clamped(index)?) {
        (bits, index) if bits.indices().contains(&index) => Ok((bits, index)),
        _ => Err(vm.raise_out_of_bounds(name, &[string, index])),
    }
}

fn combined(vm: &mut Vm, name: &str, a: Value, b: Value, operation: Operation) -> Outcome {
    let (first, second) = (expect_bits(vm, BitString, a)?, expect_bits(vm, BitString, b)?);
    if first.indices() != second.indices() {
        let reason = vm.atom("widthMismatch");
        return Err(vm.raise_kernel(name, &[reason, a, b]));
    }
    let result = copy(vm, BitString, a)?;
    result.combine(second, operation);
    Ok(result.value())
}
