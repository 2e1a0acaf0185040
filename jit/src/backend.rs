//! Cranelift's code generator. Its output can be copied to any address.

use std::time::{Duration, Instant};

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{ExternalName, Function, LibCall};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{Context, FinalizedMachReloc, FinalizedRelocTarget, isa};
use target_lexicon::{Architecture, Triple};

pub struct Compiled {
    pub code: Vec<u8>,
    /// If the function has source locations: the offset at which each starts, in rising order.
    pub positions: Vec<(u32, u32)>,
    pub time: Duration,
}

pub struct Backend {
    isa: isa::OwnedTargetIsa,
    context: Context,
}

impl Backend {
    pub fn new() -> Result<Backend, String> {
        let architecture = Triple::host().architecture;
        if !matches!(architecture, Architecture::X86_64 | Architecture::Aarch64(_)) {
            return Err(format!("the JIT does not support {architecture}"));
        }
        let mut flags = settings::builder();
        for (name, value) in [
            ("opt_level", "speed"),
            ("enable_pinned_reg", "true"),
            // Tail calls need frame pointers, and the profiler follows them.
            ("preserve_frame_pointers", "true"),
            ("unwind_info", "false"),
            ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
        ] {
            flags.set(name, value).map_err(|error| error.to_string())?;
        }
        let isa = cranelift_native::builder()?.finish(settings::Flags::new(flags));
        Ok(Backend { isa: isa.map_err(|error| error.to_string())?, context: Context::new() })
    }

    pub fn frontend_config(&self) -> isa::TargetFrontendConfig {
        self.isa.frontend_config()
    }

    /// The function may call itself by name, and other code only by address.
    pub fn compile(&mut self, function: Function) -> Result<Compiled, String> {
        let started = Instant::now();
        let output = &self.generate(function, false)?.buffer;
        let mut code = output.data().to_vec();
        output.relocs().iter().try_for_each(|reloc| relocate(&mut code, reloc))?;
        let located = output.get_srclocs_sorted().iter().filter(|range| !range.loc.is_default());
        let mut positions: Vec<_> = located.map(|range| (range.start, range.loc.bits())).collect();
        positions.dedup_by_key(|position| position.1);
        Ok(Compiled { code, positions, time: started.elapsed() })
    }

    /// The machine code as Cranelift writes it, after register allocation.
    pub fn assembly(&mut self, function: Function) -> Result<String, String> {
        Ok(self.generate(function, true)?.vcode.clone().unwrap_or_default())
    }

    fn generate(
        &mut self,
        function: Function,
        with_listing: bool,
    ) -> Result<&cranelift_codegen::CompiledCode, String> {
        self.context.clear();
        self.context.func = function;
        self.context.set_disasm(with_listing);
        let output = self.context.compile(&*self.isa, &mut ControlPlane::default());
        output.map_err(|error| format!("{:?}", error.inner))
    }
}

fn relocate(code: &mut [u8], reloc: &FinalizedMachReloc) -> Result<(), String> {
    use FinalizedRelocTarget::ExternalName as Named;

    /// What x86-64 before SSE 4.1 has no instruction for.
    extern "C" fn floor(real: f64) -> f64 {
        real.floor()
    }

    let place = &mut code[reloc.offset as usize..];
    let to_start = (reloc.addend - i64::from(reloc.offset)) as i32;
    match (reloc.kind, &reloc.target) {
        (Reloc::X86CallPCRel4, Named(ExternalName::User(_))) => {
            place[..4].copy_from_slice(&to_start.to_le_bytes());
        }
        (Reloc::Arm64Call, Named(ExternalName::User(_))) if to_start >= -(1 << 27) => {
            let words = ((to_start >> 2) & 0x03ff_ffff).to_le_bytes();
            place.iter_mut().zip(words).for_each(|(byte, bits)| *byte |= bits);
        }
        (Reloc::Abs8, Named(ExternalName::LibCall(LibCall::FloorF64))) => {
            place[..8].copy_from_slice(&(floor as *const () as u64).to_le_bytes());
        }
        _ => return Err(format!("unexpected relocation {reloc:?}")),
    }
    Ok(())
}
