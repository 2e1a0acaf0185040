//! Finding the case of a `Switch`.

use ozvm_bytecode::Load;
use ozvm_runtime::Value;

use crate::op::Offset;

/// Up to this many cases, a search in order beats hashing.
pub const FEW_CASES: usize = 4;
pub const CONS_KEY: u64 = 1;
/// Marks a free place. It has the tag of a pointer, which no key has.
const NO_KEY: u64 = 3;

#[derive(Clone, Copy)]
pub struct QuickCase {
    /// See [`switch_key`].
    pub key: u64,
    pub loads: &'static [Load],
    pub to: Offset,
}

pub struct TextCase {
    pub text: &'static [u8],
    pub to: Offset,
}

/// One word that tells immediates, list cells, and objects by header apart.
#[inline(always)]
pub fn switch_key(value: Value) -> u64 {
    match value.as_object() {
        Some(object) => object.header().bits(),
        None if value.as_cons().is_some() => CONS_KEY,
        None => value.bits(),
    }
}

/// A hash table that is at most half full, probed linearly.
pub struct Cases(Box<[QuickCase]>);

impl Cases {
    pub fn new(cases: &[QuickCase]) -> Cases {
        let free = QuickCase { key: NO_KEY, loads: &[], to: 0 };
        let mut table = Cases(vec![free; (2 * cases.len()).next_power_of_two()].into());
        // Of two cases with one key, the first counts.
        for &case in cases.iter().rev() {
            table.0[table.place(case.key)] = case;
        }
        table
    }

    #[inline(always)]
    fn place(&self, key: u64) -> usize {
        const SCATTER: u64 = 0x9e37_79b9_7f4a_7c15;
        let mut place = (key.wrapping_mul(SCATTER) >> 40) as usize;
        loop {
            place &= self.0.len() - 1;
            if self.0[place].key == key || self.0[place].key == NO_KEY {
                return place;
            }
            place += 1;
        }
    }

    #[inline(always)]
    pub fn find(&self, key: u64) -> Option<&QuickCase> {
        Some(&self.0[self.place(key)]).filter(|case| case.key == key)
    }
}

#[inline(never)]
pub fn find_text(cases: &[TextCase], text: &[u8]) -> Option<Offset> {
    let is_it = |case: &&TextCase| {
        case.text.len() == text.len() && case.text.first() == text.first() && case.text == text
    };
    cases.iter().find(is_it).map(|case| case.to)
}
