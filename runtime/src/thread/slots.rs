//! Numbered slots, through which the inputs of a session hand each other their definitions.

use rustc_hash::FxHashMap;

use crate::heap::Collector;
use crate::transient::TransientKind;
use crate::{Dialect, SymbolKind, Value, Vm};

enum Slot {
    /// A future for the value.
    Awaited(Value),
    Defined(Value),
}

#[derive(Default)]
pub(super) struct Slots {
    all: FxHashMap<u32, Slot>,
    /// Those set since the last collection; the others are old.
    recent: Vec<u32>,
}

impl Slots {
    pub fn visit_roots(&mut self, collector: &mut Collector) {
        let is_major = collector.is_major();
        let mut visit = |(Slot::Awaited(value) | Slot::Defined(value)): &mut Slot| {
            collector.root(value);
        };
        for number in self.recent.drain(..) {
            self.all.entry(number).and_modify(&mut visit);
        }
        if is_major {
            self.all.values_mut().for_each(visit);
        }
    }

    fn set(&mut self, number: u32, slot: Slot) -> Option<Slot> {
        self.recent.push(number);
        self.all.insert(number, slot)
    }
}

impl Vm {
    /// A slot's value, or a future for it.
    pub(crate) fn read_slot(&mut self, number: u32) -> Value {
        if let Some(&(Slot::Awaited(value) | Slot::Defined(value))) =
            self.scheduler.slots.all.get(&number)
        {
            return value.follow();
        }
        let future = self.new_transient(TransientKind::Future, Value::HOLE, Value::HOLE).value();
        self.scheduler.slots.set(number, Slot::Awaited(future));
        future
    }

    /// At the top level.
    pub fn define_slot(&mut self, number: u32, value: Value) {
        let value = value.follow();
        if let Some(Slot::Awaited(future)) = self.scheduler.slots.set(number, Slot::Defined(value))
            && let Some(future) = future.as_transient().filter(|future| future.value() != value)
        {
            self.bind(future, value);
        }
    }

    pub fn slot_value(&self, number: u32) -> Option<Value> {
        match self.scheduler.slots.all.get(&number)? {
            Slot::Defined(value) => Some(value.follow()),
            Slot::Awaited(_) => None,
        }
    }

    /// Between runs: gives a slot a failed value, whose exception has this message.
    pub fn fail_slot(&mut self, number: u32, message: &str) {
        self.enter_space(Value::HOLE);
        let exception = match self.dialect {
            Dialect::Oz => self.atom(message),
            Dialect::Ml => {
                let label = self.symbols.intern(SymbolKind::Constructor, "Fail");
                let message = self.string(message.as_bytes());
                self.tuple(label, &[message]).unwrap_or(message)
            }
        };
        let failed = self.failed_value(exception);
        self.define_slot(number, failed);
    }

    pub fn drop_slot(&mut self, number: u32) {
        self.scheduler.slots.all.remove(&number);
    }
}
