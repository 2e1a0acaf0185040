//! What ozvm asks of its host's memory, and what it does when that is refused.

#![cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]

mod support;

use std::io;
use std::mem::offset_of;
use std::os::unix::process::CommandExt;
use std::process::Command;

use libc::{PROT_EXEC, PROT_WRITE, SYS_mmap, SYS_mprotect, c_int, c_long, seccomp_data};
use support::project::Project;

const FIB: &str = "fun fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)
                   val () = app (show o fib) [20, 25]";
const FIB_OUTPUT: &str = "6765\n75025\n";

/// The modes in which a program waits for its native code.
const MODES: [&str; 3] = ["--tier jit", "--jit-threshold 3", "--stress deopt"];

/// Makes the child's system call `call` fail when it asks for all of `access`, as a security policy
/// would.
fn refuse(command: &mut Command, call: c_long, access: c_int) {
    use libc::{BPF_ABS, BPF_ALU, BPF_AND, BPF_JEQ, BPF_JMP, BPF_LD, BPF_RET, BPF_W};

    let op = |code: u32, k: u32| libc::sock_filter { code: code as u16, jt: 0, jf: 0, k };
    let load = |offset: usize| op(BPF_LD | BPF_W | BPF_ABS, offset as u32);
    let skip_unless = |value, jf| libc::sock_filter { jf, ..op(BPF_JMP | BPF_JEQ, value) };
    let mut filter = [
        load(offset_of!(seccomp_data, nr)),
        skip_unless(call as u32, 4),
        load(offset_of!(seccomp_data, args) + 2 * size_of::<u64>()),
        op(BPF_ALU | BPF_AND, access as u32),
        skip_unless(access as u32, 1),
        op(BPF_RET, libc::SECCOMP_RET_ERRNO | libc::EACCES as u32),
        op(BPF_RET, libc::SECCOMP_RET_ALLOW),
    ];
    let install = move || {
        let program = libc::sock_fprog { len: filter.len() as u16, filter: filter.as_mut_ptr() };
        let mode = libc::c_ulong::from(libc::SECCOMP_MODE_FILTER);
        // SAFETY: the calls only restrict this process, and the kernel copies the program.
        let is_installed = unsafe {
            libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1u64, 0u64, 0u64, 0u64) == 0
                && libc::prctl(libc::PR_SET_SECCOMP, mode, &raw const program) == 0
        };
        if is_installed { Ok(()) } else { Err(io::Error::last_os_error()) }
    };
    // SAFETY: `install` neither allocates nor takes a lock.
    unsafe { command.pre_exec(install) };
}

/// Runs `FIB` under these refusals, checks its output, and returns its standard error.
#[track_caller]
fn run_refusing(options: &str, refusals: &[(c_long, c_int)]) -> String {
    let project = Project::new(FIB);
    let mut command = project.command(&format!("run main.l {options}"));
    refusals.iter().for_each(|&(call, access)| refuse(&mut command, call, access));
    let output = command.output().unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    assert_eq!(output.status.code(), Some(0), "{options}: {stderr}");
    assert_eq!(String::from_utf8_lossy(&output.stdout), FIB_OUTPUT, "{options}");
    stderr
}

#[test]
fn without_executable_memory_it_warns_once_and_interprets() {
    for mode in MODES {
        let stderr = run_refusing(mode, &[(SYS_mprotect, PROT_EXEC)]);
        assert_eq!(stderr.trim_end().lines().count(), 1, "{mode}: {stderr}");
        assert!(stderr.starts_with("warning: "), "{mode}: {stderr}");
        assert!(stderr.contains("no executable memory"), "{mode}: {stderr}");
    }
}

#[test]
fn the_interpreter_needs_no_executable_memory() {
    assert_eq!(run_refusing("--tier interp", &[(SYS_mprotect, PROT_EXEC)]), "");
}

#[test]
fn the_jit_never_asks_for_memory_that_is_writable_and_executable() {
    let refusals = [SYS_mmap, SYS_mprotect].map(|call| (call, PROT_WRITE | PROT_EXEC));
    for mode in MODES {
        assert_eq!(run_refusing(mode, &refusals), "", "{mode}");
    }
}

#[test]
fn native_code_lies_in_pages_that_are_not_writable() {
    let project = Project::new(format!(
        r#"{FIB} val () = print (TextIO.inputAll (TextIO.openIn "/proc/self/maps"))"#
    ));
    for (options, is_native) in [("--tier interp", false), ("--tier jit", true)] {
        let output = project.output(&format!("run main.l {options}"));
        let maps = output.strip_prefix(FIB_OUTPUT).unwrap();
        // A line has addresses, access, offset, device, inode, and a name unless it is anonymous.
        let lines = maps.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
        let code: Vec<_> = lines.filter(|fields| fields[1].contains('x')).collect();
        assert_eq!(code.iter().any(|fields| fields.len() == 5), is_native, "{options}:\n{maps}");
        assert!(code.iter().all(|fields| !fields[1].contains('w')), "{options}:\n{maps}");
    }
}
