//! Pins how code gets from the interpreter to quick and to optimised code, by counters and listings.

mod support;

use support::project::Project;

const SUM: &str = "fun add (a, b) = a + b
fun repeat (0, x) = x | repeat (n, x) = repeat (n - 1, add (x, n))
val () = show (repeat (50000, 0))";

fn log(project: &Project, options: &str) -> String {
    let run = project.ozvm(&format!("main.l --jit-log {options}"));
    assert_eq!(run.status, Some(0), "{}", run.stderr);
    run.stderr
}

/// The level of each compilation of a procedure, in order.
fn levels<'a>(log: &'a str, name: &str) -> Vec<&'a str> {
    let own = log.lines().filter(|line| line.starts_with(&format!("jit: compiled {name} ")));
    own.filter_map(|line| line.rsplit(' ').next()).collect()
}

#[test]
fn what_stays_hot_is_compiled_quickly_and_then_optimised() {
    let project = Project::new(SUM);
    assert_eq!(levels(&log(&project, "--jit-threshold 100"), "repeat"), ["quick", "optimised"]);
    assert_eq!(levels(&log(&project, "--jit-threshold 5000"), "repeat"), ["quick"]);
    let count = |counter| project.count(counter, "--jit-threshold 100");
    let (quick, optimised) = (count("jit.quick.compiled"), count("jit.optimised.compiled"));
    assert!(quick > 0 && optimised > 0 && quick + optimised == count("jit.compiled"));
    assert_eq!(count("jit.invalidated"), 0);
}

#[test]
fn a_path_that_never_ran_has_no_code_until_it_does() {
    let source = |late| {
        format!(
            "fun scale (n, x) = if n > {late} then x + 1 else floor (Math.sqrt (real x))
             fun repeat (0, x) = x | repeat (n, x) = repeat (n - 1, scale (n, x))
             val () = show (repeat (5000, 0))"
        )
    };
    let clif = |project: &Project| project.output("disasm main.l scale --clif");
    assert!(!clif(&Project::new(source(0))).contains("sqrt"));
    let project = Project::new(source(100));
    assert!(clif(&project).contains("sqrt"));
    assert!(log(&project, "--jit-threshold 100").contains("a path that had never run"));
    assert!((1..=16).contains(&project.count("jit.exits.unreached", "--jit-threshold 100")));
}

#[test]
fn a_native_caller_stays_native_over_an_interpreted_callee() {
    let project = Project::new(SUM);
    let options = "--jit-threshold 100 --jit-only repeat";
    assert!(project.count("jit.exits.interpreted_callee", options) > 49_000);
    // A caller that went on in the interpreter would get an entry after its call.
    assert!(!log(&project, options).contains("from instruction"));
}

#[test]
fn a_call_is_inlined_if_it_runs_often() {
    let project = Project::new(
        "fun often x = (x * 3 + 1) mod 7 + (x * 5 + 2) mod 11 + x div 13
         fun seldom x = (x * 7 + 1) mod 3 + (x * 9 + 2) mod 17 + x div 19
         fun repeat (0, x) = x
           | repeat (n, x) = repeat (n - 1, if n mod 500 = 0 then seldom x else often x)
         val () = show (repeat (50000, 0))",
    );
    let clif = project.output("disasm main.l repeat --clif --jit-threshold 100");
    assert!(clif.contains("; often ") && !clif.contains("; seldom "), "{clif}");
}

#[test]
fn a_few_callees_that_take_turns_are_inlined() {
    let project = Project::new(
        "fun plus (a, b) = a + b
         fun minus (a, b) = a - b
         val both = Vector.fromList [plus, minus]
         fun repeat (0, _, x) = x
           | repeat (n, pair, x) = repeat (n - 1, pair, x + Vector.sub (both, n mod 2) pair)
         val () = show (repeat (50000, (3, 1), 0))",
    );
    let clif = project.output("disasm main.l repeat --clif --jit-threshold 100");
    assert!(clif.contains("; plus ") && clif.contains("; minus "), "{clif}");
    assert_eq!(project.count("jit.exits.call_target", "--jit-threshold 100"), 0);
}

#[test]
fn the_copies_of_a_functor_are_compiled_once() {
    let project = Project::new(
        "functor Make () = struct fun depth 0 = 0 | depth n = 1 + depth (n div 2) end
         structure A = Make () structure B = Make () structure C = Make ()
         fun repeat (0, x) = x | repeat (n, x) = repeat (n - 1, x + A.depth n + B.depth n + C.depth n)
         val () = show (repeat (100, 0))",
    );
    let log = log(&project, "--jit-threshold 1000");
    assert_eq!(levels(&log, "depth"), ["quick"], "{log}");
}

#[test]
fn reals_and_wide_words_cross_a_hot_call_without_boxes() {
    let project = Project::new(
        "fun area (n, a, b) =
           if n = 0 then (b - a) * (a * a + b * b) / 2.0
           else let val m = (a + b) / 2.0 in area (n - 1, a, m) + area (n - 1, m, b) end
         fun mix (0, w) = Word64.toInt (Word64.>> (w, 0w60))
           | mix (n, w) = mix (n - 1, w * 0wx9e3779b97f4a7c15 + 0w1) + mix (n - 1, Word64.notb w)
         val () = show (area (21, 0.0, 3.0) > 8.9, mix (21, Word64.fromInt 1) > 0)",
    );
    assert!(project.count("gc.minor", "--tier interp") > 100);
    assert!(project.count("gc.minor", "--jit-threshold 100") <= 1);
    let clif = project.output("disasm main.l area --clif --jit-threshold 100");
    assert!(clif.contains("; typed entry 1, taking (i64, f64, f64)"), "{clif}");
}

#[test]
fn a_call_with_a_usual_callee_inlines_it_and_never_fails() {
    let project = Project::new(
        "fun usual (a, b) = a + b
         fun rare (a, b) = a - b
         val both = Vector.fromList [rare, usual]
         fun repeat (0, x) = x
           | repeat (n, x) = repeat (n - 1, Vector.sub (both, Int.min (n mod 5003, 1)) (x, n))
         val () = show (repeat (200001, 0))",
    );
    let clif = project.output("disasm main.l repeat --clif --jit-threshold 1000");
    assert!(clif.contains("; usual ") && !clif.contains("; rare "), "{clif}");
    assert_eq!(project.count("jit.exits.call_target", "--jit-threshold 1000"), 0);
}
