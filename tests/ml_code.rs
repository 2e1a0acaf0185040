//! What the compiler and the JIT make of Standard ML's idioms, seen in listings and counters.

mod support;

use support::project::Project;

/// The program waits for the JIT, so its counters are the same in every run.
const NATIVE: &str = "--jit-threshold 100";

/// The names of a procedure's instructions.
fn instructions(project: &Project, procedure: &str) -> Vec<String> {
    let listing = project.output(&format!("disasm main.l {procedure}"));
    let name = |line: &str| {
        let mut words = line.split_whitespace().skip_while(|word| !word.starts_with('@'));
        words.nth(1).map(String::from)
    };
    listing.lines().filter_map(name).collect()
}

fn count(names: &[String], wanted: &str) -> usize {
    names.iter().filter(|name| *name == wanted).count()
}

#[test]
fn a_local_exception_is_built_and_matched_like_a_constructor() {
    let project = Project::new(
        "fun first x = let exception Stop of int in (raise Stop x) handle Stop y => y end
         fun loop 0 = () | loop n = (first n; loop (n - 1))
         val () = loop 500000",
    );
    let code = instructions(&project, "first");
    assert_eq!(["Call", "Record", "Compare"].map(|name| count(&code, name)), [0, 1, 1], "{code:?}");
    // A shape for each would fill the tables, and only a major collection frees those.
    assert_eq!(project.count("gc.major", "--tier interp"), 0);
    assert_eq!(project.count("gc.minor", NATIVE), 0);
}

#[test]
fn words_that_fit_take_no_memory() {
    let project = Project::new(
        "val words = Array.array (100, Word32.fromInt 1)
         val wide = Array.array (100, Word.fromInt 1)
         fun loop 0 = ()
           | loop n =
               (Array.update (words, n mod 100, Array.sub (words, 7) * 0w69069);
                Array.update (wide, n mod 100, Word.andb (Array.sub (wide, 7) * 0w69, 0wxFFFFFF));
                loop (n - 1))
         val () = loop 1000000",
    );
    for options in ["--tier interp", NATIVE] {
        assert_eq!(project.count("gc.minor", options), 0, "{options}");
    }
}

#[test]
fn bytes_and_characters_take_a_byte_each() {
    let project = Project::new(
        r#"val bytes = Word8Array.array (4000000, 0w1)
           val chars = CharArray.tabulate (4000000, fn _ => #"a")
           val () = Word8Array.modify (fn byte => byte + 0w1) bytes
           val () = CharArray.copyVec {src = Byte.bytesToString (Word8Array.vector bytes), dst = chars, di = 0}
           val () = show (Word8Array.sub (bytes, 9), CharArray.sub (chars, 9))"#,
    );
    assert_eq!(project.output("main.l --max-heap 24M"), "(0wx2, #\"\\^B\")\n");
    assert_eq!(project.count("jit.exits.type", NATIVE), 0);
}

#[test]
fn an_array_has_its_length_loaded_once() {
    let project = Project::new(
        "fun swap (xs, i, j) =
           let val x = Array.sub (xs, i)
           in Array.update (xs, i, Array.sub (xs, j)); Array.update (xs, j, x) end
         fun turn (xs, i) = if i < Array.length xs then (swap (xs, i - 1, i); turn (xs, i + 1)) else ()
         val () = app (fn n => turn (Array.array (n, 0), 1)) (List.tabulate (300, fn n => n))",
    );
    let clif = project.output(&format!("disasm main.l turn --clif {NATIVE}"));
    let functions = clif.lines().filter(|line| line.starts_with("function")).count();
    assert_eq!(clif.matches("uload32").count(), functions, "{clif}");
}

#[test]
fn the_small_functions_of_the_library_are_not_called() {
    let project = Project::new(
        "fun mix (w, c) = if Char.isDigit c then Word32.xorb (w, 0w1) else valOf NONE
         val () = show (mix (0w0, #\"1\"))
         val () = ignore (mix (0w0, #\"x\"))",
    );
    let code = instructions(&project, "mix");
    assert_eq!(count(&code, "Call") + count(&code, "TailCall"), 0, "{code:?}");
    let run = project.ozvm("main.l");
    assert!(run.stderr.contains("Option") && run.stderr.contains("main.l:1:67"), "{}", run.stderr);
}

#[test]
fn the_argument_of_a_constructor_is_not_built_to_be_taken_apart() {
    let project = Project::new(
        "datatype shape = Box of {wide : int, high : int} | Line of int * int
         fun add (a, b) = a + b
         fun extent (Box box) = let val {high, ...} = box in #wide box + high end
           | extent (Line ends) = (case ends of (0, _) => 0 | _ => add ends)
         val () = show (map extent [Box {wide = 1, high = 2}, Line (0, 4), Line (3, 4)])",
    );
    assert_eq!(count(&instructions(&project, "extent"), "Record"), 0);
    assert_eq!(project.output("main.l"), "[3, 0, 7]\n");
}

#[test]
fn what_a_global_closure_has_captured_is_known() {
    let project = Project::new(
        "fun twice f = let val g = f in fn x => g (g x) end
         val (up, down) = (twice (fn x => x + 2), twice (fn x => x - 1))
         fun loop (0, x) = x | loop (n, x) = loop (n - 1, down (up x))
         val () = show (loop (5000, 0))",
    );
    let clif = project.output(&format!("disasm main.l loop --clif {NATIVE}"));
    assert!(clif.contains("; fn main.l:2:43") && clif.contains("; fn main.l:2:66"), "{clif}");
}
