//! Functors. Each application elaborates the body anew, so it knows its argument as well as any
//! structure does: calls are direct, constructors keep their layout, and exceptions are new.

use std::mem;
use std::rc::Rc;

use super::env::{Binding, Env, FunctorId, Scope, SignatureId, StructureId};
use super::{Context, Elaborator};
use crate::Language;
use crate::ir::Stmt;
use crate::ml::Result;
use crate::ml::ast::{FunctorBind, Ident, StrExp};

#[derive(Default)]
pub struct Functors(Vec<Functor>);

#[derive(Clone)]
struct Functor {
    parameter: Option<Ident>,
    signature: SignatureId,
    body: Rc<StrExp>,
    /// Where it was declared.
    env: Env,
    language: Language,
}

impl Functors {
    /// What the body of a functor may mention.
    pub fn env(&self, id: FunctorId) -> &Env {
        &self.0[id.0].env
    }
}

impl Elaborator {
    pub(super) fn functor_declaration(&mut self, bindings: &[FunctorBind]) -> Result<()> {
        self.check_distinct(bindings.iter().map(|binding| binding.name))?;
        let (env, language) = (self.scope.visible().clone(), self.context.language);
        for FunctorBind { name, parameter, signature, body } in bindings {
            let (parameter, signature) = (*parameter, self.signature(signature)?);
            let id = FunctorId(self.functors.0.len());
            let (body, env) = (body.clone(), env.clone());
            self.functors.0.push(Functor { parameter, signature, body, env, language });
            self.scope.declare(name.symbol, Binding::Functor(id));
        }
        Ok(())
    }

    pub(super) fn apply_functor(
        &mut self,
        name: Ident,
        argument: &StrExp,
        out: &mut Vec<Stmt>,
    ) -> Result<StructureId> {
        let id = self.functor(name)?;
        let Functor { parameter, signature, body, env, language } = self.functors.0[id.0].clone();
        let argument = self.structure_expression(argument, out)?;
        let argument = self.ascribe(argument, signature, name.span)?;

        self.expand((body.span.end - body.span.start) as usize, name.span)?;
        let expansion = self.context.expansion.or(Some(name.span));
        let context = Context { language, expansion, ..self.context };
        let interrupted = mem::replace(&mut self.scope, Scope::new(env));
        let result = self.within(context, |this| {
            match parameter {
                Some(name) => this.scope.declare(name.symbol, Binding::Structure(argument)),
                None => this.declare_members(argument, name.span)?,
            }
            this.structure_expression(&body, out)
        });
        self.scope = interrupted;
        result
    }
}
