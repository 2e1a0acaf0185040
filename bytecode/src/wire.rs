//! The bytes that stored values and code are made of. `docs/pickle-format.md` describes them.
//!
//! Users keep these bytes, so what is written here must stay readable. Nothing in them depends on
//! the order of a Rust declaration: every choice between forms is stored by its name.

use std::collections::HashMap;
use std::fmt;

use num_bigint::{BigInt, Sign};

/// What is wrong with stored bytes.
#[derive(Debug)]
pub struct Malformed(pub String);

impl fmt::Display for Malformed {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

pub type Decoded<T> = Result<T, Malformed>;

#[cold]
pub fn malformed<T>(why: impl Into<String>) -> Decoded<T> {
    Err(Malformed(why.into()))
}

#[derive(Default)]
pub struct Writer {
    pub bytes: Vec<u8>,
    tags: HashMap<&'static str, u64>,
}

impl Writer {
    /// Seven bits to a byte, the lowest first. A set top bit says that more follow.
    #[inline]
    pub fn number(&mut self, mut n: u64) {
        while n >= 0x80 {
            self.bytes.push(n as u8 | 0x80);
            n >>= 7;
        }
        self.bytes.push(n as u8);
    }

    pub fn count(&mut self, count: usize) {
        self.number(count as u64);
    }

    pub fn blob(&mut self, bytes: &[u8]) {
        self.count(bytes.len());
        self.bytes.extend(bytes);
    }

    /// The name of a form. Only its first use spells it out.
    pub fn tag(&mut self, name: &'static str) {
        let next = self.tags.len() as u64;
        let number = *self.tags.entry(name).or_insert(next);
        self.number(number);
        if number == next {
            self.blob(name.as_bytes());
        }
    }

    pub fn put(&mut self, value: &impl Wire) {
        value.write(self);
    }
}

/// It never allocates more than a constant times the bytes that it has read.
#[derive(Clone)]
pub struct Reader<'a> {
    rest: &'a [u8],
    tags: Vec<&'a str>,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Reader<'a> {
        Reader { rest: bytes, tags: Vec::new() }
    }

    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    #[inline]
    pub fn array<const N: usize>(&mut self) -> Decoded<[u8; N]> {
        let Some((bytes, rest)) = self.rest.split_first_chunk() else {
            return malformed("it ends in the middle");
        };
        self.rest = rest;
        Ok(*bytes)
    }

    #[inline(always)]
    pub fn number(&mut self) -> Decoded<u64> {
        // Code is nearly all numbers of up to three bytes.
        let (n, rest) = match *self.rest {
            [a @ ..0x80, ref rest @ ..] => (a.into(), rest),
            [a, b @ ..0x80, ref rest @ ..] => (u64::from(a & 0x7f) | u64::from(b) << 7, rest),
            [a, b, c @ ..0x80, ref rest @ ..] => {
                (u64::from(a & 0x7f) | u64::from(b & 0x7f) << 7 | u64::from(c) << 14, rest)
            }
            _ => return self.long_number(),
        };
        self.rest = rest;
        Ok(n)
    }

    fn long_number(&mut self) -> Decoded<u64> {
        let mut n = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let [byte] = self.array()?;
            n |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 && (shift < 63 || byte < 2) {
                return Ok(n);
            }
        }
        malformed("a number is too large")
    }

    /// The number of things that follow, of which each takes a byte at least.
    #[inline]
    pub fn count(&mut self) -> Decoded<usize> {
        match usize::try_from(self.number()?) {
            Ok(count) if count <= self.rest.len() => Ok(count),
            _ => malformed("a length goes past its end"),
        }
    }

    /// A number below `bound`.
    #[inline]
    pub fn index(&mut self, bound: usize, what: &str) -> Decoded<usize> {
        match usize::try_from(self.number()?) {
            Ok(index) if index < bound => Ok(index),
            _ => malformed(format!("it refers to a missing {what}")),
        }
    }

    pub fn blob(&mut self) -> Decoded<&'a [u8]> {
        let length = self.count()?;
        Ok(self.rest.split_off(..length).unwrap_or_default())
    }

    pub fn text(&mut self) -> Decoded<&'a str> {
        str::from_utf8(self.blob()?).or_else(|_| malformed("a text is not UTF-8"))
    }

    #[inline]
    pub fn tag(&mut self) -> Decoded<&'a str> {
        let index = self.index(self.tags.len() + 1, "tag")?;
        if index == self.tags.len() {
            let name = self.text()?;
            self.tags.push(name);
        }
        Ok(self.tags[index])
    }

    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Decoded<T>) -> Decoded<Vec<T>> {
        // A count may be false, so only so much room is made before the items are there.
        const TRUSTED_COUNT: usize = 1 << 10;
        let count = self.count()?;
        let mut items = Vec::with_capacity(count.min(TRUSTED_COUNT));
        for _ in 0..count {
            items.push(item(self)?);
        }
        Ok(items)
    }

    #[inline]
    pub fn get<T: Wire>(&mut self) -> Decoded<T> {
        T::read(self)
    }
}

pub fn unknown<T>(tag: &str, what: &str) -> Decoded<T> {
    malformed(format!("{:?} is no {what}", &tag[..tag.floor_char_boundary(40)]))
}

/// Something with a stored form.
pub trait Wire: Sized {
    fn write(&self, out: &mut Writer);
    fn read(input: &mut Reader) -> Decoded<Self>;
}

macro_rules! numbers {
    ($($type:ty),*) => {$(
        impl Wire for $type {
            fn write(&self, out: &mut Writer) {
                out.number((*self).into());
            }

            #[inline]
            fn read(input: &mut Reader) -> Decoded<$type> {
                input.number()?.try_into().or_else(|_| malformed("a number is too large"))
            }
        }
    )*};
}

numbers!(u8, u32, u64);

impl Wire for bool {
    fn write(&self, out: &mut Writer) {
        out.number((*self).into());
    }

    fn read(input: &mut Reader) -> Decoded<bool> {
        Ok(input.index(2, "truth value")? == 1)
    }
}

impl Wire for u128 {
    fn write(&self, out: &mut Writer) {
        out.bytes.extend(self.to_le_bytes());
    }

    fn read(input: &mut Reader) -> Decoded<u128> {
        input.array().map(u128::from_le_bytes)
    }
}

impl Wire for f64 {
    fn write(&self, out: &mut Writer) {
        out.bytes.extend(self.to_le_bytes());
    }

    fn read(input: &mut Reader) -> Decoded<f64> {
        input.array().map(f64::from_le_bytes)
    }
}

impl Wire for String {
    fn write(&self, out: &mut Writer) {
        out.blob(self.as_bytes());
    }

    fn read(input: &mut Reader) -> Decoded<String> {
        input.text().map(String::from)
    }
}

impl Wire for BigInt {
    fn write(&self, out: &mut Writer) {
        let (sign, magnitude) = self.to_bytes_le();
        out.put(&(sign == Sign::Minus));
        out.blob(&magnitude);
    }

    fn read(input: &mut Reader) -> Decoded<BigInt> {
        let sign = if input.get()? { Sign::Minus } else { Sign::Plus };
        Ok(BigInt::from_bytes_le(sign, input.blob()?))
    }
}

impl<T: Wire> Wire for Option<T> {
    fn write(&self, out: &mut Writer) {
        out.put(&self.is_some());
        self.iter().for_each(|value| out.put(value));
    }

    fn read(input: &mut Reader) -> Decoded<Option<T>> {
        input.get::<bool>()?.then(|| input.get()).transpose()
    }
}

macro_rules! lists {
    ($($type:ty),*) => {$(
        impl<T: Wire> Wire for $type {
            fn write(&self, out: &mut Writer) {
                out.count(self.len());
                self.iter().for_each(|item| out.put(item));
            }

            fn read(input: &mut Reader) -> Decoded<$type> {
                input.list(Reader::get).map(Into::into)
            }
        }
    )*};
}

lists!(Vec<T>, Box<[T]>);

/// Implements [`Wire`] for a struct: these fields, in this order.
#[macro_export]
macro_rules! stored_struct {
    ($type:ident { $($field:tt),* }) => {
        impl $crate::wire::Wire for $type {
            fn write(&self, out: &mut $crate::wire::Writer) {
                $(out.put(&self.$field);)*
            }

            #[inline]
            fn read(input: &mut $crate::wire::Reader) -> $crate::wire::Decoded<$type> {
                Ok($type { $($field: input.get()?),* })
            }
        }
    };
}

/// Implements [`Wire`] for an enum: the tag of a variant, then these fields of it, in this order.
/// Each field has a name to bind it to.
#[macro_export]
macro_rules! stored_enum {
    ($type:ident { $($tag:literal $variant:ident { $($field:tt $name:ident),* })* }) => {
        impl $crate::wire::Wire for $type {
            fn write(&self, out: &mut $crate::wire::Writer) {
                #[allow(non_shorthand_field_patterns)]
                match self {
                    $($type::$variant { $($field: $name),* } => {
                        out.tag($tag);
                        $(out.put($name);)*
                    })*
                }
            }

            fn read(input: &mut $crate::wire::Reader) -> $crate::wire::Decoded<$type> {
                match input.tag()? {
                    $($tag => Ok($type::$variant { $($field: input.get()?),* }),)*
                    other => $crate::wire::unknown(other, stringify!($type)),
                }
            }
        }
    };
}
