//! Cranelift's code generator, with its settings for each level.

use std::time::Duration;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{Function, Signature};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{Context, isa};
use cranelift_module::{FuncId, ModuleReloc};
use target_lexicon::{Architecture, Triple};

use crate::pace::thread_time;
use crate::policy::Level;

/// Machine code that has no place yet.
pub struct Compiled {
    pub code: Vec<u8>,
    pub relocations: Vec<ModuleReloc>,
    pub signature: Signature,
    pub isa: isa::OwnedTargetIsa,
    /// If the function has source locations: the offset at which each starts, in rising order.
    pub positions: Vec<(u32, u32)>,
    pub time: Duration,
}

pub struct Backend {
    /// One for each level.
    isas: [isa::OwnedTargetIsa; 2],
    context: Context,
}

fn isa_for(level: Level) -> Result<isa::OwnedTargetIsa, String> {
    let mut flags = settings::builder();
    for (name, value) in [
        ("opt_level", if level == Level::Quick { "none" } else { "speed" }),
        ("enable_pinned_reg", "true"),
        // Tail calls need frame pointers, and the profiler follows them.
        ("preserve_frame_pointers", "true"),
        ("unwind_info", "false"),
        ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
    ] {
        flags.set(name, value).map_err(|error| error.to_string())?;
    }
    let isa = cranelift_native::builder()?.finish(settings::Flags::new(flags));
    isa.map_err(|error| error.to_string())
}

impl Backend {
    pub fn new() -> Result<Backend, String> {
        let architecture = Triple::host().architecture;
        if !matches!(architecture, Architecture::X86_64 | Architecture::Aarch64(_)) {
            return Err(format!("the JIT does not support {architecture}"));
        }
        let isas = [isa_for(Level::Quick)?, isa_for(Level::Optimised)?];
        Ok(Backend { isas, context: Context::new() })
    }

    pub fn frontend_config(&self) -> isa::TargetFrontendConfig {
        self.isas[0].frontend_config()
    }

    /// The function may call itself, as the function 0 of its module, and other code only by address.
    pub fn compile(&mut self, function: Function, level: Level) -> Result<Compiled, String> {
        let started = thread_time();
        self.generate(function, level, false)?;
        let Context { func, .. } = &self.context;
        let output = &self.context.compiled_code().ok_or("no code was generated")?.buffer;
        let relocation = |reloc| ModuleReloc::from_mach_reloc(reloc, func, FuncId::from_u32(0));
        let located = output.get_srclocs_sorted().iter().filter(|range| !range.loc.is_default());
        let mut positions: Vec<_> = located.map(|range| (range.start, range.loc.bits())).collect();
        positions.dedup_by_key(|position| position.1);
        Ok(Compiled {
            code: output.data().to_vec(),
            relocations: output.relocs().iter().map(relocation).collect(),
            signature: func.signature.clone(),
            isa: self.isas[level as usize].clone(),
            positions,
            time: thread_time().saturating_sub(started),
        })
    }

    /// The machine code as Cranelift writes it, after register allocation.
    pub fn assembly(&mut self, function: Function, level: Level) -> Result<String, String> {
        Ok(self.generate(function, level, true)?.vcode.clone().unwrap_or_default())
    }

    fn generate(
        &mut self,
        function: Function,
        level: Level,
        with_listing: bool,
    ) -> Result<&cranelift_codegen::CompiledCode, String> {
        self.context.clear();
        self.context.func = function;
        self.context.set_disasm(with_listing);
        let output =
            self.context.compile(&*self.isas[level as usize], &mut ControlPlane::default());
        output.map_err(|error| format!("{:?}", error.inner))
    }
}
