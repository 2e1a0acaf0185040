//! Fed source: each piece runs in its own thread, and shares variables with those after it.
//!
//! The top level has to bind the shared variables before the piece starts. Procedures and
//! constants can be bound there for good, and the others become logic variables.

use std::mem;

use ozvm_bytecode::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Sequence, Variables, as_binding, into_definition};
use ozvm_bytecode::builtins::{Inline, inline_form};

use crate::build;
use crate::ir::{Expr, ExprKind, Stmt, Tag, Var};
use crate::oz::term;
use crate::walk::{Uses, Walk};

/// The top level that runs these pieces, the last in its own thread. The variables that have
/// `slots` are shared with later units too.
pub fn feed(
    mut pieces: Vec<(Sequence, Span)>,
    slots: &FxHashMap<Var, u32>,
    variables: &mut Variables,
) -> Expr {
    let (mut last, span) = pieces.pop().unwrap_or_default();
    let mut used_later: FxHashSet<Var> = slots.keys().copied().collect();
    let shared = shared_variables(&last, &used_later);
    note_uses(&mut last, &mut used_later);
    let mut parts = Vec::new();
    if !shared.is_empty() {
        parts.push(share(&mut last, &shared, slots, span));
    }
    for (mut piece, span) in pieces.into_iter().rev() {
        let shared = shared_variables(&piece, &used_later);
        note_uses(&mut piece, &mut used_later);
        let mut stmts = share(&mut piece, &shared, slots, span);
        if !piece.stmts.is_empty() {
            let body = term::thunk(piece.close(term::unit(span), variables), span);
            let stopped = term::builtin("thread.feed", vec![body], span);
            stmts.push(Stmt::Do(term::builtin("wait", vec![stopped], span)));
        }
        parts.push(stmts);
    }
    term::block(
        parts.into_iter().rev().flatten().collect(),
        last.close(term::unit(span), variables),
    )
}

fn shared_variables(piece: &Sequence, used_later: &FxHashSet<Var>) -> Vec<Var> {
    piece.declared.iter().copied().filter(|var| used_later.contains(var)).collect()
}

/// What has to run before the piece starts.
fn share(
    piece: &mut Sequence,
    shared: &[Var],
    slots: &FxHashMap<Var, u32>,
    span: Span,
) -> Vec<Stmt> {
    let mut stmts = hoist(piece, shared.iter().copied().collect(), span);
    let define = |var: &Var| Some(build::define_slot(*slots.get(var)?, *var, span));
    stmts.extend(shared.iter().filter_map(define));
    stmts
}

fn note_uses(piece: &mut Sequence, used: &mut FxHashSet<Var>) {
    piece.stmts.iter_mut().for_each(|stmt| Uses(|var| _ = used.insert(*var)).stmt(stmt));
}

/// A statement that can be moved to the start of its piece.
struct Movable {
    index: usize,
    is_constant: bool,
    mentions: Vec<Var>,
}

/// Takes from the piece the `shared` variables and what they need, and returns their bindings.
fn hoist(piece: &mut Sequence, shared: FxHashSet<Var>, span: Span) -> Vec<Stmt> {
    let movable = movable(piece, &shared);
    let mut local: FxHashSet<Var> = piece.declared.iter().copied().collect();
    let mut wanted: Vec<Var> = shared.into_iter().collect();
    let (mut stmts, mut moved) = (Vec::new(), FxHashMap::default());
    while let Some(var) = wanted.pop() {
        if !local.remove(&var) {
            continue;
        }
        if let Some(definition) = movable.get(&var) {
            moved.insert(definition.index, var);
            wanted.extend(&definition.mentions);
        } else {
            stmts.push(Stmt::Let(var, term::new_variable(span)));
        }
    }
    piece.declared.retain(|var| local.contains(var));
    let mut group = Vec::new();
    for (index, stmt) in mem::take(&mut piece.stmts).into_iter().enumerate() {
        match (moved.get(&index), stmt) {
            (Some(&var), Stmt::Do(binding)) => match into_definition(binding) {
                Ok(member) => group.push(member),
                Err(mut constant) => {
                    super::lift::into_value(&mut constant, var, &mut Variables::default());
                    stmts.push(Stmt::Let(var, constant));
                }
            },
            (_, stmt) => piece.stmts.push(stmt),
        }
    }
    if !group.is_empty() {
        stmts.push(Stmt::Rec(group));
    }
    stmts
}

/// The definitions of procedures and constants that no earlier statement of the piece can reach.
fn movable(piece: &mut Sequence, shared: &FxHashSet<Var>) -> FxHashMap<Var, Movable> {
    let declared: FxHashSet<Var> = piece.declared.iter().copied().collect();
    let mut movable: FxHashMap<Var, Movable> = FxHashMap::default();
    let mut reached = FxHashSet::default();
    let mut may_have_stopped = false;
    for (index, stmt) in piece.stmts.iter_mut().enumerate() {
        let mut mentions = Vec::new();
        Uses(|var| mentions.extend(declared.contains(var).then_some(*var))).stmt(stmt);
        if let Stmt::Do(effect) = stmt
            && let Some((var, value)) = as_binding(effect)
            && declared.contains(&var)
            && !reached.contains(&var)
            && !movable.contains_key(&var)
        {
            let is_ready =
                |var| !declared.contains(&var) || movable.get(&var).is_some_and(|m| m.is_constant);
            // A later piece must find a constant unbound if this one has stopped before it.
            let is_constant =
                is_inert(value, &is_ready) && !(may_have_stopped && shared.contains(&var));
            if is_constant || matches!(value.kind, ExprKind::Function(_)) {
                movable.insert(var, Movable { index, is_constant, mentions });
                continue;
            }
        }
        may_have_stopped = true;
        while let Some(var) = mentions.pop() {
            if reached.insert(var) {
                mentions
                    .extend(movable.get(&var).into_iter().flat_map(|movable| &movable.mentions));
            }
        }
    }
    movable
}

/// Whether it can neither wait nor raise, and uses only variables that are ready.
fn is_inert(expr: &Expr, is_ready: &impl Fn(Var) -> bool) -> bool {
    let inert = |expr| is_inert(expr, is_ready);
    let is_static = |tag: &Tag| matches!(tag, Tag::Static(_));
    match &expr.kind {
        ExprKind::Literal(_) => true,
        ExprKind::Var(var) => is_ready(*var),
        ExprKind::List { items, tail } => items.iter().all(inert) && inert(tail),
        ExprKind::Record { label, fields } => {
            is_static(label)
                && fields.iter().all(|(feature, field)| is_static(feature) && inert(field))
        }
        ExprKind::Builtin { name, args } => {
            matches!(inline_form(name), Some(Inline::NewVariable | Inline::NewCell))
                && args.iter().all(inert)
        }
        _ => false,
    }
}
