//! Making objects and finding methods. The library's `Inheritance` makes the classes.

use super::Entity;
use crate::heap::Allocator;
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
        let mut features = class.get(FEATURES);
        if features.fields().iter().any(|field| is_free(field.get())) {
            features = self.map_fields(features, initial);
        }
        let lock = if class.get(IS_LOCKING) == sym::TRUE { self.new_lock() } else { sym::UNIT };
        let layout = class.get(ATTRIBUTES);
        let attributes = layout.as_kind(Kind::Record).map_or(&[][..], Object::slots);
        let fixed: [Value; Entity::ATTRIBUTES] =
            [self.space, features, class.get(METHODS), sym::UNIT, layout, class.value(), lock];
        let header = Entity::Object.header(fixed.len() + attributes.len());
        let object =
            self.heap.object(header, |index| fixed.get(index).copied().unwrap_or(sym::UNIT));
        for (slot, attribute) in object.slots()[fixed.len()..].iter().zip(attributes) {
            // A new block needs no barrier, even in the old space.
            slot.set(initial(self, attribute.get()));
        }
        Ok(object.value())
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

    /// What applying an object to a message calls with both: the method if there is one by now,
    /// and else the library's procedure for all cases.
    #[inline]
    pub(crate) fn applier_of(&self, object: Object, message: Option<Value>) -> Value {
        let general = || Some(object.get(Entity::CLASS).as_entity(Entity::Class)?.get(APPLY));
        let method = message.and_then(|message| self.method_of_object(object, message));
        method.or_else(general).unwrap_or(sym::UNIT)
    }

    /// The procedure that an object has for the label of a message, if that is a record by now.
    #[inline]
    pub fn method_of_object(&self, object: Object, message: Value) -> Option<Value> {
        self.field(object.get(Entity::METHODS), self.label_of(message.follow())?)
    }
}
