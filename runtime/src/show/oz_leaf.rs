//! The Oz values that print without other values inside them.

use ozvm_bytecode::atom;

use super::scalar;
use crate::oz::{Bits, push_string};
use crate::{Entity, Kind, Object, SymbolKind, Value, View, Vm, sym};

/// Sorted.
#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "andthen", "at", "attr", "case", "catch", "choice", "class", "cond", "declare", "define",
    "dis", "div", "do", "else", "elsecase", "elseif", "elseof", "end", "export", "fail", "false",
    "feat", "finally", "for", "from", "fun", "functor", "if", "import", "in", "local", "lock",
    "meth", "mod", "not", "of", "or", "orelse", "prepare", "proc", "prop", "raise", "require",
    "self", "skip", "then", "thread", "true", "try", "unit",
];

/// Appends a determined value that is no record, or at least its first `max_bytes`.
pub(super) fn push(vm: &Vm, text: &mut String, value: Value, max_bytes: usize) {
    match value.view() {
        View::Int(n) => text.push_str(scalar::small_integer(n, &mut [0; _])),
        View::Symbol if value.is_symbol() => literal(vm, text, value, max_bytes),
        View::Object(kind, block) => object(vm, text, kind, block, max_bytes),
        View::SmallWord(_) => text.push_str("<Word>"),
        // A marker, in a field that has not been filled yet.
        _ => text.push('_'),
    }
}

/// Appends a list in quotes, if it is a string that reads as text.
pub(super) fn push_if_string(text: &mut String, list: Value) -> bool {
    let mut bytes = Vec::new();
    let is_text = push_string(&mut bytes, list).is_ok()
        && bytes.iter().all(|byte| !byte.is_ascii_control() || byte.is_ascii_whitespace());
    let string = str::from_utf8(&bytes).ok().filter(|_| is_text);
    string.map(|string| quoted(text, '"', string)).is_some()
}

fn literal(vm: &Vm, text: &mut String, symbol: Value, max_bytes: usize) {
    let spelling = vm.symbols.text(symbol);
    let spelling = &spelling[..spelling.ceil_char_boundary(max_bytes + 1)];
    match (symbol, vm.symbols.kind(symbol)) {
        (sym::UNIT | sym::TRUE | sym::FALSE, _) => text.push_str(vm.print_name(symbol)),
        (_, SymbolKind::Name) => tagged(text, "N", ": ", spelling),
        _ if needs_no_quotes(spelling) => text.push_str(spelling),
        _ => quoted(text, '\'', spelling),
    }
}

fn needs_no_quotes(spelling: &str) -> bool {
    spelling.starts_with(|first: char| first.is_ascii_lowercase())
        && spelling.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        && (spelling.len() == 1 || KEYWORDS.binary_search(&spelling).is_err())
}

fn quoted(text: &mut String, quote: char, spelling: &str) {
    text.push(quote);
    for char in spelling.chars() {
        match atom::escaped_byte(char) {
            Some(byte) => scalar::push_escaped_for_c(text, byte),
            _ if char == quote || char == '\\' => text.extend(['\\', char]),
            _ if char.is_control() => char
                .encode_utf8(&mut [0; 4])
                .bytes()
                .for_each(|byte| scalar::push_escaped_for_c(text, byte)),
            _ => text.push(char),
        }
    }
    text.push(quote);
}

/// `<tag>`, with the name if there is one.
fn tagged(text: &mut String, tag: &str, separator: &str, name: &str) {
    text.extend(["<", tag, if name.is_empty() { "" } else { separator }, name, ">"]);
}

fn object(vm: &Vm, text: &mut String, kind: Kind, object: Object, max_bytes: usize) {
    let value = object.value();
    match kind {
        Kind::Real => text.extend(value.as_real().map(|real| vm.oz_float(real))),
        Kind::BigInt => text.push_str(&scalar::big_integer(object, max_bytes)),
        Kind::String => {
            let bytes = value.as_string().unwrap_or_default();
            text.push_str("<ByteString ");
            quoted(text, '"', &atom::from_bytes(&bytes[..bytes.len().min(max_bytes)]));
            text.push('>');
        }
        Kind::Closure => {
            let arity = value.as_closure().and_then(|proc| proc.signature.oz_arity());
            tagged(text, &format!("P/{}", arity.unwrap_or(0)), " ", vm.print_name(value));
        }
        Kind::Entity => entity(vm, text, value, max_bytes),
        _ => text.push_str(&format!("<{kind:?}>")),
    }
}

fn entity(vm: &Vm, text: &mut String, value: Value, max_bytes: usize) {
    if let Some(bits) = Bits::of(Entity::BitString, value) {
        let digit = |index| if bits.get(index) { '1' } else { '0' };
        let digits: String = bits.indices().take(max_bytes).map(digit).collect();
        return text.extend(["<BitString \"", &digits, "\">"]);
    }
    match value.entity() {
        Some((Entity::Class, _)) => tagged(text, "C", ": ", vm.print_name(value)),
        Some((Entity::Object, _)) => tagged(text, "O", ": ", vm.print_name(value)),
        Some((entity, _)) => text.push_str(&format!("<{entity:?}>")),
        None => {}
    }
}

impl Vm {
    /// What the source calls a literal, procedure or class, or the class of an object. It is empty
    /// for anything else.
    pub(crate) fn print_name(&self, value: Value) -> &str {
        let value = value.follow();
        match (value.as_closure(), value.entity()) {
            (Some(proc), _) => &proc.code.name,
            (_, Some((Entity::Object, object))) => self.print_name(object.get(Entity::CLASS)),
            (_, Some((Entity::Class, class))) => {
                let name = class.get(Entity::CLASS_NAME).follow();
                if name.is_symbol() { self.print_name(name) } else { "" }
            }
            _ if value == sym::UNIT => "unit",
            _ if value.is_symbol() => self.symbols.text(value),
            _ => "",
        }
    }
}
