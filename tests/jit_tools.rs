//! The options and listings that show what the JIT does, and that limit it.

mod support;

use support::project::Project;

/// `add` meets reals after it has been compiled for integers.
const CHANGING: &str = "fun add (a, b) = a + b
fun repeat (0, x, _) = x
  | repeat (n, x, step) = repeat (n - 1, add (x, step), step)
val () = show (repeat (5000, 0, 1), repeat (5000, 0.0, 0.5))";

fn log(project: &Project, options: &str) -> Vec<String> {
    let run = project.ozvm(&format!("main.l --jit-log --jit-threshold 100 {options}"));
    assert_eq!((run.status, &*run.stdout), (Some(0), "(5000, 2500.0)\n"), "{}", run.stderr);
    run.stderr.lines().map(String::from).collect()
}

#[test]
fn the_log_has_a_line_for_each_compilation_and_invalidation() {
    let project = Project::new(CHANGING);
    let lines = log(&project, "");
    for (start, counter) in [("compiled", "jit.compiled"), ("invalidated", "jit.invalidated")] {
        let count = lines.iter().filter(|line| line.starts_with(&format!("jit: {start} "))).count();
        assert!(count > 0, "{lines:?}");
        assert_eq!(count as u64, project.count(counter, "--jit-threshold 100"), "{lines:?}");
    }
    let names_the_cause = |line: &String| line.contains("type change") && line.ends_with(":1:18");
    assert!(lines.iter().any(names_the_cause), "{lines:?}");
}

#[test]
fn a_call_that_becomes_hot_late_has_its_caller_compiled_again() {
    let project = Project::new(include_str!("lang/jit/late_hot_call.l"));
    let log = project.ozvm("main.l --jit-log --jit-threshold 100").stderr;
    let (_, after) = log.split_once("hot enough to inline").expect(&log);
    assert!(after.contains("compiled loop"), "{log}");
    assert_eq!(project.count("jit.exits.hot_call", "--jit-threshold 100"), 1, "{log}");
}

#[test]
fn compilation_can_be_limited_to_a_list() {
    let lines = log(&Project::new(CHANGING), "--jit-only add,other");
    let compiled: Vec<_> = lines.iter().filter(|line| line.contains("compiled")).collect();
    assert!(!compiled.is_empty() && compiled.iter().all(|line| line.contains(" add (main.l:1)")));
    assert!(lines.iter().any(|line| line.starts_with("jit: refused repeat")), "{lines:?}");
}

#[test]
fn past_its_budget_a_program_is_interpreted() {
    let project = Project::new(CHANGING);
    assert!(log(&project, "--max-code 0").iter().any(|line| line.contains("--max-code")));
    let functions = (0..200).map(|n| format!("fun f{n} x = if x < 9 then x * {n} else f{n} (x div 2) + x mod 7 val x = f{n} (x + 99)\n"));
    project.write("main.l", format!("val x = 1\n{} val () = show x", String::from_iter(functions)));
    assert!(project.count("jit.live_code_bytes", "--tier jit") > 20 << 10);
    assert!(project.count("jit.live_code_bytes", "--tier jit --max-code 8K") <= 8 << 10);
    assert_eq!(project.output("main.l --tier jit --max-code 8K"), project.output("main.l"));
}

#[test]
fn perf_gets_a_map() {
    let project = Project::new(CHANGING);
    let child = project
        .command("main.l --jit-threshold 100 --perf-map")
        .stdout(std::process::Stdio::null())
        .spawn()
        .unwrap();
    let path = format!("/tmp/perf-{}.map", child.id());
    assert!(child.wait_with_output().unwrap().status.success());
    let map = std::fs::read_to_string(&path).unwrap();
    std::fs::remove_file(path).unwrap();
    assert!(map.contains(" repeat (main.l:2)"), "{map}");
    for line in map.lines() {
        assert!(line.split(' ').take(2).all(|n| u64::from_str_radix(n, 16).is_ok()), "{line}");
    }
}

#[test]
fn disasm_shows_what_the_jit_makes_of_the_profile() {
    let project = Project::new(CHANGING);
    let clif = project.output("disasm main.l repeat --clif");
    assert!(clif.starts_with("; repeat (main.l:2)") && clif.contains("fadd"), "{clif}");
    assert!(clif.contains("; add main.l:1:18, inlined in repeat main.l:3"), "{clif}");
    assert!(!project.output("disasm main.l repeat --clif --no-run").contains("fadd"));
    let assembly = project.output("disasm --asm main.l add");
    assert!(assembly.contains("ret") && assembly.contains("add"), "{assembly}");
    project.refuses("disasm main.l absent --asm", "no procedure called absent");
}
