//! Builtins. Those in [`inline_form`] have their common case inline; the runtime does the rest.

pub mod array;
pub mod dictionary;
pub mod object;
pub mod oz;
pub mod pack;
pub mod predicate;
pub mod record;
pub mod string;
pub mod word;
pub mod word_form;

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, InstBuilder};
use ozvm_bytecode::builtins::{Effect, Inline, TestForm, Yields};
use ozvm_bytecode::{ArithOp, Dst, Instr, Reg};
use ozvm_runtime::builtins::Builtin;
use ozvm_runtime::layout::*;
use ozvm_runtime::{FrameMode, Header, Kind, Seen, Value, offsets, sym};

use super::emit::{payload, transient_field};
use super::guard::Attempt;
use super::instr::arith::{between, bounds};
use super::state::{Slot, Ty};
use super::{Path, Translator};
use crate::stats::Reason;
use crate::stubs;

const CELL: Ty = Ty::Object(Header::CELL);
pub const LENGTH: Ty = Ty::Int(0, (Header::MAX_PAYLOAD_WORDS * WORD_BYTES) as i64);

/// Makes the code of an inline form, for the operands in these registers.
pub type Emitter<'a> = fn(&mut Translator<'a>, &[Reg]) -> Path<Slot>;

/// How many leading operands the builtin waits for, and its common case.
fn inline_form<'a>(form: Inline) -> Option<(usize, Emitter<'a>)> {
    Some(match form {
        Inline::NewCell => (0, |t, args| {
            let home = Slot::word(t.load_vm(offsets::SPACE), Ty::Any);
            Some(t.allocate_block(CELL, &[t.get(args[0]), home]))
        }),
        Inline::CellGet => (1, |t, args| {
            let cell = t.expect_word(args[0], CELL)?;
            Some(Slot::word(t.load(cell, payload(CELL_CONTENT)), Ty::Any))
        }),
        Inline::CellSet => (1, |t, args| t.exchange(args).map(|_| Slot::constant(sym::UNIT))),
        Inline::CellExchange => (1, Translator::exchange),
        Inline::Ord => (1, |t, args| {
            let char = t.expect_word(args[0], Ty::Char)?;
            Some(Slot::word(t.ins().ushr_imm_u(char, 7), Ty::Int(0, 255)))
        }),
        Inline::Chr => (1, |t, args| {
            let count = Slot::constant(Value::int(256));
            let code = t.index(args[0], count)?;
            let shifted = t.ins().ishl_imm_u(code, 7);
            Some(Slot::word(t.ins().bor_imm_u(shifted, CHAR_BYTE as i64), Ty::Char))
        }),
        Inline::Negate => (1, |t, args| t.sign(args[0], false)),
        Inline::Abs => (1, |t, args| t.sign(args[0], true)),
        Inline::And => (2, |t, args| t.bitwise(args, |t, x, y| t.ins().band(x, y), true)),
        Inline::Or => (2, |t, args| t.bitwise(args, |t, x, y| t.ins().bor(x, y), false)),
        Inline::Xor => (2, |t, args| t.bitwise(args, |t, x, y| t.ins().bxor(x, y), false)),
        Inline::ToReal => (1, |t, args| {
            let tagged = t.expect_word(args[0], Ty::INT)?;
            let n = t.ins().sshr_imm_u(tagged, 1);
            Some(Slot::real(t.ins().fcvt_from_sint(F64, n)))
        }),
        Inline::Floor => (1, |t, args| t.real_to_int(args[0], true)),
        Inline::Trunc => (1, |t, args| t.real_to_int(args[0], false)),
        Inline::Sqrt => (1, |t, args| {
            let real = t.expect_real(args[0])?;
            Some(Slot::real(t.ins().sqrt(real)))
        }),
        Inline::RealEqual => (2, |t, args| {
            let (x, y) = (t.expect_real(args[0])?, t.expect_real(args[1])?);
            let equal = t.ins().fcmp(FloatCC::Equal, x, y);
            Some(t.boolean(equal))
        }),
        Inline::NewVariable => (0, |t, _| {
            let mut words =
                [Value::FREE, sym::NIL, Value::HOLE, Value::HOLE].map(|word| t.constant(word));
            words[TRANSIENT_HOME] = t.load_vm(offsets::SPACE);
            Some(t.allocate(&words, TRANSIENT_TAG, Ty::Any))
        }),
        Inline::IsDetermined => (0, |t, args| {
            if let Some(unbound) = t.follow(args[0]) {
                t.detour(unbound, |t| t.answer(Slot::constant(sym::FALSE)));
            }
            t.expect(args[0], Ty::Determined).map(|_| Slot::constant(sym::TRUE))
        }),
        Inline::Wait => {
            (1, |t, args| t.expect(args[0], Ty::Determined).map(|_| Slot::constant(sym::UNIT)))
        }
        Inline::Array(form) => array::inline_form(form),
        Inline::String(form) => string::inline_form(form),
        Inline::Pack(form) => (2, pack::inline_form(form)),
        Inline::Word(form) => (0, word::inline_form(form)),
        Inline::Oz(form) => (2, oz::inline_form(form)),
        Inline::Object(form) => object::inline_form(form),
        Inline::Record(form) => (0, record::inline_form(form)),
        Inline::Dictionary(form) => (0, dictionary::inline_form(form)),
        Inline::Test(form) => (usize::from(form != TestForm::Free), predicate::inline_form(form)),
        // These have stubs of their own.
        Inline::Unify | Inline::Spawn => return None,
    })
}

/// The result of a builtin, with what the table of builtins says about it.
fn result_slot(word: ir::Value, yields: Yields) -> Slot {
    let ty = match yields {
        Yields::Unit => return Slot::constant(sym::UNIT),
        Yields::Any => Ty::Any,
        Yields::Determined => Ty::Determined,
        Yields::Immediate => Ty::Immediate,
        Yields::Bool => Ty::Bool,
        Yields::SmallInt => Ty::INT,
        Yields::Char => Ty::Char,
        Yields::Real => Ty::REAL,
        Yields::String => Ty::Kind(Kind::String),
        Yields::Cell => CELL,
    };
    Slot::word(word, ty)
}

impl<'a> Translator<'a> {
    pub fn builtin(&mut self, dst: Dst, builtin: &'static Builtin, args: &[Reg]) -> Path {
        let finish = |this: &mut Self, result| {
            this.check_result(result, FrameMode::Before);
            this.set(dst, result_slot(result, builtin.description.result));
            Some(())
        };
        let general = |this: &mut Self| {
            let (words, own) = (this.words(&this.get_all(args)), this.address(builtin));
            let fields = this.state.fields.clone();
            let result = match (builtin.description.inline, &words[..]) {
                (Some(Inline::Unify), &[a, b]) => this.call_stub(stubs::UNIFY, [a, b]),
                (Some(Inline::Spawn), &[function]) => this.call_stub(stubs::SPAWN, [function]),
                (_, []) => this.call_stub(stubs::BUILTIN_0, [own]),
                (_, &[a]) => this.call_stub(stubs::BUILTIN_1, [own, a]),
                (_, &[a, b]) => this.call_stub(stubs::BUILTIN_2, [own, a, b]),
                (_, &[a, b, c]) => this.call_stub(stubs::BUILTIN_3, [own, a, b, c]),
                (_, &[a, b, c, d]) => this.call_stub(stubs::BUILTIN_4, [own, a, b, c, d]),
                _ => {
                    this.store_args(0, &words);
                    this.call_stub(stubs::WIDE_BUILTIN, [own])
                }
            };
            if builtin.description.effect != Effect::Writes {
                this.state.fields = fields;
            }
            finish(this, result)
        };
        let Some(form) = builtin.description.inline else { return general(self) };
        if form == Inline::Unify {
            return self.attempts(&[&|this| this.bind(dst, args)], Some(&general));
        }
        let Some((awaited, inline)) = inline_form(form) else { return general(self) };
        // The runtime checks each operand before it waits for the next, so only the first wait is ours.
        for (index, &reg) in args[..awaited].iter().enumerate() {
            if let Some(unbound) = self.follow(reg) {
                self.detour(
                    unbound,
                    |this| if index == 0 { this.wait_for(reg) } else { general(this) },
                );
            }
        }
        let attempt = |form: Emitter<'a>| {
            move |this: &mut Self| form(this, args).map(|result| this.set(dst, result))
        };
        let ways = match form {
            Inline::Array(form) => self.forms_for_arrays(form, args, inline),
            _ => vec![inline],
        };
        let quick: Vec<_> = ways.into_iter().map(attempt).collect();
        let quick: Vec<Attempt> = quick.iter().map(|way| way as Attempt).collect();
        self.attempts(&quick, self.saw(Seen::OTHER).then_some(&general))
    }

    /// Ends this path with the result of the current builtin.
    pub fn answer(&mut self, result: Slot) -> Path {
        if let Instr::Builtin { dst, .. } = self.site.instr() {
            self.set(*dst, result);
        }
        self.goto_next()
    }

    pub fn expect_word(&mut self, reg: Reg, ty: Ty) -> Path<ir::Value> {
        self.expect(reg, ty).map(|slot| self.word(slot))
    }

    pub fn expect_real(&mut self, reg: Reg) -> Path<ir::Value> {
        self.expect(reg, Ty::REAL).map(|slot| self.real(slot))
    }

    /// Goes on only where a block belongs to the current space. Until there are spaces, all do.
    pub fn require_home(&mut self, block: ir::Value, offset: i32) {
        if self.vm.has_spaces() {
            let (home, space) = (self.load(block, offset), self.load_vm(offsets::SPACE));
            let is_local = self.ins().icmp(IntCC::Equal, home, space);
            self.require(is_local, Reason::Type);
        }
    }

    /// Binds a local variable that nothing waits for to a determined value.
    fn bind(&mut self, dst: Dst, args: &[Reg]) -> Path {
        let swapped = self.get(args[0]).ty != Ty::Any;
        let (variable, value) = (self.get(args[usize::from(swapped)]), args[usize::from(!swapped)]);
        if variable.ty != Ty::Any {
            return self.miss(Reason::Type);
        }
        let word = self.word(variable);
        let is_transient = self.test_tag(IntCC::Equal, word, TRANSIENT_TAG);
        self.require(is_transient, Reason::Type);
        for (field, expected) in [(TRANSIENT_STATE, Value::FREE), (TRANSIENT_WAITERS, sym::NIL)] {
            let found = self.load(word, transient_field(field));
            let holds = self.equals(found, expected);
            self.require(holds, Reason::Type);
        }
        self.require_home(word, transient_field(TRANSIENT_HOME));
        let value = self.expect(value, Ty::Determined)?;
        self.initialise(variable, transient_field(TRANSIENT_STATE), value);
        self.set(dst, Slot::constant(sym::UNIT));
        Some(())
    }

    fn exchange(&mut self, args: &[Reg]) -> Path<Slot> {
        let cell = self.expect(args[0], CELL)?;
        let word = self.word(cell);
        if !cell.fresh {
            self.require_home(word, payload(CELL_HOME));
        }
        let old = self.load(word, payload(CELL_CONTENT));
        if cell.fresh {
            self.initialise(cell, payload(CELL_CONTENT), self.get(args[1]));
        } else {
            self.store_with_barrier(word, payload(CELL_CONTENT), self.get(args[1]));
        }
        Some(Slot::word(old, Ty::Any))
    }

    /// The tagged index, where it is below `length` and not negative.
    pub fn index(&mut self, reg: Reg, length: Slot) -> Path<ir::Value> {
        let index = self.expect(reg, Ty::INT)?;
        let ((low, high), (shortest, longest)) = (bounds(index), bounds(length));
        if high < 0 || low.max(0) >= longest {
            return self.miss(Reason::Type);
        }
        let word = self.word(index);
        if low < 0 || high >= shortest {
            let length = self.word(length);
            let inside = self.ins().icmp(IntCC::UnsignedLessThan, word, length);
            self.require(inside, Reason::Type);
            self.state.refine(index, between(0, longest - 1));
        }
        Some(word)
    }

    /// `~x`, or with `absolute`, `abs x`.
    fn sign(&mut self, reg: Reg, absolute: bool) -> Path<Slot> {
        let ty = self.get(reg).ty;
        if ty == Ty::REAL || !ty.is(Ty::INT) && self.site.seen().any_of(Seen::REAL) {
            let real = self.expect_real(reg)?;
            return Some(Slot::real(if absolute {
                self.ins().fabs(real)
            } else {
                self.ins().fneg(real)
            }));
        }
        let n = self.expect(reg, Ty::INT)?;
        let negated = self.on_ints(ArithOp::Sub, Slot::constant(Value::int(0)), n)?;
        if !absolute {
            return Some(negated);
        }
        let (x, y) = (self.word(n), self.word(negated));
        Some(Slot::word(self.ins().smax(x, y), between(0, bounds(n).1.max(bounds(negated).1))))
    }

    /// Small integers are two's complement with a zero tag, so these work on the tagged words.
    fn bitwise(
        &mut self,
        args: &[Reg],
        op: fn(&mut Self, ir::Value, ir::Value) -> ir::Value,
        masks: bool,
    ) -> Path<Slot> {
        let (a, b) = (self.expect(args[0], Ty::INT)?, self.expect(args[1], Ty::INT)?);
        let naturals = [a, b].map(bounds).into_iter().filter(|&(low, _)| masks && low >= 0);
        let ty = naturals.map(|(_, high)| high).min().map_or(Ty::INT, |high| between(0, high));
        let (x, y) = (self.word(a), self.word(b));
        Some(Slot::word(op(self, x, y), ty))
    }

    fn real_to_int(&mut self, reg: Reg, rounds_down: bool) -> Path<Slot> {
        const BOUND: i64 = 1 << 61;
        let real = self.expect_real(reg)?;
        let (size, bound) = (self.ins().fabs(real), self.ins().f64const(BOUND as f64));
        let is_small = self.ins().fcmp(FloatCC::LessThan, size, bound);
        self.require(is_small, Reason::Overflow);
        let whole = if rounds_down { self.ins().floor(real) } else { real };
        let n = self.ins().fcvt_to_sint_sat(I64, whole);
        Some(Slot::word(self.ins().ishl_imm_u(n, 1), Ty::Int(-BOUND, BOUND)))
    }
}
