//! Oz's arrays. Their elements are read and written by the builtins of its operators.

use std::cell::Cell;

use crate::builtins::Outcome;
use crate::oz::Entity;
use crate::{Stop, Value, Vm};

builtins! {
    "oz_array.new" as "NewArray"(vm, low, high, element) {
        let (low, high) = (vm.expect_index(low)?, vm.expect_index(high)?);
        let length = usize::try_from(high - low).map_or(0, |last| last + 1);
        new_array(vm, low, length, |_| element)
    }
    "oz_array.low" as "Array.low"(vm, array) { Ok(Value::int(expect_array(vm, array)?.0)) }
    "oz_array.high" as "Array.high"(vm, array) {
        let (low, elements) = expect_array(vm, array)?;
        Ok(vm.int(low + elements.len() as i64 - 1))
    }
    "oz_array.exchange" as "Array.exchange"(vm, array, index, element) {
        expect_array(vm, array)?;
        vm.dot_exchange(array, index, element)
    }
    "oz_array.clone" as "Array.clone"(vm, array) {
        let (low, elements) = expect_array(vm, array)?;
        new_array(vm, low, elements.len(), |index| elements[index].get())
    }
    "oz_array.from_tuple" as "Tuple.toArray"(vm, tuple) {
        let elements = vm.expect_tuple(tuple)?.fields();
        new_array(vm, 1, elements.len(), |index| elements[index].get())
    }
    "oz_array.to_record" as "Array.toRecord"(vm, label, array) {
        let (label, (low, elements)) = (vm.expect_literal(label)?, expect_array(vm, array)?);
        vm.reserve(elements.len())?;
        let fields = elements.iter().zip(low..).map(|(slot, index)| (Value::int(index), slot.get()));
        vm.record(label, fields.collect())
    }
}

impl Vm {
    pub(super) fn expect_index(&mut self, operand: Value) -> Result<i64, Stop> {
        self.expect("small integer", operand, Value::as_int)
    }
}

/// The lowest index and the elements.
fn expect_array<'a>(vm: &mut Vm, operand: Value) -> Result<(i64, &'a [Cell<Value>]), Stop> {
    let array = vm.expect_entity(Entity::Array, operand)?;
    Ok((vm.expect_index(array.get(Entity::ARRAY_LOW))?, &array.slots()[Entity::ARRAY_ELEMENTS..]))
}

fn new_array(vm: &mut Vm, low: i64, length: usize, element: impl Fn(usize) -> Value) -> Outcome {
    let (words, home) = (Entity::ARRAY_ELEMENTS + length, vm.space);
    vm.reserve(words)?;
    Ok(vm.object(Entity::Array.header(words), |index| match index {
        Entity::HOME => home,
        Entity::ARRAY_LOW => Value::int(low),
        _ => element(index - Entity::ARRAY_ELEMENTS),
    }))
}
