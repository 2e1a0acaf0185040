//! Open files, for every language. Reading holds up only the thread that reads.
//!
//! A descriptor is an index into the machine's own table, so a program can reach no file of the
//! process but the standard streams and those that it has opened.

pub(crate) mod output;
mod random;
mod reader;

use std::fs::{File, OpenOptions};
use std::io::{self, Seek, SeekFrom};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

pub(crate) use random::Random;
pub(crate) use reader::Amount;
use reader::Reader;

use crate::layout::WORD_BYTES;
use crate::thread::is_readable;
use crate::{Dialect, Halt, Stop, Value, Vm, sym};

pub(crate) enum Stream {
    Input,
    Output,
    Error,
    File(Reader),
}

impl Stream {
    /// In the order of their descriptors.
    pub const STANDARD: [Stream; 3] = [Stream::Input, Stream::Output, Stream::Error];
}

pub(crate) struct Files {
    table: Vec<Option<Stream>>,
    /// All descriptors of the standard input share its buffer.
    input: Option<Reader>,
}

impl Default for Files {
    fn default() -> Files {
        Files { table: Stream::STANDARD.map(Some).into(), input: None }
    }
}

fn bad_descriptor() -> io::Error {
    io::Error::from_raw_os_error(libc::EBADF)
}

/// What the system calls an error, without its number.
pub(crate) fn error_text(error: &io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().to_owned()
}

impl Files {
    /// Gives a stream the lowest free descriptor.
    pub fn add(&mut self, stream: Stream) -> usize {
        let free = self.table.iter().position(Option::is_none).unwrap_or(self.table.len());
        self.table.resize_with(self.table.len().max(free + 1), || None);
        self.table[free] = Some(stream);
        free
    }

    /// `flags` and `mode` are those of open(2).
    pub fn open(&mut self, path: &Path, flags: i32, mode: u32) -> io::Result<usize> {
        let access = flags & libc::O_ACCMODE;
        // Otherwise opening a named pipe would hold up all threads until it has a writer.
        let flags = if access == libc::O_RDONLY { flags | libc::O_NONBLOCK } else { flags };
        let mut options = OpenOptions::new();
        options.read(access != libc::O_WRONLY).write(access != libc::O_RDONLY);
        let file = options.custom_flags(flags).mode(mode).open(path)?;
        Ok(self.add(Stream::File(Reader::new(file))))
    }

    pub fn seek(&mut self, descriptor: usize, target: SeekFrom) -> io::Result<u64> {
        self.reader(descriptor)?.unbuffered()?.seek(target)
    }

    fn reader(&mut self, descriptor: usize) -> io::Result<&mut Reader> {
        match (self.table.get_mut(descriptor), &mut self.input) {
            (Some(Some(Stream::File(reader))), _) | (Some(Some(Stream::Input)), Some(reader)) => {
                Ok(reader)
            }
            (Some(Some(Stream::Input)), input) => {
                let file = File::from(io::stdin().as_fd().try_clone_to_owned()?);
                Ok(input.insert(Reader::new(file)))
            }
            _ => Err(bad_descriptor()),
        }
    }
}

impl Vm {
    /// Raises `system(os(os call number text))` for an error, or in ML `SysErr (text, SOME number)`.
    #[inline]
    pub(crate) fn check_os<T>(&mut self, call: &str, result: io::Result<T>) -> Result<T, Stop> {
        result.or_else(|error| self.raise_os(call, &error))
    }

    #[cold]
    fn raise_os<T>(&mut self, call: &str, error: &io::Error) -> Result<T, Stop> {
        let number = Value::int(error.raw_os_error().unwrap_or(libc::EINVAL).into());
        let text = error_text(error);
        if self.dialect == Dialect::Ml {
            let fields = [self.string(text.as_bytes()), self.tuple(sym::SOME, &[number])?];
            let exception = self.tuple(sym::SYS_ERR, &fields)?;
            return Err(self.raise(exception));
        }
        let call = self.oz_string(call.as_bytes(), sym::NIL)?;
        let text = self.oz_string(text.as_bytes(), sym::NIL)?;
        Err(self.raise_oz("system", "os", "os", &[call, number, text]))
    }

    /// Waits until the buffer holds this amount, or all that is left. Returns how many bytes that is.
    pub(crate) fn await_input(&mut self, descriptor: usize, amount: Amount) -> Result<usize, Stop> {
        loop {
            let reader = match self.files.reader(descriptor) {
                Ok(reader) => reader,
                Err(error) => return self.check_os("read", Err(error)),
            };
            if let Some(length) = reader.available(amount) {
                return Ok(length);
            }
            if reader.unread().len() > self.heap.max_bytes {
                return Err(self.halt(Halt::OutOfMemory(self.heap.max_bytes)));
            }
            let source = reader.as_raw_fd();
            if !is_readable(source) {
                // A prompt must be out before its answer can come.
                self.flush()?;
                return Err(self.wait_until_readable(source));
            }
            let filled = reader.fill();
            self.check_os("read", filled)?;
        }
    }

    /// A string, which is empty only at the end of the file or if nothing was asked for.
    pub(crate) fn read_file(&mut self, descriptor: usize, amount: Amount) -> Result<Value, Stop> {
        let length = self.await_input(descriptor, amount)?;
        self.reserve(length / WORD_BYTES)?;
        let bytes = self.files.reader(descriptor).map(|reader| reader.take(length, amount));
        self.check_os("read", bytes).map(|bytes| self.string(&bytes))
    }

    pub(crate) fn write_file(&mut self, descriptor: usize, bytes: &[u8]) -> Result<(), Stop> {
        let written = match self.files.table.get_mut(descriptor) {
            Some(Some(Stream::Output)) => return self.print(bytes),
            Some(Some(Stream::Error)) => return self.print_error(bytes),
            Some(Some(Stream::File(reader))) => reader.write(bytes).and_then(|()| reader.flush()),
            _ => Err(bad_descriptor()),
        };
        self.check_os("write", written)
    }

    /// What this writes to a file is out when that is flushed or closed, or the program ends.
    pub(crate) fn write_buffered(&mut self, descriptor: usize, bytes: &[u8]) -> Result<(), Stop> {
        let Some(Some(Stream::File(file))) = self.files.table.get_mut(descriptor) else {
            return self.write_file(descriptor, bytes);
        };
        let written = file.write(bytes);
        self.check_os("write", written)
    }

    pub(crate) fn flush_file(&mut self, descriptor: usize) -> Result<(), Stop> {
        let Some(Some(Stream::File(file))) = self.files.table.get_mut(descriptor) else {
            return self.flush();
        };
        let flushed = file.flush();
        self.check_os("write", flushed)
    }

    /// Flushes the standard output and every file, as the program ends.
    pub fn flush_all(&mut self) -> Result<(), Stop> {
        let mut flushed = Ok(());
        for stream in &mut self.files.table {
            if let Some(Stream::File(file)) = stream {
                flushed = flushed.and(file.flush());
            }
        }
        self.flush().and(flushed.map_err(|error| self.halt(Halt::Output(error))))
    }

    /// Whether a read would return without waiting.
    pub(crate) fn has_input(&mut self, descriptor: usize) -> Result<bool, Stop> {
        let ready = self.files.reader(descriptor).map(|reader| {
            reader.available(Amount::AtMost(1)).is_some() || is_readable(reader.as_raw_fd())
        });
        self.check_os("read", ready)
    }

    /// The threads that wait to read from it go on, and find it closed.
    pub(crate) fn close_file(&mut self, descriptor: usize) -> Result<(), Stop> {
        let source = self.files.reader(descriptor).map(|reader| reader.as_raw_fd());
        let stream = self.files.table.get_mut(descriptor).and_then(Option::take);
        self.check_os("close", stream.ok_or_else(bad_descriptor))?;
        self.wake_readers(|waited| source.as_ref().is_ok_and(|&source| source == waited));
        Ok(())
    }
}
