//! Records whose shape or feature is known only at run time.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{self, InstBuilder};
use ozvm_bytecode::Reg;
use ozvm_bytecode::builtins::RecordForm;
use ozvm_runtime::layout::SYMBOL_BYTE;
use ozvm_runtime::{Header, Kind, Lookup, Seen, Value, sym};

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
        RecordForm::Relabel => Translator::relabel,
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

    /// The field of a record, literal, chunk or dictionary, for the operands of `CondSelect`.
    fn select(&mut self, args: &[Reg], absent: &dyn Fn(&mut Self) -> Path) -> Path<Slot> {
        if self.site.seen().any_of(Seen::DICTIONARY) {
            return self.entry_or(args, absent);
        }
        let mut container = self.determined(self.get(args[0]))?;
        if self.site.seen().any_of(Seen::CHUNK) {
            container = self.features_of_chunk(container)?;
        }
        self.member(container, self.get(args[1]), absent)
    }

    /// Goes on with the field of a record, through the site's cache if that has met one shape and
    /// one feature. Where a record or literal has no such field, `absent` ends the path.
    pub fn member(
        &mut self,
        record: Slot,
        feature: Slot,
        absent: &dyn Fn(&mut Self) -> Path,
    ) -> Path<Slot> {
        let (record, position) = self.find_member(record, feature, absent)?;
        Some(self.field_at_position(record, position))
    }

    /// The same, but goes on with the record and the field's position.
    pub fn find_member(
        &mut self,
        record: Slot,
        feature: Slot,
        absent: &dyn Fn(&mut Self) -> Path,
    ) -> Path<(Slot, Slot)> {
        let is_known = matches!(record.ty, Ty::Object(_)) && feature.as_constant().is_some();
        let only = self.site.only_shape().filter(|_| !is_known && !self.saw(Seen::ABSENT));
        let Some((header, position)) = only else {
            let feature = self.feature(feature)?;
            let record = match self.saw(Seen::ABSENT) {
                true => self.record_or_literal(record, |this, _| absent(this))?,
                false => self.require_type(record, RECORD, Reason::Type)?,
            };
            return Some((record, self.position_of(record, feature, absent)?));
        };
        let record = self.require_type(record, Ty::Object(header), Reason::Type)?;
        self.require_same(feature, self.vm.tags_of(header).1[position as usize])?;
        Some((record, Slot::constant(Value::int(position.into()))))
    }

    /// Goes on only where a value is this immediate.
    fn require_same(&mut self, mut value: Slot, expected: Value) -> Path {
        if self.saw(Seen::TRANSIENT) {
            value = self.determined(value)?;
        }
        if value.as_constant() != Some(expected) {
            let word = self.word(value);
            let is_same = self.equals(word, expected);
            self.require(is_same, Reason::Type);
            self.state.replace(value, Slot::constant(expected));
        }
        Some(())
    }

    /// Where the label has always been the same, the new record has a known shape.
    fn relabel(&mut self, args: &[Reg]) -> Path<Slot> {
        let (Some((header, _)), Ty::Object(old)) = (self.site.only_shape(), self.get(args[1]).ty)
        else {
            return self.miss(Reason::Type);
        };
        let (label, features) = self.vm.tags_of(header);
        if !old.is(Kind::Record) || self.vm.tags_of(old).1 != features {
            return self.miss(Reason::Type);
        }
        self.require_same(self.get(args[0]), label)?;
        let field = |index| self.load_field(self.get(args[1]), false, index);
        let fields: Vec<_> = (0..header.payload_words()).map(field).collect();
        Some(self.new_block_of(Ty::Object(header), &fields))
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
        let position = self.position_of(record, feature, absent)?;
        Some(self.field_at_position(record, position))
    }

    fn position_of(
        &mut self,
        record: Slot,
        feature: Slot,
        absent: impl FnOnce(&mut Self) -> Path,
    ) -> Path<Slot> {
        let position = self.look_up(record, feature);
        match position.as_constant() {
            Some(Lookup::ABSENT) => return absent(self).and(None),
            Some(_) => return Some(position),
            None => {}
        }
        let word = self.word(position);
        let is_present = self.is_int(word);
        let edge = self.fork(is_present, false);
        self.detour(edge, absent);
        Some(position)
    }

    fn field_at_position(&mut self, record: Slot, position: Slot) -> Slot {
        if let Some(position) = position.as_constant().and_then(Value::as_int) {
            return self.load_field(record, false, position as usize);
        }
        let (word, position) = (self.word(record), self.word(position));
        let bytes = self.ins().ishl_imm_u(position, 2);
        let field = self.ins().iadd(word, bytes);
        Slot::word(self.load(field, payload(0)), Ty::Any)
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
        if let Ty::Object(header) = record.ty {
            return self.ins().iconst(I8, i64::from(header.id() & Header::NOT_TUPLE == 0));
        }
        let word = self.word(record);
        let id = self.header_id(word);
        let not_tuple = self.ins().band_imm_u(id, i64::from(Header::NOT_TUPLE << 8));
        self.ins().icmp_imm_u(IntCC::Equal, not_tuple, 0)
    }
}
