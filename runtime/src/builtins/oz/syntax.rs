//! What the operators and constructs of Oz compile to, and the entities under its library.

use crate::oz::Entity;
use crate::{Stop, Value, Vm, sym};

builtins! {
    "oz.dot"(vm, container, feature) { vm.dot(container, feature) }
    "oz.dot_assign"(vm, container, feature, value) { vm.dot_assign(container, feature, value).map(|_| sym::UNIT) }
    "oz.dot_exchange"(vm, container, feature, value) { vm.dot_exchange(container, feature, value) }
    "oz.array_get" as "Get"(vm, array, index) {
        vm.expect_entity(Entity::Array, array)?;
        vm.dot(array, index)
    }
    "oz.array_put" as "Put"(vm, array, index, value) {
        vm.expect_entity(Entity::Array, array)?;
        vm.dot_assign(array, index, value).map(|_| sym::UNIT)
    }
    "oz.at" as "@"(vm, place) { vm.place(None, place).and_then(|place| vm.read(place)) }
    "oz.at_in"(vm, object, place) { vm.place(Some(object), place).and_then(|place| vm.read(place)) }
    "oz.assign" as ":="(vm, place, value) {
        vm.place(None, place).and_then(|place| vm.write(place, value)).map(|()| sym::UNIT)
    }
    "oz.assign_in"(vm, object, place, value) {
        vm.place(Some(object), place).and_then(|place| vm.write(place, value)).map(|()| sym::UNIT)
    }
    "oz.exchange" as ":="(vm, place, value) { vm.place(None, place).and_then(|place| vm.swap(place, value)) }
    "oz.exchange_in"(vm, object, place, value) {
        vm.place(Some(object), place).and_then(|place| vm.swap(place, value))
    }
    "oz.tell_label"(vm, record, label) {
        let label = vm.expect("a literal", label, |label| label.is_symbol().then_some(label))?;
        let wanted = vm.record_with_form(Some(label), None);
        vm.unify(record, wanted).map(|()| sym::UNIT)
    }
    "oz.fail"(vm) { Err(vm.raise_oz_failure(None)) }
    "oz.no_else"(vm, value) {
        let file = vm.atom("");
        Err(vm.raise_kernel("noElse", &[file, Value::int(0), value]))
    }

    // Only code that the first release compiled calls these three.
    "object.methods"(vm, value) {
        let object = vm.determined(value)?.as_entity(Entity::Object);
        Ok(object.map_or(sym::UNIT, |object| object.get(Entity::METHODS)))
    }
    "object.state"(vm, object) { vm.attribute_cells(object) }
    "object.attribute"(vm, object, name) { vm.attribute_cell(object, name) }

    "object.get"(vm, object, name) { vm.attribute(object, name).and_then(|place| vm.read(place)) }
    "object.set"(vm, object, name, value) {
        vm.attribute(object, name).and_then(|place| vm.write(place, value)).map(|()| sym::UNIT)
    }
    "object.exchange"(vm, object, name, value) {
        vm.attribute(object, name).and_then(|place| vm.swap(place, value))
    }

    // These look into a table of methods, which `Inheritance` describes. Where they find nothing
    // they give `unit`, and the caller sends the message as a record.
    "object.entry"(vm, receiver, key) {
        let methods = vm.determined(receiver)?.as_oz_object().map(|object| object.get(Entity::METHODS));
        Ok(entry(vm, methods, key))
    }
    "class.entry"(vm, class, key) {
        let methods = vm.determined(class)?.class_methods();
        Ok(entry(vm, methods, key))
    }
    "record.entry"(vm, entries, label) { Ok(entry(vm, Some(entries), label)) }

    "entity.new"(vm, kind, parts) {
        let (entity, parts) = (expect_kind(vm, kind)?, vm.determined(parts)?);
        let words: Vec<Value> = parts.fields().iter().map(|part| part.get().follow()).collect();
        Ok(vm.new_entity(entity, &words))
    }
    "entity.is"(vm, kind, value) {
        let kind = expect_kind(vm, kind)?;
        Ok(Value::bool(vm.determined(value)?.as_entity(kind).is_some()))
    }
    "entity.part"(vm, kind, entity, index) {
        let (kind, index) = (expect_kind(vm, kind)?, vm.expect_length(index)?);
        let slots = vm.expect_entity(kind, entity)?.slots();
        slots.get(index).map(|slot| slot.get()).ok_or_else(|| vm.raise(sym::SUBSCRIPT))
    }
}

fn expect_kind(vm: &mut Vm, operand: Value) -> Result<Entity, Stop> {
    let name = operand.is_symbol().then(|| vm.symbols.text(operand));
    let found = Entity::ALL.iter().find(|entry| Some(entry.1) == name);
    found.map(|entry| entry.0).ok_or_else(|| vm.unexpected("the name of a type", operand))
}

fn entry(vm: &Vm, table: Option<Value>, key: Value) -> Value {
    table.and_then(|table| vm.field(table.follow(), key.follow())).unwrap_or(sym::UNIT)
}
