//! The kinds of token.

use ozvm_bytecode::Span;

use crate::ir::Literal;

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Tok,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Tok {
    Key(Key),
    /// Backquotes are part of the name.
    Variable(String),
    /// A variable directly before `(`.
    VariableLabel(String),
    /// A number, a character, an atom, `unit`, `true` or `false`.
    Constant(Literal),
    /// A literal directly before `(`.
    Label(Literal),
    String(Vec<u8>),
    /// A dot and an integer, which are one token so that `X.1.2` has no float in it.
    DotInt(Literal),
    /// `=:`, `::` and their kin.
    FiniteDomain(&'static str),
    /// Its name, without the backslash.
    Directive(String),
    Eof,
}

impl Token {
    pub fn key(&self) -> Option<Key> {
        if let Tok::Key(key) = self.kind { Some(key) } else { None }
    }

    /// Whether it is this atom, written without quotes.
    pub fn is_word(&self, word: &str) -> bool {
        matches!(&self.kind, Tok::Constant(Literal::Atom(atom)) if atom == word)
            && (self.span.end - self.span.start) as usize == word.len()
    }

    pub fn makes_choice_points(&self) -> bool {
        matches!(self.key(), Some(Key::Choice | Key::Dis))
    }
}

/// The words that are no atoms without quotes.
pub fn reserved_words<'a>() -> impl Iterator<Item = &'a str> {
    let keys = Key::SPELLINGS.iter().copied().filter(|key| key.starts_with(char::is_alphabetic));
    keys.chain(["true", "false", "unit"])
}

macro_rules! keys {
    (reserved { $($name:ident $text:literal)* } contextual { $($extra:ident $shown:literal)* }) => {
        /// A keyword or a punctuation mark.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Key {
            $($name,)*
            $($extra,)*
        }

        impl Key {
            /// How those are written that [`Key::reserved`] finds.
            const SPELLINGS: &[&str] = &[$($text),*];

            /// The key that is written so wherever it stands.
            pub fn reserved(text: &str) -> Option<Key> {
                match text {
                    $($text => Some(Key::$name),)*
                    _ => None,
                }
            }

            pub fn spelling(self) -> &'static str {
                match self {
                    $(Key::$name => $text,)*
                    $(Key::$extra => $shown,)*
                }
            }
        }
    };
}

keys! {
    reserved {
        Andthen "andthen" At "at" Attr "attr" Case "case" Catch "catch" Choice "choice"
        Class "class" Cond "cond" Declare "declare" Define "define" Dis "dis" Div "div" Do "do"
        Else "else" Elsecase "elsecase" Elseif "elseif" Elseof "elseof" End "end" Export "export"
        Fail "fail" Feat "feat" Finally "finally" For "for" From "from" Fun "fun"
        Functor "functor" If "if" Import "import" In "in" Local "local" Lock "lock" Meth "meth"
        Mod "mod" Not "not" Of "of" Or "or" Orelse "orelse" Prepare "prepare" Proc "proc"
        Prop "prop" Raise "raise" Require "require" Itself "self" Skip "skip" Then "then"
        Thread "thread" Try "try"

        LParen "(" RParen ")" LBracket "[" RBracket "]" LBrace "{" RBrace "}" Alternative "[]"
        Bar "|" Hash "#" Colon ":" Semicolon ";" Comma "," Dot "." Range ".." Ellipsis "..."
        Caret "^" Underscore "_" Dollar "$" Escape "!" Future "!!" Tilde "~" Access "@"
        Plus "+" Minus "-" Star "*" Slash "/" Equals "=" Assign ":=" Arrow "<-" Default "<="
        Equal "==" Unequal "\\=" Less "<" LessEqual "=<" Greater ">" GreaterEqual ">="
    }
    contextual { While "while" Suchthat "suchthat" Comprehension "[" }
}
