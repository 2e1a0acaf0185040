//! The kinds of data that both languages share, and the tables that name their shapes.

pub(crate) mod arith;
pub(crate) mod array;
pub(crate) mod bytes;
mod digits;
pub(crate) mod long;
pub(crate) mod lookup;
mod record;
pub(crate) mod shape;
pub(crate) mod symbol;
pub(crate) mod table;
pub(crate) mod word;
