//! Terms: constants, variables, records and lists.

use num_traits::ToPrimitive;
use ozvm_bytecode::Span;
use rustc_hash::FxHashSet;

use super::{Elaborator, Goal, deliver, wants_target};
use crate::Diagnostic;
use crate::ir::{Expr, ExprKind, Literal, Stmt, Tag, Var};
use crate::oz::ast::{Field, Kind, Phrase, Record};
use crate::oz::settle::Sequence;
use crate::oz::{Result, term};

/// The subexpressions that were left out of a term, each with the variable in its place.
pub type Holes<'a> = Vec<(Var, &'a Phrase)>;

/// What a label and fields make.
pub enum Shape<T> {
    Label(Tag),
    Cons(T, T),
    Record(Tag, Vec<(Tag, T)>),
}

impl<T> Shape<T> {
    pub fn of(label: Tag, mut fields: Vec<(Tag, T)>) -> Shape<T> {
        let has = |index| fields.iter().any(|(feature, _)| *feature == Tag::position(index));
        if fields.is_empty() {
            Shape::Label(label)
        } else if fields.len() == 2 && label == term::atom_tag("|") && has(0) && has(1) {
            let head = fields.remove(usize::from(fields[0].0 != Tag::position(0))).1;
            Shape::Cons(head, fields.remove(0).1)
        } else {
            Shape::Record(label, fields)
        }
    }
}

impl<'a> Elaborator<'a> {
    /// A term in expression position.
    pub(super) fn data(
        &mut self,
        phrase: &'a Phrase,
        goal: Goal,
        out: &mut Sequence,
    ) -> Result<Expr> {
        let has_holes = if goal == Goal::Value { has_equation } else { wants_target };
        if !has_holes(phrase) {
            return Ok(deliver(self.term(phrase, None)?, goal));
        }
        self.by_binding(goal, phrase.span, out, |this, goal, out| {
            this.build_first(phrase, goal, out)
        })
    }

    /// Delivers a term before it evaluates the expressions in it.
    fn build_first(&mut self, phrase: &'a Phrase, goal: Goal, out: &mut Sequence) -> Result<Expr> {
        let mut holes = Holes::new();
        let skeleton = self.term(phrase, Some(&mut holes))?;
        out.declared.extend(holes.iter().map(|&(var, _)| var));
        out.run(deliver(skeleton, goal));
        self.fill(holes, phrase.span, out)
    }

    /// Evaluates each expression into its variable.
    pub(super) fn fill(
        &mut self,
        holes: Holes<'a>,
        span: Span,
        out: &mut Sequence,
    ) -> Result<Expr> {
        let mut last = term::unit(span);
        for (var, phrase) in self.open_equations(holes, out)? {
            out.run(last);
            last = self.phrase(phrase, Goal::Bind(var), out)?;
        }
        Ok(last)
    }

    /// Parts that are no terms are left as `holes`, or without those are evaluated in place.
    pub(super) fn term(
        &mut self,
        phrase: &'a Phrase,
        mut holes: Option<&mut Holes<'a>>,
    ) -> Result<Expr> {
        let span = phrase.span;
        match &phrase.kind {
            Kind::Constant(value) => Ok(term::literal(value.clone(), span)),
            Kind::String(bytes) => {
                let codes = bytes.iter().map(|&byte| term::int(byte, span)).collect();
                Ok(term::list(codes, term::nil(span), span))
            }
            Kind::Variable(name) | Kind::Escaped(name) => self.variable(name, span),
            Kind::Wildcard => Ok(term::new_variable(span)),
            Kind::Itself => Ok(term::var(self.object("`self`", span)?, span)),
            Kind::Marker => match self.markers.remove(&span) {
                Some(var) => Ok(term::var(var, span)),
                None => Err(misplaced_marker(span)),
            },
            Kind::List(items, tail) => {
                let items = items.iter().map(|item| self.term(item, holes.as_deref_mut()));
                Ok(term::list(items.collect::<Result<_>>()?, self.term(tail, holes)?, span))
            }
            Kind::Record(record) => {
                self.sequence(|this, out| this.record(record, holes, span, out))
            }
            _ => {
                let Some(holes) = holes else { return self.value(phrase) };
                let var = self.variables.fresh();
                holes.push((var, phrase));
                Ok(term::var(var, span))
            }
        }
    }

    fn record(
        &mut self,
        record: &'a Record,
        mut holes: Option<&mut Holes<'a>>,
        span: Span,
        out: &mut Sequence,
    ) -> Result<Expr> {
        let label = self.tag(&record.label, out)?;
        let mut fields = Vec::with_capacity(record.fields.len());
        for (feature, field) in self.features(&record.fields, out)?.into_iter().zip(&record.fields)
        {
            fields.push((feature, self.term(&field.value, holes.as_deref_mut())?));
        }
        if !record.open {
            return Ok(closed_record(label, fields, span));
        }
        let open = self.name(term::new_variable(span), out);
        let open = || term::var(open, span);
        out.run(term::builtin("oz.tell_label", vec![open(), term::tag(label, span)], span));
        for (feature, value) in fields {
            let args = vec![open(), term::tag(feature, span), value];
            out.run(term::builtin("record.tell_field", args, span));
        }
        Ok(open())
    }

    /// The feature of each field. Those without one are numbered from 1.
    pub(super) fn features(
        &mut self,
        fields: impl IntoIterator<Item = &'a Field>,
        out: &mut Sequence,
    ) -> Result<Vec<Tag>> {
        let (mut tags, mut positions, mut seen) = (Vec::new(), 0.., FxHashSet::default());
        for field in fields {
            let tag = match &field.feature {
                Some(feature) => self.tag(feature, out)?,
                None => Tag::position(positions.next().unwrap_or_default()),
            };
            if let Tag::Static(feature) = &tag {
                check_distinct(
                    feature,
                    &mut seen,
                    field.feature.as_ref().unwrap_or(&field.value).span,
                )?;
            }
            tags.push(tag);
        }
        Ok(tags)
    }

    /// A label or a feature. `out` waits until it is determined.
    pub(super) fn tag(&mut self, phrase: &'a Phrase, out: &mut Sequence) -> Result<Tag> {
        if let Some(tag) = self.known_tag(phrase) {
            return Ok(tag);
        }
        let var = self.evaluate(phrase, out)?;
        let wait = term::builtin("wait", vec![term::var(var, phrase.span)], phrase.span);
        out.stmts.push(Stmt::Do(wait));
        Ok(Tag::Dynamic(var))
    }

    /// The tag that a phrase is, if it is certain to be a valid feature.
    pub(super) fn known_tag(&self, phrase: &Phrase) -> Option<Tag> {
        match &phrase.kind {
            Kind::Constant(Literal::Real(_)) => None,
            Kind::Constant(Literal::Int(value)) if value.to_i32().is_none() => None,
            Kind::Constant(value) => Some(Tag::Static(value.clone())),
            _ => {
                let var = self.scope.get(phrase.as_variable()?)?;
                self.private_names.contains(&var).then_some(Tag::Dynamic(var))
            }
        }
    }
}

pub fn closed_record(label: Tag, fields: Vec<(Tag, Expr)>, span: Span) -> Expr {
    match Shape::of(label, fields) {
        Shape::Label(label) => term::tag(label, span),
        Shape::Cons(head, tail) => term::list(vec![head], tail, span),
        Shape::Record(label, fields) => Expr { kind: ExprKind::Record { label, fields }, span },
    }
}

/// Adds a feature to those that have been `seen`.
pub fn check_distinct(feature: &Literal, seen: &mut FxHashSet<String>, span: Span) -> Result<()> {
    let spelling = match feature {
        Literal::Atom(atom) => format!("'{atom}'"),
        Literal::Int(value) => value.to_string().replace('-', "~"),
        Literal::Bool(value) => value.to_string(),
        _ => "unit".to_owned(),
    };
    match seen.replace(spelling) {
        Some(spelling) => {
            Err(Diagnostic::new(span, format!("the feature {spelling} occurs twice")))
        }
        None => Ok(()),
    }
}

/// Whether it is built without running anything.
pub fn is_term(phrase: &Phrase) -> bool {
    match &phrase.kind {
        Kind::Constant(_) | Kind::String(_) | Kind::Variable(_) | Kind::Escaped(_) => true,
        Kind::Wildcard | Kind::Marker | Kind::Itself => true,
        Kind::Record(_) | Kind::List(..) => phrase.subterms().all(is_term),
        _ => false,
    }
}

pub fn has_equation(phrase: &Phrase) -> bool {
    matches!(phrase.kind, Kind::Equation(_)) || phrase.subterms().any(has_equation)
}

pub fn misplaced_marker(span: Span) -> Diagnostic {
    Diagnostic::new(span, "`$` cannot stand here")
        .with_help("it marks the result among the arguments of a call in expression position")
}
