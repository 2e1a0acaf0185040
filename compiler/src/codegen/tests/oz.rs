//! Oz's two entries, tells, guards and dynamic tags.

use ozvm_bytecode::{Callee, Instr, Pc, Proc, Unit};

use super::build::*;
use super::compile_as;
use crate::ir::{
    Convention, Dialect, Expr, ExprKind, Function, Literal, Pattern, Rule, Stmt, Tag, Var,
};

fn oz_member(convention: Convention, number: u32, params: &[u32], body: Expr) -> Function {
    Function { convention, ..member(number, &[params], body).1 }
}

fn function(number: u32, params: &[u32], body: Expr) -> Stmt {
    Stmt::Rec(vec![(Var(number), oz_member(Convention::Function, number, params, body))])
}

fn procedure(number: u32, params: &[u32], body: Expr) -> Stmt {
    Stmt::Rec(vec![(Var(number), oz_member(Convention::Procedure, number, params, body))])
}

fn anonymous(params: &[u32], body: Expr) -> Expr {
    expr(ExprKind::Function(Box::new(oz_member(Convention::Function, 99, params, body))))
}

/// `{callee args $}`
fn ask(callee: Expr, args: Vec<Expr>) -> Expr {
    expr(ExprKind::Invoke { callee: Box::new(callee), args, wants_result: true })
}

/// `{callee args}`
fn run(callee: Expr, args: Vec<Expr>) -> Expr {
    expr(ExprKind::Invoke { callee: Box::new(callee), args, wants_result: false })
}

fn tell(target: Expr, value: Expr) -> Expr {
    expr(ExprKind::Tell { target: Box::new(target), value: Box::new(value) })
}

fn compile(stmts: Vec<Stmt>, result: Expr) -> Unit {
    compile_as(Dialect::Oz, block(stmts, result)).unwrap()
}

/// Lets `f0` escape.
fn escaping(definition: Stmt) -> Unit {
    compile(vec![definition], output(var(0)))
}

/// Finds a procedure by its name and signature, such as `f0{1 $}`.
fn entry<'a>(unit: &'a Unit, title: &str) -> &'a Proc {
    unit.procs.iter().find(|proc| self::title(proc) == title).unwrap()
}

fn title(proc: &Proc) -> String {
    format!("{}{:?}", proc.name, proc.signature)
}

fn titles(unit: &Unit) -> String {
    unit.procs[1..].iter().map(title).collect::<Vec<_>>().join(" ")
}

/// The instructions of an entry, with the names of builtins and what is known about callees.
fn ops(unit: &Unit, title: &str) -> String {
    let describe = |instr: &Instr| match *instr {
        Instr::Builtin { builtin, .. } => unit.builtins[builtin.index()].name.clone(),
        Instr::Call { callee, signature, .. } | Instr::TailCall { callee, signature, .. } => {
            match callee {
                Callee::Value(_) => format!("{}{signature:?}", instr.name()),
                Callee::Known(id, _) | Callee::Static(id) => {
                    format!("{}:{}", instr.name(), self::title(&unit.procs[id.index()]))
                }
            }
        }
        _ => instr.name().to_owned(),
    };
    entry(unit, title).code.iter().map(describe).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_stream_is_built_top_down_or_told_cell_by_cell() {
    let body = list(vec![var(1)], ask(var(0), vec![add(var(1), int(1))]));
    let unit = escaping(function(0, &[1], body));
    assert!(ops(&unit, "f0{1 $}").ends_with("Arith Cons FillHole Accepts Return Loop"));
    assert_eq!(ops(&unit, "f0{2}"), "var.new Cons unify Arith Loop");
}

#[test]
fn a_structure_is_told_whole_and_then_its_slow_fields_in_order() {
    let first = builtin("first", vec![]);
    let inner = record("g", vec![builtin("var.new", vec![]), ask(var(2), vec![])]);
    let unit = escaping(procedure(0, &[1, 2], tell(var(1), record("f", vec![first, inner]))));
    let expected = "var.new var.new Record var.new Record unify first unify TailCall{1}";
    assert_eq!(ops(&unit, "f0{2}"), expected);
}

#[test]
fn a_tell_goes_into_branches() {
    let value = cond(var(2), ask(var(2), vec![]), cond(var(2), raise(var(2)), var(2)));
    let unit = escaping(procedure(0, &[1, 2], tell(var(1), value)));
    assert_eq!(ops(&unit, "f0{2}"), "Test TailCall{1} Test Raise unify Return");
}

#[test]
fn the_body_of_a_try_is_told_when_complete_and_under_the_handler() {
    let value = || list(vec![var(1)], ask(var(1), vec![]));
    let unit = escaping(function(0, &[1], attempt(value(), 2, value())));
    let expected = "Call{0 $} Cons unify Const Return var.new Cons unify TailCall{1}";
    assert_eq!(ops(&unit, "f0{2}"), expected);
    assert_eq!(entry(&unit, "f0{2}").handlers[0].end, Pc(3));
}

#[test]
fn an_escaping_procedure_can_return_its_last_argument() {
    let unit = escaping(procedure(0, &[1, 2], tell(var(2), var(1))));
    assert_eq!(ops(&unit, "f0{1 $}"), "var.new Call:f0{2} Return");
    assert_eq!(titles(&escaping(procedure(0, &[], input()))), "f0{0}");
}

#[test]
fn known_calls_go_to_the_right_entry_and_make_only_that() {
    let stmts = || {
        let told = function(2, &[], ask(var(0), vec![]));
        vec![function(0, &[], input()), told, procedure(3, &[4], tell(var(4), int(1)))]
    };
    let unit = compile(stmts(), add(ask(var(2), vec![]), ask(var(3), vec![])));
    assert_eq!(titles(&unit), "f0{0 $} f2{0 $} f3{1}");
    assert_eq!(ops(&unit, "main(1)"), "Call:f2{0 $} var.new Call:f3{1} Arith Return");
    let unit = compile(stmts(), run(var(2), vec![input()]));
    assert_eq!(titles(&unit), "f0{0 $} f2{0 $} f2{1} f0{1}");
    assert_eq!(ops(&unit, "f2{1}"), "TailCall:f0{1}");
}

#[test]
fn a_wrong_arity_or_convention_is_left_to_the_runtime() {
    let unit = compile(vec![function(0, &[1], var(1))], ask(var(0), vec![]));
    assert_eq!(ops(&unit, "main(1)"), "Const TailCall{0 $}");
    let unit = compile(vec![], apply(anonymous(&[1], var(1)), vec![input()]));
    assert_eq!(ops(&unit, "main(1)"), "Const input TailCall(1)");
}

#[test]
fn the_last_statement_of_a_procedure_is_a_tail_call() {
    let last = |call| block(vec![Stmt::Do(call)], literal(Literal::Unit));
    let body = cond(var(1), last(run(var(0), vec![var(1)])), last(run(var(1), vec![])));
    assert_eq!(ops(&escaping(procedure(0, &[1], body)), "f0{1}"), "Test Loop TailCall{0}");
}

#[test]
fn nested_functions_have_two_entries_each() {
    let nest = (2..42).fold(var(1), |body, param| anonymous(&[param], body));
    assert_eq!(escaping(function(0, &[1], nest)).procs.len(), 1 + 2 * 41);
}

#[test]
fn a_function_that_is_invoked_at_once_vanishes() {
    let callee = || anonymous(&[1], add(var(1), var(1)));
    let unit = compile(vec![], ask(callee(), vec![input()]));
    assert_eq!(ops(&unit, "main(1)"), "input Arith Return");
    let unit = compile(vec![], run(callee(), vec![input(), input()]));
    assert_eq!(ops(&unit, "main(1)"), "input input Arith unify Return");
}

#[test]
fn a_false_guard_goes_on_with_the_next_rule() {
    let rule = |pattern, guard, body| Rule { patterns: vec![pattern], guard, body };
    let rules = vec![
        rule(is_cons(bind(2), Pattern::Any), Some(output(anonymous(&[], var(2)))), var(2)),
        rule(bind(3), Some(less(var(3), int(0))), var(3)),
        rule(is_nil(), None, var(1)),
    ];
    let body = ExprKind::Match { subjects: vec![var(1)], rules, otherwise: raise(var(1)).into() };
    let unit = escaping(function(0, &[1], expr(body)));
    let expected =
        "Switch Entail Jump Closure output Test Return Compare Return Switch Entail Raise Return";
    assert_eq!(ops(&unit, "f0{1 $}"), expected);
    assert!(matches!(entry(&unit, "f0{1 $}").code[5], Instr::Test { target: Pc(7), .. }));
}

#[test]
fn an_open_pattern_is_left_to_entail() {
    let fields = Pattern::Fields(vec![(atom("a"), bind(2))]);
    let rules = vec![(vec![Pattern::Labelled(atom("f"), Box::new(fields))], var(2))];
    let unit = escaping(function(0, &[1], case(vec![var(1)], rules)));
    assert_eq!(ops(&unit, "f0{1 $}"), "Entail Const Raise Return");
}

#[test]
fn dynamic_tags_are_checked_at_run_time_even_if_known() {
    let fields = vec![(atom("a"), int(1)), (Tag::Dynamic(Var(0)), int(2))];
    let twice = expr(ExprKind::Record { label: atom("f"), fields });
    let unit = compile(vec![val(0, literal(Literal::Atom("a".into()))), Stmt::Do(twice)], nil());
    assert!(ops(&unit, "main(1)").contains("record.make"));

    let fields = vec![(Tag::position(0), ask(var(1), vec![]))];
    let body = expr(ExprKind::Record { label: Tag::Dynamic(Var(1)), fields });
    let unit = escaping(function(0, &[1], body));
    assert!(ops(&unit, "f0{2}").ends_with("Record record.relabel unify TailCall{1}"));
}

#[test]
fn a_selection_goes_on_with_its_fallback() {
    let dot = |feature| {
        let select =
            ExprKind::Select { record: var(1).into(), feature, fallback: Some("dot".into()) };
        ops(&escaping(function(0, &[1], add(expr(select), int(1)))), "f0{1 $}")
    };
    assert_eq!(dot(atom("a")), "Field Jump Const dot Arith Return");
    assert_eq!(dot(Tag::Dynamic(Var(1))), "dot Arith Return");
}

#[test]
fn unused_variables_and_cells_are_not_made() {
    let stmts =
        vec![val(0, builtin("var.new", vec![])), val(1, builtin("cell.new", vec![input()]))];
    assert_eq!(ops(&compile(stmts, nil()), "main(1)"), "input Const Return");
}
