//! The names that an editor can offer.

use ozvm_bytecode::Span;

use super::{Elaborator, library};
use crate::ml::ast::Ident;
use crate::ml::symbol::Symbol;
use crate::ml::token::Tok;

impl Elaborator {
    /// The members of the structure that the qualifiers lead to. Without any, all that is in scope,
    /// and the keywords.
    pub(super) fn names_after(&mut self, qualifiers: &[&str]) -> Vec<String> {
        let span = Span::default();
        let ident = |name: &&str| Ident { symbol: self.symbols.intern(name), span };
        let qualifiers: Vec<_> = qualifiers.iter().map(ident).collect();
        let Ok(owner) = self.owner(&qualifiers) else { return Vec::new() };
        let mut symbols: Vec<_> = self.members(owner).bindings().map(|(name, _)| name).collect();
        let mut words = Vec::new();
        if owner.is_none() {
            let standard = self.library_signatures(Ident { symbol: Symbol::STAR, span });
            symbols.extend(standard.unwrap_or_default().iter().map(|(name, _)| name));
            let only_in_l = self.library.only_in_l.iter().map(|(name, _)| name);
            symbols.extend(only_in_l.filter(|_| self.is_l()));
            let is_reserved = |word: &&str| {
                self.is_l() || !Tok::reserved(word).is_some_and(Tok::is_reserved_only_in_l)
            };
            let is_word = |text: &&str| text.starts_with(char::is_alphabetic);
            words.extend(Tok::SPELLINGS.iter().copied().filter(is_word).filter(is_reserved));
            words.extend(library::public_names().chain(["use"]));
        }
        symbols
            .into_iter()
            .map(|name| &self.symbols[name])
            .chain(words)
            .map(str::to_owned)
            .collect()
    }
}
