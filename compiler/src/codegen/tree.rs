//! The language between lowering and emission.
//!
//! Unlike the core language it refers to the unit's tables, has its functions in one flat list,
//! and says how each call passes its arguments and how each match decides. Emission only reads
//! it, and can therefore write one body several times.

use ozvm_bytecode::{
    ArithOp, BuiltinId, CompareOp, ConstId, PatternId, ProcId, ShapeId, Signature, Span,
};

use super::decision::Graph;
use super::rows::Occurrence;
use crate::ir::Var;

pub struct Function {
    pub id: ProcId,
    pub name: String,
    pub span: Span,
    pub signature: Signature,
    pub is_method: bool,
    /// The variables of all groups.
    pub params: Vec<Var>,
    pub body: Expr,
}

pub struct Expr {
    pub kind: Kind,
    pub span: Span,
}

pub enum Kind {
    Const(ConstId),
    Var(Var),
    /// An anonymous function.
    Closure(ProcId),
    NewVariable,
    Block(Vec<Stmt>, Box<Expr>),
    Call(Call),
    /// The target, and what is evaluated into it.
    Tell(Box<[Expr; 2]>),
    Arith(ArithOp, Box<[Expr; 2]>),
    Compare(CompareOp, Box<[Expr; 2]>),
    Builtin(BuiltinId, Vec<Expr>),
    Record(Box<Record>),
    /// A builtin that makes a record of its operands, and never looks at the fields.
    DynamicRecord(BuiltinId, Vec<Expr>),
    /// A statement that binds `result`, which is the value. If that is told to some variable, the
    /// statement gets that one, and otherwise a new one.
    Binding {
        result: Var,
        body: Box<Expr>,
    },
    List {
        items: Vec<Expr>,
        tail: Box<Expr>,
    },
    Select {
        record: Box<Expr>,
        feature: ConstId,
        fallback: Option<BuiltinId>,
    },
    If(Box<[Expr; 3]>),
    /// One or more stages, each tried if those before it choose no body.
    Match {
        stages: Vec<Stage>,
        otherwise: Box<Expr>,
    },
    Try {
        body: Box<Expr>,
        exception: Var,
        handler: Box<Expr>,
    },
    Raise {
        value: Box<Expr>,
        again: bool,
    },
}

pub enum Stmt {
    Do(Expr),
    Let(Var, Expr),
    /// Functions that may refer to each other.
    Functions(Vec<(Var, ProcId)>),
    /// A selector with one rule; `otherwise` raises.
    Destructure {
        selector: Box<Selector>,
        otherwise: Expr,
    },
    While {
        cond: Expr,
        body: Expr,
        span: Span,
    },
}

pub struct Call {
    pub callee: Callee,
    pub signature: Signature,
    /// The arguments of all groups.
    pub args: Vec<Expr>,
}

pub enum Callee {
    /// The variable holds a closure of this procedure, whose signature is the call's or, in Oz,
    /// has the same arity.
    Known(ProcId, Var),
    /// Any value. It may turn out to take the groups of a curried call one at a time.
    Value(Box<Expr>),
}

pub struct Record {
    pub shape: ShapeId,
    pub is_tuple: bool,
    /// In the order of evaluation, each with its index in the shape.
    pub fields: Vec<(usize, Expr)>,
}

/// Consecutive rules of a match, of which only the last may have a guard.
pub struct Stage {
    pub selector: Box<Selector>,
    pub guard: Option<Expr>,
    /// One for each rule.
    pub bodies: Vec<Expr>,
}

/// The part of a match that chooses the rule.
pub struct Selector {
    /// Variables and constants.
    pub subjects: Vec<Expr>,
    /// Only one with a guard can be irrefutable.
    pub heads: Vec<Head>,
    pub graph: Graph,
    pub span: Span,
}

/// The patterns of one rule.
pub struct Head {
    pub pattern: PatternId,
    /// The variables that hold its dynamic tags.
    pub tags: Vec<Expr>,
    /// For each slot of the pattern, its variable and where the body finds it.
    pub binds: Vec<(Var, Occurrence)>,
}

impl Expr {
    pub fn new(kind: Kind, span: Span) -> Expr {
        Expr { kind, span }
    }

    pub fn as_const(&self) -> Option<ConstId> {
        match self.kind {
            Kind::Const(id) => Some(id),
            _ => None,
        }
    }

    /// A variable or a constant.
    pub fn is_atom(&self) -> bool {
        matches!(self.kind, Kind::Const(_) | Kind::Var(_))
    }

    /// A copy of an expression that [`Expr::is_atom`].
    pub fn copy_atom(&self) -> Expr {
        let kind = match self.kind {
            Kind::Const(id) => Kind::Const(id),
            Kind::Var(var) => Kind::Var(var),
            _ => unreachable!("not an atom"),
        };
        Expr::new(kind, self.span)
    }

    /// Whether evaluating it can neither raise, wait, nor have or see an effect.
    pub fn is_inert(&self) -> bool {
        match &self.kind {
            Kind::Const(_) | Kind::Var(_) | Kind::Closure(_) | Kind::NewVariable => true,
            Kind::Record(record) => record.fields.iter().all(|(_, field)| field.is_inert()),
            Kind::List { items, tail } => items.iter().all(Expr::is_inert) && tail.is_inert(),
            _ => false,
        }
    }
}
