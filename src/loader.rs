//! Gives a running Oz program the library's modules and the functors that it imports.

use std::ffi::OsStr;
use std::io::ErrorKind;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use ozvm_bytecode::Unit;
use ozvm_runtime::pickle::{self, Envelope, Fault};
use ozvm_runtime::{Functor, LoadError, Loader};

use crate::Report;

pub(crate) struct SourceLoader;

fn refuse(report: Report) -> LoadError {
    LoadError::Refused(report.to_string())
}

fn compile(source: &Path) -> Result<Functor, LoadError> {
    let name = source.display().to_string();
    let bytes = std::fs::read(source).map_err(|error| match error.kind() {
        ErrorKind::NotFound => LoadError::NotFound,
        _ => refuse(Report::error(format!("cannot read {name}: {error}"))),
    })?;
    let unit = ozvm_compiler::compile_oz_functor(&name, &bytes);
    unit.map(Functor::Source).map_err(|error| refuse(error.into()))
}

impl Loader for SourceLoader {
    fn library(&mut self, name: &str) -> Option<Unit> {
        ozvm_ozlib::module(name)
    }

    fn has_library(&self, name: &str) -> bool {
        ozvm_ozlib::has(name)
    }

    /// Where a compiled `.ozf` is missing or is Mozart's, the source beside it is read.
    fn functor(&mut self, path: &[u8], max_bytes: usize) -> Result<Functor, LoadError> {
        let path = Path::new(OsStr::from_bytes(path));
        let checked = |bytes: Vec<u8>| Envelope::open(&bytes).map(drop).map(|()| bytes);
        let fault = match pickle::read(path, max_bytes).and_then(checked) {
            Ok(bytes) => return Ok(Functor::Pickle(bytes)),
            Err(fault) => fault,
        };
        let source = path.with_extension("oz");
        match fault {
            _ if path.extension().is_none_or(|extension| extension != "ozf")
                && !is_ours(&fault) =>
            {
                compile(path)
            }
            Fault::Io(error) if error.kind() == ErrorKind::NotFound => compile(&source),
            Fault::Mozart | Fault::NoPickle if source.exists() => compile(&source),
            fault => Err(refuse(Report::unloadable(path.display(), &fault))),
        }
    }
}

/// Whether the file is known to be a pickle of ozvm.
fn is_ours(fault: &Fault) -> bool {
    matches!(fault, Fault::Checksum | Fault::Newer(_) | Fault::Damaged(_) | Fault::Unusable(_))
}
