//! Globals, and what can be known of their fields.
//!
//! A global is set once, and a record or closure never changes. So the translation can look at the
//! very value that the code will load. After `val compare = lexical Int.compare`, for example, it
//! knows which function `compare` has captured, and can inline that.

use cranelift_codegen::ir;
use ozvm_bytecode::GlobalId;
use ozvm_runtime::{Kind, Value};

use super::Translator;
use super::state::{Slot, Ty};

impl Translator<'_> {
    pub fn global(&mut self, id: GlobalId) -> Slot {
        let global = self.site.proc.module.global(id);
        let value = self.vm.read_global(global);
        self.foreseen(value, |this| {
            let address = this.address(global);
            this.load(address, 0)
        })
    }

    /// The field at `index` of an object, which `load` gets.
    pub fn foreseen_field(
        &mut self,
        object: ir::Value,
        index: usize,
        load: impl FnOnce(&mut Self) -> ir::Value,
    ) -> Slot {
        // A path that never runs may take the object for a larger one.
        let field = self.foreseen.get(&object).and_then(|known| known.slots().get(index));
        self.foreseen(field.map_or(Value::HOLE, |field| field.get()), load)
    }

    /// What `load` gives, which is `value` wherever the collector has moved it. A hole says nothing.
    fn foreseen(&mut self, value: Value, load: impl FnOnce(&mut Self) -> ir::Value) -> Slot {
        if value == Value::HOLE {
            return Slot::word(load(self), Ty::Any);
        } else if self.vm.is_constant(value) {
            return Slot::constant(value);
        }
        let word = load(self);
        let immutable = value.as_kind(Kind::Record).or(value.as_kind(Kind::Closure));
        self.foreseen.extend(immutable.map(|object| (word, object)));
        Slot::word(word, Ty::of(value))
    }
}
