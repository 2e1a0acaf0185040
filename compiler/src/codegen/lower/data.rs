//! Records and lists: shapes, constants, and tags that are known only at run time.

use num_traits::ToPrimitive;
use ozvm_bytecode::{Const, ConstId, Signature, Span};

use super::Lowerer;
use crate::codegen::tree::{Call, Callee, Expr, Kind, Record};
use crate::ir::{self, ExprKind, Literal, Tag};

impl Lowerer<'_> {
    pub(super) fn tag(&mut self, tag: Tag, span: Span) -> Expr {
        let kind = match tag {
            Tag::Static(literal) => Kind::Const(self.pool.literal(literal)),
            Tag::Dynamic(var) => self.variable(var),
        };
        Expr::new(kind, span)
    }

    pub(super) fn record(&mut self, label: Tag, fields: Vec<(Tag, ir::Expr)>, span: Span) -> Kind {
        self.check_size(fields.len(), "fields", span);
        let is_tuple = is_tuple_label(&label);
        let is_positional = is_positional(&fields);
        let is_checked = self.dialect.checks_tags(&label, &fields);
        let has_static_features = fields.iter().all(|field| matches!(field.0, Tag::Static(_)));
        let label = self.tag(label, span);
        let (features, values): (Vec<Expr>, Vec<Expr>) = fields
            .into_iter()
            .map(|(feature, value)| (self.tag(feature, span), self.expr(value)))
            .unzip();
        if !is_checked
            && let Some(label) = label.as_const()
            && let Some(sorted) = self.sort_features(&features)
        {
            return self.static_record(label, &sorted, values, is_tuple);
        }
        if !is_checked
            && is_positional
            && let Ok(width) = u8::try_from(values.len())
        {
            let callee = Callee::Value(Box::new(label));
            return Kind::Call(Call { callee, signature: Signature::tupled(width), args: values });
        }
        if is_checked
            && has_static_features
            && let Some(sorted) = self.sort_features(&features)
        {
            let stand_in = self.pool.literal(Literal::tuple_label());
            let fields = Expr::new(self.static_record(stand_in, &sorted, values, false), span);
            return Kind::DynamicRecord(
                self.pool.builtin("record.relabel", 2),
                vec![label, fields],
            );
        }
        let [features, values] = [features, values].map(|items| {
            let nil = Expr::new(Kind::Const(self.pool.literal(Literal::nil())), span);
            Expr::new(self.list(items, nil), span)
        });
        Kind::DynamicRecord(self.pool.builtin("record.make", 3), vec![label, features, values])
    }

    /// The constant that `tag` is, if a shape could have it as a feature.
    fn as_feature(&self, tag: &Expr) -> Option<ConstId> {
        tag.as_const().filter(|&id| self.pool.feature_rank(id).is_some())
    }

    /// The features in the order of a shape, each with its index in `features`; `None` unless
    /// all are constants that a shape can have.
    fn sort_features(&self, features: &[Expr]) -> Option<Vec<(ConstId, usize)>> {
        let numbered = features
            .iter()
            .enumerate()
            .map(|(index, feature)| Some((self.as_feature(feature)?, index)));
        let mut sorted = numbered.collect::<Option<Vec<_>>>()?;
        sorted.sort_by_key(|&(id, _)| self.pool.feature_rank(id));
        Some(sorted)
    }

    fn static_record(
        &mut self,
        label: ConstId,
        sorted: &[(ConstId, usize)],
        values: Vec<Expr>,
        is_tuple: bool,
    ) -> Kind {
        let shape = self.pool.shape(label, sorted.iter().map(|&(id, _)| id).collect());
        if let Some(fields) = sorted.iter().map(|&(_, source)| values[source].as_const()).collect()
        {
            return Kind::Const(self.pool.constant(Const::Record(shape, fields)));
        }
        let mut fields: Vec<_> = values.into_iter().enumerate().collect();
        for (index, &(_, source)) in sorted.iter().enumerate() {
            fields[source].0 = index;
        }
        Kind::Record(Box::new(Record { shape, is_tuple, fields }))
    }

    /// The cells at the end that hold only constants become one constant.
    pub(super) fn list(&mut self, mut items: Vec<Expr>, mut tail: Expr) -> Kind {
        while let Some(rest) = tail.as_const()
            && let Some(head) = items.last().and_then(Expr::as_const)
        {
            items.pop();
            tail.kind = Kind::Const(self.pool.constant(Const::Cons(head, rest)));
        }
        if items.is_empty() { tail.kind } else { Kind::List { items, tail: Box::new(tail) } }
    }

    pub(super) fn select(
        &mut self,
        record: ir::Expr,
        feature: Tag,
        fallback: Option<String>,
        span: Span,
    ) -> Kind {
        let (record, feature) = (self.expr(record), self.tag(feature, span));
        let fallback = fallback.map(|name| self.pool.builtin(name, 2));
        match self.as_feature(&feature) {
            Some(feature) => Kind::Select { record: Box::new(record), feature, fallback },
            None => {
                let builtin = fallback.unwrap_or_else(|| self.pool.builtin("record.select", 2));
                Kind::Builtin(builtin, vec![record, feature])
            }
        }
    }
}

fn is_tuple_label(label: &Tag) -> bool {
    matches!(label, Tag::Static(Literal::Atom(text)) if text == "#")
}

/// Whether the features are 1, 2, 3 and so on, in that order.
fn is_positional<T>(fields: &[(Tag, T)]) -> bool {
    (1..).zip(fields).all(|(position, (feature, _))| {
        matches!(feature, Tag::Static(Literal::Int(int)) if int.to_usize() == Some(position))
    })
}

/// Whether a record expression or pattern is a tuple of at least two fields, written in order.
pub fn is_tuple<T>(label: &Tag, fields: &[(Tag, T)]) -> bool {
    fields.len() >= 2 && is_tuple_label(label) && is_positional(fields)
}

/// The width of an expression that [`is_tuple`].
pub fn tuple_width(expr: &ir::Expr) -> Option<usize> {
    match &expr.kind {
        ExprKind::Record { label, fields } if is_tuple(label, fields) => Some(fields.len()),
        _ => None,
    }
}

/// The fields of an expression that has a [`tuple_width`].
pub fn into_fields(tuple: ir::Expr) -> impl Iterator<Item = ir::Expr> {
    let ExprKind::Record { fields, .. } = tuple.kind else { unreachable!("not a tuple") };
    fields.into_iter().map(|(_, field)| field)
}
