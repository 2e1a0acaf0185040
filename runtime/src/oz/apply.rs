//! Calls whose number of arguments is known only at run time.
//!
//! Every call instruction has a fixed signature, so each number gets a small procedure of its own.

use ozvm_bytecode::{Callee, Const, ConstId, Dst, Instr, Pc, Proc, ProcId, Reg, Signature, Unit};

const NAME: &str = "Procedure.apply";
const PROCEDURE: Reg = Reg(1);
const TUPLE: Reg = Reg(2);
const FIRST_FIELD: u32 = 3;

pub(super) const APPLY: ProcId = ProcId(1);

/// A unit in which `APPLY` is `{Apply P T}`: it calls `P` with the `count` fields of the tuple `T`.
pub(super) fn applier(count: u8) -> Unit {
    let fields = 0..u32::from(count);
    let load = |index| Instr::Field {
        record: TUPLE,
        feature: ConstId(index),
        missing: Pc(fields.end + 1),
        undecided: None,
        dst: Dst(FIRST_FIELD + index),
    };
    let call = Instr::TailCall {
        callee: Callee::Value(PROCEDURE),
        signature: Signature::procedure(count),
        args: fields.clone().map(|index| Reg(FIRST_FIELD + index)).collect(),
    };
    let too_narrow = Instr::Raise { src: TUPLE, again: false };
    let code = fields.clone().map(load).chain([call, too_narrow]).collect();
    let apply = Proc::synthetic(NAME, Signature::procedure(2), FIRST_FIELD + fields.end, code);
    let consts = (1..=count).map(|feature| Const::Int(feature.into())).collect();
    Unit { consts, ..Unit::synthetic(NAME, vec![apply]) }
}
