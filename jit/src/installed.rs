//! The native code that a machine has, and freeing what is no longer used.
//!
//! Code refers to other code only through entries, and no native frame exists while the JIT is
//! asked anything. So code can be freed as soon as its own entry has let go of it.

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;

use ozvm_runtime::{EntryState, Site};

use crate::backend::Compiled;
use crate::code_space::CodeSpace;
use crate::thunks::{ThunkCode, Thunks};
use crate::translate::Needs;

const MAX_BYTES: usize = 2 << 30;

struct Code {
    site: &'static Site,
    addresses: Range<usize>,
    positions: Vec<(u32, u32)>,
    needs: Needs,
}

impl Code {
    fn is_current(&self) -> bool {
        let entry = self.site.entry();
        entry.state.get() == EntryState::Native && entry.code.get() == self.addresses.start
    }
}

pub struct Installed {
    space: CodeSpace,
    pub thunks: Thunks,
    by_address: BTreeMap<usize, Code>,
    /// Looking for unused code each time there is twice as much costs a constant for each piece.
    sweep_at_bytes: usize,
}

impl Installed {
    pub fn new(budget_bytes: usize, thunks: &ThunkCode) -> io::Result<Installed> {
        // The thunks come on top of the budget.
        let thunk_bytes = thunks.iter().map(|thunk| thunk.code.len().next_multiple_of(64)).sum();
        let mut space = CodeSpace::new(budget_bytes.min(MAX_BYTES).saturating_add(thunk_bytes))?;
        let mut addresses = [0; _];
        for (address, thunk) in addresses.iter_mut().zip(thunks) {
            *address = space.insert(&thunk.code)?.ok_or(io::ErrorKind::OutOfMemory)?.start;
        }
        // SAFETY: the thunks have just been put there, and are never removed.
        let thunks = unsafe { Thunks::at(addresses) };
        Ok(Installed { space, thunks, by_address: BTreeMap::new(), sweep_at_bytes: 0 })
    }

    pub fn addresses(&self) -> Range<usize> {
        self.space.addresses()
    }

    pub fn bytes(&self) -> usize {
        self.by_address.values().map(|code| code.addresses.len()).sum()
    }

    /// Makes the site's entry native, and returns its address unless there is no room.
    pub fn add(
        &mut self,
        site: &'static Site,
        compiled: &Compiled,
        needs: Needs,
    ) -> io::Result<Option<usize>> {
        if self.space.used_bytes() >= self.sweep_at_bytes {
            self.sweep();
        }
        let mut place = self.space.insert(&compiled.code)?;
        if place.is_none() {
            self.sweep();
            place = self.space.insert(&compiled.code)?;
        }
        let Some(addresses) = place else { return Ok(None) };
        let (address, entry) = (addresses.start, site.entry());
        entry.code.set(address);
        entry.state.set(EntryState::Native);
        entry.countdown.set(0);
        let positions = compiled.positions.clone();
        self.by_address.insert(address, Code { site, addresses, positions, needs });
        Ok(Some(address))
    }

    pub fn sweep(&mut self) {
        for (_, code) in self.by_address.extract_if(.., |_, code| !code.is_current()) {
            self.space.remove(code.addresses);
        }
        self.sweep_at_bytes = 2 * self.space.used_bytes();
    }

    /// The sites whose entries are native.
    pub fn entries(&self) -> impl Iterator<Item = (&'static Site, &Needs)> {
        self.by_address
            .values()
            .filter(|code| code.is_current())
            .map(|code| (code.site, &code.needs))
    }

    /// The number of the position at an address, unless that is in a thunk.
    pub fn position_at(&self, address: usize) -> Option<u32> {
        let (start, code) = self.by_address.range(..=address).next_back()?;
        let offset = code.addresses.contains(&address).then(|| (address - start) as u32)?;
        // What the optimiser has made has no position, and counts to what precedes it.
        let index = code.positions.partition_point(|&(start, _)| start <= offset);
        code.positions.get(index.saturating_sub(1)).map(|&(_, number)| number)
    }
}
