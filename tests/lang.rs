//! Runs every program under `tests/lang` and `examples` in every tier and stress mode.
//!
//! Beside a program, `NAME.out` is its standard output and `NAME.err`, if there is one, its
//! standard error. Lines of a comment in the program may add:
//!
//! - `status: 3`, the exit status, which is otherwise 0;
//! - `options: --max-heap 64M`, more options for every run;
//! - `stress: no`, for a program whose point is its size, and that stress would make take minutes.
//!
//! `OZVM_TEST_MODES` may list other modes, with semicolons between them, and `OZVM_TEST_COMMAND`
//! another build of `ozvm`.

mod support;

use std::path::{Path, PathBuf};
use std::{env, fs};

use libtest_mimic::{Arguments, Failed, Trial};

/// A threshold makes the program wait for the compiler, so that short programs reach native code:
/// with little profile, and with enough of it to inline.
const MODES: &[&str] = &[
    "--tier interp",
    "--tier jit",
    "--tier auto",
    "--jit-threshold 3",
    "--jit-threshold 50",
    "--tier interp --stress gc",
    "--tier interp --stress preempt",
    "--tier jit --stress gc",
    "--tier jit --stress preempt",
    "--stress deopt",
    "--jit-threshold 10 --stress gc,preempt,deopt --verify-heap",
];

fn programs(directory: &Path, found: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(directory).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            programs(&path, found);
        } else if ozvm::Language::from_path(&path).is_some() {
            found.push(path);
        }
    }
}

fn read(path: &Path) -> Option<String> {
    fs::read(path).ok().map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
}

fn directive<'a>(source: &'a str, name: &str) -> Option<&'a str> {
    source.lines().find_map(|line| {
        let line = line.trim_start_matches(['(', '*', '%', ' ']).trim_end_matches([')', '*', ' ']);
        line.strip_prefix(name)?.strip_prefix(": ")
    })
}

fn compare(what: &str, expected: &str, found: &str) -> Result<(), String> {
    let (mut expected, mut found) = (expected.split('\n'), found.split('\n'));
    for number in 1.. {
        match (expected.next(), found.next()) {
            (None, None) => break,
            (a, b) if a == b => {}
            (a, b) => return Err(format!("{what}, line {number}: expected {a:?}, found {b:?}")),
        }
    }
    Ok(())
}

fn check(program: &Path) -> Result<(), Failed> {
    let source = read(program).ok_or("cannot read the program")?;
    let stdout = read(&program.with_extension("out")).ok_or("the program has no .out file")?;
    let stderr = read(&program.with_extension("err")).unwrap_or_default();
    let status = directive(&source, "status").map_or(Ok(0), str::parse)?;
    let options = directive(&source, "options").unwrap_or_default();
    let stresses = directive(&source, "stress") != Some("no");
    let name = program.file_name().unwrap().to_str().unwrap();
    let modes = env::var("OZVM_TEST_MODES").unwrap_or_else(|_| MODES.join(";"));
    for mode in modes.split(';').filter(|mode| stresses || !mode.contains("--stress")) {
        let command = format!("run {name} {mode} {options}");
        let args: Vec<&str> = command.split_whitespace().collect();
        let run = support::ozvm(program.parent().unwrap(), &args);
        compare("standard error", &stderr, &run.stderr)
            .and_then(|()| compare("standard output", &stdout, &run.stdout))
            .and_then(|()| {
                compare("status", &format!("{:?}", Some(status)), &format!("{:?}", run.status))
            })
            .map_err(|difference| format!("ozvm {command}\n{difference}\n{}", run.stderr))?;
    }
    Ok(())
}

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut found = Vec::new();
    programs(&root.join("tests/lang"), &mut found);
    programs(&root.join("examples"), &mut found);
    found.sort();
    let trial = |program: PathBuf| {
        let name = program.strip_prefix(root).unwrap().display().to_string();
        Trial::test(name, move || check(&program))
    };
    libtest_mimic::run(&Arguments::from_args(), found.into_iter().map(trial).collect()).exit();
}
