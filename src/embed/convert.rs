//! Conversions between the values of Rust and those of a machine.

use std::any::Any;
use std::rc::Rc;

use ozvm_runtime::{self as runtime, sym};

use super::{Context, Value};
use crate::Error;

/// A Rust value that a machine can be given.
///
/// | Rust | ML | Oz |
/// |---|---|---|
/// | `()`, `bool`, `f64`, integers | the same | the same |
/// | `String`, `&str` | a string | a string; from Oz, any virtual string |
/// | `Vec<T>` | a list | a list |
/// | tuples of 2 to 6 | a tuple | a tuple with the label `#` |
/// | [`Atom`], [`Record`], [`Native`], [`Value`] | see there | |
pub trait ToValue {
    /// Converts it. An implementation makes a value of one of the types above.
    fn to_value(self, context: &mut Context) -> Result<Value, Error>;
}

/// A Rust value that a machine's can be read as; see [`ToValue`].
pub trait FromValue: Sized {
    /// Converts it. It may be called again, if a part of the value was not determined yet.
    fn from_value(value: &Value, context: &mut Context) -> Result<Self, Error>;
}

/// An atom. In ML, one with a capital first letter is the constructor of that spelling.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Atom(pub String);

/// A record, or a constructor with its arguments. A feature is an atom or the digits of an integer:
/// `SOME x` has the one feature `1`, and the label of an ML record is `#`.
#[derive(Clone, Debug)]
pub struct Record {
    /// As an [`Atom`] spells it.
    pub label: String,
    /// Each feature with its field.
    pub fields: Vec<(String, Value)>,
}

/// Rust data that a program can hold and pass back, but not look into. The machine lets go of it
/// when a collection finds it unreachable.
#[derive(Debug)]
pub struct Native<T>(pub Rc<T>);

impl ToValue for Value {
    fn to_value(self, context: &mut Context) -> Result<Value, Error> {
        self.get(context.vm()).map(|_| self)
    }
}

impl ToValue for &Value {
    fn to_value(self, context: &mut Context) -> Result<Value, Error> {
        self.clone().to_value(context)
    }
}

impl FromValue for Value {
    fn from_value(value: &Value, context: &mut Context) -> Result<Value, Error> {
        value.to_value(context)
    }
}

/// Both conversions for types without parts.
macro_rules! scalars {
    ($($type:ty, $expected:literal, $make:expr, $read:expr;)*) => {$(
        impl ToValue for $type {
            fn to_value(self, context: &mut Context) -> Result<Value, Error> {
                let make: fn(&mut runtime::Vm, &$type) -> runtime::Value = $make;
                context.build(&[], |vm, _| Ok(make(vm, &self)))
            }
        }

        impl FromValue for $type {
            fn from_value(value: &Value, context: &mut Context) -> Result<$type, Error> {
                context.expect($expected, value, $read)
            }
        }
    )*};
}

macro_rules! integers {
    ($($type:ty),*) => {
        scalars! {$(
            $type, "an integer in range", |vm, &n| vm.integer(&n.into()),
                |_, value| value.as_integer()?.try_into().ok();
        )*}
    };
}

integers!(i32, i64, i128, u8, u32, u64, usize);

scalars! {
    (), "unit", |_, ()| sym::UNIT, |_, value| (value == sym::UNIT).then_some(());
    bool, "a boolean", |_, &truth| runtime::Value::bool(truth),
        |_, value| [sym::TRUE, sym::FALSE].contains(&value).then_some(value == sym::TRUE);
    f64, "a real", |vm, &real| vm.real(real), |_, value| value.as_real();
    Atom, "an atom", |vm, atom| vm.label(&atom.0), |vm, value| Some(Atom(vm.spelling(value)?.into()));
}

impl ToValue for &str {
    fn to_value(self, context: &mut Context) -> Result<Value, Error> {
        context.build(&[], |vm, _| vm.text(self.as_bytes()))
    }
}

impl ToValue for String {
    fn to_value(self, context: &mut Context) -> Result<Value, Error> {
        self.as_str().to_value(context)
    }
}

impl FromValue for String {
    fn from_value(value: &Value, context: &mut Context) -> Result<String, Error> {
        let bytes =
            context.step(std::slice::from_ref(value), |vm, text| vm.expect_text(text[0]))?;
        String::from_utf8(bytes).map_err(|_| Error::msg("a string is not UTF-8"))
    }
}

impl<T: ToValue> ToValue for Vec<T> {
    fn to_value(self, context: &mut Context) -> Result<Value, Error> {
        let elements = self.into_iter().map(|element| context.make(element));
        let elements = elements.collect::<Result<Vec<_>, _>>()?;
        context.build(&elements, |vm, elements| Ok(vm.list(elements)))
    }
}

impl<T: FromValue> FromValue for Vec<T> {
    fn from_value(value: &Value, context: &mut Context) -> Result<Vec<T>, Error> {
        let split = |vm: &runtime::Vm, list: runtime::Value| match list.as_cons() {
            Some(cell) => Some(Some([cell.head(), cell.tail()].map(|part| Value::new(vm, part)))),
            None => (list == sym::NIL).then_some(None),
        };
        let (mut rest, mut elements, mut cycle) = (value.clone(), Vec::new(), value.clone());
        while let Some([head, tail]) = context.expect("a list", &rest, split)? {
            elements.push(context.read(&head)?);
            // A cyclic list comes back to a cell that was noted at a power of two.
            if tail.get(context.vm())?.follow() == cycle.get(context.vm())?.follow() {
                return Err(Error::msg("a list is cyclic"));
            }
            if elements.len().is_power_of_two() {
                cycle = tail.clone();
            }
            rest = tail;
        }
        Ok(elements)
    }
}

impl ToValue for Record {
    fn to_value(self, context: &mut Context) -> Result<Value, Error> {
        let (features, fields): (Vec<_>, Vec<_>) = self.fields.into_iter().unzip();
        context.build(&fields, |vm, fields| {
            let number = |text: &str| runtime::Value::try_int(text.parse().ok()?);
            let features =
                features.iter().map(|text| number(text).unwrap_or_else(|| vm.feature_named(text)));
            let fields = features.zip(fields.iter().copied()).collect();
            let label = vm.label(&self.label);
            vm.record(label, fields)
        })
    }
}

impl FromValue for Record {
    fn from_value(value: &Value, context: &mut Context) -> Result<Record, Error> {
        context.expect("a record without names", value, |vm, record| {
            let text = |tag: runtime::Value| match tag.as_integer() {
                Some(n) => Some(n.to_string()),
                None => vm.spelling(tag).map(String::from),
            };
            let (label, features) = vm.label_and_features(record)?;
            let fields = features.into_iter().zip(record.fields());
            let fields = fields.map(|(tag, field)| Some((text(tag)?, Value::new(vm, field.get()))));
            Some(Record { label: text(label)?, fields: fields.collect::<Option<_>>()? })
        })
    }
}

impl<T: Any> ToValue for Native<T> {
    fn to_value(self, context: &mut Context) -> Result<Value, Error> {
        context.build(&[], |vm, _| Ok(vm.wrap(self.0.clone())))
    }
}

impl<T: Any> FromValue for Native<T> {
    fn from_value(value: &Value, context: &mut Context) -> Result<Native<T>, Error> {
        context.expect(std::any::type_name::<T>(), value, |vm, value| vm.unwrap(value).map(Native))
    }
}

macro_rules! tuples {
    ($($width:literal ($($part:ident $index:tt),*))*) => {$(
        impl<$($part: ToValue),*> ToValue for ($($part,)*) {
            fn to_value(self, context: &mut Context) -> Result<Value, Error> {
                let parts = [$(context.make(self.$index)?),*];
                context.build(&parts, |vm, parts| vm.tuple(sym::TUPLE, parts))
            }
        }

        impl<$($part: FromValue),*> FromValue for ($($part,)*) {
            fn from_value(value: &Value, context: &mut Context) -> Result<Self, Error> {
                let parts = tuple_parts(value, $width, context)?;
                Ok(($(context.read(&parts[$index])?,)*))
            }
        }
    )*};
}

tuples! {
    2 (A 0, B 1)
    3 (A 0, B 1, C 2)
    4 (A 0, B 1, C 2, D 3)
    5 (A 0, B 1, C 2, D 3, E 4)
    6 (A 0, B 1, C 2, D 3, E 4, F 5)
}

fn tuple_parts(value: &Value, width: i64, context: &mut Context) -> Result<Vec<Value>, Error> {
    context.expect(&format!("a tuple of {width}"), value, |vm, tuple| {
        let positions = (1..=width).map(runtime::Value::int).collect();
        (vm.label_and_features(tuple)? == (sym::TUPLE, positions))
            .then(|| tuple.fields().iter().map(|field| Value::new(vm, field.get())).collect())
    })
}
