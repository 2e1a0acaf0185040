//! Small steps of code generation: constants, memory, type tests and calls to stubs.

use std::mem::offset_of;

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I8, I32, I64};
use cranelift_codegen::ir::{
    self, Block, BlockArg, DataFlowGraph, Function, Inst, InstBuilder, InstBuilderBase,
    InstructionData, MemFlagsData, SigRef, Type,
};
use cranelift_codegen::isa::CallConv;
use ozvm_bytecode::Load;
use ozvm_interp::StubNote;
use ozvm_runtime::layout::*;
use ozvm_runtime::{Header, Value, offsets, sym};

use super::Translator;
use super::state::{Repr, Slot, Ty};
use crate::stub::{Query, Stub};
use crate::thunks;

pub const MEMORY: MemFlagsData = MemFlagsData::trusted();

/// From a tagged object to its header.
pub const HEADER: i32 = -(OBJECT_TAG as i32);

/// From a tagged object to a word of its payload.
pub const fn payload(index: usize) -> i32 {
    HEADER + (WORD_BYTES * (1 + index)) as i32
}

/// From a tagged list cell to its head (0) or tail (1).
pub const fn cons_field(index: usize) -> i32 {
    (WORD_BYTES * index) as i32 - CONS_TAG as i32
}

/// From a tagged transient to one of its words.
pub const fn transient_field(index: usize) -> i32 {
    (WORD_BYTES * index) as i32 - TRANSIENT_TAG as i32
}

/// Adds one instruction at the end of a block. Blocks are left open and completed in any order,
/// which Cranelift's own builder does not allow.
pub struct Appender<'f>(&'f mut Function, Block, ir::SourceLoc);

impl<'f> InstBuilderBase<'f> for Appender<'f> {
    fn data_flow_graph(&self) -> &DataFlowGraph {
        &self.0.dfg
    }

    fn data_flow_graph_mut(&mut self) -> &mut DataFlowGraph {
        &mut self.0.dfg
    }

    fn build(mut self, data: InstructionData, ty: Type) -> (Inst, &'f mut DataFlowGraph) {
        (self.build_aux_inst(data, ty), &mut self.0.dfg)
    }

    fn build_aux_inst(&mut self, data: InstructionData, ty: Type) -> Inst {
        FuncCursor::new(self.0).with_srcloc(self.2).at_bottom(self.1).ins().build(data, ty).0
    }
}

impl Translator<'_> {
    pub fn ins(&mut self) -> Appender<'_> {
        Appender(&mut self.function, self.block, self.position)
    }

    pub fn new_block(&mut self, cold: bool) -> Block {
        let block = self.function.dfg.make_block();
        self.function.layout.append_block(block);
        if cold || self.state.cold {
            self.function.layout.set_cold(block);
        }
        block
    }

    pub fn param(&mut self, block: Block, ty: Type) -> ir::Value {
        self.function.dfg.append_block_param(block, ty)
    }

    pub fn jump(&mut self, block: Block, args: &[ir::Value]) {
        let args: Vec<BlockArg> = args.iter().map(|&arg| arg.into()).collect();
        self.ins().jump(block, &args);
    }

    pub fn number(&mut self, n: i64) -> ir::Value {
        self.ins().iconst(I64, n)
    }

    pub fn constant(&mut self, value: Value) -> ir::Value {
        self.number(value.bits() as i64)
    }

    /// The address of something that outlives the code.
    pub fn address<T>(&mut self, thing: &T) -> ir::Value {
        self.number(std::ptr::from_ref(thing) as i64)
    }

    pub fn load(&mut self, base: ir::Value, offset: i32) -> ir::Value {
        self.ins().load(I64, MEMORY, base, offset)
    }

    pub fn store(&mut self, base: ir::Value, offset: i32, word: ir::Value) {
        self.ins().store(MEMORY, word, base, offset);
    }

    pub fn vm_address(&mut self) -> ir::Value {
        let known = self.vm_address.filter(|&(block, _)| block == self.block);
        let known = known.unwrap_or_else(|| (self.block, self.ins().get_pinned_reg(I64)));
        self.vm_address.insert(known).1
    }

    pub fn load_vm(&mut self, offset: i32) -> ir::Value {
        let vm = self.vm_address();
        self.load(vm, offset)
    }

    pub fn store_vm(&mut self, offset: i32, word: ir::Value) {
        let vm = self.vm_address();
        self.store(vm, offset, word);
    }

    pub fn load_arg(&mut self, index: usize) -> ir::Value {
        self.load_vm(offsets::ARGS + (WORD_BYTES * index) as i32)
    }

    /// Puts words in `Vm::args`, from index `first` on.
    pub fn store_args(&mut self, first: usize, words: &[ir::Value]) {
        for (&word, index) in words.iter().zip(first..) {
            self.store_vm(offsets::ARGS + (WORD_BYTES * index) as i32, word);
        }
    }

    /// The tagged word of a value; an unboxed real gets a box.
    pub fn word(&mut self, slot: Slot) -> ir::Value {
        match slot.repr {
            Repr::Word(word) => word,
            Repr::Const(value) => self.constant(value),
            Repr::Real(real) => self.box_real(slot, real),
            Repr::Virtual(_) => self.actual_word(slot),
            Repr::Dead => unreachable!("liveness keeps every register that is read"),
        }
    }

    pub fn words(&mut self, slots: &[Slot]) -> Vec<ir::Value> {
        slots.iter().map(|&slot| self.word(slot)).collect()
    }

    /// The number in a value that is known to be a real.
    pub fn real(&mut self, slot: Slot) -> ir::Value {
        match (slot.repr, slot.as_constant().and_then(Value::as_real)) {
            (Repr::Real(real), _) => real,
            (_, Some(real)) => self.ins().f64const(real),
            _ => {
                let word = self.word(slot);
                self.ins().load(F64, MEMORY, word, payload(0))
            }
        }
    }

    /// Does the loads of a `Case` or of `Captures` from a list cell or object.
    pub fn load_fields(&mut self, block: Slot, is_cons: bool, first: usize, loads: &[Load]) {
        for load in loads {
            let field = self.load_field(block, is_cons, first + load.index as usize);
            self.set(load.dst, field);
        }
    }

    pub fn load_field(&mut self, block: Slot, is_cons: bool, index: usize) -> Slot {
        if let Some(field) = self.known_field(block, index) {
            return field;
        }
        let word = self.word(block);
        self.state.noted_field(word, index).unwrap_or_else(|| {
            let offset = if is_cons { cons_field(index) } else { payload(index) };
            let field = self.foreseen_field(word, index, |this| this.load(word, offset));
            // A list cell is seldom read twice, and a cell may change.
            if !is_cons && block.ty != Ty::Object(Header::CELL) {
                self.state.note_field(word, index, field);
            }
            field
        })
    }

    pub fn equals(&mut self, word: ir::Value, value: Value) -> ir::Value {
        self.ins().icmp_imm_s(IntCC::Equal, word, value.bits() as i64)
    }

    pub fn differs(&mut self, word: ir::Value, value: Value) -> ir::Value {
        self.ins().icmp_imm_s(IntCC::NotEqual, word, value.bits() as i64)
    }

    /// Compares the tag of a word with `tag`.
    pub fn test_tag(&mut self, cc: IntCC, word: ir::Value, tag: u64) -> ir::Value {
        let low = self.ins().ireduce(I32, word);
        let untagged = self.ins().iadd_imm_s(low, -(tag as i64));
        let rest = self.ins().band_imm_u(untagged, TAG_MASK as i64);
        self.ins().icmp_imm_u(cc, rest, 0)
    }

    pub fn is_int(&mut self, word: ir::Value) -> ir::Value {
        let bit = self.ins().band_imm_u(word, 1);
        self.ins().icmp_imm_u(IntCC::Equal, bit, 0)
    }

    pub fn is_pointer(&mut self, word: ir::Value) -> ir::Value {
        // Bit n says whether the tag n is a pointer's.
        let pointer_tags = self.number(1 << CONS_TAG | 1 << OBJECT_TAG | 1 << TRANSIENT_TAG);
        let tag = self.ins().band_imm_u(word, TAG_MASK as i64);
        let shifted = self.ins().ushr(pointer_tags, tag);
        let bit = self.ins().band_imm_u(shifted, 1);
        self.ins().icmp_imm_u(IntCC::NotEqual, bit, 0)
    }

    pub fn low_byte_is(&mut self, word: ir::Value, byte: u64) -> ir::Value {
        let low = self.ins().ireduce(I8, word);
        self.ins().icmp_imm_u(IntCC::Equal, low, (byte & 0xff) as i64)
    }

    /// The half of an object's header that identifies its shape or procedure.
    pub fn header_id(&mut self, object: ir::Value) -> ir::Value {
        self.ins().load(I32, MEMORY, object, HEADER)
    }

    pub fn header_is(&mut self, object: ir::Value, header: Header) -> ir::Value {
        let id = self.header_id(object);
        self.ins().icmp_imm_u(IntCC::Equal, id, i64::from(header.bits() as u32))
    }

    /// `true` or `false`, as a condition is.
    pub fn boolean(&mut self, cond: ir::Value) -> Slot {
        let (yes, no) = (self.constant(sym::TRUE), self.constant(sym::FALSE));
        Slot::word(self.ins().select(cond, yes, no), Ty::Bool)
    }

    pub fn signature(&mut self, convention: CallConv, words: usize) -> SigRef {
        let import = || self.function.import_signature(thunks::signature(convention, words));
        *self.signatures.entry((convention, words)).or_insert_with(import)
    }

    pub fn call_stub<const N: usize>(&mut self, stub: Stub<N>, words: [ir::Value; N]) -> ir::Value {
        self.flush_top();
        self.state.fields.clear();
        self.call_host(stub.0, &words)
    }

    pub fn query<const N: usize>(&mut self, query: Query<N>, words: [ir::Value; N]) -> ir::Value {
        self.call_host(query.0, &words)
    }

    fn call_host(&mut self, stub: *const (), words: &[ir::Value]) -> ir::Value {
        let args = &[&[self.vm_address()], words].concat();
        let (signature, stub) =
            (self.signature(thunks::host(), args.len()), self.number(stub as i64));
        self.tell_sampler(true);
        let call = self.ins().call_indirect(signature, stub, args);
        // Reading the register again costs less than keeping its copy across the call.
        self.vm_address = None;
        self.tell_sampler(false);
        self.function.dfg.first_result(call)
    }

    /// Rust code keeps no frame pointers, so a sampler cannot find the native frames from there.
    fn tell_sampler(&mut self, enters_stub: bool) {
        let Some(note) = self.request.stub_note else { return };
        let note = self.number(note as i64);
        let frame = if enters_stub {
            let position = self.number(self.position.bits().into());
            self.store(note, offset_of!(StubNote, position) as i32, position);
            self.ins().get_frame_pointer(I64)
        } else {
            self.number(0)
        };
        self.store(note, offset_of!(StubNote, frame) as i32, frame);
    }
}
