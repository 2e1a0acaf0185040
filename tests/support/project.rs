//! A scratch directory in which a test runs commands.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

use super::Run;

/// A directory of the running test's own, which holds `main.l`.
pub struct Project(pub PathBuf);

impl Project {
    pub fn new(main: impl AsRef<[u8]>) -> Project {
        let test = std::thread::current().name().unwrap().to_owned();
        let project = Project(
            Path::new(env!("CARGO_TARGET_TMPDIR")).join(env!("CARGO_CRATE_NAME")).join(test),
        );
        let _ = fs::remove_dir_all(&project.0);
        fs::create_dir_all(&project.0).unwrap();
        project.write("main.l", main);
        project
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.join(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).unwrap()
    }

    pub fn ozvm(&self, args: &str) -> Run {
        super::ozvm(&self.0, &args.split_whitespace().collect::<Vec<_>>())
    }

    /// For a test that connects standard output itself.
    pub fn command(&self, args: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ozvm"));
        command.current_dir(&self.0).args(args.split_whitespace()).stderr(Stdio::piped());
        command
    }

    /// Runs a command with a pseudo-terminal for all three streams.
    pub fn on_terminal(&self, mut command: Command) -> rexpect::session::PtySession {
        command.stderr(Stdio::inherit());
        rexpect::session::spawn_command(command, Some(super::PATIENCE.as_millis() as u64)).unwrap()
    }

    /// What a successful, quiet run prints.
    #[track_caller]
    pub fn output(&self, args: &str) -> String {
        let run = self.ozvm(args);
        assert_eq!((run.status, &*run.stderr), (Some(0), ""), "ozvm {args}");
        run.stdout
    }

    #[track_caller]
    pub fn refuses(&self, args: &str, message: &str) {
        let run = self.ozvm(args);
        assert_eq!((run.status, &*run.stdout), (Some(2), ""), "ozvm {args}");
        assert!(run.stderr.contains(message), "ozvm {args}: {}", run.stderr);
    }

    /// The counters of a successful run of `main.l`.
    #[track_caller]
    pub fn stats(&self, options: &str) -> Value {
        let run = self.ozvm(&format!("run main.l --stats=json {options}"));
        assert_eq!(run.status, Some(0), "{options}: {}", run.stderr);
        last_line_as_json(&run)
    }

    /// The counter with this dotted name.
    #[track_caller]
    pub fn count(&self, counter: &str, options: &str) -> u64 {
        let stats = self.stats(options);
        counter.split('.').fold(&stats, |stats, key| &stats[key]).as_u64().unwrap()
    }
}

pub fn last_line_as_json(run: &Run) -> Value {
    serde_json::from_str(run.stderr.lines().last().unwrap()).unwrap()
}
