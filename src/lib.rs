//! A virtual machine for Oz and L.
//!
//! ```
//! use ozvm::{Language, Options, Program, Status};
//!
//! let program = Program::compile("hello.l", b"print \"hello\\n\"", Language::L)?;
//! let outcome = program.run(Options::default(), &mut |report| eprint!("{report}"));
//! assert_eq!(outcome.status, Status::Finished);
//! # Ok::<(), ozvm::Report>(())
//! ```

#![forbid(unsafe_code)]

mod engine;
mod listing;
mod loader;
mod options;
mod outcome;
mod profile;
mod program;
mod report;
pub mod session;
mod stats;

pub use listing::Listing;
pub use options::{Options, Tier};
pub use outcome::{Outcome, Status};
pub use ozvm_compiler::Language;
pub use ozvm_runtime::{Interrupter, Stress};
pub use profile::Profile;
pub use program::Program;
pub use report::Report;
pub use stats::Stats;
