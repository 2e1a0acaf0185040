//! From bytecode to Cranelift's IR, in one forward pass of abstract interpretation.
//!
//! Each register holds an SSA value with its type, range and representation, so a check that a
//! path has passed is not made again, and reals stay unboxed. Inlining is a nested pass with more
//! registers. Where the profile has seen one kind of operand only, the code for the others is an
//! exit to the interpreter; elsewhere it is a call to a stub. A path that has never run is an exit too.
//!
//! Quick code is the same translation without inlining and without assumptions about loops. It
//! counts its runs and its calls, and notes their targets.

mod alloc;
mod builtin;
mod deep_return;
mod emit;
mod escape;
mod exit_code;
mod exits;
mod flow;
mod globals;
mod guard;
mod instr;
mod loops;
mod state;
mod ty;
mod typed;

use std::rc::Rc;

use cranelift_codegen::ir::{self, Block, Function, InstBuilder, SigRef};
use cranelift_codegen::isa::CallConv;
use deep_return::ReturnLoop;
pub use emit::HEADER;
use exits::PendingExit;
use flow::{Activation, Edge};
use guard::Misses;
use loops::LoopHints;
use ozvm_bytecode::{Dst, Instr, Pc, Reg, Rhs};
use ozvm_interp::REGISTER_ARGS;
use ozvm_runtime::layout::CLOSURE_CAPTURES;
use ozvm_runtime::{FrameMode, Header, Module, Object, Proc, Seen, Site, Vm};
use rustc_hash::FxHashMap;
use state::{Slot, State, Ty};
use typed::TypedEntry;

use crate::installed::Installed;
use crate::origin::Origin;
use crate::policy::{Level, Settings};
use crate::positions::Positions;
use crate::thunks::{self, NATIVE, Thunks};

/// Larger procedures stay interpreted: compiling them would take longer than it could save.
const MAX_INSTRUCTIONS: usize = 20_000;
const MAX_REGISTERS: u32 = 2_000;

pub struct Request<'a> {
    pub origin: &'a Rc<Origin>,
    pub thunks: Thunks,
    pub settings: &'a Settings,
    /// With these, each instruction's source location is the number of its position.
    pub positions: Option<&'a Positions>,
    /// The address of a sampler's `StubNote`.
    pub stub_note: Option<usize>,
    /// Whether to trust the profile.
    pub speculate: bool,
    /// Whether to trust that an instruction which the interpreter has not run is rare.
    pub prunes: bool,
    pub installed: &'a Installed,
    /// Once a call that was too rare to inline has run this often, the code is worth making again.
    pub heated_calls: Option<u32>,
}

pub struct Translation {
    /// The entry's own, then those of its typed entries. They call each other by these indices.
    pub functions: Vec<Function>,
    pub needs: Needs,
}

/// What a piece of code holds the addresses of.
pub struct Needs {
    pub origin: Rc<Origin>,
    /// Those of the procedures that it was made from, and of the callees that it expects.
    pub modules: Vec<&'static Module>,
}

/// `None` if the procedure is too large.
pub fn translate(vm: &mut Vm, request: &Request) -> Option<Translation> {
    let code = request.origin.site.proc.code;
    if code.code.len() > MAX_INSTRUCTIONS || code.registers > MAX_REGISTERS {
        return None;
    }
    let (mut functions, mut exits, mut modules) = (Vec::new(), Vec::new(), Vec::new());
    let (mut typed_entries, mut hints) = (Vec::new(), LoopHints::default());
    // Translating one function may ask for more.
    while functions.len() <= typed_entries.len() {
        let (own_entry, known) = (functions.len().checked_sub(1), typed_entries.len());
        let mut translator =
            Translator::new(vm, request, &mut hints, &mut typed_entries, own_entry);
        translator.run();
        // A loop is first translated with the types that reach it. If its body breaks them, the next
        // attempt starts with wider ones.
        if translator.retry {
            typed_entries.truncate(known);
            continue;
        }
        translator.emit_exits(&mut exits)?;
        translator.headers.iter().for_each(|&header| request.origin.site.proc.module.embed(header));
        modules.append(&mut translator.modules);
        functions.push(translator.function);
        hints = LoopHints::default();
    }
    request.origin.exits.get_or_init(|| exits.into());
    Some(Translation { functions, needs: Needs { origin: request.origin.clone(), modules } })
}

/// That of the function through which others enter the code at a site.
fn entry_signature(site: &Site) -> ir::Signature {
    let words = if site.pc.0 == 0 { 1 + site.proc.signature.args() } else { 2 };
    thunks::signature(NATIVE, words.min(REGISTER_ARGS))
}

/// What the translation of an instruction returns: `None` when its path does not go on.
type Path<T = ()> = Option<T>;

struct Translator<'a> {
    vm: &'a mut Vm,
    request: &'a Request<'a>,
    function: Function,
    signatures: FxHashMap<(CallConv, usize), SigRef>,
    /// Those of the whole compilation, and the one that this function is, if it is one.
    typed_entries: &'a mut Vec<TypedEntry>,
    own_entry: Option<usize>,

    /// The path being translated, and the instruction that it has reached.
    block: Block,
    state: State,
    site: &'static Site,
    position: ir::SourceLoc,
    first_position: ir::SourceLoc,
    /// The procedure, then the inlined ones, the current one last.
    activations: Vec<Activation>,
    inlined_instructions: usize,

    /// The type and fields of each `Repr::Virtual`.
    virtuals: Vec<(Ty, Vec<Slot>)>,
    /// The records and closures that these words will be; see `globals`.
    foreseen: FxHashMap<ir::Value, Object>,
    misses: Misses,
    exits: Vec<PendingExit>,
    modules: Vec<&'static Module>,
    /// Those that it has from elsewhere than the code and the values of the modules.
    headers: Vec<Header>,
    hints: &'a mut LoopHints,
    retry: bool,
    return_loop: Option<ReturnLoop>,
    /// Set until the procedure's first instruction, where that is the head of a loop.
    owes_entry_poll: bool,
    /// The address of the `Vm`, and the block that has read it.
    vm_address: Option<(Block, ir::Value)>,
}

impl<'a> Translator<'a> {
    fn new(
        vm: &'a mut Vm,
        request: &'a Request,
        hints: &'a mut LoopHints,
        typed_entries: &'a mut Vec<TypedEntry>,
        own_entry: Option<usize>,
    ) -> Translator<'a> {
        let (site, signature) = match own_entry.map(|index| &typed_entries[index]) {
            Some(entry) => (entry.proc.site(Pc(0)), entry.signature()),
            None => (request.origin.site, entry_signature(request.origin.site)),
        };
        let mut function = Function::with_name_signature(Default::default(), signature);
        let block = function.dfg.make_block();
        function.layout.append_block(block);
        Translator {
            vm,
            request,
            function,
            signatures: FxHashMap::default(),
            typed_entries,
            own_entry,
            block,
            state: State::default(),
            site,
            position: ir::SourceLoc::default(),
            first_position: ir::SourceLoc::default(),
            activations: Vec::new(),
            inlined_instructions: 0,
            virtuals: Vec::new(),
            foreseen: FxHashMap::default(),
            misses: Misses::Exit,
            exits: Vec::new(),
            modules: Vec::new(),
            headers: Vec::new(),
            hints,
            retry: false,
            return_loop: None,
            owes_entry_poll: false,
            vm_address: None,
        }
    }

    fn run(&mut self) {
        let (site, proc) = (self.site, self.site.proc);
        let types = self.function.signature.params.clone();
        let params: Vec<_> = types.iter().map(|ty| self.param(self.block, ty.value_type)).collect();
        self.begin_activation(proc, None, self.first_frequency());
        self.note_position();
        self.first_position = self.position;
        match self.own_entry {
            Some(index) => self.take_typed_params(index, &params),
            None => self.take_params(&params),
        }
        // Even a leaf polls: returning frames could otherwise allocate through it without bound.
        // Other entries are reached only from the interpreter, which has just polled.
        match (site.pc.0, self.activation().heads_loop(site.pc)) {
            (0, false) => self.poll(true),
            (_, false) => self.burn_fuel(),
            (pc, true) => self.owes_entry_poll = pc == 0,
        }
        self.goto(site.pc);
        self.finish_activation();
    }

    fn take_params(&mut self, params: &[ir::Value]) {
        let (site, proc) = (self.site, self.site.proc);
        let word = |(&reg, index): (&Reg, i32)| match params.get(reg.index()) {
            _ if site.pc.0 != 0 => self.load(params[0], 8 * index),
            Some(&param) => param,
            None => self.load_arg(reg.index()),
        };
        let mut words: Vec<_> = site.live().iter().zip(0..).map(word).collect();
        if site.pc.0 != 0 {
            self.open_return_loop(&mut words, params[1]);
        }
        for (&reg, word) in site.live().iter().zip(words) {
            let ty = if reg == Reg::CLOSURE { Ty::closure(proc) } else { Ty::Any };
            self.set(Dst(reg.0), Slot::word(word, ty));
        }
    }

    /// Translates the instruction at `self.site`. With `Some`, the path reaches the next one.
    fn instruction(&mut self) -> Path {
        let module = self.site.proc.module;
        self.note_position();
        self.state.allocated.clear();
        self.stress_exit();
        self.limit_allocation();
        match self.site.instr() {
            Instr::Move { dst, src } => self.set(*dst, self.get(*src)),
            Instr::Const { dst, value } => self.set(*dst, Slot::constant(module.constant(*value))),
            Instr::Captures { closure, loads } => {
                self.load_fields(self.get(*closure), false, CLOSURE_CAPTURES, loads)
            }
            Instr::Global { dst, slot } => {
                let value = self.global(*slot);
                self.set(*dst, value);
            }
            Instr::SetGlobal { slot, src } => {
                let address = self.address(module.global(*slot));
                self.store_with_barrier(address, 0, self.get(*src));
            }
            Instr::Arith { dst, op, lhs, rhs } => return self.arith(*dst, *op, *lhs, *rhs),
            Instr::Cons { dst, head, tail } => {
                let cell = self.new_block_of(Ty::Cons, &[self.get(*head), self.get(*tail)]);
                self.set(*dst, cell);
            }
            Instr::Record { dst, shape, fields } => {
                let record =
                    self.new_block_of(Ty::Object(module.header(*shape)), &self.get_all(fields));
                self.set(*dst, record);
            }
            Instr::Closure { dst, proc, captures } => {
                let closure = self.new_closure(module.proc(*proc), &self.get_all(captures));
                self.set(*dst, closure);
            }
            Instr::SetCapture { closure, index, src } => {
                self.set_capture(self.get(*closure), *index as usize, self.get(*src));
            }
            Instr::FillHole { block, src } => self.fill_hole(self.get(*block), self.get(*src)),
            Instr::Jump { target } => return self.goto(*target),
            Instr::Loop { dsts, srcs, target } => {
                let values = self.get_all(srcs);
                dsts.iter().zip(values).for_each(|(&dst, value)| self.set(dst, value));
                return self.back_edge(*target);
            }
            Instr::Test { cond, when, target } => {
                return self.test(*cond, self.arms(*when, *target));
            }
            Instr::Compare { op, lhs, rhs, when, target } => {
                return self.compare(*op, *lhs, *rhs, self.arms(*when, *target));
            }
            Instr::Switch { value, cases, default, undecided, waits } => {
                return self.switch(*value, cases, *default, (!waits).then_some(*undecided));
            }
            Instr::Field { record, feature, missing, undecided, dst } => {
                return self.field(*dst, *record, module.constant(*feature), *missing, *undecided);
            }
            Instr::Entail { pattern, args, binds, target } => {
                return self.entail(*pattern, args, binds, *target);
            }
            Instr::Accepts { callee, signature, otherwise } => {
                return self.accepts(*callee, *signature, *otherwise);
            }
            Instr::Call { callee, signature, args, .. }
            | Instr::TailCall { callee, signature, args } => {
                return self.call(*callee, *signature, args);
            }
            Instr::Builtin { dst, builtin, args } => {
                return self.builtin(*dst, module.builtins[builtin.index()], args);
            }
            Instr::Return { src } => return self.return_value(self.get(*src)),
            Instr::Raise { src, again } => return self.raise(self.get(*src), *again),
        }
        Some(())
    }

    fn optimises(&self) -> bool {
        self.request.origin.level == Level::Optimised
    }

    /// Whether the paths of this procedure that never ran become exits.
    fn prunes(&self, proc: &'static Proc) -> bool {
        self.request.prunes && proc.site(Pc(0)).has_run.get()
    }

    fn depend_on(&mut self, proc: &'static Proc) {
        if !self.modules.iter().any(|&known| std::ptr::eq(known, proc.module)) {
            self.modules.push(proc.module);
        }
    }

    fn note_position(&mut self) {
        if let Some(positions) = self.request.positions {
            let sites = self.frames(FrameMode::Before).map(|(_, site, _)| site);
            self.position =
                ir::SourceLoc::new(positions.number(sites.collect(), self.request.origin.level));
        }
    }

    fn get(&self, reg: Reg) -> Slot {
        self.state.slots[self.activation().base + reg.index()]
    }

    fn get_all(&self, regs: &[Reg]) -> Vec<Slot> {
        regs.iter().map(|&reg| self.get(reg)).collect()
    }

    fn operand(&self, rhs: Rhs) -> Slot {
        match rhs {
            Rhs::Reg(reg) => self.get(reg),
            Rhs::Const(id) => Slot::constant(self.site.proc.module.constant(id)),
        }
    }

    fn set(&mut self, dst: Dst, slot: Slot) {
        let base = self.activation().base;
        self.state.slots[base + dst.index()] = self.state.current(slot);
    }

    /// Whether the code for this instruction has to handle any of these.
    fn saw(&self, seen: Seen) -> bool {
        !self.request.speculate || self.site.seen().any_of(seen)
    }

    /// Splits the path: it goes on where `cond` holds, and the edge is where it does not.
    fn fork(&mut self, cond: ir::Value, otherwise_cold: bool) -> Edge {
        let (yes, no) = (self.new_block(false), self.new_block(otherwise_cold));
        self.ins().brif(cond, yes, &[], no, &[]);
        self.block = yes;
        let cold = self.state.cold || otherwise_cold;
        Edge { block: no, state: State { cold, ..self.state.clone() } }
    }
}
