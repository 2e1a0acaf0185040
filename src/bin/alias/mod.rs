//! A command that is `ozvm` under another name.

use std::os::unix::process::CommandExt;
use std::process::{Command, ExitCode};

/// Becomes the `ozvm` that is installed beside this command.
pub fn become_ozvm(name: &str) -> ExitCode {
    let ozvm = std::env::current_exe().map_or("ozvm".into(), |path| path.with_file_name("ozvm"));
    let error = Command::new(&ozvm).arg0(name).args(std::env::args_os().skip(1)).exec();
    eprintln!("error: cannot run {}: {error}", ozvm.display());
    ExitCode::from(2)
}
