//! Oz's atoms, strings, virtual strings and byte strings.

use ozvm_bytecode::atom;

use crate::builtins::Outcome;
use crate::data::long::Long;
use crate::layout::WORD_BYTES;
use crate::oz::{NoText, USUAL_TEXT_BYTES, push_string};
use crate::{Stop, Value, Vm, sym};

builtins! {
    "atom.to_string" as "AtomToString"(vm, atom) {
        let is_atom = vm.is_atom(atom.follow());
        let atom = vm.expect("atom", atom, |atom| is_atom.then_some(atom))?;
        let text = vm.symbols.shared_text(atom);
        vm.oz_string(&atom::to_bytes(&text), sym::NIL)
    }

    "text.is_string"(vm, value) { is_text(vm, push_string(&mut Vec::new(), value)) }
    "text.to_atom" as "StringToAtom"(vm, string) {
        let bytes = expect_text(vm, string)?;
        to_atom(vm, &bytes, string)
    }
    "text.is_int" as "String.isInt"(vm, string) { is_numeral(vm, string, parse_int) }
    "text.to_int" as "StringToInt"(vm, string) {
        let n = parse_int(&expect_text(vm, string)?);
        n.map(|n| vm.long(&n)).ok_or_else(|| vm.raise_kernel("stringNoInt", &[string]))
    }
    "text.is_float" as "String.isFloat"(vm, string) { is_numeral(vm, string, parse_float) }
    "text.to_float" as "StringToFloat"(vm, string) {
        let x = parse_float(&expect_text(vm, string)?);
        x.map(|x| vm.real(x)).ok_or_else(|| vm.raise_kernel("stringNoFloat", &[string]))
    }

    "vs.is"(vm, value) { is_text(vm, vm.virtual_string(value).map(|_| ())) }
    "vs.is_concatenation"(vm, value) {
        vm.determined(value).map(|value| Value::bool(vm.is_concatenation(value)))
    }
    "vs.length" as "VirtualString.length"(vm, text) {
        Ok(Value::int(vm.expect_virtual_string(text)?.len() as i64))
    }
    "vs.to_bytes" as "VirtualString.toByteString"(vm, text) {
        let bytes = vm.expect_virtual_string(text)?;
        byte_string(vm, &bytes)
    }
    "vs.to_atom" as "VirtualString.toAtom"(vm, text) {
        let bytes = vm.expect_virtual_string(text)?;
        to_atom(vm, &bytes, text)
    }
    // Gives `unit` instead of waiting.
    "vs.to_string_now" as "VirtualString.toString"(vm, text, tail) {
        match vm.virtual_string(text) {
            Ok(bytes) => vm.oz_string(&bytes, tail),
            Err(NoText::Unbound(_)) => Ok(sym::UNIT),
            Err(why) => Err(vm.no_text(why, "virtual string", text)),
        }
    }

    "bytes.width" as "ByteString.width"(vm, string) { Ok(Value::int(expect_bytes(vm, string)?.len() as i64)) }
    "bytes.get" as "ByteString.get"(vm, string, index) {
        let byte = expect_bytes(vm, string)?.get(expect_offset(vm, index)?);
        byte.map(|&byte| Value::int(byte.into()))
            .ok_or_else(|| vm.raise_out_of_bounds("ByteString.get", &[string, index]))
    }
    "bytes.append" as "ByteString.append"(vm, a, b) {
        let bytes = [expect_bytes(vm, a)?, expect_bytes(vm, b)?].concat();
        byte_string(vm, &bytes)
    }
    "bytes.slice" as "ByteString.slice"(vm, string, from, to) {
        let part = expect_bytes(vm, string)?.get(expect_offset(vm, from)?..expect_offset(vm, to)?);
        let part = part.ok_or_else(|| vm.raise_out_of_bounds("ByteString.slice", &[string, from, to]))?;
        byte_string(vm, part)
    }
    "bytes.to_string" as "ByteString.toStringWithTail"(vm, string, tail) {
        let bytes = expect_bytes(vm, string)?;
        vm.oz_string(bytes, tail)
    }
    "bytes.find" as "ByteString.strchr"(vm, string, from, char) {
        let (bytes, start) = (expect_bytes(vm, string)?, expect_offset(vm, from)?);
        let byte = vm.expect("character", char, Value::as_byte)?;
        if start >= bytes.len() {
            return Err(vm.raise_out_of_bounds("ByteString.strchr", &[string, from]));
        }
        let found = (start..bytes.len()).find(|&index| bytes[index] == byte);
        Ok(found.map_or(sym::FALSE, |index| Value::int(index as i64)))
    }
    "bytes.compare" as "ByteString.cmp"(vm, a, b) {
        Ok(Value::int(expect_bytes(vm, a)?.cmp(expect_bytes(vm, b)?) as i64))
    }
}

impl Vm {
    /// What byte strings and bit strings raise for a wrong index.
    #[cold]
    pub(super) fn raise_out_of_bounds(&mut self, operation: &str, operands: &[Value]) -> Stop {
        let details = [&[self.atom("indexOutOfBound")], operands].concat();
        self.raise_oz("system", "kernel", operation, &details)
    }
}

fn expect_text(vm: &mut Vm, string: Value) -> Result<Vec<u8>, Stop> {
    let mut bytes = Vec::with_capacity(USUAL_TEXT_BYTES);
    push_string(&mut bytes, string).map_err(|why| vm.no_text(why, "string", string))?;
    Ok(bytes)
}

fn expect_bytes<'a>(vm: &mut Vm, operand: Value) -> Result<&'a [u8], Stop> {
    vm.expect("byte string", operand, Value::as_string)
}

/// A negative offset is beyond every end.
fn expect_offset(vm: &mut Vm, operand: Value) -> Result<usize, Stop> {
    Ok(vm.expect_clamped(operand)?.try_into().unwrap_or(usize::MAX))
}

fn byte_string(vm: &mut Vm, bytes: &[u8]) -> Outcome {
    vm.reserve(bytes.len() / WORD_BYTES)?;
    Ok(vm.string(bytes))
}

fn to_atom(vm: &mut Vm, bytes: &[u8], operand: Value) -> Outcome {
    if bytes.contains(&0) {
        return Err(vm.unexpected("string without NUL", operand));
    }
    Ok(vm.atom_of_bytes(bytes))
}

fn is_text(vm: &mut Vm, found: Result<(), NoText>) -> Outcome {
    match found {
        Ok(()) => Ok(sym::TRUE),
        Err(NoText::Other) => Ok(sym::FALSE),
        Err(NoText::Unbound(part)) => Err(vm.wait_for(part)),
        Err(why @ NoText::TooLong) => Err(vm.no_text(why, "", sym::UNIT)),
    }
}

fn is_numeral<T>(vm: &mut Vm, string: Value, parse: fn(&[u8]) -> Option<T>) -> Outcome {
    let mut bytes = Vec::new();
    let found = push_string(&mut bytes, string);
    is_text(vm, found.and_then(|()| parse(&bytes).map(|_| ()).ok_or(NoText::Other)))
}

/// Oz's syntax. Mozart also lets `-` and white space pass, and programs that read input rely on it.
fn parse_int(numeral: &[u8]) -> Option<Long> {
    let (sign, numeral) = numeral.strip_prefix(b"~").map_or((1, numeral), |rest| (-1, rest));
    let (radix, digits) = match numeral {
        [b'0', b'x' | b'X', digits @ ..] => (16, digits),
        [b'0', b'b' | b'B', digits @ ..] => (2, digits),
        [b'0', ..] => (8, numeral),
        _ => (10, numeral),
    };
    let digits = digits.trim_ascii_start();
    let (sign, digits) = digits.strip_prefix(b"-").map_or((sign, digits), |rest| (-sign, rest));
    let digits: Vec<u8> =
        digits.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect();
    if !digits.iter().all(u8::is_ascii_alphanumeric) {
        return None;
    }
    Some(Long::parse(&digits, radix)?.times_sign(sign))
}

fn parse_float(numeral: &[u8]) -> Option<f64> {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let is_int = |text: &str| {
        let digits = text.strip_prefix('~').unwrap_or(text);
        !digits.is_empty() && is_digits(digits)
    };
    let numeral = str::from_utf8(numeral).ok()?;
    let (whole, rest) = numeral.split_once('.')?;
    let (fraction, exponent) = rest.split_once(['e', 'E']).unwrap_or((rest, "0"));
    let is_float = is_int(whole) && is_digits(fraction) && is_int(exponent);
    numeral.replace('~', "-").parse().ok().filter(|_| is_float)
}
