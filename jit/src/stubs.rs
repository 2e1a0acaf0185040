//! What native code calls for everything that it does not do inline.
//!
//! A stub that gives no result returns `Value::STOPPED`, with the reason in `Vm::stop`. Lists of
//! operands come in `Vm::args`.

use std::cell::Cell;

use ozvm_bytecode::{ArithOp, CompareOp, Instr, Signature};
use ozvm_runtime::builtins::Builtin;
use ozvm_runtime::{Lookup, Proc, Resolved, Site, Stop, Value, Vm};

/// What `field` returns for a missing field, and for an unbound record.
pub const MISSING: Value = Value::HOLE;
pub const UNDECIDED: Value = Value::FREE;

type Operands = smallvec::SmallVec<[Value; 8]>;

#[inline(always)]
fn answer(vm: &mut Vm, operation: impl FnOnce(&mut Vm) -> Result<Value, Stop>) -> Value {
    let outcome = if vm.collection_is_overdue() { Err(Stop::Poll) } else { operation(vm) };
    outcome.unwrap_or_else(|stop| {
        vm.stop = stop;
        Value::STOPPED
    })
}

pub extern "C" fn arith(vm: &mut Vm, op: ArithOp, a: Value, b: Value) -> Value {
    answer(vm, |vm| vm.arith(op, a, b))
}

pub extern "C" fn compare(vm: &mut Vm, op: CompareOp, a: Value, b: Value) -> Value {
    answer(vm, |vm| vm.compare(op, a, b).map(Value::bool))
}

/// A boolean, or `Value::HOLE` where that takes `compare`. It allocates nothing and never stops.
pub extern "C" fn plain_equal(a: Value, b: Value) -> Value {
    ozvm_runtime::plain_equal(a, b).map_or(Value::HOLE, Value::bool)
}

pub extern "C" fn check_arith(vm: &mut Vm, op: ArithOp, a: Value, b: Value) -> Value {
    answer(vm, |vm| vm.check_arith(op, a, b).map(|()| ozvm_runtime::sym::UNIT))
}

pub extern "C" fn check_order(vm: &mut Vm, op: CompareOp, a: Value, b: Value) -> Value {
    answer(vm, |vm| vm.check_order(op, a, b).map(|()| ozvm_runtime::sym::UNIT))
}

pub extern "C" fn truth(vm: &mut Vm, value: Value) -> Value {
    answer(vm, |vm| vm.truth(value).map(Value::bool))
}

pub extern "C" fn unify(vm: &mut Vm, a: Value, b: Value) -> Value {
    answer(vm, |vm| vm.unify(a, b).map(|()| ozvm_runtime::sym::UNIT))
}

pub extern "C" fn spawn(vm: &mut Vm, function: Value) -> Value {
    answer(vm, |vm| vm.spawn(function).map(|()| ozvm_runtime::sym::UNIT))
}

macro_rules! builtin_stubs {
    ($($name:ident($($operand:ident),*))*) => {
        $(extern "C" fn $name(vm: &mut Vm, builtin: &Builtin, $($operand: Value),*) -> Value {
            answer(vm, |vm| (builtin.run)(vm, &[$($operand),*]))
        })*

        /// The stubs that take a builtin and its operands in registers.
        pub const BUILTIN_BY_ARITY: &[*const ()] = &[$($name as *const ()),*];
    };
}

builtin_stubs!(nullary() unary(a) binary(a, b) ternary(a, b, c) quaternary(a, b, c, d));

pub extern "C" fn wide_builtin(vm: &mut Vm, builtin: &Builtin) -> Value {
    let args = Operands::from_slice(&vm.args[..builtin.arity as usize]);
    answer(vm, |vm| (builtin.run)(vm, &args))
}

/// The index of the case of a `Switch` that a determined value takes, or -1, as a small integer.
pub extern "C" fn select_case(_: &mut Vm, site: &Site, value: Value) -> Value {
    let Instr::Switch { cases, .. } = site.instr() else { unreachable!() };
    Value::int(site.proc.module.select_case(cases, value).map_or(-1, |index| index as i64))
}

pub extern "C" fn field(vm: &mut Vm, site: &Site, record: Value, feature: Value) -> Value {
    let record = record.follow();
    let absent = if record.as_transient().is_some() { UNDECIDED } else { MISSING };
    vm.cached_field(site, record, feature).unwrap_or(absent)
}

pub extern "C" fn look_up(vm: &Vm, record: Value, feature: Value) -> Value {
    record.as_object().map_or(Lookup::ABSENT, |record| vm.look_up(record.header(), feature))
}

pub extern "C" fn is_atom(vm: &Vm, value: Value) -> Value {
    Value::bool(vm.is_atom(value))
}

/// Returns a boolean, and after a match leaves the bindings in `Vm::args`.
pub extern "C" fn entail(vm: &mut Vm, site: &Site) -> Value {
    let Instr::Entail { pattern, args, .. } = site.instr() else { unreachable!() };
    let args = Operands::from_slice(&vm.args[..args.len()]);
    answer(vm, |vm| {
        let mut slots = Vec::new();
        let matched = vm.entail(site.proc.module, *pattern, &args, &mut slots)?;
        vm.args.iter_mut().zip(slots).for_each(|(place, value)| *place = value);
        Ok(Value::bool(matched))
    })
}

/// Adapts the call in `Vm::args`, and returns the address of the code to call with them. If the
/// callee is a name, the result takes its place, and the code is `Thunks::identity`.
pub extern "C" fn resolve_call(vm: &mut Vm, signature: Signature, identity: usize) -> usize {
    vm.stop = match vm.resolve_call(signature) {
        Ok(Resolved::Enter(proc)) => return proc.entry.code.get(),
        Ok(Resolved::Done(result)) => {
            vm.args[0] = result;
            return identity;
        }
        Err(stop) => stop,
    };
    Value::STOPPED.bits() as usize
}

/// Native code has called a procedure that has none: saves the callee's frame for the interpreter.
pub extern "C" fn interpret_call(vm: &mut Vm, is_alternate: bool) -> Value {
    // Such a call costs as much as many interpreted ones, so it brings compilation much closer.
    const VISITS: i32 = 20;
    let entry =
        |primary: &'static Proc| if is_alternate { primary.alternate() } else { Some(primary) };
    let Some(proc) = vm.args[0].as_closure().and_then(entry) else { unreachable!() };
    proc.entry.countdown.update(|countdown| (countdown - VISITS).max(0));
    vm.save_call(proc);
    vm.stop = Stop::Enter;
    Value::STOPPED
}

pub extern "C" fn store(vm: &mut Vm, slot: &Cell<Value>, value: Value) -> Value {
    vm.store(slot, value);
    value
}
