//! Calls whose callee is not a closure with the call's own signature.

use ozvm_bytecode::Signature;

use crate::heap::Allocator;
use crate::{Dialect, Entity, Proc, Stop, SymbolKind, Value, Vm, sym};

pub enum Resolved {
    /// Run this with the closure and arguments that are now in `Vm::args`.
    Enter(&'static Proc),
    /// The callee was a name, and this is the tuple that it makes.
    Done(Value),
}

impl Proc {
    /// The entry of this procedure's closures that a call with `signature` goes to.
    #[inline]
    pub fn entry_for(&'static self, signature: Signature) -> &'static Proc {
        if self.signature == signature { self } else { self.alternate().unwrap_or(self) }
    }
}

impl Vm {
    /// Works out the call in `self.args`, which may change even if it fails.
    pub fn resolve_call(&mut self, signature: Signature) -> Result<Resolved, Stop> {
        let callee = self.args[0].follow();
        if self.dialect == Dialect::Ml
            && callee.is_symbol()
            && self.symbols.kind(callee) == SymbolKind::Name
            && !is_plain(callee)
        {
            let header = self.labelled_header(callee, signature.args())?;
            let tuple = self.heap.object(header, |index| self.args[1 + index]);
            return Ok(Resolved::Done(tuple.value()));
        }
        self.resolve_closure(signature).map(Resolved::Enter)
    }

    /// Like `resolve_call`, where only a function will do.
    #[inline]
    pub(crate) fn resolve_closure(&mut self, signature: Signature) -> Result<&'static Proc, Stop> {
        self.args[0] = self.args[0].follow();
        let proc = self.args[0].as_closure().map(|proc| proc.entry_for(signature));
        match (proc, signature.oz_arity()) {
            (Some(proc), _) if proc.signature == signature => Ok(proc),
            (_, Some(arity)) => self.resolve_oz(signature, arity),
            (Some(proc), None) => self.adapt_arguments(signature, proc.signature).map(|()| proc),
            (None, None) => Err(self.unexpected("a function", self.args[0])),
        }
    }

    /// An Oz call of something that is no procedure of its arity.
    fn resolve_oz(&mut self, signature: Signature, arity: usize) -> Result<&'static Proc, Stop> {
        let (callee, given) = (self.determined(self.args[0])?, signature.args());
        match (callee.as_entity(Entity::Object), callee.as_closure()) {
            (Some(object), _) if arity == 1 => {
                self.args.copy_within(..=given, 1);
                self.args[0] = self.applier_of(object, (given == 1).then_some(self.args[2]));
                self.resolve_closure(if given == 1 {
                    Signature::procedure(2)
                } else {
                    Signature::function(1)
                })
            }
            // The library calls the top level of a unit that it has loaded.
            (_, Some(proc)) if given == 0 && proc.signature == Signature::UNARY => {
                self.args[1] = sym::UNIT;
                Ok(proc)
            }
            (object, proc) => {
                let mut args = self.args[1..=given].to_vec();
                args.resize_with(arity, || self.new_variable());
                let (name, args) = (
                    if object.is_some() || proc.is_some() { "arity" } else { "apply" },
                    self.list(&args),
                );
                Err(self.raise_kernel(name, &[callee, args]))
            }
        }
    }

    /// Builds a tuple or takes one apart.
    fn adapt_arguments(&mut self, given: Signature, wanted: Signature) -> Result<(), Stop> {
        if wanted == Signature::UNARY && !given.is_curried() {
            let header = self.tuple_header(given.args())?;
            self.args[1] = self.heap.object(header, |index| self.args[1 + index]).value();
            return Ok(());
        }
        if given == Signature::UNARY && !wanted.is_curried() {
            let header = self.tuple_header(wanted.args())?;
            let argument = self.determined(self.args[1])?;
            if let Some(tuple) = argument.as_object().filter(|tuple| tuple.header() == header) {
                let fields = tuple.slots().iter();
                self.args[1..].iter_mut().zip(fields).for_each(|(arg, field)| *arg = field.get());
                return Ok(());
            }
        }
        Err(self.raise(sym::MATCH))
    }
}

/// `()` and the booleans are names too, but applying one is always a mistake.
fn is_plain(name: Value) -> bool {
    matches!(name, sym::UNIT | sym::FALSE | sym::TRUE)
}
