//! The native code that a machine has, and freeing what is no longer used.
//!
//! Code refers to other code only through entries. So it can be freed once its own entry has let go
//! of it and no native frame exists, as at a safepoint.

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;
use std::rc::Rc;

use ozvm_bytecode::Pc;
use ozvm_runtime::{EntryState, Proc, Site};

use crate::backend::Compiled;
use crate::code_space::CodeSpace;
use crate::link::Linker;
use crate::origin::Origin;
use crate::thunks::{ThunkCode, Thunks};
use crate::translate::Needs;

const MAX_BYTES: usize = 2 << 30;

struct Code {
    addresses: Range<usize>,
    positions: Vec<(u32, u32)>,
    needs: Needs,
}

pub struct Installed {
    linker: Linker,
    pub thunks: Thunks,
    by_address: BTreeMap<usize, Code>,
    /// Looking for unused code each time there is twice as much costs a constant for each piece.
    sweep_at_bytes: usize,
}

impl Installed {
    pub fn new(budget_bytes: usize, thunks: &ThunkCode) -> io::Result<Installed> {
        // The thunks come on top of the budget.
        let room = |thunk: &Compiled| thunk.code.len().next_multiple_of(CodeSpace::ALIGNMENT);
        let thunk_bytes = thunks.iter().map(room).sum();
        let mut linker = Linker::new(budget_bytes.min(MAX_BYTES).saturating_add(thunk_bytes))?;
        let mut addresses = [0; _];
        for (address, thunk) in addresses.iter_mut().zip(thunks) {
            *address = linker.insert("thunk", thunk)?.ok_or(io::ErrorKind::OutOfMemory)?.start;
        }
        linker.seal()?;
        // SAFETY: the thunks have just been put there, and are never removed.
        let thunks = unsafe { Thunks::at(addresses) };
        Ok(Installed { linker, thunks, by_address: BTreeMap::new(), sweep_at_bytes: 0 })
    }

    pub fn addresses(&self) -> Range<usize> {
        self.linker.addresses()
    }

    pub fn bytes(&self) -> usize {
        self.by_address.values().map(|code| code.addresses.len()).sum()
    }

    /// Makes this the code of its entry, and returns its address unless there is no room.
    /// No code may run before `seal`.
    pub fn add(&mut self, name: &str, code: Compiled, needs: Needs) -> io::Result<Option<usize>> {
        let Some(addresses) = self.linker.insert(name, &code)? else { return Ok(None) };
        let (address, entry) = (addresses.start, needs.origin.site.entry());
        needs.origin.address.set(address);
        entry.code.set(address);
        entry.state.set(EntryState::Native);
        entry.countdown.set(0);
        self.by_address.insert(address, Code { addresses, positions: code.positions, needs });
        Ok(Some(address))
    }

    pub fn seal(&mut self) -> io::Result<()> {
        self.linker.seal()
    }

    pub fn wants_sweep(&self) -> bool {
        self.linker.used_bytes() >= self.sweep_at_bytes
    }

    /// Frees the code that no entry has, and returns whether there was any. No native frame may exist.
    pub fn sweep(&mut self) -> bool {
        let before = self.by_address.len();
        for (_, code) in self.by_address.extract_if(.., |_, code| !code.needs.origin.is_current()) {
            self.linker.remove(code.addresses);
        }
        self.sweep_at_bytes = 2 * self.linker.used_bytes();
        self.by_address.len() < before
    }

    /// The code that entries have.
    pub fn current(&self) -> impl Iterator<Item = &Needs> {
        self.by_address.values().map(|code| &code.needs).filter(|needs| needs.origin.is_current())
    }

    pub fn origin_of(&self, site: &Site) -> Option<Rc<Origin>> {
        let origin = &self.by_address.get(&site.entry().code.get())?.needs.origin;
        origin.is_current().then(|| origin.clone())
    }

    /// About how many calls and iterations a procedure's profile covers.
    pub fn runs(&self, proc: &'static Proc) -> u32 {
        let origin = self.origin_of(proc.site(Pc(0)));
        let burnt = origin.map_or(0, |origin| origin.fuel.get() - origin.heat.get());
        // The interpreter's visits are counted when its countdown is wound.
        let is_counting = proc.entry.state.get() == EntryState::Counting;
        let to_come = if is_counting { proc.entry.countdown.get() } else { 0 };
        proc.entry.runs.get().saturating_add_signed(burnt - to_come)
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
