//! Tables whose keys are blocks, for walks over a graph of any size.
//!
//! A walk mostly meets blocks in the order of their addresses. Here neighbours in the heap are
//! neighbours in the table, so that a table larger than the cache does not miss it at every block.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasherDefault, Hasher};

use super::Value;

pub(crate) type BlockMap<T> = HashMap<Value, T, BuildHasherDefault<AddressHasher>>;
pub(crate) type BlockSet = HashSet<Value, BuildHasherDefault<AddressHasher>>;

/// No block is smaller.
const STEP_BYTES: u64 = 16;
/// The blocks in so many bytes stay together. Longer runs would make collisions longer.
const RUN_BYTES: u64 = 512;

#[derive(Default)]
pub(crate) struct AddressHasher(u64);

impl Hasher for AddressHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.0 = self.0.rotate_left(8) ^ u64::from(byte));
    }

    #[inline]
    fn write_u64(&mut self, address: u64) {
        self.0 = address;
    }

    /// The standard table finds a place by the low bits, and tells keys apart by the top seven.
    #[inline]
    fn finish(&self) -> u64 {
        let spread = |bits: u64| bits.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let place = (spread(self.0 / RUN_BYTES) >> 24) + self.0 % RUN_BYTES / STEP_BYTES;
        place | spread(self.0) & !(u64::MAX >> 7)
    }
}
