//! Why the host did not get what it asked for.

use std::fmt;

use crate::{Report, Status};

/// It displays as a message for the user, with the source line where there is one.
#[derive(Clone, Debug)]
pub struct Error {
    status: Status,
    report: Report,
}

impl Error {
    pub(crate) fn new(status: Status, report: Report) -> Error {
        Error { status, report }
    }

    /// An error of the host's own, as from a conversion.
    pub fn msg(message: impl fmt::Display) -> Error {
        Report::error(message).into()
    }

    /// What kind of ending it was. [`Status::Refused`] stands for source or a value that is not fit.
    pub fn status(&self) -> Status {
        self.status
    }

    pub(crate) fn into_report(self) -> Report {
        self.report
    }
}

impl From<Report> for Error {
    fn from(report: Report) -> Error {
        Error { status: Status::Refused, report }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.report.to_string().trim_end())
    }
}

impl std::error::Error for Error {}
