//! Messages for the user, with the source line that they are about.

use std::fmt;

use codespan_reporting::diagnostic::{Diagnostic, Label, Severity};
use codespan_reporting::files::SimpleFile;
use codespan_reporting::term::{self, Chars, Config};
pub(crate) use ozvm_bytecode::position;
use ozvm_bytecode::{SourceFile, Span};
use ozvm_compiler::CompileError;

/// A longer line is not quoted.
const MAX_LINE_BYTES: usize = 400;

/// An error or a warning. It displays as several lines, with a newline at the end.
#[derive(Clone, Debug)]
pub struct Report(String);

impl Report {
    pub(crate) fn error(message: impl fmt::Display) -> Report {
        Report(format!("error: {message}\n"))
    }

    pub(crate) fn unloadable(
        name: impl fmt::Display,
        fault: &ozvm_runtime::pickle::Fault,
    ) -> Report {
        Report::error(format!("cannot load {name}: {fault}"))
    }

    pub(crate) fn verbatim(text: String) -> Report {
        Report(text)
    }

    pub(crate) fn warning(message: impl fmt::Display) -> Report {
        Report(format!("warning: {message}\n"))
    }

    pub(crate) fn at(
        files: &[SourceFile],
        span: Span,
        message: String,
        notes: Vec<String>,
    ) -> Report {
        let file = &files[span.file as usize];
        let start = file.text.floor_char_boundary(span.start as usize);
        let line_start = file.text[..start].rfind('\n').map_or(0, |newline| newline + 1);
        let line_end =
            file.text[start..].find('\n').map_or(file.text.len(), |length| start + length);
        if line_end - line_start > MAX_LINE_BYTES {
            let notes: String = notes.iter().map(|note| format!("\n  = {note}")).collect();
            return Report::error(format!("{message}\n  --> {}{notes}", position(files, span)));
        }
        let end = file.text.floor_char_boundary(span.end as usize).clamp(start, line_end);
        let diagnostic = Diagnostic::new(Severity::Error)
            .with_message(&message)
            .with_label(Label::primary((), start..end))
            .with_notes(notes);
        let config = Config { chars: Chars::ascii(), ..Config::default() };
        match term::emit_into_string(&config, &SimpleFile::new(&file.name, &file.text), &diagnostic)
        {
            Ok(text) => Report(format!("{}\n", text.trim_end())),
            Err(_) => Report::error(message),
        }
    }
}

impl From<CompileError> for Report {
    fn from(CompileError { diagnostic, files }: CompileError) -> Report {
        let notes = diagnostic.help.iter().map(|help| format!("help: {help}")).collect();
        Report::at(&files, diagnostic.span, diagnostic.message, notes)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Report {}
