//! The ways into native code.

use std::cell::Cell;

/// A place where the interpreter can hand over to native code.
#[derive(Default)]
#[repr(C)]
pub struct Entry {
    /// For a procedure, native callers call this in every state.
    pub code: Cell<usize>,
    /// Counts visits down to zero; only then does the interpreter look at the rest. It must be
    /// zero while the state is `Native`, and until the interpreter has made its operations.
    pub countdown: Cell<i32>,
    pub state: Cell<EntryState>,
    pub compilations: Cell<u8>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EntryState {
    #[default]
    Unvisited,
    Counting,
    Compiling,
    Native,
    /// It will not be compiled.
    Refused,
}
