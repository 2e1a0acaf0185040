//! A queue of values. Unlike `VecDeque`'s, its push is small enough to be inlined into a wake.

use crate::Value;

const KEPT_SLOTS: usize = 1 << 16;

pub(super) struct Ring {
    /// The length is a power of two.
    slots: Box<[Value]>,
    /// How many values have been taken, and how many put in.
    head: usize,
    tail: usize,
}

impl Ring {
    pub fn new() -> Ring {
        Ring { slots: [Value::HOLE; 16].into(), head: 0, tail: 0 }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.tail - self.head
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.head == self.tail
    }

    #[inline(always)]
    fn slot(&mut self, position: usize) -> &mut Value {
        &mut self.slots[position & (self.slots.len() - 1)]
    }

    #[inline(always)]
    pub fn push_back(&mut self, value: Value) {
        if self.len() == self.slots.len() {
            self.grow();
        }
        *self.slot(self.tail) = value;
        self.tail += 1;
    }

    /// Each value then stands in both halves, one of which is its place under the wider mask.
    #[cold]
    fn grow(&mut self) {
        self.slots = self.slots.repeat(2).into();
    }

    #[inline(always)]
    pub fn pop_front(&mut self) -> Option<Value> {
        (!self.is_empty()).then(|| {
            self.head += 1;
            *self.slot(self.head - 1)
        })
    }

    /// Gives up the room of a peak.
    pub fn tighten(&mut self) {
        if self.slots.len() > (4 * self.len()).max(KEPT_SLOTS) {
            let mut small = Ring::new();
            std::iter::from_fn(|| self.pop_front()).for_each(|value| small.push_back(value));
            *self = small;
        }
    }

    /// Visits the `count` values that came last, or all if there are fewer.
    pub fn for_latest(&mut self, count: usize, mut visit: impl FnMut(&mut Value)) {
        (self.tail - count.min(self.len())..self.tail)
            .for_each(|position| visit(self.slot(position)));
    }
}
