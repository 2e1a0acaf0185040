//! `for` loops.

use ozvm_bytecode::{CompareOp, Span};

use super::accumulator::{self, Accumulator, Feature, Gather, Sort};
use super::exit::{self, Exit, Status};
use super::generator::Cursor;
use super::{Elaborator, Goal, deliver, needs_expression, needs_statement};
use crate::Diagnostic;
use crate::ir::{Expr, Var};
use crate::oz::ast::{Kind, LoopHead, Phrase};
use crate::oz::settle::Sequence;
use crate::oz::{Result, term};
use crate::walk;

/// The features of a loop, which are known to go together.
struct Features<'a> {
    given: Vec<(Feature, &'a Phrase)>,
    sort: Option<Sort>,
}

impl<'a> Features<'a> {
    fn of(head: &'a LoopHead) -> Result<Features<'a>> {
        let mut features = Features { given: Vec::new(), sort: None };
        for (name, value) in &head.features {
            let feature = Feature::named(name)?;
            let refuse =
                |why: &str| Err(Diagnostic::new(name.span, format!("`{}` {why}", name.text)));
            if features.get(feature).is_some() {
                return refuse("is given twice");
            }
            if head.lazy && feature == Feature::Gather(Gather::Prepend) {
                return refuse("cannot be used in a lazy loop");
            }
            let clash = features.given.iter().position(|&(other, _)| {
                excludes(feature, other, head.lazy) || excludes(other, feature, head.lazy)
            });
            if let Some(other) = clash {
                return refuse(&format!(
                    "cannot be combined with `{}`",
                    head.features[other].0.text
                ));
            }
            if let Feature::Gather(gather) = feature {
                features.sort = Some(sort_of(gather, head.lazy));
            }
            features.given.push((feature, value));
        }
        Ok(features)
    }

    fn get(&self, wanted: Feature) -> Option<&'a Phrase> {
        self.given.iter().find(|(feature, _)| *feature == wanted).map(|&(_, value)| value)
    }

    fn gives_value(&self) -> bool {
        self.sort.is_some() || self.get(Feature::Return).or(self.get(Feature::Default)).is_some()
    }
}

fn sort_of(gather: Gather, lazy: bool) -> Sort {
    if lazy && gather.sort() == Sort::List { Sort::Stream } else { gather.sort() }
}

fn excludes(feature: Feature, other: Feature, lazy: bool) -> bool {
    let Feature::Gather(gather) = feature else { return false };
    let sort = sort_of(gather, lazy);
    match other {
        Feature::Gather(other) => sort_of(other, lazy) != sort,
        Feature::Default => matches!(sort, Sort::List | Sort::Stream),
        Feature::Return => sort == Sort::Stream,
        _ => false,
    }
}

impl<'a> Elaborator<'a> {
    pub(super) fn for_loop(
        &mut self,
        head: &'a LoopHead,
        body: &'a Phrase,
        goal: Goal,
        span: Span,
        out: &mut Sequence,
    ) -> Result<Expr> {
        let features = Features::of(head)?;
        match (features.gives_value(), goal) {
            (true, Goal::Effect) => return Err(needs_statement(span)),
            (false, Goal::Value | Goal::Bind(_)) => {
                return Err(needs_expression(span).with_help(
                    "a loop has a value only with a feature such as `collect:C` or `sum:S`",
                ));
            }
            _ => {}
        }
        let cursors = self.cursors(&head.generators, span, out)?;
        // It is dropped again if the loop gathers no list.
        let list = self.name(term::new_variable(span), out);
        let value = if features.sort == Some(Sort::Stream) {
            let producer = self
                .sequence(|this, out| this.run_loop(cursors, &features, list, body, span, out))?;
            let args = vec![term::var(list, span), term::thunk(producer, span)];
            out.run(term::builtin("var.when_needed", args, span));
            term::var(list, span)
        } else {
            self.run_loop(cursors, &features, list, body, span, out)?
        };
        Ok(deliver(value, goal))
    }

    /// Gives the value of the loop. If that is a list, it is built in `list`.
    fn run_loop(
        &mut self,
        cursors: Vec<Cursor<'a>>,
        features: &Features<'a>,
        list: Var,
        body: &'a Phrase,
        span: Span,
        out: &mut Sequence,
    ) -> Result<Expr> {
        let default = features.get(Feature::Default).map(|value| self.evaluate(value, out));
        let default = default.transpose()?.map(|default| term::var(default, span));
        let accumulator = features.sort.map(|sort| self.accumulator(sort, list, span, out));
        let exits = self.feature_procedures(features, accumulator, span, out)?;
        let mut looping = self.make_loop(cursors, span, |this, again, _| {
            this.iteration(features, &exits, body, again)
        })?;
        let mut raised = exits.clone();
        raised.retain(|exit| walk::mentions(&mut looping.function.body, exit.procedure));
        let mut status = looping.start();
        for exit in raised {
            exit.define(span, &mut self.variables, out);
            if exit.status != Status::Continue {
                status = exit.catch(status, &mut self.variables);
            }
        }
        let status = self.name(status, out);
        let value = match accumulator {
            Some(accumulator) => accumulator.result(default),
            None if !features.gives_value() => term::unit(span),
            None => default.unwrap_or_else(|| term::throw(accumulator::no_default(span), span)),
        };
        let Some(cell) = exits.iter().find_map(|exit| exit.result) else { return Ok(value) };
        let returned = Status::Return.compare(CompareOp::Eq, status, span);
        Ok(term::conditional(returned, accumulator::content(cell, span), value, span))
    }

    /// Brings the procedures that the features name into scope, and defines all but the exits.
    fn feature_procedures(
        &mut self,
        features: &Features<'a>,
        accumulator: Option<Accumulator>,
        span: Span,
        out: &mut Sequence,
    ) -> Result<Vec<Exit>> {
        let mut exits = Vec::new();
        for &(feature, name) in &features.given {
            let status = match (feature, accumulator) {
                (Feature::Break, _) => Status::Break,
                (Feature::Continue, _) => Status::Continue,
                (Feature::Return, _) => Status::Return,
                (Feature::Gather(gather), Some(accumulator)) => {
                    let procedure = self.feature_procedure(name)?;
                    self.define_gatherer(gather, procedure, accumulator, out);
                    continue;
                }
                _ => continue,
            };
            let (procedure, token) = (self.feature_procedure(name)?, self.variables.fresh());
            let result = (status == Status::Return)
                .then(|| self.name(accumulator::new_cell(term::unit(span)), out));
            exits.push(Exit { status, procedure, token, result });
        }
        Ok(exits)
    }

    fn feature_procedure(&mut self, name: &'a Phrase) -> Result<Var> {
        let procedure = match &name.kind {
            Kind::Variable(name) => self.introduce(name),
            Kind::Wildcard => self.variables.fresh(),
            _ => {
                return Err(Diagnostic::new(
                    name.span,
                    "this feature needs a variable, to name a procedure",
                ));
            }
        };
        self.procedures.insert(procedure);
        Ok(procedure)
    }

    /// Runs the body once, and then `again` unless something ends the loop.
    fn iteration(
        &mut self,
        features: &Features<'a>,
        exits: &[Exit],
        body: &'a Phrase,
        mut again: Expr,
    ) -> Result<Expr> {
        let span = body.span;
        let stop = || Status::Break.expr(span);
        let proceed =
            features.get(Feature::While).map(|condition| self.value(condition)).transpose()?;
        let body = self.closed(body, Goal::Effect)?;
        if let Some(condition) = features.get(Feature::Until) {
            again = term::conditional(self.value(condition)?, stop(), again, condition.span);
        }
        let iteration = if exits.is_empty() {
            term::then(body, again)
        } else {
            self.unless_left(body, exits, again)
        };
        Ok(match proceed {
            Some(condition) => term::conditional(condition, iteration, stop(), span),
            None => iteration,
        })
    }

    fn unless_left(&mut self, body: Expr, exits: &[Exit], again: Expr) -> Expr {
        let span = body.span;
        let mut body = exit::with_status(body, exits, &mut self.variables);
        if let Some(exit) = exits.iter().find(|exit| exit.status == Status::Continue)
            && walk::mentions(&mut body, exit.procedure)
        {
            body = exit.catch(body, &mut self.variables);
        }
        let mut out = Sequence::default();
        let status = self.name(body, &mut out);
        let goes_on = Status::Break.compare(CompareOp::Lt, status, span);
        term::block(out.stmts, term::conditional(goes_on, again, term::var(status, span), span))
    }
}
