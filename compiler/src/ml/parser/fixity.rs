//! Fixity declarations, and the grouping of infix operators.

use super::Parser;
use crate::Diagnostic;
use crate::ml::Result;
use crate::ml::ast::{Assoc, Chain, Ident};
use crate::ml::symbol::{Symbol, Symbols};
use crate::ml::symbol_map::SymbolMap;
use crate::ml::token::Tok;

#[derive(Clone, Copy)]
pub struct Fixity {
    precedence: u8,
    assoc: Assoc,
}

const STANDARD: [(u8, Assoc, &[&str]); 6] = [
    (7, Assoc::Left, &["*", "/", "div", "mod"]),
    (6, Assoc::Left, &["+", "-", "^"]),
    (5, Assoc::Right, &["::", "@"]),
    (4, Assoc::Left, &["=", "<>", "<", "<=", ">", ">="]),
    (3, Assoc::Left, &[":=", "o"]),
    (0, Assoc::Left, &["before"]),
];

#[derive(Default)]
pub struct Fixities {
    visible: SymbolMap<Option<Fixity>>,
    /// The declarations of the open scopes in order, so that `local` can export some.
    declared: Vec<(Symbol, Option<Fixity>)>,
}

/// The state of [`Fixities`] at the start of a scope.
pub struct Mark {
    visible: SymbolMap<Option<Fixity>>,
    declared: usize,
}

impl Fixities {
    pub fn standard(symbols: &mut Symbols) -> Fixities {
        let mut fixities = Fixities::default();
        for (precedence, assoc, names) in STANDARD {
            for name in names {
                fixities.visible.insert(symbols.intern(name), Some(Fixity { precedence, assoc }));
            }
        }
        fixities
    }

    /// The same fixities, outside any scope.
    pub fn sequel(&self) -> Fixities {
        Fixities { visible: self.visible.clone(), declared: Vec::new() }
    }

    pub fn get(&self, symbol: Symbol) -> Option<Fixity> {
        *self.visible.get(symbol)?
    }

    fn declare(&mut self, symbol: Symbol, fixity: Option<Fixity>) {
        self.visible.insert(symbol, fixity);
        self.declared.push((symbol, fixity));
    }

    pub fn mark(&self) -> Mark {
        Mark { visible: self.visible.clone(), declared: self.declared.len() }
    }

    pub fn restore(&mut self, mark: Mark) {
        self.visible = mark.visible;
        self.declared.truncate(mark.declared);
    }

    /// Forgets what was declared between two marks, and keeps what came after.
    pub fn hide(&mut self, from: Mark, to: Mark) {
        let kept = self.declared.split_off(to.declared);
        self.restore(from);
        kept.into_iter().for_each(|(symbol, fixity)| self.declare(symbol, fixity));
    }
}

impl Parser<'_> {
    pub(super) fn at_infix(&self) -> bool {
        matches!(self.token.kind, Tok::Ident(symbol) if self.fixities.get(symbol).is_some())
    }

    pub(super) fn fixity_declaration(&mut self) -> Result<()> {
        let fixity = match self.advance().kind {
            Tok::Infix => Some(Fixity { precedence: self.precedence()?, assoc: Assoc::Left }),
            Tok::Infixr => Some(Fixity { precedence: self.precedence()?, assoc: Assoc::Right }),
            _ => None,
        };
        let mut symbol = self.operator_symbol().ok_or_else(|| self.expected("an identifier"))?;
        loop {
            self.fixities.declare(symbol, fixity);
            self.advance();
            let Some(next) = self.operator_symbol() else { return Ok(()) };
            symbol = next;
        }
    }

    fn precedence(&mut self) -> Result<u8> {
        if !self.at(Tok::Int) {
            return Ok(0);
        }
        let span = self.advance().span;
        match self.lexer.slice(span).as_bytes() {
            [digit] => Ok(digit - b'0'),
            _ => Err(Diagnostic::new(span, "a precedence is one digit, from 0 to 9")),
        }
    }

    /// The next token as an identifier, counting `=` as one.
    pub(super) fn operator_symbol(&self) -> Option<Symbol> {
        match self.token.kind {
            Tok::Ident(symbol) => Some(symbol),
            Tok::Equals => Some(Symbol::EQUALS),
            _ => None,
        }
    }

    /// Parses operands with infix operators between them. `operator` tells which identifier the
    /// next token is, and `join` makes an operand of a chain.
    pub(super) fn infix<T>(
        &mut self,
        operand: impl Fn(&mut Self) -> Result<T>,
        operator: impl Fn(&Self) -> Option<Symbol>,
        join: impl Fn(Chain<T>) -> T,
    ) -> Result<T> {
        // Chains that lack their last operand, by rising precedence.
        let mut open: Vec<(u8, Chain<T>)> = Vec::new();
        loop {
            let mut last = operand(self)?;
            let next = operator(self).and_then(|name| Some((name, self.fixities.get(name)?)));
            let next_precedence = next.map(|(_, fixity)| fixity.precedence);
            while let Some((_, mut chain)) = open.pop_if(|top| Some(top.0) > next_precedence) {
                chain.operands.push(last);
                last = join(chain);
            }
            let Some((symbol, Fixity { precedence, assoc })) = next else { return Ok(last) };
            let name = Ident { symbol, span: self.advance().span };
            let (_, mut chain) = open.pop_if(|top| top.0 == precedence).unwrap_or_else(|| {
                let (operands, operators) = (Vec::with_capacity(2), Vec::with_capacity(1));
                (precedence, Chain { assoc, operands, operators })
            });
            if chain.assoc != assoc {
                return Err(self.mixed_associativity(chain.operators[0], name));
            }
            chain.operands.push(last);
            chain.operators.push(name);
            open.push((precedence, chain));
        }
    }

    #[cold]
    fn mixed_associativity(&self, first: Ident, second: Ident) -> Diagnostic {
        let [left, right] = [first, second].map(|name| &self.symbols[name.symbol]);
        let message =
            format!("`{left}` and `{right}` have the same precedence but associate differently");
        Diagnostic::new(second.span, message).with_help("add parentheses")
    }
}
