//! The interpreter's quick form of a procedure: one fixed-size operation for each instruction,
//! with constants, shapes and targets resolved. Each is made when its instruction first runs,
//! which also tells the JIT which paths are worth compiling.

use std::cell::Cell;

use ozvm_bytecode::builtins::{ArrayForm, Inline};
use ozvm_bytecode::{
    ArithOp, Callee, Case, CompareOp, Dst, Instr, Key, Load, Pc, Reg, Rhs, Signature,
};
use ozvm_runtime::builtins::Builtin;
use ozvm_runtime::{Header, Module, Proc, Site, Value, sym};

/// A register number.
pub type R = u16;
/// From one operation to another, in bytes.
pub type Offset = i32;

#[repr(C)]
pub struct Step {
    pub op: Op,
    /// The instruction's own site; for a loop, that of its target.
    pub site: &'static Site,
}

/// `k` is a constant operand. Lists of registers are padded by repeating one.
#[repr(u16)]
pub enum Op {
    /// The instruction has never run; see [`make_step`].
    Unmade,
    /// No quick form: left to `Interpreter::step`.
    General,
    Move {
        dst: R,
        src: R,
    },
    Const {
        dst: R,
        k: Value,
    },
    Capture {
        dst: R,
        index: u32,
    },
    Captures {
        loads: &'static [Load],
    },
    Global {
        dst: R,
        slot: &'static Cell<Value>,
    },
    Add {
        dst: R,
        a: R,
        b: R,
    },
    Sub {
        dst: R,
        a: R,
        b: R,
    },
    Mul {
        dst: R,
        a: R,
        b: R,
    },
    AddK {
        dst: R,
        a: R,
        k: Value,
    },
    SubK {
        dst: R,
        a: R,
        k: Value,
    },
    Arith {
        op: ArithOp,
        dst: R,
        a: R,
        b: R,
    },
    ArithK {
        op: ArithOp,
        dst: R,
        a: R,
        k: Value,
    },
    Cons {
        dst: R,
        head: R,
        tail: R,
    },
    Record2 {
        dst: R,
        fields: [R; 2],
        header: Header,
    },
    Record {
        dst: R,
        header: Header,
        fields: *const Reg,
    },
    Closure {
        dst: R,
        proc: &'static Proc,
        captures: *const Reg,
    },
    FillHole {
        block: R,
        src: R,
    },
    Jump {
        to: Offset,
    },
    Loop2 {
        dsts: [R; 2],
        srcs: [R; 2],
        to: Offset,
    },
    Loop4 {
        dsts: [R; 4],
        srcs: [R; 4],
        to: Offset,
    },
    Test {
        cond: R,
        when: bool,
        to: Offset,
    },
    Lt {
        a: R,
        b: R,
        when: bool,
        to: Offset,
    },
    Le {
        a: R,
        b: R,
        when: bool,
        to: Offset,
    },
    Eq {
        a: R,
        b: R,
        when: bool,
        to: Offset,
    },
    LtK {
        a: R,
        when: bool,
        to: Offset,
        k: Value,
    },
    GtK {
        a: R,
        when: bool,
        to: Offset,
        k: Value,
    },
    LeK {
        a: R,
        when: bool,
        to: Offset,
        k: Value,
    },
    GeK {
        a: R,
        when: bool,
        to: Offset,
        k: Value,
    },
    EqK {
        a: R,
        when: bool,
        to: Offset,
        k: Value,
    },
    /// A switch between a list cell and `nil`.
    SwitchList {
        value: R,
        head: R,
        tail: R,
        cons: Offset,
        nil: Offset,
    },
    Switch {
        value: R,
        default: Offset,
        cases: Box<[QuickCase]>,
    },
    Field {
        dst: R,
        record: R,
        feature: Value,
    },
    Accepts {
        callee: R,
        signature: Signature,
    },
    Call2 {
        callee: R,
        args: [R; 2],
        signature: Signature,
    },
    Call5 {
        callee: R,
        args: [R; 5],
        signature: Signature,
    },
    CallStatic2 {
        args: [R; 2],
        proc: &'static Proc,
    },
    CallStatic7 {
        args: [R; 7],
        proc: &'static Proc,
    },
    TailCall2 {
        callee: R,
        args: [R; 2],
        signature: Signature,
    },
    TailCall5 {
        callee: R,
        args: [R; 5],
        signature: Signature,
    },
    TailCallStatic2 {
        args: [R; 2],
        proc: &'static Proc,
    },
    TailCallStatic7 {
        args: [R; 7],
        proc: &'static Proc,
    },
    Builtin {
        dst: R,
        arity: u8,
        args: [R; 3],
        builtin: &'static Builtin,
    },
    CellGet {
        dst: R,
        cell: R,
    },
    ArraySub {
        dst: R,
        array: R,
        index: R,
    },
    ArrayUpdate {
        dst: R,
        array: R,
        index: R,
        element: R,
    },
    Return {
        src: R,
    },
}

const _: () = assert!(size_of::<Step>() == 32);

pub struct QuickCase {
    /// See [`switch_key`]. Cases are sorted by it.
    pub key: u64,
    pub loads: &'static [Load],
    pub to: Offset,
}

const CONS_KEY: u64 = 1;

/// One word that tells immediates, list cells, and objects by header apart.
#[inline(always)]
pub fn switch_key(value: Value) -> u64 {
    match value.as_object() {
        Some(object) => object.header().bits(),
        None if value.as_cons().is_some() => CONS_KEY,
        None => value.bits(),
    }
}

/// Makes the operations of `proc` unless it has them.
#[inline]
pub fn prepare(proc: &'static Proc) {
    if proc.first_op.get().is_null() {
        make_steps(proc);
    }
}

#[cold]
fn make_steps(proc: &'static Proc) {
    let body = proc.body();
    let mut steps: Vec<_> = body.sites.iter().map(|site| Step { op: Op::Unmade, site }).collect();
    let first = steps.as_mut_ptr();
    for (index, site) in body.sites.iter().enumerate() {
        site.op.set(first.wrapping_add(index).cast_const().cast());
    }
    proc.first_op.set(first.cast_const().cast());
    body.ops.get_or_init(|| Box::new(steps));
}

/// Replaces the `Op::Unmade` of an instruction that is about to run for the first time.
#[cold]
#[inline(never)]
pub fn make_step(site: &'static Site) {
    site.has_run.set(true);
    let step = match (quicken(site), site.instr()) {
        (Some(op), Instr::Loop { target, .. }) => Step { op, site: site.proc.site(*target) },
        (op, _) => Step { op: op.unwrap_or(Op::General), site },
    };
    // SAFETY: `make_steps` set this pointer, and the dispatch loop reads the step anew afterwards.
    unsafe { site.op.get().cast::<Step>().cast_mut().write(step) };
}

fn r(reg: &Reg) -> R {
    reg.0 as R
}

fn d(dst: &Dst) -> R {
    dst.0 as R
}

fn padded<const N: usize>(regs: impl ExactSizeIterator<Item = R>, filler: R) -> Option<[R; N]> {
    let mut list = [filler; N];
    (regs.len() <= N).then(|| {
        list.iter_mut().zip(regs).for_each(|(place, reg)| *place = reg);
        list
    })
}

fn operands<const N: usize>(regs: &[Reg]) -> Option<[R; N]> {
    padded(regs.iter().map(r), 0)
}

fn offset(site: &Site, target: &Pc) -> Offset {
    (target.0 as Offset - site.pc.0 as Offset) * size_of::<Step>() as Offset
}

/// A register that nothing reads.
fn scratch(site: &Site) -> R {
    site.proc.code.registers as R
}

fn quicken(site: &'static Site) -> Option<Op> {
    let module = site.proc.module;
    Some(match site.instr() {
        Instr::Move { dst, src } => Op::Move { dst: d(dst), src: r(src) },
        Instr::Const { dst, value } => Op::Const { dst: d(dst), k: module.constant(*value) },
        Instr::Captures { loads, .. } => match &**loads {
            [load] => Op::Capture { dst: d(&load.dst), index: load.index },
            loads => Op::Captures { loads },
        },
        Instr::Global { dst, slot } => Op::Global { dst: d(dst), slot: module.global(*slot) },
        Instr::Arith { dst, op, lhs, rhs } => arith(module, *op, d(dst), r(lhs), rhs),
        Instr::Cons { dst, head, tail } => Op::Cons { dst: d(dst), head: r(head), tail: r(tail) },
        Instr::Record { dst, shape, fields } => {
            let (dst, header) = (d(dst), module.header(*shape));
            match &**fields {
                [a, b] => Op::Record2 { dst, fields: [r(a), r(b)], header },
                fields => Op::Record { dst, header, fields: fields.as_ptr() },
            }
        }
        Instr::Closure { dst, proc, captures } => {
            Op::Closure { dst: d(dst), proc: module.proc(*proc), captures: captures.as_ptr() }
        }
        Instr::FillHole { block, src } => Op::FillHole { block: r(block), src: r(src) },
        Instr::Jump { target } => Op::Jump { to: offset(site, target) },
        Instr::Loop { dsts, srcs, target } => {
            let to = offset(site, target);
            match (padded(dsts.iter().map(d), scratch(site)), operands(srcs)) {
                (Some(dsts), Some(srcs)) => Op::Loop2 { dsts, srcs, to },
                _ => {
                    let dsts = padded(dsts.iter().map(d), scratch(site))?;
                    Op::Loop4 { dsts, srcs: operands(srcs)?, to }
                }
            }
        }
        Instr::Test { cond, when, target } => {
            Op::Test { cond: r(cond), when: *when, to: offset(site, target) }
        }
        Instr::Compare { op, lhs, rhs, when, target } => {
            compare(module, *op, r(lhs), rhs, *when, offset(site, target))
        }
        Instr::Switch { value, cases, default, .. } => switch(site, r(value), cases, default)?,
        Instr::Field { record, feature, dst, .. } => {
            Op::Field { dst: d(dst), record: r(record), feature: module.constant(*feature) }
        }
        Instr::Accepts { callee, signature, .. } => {
            Op::Accepts { callee: r(callee), signature: *signature }
        }
        &Instr::Call { callee, signature, ref args, .. } => match (callee, operands(args)) {
            (Callee::Static(id), Some(args)) => Op::CallStatic2 { args, proc: module.proc(id) },
            (Callee::Static(id), _) => {
                Op::CallStatic7 { args: operands(args)?, proc: module.proc(id) }
            }
            (Callee::Value(reg) | Callee::Known(_, reg), few) => match few {
                Some(args) => Op::Call2 { callee: r(&reg), args, signature },
                None => Op::Call5 { callee: r(&reg), args: operands(args)?, signature },
            },
        },
        &Instr::TailCall { callee, signature, ref args } => match (callee, operands(args)) {
            (Callee::Static(id), Some(args)) => Op::TailCallStatic2 { args, proc: module.proc(id) },
            (Callee::Static(id), _) => {
                Op::TailCallStatic7 { args: operands(args)?, proc: module.proc(id) }
            }
            (Callee::Value(reg) | Callee::Known(_, reg), few) => match few {
                Some(args) => Op::TailCall2 { callee: r(&reg), args, signature },
                None => Op::TailCall5 { callee: r(&reg), args: operands(args)?, signature },
            },
        },
        Instr::Builtin { dst, builtin, args } => {
            let (dst, builtin) = (d(dst), module.builtins[builtin.index()]);
            match (builtin.description.inline, operands::<3>(args)?) {
                (Some(Inline::CellGet), [cell, ..]) => Op::CellGet { dst, cell },
                (Some(Inline::Array(ArrayForm::Sub)), [array, index, _]) => {
                    Op::ArraySub { dst, array, index }
                }
                (Some(Inline::Array(ArrayForm::Update)), [array, index, element]) => {
                    Op::ArrayUpdate { dst, array, index, element }
                }
                (_, args) => Op::Builtin { dst, arity: builtin.arity as u8, args, builtin },
            }
        }
        Instr::Return { src } => Op::Return { src: r(src) },
        Instr::SetGlobal { .. }
        | Instr::SetCapture { .. }
        | Instr::Entail { .. }
        | Instr::Raise { .. } => return None,
    })
}

fn arith(module: &Module, op: ArithOp, dst: R, a: R, rhs: &Rhs) -> Op {
    match (op, rhs) {
        (ArithOp::Add, Rhs::Reg(b)) => Op::Add { dst, a, b: r(b) },
        (ArithOp::Sub, Rhs::Reg(b)) => Op::Sub { dst, a, b: r(b) },
        (ArithOp::Mul, Rhs::Reg(b)) => Op::Mul { dst, a, b: r(b) },
        (_, Rhs::Reg(b)) => Op::Arith { op, dst, a, b: r(b) },
        (ArithOp::Add, Rhs::Const(k)) => Op::AddK { dst, a, k: module.constant(*k) },
        (ArithOp::Sub, Rhs::Const(k)) => Op::SubK { dst, a, k: module.constant(*k) },
        (_, Rhs::Const(k)) => Op::ArithK { op, dst, a, k: module.constant(*k) },
    }
}

fn compare(module: &Module, op: CompareOp, a: R, rhs: &Rhs, when: bool, to: Offset) -> Op {
    match rhs {
        Rhs::Reg(b) => match op {
            CompareOp::Eq => Op::Eq { a, b: r(b), when, to },
            CompareOp::Lt => Op::Lt { a, b: r(b), when, to },
            CompareOp::Le => Op::Le { a, b: r(b), when, to },
            CompareOp::Gt => Op::Lt { a: r(b), b: a, when, to },
            CompareOp::Ge => Op::Le { a: r(b), b: a, when, to },
        },
        Rhs::Const(constant) => {
            let k = module.constant(*constant);
            match op {
                CompareOp::Eq => Op::EqK { a, when, to, k },
                CompareOp::Lt => Op::LtK { a, when, to, k },
                CompareOp::Le => Op::LeK { a, when, to, k },
                CompareOp::Gt => Op::GtK { a, when, to, k },
                CompareOp::Ge => Op::GeK { a, when, to, k },
            }
        }
    }
}

fn switch(site: &Site, value: R, cases: &'static [Case], default: &Pc) -> Option<Op> {
    let module = site.proc.module;
    let quick = |case: &'static Case| {
        let key = match case.key {
            Key::Const(id) => Some(module.constant(id)).filter(|k| k.equals_only_itself())?.bits(),
            Key::Cons => CONS_KEY,
            Key::Record(shape) => module.header(shape).bits(),
            Key::Cell => Header::CELL.bits(),
        };
        Some(QuickCase { key, loads: &case.loads, to: offset(site, &case.target) })
    };
    let mut cases: Vec<QuickCase> = cases.iter().map(quick).collect::<Option<_>>()?;
    let default = offset(site, default);
    let case = |key| cases.iter().find(|case| case.key == key);
    let loads = case(CONS_KEY).map_or(&[][..], |case| case.loads);
    if loads.len() <= 2
        && loads.windows(2).all(|pair| pair[0].index != pair[1].index)
        && cases.iter().all(|case| [CONS_KEY, sym::NIL.bits()].contains(&case.key))
    {
        let field = |index| {
            let load = loads.iter().find(|load| load.index == index);
            load.map_or(scratch(site), |load| d(&load.dst))
        };
        let [cons, nil] = [CONS_KEY, sym::NIL.bits()].map(|k| case(k).map_or(default, |c| c.to));
        return Some(Op::SwitchList { value, head: field(0), tail: field(1), cons, nil });
    }
    cases.sort_by_key(|case| case.key);
    Some(Op::Switch { value, default, cases: cases.into() })
}
