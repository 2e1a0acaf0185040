//! Control flow: paths that wait for their instruction's turn, and joins.
//!
//! Instructions are translated in order, so every forward edge to one exists when its turn comes.
//! Until then an edge is an open block, since only the join decides what it has to pass.

use std::collections::BTreeMap;

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, Block};
use ozvm_bytecode::{Instr, Pc, Reg};
use ozvm_runtime::{Proc, Site, Value};
use rustc_hash::FxHashMap;

use super::instr::matching::known_case;
use super::loops::LoopHead;
use super::state::{Repr, Slot, State, Top, Ty};
use super::{Path, Translator};
use crate::exit::Cause;

/// A path that is not being translated just now.
pub struct Edge {
    pub block: Block,
    pub state: State,
}

/// The compiled procedure, or one inlined call.
pub struct Activation {
    pub proc: &'static Proc,
    /// Where its registers start in `State::slots`.
    pub base: usize,
    /// The activation and `Call` that get its result; `None` for the native caller.
    pub returns_to: Option<(usize, &'static Site)>,
    /// In what part of the compiled entry's calls and iterations it runs.
    pub frequency: f32,
    /// Whether its paths that never ran are exits.
    pub is_pruned: bool,
    /// For the first instruction of each loop, its last.
    loop_ends: FxHashMap<Pc, Pc>,
    pending: BTreeMap<Pc, Vec<Edge>>,
    /// Back edges of loops that were entered without a head: peeled, or resumed in the middle.
    pub deferred: BTreeMap<Pc, Vec<Edge>>,
    pub heads: FxHashMap<Pc, LoopHead>,
}

impl Activation {
    pub fn heads_loop(&self, pc: Pc) -> bool {
        self.loop_ends.contains_key(&pc)
    }
}

/// A block that paths meet in, with what it assumes of them.
#[derive(Clone)]
pub struct Join {
    pub block: Block,
    pub state: State,
    /// The slots that are its parameters. The heap's top follows, if the state has one.
    pub params: Vec<usize>,
}

impl Translator<'_> {
    pub fn activation(&self) -> &Activation {
        &self.activations[self.activations.len() - 1]
    }

    pub fn activation_mut(&mut self) -> &mut Activation {
        let current = self.activations.len() - 1;
        &mut self.activations[current]
    }

    pub fn begin_activation(
        &mut self,
        proc: &'static Proc,
        returns_to: Option<(usize, &'static Site)>,
        frequency: f32,
    ) {
        self.depend_on(proc);
        let base = self.state.slots.len();
        self.state.slots.resize(base + proc.code.registers as usize, Slot::DEAD);
        let loop_end = |(instr, pc): (&Instr, u32)| match instr {
            Instr::Loop { target, .. } => Some((*target, Pc(pc))),
            _ => None,
        };
        self.activations.push(Activation {
            proc,
            base,
            returns_to,
            frequency,
            is_pruned: self.prunes(proc),
            loop_ends: proc.code.code.iter().zip(0..).filter_map(loop_end).collect(),
            pending: BTreeMap::new(),
            deferred: BTreeMap::new(),
            heads: FxHashMap::default(),
        });
    }

    /// Translates all the paths of the current activation, and ends it.
    pub fn finish_activation(&mut self) {
        loop {
            let activation = self.activation_mut();
            let next = activation.pending.first_key_value().map(|(&pc, _)| pc);
            let is_due = |head: &Pc| next.is_none_or(|next| next > activation.loop_ends[head]);
            let (pc, edges, entered) = match activation.deferred.last_entry() {
                Some(entry) if is_due(entry.key()) => (*entry.key(), entry.remove(), true),
                _ => match activation.pending.pop_first() {
                    Some((pc, edges)) => (pc, edges, false),
                    None => break,
                },
            };
            self.site = self.activation().proc.site(pc);
            self.note_position();
            self.merge(edges);
            if self.is_unreached(pc) {
                self.exit::<()>(Cause::Unreached);
                continue;
            }
            if let Some(&end) = self.activation().loop_ends.get(&pc) {
                self.activation_mut().heads.remove(&pc);
                if entered || !self.is_worth_peeling(pc, end) {
                    self.open_loop(pc, end);
                }
            }
            if std::mem::take(&mut self.owes_entry_poll) {
                self.poll(true);
            }
            self.straight_line();
        }
        self.activations.pop();
    }

    fn straight_line(&mut self) {
        while self.instruction().is_some() {
            let (next, activation) = (self.site.next(), self.activation());
            let is_first = activation.pending.first_key_value().is_none_or(|(&pc, _)| pc > next.pc);
            if !is_first
                || self.is_unreached(next.pc)
                || activation.loop_ends.contains_key(&next.pc)
            {
                self.goto(next.pc);
                return;
            }
            self.site = next;
        }
    }

    /// Ends this path at an instruction of the current activation.
    pub fn goto(&mut self, pc: Pc) -> Path {
        self.goto_in(self.activations.len() - 1, pc)
    }

    pub fn goto_next(&mut self) -> Path {
        self.goto(self.site.next().pc)
    }

    /// Ends this path at an instruction of an activation, leaving those inside it.
    pub fn goto_in(&mut self, depth: usize, mut pc: Pc) -> Path {
        let Activation { proc, base, ref loop_ends, .. } = self.activations[depth];
        // A value that is known on this path skips its test, before the join would blur it.
        while !loop_ends.contains_key(&pc) {
            pc = match proc.code.code[pc.index()] {
                Instr::Jump { target } => target,
                Instr::Test { cond, when, target } => {
                    match self.state.slots[base + cond.index()].as_constant() {
                        Some(value) if value == Value::bool(when) => target,
                        Some(value) if value == Value::bool(!when) => Pc(pc.0 + 1),
                        _ => break,
                    }
                }
                Instr::Switch { value, ref cases, default, .. } => {
                    let value = self.state.slots[base + value.index()];
                    let Some(case) = known_case(proc.module, cases, value) else { break };
                    for load in case.iter().flat_map(|case| &case.loads) {
                        let field = self.known_field(value, load.index as usize);
                        self.state.slots[base + load.dst.index()] = field.unwrap_or(Slot::DEAD);
                    }
                    case.map_or(default, |case| case.target)
                }
                _ => break,
            };
        }
        let edge = self.take_edge(depth, pc);
        self.activations[depth].pending.entry(pc).or_default().push(edge);
        None
    }

    pub fn take_edge(&mut self, depth: usize, pc: Pc) -> Edge {
        let Activation { proc, base, .. } = self.activations[depth];
        self.state.slots.truncate(base + proc.code.registers as usize);
        let live = proc.body().liveness.before(pc);
        self.keep_only(base, |reg| live.contains(reg));
        self.suspend()
    }

    /// Forgets the other registers from `base` on.
    pub fn keep_only(&mut self, base: usize, is_live: impl Fn(Reg) -> bool) {
        let slots = self.state.slots[base..].iter_mut().zip(0..);
        slots.filter(|&(_, reg)| !is_live(Reg(reg))).for_each(|(slot, _)| *slot = Slot::DEAD);
    }

    /// Sets this path aside.
    pub fn suspend(&mut self) -> Edge {
        Edge { block: self.block, state: std::mem::take(&mut self.state) }
    }

    pub fn resume(&mut self, edge: Edge) {
        (self.block, self.state) = (edge.block, edge.state);
    }

    /// Goes on where these paths, at least one, meet.
    pub fn merge(&mut self, mut edges: Vec<Edge>) {
        if edges.len() == 1 {
            return self.resume(edges.remove(0));
        }
        let spread = self.spread_virtuals(&mut edges);
        let states = || edges.iter().map(|edge| &edge.state);
        let warm = || states().filter(|state| !state.cold);
        let mut state = states().next().cloned().unwrap_or_default();
        state.cold = warm().next().is_none();
        state.saw_limit = states().all(|state| state.saw_limit);
        let keeps_top = !state.cold && warm().all(|state| state.top.is_some());
        state.fields.retain_mut(|(block, index, field)| {
            states().all(|state| {
                let other =
                    state.noted_field(*block, *index).filter(|other| other.repr == field.repr);
                other.inspect(|other| field.ty = field.ty.join(other.ty)).is_some()
            })
        });
        let mut varying = Vec::new();
        for (index, slot) in state.slots.iter_mut().enumerate() {
            let all = || states().map(|state| state.slots[index]);
            slot.ty = all().map(|slot| slot.ty).fold(slot.ty, Ty::join);
            slot.fresh = all().all(|slot| slot.fresh);
            if all().any(|other| other.repr == Repr::Dead) {
                *slot = Slot::DEAD;
            } else if all().any(|other| other.repr != slot.repr) {
                let unboxed = all().any(|slot| matches!(slot.repr, Repr::Real(_)));
                varying.push((index, unboxed && slot.ty == Ty::REAL));
            }
        }
        let mut join = self.new_join(state, &varying, keeps_top);
        for edge in edges {
            self.resume(edge);
            // This may box reals, so the bytes are counted after it.
            self.enter_join(&join);
            join.state.unchecked_bytes = join.state.unchecked_bytes.max(self.state.unchecked_bytes);
        }
        (self.block, self.state) = (join.block, join.state);
        self.gather_virtuals(&spread);
    }

    /// `varying` lists the slots that become parameters, and whether as unboxed reals.
    pub fn new_join(
        &mut self,
        mut state: State,
        varying: &[(usize, bool)],
        keeps_top: bool,
    ) -> Join {
        let was_cold = std::mem::replace(&mut self.state.cold, false);
        let block = self.new_block(state.cold);
        self.state.cold = was_cold;
        for &(index, unboxed) in varying {
            let param = self.param(block, if unboxed { F64 } else { I64 });
            state.slots[index].repr = if unboxed { Repr::Real(param) } else { Repr::Word(param) };
        }
        state.top = keeps_top.then(|| Top { base: self.param(block, I64), offset: 0 });
        Join { block, state, params: varying.iter().map(|&(index, _)| index).collect() }
    }

    pub fn enter_join(&mut self, join: &Join) {
        let mut args: Vec<ir::Value> = Vec::new();
        for &index in &join.params {
            let slot = self.state.slots[index];
            let unboxed = matches!(join.state.slots[index].repr, Repr::Real(_));
            args.push(if unboxed { self.real(slot) } else { self.word(slot) });
        }
        match join.state.top {
            Some(_) => args.push(self.top_address()),
            None => self.flush_top(),
        }
        self.jump(join.block, &args);
    }
}
