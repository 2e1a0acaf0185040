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

use crate::{Dialect, Stop, Value, Vm, sym};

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
    /// The value holds this state; the message says what and where.
    Refused(Value, String),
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
    /// `what` names the bytes.
    pub(crate) fn raise_for(&mut self, what: &str, failure: Failure) -> Stop {
        match failure {
            Failure::Stop(stop) => stop,
            Failure::Refused(culprit, message) => {
                self.raise_pickle("resources", &message, Some(culprit))
            }
            Failure::Fault(fault) => {
                self.raise_pickle("load", &format!("cannot load {what}: {fault}"), None)
            }
        }
    }

    /// Raises `Pickle message`, or as Mozart does, `error(dp(generic 'pickle:what' Message Details))`.
    pub(crate) fn raise_pickle(
        &mut self,
        what: &str,
        message: &str,
        culprit: Option<Value>,
    ) -> Stop {
        if self.dialect == Dialect::Ml {
            return self.raise_message(["Pickle", "", ""], message);
        }
        let mut details = sym::NIL;
        if let Some(culprit) = culprit {
            let pair = [self.atom("Resources"), self.list(&[culprit])];
            details = self.tuple(sym::TUPLE, &pair).map_or(sym::NIL, |pair| self.list(&[pair]));
        }
        let texts =
            [&format!("pickle:{what}"), message].map(|text| self.atom_of_bytes(text.as_bytes()));
        self.raise_oz("error", "dp", "generic", &[texts[0], texts[1], details])
    }
}
