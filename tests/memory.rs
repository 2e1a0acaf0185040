//! What a long run reclaims, and terms that are ten million deep.

mod support;

use support::project::{Project, last_line_as_json};

const PLUGIN: &str = "functor export Work define
   Calls = {NewCell 0}
   fun {Sum N} if N == 0 then 0 else N + {Sum N - 1} end end
   fun {Work N} Calls := @Calls + 1 done(sum:{Sum N} calls:@Calls text:\"constant\") end
end";

/// Loads the plugin again and again, calls each copy from one hot place, and keeps the first.
const HOST: &str = "declare
fun {Load} {Module.link ['plugin.ozf']}.1.work end
fun {Call Work} {Work 20} end
First = {Load}
Text = {{Load} 1}.text
for _ in 1..LOADS do Work = {Load} in
   for Calls in 1..30 do {Call Work} = done(sum:210 calls:Calls text:Text) end
end
{Show {First 3}#{StringToAtom Text}}";

fn host(loads: usize) -> Project {
    let project = Project::new("");
    project.write("plugin.oz", PLUGIN);
    project.write("host.oz", HOST.replace("LOADS", &loads.to_string()));
    project
}

const ANSWER: &str = "done(calls:1 sum:6 text:[99 111 110 115 116 97 110 116])#constant\n";

#[test]
fn the_code_of_dead_procedures_is_freed() {
    let run = host(1000).ozvm("host.oz --tier jit --max-heap 8M --verify-heap --stats=json");
    assert_eq!((run.status, &*run.stdout), (Some(0), ANSWER), "{}", run.stderr);
    let jit = &last_line_as_json(&run)["jit"];
    let [made, live] = ["code_bytes", "live_code_bytes"].map(|name| jit[name].as_u64().unwrap());
    assert!(live < made / 2, "{jit}");
}

#[test]
fn and_so_it_is_under_stress() {
    let project = host(25);
    for mode in ["--tier interp", "--tier jit", "--jit-threshold 3", "--stress preempt,deopt"] {
        assert_eq!(project.output(&format!("host.oz {mode} --stress gc --verify-heap")), ANSWER);
    }
}

#[test]
fn dead_modules_would_not_fit_the_limit() {
    assert_eq!(host(4000).output("host.oz --tier interp --max-heap 4M"), ANSWER);
}

#[test]
fn replaced_definitions_are_freed_in_the_repl() {
    let project = Project::new("");
    let input = |n| format!("fun f 0 = {n} | f n = 1 + f (n - 1) val _ = f 3;\n");
    project.write("inputs", String::from_iter((0..1500).map(input)) + "f 2;\n");
    let mut command = project.command("repl --lang l --tier jit --jit-log --verify-heap");
    let inputs = std::fs::File::open(project.0.join("inputs")).unwrap();
    let ended = command.stdin(inputs).output().unwrap();
    assert!(ended.stdout.ends_with(b"val it = 1501\n"));
    let log = String::from_utf8(ended.stderr).unwrap();
    assert!(log.lines().filter(|line| line.contains("invalidated f ")).count() > 700);
}

#[cfg(target_os = "linux")]
#[test]
fn memory_returns_to_the_system_after_a_peak() {
    let resident = r#"
        fun resident () =
          let val status = TextIO.openIn "/proc/self/statm"
              val words = String.tokens Char.isSpace (TextIO.inputAll status)
          in TextIO.closeIn status; valOf (Int.fromString (List.nth (words, 1))) end
        val kept = ref (List.tabulate (12000000, fn i => i))
        val peak = resident ()
        val () = kept := []
        fun await () = if resident () < peak div 2 then show "returned" else (WAIT; await ())
        val () = await ()"#;
    for wait in ["delay 50", "length (List.tabulate (1000, SOME))"] {
        assert_eq!(Project::new(resident.replace("WAIT", wait)).output("main.l"), "\"returned\"\n");
    }
}

#[test]
fn a_term_ten_million_deep_is_unified_compared_collected_and_printed() {
    let project = Project::new(
        "fun nest (0, x) = x | nest (n, x) = nest (n - 1, (x, 0))
         val (a, b) = (nest (10000000, lvar ()), nest (10000000, 1))
         val () = (unify (a, b); show (a = b); show a)",
    );
    project.write(
        "main.oz",
        "declare fun {Nest N X} if N == 0 then X else {Nest N - 1 f(X 0)} end end
         A = {Nest 10000000 _} B = {Nest 10000000 1}
         A = B {System.gcDo} {Show A == B} {Browse A}",
    );
    for (file, open, close) in [("main.l", "(", ", 0)"), ("main.oz", "f(", " 0)")] {
        let expected = format!("true\n{}1{}\n", open.repeat(10_000_000), close.repeat(10_000_000));
        assert!(project.output(file) == expected, "{file}");
    }
}
