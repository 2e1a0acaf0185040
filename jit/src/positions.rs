//! Numbers for the places in native code, as the interpreter's frames that each stands for.

use std::cell::RefCell;
use std::rc::Rc;

use ozvm_runtime::Site;
use rustc_hash::FxHashMap;

use crate::policy::Level;

/// The site of an instruction, then those of the inlined calls that it is in.
pub type Position = Rc<[&'static Site]>;

#[derive(Default)]
pub struct Positions {
    by_number: RefCell<Vec<(Position, Level)>>,
    numbers: RefCell<FxHashMap<(Vec<*const Site>, u8), u32>>,
}

impl Positions {
    pub fn number(&self, position: Position, level: Level) -> u32 {
        let key = position.iter().map(|&site| std::ptr::from_ref(site)).collect();
        *self.numbers.borrow_mut().entry((key, level as u8)).or_insert_with(|| {
            let mut all = self.by_number.borrow_mut();
            all.push((position, level));
            all.len() as u32 - 1
        })
    }

    pub fn get(&self, number: u32) -> Option<(Position, Level)> {
        self.by_number.borrow().get(number as usize).cloned()
    }
}
