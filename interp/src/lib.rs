//! The baseline tier: it runs threads, interprets bytecode, and gathers the profile.
//!
//! `step` is the meaning of every instruction, in terms of the runtime. `dispatch` runs the common
//! cases from a quicker form, `op`, and falls back on `step`. Native code is entered from here and
//! never calls back: to reach interpreted code it saves its frames and returns.

mod dispatch;
mod op;
mod registers;
mod sampler;
mod step;
mod threads;
mod transfer;

use ozvm_runtime::{Module, Site, Value, Vm};
pub use sampler::{Activity, MAX_DEPTH, NativePlace, Sample, Sampler, StubNote};
pub use threads::{Ending, Uncaught};

/// How many of a closure and its arguments native code takes in machine registers. The others
/// stay at their places in `Vm::args`.
pub const REGISTER_ARGS: usize = 6;

/// Calls native `code` with the [`REGISTER_ARGS`] words at `args`. For a procedure, those are its
/// closure and arguments. For any other entry, the first is the address of the live registers' values.
pub type Trampoline = unsafe extern "C" fn(vm: *mut Vm, code: usize, args: *const u64) -> Value;

/// A compiler that the interpreter tells about hot code.
///
/// # Safety
/// An entry's state may be `Native` only while its code is fit for the trampoline.
pub unsafe trait NativeTier {
    /// The countdown of this site's entry has run out, and it is not native. This must wind the
    /// countdown again or make the entry native.
    fn visit(&mut self, vm: &mut Vm, site: &'static Site);

    /// It exists once any entry is native.
    fn trampoline(&self) -> Option<Trampoline>;

    /// These modules are about to be freed: drops all that refers to them.
    fn forget(&mut self, vm: &Vm, is_dead: &dyn Fn(&Module) -> bool);

    /// Where all native code is.
    fn code_addresses(&self) -> std::ops::Range<usize>;

    /// Adds the sites of the frames that a place stands for, innermost first, if they are known.
    fn frames_at(&self, place: NativePlace, sites: &mut Vec<&'static Site>);
}

pub struct Interpreter<'a, 's> {
    stack: registers::Stack,
    tier: Option<&'a mut dyn NativeTier>,
    trampoline: Option<Trampoline>,
    sampler: Option<&'a mut Sampler<'s>>,
    /// Scratch space for the operands and results of `Builtin` and `Entail`.
    operands: Vec<Value>,
    slots: Vec<Value>,
}

impl<'a, 's> Interpreter<'a, 's> {
    pub fn new(tier: Option<&'a mut dyn NativeTier>, sampler: Option<&'a mut Sampler<'s>>) -> Self {
        Interpreter {
            stack: registers::Stack::new(),
            trampoline: tier.as_ref().and_then(|tier| tier.trampoline()),
            tier,
            sampler,
            operands: Vec::new(),
            slots: Vec::new(),
        }
    }
}
