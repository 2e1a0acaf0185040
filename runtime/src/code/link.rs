//! Turning a unit into a module of this machine.

use std::cell::{Cell, OnceCell};

use ozvm_bytecode::{Const, ConstId, ProcId, ShapeId, Unit, verify};

use super::{Entry, Module, Pools, Proc};
use crate::heap::{Allocator, ConstantSpace};
use crate::layout::CLOSURE_CAPTURES;
use crate::{Header, Kind, SymbolKind, Value, Vm, builtins, sym};

/// Why a unit cannot be loaded.
#[derive(Debug)]
pub struct LinkError(String);

impl std::fmt::Display for LinkError {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for LinkError {}

impl Vm {
    /// The module is freed once no value or frame refers to it, unless it is pinned.
    pub fn load(&mut self, unit: Unit) -> Result<&'static Module, LinkError> {
        verify(&unit).map_err(|error| LinkError(error.to_string()))?;
        self.link_unit(unit, &[])
    }

    /// For a unit that has been verified. Its first constants are these names, and any others new.
    pub(crate) fn link_unit(
        &mut self,
        unit: Unit,
        names: &[Value],
    ) -> Result<&'static Module, LinkError> {
        let find = |wanted: &ozvm_bytecode::Builtin| {
            let builtin = builtins::find(&wanted.name).filter(|found| found.arity == wanted.arity);
            builtin.ok_or_else(|| LinkError(format!("no builtin {}/{}", wanted.name, wanted.arity)))
        };
        let builtins = unit.builtins.iter().map(find).collect::<Result<_, _>>()?;
        let first_id = self.modules.free_ids(unit.procs.len());
        let first_id = first_id.ok_or_else(|| LinkError("too many procedures".into()))?;
        let module = self.modules.adopt(Module {
            globals: (0..unit.globals).map(|_| Cell::new(Value::HOLE)).collect(),
            unit,
            first_id,
            builtins,
            procs: OnceCell::new(),
            pools: OnceCell::new(),
            embedded: Default::default(),
            is_marked: Cell::new(false),
        });
        let mut primaries: Vec<u32> = (0..module.unit.procs.len() as u32).collect();
        for (code, id) in module.unit.procs.iter().zip(0..) {
            code.alternate.inspect(|alternate| primaries[alternate.index()] = id);
        }
        let procs = module.unit.procs.iter().zip(0..).map(|(code, id)| Proc {
            signature: code.signature,
            entry: Entry::default(),
            header: Header::new(
                Kind::Closure,
                first_id + primaries[id as usize],
                CLOSURE_CAPTURES + code.captures as usize,
            ),
            first_op: Cell::new(std::ptr::null()),
            closure: Cell::new(Value::HOLE),
            alternate: Cell::new(None),
            is_alternate: primaries[id as usize] != id,
            id: ProcId(id),
            module,
            code,
            body: OnceCell::new(),
        });
        module.procs.get_or_init(|| procs.collect());
        for proc in module.procs() {
            proc.alternate.set(proc.code.alternate.map(|id| module.proc(id)));
            proc.entry.code.set(self.modules.default_entry(proc));
        }
        let pools = self.make_pools(module, names)?;
        module.pools.get_or_init(|| pools);
        self.check_tables();
        Ok(module)
    }

    /// The meaning of `Global`. A variable in the slot gives way to its binding once that is final.
    pub fn read_global(&mut self, slot: &Cell<Value>) -> Value {
        if self.trail.is_empty() {
            self.store(slot, slot.get().follow());
        }
        slot.get()
    }

    fn make_pools(&mut self, module: &'static Module, names: &[Value]) -> Result<Pools, LinkError> {
        let unit = &module.unit;
        let mut space = ConstantSpace::default();
        for proc in
            module.procs().iter().filter(|proc| proc.code.captures == 0 && !proc.is_alternate)
        {
            proc.closure.set(space.closure(proc, |_| Value::HOLE));
            proc.alternate().inspect(|alternate| alternate.closure.set(proc.closure()));
        }
        let mut consts: Vec<Value> = Vec::with_capacity(unit.consts.len());
        for constant in &unit.consts {
            let at = |id: &ConstId| consts[id.index()];
            let value = match constant {
                Const::Int(n) => self.symbols.intern_integer(n),
                Const::Real(real) => space.real(*real),
                Const::Word(word) => space.word(*word),
                Const::Char(byte) => Value::char(*byte),
                Const::String(bytes) => space.string(bytes),
                Const::Unit => sym::UNIT,
                Const::Bool(truth) => Value::bool(*truth),
                Const::Atom(text) => self.symbols.intern(SymbolKind::Atom, text),
                Const::Constructor(text) => self.symbols.intern(SymbolKind::Constructor, text),
                Const::Name(_) if let Some(&name) = names.get(consts.len()) => name,
                Const::Name(text) => self.symbols.constant_name(text),
                Const::Hole => Value::HOLE,
                Const::Cons(head, tail) => space.cons(at(head), at(tail)),
                Const::Record(shape, fields) => {
                    let header = self.link_shape(unit, *shape, &consts)?;
                    space.object(header, |index| at(&fields[index])).value()
                }
                Const::Closure(proc) => module.proc(*proc).closure(),
            };
            consts.push(value);
        }
        let shapes = (0..unit.shapes.len() as u32).map(ShapeId);
        let headers = shapes.map(|id| self.link_shape(unit, id, &consts));
        Ok(Pools { headers: headers.collect::<Result<_, _>>()?, consts, space })
    }

    fn link_shape(
        &mut self,
        unit: &Unit,
        id: ShapeId,
        consts: &[Value],
    ) -> Result<Header, LinkError> {
        let shape = &unit.shapes[id.index()];
        let features: Vec<Value> = shape.features.iter().map(|id| consts[id.index()]).collect();
        let arity = self.shapes.arity(&features);
        let header = self.shapes.header(consts[shape.label.index()], arity);
        header.ok_or_else(|| LinkError("too many shapes of record".into()))
    }
}
