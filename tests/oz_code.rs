//! What the compiler and the JIT make of Oz's idioms, seen in counters.

mod support;

use support::project::{Project, last_line_as_json};

/// The program waits for the JIT, so its counters are the same in every run.
const NATIVE: &str = "--jit-threshold 100";

/// A counter of a program that runs `statement` half a million times.
fn count(declarations: &str, statement: &str, counter: &str, options: &str) -> u64 {
    let project = Project::new("");
    let repeat = format!("proc {{Repeat N}} if N > 0 then {statement} {{Repeat N-1}} end end");
    project.write("main.oz", format!("declare {declarations} {repeat} {{Repeat 500000}}"));
    let run = project.ozvm(&format!("run main.oz --stats=json {options}"));
    assert_eq!(run.status, Some(0), "{}", run.stderr);
    counter.split('.').fold(&last_line_as_json(&run), |stats, key| &stats[key]).as_u64().unwrap()
}

const COUNTER: &str = "Held = {NewName}
class Counter
   attr Total:0
   meth init skip end
   meth add(N by:By<=1) Total := @Total + N * By end
   meth total($) @Total end
   meth !Held(N) {self Twice(N)} end
   meth Twice(N) Counter, add(N by:2) end
end
O = {New Counter init}";

#[test]
fn a_message_that_is_written_out_allocates_nothing() {
    for options in ["--tier interp", NATIVE] {
        let statement = "{O add({O total($)} mod 7)} {O Held(1)}";
        assert_eq!(count(COUNTER, statement, "gc.minor", options), 0, "{options}");
    }
}

#[test]
fn a_record_with_a_steady_label_in_a_variable_need_not_exist() {
    let statement = "case L(N 1) of L(_ X) then {Wait X} end";
    assert_eq!(count("L = {NewName}", statement, "gc.minor", NATIVE), 0);
}

#[test]
fn native_code_applies_an_object_to_a_record_and_tests_a_variable() {
    let declarations = format!("{COUNTER} Messages = [add(1) init add(2 by:3)] Unbound");
    let statement = "for M in Messages do if {IsDet Unbound} then skip else {O M} end end";
    for counter in ["jit.exits.call_target", "jit.exits.type"] {
        assert_eq!(count(&declarations, statement, counter, NATIVE), 0, "{counter}");
    }
}
