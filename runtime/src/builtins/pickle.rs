//! Pickles. Their bytes are a string, and so is the name by which messages refer to them.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use crate::pickle::{self, Envelope, Failure, Fault};
use crate::{Stop, Value, Vm, sym};

builtins! {
    "pickle.pack"(vm, value) {
        let bytes = vm.pack(value, None).map_err(|failure| vm.raise_for("", failure))?;
        vm.checked_string(&bytes)
    }
    "pickle.save"(vm, value, path, header) {
        let (path, header) = (expect_path(vm, path)?, vm.expect_string(header)?);
        if let Some(objection) = Envelope::objection_to(header) {
            return Err(vm.raise_pickle("save", objection, None));
        }
        let bytes = vm.pack(value, None).map_err(|failure| vm.raise_for("", failure))?;
        vm.flush()?;
        pickle::write_atomically(path, &[header, &bytes], false).map(|()| sym::UNIT).map_err(|error| {
            let message = format!("cannot save {}: {}", path.display(), Fault::Io(error));
            vm.raise_pickle("save", &message, None)
        })
    }
    "pickle.read"(vm, path) {
        let path = expect_path(vm, path)?;
        vm.expect_top_level("io")?;
        // A pipe cannot be read again, so the room for its bytes cannot be asked for afterwards.
        vm.reserve(std::fs::metadata(path).map_or(0, |file| file.len() as usize / 8).min(vm.heap.max_bytes / 16))?;
        let bytes = pickle::read(path, vm.heap.max_bytes);
        let bytes = bytes.map_err(|fault| vm.raise_for(&path.to_string_lossy(), fault.into()))?;
        vm.overdraw(bytes.len() / 8).map(|()| vm.string(&bytes))
    }
    "pickle.header"(vm, bytes, name) {
        let header = with_envelope(vm, bytes, name, |_, envelope| Ok(envelope.header))?;
        vm.text(header)
    }
    "pickle.modules"(vm, bytes, name) {
        let (_, modules) = with_envelope(vm, bytes, name, |_, envelope| Ok(pickle::library_modules(&envelope)?))?;
        let known = modules.iter().filter(|module| vm.has_library_module(module)).collect::<Vec<_>>();
        let atoms: Vec<_> = known.into_iter().map(|module| vm.atom(module)).collect();
        Ok(vm.list(&atoms))
    }
    "pickle.unpack"(vm, bytes, name) {
        with_envelope(vm, bytes, name, |vm, envelope| Ok(vm.unpack(&envelope)?.value))
    }
}

fn expect_path<'a>(vm: &mut Vm, operand: Value) -> Result<&'a Path, Stop> {
    vm.expect_string(operand).map(|path| Path::new(OsStr::from_bytes(path)))
}

fn with_envelope<'a, T>(
    vm: &mut Vm,
    bytes: Value,
    name: Value,
    work: impl FnOnce(&mut Vm, Envelope<'a>) -> Result<T, Failure>,
) -> Result<T, Stop> {
    let (bytes, name) = (vm.expect_string(bytes)?, vm.expect_string(name)?);
    let done = Envelope::open(bytes).map_err(Failure::from).and_then(|envelope| work(vm, envelope));
    done.map_err(|failure| vm.raise_for(&String::from_utf8_lossy(name), failure))
}
