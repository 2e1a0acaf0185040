//! Chooses the operation for an instruction.

use std::cell::Cell;

use ozvm_bytecode::builtins::{ArrayForm, Inline, ObjectForm, OzForm};
use ozvm_bytecode::{ArithOp, Callee, Case, CompareOp, Dst, Instr, Key, Load, Pc, Reg, Rhs};
use ozvm_runtime::builtins::Builtin;
use ozvm_runtime::{Header, Module, Site, Value, sym};

use crate::cases::{CONS_KEY, Cases, FEW_CASES, QuickCase, TextCase};
use crate::member::ShapeCache;
use crate::op::{Low, Offset, Op, R, Step};
use crate::shortcut::shortcut;

pub fn quicken(site: &'static Site) -> Step {
    if let Instr::Const { dst, value } = site.instr()
        && let Some(op) = with_constant(site.next(), *dst, site.proc.module.constant(*value))
    {
        site.next().has_run.set(true);
        return Step { op, site: site.next() };
    }
    match (operation(site), site.instr()) {
        (Some(op), Instr::Loop { target, .. }) => Step { op, site: site.proc.site(*target) },
        (op, _) => Step { op: op.unwrap_or(Op::General), site },
    }
}

/// One operation for a `Const` and the instruction at `site`, which follows it.
fn with_constant(site: &'static Site, register: Dst, key: Value) -> Option<Op> {
    let (dst, builtin, args) = match site.instr() {
        Instr::Return { src } if *src == register.reg() => {
            return Some(Op::ReturnK { src: r(src), k: key });
        }
        Instr::Builtin { dst, builtin, args } => {
            (*dst, site.proc.module.builtins[builtin.index()], args)
        }
        _ => return None,
    };
    if args.get(1) != Some(&register.reg()) || !key.is_immediate() {
        return None;
    }
    let ([object, register, src], cache) = (low_operands(args)?, ShapeCache::default());
    let (result, dst) = (dst.reg(), low(dst.0)?);
    Some(match builtin.description.inline? {
        Inline::Object(ObjectForm::Get) => Op::Attribute { dst, object, register, cache, key },
        Inline::Object(ObjectForm::Set) => {
            Op::SetAttribute { dst, object, register, src, cache, key }
        }
        Inline::Oz(OzForm::Dot) => Op::Feature { dst, object, register, cache, key },
        Inline::Object(form @ (ObjectForm::Entry | ObjectForm::ClassEntry)) => {
            let to = (STEP + offset(site, &after_finding(site.next(), result))).try_into().ok()?;
            Op::Entry {
                dst,
                owner: object,
                register,
                of_class: form == ObjectForm::ClassEntry,
                to,
                cache,
                key,
            }
        }
        _ => return None,
    })
}

/// For a builtin that looks up the name in its second operand.
fn with_name(site: &'static Site, result: Dst, builtin: &Builtin, args: &[Reg]) -> Option<Op> {
    let Inline::Object(form) = builtin.description.inline? else { return None };
    let ([object, name, src], dst) = (low_operands(args)?, low(result.0)?);
    let (cache, key) = (ShapeCache::default(), Cell::new(Value::HOLE));
    Some(match form {
        ObjectForm::Get => Op::NamedAttribute { dst, object, name, cache, key },
        ObjectForm::Set => Op::SetNamedAttribute { dst, object, name, src, cache, key },
        ObjectForm::LabelEntry => {
            let to = offset(site, &after_finding(site.next(), result.reg())).try_into().ok()?;
            Op::NamedEntry { dst, entries: object, label: name, to, cache, key }
        }
        _ => return None,
    })
}

/// Where control goes from `site` if a register is known to hold a procedure or a record.
fn after_finding(site: &'static Site, found: Reg) -> Pc {
    match *site.instr() {
        Instr::Compare { op: CompareOp::Eq, lhs, rhs: Rhs::Const(k), when, target }
            if lhs == found && site.proc.module.constant(k) == sym::UNIT =>
        {
            site.has_run.set(true);
            if when { site.next().pc } else { target }
        }
        _ => site.pc,
    }
}

const STEP: Offset = size_of::<Step>() as Offset;

fn low(number: u32) -> Option<Low> {
    number.try_into().ok()
}

fn low_padded<const N: usize>(
    regs: impl ExactSizeIterator<Item = R>,
    filler: R,
) -> Option<[Low; N]> {
    let wide: [R; N] = padded(regs, filler)?;
    wide.iter().all(|&reg| reg <= Low::MAX.into()).then(|| wide.map(|reg| reg as Low))
}

fn low_operands<const N: usize>(regs: &[Reg]) -> Option<[Low; N]> {
    low_padded(regs.iter().map(r), 0)
}

/// Further loads take the first field to the scratch register.
fn padded_loads<T: TryFrom<u32>, const N: usize>(
    site: &Site,
    loads: &[Load],
) -> Option<[(T, T); N]> {
    let filler = Load { dst: Dst(scratch(site).into()), index: 0 };
    let all = loads.iter().copied().chain(std::iter::repeat(filler)).take(N.max(loads.len()));
    let narrow = |load: Load| Some((load.dst.0.try_into().ok()?, load.index.try_into().ok()?));
    all.map(narrow).collect::<Option<Vec<_>>>()?.try_into().ok()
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

pub fn offset(site: &Site, target: &Pc) -> Offset {
    (target.0 as Offset - site.pc.0 as Offset) * STEP
}

/// A register that nothing reads.
fn scratch(site: &Site) -> R {
    site.proc.code.registers as R
}

fn operation(site: &'static Site) -> Option<Op> {
    let module = site.proc.module;
    Some(match site.instr() {
        Instr::Move { dst, src } => Op::Move { dst: d(dst), src: r(src) },
        Instr::Const { dst, value } => Op::Const { dst: d(dst), k: module.constant(*value) },
        Instr::Captures { loads, .. } => match &**loads {
            [load] => Op::Capture { dst: d(&load.dst), index: load.index },
            loads @ [_, ..] if let Some(loads) = padded_loads(site, loads) => {
                Op::Captures4 { loads }
            }
            loads => Op::Captures { loads },
        },
        Instr::Global { dst, slot } => Op::Global { dst: d(dst), slot: module.global(*slot) },
        Instr::Arith { dst, op, lhs, rhs } => arith(module, *op, d(dst), r(lhs), rhs),
        Instr::Cons { dst, head, tail } => Op::Cons { dst: d(dst), head: r(head), tail: r(tail) },
        Instr::Record { dst, shape, fields } => {
            let (dst, header) = (d(dst), module.header(*shape));
            match &**fields {
                [a, b] => Op::Record2 { dst, fields: [r(a), r(b)], header },
                [a] => Op::Record1 { dst, fields: [r(a)], header },
                [a, b, c] => Op::Record3 { dst, fields: [r(a), r(b), r(c)], header },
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
                _ if let Some(dsts) = padded(dsts.iter().map(d), scratch(site)) => {
                    Op::Loop4 { dsts, srcs: operands(srcs)?, to }
                }
                _ => {
                    let dsts = low_padded(dsts.iter().map(d), scratch(site))?;
                    Op::Loop8 { dsts, srcs: low_operands(srcs)?, to }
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
            let mut to = STEP as u16;
            if let Instr::Jump { target } = site.next().instr()
                && let Ok(further) = offset(site, target).try_into()
            {
                site.next().has_run.set(true);
                to = further;
            }
            let (cache, feature) = (ShapeCache::default(), module.constant(*feature));
            Op::Field { dst: d(dst), record: r(record), to, cache, feature }
        }
        Instr::Accepts { callee, signature, .. } => {
            Op::Accepts { callee: r(callee), signature: *signature }
        }
        &Instr::Call { callee, signature, ref args, .. } => match (callee, operands(args)) {
            (Callee::Static(id), Some(args)) => Op::CallStatic2 { args, proc: module.proc(id) },
            (Callee::Static(id), _) => match operands(args) {
                Some(args) => Op::CallStatic7 { args, proc: module.proc(id) },
                None => Op::CallStatic14 { args: low_operands(args)?, proc: module.proc(id) },
            },
            (Callee::Value(reg) | Callee::Known(_, reg), few) => match few {
                Some(args) => Op::Call2 { callee: r(&reg), args, signature },
                None if let Some(args) = operands(args) => {
                    Op::Call5 { callee: r(&reg), args, signature }
                }
                None => Op::Call12 { callee: r(&reg), args: low_operands(args)?, signature },
            },
        },
        &Instr::TailCall { callee, signature, ref args } => match (callee, operands(args)) {
            (Callee::Static(id), Some(args)) => Op::TailCallStatic2 { args, proc: module.proc(id) },
            (Callee::Static(id), _) => match operands(args) {
                Some(args) => Op::TailCallStatic7 { args, proc: module.proc(id) },
                None => Op::TailCallStatic14 { args: low_operands(args)?, proc: module.proc(id) },
            },
            (Callee::Value(reg) | Callee::Known(_, reg), few) => match few {
                Some(args) => Op::TailCall2 { callee: r(&reg), args, signature },
                None if let Some(args) = operands(args) => {
                    Op::TailCall5 { callee: r(&reg), args, signature }
                }
                None => Op::TailCall12 { callee: r(&reg), args: low_operands(args)?, signature },
            },
        },
        Instr::Builtin { dst, builtin, args } => {
            let builtin = module.builtins[builtin.index()];
            with_name(site, *dst, builtin, args)
                .or_else(|| Some(call_builtin(d(dst), builtin, builtin_operands(args)?)))?
        }
        Instr::Return { src } => Op::Return { src: r(src) },
        Instr::SetGlobal { .. }
        | Instr::SetCapture { .. }
        | Instr::Entail { .. }
        | Instr::Raise { .. } => return None,
    })
}

/// The padding repeats the first, since a shortcut that fails looks into its operands, and any other
/// register may be dead.
fn builtin_operands(args: &[Reg]) -> Option<[R; 3]> {
    padded(args.iter().map(r), args.first().map_or(0, r))
}

fn call_builtin(dst: R, builtin: &'static Builtin, args: [R; 3]) -> Op {
    let (form, [a, b, c]) = (builtin.description.inline, args);
    match form {
        Some(Inline::NewVariable) => Op::NewVariable { dst },
        Some(Inline::Unify) => Op::Unify { dst, a, b },
        Some(Inline::CellGet) => Op::CellGet { dst, cell: a },
        Some(Inline::CellSet) => Op::CellSet { dst, cell: a, src: b },
        Some(Inline::Array(ArrayForm::Sub)) => Op::ArraySub { dst, array: a, index: b },
        Some(Inline::Array(ArrayForm::Update)) => {
            Op::ArrayUpdate { dst, array: a, index: b, element: c }
        }
        _ if let Some(run) = form.and_then(shortcut) => Op::Shortcut { dst, args, run },
        _ => Op::Builtin {
            dst,
            arity: builtin.arity as u8,
            is_profiled: form.is_some(),
            args,
            builtin,
        },
    }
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
    let default = offset(site, default);
    let text = |case: &Case| match case.key {
        Key::Const(id) => Some(TextCase {
            text: module.constant(id).as_string()?,
            to: offset(site, &case.target),
        }),
        _ => None,
    };
    match cases {
        [Case { key: Key::Record(shape), loads, target }]
            if let Some(loads) = padded_loads(site, loads) =>
        {
            let (id, to) = (module.header(*shape).bits() as u32, offset(site, target));
            return Some(Op::SwitchRecord { value, id, loads, to, default });
        }
        [_, ..] if let Some(cases) = cases.iter().map(text).collect() => {
            return Some(Op::SwitchText { value, default, cases });
        }
        _ => {}
    }
    let quick = |case: &'static Case| {
        let key = match case.key {
            Key::Const(id) => Some(module.constant(id)).filter(|k| k.equals_only_itself())?.bits(),
            Key::Cons => CONS_KEY,
            Key::Record(shape) => module.header(shape).bits(),
            Key::Cell => Header::CELL.bits(),
        };
        Some(QuickCase { key, loads: &case.loads, to: offset(site, &case.target) })
    };
    let cases: Vec<QuickCase> = cases.iter().map(quick).collect::<Option<_>>()?;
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
        return Some(Op::SwitchList { value, head: field(0), tail: field(1), cons, nil, default });
    }
    if cases.len() > FEW_CASES {
        return Some(Op::SwitchMany { value, default, cases: Cases::new(&cases) });
    }
    Some(Op::Switch { value, default, cases: cases.into() })
}
