//! What a machine shares with the Rust or C around it: handles on its values, data and functions
//! of the host, and calls into the machine.

mod c;
mod function;
mod handles;
mod task;
mod values;

use std::any::Any;
use std::rc::Rc;

pub use c::CAccess;
pub use function::HostFunction;
pub use handles::Handle;
use handles::Handles;
use rustc_hash::FxHashMap;
pub use task::TaskEnd;

use crate::heap::Collector;
use crate::{Entity, Module, Value, Vm};

/// After this many data of the host, a collection finds out which are dead: each may be large.
const DATA_PER_COLLECTION: usize = 1 << 12;

#[derive(Default)]
pub(crate) struct Host {
    handles: Handles,
    /// By the number of arguments.
    wrappers: FxHashMap<u8, &'static Module>,
    task: task::Task,
    c_access: Option<CAccess>,
}

impl Host {
    pub fn visit_roots(&mut self, collector: &mut Collector) {
        self.handles.visit_roots(collector);
        self.task.visit_roots(collector);
    }
}

/// The data of the host that entities stand for. They live as long as those.
#[derive(Default)]
pub(crate) struct HostData {
    /// By the serial number in the entity.
    live: FxHashMap<i64, (Value, Rc<dyn Any>)>,
    last: i64,
    /// Those up to this number are old.
    last_collected: i64,
    /// How many there were after the last major collection.
    lasting: usize,
    /// They are dropped when the collection is over, since that runs the host's code.
    pub dead: Vec<Rc<dyn Any>>,
}

impl HostData {
    /// At the end of a collection.
    pub fn update(&mut self, collector: &Collector) {
        let recent = std::mem::replace(&mut self.last_collected, self.last) + 1..=self.last;
        let numbers: Vec<_> = if collector.is_major() {
            self.live.keys().copied().collect()
        } else {
            recent.collect()
        };
        for number in numbers {
            let Some((entity, data)) = self.live.remove(&number) else { continue };
            match collector.survivor(entity) {
                Some(moved) => _ = self.live.insert(number, (moved, data)),
                None => self.dead.push(data),
            }
        }
        if collector.is_major() {
            self.lasting = self.live.len();
        }
    }
}

impl Vm {
    /// A value that stands for this data, and equals only itself.
    pub fn wrap(&mut self, data: Rc<dyn Any>) -> Value {
        self.host_data.last += 1;
        // With the top level for its home, no clone of a space copies it.
        let number = self.host_data.last;
        let entity = self.record_of(Entity::Foreign.header(2), [Value::HOLE, Value::int(number)]);
        let HostData { live, last_collected, lasting, .. } = &mut self.host_data;
        live.insert(number, (entity, data));
        self.heap.wants_major |= live.len() > 2 * (*lasting + DATA_PER_COLLECTION);
        if (number - *last_collected) as usize > DATA_PER_COLLECTION {
            self.heap.request_minor();
        }
        entity
    }

    /// The data of this type that a value stands for, once that has been followed.
    pub fn unwrap<T: Any>(&self, value: Value) -> Option<Rc<T>> {
        let number = value.as_entity(Entity::Foreign)?.slots().get(1)?.get().as_int()?;
        self.host_data.live.get(&number)?.1.clone().downcast().ok()
    }
}
