//! The common cases of builtins, and what they tell the JIT.

use std::cell::Cell;

use ozvm_bytecode::builtins::{
    ArrayForm, DictionaryForm, Inline, ObjectForm, OzForm, RecordForm, StringForm,
};
use ozvm_runtime::layout::CELL_CONTENT;
use ozvm_runtime::{Dictionary, Entity, Header, Kind, Seen, Site, Value, Vm, sym};

use crate::member::{is_plain_feature, member, position};

/// Takes the first three operands. Where it gives no result, it has had no effect.
pub type Shortcut = fn(&mut Vm, &Site, Value, Value, Value) -> Option<Value>;

/// `None` where the builtin itself is about as quick, or has an operation of its own.
pub fn shortcut(form: Inline) -> Option<Shortcut> {
    Some(match form {
        Inline::Object(form) => return of_object(form),
        Inline::Record(form) => of_record(form),
        Inline::Dictionary(form) => of_dictionary(form),
        Inline::Oz(OzForm::Dot) => |vm, site, container, key, _| dot(vm, site, container, key),
        Inline::Oz(OzForm::ArrayGet) => |_, _, array, index, _| array.array_element(index),
        Inline::NewCell => |vm, _, content, _, _| Some(vm.new_cell(content)),
        Inline::Wait => |_, _, value, _, _| value.as_transient().is_none().then_some(sym::UNIT),
        Inline::Ord => |_, _, char, _, _| Some(Value::int(char.as_char()?.into())),
        Inline::String(StringForm::Size) => {
            |_, _, string, _, _| Some(Value::int(string.as_string()?.len() as i64))
        }
        Inline::String(StringForm::Sub) => |_, _, string, index, _| {
            Some(Value::char(*string.as_string()?.get(index.as_int()? as usize)?))
        },
        Inline::Array(ArrayForm::VectorSub) => |_, _, vector, index, _| {
            Some(vector.as_kind(Kind::Vector)?.slots().get(index.as_int()? as usize)?.get())
        },
        Inline::CellGet
        | Inline::CellSet
        | Inline::CellExchange
        | Inline::NewVariable
        | Inline::IsDetermined
        | Inline::Unify
        | Inline::Spawn
        | Inline::Chr
        | Inline::Negate
        | Inline::Abs
        | Inline::And
        | Inline::Or
        | Inline::Xor
        | Inline::ToReal
        | Inline::Floor
        | Inline::Trunc
        | Inline::Sqrt
        | Inline::RealEqual
        | Inline::Array(_)
        | Inline::String(_)
        | Inline::Word(_)
        | Inline::Pack(_)
        | Inline::Oz(_)
        | Inline::Test(_) => return None,
    })
}

fn of_record(form: RecordForm) -> Shortcut {
    match form {
        RecordForm::Label => |vm, _, record, _, _| vm.label_of(record),
        RecordForm::Width => |_, _, record, _, _| {
            Some(Value::int(record.as_kind(Kind::Record)?.slots().len() as i64))
        },
        RecordForm::HasFeature => |vm, site, container, key, _| {
            Some(Value::bool(subtree(vm, site, container, key)?.is_some()))
        },
        RecordForm::CondSelect => |vm, site, container, key, default| {
            Some(subtree(vm, site, container, key)?.unwrap_or(default))
        },
        RecordForm::Relabel => |vm, site, label, record, _| relabel(vm, site, label, record),
    }
}

fn of_dictionary(form: DictionaryForm) -> Shortcut {
    match form {
        DictionaryForm::Get => |_, _, dictionary, key, _| item(dictionary, key)?,
        DictionaryForm::CondGet => {
            |_, _, dictionary, key, default| Some(item(dictionary, key)?.unwrap_or(default))
        }
        DictionaryForm::Member => {
            |_, _, dictionary, key, _| Some(Value::bool(item(dictionary, key)?.is_some()))
        }
        DictionaryForm::Put => |vm, site, dictionary, key, value| {
            let dictionary = Dictionary::of(dictionary).filter(|_| is_plain_feature(key))?;
            if !vm.put_in_place(dictionary, key, value) {
                // A table has to grow now and then, which is no reason to leave native code.
                site.see(Seen::OTHER);
                return None;
            }
            Some(sym::UNIT)
        },
    }
}

fn of_object(form: ObjectForm) -> Option<Shortcut> {
    Some(match form {
        ObjectForm::Get => {
            |vm, site, object, name, _| Some(attribute(vm, site, object, name)?.get())
        }
        ObjectForm::At => |vm, site, object, operand, _| {
            content(operand).or_else(|| Some(attribute(vm, site, object, operand)?.get()))
        },
        ObjectForm::Set => |vm, site, object, name, new| {
            swap(vm, own_attribute(vm, site, object, name)?, new).and(Some(sym::UNIT))
        },
        ObjectForm::Exchange => {
            |vm, site, object, name, new| swap(vm, own_attribute(vm, site, object, name)?, new)
        }
        ObjectForm::Assign => |vm, site, object, operand, new| {
            swap(vm, own_place(vm, site, object, operand)?, new).and(Some(sym::UNIT))
        },
        ObjectForm::Swap => {
            |vm, site, object, operand, new| swap(vm, own_place(vm, site, object, operand)?, new)
        }
        ObjectForm::Entry => |vm, site, owner, key, _| entry(vm, site, methods(owner, false)?, key),
        ObjectForm::ClassEntry => {
            |vm, site, owner, key, _| entry(vm, site, methods(owner, true)?, key)
        }
        ObjectForm::LabelEntry => |vm, site, entries, label, _| entry(vm, site, entries, label),
        ObjectForm::Class | ObjectForm::Methods | ObjectForm::Method => return None,
    })
}

#[inline(always)]
pub fn content(cell: Value) -> Option<Value> {
    Some(cell.as_object().filter(|cell| cell.header() == Header::CELL)?.get(CELL_CONTENT))
}

/// Gives the old content.
#[inline(always)]
fn swap(vm: &mut Vm, slot: &Cell<Value>, new: Value) -> Option<Value> {
    let old = slot.get();
    vm.store(slot, new);
    Some(old)
}

/// The site notes that its operand was a name, since for `@` and `:=` it could be a cell.
#[inline(always)]
fn attribute<'a>(vm: &Vm, site: &Site, object: Value, name: Value) -> Option<&'a Cell<Value>> {
    let object = object.as_oz_object()?;
    let position = position(vm, site, object.get(Entity::LAYOUT), name)??;
    site.see(Seen::CHUNK);
    object.attribute(position)
}

#[inline(always)]
fn own_attribute<'a>(vm: &Vm, site: &Site, object: Value, name: Value) -> Option<&'a Cell<Value>> {
    let object = object.as_oz_object()?;
    let position = position(vm, site, object.get(Entity::LAYOUT), name)??;
    site.see(Seen::CHUNK);
    vm.own_attribute(object, position)
}

/// What the left operand of `:=` is or names.
#[inline(always)]
fn own_place<'a>(vm: &Vm, site: &Site, object: Value, operand: Value) -> Option<&'a Cell<Value>> {
    vm.own_cell(operand).or_else(|| own_attribute(vm, site, object, operand))
}

/// The table of an object or a class. Any other determined value has an empty one.
#[inline(always)]
pub fn methods(owner: Value, of_class: bool) -> Option<Value> {
    let table = match of_class {
        true => owner.class_methods(),
        false => owner.as_oz_object().map(|object| object.get(Entity::METHODS)),
    };
    table.or_else(|| owner.as_transient().is_none().then_some(sym::UNIT))
}

#[inline(always)]
fn entry(vm: &Vm, site: &Site, table: Value, key: Value) -> Option<Value> {
    Some(member(vm, site, table, key)?.unwrap_or(sym::UNIT))
}

#[inline(always)]
fn item(dictionary: Value, key: Value) -> Option<Option<Value>> {
    Some(Dictionary::of(dictionary).filter(|_| is_plain_feature(key))?.get(key))
}

#[inline(always)]
fn subtree(vm: &Vm, site: &Site, container: Value, key: Value) -> Option<Option<Value>> {
    if let Some(item) = item(container, key) {
        site.see(Seen::DICTIONARY);
        return Some(item);
    }
    let features = container.chunk_features().inspect(|_| site.see(Seen::CHUNK));
    member(vm, site, features.unwrap_or(container), key)
}

#[inline(never)]
pub fn dot(vm: &Vm, site: &Site, container: Value, key: Value) -> Option<Value> {
    if let Some(record) = container.as_kind(Kind::Record) {
        if record.header().id() & Header::NOT_TUPLE == 0 {
            return vm.field(container, key);
        }
        site.see(Seen::RECORD);
    } else if let Some(element) = container.array_element(key) {
        site.see(Seen::ARRAY);
        return Some(element);
    }
    subtree(vm, site, container, key)?
}

fn relabel(vm: &mut Vm, site: &Site, label: Value, record: Value) -> Option<Value> {
    let record =
        record.as_kind(Kind::Record).filter(|_| label.is_symbol() && label != sym::CONS)?;
    let header = vm.relabelled(record.header(), label)?;
    site.meet_shape(header, 0);
    if site.seen().any_of(Seen::MANY) {
        site.see(Seen::OTHER);
    }
    Some(vm.object(header, |index| record.get(index)))
}
