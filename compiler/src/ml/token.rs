//! The kinds of token.

use ozvm_bytecode::Span;

use super::symbol::Symbol;

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Tok,
    pub span: Span,
}

macro_rules! tokens {
    ($($name:ident $text:literal)*) => {
        /// A token without its value, which the parser reads from the text.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Tok {
            Ident(Symbol),
            /// `A.B.x`
            LongIdent,
            Int,
            Word,
            Real,
            Char,
            String,
            /// The `'` that starts a type variable or an atom. Only the parser can tell which:
            /// `('a,'b)` contains the atom `'a,'`.
            Quote,
            Invalid(Fault),
            Eof,
            $($name,)*
        }

        impl Tok {
            /// The reserved words and the punctuation.
            pub const SPELLINGS: &[&str] = &[$($text),*];

            /// The reserved word or punctuation that is written so.
            pub fn reserved(text: &str) -> Option<Tok> {
                match text {
                    $($text => Some(Tok::$name),)*
                    _ => None,
                }
            }

            /// The inverse of [`Tok::reserved`].
            pub fn spelling(self) -> Option<&'static str> {
                match self {
                    $(Tok::$name => Some($text),)*
                    _ => None,
                }
            }
        }
    };
}

tokens! {
    Abstype "abstype" And "and" Andalso "andalso" As "as" Case "case" Datatype "datatype" Do "do"
    Else "else" End "end" Exception "exception" Fn "fn" Fun "fun" Handle "handle" If "if" In "in"
    Infix "infix" Infixr "infixr" Let "let" Local "local" Nonfix "nonfix" Of "of" Op "op"
    Open "open" Orelse "orelse" Raise "raise" Rec "rec" Then "then" Type "type" Val "val"
    While "while" With "with" Withtype "withtype"

    Eqtype "eqtype" Functor "functor" Include "include" Sharing "sharing" Sig "sig"
    Signature "signature" Struct "struct" Structure "structure" Where "where"

    Con "con" Name "name" Thread "thread"

    LParen "(" RParen ")" LBracket "[" RBracket "]" LBrace "{" RBrace "}" Comma "," Semicolon ";"
    Underscore "_" Ellipsis "..." Colon ":" Seal ":>" Bar "|" Equals "=" DoubleArrow "=>"
    Arrow "->" Hash "#"
}

impl Tok {
    pub fn is_reserved_only_in_l(self) -> bool {
        matches!(self, Tok::Con | Tok::Name | Tok::Thread)
    }

    pub fn opens(self) -> bool {
        use Tok::*;
        matches!(self, LParen | LBracket | LBrace | Let | Local | Abstype | Struct | Sig)
    }

    pub fn closes(self) -> bool {
        matches!(self, Tok::RParen | Tok::RBracket | Tok::RBrace | Tok::End)
    }
}

/// Why some text is not a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    UnclosedComment,
    UnclosedString,
    Character,
}
