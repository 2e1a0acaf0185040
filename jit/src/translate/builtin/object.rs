//! Oz's objects and classes.

use ozvm_bytecode::Reg;
use ozvm_bytecode::builtins::ObjectForm;
use ozvm_runtime::{Entity, sym};

use super::Emitter;
use crate::translate::state::Slot;
use crate::translate::{Path, Translator};

/// How many leading operands the builtin waits for, and its common case.
pub fn inline_form<'a>(form: ObjectForm) -> (usize, Emitter<'a>) {
    match form {
        ObjectForm::Class => (1, |t, args| t.object_part(args[0], Entity::CLASS)),
        ObjectForm::Methods => (1, |t, args| t.object_part(args[0], Entity::METHODS)),
        ObjectForm::State => (1, |t, args| t.object_part(args[0], Entity::STATE)),
        ObjectForm::Method => (0, Translator::method_for_message),
    }
}

impl Translator<'_> {
    fn object_part(&mut self, reg: Reg, index: usize) -> Path<Slot> {
        self.entity_part(self.get(reg), Entity::Object, index)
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
