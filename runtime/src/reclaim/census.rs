//! Finding what is in use outside the heap: symbols, shapes, interned integers and modules.
//!
//! A census looks at every word that a major collection keeps. A module's globals become roots only
//! when the module is reached, so its own closures there do not keep it.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::code::Modules;
use crate::data::shape::{ShapeMarks, Shapes};
use crate::data::symbol::Symbols;
use crate::data::table::Marks;
use crate::heap::{Collector, words};
use crate::layout::CLOSURE_PROC;
use crate::{Frame, Header, Kind, Module, Proc, Value};

/// Which module a constant belongs to.
pub(super) struct Constants(Vec<(Range<usize>, &'static Module)>);

impl Constants {
    pub fn of(modules: &Modules) -> Constants {
        let chunks =
            |module: &'static Module| module.constant_addresses().map(move |a| (a, module));
        let mut chunks: Vec<_> = modules.iter().flat_map(chunks).collect();
        chunks.sort_unstable_by_key(|(addresses, _)| addresses.start);
        Constants(chunks)
    }

    pub fn owner(&self, block: Value) -> Option<&'static Module> {
        let address = block.bits() as usize;
        let index = self.0.partition_point(|(addresses, _)| addresses.end <= address);
        self.0.get(index).filter(|(addresses, _)| addresses.contains(&address)).map(|chunk| chunk.1)
    }
}

/// What has been met so far.
pub(super) struct Tally {
    pub symbols: Marks,
    pub shapes: ShapeMarks,
    /// The blocks outside the heap that belong to no module.
    pub integers: FxHashSet<Value>,
    /// Names of which it matters, one by one, whether they are met.
    pub unseen_names: FxHashSet<Value>,
}

#[inline]
fn meet_symbol(marks: &mut Marks, unseen_names: &mut FxHashSet<Value>, symbol: Value) {
    marks.set(symbol.symbol_index());
    if !unseen_names.is_empty() {
        unseen_names.remove(&symbol);
    }
}

pub(super) struct Census<'a> {
    pub tally: Tally,
    shapes: &'a Shapes,
    heap: Range<usize>,
    constants: Constants,
    /// Modules that have been reached, and not yet looked into.
    reached: Vec<&'static Module>,
}

impl<'a> Census<'a> {
    /// `heap` covers the addresses of all blocks that can move.
    pub fn new(
        symbols: &Symbols,
        shapes: &'a Shapes,
        modules: &Modules,
        heap: Range<usize>,
    ) -> Self {
        let tally = Tally {
            symbols: symbols.marks(),
            shapes: shapes.marks(),
            integers: FxHashSet::default(),
            unseen_names: FxHashSet::default(),
        };
        let constants = Constants::of(modules);
        let mut census = Census { tally, shapes, heap, constants, reached: Vec::new() };
        let all = modules.iter().filter(|_| modules.are_all_pinned);
        all.chain(modules.pinned.iter().copied()).for_each(|module| census.reach(module));
        census
    }

    #[inline]
    pub fn reach(&mut self, module: &'static Module) {
        if !module.is_marked.replace(true) {
            self.reached.push(module);
        }
    }

    /// At the end: whether this is an unseen name, or a constant of a module that was not reached.
    pub fn is_dead(&self, value: Value) -> bool {
        match value.is_immediate() {
            true => self.tally.unseen_names.contains(&value),
            false => self.constants.owner(value).is_some_and(|module| !module.is_marked.get()),
        }
    }

    pub fn observe(&mut self, collector: &mut Collector, blocks: &[Value]) {
        for (word, payload) in words(blocks) {
            match Header::in_word(word) {
                Some(header) => self.object(header, payload),
                None => self.value(word),
            }
        }
        while let Some(module) = self.reached.pop() {
            module.globals().iter().for_each(|slot| collector.slot(slot));
            module.constants().iter().for_each(|&constant| self.value(constant));
            module.headers().into_iter().for_each(|header| self.shape(header));
        }
    }

    #[inline]
    fn object(&mut self, header: Header, payload: &[Value]) {
        if header.is(Kind::Closure) {
            // SAFETY: this word of a closure is the address of its procedure.
            self.reach(unsafe { payload[CLOSURE_PROC].referent::<Proc>() }.module);
        } else if let Some(site) = Frame::site_in(header, payload) {
            self.reach(site.proc.module);
        } else {
            self.shape(header);
        }
    }

    #[inline]
    fn shape(&mut self, header: Header) {
        let Tally { symbols, shapes, integers, unseen_names } = &mut self.tally;
        if header.is(Kind::Record) {
            self.shapes.mark(shapes, header, |tag| match tag.is_symbol() {
                true => meet_symbol(symbols, unseen_names, tag),
                false => integers.extend((!tag.is_int()).then_some(tag)),
            });
        }
    }

    #[inline]
    fn value(&mut self, value: Value) {
        if value.is_symbol() {
            meet_symbol(&mut self.tally.symbols, &mut self.tally.unseen_names, value);
        } else if !value.is_immediate() && !self.heap.contains(&(value.bits() as usize)) {
            match self.constants.owner(value) {
                Some(module) => self.reach(module),
                None => _ = self.tally.integers.insert(value),
            }
        }
    }
}
