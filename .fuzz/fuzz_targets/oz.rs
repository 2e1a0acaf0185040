//! The compiler of Oz.

#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use ozvm_compiler::Language;

fuzz_target!(|input: &[u8]| -> Corpus { ozvm_fuzz::compile(input, Language::Oz) });
