//! Mutable cells.

use std::cell::Cell;

use crate::layout::{CELL_CONTENT, CELL_HOME};
use crate::{Header, Stop, Value, Vm, sym};

builtins! {
    "cell.new"(vm, content) { Ok(vm.new_cell(content)) }
    "cell.get" as "Access"(vm, cell) { Ok(vm.expect_cell(cell)?.get(CELL_CONTENT)) }
    "cell.set" as "Assign"(vm, cell, content) { vm.exchange(cell, content).map(|_| sym::UNIT) }
    "cell.exchange" as "Exchange"(vm, cell, content) { vm.exchange(cell, content) }
}

impl Vm {
    /// The content of a cell that was made in the current space.
    #[inline(always)]
    pub fn own_cell<'a>(&self, cell: Value) -> Option<&'a Cell<Value>> {
        let slots = cell.as_object().filter(|cell| cell.header() == Header::CELL)?.slots();
        (slots[CELL_HOME].get() == self.space).then(|| &slots[CELL_CONTENT])
    }

    #[inline]
    pub fn new_cell(&mut self, content: Value) -> Value {
        let mut payload = [content; 2];
        payload[CELL_HOME] = self.space;
        self.object(Header::CELL, |index| payload[index])
    }

    #[inline]
    pub(crate) fn exchange(&mut self, cell: Value, content: Value) -> Result<Value, Stop> {
        let slots = self.expect_cell(cell)?.slots();
        self.expect_home(&slots[CELL_HOME], "cell")?;
        let slot = &slots[CELL_CONTENT];
        let old = slot.get();
        self.store(slot, content);
        Ok(old)
    }
}
