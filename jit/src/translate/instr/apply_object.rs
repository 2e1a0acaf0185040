//! `{Object Message}` where the message is a record, as it is when it comes from a stream.

use std::mem::offset_of;

use ozvm_bytecode::{Reg, Signature};
use ozvm_runtime::{Entity, Kind, Proc, Seen};

use crate::stats::Reason;
use crate::translate::builtin::record::RECORD;
use crate::translate::instr::call::Target;
use crate::translate::state::{Slot, Ty};
use crate::translate::{Path, Translator};

/// A method takes the object and the message.
const METHOD: Signature = Signature::procedure(2);

impl Translator<'_> {
    /// Calls the method if the callee is an object that has one. The path goes on for any other.
    pub fn apply_object(&mut self, callee: Reg, message: Reg) -> Path {
        let site = self.site;
        let is_steady = self.optimises() && !self.saw(Seen::MANY);
        let expected = site.target.get().filter(|proc| is_steady && proc.signature == METHOD);
        let (method, others) =
            self.misses_of(|this| this.method_to_call(callee, message, expected));
        if let Some(method) = method
            && self.call_method(method, self.get_all(&[callee, message]), expected).is_some()
        {
            self.goto_next();
        }
        self.site = site;
        self.merge(Some(others).filter(|edges| !edges.is_empty())?);
        Some(())
    }

    fn method_to_call(
        &mut self,
        callee: Reg,
        message: Reg,
        expected: Option<&'static Proc>,
    ) -> Path<Slot> {
        let object = self.expect_entity(self.get(callee), Entity::Object)?;
        let methods = self.load_field(object, false, Entity::METHODS);
        let methods = self.require_type(methods, RECORD, Reason::CallTarget)?;
        let label = self.label_of_message(self.get(message))?;
        let method = self.field_at(methods, label, |this| this.miss(Reason::CallTarget))?;
        if let Some(proc) = expected {
            self.depend_on(proc);
            return self.require_type(method, Ty::closure(proc), Reason::CallTarget);
        }
        let method = self.require_type(method, Ty::Kind(Kind::Closure), Reason::CallTarget)?;
        let proc = self.proc_address(method);
        let fits = self.has_signature(proc, METHOD);
        self.require(fits, Reason::CallTarget);
        Some(method)
    }

    /// The label of a record, or else the message itself. What is no literal has no method.
    fn label_of_message(&mut self, message: Slot) -> Path<Slot> {
        let message = self.determined(message)?;
        if message.ty.is(RECORD) {
            return Some(self.label(message));
        }
        // The label joins the paths as one more register.
        let label_here = |this: &mut Self, label| {
            this.state.slots.push(label);
            this.suspend()
        };
        let (record, others) =
            self.misses_of(|this| this.require_type(message, RECORD, Reason::Type));
        let label = record.map(|record| self.label(record));
        let mut edges = Vec::from_iter(label.map(|label| label_here(self, label)));
        if !others.is_empty() {
            self.merge(others);
            let literal = self.feature(message);
            edges.extend(literal.map(|literal| label_here(self, literal)));
        }
        self.merge(Some(edges).filter(|edges| !edges.is_empty())?);
        self.state.slots.pop()
    }

    fn call_method(
        &mut self,
        method: Slot,
        args: Vec<Slot>,
        expected: Option<&'static Proc>,
    ) -> Path {
        if let Some(proc) = expected {
            return self.call_known(proc, method, args);
        }
        self.note_call();
        let (words, proc) = (self.words(&[method, args[0], args[1]]), self.proc_address(method));
        let code = self.load(proc, offset_of!(Proc, entry.code) as i32);
        self.transfer(Target::Address(code), &words)
    }
}
