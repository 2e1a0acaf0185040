//! Oz's strings, which are lists of bytes, and its virtual strings.

use std::io::Write;

use ozvm_bytecode::atom;

use crate::data::long::Long;
use crate::{Halt, Stop, SymbolKind, Transient, Value, Vm, sym};

/// A buffer that starts this large seldom has to grow.
pub(crate) const USUAL_TEXT_BYTES: usize = 128;

/// Why a value has no text.
pub(crate) enum NoText {
    /// This part of it is not known yet.
    Unbound(Transient),
    /// It is of another type, or cyclic.
    Other,
    /// Shared parts make it larger than the heap may be.
    TooLong,
}

impl NoText {
    fn at(part: Value) -> NoText {
        part.as_transient().map_or(NoText::Other, NoText::Unbound)
    }
}

impl Value {
    #[inline]
    pub(crate) fn as_byte(self) -> Option<u8> {
        self.as_int()?.try_into().ok()
    }
}

/// Appends the bytes of a string.
pub(crate) fn push_string(bytes: &mut Vec<u8>, string: Value) -> Result<(), NoText> {
    let (start, mut rest) = (bytes.len(), string.follow());
    // A cyclic list comes back to a cell that was noted at a power of two.
    let (mut noted, mut next_note) = (Value::HOLE, 64);
    while let Some(cell) = rest.as_cons().filter(|_| rest != noted) {
        let head = cell.head().follow();
        bytes.push(head.as_byte().ok_or_else(|| NoText::at(head))?);
        if bytes.len() - start == next_note {
            (noted, next_note) = (rest, 2 * next_note);
        }
        rest = cell.tail().follow();
    }
    if rest == sym::NIL { Ok(()) } else { Err(NoText::at(rest)) }
}

impl Vm {
    /// The bytes of a virtual string, once all of it is determined.
    pub(crate) fn expect_virtual_string(&mut self, operand: Value) -> Result<Vec<u8>, Stop> {
        self.virtual_string(operand).map_err(|why| self.no_text(why, "virtual string", operand))
    }

    /// Waits, raises or halts, as the reason asks for.
    #[cold]
    pub(crate) fn no_text(&mut self, why: NoText, expected: &str, operand: Value) -> Stop {
        match why {
            NoText::Unbound(part) => self.wait_for(part),
            NoText::Other => self.unexpected(expected, operand),
            NoText::TooLong => self.halt(Halt::OutOfMemory(self.heap.max_bytes)),
        }
    }

    pub(crate) fn virtual_string(&self, mut part: Value) -> Result<Vec<u8>, NoText> {
        let mut bytes = Vec::with_capacity(USUAL_TEXT_BYTES);
        // The tuples around `part`, outermost first, with the fields that are still to come.
        let mut path: Vec<(Value, std::slice::Iter<_>)> = Vec::new();
        loop {
            part = part.follow();
            if !self.is_concatenation(part) {
                self.push_piece(&mut bytes, part)?;
            } else if path.get(path.len() / 2).is_some_and(|outer| outer.0 == part) {
                // A path that never ends is periodic, so at some depth it repeats its middle.
                return Err(NoText::Other);
            } else {
                path.push((part, part.fields().iter()));
            }
            if bytes.len() > self.heap.max_bytes {
                return Err(NoText::TooLong);
            }
            part = loop {
                let Some((_, fields)) = path.last_mut() else { return Ok(bytes) };
                match fields.next() {
                    Some(field) => break field.get(),
                    None => path.pop(),
                };
            };
        }
    }

    /// Whether a value that has been followed is a tuple with fields and the label `#`.
    pub(crate) fn is_concatenation(&self, value: Value) -> bool {
        let shape = self.shapes.of(value);
        shape.is_some_and(|(label, arity)| label == sym::TUPLE && self.shapes[arity].is_tuple)
    }

    fn push_piece(&self, bytes: &mut Vec<u8>, piece: Value) -> Result<(), NoText> {
        if self.is_atom(piece) {
            if ![sym::NIL, sym::TUPLE].contains(&piece) {
                bytes.extend_from_slice(&atom::to_bytes(self.symbols.text(piece)));
            }
        } else if let Some(n) = piece.as_int() {
            write!(bytes, "{n}").expect("a vector takes all bytes");
        } else if let Some(string) = piece.as_string() {
            bytes.extend_from_slice(string);
        } else if let Some(x) = piece.as_real() {
            bytes.extend(self.oz_float(x).replace('~', "-").bytes());
        } else if let Some(n) = Long::of(piece) {
            bytes.extend(n.numeral(10).bytes());
        } else {
            push_string(bytes, piece)?;
        }
        Ok(())
    }

    pub fn is_atom(&self, value: Value) -> bool {
        value.is_symbol() && self.symbols.kind(value) == SymbolKind::Atom
    }

    pub(crate) fn atom_of_bytes(&mut self, bytes: &[u8]) -> Value {
        self.check_tables();
        self.atom(&atom::from_bytes(bytes))
    }

    /// The list of these bytes, followed by `tail`. It may ask for a collection first.
    pub(crate) fn oz_string(&mut self, bytes: &[u8], tail: Value) -> Result<Value, Stop> {
        self.reserve(2 * bytes.len())?;
        Ok(bytes.iter().rfold(tail, |rest, &byte| self.cons(Value::int(byte.into()), rest)))
    }
}
