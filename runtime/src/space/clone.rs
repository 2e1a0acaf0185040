//! Cloning a stable space.
//!
//! What has its home in the space, or below it, is copied, and so is whatever leads to such a
//! thing. Everything else is shared, and so keeps its identity. This finds those blocks in a
//! graph of all that the space leads to, where `quick_clone` has given up.

use std::cell::Cell;

use super::quick_clone::QuickClone;
use super::{FAILED, Field, INSTALLED, MERGED, Space, lineage};
use crate::heap::Allocator;
use crate::layout::*;
use crate::value::BlockMap;
use crate::{Kind, Stop, Value, Vm};

const NO_EDGE: u32 = u32::MAX;

struct Node {
    block: Value,
    /// The first of the edges that lead here.
    incoming: u32,
    needs_copy: bool,
    copy: Value,
}

/// A slot of one node that leads to another.
#[derive(Clone, Copy)]
struct Edge {
    source: u32,
    slot: u32,
    /// The next edge to the same node.
    next: u32,
}

/// What a space leads to. It is kept between clones for the sake of its buffers.
#[derive(Default)]
pub(crate) struct Graph {
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    indices: BlockMap<u32>,
    /// The nodes that need a copy.
    copied: Vec<u32>,
    quick: QuickClone,
}

#[inline(always)]
pub(super) fn slots<'a>(block: Value) -> &'a [Cell<Value>] {
    match (block.as_object(), block.as_transient()) {
        (Some(object), _) => object.slots(),
        (_, Some(transient)) => transient.slots(),
        _ => block.fields(),
    }
}

/// The home of what has one. A space counts as its own.
#[inline(always)]
pub(super) fn home(block: Value) -> Option<Value> {
    if let Some(transient) = block.as_transient() {
        return Some(transient.slot(TRANSIENT_HOME).get());
    }
    let object = block.as_object()?;
    match object.header().kind() {
        Kind::Cell => Some(object.get(CELL_HOME)),
        Kind::Array | Kind::Thread | Kind::Entity => Some(object.get(ARRAY_HOME)),
        Kind::Space => Some(block),
        _ => None,
    }
}

/// Whether a block without a home may still be written: a frame, or a structure with a hole.
#[inline(always)]
pub(super) fn is_unfinished(block: Value) -> bool {
    block.as_kind(Kind::Frame).is_some()
        || block.fields().last().is_some_and(|f| f.get() == Value::HOLE)
}

/// Whether a home is this space, which is not installed, or lies below it.
pub(super) fn is_inside(home: Value, space: Space) -> bool {
    let is_below = |other: &Space| other.get(Field::Life) != INSTALLED;
    home == space.value() || lineage(home).take_while(is_below).any(|other| other == space)
}

impl Graph {
    /// The node of a value, if that could need a copy.
    #[inline(always)]
    fn node(&mut self, vm: &Vm, space: Space, block: Value) -> Option<u32> {
        if vm.is_constant(block) || block.as_object().is_some_and(|o| o.header().is_raw()) {
            return None;
        }
        let home = home(block);
        if home.is_some_and(|home| !is_inside(home, space)) {
            return None;
        }
        Some(*self.indices.entry(block).or_insert_with(|| {
            let index = self.nodes.len() as u32;
            let needs_copy = home.is_some() || is_unfinished(block);
            self.nodes.push(Node { block, incoming: NO_EDGE, needs_copy, copy: Value::HOLE });
            if needs_copy {
                self.copied.push(index);
            }
            index
        }))
    }

    /// The space becomes the first node.
    fn explore(&mut self, vm: &Vm, space: Space) {
        self.node(vm, space, space.value());
        let mut source = 0;
        while let Some(node) = self.nodes.get(source as usize) {
            for (slot, word) in (0..).zip(slots(node.block)) {
                if !word.get().is_immediate()
                    && let Some(target) = self.node(vm, space, word.get().follow())
                {
                    let incoming = &mut self.nodes[target as usize].incoming;
                    let next = std::mem::replace(incoming, self.edges.len() as u32);
                    self.edges.push(Edge { source, slot, next });
                }
            }
            source += 1;
        }
    }

    /// Whatever leads to a copy needs one too.
    fn spread(&mut self) {
        let mut done = 0;
        while let Some(&target) = self.copied.get(done) {
            for Edge { source, .. } in incoming(&self.edges, self.nodes[target as usize].incoming) {
                if !std::mem::replace(&mut self.nodes[source as usize].needs_copy, true) {
                    self.copied.push(source);
                }
            }
            done += 1;
        }
    }

    fn copy(&mut self, vm: &mut Vm) -> Result<Value, Stop> {
        let words = |&index: &u32| 1 + slots(self.nodes[index as usize].block).len();
        vm.reserve(self.copied.iter().map(words).sum())?;
        for &index in &self.copied {
            let node = &mut self.nodes[index as usize];
            let words = slots(node.block);
            let word = |index: usize| words[index].get();
            node.copy = match (node.block.as_object(), node.block.as_cons()) {
                (Some(object), _) => vm.object(object.header(), word),
                (_, Some(cell)) => vm.cons(cell.head(), cell.tail()),
                _ => vm.heap.transient(std::array::from_fn(word)).value(),
            };
        }
        // New blocks need no barrier, even in the old space.
        for target in self.copied.iter().map(|&index| &self.nodes[index as usize]) {
            for Edge { source, slot, .. } in incoming(&self.edges, target.incoming) {
                slots(self.nodes[source as usize].copy)[slot as usize].set(target.copy);
            }
        }
        Ok(self.nodes[0].copy)
    }

    fn clone_of(&mut self, vm: &mut Vm, space: Space) -> Result<Value, Stop> {
        self.explore(vm, space);
        self.spread();
        let clone = self.copy(vm);
        self.clear();
        clone
    }

    fn clear(&mut self) {
        // Clearing a table takes time in its capacity, so one large clone must not set that.
        if self.indices.capacity() > (8 * self.nodes.len() + 256).min(1 << 18) {
            *self = Graph { quick: std::mem::take(&mut self.quick), ..Graph::default() };
        }
        self.nodes.clear();
        self.edges.clear();
        self.indices.clear();
        self.copied.clear();
    }
}

fn incoming(edges: &[Edge], first: u32) -> impl Iterator<Item = Edge> {
    let edge = |index: u32| edges.get(index as usize).copied();
    std::iter::successors(edge(first), move |last| edge(last.next))
}

impl Vm {
    /// Once a space is stable, makes a copy of it as a child of the current space.
    pub(crate) fn clone_space(&mut self, operand: Value) -> Result<Value, Stop> {
        let space = self.expect_space(operand)?;
        match space.get(Field::Life) {
            MERGED => {
                return Err(self.raise_space(
                    "the space has been merged",
                    "spaceMerged",
                    &[operand],
                ));
            }
            FAILED => {}
            _ => self.await_stable(space)?,
        }
        let mut graph = std::mem::take(&mut self.clone_graph);
        let clone =
            graph.quick.attempt(self, space).map_or_else(|| graph.clone_of(self, space), Ok);
        self.clone_graph = graph;
        clone.inspect(|&clone| slots(clone)[Field::Parent as usize].set(self.space))
    }
}
