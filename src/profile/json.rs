//! A profile as JSON.

use serde_json::{Map, Value, json};

use super::{Exit, Kind, Procedure, Profile, Samples};

impl Profile {
    /// One object on one line. It has no `<`, `>` or `&`, so it can stand inside an HTML page.
    pub fn to_json(&self) -> String {
        let builtin = |(name, n): &(String, u64)| json!({ "name": name, "ms": self.rounded(*n) });
        let tree = json!({
            "program": self.program,
            "interrupted": self.was_interrupted,
            "samples": self.samples.sum(),
            "time_ms": self.time.as_micros() as f64 / 1000.0,
            "by_kind_ms": self.by_kind(self.samples),
            "procedures": Vec::from_iter(self.procedures.iter().map(|p| self.procedure(p))),
            "builtins": Vec::from_iter(self.builtins.iter().map(builtin)),
        });
        tree.to_string().replace('<', "\\u003c").replace('>', "\\u003e").replace('&', "\\u0026")
    }

    fn rounded(&self, samples: u64) -> f64 {
        (self.milliseconds(samples) * 1000.0).round() / 1000.0
    }

    fn by_kind(&self, samples: Samples) -> Map<String, Value> {
        Map::from_iter(Kind::ALL.map(|k| (k.name().into(), self.rounded(samples.of(k)).into())))
    }

    fn procedure(&self, procedure: &Procedure) -> Value {
        let exit = |Exit { reason, position, count, invalidations }: &Exit| {
            json!({
                "reason": reason.name(),
                "position": position,
                "count": count,
                "invalidations": invalidations,
            })
        };
        json!({
            "name": procedure.name,
            "file": procedure.file,
            "line": procedure.line,
            "tier": procedure.tier(),
            "self_samples": procedure.own(),
            "self_ms": self.rounded(procedure.own()),
            "total_samples": procedure.total,
            "total_ms": self.rounded(procedure.total),
            "by_kind_ms": self.by_kind(procedure.samples),
            "quick_ms": self.rounded(procedure.quick),
            "compilations": procedure.compilations,
            "optimised_compilations": procedure.optimised,
            "why_interpreted": procedure.why_interpreted,
            "exits": Vec::from_iter(procedure.exits.iter().map(exit)),
        })
    }
}
