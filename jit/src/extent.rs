//! How much code a compilation makes, beside how much of it one run goes through.

use std::time::Duration;

use ozvm_bytecode::{Instr, Part, Pc};
use ozvm_runtime::Site;

use crate::policy::Level;
use crate::worker::Class;

/// What every compilation costs, in instructions: its entry, its exits, and installing it.
const OVERHEAD: u32 = 10;

#[derive(Clone, Copy, Debug)]
pub struct Extent {
    /// The instructions from the entry on that have run.
    pub size: u32,
    /// About how many of them one call or iteration runs.
    pub path: u32,
}

impl Extent {
    /// The path is the mean over all ways, if each branch that has run is as likely as the others.
    pub fn of(entry: &Site) -> Extent {
        let (first, sites) = (entry.pc.index(), &entry.proc.body().sites);
        let mut chances = vec![0.0f32; sites.len() - first];
        chances[0] = 1.0;
        let (mut size, mut path, mut successors) = (0, 0.0, Vec::new());
        for site in sites[first..].iter().filter(|site| site.has_run.get()) {
            let (chance, instr) = (chances[site.pc.index() - first], site.instr());
            (size, path) = (size + 1, path + chance);
            successors.clear();
            successors.extend(instr.falls_through().then_some(Pc(site.pc.0 + 1)));
            if !matches!(instr, Instr::Loop { .. }) {
                instr.visit(&mut |part| {
                    if let Part::Pc(target) = part {
                        successors.push(target);
                    }
                });
            }
            successors.retain(|&pc| pc > site.pc && sites[pc.index()].has_run.get());
            for pc in &successors {
                chances[pc.index() - first] += chance / successors.len() as f32;
            }
        }
        Extent { size, path: path.ceil() as u32 }
    }

    /// How many times as often as a typical small procedure it has to run to be worth compiling. A
    /// parser's table of actions is large, and each call runs only one of them.
    pub fn weight(self) -> u32 {
        ((self.size + OVERHEAD) / (3 * self.path + OVERHEAD)).max(1)
    }

    /// About how long compiling takes, on both threads.
    pub fn cost(self, level: Level) -> Duration {
        let micros = match level {
            Level::Quick => 12,
            Level::Optimised => 50,
        };
        Duration::from_micros(micros) * (self.size + OVERHEAD)
    }

    pub fn class(self, level: Level) -> Class {
        match (level, self.size) {
            (Level::Quick, ..=300) => Class::Short,
            (Level::Optimised, ..=300) => Class::Medium,
            _ => Class::Long,
        }
    }
}
