//! Oz's objects and classes.

use cranelift_codegen::ir::{self, InstBuilder};
use ozvm_bytecode::builtins::ObjectForm;
use ozvm_bytecode::{Instr, Reg};
use ozvm_runtime::layout::CELL_CONTENT;
use ozvm_runtime::{Entity, Kind, Seen, sym};

use super::{CELL, Emitter};
use crate::stats::Reason;
use crate::translate::emit::payload;
use crate::translate::state::{Slot, Ty};
use crate::translate::{Path, Translator};

/// How many leading operands the builtin waits for, and its common case.
pub fn inline_form<'a>(form: ObjectForm) -> (usize, Emitter<'a>) {
    match form {
        ObjectForm::Class => {
            (1, |t, args| t.entity_part(t.get(args[0]), Entity::Object, Entity::CLASS))
        }
        ObjectForm::Methods => {
            (1, |t, args| t.entity_part(t.get(args[0]), Entity::Object, Entity::METHODS))
        }
        ObjectForm::Method => (0, Translator::method_for_message),
        ObjectForm::Get => (2, Translator::get_attribute),
        ObjectForm::Set => (2, |t, args| t.exchange_attribute(args, false)),
        ObjectForm::Exchange => (2, |t, args| t.exchange_attribute(args, true)),
        ObjectForm::At => (2, |t, args| match t.names_attribute() {
            true => t.get_attribute(args),
            false => t.expect(args[1], CELL).map(|cell| t.load_field(cell, false, CELL_CONTENT)),
        }),
        ObjectForm::Assign => (2, |t, args| match t.names_attribute() {
            true => t.exchange_attribute(args, false),
            false => t.exchange(&args[1..]).map(|_| Slot::constant(sym::UNIT)),
        }),
        ObjectForm::Swap => (2, |t, args| match t.names_attribute() {
            true => t.exchange_attribute(args, true),
            false => t.exchange(&args[1..]),
        }),
        ObjectForm::Entry => (1, |t, args| t.entry_of(args, Entity::Object, Entity::METHODS)),
        ObjectForm::ClassEntry => {
            (1, |t, args| t.entry_of(args, Entity::Class, Entity::CLASS_METHODS))
        }
        ObjectForm::LabelEntry => (2, |t, args| t.entry_in(t.get(args[0]), args[1])),
    }
}

impl Translator<'_> {
    /// Whether the operand of `@` or `:=` has been a name rather than a cell.
    fn names_attribute(&self) -> bool {
        self.site.seen().any_of(Seen::CHUNK)
    }

    /// From the object and the name: an address, and the attribute's offset from it.
    fn attribute(&mut self, args: &[Reg]) -> Path<(ir::Value, i32)> {
        let object = self.expect_entity(self.get(args[0]), Entity::Object)?;
        let object = self.word(object);
        // It is loaded each time, since any call may move the attributes into cells.
        let layout = Slot::word(self.load(object, payload(Entity::LAYOUT)), Ty::Any);
        let missing = |this: &mut Self| this.miss(Reason::Type);
        let (_, position) = self.find_member(layout, self.get(args[1]), &missing)?;
        if let Some(position) = position.as_constant().and_then(|position| position.as_int()) {
            return Some((object, payload(Entity::ATTRIBUTES + position as usize)));
        }
        let position = self.word(position);
        let bytes = self.ins().ishl_imm_u(position, 2);
        Some((self.ins().iadd(object, bytes), payload(Entity::ATTRIBUTES)))
    }

    fn get_attribute(&mut self, args: &[Reg]) -> Path<Slot> {
        let (address, offset) = self.attribute(args)?;
        Some(Slot::word(self.load(address, offset), Ty::Any))
    }

    fn exchange_attribute(&mut self, args: &[Reg], gives_old: bool) -> Path<Slot> {
        let ((address, offset), object) = (self.attribute(args)?, self.word(self.get(args[0])));
        self.require_home(object, payload(Entity::HOME));
        let old = gives_old.then(|| Slot::word(self.load(address, offset), Ty::Any));
        self.store_with_barrier(address, offset, self.get(args[2]));
        Some(old.unwrap_or(Slot::constant(sym::UNIT)))
    }

    fn no_entry(&mut self) -> Path {
        if self.saw(Seen::ABSENT) {
            self.answer(Slot::constant(sym::UNIT))
        } else {
            self.miss(Reason::Type)
        }
    }

    /// From an owner of this type, which has its methods at `index`.
    fn entry_of(&mut self, args: &[Reg], entity: Entity, index: usize) -> Path<Slot> {
        let owner = if self.saw(Seen::ABSENT) {
            let owner = self.expect(args[0], Ty::Determined)?;
            self.passing(|this| this.expect_entity(owner, entity), Self::no_entry)?
        } else {
            self.expect_entity(self.get(args[0]), entity)?
        };
        let methods = self.load_field(owner, false, index);
        self.entry_in(methods, args[1])
    }

    fn entry_in(&mut self, table: Slot, key: Reg) -> Path<Slot> {
        let entry = self.member(table, self.get(key), &Self::no_entry)?;
        // Knowing that it is a procedure decides the comparison with `unit`. A record of entries
        // goes to another builtin instead.
        match self.site.next().instr() {
            Instr::Compare { .. } => {
                self.require_type(entry, Ty::Kind(Kind::Closure), Reason::Type)
            }
            _ => Some(entry),
        }
    }

    fn method_for_message(&mut self, args: &[Reg]) -> Path<Slot> {
        let class = self.determined(self.get(args[0]))?;
        let methods = self.entity_part(class, Entity::Class, Entity::CLASS_METHODS)?;
        let absent = |this: &mut Self| this.answer(Slot::constant(sym::UNIT));
        let methods = self.record_or_literal(methods, |this, _| absent(this))?;
        let message = self.record_or_literal(self.get(args[1]), |this, label| {
            let method = this.field_at(methods, label, absent)?;
            this.answer(method)
        })?;
        let label = self.label(message);
        self.field_at(methods, label, absent)
    }
}
