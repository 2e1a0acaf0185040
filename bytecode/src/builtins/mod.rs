//! What the compiler and both tiers may assume about each builtin.
//!
//! Stored code names a builtin by its text, and the runtime has its body. Everything else that
//! anyone knows about it is its row in [`TABLE`].

mod inline;
mod table;

pub use inline::*;
pub use table::TABLE;

#[derive(Debug)]
pub struct Description {
    pub name: &'static str,
    pub arity: u32,
    pub result: Yields,
    pub effect: Effect,
    pub inline: Option<Inline>,
}

/// The type of a builtin's result, whenever it has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Yields {
    Any,
    /// Anything but a variable, bound or not.
    Determined,
    /// Anything that is not a pointer.
    Immediate,
    Unit,
    Bool,
    SmallInt,
    Char,
    Real,
    String,
    Cell,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Only makes something new or reads a slot, so it need not run if its result is not used.
    Pure,
    /// May also wait or raise, but changes no block that existed before.
    Reads,
    /// May do anything.
    Writes,
}

/// It can run at compile time, so that a builtin of the runtime without a row does not build.
pub const fn describe(name: &str) -> Option<&'static Description> {
    let (mut low, mut high) = (0, TABLE.len());
    while low < high {
        let middle = low.midpoint(high);
        if precedes(TABLE[middle].name, name) {
            low = middle + 1;
        } else if precedes(name, TABLE[middle].name) {
            high = middle;
        } else {
            return Some(&TABLE[middle]);
        }
    }
    None
}

/// The inline form of the builtin with this name, if there is one.
pub fn inline_form(name: &str) -> Option<Inline> {
    describe(name)?.inline
}

/// `a < b`, which a `const fn` cannot write for strings.
const fn precedes(a: &str, b: &str) -> bool {
    let (a, b) = (a.as_bytes(), b.as_bytes());
    let mut index = 0;
    while index < a.len() && index < b.len() && a[index] == b[index] {
        index += 1;
    }
    index < b.len() && (index == a.len() || a[index] < b[index])
}

const _: () = {
    let mut index = 1;
    while index < TABLE.len() {
        assert!(precedes(TABLE[index - 1].name, TABLE[index].name), "the table is not sorted");
        index += 1;
    }
};
