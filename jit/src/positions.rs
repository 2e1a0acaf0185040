//! Numbers for the places in native code, as the interpreter's frames that each stands for.

use std::cell::RefCell;
use std::rc::Rc;

use ozvm_runtime::Site;
use rustc_hash::FxHashMap;

/// The site of an instruction, then those of the inlined calls that it is in.
pub type Position = Rc<[&'static Site]>;

#[derive(Default)]
pub struct Positions {
    by_number: RefCell<Vec<Position>>,
    numbers: RefCell<FxHashMap<Vec<*const Site>, u32>>,
}

impl Positions {
    pub fn number(&self, position: Position) -> u32 {
        let key = position.iter().map(|&site| std::ptr::from_ref(site)).collect();
        *self.numbers.borrow_mut().entry(key).or_insert_with(|| {
            let mut all = self.by_number.borrow_mut();
            all.push(position);
            all.len() as u32 - 1
        })
    }

    pub fn get(&self, number: u32) -> Option<Position> {
        self.by_number.borrow().get(number as usize).cloned()
    }
}
