//! Cranelift's code generator, with its settings for each level.

use std::time::Duration;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{Function, Signature};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{Context, isa};
use cranelift_module::{FuncId, ModuleReloc, ModuleRelocTarget};
use target_lexicon::{Architecture, Triple};

use crate::code_space::CodeSpace;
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

    /// Makes one piece of code, which starts with the first function. They may call each other by
    /// their indices, and other code only by address.
    pub fn compile(&mut self, functions: Vec<Function>, level: Level) -> Result<Compiled, String> {
        let (started, piece) = (thread_time(), FuncId::from_u32(0));
        let signature = functions.first().ok_or("there is no function")?.signature.clone();
        let (mut code, mut relocations, mut positions) = (Vec::new(), Vec::new(), Vec::new());
        let mut starts = Vec::new();
        for function in functions {
            self.generate(function, level, false)?;
            let output = &self.context.compiled_code().ok_or("no code was generated")?.buffer;
            code.resize(code.len().next_multiple_of(CodeSpace::ALIGNMENT), 0);
            let start = code.len() as u32;
            starts.push(start);
            code.extend(output.data());
            relocations.extend(output.relocs().iter().map(|reloc| {
                let reloc = ModuleReloc::from_mach_reloc(reloc, &self.context.func, piece);
                let name = match reloc.name {
                    ModuleRelocTarget::FunctionOffset(_, offset) => {
                        ModuleRelocTarget::FunctionOffset(piece, start + offset)
                    }
                    name => name,
                };
                ModuleReloc { offset: start + reloc.offset, name, ..reloc }
            }));
            let located =
                output.get_srclocs_sorted().iter().filter(|range| !range.loc.is_default());
            let prologue = located.clone().next().map(|range| (start, range.loc.bits()));
            positions.extend(prologue);
            positions.extend(located.map(|range| (start + range.start, range.loc.bits())));
        }
        for ModuleReloc { name, .. } in &mut relocations {
            if let ModuleRelocTarget::User { index, .. } = *name {
                *name = ModuleRelocTarget::FunctionOffset(piece, starts[index as usize]);
            }
        }
        positions.dedup_by_key(|position| position.1);
        let (isa, time) =
            (self.isas[level as usize].clone(), thread_time().saturating_sub(started));
        Ok(Compiled { code, relocations, signature, isa, positions, time })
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
