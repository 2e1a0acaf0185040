//! Oz's characters: the integers from 0 to 255, classified as in ISO 8859-1.

use crate::builtins::Outcome;
use crate::{Stop, Value, Vm};

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Upper,
    Lower,
    Digit,
    Space,
    Punct,
    Other,
}

use Class::*;

const NO_BREAK_SPACE: u8 = 0xa0;
/// What a capital letter's code is below that of its small letter.
const CASE_OFFSET: u8 = b'a' - b'A';
/// `ß` and `ÿ`
const WITHOUT_CAPITAL: [u8; 2] = [0xdf, 0xff];

builtins! {
    "char.is_upper" as "Char.isUpper"(vm, char) { is_one_of(vm, char, &[Upper]) }
    "char.is_lower" as "Char.isLower"(vm, char) { is_one_of(vm, char, &[Lower]) }
    "char.is_digit" as "Char.isDigit"(vm, char) { is_one_of(vm, char, &[Digit]) }
    "char.is_space" as "Char.isSpace"(vm, char) { is_one_of(vm, char, &[Space]) }
    "char.is_punct" as "Char.isPunct"(vm, char) { is_one_of(vm, char, &[Punct]) }
    "char.is_alpha" as "Char.isAlpha"(vm, char) { is_one_of(vm, char, &[Upper, Lower]) }
    "char.is_alnum" as "Char.isAlNum"(vm, char) { is_one_of(vm, char, &[Upper, Lower, Digit]) }
    "char.is_graph" as "Char.isGraph"(vm, char) { is_one_of(vm, char, &[Upper, Lower, Digit, Punct]) }
    "char.is_print" as "Char.isPrint"(vm, char) {
        Ok(Value::bool(matches!(expect_byte(vm, char)?, b' '..=b'~' | NO_BREAK_SPACE..)))
    }
    "char.is_cntrl" as "Char.isCntrl"(vm, char) { Ok(Value::bool(expect_byte(vm, char)?.is_ascii_control())) }
    "char.is_xdigit" as "Char.isXDigit"(vm, char) { Ok(Value::bool(expect_byte(vm, char)?.is_ascii_hexdigit())) }
    "char.to_lower" as "Char.toLower"(vm, char) {
        let byte = expect_byte(vm, char)?;
        Ok(Value::int(if class(byte) == Upper { byte + CASE_OFFSET } else { byte }.into()))
    }
    "char.to_upper" as "Char.toUpper"(vm, char) {
        let byte = expect_byte(vm, char)?;
        let has_capital = class(byte) == Lower && !WITHOUT_CAPITAL.contains(&byte);
        Ok(Value::int(if has_capital { byte - CASE_OFFSET } else { byte }.into()))
    }
    "char.to_atom" as "Char.toAtom"(vm, char) {
        Ok(match expect_byte(vm, char)? {
            0 => vm.atom(""),
            byte => vm.atom_of_bytes(&[byte]),
        })
    }
    "char.type" as "Char.type"(vm, char) {
        let name = match class(expect_byte(vm, char)?) {
            Upper => "upper",
            Lower => "lower",
            Digit => "digit",
            Space => "space",
            Punct => "punct",
            Other => "other",
        };
        Ok(vm.atom(name))
    }
}

fn class(byte: u8) -> Class {
    match byte {
        b'A'..=b'Z' | 0xc0..=0xd6 | 0xd8..=0xde => Upper,
        b'a'..=b'z' | 0xdf..=0xf6 | 0xf8.. => Lower,
        b'0'..=b'9' => Digit,
        b'\t'..=b'\r' | b' ' | NO_BREAK_SPACE => Space,
        ..b' ' | 0x7f..NO_BREAK_SPACE => Other,
        _ => Punct,
    }
}

fn expect_byte(vm: &mut Vm, operand: Value) -> Result<u8, Stop> {
    vm.expect("character", operand, Value::as_byte)
}

#[inline]
fn is_one_of(vm: &mut Vm, char: Value, classes: &[Class]) -> Outcome {
    Ok(Value::bool(classes.contains(&class(expect_byte(vm, char)?))))
}
