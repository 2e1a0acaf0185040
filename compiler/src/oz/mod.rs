//! The front end for Oz.
//!
//! [`source`] runs the [`lexer`] over a file and obeys its directives, and [`parser`] makes the
//! tree of [`ast`]. [`elab`] resolves names and writes the core language as if every declared
//! variable were a logic variable; [`settle`] then replaces those that no thread could see
//! unbound by plain values.

mod ast;
mod elab;
mod environment;
mod exports;
mod lexer;
mod parser;
mod session;
mod settle;
mod source;
mod term;
#[cfg(test)]
mod tests;
mod token;

use ozvm_bytecode::{SourceFile, Span};

use crate::ir::{Dialect, Program};
use crate::{CompileError, Diagnostic, MAX_NESTING};
pub(crate) use session::Session;

type Result<T> = std::result::Result<T, Diagnostic>;

/// What a file is compiled for.
#[derive(Clone, Copy)]
pub(crate) enum Role<'a> {
    /// A functor, which is applied, or text that is fed piece by piece.
    Program,
    /// One expression, whose value the top level returns.
    Import,
    /// The module of the library that has this name.
    Module(&'a str),
}

pub(crate) fn translate(
    name: &str,
    text: String,
    role: Role,
) -> std::result::Result<Program, CompileError> {
    let library = matches!(role, Role::Module(_));
    let mut files = vec![SourceFile { name: name.to_owned(), text, library }];
    let translated = source::tokens(&mut files, &mut Default::default()).and_then(|tokens| {
        let searches = tokens.iter().any(token::Token::makes_choice_points);
        elab::top_level(&parser::parse(tokens, &files)?, name, role, searches)
    });
    match translated {
        Ok((main, vars)) => {
            Ok(Program { dialect: Dialect::Oz, files, names: Vec::new(), vars, main })
        }
        Err(diagnostic) => Err(CompileError { diagnostic, files }),
    }
}

/// `None` if the file does not parse.
pub(crate) fn form(name: &str, text: String) -> Option<crate::OzForm> {
    let mut files = vec![SourceFile { name: name.to_owned(), text, library: false }];
    let tokens = source::tokens(&mut files, &mut Default::default()).ok()?;
    Some(elab::form(&parser::parse(tokens, &files).ok()?))
}

fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(span, format!("this is nested more than {MAX_NESTING} levels deep"))
        .with_help("bind some of its parts to variables")
}
