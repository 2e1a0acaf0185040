//! The baseline tier: it runs threads, interprets bytecode, and gathers the profile.
//!
//! `step` is the meaning of every instruction, in terms of the runtime. `dispatch` runs the common
//! cases from a quicker form, `op`, and falls back on `step`. Native code is entered from here, and
//! calls back through `reentry`.

mod cases;
mod dispatch;
mod member;
mod op;
mod quicken;
mod reentry;
mod registers;
mod sampler;
mod shortcut;
mod step;
mod threads;
mod transfer;

pub use op::prepare;
use ozvm_runtime::{Module, Site, Value, Vm};
pub use reentry::Reentry;
pub use registers::Registers;
pub use sampler::{Activity, MAX_DEPTH, NativePlace, Sample, Sampler, StubNote};
pub use threads::{Ending, Uncaught};

/// How many of a closure and its arguments native code takes in machine registers. The others
/// stay at their places in `Vm::args`.
pub const REGISTER_ARGS: usize = 6;

/// Calls native `code` with the [`REGISTER_ARGS`] words at `args`. For a procedure, those are its
/// closure and arguments. For any other entry, the first is the address of the live registers' values,
/// and the second says whether the thread's other frames are all in the heap.
pub type Trampoline = unsafe extern "C" fn(vm: *mut Vm, code: usize, args: *const u64) -> Value;

/// A compiler that the interpreter tells about hot code.
///
/// # Safety
/// An entry's state may be `Native` only while its code is fit for the trampoline. Native frames may
/// exist during `visit`, so that must free no code.
pub unsafe trait NativeTier {
    /// The countdown of this site's entry has run out, or its native code asks. Unless the entry is
    /// native afterwards, this must wind the countdown again.
    fn visit(&mut self, vm: &mut Vm, site: &'static Site);

    /// A safepoint has just ended, so no native frame exists.
    fn after_safepoint(&mut self, vm: &mut Vm);

    /// It exists once any entry is native.
    fn trampoline(&self) -> Option<Trampoline>;

    /// These modules are about to be freed: drops all that refers to them.
    fn forget(&mut self, vm: &Vm, is_dead: &dyn Fn(&Module) -> bool);

    /// Where all native code is.
    fn code_addresses(&self) -> std::ops::Range<usize>;

    /// Adds the sites of the frames that a place stands for, innermost first, if they are known.
    /// Returns whether the place is in quick code.
    fn frames_at(&self, place: NativePlace, sites: &mut Vec<&'static Site>) -> bool;
}

pub struct Interpreter<'a, 's> {
    stack: registers::Stack,
    /// While native code runs: the frame that it has taken the place of. From there on the stack is free.
    free_frame: Registers,
    tier: Option<&'a mut dyn NativeTier>,
    trampoline: Option<Trampoline>,
    sampler: Option<&'a mut Sampler<'s>>,
    /// Scratch space for the operands and results of `Builtin` and `Entail`.
    operands: Vec<Value>,
    slots: Vec<Value>,
    /// The same for the registers with which native code starts in the middle of a procedure.
    resumed: Vec<Value>,
}

impl<'a, 's> Interpreter<'a, 's> {
    pub fn new(tier: Option<&'a mut dyn NativeTier>, sampler: Option<&'a mut Sampler<'s>>) -> Self {
        let mut stack = registers::Stack::new();
        Interpreter {
            free_frame: stack.first(),
            stack,
            trampoline: tier.as_ref().and_then(|tier| tier.trampoline()),
            tier,
            sampler,
            operands: Vec::new(),
            slots: Vec::new(),
            resumed: Vec::new(),
        }
    }
}
