//! What Oz can ask of any value: its type, its status and its features.

use crate::builtins::Outcome;
use crate::oz::Entity;
use crate::transient::TransientKind;
use crate::{Kind, Stop, Transient, Value, View, Vm, sym};

builtins! {
    "oz.is_int"(vm, value) { test(vm, value, |_, value| is_int(value)) }
    "oz.is_float"(vm, value) { is_kind(vm, value, Kind::Real) }
    "oz.is_number"(vm, value) { test(vm, value, |_, value| is_int(value) || value.as_real().is_some()) }
    "oz.is_char"(vm, value) { test(vm, value, |_, value| value.as_byte().is_some()) }
    "oz.is_literal"(vm, value) { test(vm, value, |_, value| value.is_symbol()) }
    "oz.is_atom"(vm, value) { test(vm, value, Vm::is_atom) }
    "oz.is_name"(vm, value) { test(vm, value, |vm, value| value.is_symbol() && !vm.is_atom(value)) }
    "oz.is_bool"(vm, value) { test(vm, value, |_, value| matches!(value, sym::TRUE | sym::FALSE)) }
    "oz.is_record"(vm, value) { test(vm, value, |_, value| value.is_record()) }
    "oz.is_tuple"(vm, value) { test(vm, value, Vm::is_tuple) }
    "oz.is_procedure"(vm, value) { is_kind(vm, value, Kind::Closure) }
    "oz.is_cell"(vm, value) { is_kind(vm, value, Kind::Cell) }
    "oz.is_byte_string"(vm, value) { is_kind(vm, value, Kind::String) }
    "oz.is_chunk"(vm, value) { test(vm, value, |_, value| is_chunk(value)) }
    "oz.is_array"(vm, value) { is_entity(vm, value, Entity::Array) }
    "oz.is_dictionary"(vm, value) { is_entity(vm, value, Entity::Dictionary) }
    "oz.is_bit_array"(vm, value) { is_entity(vm, value, Entity::BitArray) }
    "oz.is_bit_string"(vm, value) { is_entity(vm, value, Entity::BitString) }

    "value.is_free"(_, value) { Ok(has_status(value, TransientKind::Free)) }
    "value.is_kinded"(_, value) { Ok(has_status(value, TransientKind::OpenRecord)) }
    "value.is_future"(_, value) { Ok(has_status(value, TransientKind::Future)) }
    "value.is_failed"(_, value) { Ok(has_status(value, TransientKind::Failed)) }
    "value.type"(vm, value) { type_of(vm, value) }
    "value.status"(vm, value) {
        let (label, detail) = match value.follow().as_transient().map(Transient::kind) {
            None => ("det", type_of(vm, value)?),
            Some(TransientKind::OpenRecord) => ("kinded", vm.atom("record")),
            Some(TransientKind::Free) => return Ok(vm.atom("free")),
            Some(TransientKind::Future) => return Ok(vm.atom("future")),
            Some(TransientKind::Failed) => return Ok(vm.atom("failed")),
        };
        let label = vm.atom(label);
        vm.tuple(label, &[detail])
    }
    "value.has_feature" as "HasFeature"(vm, container, feature) {
        Ok(Value::bool(select(vm, container, feature)?.is_some()))
    }
    "value.cond_select" as "CondSelect"(vm, container, feature, default) {
        Ok(select(vm, container, feature)?.unwrap_or(default))
    }

    "bool.not" as "Not"(vm, a) { Ok(Value::bool(!vm.expect_bool(a)?)) }
    "bool.and" as "And"(vm, a, b) { Ok(Value::bool(vm.expect_bool(a)? & vm.expect_bool(b)?)) }
    "bool.or" as "Or"(vm, a, b) { Ok(Value::bool(vm.expect_bool(a)? | vm.expect_bool(b)?)) }
    "name.anonymous"(vm) { Ok(vm.symbols.fresh_name("")) }
    "chunk.new" as "NewChunk"(vm, features) {
        let features = vm.expect_record(features)?;
        Ok(vm.new_entity(Entity::Chunk, &[features]))
    }

    "procedure.arity" as "ProcedureArity"(vm, procedure) {
        let arity = vm.expect("procedure", procedure, |value| value.as_closure()?.signature.oz_arity())?;
        Ok(Value::int(arity as i64))
    }
    "procedure.applier" as "Procedure.apply"(vm, arguments) {
        let count = vm.expect("at most 255 arguments", arguments, |tuple| tuple.fields().len().try_into().ok())?;
        vm.applier(count)
    }
}

impl Vm {
    pub(super) fn expect_bool(&mut self, operand: Value) -> Result<bool, Stop> {
        self.expect("bool", operand, |value| {
            matches!(value, sym::TRUE | sym::FALSE).then_some(value == sym::TRUE)
        })
    }
}

#[inline]
fn test(vm: &mut Vm, value: Value, holds: impl FnOnce(&Vm, Value) -> bool) -> Outcome {
    let value = vm.determined(value)?;
    Ok(Value::bool(holds(vm, value)))
}

#[inline]
fn is_kind(vm: &mut Vm, value: Value, kind: Kind) -> Outcome {
    test(vm, value, |_, value| value.as_kind(kind).is_some())
}

#[inline]
fn is_entity(vm: &mut Vm, value: Value, entity: Entity) -> Outcome {
    test(vm, value, |_, value| value.as_entity(entity).is_some())
}

fn is_int(value: Value) -> bool {
    value.is_int() || value.as_kind(Kind::BigInt).is_some()
}

fn is_chunk(value: Value) -> bool {
    value.entity().is_some_and(|(entity, _)| entity != Entity::BitString)
}

fn has_status(value: Value, kind: TransientKind) -> Value {
    Value::bool(value.follow().as_transient().is_some_and(|transient| transient.kind() == kind))
}

fn type_of(vm: &mut Vm, value: Value) -> Outcome {
    let value = vm.determined(value)?;
    let name = match value.view() {
        _ if is_int(value) => "int",
        _ if vm.is_atom(value) => "atom",
        View::Symbol => "name",
        _ if vm.is_tuple(value) => "tuple",
        View::Object(Kind::Record, _) => "record",
        View::Object(Kind::Real, _) => "float",
        View::Object(Kind::String, _) => "byteString",
        View::Object(Kind::Closure, _) => "procedure",
        View::Object(Kind::Cell, _) => "cell",
        View::Object(Kind::Thread, _) => "thread",
        View::Object(Kind::Space, _) => "space",
        _ => value.entity().map_or("unknown", |(entity, _)| entity.name()),
    };
    Ok(vm.atom(name))
}

/// An open record answers as soon as it has the feature.
#[inline]
fn select(vm: &mut Vm, container: Value, feature: Value) -> Result<Option<Value>, Stop> {
    let (container, feature) = (container.follow(), vm.feature(feature)?);
    let found = vm.subtree(container, feature);
    if found.is_none() && !container.is_record() && !is_chunk(container) {
        return Err(vm.unexpected("record or chunk", container));
    }
    Ok(found)
}
