//! Cutting out of a module the code that some of its procedures need.

use ozvm_bytecode::{
    BuiltinId, Callee, Const, ConstId, Dst, GlobalId, Instr, Literal, PartMut, PatternId,
    PatternNode, Pc, Proc, ProcId, Reg, Rhs, ShapeId, Unit,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::excerpt::excerpt;
use crate::{Module, Value};

/// Gives the members of a table new numbers, in the order in which they are asked for.
#[derive(Default)]
struct Renumbering {
    new: FxHashMap<u32, u32>,
    old: Vec<u32>,
}

impl Renumbering {
    fn get(&mut self, old: u32) -> u32 {
        *self.new.entry(old).or_insert_with(|| {
            self.old.push(old);
            self.old.len() as u32 - 1
        })
    }

    fn select<T: Clone>(&self, table: &[T]) -> Vec<T> {
        self.old.iter().map(|&old| table[old as usize].clone()).collect()
    }
}

/// A value that the stored code reads from a global.
#[derive(Clone, Copy)]
pub(super) struct Global {
    /// `Value::HOLE` if it has not been set.
    pub value: Value,
    pub user: &'static Proc,
}

pub(super) struct Slice {
    module: &'static Module,
    proc_ids: Renumbering,
    /// Those that have been looked through. Their constants, shapes and patterns have the old numbers.
    procs: Vec<Proc>,
    /// Its globals, numbered from `unit.globals` on for the constants that have become globals.
    global_ids: Renumbering,
    pub globals: Vec<Global>,
    /// The globals that the code sets itself.
    pub own_globals: FxHashSet<u32>,
    builtin_ids: Renumbering,
    /// For each constant of the module, whether there is a closure in it.
    has_closure: Vec<bool>,
}

impl Slice {
    pub fn of(module: &'static Module) -> Slice {
        let mut has_closure = Vec::with_capacity(module.unit.consts.len());
        for constant in &module.unit.consts {
            let is_closure = matches!(constant, Const::Closure(_));
            has_closure
                .push(is_closure || parts(constant).iter().any(|id| has_closure[id.index()]));
        }
        let (proc_ids, procs, global_ids, globals, own_globals, builtin_ids) = Default::default();
        Slice {
            module,
            proc_ids,
            procs,
            global_ids,
            globals,
            own_globals,
            builtin_ids,
            has_closure,
        }
    }

    /// Adds a procedure and all the code that it mentions. Returns its new number.
    pub fn add(&mut self, id: ProcId) -> usize {
        let number = self.proc_ids.get(id.0);
        while let Some(&old) = self.proc_ids.old.get(self.procs.len()) {
            let proc = self.copy(&self.module.unit.procs[old as usize]);
            self.procs.push(proc);
        }
        number as usize
    }

    fn global(&mut self, old: u32, value: Value, user: &'static Proc) -> GlobalId {
        let new = self.global_ids.get(old);
        if new as usize == self.globals.len() {
            self.globals.push(Global { value, user });
        }
        GlobalId(new)
    }

    /// A closure that is loaded may turn out to be one that the machine has already. So the code
    /// gets it from a global, and assumes nothing about it.
    fn copy(&mut self, proc: &'static Proc) -> Proc {
        let (module, spare) = (self.module, proc.registers);
        let mut copy = Proc { code: Vec::new(), spans: Vec::new(), ..proc.clone() };
        let mut places = Vec::new();
        for (instr, &span) in proc.code.iter().zip(&proc.spans) {
            places.push(Pc(copy.code.len() as u32));
            let mut instr = instr.clone();
            if let Instr::Call { callee, .. } | Instr::TailCall { callee, .. } = &mut instr
                && let Callee::Known(_, closure) = *callee
            {
                *callee = Callee::Value(closure);
            }
            instr.visit_mut(&mut |part| match part {
                PartMut::ProcId(id) => id.0 = self.proc_ids.get(id.0),
                PartMut::BuiltinId(id) => *id = BuiltinId(self.builtin_ids.get(id.0)),
                PartMut::GlobalId(id) => *id = self.global(id.0, module.global(*id).get(), proc),
                _ => {}
            });
            let mut fetch = |dst, id: ConstId| {
                let old = self.has_closure[id.index()].then_some(module.unit.globals + id.0)?;
                Some(Instr::Global { dst, slot: self.global(old, module.constant(id), proc) })
            };
            match &mut instr {
                &mut Instr::Const { dst, value } => instr = fetch(dst, value).unwrap_or(instr),
                Instr::Arith { rhs, .. } | Instr::Compare { rhs, .. } => {
                    if let Rhs::Const(id) = *rhs
                        && let Some(fetch) = fetch(Dst(spare), id)
                    {
                        (*rhs, copy.registers) = (Rhs::Reg(Reg(spare)), spare + 1);
                        copy.code.push(fetch);
                        copy.spans.push(span);
                    }
                }
                Instr::SetGlobal { slot, .. } => _ = self.own_globals.insert(slot.0),
                _ => {}
            }
            copy.code.push(instr);
            copy.spans.push(span);
        }
        places.push(Pc(copy.code.len() as u32));
        let retarget = |pc: &mut Pc| *pc = places[pc.index()];
        for instr in &mut copy.code {
            instr.visit_mut(&mut |part| {
                if let PartMut::Pc(pc) = part {
                    retarget(pc);
                }
            });
        }
        copy.handlers
            .iter_mut()
            .flat_map(|h| [&mut h.start, &mut h.end, &mut h.target])
            .for_each(retarget);
        copy.alternate = proc.alternate.map(|id| ProcId(self.proc_ids.get(id.0)));
        copy
    }

    /// The unit, and the values of the names that are its first constants.
    pub fn finish(mut self) -> (Unit, Vec<Value>) {
        let (module, source) = (self.module, &self.module.unit);
        let (mut shape_ids, mut pattern_ids) = (Renumbering::default(), Renumbering::default());
        let mut used = vec![false; source.consts.len()];
        for instr in self.procs.iter_mut().flat_map(|proc| &mut proc.code) {
            instr.visit_mut(&mut |part| match part {
                PartMut::ConstId(id) => used[id.index()] = true,
                PartMut::ShapeId(id) => *id = ShapeId(shape_ids.get(id.0)),
                PartMut::PatternId(id) => *id = PatternId(pattern_ids.get(id.0)),
                _ => {}
            });
        }
        let mut patterns = pattern_ids.select(&source.patterns);
        pattern_constants(&mut patterns).for_each(|id| used[id.index()] = true);
        for (index, constant) in source.consts.iter().enumerate().rev() {
            if used[index] {
                parts(constant).iter().for_each(|id| used[id.index()] = true);
                if let Const::Record(shape, _) = constant {
                    shape_ids.get(shape.0);
                }
            }
        }
        let mut shapes = shape_ids.select(&source.shapes);
        let tags = shapes.iter().flat_map(|shape| shape.features.iter().chain([&shape.label]));
        tags.for_each(|id| used[id.index()] = true);

        // Features are in the order of the names' values, and must be in that of the constants.
        let is_name = |id: &u32| matches!(source.consts[*id as usize], Const::Name(_));
        let kept = (0..used.len() as u32).filter(|&id| used[id as usize]);
        let (mut names, others): (Vec<_>, Vec<_>) = kept.partition(is_name);
        names.sort_unstable_by_key(|&id| module.constant(ConstId(id)).bits());
        let mut const_ids = Renumbering::default();
        names.iter().chain(&others).for_each(|&id| _ = const_ids.get(id));
        let mut consts = const_ids.select(&source.consts);
        let mut renumber = |id: &mut ConstId| id.0 = const_ids.get(id.0);
        for constant in &mut consts {
            match constant {
                Const::Cons(head, tail) => [head, tail].into_iter().for_each(&mut renumber),
                Const::Record(shape, fields) => {
                    shape.0 = shape_ids.get(shape.0);
                    fields.iter_mut().for_each(&mut renumber);
                }
                _ => {}
            }
        }
        let tags = shapes.iter_mut().flat_map(|s| s.features.iter_mut().chain([&mut s.label]));
        tags.chain(pattern_constants(&mut patterns)).for_each(&mut renumber);
        for instr in self.procs.iter_mut().flat_map(|proc| &mut proc.code) {
            instr.visit_mut(&mut |part| {
                if let PartMut::ConstId(id) = part {
                    renumber(id);
                }
            });
        }

        let (main, mut procs) = (ProcId(self.procs.len() as u32), self.procs);
        let files = excerpt(&source.files, &mut procs);
        procs.push(Proc::idle());
        let (builtins, globals) =
            (self.builtin_ids.select(&source.builtins), self.globals.len() as u32);
        let unit = Unit { files, consts, shapes, patterns, builtins, globals, procs, main };
        (unit, names.iter().map(|&id| module.constant(ConstId(id))).collect())
    }
}

fn parts(constant: &Const) -> Vec<ConstId> {
    match constant {
        Const::Cons(head, tail) => vec![*head, *tail],
        Const::Record(_, fields) => fields.clone(),
        _ => Vec::new(),
    }
}

fn pattern_constants(patterns: &mut [Vec<PatternNode>]) -> impl Iterator<Item = &mut ConstId> {
    let literals = patterns.iter_mut().flatten().flat_map(|node| match node {
        PatternNode::Equal(literal) | PatternNode::Label(literal) => vec![literal],
        PatternNode::Record { label, features } => features.iter_mut().chain([label]).collect(),
        PatternNode::Fields { features } => features.iter_mut().collect(),
        _ => Vec::new(),
    });
    literals.filter_map(|literal| match literal {
        Literal::Const(id) => Some(id),
        Literal::Arg(_) => None,
    })
}
