//! The `ozvm` command: its arguments, its counters and its exit statuses.

mod support;

use std::fs;
use std::io::Read;
use std::process::Stdio;

use serde_json::Value;
use support::project::{Project, last_line_as_json};

const HELLO: &str = r#"val () = print "hello\n""#;
const FIB: &str = "fun fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)
                   val () = show (fib 25)";

#[test]
fn run_is_the_default_command() {
    let project = Project::new(HELLO);
    for args in ["run main.l", "main.l", "./main.l --tier jit", "--tier interp main.l"] {
        assert_eq!(project.output(args), "hello\n");
    }
}

#[test]
fn help_and_version() {
    let project = Project::new("");
    assert!(project.output("--help").contains("disasm"));
    assert!(project.output("run --help").contains("--max-heap"));
    assert!(project.output("--version").contains(env!("CARGO_PKG_VERSION")));
}

#[test]
fn bad_usage() {
    let project = Project::new(HELLO);
    project.refuses("", "Usage");
    project.refuses("run", "<FILE>");
    project.refuses("rnu main.l", "rnu");
    project.refuses("main.l extra", "extra");
    for option in [
        "--fast",
        "--tier fast",
        "--jit-threshold many",
        "--stats=xml",
        "--stress gc,heat",
        "--max-heap 12X",
        "--max-heap 0",
        "--max-heap 99999999999999G",
    ] {
        let name = option.split([' ', '=']).next().unwrap();
        project.refuses(&format!("run main.l {option}"), name);
    }
}

#[test]
fn arguments_after_two_dashes_belong_to_the_program() {
    let project = Project::new("show (CommandLine.arguments ())");
    assert_eq!(project.output("main.l"), "[]\n");
    assert_eq!(project.output("main.l -- a --help -- b"), "[\"a\", \"--help\", \"--\", \"b\"]\n");
}

#[test]
fn the_extension_chooses_the_language() {
    let text = "val thread = 1 val () = show thread";
    let project = Project::new(text);
    for name in ["main.sml", "UPPER.SML", "main.txt"] {
        project.write(name, text);
    }
    assert_eq!(project.output("main.sml"), "1\n");
    assert_eq!(project.output("UPPER.SML"), "1\n");
    project.refuses("main.l", "main.l:1:5");
    project.refuses("main.txt", ".sml");
}

#[test]
fn files_that_hold_no_program() {
    let project = Project::new((0..=u8::MAX).collect::<Vec<_>>());
    fs::create_dir_all(project.0.join("folder.l")).unwrap();
    for command in ["run", "disasm"] {
        project.refuses(&format!("{command} missing.l"), "cannot read missing.l");
        project.refuses(&format!("{command} folder.l"), "cannot read folder.l");
        project.refuses(&format!("{command} main.l"), "main.l:1:1");
    }
}

#[test]
fn empty_programs() {
    for text in ["", "\n", "(* nothing *)", ";", "\u{feff}", "#!/usr/bin/env ozvm"] {
        assert_eq!(Project::new(text).output("main.l"), "");
    }
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    let project = Project::new("");
    let sources = [
        ("main.l", "(* größe *)\nval () =\n  print \"café\\n\"\n"),
        ("main.oz", "% größe\ndeclare Été = 'café'\n{System.showInfo Été} % fin\n"),
    ];
    for (name, text) in sources {
        let marked = format!("\u{feff}{text}");
        let utf16 = |order: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(order).collect();
        let forms: [Vec<u8>; 6] = [
            marked.clone().into(),
            text.replace('\n', "\r\n").into(),
            text.trim_end().into(),
            text.chars().map(|char| char as u8).collect(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
        ];
        for form in forms {
            project.write(name, form);
            assert_eq!(project.output(name), "café\n");
        }
    }
}

#[test]
fn positions_count_characters_and_windows_lines() {
    let project = Project::new("\u{feff}val a = 1\r\nval b = (\"größe\", missing)\r\n");
    project.refuses("main.l", "main.l:2:19");
}

#[test]
fn every_ending_has_its_status_and_keeps_the_output_and_the_counters() {
    for (ending, status) in [
        ("spawn (fn () => wait (lvar ()))", 0),
        ("exit 7", 7),
        ("wait (thread exit 258)", 2),
        ("OS.Process.exit OS.Process.failure", 1),
        ("raise Div", 1),
        ("spawn (fn () => raise Div)", 1),
        ("wait (thread raise Div)", 1),
        ("wait (lvar ())", 3),
        ("Array.array (100000000, 0)", 4),
    ] {
        let project = Project::new(format!(r#"print "no newline"; {ending}"#));
        let run = project.ozvm("main.l --max-heap 16M --stats=json");
        assert_eq!((run.status, &*run.stdout), (Some(status), "no newline"), "{ending}");
        assert!(last_line_as_json(&run).is_object());
    }
}

#[test]
fn output_comes_before_the_report_of_an_error() {
    let project = Project::new(r#"print "first"; raise Div"#);
    let log = project.0.join("log");
    let file = fs::File::create(&log).unwrap();
    project.command("main.l").stdout(file.try_clone().unwrap()).stderr(file).status().unwrap();
    assert!(fs::read_to_string(log).unwrap().starts_with("firsterror: uncaught exception Div"));
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let project = Project::new(r#"while true do print "again\n""#);
    let mut child = project.command("main.l").stdout(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 6]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_device_is_reported() {
    for (text, args) in [
        (HELLO, "run main.l"),
        (r#"print "no newline"; exit 0"#, "run main.l"),
        (r#"while true do print "again\n" handle _ => ()"#, "run main.l"),
        (HELLO, "disasm main.l"),
    ] {
        let full = fs::File::options().write(true).open("/dev/full").unwrap();
        let output = Project::new(text).command(args).stdout(full).output().unwrap();
        assert!(matches!(output.status.code(), Some(2 | 4)), "{text}: {}", output.status);
        assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write"), "{text}");
    }
}

#[test]
fn the_counters_have_their_documented_names() {
    let project = Project::new(FIB);
    let (stats, text) = (project.stats("--tier jit"), project.ozvm("run --stats main.l"));
    assert_eq!(text.stdout, "75025\n");
    assert!(stats["jit"]["exits"].as_object().unwrap().values().all(Value::is_u64));
    for (group, key) in [
        ("jit", "compiled"),
        ("jit", "compile_ms"),
        ("jit", "code_bytes"),
        ("gc", "minor"),
        ("gc", "major"),
        ("gc", "max_pause_ms"),
        ("threads", "created"),
    ] {
        assert!(stats[group][key].is_number(), "{group}.{key}");
        assert!(text.stderr.contains(&format!("{group}.{key} ")), "{group}.{key}");
    }
}

#[test]
fn threads_are_counted() {
    let created = |text| Project::new(text).count("threads.created", "");
    assert_eq!(created("List.tabulate (10, fn n => thread n)"), created("()") + 10);
}

#[test]
fn the_tier_decides_what_is_compiled() {
    let hot = Project::new(FIB);
    assert_eq!(hot.count("jit.compiled", "--tier interp"), 0);
    assert_eq!(hot.count("jit.compiled", "--tier interp --jit-threshold 1 --stress deopt"), 0);
    assert_eq!(hot.count("jit.compiled", "--jit-threshold 100000000"), 0);
    for options in ["--tier jit", "--jit-threshold 0", "--jit-threshold 1000"] {
        assert!(hot.count("jit.compiled", options) > 0, "{options}");
        assert!(hot.count("jit.code_bytes", options) > 0, "{options}");
    }
    // By default the compiler starts in the background, and a short program would end first.
    assert!(Project::new(FIB.replace("25", "36")).count("jit.compiled", "") > 0);
    let cold = Project::new(HELLO);
    assert_eq!(cold.count("jit.compiled", ""), 0);
    assert!(cold.count("jit.compiled", "--tier jit") > 0);
}

fn native_exits(stats: &Value) -> u64 {
    stats["jit"]["exits"].as_object().unwrap().values().filter_map(Value::as_u64).sum()
}

#[test]
fn a_running_loop_moves_to_native_code() {
    // Each loop is entered once. Only native code can be left, as its last round's wait demands.
    for text in [
        "fun loop (n, x) = if n = 0 then x + 1 else loop (n - 1, x); loop (5000, thread 1)",
        "val (n, x) = (ref 5000, lvar ()); spawn (fn () => unify (x, 0));
         while (if !n = 0 then x else !n) > 0 do n := !n - 1",
    ] {
        assert!(native_exits(&Project::new(text).stats("--jit-threshold 100")) > 0, "{text}");
    }
}

#[test]
fn saturated_calls_allocate_nothing() {
    let project = Project::new(
        "fun tupled (a, b, c) = a + b - c
         fun curried a b c = a + b - c
         fun mixed (a, b) c = a + b - c
         fun known n = tupled (n, 1, 2) + curried n 1 2 + mixed (n, 1) 2
         fun unknown (f, g, h) n = f (n, 1, 2) + g n 1 2 + h (n, 1) 2
         fun loop 0 _ = ()
           | loop n f = (f n; loop (n - 1) f)
         val () = app (loop 1000000) [known, unknown (tupled, curried, mixed)]",
    );
    for options in ["--tier interp", "--tier jit", "--jit-threshold 100"] {
        assert_eq!(project.count("gc.minor", options), 0, "{options}");
    }
    let allocating = Project::new("val r = ref 1000000; while !r > 0 do r := hd [!r - 1]");
    assert!(allocating.count("gc.minor", "--tier interp") > 0);
}

#[test]
fn stress_takes_the_rare_paths() {
    let project = Project::new("show (length (List.tabulate (2000, fn n => [n])))");
    assert!(project.count("gc.minor", "--stress gc") > project.count("gc.minor", "") + 10);
    assert!(native_exits(&project.stats("--stress deopt")) > native_exits(&project.stats("")));

    let project = Project::new(
        r#"fun repeat (0, _) = () | repeat (n, text) = (print text; repeat (n - 1, text));
           app (fn text => spawn (fn () => repeat (500, text))) ["a", "b"]"#,
    );
    for tier in ["interp", "jit"] {
        let args = format!("main.l --stress preempt --tier {tier}");
        let output = project.output(&args);
        assert!(output.matches("ab").count() > 2, "{tier}: {output}");
        assert_eq!(project.output(&args), output);
    }
}

#[test]
fn max_heap_limits_what_is_alive() {
    let project = Project::new("show (length (List.tabulate (1000000, fn n => n)))");
    for size in ["64M", "64mb", "1G", "65536K", "67108864"] {
        assert_eq!(project.output(&format!("main.l --max-heap {size}")), "1000000\n");
    }
    let run = project.ozvm("main.l --max-heap 4M");
    assert_eq!(run.status, Some(4));
    assert!(run.stderr.contains("--max-heap"));
}

#[test]
fn disasm_lists_procedures_without_running_them() {
    let project = Project::new("fun double x = 2 * x; show (map double [21])");
    let listing = project.output("disasm main.l");
    assert!(listing.contains(" main ") && listing.contains(" double ") && listing.contains("Mul"));
    assert!(!listing.contains(" map ") && !listing.contains("[42]"));

    let listing = project.output("disasm main.l map");
    assert!(listing.contains(" map ") && !listing.contains(" double "));
    project.refuses("disasm main.l triple", "triple");
}

#[test]
fn every_command_has_help_with_examples_and_completions() {
    let project = Project::new("");
    for command in ["", "run", "compare", "profile", "disasm", "compile", "repl", "completions"] {
        let help = project.output(&format!("{command} --help"));
        assert!(help.contains("Examples:") && !help.contains('\x1b'), "{help}");
    }
    for shell in ["bash", "zsh", "fish"] {
        let script = project.output(&format!("completions {shell}"));
        assert!(script.contains("flamegraph") && script.contains("jit-log"), "{shell}");
    }
}

#[test]
fn errors_have_colour_only_on_a_terminal_that_wants_it() {
    let project = Project::new("val x = y");
    let on_terminal = |no_color: &str| {
        let mut command = project.command("main.l");
        command.env("TERM", "xterm").env("NO_COLOR", no_color).env_remove("CLICOLOR");
        project.on_terminal(command).exp_eof().unwrap()
    };
    assert!(on_terminal("").contains("\x1b[31merror"));
    let plain = on_terminal("1");
    assert!(plain.starts_with("error: ") && !plain.contains('\x1b'), "{plain}");
    assert!(!project.ozvm("main.l").stderr.contains('\x1b'));
}

#[test]
fn no_command_minds_a_reader_that_has_gone() {
    let project = Project::new(HELLO);
    for args in ["disasm main.l", "compare main.l", "completions bash", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ended = project.command(args).stdin(Stdio::null()).stdout(writer).output().unwrap();
        assert_eq!((ended.status.code(), &*ended.stderr), (Some(0), &b""[..]), "{args}");
    }
}
