//! `Entail`. A pattern is matched inline as far as its subjects are determined.
//!
//! A clash decides a match whatever the other parts are, so only an unbound variable that is met
//! before any clash needs the runtime.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder};
use ozvm_bytecode::{Dst, Literal, PatternId, PatternNode, Pc, Reg};
use ozvm_runtime::{Dialect, FrameMode, Value, sym};

use crate::exit::Cause;
use crate::stats::Reason;
use crate::stubs;
use crate::translate::builtin::record::RECORD;
use crate::translate::state::{Slot, Ty};
use crate::translate::{Path, Translator};

const MAX_INLINE_NODES: usize = 24;

impl Translator<'_> {
    pub fn entail(&mut self, pattern: PatternId, args: &[Reg], binds: &[Dst], target: Pc) -> Path {
        if args.len().max(binds.len()) > self.vm.args.len() {
            return self.exit(Cause::Unsupported);
        }
        // No path below then boxes an operand on its own. A record that has not been allocated can
        // be matched as it is.
        let mut operands = self.get_all(args);
        operands.retain(|operand| !operand.ty.is(RECORD));
        self.words(&operands);
        let nodes = &self.site.proc.module.unit.patterns[pattern.index()];
        let inline = |this: &mut Self| {
            let slots = this.match_nodes(nodes, &this.get_all(args))?;
            binds.iter().zip(slots).for_each(|(&dst, slot)| this.set(dst, slot));
            this.goto(target)
        };
        let general = |this: &mut Self| this.entail_in_runtime(args, binds, target);
        let is_used = self.site.calls.get() > 0 || !self.state.cold;
        if is_used && nodes.len() <= MAX_INLINE_NODES {
            self.attempts(&[&inline], Some(&general))
        } else {
            general(self)
        }
    }

    fn entail_in_runtime(&mut self, args: &[Reg], binds: &[Dst], target: Pc) -> Path {
        let words = self.words(&self.get_all(args));
        self.store_args(0, &words);
        let site = self.address(self.site);
        let matched = self.call_stub(stubs::ENTAIL, [site]);
        self.check_result(matched, FrameMode::Before);
        let failed = self.equals(matched, sym::FALSE);
        let taken = self.fork(failed, false);
        self.detour(taken, |this| {
            for (index, &dst) in binds.iter().enumerate() {
                let word = this.load_arg(index);
                this.set(dst, Slot::word(word, Ty::Any));
            }
            this.goto(target)
        });
        Some(())
    }

    /// Goes on with the pattern's slots where it matches.
    fn match_nodes(&mut self, nodes: &[PatternNode], args: &[Slot]) -> Path<Vec<Slot>> {
        let mut pending: Vec<Slot> = args.iter().rev().copied().collect();
        let mut slots = Vec::new();
        for node in nodes {
            let Some(subject) = pending.pop() else { break };
            let parts = match *node {
                PatternNode::Any => Vec::new(),
                PatternNode::Bind(slot) => {
                    slots.resize(slots.len().max(slot as usize + 1), None);
                    if let Some(earlier) = slots[slot as usize].replace(subject) {
                        self.match_equal(earlier, subject)?;
                    }
                    vec![subject]
                }
                _ => {
                    let subject = self.determined(subject)?;
                    self.match_form(node, subject, args)?
                }
            };
            pending.extend(parts.into_iter().rev());
        }
        let unbound = Slot::constant(Value::HOLE);
        Some(slots.into_iter().map(|slot| slot.unwrap_or(unbound)).collect())
    }

    /// Goes on with the subjects of the node's subpatterns.
    fn match_form(&mut self, node: &PatternNode, subject: Slot, args: &[Slot]) -> Path<Vec<Slot>> {
        match node {
            PatternNode::Equal(value) => {
                self.match_equal(self.literal(*value, args), subject).map(|()| Vec::new())
            }
            PatternNode::Cons => {
                let cell = self.having_type(subject, Ty::Cons, Self::goto_next)?;
                Some([0, 1].map(|index| self.load_field(cell, true, index)).into())
            }
            PatternNode::Label(label) => Some(vec![self.match_label(subject, *label, args)?]),
            PatternNode::Record { label, features } => {
                let record = self.match_label(subject, *label, args)?;
                let width = self.payload_words(record);
                let fits = self.ins().icmp_imm_u(IntCC::Equal, width, features.len() as i64);
                self.clash_unless(fits);
                let is_place = |(&feature, place)| {
                    self.literal(feature, args).as_constant() == Some(Value::int(place))
                };
                if features.iter().zip(1..).all(is_place) {
                    let is_tuple = self.is_tuple(record);
                    self.clash_unless(is_tuple);
                    let field = |index| self.load_field(record, false, index);
                    return Some((0..features.len()).map(field).collect());
                }
                // In L a label may hide the fields from everything but this pattern.
                if self.vm.dialect == Dialect::Ml {
                    return self.miss(Reason::Type);
                }
                self.match_fields(record, features, args)
            }
            PatternNode::Fields { features } => {
                let record = self.require_type(subject, RECORD, Reason::Type)?;
                self.match_fields(record, features, args)
            }
            _ => self.miss(Reason::Type),
        }
    }

    fn literal(&self, literal: Literal, args: &[Slot]) -> Slot {
        match literal {
            Literal::Const(id) => Slot::constant(self.site.proc.module.constant(id)),
            Literal::Arg(index) => args[index as usize],
        }
    }

    fn clash_unless(&mut self, cond: ir::Value) {
        let clash = self.fork(cond, false);
        self.detour(clash, Self::goto_next);
    }

    fn match_equal(&mut self, a: Slot, b: Slot) -> Path {
        let (a, b) = (self.determined(a)?, self.determined(b)?);
        self.same_or(a, b, |this| {
            // An immediate equals nothing but itself.
            let immediate = if b.ty.is(Ty::Immediate) { b } else { a };
            this.require_type(immediate, Ty::Immediate, Reason::Type)?;
            this.goto_next()
        });
        Some(())
    }

    /// Goes on with a record that has the label. A literal or list cell that has it is a miss.
    fn match_label(&mut self, subject: Slot, label: Literal, args: &[Slot]) -> Path<Slot> {
        let label = self.determined(self.literal(label, args))?;
        let record = self.having_type(subject, RECORD, |this| {
            let words = this.words(&[subject, label]);
            let is_other = this.ins().icmp(IntCC::NotEqual, words[0], words[1]);
            this.require(is_other, Reason::Type);
            let is_no_list = this.differs(words[1], sym::CONS);
            this.require(is_no_list, Reason::Type);
            this.goto_next()
        })?;
        let found = self.label(record);
        self.same_or(found, label, Self::goto_next);
        Some(record)
    }

    fn match_fields(
        &mut self,
        record: Slot,
        features: &[Literal],
        args: &[Slot],
    ) -> Path<Vec<Slot>> {
        let field = |&feature| {
            let feature = self.feature(self.literal(feature, args))?;
            self.field_at(record, feature, Self::goto_next)
        };
        features.iter().map(field).collect()
    }
}
