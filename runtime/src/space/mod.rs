//! Computation spaces: local stores that see their parent's, but that it does not see.
//!
//! The spaces from the top level down to the running thread's are *installed*: their bindings of
//! outer variables are in place, and on the trail. Any other space keeps those as its *script*.
//! Variables, cells, arrays, threads and spaces have a *home*, the space that made them. A merged
//! space stands for its parent, so a home is resolved before it is compared. The top level is
//! `Value::HOLE`.

mod clone;
mod control;
mod install;
mod quick_clone;
mod situated;
mod stability;

use std::cell::Cell;

pub(crate) use clone::Graph;
pub(crate) use install::Trail;

use crate::{Header, Kind, Object, Stop, Value, Vm};

/// The payload of a space.
#[derive(Clone, Copy)]
enum Field {
    Parent,
    Life,
    Root,
    /// A variable of the parent that is bound to the next report; see `stability`.
    Status,
    /// Whether only entailment and failure are reported.
    IsGuard,
    /// Its threads that have not ended.
    Threads,
    /// Its runnable threads, and its children that have any.
    Runnable,
    /// A list of pairs of an outer variable and its value here.
    Script,
    /// Changes whenever it is installed, which outdates the waits of its script.
    Stamp,
    /// A list of pairs of a thread or space, here or below, that waited for an outer variable,
    /// and its state or stamp at the time.
    OuterWaits,
    /// How many more of those may be added before the outdated ones are all removed.
    Allowance,
    /// How many spaces had failed when it was last found alive.
    AliveAt,
    /// A list of the choices that wait for a commit, oldest first; see `control`.
    Choices,
}

const SPACE: Header = Header::new(Kind::Space, 0, Field::Choices as usize + 1);

const OPEN: Value = Value::int(0);
const INSTALLED: Value = Value::int(1);
const FAILED: Value = Value::int(2);
const MERGED: Value = Value::int(3);

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Space(Object);

impl Value {
    #[inline]
    pub(crate) fn as_space(self) -> Option<Space> {
        self.as_kind(Kind::Space).map(Space)
    }
}

impl Space {
    fn value(self) -> Value {
        self.0.value()
    }

    fn slot<'a>(self, field: Field) -> &'a Cell<Value> {
        // SAFETY: `as_space` has checked the kind, and every space has every field.
        unsafe { self.0.slot_unchecked(field as usize) }
    }

    fn get(self, field: Field) -> Value {
        self.slot(field).get()
    }

    fn count(self, field: Field) -> i64 {
        self.get(field).as_int().unwrap_or(0)
    }

    /// Returns the new count.
    fn add(self, field: Field, change: i64) -> i64 {
        let count = self.count(field) + change;
        self.slot(field).set(Value::int(count));
        count
    }

    /// Neither failed nor merged.
    pub fn is_open(self) -> bool {
        matches!(self.get(Field::Life), OPEN | INSTALLED)
    }

    #[inline]
    fn parent(self) -> Value {
        resolve(self.get(Field::Parent))
    }
}

/// The space that a home stands for now.
#[inline]
fn resolve(mut home: Value) -> Value {
    while let Some(merged) = home.as_space().filter(|space| space.get(Field::Life) == MERGED) {
        home = merged.get(Field::Parent);
    }
    home
}

/// A home and its ancestors, without the top level.
fn lineage(mut home: Value) -> impl Iterator<Item = Space> {
    std::iter::from_fn(move || {
        let space = resolve(home).as_space()?;
        home = space.get(Field::Parent);
        Some(space)
    })
}

/// The nearest of a home and its ancestors that is installed or has failed; else the top level.
#[inline]
fn anchor(home: Value) -> Option<Space> {
    lineage(home).find(|space| space.get(Field::Life) != OPEN)
}

/// The elements of one of the runtime's own lists.
fn elements(list: Value) -> impl Iterator<Item = Value> {
    std::iter::successors(list.as_cons(), |cell| cell.tail().as_cons()).map(|cell| cell.head())
}

/// The elements of a list whose elements are list cells.
fn pairs(list: Value) -> impl Iterator<Item = (Value, Value)> {
    elements(list).filter_map(Value::as_cons).map(|pair| (pair.head(), pair.tail()))
}

impl Vm {
    /// Whether a slot that holds a home holds the current space.
    #[inline(always)]
    pub(crate) fn is_home(&mut self, home: &Cell<Value>) -> bool {
        home.get() == self.space || self.is_merged_home(home)
    }

    #[cold]
    #[inline(never)]
    fn is_merged_home(&mut self, home: &Cell<Value>) -> bool {
        self.store(home, resolve(home.get()));
        home.get() == self.space
    }

    /// Raises unless state with this home may be changed: a space must not affect its parent.
    #[inline(always)]
    pub(crate) fn expect_home(&mut self, home: &Cell<Value>, what: &str) -> Result<(), Stop> {
        if self.is_home(home) { Ok(()) } else { Err(self.raise_global_state(what)) }
    }

    /// Raises in any space below the top level.
    pub(crate) fn expect_top_level(&mut self, what: &str) -> Result<(), Stop> {
        if self.at_top_level() { Ok(()) } else { Err(self.raise_global_state(what)) }
    }

    #[cold]
    fn raise_global_state(&mut self, what: &str) -> Stop {
        let message = format!("this {what} belongs to an outer space, and cannot be changed here");
        let what = self.atom(what);
        self.raise_space(&message, "globalState", &[what])
    }

    /// Whether neither this space nor one above it has failed.
    pub(crate) fn is_alive(&self, home: Value) -> bool {
        let failures = Value::int(self.trail.failures);
        let decides =
            |space: &Space| space.get(Field::Life) != OPEN || space.get(Field::AliveAt) == failures;
        let is_alive = lineage(home).find(decides).is_none_or(|space| space.is_open());
        // Each ancestor of a deep space may ask in turn.
        if let Some(space) = resolve(home).as_space().filter(|_| is_alive) {
            space.slot(Field::AliveAt).set(failures);
        }
        is_alive
    }

    /// Whether a home is the current space or lies below it.
    fn is_within(&self, home: Value) -> bool {
        anchor(home).map_or(Value::HOLE, Space::value) == self.space
    }

    #[inline(always)]
    pub fn at_top_level(&self) -> bool {
        self.space == Value::HOLE
    }

    fn push_pair(&mut self, space: Space, field: Field, first: Value, second: Value) {
        let pair = self.cons(first, second);
        let list = self.cons(pair, space.get(field));
        self.store(space.slot(field), list);
    }
}
