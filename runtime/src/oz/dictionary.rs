//! Dictionaries: hash tables in the heap, with linear probing.
//!
//! Keys are symbols and interned integers, so a collection never changes their hashes.

use std::cell::Cell;

use super::Entity;
use crate::layout::ARRAY_ELEMENTS;
use crate::{Header, Kind, Object, Stop, Value, Vm};

const MIN_CAPACITY: usize = 4;

type Bucket = [Cell<Value>; 2];

#[derive(Clone, Copy)]
pub struct Dictionary(Object);

#[inline]
fn buckets<'a>(table: Value) -> &'a [Bucket] {
    table.as_array().unwrap_or_default().as_chunks().0
}

#[inline]
fn start(key: Value, capacity: usize) -> usize {
    key.bits().wrapping_mul(Dictionary::SCATTER).rotate_right(Dictionary::ROTATION) as usize
        & (capacity - 1)
}

/// The index of the key's bucket, or of the empty one where it would go.
#[inline]
fn probe(buckets: &[Bucket], key: Value) -> usize {
    let mut index = start(key, buckets.len());
    while ![key, Dictionary::EMPTY].contains(&buckets[index][0].get()) {
        index = (index + 1) & (buckets.len() - 1);
    }
    index
}

impl Dictionary {
    /// Payload indices. The table is an array of keys and values in turn, at most half full.
    pub const COUNT: usize = 1;
    pub const TABLE: usize = 2;
    pub const EMPTY: Value = Value::HOLE;
    /// The search for a key starts at `key * SCATTER`, rotated right, modulo the number of buckets.
    /// The rotation brings down the serial numbers of names.
    pub const SCATTER: u64 = 0x9e37_79b9_7f4a_7c15;
    pub const ROTATION: u32 = 8 + Value::SYMBOL_BITS;

    #[inline]
    pub fn of(value: Value) -> Option<Dictionary> {
        value.as_entity(Entity::Dictionary).map(Dictionary)
    }

    #[inline]
    fn buckets<'a>(self) -> &'a [Bucket] {
        buckets(self.0.get(Dictionary::TABLE))
    }

    #[inline]
    pub(crate) fn len(self) -> usize {
        self.0.get(Dictionary::COUNT).as_int().unwrap_or(0) as usize
    }

    #[inline]
    fn set_len(self, len: usize) {
        self.0.slots()[Dictionary::COUNT].set(Value::int(len as i64));
    }

    #[inline]
    pub fn get(self, key: Value) -> Option<Value> {
        self.slot(key).map(Cell::get)
    }

    #[inline]
    pub(super) fn slot<'a>(self, key: Value) -> Option<&'a Cell<Value>> {
        let buckets = self.buckets();
        let [found, value] = &buckets[probe(buckets, key)];
        (found.get() == key).then_some(value)
    }

    /// Each key and the place of its value, in no order.
    pub(super) fn slots<'a>(self) -> impl Iterator<Item = (Value, &'a Cell<Value>)> {
        self.buckets()
            .iter()
            .map(|[key, value]| (key.get(), value))
            .filter(|entry| entry.0 != Dictionary::EMPTY)
    }

    /// In no order.
    pub fn entries(self) -> impl Iterator<Item = (Value, Value)> {
        self.slots().map(|(key, value)| (key, value.get()))
    }
}

impl Vm {
    fn new_table(&mut self, capacity: usize) -> Value {
        let (header, home) =
            (Header::new(Kind::Array, 0, ARRAY_ELEMENTS + 2 * capacity), self.space);
        self.object(header, |index| if index < ARRAY_ELEMENTS { home } else { Dictionary::EMPTY })
    }

    pub(crate) fn new_dictionary(&mut self) -> Value {
        let table = self.new_table(MIN_CAPACITY);
        self.new_entity(Entity::Dictionary, &[Value::int(0), table])
    }

    /// The keys must be distinct features.
    pub(crate) fn dictionary_of(&mut self, entries: &[(Value, Value)]) -> Result<Value, Stop> {
        let capacity = (2 * entries.len() + 1).next_power_of_two().max(MIN_CAPACITY);
        let table = self.table_of(capacity, entries.iter().copied())?;
        Ok(self.new_entity(Entity::Dictionary, &[Value::int(entries.len() as i64), table]))
    }

    fn table_of(
        &mut self,
        capacity: usize,
        entries: impl Iterator<Item = (Value, Value)>,
    ) -> Result<Value, Stop> {
        self.reserve(2 * capacity)?;
        let table = self.new_table(capacity);
        let buckets = buckets(table);
        // A new block needs no barrier, even in the old space.
        for (key, value) in entries {
            let [place, slot] = &buckets[probe(buckets, key)];
            place.set(key);
            slot.set(value);
        }
        Ok(table)
    }

    #[inline]
    fn expect_own(&mut self, dictionary: Dictionary) -> Result<(), Stop> {
        self.expect_home(&dictionary.0.slots()[Entity::HOME], "dictionary")
    }

    /// The key must be a feature. Returns the value that it had.
    #[inline]
    pub(crate) fn dictionary_put(
        &mut self,
        dictionary: Dictionary,
        key: Value,
        value: Value,
    ) -> Result<Option<Value>, Stop> {
        self.expect_own(dictionary)?;
        if 2 * dictionary.len() >= dictionary.buckets().len() {
            self.resize(dictionary, 2 * dictionary.buckets().len())?;
        }
        let buckets = dictionary.buckets();
        let [place, slot] = &buckets[probe(buckets, key)];
        let old = (place.replace(key) == key).then(|| slot.get());
        dictionary.set_len(dictionary.len() + usize::from(old.is_none()));
        self.store(slot, value);
        Ok(old)
    }

    /// Puts a value under a feature, unless that takes a larger table or the dictionary was made in
    /// another space. Returns whether it has.
    #[inline]
    pub fn put_in_place(&mut self, dictionary: Dictionary, key: Value, value: Value) -> bool {
        let buckets = dictionary.buckets();
        let [place, slot] = &buckets[probe(buckets, key)];
        let is_new = place.get() != key;
        if dictionary.0.get(Entity::HOME) != self.space
            || is_new && 2 * dictionary.len() >= buckets.len()
        {
            return false;
        }
        place.set(key);
        dictionary.set_len(dictionary.len() + usize::from(is_new));
        self.store(slot, value);
        true
    }

    #[cold]
    fn resize(&mut self, dictionary: Dictionary, capacity: usize) -> Result<(), Stop> {
        let table = self.table_of(capacity, dictionary.entries())?;
        self.store(&dictionary.0.slots()[Dictionary::TABLE], table);
        Ok(())
    }

    pub(crate) fn dictionary_remove(
        &mut self,
        dictionary: Dictionary,
        key: Value,
    ) -> Result<(), Stop> {
        self.expect_own(dictionary)?;
        if dictionary.buckets().len() > (8 * dictionary.len()).max(4 * MIN_CAPACITY) {
            self.resize(dictionary, dictionary.buckets().len() / 2)?;
        }
        self.remove_entry(dictionary, key);
        Ok(())
    }

    pub(super) fn remove_entry(&mut self, dictionary: Dictionary, key: Value) {
        let buckets = dictionary.buckets();
        let (mut gap, mask) = (probe(buckets, key), buckets.len() - 1);
        if buckets[gap][0].get() == Dictionary::EMPTY {
            return;
        }
        dictionary.set_len(dictionary.len() - 1);
        // Later entries of the run move up into the gap, unless that is before their start.
        let mut index = (gap + 1) & mask;
        while let [key, value] = buckets[index].each_ref().map(Cell::get)
            && key != Dictionary::EMPTY
        {
            if index.wrapping_sub(start(key, buckets.len())) & mask
                >= index.wrapping_sub(gap) & mask
            {
                buckets[gap][0].set(key);
                self.store(&buckets[gap][1], value);
                gap = index;
            }
            index = (index + 1) & mask;
        }
        buckets[gap].iter().for_each(|slot| slot.set(Dictionary::EMPTY));
    }

    pub(crate) fn dictionary_clear(&mut self, dictionary: Dictionary) -> Result<(), Stop> {
        self.expect_own(dictionary)?;
        let table = self.new_table(MIN_CAPACITY);
        self.store(&dictionary.0.slots()[Dictionary::TABLE], table);
        dictionary.set_len(0);
        Ok(())
    }
}
