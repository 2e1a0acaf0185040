//! Inputs from a file or a pipe.

use std::io::{self, BufRead, BufReader, Stdin};

use ozvm::session::Scope;

use super::reader::{Event, Source, is_whole};

/// No smaller than the standard library's own buffer, so that reads go past that.
const BUFFER_BYTES: usize = 1 << 16;
/// A line that starts with one of these, or with `|`, goes on with the input before it.
const CONTINUATIONS: [&[u8]; 6] = [b"and", b"andalso", b"andthen", b"handle", b"in", b"orelse"];

pub struct Piped {
    stdin: BufReader<Stdin>,
    /// A line that has been read, and belongs to the next input.
    ahead: Option<Vec<u8>>,
}

impl Piped {
    pub fn open() -> Piped {
        Piped { stdin: BufReader::with_capacity(BUFFER_BYTES, io::stdin()), ahead: None }
    }

    fn next_line(&mut self) -> Option<Vec<u8>> {
        self.ahead.take().or_else(|| {
            let mut line = Vec::new();
            self.stdin.read_until(b'\n', &mut line).ok().filter(|&length| length > 0).map(|_| line)
        })
    }

    /// Looks only at a line that has arrived, since the writer may be waiting for an answer.
    fn goes_on(&mut self) -> bool {
        if !self.stdin.buffer().is_empty() || input_is_ready() {
            self.ahead = self.next_line();
        }
        let line = self.ahead.as_deref().unwrap_or_default().trim_ascii_start();
        let word = line.split(u8::is_ascii_whitespace).next().unwrap_or_default();
        line.starts_with(b"|") || CONTINUATIONS.contains(&word)
    }
}

fn input_is_ready() -> bool {
    let mut request = libc::pollfd { fd: libc::STDIN_FILENO, events: libc::POLLIN, revents: 0 };
    // SAFETY: the pointer is to the one request that the count says.
    unsafe { libc::poll(&mut request, 1, 0) > 0 }
}

impl Source for Piped {
    fn read(&mut self, scope: Scope) -> Event {
        let mut text = Vec::new();
        while let Some(line) = self.next_line() {
            text.extend(line);
            if is_whole(&scope, &String::from_utf8_lossy(&text)) && !self.goes_on() {
                break;
            }
        }
        if text.is_empty() { Event::End } else { Event::Input(text) }
    }
}
