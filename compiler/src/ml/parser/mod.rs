//! A recursive-descent parser. This file holds its state and the handling of single tokens.

mod dec;
mod exp;
mod fixity;
mod function;
mod module;
mod pat;
mod terminal;
mod types;

use ozvm_bytecode::{SourceFile, Span};

use super::ast::Dec;
use super::lexer::Lexer;
use super::symbol::Symbols;
use super::token::{Fault, Tok, Token};
use super::{Result, too_deep};
use crate::{Diagnostic, Language, MAX_NESTING};
use fixity::Fixities;

/// A position between the top-level declarations of a file. Taking them one at a time keeps the
/// tree of a long program small enough for the cache.
pub struct Reader {
    /// Where the last consumed token is.
    previous: Span,
    language: Language,
    fixities: Fixities,
}

impl Reader {
    pub fn new(file: u32, language: Language, symbols: &mut Symbols) -> Reader {
        let previous = Span { file, start: 0, end: 0 };
        Reader { previous, language, fixities: Fixities::standard(symbols) }
    }

    /// A reader of another file, which starts with the fixities that this one has now.
    pub fn sequel(&self, file: u32) -> Reader {
        let previous = Span { file, start: 0, end: 0 };
        Reader { previous, language: self.language, fixities: self.fixities.sequel() }
    }

    /// Reads another file with the fixities of this one, which keeps those that the file declares.
    pub fn detour<T>(
        &mut self,
        file: u32,
        language: Language,
        read: impl FnOnce(&mut Reader) -> T,
    ) -> T {
        let previous = Span { file, start: 0, end: 0 };
        let mut inner = Reader { previous, language, fixities: std::mem::take(&mut self.fixities) };
        let result = read(&mut inner);
        self.fixities = inner.fixities;
        result
    }

    /// The next declaration, or `None` at the end of the file.
    pub fn next(&mut self, files: &[SourceFile], symbols: &mut Symbols) -> Result<Option<Dec>> {
        let Reader { previous, language, ref mut fixities } = *self;
        let SourceFile { ref text, library, .. } = files[previous.file as usize];
        let lexer = Lexer { text, file: previous.file, language };
        let token = lexer.token(previous.end as usize, symbols);
        let mut parser = Parser {
            lexer,
            symbols,
            library,
            token,
            previous,
            fixities,
            depth: 0,
            open_brackets: 0,
        };
        let dec = parser.top_level_declaration()?;
        self.previous = parser.previous;
        Ok(dec)
    }

    /// All the remaining declarations.
    pub fn rest(&mut self, files: &[SourceFile], symbols: &mut Symbols) -> Result<Vec<Dec>> {
        std::iter::from_fn(|| self.next(files, symbols).transpose()).collect()
    }
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    symbols: &'a mut Symbols,
    /// Only the library may name builtins.
    library: bool,
    /// The next token, not yet consumed.
    token: Token,
    /// Where the last consumed token is.
    previous: Span,
    fixities: &'a mut Fixities,
    depth: usize,
    /// How many brackets and `end`s are still to come.
    open_brackets: usize,
}

impl Parser<'_> {
    fn is_l(&self) -> bool {
        self.lexer.language == Language::L
    }

    fn at(&self, kind: Tok) -> bool {
        self.token.kind == kind
    }

    /// The token after the next.
    fn peek(&mut self) -> Token {
        self.lexer.token(self.token.span.end as usize, self.symbols)
    }

    fn advance(&mut self) -> Token {
        let token = self.token;
        if token.kind.opens() {
            self.open_brackets += 1;
        } else if token.kind.closes() {
            self.open_brackets = self.open_brackets.saturating_sub(1);
        }
        self.previous = token.span;
        self.token = self.peek();
        token
    }

    /// Consumes the text from the start of the next token up to `end`.
    fn advance_to(&mut self, end: usize) -> Span {
        self.token.span.end = end as u32;
        self.advance().span
    }

    fn eat(&mut self, kind: Tok) -> bool {
        let found = self.at(kind);
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, kind: Tok) -> Result<Token> {
        if self.at(kind) { Ok(self.advance()) } else { Err(self.missing(kind)) }
    }

    /// Like [`Self::expect`], for a token that belongs to an earlier one.
    fn close(&mut self, kind: Tok, opener: Token) -> Result<()> {
        if self.eat(kind) { Ok(()) } else { Err(self.unmatched(kind, opener)) }
    }

    /// From `start` to the end of the last consumed token.
    fn since(&self, start: Span) -> Span {
        start.to(self.previous)
    }

    /// One or more items.
    fn separated<T>(
        &mut self,
        separator: Tok,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// An opening bracket, any number of items with commas between them, and `closer`.
    fn bracketed<T>(
        &mut self,
        closer: Tok,
        item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let opener = self.advance();
        let items = if self.at(closer) { Vec::new() } else { self.separated(Tok::Comma, item)? };
        self.close(closer, opener)?;
        Ok(items)
    }

    /// Every cycle of calls in the parser passes through here, which bounds its stack.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth > MAX_NESTING {
            return Err(too_deep(self.token.span));
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    #[cold]
    fn missing(&self, kind: Tok) -> Diagnostic {
        self.expected(&format!("`{}`", kind.spelling().unwrap_or_default()))
    }

    #[cold]
    fn unmatched(&self, kind: Tok, opener: Token) -> Diagnostic {
        let error = self.missing(kind);
        if error.help.is_some() || matches!(self.token.kind, Tok::Invalid(_)) {
            return error;
        }
        let line = self.lexer.text[..opener.span.start as usize].matches('\n').count() + 1;
        error.with_help(format!("the `{}` on line {line} needs it", self.lexer.slice(opener.span)))
    }

    /// The error for a next token that is not `wanted`.
    #[cold]
    fn expected(&self, wanted: &str) -> Diagnostic {
        let Token { kind, span } = self.token;
        let text = self.lexer.slice(span);
        let found = match kind {
            Tok::Invalid(Fault::UnclosedString) if self.lexer.ends_in_gap(span) => {
                return invalid(Fault::UnclosedString, text, span).at_end();
            }
            Tok::Invalid(fault) => return invalid(fault, text, span),
            Tok::Eof => {
                let message = format!("expected {wanted}, found the end of the file");
                return Diagnostic::new(self.previous, message).at_end();
            }
            Tok::Int | Tok::Word | Tok::Real => "a number".to_owned(),
            Tok::String => "a string".to_owned(),
            _ => format!("`{text}`"),
        };
        let error = Diagnostic::new(span, format!("expected {wanted}, found {found}"));
        if kind.is_reserved_only_in_l() {
            return error.with_help(format!("`{text}` is a reserved word in .l files"));
        }
        error
    }
}

fn invalid(fault: Fault, text: &str, span: Span) -> Diagnostic {
    match fault {
        Fault::UnclosedComment => Diagnostic::new(span, "this comment is never closed")
            .with_help("comments nest, so each `(*` needs its own `*)`")
            .at_end(),
        Fault::UnclosedString => Diagnostic::new(span, "this string is not closed on its line")
            .with_help("to continue a string, end the line with `\\` and start the next with `\\`"),
        Fault::Character => {
            Diagnostic::new(span, format!("unexpected character `{}`", text.escape_debug()))
        }
    }
}
