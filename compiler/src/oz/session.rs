//! Source that is fed one input at a time. All that a later input knows of a variable is its slot.

use ozvm_bytecode::SourceFile;

use super::elab::{self, Input, Slots};
use super::environment::Environment;
use super::source::{self, Settings};
use super::token::{Key, Tok, reserved_words};
use super::{Result, exports, parser};
use crate::interactive::{self, Piece};
use crate::ir::{Dialect, Program};
use crate::{CompileError, codegen};

#[derive(Default)]
pub struct Session {
    slots: Slots,
    next_slot: u32,
    settings: Settings,
}

impl interactive::Session for Session {
    fn is_complete(&mut self, text: String) -> bool {
        let mut files = vec![SourceFile { name: String::new(), text, library: false }];
        let parsed = source::tokens(&mut files, &mut self.settings.clone()).and_then(|tokens| {
            let is_bare = matches!(&tokens[..], [.., last, _] if last.key() == Some(Key::Declare));
            parser::parse(tokens, &files).map(|_| !is_bare)
        });
        // No further line can mend a file that is inserted.
        parsed.unwrap_or_else(|error| !error.unfinished || error.span.file != 0)
    }

    fn compile(&mut self, name: &str, text: String) -> std::result::Result<Piece, CompileError> {
        let mut files = vec![SourceFile { name: name.to_owned(), text, library: false }];
        let mut settings = self.settings.clone();
        let Input { main, vars, declared } = match self.translate(name, &mut files, &mut settings) {
            Ok(input) => input,
            Err(diagnostic) => return Err(CompileError { diagnostic, files }),
        };
        let unit = codegen::generate(Program {
            dialect: Dialect::Oz,
            files,
            names: Vec::new(),
            vars,
            main,
        })?;

        self.settings = settings;
        self.next_slot += declared.len() as u32;
        let defines = declared.iter().map(|&(_, slot)| slot).collect();
        let retired = declared.into_iter().filter_map(|(name, slot)| self.slots.insert(name, slot));
        Ok(Piece { unit, shown: Vec::new(), defines, retired: retired.collect() })
    }

    fn names(&mut self, qualifiers: &[&str]) -> Vec<String> {
        match qualifiers {
            [] => {
                let known =
                    reserved_words().chain(Environment::Interactive.names()).map(str::to_owned);
                known.chain(self.slots.keys().cloned()).collect()
            }
            [module] if !self.slots.contains_key(*module) => {
                exports::features(module).map(str::to_owned).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Session {
    fn translate(
        &self,
        name: &str,
        files: &mut Vec<SourceFile>,
        settings: &mut Settings,
    ) -> Result<Input> {
        let tokens = source::tokens(files, settings)?;
        let mentioned = tokens.iter().filter_map(|token| match &token.kind {
            Tok::Variable(name) | Tok::VariableLabel(name) => Some(name.clone()),
            _ => None,
        });
        let mentioned = mentioned.collect();
        elab::input(&parser::parse(tokens, files)?, name, &mentioned, &self.slots, self.next_slot)
    }
}
