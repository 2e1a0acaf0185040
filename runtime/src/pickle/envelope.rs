//! What stands around a pickle's body: any text, the magic number, the version, the length and the
//! checksum. Every version of the format starts with the first three.

use super::Fault;

const MAGIC: &[u8; 8] = b"\x89ozvm\r\n\x1a";
pub(super) const VERSION: u32 = 1;
/// From the magic number to the body.
const FRAME_BYTES: usize = 24;
const MAX_HEADER_BYTES: usize = 1 << 16;
/// So much of a file holds all but its body.
pub(super) const START_BYTES: usize = MAX_HEADER_BYTES + FRAME_BYTES;

pub struct Envelope<'a> {
    /// The text before the magic number, such as a `#!` line.
    pub header: &'a [u8],
    pub(super) body: &'a [u8],
}

fn magic_position(bytes: &[u8]) -> Option<usize> {
    bytes.windows(MAGIC.len()).take(MAX_HEADER_BYTES + 1).position(|window| window == MAGIC)
}

/// Whether the bytes are meant as a pickle, sound or not.
pub fn is_pickle(bytes: &[u8]) -> bool {
    magic_position(bytes).is_some()
}

/// What bytes without the magic number are.
fn stranger(bytes: &[u8]) -> Fault {
    // Mozart 1 has three bytes of 2 after its header text. Mozart 2 starts with the number of
    // values and the index of one, and either may be compressed by gzip.
    let text_end = bytes.iter().take(MAX_HEADER_BYTES).position(|&byte| byte < b'\t');
    let rest = &bytes[text_end.unwrap_or(0)..];
    let number = |at: usize| Some(u32::from_be_bytes(*rest.get(at..)?.first_chunk()?));
    let is_mozart_2 = number(0)
        .zip(number(4))
        .is_some_and(|(count, index)| (1..=count).contains(&index) && count < 1 << 24);
    if rest.starts_with(&[2; 3]) || is_mozart_2 || bytes.starts_with(&[0x1f, 0x8b]) {
        Fault::Mozart
    } else if (0..MAGIC.len()).any(|n| (n > 0 || bytes.is_empty()) && bytes.ends_with(&MAGIC[..n]))
    {
        Fault::Truncated
    } else {
        Fault::NoPickle
    }
}

/// From the start of a pickle: where its body starts and ends, and the body's checksum.
pub(super) fn measure(start: &[u8]) -> Result<(usize, u64, u32), Fault> {
    let at = magic_position(start).ok_or_else(|| stranger(start))?;
    let field = |offset: usize, width: usize| {
        let bytes = start.get(at + offset..at + offset + width).ok_or(Fault::Truncated)?;
        Ok::<_, Fault>(bytes.iter().rfold(0, |number, &byte| number << 8 | u64::from(byte)))
    };
    match field(8, 4)? as u32 {
        VERSION => {}
        0 => return Err(Fault::Damaged("its version is 0".into())),
        version => return Err(Fault::Newer(version)),
    }
    let body = at + FRAME_BYTES;
    Ok((body, field(12, 8)?.saturating_add(body as u64), field(20, 4)? as u32))
}

pub(super) fn check_length(found: u64, stated: u64) -> Result<(), Fault> {
    match found.cmp(&stated) {
        std::cmp::Ordering::Less => Err(Fault::Truncated),
        std::cmp::Ordering::Equal => Ok(()),
        std::cmp::Ordering::Greater => Err(Fault::Damaged("there are bytes after its end".into())),
    }
}

impl<'a> Envelope<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Envelope<'a>, Fault> {
        let (start, end, checksum) = measure(bytes)?;
        check_length(bytes.len() as u64, end)?;
        let (header, body) = (&bytes[..start - FRAME_BYTES], &bytes[start..]);
        if crc32fast::hash(body) == checksum {
            Ok(Envelope { header, body })
        } else {
            Err(Fault::Checksum)
        }
    }

    /// The bytes of a pickle whose body has these parts.
    pub fn seal(parts: &[&[u8]]) -> Vec<u8> {
        let mut checksum = crc32fast::Hasher::new();
        parts.iter().for_each(|part| checksum.update(part));
        let length = parts.iter().map(|part| part.len() as u64).sum::<u64>().to_le_bytes();
        let frame =
            [&MAGIC[..], &VERSION.to_le_bytes(), &length, &checksum.finalize().to_le_bytes()];
        [&frame, parts].concat().concat()
    }

    /// Why this text cannot stand before a pickle, if it cannot.
    pub(crate) fn objection_to(header: &[u8]) -> Option<&'static str> {
        let is_fit = header.len() <= MAX_HEADER_BYTES && !is_pickle(header);
        (!is_fit)
            .then_some("a pickle's header cannot be longer than 65,536 bytes, or hold a pickle")
    }
}
