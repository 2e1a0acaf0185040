//! Building records and lists, and selecting fields.
//!
//! A constructor in tail position is not built at once: it becomes a [`Wrapper`] that each result
//! of its last field is put into. So a call there is followed by nothing but constructors and
//! `Return`, and a call of the function itself can build them first and loop.

use std::mem;

use ozvm_bytecode::{BuiltinId, Const, ConstId, Instr, Reg, ShapeId, Span};

use super::{Dest, Emitter};
use crate::codegen::assembler::{Label, dst};
use crate::codegen::tree::{Expr, Kind, Record};

/// A longer list is built from the front in chunks, so that its items need few registers.
const LIST_CHUNK: usize = 64;
/// The most fields of wrappers that each arm of a conditional builds for itself.
const MAX_REPEATED_FIELDS: usize = 16;
/// The most error paths that wait for a gap in the code; each keeps a register meanwhile.
const MAX_MISSING_FIELDS: usize = 16;

/// A block that lacks only its last field.
#[derive(Clone)]
pub enum Wrapper {
    Cons {
        head: Reg,
    },
    Record {
        shape: ShapeId,
        is_tuple: bool,
        fields: Vec<Reg>,
    },
    /// Blocks that have been built, from `root` down to `last`, which has a hole.
    Open {
        root: Reg,
        last: Reg,
    },
}

impl Wrapper {
    pub fn is_tuple(&self) -> bool {
        matches!(self, Wrapper::Record { is_tuple: true, .. })
    }
}

pub fn too_large_to_repeat(wrappers: &[Wrapper]) -> bool {
    let fields = |wrapper: &Wrapper| match wrapper {
        Wrapper::Cons { .. } | Wrapper::Open { .. } => 2,
        Wrapper::Record { fields, .. } => fields.len() + 1,
    };
    wrappers.iter().map(fields).sum::<usize>() > MAX_REPEATED_FIELDS
}

/// The error path of a selection.
pub struct MissingField {
    label: Label,
    record: Reg,
    feature: ConstId,
    span: Span,
}

impl Emitter<'_> {
    /// `expr` is a record or a list.
    pub(super) fn construct(&mut self, expr: &Expr, dest: Dest) {
        match (&expr.kind, dest) {
            (Kind::Record(record), _) if dest.continues() || !self.can_leave_hole(record) => {
                let fields = self.fields(&record.fields).into();
                let shape = record.shape;
                self.produce(dest, expr.span, |dst| Instr::Record { dst, shape, fields });
            }
            (_, Dest::Return(outer)) => {
                let mut wrappers = outer.to_vec();
                let innermost = self.descend(expr, &mut wrappers);
                self.expr(innermost, Dest::Return(&wrappers));
            }
            _ => {
                let mut wrappers = Vec::new();
                let innermost = self.descend(expr, &mut wrappers);
                let innermost = self.value(innermost);
                let inner = self.wrap(&wrappers[1..], innermost, expr.span);
                self.build(&wrappers[0], inner, dest, expr.span);
            }
        }
    }

    /// Evaluates nested constructors down to the innermost last field, which it returns.
    fn descend<'e>(&mut self, mut expr: &'e Expr, wrappers: &mut Vec<Wrapper>) -> &'e Expr {
        loop {
            expr = match &expr.kind {
                Kind::List { items, tail } => {
                    for (index, chunk) in items.chunks(LIST_CHUNK).enumerate() {
                        if index > 0 {
                            let (root, last) = self.build_open(wrappers, expr.span);
                            *wrappers = vec![Wrapper::Open { root, last }];
                        }
                        let heads = self.values(chunk);
                        wrappers.extend(heads.into_iter().map(|head| Wrapper::Cons { head }));
                    }
                    tail
                }
                Kind::Record(record) if self.can_leave_hole(record) => {
                    let Record { shape, is_tuple, ref fields } = **record;
                    let (others, last) = fields.split_at(fields.len() - 1);
                    wrappers.push(Wrapper::Record { shape, is_tuple, fields: self.fields(others) });
                    &last[0].1
                }
                Kind::Block(stmts, result) => {
                    self.stmts(stmts, expr.span);
                    result
                }
                _ => return expr,
            };
        }
    }

    /// Evaluates the first fields of a shape, and returns them in its order.
    fn fields(&mut self, fields: &[(usize, Expr)]) -> Vec<Reg> {
        let values = self.values(fields.iter().map(|(_, field)| field));
        let mut sorted = values.to_vec();
        fields.iter().zip(values).for_each(|(&(index, _), value)| sorted[index] = value);
        sorted
    }

    fn build(&mut self, wrapper: &Wrapper, inner: Reg, dest: Dest, span: Span) {
        match *wrapper {
            Wrapper::Cons { head } => {
                self.produce(dest, span, |dst| Instr::Cons { dst, head, tail: inner });
            }
            Wrapper::Record { shape, ref fields, .. } => {
                let fields = fields.iter().copied().chain([inner]).collect();
                self.produce(dest, span, |dst| Instr::Record { dst, shape, fields });
            }
            Wrapper::Open { root, last } => {
                self.asm.emit(Instr::FillHole { block: last, src: inner }, span);
                self.deliver(root, dest, span);
            }
        }
    }

    /// Puts `value` inside all of `wrappers`, and returns the outermost block.
    pub(super) fn wrap(&mut self, wrappers: &[Wrapper], value: Reg, span: Span) -> Reg {
        wrappers.iter().rev().fold(value, |inner, wrapper| {
            if let Wrapper::Open { root, .. } = *wrapper {
                self.build(wrapper, inner, Dest::Discard, span);
                return root;
            }
            let block = self.asm.register();
            self.build(wrapper, inner, Dest::Reg(block), span);
            block
        })
    }

    /// Builds one or more wrappers around a hole. Returns the outermost and the innermost block.
    pub(super) fn build_open(&mut self, wrappers: &[Wrapper], span: Span) -> (Reg, Reg) {
        let (outer, innermost) = wrappers.split_at(wrappers.len() - 1);
        let (first, last) = if let [Wrapper::Open { root, last }] = *innermost {
            (root, last)
        } else {
            let hole = self.hole(span);
            let block = self.wrap(innermost, hole, span);
            (block, block)
        };
        (self.wrap(outer, first, span), last)
    }

    pub(super) fn hole(&mut self, span: Span) -> Reg {
        self.hole.unwrap_or_else(|| self.load(Const::Hole, span))
    }

    pub(super) fn select(&mut self, record: &Expr, feature: ConstId, dest: Dest, span: Span) {
        let record = self.value(record);
        if self.missing_fields.len() == MAX_MISSING_FIELDS {
            self.flush_missing_fields_inline(span);
        }
        let missing = self.asm.label();
        self.missing_fields.push(MissingField { label: missing, record, feature, span });
        self.produce(dest, span, |dst| Instr::Field {
            record,
            feature,
            missing,
            undecided: None,
            dst,
        });
    }

    /// A selection that goes on with the result of `builtin` if there is no such field.
    pub(super) fn select_or(
        &mut self,
        record: &Expr,
        feature: ConstId,
        builtin: BuiltinId,
        dest: Dest,
        span: Span,
    ) {
        let record = self.value(record);
        let (missing, end) = (self.asm.label(), self.asm.label());
        let field = if let Dest::Reg(reg) = dest { reg } else { self.asm.register() };
        self.asm.emit(
            Instr::Field { record, feature, missing, undecided: None, dst: dst(field) },
            span,
        );
        self.asm.jump(end, span);
        self.asm.place(missing);
        let args = [record, self.compute(span, |dst| Instr::Const { dst, value: feature })].into();
        self.asm.emit(Instr::Builtin { dst: dst(field), builtin, args }, span);
        self.asm.place(end);
        if !matches!(dest, Dest::Reg(_)) {
            self.deliver(field, dest, span);
        }
    }

    /// Writes the waiting error paths at a place that control does not fall into.
    pub(super) fn flush_missing_fields(&mut self) {
        for MissingField { label, record, feature, span } in mem::take(&mut self.missing_fields) {
            self.asm.place(label);
            let feature = self.compute(span, |dst| Instr::Const { dst, value: feature });
            let (builtin, args) = (self.pool.builtin("record.select", 2), [record, feature].into());
            let src = self.compute(span, |dst| Instr::Builtin { dst, builtin, args });
            // The builtin raises; this only ends the path.
            self.asm.emit(Instr::Raise { src, again: false }, span);
        }
    }

    /// Writes the waiting error paths here, with a jump around them.
    pub(super) fn flush_missing_fields_inline(&mut self, span: Span) {
        let target = self.asm.label();
        self.leave(Instr::Jump { target }, span);
        self.asm.place(target);
    }

    /// Whether the field that is evaluated last is the last of the shape, where a hole can be. A
    /// field that a name stands for may not be the last once the code has been pickled.
    fn can_leave_hole(&self, record: &Record) -> bool {
        record.fields.last().is_some_and(|&(index, _)| index + 1 == record.fields.len())
            && !self.pool.ends_with_name(record.shape)
    }
}
