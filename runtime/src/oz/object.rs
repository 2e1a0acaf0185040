//! Making objects and finding methods. The library's `Inheritance` makes the classes.

use super::Entity;
use crate::{Kind, Object, Stop, Value, Vm, sym};

/// The payload of a class, after its home, features and print name.
const METHODS: usize = Entity::CLASS_METHODS;
const APPLY: usize = 4;
/// Records of the initial values, in which the name at `FREE` stands for a new variable.
const ATTRIBUTES: usize = 5;
const FEATURES: usize = 6;
const FREE: usize = 7;
const IS_LOCKING: usize = 8;

impl Value {
    /// The word of an object's payload at `index`, if this is an object.
    #[inline(always)]
    pub fn object_part(self, index: usize) -> Option<Value> {
        let object = self.as_object().filter(|object| object.header() == Entity::OBJECT_HEADER)?;
        Some(object.get(index))
    }

    /// The table of methods, if this is a class.
    #[inline(always)]
    pub fn class_methods(self) -> Option<Value> {
        let class = self.as_object().filter(|class| class.header() == Entity::CLASS_HEADER)?;
        Some(class.get(METHODS))
    }

    /// The record that `.` selects from, if this is a chunk, a class or an object.
    #[inline]
    pub fn chunk_features(self) -> Option<Value> {
        let entity = self.as_kind(Kind::Entity)?;
        (entity.header().id() <= Entity::Object as u32).then(|| entity.get(Entity::FEATURES))
    }
}

impl Vm {
    pub(crate) fn new_object(&mut self, class: Value) -> Result<Value, Stop> {
        let class = self.expect_entity(Entity::Class, class)?;
        let free = class.get(FREE);
        let is_free = |initial: Value| initial.follow() == free;
        let initial =
            |vm: &mut Vm, initial| if is_free(initial) { vm.new_variable() } else { initial };
        let state = self.map_fields(class.get(ATTRIBUTES), |vm, field| {
            let content = initial(vm, field);
            vm.new_cell(content)
        });
        let mut features = class.get(FEATURES);
        if features.fields().iter().any(|field| is_free(field.get())) {
            features = self.map_fields(features, initial);
        }
        let lock = if class.get(IS_LOCKING) == sym::TRUE { self.new_lock() } else { sym::UNIT };
        let (methods, apply) = (class.get(METHODS), class.get(APPLY));
        let payload = [self.space, features, methods, state, apply, class.value(), lock];
        Ok(self.record_of(Entity::OBJECT_HEADER, payload))
    }

    /// For a record that is no list cell.
    #[inline]
    fn map_fields(&mut self, record: Value, map: impl Fn(&mut Vm, Value) -> Value) -> Value {
        let Some(header) = record.as_kind(Kind::Record).map(Object::header) else {
            return record;
        };
        let copy = self.object(header, |_| sym::UNIT);
        for (slot, field) in copy.fields().iter().zip(record.fields()) {
            // A new block needs no barrier, even in the old space.
            slot.set(map(self, field.get()));
        }
        copy
    }

    /// The procedure that a class has for the label of a message.
    #[inline]
    pub(crate) fn method(&mut self, class: Value, message: Value) -> Result<Option<Value>, Stop> {
        let methods = self.expect_entity(Entity::Class, class)?.get(METHODS);
        let label =
            self.label_of(message.follow()).ok_or_else(|| self.unexpected("record", message))?;
        Ok(self.field(methods, label))
    }

    /// The same for an object, if the message is a record by now.
    #[inline]
    pub(crate) fn method_of_object(&self, object: Object, message: Value) -> Option<Value> {
        self.field(object.get(Entity::METHODS), self.label_of(message.follow())?)
    }
}
