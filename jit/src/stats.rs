//! What the JIT did, and why native code was left.

use std::time::Duration;

macro_rules! reasons {
    ($($variant:ident $name:literal $meaning:literal,)*) => {
        /// Why a thread left native code.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Reason { $(#[doc = $meaning] $variant,)* }

        impl Reason {
            pub const ALL: &[Reason] = &[$(Reason::$variant,)*];

            /// What the counters call it.
            pub fn name(self) -> &'static str {
                [$($name,)*][self as usize]
            }

            pub fn meaning(self) -> &'static str {
                [$($meaning,)*][self as usize]
            }
        }
    };
}

reasons! {
    Type "type" "type change, or an index out of range",
    Overflow "overflow" "overflow into a big integer",
    CallTarget "call_target" "a call to another procedure than before",
    HotCall "hot_call" "a call that has become hot enough to inline",
    Unreached "unreached" "a path that had never run",
    Interpreted "interpreted_callee" "a call to interpreted code",
    Suspension "suspension" "suspension on an unbound variable",
    Safepoint "safepoint" "a collection, a thread's turn ending, or deep recursion",
    Stress "stress" "--stress deopt",
}

#[derive(Clone, Debug, Default)]
pub struct JitStats {
    /// Entries compiled: procedures, loops and points of resumption, each time anew.
    pub compiled: u64,
    pub compile_time: Duration,
    /// The same two for each `Level`.
    pub by_level: [(u64, Duration); 2],
    /// All the code that was made, and the part of it that has not been freed.
    pub code_bytes: usize,
    pub live_code_bytes: usize,
    /// How often code was given up because a speculation kept failing.
    pub invalidated: u64,
    pub(crate) exits: [u64; Reason::ALL.len()],
}

impl JitStats {
    /// How often native code was left, by reason.
    pub fn exits(&self) -> impl Iterator<Item = (&'static str, u64)> {
        Reason::ALL.iter().map(|reason| reason.name()).zip(self.exits)
    }
}
