//! Matching where every part that a pattern looks at is determined, which needs no assumptions.

use std::slice;

use ozvm_bytecode::{Literal, PatternNode};

use crate::{Kind, Module, Value, Vm, plain_equal};

/// This bounds the recursion.
const MAX_NODES: usize = 64;

struct Matcher<'a> {
    vm: &'a Vm,
    module: &'a Module,
    nodes: slice::Iter<'a, PatternNode>,
    args: &'a [Value],
    slots: &'a mut Vec<Value>,
}

/// Why a match has ended early.
enum Mismatch {
    Clash,
    Undecided,
}

fn clash_unless(holds: bool) -> Result<(), Mismatch> {
    if holds { Ok(()) } else { Err(Mismatch::Clash) }
}

fn same(a: Value, b: Value) -> Result<(), Mismatch> {
    clash_unless(plain_equal(a, b).ok_or(Mismatch::Undecided)?)
}

impl Vm {
    /// [`Vm::entail`], unless it meets an unbound variable before any clash.
    #[inline]
    pub(super) fn match_plainly(
        &self,
        module: &Module,
        nodes: &[PatternNode],
        args: &[Value],
        slots: &mut Vec<Value>,
    ) -> Option<bool> {
        if nodes.len() > MAX_NODES {
            return None;
        }
        slots.clear();
        let mut matcher = Matcher { vm: self, module, nodes: nodes.iter(), args, slots };
        match args.iter().try_for_each(|&subject| matcher.pattern(subject)) {
            Ok(()) => Some(true),
            Err(Mismatch::Clash) => Some(false),
            Err(Mismatch::Undecided) => None,
        }
    }
}

impl Matcher<'_> {
    #[inline]
    fn literal(&self, literal: Literal) -> Value {
        match literal {
            Literal::Const(id) => self.module.constant(id),
            Literal::Arg(index) => self.args[index as usize].follow(),
        }
    }

    /// Matches the next pattern. The tags among the arguments come after the last, and have none.
    fn pattern(&mut self, mut subject: Value) -> Result<(), Mismatch> {
        while let Some(node) = self.nodes.next() {
            subject = subject.follow();
            match node {
                PatternNode::Any => break,
                PatternNode::Bind(slot) => self.bind(*slot as usize, subject)?,
                _ if subject.as_transient().is_some() => return Err(Mismatch::Undecided),
                PatternNode::Equal(value) => return same(self.literal(*value), subject),
                PatternNode::Cons => {
                    let cell = subject.as_cons().ok_or(Mismatch::Clash)?;
                    self.pattern(cell.head())?;
                    subject = cell.tail();
                }
                PatternNode::Label(label) => {
                    clash_unless(self.vm.label_of(subject) == Some(self.literal(*label)))?;
                }
                PatternNode::Record { label, features } => {
                    let (found, arity) = self.vm.shapes.of(subject).ok_or(Mismatch::Clash)?;
                    let (arity, fields) = (&self.vm.shapes[arity], subject.fields());
                    clash_unless(found == self.literal(*label) && features.len() == fields.len())?;
                    return features.iter().try_for_each(|&feature| {
                        let position = arity.position(self.feature(feature)?);
                        self.pattern(fields[position.ok_or(Mismatch::Clash)?].get())
                    });
                }
                PatternNode::Fields { features } => {
                    return features.iter().try_for_each(|&feature| {
                        let field = self.vm.field(subject, self.feature(feature)?);
                        self.pattern(field.ok_or(Mismatch::Clash)?)
                    });
                }
                PatternNode::Cell => {
                    let cell = subject.as_kind(Kind::Cell).ok_or(Mismatch::Clash)?;
                    subject = cell.get(crate::layout::CELL_CONTENT);
                }
            }
        }
        Ok(())
    }

    /// A big integer has to be interned first, which is left to the general way.
    #[inline]
    fn feature(&self, feature: Literal) -> Result<Value, Mismatch> {
        Some(self.literal(feature)).filter(|value| value.is_immediate()).ok_or(Mismatch::Undecided)
    }

    #[inline]
    fn bind(&mut self, slot: usize, subject: Value) -> Result<(), Mismatch> {
        while self.slots.len() <= slot {
            self.slots.push(Value::HOLE);
        }
        match std::mem::replace(&mut self.slots[slot], subject) {
            Value::HOLE => Ok(()),
            earlier => same(earlier, subject),
        }
    }
}
