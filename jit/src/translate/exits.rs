//! Exits: what the interpreter's frames are at one.

use cranelift_codegen::ir::{self, Block, InstBuilder};
use ozvm_bytecode::{Instr, Reg};
use ozvm_runtime::{Frame, FrameMode, Site, Value};

use super::state::{Repr, Slot, Top, Ty};
use super::{Path, Translator};
use crate::exit::{self, Cause};
use crate::stats::Reason;

/// An exit whose block is still empty.
pub struct PendingExit {
    pub block: Block,
    pub snapshot: Snapshot,
    pub position: ir::SourceLoc,
}

#[derive(PartialEq)]
pub struct Snapshot {
    pub cause: Cause,
    /// What `Cause::Await` waits for, then the registers of each frame.
    pub values: Vec<Repr>,
    pub frames: Vec<(SiteRef, FrameMode)>,
    pub top: Option<Top>,
}

#[derive(Clone, Copy)]
pub struct SiteRef(pub &'static Site);

impl PartialEq for SiteRef {
    fn eq(&self, other: &SiteRef) -> bool {
        std::ptr::eq(self.0, other.0)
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

    fn snapshot(&self, cause: Cause, mode: FrameMode, awaited: Option<Repr>) -> Snapshot {
        let registers = self.frames(mode).flat_map(|frame| self.registers(frame));
        Snapshot {
            cause,
            values: awaited.into_iter().chain(registers.map(|slot| slot.repr)).collect(),
            frames: self.frames(mode).map(|(_, site, mode)| (SiteRef(site), mode)).collect(),
            top: self.state.top,
        }
    }

    /// Ends this path before the current instruction. If its block is empty, the exit takes that.
    pub fn exit_here<T>(&mut self, cause: Cause, awaited: Option<Repr>) -> Path<T> {
        let (block, layout) = (self.block, &self.function.layout);
        let is_empty = layout.first_inst(block).is_none()
            && layout.entry_block() != Some(block)
            && self.function.dfg.block_params(block).is_empty();
        let snapshot = self.snapshot(cause, FrameMode::Before, awaited);
        if is_empty {
            self.function.layout.set_cold(block);
        }
        if !is_empty || self.exits.last().is_some_and(|last| last.snapshot == snapshot) {
            let exit = self.block_for(snapshot);
            self.jump(exit, &[]);
        } else {
            self.exits.push(PendingExit { block, snapshot, position: self.position });
        }
        None
    }

    pub fn exit_block(&mut self, cause: Cause, mode: FrameMode) -> Block {
        self.block_for(self.snapshot(cause, mode, None))
    }

    fn block_for(&mut self, snapshot: Snapshot) -> Block {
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
        if merges
            || registers > MAX_INLINE_REGISTERS
            || !self.request.speculate
            || !self.optimises()
        {
            return self.exit_here(Cause::Await, Some(self.get(reg).repr));
        }
        let mut chain = vec![Slot::constant(Value::HOLE)];
        for &(depth, site, mode) in frames.iter().rev() {
            let mut payload = vec![chain[chain.len() - 1], Slot::constant(Value::address_of(site))];
            payload.extend(self.registers((depth, site, mode)));
            chain.push(self.allocate_block(Ty::Object(Frame::header(site, mode)), &payload));
        }
        let tally = self.request.origin.journal.tally(self.site);
        let counter = self.address(tally.counter(Reason::Suspension));
        let count = self.load(counter, 0);
        let count = self.ins().iadd_imm_u(count, 1);
        self.store(counter, 0, count);
        let args = [self.get(reg), chain[chain.len() - 1], chain[1]].map(|slot| self.word(slot));
        let stopped = self.call_stub(exit::WAIT, args);
        self.ins().return_(&[stopped]);
        None
    }
}
