//! Pickles between processes, in files, and when they are damaged.

mod support;

use std::fs;
use std::path::{Path, PathBuf};

use ozvm_bytecode::{Const, ConstId};
use ozvm_runtime::pickle::Envelope;
use support::project::{Project, last_line_as_json};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/v1").join(name)
}

fn fixture_output(args: &[&str]) -> String {
    let run = support::ozvm(&fixture(""), args);
    assert_eq!((run.status, &*run.stderr), (Some(0), ""), "{args:?}");
    run.stdout
}

#[test]
fn programs_of_version_1_run_in_every_tier() {
    let expected = fs::read_to_string(fixture("instructions.out")).unwrap();
    for mode in ["--tier=interp", "--tier=jit", "--stress=gc,preempt,deopt"] {
        assert_eq!(fixture_output(&["run", mode, "instructions.ozf"]), expected);
        assert_eq!(fixture_output(&["run", mode, "Main.ozf", "--", "a", "b"]), "b\na\ndone\n");
    }
}

#[test]
fn all_that_code_of_version_1_can_mention_still_exists() {
    for line in fs::read_to_string(fixture("names.txt")).unwrap().lines() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["builtin", name, arity] => {
                let found = ozvm_runtime::builtins::find(name).map(|builtin| builtin.arity);
                assert_eq!(found, arity.parse().ok(), "{line}");
            }
            ["library", module, ref features @ ..] => {
                let unit = ozvm_ozlib::module(module).expect(module);
                let is =
                    |id: &ConstId, text: &str| unit.consts[id.index()] == Const::Atom(text.into());
                let mut exports = unit.shapes.iter().filter(|shape| is(&shape.label, "export"));
                let has = |all: &[ConstId], feature| all.iter().any(|id| is(id, feature));
                assert!(
                    exports.any(|shape| features.iter().all(|f| has(&shape.features, f))),
                    "{line}"
                );
            }
            _ => panic!("{line}"),
        }
    }
}

#[test]
fn a_second_process_compiles_a_loaded_closure_and_gets_the_same_answers() {
    let project = Project::new(
        "fun walk (1, steps) = steps | walk (n, steps) = walk (if n mod 2 = 0 then n div 2 else 3 * n + 1, steps + 1)
         fun longest offset limit = foldl Int.max 0 (List.tabulate (limit, fn n => walk (n + offset, 0)))
         val () = (Pickle.save (longest 1, \"saved\"); show (longest 1 5000))",
    );
    project.write("load.l", "val () = show (Pickle.load \"saved\" 5000)");
    project.write(
        "main.oz",
        "declare fun {Walk N} if N == 1 then 0 else 1 + {Walk if {IsEven N} then N div 2 else 3 * N + 1 end} end end
         fun {Longest Offset} fun {$ Limit} for N in Offset..Limit maximize:Max do {Max {Walk N}} end end end
         {Pickle.save {Longest 1} saved} {Show {{Longest 1} 5000}}",
    );
    project.write("load.oz", "{Show {{Pickle.load saved} 5000}}");
    for language in ["l", "oz"] {
        assert_eq!(project.output(&format!("main.{language}")), "237\n");
        let run =
            project.ozvm(&format!("load.{language} --jit-threshold 100 --jit-log --stats=json"));
        assert_eq!(run.stdout, "237\n");
        assert!(
            run.stderr.to_lowercase().contains(&format!("compiled walk (main.{language}:1)")),
            "{run:?}"
        );
        assert!(last_line_as_json(&run)["jit"]["compiled"].as_u64() > Some(0));
    }
    assert!(project.ozvm("load.l").stderr.contains("it has code that only Oz can load"));
}

#[test]
fn identities_hold_across_files_and_processes() {
    let project = Project::new("");
    project.write(
        "first.oz",
        "declare Key = {NewName} fun {F} F end fun {G} F end
         {Pickle.save Key#F one} {Pickle.save r(Key:G) two}",
    );
    project.write("second.oz", "declare Key#F = {Pickle.load one} {Pickle.save F#Key three}");
    project.write(
        "third.oz",
        "declare Two = {Pickle.load two} {System.gcDo} F#Key = {Pickle.load three}
         {Show ({Two.Key} == F)#({F} == F)#({Pickle.load one} == Key#F)}",
    );
    assert_eq!(project.output("first.oz") + &project.output("second.oz"), "");
    for mode in ["--tier interp", "--tier jit --stress gc --verify-heap"] {
        assert_eq!(project.output(&format!("third.oz {mode}")), "true#true#true\n");
    }
}

#[test]
fn an_error_in_loaded_code_has_its_line_and_other_lines_are_not_stored() {
    let project = Project::new(
        "val secret = \"hidden\"\n\nfun invert n =\n  100 div n\nval () = Pickle.save (invert, \"f\")",
    );
    project.output("main.l");
    assert!(!String::from_utf8_lossy(&fs::read(project.0.join("f")).unwrap()).contains("hidden"));
    project.write("main.l", "val _ = Pickle.load \"f\" 0");
    let errors = project.ozvm("main.l").stderr;
    assert!(errors.contains("main.l:4:3") && errors.contains("100 div n"), "{errors}");
}

#[test]
fn loading_again_and_again_takes_no_more_memory() {
    let project = Project::new(
        "fun adder n x = x + n
         fun repeat 0 = () | repeat n = let name N in Pickle.unpack (Pickle.pack (N, adder n)); repeat (n - 1) end
         val () = (repeat 20000; Pickle.save (adder 1, \"f\"))",
    );
    project.write(
        "load.l",
        "val () = app (fn n => ignore (Pickle.load \"f\" n)) (List.tabulate (20000, abs))",
    );
    assert_eq!(
        project.output("main.l --max-heap 2M")
            + &project.output("load.l --max-heap 2M --stress gc"),
        ""
    );
}

#[test]
fn ten_million_nodes_make_the_round_trip() {
    let project = Project::new(
        "fun chain (0, x) = x | chain (n, x) = chain (n - 1, (x, n))
         val graph = (chain (5000000, ()), List.tabulate (5000000, fn n => n))
         val () = show (Pickle.unpack (Pickle.pack graph) = graph)",
    );
    assert_eq!(project.output("main.l"), "true\n");
}

#[test]
fn a_bad_file_gets_a_message_that_names_the_cause() {
    let (project, good) =
        (Project::new("val _ = Pickle.load \"bad.ozf\""), fs::read(fixture("Stack.ozf")).unwrap());
    project.write("importer.oz", "functor import Bad at 'bad.ozf' define {Wait Bad} end");
    let changed = |at: usize, byte: u8| [&good[..at], &[byte], &good[at + 1..]].concat();
    let endless = [&good[..12], &[0xff; 8], &good[20..]].concat();
    let cases: [(&[u8], &str); 12] = [
        (b"", "it is truncated"),
        (&good[..5], "it is truncated"),
        (&good[..15], "it is truncated"),
        (&good[..good.len() - 1], "it is truncated"),
        (&endless, "it is truncated"),
        (&[&good[..], b"\n"].concat(), "there are bytes after its end"),
        (&changed(99, !good[99]), "its checksum is wrong"),
        (&changed(8, 2), "format version 2, which is newer than this ozvm's 1"),
        (b"functor define skip end", "it is not a pickle of ozvm"),
        (b"\x02\x02\x02\x11\x22\x33\x44\x033#3", "one of Mozart's"),
        (b"#!/bin/sh\nexec ozengine $0 \"$@\"\n\x02\x02\x02\x11\x22\x33\x44", "one of Mozart's"),
        (b"\0\0\x01\x20\0\0\0\x01\0\0\0\x02", "one of Mozart's"),
    ];
    for (bytes, cause) in cases {
        project.write("bad.ozf", bytes);
        project.refuses("bad.ozf", cause);
        project.refuses("importer.oz", cause);
        let run = project.ozvm("main.l");
        assert!(run.status == Some(1) && run.stderr.contains(cause), "{run:?}");
    }
    project.write("main.l", "val _ = Pickle.load \"/dev/zero\"");
    assert!(project.ozvm("main.l").stderr.contains("not a pickle"));
}

/// The fuzzer does this for longer; see `docs/fuzzing.md`.
#[test]
fn damage_behind_a_right_checksum_is_refused_or_harmless() {
    let good = fs::read(fixture("values.lp")).unwrap();
    let body = &good[24..];
    let mut vm = ozvm::Vm::new(ozvm::Language::L, Default::default()).unwrap();
    let scratch = Project::new("");
    let path = scratch.0.join("mutant");
    vm.load("try", "fun try path = (ignore (exnMessage (Pickle.load path)); true) handle Pickle.Pickle _ => false").unwrap();
    let attempt = vm.eval("try").unwrap();
    let mut refused = 0;
    for (at, flip) in (0..body.len()).flat_map(|at| [1, 4, 0x7f, 0x80].map(|flip| (at, flip))) {
        fs::write(&path, Envelope::seal(&[&body[..at], &[body[at] ^ flip], &body[at + 1..]]))
            .unwrap();
        refused += usize::from(!vm.call::<bool>(&attempt, (path.to_str().unwrap(),)).unwrap());
    }
    assert!((body.len()..4 * body.len()).contains(&refused), "{refused}");
}

#[test]
fn a_save_that_is_killed_or_finds_no_room_leaves_the_old_file() {
    let project = Project::new("val () = Pickle.save (\"old\", \"kept\")");
    project.output("main.l");
    project.write("large.l", "val () = Pickle.save (List.tabulate (100000, abs), \"kept\")");
    project.write("load.l", "val () = show (Pickle.load \"kept\")");
    // Past this limit on files, a write kills the process, or fails if that signal is ignored.
    for (prelude, status, files) in [("trap '' XFSZ", Some(1), 4), ("ulimit -c 0", None, 5)] {
        let script =
            format!("{prelude}; ulimit -f 16; exec {} large.l", env!("CARGO_BIN_EXE_ozvm"));
        let mut shell = std::process::Command::new("sh");
        let ended = shell.args(["-c", &script]).current_dir(&project.0).output().unwrap();
        assert_eq!(ended.status.code(), status);
        assert_eq!(
            String::from_utf8_lossy(&ended.stderr).contains("cannot save kept"),
            status.is_some()
        );
        assert_eq!(project.output("load.l"), "\"old\"\n");
        assert_eq!(fs::read_dir(&project.0).unwrap().count(), files);
    }
}
