//! Making values for the host, and taking them apart.

use crate::layout::WORD_BYTES;
use crate::{Dialect, Halt, Header, Stop, SymbolKind, Value, Vm, sym};

impl Vm {
    /// Makes sure that `words` more can be allocated without a collection. The limit on the heap
    /// applies again at the next one.
    pub fn overdraw(&mut self, words: usize) -> Result<(), Stop> {
        let max_bytes = self.heap.max_bytes;
        let bytes = words.saturating_mul(WORD_BYTES).saturating_add(self.heap.old_bytes());
        match bytes <= max_bytes + max_bytes / 2 && words < Header::MAX_PAYLOAD_WORDS {
            true => Ok(()),
            false => Err(self.halt(Halt::OutOfMemory(max_bytes))),
        }
    }

    /// The bytes of a string, or in Oz of a virtual string.
    pub fn expect_text(&mut self, operand: Value) -> Result<Vec<u8>, Stop> {
        match self.dialect {
            Dialect::Ml => self.expect_string(operand).map(Vec::from),
            Dialect::Oz => self.expect_virtual_string(operand),
        }
    }

    /// The language's string of these bytes. It never asks for a collection first.
    pub fn text(&mut self, bytes: &[u8]) -> Result<Value, Stop> {
        if self.dialect == Dialect::Ml {
            return self.overdraw(bytes.len() / WORD_BYTES).map(|()| self.string(bytes));
        }
        self.overdraw(2 * bytes.len())?;
        Ok(bytes.iter().rfold(sym::NIL, |rest, &byte| self.cons(Value::int(byte.into()), rest)))
    }

    /// An atom, or in ML the constructor that a capital letter stands for.
    pub fn label(&mut self, text: &str) -> Value {
        self.check_tables();
        match self.dialect == Dialect::Ml && text.starts_with(char::is_uppercase) {
            true => self.symbols.intern(SymbolKind::Constructor, text),
            false => self.atom_of_bytes(text.as_bytes()),
        }
    }

    pub fn feature_named(&mut self, text: &str) -> Value {
        self.atom_of_bytes(text.as_bytes())
    }

    pub fn is_functor(&mut self, value: Value) -> bool {
        let mark = self.library_value("Loading", &["functorMark"]);
        value.entity().and(mark).and_then(|mark| self.subtree(value, mark)).is_some()
    }

    /// The spelling of an atom or a constructor.
    pub fn spelling(&self, value: Value) -> Option<&str> {
        let is_spelled = value.is_symbol() && self.symbols.kind(value) != SymbolKind::Name;
        is_spelled.then(|| self.symbols.text(value))
    }

    /// The label and the features of a list cell or record. An atom is a record without any.
    pub fn label_and_features(&self, value: Value) -> Option<(Value, Vec<Value>)> {
        let shape =
            self.shapes.of(value).map(|(label, arity)| (label, self.shapes[arity].visible()));
        shape.or_else(|| value.is_symbol().then(|| (value, Vec::new())))
    }
}
