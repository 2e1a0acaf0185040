//! The calling conventions, and the small pieces of native code that convert between them.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, AbiParam, Function, InstBuilder, MemFlagsData, Signature};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use ozvm_interp::{REGISTER_ARGS, Trampoline};
use ozvm_runtime::offsets;
use target_lexicon::Triple;

use crate::backend::{Backend, Compiled};
use crate::policy::Level;
use crate::stub::Stub;
use crate::stubs;
use crate::translate::HEADER;

/// Native procedures call each other with this, and keep the `Vm` in the pinned register. Since
/// all arguments are in registers, a caller may pass more than its callee takes.
pub const NATIVE: CallConv = CallConv::Tail;

/// The convention of Rust's `extern "C"`, which leaves the pinned register alone.
pub fn host() -> CallConv {
    CallConv::triple_default(&Triple::host())
}

/// A signature that takes words and, unless it preserves all registers, returns one.
pub fn signature(convention: CallConv, words: usize) -> Signature {
    let mut signature = Signature::new(convention);
    signature.params = vec![AbiParam::new(I64); words];
    if convention != CallConv::PreserveAll {
        signature.returns.push(AbiParam::new(I64));
    }
    signature
}

#[derive(Clone, Copy)]
pub struct Thunks {
    pub trampoline: Trampoline,
    /// What native code calls for a procedure without native code, and for such an alternate.
    pub interpreted: [usize; 2],
    /// Returns what it is given in place of a closure.
    pub identity: usize,
    /// `stubs::STORE`, keeping every register, so that a write barrier disturbs no loop.
    pub store: usize,
    /// Takes a closure and a tuple, and calls the code in `Handover::note` with the tuple's fields.
    pub open_tuple: usize,
    /// Calls the code in `Handover::note` with the words in `Vm::args`.
    pub pass_args: usize,
}

/// The code of the thunks, in the order of their fields.
pub type ThunkCode = [Compiled; 7];

impl Thunks {
    /// # Safety
    /// These must be where the pieces of a [`ThunkCode`] have been put, ready to run.
    pub unsafe fn at(addresses: [usize; 7]) -> Thunks {
        let [trampoline, primary, alternate, identity, store, open_tuple, pass_args] = addresses;
        // SAFETY: `compile` builds it with the host's convention and these three parameters.
        let trampoline = unsafe { std::mem::transmute::<usize, Trampoline>(trampoline) };
        Thunks {
            trampoline,
            interpreted: [primary, alternate],
            identity,
            store,
            open_tuple,
            pass_args,
        }
    }
}

pub fn compile(backend: &mut Backend) -> Result<ThunkCode, String> {
    let flags = MemFlagsData::trusted();
    let trampoline = build(backend, signature(host(), 3), |builder, params| {
        let saved = builder.ins().get_pinned_reg(I64);
        builder.ins().set_pinned_reg(params[0]);
        let load = |index| builder.ins().load(I64, flags, params[2], 8 * index as i32);
        let args: Vec<_> = (0..REGISTER_ARGS).map(load).collect();
        let result = call(builder, NATIVE, params[1], &args);
        builder.ins().set_pinned_reg(saved);
        End::Return(result)
    })?;
    let mut interpret = |is_alternate: bool| {
        build(backend, signature(NATIVE, REGISTER_ARGS), |builder, params| {
            let vm = builder.ins().get_pinned_reg(I64);
            for (&param, offset) in params.iter().zip((offsets::ARGS..).step_by(8)) {
                builder.ins().store(flags, param, vm, offset);
            }
            let is_alternate = builder.ins().iconst(I64, i64::from(is_alternate));
            let frame = builder.ins().get_frame_pointer(I64);
            End::Return(call_stub(builder, stubs::INTERPRET_CALL, [is_alternate, frame]))
        })
    };
    let (primary, alternate) = (interpret(false)?, interpret(true)?);
    let identity = build(backend, signature(NATIVE, 1), |_, params| End::Return(params[0]))?;
    let store = build(backend, signature(CallConv::PreserveAll, 2), |builder, params| {
        call_stub(builder, stubs::STORE, [params[0], params[1]]);
        End::ReturnNothing
    })?;
    let open_tuple = build(backend, signature(NATIVE, 2), |builder, params| {
        let width = builder.ins().uload32(flags, params[1], HEADER + 4);
        let field = |index: usize| {
            // Past the last field it reads that again, and the callee ignores the word.
            let place = builder.ins().iconst(I64, index as i64);
            let place = if index <= 2 { place } else { builder.ins().umin(place, width) };
            let offset = builder.ins().ishl_imm_u(place, 3);
            let address = builder.ins().iadd(params[1], offset);
            builder.ins().load(I64, flags, address, HEADER)
        };
        End::GoOn(std::iter::once(params[0]).chain((1..REGISTER_ARGS).map(field)).collect())
    })?;
    let pass_args = build(backend, signature(NATIVE, 1), |builder, _| {
        let vm = builder.ins().get_pinned_reg(I64);
        let load = |index| builder.ins().load(I64, flags, vm, offsets::ARGS + 8 * index as i32);
        End::GoOn((0..REGISTER_ARGS).map(load).collect())
    })?;
    Ok([trampoline, primary, alternate, identity, store, open_tuple, pass_args])
}

fn call_stub<const N: usize>(
    builder: &mut FunctionBuilder,
    stub: Stub<N>,
    words: [ir::Value; N],
) -> ir::Value {
    let (vm, code) = (builder.ins().get_pinned_reg(I64), builder.ins().iconst(I64, stub.0 as i64));
    call(builder, host(), code, &[&[vm], &words[..]].concat())
}

fn call(
    builder: &mut FunctionBuilder,
    convention: CallConv,
    code: ir::Value,
    args: &[ir::Value],
) -> ir::Value {
    let signature = builder.import_signature(signature(convention, args.len()));
    let call = builder.ins().call_indirect(signature, code, args);
    builder.inst_results(call)[0]
}

/// How a thunk ends.
enum End {
    Return(ir::Value),
    ReturnNothing,
    /// With a tail call of the code in `Handover::note`.
    GoOn(Vec<ir::Value>),
}

/// Compiles a function of one block.
fn build(
    backend: &mut Backend,
    signature: Signature,
    body: impl FnOnce(&mut FunctionBuilder, &[ir::Value]) -> End,
) -> Result<Compiled, String> {
    let mut function = Function::with_name_signature(Default::default(), signature);
    let mut context = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(&mut function, &mut context);
    let block = builder.create_block();
    builder.append_block_params_for_function_params(block);
    builder.switch_to_block(block);
    builder.seal_block(block);
    let params = builder.block_params(block).to_vec();
    match body(&mut builder, &params) {
        End::Return(result) => builder.ins().return_(&[result]),
        End::ReturnNothing => builder.ins().return_(&[]),
        End::GoOn(args) => {
            let vm = builder.ins().get_pinned_reg(I64);
            let code = builder.ins().load(I64, MemFlagsData::trusted(), vm, offsets::NOTE);
            let signature = builder.import_signature(self::signature(NATIVE, args.len()));
            builder.ins().return_call_indirect(signature, code, &args)
        }
    };
    builder.finalize(backend.frontend_config());
    backend.compile(vec![function], Level::Quick)
}
