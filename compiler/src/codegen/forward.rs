//! Takes the fields of a record from the variables that it was made of, where those are known.
//!
//! `C (a, b)` is one block, so a pattern `C pair` has to build `pair` anew. Mostly that is only taken
//! apart again, or passed to a function that takes it apart. Once those uses are gone,
//! [`prune`](super::prune) drops the record.

use rustc_hash::FxHashMap;

use crate::build;
use crate::ir::{Expr, ExprKind, Literal, Pattern, Rule, Stmt, Tag, Var};
use crate::walk::{Walk, branches};

pub fn forward(main: &mut Expr) {
    Forwarder::default().expr(main);
}

/// Each field is a variable or a literal.
type Fields = Vec<(Tag, Expr)>;

#[derive(Default)]
struct Forwarder {
    records: FxHashMap<Var, Fields>,
    /// For each known function that takes a tuple apart: the widths of its arguments.
    functions: FxHashMap<Var, Vec<usize>>,
}

/// Wider records are seldom made only to be taken apart, and their features are searched in order.
const MAX_FIELDS: usize = 32;

fn is_plain(label: &Tag) -> bool {
    matches!(label, Tag::Static(Literal::Atom(text)) if text == "#")
}

fn position(record: &Fields, feature: &Tag) -> Option<usize> {
    record.iter().position(|field| field.0 == *feature)
}

/// A pattern for each field of the record, if that is all that `pattern` asks for.
fn spread(pattern: &Pattern, record: &Fields) -> Option<Vec<Pattern>> {
    let written = match pattern {
        Pattern::Any => &[][..],
        Pattern::Record { label, fields } if is_plain(label) && fields.len() == record.len() => {
            fields
        }
        Pattern::Fields(fields) => fields,
        _ => return None,
    };
    let mut patterns = vec![Pattern::Any; record.len()];
    for (feature, field) in written {
        patterns[position(record, feature)?] = field.clone();
    }
    Some(patterns)
}

impl Forwarder {
    fn record(&self, expr: &Expr) -> Option<&Fields> {
        if let ExprKind::Var(var) = expr.kind { self.records.get(&var) } else { None }
    }

    /// Matches the fields of each known subject in its place.
    fn spread_subjects(&self, subjects: &mut Vec<Expr>, rules: &mut [Rule]) {
        for column in (0..subjects.len()).rev() {
            let Some(record) = self.record(&subjects[column]) else { continue };
            let rows = rules.iter().map(|rule| spread(&rule.patterns[column], record));
            let Some(rows) = rows.collect::<Option<Vec<_>>>() else { continue };
            let is_wanted =
                |&index: &usize| rows.iter().any(|row| !matches!(row[index], Pattern::Any));
            let wanted: Vec<usize> = (0..record.len()).filter(is_wanted).collect();
            subjects.splice(column..=column, wanted.iter().map(|&index| record[index].1.clone()));
            for (rule, row) in rules.iter_mut().zip(rows) {
                rule.patterns
                    .splice(column..=column, wanted.iter().map(|&index| row[index].clone()));
            }
        }
    }

    /// Writes out each known tuple that the callee takes as its fields.
    fn spread_arguments(&self, widths: &[usize], args: &mut [Expr]) {
        for (&width, arg) in widths.iter().zip(args) {
            if let Some(record) =
                self.record(arg).filter(|record| width > 1 && record.len() == width)
                && record.iter().enumerate().all(|(index, field)| field.0 == Tag::position(index))
            {
                *arg = build::record(record.clone(), arg.span);
            }
        }
    }
}

impl Walk for Forwarder {
    fn used(&mut self, _: &mut Var) {}

    fn expr(&mut self, expr: &mut Expr) {
        self.head(expr);
        match &mut expr.kind {
            ExprKind::Select { record, feature, .. } => {
                let field =
                    self.record(record).and_then(|known| Some(&known[position(known, feature)?]));
                field.inspect(|field| expr.kind = field.1.kind.clone());
            }
            ExprKind::Match { subjects, rules, .. } => self.spread_subjects(subjects, rules),
            ExprKind::Apply { callee, args } if let ExprKind::Var(var) = callee.kind => {
                self.functions.get(&var).inspect(|widths| self.spread_arguments(widths, args));
            }
            _ => {}
        }
        branches(expr).for_each(|branch| self.expr(branch));
    }

    fn before_stmt(&mut self, stmt: &mut Stmt) {
        let Stmt::Rec(group) = stmt else { return };
        for (var, function) in group {
            if function.params.iter().any(|group| group.len() > 1) {
                self.functions.insert(*var, function.params.iter().map(Vec::len).collect());
            }
        }
    }

    fn after_stmt(&mut self, stmt: &mut Stmt) {
        let is_known = |(feature, field): &(Tag, Expr)| {
            matches!(feature, Tag::Static(_))
                && matches!(field.kind, ExprKind::Var(_) | ExprKind::Literal(_))
        };
        match stmt {
            Stmt::Let(var, Expr { kind: ExprKind::Record { label, fields }, .. })
                if is_plain(label) && fields.len() <= MAX_FIELDS && fields.iter().all(is_known) =>
            {
                self.records.insert(*var, fields.clone());
            }
            // Lowering matches the fields of a tuple that is written out, and does not build it.
            Stmt::Destructure { pattern, value, .. }
                if let Some(record) = self.record(value).filter(|record| record.len() > 1)
                    && let Some(patterns) = spread(pattern, record) =>
            {
                let fields = record.iter().map(|field| field.1.clone());
                *value = build::record(build::positional(fields), value.span);
                *pattern = build::record_pattern(build::positional(patterns));
            }
            _ => {}
        }
    }
}
