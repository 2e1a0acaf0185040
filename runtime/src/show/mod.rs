//! Values as text.

mod cycles;
mod ml;
mod oz;
mod oz_leaf;
pub(crate) mod real;
pub(crate) mod scalar;

pub(crate) use oz::{Format, Printed};

use crate::transient::TransientKind;
use crate::{Dialect, Halt, Stop, Value, Vm};

const BRIEF_BYTES: usize = 200;

/// What an Oz program can set through its `print` properties.
pub(crate) struct PrintStyle {
    /// For `Show` and `Print`.
    pub format: Format,
    /// Whether a variable shows its kind.
    pub is_verbose: bool,
}

impl Default for PrintStyle {
    fn default() -> PrintStyle {
        PrintStyle { format: Format::FULL, is_verbose: false }
    }
}

impl Vm {
    /// Any value on one line, in the syntax of the dialect.
    ///
    /// Shared parts print in full, so a small value can have an enormous text. One that is larger
    /// than the heap's limit is cut short.
    pub fn show(&self, value: Value) -> String {
        self.show_within(value, self.heap.max_bytes)
    }

    /// Like `show`, but cut short, for messages. Its time does not depend on the value.
    pub fn show_briefly(&self, value: Value) -> String {
        self.show_within(value, BRIEF_BYTES)
    }

    /// Like `show`, but cut short after `max_bytes`.
    fn show_within(&self, value: Value, max_bytes: usize) -> String {
        self.text_of(value, max_bytes).unwrap_or_else(with_ellipsis)
    }

    /// The right side of an ML declaration that has this value, cut short after `max_bytes`.
    pub fn show_declared(&self, value: Value, max_bytes: usize) -> String {
        match value.follow().as_transient().filter(|t| t.kind() == TransientKind::Failed) {
            Some(failed) => format!("raise {}", self.show_within(failed.attribute(), max_bytes)),
            None => self.show_within(value, max_bytes),
        }
    }

    /// Whether there is an unbound variable among the first parts that ML prints of a value.
    pub fn shows_unbound(&self, value: Value, max_parts: usize) -> bool {
        ml::has_unbound(value, max_parts)
    }

    /// Like `show`, but runs out of memory where that would leave something out.
    pub(crate) fn show_in_full(&mut self, value: Value) -> Result<String, Stop> {
        let max_bytes = self.heap.max_bytes;
        self.text_of(value, max_bytes).map_err(|_| self.halt(Halt::OutOfMemory(max_bytes)))
    }

    /// Like `show` in Oz, down to a depth and up to a width where they are given.
    pub fn show_oz(&self, value: Value, depth: Option<usize>, width: Option<usize>) -> String {
        let [depth, width] = [depth, width].map(|limit| limit.unwrap_or(Format::UNLIMITED));
        let printed =
            oz::print(self, value, Format { depth, width, ..Format::FULL }, self.heap.max_bytes);
        printed.map_or_else(with_ellipsis, |printed| printed.text)
    }

    /// Like `show_oz`, but runs out of memory where that would cut the text short.
    pub(crate) fn print_oz(&mut self, value: Value, format: Format) -> Result<Printed, Stop> {
        let max_bytes = self.heap.max_bytes;
        let printed = oz::print(self, value, format, max_bytes);
        printed.map_err(|_| self.halt(Halt::OutOfMemory(max_bytes)))
    }

    fn text_of(&self, value: Value, max_bytes: usize) -> Result<String, String> {
        match self.dialect {
            Dialect::Ml => ml::print(self, value, max_bytes),
            Dialect::Oz => oz::print(self, value, Format::FULL, max_bytes).map(|all| all.text),
        }
    }
}

/// The text, or as an error its start if it has more than `max_bytes`.
fn within(mut text: String, max_bytes: usize) -> Result<String, String> {
    if text.len() <= max_bytes {
        return Ok(text);
    }
    text.truncate(text.floor_char_boundary(max_bytes));
    Err(text)
}

fn with_ellipsis(start: String) -> String {
    start + "..."
}
