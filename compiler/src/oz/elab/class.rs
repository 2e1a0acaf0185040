//! Classes.

use ozvm_bytecode::Span;
use rustc_hash::FxHashSet;

use super::Elaborator;
use crate::ir::{Expr, Literal, Stmt};
use crate::oz::ast::{Class, Kind, Member};
use crate::oz::settle::Sequence;
use crate::oz::{Result, term};

impl<'a> Elaborator<'a> {
    pub(super) fn class(
        &mut self,
        class: &'a Class,
        name: &str,
        span: Span,
        out: &mut Sequence,
    ) -> Result<Expr> {
        self.make_private_names(class, out);
        let list = |items| term::list(items, term::nil(span), span);
        let mut args = vec![
            term::atom(name, span),
            list(self.values(&class.parents)?),
            list(self.values(&class.properties)?),
            list(self.members(&class.attributes)?),
            list(self.members(&class.features)?),
        ];
        let methods =
            class.methods.iter().map(|method| self.scoped(|this| this.method(method, name, out)));
        args.push(list(methods.collect::<Result<_>>()?));
        Ok(term::apply(self.member("Syntax", "makeClass", span), args, span))
    }

    fn make_private_names(&mut self, class: &'a Class, out: &mut Sequence) {
        let members = class.attributes.iter().chain(&class.features).map(|member| &member.name);
        let mut seen = FxHashSet::default();
        for phrase in members.chain(class.methods.iter().map(|method| &method.label)) {
            if let Kind::Variable(name) = &phrase.kind
                && seen.insert(name)
            {
                let var = self.introduce(name);
                self.private_names.insert(var);
                out.stmts.push(Stmt::Let(var, new_name(name, phrase.span)));
            }
        }
    }

    fn members(&mut self, members: &'a [Member]) -> Result<Vec<Expr>> {
        let member = |Member { name, value }: &'a Member| match value {
            Some(value) => Ok(term::tuple(vec![self.value(name)?, self.value(value)?], name.span)),
            None => self.value(name),
        };
        members.iter().map(member).collect()
    }
}

pub fn new_name(print_name: &str, span: Span) -> Expr {
    term::builtin("name.new", vec![term::literal(Literal::String(print_name.into()), span)], span)
}
