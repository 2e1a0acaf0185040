//! Source files and positions in them.

use serde::{Deserialize, Serialize};

/// The text that code was compiled from, kept for error messages.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SourceFile {
    pub name: String,
    pub text: String,
    /// Part of the standard library. Errors are reported at the nearest caller outside it.
    pub library: bool,
}

impl SourceFile {
    /// The line and column of a byte offset, both counted from 1.
    pub fn line_and_column(&self, offset: u32) -> (usize, usize) {
        let before = self.text.get(..offset as usize).unwrap_or(&self.text);
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let line = before.as_bytes().chunks(u8::MAX.into()).map(count_newlines).sum::<usize>() + 1;
        (line, before[line_start..].chars().count() + 1)
    }
}

/// Counting in a byte lets the processor look at many characters at once.
fn count_newlines(chunk: &[u8]) -> usize {
    chunk.iter().map(|&byte| u8::from(byte == b'\n')).sum::<u8>().into()
}

/// `file:line:column`
pub fn position(files: &[SourceFile], span: Span) -> String {
    let file = &files[span.file as usize];
    let (line, column) = file.line_and_column(span.start);
    format!("{}:{line}:{column}", file.name)
}

/// A range of bytes in one of a unit's files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}
