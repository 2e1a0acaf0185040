//! The declarations that make constructors: datatypes, exceptions and L's names.

use std::rc::Rc;

use super::Elaborator;
use super::env::{Binding, Constructors, Type, Value};
use super::operator::{Layout, Operation, Operator};
use crate::build;
use crate::ir::{Expr, ExprKind, Literal, NameId, Stmt, Tag};
use crate::ml::Result;
use crate::ml::ast::{ConBind, Datatypes, ExceptionBind, Ident, TypeShape};
use crate::ml::symbol::Symbol;

const NEW_NAME: &str = "name.new";
const NEW_EXCEPTION: &str = "exception.new";

/// Whether this is what [`Elaborator::new_name`] writes.
pub fn makes_name(stmt: &Stmt) -> bool {
    matches!(stmt, Stmt::Let(_, Expr { kind: ExprKind::Builtin { name, args }, .. })
        if name == NEW_NAME && matches!(args[..], [Expr { kind: ExprKind::Literal(_), .. }]))
}

impl Elaborator {
    pub(super) fn datatypes(&mut self, dec: &Datatypes) -> Result<()> {
        let Datatypes { datatypes, abbreviations } = dec;
        self.check_distinct(dec.names())?;
        self.check_distinct(datatypes.iter().flat_map(|ty| &ty.1).map(|binding| binding.name))?;
        for (ty, bindings) in datatypes {
            let constructors = bindings.iter().map(|binding| {
                self.syntactic_constructor(binding.name).map(Ok).unwrap_or_else(|| {
                    let spelling = self.symbols[binding.name.symbol].to_owned();
                    let label = Tag::Static(Literal::Constructor(spelling));
                    self.new_constructor(binding, Operation::Construct(label))
                })
            });
            self.declare_datatype(ty.symbol, constructors.collect::<Result<_>>()?);
        }
        self.declare_types(abbreviations.iter().copied());
        Ok(())
    }

    pub(super) fn declare_datatype(&mut self, ty: Symbol, constructors: Constructors) {
        for constructor in constructors.iter() {
            self.declare_constructor(constructor.name, constructor.clone());
        }
        self.scope.declare(ty, Binding::Type(Type { constructors, word_width: None }));
    }

    /// Declares types that have no constructors.
    pub(super) fn declare_types(&mut self, names: impl Iterator<Item = Ident>) {
        for name in names {
            self.scope.declare(name.symbol, Binding::Type(Type::default()));
        }
    }

    pub(super) fn exceptions(&mut self, all: &[ExceptionBind], out: &mut Vec<Stmt>) -> Result<()> {
        let mut declared = Vec::new();
        for binding in all {
            declared.push(match binding {
                ExceptionBind::New(binding) => {
                    let operation = self.new_exception(binding, out);
                    (binding.name, self.new_constructor(binding, operation)?)
                }
                ExceptionBind::Alias(name, original) => (*name, self.constructor(original)?),
            });
        }
        self.check_distinct(declared.iter().map(|exception| exception.0))?;
        for (name, constructor) in declared {
            self.declare_constructor(name.symbol, constructor);
        }
        Ok(())
    }

    /// `con C`
    pub(super) fn name_declaration(&mut self, name: Ident, out: &mut Vec<Stmt>) {
        if self.syntactic_constructor(name).is_none() {
            let operation = Operation::Construct(self.new_name(name, out));
            let operator = Operator { name: name.symbol, layout: Layout::AsWritten, operation };
            self.declare_constructor(name.symbol, Rc::new(operator));
        }
    }

    /// The constructors that `if`, `[...]` and `()` stand for. Declaring one again, as
    /// Scheidhauer's prologue does, keeps it, so that it still agrees with that syntax.
    fn syntactic_constructor(&self, name: Ident) -> Option<Rc<Operator>> {
        let keeps = match &self.symbols[name.symbol] {
            "true" | "false" | "nil" | "::" => true,
            "unit" => self.is_l(),
            _ => false,
        };
        match self.member(None, name.symbol) {
            Some(Value::Constructor(constructor)) if keeps => Some(constructor.clone()),
            _ => None,
        }
    }

    fn declare_constructor(&mut self, name: Symbol, constructor: Rc<Operator>) {
        self.scope.declare(name, Binding::Value(Value::Constructor(constructor)));
    }

    fn new_constructor(&self, binding: &ConBind, operation: Operation) -> Result<Rc<Operator>> {
        let layout = match &binding.argument {
            None => Layout::Constant,
            Some(TypeShape::Named(_) | TypeShape::Other) => Layout::Single,
            Some(TypeShape::Tuple(width)) => Layout::tuple(*width),
            Some(TypeShape::Record(labels)) => {
                let mut features = self.features(labels.iter().copied())?;
                features.sort_unstable();
                Layout::Flat(features.into())
            }
        };
        let name = binding.name.symbol;
        Ok(Rc::new(Operator { name, layout, operation }))
    }

    /// In a function or loop, each evaluation of the declaration makes another exception. That takes
    /// no new shape, so its values are built and matched like those of a datatype.
    fn new_exception(&mut self, binding: &ConBind, out: &mut Vec<Stmt>) -> Operation {
        if !self.context.repeated {
            return Operation::Construct(self.new_name(binding.name, out));
        }
        let (Ident { symbol, span }, instance) = (binding.name, self.fresh());
        let spelling = build::literal(Literal::Constructor(self.symbols[symbol].to_owned()), span);
        out.push(Stmt::Let(instance, build::builtin(NEW_EXCEPTION, vec![spelling], span)));
        match binding.argument {
            Some(_) => Operation::Instantiate { label: self.constant_name(symbol), instance },
            None => Operation::Construct(Tag::Dynamic(instance)),
        }
    }

    fn constant_name(&mut self, spelling: Symbol) -> Tag {
        self.names.push(self.symbols[spelling].to_owned());
        Tag::Static(Literal::Name(NameId(self.names.len() as u32 - 1)))
    }

    /// A name that differs at each evaluation, which is a constant if there is at most one and
    /// no other unit can mention it.
    fn new_name(&mut self, name: Ident, out: &mut Vec<Stmt>) -> Tag {
        if !self.context.repeated && !self.in_pieces {
            return self.constant_name(name.symbol);
        }
        let (text, var) = (self.symbols[name.symbol].to_owned(), self.fresh());
        let text = build::literal(Literal::String(text.into_bytes()), name.span);
        out.push(Stmt::Let(var, build::builtin(NEW_NAME, vec![text], name.span)));
        Tag::Dynamic(var)
    }
}
