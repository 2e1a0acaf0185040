//! The `ozvm` command.

mod cli;

use std::process::ExitCode;

fn main() -> ExitCode {
    tune_allocator();
    cli::main()
}

/// By default glibc grows a thread's arena a page at a time, and each step stalls the process's
/// other threads. That makes a program wait for the JIT's background thread.
fn tune_allocator() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: these only set parameters, before there is a second thread.
    unsafe {
        libc::mallopt(libc::M_TOP_PAD, 4 << 20);
        // Setting one parameter freezes the others, which would otherwise adapt.
        libc::mallopt(libc::M_MMAP_THRESHOLD, 4 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 8 << 20);
    }
}
