//! The types that the translation tells apart, and the code that tests for each.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I8;
use cranelift_codegen::ir::{self, InstBuilder};
use ozvm_runtime::layout::*;
use ozvm_runtime::{Header, Kind, Proc, Value, View, sym};

use super::emit::{HEADER, MEMORY};
use super::state::Slot;
use super::{Path, Translator};
use crate::stats::Reason;

/// A set of values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ty {
    Any,
    /// Anything but a transient.
    Determined,
    /// Anything that is neither a pointer nor a small word, and so equals only itself.
    Immediate,
    /// A word of Standard ML with this width, in either form.
    Word(u8),
    /// A small integer within these bounds.
    Int(i64, i64),
    Char,
    Bool,
    Cons,
    /// An object of this kind.
    Kind(Kind),
    /// An object with this header.
    Object(Header),
}

impl Ty {
    pub const INT: Ty = Ty::Int(Value::MIN_INT, Value::MAX_INT);
    pub const REAL: Ty = Ty::Object(Header::REAL);

    /// What will always be true of a value.
    pub fn of(value: Value) -> Ty {
        match value.view() {
            _ if value.as_transient().is_some() => Ty::Any,
            _ if let Some(word) = value.as_word() => Ty::Word(word.width),
            View::Int(n) => Ty::Int(n, n),
            View::Char(_) => Ty::Char,
            View::Cons(_) => Ty::Cons,
            View::Object(_, object) => Ty::Object(object.header()),
            _ if matches!(value, sym::TRUE | sym::FALSE) => Ty::Bool,
            _ => Ty::Immediate,
        }
    }

    pub fn closure(proc: &Proc) -> Ty {
        Ty::Object(proc.header)
    }

    pub fn is_word(self) -> bool {
        matches!(self, Ty::Word(_))
    }

    fn parent(self) -> Ty {
        match self {
            Ty::Int(..) | Ty::Char | Ty::Bool => Ty::Immediate,
            Ty::Object(header) => Ty::Kind(header.kind()),
            Ty::Immediate | Ty::Word(_) | Ty::Cons | Ty::Kind(_) => Ty::Determined,
            Ty::Determined | Ty::Any => Ty::Any,
        }
    }

    pub fn is(self, other: Ty) -> bool {
        match (self, other) {
            (Ty::Int(low, high), Ty::Int(min, max)) => min <= low && high <= max,
            _ => self == other || self != Ty::Any && self.parent().is(other),
        }
    }

    /// Whether some value has both types.
    pub fn meets(self, other: Ty) -> bool {
        match (self, other) {
            (Ty::Int(low, high), Ty::Int(min, max)) => low <= max && min <= high,
            _ => self.is(other) || other.is(self),
        }
    }

    pub fn join(self, other: Ty) -> Ty {
        match (self, other) {
            (Ty::Int(low, high), Ty::Int(min, max)) => Ty::Int(low.min(min), high.max(max)),
            _ if other.is(self) => self,
            _ if self.is(other) => other,
            _ => self.parent().join(other),
        }
    }

    /// Forgets an integer's bounds, which a loop would otherwise widen one step at a time.
    pub fn unbounded(self) -> Ty {
        if self.is(Ty::INT) { Ty::INT } else { self }
    }
}

impl Translator<'_> {
    /// Goes on only where the value has this type. An integer's bounds are not checked.
    pub fn require_type(&mut self, slot: Slot, ty: Ty, reason: Reason) -> Path<Slot> {
        if slot.ty.is(ty) {
            return Some(slot);
        }
        if !slot.ty.meets(ty) || slot.as_constant().is_some() {
            return self.miss(reason);
        }
        let word = self.word(slot);
        if matches!(ty, Ty::Kind(_) | Ty::Object(_)) && !matches!(slot.ty, Ty::Kind(_)) {
            let is_object = self.test_tag(IntCC::Equal, word, OBJECT_TAG);
            self.require(is_object, reason);
        }
        let holds = match ty {
            Ty::Any | Ty::Determined => self.test_tag(IntCC::NotEqual, word, TRANSIENT_TAG),
            Ty::Immediate => {
                let (is_int, is_other) = (self.is_int(word), self.is_symbol_or_char(word));
                self.ins().bor(is_int, is_other)
            }
            Ty::Word(width) => {
                self.require_width(word, width, reason);
                return Some(self.state.refine(slot, ty));
            }
            Ty::Int(..) => self.is_int(word),
            Ty::Char => self.low_byte_is(word, CHAR_BYTE),
            Ty::Bool => {
                let (yes, no) = (self.equals(word, sym::TRUE), self.equals(word, sym::FALSE));
                self.ins().bor(yes, no)
            }
            Ty::Cons => self.test_tag(IntCC::Equal, word, CONS_TAG),
            Ty::Kind(kind) => self.kind_is(word, kind),
            Ty::Object(header) => self.header_is(word, header),
        };
        self.require(holds, reason);
        Some(self.state.refine(slot, ty))
    }

    /// Whether a word has the tag of immediates, without the bit that marks a small word.
    pub fn is_symbol_or_char(&mut self, word: ir::Value) -> ir::Value {
        let bits = self.ins().band_imm_u(word, SMALL_WORD_BYTE as i64);
        self.low_byte_is(bits, IMMEDIATE_TAG)
    }

    pub fn kind_is(&mut self, object: ir::Value, kind: Kind) -> ir::Value {
        let byte = self.ins().load(I8, MEMORY, object, HEADER);
        self.ins().icmp_imm_u(IntCC::Equal, byte, i64::from(Header::new(kind, 0, 0).bits() as u8))
    }
}
