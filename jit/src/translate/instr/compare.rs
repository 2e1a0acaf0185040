//! Conditional jumps. Each arm of an integer comparison learns bounds from it.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{self, InstBuilder};
use ozvm_bytecode::{CompareOp, Pc, Reg, Rhs};
use ozvm_runtime::{FrameMode, Kind, Seen, Value, sym};

use super::arith::{between, bounds};
use crate::stats::Reason;
use crate::stubs;
use crate::translate::builtin::string::STRING;
use crate::translate::guard::Attempt;
use crate::translate::state::{Slot, Ty};
use crate::translate::{Path, Translator};

/// Where to go if a condition holds, and where if not.
#[derive(Clone, Copy)]
pub struct Arms {
    pub yes: Pc,
    pub no: Pc,
}

impl Translator<'_> {
    pub fn arms(&self, when: bool, target: Pc) -> Arms {
        let next = self.site.next().pc;
        if when { Arms { yes: target, no: next } } else { Arms { yes: next, no: target } }
    }

    pub fn branch(&mut self, cond: ir::Value, arms: Arms) -> Path {
        let no = self.fork(cond, self.only_raises(arms.no));
        self.goto(arms.yes);
        self.resume(no);
        self.goto(arms.no)
    }

    pub fn branch_on_stub(&mut self, result: ir::Value, arms: Arms) -> Path {
        let holds = self.equals(result, sym::TRUE);
        self.branch(holds, arms)
    }

    pub fn test(&mut self, cond: Reg, arms: Arms) -> Path {
        self.await_operand(cond);
        let quick = |this: &mut Self| {
            let slot = this.get(cond);
            match slot.as_constant() {
                Some(sym::TRUE) => return this.goto(arms.yes),
                Some(sym::FALSE) => return this.goto(arms.no),
                _ if !slot.ty.meets(Ty::Bool) => return this.miss(Reason::Type),
                _ => {}
            }
            let word = this.word(slot);
            let holds = this.equals(word, sym::TRUE);
            let no = this.fork(holds, false);
            this.goto(arms.yes);
            this.resume(no);
            if slot.ty != Ty::Bool {
                let is_false = this.equals(word, sym::FALSE);
                this.require(is_false, Reason::Type);
            }
            this.goto(arms.no)
        };
        let general = |this: &mut Self| {
            let word = this.word(this.get(cond));
            let result = this.call_stub(stubs::TRUTH, [word]);
            this.check_result(result, FrameMode::Before);
            this.branch_on_stub(result, arms)
        };
        self.attempts(&[&quick], self.saw(Seen::OTHER).then_some(&general))
    }

    pub fn compare(&mut self, op: CompareOp, lhs: Reg, rhs: Rhs, arms: Arms) -> Path {
        let general = |this: &mut Self| {
            let result = this.binary_stub(stubs::COMPARE, op as u8, lhs, rhs);
            this.branch_on_stub(result, arms)
        };
        if self.site.seen().any_of(Seen::WORD) {
            let words = |this: &mut Self| {
                let holds = this.word_compare(op, lhs, rhs)?;
                this.branch(holds, arms)
            };
            return self
                .attempts(&[&words], self.saw(Seen::OTHER | Seen::TRANSIENT).then_some(&general));
        }
        if op == CompareOp::Eq {
            return self.equality(lhs, rhs, arms, &general);
        }
        self.await_operands(stubs::CHECK_ORDER, op as u8, lhs, rhs);
        let quick = |ty| {
            move |this: &mut Self| {
                let (a, b) = this.expect_both(lhs, rhs, ty)?;
                let (a, b) =
                    if matches!(op, CompareOp::Gt | CompareOp::Ge) { (b, a) } else { (a, b) };
                this.order(a, b, matches!(op, CompareOp::Lt | CompareOp::Gt), arms)
            }
        };
        if self.site.fields()[0].get().is_some_and(|(header, _)| header.is(Kind::String)) {
            return self.attempts(&[&quick(STRING)], Some(&general));
        }
        let possible = [(Ty::REAL, Seen::REAL), (Ty::Char, Seen::CHAR)];
        let types = self.operand_types(self.get(lhs), self.operand(rhs), &possible);
        let quick: Vec<_> = types.into_iter().map(quick).collect();
        let quick: Vec<Attempt> = quick.iter().map(|way| way as Attempt).collect();
        self.attempts(&quick, self.saw(Seen::OTHER).then_some(&general))
    }

    /// `a < b` if `strict`, else `a <= b`, for two values of the same ordered type.
    fn order(&mut self, a: Slot, b: Slot, strict: bool, arms: Arms) -> Path {
        if a.ty == Ty::REAL {
            let (x, y) = (self.real(a), self.real(b));
            let cc = if strict { FloatCC::LessThan } else { FloatCC::LessThanOrEqual };
            let holds = self.ins().fcmp(cc, x, y);
            return self.branch(holds, arms);
        }
        if a.ty.is(STRING) {
            let [x, y] = self.string_ranks(a, b);
            let cc = if strict { IntCC::UnsignedLessThan } else { IntCC::UnsignedLessThanOrEqual };
            let holds = self.ins().icmp(cc, x, y);
            return self.branch(holds, arms);
        }
        let ((a_low, a_high), (b_low, b_high), gap) = (bounds(a), bounds(b), i128::from(strict));
        if a_high + gap <= b_low {
            return self.goto(arms.yes);
        } else if a_low + gap > b_high || a.repr == b.repr {
            return self.goto(if a.repr == b.repr && !strict { arms.yes } else { arms.no });
        }
        let (x, y) = (self.word(a), self.word(b));
        let cc = if strict { IntCC::SignedLessThan } else { IntCC::SignedLessThanOrEqual };
        let holds = self.ins().icmp(cc, x, y);
        if a.ty == Ty::Char {
            return self.branch(holds, arms);
        }
        let no = self.fork(holds, self.only_raises(arms.no));
        self.state.refine(a, between(a_low, b_high - gap));
        self.state.refine(b, between(a_low + gap, b_high));
        self.goto(arms.yes);
        self.resume(no);
        self.state.refine(a, between(b_low + 1 - gap, a_high));
        self.state.refine(b, between(b_low, a_high - 1 + gap));
        self.goto(arms.no)
    }

    /// Notes that an integer is not this value, if that moves one of its bounds.
    pub fn exclude(&mut self, slot: Slot, value: Option<Value>) {
        if let (Ty::Int(low, high), Some(n)) = (slot.ty, value.and_then(Value::as_int))
            && low < high
        {
            self.state
                .refine(slot, Ty::Int(low + i64::from(n == low), high - i64::from(n == high)));
        }
    }
}
