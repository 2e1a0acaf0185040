//! Which calls are inlined: those that run often enough to pay for the code that they add.

use std::cell::Cell;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{self, InstBuilder};
use ozvm_bytecode::{Callee, Dst, Instr, Pc};
use ozvm_runtime::Proc;

use crate::exit::Cause;
use crate::translate::builtin::word::is_word_operation;
use crate::translate::emit::MEMORY;
use crate::translate::state::Slot;
use crate::translate::{Path, Translator, typed};

/// A procedure up to this many instructions costs no more than a call to it.
const TINY: usize = 6;
/// The largest procedure that a call inlines, if it is made in about every run of the code.
const SMALL: usize = 60;
/// A recursion is unrolled while its copies together stay below this.
const UNROLLED: usize = 26;
/// The instructions that one compilation may inline.
const BUDGET: usize = 240;
/// The same for code that takes only a small part of the program's time.
const MODEST_BUDGET: usize = 120;
const MAX_DEPTH: usize = 8;

/// A call that is made in a smaller part of the runs inlines nothing that is not tiny.
pub const WARM: f32 = 0.05;
/// From this part on, a call inlines as much as any.
const HOT: f32 = 0.25;

impl Translator<'_> {
    /// That of the compiled entry itself. Where it takes much of the program's time, even its rarer
    /// calls are made often.
    pub fn first_frequency(&self) -> f32 {
        if self.request.origin.is_dominant { 4.0 } else { 1.0 }
    }

    /// In what part of the compiled entry's calls and iterations the current call is made.
    pub fn frequency(&self) -> f32 {
        if self.state.cold {
            return 0.0;
        }
        let (calls, runs) = (self.site.calls.get(), self.request.installed.runs(self.site.proc));
        self.activation().frequency * (calls as f32 / runs.max(1) as f32).min(1.0)
    }

    /// The instructions that inlining would translate, unless they are far too many.
    fn inlined_size(&self, proc: &'static Proc) -> usize {
        let size = proc.code.code.len();
        if size > 8 * SMALL {
            return size;
        }
        let prunes = self.prunes(proc);
        let sites = proc.body().sites.iter().filter(|site| !prunes || site.has_run.get());
        // An operation on words and the `Const` of its width are one machine instruction together.
        sites.filter(|site| !is_word_operation(site)).count()
    }

    pub fn may_gain_from_count(&self, proc: &'static Proc) -> bool {
        self.inlined_size(proc) <= typed::MAX_INSTRUCTIONS || self_calls(proc) > 0
    }

    pub fn should_inline(&self, proc: &'static Proc, args: &[Slot], frequency: f32) -> bool {
        let size = self.inlined_size(proc);
        let copies = self.activations.iter().filter(|activation| activation.proc.is(proc)).count();
        // Inlining a function of functions makes its own calls known.
        let takes_closure = || args.iter().any(|&arg| self.known_proc(arg).is_some());
        let earned = (SMALL as f32 * (frequency / HOT).min(1.0)) as usize;
        let limit = match copies {
            0 if frequency < WARM => TINY,
            0 if size <= UNROLLED || takes_closure() || self_calls(proc) == 0 => earned,
            0 => TINY,
            _ if frequency < WARM => 0,
            _ => UNROLLED / (copies + 1),
        };
        let budget = if self.request.origin.is_dominant { BUDGET } else { MODEST_BUDGET };
        let budget = if size <= TINY { 2 * budget } else { budget };
        size <= limit
            && self.inlined_instructions + size <= budget
            && self.activations.len() < MAX_DEPTH
            && self.request.settings.allows(proc)
    }

    pub fn inline(&mut self, proc: &'static Proc, closure: Slot, args: Vec<Slot>) -> Path {
        let (site, caller, frequency) = (self.site, self.activation(), self.frequency());
        let returns_to = match site.instr() {
            Instr::TailCall { .. } => caller.returns_to,
            _ => Some((self.activations.len() - 1, site)),
        };
        self.keep_only(caller.base, |reg| site.kept().contains(&reg));
        self.inlined_instructions += self.inlined_size(proc);
        self.begin_activation(proc, returns_to, frequency);
        for (slot, index) in std::iter::once(closure).chain(args).zip(0..) {
            self.set(Dst(index), slot);
        }
        self.goto(Pc(0));
        self.finish_activation();
        self.site = site;
        None
    }

    /// Counts a call that is not inlined: in quick code for the profile, and in optimised code if
    /// it had never run.
    pub fn note_call(&mut self) {
        if !self.optimises() {
            self.count_up(&self.site.calls);
        } else if self.site.calls.get() == 0 {
            self.watch_call();
        }
    }

    fn count_up(&mut self, counter: &Cell<u32>) -> ir::Value {
        let counter = self.address(counter);
        let count = self.ins().load(I32, MEMORY, counter, 0);
        let count = self.ins().iadd_imm_u(count, 1);
        self.ins().store(MEMORY, count, counter, 0);
        count
    }

    /// For a call that was rare so far: a later phase of the program may make it hot.
    pub fn watch_call(&mut self) {
        let Some(limit) = self.request.heated_calls.filter(|_| !self.state.cold) else { return };
        let count = self.count_up(&self.request.origin.journal.tally(self.site).late_calls);
        let is_rare = self.ins().icmp_imm_u(IntCC::UnsignedLessThan, count, i64::from(limit));
        self.exit_unless(is_rare, Cause::HotCall);
    }
}

/// In how many places a procedure calls itself, other than as a loop.
pub fn self_calls(proc: &Proc) -> usize {
    let calls_itself = |instr: &&Instr| match instr {
        Instr::Call { callee: Callee::Static(id) | Callee::Known(id, _), .. } => *id == proc.id,
        _ => false,
    };
    proc.code.code.iter().filter(calls_itself).count()
}
