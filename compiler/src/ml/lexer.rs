//! Finds tokens. The lexer has no state, so the parser can look ahead from any offset.

use ozvm_bytecode::Span;

use super::symbol::Symbols;
use super::token::{Fault, Tok, Token};
use crate::Language;

#[derive(Clone, Copy)]
pub struct Lexer<'a> {
    pub text: &'a str,
    pub file: u32,
    pub language: Language,
}

pub fn is_alphanumeric(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\''
}

pub fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

fn is_symbolic(byte: u8) -> bool {
    matches!(byte, b'!' | b'#'..=b'&' | b'*' | b'+' | b'-' | b'/' | b':' | b'<'..=b'@')
        || matches!(byte, b'\\' | b'^' | b'`' | b'|' | b'~')
}

impl<'a> Lexer<'a> {
    /// The first token at or after `offset`.
    pub fn token(&self, offset: usize, symbols: &mut Symbols) -> Token {
        let mut start = self.skip(offset, is_space);
        while self.byte(start) == b'(' && self.byte(start + 1) == b'*' {
            let Some(end) = self.comment_end(start) else {
                let kind = Tok::Invalid(Fault::UnclosedComment);
                return Token { kind, span: self.span(start, start + 2) };
            };
            start = self.skip(end, is_space);
        }
        let (kind, end) = self.scan(start, symbols);
        Token { kind, span: self.span(start, end) }
    }

    pub fn span(&self, start: usize, end: usize) -> Span {
        Span { file: self.file, start: start as u32, end: end as u32 }
    }

    pub fn slice(&self, span: Span) -> &'a str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// The byte at `offset`, or 0 past the end.
    pub fn byte(&self, offset: usize) -> u8 {
        self.text.as_bytes().get(offset).copied().unwrap_or(0)
    }

    /// The first offset from `offset` on whose byte is not in the class.
    pub fn skip(&self, mut offset: usize, class: impl Fn(u8) -> bool) -> usize {
        while class(self.byte(offset)) {
            offset += 1;
        }
        offset
    }

    /// The end of the string or atom whose opening quote is at `start`.
    pub fn quoted_end(&self, start: usize) -> Option<usize> {
        let bytes = self.text.as_bytes();
        let mut offset = start + 1;
        loop {
            offset = match *bytes.get(offset)? {
                byte if byte == bytes[start] => return Some(offset + 1),
                b'\n' => return None,
                b'\\' if is_space(self.byte(offset + 1)) => {
                    let gap_end = self.skip(offset + 1, is_space);
                    gap_end + usize::from(self.byte(gap_end) == b'\\')
                }
                b'\\' if self.byte(offset + 1) == b'^' && self.byte(offset + 2) == b'\\' => {
                    offset + 3
                }
                b'\\' => offset + 2,
                _ => offset + 1,
            };
        }
    }

    /// Whether the unclosed string, whose token this is, is in a gap when the text ends.
    pub fn ends_in_gap(&self, opening: Span) -> bool {
        let rest = &self.text[opening.end as usize - 1..];
        let closed = format!("{rest}\n\\\"");
        Lexer { text: &closed, ..*self }.quoted_end(0).is_some()
    }

    /// The column of `offset`, from 0, if only blanks precede it on its line.
    pub fn indentation(&self, offset: u32) -> Option<usize> {
        let before = &self.text[..offset as usize];
        let rest = before.trim_end_matches([' ', '\t']);
        (rest.is_empty() || rest.ends_with('\n')).then_some(before.len() - rest.len())
    }

    fn scan(&self, start: usize, symbols: &mut Symbols) -> (Tok, usize) {
        let next = self.byte(start + 1);
        let single = |kind| (kind, start + 1);
        match self.byte(start) {
            b'(' => single(Tok::LParen),
            b')' => single(Tok::RParen),
            b'[' => single(Tok::LBracket),
            b']' => single(Tok::RBracket),
            b'{' => single(Tok::LBrace),
            b'}' => single(Tok::RBrace),
            b',' => single(Tok::Comma),
            b';' => single(Tok::Semicolon),
            b'_' => single(Tok::Underscore),
            b'\'' => single(Tok::Quote),
            b'.' if self.text[start..].starts_with("...") => (Tok::Ellipsis, start + 3),
            b'"' => self.quoted(Tok::String, start),
            b'#' if next == b'"' => self.quoted(Tok::Char, start + 1),
            b'0'..=b'9' => self.number(start),
            b'~' if next.is_ascii_digit() => self.number(start + 1),
            b'a'..=b'z' | b'A'..=b'Z' => {
                let end = self.skip(start, is_alphanumeric);
                match self.qualified_end(end) {
                    long_end if long_end > end => (Tok::LongIdent, long_end),
                    _ => (self.word(start, end, symbols), end),
                }
            }
            byte if is_symbolic(byte) => {
                let end = self.skip(start, is_symbolic);
                (self.word(start, end, symbols), end)
            }
            _ => match self.text[start..].chars().next() {
                Some(other) => (Tok::Invalid(Fault::Character), start + other.len_utf8()),
                None => (Tok::Eof, start),
            },
        }
    }

    fn word(&self, start: usize, end: usize, symbols: &mut Symbols) -> Tok {
        let text = &self.text[start..end];
        Tok::reserved(text)
            .filter(|word| self.language == Language::L || !word.is_reserved_only_in_l())
            .unwrap_or_else(|| Tok::Ident(symbols.intern(text)))
    }

    /// Skips the `.B.x` that may follow an alphanumeric identifier.
    fn qualified_end(&self, mut end: usize) -> usize {
        while self.byte(end) == b'.' {
            match self.byte(end + 1) {
                byte if byte.is_ascii_alphabetic() => end = self.skip(end + 1, is_alphanumeric),
                byte if is_symbolic(byte) => return self.skip(end + 1, is_symbolic),
                _ => break,
            }
        }
        end
    }

    fn quoted(&self, kind: Tok, quote: usize) -> (Tok, usize) {
        match self.quoted_end(quote) {
            Some(end) => (kind, end),
            None => (Tok::Invalid(Fault::UnclosedString), quote + 1),
        }
    }

    fn number(&self, start: usize) -> (Tok, usize) {
        let digits = |offset| self.skip(offset, |byte| byte.is_ascii_digit());
        let hex_digits = |offset| self.skip(offset, |byte| byte.is_ascii_hexdigit());
        match self.text.as_bytes()[start..] {
            [b'0', b'x', first, ..] if first.is_ascii_hexdigit() => {
                return (Tok::Int, hex_digits(start + 2));
            }
            [b'0', b'w', b'x', first, ..] if first.is_ascii_hexdigit() => {
                return (Tok::Word, hex_digits(start + 3));
            }
            [b'0', b'w', b'0'..=b'9', ..] => return (Tok::Word, digits(start + 2)),
            _ => {}
        }
        let integer_end = digits(start);
        let mut end = integer_end;
        if self.byte(end) == b'.' && self.byte(end + 1).is_ascii_digit() {
            end = digits(end + 1);
        }
        if matches!(self.byte(end), b'e' | b'E') {
            let exponent = end + 1 + usize::from(self.byte(end + 1) == b'~');
            if self.byte(exponent).is_ascii_digit() {
                end = digits(exponent);
            }
        }
        (if end == integer_end { Tok::Int } else { Tok::Real }, end)
    }

    fn comment_end(&self, start: usize) -> Option<usize> {
        let (mut offset, mut depth) = (start + 2, 1);
        while depth > 0 {
            (offset, depth) = match self.text.as_bytes().get(offset..offset + 2)? {
                b"(*" => (offset + 2, depth + 1),
                b"*)" => (offset + 2, depth - 1),
                _ => (offset + 1, depth),
            };
        }
        Some(offset)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tokens(text: &str, language: Language) -> Vec<(Tok, &str)> {
        let (lexer, mut symbols) = (Lexer { text, file: 0, language }, Symbols::new());
        let (mut tokens, mut offset) = (Vec::new(), 0);
        loop {
            let Token { kind, span } = lexer.token(offset, &mut symbols);
            if kind == Tok::Eof {
                return tokens;
            }
            tokens.push((kind, lexer.slice(span)));
            offset = span.end as usize;
        }
    }

    fn split(text: &str) -> String {
        let texts: Vec<_> = tokens(text, Language::Sml).iter().map(|token| token.1).collect();
        texts.join(" ")
    }

    #[test]
    fn the_longest_token_wins() {
        assert_eq!(split("x'::_::y1=>a:=!b"), "x' :: _ :: y1 => a :=! b");
        assert_eq!(split("A.B.c(Int.+)#1{...}"), "A.B.c ( Int.+ ) # 1 { ... }");
        assert_eq!(split("~1~x 1.5e~3e 1e 0x1Fg 0xg 0wx"), "~1 ~ x 1.5e~3 e 1 e 0x1F g 0 xg 0 wx");
    }

    #[test]
    fn comments_nest_and_strings_hide_them() {
        assert_eq!(split("a(* (* \" *) *)b (*)*) (op *)"), "a b ( op * )");
        assert_eq!(split(r##""(*\""#"\\""\^\""\ \"x"##), r#""(*\"" #"\\" "\^\" "\ \" x"#);
    }

    #[test]
    fn only_l_reserves_its_own_words() {
        assert_eq!(tokens("thread", Language::L)[0].0, Tok::Thread);
        assert!(matches!(tokens("thread", Language::Sml)[0].0, Tok::Ident(_)));
    }
}
