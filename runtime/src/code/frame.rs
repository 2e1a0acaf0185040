//! The stack of a thread that is not running: a chain of frames in the heap.
//!
//! Whenever a thread stops, each tier saves its frames here, innermost first, with their live
//! registers only. They come back one at a time. So the collector never sees a stack, and neither
//! deep recursion nor waiting threads add to the cost of a minor collection.

use std::cell::Cell;

use ozvm_bytecode::{Instr, Pc, Reg};

use crate::heap::{Allocator, Collector};
use crate::{Header, Kind, Object, Proc, Site, Value, Vm};

/// Payload indices.
const PARENT: usize = 0;
const SITE: usize = 1;
const REGISTERS: usize = 2;
/// In place of a site and registers, a *fill frame* holds a structure and the block whose last
/// field is its hole. It puts a result in the hole and returns the structure.
const FILL_ROOT: usize = 1;
const FILL_HOLE: usize = 2;
const FILL: Header = Header::new(Kind::Frame, 2, 3);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameMode {
    /// The site's instruction runs next. Only the innermost frame is like this, unless the
    /// runtime has put one of its own on top.
    Before,
    /// The site is a `Call` that has not returned.
    Calling,
}

impl FrameMode {
    /// The registers that a frame of this mode holds.
    #[inline]
    pub fn registers(self, site: &Site) -> &[Reg] {
        match self {
            FrameMode::Before => site.live(),
            FrameMode::Calling => site.kept(),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Frame(Object);

impl Frame {
    pub const PARENT: usize = PARENT;
    pub const SITE: usize = SITE;
    pub const REGISTERS: usize = REGISTERS;

    /// A frame's payload is its parent or `Value::HOLE`, the address of its site, and its registers.
    #[inline]
    pub fn header(site: &Site, mode: FrameMode) -> Header {
        Header::new(Kind::Frame, mode as u32, REGISTERS + mode.registers(site).len())
    }

    /// The site of the frame with this header and payload, unless it is a fill frame.
    #[inline]
    pub(crate) fn site_in(header: Header, payload: &[Value]) -> Option<&'static Site> {
        // SAFETY: `new_frame` put a site there.
        (header.is(Kind::Frame) && header != FILL).then(|| unsafe { payload[SITE].referent() })
    }

    /// The values of its registers, without gaps.
    #[inline]
    pub fn values<'a>(self) -> &'a [Cell<Value>] {
        &self.0.slots()[REGISTERS..]
    }

    #[inline]
    pub fn site(self) -> &'static Site {
        // SAFETY: `new_frame` put a site here, and fill frames are never a `Frame`.
        unsafe { self.0.get(SITE).referent() }
    }

    #[inline]
    pub fn mode(self) -> FrameMode {
        if self.0.header().id() == 0 { FrameMode::Before } else { FrameMode::Calling }
    }

    #[inline]
    pub fn registers(self) -> impl Iterator<Item = (Reg, Value)> {
        let values = self.values().iter().map(|slot| slot.get());
        self.mode().registers(self.site()).iter().copied().zip(values)
    }
}

/// The running thread's frames in the heap.
pub(crate) struct Stack {
    /// The innermost of the frames that it has not taken back, or `Value::HOLE`.
    pub top: Value,
    /// The innermost and the outermost of the frames that are being saved.
    saving: Option<(Object, Object)>,
}

impl Default for Stack {
    fn default() -> Stack {
        Stack { top: Value::HOLE, saving: None }
    }
}

impl Stack {
    pub fn visit_roots(&mut self, collector: &mut Collector) {
        debug_assert!(self.saving.is_none());
        collector.root(&mut self.top);
    }
}

/// The frames of a chain, innermost first.
pub(crate) fn frames(top: Value) -> impl Iterator<Item = Frame> {
    std::iter::successors(top.as_object(), |frame| frame.get(PARENT).as_object())
        .filter(|frame| frame.header() != FILL)
        .map(Frame)
}

impl Vm {
    /// A frame without a parent. `value` gives the register at each index of `mode.registers`.
    #[inline(always)]
    pub(crate) fn new_frame(
        &mut self,
        site: &'static Site,
        mode: FrameMode,
        mut value: impl FnMut(&mut Vm, usize, Reg) -> Value,
    ) -> Object {
        let registers = mode.registers(site);
        let header = Frame::header(site, mode);
        let address = self.heap.allocate(1 + header.payload_words());
        // SAFETY: the words are ours, and each is written. `value` may allocate, but not collect.
        unsafe {
            let payload = address.add(1);
            address.write(header.word());
            payload.add(PARENT).write(Value::HOLE);
            payload.add(SITE).write(Value::address_of(site));
            for (index, &reg) in registers.iter().enumerate() {
                payload.add(REGISTERS + index).write(value(self, index, reg));
            }
            Object::at(address)
        }
    }

    /// Saves the next outer frame of the running thread. `value` gives each of
    /// `mode.registers(site)`, from its index and its number.
    #[inline]
    pub fn save_frame(
        &mut self,
        site: &'static Site,
        mode: FrameMode,
        mut value: impl FnMut(&mut Vm, usize, Reg) -> Value,
    ) {
        if mode == FrameMode::Calling && site.wraps_result {
            let position = |reg| site.kept().partition_point(|&kept| kept < reg);
            return self.save_as_fill(site, &mut |vm, reg| value(vm, position(reg), reg));
        }
        let frame = self.new_frame(site, mode, value);
        self.append_frame(frame);
    }

    /// `save_frame`, for a call that does not only wrap its result.
    #[inline(always)]
    pub fn save_caller(&mut self, call: &'static Site, value: impl Fn(&Vm, usize) -> Value) {
        debug_assert!(!call.wraps_result);
        let frame = self.new_frame(call, FrameMode::Calling, |vm, index, _| value(vm, index));
        self.append_frame(frame);
    }

    /// Saves the running thread's innermost frames, which are linked already.
    #[inline(always)]
    pub fn save_chain(&mut self, innermost: Value, outermost: Value) {
        debug_assert!(self.stack.saving.is_none());
        self.stack.saving = innermost.as_object().zip(outermost.as_object());
    }

    /// Saves the frame of the call of `proc` whose closure and arguments are in `self.args`.
    pub fn save_call(&mut self, proc: &'static Proc) {
        let frame = self.call_frame(proc);
        self.append_frame(frame);
    }

    pub(crate) fn call_frame_on(&mut self, proc: &'static Proc, parent: Value) -> Value {
        let frame = self.call_frame(proc);
        frame.slots()[PARENT].set(parent);
        frame.value()
    }

    #[inline]
    pub(crate) fn call_frame(&mut self, proc: &'static Proc) -> Object {
        self.new_frame(proc.site(Pc(0)), FrameMode::Before, |vm, _, reg| vm.args[reg.index()])
    }

    #[inline]
    fn append_frame(&mut self, frame: Object) {
        let mut innermost = frame;
        if let Some((first, last)) = self.stack.saving {
            // A new block needs no barrier, even in the old space.
            last.slots()[PARENT].set(frame.value());
            innermost = first;
        }
        self.stack.saving = Some((innermost, frame));
    }

    /// Builds now the blocks that would wrap the call's result. Neighbouring fill frames merge, so
    /// any call in a constructor's last field runs in constant stack, whatever it calls.
    fn save_as_fill(
        &mut self,
        call: &'static Site,
        register: &mut dyn FnMut(&mut Vm, Reg) -> Value,
    ) {
        let (mut root, mut hole) = (Value::HOLE, Value::HOLE);
        for instr in &call.proc.code.code[call.pc.index() + 1..] {
            root = match instr {
                Instr::Cons { head, .. } => {
                    let head = register(self, *head);
                    self.cons(head, root)
                }
                Instr::Record { shape, fields, .. } => {
                    let record = self.heap.object(call.proc.module.header(*shape), |_| root);
                    for (slot, &reg) in record.slots().iter().zip(&fields[..fields.len() - 1]) {
                        slot.set(register(self, reg));
                    }
                    record.value()
                }
                _ => break,
            };
            if hole == Value::HOLE {
                hole = root;
            }
        }
        if !self.merge_fill(root, hole) {
            let frame = self.heap.object(FILL, |index| [Value::HOLE, root, hole][index]);
            self.append_frame(frame);
        }
    }

    /// If the frame saved last is a fill frame, hangs its structure into an outer one.
    fn merge_fill(&mut self, root: Value, hole: Value) -> bool {
        let Some((_, inner)) = self.stack.saving.filter(|(_, last)| last.header() == FILL) else {
            return false;
        };
        self.fill_hole(hole, inner.get(FILL_ROOT));
        self.store(&inner.slots()[FILL_ROOT], root);
        true
    }

    /// Puts the frames that were saved on top of the running thread's stack.
    #[inline(always)]
    pub fn finish_saving(&mut self) {
        let Some((first, last)) = self.stack.saving else { return };
        let mut parent = self.stack.top;
        if let Some(outer) = parent.as_object().filter(|frame| frame.header() == FILL)
            && self.merge_fill(outer.get(FILL_ROOT), outer.get(FILL_HOLE))
        {
            parent = outer.get(PARENT);
        }
        if parent != Value::HOLE {
            self.store(&last.slots()[PARENT], parent);
        }
        self.stack = Stack { top: first.value(), saving: None };
    }

    #[inline(always)]
    pub fn has_frames(&self) -> bool {
        self.stack.top != Value::HOLE
    }

    /// The sites of the running thread's frames in the heap, innermost first.
    pub fn saved_sites(&self) -> impl Iterator<Item = &'static Site> {
        frames(self.stack.top).map(Frame::site)
    }

    /// The running thread's innermost frame, if that has this mode.
    #[inline(always)]
    pub fn innermost_frame(&self, mode: FrameMode) -> Option<Frame> {
        self.stack.top.as_object().filter(|frame| frame.header().id() == mode as u32).map(Frame)
    }

    /// `pop_frame`, for what `innermost_frame` has given.
    #[inline(always)]
    pub fn take_frame(&mut self, frame: Frame) {
        self.stack.top = frame.0.get(PARENT);
    }

    /// Takes the running thread's innermost frame. `result` is what is returned to it, if
    /// anything is; fill frames on the way complete it.
    #[inline]
    pub fn pop_frame(&mut self, mut result: Option<&mut Value>) -> Option<Frame> {
        loop {
            let frame = self.stack.top.as_object()?;
            self.stack.top = frame.get(PARENT);
            if frame.header() != FILL {
                return Some(Frame(frame));
            }
            if let Some(result) = &mut result {
                self.fill_hole(frame.get(FILL_HOLE), **result);
                **result = frame.get(FILL_ROOT);
            }
        }
    }
}
