//! Lets the copies of a procedure share one code.
//!
//! A functor's body is compiled anew at each application. Where a procedure does not depend on the
//! functor's argument, its copies come out alike, and each would get warm and be compiled by the
//! JIT on its own. This pass sends their calls to the first copy.
//!
//! A procedure that calls unknown functions is left alone, so that each copy keeps a profile of its
//! own callees. A constant closure keeps its procedure too, and so its identity.

use std::hash::{Hash, Hasher};

use ozvm_bytecode::{Callee, Instr, Liveness, Part, PartMut, Pc, Proc, ProcId, Reg, Span};
use rustc_hash::{FxHashMap, FxHasher};

/// Returns the procedure that stands for each.
pub fn share(procs: &mut [Proc]) -> Vec<ProcId> {
    let mut first = alike_but_for_callees(procs);
    let copies: Vec<usize> = (0..procs.len()).filter(|&id| first[id].index() != id).collect();
    if copies.is_empty() {
        return first;
    }
    while split_by_callees(procs, &copies, &mut first) {}
    let has_captures: Vec<bool> = procs.iter().map(|proc| proc.captures > 0).collect();
    for instr in procs.iter_mut().flat_map(|proc| &mut proc.code) {
        let is_static = matches!(callee_of(instr), Some(Callee::Static(_)));
        instr.visit_mut(&mut |part| match part {
            PartMut::ProcId(id) if is_static || has_captures[id.index()] => *id = first[id.index()],
            _ => {}
        });
    }
    first
}

fn callee_of(instr: &Instr) -> Option<Callee> {
    match instr {
        Instr::Call { callee, .. } | Instr::TailCall { callee, .. } => Some(*callee),
        _ => None,
    }
}

fn may_be_shared(proc: &Proc) -> bool {
    let sees_own_identity =
        || proc.captures == 0 && Liveness::of(proc).before(Pc(0)).contains(Reg::CLOSURE);
    !proc.code.iter().any(|instr| matches!(callee_of(instr), Some(Callee::Value(_))))
        && !sees_own_identity()
}

/// For each procedure, the first of the same source that differs at most in the procedures it names.
fn alike_but_for_callees(procs: &[Proc]) -> Vec<ProcId> {
    let mut counts: FxHashMap<Span, u32> = FxHashMap::default();
    procs.iter().for_each(|proc| *counts.entry(proc.span).or_default() += 1);
    let mut known: FxHashMap<u64, Vec<(ProcId, Vec<Instr>)>> = FxHashMap::default();
    let first = |(proc, id): (&Proc, ProcId)| {
        if counts[&proc.span] == 1 || !may_be_shared(proc) {
            return id;
        }
        let (code, hash) = without_procedures(proc);
        let candidates = known.entry(hash).or_default();
        let is_alike = |(other, its_code): &&(ProcId, Vec<Instr>)| {
            let other = &procs[other.index()];
            let outline = |p: &Proc| (p.span, p.signature, p.captures, p.registers);
            *its_code == code
                && outline(other) == outline(proc)
                && (&other.name, &other.spans) == (&proc.name, &proc.spans)
                && other.handlers == proc.handlers
        };
        candidates.iter().find(is_alike).map(|found| found.0).unwrap_or_else(|| {
            candidates.push((id, code));
            id
        })
    };
    procs.iter().zip((0..).map(ProcId)).map(first).collect()
}

/// The code with every procedure's number erased, and a hash that tells most such codes apart.
fn without_procedures(proc: &Proc) -> (Vec<Instr>, u64) {
    let (mut code, mut hasher) = (proc.code.clone(), FxHasher::default());
    proc.span.hash(&mut hasher);
    for instr in &mut code {
        instr.visit_mut(&mut |part| match part {
            PartMut::ProcId(id) => *id = ProcId(0),
            PartMut::ConstId(id) => id.hash(&mut hasher),
            PartMut::GlobalId(id) => id.hash(&mut hasher),
            PartMut::ShapeId(id) => id.hash(&mut hasher),
            _ => {}
        });
    }
    (code, hasher.finish())
}

/// Parts those that name procedures which are not alike. Returns whether there were any. Starting
/// from too few groups lets recursive procedures be found alike.
fn split_by_callees(procs: &[Proc], copies: &[usize], first: &mut [ProcId]) -> bool {
    let mut groups: FxHashMap<Vec<ProcId>, ProcId> = FxHashMap::default();
    let key = |id: usize, first: &[ProcId]| {
        let mut key = vec![first[id]];
        for instr in &procs[id].code {
            instr.visit(&mut |part| {
                if let Part::ProcId(named) = part {
                    key.push(first[named.index()]);
                }
            });
        }
        key
    };
    let mut moves = Vec::new();
    for &id in copies.iter().filter(|&&id| first[id].index() != id) {
        let own = key(id, first);
        if own != key(first[id].index(), first) {
            moves.push((id, *groups.entry(own).or_insert(ProcId(id as u32))));
        }
    }
    moves.iter().for_each(|&(id, group)| first[id] = group);
    !moves.is_empty()
}
