//! The core language that every front end produces.
//!
//! Names are resolved: each [`Var`] is bound in exactly one place. Evaluation is strict and runs
//! in the order in which operands are written here. Long sequences are vectors, so that the depth
//! of a tree follows the nesting of its source, which the front ends limit.

use num_bigint::BigInt;
use ozvm_bytecode::{ArithOp, CompareOp, SourceFile, Span, Word};

/// The builtins that give a part of Oz's library. That outlives the program, so a variable for it
/// can be a global, and no closure has to capture it.
pub const LINKS: [&str; 2] = ["library.link", "library.module"];

pub struct Program {
    pub dialect: Dialect,
    pub files: Vec<SourceFile>,
    /// How each [`NameId`] prints.
    pub names: Vec<String>,
    /// Every [`Var`] is below this.
    pub vars: u32,
    /// The top level, with the parts of the library that it may use at its start.
    pub main: Expr,
}

/// What the back end may assume about a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Every dynamic tag is a name, which builds a record when it is called.
    Ml,
    /// A record with a dynamic label or feature is built by a builtin, which may raise.
    Oz,
}

impl Dialect {
    /// Whether it is left to run time to find out what these tags make: they may be no literals,
    /// repeat a feature, or be those of a list cell.
    pub fn checks_tags<T>(self, label: &Tag, fields: &[(Tag, T)]) -> bool {
        let mut tags = fields.iter().map(|(feature, _)| feature).chain([label]);
        self == Dialect::Oz && tags.any(|tag| matches!(tag, Tag::Dynamic(_)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub u32);

/// A name whose declaration is evaluated at most once, so that it can be a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NameId(pub u32);

/// A constant without fields; see [`ozvm_bytecode::Const`].
#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Int(BigInt),
    Real(f64),
    Word(Word),
    Char(u8),
    String(Vec<u8>),
    Unit,
    Bool(bool),
    Atom(String),
    Constructor(String),
    Name(NameId),
}

impl Literal {
    /// The empty list.
    pub fn nil() -> Literal {
        Literal::Atom("nil".into())
    }

    /// The label of ML's tuples and records.
    pub fn tuple_label() -> Literal {
        Literal::Atom("#".into())
    }
}

/// A label, a feature, or a value that a pattern compares with.
#[derive(Clone, Debug, PartialEq)]
pub enum Tag {
    Static(Literal),
    /// A determined literal or small integer that is known only at run time. It may equal any
    /// other tag.
    Dynamic(Var),
}

impl Tag {
    /// The feature of a tuple's field at `index`, counted from 0.
    pub fn position(index: usize) -> Tag {
        Tag::Static(Literal::Int((index + 1).into()))
    }
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    /// Where a failure or a wait in this operation is reported.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal(Literal),
    Var(Var),
    /// The statements in order, then the expression. Their variables stay in scope to its end.
    Block(Vec<Stmt>, Box<Expr>),
    Function(Box<Function>),
    /// `callee a b c`, which means `((callee a) b) c`. A tuple written as an argument is passed
    /// as its fields.
    Apply {
        callee: Box<Expr>,
        args: Vec<Expr>,
    },
    /// The Oz call `{callee args}`. If it `wants_result`, it has one more, last, argument: a
    /// fresh variable that nothing else can see, which is its value. If not, its value means
    /// nothing. It has at most 255 arguments in all.
    Invoke {
        callee: Box<Expr>,
        args: Vec<Expr>,
        wants_result: bool,
    },
    /// Evaluates `target`, and then `value` *into* it, so that other threads see partial results.
    /// Its own value means nothing.
    ///
    /// - A `Block`, `If` or `Match` tells each of its results. A `Raise` just raises.
    /// - A `Try` evaluates its body and unifies the result, both under the handler, which is told.
    /// - An `Invoke` that wants a result takes the target as its last argument.
    /// - A `Record` or `List` is built with those nested in it, and unified with the target.
    ///   Each field that may wait or loop is a fresh variable, and is then told, left to right.
    /// - Anything else is evaluated, and unified with the target.
    Tell {
        target: Box<Expr>,
        value: Box<Expr>,
    },
    Arith(ArithOp, Box<Expr>, Box<Expr>),
    Compare(CompareOp, Box<Expr>, Box<Expr>),
    /// A function of the runtime, by name, with all its arguments.
    Builtin {
        name: String,
        args: Vec<Expr>,
    },
    /// At least one field, with distinct features, in the order of evaluation.
    Record {
        label: Tag,
        fields: Vec<(Tag, Expr)>,
    },
    /// `item1 :: ... :: itemN :: tail`, with at least one item.
    List {
        items: Vec<Expr>,
        tail: Box<Expr>,
    },
    /// The field of a record.
    Select {
        record: Box<Expr>,
        feature: Tag,
        /// A builtin of the record and the feature, which gives the value if there is no such
        /// field or no record. Without one, that is an error.
        fallback: Option<String>,
    },
    /// The condition must be a boolean.
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    /// Takes the first rule that is entailed once those before it are disentailed, or
    /// `otherwise` once all are. Each rule has one pattern for each subject.
    Match {
        subjects: Vec<Expr>,
        rules: Vec<Rule>,
        otherwise: Box<Expr>,
    },
    /// Gives `()`.
    While {
        cond: Box<Expr>,
        body: Box<Expr>,
    },
    Try {
        body: Box<Expr>,
        exception: Var,
        handler: Box<Expr>,
    },
    /// With `again`, a handler passes on what it caught, which keeps its position.
    Raise {
        value: Box<Expr>,
        again: bool,
    },
}

#[derive(Clone, Debug)]
pub enum Stmt {
    /// Evaluates an expression for its effect.
    Do(Expr),
    Let(Var, Expr),
    /// Matches one pattern, whose variables stay in scope; `otherwise` must raise.
    Destructure {
        pattern: Pattern,
        value: Expr,
        otherwise: Expr,
    },
    /// Functions that may call each other and themselves.
    Rec(Vec<(Var, Function)>),
}

/// How a function takes its arguments and gives its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Convention {
    /// One or more curried arguments; called by `Apply`.
    Ml,
    /// An Oz procedure that takes all its arguments. The value of its body means nothing.
    Procedure,
    /// An Oz procedure with one argument more than it has parameters: the value of its body.
    Function,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    pub span: Span,
    pub convention: Convention,
    /// In ML, for each curried argument, one variable, or one for each field of the tuple that it
    /// must be; any other argument raises `Match`. The widths make a valid
    /// [`Signature`](ozvm_bytecode::Signature).
    ///
    /// In Oz, exactly one group of at most 254 variables, which may be empty and is no tuple.
    pub params: Vec<Vec<Var>>,
    pub body: Expr,
}

impl Function {
    /// Whether it is named `Class,label`. The class holds such a closure for as long as it runs, so
    /// it keeps nothing alive by reading its captures late.
    pub fn is_method(&self) -> bool {
        self.convention != Convention::Ml && self.name.contains(',') && !self.name.starts_with('`')
    }
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub patterns: Vec<Pattern>,
    /// A boolean, evaluated with the variables of the patterns in scope once those are entailed.
    /// If it is false, matching goes on with the next rule.
    pub guard: Option<Expr>,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Any,
    /// Binds the subject and matches it further. A variable that occurs twice in a rule demands
    /// that both subjects are equal.
    Bind(Var, Box<Pattern>),
    Equal(Tag),
    /// `item1 :: ... :: itemN :: tail`, with at least one item.
    List {
        items: Vec<Pattern>,
        tail: Box<Pattern>,
    },
    /// Exactly these features, at least one, in any order.
    Record {
        label: Tag,
        fields: Vec<(Tag, Pattern)>,
    },
    /// Any label and at least these features, of which there is one or more.
    Fields(Vec<(Tag, Pattern)>),
    /// A record with this label, or the label itself, that also matches the subpattern.
    Labelled(Tag, Box<Pattern>),
    /// A mutable cell and its present content.
    Cell(Box<Pattern>),
}
