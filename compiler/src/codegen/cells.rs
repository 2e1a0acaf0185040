//! Holds the content of a cell in a register, where nothing but its own procedure's reads and
//! assignments can see the cell. So the counters of a `while` loop need no block, and its reals no box.

use ozvm_bytecode::{BuiltinId, Const, Instr, Part, Pc, Proc, Reg};

use super::assembler::{dst, retarget};
use super::pool::Pool;

/// What the code does with a virtual register.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    Unwritten,
    /// One `cell.new` writes it, and so far it is only the cell of a `cell.get` or `cell.set`.
    PrivateCell,
    Other,
}

struct Builtins {
    new: Option<BuiltinId>,
    get: Option<BuiltinId>,
    set: Option<BuiltinId>,
}

/// The registers must still be virtual.
pub fn dissolve(proc: &mut Proc, pool: &mut Pool) {
    let builtins = Builtins {
        new: pool.find_builtin("cell.new", 1),
        get: pool.find_builtin("cell.get", 1),
        set: pool.find_builtin("cell.set", 2),
    };
    let makes_cell = |instr: &Instr| builtin_of(instr).is_some_and(|id| Some(id) == builtins.new);
    if !proc.code.iter().any(makes_cell) {
        return;
    }
    let uses = uses(proc, &builtins);
    let is_private = |reg: Reg| uses[reg.index()] == Use::PrivateCell;
    let (code, spans) = (std::mem::take(&mut proc.code), std::mem::take(&mut proc.spans));
    let mut moved = Vec::with_capacity(code.len() + 1);
    for (instr, span) in code.into_iter().zip(spans) {
        moved.push(Pc(proc.code.len() as u32));
        match instr {
            Instr::Builtin { dst: result, ref args, .. } if is_private(result.reg()) => {
                proc.code.push(Instr::Move { dst: result, src: args[0] });
            }
            Instr::Builtin { dst: result, ref args, .. } => match **args {
                [cell] if is_private(cell) => {
                    proc.code.push(Instr::Move { dst: result, src: cell })
                }
                [cell, content] if is_private(cell) => proc.code.extend([
                    Instr::Move { dst: dst(cell), src: content },
                    Instr::Const { dst: result, value: pool.constant(Const::Unit) },
                ]),
                _ => proc.code.push(instr),
            },
            _ => proc.code.push(instr),
        }
        proc.spans.resize(proc.code.len(), span);
    }
    moved.push(Pc(proc.code.len() as u32));
    retarget(proc, &moved);
}

fn builtin_of(instr: &Instr) -> Option<BuiltinId> {
    if let Instr::Builtin { builtin, .. } = instr { Some(*builtin) } else { None }
}

fn uses(proc: &Proc, builtins: &Builtins) -> Vec<Use> {
    let mut uses = vec![Use::Unwritten; proc.registers as usize];
    uses[..=proc.signature.args()].fill(Use::Other);
    proc.handlers.iter().for_each(|handler| uses[handler.exception.index()] = Use::Other);
    for instr in &proc.code {
        let is = |wanted| builtin_of(instr).is_some_and(|id| Some(id) == wanted);
        let mut is_cell_operand = is(builtins.get) || is(builtins.set);
        instr.visit(&mut |part| match part {
            Part::Reg(_) if std::mem::take(&mut is_cell_operand) => {}
            Part::Reg(reg) => uses[reg.index()] = Use::Other,
            Part::Dst(dst) => {
                let is_first = uses[dst.index()] == Use::Unwritten;
                uses[dst.index()] =
                    if is_first && is(builtins.new) { Use::PrivateCell } else { Use::Other };
            }
            _ => {}
        });
    }
    uses
}
