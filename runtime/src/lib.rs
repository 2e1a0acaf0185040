//! The machine that both tiers run on: values, heap, unification, threads and builtins.
//!
//! Each operation's meaning is written here once. The interpreter calls it, and native code
//! inlines the common case and calls it for the rest. Nothing here collects garbage on its own:
//! an operation asks for a collection, which runs in [`Vm::safepoint`].
//!
//! This crate is internal to ozvm. A [`Value`] is valid until the next safepoint, and a
//! `&'static` reference to code until [`Vm::free_dead_modules`] frees its module or its [`Machine`]
//! is dropped; the types do not enforce either.

pub mod builtins;
mod code;
mod data;
mod heap;
mod host;
mod io;
mod machine;
mod oz;
pub mod pickle;
mod reclaim;
mod show;
mod space;
mod stop;
mod stress;
mod system;
mod thread;
mod transient;
mod value;
mod vm;

pub use code::call::Resolved;
pub use code::frame::{Frame, FrameMode};
pub use code::{Body, Entry, EntryState, Handover, LinkError, Module, Proc, Seen, Site};
pub use data::arith::on_reals;
pub use data::bytes::Packing;
pub use data::lookup::Lookup;
pub use data::symbol::{SymbolKind, sym};
pub use data::word::{bits_at, common_width};
pub use heap::{GcStats, default_max_bytes};
pub use host::{CAccess, Handle, HostFunction, TaskEnd};
pub use machine::Machine;
pub use oz::{Dictionary, Entity, Functor, LoadError, Loader};
pub use stop::{Halt, Stop};
pub use stress::Stress;
pub use system::background::Background;
pub use system::interrupt::Interrupt;
pub use system::region::MemoryUse;
pub use thread::Interrupter;
pub use transient::unify::plain_equal;
pub use value::{Cons, Header, Kind, Object, Transient, Value, View, layout};
pub use vm::{Config, Dialect, Vm, offsets};
