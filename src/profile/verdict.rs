//! Why a procedure was not native, and where it left native code.

use std::cmp::Reverse;

use ozvm_jit::{History, Jit, Reason};
use ozvm_runtime::Proc;

use super::{Exit, Procedure};

/// Adds what the JIT knows of `code`, and of the other entries that were made from its source.
pub(super) fn explain(mut procedure: Procedure, code: &Proc, jit: Option<&Jit>) -> Procedure {
    let Some(jit) = jit else {
        procedure.why_interpreted = Some("--tier interp compiles nothing".into());
        return procedure;
    };
    let same_source =
        |other: &&Proc| (other.code.span, &other.code.name) == (code.code.span, &code.code.name);
    let histories: Vec<_> =
        code.module.procs().iter().filter(same_source).map(|proc| jit.history(proc)).collect();
    procedure.compilations = histories.iter().map(|history| history.compilations).sum();
    procedure.optimised = histories.iter().map(|history| history.optimised).sum();
    procedure.exits = exits(&histories);
    if procedure.tier().is_some_and(|tier| tier != "native") {
        let refusal = histories.iter().find_map(|history| history.refusal);
        let leaves = |exit: &Exit| exit.reason != Reason::Safepoint;
        let why = match (jit.unavailable(), refusal) {
            (Some(reason), _) => reason.into(),
            (_, Some(refusal)) => refusal.to_string(),
            _ if procedure.exits.iter().any(leaves) => {
                "it goes on in the interpreter after leaving native code".into()
            }
            _ if procedure.compilations > 0 => "its native code was not ready yet".into(),
            _ => "it did not get hot, or the program ended before its code was ready".into(),
        };
        procedure.why_interpreted = Some(why);
    }
    procedure
}

fn exits(histories: &[History]) -> Vec<Exit> {
    let mut exits: Vec<Exit> = Vec::new();
    for tally in histories.iter().flat_map(|history| &history.tallies) {
        for &reason in Reason::ALL {
            let (count, invalidations) = (tally.counter(reason).get(), tally.invalidations(reason));
            if count == 0 {
                continue;
            }
            let position = tally.site.position();
            match exits.iter_mut().find(|exit| (exit.reason, &exit.position) == (reason, &position))
            {
                Some(exit) => {
                    exit.count += count;
                    exit.invalidations += invalidations;
                }
                None => exits.push(Exit { reason, position, count, invalidations }),
            }
        }
    }
    // Safepoints are routine, so they come last.
    exits.sort_by_key(|exit| (exit.reason == Reason::Safepoint, Reverse(exit.count)));
    exits
}
