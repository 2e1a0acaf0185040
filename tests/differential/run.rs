//! Running a batch in one mode, and comparing it with the interpreter.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use ozvm::Language;
use serde_json::Value;
use tempfile::TempDir;

use crate::program::{Program, source};

pub const REFERENCE: &str = "--tier interp";
/// For each program. One takes milliseconds, so only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(3);

pub type Counters = BTreeMap<String, u64>;

pub struct Runner {
    binary: PathBuf,
    directory: TempDir,
}

pub struct Run {
    /// How it ended, unless that was with status 0.
    end: Option<String>,
    stdout: String,
    /// Without the JIT's log and the counters.
    stderr: String,
    pub counters: Counters,
}

impl Runner {
    pub fn new(binary: PathBuf) -> Runner {
        Runner { binary, directory: TempDir::new().unwrap() }
    }

    pub fn run(&self, batch: &[Program], mode: &str) -> Run {
        let name = if batch[0].language == Language::Oz { "batch.oz" } else { "batch.l" };
        let [program, stdout, stderr] = [name, "out", "err"].map(|f| self.directory.path().join(f));
        fs::write(&program, source(batch)).unwrap();
        let mut child = Command::new(&self.binary)
            .arg("run")
            .arg(program)
            .args(["--max-heap", "256M", "--stats=json", "--jit-log"])
            .args(mode.split(' '))
            .stdin(Stdio::null())
            .stdout(File::create(&stdout).unwrap())
            .stderr(File::create(&stderr).unwrap())
            .spawn()
            .unwrap();
        let started = Instant::now();
        let end = loop {
            if let Some(status) = child.try_wait().unwrap() {
                break (!status.success()).then(|| status.to_string());
            } else if started.elapsed() > PATIENCE * batch.len() as u32 {
                child.kill().and_then(|()| child.wait()).unwrap();
                break Some("a hang".into());
            }
            std::thread::sleep(Duration::from_millis(2));
        };
        let read = |path| String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned();
        let (stderr, counters) = separate(&read(stderr));
        Run { end, stdout: read(stdout), stderr, counters }
    }
}

/// Takes the log and the counters out of a run's standard error.
fn separate(stderr: &str) -> (String, Counters) {
    let (mut rest, mut counters, mut compiled) = (String::new(), Counters::new(), BTreeSet::new());
    let mut optimised = BTreeSet::new();
    for line in stderr.lines() {
        if let Some(entry) = line.strip_prefix("jit: ") {
            let mut words = entry.split(|c: char| !c.is_alphanumeric());
            let is_main = |word: &&str| word.len() > 4 && word[..4].eq_ignore_ascii_case("main");
            if words.next() == Some("compiled") {
                let main = words.next().filter(is_main);
                compiled.extend(main);
                optimised.extend(main.filter(|_| entry.ends_with("optimised")));
            }
        } else if let Ok(Value::Object(stats)) = serde_json::from_str(line) {
            let jit = &stats["jit"];
            for name in ["compiled", "invalidated"] {
                counters.insert(format!("jit.{name}"), jit[name].as_u64().unwrap());
            }
            for level in ["quick", "optimised"] {
                let count = jit[level]["compiled"].as_u64().unwrap();
                counters.insert(format!("jit.{level}.compiled"), count);
            }
            for (reason, count) in jit["exits"].as_object().unwrap() {
                counters.insert(format!("jit.exits.{reason}"), count.as_u64().unwrap());
            }
        } else {
            rest = rest + line + "\n";
        }
    }
    counters.insert("runs with a native main".into(), compiled.len() as u64);
    counters.insert("runs with an optimised main".into(), optimised.len() as u64);
    (rest, counters)
}

impl Run {
    /// A generated program catches all that it raises, and never waits for ever.
    pub fn complaint(&self) -> Option<String> {
        let end = self.end.as_deref().unwrap_or("exit status: 0");
        (self.end.is_some() || !self.stderr.is_empty()).then(|| format!("{end}\n{}", self.stderr))
    }

    pub fn difference(&self, reference: &Run) -> Option<String> {
        self.complaint().or_else(|| {
            let (mut expected, mut found) = (reference.stdout.lines(), self.stdout.lines());
            let pairs = (1..).map(|number| (number, expected.next(), found.next()));
            let mut pairs = pairs.take_while(|(_, a, b)| a.is_some() || b.is_some());
            let (number, a, b) = pairs.find(|(_, a, b)| a != b)?;
            Some(format!("line {number}: expected {a:?}, found {b:?}"))
        })
    }
}
