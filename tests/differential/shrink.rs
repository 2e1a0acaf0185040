//! Making a failing batch smaller, one step at a time, for as long as it fails.

use ozvm::Language;

use crate::grammar::{Kind, is_data};
use crate::program::{Name, Node, Program, Shape, source};

pub fn shrink(mut batch: Vec<Program>, fails: &dyn Fn(&[Program]) -> bool) -> Vec<Program> {
    if let Some(alone) = batch.chunks(1).find(|alone| fails(alone)) {
        batch = alone.to_vec();
    }
    loop {
        let before = source(&batch).len();
        batch = thin(batch, &|fewer| !fewer.is_empty() && fails(fewer));
        for index in 0..batch.len() {
            let fails = |program: &Program| {
                let mut batch = batch.clone();
                batch[index] = program.clone();
                fails(&batch)
            };
            batch[index] = shrink_program(batch[index].clone(), &fails);
        }
        if source(&batch).len() == before {
            return batch;
        }
    }
}

/// Drops ever shorter runs of items.
fn thin<T: Clone>(mut items: Vec<T>, fails: &dyn Fn(&[T]) -> bool) -> Vec<T> {
    let mut run = items.len();
    while run > 0 {
        let mut start = 0;
        while start < items.len() {
            let fewer = [&items[..start], &items[items.len().min(start + run)..]].concat();
            if fails(&fewer) { items = fewer } else { start += run }
        }
        run /= 2;
    }
    items
}

fn shrink_program(mut program: Program, fails: &dyn Fn(&Program) -> bool) -> Program {
    let mut index = 0;
    while index < program.body.nodes().len() {
        let length = program.text().len();
        let candidates = replacements(&program, index).into_iter().map(|node| {
            let mut smaller = program.clone();
            *nth(&mut smaller.body, index) = node;
            close(&mut smaller.body, &[], program.language);
            smaller
        });
        match candidates.filter(|smaller| smaller.text().len() < length).find(fails) {
            Some(smaller) => program = smaller,
            None => index += 1,
        }
    }
    program.late = thin(program.late.clone(), &|rows| {
        fails(&Program { late: rows.into(), ..program.clone() })
    });
    program.warm = thin(program.warm.clone(), &|rows| {
        fails(&Program { warm: rows.into(), ..program.clone() })
    });
    program
}

/// What might stand in a node's place, smallest first: a constant, or a node from below it.
fn replacements(program: &Program, index: usize) -> Vec<Node> {
    let node = program.body.nodes()[index];
    if matches!(node.shape, Shape::Literal(_)) && !is_data(node.ty) {
        return Vec::new();
    }
    // Any data can be the program's result.
    let fits = |below: &&Node| below.ty == node.ty || index == 0 && is_data(below.ty);
    let mut found: Vec<Node> = node.nodes().into_iter().skip(1).filter(fits).cloned().collect();
    found.sort_by_key(|node| node.nodes().len());
    if index > 0 {
        found.insert(0, Node::simplest(node.ty, program.language));
    }
    found
}

/// The node at this index of [`Node::nodes`].
fn nth(node: &mut Node, mut index: usize) -> &mut Node {
    if index == 0 {
        return node;
    }
    for child in &mut node.children {
        let size = child.nodes().len();
        if index <= size {
            return nth(child, index - 1);
        }
        index -= size;
    }
    unreachable!("the index is within the tree")
}

/// Puts constants for the names whose binders have gone.
fn close(node: &mut Node, scope: &[Name], language: Language) {
    match node.shape {
        Shape::Variable(name) if name.1 > 0 && !scope.contains(&name) => {
            *node = Node::simplest(node.ty, language);
        }
        Shape::Form { form, id, .. } => {
            let children = form.holes.iter().zip(&mut node.children);
            for (hole, child) in children.filter(|(hole, _)| hole.kind != Kind::Literal) {
                let names = hole.names.iter().map(|&(letter, _)| Name(letter, id));
                close(child, &scope.iter().copied().chain(names).collect::<Vec<_>>(), language);
            }
        }
        _ => {}
    }
}
