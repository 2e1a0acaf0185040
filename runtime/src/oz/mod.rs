//! What only Oz has: its further types, its exception records, and its modules.

mod apply;
mod attribute;
mod bits;
mod browser;
mod dictionary;
mod error;
mod float;
mod library;
mod lock;
mod object;
mod port;
mod select;
mod text;
mod weak;
mod wording;

pub(crate) use bits::Bits;
pub(crate) use browser::Browser;
pub use dictionary::Dictionary;
pub use library::{Functor, LoadError, Loader};
pub(crate) use library::{Library, LibraryPath};
pub(crate) use text::{NoText, USUAL_TEXT_BYTES, push_string};
pub(crate) use weak::Weak;

use crate::{Header, Kind, Object, Stop, SymbolKind, Value, Vm};

/// The types of `Kind::Entity`, by the id in their header. Each but a bit string is equal only to
/// itself, and the first word of its payload is its home.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entity {
    /// Home, features. Only this and the next two have features.
    Chunk,
    /// Home, features, print name, and what objects are made from; see `object`.
    Class,
    /// Home, features, methods, cells, layout, class, lock or `unit`, and attributes; see `attribute`.
    Object,
    /// Home, the lowest index, and the elements.
    Array,
    Dictionary,
    WeakDictionary,
    BitArray,
    BitString,
    Port,
    Lock,
    /// Home, and the number of some data of the host.
    Foreign,
}

impl Entity {
    /// With the name that Oz has for the type.
    pub(crate) const ALL: [(Entity, &'static str); 11] = [
        (Entity::Chunk, "chunk"),
        (Entity::Class, "class"),
        (Entity::Object, "object"),
        (Entity::Array, "array"),
        (Entity::Dictionary, "dictionary"),
        (Entity::WeakDictionary, "weakDictionary"),
        (Entity::BitArray, "bitArray"),
        (Entity::BitString, "bitString"),
        (Entity::Port, "port"),
        (Entity::Lock, "lock"),
        (Entity::Foreign, "foreign"),
    ];

    /// Payload indices.
    pub const HOME: usize = 0;
    pub const FEATURES: usize = 1;
    pub const METHODS: usize = 2;
    pub const CELLS: usize = 3;
    pub const LAYOUT: usize = 4;
    pub const CLASS: usize = 5;
    pub const LOCK: usize = 6;
    pub const ATTRIBUTES: usize = 7;
    pub const CLASS_NAME: usize = 2;
    pub const CLASS_METHODS: usize = 3;
    pub const ARRAY_LOW: usize = 1;
    pub const ARRAY_ELEMENTS: usize = 2;

    /// The whole header of a class.
    pub const CLASS_HEADER: Header = Entity::Class.header(10);

    #[inline(always)]
    pub const fn header(self, payload_words: usize) -> Header {
        Header::new(Kind::Entity, self as u32, payload_words)
    }

    pub(crate) fn name(self) -> &'static str {
        Entity::ALL[self as usize].1
    }
}

impl Value {
    #[inline(always)]
    pub(crate) fn as_entity(self, entity: Entity) -> Option<Object> {
        self.as_object()
            .filter(|object| object.header().bits() as u32 == entity.header(0).bits() as u32)
    }

    pub(crate) fn entity(self) -> Option<(Entity, Object)> {
        self.as_kind(Kind::Entity)
            .map(|object| (Entity::ALL[object.header().id() as usize].0, object))
    }
}

impl Vm {
    pub(crate) fn atom(&mut self, text: &str) -> Value {
        self.symbols.intern(SymbolKind::Atom, text)
    }

    /// An entity of the current space; `words` follow its home.
    pub(crate) fn new_entity(&mut self, entity: Entity, words: &[Value]) -> Value {
        let home = self.space;
        self.object(entity.header(1 + words.len()), |index| {
            index.checked_sub(1).map_or(home, |i| words[i])
        })
    }

    #[inline]
    pub(crate) fn expect_entity(&mut self, entity: Entity, operand: Value) -> Result<Object, Stop> {
        self.expect(entity.name(), operand, |value| value.as_entity(entity))
    }
}
