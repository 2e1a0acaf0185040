//! A file with a buffer for reading and one for writing.
//!
//! Filling the buffer changes nothing that a program can see, so an operation may do that, wait,
//! and run again.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::os::fd::{AsRawFd, RawFd};

const CHUNK_BYTES: usize = 1 << 16;

/// How much a read asks for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Amount {
    /// Whatever has arrived, up to this many bytes.
    AtMost(usize),
    /// With its newline, which the last line of a file may lack.
    Line,
    All,
}

pub(crate) struct Reader {
    file: File,
    buffer: Vec<u8>,
    /// Where the unread bytes begin.
    start: usize,
    /// So many of the unread bytes are known to hold no newline.
    searched: usize,
    /// Whether the end of the file follows the buffer. It is reported once: more may come later.
    has_ended: bool,
    unwritten: Vec<u8>,
}

impl Reader {
    pub(super) fn new(file: File) -> Reader {
        let (buffer, unwritten) = (Vec::new(), Vec::new());
        Reader { file, buffer, start: 0, searched: 0, has_ended: false, unwritten }
    }

    pub(super) fn unread(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// How many bytes a read gets; `None` if the buffer must be filled first.
    pub(super) fn available(&mut self, amount: Amount) -> Option<usize> {
        let unread = self.unread().len();
        let enough = match amount {
            Amount::AtMost(max) => (unread > 0 || max == 0).then_some(max.min(unread)),
            Amount::Line => {
                let rest = &self.unread()[self.searched..];
                self.searched += rest.iter().take_while(|&&byte| byte != b'\n').count();
                (self.searched < unread).then_some(self.searched + 1)
            }
            Amount::All => None,
        };
        enough.or(self.has_ended.then_some(unread))
    }

    /// Reads from the file once.
    pub(super) fn fill(&mut self) -> io::Result<()> {
        self.buffer.drain(..std::mem::take(&mut self.start));
        let length = self.buffer.len();
        self.buffer.resize(length + CHUNK_BYTES, 0);
        let read = self.file.read(&mut self.buffer[length..]);
        self.buffer.truncate(length + read.as_ref().map_or(0, |&count| count));
        match read {
            Ok(count) => self.has_ended = count == 0,
            Err(error)
                if matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::WouldBlock) => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// Takes the bytes that are `available` for an amount.
    pub(super) fn take(&mut self, length: usize, amount: Amount) -> Vec<u8> {
        let bytes = self.unread()[..length].to_vec();
        self.start += length;
        self.searched = self.searched.saturating_sub(length);
        self.has_ended &= length > 0 && amount != Amount::All;
        bytes
    }

    /// The file, at the position that the program has read up to.
    pub(super) fn unbuffered(&mut self) -> io::Result<&mut File> {
        if !self.unread().is_empty() {
            self.file.seek_relative(-(self.unread().len() as i64))?;
        }
        self.buffer.clear();
        (self.start, self.searched, self.has_ended) = (0, 0, false);
        Ok(&mut self.file)
    }

    /// The bytes may stay in the buffer until `flush`.
    #[inline]
    pub(super) fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.unwritten.extend_from_slice(bytes);
        if self.unwritten.len() < CHUNK_BYTES { Ok(()) } else { self.flush() }
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        // A file that cannot seek has no position, and keeps what has been read from it.
        let _ = self.unbuffered();
        let written = self.file.write_all(&self.unwritten);
        self.unwritten.clear();
        written
    }
}

impl AsRawFd for Reader {
    fn as_raw_fd(&self) -> RawFd {
        self.file.as_raw_fd()
    }
}
