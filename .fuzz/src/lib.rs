//! What the targets for source text share. An input is a source file as it stands.

#![forbid(unsafe_code)]

use libfuzzer_sys::Corpus;
use ozvm_bytecode::{Unit, verify};
use ozvm_compiler::{CompileError, Interactive, Language};

/// Compiles the input, and one in eight also as the prompt would.
pub fn compile(input: &[u8], language: Language) -> Corpus {
    if could_name_a_path(input, language) {
        return Corpus::Reject;
    }
    check(ozvm_compiler::compile("input", input, language));
    if input.len().is_multiple_of(8) {
        let mut session = Interactive::new(language);
        session.is_complete(&String::from_utf8_lossy(input));
        check(session.compile("input", input).map(|piece| piece.unit));
    }
    Corpus::Keep
}

/// A unit must pass the verifier, and an error must point into its file.
fn check(outcome: Result<Unit, CompileError>) {
    match outcome {
        Ok(unit) => verify(&unit).expect("the compiler's output passes the verifier"),
        Err(CompileError { diagnostic, files }) => {
            let span = diagnostic.span;
            let text = &files[span.file as usize].text;
            assert!(text.get(span.start as usize..span.end as usize).is_some(), "{diagnostic:?}");
        }
    }
}

/// Whether the compiler might read a file outside the working directory. That takes the word that
/// reads files, and a slash, which an escape can also spell.
fn could_name_a_path(input: &[u8], language: Language) -> bool {
    // Without its zero bytes, UTF-16 spells these as ASCII does.
    let bytes: Vec<u8> = input.iter().copied().filter(|&byte| byte != 0).collect();
    let has = |word: &str| bytes.windows(word.len()).any(|window| window == word.as_bytes());
    has(if language == Language::Oz { "insert" } else { "use" })
        && ["/", "\\0", "\\u", "\\x", "\\X"].into_iter().any(has)
}
