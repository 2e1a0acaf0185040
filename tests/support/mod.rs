//! Running the `ozvm` command from a test.
//!
//! `OZVM_TEST_COMMAND` may give the absolute path of a program to run in place of this build, such
//! as a script that starts an emulator.

#![allow(dead_code, reason = "each test crate uses a part of this")]

pub mod project;

use std::env;
use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// Only a hang takes this long, so this is no test of speed.
const PATIENCE: Duration = Duration::from_secs(180);

/// How many times as long another command may take.
const EMULATION_FACTOR: u32 = 5;

#[derive(Debug)]
pub struct Run {
    /// `None` if a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// Runs `ozvm` with these arguments in `directory`.
pub fn ozvm(directory: &Path, args: &[&str]) -> Run {
    let (program, patience) = match env::var_os("OZVM_TEST_COMMAND") {
        Some(program) => (program, PATIENCE * EMULATION_FACTOR),
        None => (env!("CARGO_BIN_EXE_ozvm").into(), PATIENCE),
    };
    let mut child = Command::new(program)
        .current_dir(directory)
        .args(args)
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (stdout, stderr) = (child.stdout.take().unwrap(), child.stderr.take().unwrap());
    std::thread::scope(|scope| {
        let (stdout, stderr) = (scope.spawn(|| text(stdout)), scope.spawn(|| text(stderr)));
        let started = Instant::now();
        while !(stdout.is_finished() && stderr.is_finished()) && started.elapsed() < patience {
            std::thread::sleep(Duration::from_millis(1));
        }
        if !stdout.is_finished() {
            child.kill().unwrap();
        }
        let status = child.wait().unwrap().code();
        Run { status, stdout: stdout.join().unwrap(), stderr: stderr.join().unwrap() }
    })
}

fn text(mut pipe: impl Read) -> String {
    let mut bytes = Vec::new();
    pipe.read_to_end(&mut bytes).unwrap();
    String::from_utf8_lossy(&bytes).into_owned()
}
