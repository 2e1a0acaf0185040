//! The functions that bytecode calls by name.
//!
//! A builtin checks all its operands before it has any effect, since it runs again after a wait.

mod bounds;
mod operands;

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::{Stop, Value, Vm};

pub type Outcome = Result<Value, Stop>;

pub struct Builtin {
    pub name: &'static str,
    pub arity: u32,
    /// Takes exactly `arity` arguments.
    pub run: fn(&mut Vm, &[Value]) -> Outcome,
}

/// Defines a module's `BUILTINS`: each is a name, the machine and its operands, and a body.
/// After `as` comes the name under which Oz reports an operand of the wrong type.
macro_rules! builtins {
    ($($name:literal $(as $operation:literal)? ($vm:pat_param $(, $arg:ident)*) $body:block)*) => {
        pub(in crate::builtins) static BUILTINS: &[$crate::builtins::Builtin] = &[$(
            $crate::builtins::Builtin {
                name: $name,
                arity: <[&str]>::len(&[$(stringify!($arg)),*]) as u32,
                run: |vm, args| {
                    let &[$($arg),*] = args else { unreachable!("the linker checks arities") };
                    let body = |$vm: &mut $crate::Vm| -> $crate::builtins::Outcome { $body };
                    body(vm)$(.inspect_err(|&stop| vm.name_operation(stop, $operation, args)))?
                },
            },
        )*];
    };
}

macro_rules! subjects {
    ($($($module:ident)::+),*) => {
        static SUBJECTS: &[&[Builtin]] = &[$($($module)::+::BUILTINS),*];
    };
}

mod array;
mod cell;
mod clock;
mod file;
mod host;
mod integer;
mod library;
mod os;
mod oz;
mod pickle;
mod real;
mod record;
mod slot;
mod space;
mod string;
mod system;
mod thread;
mod word;

subjects!(
    array,
    cell,
    clock,
    file,
    host,
    integer,
    library,
    os,
    oz::array,
    oz::bits,
    oz::char,
    oz::control,
    oz::dictionary,
    oz::number,
    oz::open_record,
    oz::property,
    oz::record,
    oz::syntax,
    oz::system,
    oz::text,
    oz::url,
    oz::value,
    pickle,
    real,
    record,
    slot,
    space,
    string,
    system,
    thread,
    word
);

pub fn find(name: &str) -> Option<&'static Builtin> {
    static BY_NAME: LazyLock<HashMap<&str, &Builtin>> = LazyLock::new(|| {
        SUBJECTS.iter().copied().flatten().map(|builtin| (builtin.name, builtin)).collect()
    });
    BY_NAME.get(name).copied()
}
