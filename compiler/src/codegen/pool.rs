//! The tables of a unit, each without duplicates.

use std::hash::{Hash, Hasher};
use std::mem;

use ozvm_bytecode::{
    Builtin, BuiltinId, Const, ConstId, PatternId, PatternNode, Proc, Shape, ShapeId, SourceFile,
    Unit,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Literal, NameId};

pub struct Pool {
    consts: Vec<Const>,
    const_ids: FxHashMap<ConstKey, ConstId>,
    /// Names that print alike are still distinct, so they are not in `const_ids`.
    name_ids: FxHashMap<NameId, ConstId>,
    name_texts: Vec<String>,
    shapes: Table<Shape>,
    named_shapes: FxHashSet<ShapeId>,
    patterns: Table<Vec<PatternNode>>,
    builtins: Table<Builtin>,
}

impl Pool {
    pub fn new(name_texts: Vec<String>) -> Pool {
        Pool {
            consts: Vec::new(),
            const_ids: FxHashMap::default(),
            name_ids: FxHashMap::default(),
            name_texts,
            shapes: Table::new(),
            named_shapes: FxHashSet::default(),
            patterns: Table::new(),
            builtins: Table::new(),
        }
    }

    pub fn into_unit(self, files: Vec<SourceFile>, procs: Vec<Proc>, globals: u32) -> Unit {
        Unit {
            files,
            consts: self.consts,
            shapes: self.shapes.into_vec(),
            patterns: self.patterns.into_vec(),
            builtins: self.builtins.into_vec(),
            globals,
            procs,
            main: super::MAIN,
        }
    }

    pub fn get(&self, id: ConstId) -> &Const {
        &self.consts[id.index()]
    }

    pub fn constant(&mut self, value: Const) -> ConstId {
        *self.const_ids.entry(ConstKey(value)).or_insert_with_key(|ConstKey(value)| {
            self.consts.push(value.clone());
            ConstId(self.consts.len() as u32 - 1)
        })
    }

    pub fn literal(&mut self, literal: Literal) -> ConstId {
        let value = match literal {
            Literal::Int(int) => Const::Int(int),
            Literal::Real(real) => Const::Real(real),
            Literal::Word(word) => Const::Word(word),
            Literal::Char(char) => Const::Char(char),
            Literal::String(bytes) => Const::String(bytes),
            Literal::Unit => Const::Unit,
            Literal::Bool(bool) => Const::Bool(bool),
            Literal::Atom(text) => Const::Atom(text),
            Literal::Constructor(text) => Const::Constructor(text),
            Literal::Name(name) => return self.name(name),
        };
        self.constant(value)
    }

    fn name(&mut self, name: NameId) -> ConstId {
        *self.name_ids.entry(name).or_insert_with(|| {
            self.consts.push(Const::Name(mem::take(&mut self.name_texts[name.0 as usize])));
            ConstId(self.consts.len() as u32 - 1)
        })
    }

    /// The place of a constant in the order of features, if it can be a feature.
    pub fn feature_rank(&self, id: ConstId) -> Option<impl Ord> {
        self.get(id).feature_rank(id)
    }

    /// The features must be in order.
    pub fn shape(&mut self, label: ConstId, features: Vec<ConstId>) -> ShapeId {
        let is_named = matches!(features.last().map(|&last| self.get(last)), Some(Const::Name(_)));
        let id = ShapeId(self.shapes.intern(Shape { label, features }));
        self.named_shapes.extend(is_named.then_some(id));
        id
    }

    /// Whether a shape's last feature is a name.
    pub fn ends_with_name(&self, shape: ShapeId) -> bool {
        self.named_shapes.contains(&shape)
    }

    pub fn pattern(&mut self, nodes: Vec<PatternNode>) -> PatternId {
        PatternId(self.patterns.intern(nodes))
    }

    pub fn builtin(&mut self, name: impl Into<String>, arity: usize) -> BuiltinId {
        BuiltinId(self.builtins.intern(Builtin { name: name.into(), arity: arity as u32 }))
    }

    /// `None` if no code so far has asked for it.
    pub fn find_builtin(&self, name: &str, arity: u32) -> Option<BuiltinId> {
        self.builtins.0.get(&Builtin { name: name.into(), arity }).copied().map(BuiltinId)
    }
}

/// Numbers distinct values in the order of their arrival.
struct Table<T>(FxHashMap<T, u32>);

impl<T: Hash + Eq> Table<T> {
    fn new() -> Table<T> {
        Table(FxHashMap::default())
    }

    fn intern(&mut self, value: T) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(value).or_insert(next)
    }

    fn into_vec(self) -> Vec<T> {
        let mut entries: Vec<_> = self.0.into_iter().collect();
        entries.sort_unstable_by_key(|&(_, index)| index);
        entries.into_iter().map(|(value, _)| value).collect()
    }
}

/// A constant that compares reals by their bits, which keeps `0.0` and `~0.0` apart.
struct ConstKey(Const);

impl PartialEq for ConstKey {
    fn eq(&self, other: &ConstKey) -> bool {
        match (&self.0, &other.0) {
            (Const::Real(a), Const::Real(b)) => a.to_bits() == b.to_bits(),
            (a, b) => a == b,
        }
    }
}

impl Eq for ConstKey {}

impl Hash for ConstKey {
    fn hash<H: Hasher>(&self, state: &mut H) {
        mem::discriminant(&self.0).hash(state);
        match &self.0 {
            Const::Int(int) => int.hash(state),
            Const::Real(real) => real.to_bits().hash(state),
            Const::Word(word) => word.hash(state),
            Const::Char(char) => char.hash(state),
            Const::String(bytes) => bytes.hash(state),
            Const::Bool(bool) => bool.hash(state),
            Const::Atom(text) | Const::Constructor(text) | Const::Name(text) => text.hash(state),
            Const::Cons(head, tail) => (head, tail).hash(state),
            Const::Record(shape, fields) => (shape, fields).hash(state),
            Const::Closure(proc) => proc.hash(state),
            Const::Unit | Const::Hole => {}
        }
    }
}
