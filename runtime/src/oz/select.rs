//! Oz's operators `.`, `@` and `:=`, which work on several types.

use std::cell::Cell;

use super::{Dictionary, Entity};
use crate::layout::CELL_CONTENT;
use crate::{Kind, Object, Stop, Value, Vm};

impl Value {
    /// The element of one of Oz's arrays, if this is one and has that index.
    #[inline]
    pub fn array_element(self, index: Value) -> Option<Value> {
        element(self.as_entity(Entity::Array)?, index).map(Cell::get)
    }
}

impl Vm {
    /// The field of a record, chunk, class, object, array or dictionary that has been followed.
    #[inline]
    pub(crate) fn subtree(&self, container: Value, feature: Value) -> Option<Value> {
        match container.entity() {
            None => self.field(container, feature),
            Some((Entity::Array, array)) => element(array, feature).map(Cell::get),
            Some((Entity::Dictionary, _)) => Dictionary::of(container)?.get(feature),
            Some((Entity::WeakDictionary, weak)) => {
                Dictionary::of(weak.get(super::weak::ENTRIES))?.get(feature)
            }
            Some((Entity::Chunk | Entity::Class | Entity::Object, chunk)) => {
                self.field(chunk.get(Entity::FEATURES).follow(), feature)
            }
            Some(_) => None,
        }
    }

    /// `container.feature`
    #[inline]
    pub(crate) fn dot(&mut self, container: Value, feature: Value) -> Result<Value, Stop> {
        let (container, feature) = (container.follow(), self.feature(feature)?);
        self.subtree(container, feature).ok_or_else(|| self.no_subtree(container, feature))
    }

    #[cold]
    fn no_subtree(&mut self, container: Value, feature: Value) -> Stop {
        let operands = [container, feature];
        match container.entity() {
            Some((Entity::Array, _)) => self.raise_kernel("array", &operands),
            Some((Entity::Dictionary, _)) => self.raise_kernel("dict", &operands),
            Some((Entity::WeakDictionary, _)) => {
                self.raise_oz("system", "kernel", "weakDictionary", &operands)
            }
            Some(_) => self.raise_kernel(".", &operands),
            None if container.is_symbol() || self.shapes.of(container).is_some() => {
                self.raise_kernel(".", &operands)
            }
            None => match self.determined(container) {
                Ok(_) => self.raise_oz_type(".", &operands, "record or chunk", 1),
                Err(stop) => stop,
            },
        }
    }

    /// `container.feature := value`. A new key of a dictionary has no old value.
    #[inline]
    pub(crate) fn dot_assign(
        &mut self,
        container: Value,
        feature: Value,
        value: Value,
    ) -> Result<Option<Value>, Stop> {
        let (container, feature) = (container.follow(), self.feature(feature)?);
        if let Some(dictionary) = Dictionary::of(container) {
            return self.dictionary_put(dictionary, feature, value);
        }
        if container.as_entity(Entity::WeakDictionary).is_some() {
            return self.weak_put(container, feature, value);
        }
        let array =
            self.expect("array or dictionary", container, |value| value.as_entity(Entity::Array))?;
        self.expect_home(&array.slots()[Entity::HOME], "array")?;
        let slot = element(array, feature).ok_or_else(|| self.no_subtree(container, feature))?;
        let old = slot.get();
        self.store(slot, value);
        Ok(Some(old))
    }

    /// `Old = container.feature := value`, which needs the key to be there.
    pub(crate) fn dot_exchange(
        &mut self,
        container: Value,
        feature: Value,
        value: Value,
    ) -> Result<Value, Stop> {
        let old = self.dot(container, feature)?;
        self.dot_assign(container, feature, value).map(|_| old)
    }

    /// What `@` or `:=` refers to. A literal or integer is an attribute of `object`, if there is one.
    pub(crate) fn place(&mut self, object: Option<Value>, operand: Value) -> Result<Place, Stop> {
        let (operand, pair) = (operand.follow(), self.tuple_header(2)?);
        if operand.as_kind(Kind::Cell).is_some() {
            return Ok(Place::Cell(operand));
        }
        if let Some(pair) = operand.as_object().filter(|object| object.header() == pair) {
            let is_mutable = |value: Value| {
                matches!(
                    value.entity(),
                    Some((Entity::Array | Entity::Dictionary | Entity::WeakDictionary, _))
                )
                .then_some(value)
            };
            let container = self.expect("array or dictionary", pair.get(0), is_mutable)?;
            return Ok(Place::Field(container, pair.get(1)));
        }
        match object.filter(|_| operand.equals_only_itself()) {
            Some(object) => self.attribute(object, operand),
            None => Err(self.unexpected("cell, array#index or dictionary#key", operand)),
        }
    }

    pub(crate) fn read(&mut self, place: Place) -> Result<Value, Stop> {
        match place {
            Place::Cell(cell) => Ok(self.expect_cell(cell)?.get(CELL_CONTENT)),
            Place::Attribute(object, index) => Ok(object.get(index)),
            Place::Field(container, feature) => self.dot(container, feature),
        }
    }

    pub(crate) fn write(&mut self, place: Place, value: Value) -> Result<(), Stop> {
        match place {
            Place::Cell(cell) => self.exchange(cell, value).map(|_| ()),
            Place::Attribute(object, index) => {
                self.expect_home(&object.slots()[Entity::HOME], "cell")?;
                self.store(&object.slots()[index], value);
                Ok(())
            }
            Place::Field(container, feature) => {
                self.dot_assign(container, feature, value).map(|_| ())
            }
        }
    }

    /// Reads and writes in one step.
    pub(crate) fn swap(&mut self, place: Place, value: Value) -> Result<Value, Stop> {
        let old = self.read(place)?;
        self.write(place, value).map(|()| old)
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Place {
    Cell(Value),
    /// An object, and an index of its payload.
    Attribute(Object, usize),
    /// An array or dictionary, and an index or key.
    Field(Value, Value),
}

#[inline]
fn element<'a>(array: Object, index: Value) -> Option<&'a Cell<Value>> {
    let offset = index.as_int()? - array.get(Entity::ARRAY_LOW).as_int()?;
    array.slots()[Entity::ARRAY_ELEMENTS..].get(usize::try_from(offset).ok()?)
}
