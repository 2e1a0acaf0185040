//! Checks the two instructions that write into a block that exists: `SetCapture` and `FillHole`.
//!
//! Neither tier looks at the block before it writes. So the procedure itself must have made the
//! block, on every path: then it has the right kind and size, and is not one of the constants,
//! which the collector does not visit.

use std::collections::BTreeMap;

use super::{Check, VerifyError};
use crate::liveness::innermost_handlers;
use crate::{Instr, Part, Pc, Proc, Reg};

/// The operands of `proc` must be in range.
pub(super) fn check_patches(proc: &Proc) -> Check {
    if proc.code.iter().any(|instr| matches!(instr, Instr::SetCapture { .. })) {
        check_captures(proc)?;
    }
    if proc.code.iter().any(|instr| matches!(instr, Instr::FillHole { .. })) {
        check_holes(proc)?;
    }
    Ok(())
}

/// Closures that refer to each other are made and tied in one run of instructions, which nothing
/// jumps into.
fn check_captures(proc: &Proc) -> Check {
    let mut is_target = vec![false; proc.code.len()];
    proc.handlers.iter().for_each(|handler| is_target[handler.target.index()] = true);
    for instr in &proc.code {
        instr.visit(&mut |part| {
            if let Part::Pc(target) = part {
                is_target[target.index()] = true;
            }
        });
    }
    // The registers that hold a closure from this run, each with its number of captures.
    let mut closures = BTreeMap::new();
    for (pc, instr) in (0..).map(Pc).zip(&proc.code) {
        if is_target[pc.index()] {
            closures.clear();
        }
        let made = match instr {
            Instr::Closure { captures, .. } => Some(captures.len()),
            Instr::Move { src, .. } => closures.get(src).copied(),
            Instr::SetCapture { closure, index, .. } => {
                ensure!(
                    closures.get(closure).is_some_and(|&captures| (*index as usize) < captures),
                    "{pc:?} SetCapture: {closure:?} is no new closure with a capture {index}"
                );
                None
            }
            _ => None,
        };
        instr.visit(&mut |part| match (part, made) {
            (Part::Dst(dst), Some(captures)) => _ = closures.insert(dst.reg(), captures),
            (Part::Dst(dst), None) => _ = closures.remove(&dst.reg()),
            _ => {}
        });
    }
    Ok(())
}

/// The registers that hold a list cell or record that this procedure has made.
#[derive(Clone)]
struct Blocks(Vec<u64>);

impl Blocks {
    fn contains(&self, reg: Reg) -> bool {
        self.0[reg.index() / 64] >> (reg.0 % 64) & 1 != 0
    }

    fn set(&mut self, reg: Reg, is_block: bool) {
        let word = &mut self.0[reg.index() / 64];
        *word = *word & !(1 << (reg.0 % 64)) | u64::from(is_block) << (reg.0 % 64);
    }

    /// Keeps those that `other` has too. Returns whether that lost any.
    fn intersect(&mut self, other: &Blocks) -> bool {
        let loses = self.0.iter().zip(&other.0).any(|(own, other)| own & !other != 0);
        self.0.iter_mut().zip(&other.0).for_each(|(own, other)| *own &= other);
        loses
    }
}

/// A block with a hole goes through branches and round loops, so this follows every path. What is
/// known at the target of a jump only shrinks, and the last pass is the one that changes nothing.
fn check_holes(proc: &Proc) -> Check {
    let handlers = innermost_handlers(proc);
    let mut at_targets: BTreeMap<Pc, Blocks> = BTreeMap::new();
    let mut goes_again = true;
    while std::mem::take(&mut goes_again) {
        // `None` where no path leads.
        let mut current = Some(Blocks(vec![0; (proc.registers as usize).div_ceil(64)]));
        for (pc, instr) in (0..).map(Pc).zip(&proc.code) {
            if let Some(known) = at_targets.get_mut(&pc) {
                current.inspect(|falling| _ = known.intersect(falling));
                current = Some(known.clone());
            }
            let Some(blocks) = &mut current else { continue };
            if let Instr::FillHole { block, .. } = instr {
                ensure!(
                    blocks.contains(*block),
                    "{pc:?} FillHole: {block:?} may be no list cell or record that was made here"
                );
            }
            let mut jump = |target: Pc, mut blocks: Blocks, written: &[(Reg, bool)]| {
                written.iter().for_each(|&(reg, is_block)| blocks.set(reg, is_block));
                let is_news = at_targets.get_mut(&target).map(|known| known.intersect(&blocks));
                at_targets.entry(target).or_insert(blocks);
                goes_again |= target <= pc && is_news != Some(false);
            };
            if let Some(index) = handlers.get(pc.index()).copied().flatten() {
                let handler = &proc.handlers[index as usize];
                jump(handler.target, blocks.clone(), &[(handler.exception.reg(), false)]);
            }
            let mut written = Vec::new();
            instr.visit(&mut |part| match part {
                Part::Dst(dst) => {
                    written.push((dst.reg(), gives_block(instr, written.len(), blocks)))
                }
                Part::Pc(target) => jump(target, blocks.clone(), &std::mem::take(&mut written)),
                _ => {}
            });
            written.iter().for_each(|&(reg, is_block)| blocks.set(reg, is_block));
            current.take_if(|_| !instr.falls_through());
        }
    }
    Ok(())
}

/// Whether the instruction's destination with this index gets such a block.
fn gives_block(instr: &Instr, index: usize, before: &Blocks) -> bool {
    match instr {
        Instr::Cons { .. } | Instr::Record { .. } => true,
        Instr::Move { src, .. } => before.contains(*src),
        Instr::Loop { srcs, .. } => before.contains(srcs[index]),
        _ => false,
    }
}
