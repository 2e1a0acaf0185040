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
    /// How often its code has been replaced because a speculation kept failing.
    pub failed: Cell<u8>,
    /// By how much its size raises its threshold; zero until that has been worked out.
    pub weight: Cell<u16>,
    /// For a procedure: about how many calls and iterations its profile covers.
    pub runs: Cell<u32>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EntryState {
    #[default]
    Unvisited,
    Counting,
    Native,
    /// It will not be compiled.
    Refused,
}

/// What the tiers leave for each other while native code runs.
#[derive(Default)]
#[repr(C)]
pub struct Handover {
    /// The interpreter that has entered the native code.
    pub interpreter: *mut (),
    /// One word for the next stub or thunk: the number of an exit, or the code to go on with.
    pub note: usize,
    /// How often native code has called a procedure that had none.
    pub interpreted_calls: u64,
    /// About how many instructions quick code has run since the JIT last looked, less those that its
    /// calls to the interpreter have cost.
    pub quick_work: u64,
}

impl Handover {
    /// Native code has lost as much time as it saves on so many instructions.
    #[inline(always)]
    pub fn note_loss(&mut self, instructions: u64) {
        self.quick_work = self.quick_work.saturating_sub(instructions);
    }
}
