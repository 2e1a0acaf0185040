//! The result of a comparison, for people and as JSON.

use std::fmt::Write;

use serde_json::{Value, json};

use super::child::Finished;

/// How much of a differing line is shown.
const EXCERPT_CHARS: usize = 160;

/// The runs of one tier.
pub struct Row {
    pub tier: &'static str,
    pub runs: Vec<Figures>,
}

pub struct Figures {
    time_ms: f64,
    compile_ms: f64,
    /// The part of that which made optimised code.
    optimising_ms: f64,
    gc_ms: f64,
    peak_bytes: f64,
}

impl Figures {
    fn quick_ms(&self) -> f64 {
        (self.compile_ms - self.optimising_ms).max(0.0)
    }

    pub fn of(run: &Finished) -> Figures {
        let counter = |path| run.stats.pointer(path).and_then(Value::as_f64).unwrap_or(0.0);
        Figures {
            time_ms: run.time.as_micros() as f64 / 1000.0,
            compile_ms: counter("/jit/compile_ms"),
            optimising_ms: counter("/jit/optimised/compile_ms"),
            gc_ms: counter("/gc/total_pause_ms"),
            peak_bytes: counter("/memory/peak_bytes"),
        }
    }
}

impl Row {
    fn median(&self, figure: fn(&Figures) -> f64) -> f64 {
        let mut all: Vec<_> = self.runs.iter().map(figure).collect();
        all.sort_by(f64::total_cmp);
        (all[(all.len() - 1) / 2] + all[all.len() / 2]) / 2.0
    }

    fn summary(&self) -> Figures {
        Figures {
            time_ms: self.median(|run| run.time_ms),
            compile_ms: self.median(|run| run.compile_ms),
            optimising_ms: self.median(|run| run.optimising_ms),
            gc_ms: self.median(|run| run.gc_ms),
            peak_bytes: self.runs.iter().map(|run| run.peak_bytes).fold(0.0, f64::max),
        }
    }
}

/// Where a run first differs from the first run of all.
pub struct Difference {
    /// The line of the output, or `None` for the exit status.
    line: Option<usize>,
    /// For each of the two: its name, and what it had there unless its output had ended.
    sides: [(String, Option<String>); 2],
}

impl Difference {
    pub fn between(names: [String; 2], runs: [&Finished; 2]) -> Option<Difference> {
        let [a, b] = runs.map(|run| &run.output[..]);
        let (line, [left, right]) = if a != b {
            let same = a.iter().zip(b).take_while(|(a, b)| a == b).count();
            let start = a[..same].iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
            // Of a long line, what is shown must hold the difference.
            let start = start.max(same.saturating_sub(EXCERPT_CHARS / 2));
            let excerpt = |output: &[u8]| {
                let line = output[start..].split_inclusive(|&byte| byte == b'\n').next()?;
                Some(String::from_utf8_lossy(line).chars().take(EXCERPT_CHARS).collect())
            };
            (Some(1 + a[..same].iter().filter(|&&byte| byte == b'\n').count()), [a, b].map(excerpt))
        } else if runs[0].status != runs[1].status {
            (None, runs.map(|run| Some(run.status.to_string())))
        } else {
            return None;
        };
        let [first, second] = names;
        Some(Difference { line, sides: [(first, left), (second, right)] })
    }
}

pub struct Comparison {
    /// The first is the baseline.
    pub rows: Vec<Row>,
    pub status: Option<i32>,
    pub difference: Option<Difference>,
}

impl Comparison {
    fn summaries(&self) -> impl Iterator<Item = (&Row, Figures, f64)> {
        let baseline = self.rows[0].summary().time_ms;
        self.rows.iter().map(move |row| (row, row.summary(), baseline / row.summary().time_ms))
    }

    pub fn to_text(&self) -> String {
        let mut text = String::from(
            "tier          time   speed-up    quick code    optimising    collecting   peak memory\n",
        );
        for (row, figures, speed_up) in self.summaries() {
            let Figures { time_ms, optimising_ms, gc_ms, peak_bytes, .. } = figures;
            let (seconds, megabytes) = (time_ms / 1000.0, peak_bytes / f64::from(1 << 20));
            let _ = write!(text, "{:<7} {seconds:>8.3} s {speed_up:>9.2}x ", row.tier);
            let _ = write!(text, "{:>10.1} ms {optimising_ms:>10.1} ms ", figures.quick_ms());
            let _ = writeln!(text, "{gc_ms:>10.1} ms {megabytes:>9.1} MiB");
        }
        text += &match self.rows[0].runs.len() {
            1 => "\nOne run of each. ".into(),
            runs => format!("\nMedians of {runs} interleaved runs. "),
        };
        let Some(Difference { line, sides }) = &self.difference else {
            let ending = match self.status {
                Some(0) => String::new(),
                Some(status) => format!(", and ended with status {status}"),
                None => ", and was killed".into(),
            };
            return format!("{text}Every run printed the same{ending}.\n");
        };
        text += &line.map_or("The exit statuses differ:\n".into(), |line| {
            format!("The outputs differ at line {line}:\n")
        });
        for (name, excerpt) in sides {
            let shown =
                excerpt.as_ref().map_or("(the output has ended)".into(), |e| format!("{e:?}"));
            let _ = writeln!(text, "  {:<16}{shown}", format!("{name}:"));
        }
        text
    }

    pub fn to_json(&self) -> String {
        let tier = |(row, figures, speed_up): (&Row, Figures, f64)| {
            json!({
                "tier": row.tier,
                "time_ms": figures.time_ms,
                "speedup": speed_up,
                "compile_ms": figures.compile_ms,
                "quick_compile_ms": figures.quick_ms(),
                "optimised_compile_ms": figures.optimising_ms,
                "gc_ms": figures.gc_ms,
                "peak_bytes": figures.peak_bytes as u64,
                "times_ms": Vec::from_iter(row.runs.iter().map(|run| run.time_ms)),
            })
        };
        let difference = self.difference.as_ref().map(|Difference { line, sides }| {
            let sides = sides.each_ref().map(|(run, text)| json!({ "run": run, "text": text }));
            json!({ "line": line, "sides": sides })
        });
        let tree = json!({
            "same": self.difference.is_none(),
            "status": self.status,
            "runs": self.rows[0].runs.len(),
            "tiers": Vec::from_iter(self.summaries().map(tier)),
            "difference": difference,
        });
        format!("{tree}\n")
    }
}
