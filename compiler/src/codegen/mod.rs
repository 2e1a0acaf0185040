//! The back end: from the core language to register bytecode. It knows no syntax.
//!
//! 1. For ML, [`forward`] takes fields from the variables that a record was made of, and [`expand`]
//!    copies the library's small functions into their calls. [`prune`] drops what is then unused
//!    and has no effect.
//! 2. [`lower`] makes the smaller language of [`tree`]: it propagates and pools constants,
//!    resolves calls of known functions and plans each match with [`decision`]. Meanwhile
//!    [`scope`] learns where each variable lives and what each closure captures.
//! 3. [`emit`] writes each procedure on virtual registers and labels, which [`assembler`] makes
//!    real with [`cells`], [`tidy`] and [`regalloc`].
//! 4. For ML, [`share`] lets the copies that functors have made of a procedure share one code.
//! 5. [`alternate`] adds second entries: those that take a curried function's arguments one by
//!    one, and those that treat an Oz procedure's last argument the other way.

mod alternate;
mod assembler;
mod cells;
mod decision;
mod emit;
mod expand;
mod forward;
mod lower;
mod pool;
mod prune;
mod regalloc;
mod rows;
mod scope;
mod share;
#[cfg(test)]
mod tests;
mod tidy;
mod tree;

use ozvm_bytecode::{MAX_REGISTERS, Proc, ProcId, Reg, Span, Unit};

use crate::{CompileError, Diagnostic, ir};
use alternate::Alternates;
use pool::Pool;

/// The top level is the first procedure.
const MAIN: ProcId = ProcId(0);

/// Recurses as deeply as the program nests.
pub(crate) fn generate(program: ir::Program) -> Result<Unit, CompileError> {
    generate_unverified(program).map(verified)
}

/// For a program whose spans refer to files that it does not have yet.
pub(crate) fn generate_unverified(program: ir::Program) -> Result<Unit, CompileError> {
    let ir::Program { files, names, mut vars, mut main, dialect } = program;
    if dialect == ir::Dialect::Ml {
        forward::forward(&mut main);
        expand::expand(&mut main, &mut vars, &files);
    }
    let mut pool = Pool::new(names);
    let (procs, globals) = match procedures(main, vars, dialect, &mut pool) {
        Ok(generated) => generated,
        Err(diagnostic) => return Err(CompileError { diagnostic, files }),
    };
    Ok(pool.into_unit(files, procs, globals))
}

/// Checks the compiler's work, in a debug build.
pub(crate) fn verified(unit: Unit) -> Unit {
    if cfg!(debug_assertions)
        && let Err(error) = ozvm_bytecode::verify(&unit)
    {
        panic!("the compiler wrote malformed bytecode: {error}");
    }
    unit
}

/// All procedures, and the number of global slots that they use.
fn procedures(
    mut main: ir::Expr,
    vars: u32,
    dialect: ir::Dialect,
    pool: &mut Pool,
) -> Result<(Vec<Proc>, u32), Diagnostic> {
    let usage = prune::prune(&mut main, vars, dialect);
    let (functions, layout) = lower::lower(main, &usage, dialect, pool)?;
    let mut registers = vec![Reg::CLOSURE; layout.homes.len()];
    let mut alternates = Alternates::new(&layout);
    let mut procs = Vec::with_capacity(functions.len());
    for function in &functions {
        let signature = function.signature;
        procs.push(emit::procedure(
            function,
            signature,
            &layout,
            &mut alternates,
            pool,
            &mut registers,
        )?);
    }
    // Writing one alternate may ask for more.
    while let Some(id) = alternates.primary_of(ProcId(procs.len() as u32)) {
        let function = &functions[id.index()];
        procs[id.index()].alternate = Some(ProcId(procs.len() as u32));
        procs.push(match alternate::taking_result(function.signature) {
            Some(signature) => emit::procedure(
                function,
                signature,
                &layout,
                &mut alternates,
                pool,
                &mut registers,
            )?,
            None => alternate::returning_result(&procs[id.index()], id, pool),
        });
    }
    let mut is_escaping: Vec<_> = layout.closures.iter().map(|c| c.called_indirectly).collect();
    if dialect == ir::Dialect::Ml {
        for (copy, first) in share::share(&mut procs).into_iter().enumerate() {
            is_escaping[first.index()] |= is_escaping[copy];
        }
    }
    for (id, _) in (0..).map(ProcId).zip(is_escaping).filter(|&(_, escapes)| escapes) {
        alternate::add_curried(&mut procs, id);
    }
    Ok((procs, layout.globals))
}

/// Refuses more registers, fields or captures than a frame or a block can hold.
fn check_size(count: usize, what: &str, span: Span) -> Result<(), Diagnostic> {
    if count <= MAX_REGISTERS as usize {
        return Ok(());
    }
    let message = format!("this needs {count} {what}, and the limit is {MAX_REGISTERS}");
    Err(Diagnostic::new(span, message).with_help("split it into smaller parts"))
}
