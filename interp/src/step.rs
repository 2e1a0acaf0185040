//! One instruction, in full generality, recording what it meets.

use ozvm_bytecode::{Callee, Instr, Load, Pc, Reg, Rhs, Signature};
use ozvm_runtime::layout::CLOSURE_CAPTURES;
use ozvm_runtime::{Entity, Header, Kind, Object, Proc, Resolved, Seen, Site, Stop, Value, Vm};

use crate::Interpreter;
use crate::registers::Registers;

/// Where control goes after an instruction.
pub enum Flow {
    Next,
    Jump(Pc),
    Loop(Pc),
    /// The closure and its arguments are in `Vm::args`.
    Call(&'static Proc),
    TailCall(&'static Proc),
    Return(Value),
}

/// Notes a call's target for the JIT.
#[inline(always)]
pub fn profile_call(site: &Site, proc: &'static Proc) {
    site.calls.set(site.calls.get().wrapping_add(1));
    if !site.target.get().is_some_and(|last| last.is(proc))
        && site.target.replace(Some(proc)).is_some()
    {
        site.see(Seen::MANY);
    }
}

/// Notes the type of a builtin's first operand.
#[inline(always)]
pub fn profile_operand(site: &Site, operand: Value) {
    let Some(header) = followed(site, operand).as_object().map(Object::header) else { return };
    match header.kind() {
        Kind::Real => site.see(Seen::REAL),
        Kind::RealArray => site.see(Seen::REAL_ARRAY),
        Kind::ByteArray => {
            _ = operand.follow().as_bytes().inspect(|bytes| site.see(bytes.1.seen()))
        }
        Kind::Entity if header.id() == Entity::Array as u32 => site.see(Seen::ARRAY),
        Kind::Entity if header.id() == Entity::Dictionary as u32 => site.see(Seen::DICTIONARY),
        Kind::Entity => site.see(Seen::CHUNK),
        Kind::Record if header.id() & Header::NOT_TUPLE != 0 => site.see(Seen::RECORD),
        _ => {}
    }
}

/// Notes the operand types of an `Arith` or `Compare`.
pub fn profile_operands(site: &Site, a: Value, b: Value) {
    let (a, b) = (followed(site, a), followed(site, b));
    if a.as_real().is_some() && b.as_real().is_some() {
        site.see(Seen::REAL);
    } else if a.as_char().is_some() && b.as_char().is_some() {
        site.see(Seen::CHAR);
    } else if let Some((a, b)) = a.as_word().zip(b.as_word()) {
        site.see(Seen::WORD);
        site.word_widths.set([a.width, b.width]);
    } else if !a.both_ints(b) && a.as_transient().is_none() && b.as_transient().is_none() {
        site.see(Seen::OTHER);
        a.as_object().inspect(|object| site.fields()[0].set(Some((object.header(), 0))));
    }
}

#[inline]
fn followed(site: &Site, value: Value) -> Value {
    if value.as_transient().is_some() {
        site.see(Seen::TRANSIENT);
    }
    value.follow()
}

fn load_all(frame: Registers, loads: &[Load], from: Value, first: usize) {
    let slots = from.as_object().map_or_else(|| from.fields(), |object| object.slots());
    for load in loads {
        frame.set(load.dst.0, slots[first + load.index as usize].get());
    }
}

impl Interpreter<'_, '_> {
    #[inline]
    pub(crate) fn step(
        &mut self,
        vm: &mut Vm,
        frame: Registers,
        site: &'static Site,
    ) -> Result<Flow, Stop> {
        let module = site.proc.module;
        let get = |reg: &Reg| frame.get(reg.0);
        let operand = |rhs: &Rhs| match rhs {
            Rhs::Reg(reg) => get(reg),
            Rhs::Const(constant) => module.constant(*constant),
        };
        let jump_if = |taken, target: &Pc| if taken { Flow::Jump(*target) } else { Flow::Next };
        match site.instr() {
            Instr::Move { dst, src } => frame.set(dst.0, get(src)),
            Instr::Const { dst, value } => frame.set(dst.0, module.constant(*value)),
            Instr::Captures { closure, loads } => {
                load_all(frame, loads, get(closure), CLOSURE_CAPTURES)
            }
            Instr::Global { dst, slot } => frame.set(dst.0, vm.read_global(module.global(*slot))),
            Instr::SetGlobal { slot, src } => vm.store(module.global(*slot), get(src)),
            Instr::Arith { dst, op, lhs, rhs } => {
                let (a, b) = (get(lhs), operand(rhs));
                profile_operands(site, a, b);
                let result = vm.arith(*op, a, b)?;
                if result.as_kind(Kind::BigInt).is_some() {
                    site.see(Seen::OTHER);
                }
                frame.set(dst.0, result);
            }
            Instr::Cons { dst, head, tail } => frame.set(dst.0, vm.cons(get(head), get(tail))),
            Instr::Record { dst, shape, fields } => {
                frame.set(dst.0, vm.object(module.header(*shape), |index| get(&fields[index])))
            }
            Instr::Closure { dst, proc, captures } => {
                frame.set(dst.0, vm.closure(module.proc(*proc), |index| get(&captures[index])))
            }
            Instr::SetCapture { closure, index, src } => {
                vm.set_capture(get(closure), *index as usize, get(src))
            }
            Instr::FillHole { block, src } => vm.fill_hole(get(block), get(src)),
            Instr::Jump { target } => return Ok(Flow::Jump(*target)),
            Instr::Loop { dsts, srcs, target } => {
                self.gather(frame, srcs);
                dsts.iter().zip(&self.operands).for_each(|(dst, &value)| frame.set(dst.0, value));
                return Ok(Flow::Loop(*target));
            }
            Instr::Test { cond, when, target } => {
                return Ok(jump_if(vm.truth(followed(site, get(cond)))? == *when, target));
            }
            Instr::Compare { op, lhs, rhs, when, target } => {
                let (a, b) = (get(lhs), operand(rhs));
                profile_operands(site, a, b);
                return Ok(jump_if(vm.compare(*op, a, b)? == *when, target));
            }
            Instr::Switch { value, cases, default, undecided, waits } => {
                let value = followed(site, get(value));
                if let Some(transient) = value.as_transient() {
                    let waits = *waits && !transient.is_constrained();
                    return undecidable(vm, site, value, (!waits).then_some(*undecided));
                }
                if let Some(word) = value.as_word() {
                    site.see(Seen::WORD);
                    site.word_widths.set([word.width; 2]);
                }
                let Some(case) = module.select_case(cases, value).map(|index| &cases[index]) else {
                    return Ok(Flow::Jump(*default));
                };
                if !case.loads.is_empty() {
                    load_all(frame, &case.loads, value, 0);
                }
                return Ok(Flow::Jump(case.target));
            }
            Instr::Field { record, feature, missing, undecided, dst } => {
                let record = followed(site, get(record));
                let feature = module.constant(*feature);
                if record.as_transient().is_some() && vm.field(record, feature).is_none() {
                    return undecidable(vm, site, record, *undecided);
                }
                let Some(field) = vm.cached_field(site, record, feature) else {
                    return Ok(Flow::Jump(*missing));
                };
                frame.set(dst.0, field);
            }
            Instr::Entail { pattern, args, binds, target } => {
                self.gather(frame, args);
                let matches = vm.entail(module, *pattern, &self.operands, &mut self.slots)?;
                site.calls.set(1);
                if matches {
                    binds.iter().zip(&self.slots).for_each(|(dst, &value)| frame.set(dst.0, value));
                    return Ok(Flow::Jump(*target));
                }
            }
            Instr::Accepts { callee, signature, otherwise } => {
                let proc = followed(site, get(callee)).as_closure();
                return Ok(jump_if(
                    proc.is_none_or(|proc| proc.signature != *signature),
                    otherwise,
                ));
            }
            Instr::Call { dst, callee, signature, args } => {
                match resolve(vm, frame, site, callee, *signature, args)? {
                    Resolved::Enter(proc) => return Ok(Flow::Call(proc)),
                    Resolved::Done(result) => frame.set(dst.0, result),
                }
            }
            Instr::TailCall { callee, signature, args } => {
                return Ok(match resolve(vm, frame, site, callee, *signature, args)? {
                    Resolved::Enter(proc) => Flow::TailCall(proc),
                    Resolved::Done(result) => Flow::Return(result),
                });
            }
            Instr::Builtin { dst, builtin, args } => {
                self.gather(frame, args);
                self.operands.first().inspect(|&&operand| profile_operand(site, operand));
                for &operand in &self.operands {
                    followed(site, operand);
                }
                let builtin = module.builtins[builtin.index()];
                let result = (builtin.run)(vm, &self.operands);
                debug_assert!(builtin.may_give(result), "the result of {}", builtin.name);
                frame.set(dst.0, result?);
            }
            Instr::Return { .. } if vm.collection_is_overdue() => return Err(Stop::Poll),
            Instr::Return { src } => return Ok(Flow::Return(get(src))),
            Instr::Raise { src, again: true } => return Err(vm.raise_again(get(src))),
            Instr::Raise { src, again: false } => return Err(vm.raise(get(src))),
        }
        Ok(Flow::Next)
    }

    pub(crate) fn gather(&mut self, frame: Registers, regs: &[Reg]) {
        self.operands.clear();
        self.operands.extend(regs.iter().map(|reg| frame.get(reg.0)));
    }
}

/// A test has met an unbound transient: it goes to `undecided`, or else waits.
fn undecidable(
    vm: &mut Vm,
    site: &Site,
    value: Value,
    undecided: Option<Pc>,
) -> Result<Flow, Stop> {
    match undecided {
        Some(target) => {
            site.see(Seen::UNDECIDED);
            Ok(Flow::Jump(target))
        }
        None => vm.determined(value).map(|_| Flow::Jump(site.pc)),
    }
}

fn resolve(
    vm: &mut Vm,
    frame: Registers,
    site: &Site,
    callee: &Callee,
    signature: Signature,
    args: &[Reg],
) -> Result<Resolved, Stop> {
    vm.args[0] = match *callee {
        Callee::Value(reg) | Callee::Known(_, reg) => followed(site, frame.get(reg.0)),
        Callee::Static(proc) => site.proc.module.proc(proc).closure(),
    };
    vm.args[1..].iter_mut().zip(args).for_each(|(place, reg)| *place = frame.get(reg.0));
    match vm.args[0].as_closure() {
        Some(proc) => {
            profile_call(site, proc);
            if proc.signature != signature {
                site.see(Seen::OTHER);
                followed(site, vm.args[1]);
            }
        }
        None if signature == Signature::procedure(1)
            && let Some(object) = vm.args[0].as_oz_object()
            && let Some(method) = vm.method_of_object(object, vm.args[1])
            && let Some(proc) =
                method.as_closure().filter(|proc| proc.signature == Signature::procedure(2)) =>
        {
            site.see(Seen::CHUNK);
            profile_call(site, proc);
            [vm.args[0], vm.args[1], vm.args[2]] = [method, object.value(), vm.args[1]];
            return Ok(Resolved::Enter(proc));
        }
        None if vm.args[0].as_transient().is_none() => site.see(Seen::OTHER | Seen::MANY),
        None => {}
    }
    vm.resolve_call(signature)
}
