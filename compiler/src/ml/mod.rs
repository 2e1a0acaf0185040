//! The front end for L and Standard ML.
//!
//! [`parser`] turns text into the tree of [`ast`], settling fixity and dropping types. [`elab`]
//! resolves names, structures and the library, and writes the core language.

mod ast;
mod elab;
mod lexer;
mod literal;
mod parser;
mod symbol;
mod symbol_map;
#[cfg(test)]
mod tests;
mod token;

use ozvm_bytecode::Span;

use crate::{Diagnostic, MAX_NESTING};

pub(crate) use elab::{Session, translate};

type Result<T> = std::result::Result<T, Diagnostic>;

fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(span, format!("this is nested more than {MAX_NESTING} levels deep"))
        .with_help("give some of its parts a name with `val`")
}
