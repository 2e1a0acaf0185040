//! A compiled program: its procedures and the tables that their operands index.

use num_bigint::BigInt;

use serde::{Deserialize, Serialize};

use crate::{ConstId, Dst, Instr, Pc, ProcId, Reg, ShapeId, Signature, SourceFile, Span};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Unit {
    pub files: Vec<SourceFile>,
    /// A constant refers only to constants before it, directly and through its shape.
    pub consts: Vec<Const>,
    pub shapes: Vec<Shape>,
    /// For each subject of an `Entail`, its pattern in prefix order.
    pub patterns: Vec<Vec<PatternNode>>,
    pub builtins: Vec<Builtin>,
    /// The number of global slots.
    pub globals: u32,
    pub procs: Vec<Proc>,
    /// The top level. It has no captures and takes `()`.
    pub main: ProcId,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Proc {
    pub name: String,
    pub span: Span,
    pub signature: Signature,
    pub captures: u32,
    /// Another entry to the closures of this procedure, with the same captures. That of a curried
    /// procedure takes its first group. That of an Oz procedure returns its last argument if this
    /// one takes it, and the other way round. A `Callee` may name it; no `Closure` may.
    pub alternate: Option<ProcId>,
    /// The number of registers, the closure and the arguments included.
    pub registers: u32,
    pub code: Vec<Instr>,
    /// Where each instruction came from.
    pub spans: Vec<Span>,
    /// Inner handlers come before outer ones.
    pub handlers: Vec<Handler>,
}

impl Unit {
    /// Code that has no source. Its top level does nothing, and these procedures follow that.
    pub fn synthetic(name: &str, procs: Vec<Proc>) -> Unit {
        Unit {
            files: vec![SourceFile { name: name.into(), text: String::new(), library: true }],
            consts: Vec::new(),
            shapes: Vec::new(),
            patterns: Vec::new(),
            builtins: Vec::new(),
            globals: 0,
            procs: [vec![Proc::idle()], procs].concat(),
            main: ProcId(0),
        }
    }
}

impl Proc {
    /// One that has no source, captures or handlers.
    pub fn synthetic(name: &str, signature: Signature, registers: u32, code: Vec<Instr>) -> Proc {
        let (name, span, spans) = (name.into(), Span::default(), vec![Span::default(); code.len()]);
        let (captures, alternate, handlers) = Default::default();
        Proc { name, span, signature, captures, alternate, registers, code, spans, handlers }
    }

    /// A top level that does nothing.
    pub fn idle() -> Proc {
        Proc::synthetic("main", Signature::UNARY, 2, vec![Instr::Return { src: Reg(1) }])
    }

    /// The handler for an exception raised at `pc`.
    pub fn handler(&self, pc: Pc) -> Option<&Handler> {
        self.handlers.iter().find(|handler| (handler.start..handler.end).contains(&pc))
    }
}

/// An exception raised in `start..end` is put in `exception`, and control goes to `target`, which
/// is not before `end`. Entering the range costs nothing.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Handler {
    pub start: Pc,
    pub end: Pc,
    pub exception: Dst,
    pub target: Pc,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Const {
    Int(BigInt),
    Real(f64),
    Word(Word),
    Char(u8),
    String(Vec<u8>),
    Unit,
    Bool(bool),
    /// The empty list is the atom `nil`, and the label of a tuple is the atom `#`.
    Atom(String),
    /// A datatype constructor or predefined exception: equal to those with the same spelling.
    Constructor(String),
    /// A name that is equal only to itself. The text is how it prints.
    Name(String),
    /// Stands in a field or capture until `FillHole` or `SetCapture`; no program can see it.
    Hole,
    Cons(ConstId, ConstId),
    Record(ShapeId, Vec<ConstId>),
    /// The one closure of a procedure without captures.
    Closure(ProcId),
}

/// An unsigned integer of Standard ML.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Word {
    /// How many bits it has, or [`Word::UNSIZED`].
    pub width: u8,
    pub bits: u64,
}

impl Word {
    /// The width of a literal, which takes that of what it meets.
    pub const UNSIZED: u8 = 0;
    /// The width of the structure `Word`.
    pub const DEFAULT_WIDTH: u8 = 63;
    pub const MAX_WIDTH: u8 = 64;

    /// Whether it has a width that there is, and no bit beyond it.
    pub fn is_valid(self) -> bool {
        let unused = self.bits.checked_shr(self.width.into()).unwrap_or(0);
        self.width <= Word::MAX_WIDTH && (self.width == Word::UNSIZED || unused == 0)
    }

    /// The literal with this value. Only one width can hold the largest ones.
    pub fn literal(bits: u64) -> Word {
        let fits_default = bits >> Word::DEFAULT_WIDTH == 0;
        Word { width: if fits_default { Word::UNSIZED } else { Word::MAX_WIDTH }, bits }
    }
}

impl Const {
    /// The place of this constant, which is at `id`, in the order of a [`Shape`]'s features;
    /// `None` if it cannot be a feature.
    pub fn feature_rank(&self, id: ConstId) -> Option<impl Ord> {
        Some(match self {
            Const::Int(int) => (0, Some(int), "", 0),
            Const::Atom(text) => (1, None, text.as_str(), 0),
            Const::Constructor(text) => (2, None, text.as_str(), 0),
            Const::Unit => (3, None, "", 0),
            Const::Bool(truth) => (4, None, "", u32::from(*truth)),
            Const::Name(_) => (5, None, "", id.0),
            _ => return None,
        })
    }
}

/// A label and at least one feature.
///
/// The features are in the order of fields: integers by value, atoms by text, constructors by
/// text, `()`, `false`, `true`, then names by their index among the constants.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Shape {
    pub label: ConstId,
    pub features: Vec<ConstId>,
}

/// A constructor that no program can spell. A value of a local exception has it as a feature, with
/// a name that stands for one evaluation of the exception's declaration. That field is never shown.
pub const INSTANCE_FEATURE: &str = "(instance)";

/// A function of the runtime, found by name when the unit is loaded.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Builtin {
    pub name: String,
    pub arity: u32,
}

/// One node of a pattern; its subpatterns follow it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum PatternNode {
    Any,
    /// Puts the subject in a slot, and matches it against the one subpattern. When a slot occurs
    /// twice, both subjects must be equal. Slots past the instruction's `binds` are dropped.
    Bind(u32),
    /// Equal to a value without fields.
    Equal(Literal),
    /// A list cell; two subpatterns.
    Cons,
    /// A mutable cell; one subpattern.
    Cell,
    /// A record with exactly these features, in any order; a subpattern for each.
    Record {
        label: Literal,
        features: Vec<Literal>,
    },
    /// A record with any label and at least these features; a subpattern for each.
    Fields {
        features: Vec<Literal>,
    },
    /// A record with this label, or the label itself, that also matches the one subpattern.
    Label(Literal),
}

/// A value that a pattern compares with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Literal {
    Const(ConstId),
    /// A name made at run time: this argument of the `Entail`. Such arguments follow the subjects.
    Arg(u32),
}

impl PatternNode {
    pub fn subpatterns(&self) -> usize {
        match self {
            PatternNode::Any | PatternNode::Equal(_) => 0,
            PatternNode::Bind(_) | PatternNode::Cell | PatternNode::Label(_) => 1,
            PatternNode::Cons => 2,
            PatternNode::Record { features, .. } | PatternNode::Fields { features } => {
                features.len()
            }
        }
    }
}
