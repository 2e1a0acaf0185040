//! The parts of a pickle's body, and reading them without a machine.

use num_bigint::BigInt;
use ozvm_bytecode::wire::{Decoded, Reader, Wire, Writer, malformed};
use ozvm_bytecode::{Unit, Word, stored_enum, stored_struct};

use super::{Envelope, Fault};
use crate::{Dialect, Value};

stored_enum!(Dialect { "ml" Ml {} "oz" Oz {} });

/// A value that has no parts in the pickle.
pub(super) enum Literal {
    Atom(String),
    Constructor(String),
    Name(u128, String),
    Unit,
    Bool(bool),
    /// Only as a feature.
    Int(BigInt),
    /// What a module of Oz's library has under these features.
    Library(String, Vec<String>),
}

stored_enum!(Literal {
    "atom" Atom { 0 a }
    "constructor" Constructor { 0 a }
    "name" Name { 0 a, 1 b }
    "unit" Unit {}
    "bool" Bool { 0 a }
    "int" Int { 0 a }
    "library" Library { 0 a, 1 b }
});

/// A label and features, as indices of literals. A record has its fields in this order.
pub(super) enum Shape {
    Tuple(u32, u32),
    Record(u32, Vec<u32>),
}

stored_enum!(Shape { "tuple" Tuple { 0 a, 1 b } "record" Record { 0 a, 1 b } });

impl Shape {
    pub fn width(&self) -> usize {
        match self {
            Shape::Tuple(_, width) => *width as usize,
            Shape::Record(_, features) => features.len(),
        }
    }
}

/// Procedures that were compiled together.
pub(super) struct Code {
    /// Its first constants are its names, and it has no constant closures.
    pub unit: Unit,
    /// The literal of each of those names.
    pub names: Vec<u32>,
    /// A global without a value is set by the code.
    pub globals: Vec<Option<Ref>>,
    /// How many each procedure has. Nodes are still read when a module has taken the unit.
    captures: Vec<u32>,
}

impl Code {
    pub fn new(unit: Unit, names: Vec<u32>, globals: Vec<Option<Ref>>) -> Code {
        let captures = unit.procs.iter().map(|proc| proc.captures).collect();
        Code { unit, names, globals, captures }
    }
}

impl Wire for Code {
    fn write(&self, out: &mut Writer) {
        out.put(&self.unit);
        out.put(&self.names);
        out.put(&self.globals);
    }

    fn read(input: &mut Reader) -> Decoded<Code> {
        Ok(Code::new(input.get()?, input.get()?, input.get()?))
    }
}

/// A value, wherever one is stored.
#[derive(Clone, Copy)]
pub(super) enum Ref {
    Int(i64),
    Literal(usize),
    Node(usize),
    Char(u8),
}

impl Ref {
    /// Any other integer is a node.
    pub const INTS: std::ops::Range<i64> = -(1 << 61)..1 << 61;
}

impl Wire for Ref {
    #[inline]
    fn write(&self, out: &mut Writer) {
        out.number(match *self {
            Ref::Int(n) => (((n << 1) ^ (n >> 63)) as u64) << 2,
            Ref::Literal(index) => (index as u64) << 2 | 1,
            Ref::Node(index) => (index as u64) << 2 | 2,
            Ref::Char(byte) => u64::from(byte) << 2 | 3,
        });
    }

    #[inline]
    fn read(input: &mut Reader) -> Decoded<Ref> {
        let number = input.number()?;
        Ok(match (number & 3, number >> 2) {
            (0, n) => Ref::Int((n >> 1) as i64 ^ -((n & 1) as i64)),
            (1, index) => Ref::Literal(index as usize),
            (2, index) => Ref::Node(index as usize),
            (_, code) => {
                Ref::Char(code.try_into().or_else(|_| malformed("a character is too large"))?)
            }
        })
    }
}

/// The start of a node. The references to its parts follow it.
pub(super) enum Node<'a> {
    Cons,
    Record { shape: usize },
    Vector { length: usize },
    Real(f64),
    Int(BigInt),
    Word(Word),
    String(&'a [u8]),
    BitString { width: u64, bytes: &'a [u8] },
    Closure { identity: u128, code: usize, proc: usize },
    Chunk { identity: u128 },
    Class { identity: u128 },
    Failed,
}

/// How many parts a class has. The library's `Inheritance` says what they are.
pub(super) const CLASS_PARTS: usize = 9;

impl<'a> Node<'a> {
    pub fn write(&self, out: &mut Writer) {
        match self {
            Node::Cons => out.number(0),
            Node::Record { shape } => [1, *shape].into_iter().for_each(|n| out.count(n)),
            Node::Vector { length } => [2, *length].into_iter().for_each(|n| out.count(n)),
            Node::Real(real) => numbered(out, 3, real),
            Node::Int(n) => numbered(out, 4, n),
            Node::Word(word) => numbered(out, 5, word),
            Node::String(bytes) => {
                out.number(6);
                out.blob(bytes);
            }
            Node::BitString { width, bytes } => {
                numbered(out, 7, width);
                out.blob(bytes);
            }
            Node::Closure { identity, code, proc } => {
                numbered(out, 8, identity);
                [*code, *proc].into_iter().for_each(|n| out.count(n));
            }
            Node::Chunk { identity } => numbered(out, 9, identity),
            Node::Class { identity } => numbered(out, 10, identity),
            Node::Failed => out.number(11),
        }
    }

    /// The node, and how many parts it has.
    #[inline]
    pub fn read(input: &mut Reader<'a>, body: &Body) -> Decoded<(Node<'a>, usize)> {
        Ok(match input.number()? {
            0 => (Node::Cons, 2),
            1 => {
                let shape = input.index(body.shapes.len(), "shape")?;
                (Node::Record { shape }, body.shapes[shape].width())
            }
            2 => input.count().map(|length| (Node::Vector { length }, length))?,
            3 => (Node::Real(input.get()?), 0),
            4 => (Node::Int(input.get()?), 0),
            5 => match input.get::<Word>()? {
                word if word.is_valid() => (Node::Word(word), 0),
                _ => return malformed("a word does not fit its width"),
            },
            6 => (Node::String(input.blob()?), 0),
            7 => match (input.number()?, input.blob()?) {
                (width, bytes) if width.div_ceil(8) == bytes.len() as u64 => {
                    (Node::BitString { width, bytes }, 0)
                }
                _ => return malformed("a bit string does not fit its width"),
            },
            8 => {
                let (identity, code) = (input.get()?, input.index(body.code.len(), "unit")?);
                let captures = &body.code[code].captures;
                let proc = input.index(captures.len(), "procedure")?;
                (Node::Closure { identity, code, proc }, captures[proc] as usize)
            }
            9 => (Node::Chunk { identity: input.get()? }, 1),
            10 => (Node::Class { identity: input.get()? }, CLASS_PARTS),
            11 => (Node::Failed, 1),
            other => return malformed(format!("{other} is no kind of node")),
        })
    }
}

fn numbered(out: &mut Writer, kind: u64, operand: &impl Wire) {
    out.number(kind);
    out.put(operand);
}

/// All of a body that comes before its nodes.
pub(super) struct Body {
    pub dialect: Dialect,
    pub literals: Vec<Literal>,
    pub shapes: Vec<Shape>,
    pub code: Vec<Code>,
    pub value: Ref,
    /// The top level of a compiled program.
    pub main: Option<Ref>,
    pub nodes: u64,
}

stored_struct!(Body { dialect, literals, shapes, code, value, main, nodes });

/// Whose pickle this is, and the modules of Oz's library that must be open when it is unpacked.
pub fn library_modules(envelope: &Envelope) -> Result<(Dialect, Vec<String>), Fault> {
    let mut input = Reader::new(envelope.body);
    let (dialect, mut modules) = (input.get()?, Vec::new());
    for _ in 0..input.count()? {
        if let Literal::Library(module, _) = input.get()? {
            modules.push(module);
        }
    }
    modules.sort_unstable();
    modules.dedup();
    Ok((dialect, modules))
}

/// What references stand for.
pub(super) struct Values {
    pub literals: Vec<Value>,
    pub nodes: Vec<Value>,
}

impl Values {
    #[inline]
    pub fn get(&self, reference: Ref) -> Value {
        match reference {
            Ref::Int(n) => Value::int(n),
            Ref::Literal(index) => self.literals[index],
            Ref::Node(index) => self.nodes[index],
            Ref::Char(byte) => Value::char(byte),
        }
    }
}
