//! The code of exits: what the interpreter's frames are at one, and how they are handed over.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{self, Block, InstBuilder};
use ozvm_bytecode::{Instr, Reg};
use ozvm_runtime::{Dialect, Frame, FrameMode, Site, Stop, Value, offsets};

use super::emit::MEMORY;
use super::escape::header;
use super::state::{Repr, Slot, Top, Ty};
use super::{Path, Translator};
use crate::exit::{self, Cause, Exit, Origin, SavedFrame, Source, VirtualBlock};
use crate::stats::Reason;

/// An exit whose block is still empty.
pub struct PendingExit {
    block: Block,
    snapshot: Snapshot,
    position: ir::SourceLoc,
}

#[derive(PartialEq)]
struct Snapshot {
    cause: Cause,
    /// What `Cause::Await` waits for, then the registers of each frame.
    values: Vec<Repr>,
    frames: Vec<(SiteRef, FrameMode)>,
    top: Option<Top>,
}

#[derive(Clone, Copy)]
struct SiteRef(&'static Site);

impl PartialEq for SiteRef {
    fn eq(&self, other: &SiteRef) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

/// Gives each value of one exit its place in `Vm::args`.
#[derive(Default)]
struct Places {
    taken: Vec<Repr>,
    blocks: Vec<VirtualBlock>,
}

impl Places {
    /// `None` when the places have run out.
    fn source(&mut self, repr: Repr, virtuals: &[(Ty, Vec<Slot>)]) -> Option<Source> {
        if let Repr::Const(value) = repr {
            return Some(Source::Const(value));
        }
        let known = self.taken.iter().position(|&taken| taken == repr);
        let place = u8::try_from(known.unwrap_or(self.taken.len())).ok()?;
        if known.is_none() {
            self.taken.push(repr);
            if let Repr::Virtual(id) = repr {
                let (ty, fields) = &virtuals[id];
                let fields = fields
                    .iter()
                    .map(|field| self.source(field.repr, virtuals))
                    .collect::<Option<_>>()?;
                self.blocks.push(VirtualBlock { place, header: header(*ty), fields });
            }
        }
        Some(if matches!(repr, Repr::Real(_)) { Source::Real(place) } else { Source::Word(place) })
    }
}

impl Translator<'_> {
    /// The frames that the interpreter would have now, innermost first, with their activations.
    /// During a tail call the current activation has none.
    pub fn frames(
        &self,
        mode: FrameMode,
    ) -> impl Iterator<Item = (usize, &'static Site, FrameMode)> {
        let gone =
            mode == FrameMode::Calling && matches!(self.site.instr(), Instr::TailCall { .. });
        let own = (!gone).then_some((self.activations.len() - 1, self.site, mode));
        let callers = std::iter::successors(self.activation().returns_to, |&(depth, _)| {
            self.activations[depth].returns_to
        });
        own.into_iter().chain(callers.map(|(depth, site)| (depth, site, FrameMode::Calling)))
    }

    fn registers(
        &self,
        (depth, site, mode): (usize, &'static Site, FrameMode),
    ) -> impl Iterator<Item = Slot> {
        let slots = &self.state.slots[self.activations[depth].base..];
        mode.registers(site).iter().map(|reg| slots[reg.index()])
    }

    pub fn exit_block(&mut self, cause: Cause, mode: FrameMode, awaited: Option<Repr>) -> Block {
        let registers = self.frames(mode).flat_map(|frame| self.registers(frame));
        let snapshot = Snapshot {
            cause,
            values: awaited.into_iter().chain(registers.map(|slot| slot.repr)).collect(),
            frames: self.frames(mode).map(|(_, site, mode)| (SiteRef(site), mode)).collect(),
            top: self.state.top,
        };
        if let Some(same) = self.exits.last().filter(|last| last.snapshot == snapshot) {
            return same.block;
        }
        let block = self.new_block(true);
        self.exits.push(PendingExit { block, snapshot, position: self.position });
        block
    }

    /// Ends this path by waiting for the transient in a register. Threads that communicate do
    /// this all the time, so where the profile has seen transients it builds the frames itself.
    pub fn wait_for(&mut self, reg: Reg) -> Path {
        const MAX_INLINE_REGISTERS: usize = 24;
        let frames: Vec<_> = self.frames(FrameMode::Before).collect();
        let registers: usize = frames.iter().map(|&frame| self.registers(frame).count()).sum();
        let merges =
            frames.iter().any(|&(_, site, mode)| mode == FrameMode::Calling && site.wraps_result);
        if merges || registers > MAX_INLINE_REGISTERS || !self.request.speculate {
            let exit = self.exit_block(Cause::Await, FrameMode::Before, Some(self.get(reg).repr));
            self.jump(exit, &[]);
            return None;
        }
        let mut chain = vec![Slot::constant(Value::HOLE)];
        for &(depth, site, mode) in frames.iter().rev() {
            let mut payload = vec![chain[chain.len() - 1], Slot::constant(Value::address_of(site))];
            payload.extend(self.registers((depth, site, mode)));
            chain.push(self.allocate_block(Ty::Object(Frame::header(site, mode)), &payload));
        }
        let tally = self.request.journal.tally(self.site);
        let counter = self.address(tally.counter(Reason::Suspension));
        let count = self.load(counter, 0);
        let count = self.ins().iadd_imm_u(count, 1);
        self.store(counter, 0, count);
        let args = [self.get(reg), chain[chain.len() - 1], chain[1]].map(|slot| self.word(slot));
        let stopped = self.call_stub(exit::WAIT, args);
        self.ins().return_(&[stopped]);
        None
    }

    /// An exception that has its position needs nothing of the frames that it passes.
    fn skip_frames_when_raising(&mut self, leave: Block) {
        let (description, vm) = (self.param(self.block, I64), self.vm_address());
        let stop = self.ins().load(I8, MEMORY, vm, offsets::STOP);
        let raises = self.ins().icmp_imm_u(IntCC::Equal, stop, Stop::Raise as i64);
        let position = self.load(vm, offsets::RAISED_AT);
        for holds in [raises, position] {
            let next = self.new_block(true);
            self.ins().brif(holds, next, &[], leave, &[description.into()]);
            self.block = next;
        }
        let stopped = self.constant(Value::STOPPED);
        self.ins().return_(&[stopped]);
    }

    /// Fills the exits' blocks. `None` if one has more values than `Vm::args` can carry.
    pub fn emit_exits(&mut self) -> Option<Vec<Rc<Exit>>> {
        let request = self.request;
        let origin = Rc::new(Origin {
            site: request.site,
            compilation: request.site.entry().compilations.get(),
            journal: request.journal.clone(),
        });
        let common = self.new_block(true);
        let description = self.param(common, I64);
        let after_stop = self.new_block(true);
        let mut exits = Vec::new();
        for PendingExit { block, snapshot, position } in std::mem::take(&mut self.exits) {
            self.position = position;
            let mut places = Places::default();
            let sources = snapshot.values.iter().map(|&repr| places.source(repr, &self.virtuals));
            let sources = sources.collect::<Option<Vec<_>>>()?;
            let mut sources = sources.into_iter().skip((snapshot.cause == Cause::Await).into());
            let frames = snapshot.frames.iter().map(|&(SiteRef(site), mode)| {
                let sources = sources.by_ref().take(mode.registers(site).len()).collect();
                SavedFrame { site, mode, sources }
            });
            let exit = Rc::new(Exit {
                cause: snapshot.cause,
                blocks: places.blocks.into(),
                frames: frames.collect(),
                origin: origin.clone(),
                failures: Cell::new(0),
                tally: OnceCell::new(),
            });
            (self.block, self.state.top) = (block, snapshot.top);
            self.flush_top();
            for (place, repr) in places.taken.into_iter().enumerate() {
                let value: Option<ir::Value> = repr.machine_value();
                self.store_args(place, value.as_slice());
            }
            let address = self.address(&*exit);
            let may_skip = exit.cause == Cause::Stopped && self.vm.dialect == Dialect::Ml;
            self.jump(if may_skip { after_stop } else { common }, &[address]);
            exits.push(exit);
        }
        (self.block, self.state.top, self.position) = (after_stop, None, self.first_position);
        self.skip_frames_when_raising(common);
        self.block = common;
        let stopped = self.call_stub(exit::LEAVE, [description]);
        self.ins().return_(&[stopped]);
        Some(exits)
    }
}
