//! Methods.
//!
//! The body of a method is a procedure, its *worker*, that takes the object and the formals. The
//! class gets a procedure that takes a message apart for the worker, and the entries that
//! [`message`](super::message) calls. Without defaults, the only entry is the worker itself.

use ozvm_bytecode::{ArithOp, CompareOp, Span};
use rustc_hash::FxHashSet;

use super::call::second_marker;
use super::data::closed_record;
use super::message::{entry_key, entry_order};
use super::pattern::record_pattern;
use super::{Elaborator, Goal, wants_target};
use crate::Diagnostic;
use crate::ir::{Convention, Expr, Literal, Pattern, Stmt, Tag, Var};
use crate::oz::ast::{Kind, Method, Phrase};
use crate::oz::settle::Sequence;
use crate::oz::{Result, term};

/// What the ways into a method have to know of it.
///
/// The worker takes the object, the message if it is named, and then each formal. Before one that
/// has a default comes a boolean that says whether it was given.
struct Head {
    name: String,
    label: Tag,
    /// Each feature and whether it has a default, in the order of the worker's arguments.
    formals: Vec<(Tag, bool)>,
    is_open: bool,
    names_message: bool,
    /// It is a function if its last formal is `$`.
    convention: Convention,
    span: Span,
}

impl Head {
    /// The places of the formals that have a default.
    fn optional(&self) -> Vec<usize> {
        (0..self.formals.len()).filter(|&place| self.formals[place].1).collect()
    }

    /// Each entry gets some of the optional formals: the first few, or a single one.
    fn entries(&self) -> Vec<Vec<usize>> {
        let optional = self.optional();
        let prefixes = (0..=optional.len()).map(|count| optional[..count].to_vec());
        prefixes.chain(optional.iter().skip(1).map(|&place| vec![place])).collect()
    }
}

impl<'a> Elaborator<'a> {
    /// `Label#Procedure#Entries`
    pub(super) fn method(
        &mut self,
        method: &'a Method,
        class: &str,
        out: &mut Sequence,
    ) -> Result<Expr> {
        let span = method.span;
        let label = self.tag(&method.label, out)?;
        let features = self.features(method.formals.iter().map(|(field, _)| field), out)?;
        let own = match &method.label.kind {
            Kind::Constant(Literal::Atom(name)) => name,
            _ => method.label.as_variable().unwrap_or_default(),
        };
        let entry_order = entry_order(&features);
        let order = entry_order.clone().unwrap_or_else(|| (0..features.len()).collect());
        let last = order.last().map(|&place| &method.formals[place]);
        let returns = last.is_some_and(|(field, default)| {
            matches!(field.value.kind, Kind::Marker) && default.is_none()
        }) && !wants_target(&method.body);
        let formal = |&place: &usize| (features[place].clone(), method.formals[place].1.is_some());
        let head = Head {
            name: format!("{class},{own}"),
            label,
            formals: order.iter().map(formal).collect(),
            is_open: method.open,
            names_message: method.message.is_some(),
            convention: if returns && method.message.is_none() {
                Convention::Function
            } else {
                Convention::Procedure
            },
            span,
        };
        let mut worker = self.worker(method, &head, &order)?;
        let mut entries = Vec::new();
        // Without entries the worker is called in one place, and so becomes part of that.
        if entry_order.is_some() {
            let shared = self.name(worker, out);
            entries.extend(head.entries().iter().map(|given| self.entry(&head, shared, given)));
            worker = term::var(shared, span);
        }
        let general = self.taking_message(&head, worker);
        let entries = term::list(entries, term::nil(span), span);
        Ok(term::tuple(vec![term::tag(head.label, span), general, entries], span))
    }

    /// `order` has the place in the source of each formal of `head`.
    fn worker(&mut self, method: &'a Method, head: &Head, order: &[usize]) -> Result<Expr> {
        let [object, message] = [(); 2].map(|()| self.variables.fresh());
        let (vars, mut goal) = self.method_formals(method, message)?;
        let passed = method.formals.iter().map(|(_, default)| {
            default.as_ref().map(|default| (default, [(); 2].map(|()| self.variables.fresh())))
        });
        let passed: Vec<_> = passed.collect();
        let mut params = vec![object];
        params.extend(head.names_message.then_some(message));
        for &place in order {
            match passed[place] {
                Some((_, pair)) => params.extend(pair),
                None => params.push(vars[place]),
            }
        }
        if head.convention == Convention::Function {
            params.pop();
            goal = Goal::Value;
        }
        let outer = self.object.replace(object);
        let body = self.sequence(|this, out| {
            for (&var, passed) in vars.iter().zip(passed) {
                let Some((default, [is_given, given])) = passed else { continue };
                let (span, default) = (default.span, this.value(default)?);
                let value = term::conditional(
                    term::var(is_given, span),
                    term::var(given, span),
                    default,
                    span,
                );
                // It is declared rather than just bound, since an earlier default may mention it.
                out.declared.push(var);
                out.run(term::tell(term::var(var, span), value, span));
            }
            this.phrase(&method.body, goal, out)
        })?;
        self.object = outer;
        Ok(term::function(term::routine(head.convention, &head.name, params, body, head.span)))
    }

    /// Brings the variables of a method's head into scope. Returns that of each formal, and the
    /// goal of the body.
    fn method_formals(&mut self, method: &'a Method, message: Var) -> Result<(Vec<Var>, Goal)> {
        let (mut vars, mut goal, mut seen) = (Vec::new(), Goal::Effect, FxHashSet::default());
        if let Some(name) = &method.message {
            self.scope.bind(&name.text, message);
            seen.insert(&name.text);
        }
        for Phrase { kind, span } in method.formals.iter().map(|(field, _)| &field.value) {
            let var = self.variables.fresh();
            match kind {
                Kind::Variable(name) if seen.insert(name) => self.scope.bind(name, var),
                Kind::Variable(name) => {
                    return Err(Diagnostic::new(
                        *span,
                        format!("`{name}` occurs twice in this method's head"),
                    ));
                }
                Kind::Marker if goal == Goal::Effect => goal = Goal::Bind(var),
                Kind::Marker => return Err(second_marker(*span)),
                _ => {}
            }
            vars.push(var);
        }
        Ok((vars, goal))
    }

    /// `Key#Entry` or `byLabel(Key Entry)`, for messages that have just these optional formals.
    fn entry(&mut self, head: &Head, worker: Var, optional: &[usize]) -> Expr {
        let span = head.span;
        let var = |var| term::var(var, span);
        let (object, mut fields, mut args) = (self.variables.fresh(), Vec::new(), Vec::new());
        for (place, (feature, has_default)) in head.formals.iter().enumerate() {
            let field = (!has_default || optional.contains(&place)).then(|| self.variables.fresh());
            fields.extend(field.map(|field| (feature.clone(), field)));
            args.extend(has_default.then(|| term::boolean(field.is_some(), span)));
            args.push(field.map_or(term::unit(span), var));
        }
        let (key, has_label) = entry_key(&head.label, fields.iter().map(|field| &field.0));
        let mut params: Vec<Var> =
            [object].into_iter().chain(fields.iter().map(|field| field.1)).collect();
        let entry = if args.len() == fields.len() && !head.names_message {
            var(worker)
        } else {
            if head.names_message {
                let fields = fields.into_iter().map(|(feature, field)| (feature, var(field)));
                args.insert(0, closed_record(head.label.clone(), fields.collect(), span));
            }
            args.insert(0, var(object));
            let body = if head.convention == Convention::Function {
                params.pop();
                args.pop();
                term::apply(var(worker), args, span)
            } else {
                term::run(var(worker), args, span)
            };
            term::function(term::routine(head.convention, &head.name, params, body, span))
        };
        let parts = term::positional([term::literal(key, span), entry]);
        term::labelled(if has_label { "#" } else { "byLabel" }, parts, span)
    }

    /// The procedure of an object and a message.
    fn taking_message(&mut self, head: &Head, worker: Expr) -> Expr {
        let span = head.span;
        let var = |var| term::var(var, span);
        let [object, message] = [(); 2].map(|()| self.variables.fresh());
        let (mut args, mut required) = (vec![var(object)], Vec::new());
        args.extend(head.names_message.then(|| var(message)));
        let (mut stmts, mut width) =
            (Vec::new(), term::int(head.formals.len() - head.optional().len(), span));
        for (feature, has_default) in &head.formals {
            let field = self.variables.fresh();
            if !has_default {
                required.push((feature.clone(), term::binder(field)));
                args.push(var(field));
                continue;
            }
            let [is_given, sum] = [(); 2].map(|()| self.variables.fresh());
            let present = vec![(
                Pattern::Fields(vec![(feature.clone(), Pattern::Any)]),
                term::boolean(true, span),
            )];
            stmts.push(Stmt::Let(
                is_given,
                term::case(var(message), present, term::boolean(false, span), span),
            ));
            let more =
                term::conditional(var(is_given), term::int(1, span), term::int(0, span), span);
            stmts.push(Stmt::Let(sum, term::arith(ArithOp::Add, width, more, span)));
            width = var(sum);
            args.extend([
                var(is_given),
                term::field_or(var(message), feature.clone(), field, term::unit(span), span),
            ]);
        }
        let mismatch = term::run(
            self.member("Syntax", "badMessage", span),
            vec![var(object), var(message)],
            span,
        );
        let mut body = term::run(worker, args, span);
        let is_exact = !head.is_open && stmts.is_empty();
        if !head.is_open && !is_exact {
            let found = term::builtin("record.width", vec![var(message)], span);
            let has_no_other = term::compare(CompareOp::Eq, found, width, span);
            body = term::conditional(has_no_other, body, mismatch.clone(), span);
        }
        let pattern = match (is_exact, required.is_empty()) {
            (true, _) => record_pattern(head.label.clone(), required, false),
            (false, true) => Pattern::Any,
            (false, false) => Pattern::Fields(required),
        };
        let body =
            term::case(var(message), vec![(pattern, term::block(stmts, body))], mismatch, span);
        term::function(term::routine(
            Convention::Procedure,
            &head.name,
            vec![object, message],
            body,
            span,
        ))
    }
}
