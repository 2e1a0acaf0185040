//! The code of one procedure while it is written: any number of registers, and labels for targets.

use ozvm_bytecode::{Dst, Handler, Instr, PartMut, Pc, Proc, Reg, Signature, Span};

use super::pool::Pool;
use super::{cells, check_size, regalloc, tidy};
use crate::Diagnostic;

/// Stands where an instruction has a [`Pc`], until [`Assembler::finish`].
pub type Label = Pc;

/// The operand that writes `reg`.
pub fn dst(reg: Reg) -> Dst {
    Dst(reg.0)
}

pub struct Assembler {
    proc: Proc,
    /// Where each label has been placed.
    places: Vec<Pc>,
}

impl Assembler {
    /// The closure and the arguments have their real registers from the start.
    pub fn new(name: String, span: Span, signature: Signature, captures: usize) -> Assembler {
        let proc = Proc {
            name,
            span,
            signature,
            captures: captures as u32,
            alternate: None,
            registers: 1 + signature.args() as u32,
            code: Vec::new(),
            spans: Vec::new(),
            handlers: Vec::new(),
        };
        Assembler { proc, places: Vec::new() }
    }

    pub fn register(&mut self) -> Reg {
        self.proc.registers += 1;
        Reg(self.proc.registers - 1)
    }

    pub fn label(&mut self) -> Label {
        self.places.push(Pc(u32::MAX));
        Pc(self.places.len() as u32 - 1)
    }

    pub fn labels(&mut self, count: usize) -> Vec<Label> {
        (0..count).map(|_| self.label()).collect()
    }

    /// Makes `label` stand for the next instruction.
    pub fn place(&mut self, label: Label) {
        self.places[label.index()] = Pc(self.proc.code.len() as u32);
    }

    /// A label for the next instruction.
    pub fn here(&mut self) -> Label {
        let label = self.label();
        self.place(label);
        label
    }

    pub fn emit(&mut self, instr: Instr, span: Span) {
        self.proc.code.push(instr);
        self.proc.spans.push(span);
    }

    /// Whether any of the code so far gives a result.
    pub fn returns(&self) -> bool {
        self.proc.code.iter().any(|i| matches!(i, Instr::Return { .. } | Instr::TailCall { .. }))
    }

    pub fn jump(&mut self, target: Label, span: Span) {
        self.emit(Instr::Jump { target }, span);
    }

    /// Sends what is raised between `start` and here to `target`. Handlers are thus in the order
    /// of their ends.
    pub fn handle(&mut self, start: Label, exception: Reg, target: Label) {
        let end = self.here();
        self.proc.handlers.push(Handler { start, end, exception: dst(exception), target });
    }

    pub fn finish(self, pool: &mut Pool) -> Result<Proc, Diagnostic> {
        let Assembler { mut proc, places } = self;
        retarget(&mut proc, &places);
        cells::dissolve(&mut proc, pool);
        tidy::tidy(&mut proc);
        if regalloc::allocate(&mut proc) {
            tidy::tidy(&mut proc);
        }
        check_size(proc.registers as usize, "registers", proc.span)?;
        Ok(proc)
    }
}

/// Replaces each target and each bound of a handler by its entry in `table`.
pub fn retarget(proc: &mut Proc, table: &[Pc]) {
    proc.code.iter_mut().for_each(|instr| retarget_instr(instr, table));
    for Handler { start, end, target, .. } in &mut proc.handlers {
        for pc in [start, end, target] {
            *pc = table[pc.index()];
        }
    }
}

pub fn retarget_instr(instr: &mut Instr, table: &[Pc]) {
    instr.visit_mut(&mut |part| {
        if let PartMut::Pc(pc) = part {
            *pc = table[pc.index()];
        }
    });
}
