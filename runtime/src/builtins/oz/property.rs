//! The properties of Oz that the machine itself measures or obeys.

use std::time::Duration;

use crate::builtins::clock::processor_times;
use crate::thread::Priority;
use crate::{Value, Vm, sym};

type Getter = fn(&mut Vm) -> Value;
type Setter = fn(&mut Vm, usize);

const GETTERS: &[(&str, Getter)] = &[
    ("application.url", |vm| vm.atom(&vm.program_args.first().cloned().unwrap_or_default())),
    ("gc.active", |vm| count(vm.heap.old_bytes())),
    ("gc.size", |vm| count(vm.heap.used_bytes())),
    ("gc.threshold", |vm| count(vm.heap.major_at_bytes)),
    ("limits.int.max", |_| Value::int(Value::MAX_INT)),
    ("limits.int.min", |_| Value::int(Value::MIN_INT)),
    ("platform.arch", |vm| vm.atom(std::env::consts::ARCH)),
    ("platform.os", |vm| vm.atom(std::env::consts::OS)),
    ("print.depth", |vm| count(vm.print_style.format.depth)),
    ("print.floatPrecision", |vm| count(vm.float_precision)),
    ("print.scientificFloats", |vm| Value::bool(vm.scientific_floats)),
    ("print.verbose", |vm| Value::bool(vm.print_style.is_verbose)),
    ("print.width", |vm| count(vm.print_style.format.width)),
    ("priorities.high", |vm| count(*vm.turns_ahead(Priority::High))),
    ("priorities.medium", |vm| count(*vm.turns_ahead(Priority::Medium))),
    ("threads.created", |vm| count(vm.threads_created() as usize)),
    ("threads.runnable", |vm| count(vm.threads_runnable())),
    ("time.gc", |vm| milliseconds(vm.gc_stats().total_pause)),
    ("time.idle", |vm| milliseconds(vm.idle_time())),
    ("time.system", |_| milliseconds(processor_times()[1])),
    ("time.total", |vm| milliseconds(vm.started.elapsed())),
    ("time.user", |_| milliseconds(processor_times()[0])),
];

/// A boolean is given as 0 or 1.
const SETTERS: &[(&str, Setter)] = &[
    ("print.depth", |vm, depth| vm.print_style.format.depth = depth),
    ("print.floatPrecision", |vm, digits| vm.float_precision = digits),
    ("print.scientificFloats", |vm, flag| vm.scientific_floats = flag != 0),
    ("print.verbose", |vm, flag| vm.print_style.is_verbose = flag != 0),
    ("print.width", |vm, width| vm.print_style.format.width = width),
    ("priorities.high", |vm, turns| *vm.turns_ahead(Priority::High) = turns.max(1)),
    ("priorities.medium", |vm, turns| *vm.turns_ahead(Priority::Medium) = turns.max(1)),
];

builtins! {
    // Gives `unit` for any other key.
    "property.get"(vm, key) {
        let key = vm.feature(key)?;
        Ok(vm.named(key, GETTERS).map_or(sym::UNIT, |get| get(vm)))
    }
    "property.put"(vm, name, value) {
        let set = vm.expect_named("a property", name, SETTERS)?;
        let value = vm.expect_clamped(value)?;
        set(vm, value.max(0) as usize);
        Ok(sym::UNIT)
    }
}

fn count(n: usize) -> Value {
    Value::int(n as i64)
}

fn milliseconds(duration: Duration) -> Value {
    Value::int(duration.as_millis() as i64)
}
