//! Constructors and primitives: functions that are expanded where they are applied.

use std::rc::Rc;

use ozvm_bytecode::{ArithOp, CompareOp, INSTANCE_FEATURE, Signature, Span};

use super::Elaborator;
use crate::Diagnostic;
use crate::build;
use crate::ir::{Convention, Expr, ExprKind, Function, Literal, NameId, Pattern, Stmt, Tag, Var};
use crate::ml::Result;
use crate::ml::symbol::Symbol;

pub struct Operator {
    pub name: Symbol,
    pub layout: Layout,
    pub operation: Operation,
}

/// How an operator's argument becomes its operands.
pub enum Layout {
    /// It takes no argument: it is a constant.
    Constant,
    /// The argument is `()`, and there is no operand.
    Unit,
    Single,
    /// The argument is a record with these features, here sorted, and each field is an operand.
    Flat(Box<[Feature]>),
    /// A name of L: an argument that is written as a tuple gives its fields, any other itself.
    AsWritten,
}

pub enum Operation {
    /// Makes a record with this label. Without operands, it is the label itself.
    Construct(Tag),
    /// Makes a value of an exception that is declared anew each time some code runs. All those
    /// declarations share the label, and so the shape. A hidden field tells them apart.
    Instantiate {
        label: Tag,
        instance: Var,
    },
    Cons,
    NewCell,
    Select(Feature),
    Arith(ArithOp),
    Compare(CompareOp),
    NotEqual,
    Not,
    Ignore,
    Before,
    Builtin(String),
}

/// A record label of the source, resolved.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Feature {
    Int(i64),
    Atom(Symbol),
    StaticName(NameId),
    DynamicName(Var),
}

impl Feature {
    /// The features of a tuple.
    pub fn positions(width: usize) -> impl Iterator<Item = Feature> {
        (1..=width as i64).map(Feature::Int)
    }

    pub fn are_positions(features: &[Feature]) -> bool {
        features.iter().copied().eq(Feature::positions(features.len()))
    }
}

impl Layout {
    pub fn tuple(width: usize) -> Layout {
        Layout::Flat(Feature::positions(width).collect())
    }
}

/// An argument that keeps its fields apart if it was written with them.
pub enum Argument {
    Fields(Vec<(Feature, Expr)>, Span),
    Value(Expr),
}

impl Argument {
    pub fn tuple(fields: Vec<Expr>, span: Span) -> Argument {
        Argument::Fields(Feature::positions(fields.len()).zip(fields).collect(), span)
    }
}

/// The feature of the hidden field of [`Operation::Instantiate`].
pub fn instance_feature() -> Tag {
    Tag::Static(Literal::Constructor(INSTANCE_FEATURE.into()))
}

fn is_tuple(fields: &[(Feature, Expr)]) -> bool {
    fields.len() > 1 && fields.iter().map(|field| field.0).eq(Feature::positions(fields.len()))
}

impl Operator {
    /// Whether these fields can serve as the operands, in their order.
    fn takes(&self, fields: &[(Feature, Expr)]) -> bool {
        let mut written = fields.iter().map(|field| field.0);
        match (&self.layout, &self.operation) {
            (Layout::Flat(features), Operation::Construct(_) | Operation::Instantiate { .. }) => {
                features.len() == fields.len()
                    && written.all(|feature| features.binary_search(&feature).is_ok())
            }
            (Layout::Flat(features), _) => written.eq(features.iter().copied()),
            (Layout::AsWritten, _) => is_tuple(fields),
            _ => false,
        }
    }
}

impl Elaborator {
    /// What `_builtin "name" arity` denotes.
    pub(super) fn primitive(&mut self, name: &str, arity: u8, span: Span) -> Result<Rc<Operator>> {
        let (operation, operands) = match name {
            "+" => (Operation::Arith(ArithOp::Add), 2),
            "-" => (Operation::Arith(ArithOp::Sub), 2),
            "*" => (Operation::Arith(ArithOp::Mul), 2),
            "/" => (Operation::Arith(ArithOp::Divide), 2),
            "div" => (Operation::Arith(ArithOp::Div), 2),
            "mod" => (Operation::Arith(ArithOp::Mod), 2),
            "quot" => (Operation::Arith(ArithOp::Quot), 2),
            "rem" => (Operation::Arith(ArithOp::Rem), 2),
            "=" => (Operation::Compare(CompareOp::Eq), 2),
            "<" => (Operation::Compare(CompareOp::Lt), 2),
            "<=" => (Operation::Compare(CompareOp::Le), 2),
            ">" => (Operation::Compare(CompareOp::Gt), 2),
            ">=" => (Operation::Compare(CompareOp::Ge), 2),
            "<>" => (Operation::NotEqual, 2),
            "::" => (Operation::Cons, 2),
            "not" => (Operation::Not, 1),
            "ignore" => (Operation::Ignore, 1),
            "before" => (Operation::Before, 2),
            _ => (Operation::Builtin(name.to_owned()), arity),
        };
        let layout = match arity {
            _ if arity != operands => {
                return Err(Diagnostic::new(span, format!("`{name}` has arity {operands}")));
            }
            0 => Layout::Unit,
            1 => Layout::Single,
            _ => Layout::tuple(arity.into()),
        };
        Ok(Rc::new(Operator { name: self.symbols.intern(name), layout, operation }))
    }

    pub(super) fn tag(&self, feature: Feature) -> Tag {
        match feature {
            Feature::Int(position) => Tag::Static(Literal::Int(position.into())),
            Feature::Atom(text) => Tag::Static(Literal::Atom(self.symbols[text].to_owned())),
            Feature::StaticName(name) => Tag::Static(Literal::Name(name)),
            Feature::DynamicName(name) => Tag::Dynamic(name),
        }
    }

    pub(super) fn tagged<T>(
        &self,
        fields: impl IntoIterator<Item = (Feature, T)>,
    ) -> Vec<(Tag, T)> {
        fields.into_iter().map(|(feature, field)| (self.tag(feature), field)).collect()
    }

    /// The argument as one value.
    pub(super) fn packed(&self, argument: Argument) -> Expr {
        match argument {
            Argument::Fields(fields, span) => build::record(self.tagged(fields), span),
            Argument::Value(value) => value,
        }
    }

    /// An operator that is not applied: a constant, a name, or a function that applies it.
    pub(super) fn operator_value(&mut self, operator: &Operator, span: Span) -> Expr {
        let width = match (&operator.layout, &operator.operation) {
            (Layout::Constant | Layout::AsWritten, Operation::Construct(tag)) => {
                return build::tag(tag.clone(), span);
            }
            (Layout::Flat(features), _)
                if Feature::are_positions(features) && features.len() <= Signature::MAX_ARGS =>
            {
                features.len()
            }
            _ => 1,
        };
        let params: Vec<_> = (0..width).map(|_| self.fresh()).collect();
        let argument = match params[..] {
            [only] => Argument::Value(build::var(only, span)),
            _ => Argument::tuple(params.iter().map(|&var| build::var(var, span)).collect(), span),
        };
        let body = self.apply_operator(operator, argument, span);
        let name = self.symbols[operator.name].to_owned();
        build::function(Function {
            name,
            span,
            convention: Convention::Ml,
            params: vec![params],
            body,
        })
    }

    pub(super) fn apply_operator(&mut self, op: &Operator, argument: Argument, span: Span) -> Expr {
        let value = match argument {
            Argument::Fields(fields, _) if op.takes(&fields) => {
                return self.operate(&op.operation, fields, span);
            }
            other => self.packed(other),
        };
        let (pattern, operands) = match &op.layout {
            Layout::Constant => {
                let callee = Box::new(self.operator_value(op, span));
                return Expr { kind: ExprKind::Apply { callee, args: vec![value] }, span };
            }
            Layout::Single | Layout::AsWritten => {
                return self.operate(&op.operation, vec![(Feature::Int(1), value)], span);
            }
            Layout::Unit if matches!(value.kind, ExprKind::Literal(Literal::Unit)) => {
                return self.operate(&op.operation, Vec::new(), span);
            }
            Layout::Unit => (Pattern::Equal(Tag::Static(Literal::Unit)), Vec::new()),
            Layout::Flat(features) => {
                let vars: Vec<_> =
                    features.iter().map(|&feature| (feature, self.fresh())).collect();
                let binders = vars.iter().map(|&(feature, var)| (feature, build::binder(var)));
                let operands = vars.iter().map(|&(feature, var)| (feature, build::var(var, span)));
                (build::record_pattern(self.tagged(binders)), operands.collect())
            }
        };
        let unpack = Stmt::Destructure { pattern, value, otherwise: build::raise("Match", span) };
        build::block(vec![unpack], self.operate(&op.operation, operands, span))
    }

    fn operate(&mut self, operation: &Operation, fields: Vec<(Feature, Expr)>, span: Span) -> Expr {
        let mut fields = fields.into_iter();
        let mut next = || Box::new(fields.next().expect("the layout fits the operation").1);
        let kind = match operation {
            Operation::Construct(label) => {
                ExprKind::Record { label: label.clone(), fields: self.tagged(fields) }
            }
            Operation::Instantiate { label, instance } => {
                let mut fields = self.tagged(fields);
                fields.push((instance_feature(), build::var(*instance, span)));
                ExprKind::Record { label: label.clone(), fields }
            }
            Operation::Cons => ExprKind::List { items: vec![*next()], tail: next() },
            Operation::NewCell => return build::builtin("cell.new", vec![*next()], span),
            Operation::Select(label) => {
                ExprKind::Select { record: next(), feature: self.tag(*label), fallback: None }
            }
            Operation::Arith(op) => ExprKind::Arith(*op, next(), next()),
            Operation::Compare(op) => ExprKind::Compare(*op, next(), next()),
            Operation::NotEqual => {
                let kind = ExprKind::Compare(CompareOp::Eq, next(), next());
                return build::not(Expr { kind, span }, span);
            }
            Operation::Not => return build::not(*next(), span),
            Operation::Ignore => {
                return build::block(vec![Stmt::Do(*next())], build::literal(Literal::Unit, span));
            }
            Operation::Before => {
                let result = self.fresh();
                let stmts = vec![Stmt::Let(result, *next()), Stmt::Do(*next())];
                return build::block(stmts, build::var(result, span));
            }
            Operation::Builtin(name) => {
                return build::builtin(name, fields.map(|field| field.1).collect(), span);
            }
        };
        Expr { kind, span }
    }
}
