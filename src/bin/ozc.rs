//! Mozart's command `ozc`; see `src/cli/mozart.rs`.

mod alias;

fn main() -> std::process::ExitCode {
    alias::become_ozvm("ozc")
}
