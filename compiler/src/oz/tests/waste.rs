//! Which programs need logic variables, and which need exceptions.

use crate::oz::{Role, translate};

fn occurrences(text: &str, needle: &str) -> usize {
    let program = translate("test.oz", text.to_owned(), Role::Program).expect("a valid program");
    format!("{:?}", program.main).matches(needle).count()
}

#[track_caller]
fn makes_variables(count: usize, text: &str) {
    assert_eq!(occurrences(text, "\"var.new\""), count);
}

#[test]
fn functional_code_makes_no_variables() {
    makes_variables(0, "declare X Y in X = 1 {Length nil Y} {Show X#Y}");
    makes_variables(
        0,
        "declare fun {Even N} {Odd N} end Limit = 3 fun {Odd N} {Even Limit} end {Even 1 _}",
    );
    makes_variables(0, "declare local fun {Aux} {F} end in fun {F} {Aux} end end {Show {F}}");
    makes_variables(
        0,
        "declare X in if 1 < 2 then X = 1 elsecase 3 of 3 then {Length nil X} end {Show X}",
    );
    makes_variables(0, "declare T in if 1 < 2 then T = 1 {Show T} else T = 2 {Show T#T} end");
    makes_variables(
        0,
        "declare N = 3 C = {NewCell N} fun {F} @C end {Show 1} declare {Show {F}#N}",
    );
}

#[test]
fn what_can_be_seen_unbound_is_a_variable() {
    makes_variables(1, "declare X = f(X) {Show X}");
    makes_variables(1, "declare X in thread {Show X} end X = 1");
    makes_variables(1, "declare fun {F} X end X = {F}");
    makes_variables(1, "declare {Show {F}} fun {F} 1 end");
    makes_variables(1, "declare X in if 1 < 2 then X = 1 end {Show X}");
    makes_variables(1, "declare {Wait 1} X = 1 declare {Show X}");
}

#[test]
fn only_a_result_that_is_not_read_is_matched() {
    let matches = |text| occurrences(text, "Destructure");
    assert_eq!(matches("declare fun {F} 1#2 end A#B = {F}"), 1);
    assert_eq!(
        matches(
            "declare fun {F X} if X then {G} else {F X} end end fun {G} 1#2 end A#B = {F true}"
        ),
        1
    );
    assert_eq!(matches("declare proc {P R} R.1 = 1 end A#B = {P}"), 0);
    assert_eq!(matches("declare fun {F} choice nil [] _|{F} end end [A] = {F}"), 0);
}

#[test]
fn direct_exits_raise_nothing() {
    let handlers = |text| occurrences(text, "Try");
    assert_eq!(handlers("for X in 1..9 break:B continue:C do if X > 1 then {C} end {B} end"), 0);
    assert_eq!(handlers("{Show for X in nil return:R do case X of a then {R X} end end}"), 0);
    assert_eq!(handlers("for X in nil break:B do {ForAll X proc {$ _} {B} end} end"), 1);
}

#[test]
fn a_result_of_a_method_needs_no_variable() {
    makes_variables(0, "{Show class $ meth get(N $) {self get(N $)} + 1 end end}");
}

#[test]
fn a_traversal_with_a_known_procedure_does_not_call_the_library() {
    let links = |text| occurrences(text, "library.link");
    assert_eq!(links("_ = {Map [1] fun {$ X} X end}"), 0);
    assert_eq!(links("declare proc {P X} skip end {ForAll [1] P} {For 1 2 1 P}"), 0);
    assert_eq!(links("declare fun {Each F} {Map [1] F} end"), 1);
}

#[test]
fn an_exchange_gives_the_old_content_without_a_variable() {
    makes_variables(0, "{Show {Array.exchange {NewArray 1 1 0} 1 $ {Exchange {NewCell 0} $ 1}}}");
}
