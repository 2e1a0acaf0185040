//! Oz's dictionaries, as `ozvm_runtime` lays them out: keys and values in turn, probed linearly.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder};
use ozvm_bytecode::Reg;
use ozvm_bytecode::builtins::DictionaryForm;
use ozvm_runtime::layout::ARRAY_ELEMENTS;
use ozvm_runtime::{Dictionary, Entity, Kind, Value, sym};

use super::Emitter;
use crate::stats::Reason;
use crate::translate::emit::payload;
use crate::translate::state::{Slot, Ty};
use crate::translate::{Path, Translator};

const KEY: i32 = payload(ARRAY_ELEMENTS);
const VALUE: i32 = payload(ARRAY_ELEMENTS + 1);

pub fn inline_form<'a>(form: DictionaryForm) -> Emitter<'a> {
    match form {
        DictionaryForm::Get => Translator::dictionary_get,
        DictionaryForm::CondGet => |t, args| t.entry_or(args, |t| t.answer(t.get(args[2]))),
        DictionaryForm::Member => |t, args| {
            t.entry_or(args, |t| t.answer(Slot::constant(sym::FALSE)))?;
            Some(Slot::constant(sym::TRUE))
        },
        DictionaryForm::Put => Translator::dictionary_put,
    }
}

/// Where a key is, or would go.
struct Probe {
    dictionary: ir::Value,
    key: ir::Value,
    /// The table, moved along so that its first bucket is the one meant.
    bucket: ir::Value,
    capacity: ir::Value,
    is_found: ir::Value,
}

impl Translator<'_> {
    fn probe(&mut self, args: &[Reg]) -> Path<Probe> {
        let dictionary = self.determined(self.get(args[0]))?;
        let table = self.entity_part(dictionary, Entity::Dictionary, Dictionary::TABLE)?;
        let key = self.feature(self.get(args[1]))?;
        let words = self.payload_words(Slot { ty: Ty::Kind(Kind::Array), ..table });
        // The one word before the elements is shifted out.
        let capacity = self.ins().ushr_imm_u(words, 1);
        let mask = self.ins().iadd_imm_s(capacity, -1);
        let (dictionary, table, key) = (self.word(dictionary), self.word(table), self.word(key));
        let scatter = self.number(Dictionary::SCATTER as i64);
        let hash = self.ins().imul(key, scatter);
        let start = self.ins().rotr_imm_u(hash, i64::from(Dictionary::ROTATION));

        let [head, occupied, done] = [(); 3].map(|()| self.new_block(false));
        let unmasked = self.param(head, I64);
        self.jump(head, &[start]);
        self.block = head;
        let index = self.ins().band(unmasked, mask);
        let offset = self.ins().ishl_imm_u(index, 4);
        let bucket = self.ins().iadd(table, offset);
        let found = self.load(bucket, KEY);
        let is_found = self.ins().icmp(IntCC::Equal, found, key);
        self.ins().brif(is_found, done, &[], occupied, &[]);
        self.block = occupied;
        let (is_empty, next) =
            (self.equals(found, Dictionary::EMPTY), self.ins().iadd_imm_u(index, 1));
        self.ins().brif(is_empty, done, &[], head, &[next.into()]);
        self.block = done;
        Some(Probe { dictionary, key, bucket, capacity, is_found })
    }

    /// Goes on with the key's value. Where there is none, `absent` ends the path.
    pub fn entry_or(&mut self, args: &[Reg], absent: impl FnOnce(&mut Self) -> Path) -> Path<Slot> {
        let Probe { bucket, is_found, .. } = self.probe(args)?;
        let edge = self.fork(is_found, false);
        self.detour(edge, absent);
        Some(Slot::word(self.load(bucket, VALUE), Ty::Any))
    }

    pub fn dictionary_get(&mut self, args: &[Reg]) -> Path<Slot> {
        self.entry_or(args, |this| this.miss(Reason::Type))
    }

    /// Leaves a table that must grow to the runtime.
    pub fn dictionary_put(&mut self, args: &[Reg]) -> Path<Slot> {
        let Probe { dictionary, key, bucket, capacity, is_found } = self.probe(args)?;
        self.require_home(dictionary, payload(Entity::HOME));
        // The tagged count is twice the number of entries.
        let count = self.load(dictionary, payload(Dictionary::COUNT));
        let has_room = self.ins().icmp(IntCC::UnsignedLessThan, count, capacity);
        let fits = self.ins().bor(is_found, has_room);
        self.require(fits, Reason::Type);
        let more = self.ins().iadd_imm_u(count, Value::int(1).bits() as i64);
        let count = self.ins().select(is_found, count, more);
        self.store(dictionary, payload(Dictionary::COUNT), count);
        self.store(bucket, KEY, key);
        self.store_with_barrier(bucket, VALUE, self.get(args[2]));
        Some(Slot::constant(sym::UNIT))
    }
}
