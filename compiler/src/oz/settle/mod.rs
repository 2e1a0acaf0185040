//! Decides how each declared variable comes to exist.
//!
//! A variable is *fresh* until the first statement that mentions it, since until then no thread
//! can have seen it. If that statement only binds it, it becomes a `Let` and no logic variable is
//! made. Defining a procedure has no effect of its own, so a definition of a fresh variable is put
//! off until some other statement needs it; by then, those that it refers to have been seen too.

mod feed;
mod lift;
mod unpack;

use ozvm_bytecode::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::term::{self, as_var};
use crate::ir::{Expr, ExprKind, Function, Stmt, Var};
use crate::walk::{self, Uses, Walk};
pub use feed::feed;

/// Through how many nested conditionals a declaration may move. Each costs a walk over them.
const MAX_SINKING: usize = 16;

/// How many variables a conditional is searched for, as the one that all its branches bind.
const MAX_CANDIDATES: usize = 16;

/// The variables of a whole program.
#[derive(Default)]
pub struct Variables {
    pub count: u32,
    /// Those that are bound to a function that never looks at the variable for its result.
    pub blind_functions: FxHashSet<Var>,
}

impl Variables {
    pub fn fresh(&mut self) -> Var {
        self.count += 1;
        Var(self.count - 1)
    }
}

/// Statements that use the `declared` variables as logic variables, which nothing creates yet.
#[derive(Default)]
pub struct Sequence {
    pub declared: Vec<Var>,
    pub stmts: Vec<Stmt>,
}

impl Sequence {
    pub fn run(&mut self, effect: Expr) {
        if !matches!(effect.kind, ExprKind::Literal(_)) {
            self.stmts.push(Stmt::Do(effect));
        }
    }

    /// The statements and then `result`, with all their declared variables bound.
    pub fn close(self, result: Expr, variables: &mut Variables) -> Expr {
        self.close_at(0, result, variables)
    }

    fn close_at(mut self, depth: usize, mut result: Expr, variables: &mut Variables) -> Expr {
        let pending = self.declared.into_iter().map(|var| (var, Pending::default())).collect();
        let mut settler = Settler { variables, pending, depth, out: Vec::new() };
        let mentions: Vec<_> = self.stmts.iter_mut().map(|stmt| settler.survey(stmt)).collect();
        let mut last = Stmt::Do(term::take(&mut result));
        let last_mentions = settler.survey(&mut last);
        for (stmt, mentions) in self.stmts.into_iter().zip(mentions) {
            settler.statement(stmt, mentions, result.span);
        }
        if let Stmt::Do(last) = last {
            result = settler.value(last, last_mentions);
        }
        term::block(settler.out, result)
    }
}

/// The declared variables that a statement mentions, in their order, and how often.
type Mentions = Vec<(Var, u32)>;

/// A declared variable that is not bound yet.
#[derive(Default)]
struct Pending {
    /// How many statements mention it.
    statements: u32,
    /// A definition that has been put off.
    definition: Option<(Function, Mentions)>,
}

struct Settler<'a> {
    variables: &'a mut Variables,
    pending: FxHashMap<Var, Pending>,
    /// Through how many conditionals these declarations have moved.
    depth: usize,
    out: Vec<Stmt>,
}

impl Settler<'_> {
    fn survey(&mut self, stmt: &mut Stmt) -> Mentions {
        if self.pending.is_empty() {
            return Vec::new();
        }
        let mut vars = Vec::new();
        Uses(|var| vars.extend(self.pending.contains_key(var).then_some(*var))).stmt(stmt);
        vars.sort_unstable();
        let count = |same: &[Var]| {
            self.pending.entry(same[0]).or_default().statements += 1;
            (same[0], same.len() as u32)
        };
        vars.chunk_by(Var::eq).map(count).collect()
    }

    fn is_fresh(&self, var: Var) -> bool {
        self.pending.get(&var).is_some_and(|pending| pending.definition.is_none())
    }

    fn statement(&mut self, stmt: Stmt, mentions: Mentions, span: Span) {
        let stmt = match stmt {
            Stmt::Do(expr) => match into_definition(expr) {
                Ok((var, function)) => return self.definition(var, function, mentions),
                Err(expr) => return self.effect(expr, mentions),
            },
            Stmt::Let(var, value) => Stmt::Let(var, self.value(value, mentions)),
            other => {
                self.provide(mentions, span);
                other
            }
        };
        self.out.push(stmt);
    }

    fn definition(&mut self, var: Var, mut function: Function, mentions: Mentions) {
        if self.is_fresh(var) {
            self.pending.entry(var).or_default().definition = Some((function, mentions));
            return;
        }
        let span = function.span;
        self.provide(mentions, span);
        // The procedure cannot be called unless it has become equal to `var`.
        let own = self.variables.fresh();
        Uses(|used| *used = if *used == var { own } else { *used }).expr(&mut function.body);
        self.out.push(Stmt::Rec(vec![(own, function)]));
        self.out.push(Stmt::Do(term::tell(term::var(var, span), term::var(own, span), span)));
    }

    fn effect(&mut self, mut expr: Expr, mut mentions: Mentions) {
        if self.unpack(&mut expr, &mentions) {
            return;
        }
        let local = self.take_local(&mut expr, &mut mentions);
        let bound = (mentions.iter().copied())
            .filter(|&(var, _)| self.is_fresh(var))
            .take(if walk::is_conditional(&expr) { MAX_CANDIDATES } else { usize::MAX })
            .find(|&(var, count)| lift::bindings(&mut expr, var) == Some(count))
            .map(|(var, _)| var);
        mentions.retain(|&(var, _)| Some(var) != bound);
        self.provide(mentions, expr.span);
        // A procedure that this statement needs may have mentioned it.
        let bound = bound.filter(|var| self.pending.remove(var).is_some());
        if let Some(var) = bound {
            lift::into_value(&mut expr, var, self.variables);
        }
        self.sink(&mut expr, &local);
        self.out.push(match bound {
            Some(var) => Stmt::Let(var, expr),
            None => Stmt::Do(expr),
        });
    }

    fn value(&mut self, mut expr: Expr, mut mentions: Mentions) -> Expr {
        let local = self.take_local(&mut expr, &mut mentions);
        self.provide(mentions, expr.span);
        self.sink(&mut expr, &local);
        expr
    }

    /// Binds these variables, and those that their definitions mention, unless they are bound.
    fn provide(&mut self, mut wanted: Mentions, span: Span) {
        let mut group = Vec::new();
        while let Some((var, _)) = wanted.pop() {
            match self.pending.remove(&var).map(|pending| pending.definition) {
                Some(Some((function, mentions))) => {
                    group.push((var, function));
                    wanted.extend(mentions);
                }
                Some(None) => self.out.push(Stmt::Let(var, term::new_variable(span))),
                None => {}
            }
        }
        if !group.is_empty() {
            group.sort_by_key(|&(var, _)| var);
            self.out.push(Stmt::Rec(group));
        }
    }

    /// Takes from `mentions` the variables that occur only in the branches of this conditional.
    fn take_local(&mut self, expr: &mut Expr, mentions: &mut Mentions) -> FxHashSet<Var> {
        if !walk::is_conditional(expr) || self.depth == MAX_SINKING || mentions.is_empty() {
            return FxHashSet::default();
        }
        let only_here = |var: &Var| self.is_fresh(*var) && self.pending[var].statements == 1;
        let mut local: FxHashSet<_> =
            mentions.iter().map(|&(var, _)| var).filter(only_here).collect();
        Uses(|var| _ = local.remove(var)).head(expr);
        mentions.retain(|(var, _)| !local.contains(var));
        local
    }

    /// Declares the `local` variables anew in each branch.
    fn sink(&mut self, expr: &mut Expr, local: &FxHashSet<Var>) {
        if local.is_empty() {
            return;
        }
        for branch in walk::branches(expr) {
            let mut copies = FxHashMap::default();
            Uses(|var| {
                if local.contains(var) {
                    *var = *copies.entry(*var).or_insert_with(|| self.variables.fresh());
                }
            })
            .expr(branch);
            let (stmts, result) = match term::take(branch) {
                Expr { kind: ExprKind::Block(stmts, result), .. } => (stmts, *result),
                other => (Vec::new(), other),
            };
            let sequence = Sequence { declared: copies.into_values().collect(), stmts };
            *branch = sequence.close_at(self.depth + 1, result, self.variables);
        }
    }
}

/// The variable and the value of `X = E`.
fn as_binding(expr: &Expr) -> Option<(Var, &Expr)> {
    let ExprKind::Tell { target, value } = &expr.kind else { return None };
    Some((as_var(target)?, value))
}

/// The parts of `proc {P ...} ... end`, or else the statement itself.
fn into_definition(expr: Expr) -> Result<(Var, Function), Expr> {
    match (as_binding(&expr).map(|(var, _)| var), expr.kind) {
        (Some(var), ExprKind::Tell { target, value }) => match value.kind {
            ExprKind::Function(function) => Ok((var, *function)),
            _ => Err(Expr { kind: ExprKind::Tell { target, value }, span: expr.span }),
        },
        (_, kind) => Err(Expr { kind, span: expr.span }),
    }
}
