//! The inline forms of Oz's arrays and tuples.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder};
use ozvm_bytecode::Reg;
use ozvm_bytecode::builtins::OzForm;
use ozvm_runtime::layout::OBJECT_TAG;
use ozvm_runtime::{Entity, Kind, Seen, Value, sym};

use super::Emitter;
use super::record::RECORD;
use crate::stats::Reason;
use crate::translate::emit::payload;
use crate::translate::state::{Slot, Ty};
use crate::translate::{Path, Translator};

const CHECKED: usize = usize::MAX / 4;

/// Each waits for its first two operands.
pub fn inline_form<'a>(form: OzForm) -> Emitter<'a> {
    match form {
        OzForm::ArrayGet => Translator::oz_array_get,
        OzForm::ArrayPut => Translator::oz_array_put,
        OzForm::ArrayExchange => Translator::oz_array_exchange,
        OzForm::DotExchange => Translator::oz_dot_exchange,
        OzForm::Dot => Translator::oz_dot,
        OzForm::DotAssign => Translator::oz_dot_assign,
    }
}

impl Translator<'_> {
    pub fn expect_entity(&mut self, slot: Slot, entity: Entity) -> Path<Slot> {
        match slot.ty {
            Ty::Object(header) if header == entity.header(header.payload_words()) => {
                return Some(slot);
            }
            Ty::Any | Ty::Determined | Ty::Kind(Kind::Entity) => {}
            _ => return self.miss(Reason::Type),
        }
        let word = self.word(slot);
        if slot.ty != Ty::Kind(Kind::Entity) {
            let is_object = self.test_tag(IntCC::Equal, word, OBJECT_TAG);
            self.require(is_object, Reason::Type);
        }
        // What has been checked is noted like a field, since no type says it.
        let checked = CHECKED + entity as usize;
        if self.state.noted_field(word, checked).is_none() {
            let is_entity = self.header_is(word, entity.header(0));
            self.require(is_entity, Reason::Type);
            self.state.note_field(word, checked, Slot::constant(sym::TRUE));
        }
        Some(self.state.refine(slot, Ty::Kind(Kind::Entity)))
    }

    pub fn entity_part(&mut self, slot: Slot, entity: Entity, index: usize) -> Path<Slot> {
        let entity = self.expect_entity(slot, entity)?;
        let word = self.word(entity);
        Some(Slot::word(self.load(word, payload(index)), Ty::Any))
    }

    /// The number of words in a block's payload from `first` on.
    fn elements(&mut self, block: Slot, first: usize) -> ir::Value {
        let words = self.payload_words(block);
        self.ins().iadd_imm_s(words, -(first as i64))
    }

    /// The block, moved along so that its first element is the one at the index in `reg`. It has
    /// `length` elements, the first with the tagged index `low`.
    fn indexed(&mut self, block: Slot, [low, length]: [ir::Value; 2], reg: Reg) -> Path<ir::Value> {
        let index = self.expect_word(reg, Ty::INT)?;
        // A difference that wraps round is negative or huge, and so out of range either way.
        let difference = self.ins().isub(index, low);
        let offset = self.ins().ushr_imm_u(difference, 1);
        let inside = self.ins().icmp(IntCC::UnsignedLessThan, offset, length);
        self.require(inside, Reason::Type);
        let (word, bytes) = (self.word(block), self.ins().ishl_imm_u(offset, 3));
        Some(self.ins().iadd(word, bytes))
    }

    fn oz_element(&mut self, args: &[Reg]) -> Path<ir::Value> {
        // The length is noted like a field. That it has been also says that this is an array.
        const LENGTH: usize = usize::MAX;
        let word = self.word(self.get(args[0]));
        let length = match self.state.noted_field(word, LENGTH) {
            Some(length) => length,
            None => {
                let array = self.expect_entity(self.get(args[0]), Entity::Array)?;
                let length =
                    Slot::word(self.elements(array, Entity::ARRAY_ELEMENTS), Ty::Immediate);
                self.state.note_field(word, LENGTH, length);
                length
            }
        };
        let array = self.get(args[0]);
        let low = self.load_field(array, false, Entity::ARRAY_LOW);
        let bounds = [self.word(low), self.word(length)];
        self.indexed(array, bounds, args[1])
    }

    pub fn oz_array_get(&mut self, args: &[Reg]) -> Path<Slot> {
        let element = self.oz_element(args)?;
        Some(Slot::word(self.load(element, payload(Entity::ARRAY_ELEMENTS)), Ty::Any))
    }

    pub fn oz_array_put(&mut self, args: &[Reg]) -> Path<Slot> {
        self.oz_array_exchange(args).map(|_| Slot::constant(sym::UNIT))
    }

    fn oz_array_exchange(&mut self, args: &[Reg]) -> Path<Slot> {
        let (element, array) = (self.oz_element(args)?, self.word(self.get(args[0])));
        self.require_home(array, payload(Entity::HOME));
        let old = self.load(element, payload(Entity::ARRAY_ELEMENTS));
        self.store_with_barrier(element, payload(Entity::ARRAY_ELEMENTS), self.get(args[2]));
        Some(Slot::word(old, Ty::Any))
    }

    /// `X.F`, on the kind of thing that `X` has been, or else on a tuple.
    pub fn oz_dot(&mut self, args: &[Reg]) -> Path<Slot> {
        let (seen, mut container) = (self.site.seen(), self.get(args[0]));
        if seen.any_of(Seen::ARRAY) {
            return self.oz_array_get(args);
        } else if seen.any_of(Seen::DICTIONARY) {
            return self.dictionary_get(args);
        } else if seen.any_of(Seen::CHUNK) {
            container = self.features_of_chunk(container)?;
        }
        if seen.any_of(Seen::CHUNK | Seen::RECORD) {
            return self.member(container, self.get(args[1]), &|this| this.miss(Reason::Type));
        }
        let record = self.require_type(container, RECORD, Reason::Type)?;
        let is_tuple = self.is_tuple(record);
        self.require(is_tuple, Reason::Type);
        let bounds = [self.constant(Value::int(1)), self.elements(record, 0)];
        let field = self.indexed(record, bounds, args[1])?;
        Some(Slot::word(self.load(field, payload(0)), Ty::Any))
    }

    /// Of a chunk, a class or an object.
    pub fn features_of_chunk(&mut self, chunk: Slot) -> Path<Slot> {
        let chunk = self.require_type(chunk, Ty::Kind(Kind::Entity), Reason::Type)?;
        let word = self.word(chunk);
        if self.state.noted_field(word, CHECKED + Entity::Object as usize).is_none() {
            let (id, last) = (self.header_id(word), Entity::Object.header(0).bits() as i64);
            let has_features = self.ins().icmp_imm_u(IntCC::UnsignedLessThanOrEqual, id, last);
            self.require(has_features, Reason::Type);
        }
        Some(self.load_field(chunk, false, Entity::FEATURES))
    }

    fn oz_dot_exchange(&mut self, args: &[Reg]) -> Path<Slot> {
        if !self.site.seen().any_of(Seen::DICTIONARY) {
            return self.oz_array_exchange(args);
        }
        let old = self.dictionary_get(args)?;
        self.dictionary_put(args).map(|_| old)
    }

    pub fn oz_dot_assign(&mut self, args: &[Reg]) -> Path<Slot> {
        match self.site.seen().any_of(Seen::DICTIONARY) {
            true => self.dictionary_put(args),
            false => self.oz_array_put(args),
        }
    }
}
