//! Arithmetic. Integers stay tagged, and known bounds remove overflow checks.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder};
use ozvm_bytecode::{ArithOp, Dst, Reg, Rhs};
use ozvm_runtime::{Dialect, FrameMode, Seen, Value, on_reals};

use crate::stats::Reason;
use crate::stub::Stub;
use crate::stubs;
use crate::translate::guard::Attempt;
use crate::translate::state::{Slot, Ty};
use crate::translate::{Path, Translator};

pub fn bounds(slot: Slot) -> (i128, i128) {
    match slot.ty {
        Ty::Int(low, high) => (low.into(), high.into()),
        _ => (Value::MIN_INT.into(), Value::MAX_INT.into()),
    }
}

/// The small integers within these bounds.
pub fn between(low: i128, high: i128) -> Ty {
    let clamp = |n: i128| n.clamp(Value::MIN_INT.into(), Value::MAX_INT.into()) as i64;
    Ty::Int(clamp(low), clamp(high))
}

fn is_small((low, high): (i128, i128)) -> bool {
    low >= Value::MIN_INT.into() && high <= Value::MAX_INT.into()
}

impl Translator<'_> {
    /// The types that the operands of an `Arith` or `Compare` should be tried as, in order.
    pub fn operand_types(&self, a: Slot, b: Slot, possible: &[(Ty, Seen)]) -> Vec<Ty> {
        let can_be = |ty: &Ty| a.ty.meets(*ty) && b.ty.meets(*ty);
        let all = || std::iter::once(Ty::INT).chain(possible.iter().map(|entry| entry.0));
        if let Some(known) = all().find(|&ty| a.ty.is(ty) || b.ty.is(ty)) {
            return Some(known).filter(can_be).into_iter().collect();
        }
        let mut types: Vec<Ty> = possible.iter().filter(|e| self.saw(e.1)).map(|e| e.0).collect();
        // Integers leave no trace in the profile.
        if types.is_empty() || self.saw(Seen::OTHER) {
            types.insert(0, Ty::INT);
        }
        types.retain(can_be);
        types
    }

    /// In Oz, the stub `check` may raise for one operand rather than wait for the other.
    pub fn await_operands(&mut self, check: Stub<3>, op: u8, lhs: Reg, rhs: Rhs) {
        let right = if let Rhs::Reg(reg) = rhs { Some(reg) } else { None };
        for reg in std::iter::once(lhs).chain(right) {
            let Some(unbound) = self.follow(reg) else { continue };
            self.detour(unbound, |this| {
                if this.vm.dialect == Dialect::Oz {
                    this.binary_stub(check, op, lhs, rhs);
                }
                this.wait_for(reg)
            });
        }
    }

    pub fn expect_both(&mut self, lhs: Reg, rhs: Rhs, ty: Ty) -> Path<(Slot, Slot)> {
        let a = self.expect(lhs, ty)?;
        Some((a, self.require_type(self.operand(rhs), ty, Reason::Type)?))
    }

    /// Calls a stub that takes an operator and two operands.
    pub fn binary_stub(&mut self, stub: Stub<3>, op: u8, lhs: Reg, rhs: Rhs) -> ir::Value {
        let args = [self.number(op.into()), self.word(self.get(lhs)), self.word(self.operand(rhs))];
        let result = self.call_stub(stub, args);
        self.check_result(result, FrameMode::Before);
        result
    }

    pub fn arith(&mut self, dst: Dst, op: ArithOp, lhs: Reg, rhs: Rhs) -> Path {
        self.await_operands(stubs::CHECK_ARITH, op as u8, lhs, rhs);
        let reals: &[_] =
            if on_reals(op, 0.0, 0.0).is_some() { &[(Ty::REAL, Seen::REAL)] } else { &[] };
        let quick = |ty| {
            move |this: &mut Self| {
                let (a, b) = this.expect_both(lhs, rhs, ty)?;
                let result =
                    if ty == Ty::REAL { this.on_reals(op, a, b) } else { this.on_ints(op, a, b)? };
                this.set(dst, result);
                Some(())
            }
        };
        let general = |this: &mut Self| {
            let result = this.binary_stub(stubs::ARITH, op as u8, lhs, rhs);
            this.set(dst, Slot::word(result, Ty::Determined));
            Some(())
        };
        if self.site.seen().any_of(Seen::WORD) && op != ArithOp::RealDivide {
            let words =
                |this: &mut Self| this.word_arith(op, lhs, rhs).map(|word| this.set(dst, word));
            return self.attempts(&[&words], self.saw(Seen::OTHER).then_some(&general));
        }
        let types = match op {
            ArithOp::RealDivide => vec![Ty::REAL],
            _ => self.operand_types(self.get(lhs), self.operand(rhs), reals),
        };
        let quick: Vec<_> = types.into_iter().map(quick).collect();
        let quick: Vec<Attempt> = quick.iter().map(|way| way as Attempt).collect();
        self.attempts(&quick, self.saw(Seen::OTHER).then_some(&general))
    }

    fn on_reals(&mut self, op: ArithOp, a: Slot, b: Slot) -> Slot {
        let (x, y) = (self.real(a), self.real(b));
        Slot::real(match op {
            ArithOp::Add => self.ins().fadd(x, y),
            ArithOp::Sub => self.ins().fsub(x, y),
            ArithOp::Mul => self.ins().fmul(x, y),
            _ => self.ins().fdiv(x, y),
        })
    }

    pub fn on_ints(&mut self, op: ArithOp, a: Slot, b: Slot) -> Path<Slot> {
        let ((a_low, a_high), (b_low, b_high)) = (bounds(a), bounds(b));
        let (mut x, mut y) = (self.word(a), self.word(b));
        let range = match op {
            ArithOp::Add => (a_low + b_low, a_high + b_high),
            ArithOp::Sub => (a_low - b_high, a_high - b_low),
            ArithOp::Mul => {
                // One factor keeps its tag, and so the product has one. A constant loses it for free.
                let untagged = if a.as_constant().is_some() { &mut x } else { &mut y };
                *untagged = self.ins().sshr_imm_u(*untagged, 1);
                let corners = [a_low * b_low, a_low * b_high, a_high * b_low, a_high * b_high];
                corners
                    .iter()
                    .fold((i128::MAX, i128::MIN), |(low, high), &n| (low.min(n), high.max(n)))
            }
            _ => return self.divide(op, a, b),
        };
        if is_small(range) && range.0 == range.1 {
            return Some(Slot::constant(Value::int(range.0 as i64)));
        }
        let result = match (op, is_small(range)) {
            (ArithOp::Add, true) => self.ins().iadd(x, y),
            (ArithOp::Sub, true) => self.ins().isub(x, y),
            (_, true) => self.ins().imul(x, y),
            (_, false) => {
                let (result, overflowed) = match op {
                    ArithOp::Add => self.ins().sadd_overflow(x, y),
                    ArithOp::Sub => self.ins().ssub_overflow(x, y),
                    _ => self.ins().smul_overflow(x, y),
                };
                let fine = self.ins().icmp_imm_u(IntCC::Equal, overflowed, 0);
                self.require(fine, Reason::Overflow);
                result
            }
        };
        Some(Slot::word(result, between(range.0, range.1)))
    }

    /// Inline for a positive divisor, which can neither trap nor overflow.
    fn divide(&mut self, op: ArithOp, a: Slot, b: Slot) -> Path<Slot> {
        let ((a_low, a_high), (b_low, b_high)) = (bounds(a), bounds(b));
        if b_high <= 0 {
            return self.miss(Reason::Type);
        }
        let (x, y) = (self.word(a), self.word(b));
        if b_low <= 0 {
            let positive = self.ins().icmp_imm_s(IntCC::SignedGreaterThan, y, 0);
            self.require(positive, Reason::Type);
        }
        let rounds_down = !matches!(op, ArithOp::Quot | ArithOp::Rem);
        let shift = (b_low == b_high && b_low.count_ones() == 1 && (rounds_down || a_low >= 0))
            .then(|| i64::from(b_low.trailing_zeros()));
        // With both operands tagged, a remainder is tagged and a quotient is not.
        if matches!(op, ArithOp::Mod | ArithOp::Rem) {
            let remainder = match shift {
                Some(_) => self.ins().band_imm_s(x, 2 * b_low as i64 - 1),
                None if rounds_down && a_low < 0 => {
                    let remainder = self.ins().srem(x, y);
                    let sign = self.ins().sshr_imm_u(remainder, 63);
                    let correction = self.ins().band(sign, y);
                    self.ins().iadd(remainder, correction)
                }
                None => self.ins().srem(x, y),
            };
            let low = if rounds_down || a_low >= 0 { 0 } else { 1 - b_high };
            return Some(Slot::word(remainder, between(low, b_high - 1)));
        }
        let quotient = match shift {
            Some(shift) => self.ins().sshr_imm_u(x, shift + 1),
            None if rounds_down && a_low < 0 => {
                // For negative x, floor(x / y) = !(!x / y).
                let sign = self.ins().sshr_imm_u(x, 63);
                let flipped = self.ins().bxor(x, sign);
                let quotient = self.ins().udiv(flipped, y);
                self.ins().bxor(quotient, sign)
            }
            None => self.ins().sdiv(x, y),
        };
        let divisor = b_low.max(1);
        let ty = between(a_low.min(0).div_euclid(divisor), a_high.max(0) / divisor);
        Some(Slot::word(self.ins().ishl_imm_u(quotient, 1), ty))
    }
}
