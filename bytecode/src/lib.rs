//! The register bytecode that the compiler writes and both tiers run.
//!
//! This form is symbolic: it names builtins by text and constants by pool index, and holds no
//! address, tag or opcode number. Each tier derives what it executes from it.

#![forbid(unsafe_code)]

pub mod atom;
pub mod builtins;
mod disasm;
mod instr;
mod liveness;
mod operand;
mod signature;
mod source;
mod stored;
pub mod suggest;
mod unit;
mod verify;
pub mod wire;

pub use disasm::disassemble;
pub use instr::{ArithOp, Callee, Case, CompareOp, Instr, Key, Load, Rhs};
pub use liveness::{Liveness, RegSet};
pub use operand::{
    BuiltinId, ConstId, Dst, GlobalId, Part, PartMut, PatternId, Pc, ProcId, Reg, ShapeId,
};
pub use signature::Signature;
pub use source::{SourceFile, Span, position};
pub use unit::{
    Builtin, Const, Handler, INSTANCE_FEATURE, Literal, PatternNode, Proc, Shape, Unit, Word,
};
pub use verify::{MAX_REGISTERS, VerifyError, verify};
