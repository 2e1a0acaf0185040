//! The loader of pickles. It gets each input as it is, and again with a right length and checksum.

#![no_main]

use libfuzzer_sys::fuzz_target;
use ozvm_bytecode::Unit;
use ozvm_interp::Interpreter;
use ozvm_runtime::pickle::{Envelope, library_modules};
use ozvm_runtime::{Config, Dialect, Functor, Halt, LoadError, Loader, Machine, sym};

struct Library;

impl Loader for Library {
    fn library(&mut self, name: &str) -> Option<Unit> {
        ozvm_ozlib::module(name)
    }

    fn has_library(&self, name: &str) -> bool {
        ozvm_ozlib::has(name)
    }

    fn functor(&mut self, _: &[u8], _: usize) -> Result<Functor, LoadError> {
        Err(LoadError::NotFound)
    }
}

/// The loaded code is prepared, but never run.
fn load(envelope: &Envelope) -> Option<()> {
    let (dialect, modules) = library_modules(envelope).ok()?;
    let mut vm = Machine::new(Config {
        dialect,
        loader: Box::new(Library),
        max_heap_bytes: Some(16 << 20),
        stress: Default::default(),
        verifies_heap: true,
        output: Box::new(std::io::sink()),
        args: Vec::new(),
    })?;
    for module in modules.iter().filter(|name| dialect == Dialect::Oz && ozvm_ozlib::has(name)) {
        let name = vm.label(module);
        let evaluate = vm.open_module(name).ok()?;
        if evaluate != sym::UNIT {
            vm.start_call(evaluate, sym::UNIT).ok()?;
            Interpreter::new(None, None).run(&mut vm, &mut |_, _| panic!("the library has raised"));
        }
    }
    let first = vm.unpack(envelope).ok();
    let roots = first.map(|first| {
        for proc in first.modules.iter().flat_map(|module| module.procs()) {
            proc.body().sites.iter().for_each(|site| drop(site.position()));
        }
        vm.show_briefly(first.value);
        // What has been loaded can be saved, and that loaded, unless it names some state of the library.
        if let Ok(bytes) = vm.pack(first.value, first.main) {
            let _ = vm.unpack(&Envelope::open(&bytes).expect("a new pickle is whole"));
        }
        [first.value, first.main.unwrap_or(sym::UNIT)].map(|root| vm.handle(root))
    });
    let _ = vm.collect_between_threads();
    assert!(!matches!(vm.take_halt(), Some(Halt::Damaged(_))));
    roots.map(drop)
}

fuzz_target!(|bytes: &[u8]| {
    let _ = Envelope::open(bytes);
    let magic = bytes.iter().position(|&byte| byte == 0x89).unwrap_or(0);
    let sealed = Envelope::seal(&[bytes.get(magic + 24..).unwrap_or_default()]);
    load(&Envelope::open(&sealed).expect("it has just been sealed"));
});
