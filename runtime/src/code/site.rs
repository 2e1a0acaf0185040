//! What is known about one instruction: the frame that stops there, and its profile.

use std::cell::{Cell, OnceCell};

use ozvm_bytecode::{Dst, Instr, Liveness, Pc, Reg, Span};

use crate::{Entry, Header, Proc};

/// The first few shapes that a `Field` has met, each with the field's position in it.
type FieldCache = [Cell<Option<(Header, u32)>>; 4];

#[repr(C)]
pub struct Site {
    /// The interpreter's operation for this instruction, once it has made them.
    pub op: Cell<*const ()>,
    /// For a `Call`: one more than the highest register that it keeps.
    pub kept_registers: u32,
    /// For a `Call`: where the result goes.
    pub dst: Dst,
    pub pc: Pc,
    /// For a call: how often it ran. For an `Entail`: whether it has been decided.
    pub calls: Cell<u32>,
    /// For a call: the procedure of the last closure that it called.
    pub target: Cell<Option<&'static Proc>>,
    /// For a call: how often quick code has found another target than the last.
    pub target_changes: Cell<u32>,
    fields: OnceCell<Box<FieldCache>>,
    /// For an operator or a `Switch` that has seen words: their last widths.
    pub word_widths: Cell<[u8; 2]>,
    seen: Cell<Seen>,
    /// Whether the interpreter has come to this instruction.
    pub has_run: Cell<bool>,
    in_library: bool,
    /// For a `Call`: whether all that follows is to put the result in new blocks and return them.
    pub wraps_result: bool,
    pub proc: &'static Proc,
    entry: Entry,
    kept: Box<[Reg]>,
    live: OnceCell<Box<[Reg]>>,
}

impl Site {
    pub(super) fn new(proc: &'static Proc, pc: Pc, liveness: &Liveness) -> Site {
        let code = proc.code;
        let kept = liveness.across_call(code, pc);
        let (dst, wraps_result) = match code.code[pc.index()] {
            Instr::Call { dst, .. } => {
                (dst, only_wraps(dst, &code.code[pc.index() + 1..]) && code.handler(pc).is_none())
            }
            _ => (Dst(0), false),
        };
        Site {
            op: Cell::new(std::ptr::null()),
            kept_registers: kept.last().map_or(0, |reg| reg.0 + 1),
            dst,
            pc,
            calls: Cell::new(0),
            target: Cell::new(None),
            target_changes: Cell::new(0),
            fields: OnceCell::new(),
            word_widths: Cell::default(),
            seen: Cell::new(Seen::NOTHING),
            has_run: Cell::new(false),
            in_library: proc.module.unit.files[code.spans[pc.index()].file as usize].library,
            wraps_result,
            proc,
            entry: Entry::default(),
            kept: kept.into(),
            live: OnceCell::new(),
        }
    }

    #[inline]
    pub fn instr(&self) -> &'static Instr {
        &self.proc.code.code[self.pc.index()]
    }

    pub fn span(&self) -> Span {
        self.proc.code.spans[self.pc.index()]
    }

    /// `file:line:column`
    pub fn position(&self) -> String {
        ozvm_bytecode::position(&self.proc.module.unit.files, self.span())
    }

    #[inline]
    pub fn in_library(&self) -> bool {
        self.in_library
    }

    #[inline]
    pub fn next(&self) -> &'static Site {
        self.proc.site(Pc(self.pc.0 + 1))
    }

    /// The registers that are live just before this instruction, in rising order.
    #[inline]
    pub fn live(&self) -> &[Reg] {
        self.live.get_or_init(|| self.proc.body().liveness.before(self.pc).iter().collect())
    }

    /// For a `Call`: the registers that are live while the callee runs, in rising order.
    #[inline]
    pub fn kept(&self) -> &[Reg] {
        &self.kept
    }

    /// The way into native code at this instruction. At the first, that is the procedure's.
    #[inline]
    pub fn entry(&self) -> &Entry {
        if self.pc.0 == 0 { &self.proc.entry } else { &self.entry }
    }

    /// The inline cache of a `Field`. For a `Compare`, the first entry is the last header that its
    /// left operand had.
    #[inline]
    pub fn fields(&self) -> &FieldCache {
        self.fields.get_or_init(Box::default)
    }

    /// For a builtin that selects from records or makes them: the one header that it has met, with
    /// the position of the field.
    pub fn only_shape(&self) -> Option<(Header, u32)> {
        self.fields.get().filter(|_| !self.seen().any_of(Seen::MANY))?[0].get()
    }

    /// Keeps [`Site::only_shape`] up to date.
    #[inline]
    pub fn meet_shape(&self, header: Header, position: usize) {
        if self.seen().any_of(Seen::MANY) {
            return;
        }
        let (only, met) = (&self.fields()[0], (header, position as u32));
        match only.get() {
            None => only.set(Some(met)),
            Some(known) if known != met => self.see(Seen::MANY),
            Some(_) => {}
        }
    }

    pub(super) fn cached_headers(&self) -> impl Iterator<Item = Header> {
        self.fields.get().into_iter().flat_map(|cache| &**cache).filter_map(|e| Some(e.get()?.0))
    }

    #[inline]
    pub fn seen(&self) -> Seen {
        self.seen.get()
    }

    #[inline]
    pub fn see(&self, seen: Seen) {
        self.seen.set(self.seen.get() | seen);
    }
}

fn only_wraps(mut result: Dst, following: &[Instr]) -> bool {
    let mut written = vec![];
    for instr in following {
        written.push(result.reg());
        let (dst, last, others) = match instr {
            Instr::Return { src } => return *src == result.reg() && written.len() > 1,
            Instr::Cons { dst, head, tail } => (dst, tail, std::slice::from_ref(head)),
            Instr::Record { dst, fields, .. } => match fields.split_last() {
                Some((last, others)) => (dst, last, others),
                None => return false,
            },
            _ => return false,
        };
        if *last != result.reg() || others.iter().any(|reg| written.contains(reg)) {
            return false;
        }
        result = *dst;
    }
    false
}

/// What an instruction has met besides its commonest case, which costs nothing to record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Seen(u16);

impl Seen {
    pub const NOTHING: Seen = Seen(0);
    pub const REAL: Seen = Seen(1);
    /// Two characters or, for equality, two symbols.
    pub const CHAR: Seen = Seen(2);
    /// An operand that was a transient, bound or not.
    pub const TRANSIENT: Seen = Seen(4);
    /// Whatever else only the runtime handles: big integers, strings, errors, adapted calls.
    pub const OTHER: Seen = Seen(8);
    /// More than one call target, or more shapes than a cache holds.
    pub const MANY: Seen = Seen(16);
    /// A test that could not be decided for want of a binding.
    pub const UNDECIDED: Seen = Seen(32);
    pub const WORD: Seen = Seen(64);
    /// What a builtin's first operand was. `RECORD` leaves out tuples; `CHUNK` is any other entity.
    pub const ARRAY: Seen = Seen(128);
    pub const DICTIONARY: Seen = Seen(256);
    pub const CHUNK: Seen = Seen(512);
    pub const RECORD: Seen = Seen(1024);
    pub const REAL_ARRAY: Seen = Seen(2048);
    /// A `Field` has selected from a list cell.
    pub const LIST: Seen = Seen(1 << 14);
    /// A builtin has looked for a member of a record or an object that was not there.
    pub const ABSENT: Seen = Seen(1 << 15);

    #[inline]
    pub fn any_of(self, other: Seen) -> bool {
        self.0 & other.0 != 0
    }
}

impl std::ops::BitOr for Seen {
    type Output = Seen;

    #[inline]
    fn bitor(self, other: Seen) -> Seen {
        Seen(self.0 | other.0)
    }
}
