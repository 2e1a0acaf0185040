//! Characters, and strings of them. A character is a byte.

use std::cmp::Ordering;

use super::Outcome;
use crate::heap::Allocator;
use crate::show::scalar::{push_escaped, push_escaped_for_c};
use crate::{Header, Value, Vm, sym};

/// Most lists of characters or strings are gathered on the machine stack, which saves a call of
/// `malloc`.
const SHORT_BYTES: usize = 128;
const SHORT_PARTS: usize = 16;

builtins! {
    "char.ord"(vm, char) { Ok(Value::int(vm.expect_char(char)?.into())) }
    "char.chr"(vm, code) {
        u8::try_from(vm.expect_clamped(code)?).map(Value::char).map_err(|_| vm.raise(sym::CHR))
    }

    "string.size"(vm, string) { Ok(Value::int(vm.expect_string(string)?.len() as i64)) }
    "string.sub"(vm, string, index) {
        let bytes = vm.expect_string(string)?;
        vm.expect_element(bytes, index).map(|&byte| Value::char(byte))
    }
    "string.substring"(vm, string, start, length) {
        let bytes = vm.expect_string(string)?;
        let (start, length) = (vm.expect_clamped(start)?, vm.expect_clamped(length)?);
        let part = vm.subrange(bytes, start, length)?;
        Ok(vm.string(part))
    }
    "string.from_char"(vm, char) {
        let byte = vm.expect_char(char)?;
        Ok(vm.string(&[byte]))
    }
    "string.append"(vm, a, b) {
        let parts = [vm.expect_string(a)?, vm.expect_string(b)?];
        join(vm, &parts, b"")
    }
    "string.join"(vm, separator, strings) {
        let separator = vm.expect_string(separator)?;
        if let Some(parts) = short_parts(strings, &mut [&[][..]; SHORT_PARTS]) {
            return join(vm, parts, separator);
        }
        let parts = vm.expect_list_of(strings, Vm::expect_string)?;
        join(vm, &parts, separator)
    }
    "string.implode"(vm, chars) {
        let mut buffer = [0; SHORT_BYTES];
        if let Some(bytes) = short_text(chars, &mut buffer) {
            return Ok(vm.string(bytes));
        }
        let bytes = vm.expect_list_of(chars, Vm::expect_char)?;
        Ok(vm.string(&bytes))
    }
    "string.explode"(vm, string) {
        let bytes = vm.expect_string(string)?;
        vm.reserve(2 * bytes.len())?;
        Ok(bytes.iter().rfold(sym::NIL, |rest, &byte| vm.cons(Value::char(byte), rest)))
    }

    "string.compare"(vm, a, b) {
        let order = match a.string_order(b) {
            Some(order) => order,
            None => vm.expect_string(a)?.cmp(vm.expect_string(b)?),
        };
        Ok(match order {
            Ordering::Less => sym::LESS,
            Ordering::Equal => sym::EQUAL,
            Ordering::Greater => sym::GREATER,
        })
    }
    "string.starts_with"(vm, string, part) { test(vm, string, part, <[u8]>::starts_with) }
    "string.ends_with"(vm, string, part) { test(vm, string, part, <[u8]>::ends_with) }
    "string.contains"(vm, string, part) { test(vm, string, part, contains) }

    "string.escape"(vm, string) { escape(vm, string, push_escaped) }
    "string.escape_for_c"(vm, string) { escape(vm, string, push_escaped_for_c) }
}

/// The characters of a list without variables, if they fit.
#[inline]
fn short_text(mut list: Value, buffer: &mut [u8]) -> Option<&[u8]> {
    let mut length = 0;
    while let Some(cell) = list.as_cons() {
        *buffer.get_mut(length)? = cell.head().as_char()?;
        (list, length) = (cell.tail(), length + 1);
    }
    (list == sym::NIL).then(|| &buffer[..length])
}

/// Copies the parts straight into the new string.
#[inline(always)]
fn join(vm: &mut Vm, parts: &[&[u8]], separator: &[u8]) -> Outcome {
    let separators = separator.len().saturating_mul(parts.len().saturating_sub(1));
    let length = parts.iter().fold(separators, |sum, part| sum.saturating_add(part.len()));
    vm.reserve_string(length)?;
    Ok(vm.heap.bytes_object(Header::STRING, length, |mut room| {
        let mut append = |bytes: &[u8]| {
            room.split_off_mut(..bytes.len()).map(|place| _ = place.write_copy_of_slice(bytes))
        };
        for (index, part) in parts.iter().enumerate() {
            if index > 0 && !separator.is_empty() {
                append(separator);
            }
            append(part);
        }
    }))
}

/// The strings of a list without variables, if it is short.
#[inline]
fn short_parts<'a, 'b>(mut list: Value, parts: &'b mut [&'a [u8]]) -> Option<&'b [&'a [u8]]> {
    let mut count = 0;
    while let Some(cell) = list.as_cons() {
        *parts.get_mut(count)? = cell.head().as_string()?;
        (list, count) = (cell.tail(), count + 1);
    }
    (list == sym::NIL).then(|| &parts[..count])
}

fn test(vm: &mut Vm, string: Value, part: Value, holds: fn(&[u8], &[u8]) -> bool) -> Outcome {
    Ok(Value::bool(holds(vm.expect_string(string)?, vm.expect_string(part)?)))
}

fn contains(bytes: &[u8], part: &[u8]) -> bool {
    let Some(first) = part.first() else { return true };
    bytes.windows(part.len()).any(|window| window[0] == *first && window == part)
}

fn escape(vm: &mut Vm, string: Value, push: fn(&mut String, u8)) -> Outcome {
    let mut text = String::new();
    vm.expect_string(string)?.iter().for_each(|&byte| push(&mut text, byte));
    vm.checked_string(text.as_bytes())
}
