//! The builtins that only Oz has.

pub(super) mod array;
pub(super) mod bits;
pub(super) mod char;
pub(super) mod control;
pub(super) mod dictionary;
pub(super) mod number;
pub(super) mod open_record;
pub(super) mod property;
pub(super) mod record;
pub(super) mod syntax;
pub(super) mod system;
pub(super) mod text;
pub(super) mod url;
pub(super) mod value;
