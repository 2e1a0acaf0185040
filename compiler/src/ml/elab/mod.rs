//! From the syntax tree to the core language.
//!
//! Modules, constructors, primitives and aliases exist only in the [`env`] of this pass. What
//! it writes has none of them, only variables that are bound once.

mod complete;
mod datatype;
mod dec;
mod env;
mod exp;
mod function;
mod functor;
mod library;
mod lookup;
mod module;
mod operator;
mod pat;
mod program;
mod reach;
mod session;
mod signature;
mod word;

use ozvm_bytecode::{SourceFile, Span};
use rustc_hash::FxHashSet;

use super::ast::Ident;
use super::symbol::Symbols;
use super::{Result, too_deep};
use crate::ir::{Dialect, Program, Var};
use crate::{CompileError, Diagnostic, Language, MAX_NESTING};
use env::{Env, Scope};
use functor::Functors;
use library::Library;
pub use session::Session;
use signature::Signatures;

/// How much source may be compiled anew. A functor or a `use` can double a program with one line.
const MAX_EXPANSION_BYTES: usize = 16 << 20;

/// Translates a program, with the parts of the library that it uses.
pub fn translate(
    name: &str,
    text: String,
    language: Language,
) -> std::result::Result<Program, CompileError> {
    let mut elaborator = Elaborator::new(language);
    elaborator.files.push(SourceFile { name: name.to_owned(), text, library: false });
    let main = elaborator.program();
    let Elaborator { files, names, used, .. } = elaborator;
    match main {
        Ok(main) => {
            Ok(Program { dialect: Dialect::Ml, files, names, vars: used.len() as u32, main })
        }
        Err(diagnostic) => Err(CompileError { diagnostic, files }),
    }
}

struct Elaborator {
    symbols: Symbols,
    files: Vec<SourceFile>,
    /// How each static name prints.
    names: Vec<String>,
    /// For each variable, whether an identifier has referred to it.
    used: Vec<bool>,
    /// The members of each structure.
    structures: Vec<Env>,
    signatures: Signatures,
    functors: Functors,
    /// How much has been compiled anew, in bytes of source.
    expanded: usize,
    scope: Scope,
    context: Context,
    library: Library,
    /// The program comes in pieces, and each becomes a unit of its own.
    in_pieces: bool,
}

/// What depends on the code around the phrase at hand.
#[derive(Clone, Copy)]
struct Context {
    language: Language,
    /// In a library file, outside any expression.
    library_level: bool,
    /// In a function or a loop, so possibly evaluated more than once.
    repeated: bool,
    /// The outermost application of a functor that is being expanded.
    expansion: Option<Span>,
    depth: usize,
}

impl Context {
    fn top_level(language: Language) -> Context {
        Context { language, library_level: false, repeated: false, expansion: None, depth: 0 }
    }
}

impl Elaborator {
    fn new(language: Language) -> Elaborator {
        Elaborator {
            symbols: Symbols::new(),
            files: Vec::new(),
            names: Vec::new(),
            used: Vec::new(),
            structures: Vec::new(),
            signatures: Signatures::default(),
            functors: Functors::default(),
            expanded: 0,
            scope: Scope::default(),
            context: Context::top_level(language),
            library: Library::default(),
            in_pieces: false,
        }
    }

    fn is_l(&self) -> bool {
        self.context.language == Language::L
    }

    fn fresh(&mut self) -> Var {
        self.used.push(false);
        Var(self.used.len() as u32 - 1)
    }

    fn is_used(&self, var: Var) -> bool {
        self.used[var.0 as usize]
    }

    fn within<T>(&mut self, context: Context, elaborate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = elaborate(self);
        self.context = outer;
        result
    }

    /// Elaborates what will lie `levels` deeper in the result. This bounds the stack of every
    /// later pass, also where the source is flat, as in `a + b + c`.
    fn nested<T>(
        &mut self,
        levels: usize,
        span: Span,
        elaborate: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if self.context.depth + levels > MAX_NESTING + 1 {
            return Err(too_deep(span));
        }
        self.context.depth += levels;
        let result = elaborate(self);
        self.context.depth -= levels;
        result
    }

    /// Accounts for compiling `bytes` of source anew. Copying a name counts as one.
    fn expand(&mut self, bytes: usize, span: Span) -> Result<()> {
        self.expanded += bytes;
        if self.expanded <= MAX_EXPANSION_BYTES {
            return Ok(());
        }
        let message = format!("the program expands to more than {} MiB", MAX_EXPANSION_BYTES >> 20);
        Err(Diagnostic::new(self.context.expansion.unwrap_or(span), message).with_help(
            "applying a functor or using a file compiles its text anew, \
             and `open`, `include` and ascription copy names",
        ))
    }

    /// Forgets afterwards what `elaborate` declares.
    fn scoped<T>(&mut self, elaborate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.mark();
        let result = elaborate(self);
        self.scope.restore(outer);
        result
    }

    /// Refuses one declaration that binds an identifier twice.
    fn check_distinct(&self, names: impl Iterator<Item = Ident> + Clone) -> Result<()> {
        if names.clone().nth(1).is_none() {
            return Ok(());
        }
        let mut seen = FxHashSet::default();
        let Some(again) = names.into_iter().find(|name| !seen.insert(name.symbol)) else {
            return Ok(());
        };
        let name = &self.symbols[again.symbol];
        Err(Diagnostic::new(again.span, format!("`{name}` is bound twice in this declaration")))
    }
}
