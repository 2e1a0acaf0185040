//! The top level of a file.

use ozvm_bytecode::Span;

use super::Elaborator;
use crate::ir::Expr;
use crate::oz::ast::{Kind, Phrase, Piece};
use crate::oz::environment::Environment;
use crate::oz::settle::{self, Sequence};
use crate::oz::{Result, Role, term};
use crate::{Diagnostic, OzForm};

/// Returns the main expression and the number of variables.
pub fn top_level(
    pieces: &[Piece],
    file_name: &str,
    role: Role,
    searches: bool,
) -> Result<(Expr, u32)> {
    let expression = only_phrase(pieces);
    let functor = expression.filter(|phrase| is_functor(phrase));
    let is_fed = matches!(role, Role::Program) && functor.is_none();
    let in_library = matches!(role, Role::Module(_));
    let environment =
        if is_fed || in_library { Environment::Interactive } else { Environment::Base };
    let mut elaborator =
        Elaborator { in_library, searches, ..Elaborator::new(file_name, environment) };
    let main = match (role, functor, expression) {
        (Role::Program, Some(functor), _) => elaborator.application(functor)?,
        (Role::Program, None, _) => {
            let sequences = elaborator.fed(pieces)?;
            settle::feed(sequences, &Default::default(), &mut elaborator.variables)
        }
        (Role::Import, _, Some(expression)) => elaborator.value(expression)?,
        (Role::Module(name), Some(Phrase { kind: Kind::Functor(functor), span }), _) => {
            elaborator.library_module(name, functor, *span)?
        }
        _ => {
            let span = pieces.first().map(span_of).unwrap_or_default();
            return Err(Diagnostic::new(span, "a file that is imported must be one functor"));
        }
    };
    Ok((term::block(elaborator.prologue(), main), elaborator.variables.count))
}

pub fn form(pieces: &[Piece]) -> OzForm {
    let is_empty = |block: &Piece| block.declarations.is_empty() && block.body.is_empty();
    match only_phrase(pieces).filter(|phrase| is_functor(phrase)).map(|phrase| &phrase.kind) {
        Some(Kind::Functor(f)) if f.require.is_empty() && is_empty(&f.prepare) => OzForm::Functor,
        Some(_) => OzForm::ComputedFunctor,
        None => OzForm::Other,
    }
}

/// The phrase that is all of a file.
pub fn only_phrase(pieces: &[Piece]) -> Option<&Phrase> {
    match pieces {
        [Piece { declarations, body }] if declarations.is_empty() && body.len() == 1 => {
            body.first()
        }
        _ => None,
    }
}

/// Whether it is an expression that ends in a functor.
pub fn is_functor(phrase: &Phrase) -> bool {
    match &phrase.kind {
        Kind::Functor(functor) => matches!(functor.designator.kind, Kind::Marker),
        Kind::Block(block) => block.body.last().is_some_and(is_functor),
        _ => false,
    }
}

fn span_of(piece: &Piece) -> Span {
    piece.declarations.iter().chain(&piece.body).next().map(|first| first.span).unwrap_or_default()
}

impl<'a> Elaborator<'a> {
    pub(super) fn application(&mut self, functor: &'a Phrase) -> Result<Expr> {
        if let Kind::Functor(parts) = &functor.kind
            && parts.require.is_empty()
        {
            return self.sequence(|this, out| this.apply_in_place(parts, functor.span, out));
        }
        let run = self.member("Syntax", "run", functor.span);
        Ok(term::run(run, vec![self.value(functor)?], functor.span))
    }

    /// The variables of the pieces stay in scope.
    pub(super) fn fed(&mut self, pieces: &'a [Piece]) -> Result<Vec<(Sequence, Span)>> {
        let mut sequences = Vec::new();
        for piece in pieces {
            let (mut out, span) = (Sequence::default(), span_of(piece));
            self.statements(piece, span, &mut out)?;
            sequences.push((out, span));
        }
        Ok(sequences)
    }
}
