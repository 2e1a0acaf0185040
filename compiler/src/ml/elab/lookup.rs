//! Resolves identifiers and labels.

use std::rc::Rc;

use ozvm_bytecode::suggest;
use rustc_hash::FxHashSet;

use super::Elaborator;
use super::env::{Constructors, Env, FunctorId, Meaning, SignatureId, StructureId, Value};
use super::operator::{Feature, Layout, Operation, Operator};
use crate::Diagnostic;
use crate::ir::{Literal, Tag};
use crate::ml::Result;
use crate::ml::ast::{Ident, Label, LabelKind, Path};
use crate::ml::symbol::Symbol;

impl Elaborator {
    /// What an identifier means in an expression. This counts as a use.
    pub(super) fn meaning(&mut self, path: &Path) -> Result<Meaning> {
        let meaning = match self.value(path)? {
            Value::Variable(meaning) => meaning,
            Value::Constructor(constructor) => Meaning::Operator(constructor),
            Value::Deferred(id, name) => self.force(id, name, path.span())?,
        };
        if let Meaning::Var(var) = meaning {
            self.used[var.0 as usize] = true;
        }
        Ok(meaning)
    }

    pub(super) fn constructor(&mut self, path: &Path) -> Result<Rc<Operator>> {
        let owner = self.owner(&path.qualifiers)?;
        let values = &self.members(owner).values;
        match self.member(owner, path.name.symbol) {
            Some(Value::Constructor(constructor)) => Ok(constructor.clone()),
            Some(_) => {
                let message = format!("`{}` is not a constructor", self.source(path));
                Err(Diagnostic::new(path.span(), message))
            }
            None => {
                let known = values.iter().filter(|entry| matches!(entry.1, Value::Constructor(_)));
                let known = known.map(|(name, _)| &self.symbols[name]);
                Err(self.unbound("constructor", &path.qualifiers, path.name, known))
            }
        }
    }

    /// The variable that this identifier would bind as a pattern.
    pub(super) fn as_variable(&self, path: &Path) -> Option<Ident> {
        path.unqualified()
            .filter(|name| !matches!(self.member(None, name.symbol), Some(Value::Constructor(_))))
    }

    /// Types are not checked, so one that is unknown is taken to have no constructors.
    pub(super) fn constructors(&mut self, ty: &Path) -> Result<Constructors> {
        let owner = self.owner(&ty.qualifiers)?;
        let ty = self.members(owner).types.get(ty.name.symbol);
        Ok(ty.map(|ty| ty.constructors.clone()).unwrap_or_default())
    }

    pub(super) fn structure(&mut self, path: &Path) -> Result<StructureId> {
        let owner = self.owner(&path.qualifiers)?;
        self.substructure(owner, &path.qualifiers, path.name)
    }

    fn value(&mut self, path: &Path) -> Result<Value> {
        let owner = self.owner(&path.qualifiers)?;
        let values = &self.members(owner).values;
        self.member(owner, path.name.symbol).cloned().ok_or_else(|| {
            if owner.is_none() && &self.symbols[path.name.symbol] == "use" {
                return super::program::misplaced_use(path.span());
            }
            let known = values.iter().map(|(name, _)| &self.symbols[name]);
            self.unbound("name", &path.qualifiers, path.name, known)
        })
    }

    /// The structure that the qualifiers lead to, if there are any.
    pub(super) fn owner(&mut self, qualifiers: &[Ident]) -> Result<Option<StructureId>> {
        let mut owner = None;
        for (index, &name) in qualifiers.iter().enumerate() {
            owner = Some(self.substructure(owner, &qualifiers[..index], name)?);
        }
        Ok(owner)
    }

    pub(super) fn members(&self, owner: Option<StructureId>) -> &Env {
        owner.map_or(self.scope.visible(), |id| &self.structures[id.0])
    }

    /// The value of this name in a structure, or without one in the scope.
    pub(super) fn member(&self, owner: Option<StructureId>, name: Symbol) -> Option<&Value> {
        let own = self.members(owner).values.get(name);
        own.or_else(|| self.library.only_in_l.get(name).filter(|_| owner.is_none() && self.is_l()))
    }

    pub(super) fn named_signature(&mut self, name: Ident) -> Result<SignatureId> {
        if let Some(&id) = self.scope.visible().signatures.get(name.symbol) {
            return Ok(id);
        }
        let standard = self.library_signatures(name)?;
        standard.get(name.symbol).copied().ok_or_else(|| {
            let known = self.scope.visible().signatures.iter().chain(standard.iter());
            self.unbound("signature", &[], name, known.map(|(name, _)| &self.symbols[name]))
        })
    }

    pub(super) fn functor(&mut self, name: Ident) -> Result<FunctorId> {
        if let Some(&id) = self.scope.visible().functors.get(name.symbol) {
            return Ok(id);
        }
        self.library_functor(name)?.ok_or_else(|| {
            let known = self.scope.visible().functors.iter().map(|(name, _)| &self.symbols[name]);
            self.unbound("functor", &[], name, known)
        })
    }

    fn substructure(
        &mut self,
        owner: Option<StructureId>,
        qualifiers: &[Ident],
        name: Ident,
    ) -> Result<StructureId> {
        if let Some(&id) = self.members(owner).structures.get(name.symbol) {
            return Ok(id);
        }
        if owner.is_none()
            && let Some(id) = self.library_structure(name)?
        {
            return Ok(id);
        }
        let declared = self.members(owner).structures.iter().map(|(name, _)| &self.symbols[name]);
        let library = super::library::structure_names().filter(|_| owner.is_none());
        Err(self.unbound("structure", qualifiers, name, declared.chain(library)))
    }

    #[cold]
    fn unbound<'a>(
        &self,
        what: &str,
        qualifiers: &[Ident],
        name: Ident,
        known: impl Iterator<Item = &'a str>,
    ) -> Diagnostic {
        let prefix: String =
            qualifiers.iter().flat_map(|q| [&self.symbols[q.symbol], "."]).collect();
        let text = &self.symbols[name.symbol];
        let span = qualifiers.first().unwrap_or(&name).span.to(name.span);
        let error = Diagnostic::new(span, format!("unbound {what} `{prefix}{text}`"));
        match suggest::closest(text, known) {
            Some(similar) => error.with_help(format!("did you mean `{prefix}{similar}`?")),
            None => error,
        }
    }

    pub(super) fn source(&self, path: &Path) -> &str {
        let span = path.span();
        &self.files[span.file as usize].text[span.start as usize..span.end as usize]
    }

    pub(super) fn feature(&self, label: Label) -> Feature {
        let symbol = match label.kind {
            LabelKind::Int(position) => return Feature::Int(position),
            LabelKind::Atom(text) => return Feature::Atom(text),
            LabelKind::Ident(symbol) => symbol,
        };
        let Some(Value::Constructor(constructor)) = self.scope.visible().values.get(symbol) else {
            return Feature::Atom(symbol);
        };
        match (&constructor.layout, &constructor.operation) {
            (Layout::AsWritten, Operation::Construct(Tag::Static(Literal::Name(name)))) => {
                Feature::StaticName(*name)
            }
            (Layout::AsWritten, Operation::Construct(Tag::Dynamic(name))) => {
                Feature::DynamicName(*name)
            }
            _ => Feature::Atom(symbol),
        }
    }

    /// The labels of one record, which must differ.
    pub(super) fn features(&self, labels: impl Iterator<Item = Label>) -> Result<Vec<Feature>> {
        let mut seen = FxHashSet::default();
        let distinct = |label: Label| match self.feature(label) {
            feature if seen.insert(feature) => Ok(feature),
            feature => {
                let message = format!("the label `{}` occurs twice", self.describe(feature));
                Err(Diagnostic::new(label.span, message))
            }
        };
        labels.map(distinct).collect()
    }

    /// A feature as the source would spell it.
    pub(super) fn describe(&self, feature: Feature) -> String {
        match feature {
            Feature::Int(position) => position.to_string().replace('-', "~"),
            Feature::Atom(text) => self.symbols[text].to_owned(),
            Feature::StaticName(name) => self.names[name.0 as usize].clone(),
            Feature::DynamicName(_) => "<name>".to_owned(),
        }
    }
}
