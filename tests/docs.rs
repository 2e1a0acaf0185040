//! Runs the commands that the manual shows, each page's in order, in a directory of its own.
//!
//! - A block of `sh` holds commands that must succeed. Those that need Cargo are left out, except
//!   that `cargo run --release --` stands for `ozvm`.
//! - In a block of `console`, a command follows `$ `, and the other lines are all that it prints.
//! - A block whose first line is a comment with a file name, such as `% hello.oz`, is that file.
//!   Any other block of Oz is a program that must succeed.

mod support;

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use support::project::Project;

fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
}

fn file_name(block: &str) -> Option<&str> {
    let first = block.lines().next()?;
    let name =
        first.strip_prefix(['%', '#']).or_else(|| first.strip_prefix("(*")?.strip_suffix("*)"));
    name.map(str::trim).filter(|name| name.contains('.') && !name.contains(' '))
}

fn shell(project: &Project, command: &str) -> (bool, String) {
    let installed = Path::new(env!("CARGO_BIN_EXE_ozvm")).parent().unwrap();
    let ended = Command::new("bash")
        .args(["-c", &format!("exec 2>&1; {}", command.replace("cargo run --release --", "ozvm"))])
        .env("PATH", format!("{}:{}", installed.display(), std::env::var("PATH").unwrap()))
        .current_dir(&project.0)
        .stdin(Stdio::null())
        .output()
        .unwrap();
    (ended.status.success(), String::from_utf8_lossy(&ended.stdout).into_owned())
}

fn check(page: &str) {
    let (root, project) = (Path::new(env!("CARGO_MANIFEST_DIR")), Project::new(""));
    std::os::unix::fs::symlink(root.join("examples"), project.0.join("examples")).unwrap();
    let mut commands = 0;
    let mut expect = |command: &str, output: Option<&str>| {
        let (succeeded, printed) = shell(&project, command);
        assert!(output.map_or(succeeded, |output| output == printed), "{command}\n{printed}");
        commands += 1;
    };
    for (language, block) in blocks(&fs::read_to_string(root.join(page)).unwrap()) {
        match (language, file_name(block)) {
            (_, Some(name)) => project.write(name, block),
            ("oz", None) => {
                project.write("example.oz", block);
                expect("ozvm example.oz", None);
            }
            ("sh", None) => {
                let runs =
                    |line: &&str| !line.starts_with("cargo") || line.starts_with("cargo run");
                block.lines().filter(runs).for_each(|command| expect(command, None));
            }
            ("console", None) => {
                for step in format!("\n{block}").trim_end_matches('\n').split("\n$ ").skip(1) {
                    let step = format!("{step}\n");
                    let (command, output) = step.split_once('\n').unwrap();
                    expect(command, Some(output));
                }
            }
            _ => {}
        }
    }
    assert!(commands > 0, "{page} shows no command");
}

#[test]
fn readme() {
    check("README.md");
}

#[test]
fn tutorial() {
    check("docs/tutorial.md");
}

#[test]
fn profiling() {
    check("docs/profiling.md");
}

#[test]
fn pickles() {
    check("docs/pickles.md");
}

#[test]
fn embedding() {
    check("docs/embedding.md");
}
