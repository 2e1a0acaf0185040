//! Records whose shape or feature is known only at run time.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder};
use ozvm_bytecode::Reg;
use ozvm_bytecode::builtins::RecordForm;
use ozvm_runtime::layout::SYMBOL_BYTE;
use ozvm_runtime::{Header, Kind, Lookup, Value, sym};

use super::Emitter;
use crate::stats::Reason;
use crate::stubs;
use crate::translate::emit::{HEADER, payload};
use crate::translate::state::{Slot, Ty};
use crate::translate::{Path, Translator};

pub const RECORD: Ty = Ty::Kind(Kind::Record);
const WIDTH: Ty = Ty::Int(0, Header::MAX_PAYLOAD_WORDS as i64);

/// None of these waits inline, since an open record may have the answer.
pub fn inline_form<'a>(form: RecordForm) -> Emitter<'a> {
    match form {
        RecordForm::Label => |t, args| {
            let record = t.record_or_literal(t.get(args[0]), |t, literal| t.answer(literal))?;
            Some(t.label(record))
        },
        RecordForm::Width => |t, args| {
            let none = Slot::constant(Value::int(0));
            let record = t.record_or_literal(t.get(args[0]), |t, _| t.answer(none))?;
            let width = t.payload_words(record);
            Some(Slot::word(t.ins().ishl_imm_u(width, 1), WIDTH))
        },
        RecordForm::HasFeature => |t, args| {
            t.select(args, &|t| t.answer(Slot::constant(sym::FALSE)))?;
            Some(Slot::constant(sym::TRUE))
        },
        RecordForm::CondSelect => |t, args| t.select(args, &|t| t.answer(t.get(args[2]))),
    }
}

impl Translator<'_> {
    /// Goes on with a record that has a header. For an atom or name, `literal` ends the path.
    pub fn record_or_literal(
        &mut self,
        value: Slot,
        literal: impl Fn(&mut Self, Slot) -> Path,
    ) -> Path<Slot> {
        let value = self.determined(value)?;
        self.having_type(value, RECORD, |this| {
            let word = this.word(value);
            let is_symbol = this.low_byte_is(word, SYMBOL_BYTE);
            this.require(is_symbol, Reason::Type);
            literal(this, Slot { ty: Ty::Immediate, ..value })
        })
    }

    /// Goes on only with a small integer, an atom or a name.
    pub fn feature(&mut self, value: Slot) -> Path<Slot> {
        let value = self.determined(value)?;
        if !value.ty.is(Ty::INT) && !value.as_constant().is_some_and(Value::is_symbol) {
            let word = self.word(value);
            let (is_int, is_symbol) = (self.is_int(word), self.low_byte_is(word, SYMBOL_BYTE));
            let is_feature = self.ins().bor(is_int, is_symbol);
            self.require(is_feature, Reason::Type);
        }
        Some(self.state.current(value))
    }

    /// The field of a record or literal, for the operands of `CondSelect`.
    fn select(&mut self, args: &[Reg], absent: &dyn Fn(&mut Self) -> Path) -> Path<Slot> {
        let feature = self.feature(self.get(args[1]))?;
        let record = self.record_or_literal(self.get(args[0]), |this, _| absent(this))?;
        self.field_at(record, feature, absent)
    }

    pub fn label(&mut self, record: Slot) -> Slot {
        self.look_up(record, Slot::constant(Lookup::LABEL))
    }

    /// Goes on with a record's field. Where it has none, `absent` ends the path.
    pub fn field_at(
        &mut self,
        record: Slot,
        feature: Slot,
        absent: impl FnOnce(&mut Self) -> Path,
    ) -> Path<Slot> {
        let position = self.look_up(record, feature);
        if let Some(position) = position.as_constant() {
            return match position.as_int() {
                Some(position) => Some(self.load_field(record, false, position as usize)),
                None => absent(self).and(None),
            };
        }
        let position = self.word(position);
        let is_present = self.is_int(position);
        let edge = self.fork(is_present, false);
        self.detour(edge, absent);
        let (word, bytes) = (self.word(record), self.ins().ishl_imm_u(position, 2));
        let field = self.ins().iadd(word, bytes);
        Some(Slot::word(self.load(field, payload(0)), Ty::Any))
    }

    /// `Vm::look_up`, through its cache.
    fn look_up(&mut self, record: Slot, feature: Slot) -> Slot {
        if let (Ty::Object(header), Some(feature)) = (record.ty, feature.as_constant()) {
            self.headers.push(header);
            return Slot::constant(self.vm.look_up(header, feature));
        }
        let (record, feature) = (self.word(record), self.word(feature));
        let header = self.load(record, HEADER);
        let entry = self.lookup_entry(header, feature);
        let [check, miss, done] = [false, true, false].map(|cold| self.new_block(cold));
        let answer = self.param(done, I64);

        let found = self.load(entry, offset_of!(Lookup, header) as i32);
        let is_same = self.ins().icmp(IntCC::Equal, found, header);
        self.ins().brif(is_same, check, &[], miss, &[]);
        self.block = check;
        let found = self.load(entry, offset_of!(Lookup, feature) as i32);
        let cached = self.load(entry, offset_of!(Lookup, answer) as i32);
        let is_same = self.ins().icmp(IntCC::Equal, found, feature);
        self.ins().brif(is_same, done, &[cached.into()], miss, &[]);
        self.block = miss;
        let fresh = self.query(stubs::LOOK_UP, [record, feature]);
        self.jump(done, &[fresh]);
        self.block = done;
        Slot::word(answer, Ty::Immediate)
    }

    fn lookup_entry(&mut self, header: ir::Value, feature: ir::Value) -> ir::Value {
        let shifted = self.ins().ishl_imm_u(header, i64::from(Lookup::HEADER_SHIFT));
        let (key, scatter) =
            (self.ins().bxor(shifted, feature), self.number(Lookup::SCATTER as i64));
        let hash = self.ins().imul(key, scatter);
        let index = self.ins().ushr_imm_u(hash, i64::from(u64::BITS - Lookup::INDEX_BITS));
        let offset = self.ins().ishl_imm_u(index, i64::from(size_of::<Lookup>().ilog2()));
        let entries = self.number(self.vm.lookups().as_ptr() as i64);
        self.ins().iadd(entries, offset)
    }

    /// Whether a record's features are `1..=n`.
    pub fn is_tuple(&mut self, record: Slot) -> ir::Value {
        let word = self.word(record);
        let id = self.header_id(word);
        let not_tuple = self.ins().band_imm_u(id, i64::from(Header::NOT_TUPLE << 8));
        self.ins().icmp_imm_u(IntCC::Equal, not_tuple, 0)
    }
}
