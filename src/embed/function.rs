//! The arguments of calls in both directions, and Rust functions as the machine's.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use ozvm_runtime::{self as runtime, HostFunction, Stop};

use super::{Context, FromValue, ToValue, Value};
use crate::Error;

mod sealed {
    pub trait Tuple {}
}

/// The arguments of [`Vm::call`](crate::Vm::call): a tuple of up to six, such as `()` or `(1,)`.
pub trait Arguments: sealed::Tuple {
    #[doc(hidden)]
    fn to_values(self, context: &mut Context) -> Result<Vec<Value>, Error>;
}

/// What a function of [`Vm::register`](crate::Vm::register) takes: a tuple of up to six.
pub trait Parameters: sealed::Tuple + Sized {
    #[doc(hidden)]
    const COUNT: u8;

    #[doc(hidden)]
    fn from_values(values: &[Value], context: &mut Context) -> Result<Self, Error>;
}

macro_rules! tuples {
    ($($count:literal ($($part:ident $index:tt),*))*) => {$(
        impl<$($part),*> sealed::Tuple for ($($part,)*) {}

        impl<$($part: ToValue),*> Arguments for ($($part,)*) {
            fn to_values(self, _context: &mut Context) -> Result<Vec<Value>, Error> {
                Ok(vec![$(_context.make(self.$index)?),*])
            }
        }

        impl<$($part: FromValue),*> Parameters for ($($part,)*) {
            const COUNT: u8 = $count;

            fn from_values(_values: &[Value], _context: &mut Context) -> Result<Self, Error> {
                Ok(($(_context.read(&_values[$index])?,)*))
            }
        }
    )*};
}

tuples! {
    0 ()
    1 (A 0)
    2 (A 0, B 1)
    3 (A 0, B 1, C 2)
    4 (A 0, B 1, C 2, D 3)
    5 (A 0, B 1, C 2, D 3, E 4)
    6 (A 0, B 1, C 2, D 3, E 4, F 5)
}

fn call<P: Parameters, R: ToValue>(
    vm: &mut runtime::Vm,
    args: &[runtime::Value],
    function: &dyn Fn(P) -> Result<R, String>,
) -> Result<runtime::Value, Stop> {
    let args: Vec<_> = args.iter().map(|&arg| Value::new(vm, arg)).collect();
    let mut context = Context::inside(vm);
    let message = |error: Error| error.to_string().replacen("error: ", "", 1);
    // A panic must not unwind through native code.
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        let parameters = P::from_values(&args, &mut context).map_err(message)?;
        let result = context.stop().map_or_else(|| function(parameters), |_| Err(String::new()))?;
        context.make(result).and_then(|result| result.get(context.vm())).map_err(message)
    }));
    match (
        context.stop(),
        outcome.unwrap_or_else(|_| Err("a function of the host panicked".into())),
    ) {
        (Some(stop), _) => Err(stop),
        (None, outcome) => {
            outcome.map_err(|message| vm.raise_message(["Fail", "host", "failed"], &message))
        }
    }
}

pub(super) fn make<P: Parameters, R: ToValue>(
    context: &mut Context,
    function: impl Fn(P) -> Result<R, String> + 'static,
) -> Result<Value, Error> {
    let function = Rc::new(function);
    context.build(&[], |vm, _| {
        let function = function.clone();
        vm.host_function(
            P::COUNT,
            HostFunction(Box::new(move |vm, args| call(vm, args, &*function))),
        )
    })
}
