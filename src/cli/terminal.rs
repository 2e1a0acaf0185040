//! Writing for people: colour where it is wanted, and no fuss about a reader that has gone.

use std::fmt::Display;
use std::io::{ErrorKind, Write};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use ozvm::Status;

/// Colours the first word of an error or a warning, and the marks under its source line.
fn highlight(line: &str) -> String {
    let bold = |colour: AnsiColor| Style::new().bold().fg_color(Some(colour.into()));
    let marks = line.split_once('|').map(|(gutter, marks)| (gutter.trim(), marks.trim()));
    let (word, style) = match (line.split_once(':'), marks) {
        (Some(("error", _)), _) => ("error", bold(AnsiColor::Red)),
        (Some(("warning", _)), _) => ("warning", bold(AnsiColor::Yellow)),
        (_, Some(("", marks))) if marks.starts_with('^') => (marks, bold(AnsiColor::Red)),
        _ => return line.into(),
    };
    line.replacen(word, &format!("{style}{word}{style:#}"), 1)
}

/// A message as standard error should get it.
pub fn styled(message: impl Display) -> String {
    match AutoStream::choice(&std::io::stderr()) {
        ColorChoice::Never => message.to_string(),
        _ => message.to_string().split_inclusive('\n').map(highlight).collect(),
    }
}

/// Writes to standard error. If that is gone too, there is nobody left to tell.
pub fn complain(message: impl Display) {
    let _ = std::io::stderr().write_all(styled(message).as_bytes());
}

/// Writes a command's result to standard output. The command has `status` unless that fails.
pub fn print(text: impl AsRef<[u8]>, status: Status) -> Status {
    let mut output = std::io::stdout();
    match output.write_all(text.as_ref()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            complain(format!("error: cannot write the output: {error}\n"));
            Status::LimitReached
        }
        _ => status,
    }
}

/// Makes Ctrl-C interrupt a run. A second one ends the process, should the first not get through.
pub fn interrupt_on_ctrl_c(interrupter: ozvm::Interrupter) {
    let mut is_first = true;
    let handled = ctrlc::set_handler(move || match std::mem::take(&mut is_first) {
        true => interrupter.interrupt(),
        false => std::process::exit(Status::Interrupted.code().into()),
    });
    if let Err(error) = handled {
        complain(format!("warning: Ctrl-C will end the process at once: {error}\n"));
    }
}
