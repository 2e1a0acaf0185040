//! Calls that return at once.
//!
//! At least half the calls of a recursion that branches end at its first test. Where such a
//! procedure is too large to inline, the caller makes that test itself, and calls only past it.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{self, InstBuilder};
use ozvm_bytecode::{CompareOp, Instr, Key, Pc, Reg, Rhs};
use ozvm_runtime::{Proc, Seen};

use super::inlining::self_calls;
use crate::stats::Reason;
use crate::translate::state::{Repr, Slot, Ty};
use crate::translate::{Path, Translator};

/// A procedure gives `result` if `operands[0] op operands[1]` is `when`.
struct BaseCase {
    /// Of the test.
    pc: Pc,
    op: CompareOp,
    operands: [Slot; 2],
    when: bool,
    result: Slot,
}

fn branches(proc: &Proc) -> bool {
    let loops = proc.code.code.iter().any(|instr| matches!(instr, Instr::Loop { .. }));
    self_calls(proc) + usize::from(loops) >= 2
}

fn base_case(proc: &'static Proc, args: &[Slot]) -> Option<BaseCase> {
    let code = &proc.code.code;
    let (pc, overwritten) = match &code[0] {
        Instr::Captures { loads, .. } => (Pc(1), &**loads),
        _ => (Pc(0), &[][..]),
    };
    let constant = |id| Slot::constant(proc.module.constant(id));
    let argument = |reg: Reg| {
        let is_intact = overwritten.iter().all(|load| load.dst.reg() != reg);
        args.get(reg.index().checked_sub(1)?).copied().filter(|_| is_intact)
    };
    let result_at = |pc: Pc| match code[pc.index()..] {
        [Instr::Return { src }, ..] => argument(src),
        [Instr::Const { dst, value }, Instr::Return { src }, ..] if dst.reg() == src => {
            Some(constant(value))
        }
        _ => None,
    };
    match code[pc.index()] {
        Instr::Compare { op, lhs, rhs, when, target } => {
            let rhs = match rhs {
                Rhs::Reg(reg) => argument(reg)?,
                Rhs::Const(id) => constant(id),
            };
            let (when, result) = [(when, target), (!when, Pc(pc.0 + 1))]
                .into_iter()
                .find_map(|(when, pc)| Some((when, result_at(pc)?)))?;
            Some(BaseCase { pc, op, operands: [argument(lhs)?, rhs], when, result })
        }
        Instr::Switch { value, ref cases, .. } => cases.iter().find_map(|case| {
            let Key::Const(key) = case.key else { return None };
            let key = proc.module.constant(key);
            // Of cases with equal keys, only the first is ever taken.
            let taken = &cases[proc.module.select_case(cases, key)?];
            let (operands, result) =
                ([argument(value)?, Slot::constant(key)], result_at(taken.target)?);
            Some(BaseCase { pc, op: CompareOp::Eq, operands, when: true, result })
        }),
        _ => None,
    }
}

impl Translator<'_> {
    /// Finishes the current call where it is the callee's base case. The path goes on elsewhere.
    pub fn skip_base_case(&mut self, proc: &'static Proc, args: &[Slot]) -> Path {
        let may_look = branches(proc) && self.request.settings.allows(proc);
        let Some(case) = may_look.then(|| base_case(proc, args)).flatten() else { return Some(()) };
        let Some(holds) = self.first_test(proc, &case)? else { return Some(()) };
        self.depend_on(proc);
        let mut other = self.fork(holds, false);
        if !case.when {
            self.swap_path(&mut other);
        }
        if self.give_result(case.result).is_some() {
            self.goto_next();
        }
        self.resume(other);
        Some(())
    }

    /// `None` if the caller cannot tell cheaply.
    fn first_test(&mut self, proc: &'static Proc, case: &BaseCase) -> Path<Option<ir::Value>> {
        let [a, b] = case.operands;
        let (int_cc, real_cc) = match case.op {
            CompareOp::Lt => (IntCC::SignedLessThan, FloatCC::LessThan),
            CompareOp::Le => (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
            CompareOp::Gt => (IntCC::SignedGreaterThan, FloatCC::GreaterThan),
            CompareOp::Ge => (IntCC::SignedGreaterThanOrEqual, FloatCC::GreaterThanOrEqual),
            // The same immediates are equal, but other words may be too.
            CompareOp::Eq => {
                let decides =
                    case.when && b.ty.is(Ty::Immediate) && matches!(a.repr, Repr::Word(_));
                return Some(decides.then(|| {
                    let (x, y) = (self.word(a), self.word(b));
                    self.ins().icmp(IntCC::Equal, x, y)
                }));
            }
        };
        if a.ty == Ty::REAL && b.ty == Ty::REAL {
            let (x, y) = (self.real(a), self.real(b));
            return Some(Some(self.ins().fcmp(real_cc, x, y)));
        }
        let were_ints = proc.site(case.pc).seen() == Seen::NOTHING && !self.saw(Seen::OTHER);
        if !case.operands.iter().all(|x| x.ty.is(Ty::INT) || were_ints && x.ty.meets(Ty::INT)) {
            return Some(None);
        }
        let a = self.require_type(a, Ty::INT, Reason::Type)?;
        let b = self.require_type(b, Ty::INT, Reason::Type)?;
        let (x, y) = (self.word(a), self.word(b));
        Some(Some(self.ins().icmp(int_cc, x, y)))
    }
}
