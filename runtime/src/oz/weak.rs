//! Weak dictionaries, and collections on demand.
//!
//! A weak dictionary holds an ordinary one. Its values are taken out for a major collection, which
//! tells whether anything else reaches them; minor collections take no notice.

use rustc_hash::FxHashSet;

use super::{Dictionary, Entity};
use crate::heap::{Collector, Watched};
use crate::{Object, Stop, SymbolKind, Value, Vm, sym};

/// Payload indices.
pub(super) const ENTRIES: usize = 1;
/// The port that gets the entries which are dropped, or `unit` once it is closed.
const PORT: usize = 2;
const IS_TRACKED: usize = 3;

/// While there are weak entries, a major collection comes at the latest after this many minor
/// ones, and one more for each `BYTES_PER_MINOR` that it would have to copy.
const MINORS_PER_MAJOR: u64 = 16;
const BYTES_PER_MINOR: usize = 64 << 10;

#[derive(Default)]
pub(crate) struct Weak {
    /// The weak dictionaries that may have entries. They stay alive to report on them.
    tracked: Vec<Value>,
    /// The threads that have asked for a collection and not yet gone on.
    collecting: Vec<Value>,
    minors: u64,
}

impl Weak {
    pub fn visit_roots(&mut self, collector: &mut Collector) {
        self.tracked.iter_mut().chain(&mut self.collecting).for_each(|root| collector.root(root));
    }
}

/// The entries that have been taken out: for each value, its dictionary's index and its key.
#[derive(Default)]
pub(crate) struct Withheld {
    places: Vec<(usize, Value)>,
    pub values: Vec<Watched>,
}

fn open(weak: Value) -> Option<(Object, Dictionary)> {
    let weak = weak.as_entity(Entity::WeakDictionary)?;
    Some((weak, Dictionary::of(weak.get(ENTRIES))?))
}

impl Vm {
    /// A weak dictionary and its stream.
    pub(crate) fn new_weak_dictionary(&mut self) -> (Value, Value) {
        let (entries, (port, stream)) = (self.new_dictionary(), self.new_port());
        (self.new_entity(Entity::WeakDictionary, &[entries, port, sym::FALSE]), stream)
    }

    /// The dictionary inside a weak one that is about to change.
    pub(crate) fn weak_entries_to_change(&mut self, operand: Value) -> Result<Value, Stop> {
        let weak = self.expect_entity(Entity::WeakDictionary, operand)?;
        self.expect_home(&weak.slots()[Entity::HOME], "weakDictionary")?;
        Ok(weak.get(ENTRIES))
    }

    /// The key must be a feature. Below the top level entries are strong, since a space may be
    /// cloned or fail without notice.
    pub(crate) fn weak_put(
        &mut self,
        operand: Value,
        key: Value,
        value: Value,
    ) -> Result<Option<Value>, Stop> {
        let entries = self.weak_entries_to_change(operand)?;
        let old = self.dot_assign(entries, key, value)?;
        if let Some((weak, _)) = open(operand.follow())
            && self.at_top_level()
            && weak.slots()[IS_TRACKED].replace(sym::TRUE) == sym::FALSE
        {
            self.weak.tracked.push(weak.value());
        }
        Ok(old)
    }

    pub(crate) fn close_weak_stream(&mut self, operand: Value) -> Result<(), Stop> {
        self.weak_entries_to_change(operand)?;
        let weak = self.expect_entity(Entity::WeakDictionary, operand)?;
        if let Some(port) = weak.slots()[PORT].replace(sym::UNIT).as_object() {
            self.bind_end(port, sym::NIL);
        }
        Ok(())
    }

    /// Stops the running thread for a major collection; it then runs this again, and goes on.
    pub(crate) fn collect_now(&mut self) -> Result<(), Stop> {
        let thread = self.current_thread().value();
        if let Some(index) = self.weak.collecting.iter().position(|&known| known == thread) {
            self.weak.collecting.swap_remove(index);
            return Ok(());
        }
        self.weak.collecting.push(thread);
        self.heap.wants_major = true;
        self.request_safepoint();
        Err(Stop::Poll)
    }

    /// Before a collection. If that is a major one, takes out the values that it may drop.
    pub(crate) fn withhold_weak_values(&mut self) -> Withheld {
        let mut withheld = Withheld::default();
        if self.weak.tracked.is_empty() {
            return withheld;
        }
        self.weak.minors += 1;
        let patience = MINORS_PER_MAJOR + (self.heap.old_bytes() / BYTES_PER_MINOR) as u64;
        self.heap.wants_major |= self.weak.minors > patience;
        if !self.heap.wants_major {
            return withheld;
        }
        self.weak.minors = 0;
        let mut shaped_names = None;
        for (index, &weak) in self.weak.tracked.iter().enumerate() {
            let Some((_, entries)) = open(weak) else { continue };
            for (key, slot) in entries.slots() {
                let value = slot.get().follow();
                // Labels and features are in the table of shapes, where the collection does not look.
                let is_permanent = value.is_symbol()
                    && (!self.symbols.is_fresh_name(value)
                        || shaped_names
                            .get_or_insert_with(|| self.shaped_names())
                            .contains(&value));
                if !is_permanent {
                    slot.set(sym::UNIT);
                    withheld.places.push((index, key));
                    withheld.values.push(Watched { value, is_reachable: false });
                }
            }
        }
        withheld
    }

    fn shaped_names(&self) -> FxHashSet<Value> {
        let is_name = |&tag: &Value| tag.is_symbol() && self.symbols.kind(tag) == SymbolKind::Name;
        self.shapes.tags().filter(is_name).collect()
    }

    /// After the collection: puts back what is reachable, and reports the rest.
    pub(crate) fn restore_weak_values(&mut self, withheld: Withheld) -> Result<(), Stop> {
        if self.weak.minors > 0 || self.weak.tracked.is_empty() {
            return Ok(());
        }
        for ((index, key), Watched { value, is_reachable }) in
            withheld.places.into_iter().zip(withheld.values)
        {
            let Some((weak, entries)) = open(self.weak.tracked[index]) else { continue };
            if is_reachable {
                entries.slot(key).inspect(|slot| self.store(slot, value));
                continue;
            }
            self.remove_entry(entries, key);
            if let Some(port) = weak.get(PORT).as_object() {
                let pair = self.tuple(sym::TUPLE, &[key, value])?;
                self.extend_stream(port, pair);
            }
        }
        self.weak.tracked.retain(|&weak| {
            open(weak).is_some_and(|(weak, entries)| {
                weak.slots()[IS_TRACKED].set(Value::bool(entries.len() > 0));
                entries.len() > 0
            })
        });
        Ok(())
    }
}
