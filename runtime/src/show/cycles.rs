//! Finds the blocks that a printer must give a name to. It knows no syntax.
//!
//! A block is named if it lies on a cycle and more than one path leads to it. Every cycle has such
//! a block, and if each is written out only once, so is everything else on a cycle. Naming just
//! one block of each cycle would be finite too, but exponential on a dense graph.

use std::cell::Cell;
use std::collections::hash_map::Entry;

use crate::value::BlockMap;
use crate::{Transient, Value};

/// The values that are printed inside another, in order.
pub(super) type Parts<'a> = &'a [Cell<Value>];

/// What is printed for a value. A future shows what is known of its variable.
pub(super) fn shown(value: Value) -> Value {
    let value = value.follow();
    let behind = value.as_transient().map(Transient::behind);
    behind.filter(|variable| variable.is_constrained()).map_or(value, Transient::value)
}

/// What a printer does at a block.
pub(super) enum Occurrence {
    Unnamed,
    /// Writes the block out, and gives it this number. Numbers count from 1.
    First(usize),
    /// Writes only the number.
    Again(usize),
}

#[derive(Default)]
pub(super) struct Cycles {
    /// The named blocks, each with its number once it has been met.
    numbers: BlockMap<Option<usize>>,
    met: usize,
}

impl Cycles {
    /// Looks at no more than `max_steps` parts, in the order in which they are printed.
    pub fn find<'a>(root: Value, parts: fn(Value) -> Parts<'a>, max_steps: usize) -> Cycles {
        if !meets_cycle(root, parts, max_steps) {
            return Cycles::default();
        }
        let mut search = Search::default();
        search.reach(root, parts(root));
        for _ in 0..max_steps {
            let Some(part) = search.next_part() else { break };
            search.reach(part, parts(part));
        }
        let named = search.reached_again.into_iter().filter(|&(_, id)| search.nodes[id].on_cycle);
        Cycles { numbers: named.map(|(block, _)| (block, None)).collect(), met: 0 }
    }

    pub fn is_named(&self, block: Value) -> bool {
        self.numbers.contains_key(&block)
    }

    pub fn meet(&mut self, block: Value) -> Occurrence {
        match self.numbers.get_mut(&block) {
            None => Occurrence::Unnamed,
            Some(Some(number)) => Occurrence::Again(*number),
            Some(number) => {
                self.met += 1;
                Occurrence::First(*number.insert(self.met))
            }
        }
    }
}

/// Whether printing in full would go round a cycle. Most values have none, and this needs no table:
/// such a walk descends for ever along one repeating path, so it soon meets the block at the last
/// depth that was a power of two.
fn meets_cycle<'a>(root: Value, parts: fn(Value) -> Parts<'a>, max_steps: usize) -> bool {
    let mut path = vec![(shown(root), parts(root))];
    for _ in 0..max_steps {
        while path.pop_if(|(_, rest)| rest.is_empty()).is_some() {}
        let Some(part) = path.last_mut().and_then(|(_, rest)| rest.split_off_first()) else {
            return false;
        };
        let (block, inner) = (shown(part.get()), parts(part.get()));
        if !inner.is_empty() {
            if path[(1 << path.len().ilog2()) - 1].0 == block {
                return true;
            }
            path.push((block, inner));
        }
    }
    // What is cut short may still have to name a block.
    true
}

/// The path-based search for strongly connected components. Blocks get ids as they are reached.
#[derive(Default)]
struct Search<'a> {
    ids: BlockMap<usize>,
    nodes: Vec<Node>,
    /// The blocks from the root to here, each with the parts that are still to be looked at.
    path: Vec<(usize, Parts<'a>)>,
    /// The blocks whose component may still grow.
    open: Vec<usize>,
    /// The first block of each such component.
    firsts: Vec<usize>,
    reached_again: Vec<(Value, usize)>,
}

#[derive(Default)]
struct Node {
    closed: bool,
    on_cycle: bool,
    reached_again: bool,
}

impl<'a> Search<'a> {
    fn reach(&mut self, value: Value, parts: Parts<'a>) {
        let block = shown(value);
        if parts.is_empty() {
            return;
        }
        match self.ids.entry(block) {
            Entry::Vacant(entry) => {
                let id = *entry.insert(self.nodes.len());
                self.nodes.push(Node::default());
                self.path.push((id, parts));
                self.open.push(id);
                self.firsts.push(id);
            }
            Entry::Occupied(entry) => {
                let id = *entry.get();
                let node = &mut self.nodes[id];
                if !std::mem::replace(&mut node.reached_again, true) {
                    self.reached_again.push((block, id));
                }
                if !node.closed {
                    node.on_cycle = true;
                    while self.firsts.pop_if(|first| *first > id).is_some() {}
                }
            }
        }
    }

    fn next_part(&mut self) -> Option<Value> {
        loop {
            let (id, parts) = self.path.last_mut()?;
            if let Some(part) = parts.split_off_first() {
                return Some(part.get());
            }
            let id = *id;
            self.path.pop();
            if self.firsts.pop_if(|first| *first == id).is_some() {
                self.close_component(id);
            }
        }
    }

    fn close_component(&mut self, first: usize) {
        while let Some(id) = self.open.pop_if(|id| *id >= first) {
            let node = &mut self.nodes[id];
            node.closed = true;
            // If the first block is on a cycle, an edge back to it has said so.
            node.on_cycle |= id != first;
        }
    }
}
