//! Sending messages.
//!
//! A message that is written out needs no record. For `{Obj move(1 by:2)}` the call looks up the
//! method's *entry* for that label and those features, and passes it the two fields. Only if there
//! is none, as when `Obj` is a procedure or has an `otherwise`, does it build the record.

use ozvm_bytecode::{CompareOp, Span};

use super::Elaborator;
use super::call::markers;
use super::data::{closed_record, has_equation};
use crate::ir::{Convention, Expr, Literal, Tag, Var};
use crate::oz::ast::{Field, Kind, Phrase, Record};
use crate::oz::settle::Sequence;
use crate::oz::{Result, term};

/// A wider message is always a record.
const MAX_FIELDS: usize = 32;

#[derive(Clone, Copy)]
pub enum Receiver {
    /// `{X Message}`
    Value(Var),
    /// The same, where `X` is known to be no object.
    Procedure(Var),
    /// `Class, Message`
    Class { class: Var, object: Var },
}

/// A message whose parts have been evaluated.
struct Message {
    label: Tag,
    /// In the order of an entry's arguments.
    fields: Vec<(Tag, Var)>,
}

/// The places of these features, in the order in which an entry takes their fields. `None` if
/// there are no entries for such messages.
pub fn entry_order(features: &[Tag]) -> Option<Vec<usize>> {
    let ranks = features.iter().enumerate().map(|(place, feature)| match feature {
        Tag::Static(Literal::Int(int)) => Some(("", Some(int), place)),
        Tag::Static(Literal::Atom(text)) if !text.is_empty() => Some((text.as_str(), None, place)),
        _ => None,
    });
    let mut ranks = ranks.collect::<Option<Vec<_>>>()?;
    ranks.sort_unstable();
    (ranks.len() <= MAX_FIELDS).then(|| ranks.into_iter().map(|rank| rank.2).collect())
}

/// What an entry is found under: a constructor, since no program can write one as a label. Also
/// whether it stands for the label too, or leads to a record of entries by label.
pub fn entry_key<'t>(label: &Tag, features: impl Iterator<Item = &'t Tag>) -> (Literal, bool) {
    let spell = |tag: &Tag| match tag {
        Tag::Static(Literal::Atom(text)) => Some(format!("'{}'", text.replace('\'', "''"))),
        Tag::Static(Literal::Int(int)) => Some(int.to_string()),
        _ => None,
    };
    let label = spell(label).filter(|_| matches!(label, Tag::Static(Literal::Atom(_))));
    let features = features.filter_map(spell).collect::<Vec<_>>().join(" ");
    let text = format!("{}({features})", label.as_deref().unwrap_or_default());
    (Literal::Constructor(text), label.is_some())
}

/// The order of a record's fields, if it can be sent as those.
fn written_order(record: &Record) -> Option<Vec<usize>> {
    let mut positions = 0..;
    let feature = |field: &Field| match field.feature.as_ref().map(|feature| &feature.kind) {
        None => positions.next().map(Tag::position),
        Some(Kind::Constant(Literal::Int(int))) if i32::try_from(int).is_err() => None,
        Some(Kind::Constant(feature)) => Some(Tag::Static(feature.clone())),
        Some(_) => None,
    };
    let is_plain = !record.open && !record.fields.iter().any(|field| has_equation(&field.value));
    entry_order(
        &record.fields.iter().map(feature).collect::<Option<Vec<_>>>().filter(|_| is_plain)?,
    )
}

/// Whether the only `$` of a message is the last argument of its entry, which can then return it.
pub fn asks(message: &Phrase) -> bool {
    let Kind::Record(record) = &message.kind else { return false };
    let is_marker = |field: &Field| matches!(field.value.kind, Kind::Marker);
    record.fields.iter().any(is_marker)
        && written_order(record)
            .and_then(|mut order| order.pop())
            .is_some_and(|last| is_marker(&record.fields[last]))
        && markers(std::slice::from_ref(message)).len() == 1
}

impl<'a> Elaborator<'a> {
    /// Whether there may be an entry for it.
    pub(super) fn is_message(&self, message: &Phrase) -> bool {
        match &message.kind {
            Kind::Record(record) => written_order(record).is_some(),
            Kind::Constant(Literal::Int(_)) => false,
            _ => self.known_tag(message).is_some(),
        }
    }

    pub(super) fn receiver(&mut self, callee: &'a Phrase, out: &mut Sequence) -> Result<Receiver> {
        let var = self.evaluate(callee, out)?;
        Ok(if self.procedures.contains(&var) {
            Receiver::Procedure(var)
        } else {
            Receiver::Value(var)
        })
    }

    /// A statement, or the value of `$` if it `wants_result`. For that, the message [`asks`].
    pub(super) fn send(
        &mut self,
        receiver: Receiver,
        message: &'a Phrase,
        wants_result: bool,
        span: Span,
        out: &mut Sequence,
    ) -> Result<Expr> {
        if !self.is_message(message) || !wants_result && matches!(receiver, Receiver::Procedure(_))
        {
            let message = self.evaluate(message, out)?;
            return Ok(self.send_value(receiver, message, span, out));
        }
        let message = self.message(message, wants_result, out)?;
        Ok(self.send_fields(receiver, &message, wants_result, span, out))
    }

    /// `{New Class Message}`
    pub(super) fn new_object(
        &mut self,
        class: &'a Phrase,
        message: &'a Phrase,
        span: Span,
        out: &mut Sequence,
    ) -> Result<Expr> {
        let class = self.evaluate(class, out)?;
        let parts = match self.is_message(message) {
            true => Ok(self.message(message, false, out)?),
            false => Err(self.evaluate(message, out)?),
        };
        let object =
            self.name(term::builtin("object.new", vec![term::var(class, span)], span), out);
        let receiver = Receiver::Class { class, object };
        let initialise = match parts {
            Ok(message) => self.send_fields(receiver, &message, false, span, out),
            Err(message) => self.send_value(receiver, message, span, out),
        };
        out.run(initialise);
        Ok(term::var(object, span))
    }

    /// With `wants_result`, the variable of the last field is still to be bound.
    fn message(
        &mut self,
        message: &'a Phrase,
        wants_result: bool,
        out: &mut Sequence,
    ) -> Result<Message> {
        let Kind::Record(record) = &message.kind else {
            return Ok(Message { label: self.tag(message, out)?, fields: Vec::new() });
        };
        let (label, features) =
            (self.tag(&record.label, out)?, self.features(&record.fields, out)?);
        let mut values = Vec::with_capacity(features.len());
        for Field { value, .. } in &record.fields {
            values.push(match value.kind {
                Kind::Marker if wants_result => self.variables.fresh(),
                _ => {
                    let value = self.term(value, None)?;
                    self.name(value, out)
                }
            });
        }
        let order = entry_order(&features).expect("`is_message` has checked the features");
        let fields = order.into_iter().map(|place| (features[place].clone(), values[place]));
        Ok(Message { label, fields: fields.collect() })
    }

    fn send_fields(
        &mut self,
        receiver: Receiver,
        Message { label, fields }: &Message,
        wants_result: bool,
        span: Span,
        out: &mut Sequence,
    ) -> Expr {
        let var = |var| term::var(var, span);
        let (inputs, result) = fields.split_at(fields.len() - usize::from(wants_result));
        let values = fields.iter().map(|(feature, field)| (feature.clone(), var(*field)));
        let mut general =
            self.send_record(receiver, closed_record(label.clone(), values.collect(), span), span);
        if let [(_, result)] = *result {
            let binder = term::routine(Convention::Procedure, "", vec![result], general, span);
            general = term::apply(term::function(binder), Vec::new(), span);
        }
        let (builtin, owner, object) = match receiver {
            Receiver::Procedure(_) => return general,
            Receiver::Value(object) => ("object.entry", object, object),
            Receiver::Class { class, object } => ("class.entry", class, object),
        };
        let (key, has_label) = entry_key(label, fields.iter().map(|field| &field.0));
        let mut entry = term::builtin(builtin, vec![var(owner), term::literal(key, span)], span);
        if !has_label {
            entry =
                term::builtin("record.entry", vec![entry, term::tag(label.clone(), span)], span);
        }
        let entry = self.name(entry, out);
        let args =
            [object].into_iter().chain(inputs.iter().map(|field| field.1)).map(var).collect();
        let direct = if wants_result {
            term::apply(var(entry), args, span)
        } else {
            term::run(var(entry), args, span)
        };
        if_found(entry, direct, general, span)
    }

    /// For a message that is not written out. A class's method is still looked up in place, which
    /// gives the call a profile of its own.
    fn send_value(
        &mut self,
        receiver: Receiver,
        message: Var,
        span: Span,
        out: &mut Sequence,
    ) -> Expr {
        let var = |var| term::var(var, span);
        let general = self.send_record(receiver, var(message), span);
        let Receiver::Class { class, object } = receiver else { return general };
        let method =
            self.name(term::builtin("class.method", vec![var(class), var(message)], span), out);
        if_found(
            method,
            term::run(var(method), vec![var(object), var(message)], span),
            general,
            span,
        )
    }

    fn send_record(&mut self, receiver: Receiver, message: Expr, span: Span) -> Expr {
        let var = |var| term::var(var, span);
        match receiver {
            Receiver::Value(callee) | Receiver::Procedure(callee) => {
                term::run(var(callee), vec![message], span)
            }
            Receiver::Class { class, object } => {
                let args = vec![var(class), var(object), message];
                term::run(self.member("Syntax", "applyClass", span), args, span)
            }
        }
    }
}

/// `found` comes last, where it needs no jump to get to what follows.
fn if_found(procedure: Var, found: Expr, otherwise: Expr, span: Span) -> Expr {
    let is_missing =
        term::compare(CompareOp::Eq, term::var(procedure, span), term::unit(span), span);
    term::conditional(is_missing, otherwise, found, span)
}
