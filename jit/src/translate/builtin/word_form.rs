//! The two forms of a word of Standard ML: an immediate if its number fits, and else a box.
//!
//! A word's type says only its width. Up to `SMALL_WORD_BITS` that decides the form too, and for
//! other words the code looks.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I16, I64};
use cranelift_codegen::ir::{self, InstBuilder};
use ozvm_bytecode::Word;
use ozvm_runtime::layout::*;
use ozvm_runtime::{Header, Kind, Value};

use crate::stats::Reason;
use crate::translate::emit::payload;
use crate::translate::state::{Repr, Slot, Top, Ty};
use crate::translate::{Path, Translator};

/// The number in a word is noted like a field, under this index.
const NOTED_BITS: usize = usize::MAX - 2;

pub const fn header(width: u8) -> Header {
    Header::new(Kind::Word, width as u32, 1)
}

/// Whether every word of this width is an immediate.
pub const fn is_always_small(width: u8) -> bool {
    width != Word::UNSIZED && width as u32 <= SMALL_WORD_BITS
}

impl Translator<'_> {
    /// The value of a word whose number is `bits`.
    pub fn word_of_bits(&mut self, width: u8, bits: ir::Value) -> Slot {
        let raised = self.ins().ishl_imm_u(bits, i64::from(SMALL_WORD_SHIFT));
        let small = self.ins().bor_imm_u(raised, Value::small_word(width, 0).bits() as i64);
        if is_always_small(width) {
            return Slot::word(small, Ty::Word(width));
        }
        let [boxing, done] = [(); 2].map(|()| self.new_block(false));
        let [word, top] = [(); 2].map(|()| self.param(done, I64));
        let (before, saw_limit) = (self.top_address(), self.state.saw_limit);
        let excess = self.ins().ushr_imm_u(bits, i64::from(SMALL_WORD_BITS));
        self.ins().brif(excess, boxing, &[], done, &[small.into(), before.into()]);
        self.block = boxing;
        let header = self.number(header(width).bits() as i64);
        let boxed = self.allocate(&[header, bits], OBJECT_TAG, Ty::Any);
        let args = [self.word(boxed), self.top_address()];
        self.jump(done, &args);
        self.block = done;
        (self.state.top, self.state.saw_limit) = (Some(Top { base: top, offset: 0 }), saw_limit);
        self.state.note_field(word, NOTED_BITS, Slot::word(bits, Ty::Immediate));
        Slot::word(word, Ty::Word(width))
    }

    /// The number in a value that has the type of a word.
    pub fn raw_bits(&mut self, word: Slot) -> ir::Value {
        if let Some(constant) = word.as_constant().and_then(Value::as_word) {
            return self.number(constant.bits as i64);
        } else if let Repr::Virtual(_) = word.repr {
            let bits = self.load_field(word, false, 0);
            return self.word(bits);
        }
        let tagged = self.word(word);
        match (word.ty, self.state.noted_field(tagged, NOTED_BITS)) {
            (Ty::Word(width), _) if is_always_small(width) => self.small_bits(tagged),
            (_, Some(bits)) => self.word(bits),
            (_, None) => {
                let is_small = self.low_byte_is(tagged, SMALL_WORD_BYTE);
                self.bits_of_either_form(tagged, is_small, false, |_| {})
            }
        }
    }

    /// Goes on with a word of any width that is to be read at this one. Only its number counts.
    pub fn require_any_word(&mut self, slot: Slot, width: u8) -> Path<Slot> {
        if slot.ty.is_word() {
            return Some(slot);
        } else if !slot.ty.meets(Ty::Word(width)) {
            return self.miss(Reason::Type);
        }
        let word = self.word(slot);
        let bits = self.state.noted_field(word, NOTED_BITS).map(|bits| self.word(bits));
        let bits = bits.unwrap_or_else(|| {
            let is_small = self.low_byte_is(word, SMALL_WORD_BYTE);
            self.bits_of_either_form(word, is_small, is_always_small(width), |this| {
                this.require_box(word, Reason::Type, |this| this.kind_is(word, Kind::Word));
            })
        });
        Some(self.new_word(Word::UNSIZED, bits))
    }

    /// Goes on with a word that has this width or none. One place often meets both.
    pub fn require_width_or_none(&mut self, slot: Slot, width: u8) -> Path<Slot> {
        if slot.ty == Ty::Word(width) || slot.ty == Ty::Word(Word::UNSIZED) {
            return Some(slot);
        } else if !slot.ty.meets(Ty::Word(width)) {
            return self.miss(Reason::Type);
        }
        let (word, widths) = (self.word(slot), [width, Word::UNSIZED]);
        let [own, none] = widths.map(|width| self.is_small_word(word, width));
        let is_small = self.ins().bor(own, none);
        let bits = self.bits_of_either_form(word, is_small, is_always_small(width), |this| {
            this.require_box(word, Reason::Type, |this| {
                let [own, none] = widths.map(|width| this.header_is(word, header(width)));
                this.ins().bor(own, none)
            });
        });
        Some(self.new_word(Word::UNSIZED, bits))
    }

    /// Goes on only with a word that has exactly this width.
    pub fn require_width(&mut self, word: ir::Value, width: u8, reason: Reason) {
        let is_small = self.is_small_word(word, width);
        if is_always_small(width) {
            return self.require(is_small, reason);
        }
        self.bits_of_either_form(word, is_small, false, |this| {
            this.require_box(word, reason, |this| this.header_is(word, header(width)));
        });
    }

    fn is_small_word(&mut self, word: ir::Value, width: u8) -> ir::Value {
        let low = self.ins().ireduce(I16, word);
        self.ins().icmp_imm_u(IntCC::Equal, low, Value::small_word(width, 0).bits() as i64)
    }

    fn small_bits(&mut self, word: ir::Value) -> ir::Value {
        self.ins().ushr_imm_u(word, i64::from(SMALL_WORD_SHIFT))
    }

    fn require_box(
        &mut self,
        word: ir::Value,
        reason: Reason,
        fits: impl FnOnce(&mut Self) -> ir::Value,
    ) {
        let is_object = self.test_tag(IntCC::Equal, word, OBJECT_TAG);
        self.require(is_object, reason);
        let fits = fits(self);
        self.require(fits, reason);
    }

    /// Where the word is not small, `check` makes sure of its box. It must leave the state as it is.
    fn bits_of_either_form(
        &mut self,
        word: ir::Value,
        is_small: ir::Value,
        box_is_rare: bool,
        check: impl FnOnce(&mut Self),
    ) -> ir::Value {
        let [boxed, done] = [box_is_rare, false].map(|cold| self.new_block(cold));
        let (bits, small) = (self.param(done, I64), self.small_bits(word));
        self.ins().brif(is_small, done, &[small.into()], boxed, &[]);
        let was_cold = self.state.cold;
        (self.block, self.state.cold) = (boxed, was_cold || box_is_rare);
        check(self);
        let large = self.load(word, payload(0));
        self.jump(done, &[large]);
        (self.block, self.state.cold) = (done, was_cold);
        self.state.note_field(word, NOTED_BITS, Slot::word(bits, Ty::Immediate));
        bits
    }
}
