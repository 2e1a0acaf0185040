//! Functions of the host that native code calls. The number of operands is in each one's type, so
//! a call with too many or too few does not compile.

use ozvm_bytecode::{ArithOp, CompareOp, Signature};
use ozvm_runtime::Value;

/// Takes `&mut Vm` and `N` words. It may allocate.
#[derive(Clone, Copy)]
pub struct Stub<const N: usize>(pub *const ());

/// Takes `&Vm` and `N` words. It changes nothing that native code keeps in registers.
#[derive(Clone, Copy)]
pub struct Query<const N: usize>(pub *const ());

/// A type that the host's convention passes in one integer register.
pub trait Word {}

impl Word for Value {}
impl Word for usize {}
impl Word for bool {}
impl Word for ArithOp {}
impl Word for CompareOp {}
impl Word for Signature {}
impl<T> Word for &T {}

/// For counting operands; it refuses a type that is no word.
pub const fn one<T: Word>() -> usize {
    1
}

/// Defines constants of the type `Stub` or `Query`, each from its operands and its body.
macro_rules! stubs {
    (@vm Stub) => { &mut ozvm_runtime::Vm };
    (@vm Query) => { &ozvm_runtime::Vm };
    ($($(#[$doc:meta])* $kind:ident $name:ident($vm:pat_param $(, $arg:ident: $type:ty)*)
        -> $result:ty $body:block)*
    ) => {$(
        $(#[$doc])*
        pub const $name: $crate::stub::$kind<{ 0 $(+ $crate::stub::one::<$type>())* }> = {
            extern "C" fn run($vm: stubs!(@vm $kind) $(, $arg: $type)*) -> $result $body
            $crate::stub::one::<$result>();
            $crate::stub::$kind(run as *const ())
        };
    )*};
}

pub(crate) use stubs;
