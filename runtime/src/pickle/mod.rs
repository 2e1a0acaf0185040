//! Pickles: stateless graphs as bytes. `docs/pickle-format.md` describes the format.

mod build;
mod code;
mod envelope;
mod excerpt;
mod file;
mod identity;
mod layout;
mod pack;
mod refusal;
mod slice;

use std::fmt;

pub use build::Unpacked;
pub use envelope::{Envelope, is_pickle};
pub use file::{read, write_atomically};
pub(crate) use identity::Identities;
pub use layout::library_modules;
use ozvm_bytecode::wire::Malformed;

use crate::{Stop, Vm};

/// Why bytes cannot be loaded. It displays as the end of a sentence about them.
#[derive(Debug)]
pub enum Fault {
    NoPickle,
    Mozart,
    Truncated,
    Checksum,
    Newer(u32),
    Damaged(String),
    /// It is sound, but not for this machine.
    Unusable(String),
    Io(std::io::Error),
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Fault::NoPickle => write!(f, "it is not a pickle of ozvm"),
            Fault::Mozart => write!(
                f,
                "it looks like one of Mozart's pickles, which ozvm cannot read; make it again from its source"
            ),
            Fault::Truncated => write!(f, "it is truncated"),
            Fault::Checksum => write!(f, "it is damaged: its checksum is wrong"),
            Fault::Newer(version) => write!(
                f,
                "it has format version {version}, which is newer than this ozvm's {}",
                envelope::VERSION
            ),
            Fault::Damaged(why) => write!(f, "it is damaged: {why}"),
            Fault::Unusable(why) => f.write_str(why),
            Fault::Io(error) => f.write_str(&crate::io::error_text(error)),
        }
    }
}

impl From<Malformed> for Fault {
    fn from(why: Malformed) -> Fault {
        Fault::Damaged(why.0)
    }
}

/// Why a value or bytes were not converted.
pub enum Failure {
    Stop(Stop),
    /// The value holds state; this says what and where.
    Refused(String),
    Fault(Fault),
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Failure {
        Failure::Stop(stop)
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Failure {
        Failure::Fault(fault)
    }
}

impl From<Malformed> for Failure {
    fn from(why: Malformed) -> Failure {
        Failure::Fault(why.into())
    }
}

impl Vm {
    /// Raises `error(pickle(refused | unreadable, Message))`, or in ML `Pickle message`. `what` names
    /// the bytes.
    pub(crate) fn raise_pickle(&mut self, what: &str, failure: Failure) -> Stop {
        let (name, message) = match failure {
            Failure::Stop(stop) => return stop,
            Failure::Refused(message) => ("refused", message),
            Failure::Fault(fault) => ("unreadable", format!("cannot load {what}: {fault}")),
        };
        self.raise_message(["Pickle", "pickle", name], &message)
    }
}
