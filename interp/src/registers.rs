//! The register stack of the running thread.
//!
//! ```text
//! [0] [registers of the outermost frame] [call site] [registers of its callee] [call site] ...
//! ```
//!
//! Where native code has called the interpreter, another zero and outermost frame follow.
//!
//! A callee's frame starts just above the last register that its caller keeps. Dead registers may
//! hold anything: the collector sees frames only after they are saved, without those.

use ozvm_bytecode::{MAX_REGISTERS, Signature};
use ozvm_runtime::{Site, Value};

/// No frame starts above this; the frames go to the heap instead.
const DEPTH_WORDS: usize = 1 << 16;
/// Room for the last frame, and for the arguments of the call that finds the stack full.
const HEADROOM_WORDS: usize = MAX_REGISTERS as usize + Signature::MAX_ARGS + 16;

pub struct Stack(Box<[u64]>);

/// The registers of one frame.
///
/// Its accesses are sound because the verifier bounds register numbers, lets no register be read
/// before it is written, and no frame starts above [`Stack::last`].
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Registers(*mut Value);

impl Stack {
    pub fn new() -> Stack {
        Stack(vec![0; DEPTH_WORDS + HEADROOM_WORDS].into())
    }

    /// The outermost frame.
    pub fn first(&mut self) -> Registers {
        Registers(self.0.as_mut_ptr().cast::<Value>().wrapping_add(1))
    }

    pub fn last(&mut self) -> Registers {
        Registers(self.first().0.wrapping_add(DEPTH_WORDS))
    }

    /// Whether a frame may start so many words above this one.
    #[inline(always)]
    pub fn has_room(&mut self, frame: Registers, words: usize) -> bool {
        Registers(frame.0.wrapping_add(words)) <= self.last()
    }
}

impl Registers {
    #[inline(always)]
    pub fn get(self, index: impl Into<u32>) -> Value {
        // SAFETY: see the type's comment.
        unsafe { self.0.add(index.into() as usize).read() }
    }

    #[inline(always)]
    pub fn set(self, index: impl Into<u32>, value: Value) {
        // SAFETY: see the type's comment.
        unsafe { self.0.add(index.into() as usize).write(value) }
    }

    pub fn address(self) -> *const u64 {
        self.0.cast()
    }

    /// The frame of what is called at `site`. It covers the registers that the call does not keep.
    #[inline(always)]
    pub fn push(self, site: &'static Site) -> Registers {
        let link = self.0.wrapping_add(site.kept_registers as usize);
        // SAFETY: see the type's comment.
        unsafe { link.cast::<&Site>().write(site) };
        Registers(link.wrapping_add(1))
    }

    /// A frame without a caller, in place of this one's registers.
    #[inline(always)]
    pub(crate) fn start_outermost(self) -> Registers {
        // SAFETY: see the type's comment.
        unsafe { self.0.cast::<Option<&Site>>().write(None) };
        Registers(self.0.wrapping_add(1))
    }

    /// The caller's frame and its call, unless this is the outermost frame.
    #[inline(always)]
    pub fn caller(self) -> Option<(Registers, &'static Site)> {
        let link = self.0.wrapping_sub(1);
        // SAFETY: below a frame is what `push` wrote, or the zero at the start of the stack.
        let site = unsafe { link.cast::<Option<&Site>>().read() }?;
        Some((Registers(link.wrapping_sub(site.kept_registers as usize)), site))
    }
}
