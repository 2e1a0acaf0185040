//! The machine that both tiers run on: values, heap, unification, threads and builtins.
//!
//! Each operation's meaning is written here once. The interpreter calls it, and native code
//! inlines the common case and calls it for the rest. Nothing here collects garbage on its own:
//! an operation asks for a collection, which runs in [`Vm::safepoint`].
//!
//! This crate is internal to ozvm. A [`Value`] is valid until the next safepoint, and a
//! `&'static` reference to code until [`Vm::free_dead_modules`] frees its module or its [`Machine`]
//! is dropped; the types do not enforce either.

mod arith;
mod array;
mod background;
pub mod builtins;
mod call;
mod code;
mod digits;
mod entail;
mod frame;
mod heap;
mod host;
mod interrupt;
mod io;
mod lookup;
mod machine;
mod output;
mod oz;
pub mod pickle;
mod reclaim;
mod record;
mod shape;
mod show;
mod space;
mod stop;
mod stress;
mod symbol;
mod table;
mod thread;
mod transient;
mod unify;
mod value;
mod vm;
mod word;

pub use arith::on_reals;
pub use background::Background;
pub use call::Resolved;
pub use code::{Body, Entry, EntryState, LinkError, Module, Proc, Seen, Site};
pub use frame::{Frame, FrameMode};
pub use heap::{GcStats, MemoryUse, default_max_bytes};
pub use host::{CAccess, Handle, HostFunction, TaskEnd};
pub use interrupt::Interrupt;
pub use lookup::Lookup;
pub use machine::Machine;
pub use oz::{Dictionary, Entity, Functor, LoadError, Loader};
pub use stop::{Halt, Stop};
pub use stress::Stress;
pub use symbol::{SymbolKind, sym};
pub use thread::Interrupter;
pub use unify::plain_equal;
pub use value::{Cons, Header, Kind, Object, Transient, Value, View, layout};
pub use vm::{Config, Dialect, Vm, offsets};
pub use word::{bits_at, common_width};
