//! Allocation and the write barrier.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder};
use cranelift_codegen::isa::CallConv;
use ozvm_bytecode::Part;
use ozvm_runtime::layout::*;
use ozvm_runtime::{Interrupt, Proc, Value, Vm, offsets};

use super::Translator;
use super::builtin::word_form::is_always_small;
use super::emit::{HEADER, MEMORY, cons_field, payload};
use super::state::{Slot, Top, Ty};
use crate::exit::Cause;

impl Translator<'_> {
    fn top(&mut self) -> Top {
        let top = self
            .state
            .top
            .unwrap_or_else(|| Top { base: self.load_vm(offsets::HEAP_TOP), offset: 0 });
        self.state.top = Some(top);
        top
    }

    pub fn top_address(&mut self) -> ir::Value {
        let Top { base, offset } = self.top();
        self.ins().iadd_imm_s(base, i64::from(offset))
    }

    /// Gives the nursery's top back to the `Vm`, before other code allocates.
    pub fn flush_top(&mut self) {
        if self.state.top.is_some() {
            let top = self.top_address();
            self.store_vm(offsets::HEAP_TOP, top);
            self.state.top = None;
        }
    }

    fn nursery_has_room(&mut self) -> ir::Value {
        let (top, limit) = (self.top_address(), self.load_vm(offsets::HEAP_LIMIT));
        self.ins().icmp(IntCC::UnsignedLessThanOrEqual, top, limit)
    }

    /// Before an instruction: leaves for a collection if this frame could otherwise use more than
    /// its share of the nursery's slack.
    pub fn limit_allocation(&mut self) {
        // Each operand may take a field and a box.
        let mut bytes = 0;
        self.site
            .instr()
            .visit(&mut |part| bytes += 3 * WORD_BYTES * usize::from(matches!(part, Part::Reg(_))));
        if self.state.unchecked_bytes + bytes > Vm::UNCHECKED_BYTES {
            let has_room = self.nursery_has_room();
            self.exit_unless(has_room, Cause::Poll);
            (self.state.saw_limit, self.state.unchecked_bytes) = (true, 0);
        }
    }

    /// Makes a block of these words. A full nursery only asks for a safepoint, once in each call
    /// or iteration, so allocating needs no exit.
    pub fn allocate(&mut self, words: &[ir::Value], tag: u64, ty: Ty) -> Slot {
        if !std::mem::replace(&mut self.state.saw_limit, true) {
            let has_room = self.nursery_has_room();
            let (full, next) = (self.new_block(true), self.new_block(false));
            self.ins().brif(has_room, next, &[], full, &[]);
            self.block = full;
            let requested = self.number(Interrupt::REQUESTED as i64);
            self.store_vm(offsets::LIMIT, requested);
            self.jump(next, &[]);
            self.block = next;
        }
        let Top { base, offset } = self.top();
        for (&word, offset) in words.iter().zip((offset..).step_by(WORD_BYTES)) {
            self.store(base, offset, word);
        }
        let bytes = WORD_BYTES * words.len();
        self.state.top = Some(Top { base, offset: offset + bytes as i32 });
        self.state.unchecked_bytes += bytes;
        let block = self.ins().iadd_imm_s(base, i64::from(offset) + tag as i64);
        Slot { fresh: true, ..Slot::word(block, ty) }
    }

    pub fn new_closure(&mut self, proc: &'static Proc, captures: &[Slot]) -> Slot {
        let code = Slot::constant(Value::address_of(proc));
        self.new_block_of(Ty::closure(proc), &[&[code], captures].concat())
    }

    /// Fills a recursive closure's hole. The path may have that in hand as the capture: where a
    /// loop is entered in the middle, a hole is a word like any other.
    pub fn set_capture(&mut self, closure: Slot, index: usize, value: Slot) {
        let (word, index) = (self.word(closure), CLOSURE_CAPTURES + index);
        self.initialise(self.state.current(closure), payload(index), value);
        self.state.fields.retain(|field| (field.0, field.1) != (word, index));
    }

    pub fn box_real(&mut self, slot: Slot, real: ir::Value) -> ir::Value {
        let boxed = self.allocate_block(Ty::REAL, &[Slot::word(real, Ty::Immediate)]);
        self.state.replace(slot, boxed);
        self.word(boxed)
    }

    pub fn fill_hole(&mut self, block: Slot, value: Slot) {
        let offset = match block.ty {
            Ty::Cons => cons_field(1),
            Ty::Object(header) => payload(header.payload_words() - 1),
            _ => {
                // Reading a list cell's head as a header does no harm.
                let word = self.word(block);
                let start = self.ins().band_imm_s(word, !TAG_MASK as i64);
                let size = self.ins().uload32(MEMORY, start, 4);
                let (is_cons, one) = (self.test_tag(IntCC::Equal, word, CONS_TAG), self.number(1));
                let index = self.ins().select(is_cons, one, size);
                let bytes = self.ins().ishl_imm_u(index, 3);
                let last = Slot {
                    fresh: block.fresh,
                    ..Slot::word(self.ins().iadd(start, bytes), Ty::Any)
                };
                return self.initialise(last, 0, value);
            }
        };
        self.initialise(block, offset, value);
    }

    /// Stores into a block that is most likely young.
    pub fn initialise(&mut self, block: Slot, offset: i32, value: Slot) {
        let (base, word) = (self.word(block), self.word(value));
        if block.fresh || cannot_be_young(value) {
            return self.store(base, offset, word);
        }
        let (plain, done) = (self.new_block(false), self.new_block(false));
        self.plain_if_young(base, plain, true);
        self.finish_store(base, offset, word, plain, done);
    }

    /// `Vm::store`
    pub fn store_with_barrier(&mut self, base: ir::Value, offset: i32, value: Slot) {
        let value = self.actual(value);
        let word = self.word(value);
        if cannot_be_young(value) {
            return self.store(base, offset, word);
        }
        let (plain, done) = (self.new_block(false), self.new_block(false));
        if !value.fresh {
            let (is_young, next) = (self.is_young(word), self.new_block(false));
            self.ins().brif(is_young, next, &[], plain, &[]);
            self.block = next;
        }
        self.plain_if_young(base, plain, false);
        let old = self.load(base, offset);
        let (is_young, is_pointer) = (self.is_young(old), self.is_pointer(old));
        let (remembered, next) = (self.ins().band(is_young, is_pointer), self.new_block(true));
        self.ins().brif(remembered, plain, &[], next, &[]);
        self.block = next;
        self.finish_store(base, offset, word, plain, done);
    }

    fn plain_if_young(&mut self, address: ir::Value, plain: ir::Block, likely: bool) {
        let (is_young, next) = (self.is_young(address), self.new_block(likely));
        self.ins().brif(is_young, plain, &[], next, &[]);
        self.block = next;
    }

    /// The current block stores through the runtime, and `plain` directly.
    fn finish_store(
        &mut self,
        base: ir::Value,
        offset: i32,
        word: ir::Value,
        plain: ir::Block,
        done: ir::Block,
    ) {
        let slot = self.ins().iadd_imm_s(base, i64::from(offset));
        let signature = self.signature(CallConv::PreserveAll, 2);
        let thunk = self.number(self.request.thunks.store as i64);
        self.ins().call_indirect(signature, thunk, &[slot, word]);
        self.jump(done, &[]);
        self.block = plain;
        self.store(base, offset, word);
        self.jump(done, &[]);
        self.block = done;
    }

    fn is_young(&mut self, word: ir::Value) -> ir::Value {
        let young = self.vm.young_addresses();
        let distance = self.ins().iadd_imm_s(word, (young.start as i64).wrapping_neg());
        self.ins().icmp_imm_u(IntCC::UnsignedLessThan, distance, young.len() as i64)
    }

    /// The number of words in an object's payload.
    pub fn payload_words(&mut self, object: Slot) -> ir::Value {
        if let Ty::Object(header) = object.ty {
            return self.number(header.payload_words() as i64);
        }
        let word = self.word(object);
        self.ins().uload32(MEMORY, word, HEADER + 4)
    }
}

fn cannot_be_young(value: Slot) -> bool {
    value.ty.is(Ty::Immediate)
        || matches!(value.ty, Ty::Word(width) if is_always_small(width))
        || value.as_constant().is_some()
}
