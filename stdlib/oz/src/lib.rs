//! The Oz library, as bytecode.
//!
//! Each `Name.oz` beside this crate's manifest is a functor with `export` and `define` only. The
//! build script compiles it, and a program loads it if it mentions the module or one of its names.
//!
//! - Every module of the library is in scope by its name. Mentioning one loads it, with all that
//!   it mentions, before the program starts: keep the common modules free of the rare ones.
//! - Modules may mention each other, as long as they do not call each other while being defined.
//! - A backquoted name with a dot, in call position, is the runtime's builtin of that name.

#![forbid(unsafe_code)]

use ozvm_bytecode::Unit;

/// The encoding is private to one build, so it needs no version.
static MODULES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/modules.rs"));

pub fn has(name: &str) -> bool {
    MODULES.iter().any(|module| module.0 == name)
}

/// The module with this name.
pub fn module(name: &str) -> Option<Unit> {
    let (_, bytes) = MODULES.iter().find(|module| module.0 == name)?;
    postcard::from_bytes(bytes).ok()
}
