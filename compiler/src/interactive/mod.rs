//! Compiles a program one input at a time.
//!
//! Each input becomes a unit that links to no other, so that the machine can reclaim it. Values
//! pass between them through numbered *slots*: `slot.get` gives a slot's value, or a transient that
//! will become it, and `slot.define` sets it. No number is used twice.

pub(crate) mod detach;
#[cfg(test)]
mod tests;
mod worker;

use std::io;

use ozvm_bytecode::Unit;

use crate::{CompileError, Language, cannot_start, check_length, ml, oz, text};
use worker::Worker;

/// What the inputs so far have declared.
pub struct Interactive {
    worker: io::Result<Worker<Box<dyn Session>>>,
}

/// One input, compiled.
#[derive(Debug)]
pub struct Piece {
    /// Its `main` takes `()`, like that of any program.
    pub unit: Unit,
    /// The names of the values that it declares, in order, each with one of the slots that it
    /// defines. Empty for Oz.
    pub shown: Vec<(String, u32)>,
    /// Every slot that its `main` will define.
    pub defines: Vec<u32>,
    /// The slots of earlier pieces that no later one can mention. This one may still fetch them.
    pub retired: Vec<u32>,
}

/// The part of [`Interactive`] that depends on the language.
pub(crate) trait Session {
    /// Changes nothing that a later input could notice.
    fn is_complete(&mut self, text: String) -> bool;

    fn compile(&mut self, name: &str, text: String) -> Result<Piece, CompileError>;

    /// The names that may follow these qualifiers, in any order.
    fn names(&mut self, qualifiers: &[&str]) -> Vec<String>;
}

impl Interactive {
    pub fn new(language: Language) -> Interactive {
        let worker = Worker::start(move || -> Box<dyn Session> {
            match language {
                Language::L | Language::Sml => Box::new(ml::Session::new(language)),
                Language::Oz => Box::new(oz::Session::default()),
            }
        });
        Interactive { worker }
    }

    /// Whether this is a whole input, or more lines are needed. Input with an error that no further
    /// line can mend counts as whole, so that it gets reported.
    pub fn is_complete(&self, text: &str) -> bool {
        let (Ok(worker), Ok(())) = (&self.worker, check_length("", text.as_bytes())) else {
            return true;
        };
        let text = text::decode(text.as_bytes());
        worker.run(move |session| session.is_complete(text))
    }

    /// Compiles the next input, which messages will call `name`. After an error, the environment is
    /// as it was before. The pieces must be started in their order, and none left out.
    pub fn compile(&mut self, name: &str, bytes: &[u8]) -> Result<Piece, CompileError> {
        check_length(name, bytes)?;
        let worker = self.worker.as_ref().map_err(|error| cannot_start(name, error))?;
        let (name, text) = (name.to_owned(), text::decode(bytes));
        worker.run(move |session| session.compile(&name, text))
    }

    /// The names and keywords that start with a prefix such as `Li` or `List.ma`, sorted. Each
    /// has the qualifiers of the prefix.
    pub fn complete(&self, prefix: &str) -> Vec<String> {
        let Ok(worker) = &self.worker else { return Vec::new() };
        let prefix = prefix.to_owned();
        worker.run(move |session| {
            let (path, start) = prefix.split_at(prefix.rfind('.').map_or(0, |dot| dot + 1));
            let qualifiers: Vec<_> = path.split_terminator('.').collect();
            let names = session.names(&qualifiers).into_iter();
            let mut found: Vec<_> = names
                .filter(|name| name.starts_with(start))
                .map(|name| format!("{path}{name}"))
                .collect();
            found.sort_unstable();
            found.dedup();
            found
        })
    }
}
