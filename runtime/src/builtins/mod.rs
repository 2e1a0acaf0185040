//! The functions that bytecode calls by name.
//!
//! A builtin checks all its operands before it has any effect, since it runs again after a wait.

mod bounds;
mod operands;

use std::collections::HashMap;
use std::sync::LazyLock;

use ozvm_bytecode::builtins::{Description, Yields, describe};

use crate::{Kind, Stop, Value, Vm, sym};

pub type Outcome = Result<Value, Stop>;

pub struct Builtin {
    pub name: &'static str,
    pub arity: u32,
    /// Takes exactly `arity` arguments.
    pub run: fn(&mut Vm, &[Value]) -> Outcome,
    pub description: &'static Description,
}

impl Builtin {
    const fn new(name: &'static str, arity: usize, run: fn(&mut Vm, &[Value]) -> Outcome) -> Self {
        let description = describe(name).expect("the table of builtins has no row for this one");
        assert!(description.arity as usize == arity, "the table of builtins has another arity");
        Builtin { name, arity: description.arity, run, description }
    }

    /// Whether an outcome has the type that the table of builtins promises.
    pub fn may_give(&self, outcome: Outcome) -> bool {
        let Ok(result) = outcome else { return true };
        match self.description.result {
            Yields::Any => true,
            Yields::Determined => result.as_transient().is_none(),
            Yields::Immediate => result.is_immediate(),
            Yields::Unit => result == sym::UNIT,
            Yields::Bool => matches!(result, sym::TRUE | sym::FALSE),
            Yields::SmallInt => result.is_int(),
            Yields::Char => result.as_char().is_some(),
            Yields::Real => result.as_real().is_some(),
            Yields::String => result.as_kind(Kind::String).is_some(),
            Yields::Cell => result.as_kind(Kind::Cell).is_some(),
        }
    }
}

/// Defines a module's `BUILTINS`: each is a name, the machine and its operands, and a body.
/// Each also needs a row in `ozvm_bytecode::builtins::TABLE`.
/// After `as` comes the name under which Oz reports an operand of the wrong type.
macro_rules! builtins {
    ($($name:literal $(as $operation:literal)? ($vm:pat_param $(, $arg:ident)*) $body:block)*) => {
        pub(in crate::builtins) static BUILTINS: &[$crate::builtins::Builtin] = &[$(
            $crate::builtins::Builtin::new(
                $name,
                <[&str]>::len(&[$(stringify!($arg)),*]),
                |vm, args| {
                    let &[$($arg),*] = args else { unreachable!("the linker checks arities") };
                    let body = |$vm: &mut $crate::Vm| -> $crate::builtins::Outcome { $body };
                    body(vm)$(.inspect_err(|&stop| vm.name_operation(stop, $operation, args)))?
                },
            ),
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
mod pack;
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
    pack,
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

#[cfg(test)]
mod tests {
    use ozvm_bytecode::builtins::TABLE;

    use super::SUBJECTS;

    #[test]
    fn each_row_of_the_table_has_exactly_one_body() {
        let bodies = SUBJECTS.iter().copied().flatten();
        let mut bodies: Vec<_> = bodies.map(|builtin| (builtin.name, builtin.arity)).collect();
        bodies.sort_unstable();
        assert_eq!(bodies, Vec::from_iter(TABLE.iter().map(|row| (row.name, row.arity))));
    }
}
