//! Checks that a unit is well formed, so that neither tier has to.

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::fmt;

use crate::{
    Callee, Case, Const, ConstId, Dst, Instr, Key, Literal, Liveness, Load, Part, PatternNode, Pc,
    Proc, ProcId, Reg, Shape, Signature, Span, Unit, Word,
};

/// The most registers that a procedure may have.
pub const MAX_REGISTERS: u32 = 60_000;

/// Where a unit is malformed, and how.
#[derive(Debug)]
pub struct VerifyError(pub String);

impl fmt::Display for VerifyError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Error for VerifyError {}

type Check = Result<(), VerifyError>;

macro_rules! ensure {
    ($condition:expr, $($message:tt)*) => {{
        let holds: bool = $condition;
        if !holds {
            return Err(VerifyError(format!($($message)*)));
        }
    }};
}

mod patches;

/// Says where a fault is.
fn at(check: Check, place: impl FnOnce() -> String) -> Check {
    check.map_err(|fault| VerifyError(format!("{}: {fault}", place())))
}

pub fn verify(unit: &Unit) -> Result<(), VerifyError> {
    for (index, shape) in unit.shapes.iter().enumerate() {
        at(check_shape(unit, shape), || format!("shape{index}"))?;
    }
    for (index, value) in unit.consts.iter().enumerate() {
        at(check_const(unit, value, index), || format!("k{index}"))?;
    }
    let main = procedure(unit, unit.main)?;
    ensure!(main.captures == 0, "the top level has captures");
    ensure!(main.signature == Signature::UNARY, "the top level does not take one argument");
    for (index, proc) in unit.procs.iter().enumerate() {
        at(check_proc(unit, proc), || format!("proc{index} `{}`", proc.name))?;
    }
    check_alternates_are_private(unit)
}

fn procedure(unit: &Unit, id: ProcId) -> Result<&Proc, VerifyError> {
    unit.procs.get(id.index()).ok_or_else(|| VerifyError(format!("there is no {id:?}")))
}

fn check_fieldless(unit: &Unit, id: ConstId) -> Check {
    ensure!(id.index() < unit.consts.len(), "there is no {id:?}");
    let value = &unit.consts[id.index()];
    ensure!(
        !matches!(value, Const::Cons(..) | Const::Record(..) | Const::Closure(_) | Const::Hole),
        "{id:?} is not a literal"
    );
    Ok(())
}

fn check_shape(unit: &Unit, shape: &Shape) -> Check {
    ensure!(!shape.features.is_empty(), "it has no features");
    check_fieldless(unit, shape.label)?;
    let is_symbol = |label: &Const| {
        !matches!(label, Const::Int(_)) && label.feature_rank(shape.label).is_some()
    };
    ensure!(is_symbol(&unit.consts[shape.label.index()]), "its label is no symbol");
    let mut previous = None;
    for &feature in &shape.features {
        check_fieldless(unit, feature)?;
        let rank = unit.consts[feature.index()].feature_rank(feature);
        ensure!(rank.is_some(), "{feature:?} cannot be a feature");
        ensure!(previous < rank, "the feature {feature:?} is repeated or out of order");
        previous = rank;
    }
    Ok(())
}

fn check_const(unit: &Unit, value: &Const, index: usize) -> Check {
    let earlier = |id: &ConstId| id.index() < index;
    match value {
        Const::Word(word) => ensure!(word.width <= Word::MAX_WIDTH, "it is too wide"),
        Const::Cons(head, tail) => ensure!(earlier(head) && earlier(tail), "it refers forwards"),
        Const::Record(shape, fields) => {
            ensure!(shape.index() < unit.shapes.len(), "there is no {shape:?}");
            let Shape { label, features } = &unit.shapes[shape.index()];
            check_count(fields.len(), features.len(), "fields")?;
            ensure!(
                fields.iter().chain(features).chain([label]).all(earlier),
                "it refers forwards"
            );
        }
        Const::Closure(proc) => {
            check_count(0, procedure(unit, *proc)?.captures as usize, "captures")?;
        }
        _ => {}
    }
    Ok(())
}

fn check_count(found: usize, expected: usize, what: &str) -> Check {
    ensure!(found == expected, "it has {found} {what} instead of {expected}");
    Ok(())
}

fn check_span(unit: &Unit, span: Span) -> Check {
    ensure!((span.file as usize) < unit.files.len(), "there is no file {}", span.file);
    Ok(())
}

fn check_proc(unit: &Unit, proc: &Proc) -> Check {
    let args = proc.signature.args();
    check_signature(proc.signature)?;
    ensure!(args < proc.registers as usize, "it has too few registers for its arguments");
    ensure!(proc.registers <= MAX_REGISTERS, "it has too many registers");
    ensure!(proc.code.last().is_some_and(|last| !last.falls_through()), "control runs off its end");
    check_count(proc.spans.len(), proc.code.len(), "spans")?;
    check_span(unit, proc.span)?;
    if let Some(alternate) = proc.alternate {
        check_alternate(proc, procedure(unit, alternate)?)?;
    }
    for (pc, (instr, &span)) in (0..).map(Pc).zip(proc.code.iter().zip(&proc.spans)) {
        let check = check_span(unit, span)
            .and_then(|()| check_parts(unit, proc, instr, pc))
            .and_then(|()| check_instr(unit, proc, instr));
        at(check, || format!("{pc:?} {}", instr.name()))?;
    }
    check_handlers(proc)?;
    check_loops(proc)?;
    patches::check_patches(proc)?;
    let liveness = Liveness::of(proc);
    match liveness.before(Pc(0)).iter().find(|reg| reg.index() > args) {
        Some(reg) => Err(VerifyError(format!("@0: {reg:?} may be read before it is written"))),
        None => Ok(()),
    }
}

fn check_signature(signature: Signature) -> Check {
    match signature.oz_arity() {
        Some(arity) => ensure!(arity <= Signature::MAX_ARGS, "its arity is too large"),
        None => ensure!(signature.args() > 0, "its signature is empty"),
    }
    Ok(())
}

fn check_alternate(primary: &Proc, alternate: &Proc) -> Check {
    let (first, second) = (primary.signature, alternate.signature);
    ensure!(alternate.captures == primary.captures, "its alternate has other captures");
    ensure!(alternate.alternate.is_none(), "its alternate has one in turn");
    ensure!(!second.is_curried(), "its alternate is curried");
    ensure!(
        first != second && first.oz_arity() == second.oz_arity(),
        "its alternate takes {second:?}"
    );
    Ok(())
}

/// Checks that each alternate has one primary, and no closures of its own.
fn check_alternates_are_private(unit: &Unit) -> Check {
    let mut alternates = BTreeSet::new();
    for id in unit.procs.iter().filter_map(|proc| proc.alternate) {
        ensure!(alternates.insert(id), "{id:?} is the alternate of two procedures");
    }
    let constant = unit.consts.iter().filter_map(|value| match value {
        Const::Closure(proc) => Some(proc),
        _ => None,
    });
    let made = unit.procs.iter().flat_map(|proc| &proc.code).filter_map(|instr| match instr {
        Instr::Closure { proc, .. } => Some(proc),
        _ => None,
    });
    for id in constant.chain(made) {
        ensure!(!alternates.contains(id), "there is a closure of the alternate {id:?}");
    }
    Ok(())
}

/// Checks that each register, index and target is in range.
fn check_parts(unit: &Unit, proc: &Proc, instr: &Instr, pc: Pc) -> Check {
    let goes_back = matches!(instr, Instr::Loop { .. });
    let mut fault = None;
    instr.visit(&mut |part| {
        let valid = match part {
            Part::Reg(reg) => reg.0 < proc.registers,
            Part::Dst(dst) => is_writable(proc, dst),
            Part::Pc(target) => target.index() < proc.code.len() && (target <= pc) == goes_back,
            Part::ConstId(id) => id.index() < unit.consts.len(),
            Part::ShapeId(id) => id.index() < unit.shapes.len(),
            Part::PatternId(id) => id.index() < unit.patterns.len(),
            Part::ProcId(id) => id.index() < unit.procs.len(),
            Part::BuiltinId(id) => id.index() < unit.builtins.len(),
            Part::GlobalId(id) => id.0 < unit.globals,
        };
        if !valid {
            fault.get_or_insert(part);
        }
    });
    fault.map_or(Ok(()), |part| Err(VerifyError(format!("{part:?} is out of range"))))
}

fn is_writable(proc: &Proc, dst: Dst) -> bool {
    (1..proc.registers).contains(&dst.0)
}

/// Checks what is particular to an instruction whose parts are in range.
fn check_instr(unit: &Unit, proc: &Proc, instr: &Instr) -> Check {
    match instr {
        Instr::Captures { closure, loads } => {
            ensure!(*closure == Reg::CLOSURE, "{closure:?} is not the running closure");
            check_loads(loads, proc.captures as usize)
        }
        Instr::Record { shape, fields, .. } => {
            check_count(fields.len(), unit.shapes[shape.index()].features.len(), "fields")
        }
        Instr::Closure { proc, captures, .. } => {
            check_count(captures.len(), unit.procs[proc.index()].captures as usize, "captures")
        }
        Instr::Loop { dsts, srcs, .. } => {
            check_count(srcs.len(), dsts.len(), "sources")?;
            check_distinct(dsts.iter().copied())
        }
        Instr::Switch { cases, .. } => cases.iter().try_for_each(|case| check_case(unit, case)),
        Instr::Field { feature, .. } => check_fieldless(unit, *feature),
        Instr::Entail { pattern, args, binds, .. } => {
            check_distinct(binds.iter().copied())?;
            check_pattern(unit, &unit.patterns[pattern.index()], args.len(), binds.len())
        }
        Instr::Call { callee, signature, args, .. }
        | Instr::TailCall { callee, signature, args } => {
            check_count(args.len(), signature.args(), "arguments")?;
            check_callee(unit, *callee, *signature)
        }
        Instr::Builtin { builtin, args, .. } => {
            check_count(args.len(), unit.builtins[builtin.index()].arity as usize, "arguments")
        }
        Instr::Accepts { signature, .. } => check_signature(*signature),
        // What these write into depends on the paths that lead to them; see `patches`.
        Instr::SetCapture { .. } | Instr::FillHole { .. } => Ok(()),
        // These take any values.
        Instr::Move { .. }
        | Instr::Const { .. }
        | Instr::Global { .. }
        | Instr::SetGlobal { .. }
        | Instr::Arith { .. }
        | Instr::Cons { .. }
        | Instr::Jump { .. }
        | Instr::Test { .. }
        | Instr::Compare { .. }
        | Instr::Return { .. }
        | Instr::Raise { .. } => Ok(()),
    }
}

fn check_distinct(dsts: impl Iterator<Item = Dst> + Clone) -> Check {
    // The compiler mostly lists them in order.
    if dsts.clone().is_sorted_by(|a, b| a < b) {
        return Ok(());
    }
    let mut dsts: Vec<Dst> = dsts.collect();
    dsts.sort_unstable();
    ensure!(dsts.is_sorted_by(|a, b| a < b), "it writes a register twice");
    Ok(())
}

fn check_loads(loads: &[Load], width: usize) -> Check {
    for load in loads {
        ensure!((load.index as usize) < width, "{load:?} is past the last of {width}");
    }
    check_distinct(loads.iter().map(|load| load.dst))
}

fn check_case(unit: &Unit, case: &Case) -> Check {
    let width = match case.key {
        Key::Const(value) => check_fieldless(unit, value).map(|()| 0)?,
        Key::Cons => 2,
        Key::Record(shape) => unit.shapes[shape.index()].features.len(),
        Key::Cell => 1,
    };
    check_loads(&case.loads, width)
}

fn check_callee(unit: &Unit, callee: Callee, signature: Signature) -> Check {
    check_signature(signature)?;
    if let Callee::Known(id, _) | Callee::Static(id) = callee {
        let proc = &unit.procs[id.index()];
        ensure!(proc.signature == signature, "{id:?} takes {:?}", proc.signature);
        ensure!(callee != Callee::Static(id) || proc.captures == 0, "{id:?} has captures");
    }
    Ok(())
}

fn check_pattern(unit: &Unit, nodes: &[PatternNode], args: usize, binds: usize) -> Check {
    let (mut subjects, mut pending) = (0, 0);
    for node in nodes {
        if pending == 0 {
            subjects += 1;
            pending = 1;
        }
        pending = pending - 1 + node.subpatterns();
    }
    ensure!(pending == 0, "its pattern lacks subpatterns");
    ensure!(subjects <= args, "its pattern is for {subjects} subjects");

    let check_literal = |literal: &Literal| match *literal {
        Literal::Const(value) => check_fieldless(unit, value),
        Literal::Arg(index) => {
            ensure!((subjects..args).contains(&(index as usize)), "argument {index} is not a tag");
            Ok(())
        }
    };
    let check_features = |features: &[Literal]| {
        ensure!(!features.is_empty(), "a record in its pattern has no features");
        features.iter().try_for_each(check_literal)
    };
    let mut bound = vec![false; binds];
    for node in nodes {
        match node {
            PatternNode::Bind(slot) => {
                if let Some(bound) = bound.get_mut(*slot as usize) {
                    *bound = true;
                }
            }
            PatternNode::Equal(value) | PatternNode::Label(value) => check_literal(value)?,
            PatternNode::Record { label, features } => {
                check_literal(label)?;
                check_features(features)?;
            }
            PatternNode::Fields { features } => check_features(features)?,
            PatternNode::Any | PatternNode::Cons | PatternNode::Cell => {}
        }
    }
    ensure!(!bound.contains(&false), "its pattern leaves a slot empty");
    Ok(())
}

fn check_handlers(proc: &Proc) -> Check {
    // The end of each range so far that no other encloses, by its start.
    let mut outermost: BTreeMap<Pc, Pc> = BTreeMap::new();
    for handler in &proc.handlers {
        let (start, end, target) = (handler.start, handler.end, handler.target);
        let in_order = start < end && end <= target && target.index() < proc.code.len();
        ensure!(
            in_order,
            "{start:?}: the handler up to {end:?} with target {target:?} is misplaced"
        );
        ensure!(is_writable(proc, handler.exception), "{start:?}: the exception has no register");
        while let Some((&inner_start, &inner_end)) = outermost.range(..end).next_back()
            && inner_end > start
        {
            let encloses = start <= inner_start && inner_end <= end;
            ensure!(
                encloses,
                "{start:?}: the handler overlaps an earlier one but is not around it"
            );
            outermost.remove(&inner_start);
        }
        outermost.insert(start, end);
    }
    for (start, end) in outermost {
        let mut range = proc.code[start.index()..end.index()].iter();
        let leaves = range.any(|instr| matches!(instr, Instr::TailCall { .. }));
        ensure!(!leaves, "{start:?}: the handler's range has a tail call");
    }
    Ok(())
}

/// Checks that loops nest, and are entered only at their starts. A loop reaches from its start
/// to the last `Loop` that goes there.
fn check_loops(proc: &Proc) -> Check {
    let mut ends = BTreeMap::new();
    for (pc, instr) in (0..).map(Pc).zip(&proc.code) {
        if let Instr::Loop { target, .. } = instr {
            ends.insert(*target, pc);
        }
    }
    if ends.is_empty() {
        return Ok(());
    }
    // For each instruction, the first from which control jumps to it.
    let mut sources: Vec<Pc> = (0..proc.code.len() as u32).map(Pc).collect();
    let mut jump = |from: Pc, to: Pc| sources[to.index()] = sources[to.index()].min(from);
    proc.handlers.iter().for_each(|handler| jump(handler.start, handler.target));
    for (pc, instr) in (0..).map(Pc).zip(&proc.code) {
        instr.visit(&mut |part| {
            if let Part::Pc(target) = part {
                jump(pc, target);
            }
        });
    }
    let mut open: Vec<(Pc, Pc)> = Vec::new();
    for (pc, source) in (0..).map(Pc).zip(sources) {
        while open.pop_if(|&mut (_, end)| end < pc).is_some() {}
        if let Some(&(start, outer_end)) = open.last() {
            ensure!(start <= source, "{source:?}: it jumps into the loop at {start:?}");
            let nested = ends.get(&pc).is_none_or(|&end| end <= outer_end);
            ensure!(nested, "{pc:?}: the loop overlaps the one at {start:?}");
        }
        open.extend(ends.get(&pc).map(|&end| (pc, end)));
    }
    Ok(())
}
