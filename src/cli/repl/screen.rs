//! All that the REPL prints. While a line is being edited, text goes above the prompt.
//!
//! The editor's printer can block until the next prompt, so a thread of its own feeds it.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use rustyline::ExternalPrinter;

/// With this much text held back, printing waits for the terminal.
const MAX_HELD_BYTES: usize = 1 << 14;
/// How long the start of a line is held back for the rest, since only lines fit above a prompt.
const LINE_PATIENCE: Duration = Duration::from_millis(100);

#[derive(Clone, Copy)]
pub enum Stream {
    Output,
    Error,
}

impl Stream {
    fn is_terminal(self) -> bool {
        match self {
            Stream::Output => io::stdout().is_terminal(),
            Stream::Error => io::stderr().is_terminal(),
        }
    }

    fn write(self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Stream::Output => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
            Stream::Error => io::stderr().write_all(bytes),
        }
    }
}

#[derive(Default)]
struct State {
    has_printer: bool,
    is_editing: bool,
    /// Text on its way to the printer.
    held: Vec<u8>,
    /// Whether the terminal's cursor is after some text, which a prompt would overwrite.
    is_mid_line: bool,
}

impl State {
    /// Prints what is held, and ends its line. Trouble shows at the next input's own output.
    fn make_way(&mut self) {
        let mut text = std::mem::take(&mut self.held);
        if std::mem::take(&mut self.is_mid_line) || text.last().is_some_and(|&b| b != b'\n') {
            text.push(b'\n');
        }
        let _ =
            if Stream::Output.is_terminal() { Stream::Output } else { Stream::Error }.write(&text);
    }
}

#[derive(Clone, Default)]
pub struct Screen(Arc<(Mutex<State>, Condvar)>);

impl Screen {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn state_unless(&self, waits: impl FnMut(&mut State) -> bool) -> MutexGuard<'_, State> {
        self.0.1.wait_while(self.state(), waits).unwrap_or_else(PoisonError::into_inner)
    }

    fn announce(&self) {
        self.0.1.notify_all();
    }

    pub fn writer(&self, stream: Stream) -> impl Write + use<> {
        Writer { screen: self.clone(), stream, is_terminal: stream.is_terminal() }
    }

    /// Prints a message of the REPL's own, on standard error.
    pub fn complain(&self, message: impl Display) {
        let mut state = self.state();
        if !(state.is_editing && state.has_printer && Stream::Error.is_terminal()) {
            state.make_way();
            return crate::cli::complain(message);
        }
        if state.held.last().is_some_and(|&byte| byte != b'\n') {
            state.held.push(b'\n');
        }
        drop(state);
        // Holding text back cannot fail.
        let _ =
            self.writer(Stream::Error).write_all(crate::cli::terminal::styled(message).as_bytes());
    }

    pub fn while_editing<T>(&self, edit: impl FnOnce() -> T) -> T {
        self.set_editing(true);
        let result = edit();
        self.set_editing(false);
        result
    }

    fn set_editing(&self, is_editing: bool) {
        let mut state = self.state();
        state.make_way();
        state.is_editing = is_editing;
        self.announce();
    }

    /// For when the process ends. Returns whether a line is being edited, once the editor has had
    /// time to print what is held.
    pub fn drain(&self) -> bool {
        let is_editing = self.state().is_editing;
        if is_editing {
            std::thread::sleep(2 * LINE_PATIENCE);
        }
        self.set_editing(false);
        is_editing
    }

    pub fn print_above_prompt_with(
        &self,
        mut printer: impl ExternalPrinter + Send + 'static,
    ) -> io::Result<()> {
        let screen = self.clone();
        let forward = move || {
            loop {
                if let Some(lines) = screen.take_lines() {
                    // If the terminal is gone, the editor will find that out too.
                    let _ = printer.print(lines);
                }
            }
        };
        std::thread::Builder::new().name("ozvm-printer".into()).spawn(forward)?;
        self.state().has_printer = true;
        Ok(())
    }

    fn take_lines(&self) -> Option<String> {
        let state = self.state_unless(|state| state.held.is_empty());
        let lacks_line = |state: &mut State| {
            !state.held.contains(&b'\n') && (1..MAX_HELD_BYTES).contains(&state.held.len())
        };
        let waited = self.0.1.wait_timeout_while(state, LINE_PATIENCE, lacks_line);
        let held = &mut waited.unwrap_or_else(PoisonError::into_inner).0.held;
        let end = held.iter().rposition(|&byte| byte == b'\n').or(held.len().checked_sub(1))?;
        let lines = String::from_utf8_lossy(held.drain(..=end).as_slice()).into_owned();
        self.announce();
        Some(if lines.ends_with('\n') { lines } else { lines + "\n" })
    }
}

struct Writer {
    screen: Screen,
    stream: Stream,
    is_terminal: bool,
}

impl Write for Writer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.is_terminal {
            return self.stream.write(bytes).map(|()| bytes.len());
        }
        let mut state = self.screen.state_unless(|state| state.held.len() >= MAX_HELD_BYTES);
        if state.is_editing && state.has_printer {
            state.held.extend_from_slice(bytes);
            self.screen.announce();
        } else if let Some(&last) = bytes.last() {
            self.stream.write(bytes)?;
            state.is_mid_line = last != b'\n';
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
