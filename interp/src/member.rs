//! The common cases of selecting from records and objects, and what they tell the JIT.

use std::cell::Cell;

use ozvm_bytecode::Instr;
use ozvm_bytecode::builtins::{Inline, ObjectForm, OzForm, RecordForm};
use ozvm_runtime::layout::CELL_CONTENT;
use ozvm_runtime::{Dictionary, Entity, Header, Kind, Seen, Site, Value, Vm, sym};

use crate::op::Offset;
use crate::quicken::offset;

/// Where the first shape that an operation has met has the operation's feature. The site holds that
/// header too, which keeps it from being used for another shape.
#[derive(Default)]
pub struct ShapeCache {
    /// The half of the header that identifies it, which is never zero.
    id: Cell<u32>,
    position: Cell<u32>,
}

impl ShapeCache {
    #[inline(always)]
    pub fn hit(&self, record: Value) -> Option<Value> {
        let record =
            record.as_object().filter(|record| record.header().bits() as u32 == self.id.get())?;
        // SAFETY: the records with this id have a field at this position.
        Some(unsafe { record.slot_unchecked(self.position.get() as usize) }.get())
    }

    #[inline]
    fn fill(&self, site: &Site) {
        if self.id.get() == 0
            && let Some((header, position)) = site.only_shape()
        {
            self.id.set(header.bits() as u32);
            self.position.set(position);
        }
    }

    /// [`member`], for a constant key.
    #[inline(always)]
    pub fn member(&self, vm: &Vm, site: &Site, record: Value, key: Value) -> Option<Value> {
        self.hit(record).or_else(|| self.miss(vm, site, record, key))
    }

    #[inline(never)]
    fn miss(&self, vm: &Vm, site: &Site, record: Value, key: Value) -> Option<Value> {
        let found = member(vm, site, record, key)?;
        self.fill(site);
        found
    }

    /// The rest of a `Field` on a determined value: the field, or the way to `missing`.
    #[inline(never)]
    pub fn select(
        &self,
        vm: &Vm,
        site: &Site,
        record: Value,
        feature: Value,
    ) -> Result<Value, Offset> {
        let field = vm.cached_field(site, record, feature);
        match (field, site.instr()) {
            (Some(field), _) => {
                self.fill(site);
                Ok(field)
            }
            (None, Instr::Field { missing, .. }) => Err(offset(site, missing)),
            _ => unreachable!("only a `Field` selects"),
        }
    }
}

/// The field of a record or literal, if it has one. `None` for any other operands.
#[inline(always)]
fn member(vm: &Vm, site: &Site, record: Value, key: Value) -> Option<Option<Value>> {
    if !key.is_symbol() && !key.is_int() {
        return None;
    }
    let field = match record.as_kind(Kind::Record) {
        Some(record) => vm.position_in(record.header(), key).map(|position| {
            site.meet_shape(record.header(), position);
            record.get(position)
        }),
        None if record.is_symbol() => None,
        None => return None,
    };
    if field.is_none() {
        site.see(Seen::ABSENT);
    }
    Some(field)
}

/// The common case of a builtin. Where it gives no result, it has had no effect.
pub type Shortcut = fn(&mut Vm, &Site, Value, Value, Value) -> Option<Value>;

pub fn shortcut(form: Inline) -> Option<Shortcut> {
    Some(match form {
        Inline::Object(form) => return of_object(form),
        Inline::Oz(OzForm::Dot) => |vm, site, container, key, _| dot(vm, site, container, key),
        Inline::Record(RecordForm::HasFeature) => |vm, site, container, key, _| {
            Some(Value::bool(subtree(vm, site, container, key)?.is_some()))
        },
        Inline::Record(RecordForm::CondSelect) => |vm, site, container, key, default| {
            Some(subtree(vm, site, container, key)?.unwrap_or(default))
        },
        Inline::Record(RecordForm::Relabel) => {
            |vm, site, label, record, _| relabel(vm, site, label, record)
        }
        _ => return None,
    })
}

fn of_object(form: ObjectForm) -> Option<Shortcut> {
    Some(match form {
        ObjectForm::Get => |vm, site, object, name, _| content(attribute(vm, site, object, name)?),
        ObjectForm::At => |vm, site, object, operand, _| content(place(vm, site, object, operand)?),
        ObjectForm::Set => |vm, site, object, name, new| {
            exchange(vm, attribute(vm, site, object, name)?, new).and(Some(sym::UNIT))
        },
        ObjectForm::Assign => |vm, site, object, operand, new| {
            exchange(vm, place(vm, site, object, operand)?, new).and(Some(sym::UNIT))
        },
        ObjectForm::Exchange => {
            |vm, site, object, name, new| exchange(vm, attribute(vm, site, object, name)?, new)
        }
        ObjectForm::Swap => {
            |vm, site, object, operand, new| exchange(vm, place(vm, site, object, operand)?, new)
        }
        ObjectForm::Entry => |vm, site, owner, key, _| entry(vm, site, methods(owner, false)?, key),
        ObjectForm::ClassEntry => {
            |vm, site, owner, key, _| entry(vm, site, methods(owner, true)?, key)
        }
        ObjectForm::LabelEntry => |vm, site, entries, label, _| entry(vm, site, entries, label),
        ObjectForm::Class | ObjectForm::Methods | ObjectForm::State | ObjectForm::Method => {
            return None;
        }
    })
}

#[inline(always)]
pub fn content(cell: Value) -> Option<Value> {
    Some(cell.as_object().filter(|cell| cell.header() == Header::CELL)?.get(CELL_CONTENT))
}

/// Gives the old content.
#[inline(always)]
pub fn exchange(vm: &mut Vm, cell: Value, new: Value) -> Option<Value> {
    let slot = vm.own_cell(cell)?;
    let old = slot.get();
    vm.store(slot, new);
    Some(old)
}

#[inline(always)]
fn attribute(vm: &Vm, site: &Site, object: Value, name: Value) -> Option<Value> {
    member(vm, site, object.object_part(Entity::STATE)?, name)?
}

/// The cell that the operand of `@` or `:=` names, or else the operand.
#[inline(always)]
fn place(vm: &Vm, site: &Site, object: Value, operand: Value) -> Option<Value> {
    if !operand.is_immediate() {
        return Some(operand);
    }
    site.see(Seen::CHUNK);
    attribute(vm, site, object, operand)
}

/// The table of an object or a class. Any other determined value has an empty one.
#[inline(always)]
pub fn methods(owner: Value, of_class: bool) -> Option<Value> {
    let table = if of_class { owner.class_methods() } else { owner.object_part(Entity::METHODS) };
    table.or_else(|| owner.as_transient().is_none().then_some(sym::UNIT))
}

#[inline(always)]
fn entry(vm: &Vm, site: &Site, table: Value, key: Value) -> Option<Value> {
    let Some(entry) = member(vm, site, table, key)? else { return Some(sym::UNIT) };
    if entry.as_kind(Kind::Closure).is_none() {
        site.see(Seen::RECORD);
    }
    Some(entry)
}

#[inline(always)]
fn subtree(vm: &Vm, site: &Site, container: Value, key: Value) -> Option<Option<Value>> {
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
    } else if let Some(dictionary) = Dictionary::of(container) {
        site.see(Seen::DICTIONARY);
        return dictionary.get(Some(key).filter(|key| key.is_int() || key.is_symbol())?);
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
