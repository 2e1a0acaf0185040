//! The top level of one input among many, which shares its variables with the others by slots.

use std::collections::{BTreeMap, BTreeSet};

use ozvm_bytecode::{CompareOp, Span};
use rustc_hash::FxHashMap;

use super::call::{check_arity, markers};
use super::top::{is_functor, only_phrase};
use super::{Elaborator, needs_statement};
use crate::build;
use crate::ir::Expr;
use crate::oz::ast::{Kind, Phrase, Piece};
use crate::oz::environment::Environment;
use crate::oz::{Result, settle, term};

/// The slot of each name.
pub type Slots = BTreeMap<String, u32>;

pub struct Input {
    pub main: Expr,
    pub vars: u32,
    /// The names that it leaves in scope, with slots that count up from the first free one.
    pub declared: Vec<(String, u32)>,
}

/// `mentioned` has every name of a variable that occurs in the pieces.
pub fn input(
    pieces: &[Piece],
    file_name: &str,
    mentioned: &BTreeSet<String>,
    earlier: &Slots,
    free_slot: u32,
) -> Result<Input> {
    let translate = |form| {
        let mut elaborator = Elaborator::new(file_name, Environment::Interactive);
        elaborator.earlier = Some(earlier);
        let fetched = mentioned.iter().filter_map(|name| Some((&name[..], *earlier.get(name)?)));
        elaborator.input(form, fetched, free_slot)
    };
    match only_phrase(pieces) {
        None => translate(Form::Fed(pieces)),
        Some(phrase) if is_functor(phrase) => translate(Form::Functor(phrase)),
        Some(Phrase { kind: Kind::Call(callee, args), span }) if markers(args).is_empty() => {
            translate(Form::Call(callee, args, *span))
        }
        // What else can be read both ways is a statement.
        Some(phrase) => translate(Form::Fed(pieces)).or_else(|as_statement| {
            let is_expression = as_statement.message == needs_statement(phrase.span).message;
            translate(Form::Expression(phrase))
                .map_err(|as_expression| if is_expression { as_expression } else { as_statement })
        }),
    }
}

enum Form<'a> {
    Fed(&'a [Piece]),
    /// It is applied.
    Functor(&'a Phrase),
    /// It is browsed.
    Expression(&'a Phrase),
    /// It is browsed if the procedure takes one more argument, and else a statement.
    Call(&'a Phrase, &'a [Phrase], Span),
}

impl<'a> Elaborator<'a> {
    fn open_call(&mut self, callee: &'a Phrase, args: &'a [Phrase], span: Span) -> Result<Expr> {
        check_arity(args.len(), span)?;
        self.sequence(|this, out| {
            let callee = this.evaluate(callee, out)?;
            let args =
                args.iter().map(|arg| this.evaluate(arg, out)).collect::<Result<Vec<_>>>()?;
            let var = |var| term::var(var, span);
            let args = || Vec::from_iter(args.iter().copied().map(var));
            let ask = |builtin| term::builtin(builtin, vec![var(callee)], span);
            let one_more = term::int(args().len() + 1, span);
            let lacks_one = term::compare(CompareOp::Eq, ask("procedure.arity"), one_more, span);
            let result = term::apply(var(callee), args(), span);
            let browsed = term::run(this.member("Browser", "browse", span), vec![result], span);
            // It is no tail call, so that a wait or an error in the library is reported here.
            let statement = || term::then(term::run(var(callee), args(), span), term::unit(span));
            let call = term::conditional(lacks_one, browsed, statement(), span);
            Ok(term::conditional(ask("oz.is_procedure"), call, statement(), span))
        })
    }

    fn input(
        mut self,
        form: Form<'a>,
        fetched: impl Iterator<Item = (&'a str, u32)>,
        free_slot: u32,
    ) -> Result<Input> {
        let fetch = |(name, slot)| build::fetch_slot(self.introduce(name), slot, Span::default());
        let mut stmts: Vec<_> = fetched.map(fetch).collect();
        let first_own = self.variables.count;
        let mut declared = Vec::new();
        let main = match form {
            Form::Fed(pieces) => {
                let sequences = self.fed(pieces)?;
                let own = self.scope.visible().into_iter().filter(|(_, var)| var.0 >= first_own);
                let mut slots = FxHashMap::default();
                for (slot, (name, var)) in (free_slot..).zip(own) {
                    slots.insert(var, slot);
                    declared.push((name.to_owned(), slot));
                }
                settle::feed(sequences, &slots, &mut self.variables)
            }
            Form::Functor(functor) => self.application(functor)?,
            Form::Expression(phrase) => {
                let browse = self.member("Browser", "browse", phrase.span);
                term::run(browse, vec![self.value(phrase)?], phrase.span)
            }
            Form::Call(callee, args, span) => self.open_call(callee, args, span)?,
        };
        stmts.extend(self.prologue());
        Ok(Input { main: term::block(stmts, main), vars: self.variables.count, declared })
    }
}
