//! Matches: patterns become flat lists of nodes, and their rules a decision graph.

use std::mem;

use ozvm_bytecode::{self as bytecode, PatternNode, Span};
use rustc_hash::FxHashMap;

use super::Lowerer;
use super::data::{into_fields, is_tuple, tuple_width};
use crate::codegen::decision::Graph;
use crate::codegen::rows::Rows;
use crate::codegen::scope::Meaning;
use crate::codegen::tree::{Expr, Head, Kind, Selector, Stage, Stmt};
use crate::ir::{self, Dialect, Pattern, Tag, Var};

/// The patterns of one rule, as an `Entail` takes them.
struct Flat {
    subjects: usize,
    span: Span,
    nodes: Vec<PatternNode>,
    /// The variable of each slot.
    slots: Vec<Var>,
    /// The slots of the variables that occur more than once.
    repeated: FxHashMap<Var, u32>,
    tags: Vec<Expr>,
}

impl Flat {
    fn is_irrefutable(&self) -> bool {
        self.nodes.iter().all(|node| *node == PatternNode::Any)
    }
}

impl Lowerer<'_> {
    pub(super) fn matching(
        &mut self,
        mut subjects: Vec<ir::Expr>,
        mut rules: Vec<ir::Rule>,
        mut otherwise: ir::Expr,
        span: Span,
        out: &mut Vec<Stmt>,
    ) -> Expr {
        let mut patterns: Vec<_> = rules.iter_mut().map(|rule| &mut rule.patterns).collect();
        spread_tuple(&mut subjects, &mut patterns);
        let subjects = self.subjects(subjects, out);
        let (mut stages, mut flats, mut bodies) = (Vec::new(), Vec::new(), Vec::new());
        for rule in rules {
            let flat = self.flatten_rule(rule.patterns, &subjects, span);
            if flat.is_irrefutable() && rule.guard.is_none() {
                otherwise = rule.body;
                break;
            }
            flats.push(flat);
            let guard = rule.guard.map(|guard| self.expr(guard));
            bodies.push(self.expr(rule.body));
            if guard.is_some() {
                let subjects = subjects.iter().map(Expr::copy_atom).collect();
                let selector = self.selector(subjects, mem::take(&mut flats), span);
                stages.push(Stage { selector, guard, bodies: mem::take(&mut bodies) });
            }
        }
        if !flats.is_empty() {
            let selector = self.selector(subjects, flats, span);
            stages.push(Stage { selector, guard: None, bodies });
        }
        if stages.is_empty() {
            return self.inline(otherwise, out);
        }
        Expr::new(Kind::Match { stages, otherwise: self.boxed(otherwise) }, span)
    }

    pub(super) fn destructure(
        &mut self,
        pattern: Pattern,
        value: ir::Expr,
        otherwise: ir::Expr,
        out: &mut Vec<Stmt>,
    ) {
        let span = otherwise.span;
        let (mut subjects, mut patterns) = (vec![value], vec![pattern]);
        spread_tuple(&mut subjects, &mut [&mut patterns]);
        let subjects = self.subjects(subjects, out);
        let flat = self.flatten_rule(patterns, &subjects, span);
        if !flat.is_irrefutable() {
            let selector = self.selector(subjects, vec![flat], span);
            out.push(Stmt::Destructure { selector, otherwise: self.expr(otherwise) });
        }
    }

    /// Subjects are atoms, so that a pattern variable can be an alias of one.
    fn subjects(&mut self, subjects: Vec<ir::Expr>, out: &mut Vec<Stmt>) -> Vec<Expr> {
        let lower = |subject| {
            let value = self.inline(subject, out);
            self.atom(value, out)
        };
        subjects.into_iter().map(lower).collect()
    }

    fn selector(&mut self, subjects: Vec<Expr>, flats: Vec<Flat>, span: Span) -> Box<Selector> {
        let mut rows = Rows::new(subjects.len(), self.dialect);
        let head = |flat: Flat| {
            let occurrences = rows.add(&flat.nodes, flat.slots.len(), self.pool);
            let binds = flat.slots.into_iter().zip(occurrences).collect();
            Head { pattern: self.pool.pattern(flat.nodes), tags: flat.tags, binds }
        };
        let heads = flats.into_iter().map(head).collect();
        Box::new(Selector { subjects, heads, graph: Graph::decide(&rows), span })
    }

    fn flatten_rule(&mut self, patterns: Vec<Pattern>, subjects: &[Expr], span: Span) -> Flat {
        let mut flat = Flat {
            subjects: subjects.len(),
            span,
            nodes: Vec::new(),
            slots: Vec::new(),
            repeated: FxHashMap::default(),
            tags: Vec::new(),
        };
        for (pattern, subject) in patterns.into_iter().zip(subjects) {
            self.flatten(pattern, self.meaning_of(subject), &mut flat);
        }
        flat
    }

    /// `subject` is what already stands for the value that the pattern is matched against.
    fn flatten(&mut self, pattern: Pattern, subject: Option<Meaning>, flat: &mut Flat) {
        match pattern {
            Pattern::Any => flat.nodes.push(PatternNode::Any),
            Pattern::Bind(var, inner) => {
                let subject = self.flatten_variable(var, subject, flat);
                self.flatten(*inner, subject, flat);
            }
            Pattern::Equal(tag) => {
                let value = self.pattern_literal(tag, flat);
                flat.nodes.push(PatternNode::Equal(value));
            }
            Pattern::List { items, tail } => {
                for item in items {
                    flat.nodes.push(PatternNode::Cons);
                    self.flatten(item, None, flat);
                }
                self.flatten(*tail, None, flat);
            }
            Pattern::Record { label, fields } => {
                let label = self.pattern_literal(label, flat);
                self.flatten_fields(fields, flat, |features| PatternNode::Record {
                    label,
                    features,
                });
            }
            Pattern::Fields(fields) => {
                self.flatten_fields(fields, flat, |features| PatternNode::Fields { features });
            }
            Pattern::Labelled(label, inner) => {
                let label = self.pattern_literal(label, flat);
                flat.nodes.push(PatternNode::Label(label));
                self.flatten(*inner, subject, flat);
            }
            Pattern::Cell(content) => {
                flat.nodes.push(PatternNode::Cell);
                self.flatten(*content, None, flat);
            }
        }
    }

    /// Gives `var` a slot unless it can do without. Returns what stands for the subject then.
    fn flatten_variable(
        &mut self,
        var: Var,
        subject: Option<Meaning>,
        flat: &mut Flat,
    ) -> Option<Meaning> {
        // Variables that lowering made up have no usage, and are read.
        let usage = self.usage.get(var.0 as usize);
        let next = flat.slots.len() as u32;
        let slot = if usage.is_some_and(|usage| usage.occurrences > 1) {
            *flat.repeated.entry(var).or_insert(next)
        } else if let Some(meaning) = subject {
            self.scopes.equate(var, meaning);
            return subject;
        } else if usage.is_some_and(|usage| !usage.read) {
            return None;
        } else {
            next
        };
        if slot == next {
            self.scopes.declare(var);
            flat.slots.push(var);
        }
        flat.nodes.push(PatternNode::Bind(slot));
        subject.or(Some(Meaning::Value(var)))
    }

    /// Sorts the fields, so that constant features are in the order of their shape.
    fn flatten_fields(
        &mut self,
        fields: Vec<(Tag, Pattern)>,
        flat: &mut Flat,
        node: impl FnOnce(Vec<bytecode::Literal>) -> PatternNode,
    ) {
        self.check_size(fields.len(), "fields", flat.span);
        let lower = |(feature, pattern)| (self.pattern_literal(feature, flat), pattern);
        let mut fields: Vec<_> = fields.into_iter().map(lower).collect();
        fields.sort_by_key(|&(feature, _)| match feature {
            bytecode::Literal::Const(id) => self.pool.feature_rank(id),
            bytecode::Literal::Arg(_) => None,
        });
        flat.nodes.push(node(fields.iter().map(|&(feature, _)| feature).collect()));
        fields.into_iter().for_each(|(_, pattern)| self.flatten(pattern, None, flat));
    }

    fn pattern_literal(&mut self, tag: Tag, flat: &mut Flat) -> bytecode::Literal {
        // In Oz even a variable with a known value may repeat a feature, or be the label `'|'`.
        let may_be_constant = self.dialect == Dialect::Ml || matches!(tag, Tag::Static(_));
        let tag = self.tag(tag, flat.span);
        if may_be_constant && let Some(id) = tag.as_const() {
            return bytecode::Literal::Const(id);
        }
        flat.tags.push(tag);
        bytecode::Literal::Arg((flat.subjects + flat.tags.len() - 1) as u32)
    }
}

/// Matches the fields of a lone tuple in its place, if no rule needs it to be built.
fn spread_tuple(subjects: &mut Vec<ir::Expr>, rules: &mut [&mut Vec<Pattern>]) {
    let [subject] = &subjects[..] else { return };
    let Some(width) = tuple_width(subject) else { return };
    let spreads = |patterns: &&mut Vec<Pattern>| match &patterns[0] {
        Pattern::Any => true,
        Pattern::Record { label, fields } => fields.len() == width && is_tuple(label, fields),
        _ => false,
    };
    if !rules.iter().all(spreads) {
        return;
    }
    *subjects = into_fields(subjects.remove(0)).collect();
    for patterns in rules {
        **patterns = match patterns.remove(0) {
            Pattern::Record { fields, .. } => fields.into_iter().map(|(_, field)| field).collect(),
            _ => vec![Pattern::Any; width],
        };
    }
}
