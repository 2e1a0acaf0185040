//! The translation of each kind of instruction.

pub mod apply_object;
pub mod arith;
pub mod base_case;
pub mod call;
pub mod compare;
pub mod entail;
pub mod equality;
pub mod few_callees;
pub mod inlining;
pub mod matching;
pub mod unknown_callee;
