//! What native code calls for everything that it does not do inline.
//!
//! A stub that gives no result returns `Value::STOPPED`, with the reason in `Vm::stop`. Lists of
//! operands come in `Vm::args`.

use std::cell::Cell;

use ozvm_bytecode::{ArithOp, CompareOp, Instr, Signature};
use ozvm_interp::Reentry;
use ozvm_runtime::builtins::Builtin;
use ozvm_runtime::{Lookup, Proc, Resolved, Site, Stop, Value, Vm};

use crate::pace;
use crate::stub::stubs;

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

stubs! {
    Stub ARITH(vm, op: ArithOp, a: Value, b: Value) -> Value {
        answer(vm, |vm| vm.arith(op, a, b))
    }

    Stub COMPARE(vm, op: CompareOp, a: Value, b: Value) -> Value {
        answer(vm, |vm| vm.compare(op, a, b).map(Value::bool))
    }

    /// A boolean, or `Value::HOLE` where that takes `compare`. It allocates nothing and never stops.
    Query PLAIN_EQUAL(_, a: Value, b: Value) -> Value {
        ozvm_runtime::plain_equal(a, b).map_or(Value::HOLE, Value::bool)
    }

    Stub CHECK_ARITH(vm, op: ArithOp, a: Value, b: Value) -> Value {
        answer(vm, |vm| vm.check_arith(op, a, b).map(|()| ozvm_runtime::sym::UNIT))
    }

    Stub CHECK_ORDER(vm, op: CompareOp, a: Value, b: Value) -> Value {
        answer(vm, |vm| vm.check_order(op, a, b).map(|()| ozvm_runtime::sym::UNIT))
    }

    Stub TRUTH(vm, value: Value) -> Value {
        answer(vm, |vm| vm.truth(value).map(Value::bool))
    }

    Stub UNIFY(vm, a: Value, b: Value) -> Value {
        answer(vm, |vm| vm.unify(a, b).map(|()| ozvm_runtime::sym::UNIT))
    }

    Stub SPAWN(vm, function: Value) -> Value {
        answer(vm, |vm| vm.spawn(function).map(|()| ozvm_runtime::sym::UNIT))
    }

    Stub BUILTIN_0(vm, builtin: &Builtin) -> Value {
        answer(vm, |vm| (builtin.run)(vm, &[]))
    }

    Stub BUILTIN_1(vm, builtin: &Builtin, a: Value) -> Value {
        answer(vm, |vm| (builtin.run)(vm, &[a]))
    }

    Stub BUILTIN_2(vm, builtin: &Builtin, a: Value, b: Value) -> Value {
        answer(vm, |vm| (builtin.run)(vm, &[a, b]))
    }

    Stub BUILTIN_3(vm, builtin: &Builtin, a: Value, b: Value, c: Value) -> Value {
        answer(vm, |vm| (builtin.run)(vm, &[a, b, c]))
    }

    Stub BUILTIN_4(vm, builtin: &Builtin, a: Value, b: Value, c: Value, d: Value) -> Value {
        answer(vm, |vm| (builtin.run)(vm, &[a, b, c, d]))
    }

    Stub WIDE_BUILTIN(vm, builtin: &Builtin) -> Value {
        let args = Operands::from_slice(&vm.args[..builtin.arity as usize]);
        answer(vm, |vm| (builtin.run)(vm, &args))
    }

    /// The index of the case of a `Switch` that a determined value takes, or -1, as a small integer.
    Stub SELECT_CASE(_, site: &Site, value: Value) -> Value {
        let Instr::Switch { cases, .. } = site.instr() else { unreachable!() };
        Value::int(site.proc.module.select_case(cases, value).map_or(-1, |index| index as i64))
    }

    Stub FIELD(vm, site: &Site, record: Value, feature: Value) -> Value {
        let record = record.follow();
        let absent = if record.as_transient().is_some() { UNDECIDED } else { MISSING };
        vm.cached_field(site, record, feature).unwrap_or(absent)
    }

    Query LOOK_UP(vm, record: Value, feature: Value) -> Value {
        record.as_object().map_or(Lookup::ABSENT, |record| vm.look_up(record.header(), feature))
    }

    Query IS_ATOM(vm, value: Value) -> Value {
        Value::bool(vm.is_atom(value))
    }

    /// Returns a boolean, and after a match leaves the bindings in `Vm::args`.
    Stub ENTAIL(vm, site: &Site) -> Value {
        let Instr::Entail { pattern, args, .. } = site.instr() else { unreachable!() };
        let args = Operands::from_slice(&vm.args[..args.len()]);
        answer(vm, |vm| {
            let mut slots = Vec::new();
            let matched = vm.entail(site.proc.module, *pattern, &args, &mut slots)?;
            vm.args.iter_mut().zip(slots).for_each(|(place, value)| *place = value);
            Ok(Value::bool(matched))
        })
    }

    /// Adapts the call in `Vm::args`, and notes the address of the code to call with them. If the
    /// callee is a name, the result takes its place, and the code is `Thunks::identity`.
    Stub RESOLVE_CALL(vm, signature: Signature, identity: usize) -> Value {
        answer(vm, |vm| {
            vm.handover.note = match vm.resolve_call(signature)? {
                Resolved::Enter(proc) => proc.entry.code.get(),
                Resolved::Done(result) => {
                    vm.args[0] = result;
                    identity
                }
            };
            Ok(ozvm_runtime::sym::UNIT)
        })
    }

    /// Native code has called a procedure that has none, with the words in `Vm::args`.
    Stub INTERPRET_CALL(vm, is_alternate: bool, native_frame: usize) -> Value {
        // Such a call costs as much as several interpreted ones, so it brings compilation closer.
        const VISITS: i32 = 3;
        let entry =
            |primary: &'static Proc| if is_alternate { primary.alternate() } else { Some(primary) };
        let Some(proc) = vm.args[0].as_closure().and_then(entry) else { unreachable!() };
        proc.entry.countdown.update(|countdown| (countdown - VISITS).max(0));
        vm.handover.interpreted_calls += 1;
        vm.handover.note_loss(pace::LOST_BY_CALL);
        // SAFETY: the thunk passes its own frame pointer.
        let mut reentry = unsafe { Reentry::new(vm, native_frame) };
        if reentry.has_room(vm, std::iter::empty()) {
            return reentry.call(vm, proc);
        }
        vm.save_call(proc);
        vm.stop = Stop::Poll;
        Value::STOPPED
    }

    Stub STORE(vm, slot: &Cell<Value>, value: Value) -> Value {
        vm.store(slot, value);
        value
    }
}
