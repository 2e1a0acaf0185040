//! Mozart's exception records.

use crate::{Stop, Value, Vm, sym};

impl Vm {
    /// Raises `class(group(name details...) debug: unit)`.
    #[cold]
    pub(crate) fn raise_oz(
        &mut self,
        class: &str,
        group: &str,
        name: &str,
        details: &[Value],
    ) -> Stop {
        let mut build = || {
            let [class, group, name, debug] =
                [class, group, name, "debug"].map(|text| self.atom(text));
            let cause = self.tuple(group, &[&[name], details].concat())?;
            self.record(class, vec![(Value::int(1), cause), (debug, sym::UNIT)])
        };
        build().map_or_else(|stop| stop, |exception| self.raise(exception))
    }

    /// Raises `error(kernel(name details...) debug: unit)`.
    #[cold]
    pub(crate) fn raise_kernel(&mut self, name: &str, details: &[Value]) -> Stop {
        self.raise_oz("error", "kernel", name, details)
    }

    /// Raises Mozart's type error. `position` counts from 1, and is 0 if no one operand is at fault.
    #[cold]
    pub(crate) fn raise_oz_type(
        &mut self,
        operation: &str,
        operands: &[Value],
        expected: &str,
        position: i64,
    ) -> Stop {
        let expected =
            expected.strip_prefix("a ").or(expected.strip_prefix("an ")).unwrap_or(expected);
        let (operation, operands) = (self.atom(operation), self.list(operands));
        let details = [operation, operands, self.atom(expected), Value::int(position), sym::NIL];
        self.raise_kernel("type", &details)
    }

    /// Completes a type error that knows only the wrong operand, and leaves any other stop alone.
    #[cold]
    pub(crate) fn name_operation(&mut self, stop: Stop, operation: &str, operands: &[Value]) {
        let cause = (stop == Stop::Raise).then(|| self.field(self.exception, Value::int(1)));
        let Some([kind, name, culprits, expected, ..]) = cause.flatten().map(Value::fields) else {
            return;
        };
        // The exception of a failed value is not this operation's own.
        let is_unnamed = [kind.get(), name.get()] == [self.atom("type"), self.atom("")]
            && operands.iter().all(|operand| {
                operand.follow().as_transient().is_none_or(|t| t.attribute() != self.exception)
            });
        let Some(culprit) = culprits.get().as_cons().filter(|_| is_unnamed) else { return };
        let position = operands.iter().position(|operand| operand.follow() == culprit.head());
        let expected = match expected.get() {
            atom if self.is_atom(atom) => self.symbols.text(atom).replace("real", "float"),
            _ => return,
        };
        self.raise_oz_type(operation, operands, &expected, position.map_or(0, |i| i as i64 + 1));
    }

    /// A search fails all the time, so this spares it the lists and the sorting of `Vm::record`.
    fn with_one_field(
        &mut self,
        label: Value,
        feature: Value,
        field: Value,
    ) -> Result<Value, Stop> {
        let arity = self.shapes.arity(&[feature]);
        let header = self.shapes.header(label, arity).ok_or_else(|| self.too_many_shapes())?;
        Ok(self.record_of(header, [field]))
    }

    /// Raises `failure(debug: d(info: [eq(a b)]))`.
    #[cold]
    pub(crate) fn raise_oz_failure(&mut self, clash: Option<(Value, Value)>) -> Stop {
        let mut build = || {
            let mut details = sym::UNIT;
            if let Some((a, b)) = clash {
                let equation = self.tuple(sym::EQUATION, &[a, b])?;
                let equations = self.list(&[equation]);
                details = self.with_one_field(sym::DETAILS, sym::INFO, equations)?;
            }
            self.with_one_field(sym::OZ_FAILURE, sym::DEBUG, details)
        };
        build().map_or_else(|stop| stop, |exception| self.raise(exception))
    }
}
