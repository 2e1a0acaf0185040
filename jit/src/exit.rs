//! Leaving a native frame: rebuilding the interpreter's frames, and learning from failures.
//!
//! At an exit, native code puts its live machine values in `Vm::args` and calls [`LEAVE`] with a
//! description of where each belongs.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use ozvm_runtime::{EntryState, FrameMode, Header, Kind, Seen, Site, Stop, Value, Vm};

use crate::journal::{Journal, Tally};
use crate::stats::Reason;
use crate::stub::stubs;

/// Code is dropped when one of its speculations has failed this often.
const TOLERATED_FAILURES: u32 = 8;

/// Where the value of a register is.
#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    Const(Value),
    /// At this index in `Vm::args`.
    Word(u8),
    /// An unboxed real at this index in `Vm::args`.
    Real(u8),
}

/// A block that native code has not allocated, and where it goes in `Vm::args`.
pub struct VirtualBlock {
    pub place: u8,
    /// A list cell has none.
    pub header: Option<Header>,
    pub fields: Box<[Source]>,
}

pub struct SavedFrame {
    pub site: &'static Site,
    pub mode: FrameMode,
    /// One for each of `mode.registers(site)`.
    pub sources: Box<[Source]>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    /// A speculation failed. It was made when the site had seen this much.
    Guard(Reason, Seen),
    /// A call that was not worth inlining has run so often that it is.
    HotCall,
    /// The instruction needs the transient that is first in `Vm::args`.
    Await,
    Poll,
    /// A stub or a callee returned `Value::STOPPED`.
    Stopped,
    Stress,
    /// The instruction has more operands than `Vm::args` can carry.
    Unsupported,
}

/// What the exits of one compilation share.
pub struct Origin {
    /// The entry that was compiled, and which of its compilations this was.
    pub site: &'static Site,
    pub compilation: u8,
    pub journal: Rc<Journal>,
}

pub struct Exit {
    pub cause: Cause,
    pub blocks: Box<[VirtualBlock]>,
    /// Innermost first; more than one where calls were inlined.
    pub frames: Box<[SavedFrame]>,
    pub origin: Rc<Origin>,
    pub failures: Cell<u32>,
    /// Found when the exit is first taken.
    pub tally: OnceCell<Rc<Tally>>,
}

fn leave(vm: &mut Vm, exit: &Exit) -> Value {
    let reason = match exit.cause {
        Cause::Stopped => None,
        Cause::Poll => {
            vm.stop = Stop::Poll;
            None
        }
        Cause::Await => {
            vm.stop = vm.await_unconstrained(vm.args[0]);
            None
        }
        Cause::Guard(reason, seen) => {
            exit.learn(vm, reason, seen);
            Some(reason)
        }
        Cause::HotCall => {
            exit.invalidate(vm, Reason::HotCall);
            Some(Reason::HotCall)
        }
        Cause::Unsupported => Some(Reason::Interpreted),
        Cause::Stress => {
            vm.rewind_deopt_countdown();
            Some(Reason::Stress)
        }
    };
    if reason.is_some() {
        vm.stop = Stop::Interpret;
    }
    if vm.stop == Stop::Raise {
        exit.frames.iter().for_each(|frame| vm.unwinding(frame.site));
        return Value::STOPPED;
    }
    // Only the innermost native frame counts an exit.
    if vm.stop == Stop::Enter {
        vm.stop = Stop::Poll;
        exit.tally().count(Reason::Interpreted);
    } else if exit.frames[0].mode == FrameMode::Before {
        exit.tally().count(reason.unwrap_or(match vm.stop {
            Stop::Wait => Reason::Suspension,
            Stop::Interpret => Reason::Interpreted,
            _ => Reason::Safepoint,
        }));
    }
    exit.blocks.iter().for_each(|block| block.allocate(vm));
    for frame in &exit.frames {
        vm.save_frame(frame.site, frame.mode, |vm, index, _| frame.sources[index].value(vm));
    }
    Value::STOPPED
}

stubs! {
    Stub LEAVE(vm, exit: &Exit) -> Value {
        leave(vm, exit)
    }

    /// Like `LEAVE` with `Cause::Await`, for a chain of frames that native code has built.
    Stub WAIT(vm, transient: Value, innermost: Value, outermost: Value) -> Value {
        let sleeps = vm.sleep_on(transient);
        vm.stop = if sleeps { Stop::Sleep } else { vm.await_unconstrained(transient) };
        vm.save_chain(innermost, outermost);
        Value::STOPPED
    }
}

impl Source {
    #[inline]
    fn value(self, vm: &mut Vm) -> Value {
        match self {
            Source::Const(value) => value,
            Source::Word(place) => vm.args[place as usize],
            Source::Real(place) => vm.real(f64::from_bits(vm.args[place as usize].bits())),
        }
    }
}

impl VirtualBlock {
    fn allocate(&self, vm: &mut Vm) {
        let fields: Vec<Value> = self.fields.iter().map(|field| field.value(vm)).collect();
        vm.args[self.place as usize] = match self.header {
            Some(header) if header.is(Kind::Word) => vm.word(header.id() as u8, fields[0].bits()),
            Some(header) => vm.object(header, |index| fields[index]),
            None => vm.cons(fields[0], fields[1]),
        };
    }
}

impl Exit {
    #[inline]
    fn tally(&self) -> &Tally {
        self.tally.get_or_init(|| {
            let site = self.frames.first().map_or(self.origin.site, |frame| frame.site);
            self.origin.journal.tally(site)
        })
    }

    /// The interpreter runs the instruction next, and adds what it meets to the profile. If it
    /// keeps failing and that taught nothing, the next code will not speculate there.
    #[cold]
    fn learn(&self, vm: &Vm, reason: Reason, seen_before: Seen) {
        self.failures.update(|failures| failures.saturating_add(1));
        let failing = self.frames[0].site;
        if self.failures.get() >= TOLERATED_FAILURES
            && self.invalidate(vm, reason)
            && failing.seen() == seen_before
        {
            failing.see(Seen::OTHER | Seen::MANY | Seen::TRANSIENT | Seen::UNDECIDED);
        }
    }

    /// Discards the code that has this exit. False if that has happened before.
    #[cold]
    fn invalidate(&self, vm: &Vm, reason: Reason) -> bool {
        let Origin { site, compilation, ref journal } = *self.origin;
        let entry = site.entry();
        let is_current =
            entry.state.get() == EntryState::Native && entry.compilations.get() == compilation;
        if is_current {
            vm.discard_entry(site);
            journal.invalidated(site, self.frames[0].site, reason);
        }
        is_current
    }
}
