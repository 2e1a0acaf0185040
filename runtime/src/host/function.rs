//! Functions of the host, as procedures that a program can call.

use std::rc::Rc;

use ozvm_bytecode::{
    Builtin, BuiltinId, Const, ConstId, Dst, Instr, Load, Proc, ProcId, Reg, Signature, Unit,
};

use crate::{Dialect, Halt, Stop, Value, Vm};

type Body = dyn Fn(&mut Vm, &[Value]) -> Result<Value, Stop>;

/// Like a builtin, it must have no effect before it waits.
pub struct HostFunction(pub Box<Body>);

const NAME: &str = "<host>";
const WRAPPER: ProcId = ProcId(1);

/// A procedure that passes the host function that it has captured, and a list of its first `count`
/// arguments, to `host.call`. With `binds`, one more argument gets the result.
fn wrapper(signature: Signature, count: u8, binds: bool) -> Proc {
    let [function, list] = [1, 2].map(|offset| signature.args() as u32 + offset);
    let loads = [Load { dst: Dst(function), index: 0 }].into();
    let mut code = vec![
        Instr::Captures { closure: Reg::CLOSURE, loads },
        Instr::Const { dst: Dst(list), value: ConstId(0) },
    ];
    let cons = |arg| Instr::Cons { dst: Dst(list), head: Reg(arg), tail: Reg(list) };
    code.extend((1..=u32::from(count)).rev().map(cons));
    let builtin = |id, first| Instr::Builtin {
        dst: Dst(list),
        builtin: BuiltinId(id),
        args: [Reg(first), Reg(list)].into(),
    };
    code.push(builtin(0, function));
    code.extend(binds.then(|| builtin(1, u32::from(count) + 1)));
    code.push(Instr::Return { src: Reg(list) });
    Proc { captures: 1, ..Proc::synthetic(NAME, signature, list + 1, code) }
}

fn unit(dialect: Dialect, count: u8) -> Unit {
    let procs = match dialect {
        Dialect::Ml => vec![wrapper(Signature::tupled(count.max(1)), count, false)],
        Dialect::Oz => vec![
            Proc {
                alternate: Some(ProcId(2)),
                ..wrapper(Signature::function(count), count, false)
            },
            wrapper(Signature::procedure(count + 1), count, true),
        ],
    };
    let builtins =
        ["host.call", "unify"].map(|name| Builtin { name: name.into(), arity: 2 }).into();
    Unit { consts: vec![Const::Atom("nil".into())], builtins, ..Unit::synthetic(NAME, procs) }
}

impl Vm {
    /// A function of fewer than 255 arguments: in ML of a tuple or `()`, in Oz with a result.
    pub fn host_function(&mut self, arity: u8, function: HostFunction) -> Result<Value, Stop> {
        let module = match self.host.wrappers.get(&arity) {
            Some(&module) => module,
            None => {
                let loaded = self.load(unit(self.dialect, arity));
                let module = loaded.map_err(|_| self.halt(Halt::Limit("too many procedures")))?;
                self.pin(module);
                *self.host.wrappers.entry(arity).or_insert(module)
            }
        };
        let function = self.wrap(Rc::new(function));
        Ok(self.closure(module.proc(WRAPPER), |_| function))
    }

    pub(crate) fn call_host(&mut self, function: Value, args: Value) -> Result<Value, Stop> {
        let Some(function) = self.unwrap::<HostFunction>(function.follow()) else {
            return Err(self.unexpected("a function of the host", function));
        };
        let args = self.expect_list(args)?;
        function.0(self, &args)
    }
}
