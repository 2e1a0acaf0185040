//! Patterns.
//!
//! Some tuples are never built: the argument of a flat constructor, a function's tupled argument,
//! the subject of `case (a, b)`. A pattern for one is *spread* into a pattern for each field. A
//! variable that stands for the whole binds the fields, and the tuple is rebuilt from them.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use ozvm_bytecode::Span;

use super::Elaborator;
use super::operator::{Feature, Layout, Operation, Operator, instance_feature};
use super::word::{Calls, fixed};
use crate::Diagnostic;
use crate::build;
use crate::ir::{Literal, Pattern, Stmt, Tag, Var};
use crate::ml::Result;
use crate::ml::ast::{Assoc, Chain, Ident, Pat, PatKind};
use crate::ml::symbol::Symbol;

/// The variables of the patterns of one rule.
#[derive(Default)]
pub struct Variables {
    by_name: BTreeMap<Symbol, Variable>,
    repeated: bool,
    /// A variable was spread after it had been matched whole.
    stale: bool,
}

struct Variable {
    name: Ident,
    var: Var,
    /// Empty unless the variable is spread.
    fields: Vec<(Feature, Var)>,
    /// If it has a word type: the width, and the variable that is matched in its place.
    word: Option<(u8, Var)>,
}

impl Variables {
    pub fn iter(&self) -> impl Iterator<Item = (Ident, Var)> {
        self.by_name.values().map(|variable| (variable.name, variable.var))
    }

    pub fn are_linear(&self) -> bool {
        !self.repeated
    }
}

/// Whether this is `_` or one variable.
pub fn is_irrefutable(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Bind(_, inner) => matches!(**inner, Pattern::Any),
        other => matches!(other, Pattern::Any),
    }
}

/// The pattern to the right of every `as`.
pub fn innermost(mut pat: &Pat) -> &Pat {
    while let PatKind::Layered(_, inner) = &pat.kind {
        pat = inner;
    }
    pat
}

impl Elaborator {
    /// Elaborates patterns that share their variables.
    pub(super) fn with_variables<T>(
        &mut self,
        elaborate: impl Fn(&mut Self, &mut Variables) -> Result<T>,
    ) -> Result<(T, Variables)> {
        let mut variables = Variables::default();
        loop {
            let patterns = elaborate(self, &mut variables)?;
            // Equality is demanded field by field, so all occurrences must be spread if one is.
            if !std::mem::take(&mut variables.stale) {
                return Ok((patterns, variables));
            }
        }
    }

    /// Statements that give its value to each variable that is `needed` and not itself matched.
    pub(super) fn rebuilt(&self, variables: &Variables, needed: impl Fn(Var) -> bool) -> Vec<Stmt> {
        let rebuild = |Variable { name, var, fields, word }: &Variable| {
            let value = |var| build::var(var, name.span);
            let value = if fields.is_empty() {
                word.map(|(width, matched)| fixed(value(matched), width, Calls::Fixed))?
            } else {
                let fields = fields.iter().map(|&(label, var)| (label, value(var)));
                build::record(self.tagged(fields), name.span)
            };
            Some(Stmt::Let(*var, value))
        };
        variables.by_name.values().filter(|v| needed(v.var)).filter_map(rebuild).collect()
    }

    /// Whether `pat` is `_` or a variable, `as` aside.
    pub(super) fn matches_anything(&self, pat: &Pat) -> bool {
        match &innermost(pat).kind {
            PatKind::Wildcard => true,
            PatKind::Path(path) => self.as_variable(path).is_some(),
            _ => false,
        }
    }

    pub(super) fn pattern(&mut self, pat: &Pat, vars: &mut Variables) -> Result<Pattern> {
        self.nested(1, pat.span, |this| match &pat.kind {
            PatKind::Wildcard => Ok(Pattern::Any),
            PatKind::Literal(literal) => Ok(Pattern::Equal(Tag::Static(literal.clone()))),
            PatKind::Path(path) => match this.as_variable(path) {
                Some(name) => match this.annotated_width(pat) {
                    Some(width) => this.word_pattern(name, width, vars),
                    None => this.variable_pattern(name, None, vars),
                },
                None => {
                    let constructor = this.constructor(path)?;
                    this.constant_pattern(&constructor, pat.span)
                }
            },
            PatKind::Layered(name, inner) => this.variable_pattern(*name, Some(inner), vars),
            PatKind::Tuple(items) => {
                Ok(build::record_pattern(build::positional(this.patterns(items, vars)?)))
            }
            PatKind::Record { fields, flexible } => {
                let features = this.features(fields.iter().map(|field| field.0))?;
                let patterns = this.patterns(fields.iter().map(|field| &field.1), vars)?;
                let fields = this.tagged(features.into_iter().zip(patterns));
                Ok(match flexible {
                    false => build::record_pattern(fields),
                    true if fields.is_empty() => Pattern::Any,
                    true => Pattern::Fields(fields),
                })
            }
            PatKind::List(items) => {
                let nil = Pattern::Equal(Tag::Static(Literal::nil()));
                Ok(build::list_pattern(this.patterns(items, vars)?, nil))
            }
            PatKind::Apply(path, argument) => {
                let constructor = this.constructor(path)?;
                this.applied_pattern(&constructor, argument, pat.span, vars)
            }
            PatKind::Infix(chain) => this.infix_pattern(chain, pat.span, vars),
        })
    }

    fn patterns<'a>(
        &mut self,
        pats: impl IntoIterator<Item = &'a Pat>,
        vars: &mut Variables,
    ) -> Result<Vec<Pattern>> {
        pats.into_iter().map(|pat| self.pattern(pat, vars)).collect()
    }

    /// Records an occurrence of a variable.
    fn occurrence<'a>(&mut self, name: Ident, vars: &'a mut Variables) -> Result<&'a mut Variable> {
        let refusal = match vars.by_name.entry(name.symbol) {
            _ if self.as_variable(&name.into()).is_none() => {
                "is a constructor, but only a variable can stand before `as`"
            }
            Entry::Vacant(entry) => {
                return Ok(entry.insert(Variable {
                    name,
                    var: self.fresh(),
                    fields: Vec::new(),
                    word: None,
                }));
            }
            Entry::Occupied(entry) if self.is_l() => {
                vars.repeated = true;
                return Ok(entry.into_mut());
            }
            Entry::Occupied(_) => "occurs twice in this pattern, which only .l files allow",
        };
        Err(Diagnostic::new(name.span, format!("`{}` {refusal}", &self.symbols[name.symbol])))
    }

    /// `name : WordN.word`
    fn word_pattern(&mut self, name: Ident, width: u8, vars: &mut Variables) -> Result<Pattern> {
        if vars.by_name.contains_key(&name.symbol) {
            return self.variable_pattern(name, None, vars);
        }
        let matched = self.fresh();
        self.occurrence(name, vars)?.word = Some((width, matched));
        Ok(build::binder(matched))
    }

    /// `name`, or `name as inner`.
    fn variable_pattern(
        &mut self,
        name: Ident,
        inner: Option<&Pat>,
        vars: &mut Variables,
    ) -> Result<Pattern> {
        let variable = self.occurrence(name, vars)?;
        if variable.fields.is_empty() {
            let var = variable.word.map_or(variable.var, |(_, matched)| matched);
            let inner = inner.map_or(Ok(Pattern::Any), |inner| self.pattern(inner, vars))?;
            return Ok(Pattern::Bind(var, Box::new(inner)));
        }
        let features: Vec<_> = variable.fields.iter().map(|field| field.0).collect();
        let fields = self.spread_variable(name, inner, &features, vars)?;
        Ok(build::record_pattern(self.tagged(features.into_iter().zip(fields))))
    }

    /// A pattern for each field of a record that has exactly these features, which are sorted.
    pub(super) fn spread(
        &mut self,
        pat: &Pat,
        features: &[Feature],
        vars: &mut Variables,
    ) -> Result<Vec<Pattern>> {
        match &pat.kind {
            PatKind::Wildcard => Ok(vec![Pattern::Any; features.len()]),
            PatKind::Path(path) if self.as_variable(path).is_some() => {
                self.spread_variable(path.name, None, features, vars)
            }
            PatKind::Layered(name, inner) => {
                self.spread_variable(*name, Some(inner), features, vars)
            }
            PatKind::Tuple(items)
                if items.len() == features.len() && Feature::are_positions(features) =>
            {
                self.patterns(items, vars)
            }
            PatKind::Record { fields, flexible } if *flexible || fields.len() == features.len() => {
                let mut patterns = vec![Pattern::Any; features.len()];
                let written = self.features(fields.iter().map(|field| field.0))?;
                for (feature, (label, field)) in written.iter().zip(fields) {
                    let index = features.binary_search(feature);
                    let index = index.map_err(|_| self.wrong_fields(features, label.span))?;
                    patterns[index] = self.pattern(field, vars)?;
                }
                Ok(patterns)
            }
            _ => Err(self.wrong_fields(features, pat.span)),
        }
    }

    fn spread_variable(
        &mut self,
        name: Ident,
        inner: Option<&Pat>,
        features: &[Feature],
        vars: &mut Variables,
    ) -> Result<Vec<Pattern>> {
        let was_whole = vars.by_name.get(&name.symbol).is_some_and(|seen| seen.fields.is_empty());
        vars.stale |= was_whole;
        let variable = self.occurrence(name, vars)?;
        if variable.fields.is_empty() {
            variable.fields = features.iter().map(|&feature| (feature, self.fresh())).collect();
        } else if !variable.fields.iter().map(|field| &field.0).eq(features) {
            let message = "this variable cannot be equal to its other occurrence";
            return Err(Diagnostic::new(name.span, message));
        }
        let fields = variable.fields.clone();
        let inner = match inner {
            Some(pat) => self.nested(1, pat.span, |this| this.spread(pat, features, vars))?,
            None => vec![Pattern::Any; features.len()],
        };
        let bind = |((_, var), inner)| Pattern::Bind(var, Box::new(inner));
        Ok(fields.into_iter().zip(inner).map(bind).collect())
    }

    #[cold]
    fn wrong_fields(&self, features: &[Feature], span: Span) -> Diagnostic {
        let shape = if features.len() > 1 && Feature::are_positions(features) {
            format!("a tuple of {} fields", features.len())
        } else {
            let labels: Vec<_> = features.iter().map(|&feature| self.describe(feature)).collect();
            format!("a record with the fields {{{}}}", labels.join(", "))
        };
        Diagnostic::new(span, format!("this pattern does not fit: the constructor takes {shape}"))
    }

    fn constant_pattern(&self, constructor: &Operator, span: Span) -> Result<Pattern> {
        match (&constructor.layout, &constructor.operation) {
            (Layout::Constant | Layout::AsWritten, Operation::Construct(tag)) => {
                Ok(Pattern::Equal(tag.clone()))
            }
            _ => Err(self.misapplied(constructor, "needs an argument", span)),
        }
    }

    fn applied_pattern(
        &mut self,
        constructor: &Operator,
        argument: &Pat,
        span: Span,
        vars: &mut Variables,
    ) -> Result<Pattern> {
        let fields = match (&constructor.layout, &argument.kind) {
            (Layout::Flat(features), _) => self.spread(argument, features, vars)?,
            (Layout::AsWritten, PatKind::Tuple(items)) => self.patterns(items, vars)?,
            _ => vec![self.pattern(argument, vars)?],
        };
        self.constructed(constructor, fields, span)
    }

    /// The pattern for a constructor, given one for each of its operands.
    fn constructed(&self, op: &Operator, mut fields: Vec<Pattern>, span: Span) -> Result<Pattern> {
        let mut last = || fields.pop().expect("a constructor with an argument has an operand");
        Ok(match (&op.layout, &op.operation) {
            (Layout::Constant, _) => return Err(self.misapplied(op, "takes no argument", span)),
            (_, Operation::NewCell) => Pattern::Cell(Box::new(last())),
            (_, Operation::Cons) => Pattern::List { tail: Box::new(last()), items: fields },
            (Layout::Flat(features), Operation::Construct(label)) => {
                let fields = self.tagged(features.iter().copied().zip(fields));
                Pattern::Record { label: label.clone(), fields }
            }
            (_, Operation::Construct(label)) => {
                Pattern::Record { label: label.clone(), fields: build::positional(fields) }
            }
            (layout, Operation::Instantiate { label, instance }) => {
                let mut fields = match layout {
                    Layout::Flat(features) => self.tagged(features.iter().copied().zip(fields)),
                    _ => build::positional(fields),
                };
                fields.push((instance_feature(), Pattern::Equal(Tag::Dynamic(*instance))));
                Pattern::Record { label: label.clone(), fields }
            }
            _ => unreachable!("only constructors have the status of one"),
        })
    }

    #[cold]
    fn misapplied(&self, constructor: &Operator, problem: &str, span: Span) -> Diagnostic {
        let name = &self.symbols[constructor.name];
        Diagnostic::new(span, format!("the constructor `{name}` {problem}"))
    }

    fn infix_pattern(
        &mut self,
        chain: &Chain<Pat>,
        span: Span,
        vars: &mut Variables,
    ) -> Result<Pattern> {
        let constructors = chain.operators.iter().map(|&name| self.constructor(&name.into()));
        let constructors: Vec<_> = constructors.collect::<Result<_>>()?;
        let is_list = chain.assoc == Assoc::Right
            && constructors.iter().all(|op| matches!(op.operation, Operation::Cons));
        let levels = if is_list { 0 } else { constructors.len() - 1 };
        let mut operands =
            self.nested(levels, span, |this| this.patterns(&chain.operands, vars))?;

        let steps = constructors.iter().zip(&chain.operators);
        if chain.assoc == Assoc::Left {
            let first = operands.remove(0);
            return steps.zip(operands).try_fold(first, |left, ((op, name), right)| {
                self.paired(op, [left, right], name.span)
            });
        }
        let last = operands.pop().expect("a chain has operands");
        if is_list {
            return Ok(build::list_pattern(operands, last));
        }
        steps
            .zip(operands)
            .try_rfold(last, |right, ((op, name), left)| self.paired(op, [left, right], name.span))
    }

    /// `left C right`
    fn paired(&self, constructor: &Operator, pair: [Pattern; 2], span: Span) -> Result<Pattern> {
        let fields = match &constructor.layout {
            Layout::Flat(features) if features[..] != [Feature::Int(1), Feature::Int(2)] => {
                return Err(self.wrong_fields(features, span));
            }
            Layout::Flat(_) | Layout::AsWritten => pair.into(),
            _ => vec![build::record_pattern(build::positional(pair))],
        };
        self.constructed(constructor, fields, span)
    }
}
