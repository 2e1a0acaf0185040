//! The dispatch loop. Each handler does its operation's common case and otherwise changes
//! nothing, so that the general path can run the instruction from the start.
//! Before that, it names the registers in which a bound variable may have been in its way.

use std::ops::ControlFlow::{Break, Continue};

use ozvm_bytecode::ArithOp;
use ozvm_runtime::layout::CLOSURE_CAPTURES;
use ozvm_runtime::{Entity, Seen, Site, Stop, Value, Vm, on_reals, plain_equal, sym};

use crate::Interpreter;
use crate::cases::{find_text, switch_key};
use crate::member::field;
use crate::op::{Op, R, Step, make_step};
use crate::registers::Registers;
use crate::sampler::{Activity, Stretch};
use crate::shortcut::{content, dot, methods};
use crate::step::{profile_call, profile_operand, profile_operands};
use crate::transfer::{return_from, stop_at};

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
    if a.both_ints(b) {
        return Some(a == b);
    }
    if a.equals_only_itself() && b.equals_only_itself() {
        site.see(if a.is_int() || b.is_int() { Seen::OTHER } else { Seen::CHAR });
        return Some(a == b);
    }
    if a.as_transient().is_some() || b.as_transient().is_some() {
        return None;
    }
    if a.equals_only_itself() || b.equals_only_itself() {
        site.see(Seen::OTHER);
        return Some(false);
    }
    equal_blocks(site, a, b)
}

#[inline(never)]
fn equal_blocks(site: &Site, a: Value, b: Value) -> Option<bool> {
    if !site.seen().any_of(Seen::OTHER) {
        profile_operands(site, a, b);
    }
    plain_equal(a, b)
}

/// Replaces a bound variable in a register by its value. Returns whether there was one.
#[inline(always)]
fn follow_register(frame: Registers, site: &Site, reg: R) -> bool {
    let (value, followed) = (frame.get(reg), frame.get(reg).follow());
    if followed != value {
        site.see(Seen::TRANSIENT);
        frame.set(reg, followed);
    }
    followed != value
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
                ($op:expr, $dst:ident, $a:ident, $b:expr, $other:ident) => {{
                    if let Some(result) = quick_arith(vm, step.site, $op, frame.get($a), $b) {
                        next!($dst = result)
                    }
                    [$a, $other]
                }};
            }
            macro_rules! past_constant {
                ($dst:ident = $value:expr) => {{
                    frame.set($dst, $value);
                    pc = pc.wrapping_add(2);
                    continue 'dispatch;
                }};
            }
            macro_rules! choose {
                ($reg:ident, $default:ident, |$key:ident| $case:expr) => {{
                    let value = frame.get($reg);
                    let $key = switch_key(value);
                    if let Some(case) = $case {
                        for load in case.loads {
                            // SAFETY: the verifier has checked the index against the case's key.
                            frame.set(load.dst.0, unsafe { value.field_unchecked(load.index) });
                        }
                        jump!(case.to)
                    } else if value.as_transient().is_none() {
                        jump!($default)
                    }
                    [$reg; 2]
                }};
            }
            macro_rules! order {
                ($a:ident, $holds:tt, $b:expr, $other:ident, $when:ident, $to:ident) => {{
                    let (a, b) = (frame.get($a), $b);
                    if a.both_ints(b) {
                        branch!(((a.bits() as i64) $holds (b.bits() as i64)) == $when, $to)
                    } else if let (Some(a), Some(b)) = (a.as_real(), b.as_real()) {
                        step.site.see(Seen::REAL);
                        branch!((a $holds b) == $when, $to)
                    } else if let (Some(a), Some(b)) = (a.as_char(), b.as_char()) {
                        step.site.see(Seen::CHAR);
                        branch!((a $holds b) == $when, $to)
                    }
                    [$a, $other]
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
                    [$callee; 2]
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

            macro_rules! general {
                () => {
                    transfer!(self.general(vm, frame, step.site))
                };
            }
            macro_rules! run_builtin {
                ($dst:ident = $outcome:expr) => {{
                    account!(Running);
                    let outcome = $outcome;
                    account!(InRuntime);
                    match outcome {
                        Ok(result) => next!($dst = result),
                        Err(stop) => transfer!(stop_at(vm, frame, step.site, stop)),
                    }
                }};
            }

            let [first, second]: [R; 2] = match step.op {
                Op::Unmade => {
                    make_step(step.site);
                    continue 'dispatch;
                }
                Op::General => general!(),
                Op::Move { dst, src } => next!(dst = frame.get(src)),
                Op::Const { dst, k } => next!(dst = k),
                Op::Capture { dst, index } => next!(dst = capture(index)),
                Op::Captures4 { loads } => {
                    loads.iter().for_each(|&(dst, index)| frame.set(dst, capture(index.into())));
                    next!()
                }
                Op::Captures { loads } => {
                    loads.iter().for_each(|load| frame.set(load.dst.0, capture(load.index)));
                    next!()
                }
                Op::Global { dst, slot } => {
                    if slot.get().as_transient().is_none() {
                        next!(dst = slot.get())
                    }
                    next!(dst = vm.read_global(slot))
                }
                Op::Add { dst, a, b } => arith!(ArithOp::Add, dst, a, frame.get(b), b),
                Op::Sub { dst, a, b } => arith!(ArithOp::Sub, dst, a, frame.get(b), b),
                Op::Mul { dst, a, b } => arith!(ArithOp::Mul, dst, a, frame.get(b), b),
                Op::AddK { dst, a, k } => arith!(ArithOp::Add, dst, a, k, a),
                Op::SubK { dst, a, k } => arith!(ArithOp::Sub, dst, a, k, a),
                Op::Arith { op, dst, a, b } => arith!(op, dst, a, frame.get(b), b),
                Op::ArithK { op, dst, a, k } => arith!(op, dst, a, k, a),
                Op::Cons { dst, head, tail } => {
                    next!(dst = vm.cons(frame.get(head), frame.get(tail)))
                }
                Op::Record2 { dst, fields, header } => {
                    next!(dst = vm.record_of(header, fields.map(|field| frame.get(field))))
                }
                Op::Record1 { dst, fields, header } => {
                    next!(dst = vm.record_of(header, fields.map(|field| frame.get(field))))
                }
                Op::Record3 { dst, fields, header } => {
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
                Op::Loop8 { dsts, srcs, to } => repeat!(dsts, srcs, to),
                Op::Test { cond, when, to } => match frame.get(cond) {
                    sym::TRUE => branch!(when, to),
                    sym::FALSE => branch!(!when, to),
                    _ => [cond; 2],
                },
                Op::Lt { a, b, when, to } => order!(a, <, frame.get(b), b, when, to),
                Op::Le { a, b, when, to } => order!(a, <=, frame.get(b), b, when, to),
                Op::LtK { a, when, to, k } => order!(a, <, k, a, when, to),
                Op::LeK { a, when, to, k } => order!(a, <=, k, a, when, to),
                Op::GtK { a, when, to, k } => order!(a, >, k, a, when, to),
                Op::GeK { a, when, to, k } => order!(a, >=, k, a, when, to),
                Op::Eq { a, b, when, to } => {
                    if let Some(equal) = quick_equal(step.site, frame.get(a), frame.get(b)) {
                        branch!(equal == when, to)
                    }
                    [a, b]
                }
                Op::EqK { a, when, to, k } => {
                    if let Some(equal) = quick_equal(step.site, frame.get(a), k) {
                        branch!(equal == when, to)
                    }
                    [a; 2]
                }
                Op::SwitchList { value, head, tail, cons, nil, default } => {
                    let list = frame.get(value);
                    if let Some(cell) = list.as_cons() {
                        frame.set(head, cell.head());
                        frame.set(tail, cell.tail());
                        jump!(cons)
                    } else if list == sym::NIL {
                        jump!(nil)
                    } else if list.as_transient().is_none() {
                        jump!(default)
                    }
                    [value; 2]
                }
                Op::SwitchRecord { value: reg, id, loads, to, default } => {
                    let value = frame.get(reg);
                    if let Some(record) = value.as_object()
                        && record.header().bits() as u32 == id
                    {
                        for (dst, index) in loads {
                            // SAFETY: the verifier has checked the index against the shape, and
                            // every record has the first field, which the padding loads.
                            frame.set(dst, unsafe { record.slot_unchecked(index.into()) }.get());
                        }
                        jump!(to)
                    } else if value.as_transient().is_none() {
                        jump!(default)
                    }
                    [reg; 2]
                }
                Op::Switch { value, default, ref cases } => {
                    choose!(value, default, |key| cases.iter().find(|case| case.key == key))
                }
                Op::SwitchMany { value, default, ref cases } => {
                    choose!(value, default, |key| cases.find(key))
                }
                Op::SwitchText { value, default, ref cases } => {
                    if let Some(text) = frame.get(value).as_string() {
                        jump!(find_text(cases, text).unwrap_or(default))
                    }
                    [value; 2]
                }
                Op::Field { dst, record, to, ref cache, feature } => {
                    let value = frame.get(record);
                    if let Some(field) = cache.hit(value) {
                        frame.set(dst, field);
                        jump!(to)
                    } else if value.as_transient().is_none() {
                        match cache.select(vm, step.site, value, feature) {
                            Ok(field) => frame.set(dst, field),
                            Err(missing) => jump!(missing),
                        }
                        jump!(to)
                    }
                    [record; 2]
                }
                Op::Accepts { callee, signature } => {
                    if frame.get(callee).as_closure().is_some_and(|p| p.signature == signature) {
                        next!()
                    }
                    general!()
                }
                Op::Call12 { callee, args, signature } => {
                    call_value!(callee, signature, args, frame.push(step.site))
                }
                Op::TailCall12 { callee, args, signature } => {
                    call_value!(callee, signature, args, frame)
                }
                Op::CallStatic14 { args, proc } => call_static!(proc, args, frame.push(step.site)),
                Op::TailCallStatic14 { args, proc } => call_static!(proc, args, frame),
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
                Op::Builtin { dst, arity, is_profiled, args, builtin } => {
                    let args = args.map(|arg| frame.get(arg));
                    if is_profiled && !args[0].is_immediate() {
                        profile_operand(step.site, args[0]);
                    }
                    run_builtin!(
                        dst = {
                            let outcome = (builtin.run)(vm, &args[..arity as usize]);
                            debug_assert!(
                                builtin.may_give(outcome),
                                "the result of {}",
                                builtin.name
                            );
                            outcome
                        }
                    )
                }
                Op::Shortcut { dst, args: [a, b, c], run } => {
                    if let Some(result) =
                        run(vm, step.site, frame.get(a), frame.get(b), frame.get(c))
                    {
                        next!(dst = result)
                    }
                    [a, b]
                }
                Op::Attribute { dst, object, register, ref cache, key } => {
                    frame.set(register, key);
                    if let Some(own) = frame.get(object).as_oz_object()
                        && let Some(at) =
                            cache.position(vm, step.site, own.get(Entity::LAYOUT), key)
                        && let Some(slot) = own.attribute(at)
                    {
                        past_constant!(dst = slot.get())
                    }
                    [object.into(); 2]
                }
                Op::SetAttribute { dst, object, register, src, ref cache, key } => {
                    frame.set(register, key);
                    if let Some(own) = frame.get(object).as_oz_object()
                        && let Some(at) =
                            cache.position(vm, step.site, own.get(Entity::LAYOUT), key)
                        && let Some(slot) = vm.own_attribute(own, at)
                    {
                        vm.store(slot, frame.get(src));
                        past_constant!(dst = sym::UNIT)
                    }
                    [object.into(); 2]
                }
                Op::NamedAttribute { dst, object, name, ref cache, ref key } => {
                    if let Some(own) = frame.get(object).as_oz_object()
                        && let layout = own.get(Entity::LAYOUT)
                        && let Some(at) =
                            cache.position_of_any(key, vm, step.site, layout, frame.get(name))
                        && let Some(slot) = own.attribute(at)
                    {
                        next!(dst = slot.get())
                    }
                    [object.into(), name.into()]
                }
                Op::SetNamedAttribute { dst, object, name, src, ref cache, ref key } => {
                    if let Some(own) = frame.get(object).as_oz_object()
                        && let layout = own.get(Entity::LAYOUT)
                        && let Some(at) =
                            cache.position_of_any(key, vm, step.site, layout, frame.get(name))
                        && let Some(slot) = vm.own_attribute(own, at)
                    {
                        vm.store(slot, frame.get(src));
                        next!(dst = sym::UNIT)
                    }
                    [object.into(), name.into()]
                }
                Op::NamedEntry { dst, entries, label, to, ref cache, ref key } => {
                    let table = frame.get(entries);
                    if let Some(at) =
                        cache.position_of_any(key, vm, step.site, table, frame.get(label))
                        && let Some(entry) =
                            field(table, at).filter(|entry| entry.as_object().is_some())
                    {
                        frame.set(dst, entry);
                        jump!(to)
                    }
                    [label.into(); 2]
                }
                Op::Feature { dst, object, register, ref cache, key } => {
                    frame.set(register, key);
                    let container = frame.get(object);
                    let found = match container.chunk_features() {
                        Some(features) => {
                            step.site.see(Seen::CHUNK);
                            cache.member(vm, step.site, features, key)
                        }
                        None => dot(vm, step.site, container, key),
                    };
                    if let Some(value) = found {
                        past_constant!(dst = value)
                    }
                    [object.into(); 2]
                }
                Op::Entry { dst, owner, register, of_class, to, ref cache, key } => {
                    frame.set(register, key);
                    if let Some(table) = methods(frame.get(owner), of_class)
                        && let Some(entry) = cache.member(vm, step.site, table, key)
                        && entry.as_object().is_some()
                    {
                        frame.set(dst, entry);
                        jump!(to)
                    }
                    if follow_register(frame, step.site, owner.into()) {
                        continue 'dispatch;
                    }
                    // The builtin has an operation of its own for the rest.
                    next!()
                }
                Op::NewVariable { dst } => next!(dst = vm.new_variable()),
                Op::Unify { dst, a, b } => {
                    run_builtin!(dst = vm.unify(frame.get(a), frame.get(b)).map(|()| sym::UNIT))
                }
                Op::CellGet { dst, cell } => {
                    if let Some(value) = content(frame.get(cell)) {
                        next!(dst = value)
                    }
                    [cell; 2]
                }
                Op::CellSet { dst, cell, src } => {
                    if let Some(slot) = vm.own_cell(frame.get(cell)) {
                        vm.store(slot, frame.get(src));
                        next!(dst = sym::UNIT)
                    }
                    [cell; 2]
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
                    [array, index]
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
                    [array, index]
                }
                Op::ReturnK { src, k } => {
                    if !vm.collection_is_overdue() {
                        account!(Running);
                        transfer!(return_from(frame, k))
                    }
                    frame.set(src, k);
                    general!()
                }
                Op::Return { src } => {
                    if !vm.collection_is_overdue() {
                        account!(Running);
                        transfer!(return_from(frame, frame.get(src)))
                    }
                    general!()
                }
            };
            if !(follow_register(frame, step.site, first)
                | follow_register(frame, step.site, second))
            {
                general!()
            }
        }
    }
}
