//! Pickles in files.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use super::Fault;
use super::envelope::{START_BYTES, check_length, measure};

/// The bytes of a pickle. Of any other file, and of one beyond `max_bytes`, only the start is read.
pub fn read(path: &Path, max_bytes: usize) -> Result<Vec<u8>, Fault> {
    let (file, mut bytes) = (File::open(path).map_err(Fault::Io)?, Vec::new());
    (&file).take(START_BYTES as u64).read_to_end(&mut bytes).map_err(Fault::Io)?;
    let (_, length, _) = measure(&bytes)?;
    if let Some(status) = file.metadata().ok().filter(|status| status.is_file()) {
        check_length(status.len(), length)?;
    }
    if length > max_bytes as u64 {
        return Err(Fault::Unusable(format!("its {length} bytes are more than the heap may hold")));
    }
    let rest = (length + 1).saturating_sub(bytes.len() as u64);
    file.take(rest).read_to_end(&mut bytes).map_err(Fault::Io)?;
    Ok(bytes)
}

/// Whatever happens, the path holds either its old content or all of the new.
pub fn write_atomically(path: &Path, parts: &[&[u8]], is_executable: bool) -> io::Result<()> {
    let write = |mut file: &File| parts.iter().try_for_each(|part| file.write_all(part));
    let old = fs::metadata(path).ok();
    // A device or a pipe must not be replaced by a file.
    if old.as_ref().is_some_and(|status| !status.is_file()) {
        return write(&File::options().write(true).open(path)?);
    }
    // Renaming needs no right to the file itself, so one that is read-only would be lost.
    if old.is_some() {
        File::options().write(true).open(path)?;
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let directory = path.parent().filter(|parent| *parent != "").unwrap_or(Path::new("."));
    let mode = if is_executable { 0o777 } else { 0o666 };
    let create = |path: &Path| File::options().write(true).create_new(true).mode(mode).open(path);
    let new = tempfile::Builder::new().prefix(".ozvm-").make_in(directory, create)?;
    if let Some(old) = old.filter(|_| !is_executable) {
        new.as_file().set_permissions(old.permissions())?;
    }
    write(new.as_file())?;
    new.as_file().sync_all()?;
    new.persist(&path)?;
    // Not every file system can do this, and the file is whole either way.
    let _ = File::open(directory).and_then(|directory| directory.sync_all());
    Ok(())
}
