//! Leaving a native frame: rebuilding the interpreter's frames, and learning from failures.
//!
//! At an exit, native code puts its live machine values in `Vm::args` and the exit's number in
//! `Handover::note`, and calls [`LEAVE`]. If the thread has to stop, the frames go to the heap.
//! Otherwise the interpreter finishes the call, and its result goes to the native caller.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use ozvm_interp::{Reentry, Registers};
use ozvm_runtime::{FrameMode, Header, Kind, Seen, Site, Stop, Value, Vm};

use crate::journal::Tally;
use crate::origin::Origin;
use crate::pace;
use crate::policy::Level;
use crate::stats::Reason;
use crate::stub::stubs;

/// When one exit has been taken this often and the profile has learnt nothing from it, the next
/// code does not speculate there.
const FAILURES_TO_LEARN_FROM: u32 = 8;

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
    /// The path had never run when the code was made.
    Unreached,
    /// Quick code has used up its fuel, or else this is a `Poll`.
    PollOrHot,
    /// The instruction needs the transient that is the exit's `awaited`.
    Await,
    Poll,
    /// A stub or a callee returned `Value::STOPPED`.
    Stopped,
    Stress,
    /// The instruction has more operands than `Vm::args` can carry.
    Unsupported,
}

pub struct Exit {
    pub cause: Cause,
    pub blocks: Box<[VirtualBlock]>,
    /// Innermost first; more than one where calls were inlined.
    pub frames: Box<[SavedFrame]>,
    /// Its frames only wait for results, and hold only words, as in a deep recursion.
    pub is_plain_call: bool,
    pub awaited: Option<Source>,
    pub failures: Cell<u32>,
    /// Found when the exit is first taken.
    pub tally: OnceCell<Rc<Tally>>,
}

/// The thread stops, or passes an exception on.
#[inline(never)]
fn stop(vm: &mut Vm, origin: &Origin, exit: &Exit) -> Value {
    if vm.stop == Stop::Raise {
        exit.frames.iter().for_each(|frame| vm.unwinding(frame.site));
        return Value::STOPPED;
    }
    // Only the innermost native frame counts an exit.
    if exit.frames.first().is_some_and(|frame| frame.mode == FrameMode::Before) {
        origin
            .journal
            .stopped_optimised
            .set(vm.stop == Stop::Poll && origin.level == Level::Optimised);
        exit.tally(origin).count(match vm.stop {
            Stop::Wait => Reason::Suspension,
            Stop::Interpret => Reason::Interpreted,
            _ => Reason::Safepoint,
        });
    }
    exit.allocate_blocks(vm);
    exit.save_frames(vm)
}

/// The interpreter runs the instruction next, and adds what it meets to the profile.
#[inline(never)]
fn interpret(vm: &mut Vm, origin: &Origin, exit: &Exit, mut reentry: Reentry) -> Value {
    let site = exit.frames[0].site;
    let (reason, asks) = match exit.cause {
        Cause::Guard(reason, seen) => {
            exit.learn(seen);
            (Some(reason), origin.fail(site, reason))
        }
        Cause::HotCall => {
            let late_calls = exit.tally(origin).late_calls.take();
            site.calls.update(|calls| calls.saturating_add(late_calls));
            (Some(Reason::HotCall), origin.fail(site, Reason::HotCall))
        }
        Cause::Unreached => (Some(Reason::Unreached), origin.fail(site, Reason::Unreached)),
        Cause::PollOrHot => (None, true),
        Cause::Stress => {
            vm.rewind_deopt_countdown();
            (Some(Reason::Stress), false)
        }
        _ => (Some(Reason::Interpreted), false),
    };
    vm.handover.note_loss(pace::LOST_BY_EXIT + u64::from(origin.extent.path));
    reason.inspect(|&reason| exit.tally(origin).count(reason));
    if asks && origin.is_current() {
        reentry.visit(vm, origin.site);
    }
    exit.allocate_blocks(vm);
    if !reentry.has_room(vm, exit.frames[1..].iter().map(|frame| frame.site)) {
        vm.stop = Stop::Interpret;
        return exit.save_frames(vm);
    }
    reentry.resume(vm, site, |vm, outermost| exit.restore_frames(vm, outermost))
}

stubs! {
    Stub LEAVE(vm, origin: &Origin, native_frame: usize) -> Value {
        let exit = &origin.exits.get().map_or(&[][..], |exits| exits)[vm.handover.note];
        match (exit.cause, exit.awaited) {
            (Cause::Stopped, _) if vm.stop != Stop::Raise && exit.is_plain_call => {
                for SavedFrame { site, sources, .. } in &exit.frames {
                    vm.save_caller(site, |vm, index| sources[index].word(vm));
                }
                return Value::STOPPED;
            }
            (Cause::Stopped, _) => {}
            (Cause::Poll, _) => vm.stop = Stop::Poll,
            (Cause::PollOrHot, _) if origin.heat.get() > 0 => vm.stop = Stop::Poll,
            (_, Some(awaited)) => {
                let awaited = awaited.value(vm);
                vm.stop = vm.await_unconstrained(awaited);
            }
            _ => {
                // SAFETY: native code passes its own frame pointer.
                let reentry = unsafe { Reentry::new(vm, native_frame) };
                return interpret(vm, origin, exit, reentry);
            }
        }
        stop(vm, origin, exit)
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
    /// Its value, unless it is an unboxed real.
    #[inline(always)]
    fn word(self, vm: &Vm) -> Value {
        match self {
            Source::Const(value) => value,
            Source::Word(place) | Source::Real(place) => vm.args[place as usize],
        }
    }

    #[inline]
    fn value(self, vm: &mut Vm) -> Value {
        match self {
            Source::Const(_) | Source::Word(_) => self.word(vm),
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
    fn tally(&self, origin: &Origin) -> &Tally {
        self.tally.get_or_init(|| origin.journal.tally(self.frames[0].site))
    }

    #[inline]
    fn allocate_blocks(&self, vm: &mut Vm) {
        self.blocks.iter().for_each(|block| block.allocate(vm));
    }

    #[inline]
    fn save_frames(&self, vm: &mut Vm) -> Value {
        for frame in &self.frames {
            vm.save_frame(frame.site, frame.mode, |vm, index, _| frame.sources[index].value(vm));
        }
        Value::STOPPED
    }

    /// Returns the innermost.
    fn restore_frames(&self, vm: &mut Vm, mut registers: Registers) -> Registers {
        for frame in self.frames.iter().rev() {
            for (reg, source) in frame.mode.registers(frame.site).iter().zip(&frame.sources) {
                registers.set(reg.0, source.value(vm));
            }
            if frame.mode == FrameMode::Calling {
                // The interpreter returns to the operation after the call's.
                ozvm_interp::prepare(frame.site.proc);
                registers = registers.push(frame.site);
            }
        }
        registers
    }

    fn learn(&self, seen_before: Seen) {
        self.failures.update(|failures| failures.saturating_add(1));
        let failing = self.frames[0].site;
        if self.failures.get() == FAILURES_TO_LEARN_FROM && failing.seen() == seen_before {
            failing.see(Seen::OTHER | Seen::MANY | Seen::TRANSIENT | Seen::UNDECIDED);
        }
    }
}
