//! The program's standard output and standard error.

use std::io::Write;

use crate::{Halt, Stop, Vm};

const BUFFER_BYTES: usize = 1 << 16;
/// A program that prints little is not worth the clock's thread.
const UNBUFFERED_WRITES: u32 = 32;

/// Buffered, and flushed by the clock, so that text appears promptly even on a pipe.
pub(crate) struct Output {
    sink: Box<dyn Write>,
    errors: Box<dyn Write>,
    buffer: Vec<u8>,
    writes: u32,
}

impl Output {
    pub fn new(sink: Box<dyn Write>) -> Output {
        Output { sink, errors: Box::new(std::io::stderr()), buffer: Vec::new(), writes: 0 }
    }
}

impl Vm {
    /// Sends the program's standard error elsewhere than to the process's.
    pub fn redirect_errors(&mut self, errors: Box<dyn Write>) {
        self.output.errors = errors;
    }

    pub(crate) fn print(&mut self, bytes: &[u8]) -> Result<(), Stop> {
        let output = &mut self.output;
        output.buffer.extend_from_slice(bytes);
        output.writes = output.writes.saturating_add(1);
        if output.writes <= UNBUFFERED_WRITES || output.buffer.len() >= BUFFER_BYTES {
            return self.flush();
        }
        self.clock.wind();
        Ok(())
    }

    pub fn print_line(&mut self, text: &str) -> Result<(), Stop> {
        self.output.buffer.extend_from_slice(text.as_bytes());
        self.print(b"\n")
    }

    pub fn print_error(&mut self, bytes: &[u8]) -> Result<(), Stop> {
        // On a terminal, the two streams then appear in the order in which they were written.
        self.flush()?;
        self.output.errors.write_all(bytes).map_err(|error| self.halt(Halt::Output(error)))
    }

    pub fn flush(&mut self) -> Result<(), Stop> {
        let Output { sink, buffer, .. } = &mut self.output;
        if buffer.is_empty() {
            return Ok(());
        }
        let written = sink.write_all(buffer).and_then(|()| sink.flush());
        buffer.clear();
        written.map_err(|error| self.halt(Halt::Output(error)))
    }
}
