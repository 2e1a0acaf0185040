//! What identifiers stand for.
//!
//! An [`Env`] is a value that is free to copy. A deferred declaration keeps the one it was written
//! in, and a structure is the one that its declarations make.

use std::rc::Rc;

use super::operator::Operator;
use crate::ir::Var;
use crate::ml::symbol::Symbol;
use crate::ml::symbol_map::SymbolMap;

/// What an identifier denotes in an expression.
#[derive(Clone)]
pub enum Meaning {
    Var(Var),
    Operator(Rc<Operator>),
}

/// A value identifier. Its status is apart from its meaning: after `val some = SOME`, applying
/// `some` constructs, but in a pattern it is a new variable.
#[derive(Clone)]
pub enum Value {
    Variable(Meaning),
    Constructor(Rc<Operator>),
    /// The variable of this name in a declaration of the library that may not be compiled yet.
    Deferred(DeferredId, Symbol),
}

/// The constructors of a type, which a replication brings into scope.
pub type Constructors = Rc<[Rc<Operator>]>;

/// All that is known of a type.
#[derive(Clone, Default)]
pub struct Type {
    pub constructors: Constructors,
    /// The width of a word type, unless it is the default.
    pub word_width: Option<u8>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct StructureId(pub usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SignatureId(pub usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FunctorId(pub usize);

#[derive(Clone, Copy)]
pub struct DeferredId(pub usize);

/// An entry in one of the name spaces.
#[derive(Clone)]
pub enum Binding {
    Value(Value),
    Type(Type),
    Structure(StructureId),
    Signature(SignatureId),
    Functor(FunctorId),
}

#[derive(Clone, Default)]
pub struct Env {
    pub values: SymbolMap<Value>,
    pub types: SymbolMap<Type>,
    pub structures: SymbolMap<StructureId>,
    pub signatures: SymbolMap<SignatureId>,
    pub functors: SymbolMap<FunctorId>,
}

impl Env {
    pub fn insert(&mut self, name: Symbol, binding: Binding) {
        match binding {
            Binding::Value(value) => self.values.insert(name, value),
            Binding::Type(ty) => self.types.insert(name, ty),
            Binding::Structure(structure) => self.structures.insert(name, structure),
            Binding::Signature(signature) => self.signatures.insert(name, signature),
            Binding::Functor(functor) => self.functors.insert(name, functor),
        }
    }

    /// What inserting this binding would replace.
    pub fn shadowed_by(&self, name: Symbol, binding: &Binding) -> Option<Binding> {
        match binding {
            Binding::Value(_) => self.values.get(name).cloned().map(Binding::Value),
            Binding::Type(_) => self.types.get(name).cloned().map(Binding::Type),
            Binding::Structure(_) => self.structures.get(name).copied().map(Binding::Structure),
            Binding::Signature(_) => self.signatures.get(name).copied().map(Binding::Signature),
            Binding::Functor(_) => self.functors.get(name).copied().map(Binding::Functor),
        }
    }

    pub fn bindings(&self) -> impl Iterator<Item = (Symbol, Binding)> {
        let values = self.values.iter().map(|(name, value)| (name, Binding::Value(value.clone())));
        let types = self.types.iter().map(|(name, ty)| (name, Binding::Type(ty.clone())));
        let structures = self.structures.iter().map(|(name, &id)| (name, Binding::Structure(id)));
        let signatures = self.signatures.iter().map(|(name, &id)| (name, Binding::Signature(id)));
        let functors = self.functors.iter().map(|(name, &id)| (name, Binding::Functor(id)));
        values.chain(types).chain(structures).chain(signatures).chain(functors)
    }
}

/// The environment at the phrase at hand.
#[derive(Default)]
pub struct Scope {
    visible: Env,
    /// The declarations of the open scopes in order, for `struct` and `local` to export.
    declared: Vec<(Symbol, Binding)>,
}

/// An earlier state of a [`Scope`].
pub struct Mark {
    visible: Env,
    declared: usize,
}

impl Scope {
    pub fn new(visible: Env) -> Scope {
        Scope { visible, declared: Vec::new() }
    }

    pub fn visible(&self) -> &Env {
        &self.visible
    }

    pub fn declare(&mut self, name: Symbol, binding: Binding) {
        self.visible.insert(name, binding.clone());
        self.declared.push((name, binding));
    }

    /// The declarations of the open scopes, in order.
    pub fn declared(&self) -> &[(Symbol, Binding)] {
        &self.declared
    }

    pub fn mark(&self) -> Mark {
        Mark { visible: self.visible.clone(), declared: self.declared.len() }
    }

    pub fn restore(&mut self, mark: Mark) {
        self.visible = mark.visible;
        self.declared.truncate(mark.declared);
    }

    /// Like [`Self::restore`], and gives what was declared since the mark.
    pub fn export(&mut self, mark: Mark) -> Env {
        let mut env = Env::default();
        self.declared.drain(mark.declared..).for_each(|(name, binding)| env.insert(name, binding));
        self.restore(mark);
        env
    }

    /// Forgets what was declared between two marks, and keeps what came after.
    pub fn hide(&mut self, from: Mark, to: Mark) {
        let kept = self.declared.split_off(to.declared);
        self.restore(from);
        kept.into_iter().for_each(|(name, binding)| self.declare(name, binding));
    }
}
