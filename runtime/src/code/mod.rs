//! Loaded code: modules, procedures, and a site for each instruction that has been prepared.
//!
//! The tiers keep their counters and entry points here, but the runtime gives them no meaning.

mod boot;
pub(crate) mod call;
mod entry;
pub(crate) mod frame;
mod link;
mod modules;
mod site;

use std::any::Any;
use std::cell::{Cell, OnceCell, RefCell};

pub(crate) use boot::Boot;
pub use entry::{Entry, EntryState, Handover};
pub use link::LinkError;
pub(crate) use modules::Modules;
use ozvm_bytecode::{self as bytecode, ConstId, GlobalId, Liveness, Pc, ProcId, Signature, Unit};
pub use site::{Seen, Site};

use rustc_hash::FxHashSet;

use crate::builtins::Builtin;
use crate::heap::ConstantSpace;
use crate::{Header, Value};

/// A unit whose constants, shapes and builtins have been resolved.
pub struct Module {
    pub unit: Unit,
    pub builtins: Vec<&'static Builtin>,
    /// The id in the header of its first procedure's closures.
    first_id: u32,
    procs: OnceCell<Vec<Proc>>,
    pools: OnceCell<Pools>,
    /// A slot holds `Value::HOLE` until it is set.
    globals: Box<[Cell<Value>]>,
    /// Further headers that its native code tests for or writes.
    embedded: RefCell<FxHashSet<Header>>,
    /// During a census: whether it has been reached.
    pub(crate) is_marked: Cell<bool>,
}

struct Pools {
    consts: Vec<Value>,
    headers: Vec<Header>,
    space: ConstantSpace,
}

impl Module {
    pub fn procs(&self) -> &[Proc] {
        self.procs.get().map_or(&[], Vec::as_slice)
    }

    pub fn proc(&self, id: ProcId) -> &Proc {
        &self.procs()[id.index()]
    }

    #[inline]
    fn pools(&self) -> &Pools {
        self.pools.get().expect("a module is linked before it is used")
    }

    /// Constants never move, so code may embed them.
    #[inline]
    pub fn constant(&self, id: ConstId) -> Value {
        self.pools().consts[id.index()]
    }

    pub fn header(&self, id: bytecode::ShapeId) -> Header {
        self.pools().headers[id.index()]
    }

    pub fn global(&self, id: GlobalId) -> &Cell<Value> {
        &self.globals[id.index()]
    }

    pub(crate) fn globals(&self) -> &[Cell<Value>] {
        &self.globals
    }

    /// Keeps a header's meaning as long as the module.
    pub fn embed(&self, header: Header) {
        self.embedded.borrow_mut().insert(header);
    }

    /// Those of the procedures that have been prepared.
    pub(crate) fn sites(&self) -> impl Iterator<Item = &Site> {
        self.procs().iter().filter_map(|proc| proc.body.get()).flat_map(|body| &body.sites)
    }

    /// None if it failed to link.
    pub(crate) fn constants(&self) -> &[Value] {
        self.pools.get().map_or(&[], |pools| &pools.consts)
    }

    pub(crate) fn constant_addresses(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        self.pools.get().into_iter().flat_map(|pools| pools.space.addresses())
    }

    /// All that its code and its profile mention.
    pub(crate) fn headers(&self) -> Vec<Header> {
        let linked = self.pools.get().into_iter().flat_map(|pools| &pools.headers).copied();
        let cached = self.sites().flat_map(Site::cached_headers);
        linked.chain(cached).chain(self.embedded.borrow().iter().copied()).collect()
    }
}

#[repr(C)]
pub struct Proc {
    pub signature: Signature,
    pub entry: Entry,
    /// The header of its closures, which for an alternate are its primary's.
    pub header: Header,
    /// The interpreter's first operation, once it has made them.
    pub first_op: Cell<*const ()>,
    closure: Cell<Value>,
    alternate: Cell<Option<&'static Proc>>,
    is_alternate: bool,
    pub id: ProcId,
    pub module: &'static Module,
    pub code: &'static bytecode::Proc,
    body: OnceCell<Body>,
}

/// What is worked out about a procedure when it is first needed.
pub struct Body {
    pub liveness: Liveness,
    pub sites: Box<[Site]>,
    /// Owns the interpreter's operations.
    pub ops: OnceCell<Box<dyn Any>>,
}

impl Proc {
    /// Where native code finds the address of the alternate, or zero.
    pub const ALTERNATE_OFFSET: i32 = std::mem::offset_of!(Proc, alternate) as i32;

    #[inline]
    pub fn body(&'static self) -> &'static Body {
        self.body.get_or_init(|| {
            let liveness = Liveness::of(self.code);
            let pcs = (0..self.code.code.len() as u32).map(Pc);
            let sites = pcs.map(|pc| Site::new(self, pc, &liveness)).collect();
            Body { liveness, sites, ops: OnceCell::new() }
        })
    }

    #[inline]
    pub fn site(&'static self, pc: Pc) -> &'static Site {
        &self.body().sites[pc.index()]
    }

    /// The constant closure of a procedure without captures.
    #[inline]
    pub fn closure(&self) -> Value {
        self.closure.get()
    }

    #[inline]
    pub fn alternate(&self) -> Option<&'static Proc> {
        self.alternate.get()
    }

    /// Whether this is the alternate entry of another procedure.
    pub fn is_alternate(&self) -> bool {
        self.is_alternate
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        if self.code.name.is_empty() { "<anonymous>" } else { &self.code.name }
    }

    /// The file and line of its definition.
    pub fn location(&self) -> (&str, usize) {
        let file = &self.module.unit.files[self.code.span.file as usize];
        (&file.name, file.line_and_column(self.code.span.start).0)
    }

    #[inline]
    pub fn is(&self, other: &Proc) -> bool {
        std::ptr::eq(self, other)
    }
}
