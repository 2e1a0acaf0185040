//! The state of one virtual machine, and its safepoint.

use std::cell::Cell;
use std::io::Write;
use std::ops::Range;
use std::time::Instant;

use num_bigint::BigInt;
use ozvm_bytecode::Signature;

use crate::code::Modules;
use crate::code::frame::Stack;
use crate::data::shape::Shapes;
use crate::data::symbol::Symbols;
use crate::heap::{Allocator, Heap};
use crate::host::{Host, HostData};
use crate::io::output::Output;
use crate::io::{Files, Random};
use crate::oz::{Browser, Library, Loader, Weak};
use crate::pickle::Identities;
use crate::reclaim::NextCensus;
use crate::show::PrintStyle;
use crate::space::{Graph, Trail};
use crate::stress::Countdown;
use crate::system::interrupt::Clock;
use crate::thread::Scheduler;
use crate::transient::unify::Unifier;
use crate::{
    GcStats, Halt, Handover, Header, Interrupt, Proc, Site, Stop, Stress, Transient, Value,
};

/// Whose conventions errors and printing follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Ml,
    Oz,
}

/// How many callers an exception remembers.
const TRACE_DEPTH: usize = 8;

pub struct Config {
    pub dialect: Dialect,
    pub loader: Box<dyn Loader>,
    /// By default a quarter of the machine's memory.
    pub max_heap_bytes: Option<usize>,
    pub stress: Stress,
    /// Whether to check the whole heap after each collection.
    pub verifies_heap: bool,
    /// The program's standard output.
    pub output: Box<dyn Write>,
    /// The path of the program, then its command-line arguments.
    pub args: Vec<String>,
}

#[repr(C)]
pub struct Vm {
    pub(crate) heap: Heap,
    /// The computation space that new variables and cells belong to.
    pub(crate) space: Value,
    /// Why native code or one of its stubs returned [`Value::STOPPED`].
    pub stop: Stop,
    pub handover: Handover,
    pub(crate) exception: Value,
    pub(crate) raised_at: Option<&'static Site>,
    pub(crate) callers_len: usize,
    pub(crate) preempt_countdown: Countdown,
    pub(crate) deopt_countdown: Countdown,
    /// A closure and its arguments, on their way through a call that registers cannot carry.
    pub args: [Value; 1 + Signature::MAX_ARGS],

    pub dialect: Dialect,
    /// The significant digits with which Oz writes a float, or its decimals if it is scientific.
    pub(crate) float_precision: usize,
    pub(crate) scientific_floats: bool,
    pub(crate) callers: [Option<&'static Site>; TRACE_DEPTH],
    pub(crate) library: Library,
    pub(crate) weak: Weak,
    pub(crate) identities: Identities,
    pub(crate) host: Host,
    pub(crate) host_data: HostData,
    pub(crate) stack: Stack,
    pub(crate) scheduler: Scheduler,
    /// What the operation that returned [`Stop::Wait`] waits for.
    pub(crate) awaited: Vec<Transient>,
    /// Whether that wait leaves them unneeded.
    pub(crate) waits_quietly: bool,
    pub(crate) unifier: Unifier,
    pub(crate) trail: Trail,
    pub(crate) clone_graph: Graph,
    pub(crate) symbols: Symbols,
    pub(crate) shapes: Shapes,
    pub(crate) modules: Modules,
    pub(crate) next_census: NextCensus,
    pub(crate) output: Output,
    pub(crate) print_style: PrintStyle,
    pub(crate) browser: Browser,
    /// A procedure that hears of uncaught exceptions, or `Value::HOLE`.
    pub(crate) uncaught_handler: Value,
    /// A variable that is bound when the program is about to end, or `Value::HOLE`.
    pub(crate) ending: Value,
    pub(crate) files: Files,
    pub(crate) random: Option<Random>,
    pub(crate) started: Instant,
    pub(crate) program_args: Vec<String>,
    pub(crate) halt: Option<Halt>,
    pub(crate) clock: Clock,
    pub(crate) interrupt: &'static Interrupt,
    stack_limit: usize,
    /// Set while an operation runs again after the collection that it asked for.
    collected_for_room: bool,
    pub(crate) verifies_heap: bool,
    pub stress: Stress,
}

/// Where native code finds the machine's state, in bytes from the address of the [`Vm`].
pub mod offsets {
    use std::mem::offset_of;

    use super::Vm;

    pub const LIMIT: i32 = crate::machine::LIMIT_OFFSET;
    pub const HEAP_TOP: i32 = offset_of!(Vm, heap.top) as i32;
    pub const HEAP_LIMIT: i32 = offset_of!(Vm, heap.limit) as i32;
    pub const SPACE: i32 = offset_of!(Vm, space) as i32;
    pub const STOP: i32 = offset_of!(Vm, stop) as i32;
    pub const NOTE: i32 = offset_of!(Vm, handover.note) as i32;
    pub const QUICK_WORK: i32 = offset_of!(Vm, handover.quick_work) as i32;
    pub const SAVED_FRAME: i32 = offset_of!(Vm, stack.top) as i32;
    pub const EXCEPTION: i32 = offset_of!(Vm, exception) as i32;
    pub const RAISED_AT: i32 = offset_of!(Vm, raised_at) as i32;
    pub const CALLERS_LEN: i32 = offset_of!(Vm, callers_len) as i32;
    pub const PREEMPT_COUNTDOWN: i32 = offset_of!(Vm, preempt_countdown.steps) as i32;
    pub const DEOPT_COUNTDOWN: i32 = offset_of!(Vm, deopt_countdown.steps) as i32;
    pub const ARGS: i32 = offset_of!(Vm, args) as i32;
}

impl Vm {
    /// How much of the machine stack native code may use.
    pub const NATIVE_STACK_BYTES: usize = 512 << 10;
    /// The most that a native frame may allocate without a check that can stop it. Frames take 16
    /// bytes or more, so all of them together, twice over, fit in the nursery's slack.
    pub const UNCHECKED_BYTES: usize = crate::heap::SLACK_BYTES / (Vm::NATIVE_STACK_BYTES / 16) / 2;

    pub(crate) fn new(config: Config, interrupt: &'static Interrupt) -> Option<Vm> {
        Some(Vm {
            heap: Heap::new(config.max_heap_bytes, config.stress.gc, interrupt)?,
            space: Value::HOLE,
            stop: Stop::Poll,
            handover: Handover::default(),
            exception: Value::HOLE,
            raised_at: None,
            preempt_countdown: Countdown::default(),
            deopt_countdown: Countdown::default(),
            args: [Value::HOLE; _],
            dialect: config.dialect,
            float_precision: 5,
            scientific_floats: false,
            callers: [None; _],
            callers_len: 0,
            library: Library::new(config.loader),
            weak: Weak::default(),
            identities: Identities::default(),
            host: Host::default(),
            host_data: HostData::default(),
            stack: Stack::default(),
            scheduler: Scheduler::default(),
            awaited: Vec::new(),
            waits_quietly: false,
            unifier: Unifier::default(),
            trail: Trail::default(),
            clone_graph: Graph::default(),
            symbols: Symbols::new(),
            shapes: Shapes::new(),
            modules: Modules::default(),
            next_census: NextCensus::new(),
            output: Output::new(config.output),
            print_style: PrintStyle::default(),
            browser: Browser::default(),
            uncaught_handler: Value::HOLE,
            ending: Value::HOLE,
            files: Files::default(),
            random: None,
            started: Instant::now(),
            program_args: config.args,
            halt: None,
            clock: Clock::new(interrupt, config.stress.preempt),
            interrupt,
            stack_limit: 0,
            collected_for_room: false,
            verifies_heap: config.verifies_heap,
            stress: config.stress,
        })
    }

    /// Gives native code its share of the machine stack, below the caller's frame.
    pub fn claim_native_stack(&mut self) {
        let here = 0u8;
        self.stack_limit = (&raw const here as usize).saturating_sub(Vm::NATIVE_STACK_BYTES);
        self.interrupt.request();
    }

    /// What the interpreter watches at calls and loops. When it is requested, the interpreter
    /// asks [`Vm::should_stop`].
    #[inline(always)]
    pub fn watched_interrupt(&self) -> &'static Interrupt {
        static ALWAYS: Interrupt = Interrupt::always_requested();
        if self.stress.preempt { &ALWAYS } else { self.interrupt }
    }

    /// The limit word, for a signal handler that needs a safepoint.
    pub fn interrupt(&self) -> &'static Interrupt {
        self.interrupt
    }

    pub(crate) fn request_safepoint(&self) {
        self.interrupt.request();
    }

    #[inline(always)]
    pub fn should_stop(&mut self) -> bool {
        self.interrupt.is_requested() || self.stress.preempt && self.preempt_countdown.step()
    }

    /// Winds the countdown that makes native code leave under `--stress deopt`.
    pub fn rewind_deopt_countdown(&mut self) {
        self.deopt_countdown.rewind();
    }

    /// Collects, flushes and ends the time slice, as far as they are due. Every frame must be in
    /// the heap: no other value stays valid.
    pub fn safepoint(&mut self) -> Result<(), Stop> {
        let ticked = self.interrupt.is_requested() && self.interrupt.acknowledge(self.stack_limit);
        self.notice_pause();
        // Under stress a countdown stands in for the clock, and each of its ticks ends a turn.
        let counted = self.preempt_countdown.rewind();
        if ticked || counted {
            self.flush()?;
            self.tick(counted);
        }
        if !self.heap.wants_collection() {
            return Ok(());
        }
        self.collected_for_room &= self.heap.wants_major;
        self.collect()
    }

    /// Whether much has been allocated since a safepoint was asked for. That happens while a deep
    /// recursion returns, passing no call or loop; the next operation must then give `Stop::Poll`.
    #[inline(always)]
    pub fn collection_is_overdue(&self) -> bool {
        self.heap.is_overdue
    }

    /// Makes sure that `words` more fit the heap. An operation that allocates more than the size
    /// of its operands calls this before it has any effect, since it may have to run again.
    #[inline]
    pub(crate) fn reserve(&mut self, words: usize) -> Result<(), Stop> {
        const SMALL_WORDS: usize = 1024;
        if words <= SMALL_WORDS { Ok(()) } else { self.reserve_many(words) }
    }

    fn reserve_many(&mut self, words: usize) -> Result<(), Stop> {
        let collected = std::mem::take(&mut self.collected_for_room);
        if self.heap.has_room(words) && words < Header::MAX_PAYLOAD_WORDS {
            return Ok(());
        }
        if collected {
            return Err(self.halt(Halt::OutOfMemory(self.heap.max_bytes)));
        }
        (self.collected_for_room, self.heap.wants_major) = (true, true);
        self.interrupt.request();
        Err(Stop::Poll)
    }

    /// Whether the next safepoint collects.
    pub fn collection_is_due(&self) -> bool {
        self.heap.wants_collection()
    }

    pub fn set_program_name(&mut self, name: &str) {
        self.program_args.iter_mut().take(1).for_each(|first| *first = name.into());
    }

    pub fn max_heap_bytes(&self) -> usize {
        self.heap.max_bytes
    }

    pub fn gc_stats(&self) -> GcStats {
        self.heap.stats
    }

    /// Whether no collection will change this word, so that code may embed it.
    pub fn is_constant(&self, value: Value) -> bool {
        !self.heap.holds(value)
    }

    /// The addresses that young blocks have. They never change.
    pub fn young_addresses(&self) -> Range<usize> {
        self.heap.young()
    }

    /// Stores into a block that already exists, or into a global slot.
    #[inline(always)]
    pub fn store(&mut self, slot: &Cell<Value>, value: Value) {
        self.heap.store(slot, value);
    }

    #[inline(always)]
    pub fn cons(&mut self, head: Value, tail: Value) -> Value {
        self.heap.cons(head, tail)
    }

    /// An object of a kind that holds values; `word` gives its payload in order.
    #[inline(always)]
    pub fn object(&mut self, header: Header, word: impl FnMut(usize) -> Value) -> Value {
        self.heap.object(header, word).value()
    }

    /// `object`, where the number of fields is known beforehand.
    #[inline(always)]
    pub fn record_of<const N: usize>(&mut self, header: Header, fields: [Value; N]) -> Value {
        assert_eq!(header.payload_words(), N);
        self.object(header, |index| fields[index])
    }

    #[inline(always)]
    pub fn closure(&mut self, proc: &'static Proc, capture: impl FnMut(usize) -> Value) -> Value {
        self.heap.closure(proc, capture)
    }

    #[inline(always)]
    pub fn real(&mut self, real: f64) -> Value {
        self.heap.real(real)
    }

    pub fn string(&mut self, bytes: &[u8]) -> Value {
        self.heap.string(bytes)
    }

    #[inline]
    pub fn int(&mut self, n: i64) -> Value {
        Value::try_int(n).unwrap_or_else(|| self.heap.double_word(n.into()))
    }

    pub fn integer(&mut self, n: &BigInt) -> Value {
        self.heap.integer(n)
    }
}
