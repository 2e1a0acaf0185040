//! The dispatch loop. Each handler does its operation's common case and otherwise changes
//! nothing, so that the general path can run the instruction from the start.

use std::ops::ControlFlow::{Break, Continue};

use ozvm_bytecode::ArithOp;
use ozvm_runtime::layout::{CELL_CONTENT, CLOSURE_CAPTURES};
use ozvm_runtime::{Kind, Seen, Site, Stop, Value, Vm, on_reals, sym};

use crate::Interpreter;
use crate::op::{Op, QuickCase, Step, make_step, switch_key};
use crate::registers::Registers;
use crate::sampler::{Activity, Stretch};
use crate::step::{profile_call, profile_operand};
use crate::transfer::{return_from, stop_at};

/// Up to this many cases, a search in order beats halving.
const FEW_CASES: usize = 8;

#[inline(always)]
fn quick_arith(vm: &mut Vm, site: &Site, op: ArithOp, a: Value, b: Value) -> Option<Value> {
    if !a.both_ints(b) {
        let result = on_reals(op, a.as_real()?, b.as_real()?)?;
        site.see(Seen::REAL);
        return Some(vm.real(result));
    }
    let (x, y) = (a.as_int()?, b.as_int()?);
    match op {
        ArithOp::Add => a.small_add(b),
        ArithOp::Sub => a.small_sub(b),
        ArithOp::Mul => a.small_mul(b),
        ArithOp::RealDivide => None,
        _ if y <= 0 => None,
        ArithOp::Divide | ArithOp::Div => Some(Value::int(x.div_euclid(y))),
        ArithOp::Mod => Some(Value::int(x.rem_euclid(y))),
        ArithOp::Quot => Some(Value::int(x / y)),
        ArithOp::Rem => Some(Value::int(x % y)),
    }
}

#[inline(always)]
fn quick_equal(site: &Site, a: Value, b: Value) -> Option<bool> {
    if !a.both_ints(b) {
        if !(a.equals_only_itself() && b.equals_only_itself()) {
            return None;
        }
        site.see(if a.is_int() || b.is_int() { Seen::OTHER } else { Seen::CHAR });
    }
    Some(a == b)
}

#[inline(always)]
fn find_case(cases: &[QuickCase], key: u64) -> Option<&QuickCase> {
    if cases.len() <= FEW_CASES {
        return cases.iter().find(|case| case.key == key);
    }
    cases.binary_search_by_key(&key, |case| case.key).ok().map(|index| &cases[index])
}

impl Interpreter<'_, '_> {
    /// Interprets until the outermost frame of the register stack is left.
    #[inline(never)]
    pub(crate) fn dispatch<const SAMPLED: bool>(
        &mut self,
        vm: &mut Vm,
        mut frame: Registers,
        mut pc: *const Step,
    ) -> Result<Value, Stop> {
        let interrupt = vm.watched_interrupt();
        let last_frame = self.stack.last();
        'dispatch: loop {
            // SAFETY: verified code jumps only to its own instructions and never runs off its end.
            let step: &'static Step = unsafe { &*pc };

            macro_rules! account {
                ($activity:ident) => {
                    if SAMPLED {
                        self.account(vm, Stretch::At(Activity::$activity, frame, step.site));
                    }
                };
            }
            macro_rules! next {
                ($($dst:ident = $value:expr)?) => {{
                    $(frame.set($dst, $value);)?
                    pc = pc.wrapping_add(1);
                    continue 'dispatch;
                }};
            }
            macro_rules! jump {
                ($to:expr) => {{
                    pc = pc.wrapping_byte_offset($to as isize);
                    continue 'dispatch;
                }};
            }
            macro_rules! branch {
                ($taken:expr, $to:expr) => {{
                    if $taken {
                        // A real branch lets the processor run ahead; a conditional move would not.
                        std::hint::black_box(());
                        jump!($to)
                    }
                    next!()
                }};
            }
            macro_rules! transfer {
                ($transfer:expr) => {{
                    match $transfer {
                        Continue(next) => (frame, pc) = next,
                        Break(outcome) => return outcome,
                    }
                    continue 'dispatch;
                }};
            }
            macro_rules! arith {
                ($op:expr, $dst:ident, $a:expr, $b:expr) => {
                    if let Some(result) = quick_arith(vm, step.site, $op, $a, $b) {
                        next!($dst = result)
                    }
                };
            }
            macro_rules! order {
                ($a:expr, $holds:tt, $b:expr, $when:ident, $to:ident) => {{
                    let (a, b) = ($a, $b);
                    if a.both_ints(b) {
                        branch!(((a.bits() as i64) $holds (b.bits() as i64)) == $when, $to)
                    } else if let (Some(a), Some(b)) = (a.as_real(), b.as_real()) {
                        step.site.see(Seen::REAL);
                        branch!((a $holds b) == $when, $to)
                    }
                }};
            }
            // The countdown of a native entry stays at zero, so one test finds hot and native code.
            macro_rules! enter {
                ($entry:expr, $site:expr, $first:expr) => {{
                    let countdown = $entry.countdown.get();
                    if countdown > 0 && frame <= last_frame && !interrupt.is_requested() {
                        $entry.countdown.set(countdown - 1);
                        pc = $first;
                        continue 'dispatch;
                    }
                    transfer!(self.arrive(vm, frame, $site))
                }};
            }
            macro_rules! repeat {
                ($dsts:ident, $srcs:ident, $to:ident) => {{
                    let values = $srcs.map(|src| frame.get(src));
                    $dsts.iter().zip(values).for_each(|(&dst, value)| frame.set(dst, value));
                    enter!(step.site.entry(), step.site, pc.wrapping_byte_offset($to as isize))
                }};
            }
            macro_rules! call {
                ($proc:ident, $closure:expr, $args:ident, $frame:expr) => {{
                    account!(Running);
                    let args = $args.map(|arg| frame.get(arg));
                    frame = $frame;
                    frame.set(0u32, $closure);
                    args.into_iter().zip(1u32..).for_each(|(arg, index)| frame.set(index, arg));
                    enter!($proc.entry, &$proc.body().sites[0], $proc.first_op.get().cast())
                }};
            }
            macro_rules! call_static {
                ($proc:ident, $args:ident, $frame:expr) => {{
                    step.site.calls.set(step.site.calls.get().wrapping_add(1));
                    call!($proc, $proc.closure(), $args, $frame)
                }};
            }
            macro_rules! call_value {
                ($callee:ident, $signature:ident, $args:ident, $frame:expr) => {{
                    let closure = frame.get($callee);
                    if let Some(primary) = closure.as_closure()
                        && let proc = primary.entry_for($signature)
                        && proc.signature == $signature
                    {
                        profile_call(step.site, primary);
                        call!(proc, closure, $args, $frame)
                    }
                }};
            }
            let capture = move |index: u32| {
                // SAFETY: register 0 is a closure of this procedure, whose captures the verifier
                // has counted.
                unsafe {
                    let closure = frame.get(0u32).as_object().unwrap_unchecked();
                    closure.slot_unchecked(CLOSURE_CAPTURES + index as usize).get()
                }
            };
            // SAFETY: the verifier has checked that a block has as many operands as its header says.
            let listed = move |regs: *const ozvm_bytecode::Reg, index| unsafe {
                frame.get((*regs.add(index)).0)
            };

            match step.op {
                Op::Unmade => {
                    make_step(step.site);
                    continue 'dispatch;
                }
                Op::General => {}
                Op::Move { dst, src } => next!(dst = frame.get(src)),
                Op::Const { dst, k } => next!(dst = k),
                Op::Capture { dst, index } => next!(dst = capture(index)),
                Op::Captures { loads } => {
                    loads.iter().for_each(|load| frame.set(load.dst.0, capture(load.index)));
                    next!()
                }
                Op::Global { dst, slot } => {
                    if slot.get().as_transient().is_none() {
                        next!(dst = slot.get())
                    }
                }
                Op::Add { dst, a, b } => arith!(ArithOp::Add, dst, frame.get(a), frame.get(b)),
                Op::Sub { dst, a, b } => arith!(ArithOp::Sub, dst, frame.get(a), frame.get(b)),
                Op::Mul { dst, a, b } => arith!(ArithOp::Mul, dst, frame.get(a), frame.get(b)),
                Op::AddK { dst, a, k } => arith!(ArithOp::Add, dst, frame.get(a), k),
                Op::SubK { dst, a, k } => arith!(ArithOp::Sub, dst, frame.get(a), k),
                Op::Arith { op, dst, a, b } => arith!(op, dst, frame.get(a), frame.get(b)),
                Op::ArithK { op, dst, a, k } => arith!(op, dst, frame.get(a), k),
                Op::Cons { dst, head, tail } => {
                    next!(dst = vm.cons(frame.get(head), frame.get(tail)))
                }
                Op::Record2 { dst, fields, header } => {
                    next!(dst = vm.record_of(header, fields.map(|field| frame.get(field))))
                }
                Op::Record { dst, header, fields } => {
                    next!(dst = vm.object(header, |index| listed(fields, index)))
                }
                Op::Closure { dst, proc, captures } => {
                    next!(dst = vm.closure(proc, |index| listed(captures, index)))
                }
                Op::FillHole { block, src } => {
                    vm.fill_hole(frame.get(block), frame.get(src));
                    next!()
                }
                Op::Jump { to } => jump!(to),
                Op::Loop2 { dsts, srcs, to } => repeat!(dsts, srcs, to),
                Op::Loop4 { dsts, srcs, to } => repeat!(dsts, srcs, to),
                Op::Test { cond, when, to } => match frame.get(cond) {
                    sym::TRUE => branch!(when, to),
                    sym::FALSE => branch!(!when, to),
                    _ => {}
                },
                Op::Lt { a, b, when, to } => order!(frame.get(a), <, frame.get(b), when, to),
                Op::Le { a, b, when, to } => order!(frame.get(a), <=, frame.get(b), when, to),
                Op::LtK { a, when, to, k } => order!(frame.get(a), <, k, when, to),
                Op::LeK { a, when, to, k } => order!(frame.get(a), <=, k, when, to),
                Op::GtK { a, when, to, k } => order!(frame.get(a), >, k, when, to),
                Op::GeK { a, when, to, k } => order!(frame.get(a), >=, k, when, to),
                Op::Eq { a, b, when, to } => {
                    if let Some(equal) = quick_equal(step.site, frame.get(a), frame.get(b)) {
                        branch!(equal == when, to)
                    }
                }
                Op::EqK { a, when, to, k } => {
                    if let Some(equal) = quick_equal(step.site, frame.get(a), k) {
                        branch!(equal == when, to)
                    }
                }
                Op::SwitchList { value, head, tail, cons, nil } => {
                    let list = frame.get(value);
                    if let Some(cell) = list.as_cons() {
                        frame.set(head, cell.head());
                        frame.set(tail, cell.tail());
                        jump!(cons)
                    } else if list == sym::NIL {
                        jump!(nil)
                    }
                }
                Op::Switch { value, default, ref cases } => {
                    let value = frame.get(value);
                    if let Some(case) = find_case(cases, switch_key(value)) {
                        for load in case.loads {
                            // SAFETY: the verifier has checked the index against the case's key.
                            frame.set(load.dst.0, unsafe { value.field_unchecked(load.index) });
                        }
                        jump!(case.to)
                    } else if value.as_transient().is_none() {
                        jump!(default)
                    }
                }
                Op::Field { dst, record, feature } => {
                    let record = frame.get(record);
                    if record.as_object().is_some()
                        && let Some(field) = vm.cached_field(step.site, record, feature)
                    {
                        next!(dst = field)
                    }
                }
                Op::Accepts { callee, signature } => {
                    if frame.get(callee).as_closure().is_some_and(|p| p.signature == signature) {
                        next!()
                    }
                }
                Op::Call2 { callee, args, signature } => {
                    call_value!(callee, signature, args, frame.push(step.site))
                }
                Op::Call5 { callee, args, signature } => {
                    call_value!(callee, signature, args, frame.push(step.site))
                }
                Op::TailCall2 { callee, args, signature } => {
                    call_value!(callee, signature, args, frame)
                }
                Op::TailCall5 { callee, args, signature } => {
                    call_value!(callee, signature, args, frame)
                }
                Op::CallStatic2 { args, proc } => call_static!(proc, args, frame.push(step.site)),
                Op::CallStatic7 { args, proc } => call_static!(proc, args, frame.push(step.site)),
                Op::TailCallStatic2 { args, proc } => call_static!(proc, args, frame),
                Op::TailCallStatic7 { args, proc } => call_static!(proc, args, frame),
                Op::Builtin { dst, arity, args, builtin } => {
                    let args = args.map(|arg| frame.get(arg));
                    if arity > 0 && !args[0].is_int() {
                        profile_operand(step.site, args[0]);
                    }
                    account!(Running);
                    let result = (builtin.run)(vm, &args[..arity as usize]);
                    debug_assert!(builtin.may_give(result), "the result of {}", builtin.name);
                    account!(InRuntime);
                    match result {
                        Ok(result) => next!(dst = result),
                        Err(stop) => transfer!(stop_at(vm, frame, step.site, stop)),
                    }
                }
                Op::CellGet { dst, cell } => {
                    if let Some(cell) = frame.get(cell).as_kind(Kind::Cell) {
                        next!(dst = cell.get(CELL_CONTENT))
                    }
                }
                Op::ArraySub { dst, array, index } => {
                    if let (Some(array), Some(index)) =
                        (frame.get(array).as_array(), frame.get(index).as_int())
                        && let Some(element) = array.get(index as usize)
                    {
                        next!(dst = element.get())
                    }
                    if let (Some(reals), Some(index)) =
                        (frame.get(array).as_reals(), frame.get(index).as_int())
                        && let Some(real) = reals.get(index as usize)
                    {
                        step.site.see(Seen::REAL_ARRAY);
                        next!(dst = vm.real(real.get()))
                    }
                    if let (Some((bytes, packing)), Some(index)) =
                        (frame.get(array).as_bytes(), frame.get(index).as_int())
                        && let Some(byte) = bytes.get(index as usize)
                    {
                        step.site.see(packing.seen());
                        next!(dst = packing.element(byte.get()))
                    }
                }
                Op::ArrayUpdate { dst, array, index, element } => {
                    if let (Some(array), Some(index)) =
                        (vm.own_array(frame.get(array)), frame.get(index).as_int())
                        && let Some(slot) = array.get(index as usize)
                    {
                        vm.store(slot, frame.get(element));
                        next!(dst = sym::UNIT)
                    }
                    if let (Some(reals), Some(index)) =
                        (vm.own_reals(frame.get(array)), frame.get(index).as_int())
                        && let (Some(slot), Some(real)) =
                            (reals.get(index as usize), frame.get(element).as_real())
                    {
                        step.site.see(Seen::REAL_ARRAY);
                        slot.set(real);
                        next!(dst = sym::UNIT)
                    }
                    if let (Some((bytes, packing)), Some(index)) =
                        (vm.own_bytes(frame.get(array)), frame.get(index).as_int())
                        && let (Some(slot), Some(byte)) =
                            (bytes.get(index as usize), packing.byte(frame.get(element)))
                    {
                        step.site.see(packing.seen());
                        slot.set(byte);
                        next!(dst = sym::UNIT)
                    }
                }
                Op::Return { src } => {
                    if !vm.collection_is_overdue() {
                        account!(Running);
                        transfer!(return_from(frame, frame.get(src)))
                    }
                }
            }
            transfer!(self.general(vm, frame, step.site))
        }
    }
}
