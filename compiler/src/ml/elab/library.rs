//! The initial environment, and the standard library, which is compiled as far as it is used.
//! The crate `ozvm-stdlib` describes the conventions.

use std::mem;
use std::rc::Rc;

use ozvm_bytecode::{SourceFile, Span};
use ozvm_stdlib::{ML_PRELUDE, ML_SIGNATURES, Source};
use rustc_hash::FxHashMap;

use super::env::{
    Binding, DeferredId, Env, FunctorId, Meaning, Scope, SignatureId, StructureId, Value,
};
use super::operator::{Layout, Operation, Operator};
use super::{Context, Elaborator};
use crate::ir::{Literal, Stmt, Tag};
use crate::ml::Result;
use crate::ml::ast::{Dec, Ident, PatKind, ValueDec};
use crate::ml::parser::Reader;
use crate::ml::symbol::Symbol;
use crate::ml::symbol_map::SymbolMap;
use crate::{Diagnostic, Language};

#[derive(Default)]
pub struct Library {
    /// What runs before the program. A statement comes after those that it depends on.
    pub stmts: Vec<Stmt>,
    /// As much of the prelude as has been read.
    prelude: Env,
    /// The files that have been asked for; `None` while one is being read.
    files: FxHashMap<Symbol, Option<Env>>,
    /// Constructors whose names Standard ML leaves free for variables, which they would capture.
    pub only_in_l: SymbolMap<Value>,
    deferred: Vec<Deferred>,
}

enum Deferred {
    Waiting { dec: Rc<ValueDec>, env: Env, language: Language },
    InProgress,
    Done(Env),
}

pub fn structure_names<'a>() -> impl Iterator<Item = &'a str> {
    let names = ozvm_stdlib::ML.iter().map(|source| source.name);
    names.filter(|name| ![ML_PRELUDE, ML_SIGNATURES].contains(name))
}

/// The structures that are meant for programs.
pub fn public_names<'a>() -> impl Iterator<Item = &'a str> {
    let is_shared = |name| ozvm_stdlib::ml(name).is_some_and(|file| file.path.contains("/shared/"));
    structure_names().filter(move |&name| !is_shared(name))
}

fn constant(value: Literal) -> (Layout, Operation) {
    (Layout::Constant, Operation::Construct(Tag::Static(value)))
}

fn spelt(name: &str) -> Operation {
    Operation::Construct(Tag::Static(Literal::Constructor(name.to_owned())))
}

impl Elaborator {
    pub(super) fn load_prelude(&mut self) -> Result<()> {
        let bool = [("true", Literal::Bool(true)), ("false", Literal::Bool(false))];
        self.predefine("bool", bool.map(|(name, value)| (name, constant(value))));
        let cons = (Layout::tuple(2), Operation::Cons);
        self.predefine("list", [("nil", constant(Literal::nil())), ("::", cons)]);
        self.predefine("ref", [("ref", (Layout::Single, Operation::NewCell))]);
        self.predefine_for_l();

        let source = ozvm_stdlib::ml(ML_PRELUDE).expect("the library has a prelude");
        let (decs, context) = self.read(source)?;
        for dec in decs {
            // Only a declaration that is not deferred can make another file look at the prelude.
            if !matches!(&dec, Dec::Value(dec) if self.deferrable_names(dec).is_some()) {
                self.library.prelude = self.scope.visible().clone();
            }
            self.within(context, |this| this.declarations(&[dec], &mut Vec::new()))?;
        }
        self.library.prelude = self.scope.visible().clone();
        Ok(())
    }

    fn predefine<const N: usize>(&mut self, ty: &str, all: [(&str, (Layout, Operation)); N]) {
        let constructors = all.map(|(name, (layout, operation))| {
            Rc::new(Operator { name: self.symbols.intern(name), layout, operation })
        });
        let ty = self.symbols.intern(ty);
        self.declare_datatype(ty, constructors.into());
    }

    /// What a file starts with.
    pub(super) fn initial_env(&self) -> Env {
        self.library.prelude.clone()
    }

    fn predefine_for_l(&mut self) {
        for (name, (layout, operation)) in [
            ("unit", constant(Literal::Unit)),
            ("True", constant(Literal::Bool(true))),
            ("False", constant(Literal::Bool(false))),
            ("Nil", constant(Literal::nil())),
            ("Type", (Layout::Single, spelt("Type"))),
            ("Failure", (Layout::tuple(2), spelt("Failure"))),
            ("Space", (Layout::Single, spelt("Space"))),
        ] {
            let name = self.symbols.intern(name);
            let constructor = Rc::new(Operator { name, layout, operation });
            self.library.only_in_l.insert(name, Value::Constructor(constructor));
        }
    }

    fn read(&mut self, source: &Source) -> Result<(Vec<Dec>, Context)> {
        let language = Language::from_path(source.path).expect("a library file is ML");
        let (name, text) = (source.path.to_owned(), source.text.to_owned());
        self.files.push(SourceFile { name, text, library: true });
        let mut reader = Reader::new(self.files.len() as u32 - 1, language, &mut self.symbols);
        let decs = reader.rest(&self.files, &mut self.symbols)?;
        Ok((decs, Context { library_level: true, ..Context::top_level(language) }))
    }

    /// The library's structure of this name, if it has one.
    pub(super) fn library_structure(&mut self, name: Ident) -> Result<Option<StructureId>> {
        let env = self.library_file(name)?;
        Ok(env.and_then(|env| env.structures.get(name.symbol).copied()))
    }

    /// The library's functor of this name, if it has one.
    pub(super) fn library_functor(&mut self, name: Ident) -> Result<Option<FunctorId>> {
        let env = self.library_file(name)?;
        Ok(env.and_then(|env| env.functors.get(name.symbol).copied()))
    }

    /// The standard signatures, for the sake of the one that is `wanted`.
    pub(super) fn library_signatures(&mut self, wanted: Ident) -> Result<SymbolMap<SignatureId>> {
        let file = Ident { symbol: self.symbols.intern(ML_SIGNATURES), ..wanted };
        Ok(self.library_file(file)?.map(|env| env.signatures).unwrap_or_default())
    }

    /// The environment at the end of the library's file of this name, if there is one.
    fn library_file(&mut self, name: Ident) -> Result<Option<Env>> {
        match self.library.files.get(&name.symbol) {
            Some(Some(env)) => return Ok(Some(env.clone())),
            Some(None) => return Err(self.circular(name.symbol, name.span)),
            None => {}
        }
        let source = ozvm_stdlib::ml(&self.symbols[name.symbol]);
        let Some(source) = source.filter(|source| source.name != ML_PRELUDE) else {
            return Ok(None);
        };
        self.library.files.insert(name.symbol, None);
        let (decs, context) = self.read(source)?;
        let env = self.initial_env();
        let env = self.aside(env, context, |this, stmts| this.declarations(&decs, stmts));
        let env = env.inspect_err(|_| _ = self.library.files.remove(&name.symbol))?;
        self.library.files.insert(name.symbol, Some(env.clone()));
        Ok(Some(env))
    }

    /// Declares the names of `dec` without compiling it, if it is of a kind that can wait.
    pub(super) fn defer(&mut self, dec: &Rc<ValueDec>) -> bool {
        let Some(names) = self.deferrable_names(dec) else { return false };
        let id = DeferredId(self.library.deferred.len());
        let (env, language) = (self.scope.visible().clone(), self.context.language);
        self.library.deferred.push(Deferred::Waiting { dec: dec.clone(), env, language });
        for Ident { symbol, .. } in names {
            self.scope.declare(symbol, Binding::Value(Value::Deferred(id, symbol)));
        }
        true
    }

    fn deferrable_names(&self, dec: &ValueDec) -> Option<Vec<Ident>> {
        let plain = dec.plain.iter().map(|(pattern, _)| match &pattern.kind {
            PatKind::Path(path) => self.as_variable(path),
            _ => None,
        });
        let functions = dec.functions.iter().flat_map(|function| &function.names);
        plain.chain(functions.copied().map(Some)).collect()
    }

    /// The meaning of `name` in a deferred declaration, which is compiled if it was not yet.
    pub(super) fn force(&mut self, id: DeferredId, name: Symbol, span: Span) -> Result<Meaning> {
        let env = match mem::replace(&mut self.library.deferred[id.0], Deferred::InProgress) {
            Deferred::Waiting { dec, env, language } => {
                let context = Context::top_level(language);
                let done = self
                    .aside(env.clone(), context, |this, stmts| this.value_declaration(&dec, stmts));
                done.inspect_err(|_| {
                    self.library.deferred[id.0] = Deferred::Waiting { dec, env, language };
                })?
            }
            Deferred::InProgress => return Err(self.circular(name, span)),
            Deferred::Done(env) => env,
        };
        let Some(Value::Variable(meaning)) = env.values.get(name).cloned() else {
            unreachable!("a deferred declaration binds each of its names as a variable");
        };
        self.library.deferred[id.0] = Deferred::Done(env);
        Ok(meaning)
    }

    /// Elaborates library code in its own environment, and gives that environment as it ends.
    fn aside(
        &mut self,
        env: Env,
        context: Context,
        elaborate: impl FnOnce(&mut Self, &mut Vec<Stmt>) -> Result<()>,
    ) -> Result<Env> {
        let interrupted = mem::replace(&mut self.scope, Scope::new(env));
        let mut stmts = Vec::new();
        let result = self.within(context, |this| elaborate(this, &mut stmts));
        self.library.stmts.append(&mut stmts);
        let scope = mem::replace(&mut self.scope, interrupted);
        result.map(|()| scope.visible().clone())
    }

    fn circular(&self, name: Symbol, span: Span) -> Diagnostic {
        Diagnostic::new(span, format!("the library's `{}` depends on itself", &self.symbols[name]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn compile_everything(elaborator: &mut Elaborator) -> Result<()> {
        let span = Span::default();
        elaborator.load_prelude()?;
        for name in structure_names() {
            let file = Ident { symbol: elaborator.symbols.intern(name), span };
            let is_declared = elaborator.library_structure(file)?.is_some()
                || elaborator.library_functor(file)?.is_some();
            assert!(is_declared, "the file does not declare `{name}`");
        }
        elaborator.library_signatures(Ident { symbol: Symbol::STAR, span })?;
        for index in 0..elaborator.library.deferred.len() {
            if let Deferred::Waiting { dec, .. } = &elaborator.library.deferred[index] {
                let name = match dec.plain.first().map(|(pattern, _)| &pattern.kind) {
                    Some(PatKind::Path(path)) => path.name,
                    _ => dec.functions[0].names[0],
                };
                elaborator.force(DeferredId(index), name.symbol, name.span)?;
            }
        }
        Ok(())
    }

    #[test]
    fn every_declaration_compiles() {
        let mut elaborator = Elaborator::new(Language::Sml);
        if let Err(Diagnostic { message, span, help, .. }) = compile_everything(&mut elaborator) {
            let file = &elaborator.files[span.file as usize];
            let (line, column) = file.line_and_column(span.start);
            panic!("{}:{line}:{column}: {message} {}", file.name, help.unwrap_or_default());
        }
    }
}
