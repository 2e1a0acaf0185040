//! A recursive-descent parser. This file holds its state, the top level and sequences.

mod class;
mod control;
mod functor;
mod loops;
mod operator;
mod primary;

use std::mem;

use ozvm_bytecode::{SourceFile, Span};

use super::ast::{Block, Kind, Phrase, Piece, Word};
use super::token::{Key, Tok, Token};
use super::{Result, too_deep};
use crate::ir::Literal;
use crate::{Diagnostic, MAX_NESTING};

/// `tokens` end in [`Tok::Eof`].
pub fn parse(mut tokens: Vec<Token>, files: &[SourceFile]) -> Result<Vec<Piece>> {
    tokens.reverse();
    let token = tokens.pop().expect("the end of the file is a token");
    Parser { files, previous: token.span, token, ahead: tokens, depth: 0, deepest: 0 }.pieces()
}

struct Parser<'a> {
    files: &'a [SourceFile],
    /// The next token, not yet consumed.
    token: Token,
    /// Those after it, last first.
    ahead: Vec<Token>,
    /// Where the last consumed token is.
    previous: Span,
    depth: usize,
    /// How deep the leaves of the present operand lie. Each operator after it adds a level.
    deepest: usize,
}

impl Parser<'_> {
    fn pieces(&mut self) -> Result<Vec<Piece>> {
        let mut pieces = Vec::new();
        if self.at_functor_section() {
            let start = self.token.span;
            let kind = self.functor_sections(Phrase { kind: Kind::Marker, span: start })?;
            let body = vec![Phrase { kind, span: self.since(start) }];
            pieces.push(Piece { body, ..Piece::default() });
        } else if self.at_phrase() {
            pieces.push(Piece { body: self.phrases()?, ..Piece::default() });
        }
        while self.eat(Key::Declare) {
            let declarations = self.phrases()?;
            let body = if self.eat(Key::In) { self.phrases()? } else { Vec::new() };
            pieces.push(Piece { declarations, body });
        }
        match self.token.kind {
            Tok::Eof => Ok(pieces),
            Tok::Key(Key::In) => Err(self
                .expected("a statement")
                .with_help("variables are declared between `declare` or `local` and `in`")),
            _ => Err(self.expected("a statement")),
        }
    }

    /// Any number of phrases.
    fn phrases(&mut self) -> Result<Vec<Phrase>> {
        let mut phrases = Vec::new();
        while self.at_phrase() {
            phrases.push(self.phrase()?);
        }
        Ok(phrases)
    }

    /// One or more phrases.
    fn sequence(&mut self) -> Result<Vec<Phrase>> {
        if self.at_phrase() { self.phrases() } else { Err(self.expected_phrase()) }
    }

    /// `[declarations in] body`
    fn block(&mut self) -> Result<Block> {
        let first = self.sequence()?;
        Ok(if self.eat(Key::In) {
            Block { declarations: first, body: self.sequence()? }
        } else {
            Block { declarations: Vec::new(), body: first }
        })
    }

    /// A block as one phrase.
    fn body(&mut self) -> Result<Phrase> {
        let start = self.token.span;
        let mut block = self.block()?;
        if block.declarations.is_empty() && block.body.len() == 1 {
            return Ok(block.body.remove(0));
        }
        Ok(Phrase { kind: Kind::Block(block), span: self.since(start) })
    }

    fn variable(&mut self) -> Result<Word> {
        let Tok::Variable(name) = &mut self.token.kind else {
            return Err(self.expected("a variable"));
        };
        Ok(Word { text: mem::take(name), span: self.advance().span })
    }

    fn at(&self, key: Key) -> bool {
        self.token.key() == Some(key)
    }

    /// Whether the token after the next is `key`.
    fn before(&self, key: Key) -> bool {
        self.ahead.last().is_some_and(|token| token.key() == Some(key))
    }

    fn advance(&mut self) -> Token {
        let next = self.ahead.pop().unwrap_or(Token { kind: Tok::Eof, span: self.token.span });
        self.previous = self.token.span;
        mem::replace(&mut self.token, next)
    }

    fn eat(&mut self, key: Key) -> bool {
        let found = self.at(key);
        if found {
            self.advance();
        }
        found
    }

    /// What `parse` gives after `key`, if that is next.
    fn after<T>(
        &mut self,
        key: Key,
        parse: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        if self.eat(key) { parse(self).map(Some) } else { Ok(None) }
    }

    fn expect(&mut self, key: Key) -> Result<()> {
        if self.eat(key) { Ok(()) } else { Err(self.missing(key)) }
    }

    /// Like [`Self::expect`], for a token that belongs to the earlier one at `opener`.
    fn close(&mut self, key: Key, opener: Span) -> Result<()> {
        if self.eat(key) { Ok(()) } else { Err(self.unmatched(key, opener)) }
    }

    /// One or more items with `[]` between them.
    fn alternatives<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(Key::Alternative) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// From `start` to the end of the last consumed token, unless a directive changed the file.
    fn since(&self, start: Span) -> Span {
        if start.file == self.previous.file && start.start <= self.previous.start {
            start.to(self.previous)
        } else {
            start
        }
    }

    /// Every cycle of calls in the parser passes through here, which bounds its stack.
    fn nested<T>(
        &mut self,
        levels: usize,
        parse: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.depth += levels;
        if self.depth > MAX_NESTING {
            return Err(too_deep(self.token.span));
        }
        self.deepest = self.deepest.max(self.depth);
        let result = parse(self);
        self.depth -= levels;
        result
    }

    fn text(&self, span: Span) -> &str {
        &self.files[span.file as usize].text[span.start as usize..span.end as usize]
    }

    #[cold]
    fn missing(&self, key: Key) -> Diagnostic {
        self.expected(&format!("`{}`", key.spelling()))
    }

    #[cold]
    fn unmatched(&self, key: Key, opener: Span) -> Diagnostic {
        let error = self.missing(key);
        if error.help.is_some() {
            return error;
        }
        if self.at(Key::Alternative) && matches!(key, Key::RParen | Key::RBracket | Key::RBrace) {
            return error.with_help("the empty list is `nil`");
        }
        let (line, _) = self.files[opener.file as usize].line_and_column(opener.start);
        error.with_help(format!("the `{}` on line {line} needs it", self.text(opener)))
    }

    #[cold]
    fn expected_phrase(&self) -> Diagnostic {
        let error = self.expected("a statement or an expression");
        match self.token.key() {
            Some(Key::End | Key::Else) => {
                error.with_help("`skip` is the statement that does nothing")
            }
            Some(Key::Minus) => error.with_help("a negative number is written `~1`"),
            Some(Key::Alternative | Key::RBracket) => error.with_help("the empty list is `nil`"),
            _ => error,
        }
    }

    /// The error for a next token that is not `wanted`.
    #[cold]
    fn expected(&self, wanted: &str) -> Diagnostic {
        let span = self.token.span;
        let found = match self.token.kind {
            Tok::Eof => {
                let message = format!("expected {wanted}, found the end of the file");
                return Diagnostic::new(self.previous, message).at_end();
            }
            Tok::Constant(Literal::Int(_) | Literal::Real(_)) => "a number".to_owned(),
            Tok::String(_) => "a string".to_owned(),
            _ => format!("`{}`", self.text(span).lines().next().unwrap_or_default()),
        };
        let error = Diagnostic::new(span, format!("expected {wanted}, found {found}"));
        match self.token.key() {
            Some(Key::Default) => error.with_help("\"less or equal\" is written `=<`"),
            Some(Key::Declare) => error.with_help("`declare` may stand only at the top level"),
            _ => error,
        }
    }
}
