//! Properties of the generated code. Every unit here also passes the verifier.

mod build;
mod oz;

use build::*;
use ozvm_bytecode::{
    Callee, Const, Instr, Liveness, Pc, Proc, ProcId, Reg, SourceFile, Unit, disassemble, verify,
};

use crate::CompileError;
use crate::ir::{Dialect, Expr, ExprKind, Pattern, Program, Stmt, Tag, Var};

fn compile_as(dialect: Dialect, main: Expr) -> Result<Unit, CompileError> {
    let files = vec![SourceFile { name: "test".into(), text: String::new(), library: false }];
    let unit = super::generate(Program { dialect, files, names: Vec::new(), vars: 200_000, main })?;
    verify(&unit).unwrap();
    Ok(unit)
}

fn compile(stmts: Vec<Stmt>, result: Expr) -> Unit {
    compile_as(Dialect::Ml, block(stmts, result)).unwrap()
}

/// Compiles a program that defines `f0` and lets it escape.
fn compile_function(params: &[&[u32]], body: Expr) -> Unit {
    compile(vec![fun(0, params, body)], output(var(0)))
}

fn find<'a>(unit: &'a Unit, name: &str) -> &'a Proc {
    unit.procs.iter().find(|proc| proc.name == name).unwrap()
}

/// The names of the instructions of a procedure.
fn ops(unit: &Unit, name: &str) -> String {
    find(unit, name).code.iter().map(Instr::name).collect::<Vec<_>>().join(" ")
}

fn count(unit: &Unit, name: &str, op: &str) -> usize {
    find(unit, name).code.iter().filter(|instr| instr.name() == op).count()
}

#[test]
fn unused_definitions_are_dropped_transitively() {
    let group = vec![member(3, &[&[4]], apply(var(0), vec![var(2)])), member(5, &[&[6]], var(6))];
    let stmts =
        vec![fun(0, &[&[1]], var(1)), val(2, tuple(vec![var(0), int(7)])), Stmt::Rec(group)];
    let unit = compile(stmts, apply(var(5), vec![input()]));
    assert_eq!(unit.procs.iter().map(|proc| &proc.name).collect::<Vec<_>>(), ["main", "f5"]);
    assert!(!unit.consts.contains(&Const::Int(7.into())));
}

#[test]
fn constants_and_aliases_propagate() {
    let stmts = vec![val(0, int(1)), val(1, var(0)), val(2, list(vec![var(1), var(0)], nil()))];
    let unit = compile(stmts, tuple(vec![var(2), var(1)]));
    assert_eq!(ops(&unit, "main"), "Const Return");
}

#[test]
fn features_are_sorted_but_fields_evaluate_as_written() {
    let fields =
        vec![(atom("b"), builtin("first", vec![])), (atom("a"), builtin("second", vec![]))];
    let unit = compile(vec![], expr(ExprKind::Record { label: atom("#"), fields }));
    let [Instr::Builtin { dst: b, .. }, Instr::Builtin { dst: a, .. }, record, _] =
        &find(&unit, "main").code[..]
    else {
        panic!("{}", disassemble(&unit, unit.main));
    };
    assert_eq!(unit.builtins[0].name, "first");
    assert!(matches!(record, Instr::Record { fields, .. } if **fields == [a.reg(), b.reg()]));
}

#[test]
fn conditions_are_jumps() {
    let both = cond(less(int(0), var(1)), less(var(1), int(9)), truth(false));
    let neither = cond(both, truth(false), truth(true));
    let unit = compile_function(&[&[1]], cond(neither, var(1), int(0)));
    assert_eq!(ops(&unit, "f0"), "Compare Compare Return Const Return");
}

#[test]
fn saturated_calls_allocate_nothing() {
    let callee = fun(0, &[&[1, 2], &[3]], add(var(1), add(var(2), var(3))));
    let written = apply(var(0), vec![tuple(vec![input(), int(1)]), int(2)]);
    let whole = apply(var(0), vec![input(), int(2)]);
    let unit = compile(vec![callee], add(written, whole));
    let counts = ["Record", "Closure", "Switch", "Call"].map(|op| count(&unit, "main", op));
    assert_eq!(counts, [0, 0, 1, 2]);
    assert_eq!(find(&unit, "f0").alternate, None);
}

#[test]
fn an_escaping_curried_function_has_alternates() {
    let unit = compile_function(&[&[1], &[2, 3], &[4]], var(4));
    let signatures: Vec<_> =
        unit.procs.iter().map(|proc| format!("{:?}", proc.signature)).collect();
    assert_eq!(signatures, ["(1)", "(1)(2)(1)", "(1)", "(2)(1)", "(2)", "(1)"]);
    assert_eq!(unit.procs[1].alternate, Some(ProcId(2)));
    assert_eq!(unit.procs[3].alternate, Some(ProcId(4)));
}

#[test]
fn an_unknown_curried_callee_is_applied_before_a_later_effect() {
    let unit = compile_function(&[&[1, 2]], apply(var(1), vec![var(2), var(2)]));
    assert_eq!(ops(&unit, "f0"), "Accepts TailCall Call TailCall");
    let unit = compile_function(&[&[1, 2]], apply(var(1), vec![var(2), input()]));
    assert_eq!(ops(&unit, "f0"), "Accepts Const Jump Call Const Builtin Test TailCall TailCall");
}

#[test]
fn a_function_that_is_applied_at_once_vanishes() {
    let function = lambda(&[&[0, 1], &[2]], add(var(0), add(var(1), var(2))));
    let unit = compile(vec![], apply(function, vec![tuple(vec![input(), input()]), int(1)]));
    assert_eq!(unit.procs.len(), 1);
    assert_eq!(ops(&unit, "main"), "Builtin Builtin Arith Arith Return");
}

#[test]
fn a_self_tail_call_is_a_loop_that_moves_only_what_changes() {
    let again = apply(var(0), vec![tuple(vec![add(var(1), int(1)), var(3), var(2), var(4)])]);
    let unit = compile_function(&[&[1, 2, 3, 4]], cond(less(var(4), var(1)), var(2), again));
    assert_eq!(ops(&unit, "f0"), "Compare Return Arith Loop");
    let Instr::Loop { srcs, target, .. } = &find(&unit, "f0").code[3] else { unreachable!() };
    assert_eq!((&**srcs, *target), (&[Reg(3), Reg(2)][..], Pc(0)));
}

#[test]
fn a_call_under_a_handler_is_no_tail_call() {
    let again = || apply(var(0), vec![var(1)]);
    let unit = compile_function(&[&[1]], attempt(again(), 2, again()));
    assert_eq!(ops(&unit, "f0"), "Call Return Loop");
    assert_eq!(find(&unit, "f0").handlers.len(), 1);
}

#[test]
fn a_self_call_in_a_last_field_builds_top_down() {
    let mapped = list(vec![output(var(2))], apply(var(0), vec![var(3)]));
    let rules = vec![(vec![is_nil()], nil()), (vec![is_cons(bind(2), bind(3))], mapped)];
    let unit = compile_function(&[&[1]], case(vec![var(1)], rules));
    assert_eq!(count(&unit, "f0", "Call"), 0);
    assert!(ops(&unit, "f0").ends_with("Const FillHole Return Builtin Cons FillHole Loop"));
}

#[test]
fn other_calls_in_a_last_field_are_followed_only_by_their_wrappers() {
    let call = || apply(var(1), vec![var(2)]);
    let body = list(vec![int(1)], record("wrap", vec![int(2), cond(var(2), call(), call())]));
    let unit = compile_function(&[&[1, 2]], body);
    let arm = "Call Record Cons Return";
    assert_eq!(ops(&unit, "f0"), format!("Const Const Test {arm} {arm}"));
}

#[test]
fn local_functions_are_static_unless_they_capture_or_escape() {
    let call = |callee, arg| apply(var(callee), vec![var(arg)]);
    let group = |free| {
        let first = member(2, &[&[3]], add(call(4, 3), int(1)));
        Stmt::Rec(vec![first, member(4, &[&[5]], add(call(2, 5), var(free)))])
    };
    let closed = compile_function(&[&[1]], block(vec![group(5)], call(2, 1)));
    assert_eq!(ops(&closed, "f0"), "TailCall");
    let open = compile_function(&[&[1]], block(vec![group(1)], call(2, 1)));
    assert_eq!(ops(&open, "f0"), "Const Closure Closure SetCapture TailCall");
    let escaping = compile_function(&[&[1]], lambda(&[&[2]], var(2)));
    assert_eq!(ops(&escaping, "f0"), "Closure Return");
}

#[test]
fn a_closure_is_dead_once_its_captures_are_loaded() {
    let unit = compile_function(&[&[1]], lambda(&[&[2]], add(apply(var(2), vec![var(1)]), var(1))));
    assert!(!Liveness::of(find(&unit, "fn")).before(Pc(1)).contains(Reg::CLOSURE));
}

#[test]
fn only_named_functions_make_globals() {
    let stmts = vec![val(0, input()), val(1, input()), fun(2, &[&[3]], var(0))];
    let unit = compile(stmts, output(lambda(&[&[4]], apply(var(2), vec![var(1)]))));
    assert_eq!((unit.globals, find(&unit, "fn").captures), (1, 1));
    let code = &find(&unit, "fn").code;
    assert!(matches!(code[1], Instr::TailCall { callee: Callee::Static(_), .. }));
}

#[test]
fn a_value_from_before_a_loop_survives_it() {
    let body = output(tuple(vec![input(), input()]));
    let unit = compile_function(&[&[1]], repeat(builtin("test", vec![var(1)]), body));
    let proc = find(&unit, "f0");
    let overwrites = |instr: &Instr| matches!(instr, Instr::Builtin { dst, .. } if dst.0 == 1);
    assert!(!proc.code.iter().any(overwrites));
}

#[test]
fn a_switch_waits_only_if_nothing_else_can_decide_the_rule() {
    let rules = vec![(vec![is_int(5), is_int(11)], int(1)), (vec![Pattern::Any; 2], int(2))];
    let unit = compile_function(&[&[1, 2]], case(vec![var(1), var(2)], rules));
    assert_eq!(ops(&unit, "f0"), "Switch Switch Entail Const Return Const Return");
    let waits = |instr: &Instr| matches!(instr, Instr::Switch { waits: true, .. });
    assert_eq!(find(&unit, "f0").code[..2].iter().map(waits).collect::<Vec<_>>(), [false, true]);
}

#[test]
fn repeated_variables_are_left_to_entail_and_dynamic_tags_are_compared() {
    let dynamic = Pattern::Equal(Tag::Dynamic(Var(2)));
    let rules = vec![(vec![bind(3), bind(3)], var(3)), (vec![dynamic, Pattern::Any], var(1))];
    let unit = compile_function(&[&[1, 2]], case(vec![var(1), var(2)], rules));
    assert_eq!(ops(&unit, "f0"), "Entail Compare Return Const Raise Return");
}

#[test]
fn a_match_of_many_constructors_is_one_switch_with_few_registers() {
    let rule = |n| (vec![is_record(&format!("c{n}"), vec![bind(n), Pattern::Any])], var(n));
    let unit = compile_function(&[&[1]], case(vec![var(1)], (2..5002).map(rule).collect()));
    assert_eq!(count(&unit, "f0", "Switch"), 1);
    assert!(find(&unit, "f0").registers <= 4);
}

#[test]
fn a_match_with_an_exponential_tree_stays_small() {
    const COLUMNS: usize = 60;
    let rule = |n: usize| {
        let mut patterns = vec![Pattern::Any; COLUMNS];
        for column in [n, 7 * n + 3, 11 * n + 5] {
            patterns[column % COLUMNS] = is_int((n % 2) as i64);
        }
        (patterns, int(n as i64))
    };
    let unit = compile(vec![], case(vec![input(); COLUMNS], (0..200).map(rule).collect()));
    assert!(count(&unit, "main", "Switch") < 5000);
}

#[test]
fn long_programs_and_lists_need_few_registers() {
    let stmt = |n| val(n, select(tuple(vec![var(n - 1), var(n / 2)]), Tag::position(0)));
    let stmts = [val(0, input())].into_iter().chain((1..100_000).map(stmt)).collect();
    let items = (0..100_000).map(|n| if n < 50_000 { var(n) } else { int(n.into()) }).collect();
    let unit = compile(stmts, list(items, var(99_999)));
    assert!(find(&unit, "main").registers < 200);
    let unit = compile(vec![], list((0..100_000).map(int).collect(), nil()));
    assert_eq!(ops(&unit, "main"), "Const Return");
}

#[test]
fn too_many_registers_are_an_error() {
    let error = compile_as(Dialect::Ml, builtin("wide", vec![input(); 60_001])).unwrap_err();
    assert!(error.diagnostic.message.contains("registers"));
}

#[test]
fn the_listing_spells_out_operands() {
    let rules = vec![(vec![is_record("box", vec![bind(2)])], output(add(int(1), var(2))))];
    let unit = compile_function(&[&[1]], attempt(case(vec![var(1)], rules), 3, nil()));
    let expected = "\
proc1 f0 (1) at test:1, 3 registers
     1:    @0  Switch     value=r1 cases={'box'{1} [r2 <- .0] => @4} default=@2 undecided=@1 waits=true
           @1  Entail     pattern=['box'{1} Bind(0) _] args=[r1] binds=[r2] target=@4
           @2  Const      dst=r1 value=-1
           @3  Raise      src=r1 again=false
           @4  Arith      dst=r1 op=Add lhs=r2 rhs=1
           @5  Builtin    dst=r1 builtin=output args=[r1]
           @6  Return     src=r1
           @7  Const      dst=r1 value='nil'
           @8  Return     src=r1
  handler @0..@7 exception=r1 target=@7
";
    assert_eq!(disassemble(&unit, ProcId(1)), expected);
}
