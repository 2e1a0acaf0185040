//! The elements of `PackWord32Big` and its kin: words that lie in several bytes of an array or string.
//!
//! `size` is the number of those bytes, and the index counts whole elements.

use std::cell::Cell;

use ozvm_bytecode::Word;

use super::Outcome;
use super::array::{copy, expect_array, expect_text};
use crate::data::array::Elements;
use crate::{Packing, Stop, Value, Vm, sym};

builtins! {
    "pack.read_array"(vm, array, index, size, is_big) {
        let bytes = expect_array(vm, array)?;
        read(vm, bytes, [index, size, is_big])
    }
    "pack.read_vector"(vm, string, index, size, is_big) {
        let bytes = expect_text(vm, string, Packing::Words)?;
        read(vm, bytes, [index, size, is_big])
    }
    "pack.write"(vm, array, index, size, is_big, word) {
        let length = expect_array(vm, array)?.len();
        let (start, size, is_big) = expect_place(vm, length, [index, size, is_big])?;
        let bytes = vm.expect("a word", word, Value::as_word)?.bits.to_le_bytes();
        let bytes = &mut bytes.map(Cell::new)[..size];
        if is_big {
            bytes.reverse();
        }
        copy(vm, Elements::Bytes(bytes, Packing::Words), array, Value::int(start as i64))
    }
}

/// Where the element starts among so many bytes, its size, and whether its highest byte is first.
fn expect_place(
    vm: &mut Vm,
    length: usize,
    [index, size, is_big]: [Value; 3],
) -> Result<(usize, usize, bool), Stop> {
    let is_size = |size: Value| size.as_int().filter(|size| (1..=8).contains(size));
    let (size, is_big) =
        (vm.expect("a size from 1 to 8", size, is_size)? as usize, vm.truth(is_big)?);
    match usize::try_from(vm.expect_clamped(index)?) {
        Ok(index) if index < length / size => Ok((index * size, size, is_big)),
        _ => Err(vm.raise(sym::SUBSCRIPT)),
    }
}

fn read(vm: &mut Vm, bytes: Elements, place: [Value; 3]) -> Outcome {
    let ((start, size, is_big), mut bits) = (expect_place(vm, bytes.len(), place)?, 0);
    for rank in 0..size {
        let byte = vm.element(bytes, start + if is_big { rank } else { size - 1 - rank });
        bits = bits << 8 | vm.expect("a word", byte, Value::as_word)?.bits & 0xff;
    }
    Ok(vm.word(Word::MAX_WIDTH, bits))
}
