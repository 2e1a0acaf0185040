//! Whether a value may leave the current space.

use super::clone::{home, slots};
use super::{lineage, resolve};
use crate::value::BlockSet;
use crate::{Stop, Value, Vm};

impl Vm {
    /// Raises if the value leads to a variable or state that the space `outer` cannot see. Such
    /// a future is waited for instead, since its value may do.
    #[cold]
    pub(crate) fn expect_situated(&mut self, value: Value, outer: Value) -> Result<(), Stop> {
        let is_visible = |home: Value| {
            let home = resolve(home);
            home == Value::HOLE || lineage(outer).any(|space| space.value() == home)
        };
        let (mut pending, mut seen) = (vec![value], BlockSet::default());
        let (mut culprits, mut future) = (Vec::new(), None);
        while let Some(block) = pending.pop().map(Value::follow) {
            let is_raw = block.as_object().is_some_and(|object| object.header().is_raw());
            if self.is_constant(block) || is_raw || !seen.insert(block) {
                continue;
            }
            match block.as_space().map(|space| space.parent()).or_else(|| home(block)) {
                Some(home) if is_visible(home) => {}
                Some(_) => match block.as_transient().filter(|variable| variable.is_read_only()) {
                    Some(variable) => future = Some(variable),
                    None => culprits.push(block),
                },
                None => pending.extend(slots(block).iter().map(|slot| slot.get())),
            }
        }
        if culprits.is_empty() {
            return future.map_or(Ok(()), |future| Err(self.wait_for(future)));
        }
        let culprits = self.list(&culprits);
        Err(self.raise_kernel("spaceSituatedness", &[culprits]))
    }
}
