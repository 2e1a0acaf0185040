//! The worldwide numbers of the names, procedures, chunks and classes that have been pickled.
//!
//! The table is weak: once a value is gone, nothing can tell that loading it makes a new one.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use rustc_hash::FxHashMap;

use crate::Value;
use crate::data::table::tighten;
use crate::heap::Collector;

/// What an entry takes in both maps.
const ENTRY_BYTES: usize = 100;

#[derive(Default)]
pub(crate) struct Identities {
    values: HashMap<u128, Value>,
    numbers: FxHashMap<Value, u128>,
    /// The blocks that have joined since the last collection.
    recent: Vec<Value>,
    /// The last number given out. The first is random.
    last: Option<u128>,
}

/// The keys of a `RandomState` come from the system's source of randomness.
fn random() -> u128 {
    let (state, salt) = (RandomState::new(), (std::process::id(), std::time::SystemTime::now()));
    u128::from(state.hash_one((0, salt))) << 64 | u128::from(state.hash_one((1, salt)))
}

impl Identities {
    pub fn bytes(&self) -> usize {
        ENTRY_BYTES * self.values.len()
    }

    pub fn number_of(&mut self, value: Value) -> u128 {
        self.numbers.get(&value).copied().unwrap_or_else(|| {
            let number = *self.last.insert(self.last.unwrap_or_else(random).wrapping_add(1));
            self.insert(number, value);
            number
        })
    }

    pub fn find(&self, number: u128) -> Option<Value> {
        self.values.get(&number).copied()
    }

    pub fn insert(&mut self, number: u128, value: Value) {
        // Only a damaged pickle can give a constant a second number.
        if *self.numbers.entry(value).or_insert(number) != number {
            return;
        }
        self.values.insert(number, value);
        self.recent.extend((!value.is_immediate()).then_some(value));
    }

    pub fn names(&self) -> impl Iterator<Item = Value> {
        self.numbers.keys().copied().filter(|value| value.is_symbol())
    }

    /// At the end of a collection: follows the blocks that have moved, and forgets the dead.
    pub fn update(&mut self, collector: &Collector) {
        let recent = std::mem::take(&mut self.recent);
        let entries: Vec<_> = match collector.is_major() {
            true => self.numbers.drain().collect(),
            false => recent.iter().filter_map(|value| self.numbers.remove_entry(value)).collect(),
        };
        for (value, number) in entries {
            match collector.survivor(value) {
                Some(moved) => {
                    self.numbers.insert(moved, number);
                    self.values.insert(number, moved);
                }
                None => _ = self.values.remove(&number),
            }
        }
        if collector.is_major() {
            tighten(&mut self.values);
            tighten(&mut self.numbers);
        }
    }

    /// After a census: forgets the names and constants that have died.
    pub fn forget(&mut self, is_dead: impl Fn(Value) -> bool) {
        for (_, number) in self.numbers.extract_if(|&value, _| is_dead(value)) {
            self.values.remove(&number);
        }
    }
}
