//! Which variables a later input can still mention, by counting references.
//!
//! A structure or a functor refers only to what is older, so there are no cycles.

use rustc_hash::FxHashMap;

use super::Elaborator;
use super::env::{Binding, FunctorId, Meaning, StructureId, Value};
use super::operator::{Feature, Layout, Operation, Operator};
use crate::ir::{Tag, Var};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Var(Var),
    Structure(StructureId),
    Functor(FunctorId),
}

/// For all that can be reached, the number of references to it.
#[derive(Default)]
pub struct Reach(FxHashMap<Node, usize>);

impl Reach {
    pub fn contains(&self, var: Var) -> bool {
        self.0.contains_key(&Node::Var(var))
    }

    /// Adds a reference that is never released.
    pub fn pin(&mut self, var: Var) {
        *self.0.entry(Node::Var(var)).or_default() += 1;
    }

    pub fn retain(&mut self, bindings: impl Iterator<Item = Binding>, owner: &Elaborator) {
        visit(bindings, owner, |node| {
            let count = self.0.entry(node).or_default();
            *count += 1;
            *count == 1
        });
    }

    /// Undoes [`Self::retain`], and gives the variables that have gone out of reach.
    pub fn release(
        &mut self,
        bindings: impl Iterator<Item = Binding>,
        owner: &Elaborator,
    ) -> Vec<Var> {
        let mut lost = Vec::new();
        visit(bindings, owner, |node| {
            let count = self.0.get_mut(&node).expect("only what was retained is released");
            *count -= 1;
            if *count > 0 {
                return false;
            }
            self.0.remove(&node);
            if let Node::Var(var) = node {
                lost.push(var);
            }
            true
        });
        lost
    }
}

/// Shows `enter` each reference of the bindings, and those of each node for which it says so.
fn visit(
    bindings: impl Iterator<Item = Binding>,
    owner: &Elaborator,
    mut enter: impl FnMut(Node) -> bool,
) {
    let mut pending = Vec::new();
    bindings.for_each(|binding| references(&binding, &mut pending));
    while let Some(node) = pending.pop() {
        let env = match (enter(node), node) {
            (true, Node::Structure(id)) => &owner.structures[id.0],
            (true, Node::Functor(id)) => owner.functors.env(id),
            _ => continue,
        };
        env.bindings().for_each(|(_, binding)| references(&binding, &mut pending));
    }
}

fn references(binding: &Binding, found: &mut Vec<Node>) {
    match binding {
        Binding::Value(Value::Variable(Meaning::Var(var))) => found.push(Node::Var(*var)),
        Binding::Value(Value::Variable(Meaning::Operator(op)) | Value::Constructor(op)) => {
            names(op, found);
        }
        Binding::Type(ty) => ty.constructors.iter().for_each(|op| names(op, found)),
        Binding::Structure(id) => found.push(Node::Structure(*id)),
        Binding::Functor(id) => found.push(Node::Functor(*id)),
        // The library's variables are pinned, and a signature holds only spellings.
        Binding::Value(Value::Deferred(..)) | Binding::Signature(_) => {}
    }
}

/// The variables for the names that an operator has as its label and features.
fn names(operator: &Operator, found: &mut Vec<Node>) {
    if let Operation::Construct(Tag::Dynamic(var)) | Operation::Select(Feature::DynamicName(var)) =
        operator.operation
    {
        found.push(Node::Var(var));
    }
    if let Layout::Flat(features) = &operator.layout {
        found.extend(features.iter().filter_map(|feature| match *feature {
            Feature::DynamicName(var) => Some(Node::Var(var)),
            _ => None,
        }));
    }
}
