//! Pattern matching: `Switch` and `Field`.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self, InstBuilder, JumpTableData};
use ozvm_bytecode::{Case, Dst, Key, Load, Pc, Reg};
use ozvm_runtime::layout::*;
use ozvm_runtime::{Header, Kind, Module, Seen, Value};

use crate::exit::Cause;
use crate::stats::Reason;
use crate::stubs;
use crate::translate::builtin::record::RECORD;
use crate::translate::flow::Edge;
use crate::translate::guard::Attempt;
use crate::translate::state::{Repr, Slot, Ty};
use crate::translate::{Path, Translator};

/// Fewer keys are compared one by one.
const MIN_TABLE_KEYS: usize = 5;
/// A jump table may have this many entries for each key.
const MAX_TABLE_SPARSENESS: u64 = 8;

/// The strings of a `Switch` are compared inline if they take no more, with their lengths.
const MAX_INLINE_TEXT_BYTES: usize = 640;

/// The keys of a `Switch` that are told apart the same way, each with its case.
#[derive(Default)]
struct Keys {
    cons: Option<&'static Case>,
    headers: Vec<(Header, &'static Case)>,
    immediates: Vec<(Value, &'static Case)>,
    /// Strings, reals, words and big integers, by the index of their case.
    boxed: Vec<(usize, &'static Case)>,
    /// Then a value that is no object may equal one of those.
    has_words: bool,
}

/// For a constant, or a virtual block that its type says all about: the case that it takes, if any.
pub fn known_case<'a>(module: &Module, cases: &'a [Case], value: Slot) -> Option<Option<&'a Case>> {
    let has_key = |case: &&Case| match case.key {
        Key::Cons => value.ty == Ty::Cons,
        Key::Record(shape) => value.ty == Ty::Object(module.header(shape)),
        Key::Const(_) | Key::Cell => false,
    };
    match value.repr {
        Repr::Const(constant) => {
            Some(module.select_case(cases, constant).map(|index| &cases[index]))
        }
        Repr::Virtual(_) if !value.ty.is_word() => Some(cases.iter().find(has_key)),
        _ => None,
    }
}

impl Translator<'_> {
    /// Where the default has never run, neither it nor any other case like it needs code of its own.
    fn keys(&self, cases: &'static [Case], default: Pc, ty: Ty) -> Keys {
        let (module, mut keys) = (self.site.proc.module, Keys::default());
        for (index, case) in cases.iter().enumerate() {
            let header = match case.key {
                Key::Record(shape) => module.header(shape),
                Key::Cell => Header::CELL,
                Key::Cons => {
                    keys.cons = ty.meets(Ty::Cons).then_some(case);
                    continue;
                }
                Key::Const(id) => {
                    let value = module.constant(id);
                    if !value.equals_only_itself() {
                        keys.boxed.push((index, case));
                        keys.has_words |= value.as_word().is_some();
                    } else if ty.meets(Ty::of(value)) {
                        keys.immediates.push((value, case));
                    }
                    continue;
                }
            };
            keys.headers.extend(ty.meets(Ty::Object(header)).then_some((header, case)));
        }
        if self.is_unreached(default) {
            keys.cons.take_if(|case| self.is_unreached(case.target));
            keys.headers.retain(|(_, case)| !self.is_unreached(case.target));
            keys.immediates.retain(|(_, case)| !self.is_unreached(case.target));
        }
        keys
    }

    /// Without `undecided`, an unbound value is waited for.
    pub fn switch(
        &mut self,
        reg: Reg,
        cases: &'static [Case],
        default: Pc,
        undecided: Option<Pc>,
    ) -> Path {
        self.await_or(reg, undecided);
        let value = self.get(reg);
        if let Some(case) = known_case(self.site.proc.module, cases, value) {
            return match case {
                Some(case) => self.take_case(value, case),
                None => self.goto(default),
            };
        }
        let general = |this: &mut Self| this.switch_on_keys(reg, cases, default);
        let Some((width, keys)) = self.word_keys(value, cases) else { return general(self) };
        let words = |this: &mut Self| {
            let bits = this.expect_bits_of(reg, width)?;
            let edges = this.multiway(bits, keys.iter().map(|key| key.0).collect(), 0);
            for (edge, &(_, target)) in edges.into_iter().zip(&keys) {
                this.detour(edge, |this| this.goto(target));
            }
            this.switch_default(reg, default)
        };
        self.attempts(&[&words], Some(&general))
    }

    fn switch_on_keys(&mut self, reg: Reg, cases: &'static [Case], default: Pc) -> Path {
        let mut value = self.get(reg);
        let keys = self.keys(cases, default, value.ty);
        let all_ints = cases.iter().all(
            |case| matches!(case.key, Key::Const(id) if self.site.proc.module.constant(id).is_int())
        );
        if all_ints && !cases.is_empty() && !self.saw(Seen::OTHER) {
            value = self.expect(reg, Ty::INT)?;
        }
        let word = self.word(value);
        let value = self.get(reg);
        let mut others = Vec::new();

        if let Some(case) = keys.cons {
            let rest = (value.ty != Ty::Cons).then(|| {
                let is_cons = self.test_tag(IntCC::Equal, word, CONS_TAG);
                self.fork(is_cons, false)
            });
            let cons = self.state.refine(value, Ty::Cons);
            self.take_case(cons, case);
            self.resume(rest?);
        }
        if let (Ty::Object(_), [(_, case)]) = (value.ty, &keys.headers[..]) {
            return self.take_case(value, case);
        }
        if keys.has_words {
            let is_small = self.low_byte_is(word, SMALL_WORD_BYTE);
            let rest = self.fork(is_small, false);
            self.select_in_runtime(word, &keys);
            others.push(self.suspend());
            self.resume(rest);
        }
        if !keys.headers.is_empty() || !keys.boxed.is_empty() {
            let is_object = self.test_tag(IntCC::Equal, word, OBJECT_TAG);
            let rest =
                self.fork(is_object, keys.immediates.is_empty() && self.only_raises(default));
            self.switch_objects(value, &keys);
            others.push(self.suspend());
            self.resume(rest);
        }
        let immediates = keys.immediates.iter().map(|(key, _)| key.bits()).collect();
        let edges = self.multiway(word, immediates, if all_ints { 1 } else { 8 });
        for (edge, &(key, case)) in edges.into_iter().zip(&keys.immediates) {
            self.detour(edge, |this| {
                this.state.replace(value, Slot::constant(key));
                this.goto(case.target)
            });
        }
        if let [(key, _)] = keys.immediates[..] {
            self.exclude(value, Some(key));
        }
        others.push(self.suspend());
        for edge in others {
            self.resume(edge);
            self.switch_default(reg, default);
        }
        None
    }

    fn await_or(&mut self, reg: Reg, undecided: Option<Pc>) {
        if let Some(unbound) = self.follow(reg) {
            self.detour(unbound, |this| this.undecided(reg, undecided));
        }
    }

    fn undecided(&mut self, reg: Reg, target: Option<Pc>) -> Path {
        match target {
            Some(target) if self.saw(Seen::UNDECIDED) => self.goto(target),
            Some(_) => self.miss(Reason::Suspension),
            None => self.wait_for(reg),
        }
    }

    fn switch_default(&mut self, reg: Reg, default: Pc) -> Path {
        if self.is_unreached(default) {
            return self.exit(Cause::Unreached);
        }
        if self.only_raises(default) && !self.saw(Seen::OTHER) {
            return self.miss(Reason::Type);
        }
        self.expect(reg, Ty::Determined)?;
        self.goto(default)
    }

    /// Goes on where the object has none of the keys.
    fn switch_objects(&mut self, object: Slot, keys: &Keys) {
        let word = self.word(object);
        let id = self.header_id(word);
        let ids = keys.headers.iter().map(|(header, _)| u64::from(header.bits() as u32)).collect();
        for (edge, &(header, case)) in self.multiway(id, ids, 8).into_iter().zip(&keys.headers) {
            self.detour(edge, |this| {
                let object = this.state.refine(object, Ty::Object(header));
                this.take_case(object, case)
            });
        }
        let text = |&(_, case): &(usize, &'static Case)| match case.key {
            Key::Const(id) => Some((self.site.proc.module.constant(id).as_string()?, case)),
            _ => None,
        };
        let texts: Vec<_> = keys.boxed.iter().map_while(text).collect();
        let bytes: usize = texts.iter().map(|(text, _)| WORD_BYTES + text.len()).sum();
        if !texts.is_empty() && texts.len() == keys.boxed.len() && bytes <= MAX_INLINE_TEXT_BYTES {
            let is_string = self.kind_is(word, Kind::String);
            let other = self.fork(is_string, true);
            for (text, case) in texts {
                let same = self.unless_text(word, text);
                self.detour(same, |this| this.goto(case.target));
            }
            let unmatched = self.suspend();
            self.merge(vec![unmatched, other]);
        } else if !keys.boxed.is_empty() {
            self.select_in_runtime(word, keys);
        }
    }

    /// Goes on where the value equals none of the keys that are not compared inline.
    fn select_in_runtime(&mut self, word: ir::Value, keys: &Keys) {
        let site = self.address(self.site);
        let index = self.call_stub(stubs::SELECT_CASE, [site, word]);
        let indices =
            keys.boxed.iter().map(|&(index, _)| Value::int(index as i64).bits()).collect();
        for (edge, (_, case)) in self.multiway(index, indices, 1).into_iter().zip(&keys.boxed) {
            self.detour(edge, |this| this.goto(case.target));
        }
    }

    fn take_case(&mut self, value: Slot, case: &Case) -> Path {
        if self.is_unreached(case.target) {
            return self.exit(Cause::Unreached);
        }
        self.load_fields(value, case.key == Key::Cons, 0, &case.loads);
        self.goto(case.target)
    }

    /// An edge for each of the distinct keys; the path goes on where `word` is none of them. Keys
    /// that differ only from bit `shift` up can share a jump table.
    fn multiway(&mut self, word: ir::Value, keys: Vec<u64>, shift: u32) -> Vec<Edge> {
        if keys.is_empty() {
            return Vec::new();
        }
        let mut targets: Vec<_> =
            keys.iter().map(|&key| (key as i64, self.new_block(false))).collect();
        let edges =
            targets.iter().map(|&(_, block)| Edge { block, state: self.state.clone() }).collect();
        targets.sort_unstable_by_key(|&(key, _)| key);
        let otherwise = self.new_block(false);
        self.search(word, &targets, shift, otherwise);
        self.block = otherwise;
        edges
    }

    fn search(
        &mut self,
        word: ir::Value,
        targets: &[(i64, ir::Block)],
        shift: u32,
        otherwise: ir::Block,
    ) {
        let is_narrow = self.function.dfg.value_type(word) == I32;
        if targets.len() < MIN_TABLE_KEYS {
            for &(key, block) in targets {
                let (found, next) =
                    (self.ins().icmp_imm_u(IntCC::Equal, word, key), self.new_block(false));
                self.ins().brif(found, block, &[], next, &[]);
                self.block = next;
            }
            return self.jump(otherwise, &[]);
        }
        let first = targets[0].0;
        let place = |key: i64| (key.wrapping_sub(first) as u64).rotate_right(shift);
        let span = targets.iter().map(|&(key, _)| place(key)).max().unwrap_or(0);
        if span >= MAX_TABLE_SPARSENESS * targets.len() as u64 {
            let (low, high) = targets.split_at(targets.len() / 2);
            let cc = if is_narrow { IntCC::UnsignedLessThan } else { IntCC::SignedLessThan };
            let is_low = self.ins().icmp_imm_u(cc, word, high[0].0);
            let blocks = [self.new_block(false), self.new_block(false)];
            self.ins().brif(is_low, blocks[0], &[], blocks[1], &[]);
            for (block, half) in blocks.into_iter().zip([low, high]) {
                self.block = block;
                self.search(word, half, shift, otherwise);
            }
            return;
        }
        // Rotating sends a word whose low bits differ far out of range.
        let wide = if is_narrow { self.ins().uextend(I64, word) } else { word };
        let distance = self.ins().iadd_imm_s(wide, first.wrapping_neg());
        let index = self.ins().rotr_imm_u(distance, i64::from(shift));
        let in_range = self.ins().icmp_imm_u(IntCC::UnsignedLessThanOrEqual, index, span as i64);
        let next = self.new_block(false);
        self.ins().brif(in_range, next, &[], otherwise, &[]);
        self.block = next;
        let mut blocks = vec![otherwise; span as usize + 1];
        targets.iter().for_each(|&(key, block)| blocks[place(key) as usize] = block);
        let mut call = |block| self.function.dfg.block_call(block, &[]);
        let calls: Vec<_> = blocks.into_iter().map(&mut call).collect();
        let table = JumpTableData::new(call(otherwise), &calls);
        let (table, index) =
            (self.function.create_jump_table(table), self.ins().ireduce(I32, index));
        self.ins().br_table(index, table);
    }

    pub fn field(
        &mut self,
        dst: Dst,
        reg: Reg,
        feature: Value,
        missing: Pc,
        undecided: Option<Pc>,
    ) -> Path {
        if !self.saw(Seen::MANY) {
            self.await_or(reg, undecided);
        } else if let Some(unbound) = self.follow(reg) {
            let followed = self.suspend();
            self.merge(vec![followed, unbound]);
        }
        let headers: Vec<Header> = match self.get(reg).ty {
            Ty::Object(header) if header.is(Kind::Record) => vec![header],
            _ => self.site.fields().iter().filter_map(|entry| Some(entry.get()?.0)).collect(),
        };
        let cached = |header| {
            move |this: &mut Self| {
                let Some(position) = this.vm.field_position(header, feature) else {
                    return this.miss(Reason::Type);
                };
                let record = this.expect(reg, Ty::Object(header))?;
                this.load_fields(record, false, 0, &[Load { dst, index: position as u32 }]);
                Some(())
            }
        };
        let quick: Vec<_> = headers.into_iter().map(cached).collect();
        let mut quick: Vec<Attempt> = quick.iter().map(|way| way as Attempt).collect();
        let of_list = |this: &mut Self| {
            let cell = this.expect(reg, Ty::Cons)?;
            let field = this.load_field(cell, true, usize::from(feature == Value::int(2)));
            this.set(dst, field);
            Some(())
        };
        let of_chunk = |this: &mut Self| {
            this.expect(reg, Ty::Kind(Kind::Entity))?;
            this.goto(missing)
        };
        for (seen, way) in [(Seen::LIST, &of_list as Attempt), (Seen::CHUNK, &of_chunk)] {
            quick.extend(self.site.seen().any_of(seen).then_some(way));
        }
        let any_shape = |this: &mut Self| {
            let record = this.having_type(this.get(reg), RECORD, |this| {
                let other = this.expect(reg, Ty::Determined)?;
                let word = this.word(other);
                let is_no_list = this.test_tag(IntCC::NotEqual, word, CONS_TAG);
                this.require(is_no_list, Reason::Type);
                this.goto(missing)
            })?;
            let field =
                this.field_at(record, Slot::constant(feature), |this| this.goto(missing))?;
            this.set(dst, field);
            Some(())
        };
        if self.saw(Seen::MANY) && feature.is_immediate() {
            quick.push(&any_shape);
        }
        let general = |this: &mut Self| {
            let args = [this.address(this.site), this.word(this.get(reg)), this.constant(feature)];
            let field = this.call_stub(stubs::FIELD, args);
            let decided = this.differs(field, stubs::UNDECIDED);
            let unbound = this.fork(decided, true);
            this.detour(unbound, |this| this.undecided(reg, undecided));
            let found = this.differs(field, stubs::MISSING);
            let absent = this.fork(found, true);
            this.detour(absent, |this| this.goto(missing));
            this.set(dst, Slot::word(field, Ty::Any));
            Some(())
        };
        self.attempts(&quick, self.saw(Seen::MANY).then_some(&general))
    }
}
