//! Roots that the host holds.

use std::cell::RefCell;
use std::rc::Rc;

use crate::heap::Collector;
use crate::{Value, Vm};

#[derive(Default)]
struct Slots {
    /// A free one holds `Value::HOLE`.
    values: Vec<Value>,
    free: Vec<usize>,
    /// Those from here on, and those that are listed, have been set since the last collection.
    old: usize,
    reused: rustc_hash::FxHashSet<usize>,
}

#[derive(Default)]
pub(super) struct Handles(Rc<RefCell<Slots>>);

/// Keeps a value alive, and follows it when it moves. It may outlive its machine.
pub struct Handle {
    slots: Rc<RefCell<Slots>>,
    index: usize,
}

impl Drop for Handle {
    fn drop(&mut self) {
        let mut slots = self.slots.borrow_mut();
        slots.values[self.index] = Value::HOLE;
        slots.free.push(self.index);
    }
}

impl Handles {
    pub fn visit_roots(&self, collector: &mut Collector) {
        let Slots { values, old, reused, .. } = &mut *self.0.borrow_mut();
        let first = if collector.is_major() { 0 } else { *old };
        for index in reused.drain().chain(first..values.len()) {
            collector.root(&mut values[index]);
        }
        *old = values.len();
    }
}

impl Vm {
    pub fn handle(&self, value: Value) -> Handle {
        let slots = self.host.handles.0.clone();
        let index = {
            let Slots { values, free, old, reused } = &mut *slots.borrow_mut();
            let index = free.pop().unwrap_or_else(|| {
                values.push(value);
                values.len() - 1
            });
            values[index] = value;
            reused.extend((index < *old).then_some(index));
            index
        };
        Handle { slots, index }
    }

    /// `None` if the handle is another machine's.
    pub fn value_of(&self, handle: &Handle) -> Option<Value> {
        Rc::ptr_eq(&handle.slots, &self.host.handles.0)
            .then(|| handle.slots.borrow().values[handle.index])
    }
}
