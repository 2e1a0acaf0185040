//! Strings. They are compared a word at a time, since their last word is padded with zeros.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder};
use ozvm_bytecode::Reg;
use ozvm_bytecode::builtins::StringForm;
use ozvm_runtime::layout::{CHAR_BYTE, STRING_BYTES, STRING_LENGTH, WORD_BYTES};
use ozvm_runtime::{Header, Kind, Value, sym};

use super::Emitter;
use crate::translate::emit::{MEMORY, payload};
use crate::translate::flow::Edge;
use crate::translate::state::{Slot, Ty};
use crate::translate::{Path, Translator};

pub const STRING: Ty = Ty::Kind(Kind::String);

/// How many leading operands the builtin waits for, and its common case.
pub fn inline_form<'a>(form: StringForm) -> (usize, Emitter<'a>) {
    match form {
        StringForm::Size => (1, |t, args| t.string_size(args[0])),
        StringForm::Sub => (2, Translator::string_sub),
        StringForm::FromChar => (1, |t, args| {
            let char = t.expect_word(args[0], Ty::Char)?;
            let byte = Slot::word(t.ins().ushr_imm_u(char, 8), Ty::Immediate);
            let ty = Ty::Object(Header::new(Kind::String, 0, STRING_BYTES + 1));
            Some(t.allocate_block(ty, &[Slot::constant(Value::int(1)), byte]))
        }),
        StringForm::Compare => (2, |t, args| {
            let (a, b) = (t.expect(args[0], STRING)?, t.expect(args[1], STRING)?);
            let [a, b] = t.string_ranks(a, b);
            for (cc, order) in
                [(IntCC::UnsignedGreaterThanOrEqual, sym::LESS), (IntCC::Equal, sym::GREATER)]
            {
                let goes_on = t.ins().icmp(cc, a, b);
                let decided = t.fork(goes_on, false);
                t.detour(decided, |t| t.answer(Slot::constant(order)));
            }
            Some(Slot::constant(sym::EQUAL))
        }),
    }
}

impl Translator<'_> {
    pub fn string_size(&mut self, reg: Reg) -> Path<Slot> {
        let string = self.expect_word(reg, STRING)?;
        Some(self.noted_length(string, |this| this.load(string, payload(STRING_LENGTH))))
    }

    fn string_sub(&mut self, args: &[Reg]) -> Path<Slot> {
        let size = self.string_size(args[0])?;
        let index = self.index(args[1], size)?;
        let (string, index) = (self.word(self.get(args[0])), self.ins().ushr_imm_u(index, 1));
        let address = self.ins().iadd(string, index);
        let byte = self.ins().uload8(I64, MEMORY, address, payload(STRING_BYTES));
        Some(self.char_of(byte))
    }

    pub fn char_of(&mut self, byte: ir::Value) -> Slot {
        let shifted = self.ins().ishl_imm_u(byte, 8);
        Slot::word(self.ins().bor_imm_u(shifted, CHAR_BYTE as i64), Ty::Char)
    }

    /// Two unsigned numbers that are in the same order as two strings.
    pub fn string_ranks(&mut self, a: Slot, b: Slot) -> [ir::Value; 2] {
        let strings = [self.word(a), self.word(b)];
        let lengths = strings.map(|string| self.load(string, payload(STRING_LENGTH)));
        let shorter = self.ins().umin(lengths[0], lengths[1]);
        let (end, zero) = (self.ins().ushr_imm_u(shorter, 1), self.number(0));
        let [head, body, differ, done] = [(); 4].map(|()| self.new_block(false));
        let (offset, ranks) = (self.param(head, I64), [(); 2].map(|()| self.param(done, I64)));
        self.jump(head, &[zero]);
        self.block = head;
        let is_inside = self.ins().icmp(IntCC::UnsignedLessThan, offset, end);
        self.ins().brif(is_inside, body, &[], done, &lengths.map(Into::into));
        self.block = body;
        let words = strings.map(|string| {
            let address = self.ins().iadd(string, offset);
            self.load(address, payload(STRING_BYTES))
        });
        let are_same = self.ins().icmp(IntCC::Equal, words[0], words[1]);
        let next = self.ins().iadd_imm_u(offset, WORD_BYTES as i64);
        self.ins().brif(are_same, head, &[next.into()], differ, &[]);
        self.block = differ;
        let words = words.map(|word| self.ins().bswap(word));
        self.jump(done, &words);
        self.block = done;
        ranks
    }

    /// Goes on where a string is another than the constant. The edge is where it is the same.
    pub fn unless_text(&mut self, string: ir::Value, text: &[u8]) -> Edge {
        let length = Value::int(text.len() as i64).bits();
        let words = text
            .chunks(WORD_BYTES)
            .map(|chunk| chunk.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)));
        let other = self.new_block(false);
        for (expected, index) in std::iter::once(length).chain(words).zip(STRING_LENGTH..) {
            let found = self.load(string, payload(index));
            let is_same = self.ins().icmp_imm_s(IntCC::Equal, found, expected as i64);
            let next = self.new_block(false);
            self.ins().brif(is_same, next, &[], other, &[]);
            self.block = next;
        }
        Edge { block: std::mem::replace(&mut self.block, other), state: self.state.clone() }
    }
}
