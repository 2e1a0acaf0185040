//! Entries that values refer to by number, and that a census frees.

use std::collections::HashMap;
use std::hash::{BuildHasher, Hash};

/// A new entry gets the lowest free number, so the table stays dense.
pub(crate) struct Table<T> {
    entries: Vec<Option<T>>,
    /// The highest first.
    free: Vec<u32>,
}

/// A mark for each number of a table.
pub(crate) struct Marks(Vec<bool>);

impl Marks {
    /// Returns whether it was not set.
    #[inline]
    pub fn set(&mut self, index: usize) -> bool {
        !std::mem::replace(&mut self.0[index], true)
    }
}

impl<T> Default for Table<T> {
    fn default() -> Table<T> {
        Table { entries: Vec::new(), free: Vec::new() }
    }
}

impl<T> Table<T> {
    /// The number that the next entry gets.
    pub fn next_index(&self) -> usize {
        self.free.last().map_or(self.entries.len(), |&index| index as usize)
    }

    pub fn insert(&mut self, entry: T) -> usize {
        let index = self.next_index();
        match self.free.pop() {
            Some(_) => self.entries[index] = Some(entry),
            None => self.entries.push(Some(entry)),
        }
        index
    }

    pub fn get(&self, index: usize) -> Option<&T> {
        self.entries.get(index)?.as_ref()
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.entries.iter().flatten()
    }

    /// Only those of the `permanent` first entries are set.
    pub fn marks(&self, permanent: usize) -> Marks {
        Marks((0..self.entries.len()).map(|index| index < permanent).collect())
    }

    /// Gives each entry without a mark to `free`, with its number.
    pub fn sweep(&mut self, marks: &Marks, mut free: impl FnMut(usize, T)) {
        for (index, entry) in self.entries.iter_mut().enumerate() {
            entry.take_if(|_| !marks.0[index]).into_iter().for_each(|entry| free(index, entry));
        }
        let len = self.entries.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        self.entries.truncate(len);
        self.entries.shrink_to(2 * len);
        self.free =
            (0..len as u32).rev().filter(|&at| self.entries[at as usize].is_none()).collect();
    }
}

impl<T> std::ops::Index<usize> for Table<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: usize) -> &T {
        self.get(index).expect("a census keeps what is in use")
    }
}

impl<T> std::ops::IndexMut<usize> for Table<T> {
    fn index_mut(&mut self, index: usize) -> &mut T {
        self.entries[index].as_mut().expect("a census keeps what is in use")
    }
}

/// Gives up the room that a map had at its peak.
pub(crate) fn tighten<K: Eq + Hash, V>(map: &mut HashMap<K, V, impl BuildHasher>) {
    map.shrink_to(2 * map.len());
}
