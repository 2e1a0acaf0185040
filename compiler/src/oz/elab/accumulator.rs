//! The features of a loop, and the value that they gather.

use ozvm_bytecode::{ArithOp, CompareOp, Span, suggest};

use super::Elaborator;
use crate::Diagnostic;
use crate::ir::{Convention, Expr, Pattern, Stmt, Tag, Var};
use crate::oz::ast::Word;
use crate::oz::settle::Sequence;
use crate::oz::{Result, term};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Feature {
    Break,
    Continue,
    Return,
    Default,
    While,
    Until,
    Gather(Gather),
}

/// A feature that names a procedure which adds to the value of the loop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gather {
    Minimize,
    Maximize,
    Count,
    Sum,
    Multiply,
    Collect,
    Append,
    Prepend,
    Yield,
    YieldAppend,
}

const FEATURES: [(&str, Feature); 17] = [
    ("break", Feature::Break),
    ("continue", Feature::Continue),
    ("return", Feature::Return),
    ("default", Feature::Default),
    ("while", Feature::While),
    ("until", Feature::Until),
    ("minimize", Feature::Gather(Gather::Minimize)),
    ("maximize", Feature::Gather(Gather::Maximize)),
    ("count", Feature::Gather(Gather::Count)),
    ("sum", Feature::Gather(Gather::Sum)),
    ("add", Feature::Gather(Gather::Sum)),
    ("multiply", Feature::Gather(Gather::Multiply)),
    ("collect", Feature::Gather(Gather::Collect)),
    ("append", Feature::Gather(Gather::Append)),
    ("prepend", Feature::Gather(Gather::Prepend)),
    ("yield", Feature::Gather(Gather::Yield)),
    ("yieldAppend", Feature::Gather(Gather::YieldAppend)),
];

impl Feature {
    /// A feature may be abbreviated, as long as that leaves no doubt.
    pub fn named(name: &Word) -> Result<Feature> {
        let text = name.text.as_str();
        let meant: Vec<_> = FEATURES.iter().filter(|(full, _)| full.starts_with(text)).collect();
        match meant[..] {
            [&(_, feature)] => Ok(feature),
            [&(full, feature), ..] if full == text => Ok(feature),
            [(first, _), (second, _), ..] => Err(Diagnostic::new(
                name.span,
                format!("`{text}` could mean `{first}` or `{second}`"),
            )),
            [] => {
                let error = Diagnostic::new(name.span, format!("a loop has no feature `{text}`"));
                Err(match suggest::closest(text, FEATURES.iter().map(|(full, _)| *full)) {
                    Some(similar) => error.with_help(format!("did you mean `{similar}`?")),
                    None => error,
                })
            }
        }
    }
}

/// The sort of value that a loop gathers; it has only one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Optimum,
    Count,
    Sum,
    Product,
    List,
    Stream,
}

impl Gather {
    pub fn sort(self) -> Sort {
        match self {
            Gather::Minimize | Gather::Maximize => Sort::Optimum,
            Gather::Count => Sort::Count,
            Gather::Sum => Sort::Sum,
            Gather::Multiply => Sort::Product,
            Gather::Collect | Gather::Append | Gather::Prepend => Sort::List,
            Gather::Yield | Gather::YieldAppend => Sort::Stream,
        }
    }
}

/// The cells that hold what has been gathered so far.
#[derive(Clone, Copy)]
pub struct Accumulator {
    sort: Sort,
    /// A number, the optimum or `unit`, or the unbound end of a list.
    cell: Var,
    /// The start of a list that is not lazy.
    front: Var,
    span: Span,
}

impl Elaborator<'_> {
    /// A list or a stream is built in `start`.
    pub(super) fn accumulator(
        &mut self,
        sort: Sort,
        start: Var,
        span: Span,
        out: &mut Sequence,
    ) -> Accumulator {
        let content = match sort {
            Sort::Optimum => term::unit(span),
            Sort::Count | Sort::Sum => term::int(0, span),
            Sort::Product => term::int(1, span),
            Sort::List | Sort::Stream => term::var(start, span),
        };
        let cell = self.name(new_cell(content.clone()), out);
        let front = if sort == Sort::List { self.name(new_cell(content), out) } else { cell };
        Accumulator { sort, cell, front, span }
    }

    /// Binds `procedure` to what a feature names.
    pub(super) fn define_gatherer(
        &mut self,
        gather: Gather,
        procedure: Var,
        to: Accumulator,
        out: &mut Sequence,
    ) {
        let (param, span) = (self.variables.fresh(), to.span);
        let mut body = Sequence::default();
        let last = self.gather(gather, param, procedure, to, &mut body);
        let body = term::block(body.stmts, last);
        let definition = term::routine(Convention::Procedure, "for", vec![param], body, span);
        out.stmts.push(Stmt::Rec(vec![(procedure, definition)]));
    }

    fn gather(
        &mut self,
        gather: Gather,
        param: Var,
        itself: Var,
        to: Accumulator,
        out: &mut Sequence,
    ) -> Expr {
        let span = to.span;
        let var = |var| term::var(var, span);
        let update = |op, operand| to.set(term::arith(op, to.get(), operand, span));
        if matches!(to.sort, Sort::Optimum | Sort::Sum | Sort::Product) {
            // Another thread may add its own value while this one waits.
            out.run(term::builtin("wait", vec![var(param)], span));
        }
        match gather {
            Gather::Sum => update(ArithOp::Add, var(param)),
            Gather::Multiply => update(ArithOp::Mul, var(param)),
            Gather::Count => term::conditional(
                var(param),
                update(ArithOp::Add, term::int(1, span)),
                term::unit(span),
                span,
            ),
            Gather::Minimize | Gather::Maximize => {
                let op = if gather == Gather::Minimize { CompareOp::Lt } else { CompareOp::Gt };
                let better = term::compare(op, var(param), to.get(), span);
                let wins =
                    term::conditional(to.is_empty(), term::boolean(true, span), better, span);
                term::conditional(wins, to.set(var(param)), term::unit(span), span)
            }
            Gather::Collect | Gather::Yield if to.sort == Sort::List => {
                self.push(to, var(param), out)
            }
            Gather::Collect | Gather::Yield => {
                let push = self.push(to, var(param), out);
                term::then(push, to.await_need())
            }
            Gather::Append if to.sort == Sort::List => {
                let end = self.name(term::new_variable(span), out);
                let items = self.append(param, end, span);
                let items = self.name(items, out);
                term::tell(exchange(to.cell, var(end)), var(items), span)
            }
            Gather::Prepend => {
                let rest = self.name(term::new_variable(span), out);
                let items = self.append(param, rest, span);
                term::tell(var(rest), exchange(to.front, items), span)
            }
            Gather::Append | Gather::YieldAppend => {
                let [head, tail] = [(); 2].map(|()| self.variables.fresh());
                let mut step = Sequence::default();
                let first = self.gather(Gather::Yield, head, itself, to, &mut step);
                step.run(first);
                let step = term::block(step.stmts, term::run(var(itself), vec![var(tail)], span));
                let rules = vec![
                    (term::list_pattern(vec![term::binder(head)], term::binder(tail)), step),
                    (Pattern::Equal(term::atom_tag("nil")), term::unit(span)),
                ];
                term::case(var(param), rules, term::no_else(var(param), span), span)
            }
        }
    }

    fn append(&mut self, front: Var, back: Var, span: Span) -> Expr {
        let args = vec![term::var(front, span), term::var(back, span)];
        term::apply(self.member("List", "append", span), args, span)
    }

    /// Puts an item at the end of a list or a stream.
    pub(super) fn push(&mut self, to: Accumulator, item: Expr, out: &mut Sequence) -> Expr {
        let span = to.span;
        let item = term::var(self.name(item, out), span);
        let end = term::var(self.name(term::new_variable(span), out), span);
        term::tell(exchange(to.cell, end.clone()), term::list(vec![item], end, span), span)
    }
}

impl Accumulator {
    pub fn get(self) -> Expr {
        content(self.cell, self.span)
    }

    fn set(self, value: Expr) -> Expr {
        term::builtin("cell.set", vec![term::var(self.cell, self.span), value], self.span)
    }

    /// Whether no optimum has been offered.
    fn is_empty(self) -> Expr {
        term::compare(CompareOp::Eq, self.get(), term::unit(self.span), self.span)
    }

    pub fn await_need(self) -> Expr {
        term::builtin("var.wait_needed", vec![self.get()], self.span)
    }

    /// Ends a list or a stream.
    pub fn close(self) -> Expr {
        term::tell(self.get(), term::nil(self.span), self.span)
    }

    /// The value of the loop, unless it is a stream.
    pub fn result(self, default: Option<Expr>) -> Expr {
        let span = self.span;
        match self.sort {
            Sort::Count | Sort::Sum | Sort::Product => self.get(),
            Sort::List => term::then(self.close(), content(self.front, span)),
            Sort::Stream => self.close(),
            Sort::Optimum => {
                let fields = vec![
                    (Tag::position(0), no_default(span)),
                    (term::atom_tag("debug"), term::unit(span)),
                ];
                let missing = term::throw(term::labelled("error", fields, span), span);
                term::conditional(self.is_empty(), default.unwrap_or(missing), self.get(), span)
            }
        }
    }
}

/// The exception of a loop that ends without a value.
pub fn no_default(span: Span) -> Expr {
    term::labelled("for", term::positional([term::atom("noDefaultValue", span)]), span)
}

pub fn new_cell(content: Expr) -> Expr {
    let span = content.span;
    term::builtin("cell.new", vec![content], span)
}

pub fn content(cell: Var, span: Span) -> Expr {
    term::builtin("cell.get", vec![term::var(cell, span)], span)
}

fn exchange(cell: Var, content: Expr) -> Expr {
    let span = content.span;
    term::builtin("cell.exchange", vec![term::var(cell, span), content], span)
}
