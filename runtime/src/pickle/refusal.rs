//! Saying what cannot be pickled, and how the value leads to it.

use super::Failure;
use super::pack::Packer;
use crate::transient::TransientKind;
use crate::{Dialect, Entity, Kind, Value, View};

/// A longer path is shown without its middle.
const MAX_STEPS: usize = 24;

/// How a node was first reached.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    Root,
    Part {
        from: u32,
        slot: u32,
    },
    /// The code of the closure `from` reads it.
    Global {
        from: u32,
        code: u32,
        global: u32,
    },
}

fn describe(value: Value) -> String {
    let with_article =
        |noun: &str| format!("{} {noun}", if noun.starts_with(['a', 'o']) { "an" } else { "a" });
    match (value.view(), value.entity()) {
        (_, Some((entity, _))) => with_article(entity.name()),
        (View::Object(Kind::RealArray | Kind::ByteArray | Kind::Unpacked, _), _) => {
            with_article("array")
        }
        (View::Object(kind, _), _) => with_article(&format!("{kind:?}").to_lowercase()),
        (View::Transient(future), _) if future.kind() == TransientKind::Future => {
            "an unbound future".into()
        }
        (View::Transient(_), _) => "an unbound variable".into(),
        _ => "a value that has not been computed yet".into(),
    }
}

impl Packer<'_> {
    pub fn refuse(&mut self, index: usize) -> Failure {
        let value = self.nodes[index].0;
        // An import is such a future, and Mozart's programs count on its being loaded now.
        if let Some(future) = value.as_transient().filter(|t| t.kind() == TransientKind::Future)
            && self.vm.dialect == Dialect::Oz
            && future.is_lazy()
        {
            return self.vm.wait_for(future).into();
        }
        Failure::Refused(
            value,
            format!("cannot pickle {}, at {}", describe(value), self.path(index)),
        )
    }

    /// As in `value.jobs[3].run -> captured by F`.
    fn path(&self, mut index: usize) -> String {
        let mut links = Vec::new();
        while let origin @ (Origin::Part { from, .. } | Origin::Global { from, .. }) =
            self.nodes[index].1
        {
            index = from as usize;
            links.push((self.nodes[index].0, origin));
        }
        let (mut steps, mut tails) = (Vec::new(), 0);
        for (parent, origin) in links.into_iter().rev() {
            match (parent.as_cons(), origin) {
                (Some(_), Origin::Part { slot: 1, .. }) => tails += 1,
                (Some(_), _) => steps.push(format!("[{}]", 1 + std::mem::take(&mut tails))),
                (None, _) => {
                    steps.extend(after_elements(std::mem::take(&mut tails)));
                    steps.push(self.step(parent, origin));
                }
            }
        }
        steps.extend(after_elements(tails));
        if let Some(skipped) = steps.len().checked_sub(MAX_STEPS).filter(|&count| count > 0) {
            let middle = MAX_STEPS / 2..MAX_STEPS / 2 + skipped;
            steps.splice(middle, [format!(" ... {skipped} steps ... ")]);
        }
        format!("value{}", steps.concat())
    }

    fn step(&self, parent: Value, origin: Origin) -> String {
        let slot = match origin {
            Origin::Part { slot, .. } => slot as usize,
            Origin::Global { code, global, .. } => {
                let user = &self.slices[code as usize].0.globals[global as usize].user.name;
                return format!(
                    " -> used by {}",
                    if user.is_empty() { "a procedure" } else { user }
                );
            }
            Origin::Root => 0,
        };
        if let Some((_, arity)) = self.vm.shapes.of(parent) {
            let feature = self.vm.shapes[arity].features[slot];
            return format!(".{}", self.vm.show_briefly(feature).trim_matches('\''));
        }
        match (parent.as_closure(), parent.entity()) {
            (Some(proc), _) => format!(" -> captured by {}", proc.name()),
            (_, Some((Entity::Class, _))) => format!(" -> in class {}", self.vm.print_name(parent)),
            (_, Some(_)) => String::new(),
            _ if parent.as_kind(Kind::Vector).is_some() => format!("[{}]", slot + 1),
            _ => " -> its exception".into(),
        }
    }
}

fn after_elements(count: usize) -> Option<String> {
    (count > 0).then(|| format!("[after {count}]"))
}
