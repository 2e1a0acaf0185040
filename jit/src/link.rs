//! Putting machine code in its place, through a `JITModule` for each piece.
//!
//! The module relocates the code, and takes its memory from our [`CodeSpace`]. It is dropped at
//! once; the code lives until the space is given its range back.

use std::io;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use cranelift_codegen::ir::LibCall;
use cranelift_jit::{BranchProtection, JITBuilder, JITMemoryKind, JITMemoryProvider, JITModule};
use cranelift_module::{Linkage, Module, ModuleError, ModuleResult, default_libcall_names};

use crate::backend::Compiled;
use crate::code_space::CodeSpace;

pub struct Linker(Arc<Mutex<Memory>>);

struct Memory {
    space: CodeSpace,
    /// What the current module has been given.
    piece: Option<Range<usize>>,
}

/// A module wants to own its provider, and to be able to send it to another thread.
struct Provider(Arc<Mutex<Memory>>);

fn lock(memory: &Mutex<Memory>) -> MutexGuard<'_, Memory> {
    memory.lock().unwrap_or_else(PoisonError::into_inner)
}

impl JITMemoryProvider for Provider {
    fn allocate(&mut self, size: usize, align: u64, kind: JITMemoryKind) -> io::Result<*mut u8> {
        debug_assert!(matches!(kind, JITMemoryKind::Executable));
        debug_assert!(align as usize <= CodeSpace::ALIGNMENT);
        let mut memory = lock(&self.0);
        let piece = memory.space.open(size)?.ok_or(io::ErrorKind::StorageFull)?;
        Ok(memory.piece.insert(piece).start as *mut u8)
    }

    /// Code outlives its module, and is freed by [`Linker::remove`].
    unsafe fn free_memory(&mut self) {}

    /// Several modules share one [`Linker::seal`].
    fn finalize(&mut self, _: BranchProtection) -> ModuleResult<()> {
        Ok(())
    }
}

/// What x86-64 before SSE 4.1 has no instruction for.
extern "C" fn floor(real: f64) -> f64 {
    real.floor()
}

/// As the module's first function, the piece has the number that its relocations give it.
fn define(module: &mut JITModule, name: &str, code: &Compiled) -> Result<(), Box<ModuleError>> {
    let id = module.declare_function(name, Linkage::Local, &code.signature)?;
    module.define_function_bytes(id, 1, &code.code, &code.relocations)?;
    Ok(module.finalize_definitions()?)
}

impl Linker {
    pub fn new(bytes: usize) -> io::Result<Linker> {
        Ok(Linker(Arc::new(Mutex::new(Memory { space: CodeSpace::new(bytes)?, piece: None }))))
    }

    pub fn addresses(&self) -> Range<usize> {
        lock(&self.0).space.addresses()
    }

    pub fn used_bytes(&self) -> usize {
        lock(&self.0).space.used_bytes()
    }

    /// Where the code now is, or `None` if there is no room. No code may run before `seal`.
    pub fn insert(&mut self, name: &str, code: &Compiled) -> io::Result<Option<Range<usize>>> {
        let mut builder = JITBuilder::with_isa(code.isa.clone(), default_libcall_names());
        builder.symbol(default_libcall_names()(LibCall::FloorF64), floor as *const u8);
        builder.memory_provider(Box::new(Provider(self.0.clone())));
        let mut module = JITModule::new(builder);
        let linked = define(&mut module, name, code);
        let piece = lock(&self.0).piece.take();
        match linked.map_err(|error| *error) {
            Ok(()) => Ok(piece),
            Err(ModuleError::Allocation { err }) if err.kind() == io::ErrorKind::StorageFull => {
                Ok(None)
            }
            Err(ModuleError::Allocation { err }) => Err(err),
            Err(error) => Err(io::Error::other(error.to_string())),
        }
    }

    pub fn seal(&mut self) -> io::Result<()> {
        lock(&self.0).space.seal()
    }

    /// Takes back what `insert` gave.
    pub fn remove(&mut self, code: Range<usize>) {
        lock(&self.0).space.remove(code);
    }
}
