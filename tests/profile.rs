//! `ozvm profile`. The shares are of samples within one run, so no test depends on speed.

mod support;

use serde_json::Value;
use support::project::Project;

/// Two procedures without calls or loops, so that they are inlined, of seven and three divisions.
const ML_SHARES: &str = "
fun heavy (x, m) = ((((((x * x + 1) mod m * x + 2) mod m * x + 3) mod m * x + 4) mod m * x + 5) mod m * x + 6) mod m * x mod m + 2
fun light (x, m) = ((x * x + 1) mod m * x + 2) mod m * x mod m + 2
fun repeat (0, x, _) = x
  | repeat (n, x, m) = repeat (n - 1, light (heavy (x, m), m), m)
val () = show (repeat (ROUNDS, 2, 1000003 + length (CommandLine.arguments ())))";

const OZ_SHARES: &str = "declare
fun {Heavy N X} if N == 0 then X else {Heavy N - 1 (X * X + 1) mod 1000003} end end
fun {Light N X} if N == 0 then X else {Light N - 1 (X * X + 1) mod 1000003} end end
fun {Repeat N X} if N == 0 then X else {Repeat N - 1 {Light 3000 {Heavy 7000 X}}} end end
{Show {Repeat ROUNDS div 1000 2}}";

fn profile(project: &Project, args: &str) -> (Value, String) {
    let run = project.ozvm(&format!("profile {args} --json profile.json"));
    assert_eq!(run.status, Some(0), "{}", run.stderr);
    (serde_json::from_str(&project.read("profile.json")).unwrap(), run.stderr)
}

fn procedure<'a>(profile: &'a Value, name: &str) -> &'a Value {
    let named = |entry: &&Value| entry["name"].as_str().unwrap().eq_ignore_ascii_case(name);
    profile["procedures"].as_array().unwrap().iter().find(named).expect(name)
}

fn share(profile: &Value, milliseconds: &Value) -> f64 {
    100.0 * milliseconds.as_f64().unwrap() / profile["time_ms"].as_f64().unwrap()
}

/// Makes the program longer until chance cannot move a share by ten points.
fn long_profile(project: &Project, file: &str, source: &str, options: &str) -> (Value, String) {
    let mut sizes = (0..).map(|doublings| 1_000_000u64 << doublings);
    let attempt = |rounds: u64| {
        project.write(file, source.replace("ROUNDS", &rounds.to_string()));
        Some(profile(project, &format!("{file} {options}")))
            .filter(|(profile, _)| profile["samples"].as_u64().unwrap() >= 800)
    };
    sizes.find_map(attempt).unwrap()
}

#[test]
fn seventy_and_thirty_percent_are_found_in_each_tier() {
    let project = Project::new("");
    for (file, source) in [("main.sml", ML_SHARES), ("main.oz", OZ_SHARES)] {
        for (tier, name) in [("interp", "interpreted"), ("auto", "native"), ("jit", "native")] {
            let (profile, text) = long_profile(&project, file, source, &format!("--tier {tier}"));
            // The loop that calls them takes some time too, above all in the interpreter.
            let own = |name| share(&profile, &procedure(&profile, name)["self_ms"]);
            let both = own("heavy") + own("light");
            assert!(both > 75.0, "{text}");
            for (procedure_name, expected, line) in [("heavy", 70.0, 2), ("light", 30.0, 3)] {
                let found = procedure(&profile, procedure_name);
                assert!((100.0 * own(procedure_name) / both - expected).abs() < 10.0, "{text}");
                assert_eq!(
                    (&found["tier"], &found["line"]),
                    (&name.into(), &line.into()),
                    "{text}"
                );
            }
            assert!(share(&profile, &procedure(&profile, "repeat")["total_ms"]) > 90.0, "{text}");
        }
    }
}

#[test]
fn builtins_and_collections_count_to_their_procedure() {
    let source = "fun grow (0, kept) = length kept
                    | grow (n, kept) = grow (n - 1, if n mod 100000 = 0 then [] else Int.toString n :: kept)
                  val () = show (grow (ROUNDS, []))";
    let project = Project::new("");
    for tier in ["interp", "jit"] {
        let (profile, text) = long_profile(&project, "main.l", source, &format!("--tier {tier}"));
        for kind in ["builtins", "collection"] {
            assert!(share(&profile, &profile["by_kind_ms"][kind]) > 2.0, "{text}");
        }
        assert!(share(&profile, &procedure(&profile, "grow")["total_ms"]) > 90.0, "{text}");
        assert!(profile["builtins"][0]["name"].as_str().unwrap().starts_with("int."), "{text}");
    }
}

#[test]
fn exits_have_their_reason_and_position() {
    let source = "fun spin (0, x) = x | spin (n, x) = spin (n - 1, x * x mod 7)
fun triple (0, x) = x | triple (n, x) = triple (n - 1, x + x + x)
fun consume (n :: rest, ack) = (unify (n, spin (200, 2)); consume (rest, ack)) | consume ([], _) = ()
fun produce (0, s) = unify (s, [])
  | produce (n, s) = let val (a, b) = (lvar (), lvar ()) in unify (s, a :: b); wait a; produce (n - 1, b) end
val () = (triple (ROUNDS * 20, 0); triple (100, 1); triple (ROUNDS, 0.0); ())
val () = let val s = lvar () in spawn (fn () => consume (s, ())); produce (ROUNDS div 20, s) end";
    let options = "--jit-threshold 100 --jit-only triple,consume,produce";
    let (profile, text) = long_profile(&Project::new(""), "main.l", source, options);
    let left = |name: &str, reason: &str, position: &str| {
        let mut exits = procedure(&profile, name)["exits"].as_array().unwrap().iter();
        exits.any(|exit| {
            exit["reason"] == reason && exit["position"].as_str().unwrap().starts_with(position)
        })
    };
    assert!(
        left("triple", "overflow", "main.l:2:") && left("triple", "type", "main.l:2:"),
        "{text}"
    );
    assert!(left("consume", "suspension", "main.l:3:"), "{text}");
    assert!(
        text.contains("spin (main.l:1)\n  interpreted for 100% of its time: it is not in"),
        "{text}"
    );
}

#[test]
fn ctrl_c_still_gives_the_profile() {
    let project = Project::new("fun spin n = spin (n + 1)\nval () = (print \"go\\n\"; spin 0)");
    project.write("asleep.oz", "{Show go} {Delay 100000000}");
    for args in ["main.l --tier interp", "main.l --tier jit", "asleep.oz"] {
        let command = project.command(&format!("profile {args} --json profile.json"));
        let mut terminal = project.on_terminal(command);
        terminal.exp_string("go").unwrap();
        terminal.send_control('c').unwrap();
        terminal.exp_string("until it was interrupted").unwrap();
        terminal.exp_eof().unwrap();
        assert!(project.read("profile.json").contains("\"interrupted\":true"));
    }
}

#[test]
fn names_stay_text() {
    let (file, name) = ("<script>'a\";&.oz", "</script><script>alert(\"x\")</script>;\n");
    let quoted = name.replace('\n', "\\n");
    let source = format!(
        "declare fun {{`{quoted}` N}} if N == 0 then 0 else {{`{quoted}` N - 1}} end end
         {{Show {{`{quoted}` ROUNDS * 100}}}}"
    );
    let project = Project::new("");
    let outputs = "--flamegraph flame.svg --folded stacks";
    let (profile, _) = long_profile(&project, file, &source, outputs);
    let hottest = &profile["procedures"][0];
    assert!(
        hottest["name"].as_str().unwrap().contains(name) && hottest["file"] == file,
        "{hottest}"
    );
    assert!(!project.read("profile.json").contains('<'));

    let image = project.read("flame.svg");
    assert_eq!(image.matches("<script").count(), 1, "the viewer's own");
    assert!(image.contains("&lt;script&gt;alert(") && image.contains("rgb(120,200,120)"));
    let stacks = project.read("stacks");
    let samples =
        stacks.lines().map(|line| line.rsplit_once(' ').unwrap().1.parse::<u64>().unwrap());
    assert_eq!(Some(samples.sum()), profile["samples"].as_u64());
}

#[test]
fn short_and_failing_runs_have_profiles_and_bad_outputs_are_refused_first() {
    let project = Project::new("val () = raise Div");
    let run = project.ozvm("profile main.l --flamegraph flame.svg --json -");
    assert!(run.status == Some(1) && run.stderr.contains("too short a run"), "{run:?}");
    assert!(serde_json::from_str::<Value>(&run.stdout).is_ok());
    assert!(project.read("flame.svg").contains("</svg>"));
    project.refuses("profile main.l --json missing/profile.json", "cannot write missing/");
    project.refuses("profile main.l --json main.l", "names a source file");
}
