//! The stored form of code, as version 1 of the pickle format has it.
//!
//! These lists are that format: a tag and an order of fields here never change. When an instruction
//! does, its old tag must go on being read, as the instructions that now mean the same.

use crate::wire::{Decoded, Reader, Wire, Writer, malformed, unknown};
use crate::*;

stored_struct!(Unit { files, consts, shapes, patterns, builtins, globals, procs, main });
stored_struct!(SourceFile { name, library, text });
stored_struct!(Shape { label, features });
stored_struct!(Builtin { name, arity });
stored_struct!(Proc {
    name,
    span,
    signature,
    captures,
    alternate,
    registers,
    code,
    spans,
    handlers
});
stored_struct!(Span { file, start, end });
stored_struct!(Handler { start, end, exception, target });
stored_struct!(Case { key, loads, target });
stored_struct!(Load { dst, index });
stored_struct!(Word { width, bits });
stored_struct!(Reg { 0 });
stored_struct!(Dst { 0 });
stored_struct!(Pc { 0 });
stored_struct!(ConstId { 0 });
stored_struct!(ShapeId { 0 });
stored_struct!(PatternId { 0 });
stored_struct!(ProcId { 0 });
stored_struct!(BuiltinId { 0 });
stored_struct!(GlobalId { 0 });

stored_enum!(Instr {
    "move" Move { dst a, src b }
    "const" Const { dst a, value b }
    "captures" Captures { closure a, loads b }
    "global" Global { dst a, slot b }
    "set_global" SetGlobal { slot a, src b }
    "arith" Arith { dst a, op b, lhs c, rhs d }
    "cons" Cons { dst a, head b, tail c }
    "record" Record { dst a, shape b, fields c }
    "closure" Closure { dst a, proc b, captures c }
    "set_capture" SetCapture { closure a, index b, src c }
    "fill_hole" FillHole { block a, src b }
    "jump" Jump { target a }
    "loop" Loop { dsts a, srcs b, target c }
    "test" Test { cond a, when b, target c }
    "compare" Compare { op a, lhs b, rhs c, when d, target e }
    "switch" Switch { value a, cases b, default c, undecided d, waits e }
    "field" Field { record a, feature b, missing c, undecided d, dst e }
    "entail" Entail { pattern a, args b, binds c, target d }
    "accepts" Accepts { callee a, signature b, otherwise c }
    "call" Call { dst a, callee b, signature c, args d }
    "tail_call" TailCall { callee a, signature b, args c }
    "builtin" Builtin { dst a, builtin b, args c }
    "return" Return { src a }
    "raise" Raise { src a, again b }
});

stored_enum!(Const {
    "int" Int { 0 a }
    "real" Real { 0 a }
    "word" Word { 0 a }
    "char" Char { 0 a }
    "string" String { 0 a }
    "unit" Unit {}
    "bool" Bool { 0 a }
    "atom" Atom { 0 a }
    "constructor" Constructor { 0 a }
    "name" Name { 0 a }
    "hole" Hole {}
    "cons" Cons { 0 a, 1 b }
    "record" Record { 0 a, 1 b }
    "closure" Closure { 0 a }
});

stored_enum!(PatternNode {
    "any" Any {}
    "bind" Bind { 0 a }
    "equal" Equal { 0 a }
    "cons" Cons {}
    "cell" Cell {}
    "record" Record { label a, features b }
    "fields" Fields { features a }
    "label" Label { 0 a }
});

stored_enum!(ArithOp {
    "add" Add {} "sub" Sub {} "mul" Mul {} "divide" Divide {} "real_divide" RealDivide {}
    "div" Div {} "mod" Mod {} "quot" Quot {} "rem" Rem {}
});
stored_enum!(CompareOp { "eq" Eq {} "lt" Lt {} "le" Le {} "gt" Gt {} "ge" Ge {} });
stored_enum!(Rhs { "reg" Reg { 0 a } "const" Const { 0 a } });
stored_enum!(Literal { "const" Const { 0 a } "arg" Arg { 0 a } });
stored_enum!(Key { "const" Const { 0 a } "cons" Cons {} "record" Record { 0 a } "cell" Cell {} });

/// No verifier can check that a callee is a known closure, so that is never stored.
impl Wire for Callee {
    fn write(&self, out: &mut Writer) {
        let (tag, operand) = match *self {
            Callee::Value(reg) | Callee::Known(_, reg) => ("value", reg.0),
            Callee::Static(proc) => ("static", proc.0),
        };
        out.tag(tag);
        out.put(&operand);
    }

    fn read(input: &mut Reader) -> Decoded<Callee> {
        match input.tag()? {
            "value" => input.get().map(Callee::Value),
            "static" => input.get().map(Callee::Static),
            other => unknown(other, "Callee"),
        }
    }
}

impl Wire for Signature {
    fn write(&self, out: &mut Writer) {
        match self.oz_arity() {
            Some(arity) => {
                out.tag(if arity == self.args() { "procedure" } else { "function" });
                out.count(self.args());
            }
            None => {
                out.tag("groups");
                out.put(&Vec::from_iter(self.groups().map(|width| width as u8)));
            }
        }
    }

    fn read(input: &mut Reader) -> Decoded<Signature> {
        match input.tag()? {
            "procedure" => input.get().map(Signature::procedure),
            "function" => input.get().map(Signature::function),
            "groups" => Signature::new(&input.list(|input| input.get::<u8>().map(usize::from))?)
                .map_or_else(|| malformed("a signature is empty or too long"), Ok),
            other => unknown(other, "Signature"),
        }
    }
}
