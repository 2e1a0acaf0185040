//! Oz's objects and classes.

use ozvm_bytecode::Reg;
use ozvm_bytecode::builtins::ObjectForm;
use ozvm_runtime::layout::CELL_CONTENT;
use ozvm_runtime::{Entity, Kind, Seen, sym};

use super::{CELL, Emitter};
use crate::stats::Reason;
use crate::translate::state::{Slot, Ty};
use crate::translate::{Path, Translator};

const OBJECT: Ty = Ty::Object(Entity::OBJECT_HEADER);
const CLASS: Ty = Ty::Object(Entity::CLASS_HEADER);

/// How many leading operands the builtin waits for, and its common case.
pub fn inline_form<'a>(form: ObjectForm) -> (usize, Emitter<'a>) {
    match form {
        ObjectForm::Class => (1, |t, args| t.object_part(args[0], Entity::CLASS)),
        ObjectForm::Methods => (1, |t, args| t.object_part(args[0], Entity::METHODS)),
        ObjectForm::State => (1, |t, args| t.object_part(args[0], Entity::STATE)),
        ObjectForm::Method => (0, Translator::method_for_message),
        ObjectForm::Get => (2, |t, args| t.attribute(args).map(|cell| t.content(cell))),
        ObjectForm::Set => (2, |t, args| t.attribute(args).map(|cell| t.assign(cell, args[2]))),
        ObjectForm::Exchange => {
            (2, |t, args| t.attribute(args).map(|cell| t.exchange_in(cell, args[2])))
        }
        ObjectForm::At => (2, |t, args| t.place(args).map(|cell| t.content(cell))),
        ObjectForm::Assign => (2, |t, args| t.place(args).map(|cell| t.assign(cell, args[2]))),
        ObjectForm::Swap => (2, |t, args| t.place(args).map(|cell| t.exchange_in(cell, args[2]))),
        ObjectForm::Entry => (1, |t, args| t.entry_of(args, OBJECT, Entity::METHODS)),
        ObjectForm::ClassEntry => (1, |t, args| t.entry_of(args, CLASS, Entity::CLASS_METHODS)),
        ObjectForm::LabelEntry => (2, |t, args| t.entry_in(t.get(args[0]), args[1])),
    }
}

impl Translator<'_> {
    fn object_part(&mut self, reg: Reg, index: usize) -> Path<Slot> {
        self.entity_part(self.get(reg), Entity::Object, index)
    }

    /// The cell of an attribute, from the object and the name.
    fn attribute(&mut self, args: &[Reg]) -> Path<Slot> {
        let object = self.expect(args[0], OBJECT)?;
        let state = self.load_field(object, false, Entity::STATE);
        let cell = self.member(state, self.get(args[1]), &|this| this.miss(Reason::Type))?;
        self.require_type(cell, CELL, Reason::Type)
    }

    /// The cell that the operand of `@` or `:=` is, or that it names.
    fn place(&mut self, args: &[Reg]) -> Path<Slot> {
        match self.site.seen().any_of(Seen::CHUNK) {
            true => self.attribute(args),
            false => self.expect(args[1], CELL),
        }
    }

    fn content(&mut self, cell: Slot) -> Slot {
        self.load_field(cell, false, CELL_CONTENT)
    }

    fn assign(&mut self, cell: Slot, content: Reg) -> Slot {
        self.exchange_in(cell, content);
        Slot::constant(sym::UNIT)
    }

    fn no_entry(&mut self) -> Path {
        if self.saw(Seen::ABSENT) {
            self.answer(Slot::constant(sym::UNIT))
        } else {
            self.miss(Reason::Type)
        }
    }

    /// From an owner of this type, which has its methods at `index`.
    fn entry_of(&mut self, args: &[Reg], ty: Ty, index: usize) -> Path<Slot> {
        let owner = if self.saw(Seen::ABSENT) {
            let owner = self.expect(args[0], Ty::Determined)?;
            self.having_type(owner, ty, Self::no_entry)?
        } else {
            self.expect(args[0], ty)?
        };
        let methods = self.load_field(owner, false, index);
        self.entry_in(methods, args[1])
    }

    fn entry_in(&mut self, table: Slot, key: Reg) -> Path<Slot> {
        let entry = self.member(table, self.get(key), &Self::no_entry)?;
        // Knowing this decides the caller's comparison with `unit`.
        if self.saw(Seen::RECORD) {
            Some(entry)
        } else {
            self.require_type(entry, Ty::Kind(Kind::Closure), Reason::Type)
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
