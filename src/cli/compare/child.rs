//! One run in a process of its own.

use std::io::{self, Read, Write};
use std::process::{ChildStdin, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use serde_json::Value;

/// Our standard input, for each run again. It is read only as far as the runs take it, so it may be
/// endless or stay open.
#[derive(Clone, Default)]
pub struct Input(Arc<Mutex<Recording>>);

#[derive(Default)]
struct Recording {
    bytes: Vec<u8>,
    has_ended: bool,
}

const CHUNK_BYTES: usize = 64 << 10;

impl Input {
    fn recording(&self) -> MutexGuard<'_, Recording> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// What follows `offset`, if that is known. It is empty at the end.
    fn recorded(&self, offset: usize) -> Option<Vec<u8>> {
        let Recording { bytes, has_ended } = &*self.recording();
        let chunk = &bytes[offset..bytes.len().min(offset + CHUNK_BYTES)];
        (*has_ended || !chunk.is_empty()).then(|| chunk.to_vec())
    }

    fn feed(&self, mut child: ChildStdin) -> io::Result<()> {
        let mut offset = 0;
        loop {
            let Some(chunk) = self.recorded(offset) else {
                // The feeder of an earlier run may be reading, and then gets what this one needs.
                let mut source = io::stdin().lock();
                if self.recorded(offset).is_none() {
                    let mut chunk = vec![0; CHUNK_BYTES];
                    let length = source.read(&mut chunk).unwrap_or(0);
                    let mut recording = self.recording();
                    recording.bytes.extend(&chunk[..length]);
                    recording.has_ended = length == 0;
                }
                continue;
            };
            if chunk.is_empty() {
                return Ok(());
            }
            child.write_all(&chunk)?;
            offset += chunk.len();
        }
    }
}

pub struct Finished {
    pub time: Duration,
    pub status: ExitStatus,
    pub output: Vec<u8>,
    /// Standard error, without the counters.
    pub errors: String,
    /// `null` if the process was killed.
    pub stats: Value,
}

/// The command must ask for `--stats=json`.
pub fn run(command: &mut Command, input: &Input) -> io::Result<Finished> {
    let started = Instant::now();
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    if let Some(pipe) = child.stdin.take() {
        let input = input.clone();
        std::thread::Builder::new().spawn(move || input.feed(pipe))?;
    }
    let ended = child.wait_with_output()?;
    let time = started.elapsed();
    let mut errors = String::from_utf8_lossy(&ended.stderr).into_owned();
    // The program's own last line may have no end.
    let start = errors.rfind("{\"jit\":").unwrap_or(errors.len());
    let stats = serde_json::from_str(&errors.split_off(start)).unwrap_or_default();
    Ok(Finished { time, status: ended.status, output: ended.stdout, errors, stats })
}
