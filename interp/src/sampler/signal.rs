//! The part of sampling that happens inside a signal handler.
//!
//! The handler cannot know the interpreter's frames, so it only counts a tick, and notes the
//! native frames if there are any. The interpreter adds its own before they next change.

use std::cell::Cell;
use std::io;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicUsize, compiler_fence};
use std::thread::JoinHandle;
use std::time::Duration;

use ozvm_runtime::Interrupt;

use super::{MAX_DEPTH, NativePlace};

const BUFFER_WORDS: usize = 1 << 16;
/// No code is at an address with this bit, so such a word holds the number of a position.
const POSITION_BIT: usize = 1 << (usize::BITS - 1);
/// On Apple Silicon, native code signs its return addresses in the bits above these.
const ADDRESS_MASK: usize = usize::MAX >> if cfg!(target_os = "macos") { 17 } else { 0 };

/// Where native code that is being sampled says that it is in a stub.
#[derive(Default)]
#[repr(C)]
pub struct StubNote {
    /// The frame pointer of the caller, or zero outside stubs.
    pub frame: AtomicUsize,
    pub position: AtomicUsize,
}

/// Shared by a thread and its signal handler.
pub(super) struct Probe {
    pub ticks: AtomicUsize,
    pub note: Rc<StubNote>,
    code: [AtomicUsize; 2],
    /// The stack lies below this, as far as native code uses it.
    stack_top: AtomicUsize,
    /// For each native sample: its length, its ticks, then its places, innermost first.
    buffer: Box<[AtomicUsize]>,
    filled: AtomicUsize,
    /// Where the last sample starts.
    last: AtomicUsize,
    is_being_read: AtomicBool,
    interrupt: &'static Interrupt,
}

thread_local! {
    static PROBE: Cell<*const Probe> = const { Cell::new(std::ptr::null()) };
}

impl Probe {
    pub fn new(interrupt: &'static Interrupt) -> Probe {
        Probe {
            ticks: AtomicUsize::new(0),
            note: Rc::default(),
            code: Default::default(),
            stack_top: AtomicUsize::new(0),
            buffer: (0..BUFFER_WORDS).map(|_| AtomicUsize::new(0)).collect(),
            filled: AtomicUsize::new(0),
            last: AtomicUsize::new(0),
            is_being_read: AtomicBool::new(false),
            interrupt,
        }
    }

    pub fn set_bounds(&self, code: Range<usize>, stack_top: usize) {
        self.code[0].store(code.start, Relaxed);
        self.code[1].store(code.end, Relaxed);
        self.stack_top.store(stack_top, Relaxed);
    }

    /// Hands over the native samples with their ticks, and returns the other ticks.
    pub fn drain(&self, mut native: impl FnMut(&[NativePlace], usize)) -> usize {
        self.is_being_read.store(true, Relaxed);
        compiler_fence(SeqCst);
        let mut ticks = self.ticks.swap(0, Relaxed);
        let mut words = self.buffer[..self.filled.swap(0, Relaxed)].iter().map(|w| w.load(Relaxed));
        while let (Some(length), Some(own_ticks)) = (words.next(), words.next()) {
            let place = |word: usize| match word & POSITION_BIT {
                0 => NativePlace::Address(word),
                _ => NativePlace::Position(word as u32),
            };
            native(&words.by_ref().take(length).map(place).collect::<Vec<_>>(), own_ticks);
            ticks -= own_ticks;
        }
        compiler_fence(SeqCst);
        self.is_being_read.store(false, Relaxed);
        ticks
    }

    /// An address within the call of each native frame that lies directly below the live frame with
    /// this frame pointer, innermost first.
    pub fn return_addresses(&self, frame: usize) -> impl Iterator<Item = usize> {
        self.callers_above(frame, frame)
    }

    /// The same for a register that may hold anything, while the stack pointer is `stack`.
    fn callers_above(&self, stack: usize, mut frame: usize) -> impl Iterator<Item = usize> {
        let code = self.code[0].load(Relaxed)..self.code[1].load(Relaxed);
        let mut stack = stack..self.stack_top.load(Relaxed).saturating_sub(16);
        std::iter::from_fn(move || {
            if !stack.contains(&frame) || !frame.is_multiple_of(8) {
                return None;
            }
            // SAFETY: both words lie on this thread's stack, between its pointer and a live frame.
            let [outer, returns_to] = unsafe { (frame as *const [usize; 2]).read_volatile() };
            let returns_to = returns_to & ADDRESS_MASK;
            (stack.start, frame) = (frame + 16, outer);
            code.contains(&returns_to).then(|| returns_to - 1)
        })
    }

    fn tick(&self, Registers { pc, mut frame, stack }: Registers) {
        if self.is_being_read.load(Relaxed) {
            return;
        }
        self.ticks.fetch_add(1, Relaxed);
        let code = self.code[0].load(Relaxed)..self.code[1].load(Relaxed);
        let mut place = pc;
        if !code.contains(&pc) {
            frame = self.note.frame.load(Relaxed);
            place = self.note.position.load(Relaxed) | POSITION_BIT;
            if frame == 0 {
                return;
            }
        }
        let start = self.filled.load(Relaxed);
        let Some([length, ticks, places @ ..]) = self.buffer.get(start..start + 2 + MAX_DEPTH)
        else {
            // One long stub has filled the buffer, so this sample is like the last.
            self.buffer[self.last.load(Relaxed) + 1].fetch_add(1, Relaxed);
            return;
        };
        let mut count = 0;
        let found = std::iter::once(place).chain(self.callers_above(stack, frame));
        for (word, place) in places.iter().zip(found) {
            word.store(place, Relaxed);
            count += 1;
        }
        length.store(count, Relaxed);
        ticks.store(1, Relaxed);
        self.last.store(start, Relaxed);
        self.filled.store(start + 2 + count, Relaxed);
        if start > BUFFER_WORDS / 2 {
            self.interrupt.request();
        }
    }
}

#[derive(Default)]
struct Registers {
    pc: usize,
    frame: usize,
    stack: usize,
}

/// On other hosts there is no native code, or its time counts to the procedure that it starts in.
#[allow(unreachable_code)]
fn interrupted_registers(_context: &libc::ucontext_t) -> Registers {
    #[cfg(all(target_os = "linux", target_arch = "x86_64"))]
    {
        let [pc, frame, stack] = [libc::REG_RIP, libc::REG_RBP, libc::REG_RSP]
            .map(|register| _context.uc_mcontext.gregs[register as usize] as usize);
        return Registers { pc, frame, stack };
    }
    #[cfg(all(target_os = "linux", target_arch = "aarch64"))]
    {
        let state = &_context.uc_mcontext;
        let [pc, frame, stack] = [state.pc, state.regs[29], state.sp].map(|word| word as usize);
        return Registers { pc, frame, stack };
    }
    #[cfg(all(target_os = "macos", target_arch = "aarch64"))]
    {
        // SAFETY: the system gives a handler a valid machine context.
        let state = unsafe { &(*_context.uc_mcontext).__ss };
        let [pc, frame, stack] = [state.__pc, state.__fp, state.__sp].map(|word| word as usize);
        return Registers { pc, frame, stack };
    }
    Registers::default()
}

extern "C" fn on_signal(_: libc::c_int, _: *mut libc::siginfo_t, context: *mut libc::c_void) {
    // SAFETY: a `Ticker` keeps its probe alive while it is registered, and the system passes the
    // context of the interrupted code.
    let found = unsafe { PROBE.get().as_ref().zip(context.cast::<libc::ucontext_t>().as_ref()) };
    if let Some((probe, context)) = found {
        probe.tick(interrupted_registers(context));
    }
}

#[derive(Default)]
struct Switches {
    is_muted: AtomicBool,
    stops: AtomicBool,
}

/// Sends `SIGPROF` to the thread that made it, at every interval, until it is dropped.
pub(super) struct Ticker {
    _probe: Rc<Probe>,
    switches: Arc<Switches>,
    thread: Option<JoinHandle<()>>,
}

impl Ticker {
    pub fn start(probe: Rc<Probe>, interval: Duration) -> io::Result<Ticker> {
        // SAFETY: all zeroes are a valid `sigaction`, and the handler touches only atomics. It stays
        // installed, since it does nothing on a thread without a probe.
        let target = unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = on_signal as *const () as usize;
            action.sa_flags = libc::SA_SIGINFO | libc::SA_RESTART;
            if libc::sigaction(libc::SIGPROF, &action, std::ptr::null_mut()) != 0 {
                return Err(io::Error::last_os_error());
            }
            libc::pthread_self() as usize
        };
        let switches = Arc::new(Switches::default());
        let theirs = switches.clone();
        let thread = std::thread::Builder::new().name("ozvm-sampler".into()).spawn(move || {
            while !theirs.stops.load(SeqCst) {
                if !theirs.is_muted.load(Relaxed) {
                    // SAFETY: the target drops the ticker, and so joins this thread, before it ends.
                    unsafe { libc::pthread_kill(target as libc::pthread_t, libc::SIGPROF) };
                }
                std::thread::park_timeout(interval);
            }
        })?;
        PROBE.set(Rc::as_ptr(&probe));
        Ok(Ticker { _probe: probe, switches, thread: Some(thread) })
    }

    pub fn mute(&self, is_muted: bool) {
        self.switches.is_muted.store(is_muted, Relaxed);
    }
}

impl Drop for Ticker {
    fn drop(&mut self) {
        PROBE.set(std::ptr::null());
        self.switches.stops.store(true, SeqCst);
        if let Some(thread) = self.thread.take() {
            thread.thread().unpark();
            let _ = thread.join();
        }
    }
}
