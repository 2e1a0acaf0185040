//! `ozvm repl`, on a pseudo-terminal and on pipes.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use rexpect::process::WaitStatus;
use rexpect::session::{PtySession, spawn_command};
use tempfile::TempDir;

/// Only a failing test waits this long.
const TIMEOUT_MS: u64 = 60_000;
const UP: &str = "\x1b[A";
const LEFT: &str = "\x1b[D";
const CTRL_A: &str = "\x01";
const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";
/// The editor switches bracketed paste on when it starts to read an input, and off at its end.
const EDITING: &str = "\x1b[?2004h";
const EDITED: &str = "\x1b[?2004l";

fn repl(home: &Path, args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ozvm"));
    command.arg("repl").args(args).current_dir(home);
    command.env("XDG_STATE_HOME", home).env("TERM", "xterm").env("NO_COLOR", "1");
    command.env_remove("CLICOLOR").env_remove("CLICOLOR_FORCE");
    command
}

struct Terminal {
    pty: PtySession,
    lang: &'static str,
    tier: &'static str,
    home: TempDir,
}

/// Runs a test in both languages and both tiers.
fn everywhere(args: &[&str], test: impl Fn(&mut Terminal)) {
    for (lang, tier) in [("l", "interp"), ("l", "jit"), ("oz", "interp"), ("oz", "jit")] {
        eprintln!("in {lang}, under {tier}");
        let home = TempDir::new().unwrap();
        let command = repl(home.path(), &[&["--lang", lang, "--tier", tier], args].concat());
        let pty = spawn_command(command, Some(TIMEOUT_MS)).unwrap();
        let mut terminal = Terminal { pty, lang, tier, home };
        terminal.prompt();
        test(&mut terminal);
    }
}

impl Terminal {
    fn pick<'a>(&self, l: &'a str, oz: &'a str) -> &'a str {
        if self.lang == "l" { l } else { oz }
    }

    /// Leaves, and starts again in the same directory.
    fn restart(&mut self, args: &[&str], adjust: impl FnOnce(&mut Command)) {
        self.press(CTRL_D);
        self.exits_with(0);
        let mut command = repl(self.home.path(), &[&["--tier", self.tier], args].concat());
        adjust(&mut command);
        self.pty = spawn_command(command, Some(TIMEOUT_MS)).unwrap();
    }

    fn press(&mut self, keys: &str) {
        self.pty.send(keys).unwrap();
        self.pty.flush().unwrap();
    }

    /// Returns what came before the text.
    #[track_caller]
    fn sees(&mut self, text: &str) -> String {
        self.pty.exp_string(text).unwrap()
    }

    /// Returns what was printed before the prompt.
    #[track_caller]
    fn prompt(&mut self) -> String {
        let printed = self.sees(EDITING);
        self.sees(&format!("{}> ", self.lang));
        printed.replace('\r', "").trim().to_owned()
    }

    #[track_caller]
    fn start(&mut self, l: &str, oz: &str) {
        self.press(&format!("{}\r", self.pick(l, oz)));
        self.sees(EDITED);
    }

    #[track_caller]
    fn enter(&mut self, l: &str, oz: &str) -> String {
        self.start(l, oz);
        self.prompt()
    }

    /// Enters an expression whose value must be this.
    #[track_caller]
    fn evaluates(&mut self, l: &str, oz: &str, value: &str) {
        assert_eq!(self.enter(l, oz), format!("{}{value}", self.pick("val it = ", "")));
    }

    #[track_caller]
    fn interrupt(&mut self) {
        self.press(CTRL_C);
        assert_has(&self.prompt(), "interrupted");
    }

    #[track_caller]
    fn exits_with(&mut self, status: i32) {
        self.pty.exp_eof().unwrap();
        let ended = self.pty.process().wait().unwrap();
        assert!(matches!(ended, WaitStatus::Exited(_, code) if code == status), "{ended:?}");
    }

    fn define_spin(&mut self) {
        self.enter(
            "fun spin n = spin (1 - n) fun go () = (print \"going\\n\"; spin 0) val kept = 42",
            "declare proc {Spin N} {Spin 1-N} end proc {Go} {Show going} {Spin 0} end Kept = 42",
        );
    }
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in {text:?}");
}

#[test]
fn a_line_can_be_edited_or_dropped() {
    everywhere(&[], |t| {
        let keys = format!("+ 39\x7f4{LEFT}{LEFT}1{CTRL_A}1000 ");
        t.evaluates(&keys, &keys, "1134");
        t.press("nonsense (");
        t.press(CTRL_C);
        t.prompt();
        t.evaluates("6 * 7", "6 * 7", "42");
    });
}

#[test]
fn the_history_outlasts_a_session() {
    everywhere(&[], |t| {
        t.evaluates("6 * 7", "6 * 7", "42");
        t.evaluates(UP, UP, "42");
        t.restart(&["--lang", t.lang], |_| {});
        t.prompt();
        t.evaluates(UP, UP, "42");
    });
}

#[test]
fn an_unfinished_input_takes_more_lines() {
    everywhere(&[], |t| {
        t.evaluates("let val x = 6\rin x * 7\rend", "local X = 6\rin X * 7\rend", "42");
        t.evaluates(UP, UP, "42");
        t.evaluates("40\x1b\r+ 2", "40\x1b\r+ 2", "42");
        assert_has(&t.enter("(1 +\r\r", "(1 +\r\r"), "error");
    });
}

#[test]
fn names_commands_and_files_are_completed() {
    everywhere(&[], |t| {
        t.enter("val rhinoceros = 41", "declare Rhinoceros = 41");
        t.evaluates("rhin\t + 1", "Rhin\t + 1", "42");
        t.evaluates("List.leng\t [7, 8]", "{Show {List.leng\t [7 8]}}", "2");
        let file = t.home.path().join(format!("two words.{}", t.lang));
        std::fs::write(file, t.pick("val x = 5", "{Show 5}")).unwrap();
        assert_has(&t.enter(":lo\t tw\t", ":lo\t tw\t"), "5");
    });
}

#[test]
fn files_are_loaded() {
    everywhere(&[], |t| {
        let name = format!("double.{}", t.lang);
        let source = t.pick("fun double x =\n  2 * x\n", "declare\nfun {Double X} 2 * X end\n");
        std::fs::write(t.home.path().join(&name), source).unwrap();
        assert_has(&t.enter(":load absent", ":load absent"), "cannot read absent");
        assert_has(&t.enter(":load a.oz", ":load a.l"), "needs `ozvm repl --lang");
        t.enter(":load double.l", ":load double.oz");
        t.evaluates("double 21", "{Show {Double 21}}", "42");
        t.restart(&[&name], |_| {});
        t.prompt();
        t.evaluates("double 4", "{Show {Double 4}}", "8");
    });
}

#[test]
fn threads_run_and_print_above_a_line_that_is_being_typed() {
    everywhere(&[], |t| {
        t.enter(
            "fun poll () = if OS.FileSys.access (\"flag\", []) then print \"seen\\n\" \
             else (delay 5; poll ()) val () = spawn poll",
            "declare proc {Poll} if {Member \"flag\" {OS.getDir \".\"}} then {Show seen} \
             else {Delay 5} {Poll} end end in thread {Poll} end",
        );
        t.press("6 *");
        t.sees("*");
        std::fs::write(t.home.path().join("flag"), "").unwrap();
        t.sees("seen\r\n");
        t.sees("> 6 *");
        t.evaluates(" 7", " 7", "42");
    });
}

#[test]
fn an_input_that_waits_goes_on_when_a_later_one_binds() {
    for is_busy in [false, true] {
        everywhere(&[], |t| {
            t.define_spin();
            t.enter("val x = lvar ()", "declare X");
            if is_busy {
                t.enter("spawn (fn () => spin 0)", "thread {Spin 0} end");
            }
            let note = t.enter("val y = x + 1", "declare Y = X + 1");
            assert_has(&note, "waits for a variable at <input");
            assert_has(&t.enter("show (y * 2)", "{Show Y * 2}"), "waits");
            t.start("unify (x, 20)", "X = 20");
            t.sees("42\r\n");
        });
    }
}

#[test]
fn an_input_that_sleeps_keeps_the_prompt() {
    everywhere(&[], |t| t.evaluates("(delay 400; 42)", "({Delay 400} 42)", "42"));
}

#[test]
fn values_are_shown_again_as_they_fill_in() {
    everywhere(&[], |t| {
        t.enter("val a = lvar () val b = lvar ()", "declare A B");
        let steps = [
            ("val p = (a, b)", "{Browse p(A B)}", "val p = (_, _)", "p(_ _)"),
            ("unify (a, 1)", "A = 1", "val p = (1, _)", "p(1 _)"),
            ("unify (b, 2)", "B = 2", "val p = (1, 2)", "p(1 2)"),
        ];
        for (l, oz, in_l, in_oz) in steps {
            assert_has(&t.enter(l, oz), t.pick(in_l, in_oz));
        }
    });
}

#[test]
fn ctrl_c_stops_the_computation_and_keeps_the_rest() {
    everywhere(&[], |t| {
        t.define_spin();
        t.enter(
            "val x = lvar () val () = spawn (fn () => show (x + 1))",
            "declare X in thread {Show X + 1} end",
        );
        let computations = [
            ("go ()", "{Go}"),
            (
                "let fun again () = go () handle _ => again () in again () end",
                "local proc {Again} try {Go} catch _ then {Again} end end in {Again} end",
            ),
            (
                "(spawn (fn () => cond (fn _ => go (), go, go)); spin 0)",
                "thread {SearchOne proc {$ _} {Go} end _} end {Spin 0}",
            ),
            ("(print \"going\\n\"; delay 1000000)", "{Show going} {Delay 1000000}"),
        ];
        for (l, oz) in computations {
            t.start(l, oz);
            t.sees("going");
            t.interrupt();
            t.evaluates("kept", "Kept", "42");
        }
        assert_has(&t.enter("unify (x, 776)", "X = 776"), "777");
    });
}

#[test]
fn busy_and_sleeping_threads_can_be_stopped_at_the_prompt() {
    everywhere(&[], |t| {
        t.define_spin();
        t.enter("spawn (fn () => delay 1000000)", "thread {Delay 1000000} end");
        t.enter("spawn (fn () => spin 0)", "thread {Spin 0} end");
        t.press(CTRL_C);
        assert_has(&t.prompt(), "stopped 1 thread");
        assert_has(&t.enter(":stop", ":stop"), "stopped 1 thread");
        assert_eq!(t.enter(":stop", ":stop"), "");
        t.evaluates("kept", "Kept", "42");
    });
}

#[test]
fn errors_do_not_end_the_session() {
    everywhere(&["--max-heap", "16M"], |t| {
        t.define_spin();
        t.enter(
            "fun deep n = 1 + deep n",
            "declare fun {Deep N} 1 + {Deep N} end fun {From N} N|{From N+1} end",
        );
        let errors = [
            ("1 + )", "1 + )", "error"),
            ("unknown", "Unknown", "nknown"),
            ("1 div 0", "1 div 0", "error"),
            (":nonsense", ":nonsense", "no command"),
            ("deep 0", "{Show {Deep 0}}", "out of memory"),
            ("List.tabulate (100000000, fn n => n)", "declare Xs = {From 0}", "out of memory"),
        ];
        for (l, oz, message) in errors {
            assert_has(&t.enter(l, oz), message);
            t.evaluates("kept", "Kept", "42");
        }
    });
}

#[test]
fn colour_needs_a_terminal_and_no_no_color() {
    let has_colour = |text: &str| {
        let after_parameters = |code: &str| code.chars().find(|&c| c != ';' && !c.is_ascii_digit());
        text.split("\x1b[").skip(1).any(|code| after_parameters(code) == Some('m'))
    };
    everywhere(&[], |t| {
        for is_wanted in [true, false] {
            t.restart(&["--lang", t.lang], |command| {
                command.env("NO_COLOR", if is_wanted { "" } else { "1" });
            });
            assert_eq!(has_colour(&t.sees("> ")), is_wanted);
            assert_eq!(has_colour(&t.enter("1 div 0", "1 div 0")), is_wanted);
        }
    });
}

#[test]
fn leaving_does_not_wait_for_threads() {
    for keys in [CTRL_D, ":quit\r"] {
        everywhere(&[], |t| {
            t.enter("spawn (fn () => delay 1000000)", "thread {Delay 1000000} end");
            t.press(keys);
            t.exits_with(0);
        });
    }
}

#[test]
fn a_thread_can_exit_while_the_prompt_is_up() {
    everywhere(&[], |t| {
        t.start(
            "spawn (fn () => (delay 200; OS.Process.exit 7))",
            "thread {Delay 200} {Application.exit 7} end",
        );
        t.exits_with(7);
    });
}

/// The standard output and error of a session that must succeed.
fn piped(args: &[&str], inputs: &str) -> (String, String) {
    let home = TempDir::new().unwrap();
    let mut command = repl(home.path(), args);
    command.env_remove("NO_COLOR").stdin(Stdio::piped());
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(inputs.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let [out, errors] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    assert!(output.status.success(), "{errors}");
    assert!(!(out.contains('\x1b') || errors.contains('\x1b')));
    (out, errors)
}

#[test]
fn piped_inputs_run_in_order_under_stress() {
    let l = "val x = lvar ()\nval y = x +\n 1\n1 div 0\nval () = unify (x, 2)\ny * 2\n\
             val () = spawn (fn () => (delay 30; print \"late\\n\"))";
    let oz = "declare X\ndeclare Y = X +\n 1\n1 div 0\nf(Y)\nX = 2\nY * 2\n\
              thread {Delay 30} {Show late} end";
    let in_l = "val x = _\nval y = 3\nval x = 2\nval it = 6\nlate\n";
    for (lang, inputs, expected) in [("l", l, in_l), ("oz", oz, "f(_)\nf(3)\n6\nlate\n")] {
        for tier in ["interp", "jit", "auto"] {
            let args = ["--lang", lang, "--tier", tier, "--stress", "gc,preempt,deopt"];
            let (out, errors) = piped(&args, inputs);
            assert_eq!(out, expected);
            assert_has(&errors, "waits for a variable at <input 2>:1:");
            assert_has(&errors, "<input 3>:1:1");
        }
    }
}

#[test]
fn a_piped_line_that_cannot_start_an_input_continues_one() {
    let (out, _) = piped(&["--lang", "sml"], "fun f 0 = 1\n  | f n = n * f (n - 1)\nf 5\n");
    assert_eq!(out, "val f = fn\nval it = 120\n");
    assert_eq!(piped(&[], "declare X\nin {Show f(X)}\n"), ("f(_)\n".into(), String::new()));
}

#[test]
fn the_pieces_of_a_loaded_file_all_run_before_the_next_input() {
    let directory = TempDir::new().unwrap();
    let file = directory.path().join("pieces.oz");
    let busy = "A = {Alarm 500} proc {Busy} if {Not {IsDet A}} then {Busy} end end";
    std::fs::write(&file, format!("declare {busy} in {{Busy}}\ndeclare B = 1")).unwrap();
    assert_eq!(piped(&[file.to_str().unwrap()], "B"), ("1\n".into(), String::new()));
}

#[test]
fn a_name_whose_input_died_raises() {
    let (out, errors) = piped(&["--lang", "sml"], "val a = 1 val b = 1 div 0\nb + 1\na\nb");
    assert!(out.starts_with("val a = 1\nval it = 1\nval it = raise Fail \"the input"), "{out}");
    assert_has(&errors, "did not finish");
}

#[test]
fn replaced_values_are_garbage() {
    let l = "val big = List.tabulate (100000, fn n => n)\n";
    for (lang, input) in [("l", l), ("oz", "declare Big = {List.number 1 100000 1}\n")] {
        let (_, errors) = piped(&["--lang", lang, "--max-heap", "16M"], &input.repeat(40));
        assert_eq!(errors, "");
    }
}

#[test]
fn definitions_that_fill_the_heap_are_dropped() {
    let inputs = "val r = ref []\nwhile true do r := 0 :: !r\n6 * 7\n";
    let (out, errors) = piped(&["--lang", "l", "--max-heap", "16M"], inputs);
    assert_has(&errors, "all of them are dropped");
    assert_has(&out, "val it = 42");
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let l = "while true do print \"y\\n\"\n";
    for (lang, input) in [("l", l), ("oz", "for _ in 1;true;1 do {Show y} end\n")] {
        let home = TempDir::new().unwrap();
        let mut command = repl(home.path(), &["--lang", lang]);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(input.as_bytes()).unwrap();
        let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
        assert_eq!(first.unwrap().unwrap(), "y");
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]));
    }
}

#[test]
fn a_bare_call_of_a_function_is_browsed() {
    let inputs =
        "declare fun {Double X} 2 * X end\n{Double 21}\n{Length [a b]}\n{Show done}\n{Double}\n";
    let (out, errors) = piped(&[], inputs);
    assert_eq!(out, "42\n2\ndone\n");
    assert_has(&errors, "<input 5>:1:1");
}

#[test]
fn a_loaded_functor_imports_what_is_beside_it() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/lang/oz/syntax/functors.oz");
    let expected = std::fs::read_to_string(file.replace(".oz", ".out")).unwrap();
    assert_eq!(piped(&[file], "").0, expected);
}

#[test]
fn lines_that_arrive_together_are_all_read() {
    everywhere(&[], |t| {
        t.press("1000 + 1\r2000 + 2\r");
        t.sees("1001");
        t.sees("2002");
    });
}
