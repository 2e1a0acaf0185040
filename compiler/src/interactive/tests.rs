use std::fmt::Write;
use std::fs;

use ozvm_bytecode::Const;

use super::{Interactive, Piece};
use crate::Language::{self, L, Oz, Sml};
use crate::MAX_NESTING;

fn feed(session: &mut Interactive, text: &str) -> Piece {
    let piece = session.compile("input", text.as_bytes());
    piece.unwrap_or_else(|error| panic!("{text}: {}", error.diagnostic.message))
}

fn refusal(session: &mut Interactive, text: &str) -> String {
    session.compile("input", text.as_bytes()).expect_err(text).diagnostic.message
}

fn after(language: Language, inputs: &[&str]) -> Interactive {
    let mut session = Interactive::new(language);
    inputs.iter().for_each(|text| _ = feed(&mut session, text));
    session
}

fn shown(piece: &Piece) -> Vec<&str> {
    assert!(piece.shown.iter().all(|(_, slot)| piece.defines.contains(slot)));
    piece.shown.iter().map(|(name, _)| name.as_str()).collect()
}

fn has_atom(piece: &Piece, text: &str) -> bool {
    piece.unit.consts.contains(&Const::Atom(text.to_owned()))
}

#[test]
fn a_session_moves_between_threads() {
    let mut session = after(L, &["val x = 1"]);
    let piece = std::thread::spawn(move || feed(&mut session, "x + 1")).join().unwrap();
    assert_eq!(shown(&piece), ["it"]);
}

#[test]
fn the_values_that_an_input_declares_are_shown() {
    let mut session = after(Sml, &["val old = 1"]);
    for (text, names) in [
        ("val (a, b) = (1, 2) fun f x = x and g y = y;", &["a", "b", "f", "g"][..]),
        ("val q as {z, m = (n, k)} = old", &["q", "z", "n", "k"]),
        ("val a = 1 val b = 2 val a = 3", &["b", "a"]),
        ("val same = old and p = print and m = map and s = SOME", &["same", "p", "m", "s"]),
        ("local val hidden = 1 in val seen = hidden end", &["seen"]),
        ("datatype t = A exception E structure S = struct val x = 1 end open S List", &[]),
        ("", &[]),
    ] {
        assert_eq!(shown(&feed(&mut session, text)), names, "{text}");
    }
}

#[test]
fn every_kind_of_declaration_carries_over() {
    let mut session = after(
        L,
        &[
            "infixr 5 +++ fun a +++ b = a + b",
            "datatype t = A | B of int * int",
            "exception E of int con N",
            "signature S = sig val x : int end",
            "functor F (X : S) = struct val y = X.x +++ 1 end",
            "structure R = F (val x = 1)",
            "open R",
        ],
    );
    let text = "(fn B (a, b) => a +++ b +++ y | A => raise E (#N {N = 1})) A handle E n => n";
    assert_eq!(shown(&feed(&mut session, text)), ["it"]);
}

#[test]
fn a_slot_is_retired_when_nothing_leads_to_it() {
    let mut session = Interactive::new(Sml);
    let x = feed(&mut session, "val x = ref 1").defines;
    assert_eq!(feed(&mut session, "structure S = struct val y = x end").defines, []);
    let second = feed(&mut session, "val x = 2");
    assert_eq!(second.retired, []);
    assert_eq!(feed(&mut session, "structure S = struct end").retired, x);

    feed(&mut session, "functor F () = struct val y = x end");
    assert_eq!(feed(&mut session, "val x = 3").retired, []);
    feed(&mut session, "structure T = F () val z = T.y");

    let exception = feed(&mut session, "exception E").defines;
    feed(&mut session, "exception Same = E");
    assert_eq!(feed(&mut session, "exception E").retired, []);
    assert_eq!(feed(&mut session, "exception Same").retired, exception);
}

#[test]
fn the_library_is_compiled_once() {
    let mut session = Interactive::new(Sml);
    let text = "(TextIO.inputLine TextIO.stdIn, IO.ClosedStream)";
    assert!(feed(&mut session, text).defines.len() > 2);
    let again = feed(&mut session, text);
    assert_eq!((again.defines.len(), again.unit.procs.len()), (1, 1));
    assert_eq!(again.retired.len(), 1);
}

#[test]
fn an_error_leaves_no_trace() {
    let mut session = after(Sml, &["val x = 1"]);
    refusal(&mut session, "infix x val y = rev [] val x = 2 val z = missing");
    assert_eq!(refusal(&mut session, "y"), "unbound name `y`");
    let piece = feed(&mut session, "rev [x]");
    assert!(piece.unit.procs.iter().any(|proc| proc.name == "rev"));

    let mut session = after(Oz, &["declare X"]);
    refusal(&mut session, "declare X Y in {Missing}");
    assert_eq!(refusal(&mut session, "Y"), "the variable `Y` is not declared");
    assert_eq!(feed(&mut session, "declare X").retired, [0]);
}

#[test]
fn an_error_of_the_back_end_leaves_no_trace() {
    let mut session = after(Sml, &["val x = 1"]);
    let fields = vec!["x"; ozvm_bytecode::MAX_REGISTERS as usize + 1].join(",");
    let message = refusal(&mut session, &format!("val y = rev [] val x = ({fields})"));
    assert!(message.contains("the limit is"), "{message}");
    assert_eq!(feed(&mut session, "val x = rev [x]").retired, [0]);
}

#[test]
fn a_position_names_the_input_that_it_is_in() {
    let mut session = after(Sml, &["val x = 1"]);
    session.compile("first", b"functor F () = struct val y = nowhere end").unwrap();
    let error = session.compile("second", b"structure S = F ()").unwrap_err();
    let span = error.diagnostic.span;
    let file = &error.files[span.file as usize];
    assert_eq!(file.name, "first");
    assert_eq!(&file.text[span.start as usize..span.end as usize], "nowhere");

    session.compile("third", b"functor G () = struct fun g n = n + 1 end").unwrap();
    let unit = session.compile("fourth", b"structure S = G ()").unwrap().unit;
    let g = unit.procs.iter().find(|proc| proc.name == "g").unwrap();
    assert_eq!(unit.files[g.span.file as usize].name, "third");
}

#[test]
fn a_piece_does_not_grow_with_the_session() {
    for (language, declare, last) in
        [(Sml, "val X# = #", "X0 + 1"), (Oz, "declare X# = #", "X0 + 1")]
    {
        let mut session = Interactive::new(language);
        for n in 0..1000 {
            feed(&mut session, &declare.replace('#', &n.to_string()));
        }
        let unit = feed(&mut session, last).unit;
        assert_eq!(unit.files.len(), 1);
        assert!(unit.procs[0].code.len() < 30);
    }
}

#[test]
fn deep_trees_stay_on_the_large_stack() {
    let mut text = String::from("functor F () = struct val x = ");
    let depth = MAX_NESTING / 2;
    write!(text, "{}1{} end", "[".repeat(depth), "]".repeat(depth)).unwrap();
    let mut session = Interactive::new(Sml);
    assert!(session.is_complete(&text));
    feed(&mut session, &text);
    assert_eq!(feed(&mut session, "structure S = F ()").defines.len(), 1);
}

#[test]
fn oz_declarations_get_slots() {
    let mut session = Interactive::new(Oz);
    let first = feed(&mut session, "declare X Y fun {F} X end in local Z in Z = Y end");
    assert_eq!((first.defines, first.shown), (vec![0, 1, 2], vec![]));
    let second = feed(&mut session, "declare X = 1 declare X = {F} declare W");
    assert_eq!((second.defines, second.retired), (vec![3, 4], vec![0]));
    let unit = feed(&mut session, "declare Y in Y = 1").unit;
    assert!(unit.builtins.iter().all(|builtin| builtin.name != "slot.get"));
    let error =
        session.compile("input", b"declare Counter").and(session.compile("input", b"Countr"));
    assert_eq!(error.unwrap_err().diagnostic.help.unwrap(), "did you mean `Counter`?");
}

#[test]
fn an_oz_expression_is_browsed() {
    let mut session = after(Oz, &["declare X F"]);
    for text in
        ["1 + 2", "X", "f(X)", "{F 1 $}", "{F 1}", "if X then 1 else 2 end", "fun {$} 1 end"]
    {
        assert!(has_atom(&feed(&mut session, text), "browse"), "{text}");
    }
    for text in ["X = 1", "X := 1", "skip", "thread {F} end", "functor define skip end"] {
        assert!(!has_atom(&feed(&mut session, text), "browse"), "{text}");
    }
    assert_eq!(refusal(&mut session, "1 + Y"), "the variable `Y` is not declared");
    assert_eq!(refusal(&mut session, "proc {F} Y = 1 end"), "the variable `Y` is not declared");
}

#[test]
fn oz_directives_carry_over() {
    let mut session = after(Oz, &["\\define ON"]);
    assert_eq!(feed(&mut session, "\\ifdef ON\ndeclare X\n\\endif").defines.len(), 1);
}

#[test]
fn unfinished_input_is_told_from_wrong_input() {
    let ml = (
        after(L, &["infix +++"]),
        &[
            "(1,",
            "let val x = 1",
            "local in",
            "1 +",
            "1 +++",
            "(* (* *)",
            "\"a\\",
            "\"a\\\n ",
            "fun f",
            "fun f x =",
            "fun f 0 = 1 |",
            "val",
            "val x :",
            "if a then b",
            "structure S = struct",
            "datatype t =",
            "fn x =>",
            "case x of",
            "a andalso",
            "signature S = sig val x :",
        ][..],
        &["", "1", "val x = 1;", "1 )", "\"a", "\"a\nb\\", "'a", "val 1 +;", "(* *)", "missing"][..],
    );
    let oz = (
        Interactive::new(Oz),
        &[
            "declare",
            "declare % c",
            "{Show",
            "fun {F X}",
            "local X in",
            "1 +",
            "X =",
            "\"a",
            "/* a",
            "[1 2",
            "\\ifdef A",
            "declare X declare",
            "class C meth m",
            "for X in",
            "case X of a then",
        ][..],
        &["", "declare X", "declare X in", "{Show 1}", "1 )", "end", "% c", "Missing"][..],
    );
    for (session, unfinished, whole) in [ml, oz] {
        for ending in ["", "\n"] {
            for text in unfinished {
                assert!(!session.is_complete(&format!("{text}{ending}")), "{text}");
            }
            for text in whole {
                assert!(session.is_complete(&format!("{text}{ending}")), "{text}");
            }
        }
    }
}

#[test]
fn no_line_of_a_sound_program_ends_an_input_with_a_syntax_error() {
    let mut inputs = 0;
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples")).unwrap() {
        let path = entry.unwrap().path();
        let Some(language) = Language::from_path(&path) else { continue };
        let (text, mut session) = (fs::read_to_string(&path).unwrap(), Interactive::new(language));
        for (end, _) in text.match_indices('\n') {
            if session.is_complete(&text[..=end]) {
                inputs += 1;
                let error = session.compile("input", &text.as_bytes()[..=end]).err();
                let message = error.map(|error| error.diagnostic.message).unwrap_or_default();
                assert!(!message.starts_with("expected"), "{path:?} up to {end}: {message}");
            }
        }
    }
    assert!(inputs > 0);
}

#[test]
fn names_are_completed() {
    let session = after(Sml, &["val lizard = 1 structure Lid = struct val top = 1 end"]);
    assert_eq!(session.complete("Li"), ["Lid", "List", "ListPair"]);
    assert_eq!(session.complete("List.ma"), ["List.map", "List.mapPartial"]);
    assert_eq!(session.complete("Lid."), ["Lid.top"]);
    assert_eq!(session.complete("OS.Process.ex"), ["OS.Process.exit"]);
    assert_eq!(session.complete("liz"), ["lizard"]);
    assert_eq!(session.complete("th"), ["then", "throw"]);
    for prefix in ["Nothing.", ".", "List..", "é.", "Prelude."] {
        assert_eq!(session.complete(prefix), [""; 0]);
    }

    let session = after(Oz, &["declare Lizard"]);
    assert_eq!(session.complete("Li"), ["Link", "List", "Literal", "Lizard"]);
    assert_eq!(session.complete("decl"), ["declare"]);
    assert_eq!(session.complete("List.ma"), ["List.make", "List.map", "List.mapInd"]);
    assert_eq!(after(Oz, &["declare List"]).complete("List.ma"), [""; 0]);
}
