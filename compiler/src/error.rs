//! Why a program was refused.

use ozvm_bytecode::{SourceFile, Span};

/// One fault in a program.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub message: String,
    pub span: Span,
    /// Advice, such as the name that was probably meant.
    pub help: Option<String>,
    /// The text has only ended too early: more of it could mend the fault.
    pub unfinished: bool,
}

impl Diagnostic {
    pub fn new(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { message: message.into(), span, help: None, unfinished: false }
    }

    pub fn with_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }

    pub(crate) fn at_end(self) -> Diagnostic {
        Diagnostic { unfinished: true, ..self }
    }
}

/// A fault, with the files that its span refers to.
#[derive(Clone, Debug)]
pub struct CompileError {
    pub diagnostic: Diagnostic,
    pub files: Vec<SourceFile>,
}
