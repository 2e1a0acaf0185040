//! A virtual machine for Oz, Standard ML and L.
//!
//! A [`Vm`] loads source, calls its functions, and lets them call Rust:
//!
//! ```
//! use ozvm::{Capture, Language, Options, Vm};
//!
//! let (output, mut options) = (Capture::default(), Options::default());
//! options.output = Box::new(output.clone());
//! let mut vm = Vm::new(Language::Oz, options)?;
//!
//! vm.register("Shout", |(text,): (String,)| Ok(text.to_uppercase()))?;
//! vm.load("greet.oz", "
//!     declare fun {Greet Names}
//!         for Name in Names do {System.showInfo {Shout 'hello, '#Name}} end
//!         {Length Names}
//!     end")?;
//!
//! let greet = vm.eval("Greet")?;
//! let count: i64 = vm.call(&greet, (vec!["Ada", "Alan"],))?;
//! assert_eq!((count, &*output.take()), (2, "HELLO, ADA\nHELLO, ALAN\n"));
//! # Ok::<(), ozvm::Error>(())
//! ```
//!
//! A program can hold Rust data as a [`Native`]:
//!
//! ```
//! use std::{cell::Cell, rc::Rc};
//! use ozvm::{Language, Native, Options, Vm};
//!
//! struct Counter(Cell<i64>);
//!
//! let mut vm = Vm::new(Language::L, Options::default())?;
//! vm.register("counter", |(start,): (i64,)| Ok(Native(Rc::new(Counter(Cell::new(start))))))?;
//! vm.register("next", |(c,): (Native<Counter>,)| Ok(c.0.0.replace(c.0.0.get() + 1)))?;
//!
//! let pair = vm.eval("let val c = counter 7 in (next c, thread next c) end")?;
//! assert_eq!(vm.read::<(i64, i64)>(&pair)?, (7, 8));
//! # Ok::<(), ozvm::Error>(())
//! ```
//!
//! Another thread can interrupt a run, and the machine goes on after that:
//!
//! ```
//! use ozvm::{Language, Options, Status, Vm};
//!
//! let mut vm = Vm::new(Language::Sml, Options::default())?;
//! vm.load("spin.sml", "fun spin n = spin (1 - n)")?;
//! let interrupter = vm.interrupter()?;
//! std::thread::spawn(move || interrupter.interrupt());
//! assert_eq!(vm.eval("spin 0").unwrap_err().status(), Status::Interrupted);
//!
//! let answer = vm.eval("6 * 7")?;
//! assert_eq!(vm.show(&answer)?, "42");
//! assert_eq!(vm.stats().get("gc.major"), Some(0.0));
//! # Ok::<(), ozvm::Error>(())
//! ```
//!
//! A [`Program`] is a whole file, run as the `ozvm` command runs it:
//!
//! ```
//! use ozvm::{Language, Options, Program, Status};
//!
//! let program = Program::compile("hello.l", b"print \"hello\\n\"", Language::L)?;
//! let outcome = program.run(Options::default(), &mut |report| eprint!("{report}"));
//! assert_eq!(outcome.status, Status::Finished);
//! # Ok::<(), ozvm::Report>(())
//! ```
//!
//! A machine is no sandbox: its programs can read and write files. They can call C only after
//! [`CAccess::grant`], which is `unsafe`.

#![forbid(unsafe_code)]

mod compile;
mod embed;
mod engine;
mod error;
mod listing;
mod loader;
mod options;
mod outcome;
mod profile;
mod program;
mod report;
#[doc(hidden)]
pub mod session;
mod stats;
mod task;

pub use compile::compile_to_pickle;
pub use embed::{
    Arguments, Atom, Capture, Context, FromValue, Native, Parameters, Record, ToValue, Value, Vm,
};
pub use error::Error;
pub use listing::Listing;
pub use options::{Options, Tier};
pub use outcome::{Outcome, Status};
pub use ozvm_compiler::Language;
pub use ozvm_runtime::{CAccess, Interrupter, Stress};
pub use profile::Profile;
pub use program::Program;
pub use report::Report;
pub use stats::Stats;
