//! `=`. Identical words are equal; whether others differ depends on what they are.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use ozvm_bytecode::{Reg, Rhs};
use ozvm_runtime::layout::STRING_LENGTH;
use ozvm_runtime::{Entity, Header, Kind, Seen, Value};

use super::compare::Arms;
use crate::stats::Reason;
use crate::stubs;
use crate::translate::builtin::string::STRING;
use crate::translate::emit::payload;
use crate::translate::guard::Attempt;
use crate::translate::state::{Slot, Ty};
use crate::translate::{Path, Translator};

/// Records up to this wide are compared inline.
const MAX_INLINE_FIELDS: usize = 4;

impl<'a> Translator<'a> {
    pub fn equality(&mut self, lhs: Reg, rhs: Rhs, arms: Arms, general: Attempt<'_, 'a>) -> Path {
        // An unbound variable equals itself, so only the runtime can tell whether to wait.
        for reg in [Some(lhs), if let Rhs::Reg(reg) = rhs { Some(reg) } else { None }] {
            if let Some(unbound) = reg.and_then(|reg| self.follow(reg)) {
                self.detour(unbound, general);
            }
        }
        let (a, b) = (self.get(lhs), self.operand(rhs));
        let identity = |this: &mut Self| this.identity(this.get(lhs), this.operand(rhs), arms);
        let may_be_ints = a.ty.meets(Ty::INT) && b.ty.meets(Ty::INT);
        if may_be_ints && !self.saw(Seen::OTHER | Seen::CHAR | Seen::REAL) {
            self.expect_both(lhs, rhs, Ty::INT)?;
            return identity(self);
        }
        // An immediate equals nothing but itself.
        let one_immediate = |this: &mut Self| {
            let (mut immediate, mut other) = (this.get(lhs), this.operand(rhs));
            if other.ty.is(Ty::Immediate) || !immediate.ty.meets(Ty::Immediate) {
                (immediate, other) = (other, immediate);
            }
            this.require_type(immediate, Ty::Immediate, Reason::Type)?;
            this.require_type(other, Ty::Determined, Reason::Type)?;
            identity(this)
        };
        if a.ty.is(Ty::Immediate) || b.ty.is(Ty::Immediate) {
            return self.attempts(&[&one_immediate], self.saw(Seen::MANY).then_some(general));
        }
        if !self.saw(Seen::OTHER | Seen::REAL) && may_be_ints {
            let words = self.words(&[a, b]);
            // This also lets one small word pass, which differs from any such other operand.
            let common = self.ins().band(words[0], words[1]);
            let are_symbols = self.is_symbol_or_char(common);
            self.require(are_symbols, Reason::Type);
            return identity(self);
        }
        let profiled = |this: &mut Self| match this.site.fields()[0].get() {
            Some((header, _)) if header.is(Kind::String) => this.equal_strings(lhs, rhs, arms),
            Some((header, _)) if header.is(Kind::Record) => {
                this.headers.push(header);
                this.equal_records(header, lhs, rhs, arms)
            }
            // An object of Oz, too, equals nothing but itself.
            Some((header, _)) if header == Entity::Object.header(header.payload_words()) => {
                this.expect_entity(this.get(lhs), Entity::Object)?;
                this.require_type(this.operand(rhs), Ty::Determined, Reason::Type)?;
                identity(this)
            }
            _ => this.miss(Reason::Type),
        };
        let plain = |this: &mut Self| {
            let words = [this.get(lhs), this.operand(rhs)].map(|slot| this.word(slot));
            let verdict = this.query(stubs::PLAIN_EQUAL, words);
            let is_decided = this.differs(verdict, Value::HOLE);
            this.require_rarely_not(is_decided);
            this.branch_on_stub(verdict, arms)
        };
        self.attempts(&[&profiled, &one_immediate, &plain], Some(general))
    }

    /// Goes on only where two words are the same; elsewhere `differ` ends the path.
    pub fn same_or(&mut self, a: Slot, b: Slot, differ: impl FnOnce(&mut Self) -> Path) {
        let words = self.words(&[a, b]);
        let same = self.ins().icmp(IntCC::Equal, words[0], words[1]);
        let edge = self.fork(same, false);
        self.detour(edge, differ);
    }

    /// Decides records whose first differing fields are small integers.
    fn equal_records(&mut self, header: Header, lhs: Reg, rhs: Rhs, arms: Arms) -> Path {
        if header.payload_words() > MAX_INLINE_FIELDS {
            return self.miss(Reason::Type);
        }
        let (a, b) = self.expect_both(lhs, rhs, Ty::Object(header))?;
        for index in 0..header.payload_words() {
            let (x, y) = (self.load_field(a, false, index), self.load_field(b, false, index));
            self.same_or(x, y, |this| {
                let words = this.words(&[x, y]);
                let either = this.ins().bor(words[0], words[1]);
                let are_ints = this.is_int(either);
                this.require(are_ints, Reason::Type);
                this.goto(arms.no)
            });
        }
        self.goto(arms.yes)
    }

    fn equal_strings(&mut self, lhs: Reg, rhs: Rhs, arms: Arms) -> Path {
        let (a, b) = self.expect_both(lhs, rhs, STRING)?;
        let [length, other_length] = [a, b].map(|string| {
            let word = self.word(string);
            Slot::word(self.load(word, payload(STRING_LENGTH)), Ty::INT)
        });
        self.same_or(length, other_length, |this| this.goto(arms.no));
        let [x, y] = self.string_ranks(a, b);
        let are_equal = self.ins().icmp(IntCC::Equal, x, y);
        self.branch(are_equal, arms)
    }

    /// Compares two words, where that decides equality.
    fn identity(&mut self, a: Slot, b: Slot, arms: Arms) -> Path {
        if a.repr == b.repr {
            return self.goto(arms.yes);
        } else if !a.ty.meets(b.ty) || a.as_constant().and(b.as_constant()).is_some() {
            return self.goto(arms.no);
        }
        self.same_or(a, b, |this| {
            this.exclude(a, b.as_constant());
            this.goto(arms.no)
        });
        self.goto(arms.yes)
    }
}
