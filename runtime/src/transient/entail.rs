//! Matching values against patterns when they may hold unbound variables.

use ozvm_bytecode::{Case, Key, Literal, PatternId, PatternNode};

use crate::layout::CELL_CONTENT;
use crate::transient::unify::equal_scalars;
use crate::{Kind, Module, Stop, Value, Vm};

impl Module {
    /// The case of a `Switch` that a determined value takes.
    pub fn select_case(&self, cases: &[Case], value: Value) -> Option<usize> {
        cases.iter().position(|case| match case.key {
            Key::Const(constant) => equal_scalars(self.constant(constant), value),
            Key::Cons => value.as_cons().is_some(),
            Key::Record(shape) => {
                value.as_object().is_some_and(|o| o.header() == self.header(shape))
            }
            Key::Cell => value.as_kind(Kind::Cell).is_some(),
        })
    }
}

impl Vm {
    /// The meaning of `Entail`: whether `args` match, with the pattern's slots in `slots` if so.
    ///
    /// Where the pattern needs a value and finds a variable, that variable is assumed to have the
    /// pattern's form. The rest of the pattern may then clash with the assumption, which decides
    /// the match without waiting.
    pub fn entail(
        &mut self,
        module: &Module,
        pattern: PatternId,
        args: &[Value],
        slots: &mut Vec<Value>,
    ) -> Result<bool, Stop> {
        let nodes = &module.unit.patterns[pattern.index()];
        if let Some(verdict) = self.match_plainly(module, nodes, args, slots) {
            return Ok(verdict);
        }
        slots.clear();
        let mut pending = std::mem::take(&mut self.unifier.subjects);
        let consistent = self.assume_match(module, pattern, args, slots, &mut pending);
        pending.clear();
        self.unifier.subjects = pending;
        let verdict = self.conclude(consistent == Ok(true));
        consistent.and(verdict)
    }

    /// `pending` holds what the coming nodes match, the next one last.
    fn assume_match(
        &mut self,
        module: &Module,
        pattern: PatternId,
        args: &[Value],
        slots: &mut Vec<Value>,
        pending: &mut Vec<Value>,
    ) -> Result<bool, Stop> {
        let literal = |literal: &Literal| match *literal {
            Literal::Const(id) => module.constant(id),
            Literal::Arg(index) => args[index as usize].follow(),
        };
        let mut subjects = args.iter().copied();
        for node in &module.unit.patterns[pattern.index()] {
            let Some(subject) = pending.pop().or_else(|| subjects.next()) else { break };
            let mut subject = subject.follow();
            if let Some(variable) = subject.as_transient()
                && let Some(form) = self.most_general(node, literal)?
            {
                if !self.assume_equal(variable.value(), form) {
                    return Ok(false);
                }
                subject = form.follow();
            }
            let matches = match node {
                PatternNode::Any => true,
                PatternNode::Bind(slot) => {
                    pending.push(subject);
                    self.bind_slot(slots, *slot as usize, subject)
                }
                PatternNode::Equal(value) => equal_scalars(literal(value), subject),
                PatternNode::Cons => {
                    pending.extend(subject.fields().iter().rev().map(|field| field.get()));
                    subject.as_cons().is_some()
                }
                PatternNode::Cell => {
                    let content = match subject.as_transient() {
                        Some(variable) if variable.is_constrained() => None,
                        Some(variable) => Some(self.assume_content(variable)),
                        None => subject.as_kind(Kind::Cell).map(|cell| cell.get(CELL_CONTENT)),
                    };
                    pending.extend(content);
                    content.is_some()
                }
                PatternNode::Record { label, features } => {
                    let (label, fields) = (literal(label), subject.fields());
                    let shape = self.shapes.of(subject).filter(|shape| shape.0 == label);
                    shape.is_some_and(|(_, arity)| {
                        let position = |feature| {
                            self.shapes[arity].position(self.symbols.interned(literal(feature)))
                        };
                        let expected = pending.len() + fields.len();
                        pending.extend(
                            features
                                .iter()
                                .rev()
                                .map_while(position)
                                .map(|index| fields[index].get()),
                        );
                        features.len() == fields.len() && pending.len() == expected
                    })
                }
                PatternNode::Label(label) => {
                    pending.push(subject);
                    self.assume_label(subject, literal(label))
                }
                PatternNode::Fields { features } => {
                    self.push_fields(subject, features.iter().map(literal), pending)
                }
            };
            if !matches {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn bind_slot(&mut self, slots: &mut Vec<Value>, slot: usize, subject: Value) -> bool {
        if slots.len() <= slot {
            slots.resize(slot + 1, Value::HOLE);
        }
        let earlier = std::mem::replace(&mut slots[slot], subject);
        earlier == Value::HOLE || self.assume_equal(earlier, subject)
    }

    fn push_fields(
        &mut self,
        record: Value,
        features: impl DoubleEndedIterator<Item = Value>,
        pending: &mut Vec<Value>,
    ) -> bool {
        features.rev().all(|feature| {
            let (record, feature) = (record.follow(), self.symbols.interned(feature));
            let field = self.field(record, feature).or_else(|| {
                let field = record.as_transient().map(|_| self.new_variable())?;
                let wanted = self.record_with_field(feature, field);
                self.assume_equal(record, wanted).then_some(field)
            });
            pending.extend(field);
            field.is_some()
        })
    }

    fn assume_label(&mut self, record: Value, label: Value) -> bool {
        let Some(variable) = record.as_transient() else {
            return self.shapes.of(record).map_or(record, |(found, _)| found) == label;
        };
        variable.open_label().map(|found| found == label).unwrap_or_else(|| {
            let wanted = self.record_with_form(Some(label), None);
            self.assume_equal(record, wanted)
        })
    }

    /// The content of a variable that may become a cell. The match waits for the variable, unless
    /// something else clashes.
    fn assume_content(&mut self, variable: crate::Transient) -> Value {
        self.depend_on(variable);
        self.new_variable()
    }

    /// The most general value that matches `node`, if the node demands one form.
    fn most_general(
        &mut self,
        node: &PatternNode,
        literal: impl Fn(&Literal) -> Value,
    ) -> Result<Option<Value>, Stop> {
        Ok(Some(match node {
            PatternNode::Any
            | PatternNode::Bind(_)
            | PatternNode::Label(_)
            | PatternNode::Fields { .. } => {
                return Ok(None);
            }
            PatternNode::Equal(value) => literal(value),
            PatternNode::Cons => {
                let (head, tail) = (self.new_variable(), self.new_variable());
                self.cons(head, tail)
            }
            // A new cell would differ from every other, and so clash where a binding need not.
            PatternNode::Cell => return Ok(None),
            PatternNode::Record { label, features } => {
                let field = |feature| Ok((self.feature(literal(feature))?, self.new_variable()));
                let fields = features.iter().map(field).collect::<Result<_, _>>()?;
                self.record(literal(label), fields)?
            }
        }))
    }
}
