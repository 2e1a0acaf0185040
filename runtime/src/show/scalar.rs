//! Integers and characters as Standard ML and Oz write them.

use ozvm_bytecode::Word;

use crate::Object;
use crate::data::long::Long;
use crate::data::word::bits_at;

/// `n` in decimal, without allocating.
pub fn small_integer(n: i64, buffer: &mut [u8; 20]) -> &str {
    small_numeral(n, 10, buffer)
}

/// The same with a radix from 2 to 36, and a buffer that is long enough for it.
#[inline(always)]
pub fn small_numeral(n: i64, radix: u64, buffer: &mut [u8]) -> &str {
    let (mut start, mut rest) = (buffer.len(), n.unsigned_abs());
    loop {
        start -= 1;
        buffer[start] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"[(rest % radix) as usize];
        rest /= radix;
        if rest == 0 {
            break;
        }
    }
    if n < 0 {
        start -= 1;
        buffer[start] = b'~';
    }
    str::from_utf8(&buffer[start..]).expect("digits are ASCII")
}

/// `radix` must be within `2..=36`.
pub fn integer(n: &Long, radix: u32) -> String {
    n.numeral(radix).replacen('-', "~", 1)
}

pub fn word(word: Word) -> String {
    format!("0wx{:X}", bits_at(word.width, word.bits))
}

/// In decimal, unless that has many more than `max_bytes`.
pub fn big_integer(big: Object, max_bytes: usize) -> String {
    let words = big.header().payload_words();
    // Even its first digits would take time that grows with the whole number.
    if words > max_bytes {
        return format!("<integer of about {} bits>", words * 64);
    }
    Long::of(big.value()).map(|n| integer(&n, 10)).unwrap_or_default()
}

/// The letter that follows the backslash, for the characters that ML and C escape alike.
fn escape_letter(byte: u8) -> Option<char> {
    match byte {
        b'"' | b'\\' => Some(byte.into()),
        7..=13 => Some(b"abtnvfr"[usize::from(byte - 7)].into()),
        _ => None,
    }
}

/// Appends a character as it is written inside a string.
pub fn push_escaped(text: &mut String, byte: u8) {
    match (escape_letter(byte), byte) {
        (Some(letter), _) => text.extend(['\\', letter]),
        (_, ..b' ') => text.extend(['\\', '^', (byte + b'@').into()]),
        (_, b' '..=b'~') => text.push(byte.into()),
        _ => text.push_str(&format!("\\{byte}")),
    }
}

/// Appends a character as it is written inside a string of C.
pub fn push_escaped_for_c(text: &mut String, byte: u8) {
    match (escape_letter(byte), byte) {
        (Some(letter), _) => text.extend(['\\', letter]),
        (_, b'?' | b'\'') => text.extend(['\\', byte.into()]),
        (_, b' '..=b'~') => text.push(byte.into()),
        _ => text.push_str(&format!("\\{byte:03o}")),
    }
}
