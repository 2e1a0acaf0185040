//! Why an operation gave no result, and the exceptions that the runtime raises.

use crate::{Dialect, Site, Value, Vm, sym};

/// Unless it is `Raise` or `Halt`, the operation had no effect and will run again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Stop {
    /// An exception is on its way; see [`Vm::catch`].
    Raise,
    /// The thread waits for one of the transients that were given to `Vm::wait_for`.
    Wait,
    /// Like `Wait`, where [`Vm::sleep_on`] has told the transient already.
    Sleep,
    /// Time for a safepoint, or a stack is full.
    Poll,
    /// Native code hands this instruction to the interpreter.
    Interpret,
    /// The whole program ends; see [`Vm::take_halt`].
    Halt,
}

/// Why a program ended before its threads did.
#[derive(Debug)]
pub enum Halt {
    /// The program asked for this exit status.
    Exit(i32),
    /// What is alive does not fit in this many bytes.
    OutOfMemory(usize),
    /// Another limit of the machine, in words.
    Limit(&'static str),
    /// The heap's verification has failed, for this reason.
    Damaged(String),
    Output(std::io::Error),
    /// Code that it asked for cannot be loaded; this is the whole message for the user.
    Refused(String),
}

impl Vm {
    /// Raises any value.
    #[cold]
    pub fn raise(&mut self, exception: Value) -> Stop {
        self.raised_at = None;
        self.raise_again(exception)
    }

    /// Raises what was just caught, keeping its position.
    pub fn raise_again(&mut self, exception: Value) -> Stop {
        (self.exception, self.callers_len) = (exception, 0);
        Stop::Raise
    }

    /// Raises `label(fields)`.
    #[cold]
    pub(crate) fn raise_tuple(&mut self, label: Value, fields: &[Value]) -> Stop {
        match self.tuple(label, fields) {
            Ok(exception) => self.raise(exception),
            Err(stop) => stop,
        }
    }

    /// Raises `Type message`, or Oz's type error.
    #[cold]
    pub(crate) fn raise_type(&mut self, message: &str) -> Stop {
        if self.dialect == Dialect::Oz {
            return self.raise_oz_type("", &[], message, 0);
        }
        let message = self.string(message.as_bytes());
        self.raise_tuple(sym::TYPE, &[message])
    }

    /// Raises `Space message`, or Oz's kernel error with this name.
    #[cold]
    pub(crate) fn raise_space(&mut self, message: &str, name: &str, details: &[Value]) -> Stop {
        if self.dialect == Dialect::Oz {
            return self.raise_kernel(name, details);
        }
        let message = self.string(message.as_bytes());
        self.raise_tuple(sym::SPACE, &[message])
    }

    /// Raises `constructor message` in ML, and `error(group(name Message))` with an atom in Oz.
    #[cold]
    pub fn raise_message(&mut self, [constructor, group, name]: [&str; 3], message: &str) -> Stop {
        if self.dialect == Dialect::Oz {
            let message = self.atom_of_bytes(message.as_bytes());
            return self.raise_oz("error", group, name, &[message]);
        }
        let (label, message) = (self.label(constructor), self.string(message.as_bytes()));
        self.raise_tuple(label, &[message])
    }

    /// Raises the exception that says that two values cannot be equal.
    #[cold]
    pub(crate) fn raise_failure(&mut self, a: Value, b: Value) -> Stop {
        match self.dialect {
            Dialect::Ml => self.raise_tuple(sym::FAILURE, &[a, b]),
            Dialect::Oz => self.raise_oz_failure(Some((a, b))),
        }
    }

    /// Whether an exception is a failure, which is how a space is meant to fail.
    pub fn is_failure(&self, exception: Value) -> bool {
        let exception = exception.follow();
        let label = self.shapes.of(exception).map_or(exception, |(label, _)| label);
        label == if self.dialect == Dialect::Oz { sym::OZ_FAILURE } else { sym::FAILURE }
    }

    /// Whether an exception is the one that ends a thread quietly: `system(kernel(terminate ...))`.
    pub fn is_termination(&self, exception: Value) -> bool {
        let first = |record: Value| self.field(record.follow(), Value::int(1));
        let label = self.shapes.of(exception.follow()).map(|(label, _)| label);
        label == Some(sym::SYSTEM) && first(exception).and_then(first) == Some(sym::TERMINATE)
    }

    /// What to do about an operand that is not `expected`: wait if it is unbound, else raise.
    #[cold]
    pub(crate) fn unexpected(&mut self, expected: &str, operand: Value) -> Stop {
        match self.determined(operand) {
            Ok(operand) if self.dialect == Dialect::Oz => {
                self.raise_oz_type("", &[operand], expected, 1)
            }
            Ok(operand) => {
                let found = self.show_briefly(operand);
                self.raise_type(&format!("expected {expected}, found {found}"))
            }
            Err(stop) => stop,
        }
    }

    /// Tells that the exception passes `site`. The first site outside the library is its position.
    #[inline]
    pub fn unwinding(&mut self, site: &'static Site) {
        if site.in_library() {
            return;
        }
        // A call in a constructor's last field is like a tail call: its frame may be gone already.
        if self.raised_at.is_none() {
            self.raised_at = Some(site);
        } else if let Some(place) =
            self.callers.get_mut(self.callers_len).filter(|_| !site.wraps_result)
        {
            *place = Some(site);
            self.callers_len += 1;
        }
    }

    /// The innermost calls that the exception has left since it was last raised.
    pub fn callers(&self) -> impl Iterator<Item = &'static Site> {
        self.callers[..self.callers_len].iter().copied().flatten()
    }

    /// The exception that is on its way, and where it was raised.
    pub fn catch(&mut self) -> (Value, Option<&'static Site>) {
        (self.exception, self.raised_at)
    }

    #[cold]
    pub(crate) fn halt(&mut self, halt: Halt) -> Stop {
        self.halt.get_or_insert(halt);
        Stop::Halt
    }

    pub fn take_halt(&mut self) -> Option<Halt> {
        self.halt.take()
    }
}
