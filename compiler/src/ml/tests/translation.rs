//! What programs are translated to.

use super::{print, translate};
use crate::Language;
use crate::ir::{ExprKind, Stmt};

#[track_caller]
fn check(language: Language, text: &str, expected: &str) {
    match translate(text, language) {
        Ok(program) => assert_eq!(print::program(&program), expected),
        Err(error) => panic!("{:?}", error.diagnostic),
    }
}

#[track_caller]
fn sml(text: &str, expected: &str) {
    check(Language::Sml, text, expected);
}

#[track_caller]
fn l(text: &str, expected: &str) {
    check(Language::L, text, expected);
}

#[test]
fn precedence_and_associativity() {
    sml("1 - 2 - 3 * 4 < 5", "Lt(Sub(Sub(1, 2), Mul(3, 4)), 5)");
    sml("1 :: 2 + 3 :: [4] @ 5 :: nil", "[1, Add(2, 3) | (a #([4 | 'nil'], [5 | 'nil']))]");
    sml("1 orelse 2 andalso 3 <> 4", "if(1, true, if(2, if(Eq(3, 4), false, true), false))");
    sml("1 andalso if 2 then 3 else 4 orelse 5", "if(1, if(2, 3, if(4, true, 5)), false)");
    sml("raise 1 handle Div => 2", "raise try 1 catch a match a {Div => 2 | reraise a}");
}

#[test]
fn fixity_is_scoped() {
    sml("let infixr 6 - in 1 - 2 - 3 end; 1 - 2 - 3", "Sub(1, Sub(2, 3)); Sub(Sub(1, 2), 3)");
    sml("local nonfix + in nonfix - end; - (1 + 2, 3)", "Sub(Add(1, 2), 3)");
    sml("structure S = struct nonfix + end; 1 + 2", "Add(1, 2)");
}

#[test]
fn forms_of_function_clauses() {
    sml("infix f fun x f y = y", r"rec a = \f(b, c) c");
    sml("infix f fun (x f y) z : int = z", r"rec a = \f(b, c)(d) d");
    sml("fun ('a, 'b) op + (x : 'a, _) = x + x", r"rec a = \+(b, c) (a #(b, b))");
    sml("val rec f = fn x => g x and g = (fn y => y)", r"rec a = \f(b) (c b) and rec c = \g(d) d");
    sml("fun f a b c d e f g h = h", r"rec a = \f(b)(c)(d)(e)(f)(g)(h) \f(i) i");
    sml("val id = fn x => fn y => x", r"a = \id(b) \fn(c) b");
}

#[test]
fn a_case_on_a_comparison_is_a_conditional() {
    sml("case 1 < 2 of true => 3 | false => 4", "if(Lt(1, 2), 3, 4)");
    sml("case 1 = 2 of false => 3 | _ => 4", "if(Eq(1, 2), 4, 3)");
    sml("case 1 < 2 of true => 3 | x => x", "match Lt(1, 2) {true => 3 | a => a | raise Match}");
}

#[test]
fn ignore_and_before_are_not_called() {
    sml("ignore (1 + 2)", "{Add(1, 2); ()}");
    sml("1 + 2 before 3 + 4", "{a = Add(1, 2); Add(3, 4); a}");
}

#[test]
fn tuples_are_passed_as_fields() {
    let text = "fun f (0, y) = y | f p = p";
    sml(text, r"rec a = \f(b, c) match b, c {0, d => d | e, f => {g = #(e, f); g} | raise Match}");
    l(text, r"rec a = \f(b) match b {#(0, c) => c | d => d | raise Match}");
    sml("fn (x, 1) => x", r"\fn(a, b) match b {1 => a | raise Match}");
    sml("case (1, 2) of (x, 3) => x | p => 4", "match 1, 2 {a, 3 => a | b, c => 4 | raise Match}");
    sml("val (x, SOME y) = (1, 2)", "a = 1; b = 2; SOME(c) = b else raise Bind");
}

#[test]
fn constructors_are_flat() {
    let check = |text: &str, expected| {
        sml(&format!("datatype t = P of (t * t) | R of {{b1: t, a1: t}}; {text}"), expected);
    };
    check(
        "P (1, 2); R {a1 = 1, b1 = 2}; SOME (1, 2)",
        "P(1, 2); R('a1': 1, 'b1': 2); SOME(#(1, 2))",
    );
    check("P 1", "{#(a, b) = 1 else raise Match; P(a, b)}");
    check("P", r"\P(a, b) P(a, b)");
    check("val P p = 1", "P(a, b) = 1 else raise Bind; c = #(a, b)");
    check("val (P _, R {a1, ...}) = 1", "#(P(_, _), R('b1': _, 'a1': a)) = 1 else raise Bind");
    check("val pair = P; pair (1, 2); fn pair => pair", r"P(1, 2); \fn(a) a");
}

#[test]
fn other_patterns() {
    sml(
        "val {a = ref 1, b : int as [_], ...} = 0",
        "...('a': ref 1, 'b': a as [_ | 'nil']) = 0 else raise Bind",
    );
    sml("val x :: y :: r as _ :: _ = 0", "[a, b | c as [_ | _]] = 0 else raise Bind");
    sml("val op :: p = 0", "[a | b] = 0 else raise Bind; c = #(a, b)");
}

#[test]
fn names_are_static_where_they_are_made_once() {
    sml("exception E of int * int exception F = E; F (1, 2)", "<E>(1, 2)");
    sml("fn x => let exception E in E end", r"\fn(a) {b = $exception.new(E); b}");
    l("while 1 do let con C in C 1 end", r#"while(1, {a = $name.new("C"); <a>(1)})"#);
    l(
        "con C; C; C (); C (1, 2); {C = 1, D = 2}; #C 1",
        "<C>; <C>(()); <C>(1, 2); #(<C>: 1, 'D': 2); 1.<C>",
    );
}

#[test]
fn scopes() {
    sml("val x = 1 val x = 2 and y = x; y", "a = 1; b = 2; a");
    sml("val x = 1 local val x = 2 in val y = x end; (x, y)", "a = 1; b = 2; #(a, b)");
    sml("structure A = struct val x = 1 end structure B = A open B; (x, B.x)", "a = 1; #(a, a)");
    sml("abstype t = C with val c = C end; fn C => (c, C)", r"\fn(a) #(C, a)");
    sml("structure A = struct datatype t = C end datatype u = datatype A.t; C", "C");
    sml("1; 2; it", "1; a = 2; a");
}

#[test]
fn primitives_are_expanded() {
    sml(
        "val plus = op +; plus (1, 2); lvar (); ref 1 := 2",
        "Add(1, 2); $var.new(); $cell.set($cell.new(1), 2)",
    );
    sml("op -; #a", r"\-(a, b) Sub(a, b); \#a(c) c.'a'");
    sml("op - {2 = 1, 1 = 2}", "{#(a, b) = #(2: 1, 1: 2) else raise Match; Sub(a, b)}");
}

#[test]
fn the_library_is_compiled_on_demand() {
    let loads_list = |text| {
        let program = translate(text, Language::Sml).unwrap();
        program.files.iter().any(|file| file.library && file.name.ends_with("/List.sml"))
    };
    assert!(!loads_list("fun map x = x; print (map \"hello\")"));
    assert!(loads_list("map"));

    let program = translate("val rev = 1 structure L = List; L.rev", Language::Sml).unwrap();
    let ExprKind::Block(stmts, _) = program.main.kind else { panic!("main has no statements") };
    let defines =
        |name| stmts.iter().any(|stmt| matches!(stmt, Stmt::Rec(group) if group[0].1.name == name));
    assert!(defines("rev") && !defines("map"));
}

#[test]
fn atoms_and_type_variables() {
    l(
        "('a', 'two words', '\\'', {'x' = 1, name = 2})",
        "#('a', 'two words', ''', #('x': 1, 'name': 2))",
    );
    l("type ('a,'b) t = 'a*''b val ('a,'b) x : 'a list = 'c'", "a = 'c'");
    l("val 'a x = 'b' val ('a', _) = x", "a = 'b'; #('a', _) = a else raise Bind");
}

#[test]
fn constants_of_l() {
    l(
        "fn unit => (True, False, Nil) : unit",
        r"\fn(a) match a {() => #(true, false, 'nil') | raise Match}",
    );
    l("let con ::; con nil; con unit in unit :: nil end", "[() | 'nil']");
    sml("fn unit => fn name => unit", r"\fn(a) \fn(b) a");
}

#[test]
fn non_linear_patterns() {
    l("fn (x, x) => x", r"\fn(a, b) match a, b {c, c => c | raise Match}");
    l(
        "datatype t = P of t * t; case 0 of [p, P p] => 1",
        "match 0 {[#(a, b), P(a, b) | 'nil'] => 1 | raise Match}",
    );
}

#[test]
fn lenient_syntax_of_l() {
    l("spawn fn () => 1", r"$thread.spawn(\fn(a) match a {() => 1 | raise Match})");
    l("thread 1 + 2", r"{a = $var.new(); $thread.spawn(\thread(b) $unify(a, Add(1, 2))); a}");
    l("let rec f = fn x => x; in 1; 2; end", r"{rec a = \f(b) b; {1; 2}}");
    l("fun :=(c, v) = v", r"rec a = \:=(b, c) c");
    l("val x = 1\nlet in 2 end\nlet in 3 end", "a = 1; 2; 3");
}

#[test]
fn where_a_function_body_ends_in_l() {
    l("fun f x = 1; 2", r"rec a = \f(b) 1; 2");
    l("fun f x =\n  1;\n  x;\n2", r"rec a = \f(b) {1; b}; 2");
    l("let fun f x = 1; x; val y = 2 in 3 end", r"{rec a = \f(b) {1; b}; c = 2; 3}");
    l("let\n  fun f x = 1;\n  f 2\nin 3 end", r"{rec a = \f(b) 1; (a 2); 3}");
    l("(fun f x = 1; f 2)", r"{rec a = \f(b) 1; (a 2)}");
}
