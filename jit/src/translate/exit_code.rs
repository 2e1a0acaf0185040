//! The code of exits, which is made last.
//!
//! Most exits of a procedure hand over the same old values and a few new ones. So each stores only
//! what it does not share with others, and jumps on to a block that stores the rest.

use std::cell::{Cell, OnceCell};

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{self, Block, InstBuilder};
use ozvm_runtime::{Dialect, FrameMode, Stop, Value, offsets};
use smallvec::SmallVec;

use super::Translator;
use super::emit::MEMORY;
use super::escape::header;
use super::exits::{PendingExit, SiteRef};
use super::state::{Repr, Slot, Ty};
use crate::exit::{self, Cause, Exit, SavedFrame, Source, VirtualBlock};

/// Gives each value of one exit its place in `Vm::args`: the machine values, oldest first, and then
/// the virtual blocks.
struct Places<'a> {
    virtuals: &'a [(Ty, Vec<Slot>)],
    values: SmallVec<[ir::Value; 8]>,
    blocks: SmallVec<[usize; 2]>,
}

impl<'a> Places<'a> {
    /// `None` if there are too many.
    fn new(reprs: &[Repr], virtuals: &'a [(Ty, Vec<Slot>)]) -> Option<Places<'a>> {
        let mut places = Places { virtuals, values: SmallVec::new(), blocks: SmallVec::new() };
        for &repr in reprs {
            places.values.extend(repr.machine_value());
            if let Repr::Virtual(id) = repr
                && !places.blocks.contains(&id)
            {
                places.blocks.push(id);
                places.values.extend(virtuals[id].1.iter().filter_map(|f| f.repr.machine_value()));
            }
        }
        places.values.sort_unstable();
        places.values.dedup();
        (places.values.len() + places.blocks.len() <= usize::from(u8::MAX) + 1).then_some(places)
    }

    fn source(&self, repr: Repr) -> Source {
        let place = |value| self.values.partition_point(|&other| other < value) as u8;
        match repr {
            Repr::Const(value) => Source::Const(value),
            Repr::Word(word) => Source::Word(place(word)),
            Repr::Real(real) => Source::Real(place(real)),
            Repr::Virtual(id) => Source::Word(self.place_of_block(id)),
            Repr::Dead => Source::Const(Value::HOLE),
        }
    }

    fn place_of_block(&self, id: usize) -> u8 {
        (self.values.len() + self.blocks.iter().take_while(|&&other| other != id).count()) as u8
    }

    fn virtual_blocks(&self) -> Box<[VirtualBlock]> {
        let describe = |&id: &usize| {
            let (ty, fields) = &self.virtuals[id];
            let fields = fields.iter().map(|field| self.source(field.repr)).collect();
            VirtualBlock { place: self.place_of_block(id), header: header(*ty), fields }
        };
        self.blocks.iter().map(describe).collect()
    }
}

/// An exit's block, and the values that it has yet to store.
struct Stores {
    number: usize,
    block: Block,
    position: ir::SourceLoc,
    values: SmallVec<[ir::Value; 8]>,
}

impl Translator<'_> {
    /// Fills the exits' blocks, and adds their descriptions. `None` if one has more values than `Vm::args` can carry.
    pub fn emit_exits(&mut self, exits: &mut Vec<Exit>) -> Option<()> {
        let (mut plain, mut stopped) = (Vec::new(), Vec::new());
        for PendingExit { block, snapshot, position } in std::mem::take(&mut self.exits) {
            let places = Places::new(&snapshot.values, &self.virtuals)?;
            let mut sources = snapshot.values.iter().map(|&repr| places.source(repr));
            let awaited = (snapshot.cause == Cause::Await).then(|| sources.next()).flatten();
            let frames = snapshot.frames.iter().map(|&(SiteRef(site), mode)| {
                let sources = sources.by_ref().take(mode.registers(site).len()).collect();
                SavedFrame { site, mode, sources }
            });
            let (frames, blocks) = (frames.collect(), places.virtual_blocks());
            let (cause, failures, tally) = (snapshot.cause, Cell::new(0), OnceCell::new());
            let is_plain_call = blocks.is_empty()
                && snapshot
                    .frames
                    .iter()
                    .all(|(call, mode)| *mode == FrameMode::Calling && !call.0.wraps_result)
                && !snapshot.values.iter().any(|repr| matches!(repr, Repr::Real(_)));
            let may_skip =
                cause == Cause::Stopped && self.vm.dialect == Dialect::Ml && self.optimises();
            let stores = Stores { number: exits.len(), block, position, values: places.values };
            if may_skip { &mut stopped } else { &mut plain }.push(stores);

            (self.block, self.state.top, self.position) = (block, snapshot.top, position);
            self.flush_top();
            exits.push(Exit { cause, blocks, frames, is_plain_call, awaited, failures, tally });
        }
        if plain.is_empty() && stopped.is_empty() {
            return Some(());
        }
        let leave = self.new_block(true);
        if !stopped.is_empty() {
            (self.block, self.position) = (self.new_block(true), self.first_position);
            let skip = self.block;
            self.skip_frames_when_raising(leave);
            stopped.sort_by(|a, b| a.values.cmp(&b.values));
            self.share_stores(&stopped, 0, skip);
        }
        plain.sort_by(|a, b| a.values.cmp(&b.values));
        self.share_stores(&plain, 0, leave);

        (self.block, self.position) = (leave, self.first_position);
        let args = [self.address(&**self.request.origin), self.ins().get_frame_pointer(I64)];
        let result = self.call_stub(exit::LEAVE, args);
        self.ins().return_(&[result]);
        Some(())
    }

    /// Completes sorted exits whose first `done` values the block `rest` stores.
    fn share_stores(&mut self, exits: &[Stores], done: usize, rest: Block) {
        /// A block of its own has to save more stores than this.
        const BLOCK_COST: usize = 3;
        for group in exits.chunk_by(|a, b| a.values.get(done) == b.values.get(done)) {
            let (first, last) = (&group[0].values[done..], &group[group.len() - 1].values[done..]);
            let shared = first.iter().zip(last).take_while(|(a, b)| a == b).count();
            if shared * (group.len() - 1) > BLOCK_COST {
                let block = self.new_block(true);
                (self.block, self.position) = (block, self.first_position);
                self.store_args(done, &first[..shared]);
                self.jump(rest, &[]);
                self.share_stores(group, done + shared, block);
                continue;
            }
            for exit in group {
                (self.block, self.position) = (exit.block, exit.position);
                let number = self.number(exit.number as i64);
                self.store_vm(offsets::NOTE, number);
                self.store_args(done, &exit.values[done..]);
                self.jump(rest, &[]);
            }
        }
    }

    /// An exception that has its position needs nothing of the frames that it passes.
    fn skip_frames_when_raising(&mut self, leave: Block) {
        let vm = self.vm_address();
        let stop = self.ins().load(I8, MEMORY, vm, offsets::STOP);
        let raises = self.ins().icmp_imm_u(IntCC::Equal, stop, Stop::Raise as i64);
        let position = self.load(vm, offsets::RAISED_AT);
        for holds in [raises, position] {
            let next = self.new_block(true);
            self.ins().brif(holds, next, &[], leave, &[]);
            self.block = next;
        }
        let stopped = self.constant(Value::STOPPED);
        self.ins().return_(&[stopped]);
    }
}
