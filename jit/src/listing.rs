//! Showing what the JIT makes of a procedure.

use std::fmt::Write;

use ozvm_bytecode::Pc;
use ozvm_runtime::{Proc, Vm};

use crate::backend::Backend;
use crate::extent::Extent;
use crate::journal::{Refusal, describe};
use crate::positions::Positions;
use crate::translate::{Request, translate};
use crate::{Jit, Level, Plan, Policy};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    /// Cranelift's IR, as the translation makes it.
    Clif,
    Assembly,
}

impl Jit {
    /// Optimises a procedure with the profile as it is now, and installs nothing.
    pub fn list(
        &mut self,
        vm: &mut Vm,
        proc: &'static Proc,
        listing: Listing,
    ) -> Result<String, String> {
        self.settings.policy = Policy::Waiting(self.settings.policy.threshold(proc.site(Pc(0))));
        self.start(vm);
        self.finish_compilations(vm);
        let unavailable = || self.unavailable.clone().unwrap_or_default();
        let installed = self.installed.as_ref().ok_or_else(unavailable)?;
        let (site, positions) = (proc.site(Pc(0)), Positions::default());
        let level = Level::Optimised;
        let origin = self.new_origin(Plan {
            site,
            level,
            extent: Extent::of(site),
            generation: 0,
            is_dominant: true,
        });
        let request = Request { positions: Some(&positions), ..self.request(&origin, installed) };
        let functions = translate(vm, &request).ok_or(Refusal::TooLarge.to_string())?.functions;
        let mut text = String::new();
        for (index, function) in functions.into_iter().enumerate() {
            if index > 0 {
                let _ = writeln!(text, "\n; typed entry {index}, taking {}", function.signature);
            }
            text += &match listing {
                Listing::Clif => annotate(&function.display().to_string(), &positions),
                Listing::Assembly => Backend::new()?.assembly(function, level)?,
            };
        }
        Ok(format!("; {}, taking {:?}\n{text}", describe(site), proc.signature))
    }
}

/// Replaces the number at the start of each line by a comment, where it changes.
fn annotate(clif: &str, positions: &Positions) -> String {
    let (mut text, mut last) = (String::new(), String::new());
    for line in clif.lines() {
        let numbered = line.strip_prefix('@').and_then(|rest| rest.split_once(' '));
        let position = numbered.and_then(|(n, _)| positions.get(u32::from_str_radix(n, 16).ok()?));
        if let Some((position, _)) = position {
            let frames = position.iter().map(|s| format!("{} {}", s.proc.name(), s.position()));
            let comment = frames.collect::<Vec<_>>().join(", inlined in ");
            if comment != last {
                let _ = writeln!(text, "    ; {comment}");
                last = comment;
            }
        }
        let line = numbered.map_or(line, |(_, rest)| rest).trim();
        let is_outer = ["block", "function", "}"].iter().any(|start| line.starts_with(start));
        let _ = writeln!(text, "{}{line}", if is_outer || line.is_empty() { "" } else { "    " });
    }
    text
}
