//! `ozvm compare`.

mod support;

use std::io::Write;
use std::process::Stdio;

use serde_json::Value;
use support::project::Project;

const ECHO: &str = "fun fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)
                    val () = show (fib 20)
                    val () = if CommandLine.arguments () = [\"a\", \"--b\"]
                                andalso TextIO.inputLine TextIO.stdIn = SOME \"typed\\n\"
                             then () else raise Fail \"other input\"";

/// Each run prints a longer second line than the one before.
const COUNTER: &str = r#"val log = TextIO.openAppend "runs"
                         val () = (TextIO.output (log, "x"); TextIO.closeOut log)
                         val runs = TextIO.inputAll (TextIO.openIn "runs")"#;

#[test]
fn every_run_gets_the_arguments_and_an_input_that_stays_open() {
    let project = Project::new(ECHO);
    let mut command = project.command("compare main.l --runs 2 --json -- a --b");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(b"typed\n").unwrap();
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), &*ended.stderr), (Some(0), &b""[..]));

    let result: Value = serde_json::from_slice(&ended.stdout).unwrap();
    assert_eq!((&result["same"], &result["status"]), (&true.into(), &0.into()));
    let tiers = result["tiers"].as_array().unwrap();
    assert_eq!(Vec::from_iter(tiers.iter().map(|row| &row["tier"])), ["interp", "auto", "jit"]);
    for row in tiers {
        assert_eq!(row["times_ms"].as_array().unwrap().len(), 2);
        assert!(row["peak_bytes"].as_u64().unwrap() > 1 << 20 && row["gc_ms"].is_number());
    }
    assert_eq!((&tiers[0]["speedup"], &tiers[0]["compile_ms"]), (&1.0.into(), &0.0.into()));
    assert!(tiers[2]["compile_ms"].as_f64().unwrap() > 0.0);
}

#[test]
fn the_first_differing_line_is_shown() {
    let run = Project::new(format!(r#"{COUNTER} val () = print ("same\n" ^ runs ^ "\nend\n")"#))
        .ozvm("compare main.l --runs 3");
    assert_eq!(run.status, Some(1));
    let report = "differ at line 2:\n  interp:         \"x\\n\"\n  auto:           \"xx\\n\"\n";
    assert!(run.stdout.ends_with(report), "{}", run.stdout);
}

#[test]
fn so_is_another_exit_status() {
    let run = Project::new(format!(r#"{COUNTER} val () = if runs = "xxx" then raise Div else ()"#))
        .ozvm("compare main.l");
    assert_eq!(run.status, Some(1));
    assert!(run.stdout.contains("statuses differ") && run.stdout.contains("jit:"), "{run:?}");
}

#[test]
fn a_program_that_fails_alike_is_reported_once() {
    let project = Project::new("val () = raise Div");
    let run = project.ozvm("compare main.l");
    assert_eq!((run.status, run.stderr.matches("uncaught exception Div").count()), (Some(0), 1));
    assert!(run.stdout.ends_with("ended with status 1.\n"), "{}", run.stdout);
    project.write("main.l", "val");
    project.refuses("compare main.l", "main.l:1:1");
}

#[test]
fn a_terminal_sees_progress() {
    let project = Project::new("");
    let mut terminal = project.on_terminal(project.command("compare main.l --runs 2"));
    terminal.exp_string("running --tier jit (2 of 2)").unwrap();
    terminal.exp_string("Every run printed the same.").unwrap();
}
