//! Checking stored code, and making a module of it.

use ozvm_bytecode::wire::{Decoded, malformed};
use ozvm_bytecode::{Const, Instr, Key, Unit, verify};

use super::layout::{Code, Literal};
use super::{Failure, Fault};
use crate::{Module, Value, Vm};

/// The analysis of live registers takes a bit for each register at each instruction. A compiler
/// needs few registers in a long procedure.
const MAX_LIVENESS_BITS: usize = 1 << 30;

impl Code {
    pub fn check(&self, literals: &[Literal]) -> Decoded<()> {
        let Code { unit, names, globals, .. } = self;
        if unit
            .procs
            .iter()
            .any(|proc| proc.code.len() * proc.registers as usize > MAX_LIVENESS_BITS)
        {
            return malformed("a procedure is too large");
        }
        let is_name = |constant: &Const| matches!(constant, Const::Name(_));
        let fits = |(constant, index)| match constant {
            &Const::Closure(_) => false,
            _ => is_name(constant) == (index < names.len()),
        };
        let is_named =
            |&index: &u32| matches!(literals.get(index as usize), Some(Literal::Name(..)));
        if !unit.consts.iter().zip(0..).all(fits)
            || names.len() > unit.consts.len()
            || !names.iter().all(is_named)
            || globals.len() != unit.globals as usize
        {
            return malformed("its code does not fit its constants");
        }
        verify(unit).or_else(|fault| malformed(format!("its code is not valid: {fault}")))
    }

    /// Which procedures can have no closure.
    pub fn alternates(&self) -> Vec<bool> {
        let mut alternates = vec![false; self.unit.procs.len()];
        self.unit
            .procs
            .iter()
            .filter_map(|p| p.alternate)
            .for_each(|id| alternates[id.index()] = true);
        alternates
    }
}

/// Names are ordered by their age in a machine, so records that have several among their features
/// may have their fields in another order here.
fn reorder_fields(unit: &mut Unit, names: &[Value]) {
    // For each shape, the old position of each field.
    let (mut orders, mut moves_any) = (Vec::new(), false);
    for shape in &mut unit.shapes {
        let mut order: Vec<usize> = (0..shape.features.len()).collect();
        order.sort_by_key(|&at| names.get(shape.features[at].index()).map(|name| name.bits()));
        shape.features = order.iter().map(|&at| shape.features[at]).collect();
        moves_any |= !order.is_sorted();
        orders.push(order);
    }
    if !moves_any {
        return;
    }
    fn permute<T: Copy>(fields: &mut [T], order: &[usize]) {
        let old = fields.to_vec();
        fields.iter_mut().zip(order).for_each(|(field, &at)| *field = old[at]);
    }
    for constant in &mut unit.consts {
        if let Const::Record(shape, fields) = constant {
            permute(fields, &orders[shape.index()]);
        }
    }
    for instr in unit.procs.iter_mut().flat_map(|proc| &mut proc.code) {
        match instr {
            Instr::Record { shape, fields, .. } => permute(fields, &orders[shape.index()]),
            Instr::Switch { cases, .. } => {
                for case in cases {
                    let Key::Record(shape) = case.key else { continue };
                    for load in &mut case.loads {
                        let place =
                            orders[shape.index()].iter().position(|&at| at == load.index as usize);
                        load.index = place.map_or(load.index, |place| place as u32);
                    }
                }
            }
            _ => {}
        }
    }
}

impl Vm {
    /// The code must have been checked. Its globals are not set. The module takes its unit.
    pub(super) fn link_stored(
        &mut self,
        code: &mut Code,
        literals: &[Value],
    ) -> Result<&'static Module, Failure> {
        let names: Vec<_> = code.names.iter().map(|&index| literals[index as usize]).collect();
        if rustc_hash::FxHashSet::from_iter(&names).len() < names.len() {
            return Err(Fault::Damaged("its code has a name twice".into()).into());
        }
        let mut unit = std::mem::replace(&mut code.unit, Unit::synthetic("", Vec::new()));
        if names.len() > 1 {
            reorder_fields(&mut unit, &names);
        }
        let unusable =
            |error| Fault::Unusable(format!("its code cannot be linked: {error}")).into();
        self.link_unit(unit, &names).map_err(unusable)
    }
}
