//! The slots of a session.

use crate::{Stop, Value, Vm, sym};

builtins! {
    "slot.get"(vm, number) { expect_slot(vm, number).map(|number| vm.read_slot(number)) }
    "slot.define"(vm, number, value) {
        let number = expect_slot(vm, number)?;
        vm.expect_top_level("definition")?;
        vm.define_slot(number, value);
        Ok(sym::UNIT)
    }
}

fn expect_slot(vm: &mut Vm, operand: Value) -> Result<u32, Stop> {
    vm.expect("a slot", operand, |value| value.as_int()?.try_into().ok())
}
