//! The compiler of L and Standard ML. An input that starts with a space is L.

#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use ozvm_compiler::Language;

fuzz_target!(|input: &[u8]| -> Corpus {
    ozvm_fuzz::compile(input, if input.starts_with(b" ") { Language::L } else { Language::Sml })
});
