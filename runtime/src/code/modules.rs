//! Owning the loaded modules, and freeing those that nothing refers to.

use std::collections::BTreeMap;
use std::ptr::NonNull;

use super::{EntryState, Module, Proc, Site};
use crate::heap::Collector;
use crate::{Header, Vm};

#[derive(Default)]
pub(crate) struct Modules {
    /// By the first id of their procedures.
    live: BTreeMap<u32, NonNull<Module>>,
    /// What a census has found unreachable, until the tiers have let go of it.
    dead: Vec<NonNull<Module>>,
    /// Where the search for free ids starts.
    next_id: u32,
    pub pinned: Vec<&'static Module>,
    /// Their share of `bytes`.
    pub pinned_bytes: usize,
    pub are_all_pinned: bool,
    pub(super) boot: Option<&'static Module>,
    /// What native callers call for a procedure that has no native code, and for such an alternate.
    default_entries: [usize; 2],
    /// About how much memory the live ones take.
    pub bytes: usize,
}

fn open(module: &NonNull<Module>) -> &'static Module {
    // SAFETY: a module is freed only when it has left both lists; see the crate's comment.
    unsafe { module.as_ref() }
}

fn free(module: NonNull<Module>) {
    // SAFETY: `adopt` leaked this box, and none of its code runs again.
    drop(unsafe { Box::from_raw(module.as_ptr()) });
}

impl Module {
    /// With the sites and operations that its instructions get when they run.
    fn bytes(&self) -> usize {
        let instructions: usize = self.unit.procs.iter().map(|proc| proc.code.len()).sum();
        let text: usize = self.unit.files.iter().map(|file| file.text.len()).sum();
        (10 << 10) + 300 * instructions + 100 * self.unit.consts.len() + text
    }

    fn ids(&self) -> std::ops::Range<u32> {
        self.first_id..self.first_id + self.unit.procs.len() as u32
    }
}

impl Modules {
    pub fn iter(&self) -> impl Iterator<Item = &'static Module> {
        self.live.values().map(open)
    }

    pub(super) fn default_entry(&self, proc: &Proc) -> usize {
        self.default_entries[usize::from(proc.is_alternate)]
    }

    /// The first of so many ids in a row that no procedure has. Native code may still test for
    /// those of a dead module.
    pub(super) fn free_ids(&self, count: usize) -> Option<u32> {
        let fits_from = |mut first: u32| {
            let earlier = self.live.range(..first).next_back().map(|(_, module)| open(module));
            first = earlier.map_or(first, |module| module.ids().end.max(first));
            for (&next, module) in self.live.range(first..) {
                if (next - first) as usize >= count {
                    break;
                }
                first = open(module).ids().end;
            }
            (count <= (Header::MAX_ID - first) as usize).then_some(first)
        };
        fits_from(self.next_id).or_else(|| fits_from(0).filter(|_| self.dead.is_empty()))
    }

    pub(super) fn adopt(&mut self, module: Module) -> &'static Module {
        (self.next_id, self.bytes) = (module.ids().end, self.bytes + module.bytes());
        let (first_id, module) = (module.first_id, NonNull::from(Box::leak(Box::new(module))));
        self.live.insert(first_id, module);
        open(&module)
    }

    pub fn visit_roots(&self, collector: &mut Collector) {
        if collector.is_major() {
            self.iter().flat_map(|module| &module.globals).for_each(|slot| collector.slot(slot));
        }
    }

    /// Sets aside the modules without a mark, and clears the marks.
    pub fn sweep(&mut self) {
        let known = self.dead.len();
        let unmarked = self.live.extract_if(.., |_, module| !open(module).is_marked.get());
        self.dead.extend(unmarked.map(|(_, module)| module));
        self.bytes -= self.dead[known..].iter().map(|module| open(module).bytes()).sum::<usize>();
        if self.dead.len() > known {
            for site in self.iter().flat_map(Module::sites) {
                site.target.update(|target| target.filter(|proc| proc.module.is_marked.get()));
            }
        }
        self.iter().for_each(|module| module.is_marked.set(false));
    }
}

impl Drop for Modules {
    fn drop(&mut self) {
        self.live.values().chain(&self.dead).copied().for_each(free);
    }
}

impl Vm {
    /// Keeps a module as long as the machine.
    pub fn pin(&mut self, module: &'static Module) {
        self.modules.pinned.push(module);
        self.modules.pinned_bytes += module.bytes();
    }

    /// From now on, frees no module.
    pub fn pin_all(&mut self) {
        self.modules.are_all_pinned = true;
    }

    #[inline]
    pub fn has_dead_modules(&self) -> bool {
        !self.modules.dead.is_empty()
    }

    /// Frees the modules that have died. `forget` must drop every reference to those that the test
    /// which it gets holds for, and all native code that was made from them.
    #[cold]
    pub fn free_dead_modules(&mut self, forget: impl FnOnce(&Vm, &dyn Fn(&Module) -> bool)) {
        let mut dead = std::mem::take(&mut self.modules.dead);
        dead.sort_unstable();
        forget(self, &|module| dead.binary_search(&NonNull::from(module)).is_ok());
        dead.into_iter().for_each(free);
        crate::system::region::trim_allocator();
    }

    /// The procedure of the closures with this header.
    pub fn proc_of(&self, header: Header) -> Option<&'static Proc> {
        let (first, module) = self.modules.live.range(..=header.id()).next_back()?;
        open(module).procs().get((header.id() - first) as usize)
    }

    /// Sets what native callers call for every procedure, loaded now or later, and for every
    /// alternate.
    pub fn set_default_entries(&mut self, code: [usize; 2]) {
        self.modules.default_entries = code;
        for proc in self.modules.iter().flat_map(Module::procs) {
            proc.entry.code.set(self.modules.default_entry(proc));
        }
    }

    /// Drops the native code that starts at a site.
    pub fn discard_entry(&self, site: &Site) {
        let entry = site.entry();
        entry.code.set(self.modules.default_entry(site.proc));
        entry.state.set(EntryState::Unvisited);
        entry.countdown.set(0);
        entry.weight.set(0);
    }

    /// Sends every entry back to the interpreter. No native frame may go on after this.
    pub(crate) fn discard_native_code(&mut self) {
        for module in self.modules.iter() {
            module
                .sites()
                .filter(|site| site.entry().state.get() == EntryState::Native)
                .for_each(|site| self.discard_entry(site));
        }
    }
}
