//! From source text to bytecode: a front end makes the core language of [`ir`], and one back end
//! turns that into a [`Unit`].

#![forbid(unsafe_code)]

mod build;
mod codegen;
mod error;
mod interactive;
pub mod ir;
mod ml;
mod oz;
mod text;
mod walk;

use std::path::Path;
use std::{io, panic, thread};

use ozvm_bytecode::{SourceFile, Span, Unit};

pub use error::{CompileError, Diagnostic};
pub use interactive::{Interactive, Piece};

/// How deep a program may nest its expressions, patterns, types and declarations. Each operator of
/// a chain such as `a + b + c` counts as a level; lists, sequences, `::` and `|` may have any length.
pub const MAX_NESTING: usize = 10_000;

/// Enough for every pass to recurse through [`MAX_NESTING`] levels. Only what is used gets mapped.
/// Unoptimised code has larger frames.
const STACK_BYTES: usize = if cfg!(debug_assertions) { 512 << 20 } else { 256 << 20 };

/// A span holds 32-bit offsets, and decoding can double a file's size.
const MAX_SOURCE_BYTES: usize = 1 << 30;

/// A source language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// Standard ML with atoms, names, `thread` and non-linear patterns.
    L,
    /// Standard ML '97, dynamically typed.
    Sml,
    /// Oz 3, as Mozart 1.4 accepts it, with list comprehensions.
    Oz,
}

impl Language {
    pub const ALL: [Language; 3] = [Language::L, Language::Sml, Language::Oz];

    /// The extension of its files, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Language::L => "l",
            Language::Sml => "sml",
            Language::Oz => "oz",
        }
    }

    /// The language that a file's extension stands for, in upper or lower case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Language> {
        let extension = path.as_ref().extension()?;
        Self::ALL.into_iter().find(|language| extension.eq_ignore_ascii_case(language.extension()))
    }
}

/// Compiles the content of a source file, which messages will call `name`.
pub fn compile(name: &str, bytes: &[u8], language: Language) -> Result<Unit, CompileError> {
    compile_with(name, bytes, |text| match language {
        Language::L | Language::Sml => ml::translate(name, text, language),
        Language::Oz => oz::translate(name, text, oz::Role::Program),
    })
}

/// Compiles an Oz file that is imported. The top level returns the value of its one expression.
pub fn compile_oz_functor(name: &str, bytes: &[u8]) -> Result<Unit, CompileError> {
    compile_with(name, bytes, |text| oz::translate(name, text, oz::Role::Import))
}

/// What a file of Oz is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OzForm {
    /// A functor whose evaluation runs none of its code.
    Functor,
    /// One with a `require` or `prepare` section, or with statements before it.
    ComputedFunctor,
    /// Source to be fed, another expression, or an error.
    Other,
}

pub fn oz_form(name: &str, bytes: &[u8]) -> OzForm {
    let parse = || on_large_stack(|| oz::form(name, text::decode(bytes))).ok()?;
    check_length(name, bytes).ok().and_then(|()| parse()).unwrap_or(OzForm::Other)
}

/// Compiles the module of Oz's library that has this name. The top level exports it.
pub fn compile_oz_module(name: &str, text: &str) -> Result<Unit, CompileError> {
    let file = format!("stdlib/oz/{name}.oz");
    compile_with(&file, text.as_bytes(), |text| oz::translate(&file, text, oz::Role::Module(name)))
}

fn compile_with(
    name: &str,
    bytes: &[u8],
    front_end: impl FnOnce(String) -> Result<ir::Program, CompileError> + Send,
) -> Result<Unit, CompileError> {
    check_length(name, bytes)?;
    on_large_stack(|| codegen::generate(front_end(text::decode(bytes))?))
        .unwrap_or_else(|error| Err(cannot_start(name, &error)))
}

fn check_length(name: &str, bytes: &[u8]) -> Result<(), CompileError> {
    if bytes.len() <= MAX_SOURCE_BYTES {
        return Ok(());
    }
    Err(refuse(name, format!("the file is larger than {} MiB", MAX_SOURCE_BYTES >> 20)))
}

fn cannot_start(name: &str, error: &io::Error) -> CompileError {
    refuse(name, format!("cannot start the compiler: {error}"))
}

/// An error that has no position.
fn refuse(name: &str, message: String) -> CompileError {
    CompileError {
        diagnostic: Diagnostic::new(Span::default(), message),
        files: vec![SourceFile { name: name.to_owned(), text: String::new(), library: false }],
    }
}

/// Trees are built, walked and dropped by recursion, so all of that happens in `job`.
fn on_large_stack<T: Send>(job: impl FnOnce() -> T + Send) -> io::Result<T> {
    thread::scope(|scope| {
        let thread = large_stack().spawn_scoped(scope, job)?;
        Ok(thread.join().unwrap_or_else(|e| panic::resume_unwind(e)))
    })
}

fn large_stack() -> thread::Builder {
    thread::Builder::new().name("compiler".to_owned()).stack_size(STACK_BYTES)
}
