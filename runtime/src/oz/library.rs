//! Loading the modules of the Oz library, and functors from files, as a program asks for them.
//!
//! A unit opens the modules that it mentions before it does anything else. Modules may mention
//! each other: a link to one that is still being evaluated is a variable until it exports.

use ozvm_bytecode::{ProcId, Unit, suggest};
use rustc_hash::{FxHashMap, FxHashSet};

use super::apply;
use crate::heap::Collector;
use crate::{Halt, Stop, Value, Vm, sym};

/// Where a machine gets further code. The runtime itself has no compiler.
pub trait Loader {
    /// The module of the library with this name.
    fn library(&mut self, name: &str) -> Option<Unit>;

    fn has_library(&self, name: &str) -> bool;

    /// The functor in a file. A pickle may have up to `max_bytes`.
    fn functor(&mut self, path: &[u8], max_bytes: usize) -> Result<Functor, LoadError>;
}

pub enum Functor {
    /// Its top level returns the functor.
    Source(Unit),
    Pickle(Vec<u8>),
}

/// A module of the library, and the features that lead from it to a value.
pub(crate) type LibraryPath = (String, Vec<String>);

/// How deep in a module's records a value can have a path.
const MAX_PATH: usize = 3;

pub enum LoadError {
    NotFound,
    /// The file cannot be used; this is the whole message for the user.
    Refused(String),
}

enum State {
    /// The links that have been made so far: a feature, or `Value::HOLE` for the whole module,
    /// and the variable that stands for it.
    Opening(Vec<(Value, Value)>),
    Exported(Value),
}

pub(crate) struct Library {
    loader: Box<dyn Loader>,
    modules: FxHashMap<Value, State>,
    /// The modules whose evaluation was cut short, and starts again when they are next opened.
    abandoned: FxHashSet<Value>,
    /// By the number of arguments. These closures are constants.
    appliers: FxHashMap<u8, Value>,
}

impl Library {
    pub fn new(loader: Box<dyn Loader>) -> Library {
        let (modules, abandoned, appliers) = Default::default();
        Library { loader, modules, abandoned, appliers }
    }

    pub fn abandon_openings(&mut self) {
        let opening = self.modules.iter().filter(|(_, state)| matches!(state, State::Opening(_)));
        self.abandoned.extend(opening.map(|(&name, _)| name));
    }

    pub fn visit_roots(&mut self, collector: &mut Collector) {
        let constants = self.modules.keys().chain(&self.abandoned).chain(self.appliers.values());
        constants.for_each(|&constant| collector.keep(constant));
        for state in self.modules.values_mut() {
            match state {
                State::Opening(links) => {
                    for (feature, variable) in links {
                        collector.keep(*feature);
                        collector.root(variable);
                    }
                }
                State::Exported(record) => collector.root(record),
            }
        }
    }
}

impl Vm {
    fn load_top_level(&mut self, unit: Unit) -> Result<Value, Stop> {
        self.load_proc(unit.main, unit)
    }

    fn load_proc(&mut self, proc: ProcId, unit: Unit) -> Result<Value, Stop> {
        match self.load(unit) {
            Ok(module) => Ok(module.proc(proc).closure()),
            Err(error) => Err(self.halt(Halt::Refused(format!("error: {error}\n")))),
        }
    }

    /// The procedure that calls another with the fields of a tuple of this width.
    pub(crate) fn applier(&mut self, count: u8) -> Result<Value, Stop> {
        if let Some(&applier) = self.library.appliers.get(&count) {
            return Ok(applier);
        }
        let applier = self.load_proc(apply::APPLY, apply::applier(count))?;
        self.library.appliers.insert(count, applier);
        Ok(applier)
    }

    /// The function that evaluates a module, the first time; `()` after that.
    pub fn open_module(&mut self, name: Value) -> Result<Value, Stop> {
        if self.library.modules.contains_key(&name) && !self.library.abandoned.remove(&name) {
            return Ok(sym::UNIT);
        }
        let Some(unit) = self.library.loader.library(self.symbols.text(name)) else {
            return Err(self.raise_absent(name));
        };
        self.library.modules.entry(name).or_insert(State::Opening(Vec::new()));
        self.load_top_level(unit)
    }

    /// A feature of a module that has been opened, or without one, the module.
    pub(crate) fn link(&mut self, name: Value, feature: Option<Value>) -> Result<Value, Stop> {
        let variable = self.new_variable();
        match self.library.modules.get_mut(&name) {
            Some(State::Opening(links)) => links.push((feature.unwrap_or(Value::HOLE), variable)),
            Some(&mut State::Exported(record)) => return self.exported(name, record, feature),
            None => return Err(self.raise_absent(name)),
        }
        Ok(variable)
    }

    /// What a module lacks is a failed value, so that only using it is an error.
    fn exported(
        &mut self,
        name: Value,
        record: Value,
        feature: Option<Value>,
    ) -> Result<Value, Stop> {
        let Some(feature) = feature else { return Ok(record) };
        Ok(self.field(record, feature).map(Value::follow).unwrap_or_else(|| {
            let feature = if feature.is_symbol() {
                self.symbols.text(feature).into()
            } else {
                self.show(feature)
            };
            let path = format!("{}.{feature}", self.symbols.text(name));
            let path = self.atom(&path);
            self.raise_absent(path);
            self.failed_value(self.exception)
        }))
    }

    pub(crate) fn export(&mut self, name: Value, record: Value) -> Result<(), Stop> {
        self.library.abandoned.remove(&name);
        if let Some(State::Opening(links)) =
            self.library.modules.insert(name, State::Exported(record))
        {
            for (feature, variable) in links {
                let value =
                    self.exported(name, record, Some(feature).filter(|&f| f != Value::HOLE))?;
                self.unify(variable, value)?;
            }
        }
        Ok(())
    }

    pub(crate) fn has_library_module(&self, name: &str) -> bool {
        self.library.loader.has_library(name)
    }

    /// What a module that has been evaluated has under these features.
    pub fn library_value(&mut self, module: &str, features: &[impl AsRef<str>]) -> Option<Value> {
        let module = self.atom(module);
        let &State::Exported(record) = self.library.modules.get(&module)? else { return None };
        features.iter().try_fold(record, |record, feature| {
            let feature = self.atom(feature.as_ref());
            self.field(record, feature).map(Value::follow)
        })
    }

    /// For a `Module.feature` that the library lacks, one of that module that is spelt much like it.
    pub(crate) fn similar_export(&self, path: &str) -> Option<String> {
        let (module, feature) = path.split_once('.')?;
        let is_meant = |&(&name, _): &(&Value, &State)| self.symbols.text(name) == module;
        let &State::Exported(record) = self.library.modules.iter().find(is_meant)?.1 else {
            return None;
        };
        let features = self.shapes[self.shapes.of(record)?.1].features.iter();
        let known = features.filter(|&&known| self.is_atom(known));
        let similar = suggest::closest(feature, known.map(|&known| self.symbols.text(known)))?;
        (similar != feature).then(|| format!("{module}.{similar}"))
    }

    /// For each name, procedure and entity that the library exports, the first of its paths.
    pub(crate) fn library_paths(&self) -> FxHashMap<Value, LibraryPath> {
        let mut paths = FxHashMap::<Value, LibraryPath>::default();
        let exported = self.library.modules.iter().filter_map(|(&name, state)| match state {
            State::Exported(record) => {
                Some((*record, (self.symbols.text(name).to_owned(), vec![])))
            }
            State::Opening(_) => None,
        });
        let mut pending: Vec<(Value, LibraryPath)> = exported.collect();
        while let Some((value, path)) = pending.pop() {
            if let Some((_, arity)) = self.shapes.of(value).filter(|_| path.1.len() < MAX_PATH) {
                let fields = self.shapes[arity].features.iter().zip(value.fields());
                for (&feature, field) in fields.filter(|&(&feature, _)| self.is_atom(feature)) {
                    let features = [&path.1[..], &[self.symbols.text(feature).into()]].concat();
                    pending.push((field.get().follow(), (path.0.clone(), features)));
                }
            } else if paths.get(&value).is_none_or(|known| path < *known) {
                paths.insert(value, path);
            }
        }
        paths
    }

    /// The function that evaluates the functor in a file, the bytes of its pickle, or `()` if there
    /// is no such file.
    pub(crate) fn open_functor(&mut self, path: &[u8]) -> Result<Value, Stop> {
        match self.library.loader.functor(path, self.heap.max_bytes) {
            Ok(Functor::Source(unit)) => self.load_top_level(unit),
            Ok(Functor::Pickle(bytes)) => {
                self.overdraw(bytes.len() / 8).map(|()| self.string(&bytes))
            }
            Err(LoadError::NotFound) => Ok(sym::UNIT),
            Err(LoadError::Refused(message)) => Err(self.halt(Halt::Refused(message))),
        }
    }

    /// Refuses a part of Mozart that ozvm does not have.
    pub(crate) fn raise_absent(&mut self, name: Value) -> Stop {
        self.raise_oz("error", "ozvm", "absent", &[name])
    }
}
