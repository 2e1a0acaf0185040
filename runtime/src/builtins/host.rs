//! The host's functions, its calls into the machine, and C.

use crate::host::TaskEnd;
use crate::sym;

builtins! {
    "host.call"(vm, function, args) { vm.call_host(function, args) }
    "task.returned"(vm, serial, result) {
        vm.end_task(serial, TaskEnd::Returned(result));
        Ok(sym::UNIT)
    }
    "task.raised"(vm, serial, exception) {
        vm.end_task(serial, TaskEnd::Raised(exception));
        Ok(sym::UNIT)
    }

    "foreign.open"(vm, name) { vm.open_c_library(name) }
    "foreign.function"(vm, library, name, params, result) { vm.c_function([library, name, params, result]) }
    "foreign.string"(vm, pointer) {
        let address = vm.expect("a pointer", pointer, |value| value.as_integer()?.try_into().ok())?;
        vm.c_string_at(address)
    }
}
