//! Splits the text of one file into tokens, longest match first.

use num_bigint::{BigInt, BigUint};
use ozvm_bytecode::{Span, atom};

use super::Result;
use super::token::{Key, Tok, Token};
use crate::ir::Literal;
use crate::{Diagnostic, text};

/// Longest first, since one may start with another.
const FINITE_DOMAIN_OPERATORS: [&str; 8] = [":::", "\\=:", "=<:", ">=:", "::", "=:", "<:", ">:"];

pub struct Lexer<'a> {
    pub text: &'a str,
    pub file: u32,
    /// After an error too, this is past the text that was looked at.
    pub offset: usize,
}

impl<'a> Lexer<'a> {
    pub fn token(&mut self) -> Result<Token> {
        self.skip_space()?;
        let start = self.offset;
        let kind = match *self.rest().as_bytes() {
            [] => Tok::Eof,
            [b'0'..=b'9', ..] | [b'~', b'0'..=b'9', ..] => Tok::Constant(self.number()?),
            [b'"', ..] => Tok::String(self.quoted('"', "string")?),
            [b'\'', ..] => {
                let atom = atom::from_bytes(&self.quoted('\'', "atom")?).into_owned();
                self.literal(Literal::Atom(atom))
            }
            [b'`', ..] => {
                let name = text::utf8_or_latin1(&self.quoted('`', "variable")?);
                self.variable(format!("`{name}`"))
            }
            [b'&', ..] => Tok::Constant(self.character()?),
            [b'\\', letter, ..] if letter.is_ascii_alphabetic() => {
                self.offset += 1;
                Tok::Directive(self.take_while(|c| c.is_ascii_alphabetic()).to_owned())
            }
            _ if self.rest().starts_with(|c| is_lower(c) || is_upper(c)) => self.word(),
            _ => self.punctuation()?,
        };
        Ok(Token { kind, span: self.since(start) })
    }

    /// The argument of a directive: a file name or a variable, on the directive's line.
    pub fn argument(&mut self) -> (&'a str, Span) {
        self.take_while(|c| c == ' ' || c == '\t');
        let start = self.offset;
        let line = self.rest().lines().next().unwrap_or_default();
        let argument = match line.strip_prefix('\'').and_then(|rest| rest.split_once('\'')) {
            Some((quoted, _)) => {
                self.offset += quoted.len() + 2;
                quoted
            }
            None => self.take_while(|c| !is_space(c) && c != '%'),
        };
        (argument, self.since(start))
    }

    pub fn rest_of_line(&mut self) -> &'a str {
        self.take_while(|c| c != '\n')
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn since(&self, start: usize) -> Span {
        Span { file: self.file, start: start as u32, end: self.offset as u32 }
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.offset += if found { prefix.len() } else { 0 };
        found
    }

    fn next_char(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|c| self.offset += c.len_utf8())
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    fn skip_space(&mut self) -> Result<()> {
        loop {
            self.take_while(is_space);
            let start = self.offset;
            if self.eat("%") {
                self.rest_of_line();
            } else if self.eat("/*") {
                self.block_comment(self.since(start))?;
            } else {
                return Ok(());
            }
        }
    }

    fn block_comment(&mut self, opening: Span) -> Result<()> {
        let mut depth = 1;
        while depth > 0 {
            if self.eat("/*") {
                depth += 1;
            } else if self.eat("*/") {
                depth -= 1;
            } else if self.next_char().is_none() {
                return Err(Diagnostic::new(opening, "this comment is never closed")
                    .with_help("comments nest, so each `/*` needs its own `*/`")
                    .at_end());
            }
        }
        Ok(())
    }

    fn word(&mut self) -> Tok {
        let word =
            self.take_while(|c| is_lower(c) || is_upper(c) || c.is_ascii_digit() || c == '_');
        if word.starts_with(is_upper) {
            return self.variable(word.to_owned());
        }
        match (word, Key::reserved(word)) {
            (_, Some(key)) => Tok::Key(key),
            ("unit", _) => self.literal(Literal::Unit),
            ("true", _) => self.literal(Literal::Bool(true)),
            ("false", _) => self.literal(Literal::Bool(false)),
            _ => self.literal(Literal::Atom(word.to_owned())),
        }
    }

    fn literal(&self, literal: Literal) -> Tok {
        if self.rest().starts_with('(') { Tok::Label(literal) } else { Tok::Constant(literal) }
    }

    fn variable(&self, name: String) -> Tok {
        if self.rest().starts_with('(') { Tok::VariableLabel(name) } else { Tok::Variable(name) }
    }

    fn punctuation(&mut self) -> Result<Tok> {
        let (start, rest) = (self.offset, self.rest());
        if let Some(operator) = FINITE_DOMAIN_OPERATORS.into_iter().find(|text| self.eat(text)) {
            return Ok(Tok::FiniteDomain(operator));
        }
        let Some(key) = (1..=3).rev().find_map(|length| Key::reserved(rest.get(..length)?)) else {
            let found = self.next_char().unwrap_or_default().escape_debug();
            let message = format!("unexpected character `{found}`");
            return Err(Diagnostic::new(self.since(start), message));
        };
        self.offset += key.spelling().len();
        if key == Key::Dot
            && self.rest().trim_start_matches(is_space).starts_with(|c: char| c.is_ascii_digit())
        {
            self.take_while(is_space);
            return Ok(Tok::DotInt(Literal::Int(self.natural())));
        }
        Ok(Tok::Key(key))
    }

    fn number(&mut self) -> Result<Literal> {
        let start = self.offset;
        let negative = self.eat("~");
        let digits = self.offset;
        self.take_while(|c| c.is_ascii_digit());
        if self.rest().starts_with("..") || !self.eat(".") {
            self.offset = digits;
            let magnitude = self.natural();
            return Ok(Literal::Int(if negative { -magnitude } else { magnitude }));
        }
        self.take_while(|c| c.is_ascii_digit());
        if let [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'~', b'0'..=b'9', ..] =
            self.rest().as_bytes()
        {
            self.offset += 2;
            self.take_while(|c| c.is_ascii_digit());
        }
        let value = self.text[start..self.offset].replace('~', "-").parse();
        value.map(Literal::Real).map_err(|_| Diagnostic::new(self.since(start), "invalid float"))
    }

    /// The next character is a digit.
    fn natural(&mut self) -> BigInt {
        let (radix, prefix) = match self.rest().as_bytes() {
            [b'0', b'x' | b'X', digit, ..] if digit.is_ascii_hexdigit() => (16, 2),
            [b'0', b'b' | b'B', b'0' | b'1', ..] => (2, 2),
            [b'0', ..] => (8, 0),
            _ => return text::decimal(self.take_while(|c| c.is_ascii_digit())).into(),
        };
        self.offset += prefix;
        let digits = self.take_while(|c| c.is_digit(radix));
        BigUint::parse_bytes(digits.as_bytes(), radix).expect("digits of this radix").into()
    }

    fn character(&mut self) -> Result<Literal> {
        let start = self.offset;
        self.offset += 1;
        let code = match self.next_char() {
            Some('\\') => self.escape()?.into(),
            Some(c) => u32::from(c),
            None => {
                return Err(Diagnostic::new(self.since(start), "expected a character after `&`"));
            }
        };
        Ok(Literal::Int(code.into()))
    }

    /// The bytes between two quotes. A missing quote is reported before a bad escape, which may
    /// only be its consequence.
    fn quoted(&mut self, quote: char, what: &str) -> Result<Vec<u8>> {
        let start = self.offset;
        self.offset += 1;
        let opening = self.since(start);
        let (mut bytes, mut fault) = (Vec::new(), None);
        loop {
            bytes.extend(self.take_while(|c| c != quote && c != '\\').as_bytes());
            match self.next_char() {
                Some('\\') => match self.escape() {
                    Ok(byte) => bytes.push(byte),
                    Err(error) => fault = fault.or(Some(error)),
                },
                Some(_) => return fault.map_or(Ok(bytes), Err),
                None => {
                    let message = format!("this {what} is never closed");
                    return Err(Diagnostic::new(opening, message).at_end());
                }
            }
        }
    }

    /// The byte that the text after a backslash stands for.
    fn escape(&mut self) -> Result<u8> {
        let (start, rest) = (self.offset - 1, self.rest());
        let code = |digits: std::ops::Range<usize>, radix| {
            let text = rest.get(digits.clone()).filter(|text| !text.starts_with('+'))?;
            Some((u8::from_str_radix(text, radix).ok()?, digits.end))
        };
        let escape = match rest.as_bytes().first() {
            Some(b'a') => Some((7, 1)),
            Some(b'b') => Some((8, 1)),
            Some(b't') => Some((9, 1)),
            Some(b'n') => Some((10, 1)),
            Some(b'v') => Some((11, 1)),
            Some(b'f') => Some((12, 1)),
            Some(b'r') => Some((13, 1)),
            Some(&byte @ (b'\\' | b'\'' | b'"' | b'`' | b'&')) => Some((byte, 1)),
            Some(b'x' | b'X') => code(1..3, 16),
            _ => code(0..3, 8),
        };
        let Some((byte, length)) = escape else {
            self.next_char();
            return Err(Diagnostic::new(self.since(start), "invalid escape sequence").with_help(
                "the escapes are \\a \\b \\f \\n \\r \\t \\v \\\\ \\' \\\" \\` \\&, \
                 \\000 to \\377, and \\x00 to \\xff",
            ));
        };
        self.offset += length;
        Ok(byte)
    }
}

/// A question mark is a comment of one character.
fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t'..='\r' | '?')
}

fn is_lower(c: char) -> bool {
    matches!(c, 'a'..='z' | 'ß'..='ö' | 'ø'..='ÿ')
}

fn is_upper(c: char) -> bool {
    matches!(c, 'A'..='Z' | 'À'..='Ö' | 'Ø'..='Þ')
}
