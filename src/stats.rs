//! The counters of a run.

use std::fmt;
use std::time::Duration;

use ozvm_jit::{JitStats, Level};
use ozvm_runtime::{GcStats, MemoryUse};
use serde_json::{Map, Value, json};

/// It displays as one line for each counter.
#[derive(Clone, Debug, Default)]
pub struct Stats {
    pub(crate) jit: JitStats,
    pub(crate) gc: GcStats,
    pub(crate) memory: MemoryUse,
    pub(crate) threads_created: u64,
}

fn milliseconds(duration: Duration) -> f64 {
    duration.as_micros() as f64 / 1000.0
}

impl Stats {
    /// One JSON object on one line.
    pub fn to_json(&self) -> String {
        self.tree().to_string()
    }

    /// The counter with this name, such as `jit.compiled` or `gc.max_pause_ms`.
    pub fn get(&self, name: &str) -> Option<f64> {
        self.tree().pointer(&format!("/{}", name.replace('.', "/")))?.as_f64()
    }

    fn tree(&self) -> Value {
        let Stats { jit, gc, memory, threads_created } = self;
        let exits: Map<_, _> = jit.exits().map(|(why, count)| (why.into(), count.into())).collect();
        let level = |level: Level| {
            let (compiled, time) = jit.by_level[level as usize];
            json!({ "compiled": compiled, "compile_ms": milliseconds(time) })
        };
        json!({
            "jit": {
                "compiled": jit.compiled,
                "compile_ms": milliseconds(jit.compile_time),
                "quick": level(Level::Quick),
                "optimised": level(Level::Optimised),
                "code_bytes": jit.code_bytes,
                "live_code_bytes": jit.live_code_bytes,
                "invalidated": jit.invalidated,
                "exits": exits,
            },
            "gc": {
                "minor": gc.minor,
                "major": gc.major,
                "total_pause_ms": milliseconds(gc.total_pause),
                "p99_pause_ms": milliseconds(gc.pause_quantile(0.99)),
                "max_pause_ms": milliseconds(gc.max_pause),
                "max_live_bytes": gc.max_live_bytes,
            },
            "memory": { "resident_bytes": memory.resident_bytes, "peak_bytes": memory.peak_bytes },
            "threads": { "created": threads_created },
        })
    }
}

fn write_counters(f: &mut fmt::Formatter, path: &str, tree: &Value) -> fmt::Result {
    let Value::Object(children) = tree else { return writeln!(f, "{:<28} {tree}", &path[1..]) };
    children
        .iter()
        .try_for_each(|(name, child)| write_counters(f, &format!("{path}.{name}"), child))
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write_counters(f, "", &self.tree())
    }
}
