//! The attributes of objects.
//!
//! They lie in the object itself, in the order of its *layout*: the record of their initial values,
//! which all objects of a class share. Code that the first release compiled expects a record of
//! cells instead. When it asks an object for that, the attributes move into cells for good, and the
//! layout becomes `unit`.

use std::cell::Cell;

use super::Entity;
use super::select::Place;
use crate::layout::CELL_HOME;
use crate::{Header, Kind, Object, Stop, Value, Vm, sym};

impl Value {
    #[inline(always)]
    pub fn as_oz_object(self) -> Option<Object> {
        self.as_entity(Entity::Object)
    }
}

impl Object {
    /// The attribute of an object at a position of its layout.
    #[inline(always)]
    pub fn attribute<'a>(self, position: usize) -> Option<&'a Cell<Value>> {
        self.slots().get(Entity::ATTRIBUTES + position)
    }
}

impl Vm {
    /// [`Object::attribute`], if the object was made in the current space.
    #[inline(always)]
    pub fn own_attribute<'a>(&self, object: Object, position: usize) -> Option<&'a Cell<Value>> {
        object.attribute(position).filter(|_| object.get(Entity::HOME) == self.space)
    }

    pub(crate) fn attribute(&mut self, operand: Value, name: Value) -> Result<Place, Stop> {
        let (object, name) = (self.expect_entity(Entity::Object, operand)?, self.feature(name)?);
        let place = match object.get(Entity::LAYOUT).as_kind(Kind::Record) {
            Some(layout) => (self.position_in(layout.header(), name))
                .map(|position| Place::Attribute(object, Entity::ATTRIBUTES + position)),
            None => self.field(object.get(Entity::CELLS), name).map(Place::Cell),
        };
        place.ok_or_else(|| self.raise_oz("error", "object", "@", &[operand, name]))
    }

    /// The record of an object's cells.
    pub(crate) fn attribute_cells(&mut self, operand: Value) -> Result<Value, Stop> {
        let object = self.expect_entity(Entity::Object, operand)?;
        if let Some(layout) = object.get(Entity::LAYOUT).as_kind(Kind::Record) {
            let cells = self.object(layout.header(), |_| sym::UNIT);
            for (slot, attribute) in
                cells.fields().iter().zip(&object.slots()[Entity::ATTRIBUTES..])
            {
                let mut payload = [attribute.replace(sym::UNIT); 2];
                payload[CELL_HOME] = object.get(Entity::HOME);
                // A new block needs no barrier, even in the old space.
                slot.set(self.record_of(Header::CELL, payload));
            }
            self.store(&object.slots()[Entity::CELLS], cells);
            self.store(&object.slots()[Entity::LAYOUT], sym::UNIT);
        }
        Ok(object.get(Entity::CELLS))
    }

    pub(crate) fn attribute_cell(&mut self, object: Value, name: Value) -> Result<Value, Stop> {
        let (cells, name) = (self.attribute_cells(object)?, self.feature(name)?);
        self.field(cells, name)
            .ok_or_else(|| self.raise_oz("error", "object", "@", &[object, name]))
    }
}
