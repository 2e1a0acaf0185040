//! Prints values in the syntax of L.

use super::cycles::{Cycles, Occurrence, Parts, shown};
use super::scalar::{self, push_escaped};
use super::{real, within};
use crate::layout::{CELL_CONTENT, TRANSIENT_ATTRIBUTE};
use crate::{Cons, Kind, Object, SymbolKind, Transient, Value, View, Vm, sym};

/// The text of `value`, or as an error its start if it has more than `max_bytes`.
pub(super) fn print(vm: &Vm, value: Value, max_bytes: usize) -> Result<String, String> {
    // Each part adds at least one byte, so the parts beyond that many are never printed.
    let cycles = Cycles::find(value, parts, max_bytes);
    let mut printer = Printer { vm, cycles, max_bytes, text: String::new(), tasks: Vec::new() };
    printer.value(value, Form::Named);
    while printer.text.len() <= max_bytes
        && let Some(task) = printer.tasks.pop()
    {
        printer.run(task);
    }
    within(printer.text, max_bytes)
}

pub(super) fn has_unbound(value: Value, max_parts: usize) -> bool {
    let mut pending = vec![value];
    let next = || {
        let part = pending.pop()?.follow();
        pending.extend(parts(part).iter().take(max_parts).rev().map(|slot| slot.get()));
        Some(part)
    };
    std::iter::from_fn(next).take(max_parts).any(|part| part.as_transient().is_some())
}

fn parts<'a>(value: Value) -> Parts<'a> {
    match shown(value).view() {
        View::Cons(cell) => cell.slots(),
        View::Object(Kind::Record | Kind::Vector, object) => object.slots(),
        View::Object(Kind::Array | Kind::Unpacked, array) => {
            array.value().unpacked().as_array().unwrap_or_default()
        }
        View::Object(Kind::Cell, cell) => &cell.slots()[CELL_CONTENT..=CELL_CONTENT],
        // The fields of an open record are somewhere inside its attribute.
        View::Transient(open) if open.is_constrained() => &open.slots()[TRANSIENT_ATTRIBUTE..],
        _ => &[],
    }
}

/// The forms that may need parentheses, loosest first. A position is described by the loosest one
/// that it takes without them.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Form {
    /// `R1 as x`
    Named,
    /// `x :: y`
    Cons,
    /// `SOME x`
    Applied,
    Atomic,
}

/// Something that is still to be printed. It stands in for a frame of the machine stack.
enum Task<'a> {
    Text(&'static str),
    Value(Value, Form),
    /// These values, with a comma before each.
    Items(Parts<'a>),
    /// The fields of a record from this index on, with their features.
    Fields(Object, usize),
    /// A feature and the sign after it.
    Feature(Value),
    /// The rest of a list in brackets.
    Elements(Value),
    /// The rest of a chain of `::`.
    Links(Value),
}

struct Printer<'a> {
    vm: &'a Vm,
    cycles: Cycles,
    max_bytes: usize,
    text: String,
    /// The next one last.
    tasks: Vec<Task<'a>>,
}

impl<'a> Printer<'a> {
    fn run(&mut self, task: Task<'a>) {
        match task {
            Task::Text(text) => self.text.push_str(text),
            Task::Value(value, position) => self.value(value, position),
            Task::Items(items) => {
                self.text.push_str(", ");
                self.items(items);
            }
            Task::Fields(record, index) => self.field(record, index),
            Task::Feature(feature) => self.feature(feature),
            Task::Elements(rest) => match rest.follow().as_cons() {
                Some(cell) => {
                    self.text.push_str(", ");
                    self.element(cell);
                }
                None => self.text.push(']'),
            },
            Task::Links(rest) => {
                self.text.push_str(" :: ");
                match self.unnamed_cell(rest) {
                    Some(cell) => self.link(cell),
                    None => self.value(rest, Form::Cons),
                }
            }
        }
    }

    /// Prints the start of a value, and leaves tasks for the values inside it.
    fn value(&mut self, value: Value, mut position: Form) {
        let value = shown(value);
        match self.cycles.meet(value) {
            Occurrence::Unnamed => {}
            Occurrence::Again(number) => return self.text.push_str(&format!("R{number}")),
            Occurrence::First(number) => {
                self.begin(Form::Named, position);
                self.text.push_str(&format!("R{number} as "));
                position = Form::Named;
            }
        }
        match value.view() {
            View::Int(n) => self.text.push_str(scalar::small_integer(n, &mut [0; _])),
            View::Char(byte) => self.quoted("#\"", &[byte]),
            View::SmallWord(word) => self.text.push_str(&scalar::word(word)),
            View::Symbol if value.is_symbol() => self.symbol(value),
            View::Transient(open) if open.is_constrained() => self.open_record(open),
            // What is no symbol is a marker, in a field that has not been filled yet.
            View::Symbol | View::Transient(_) => self.text.push('_'),
            View::Cons(cell) => self.list(cell, position),
            View::Object(kind, object) => self.object(kind, object, position),
        }
    }

    fn object(&mut self, kind: Kind, object: Object, position: Form) {
        let value = object.value();
        match kind {
            Kind::Record => self.record(object, position),
            Kind::Cell => {
                self.begin(Form::Applied, position);
                self.text.push_str("ref ");
                self.tasks.push(Task::Value(parts(value)[0].get(), Form::Atomic));
            }
            Kind::ByteArray => self.bytes(value),
            Kind::Array | Kind::Unpacked => self.sequence("[|", parts(value), "|]"),
            Kind::RealArray => {
                let reals = value.as_reals().unwrap_or_default().iter().take(self.max_bytes);
                let reals: Vec<String> = reals.map(|real| real::shortest(real.get())).collect();
                self.text.extend(["[|", &reals.join(", "), "|]"]);
            }
            Kind::Vector => self.sequence("#[", parts(value), "]"),
            Kind::String => self.quoted("\"", value.as_string().unwrap_or_default()),
            Kind::Real => self.text.extend(value.as_real().map(real::shortest)),
            Kind::Word => self.text.extend(value.as_word().map(scalar::word)),
            Kind::BigInt => self.text.push_str(&scalar::big_integer(object, self.max_bytes)),
            Kind::Closure => self.text.push_str("fn"),
            Kind::Thread => self.text.push_str("<thread>"),
            Kind::Space => self.text.push_str("<space>"),
            Kind::Entity => self.text.push_str("<entity>"),
            Kind::Frame => self.text.push_str("<frame>"),
        }
    }

    fn bytes(&mut self, array: Value) {
        let Some((bytes, packing)) = array.as_bytes() else { return };
        self.text.push_str("[|");
        for (index, byte) in bytes.iter().take(self.max_bytes).enumerate() {
            self.text.push_str(if index == 0 { "" } else { ", " });
            self.value(packing.element(byte.get()), Form::Named);
        }
        self.text.push_str("|]");
    }

    /// Opens a parenthesis if the form needs one here.
    fn begin(&mut self, form: Form, position: Form) {
        if form < position {
            self.text.push('(');
            self.tasks.push(Task::Text(")"));
        }
    }

    fn sequence(&mut self, open: &str, items: Parts<'a>, close: &'static str) {
        self.text.push_str(open);
        self.tasks.push(Task::Text(close));
        self.items(items);
    }

    fn items(&mut self, items: Parts<'a>) {
        let Some((first, rest)) = items.split_first() else { return };
        if !rest.is_empty() {
            self.tasks.push(Task::Items(rest));
        }
        self.tasks.push(Task::Value(first.get(), Form::Named));
    }

    fn record(&mut self, record: Object, position: Form) {
        let (label, arity) = self.vm.shapes.of_header(record.header());
        let is_labelled = label != sym::TUPLE;
        if is_labelled {
            self.begin(Form::Applied, position);
            self.symbol(label);
            self.text.push(' ');
        }
        let (arity, mut fields) = (&self.vm.shapes[arity], record.slots());
        let mut is_tuple = arity.is_tuple;
        if let [shown @ .., sym::INSTANCE] = &arity.features[..] {
            is_tuple = shown.iter().zip(1..).all(|(&feature, place)| feature == Value::int(place));
            fields = &fields[..shown.len()];
        }
        match (is_tuple, fields) {
            (true, [only]) if is_labelled => self.tasks.push(Task::Value(only.get(), Form::Atomic)),
            (true, fields @ [_, _, ..]) => self.sequence("(", fields, ")"),
            _ => {
                self.text.push('{');
                self.field(record, 0);
            }
        }
    }

    fn field(&mut self, record: Object, index: usize) {
        let vm = self.vm;
        let (_, arity) = vm.shapes.of_header(record.header());
        let Some(&feature) = vm.shapes[arity].features.get(index) else {
            return self.text.push('}');
        };
        if feature == sym::INSTANCE {
            return self.field(record, index + 1);
        }
        if !self.text.ends_with('{') {
            self.text.push_str(", ");
        }
        self.feature(feature);
        self.tasks.push(Task::Fields(record, index + 1));
        self.tasks.push(Task::Value(record.get(index), Form::Named));
    }

    fn feature(&mut self, feature: Value) {
        match feature.is_symbol().then(|| self.spelling(feature)) {
            Some(spelling) if is_identifier(spelling) => self.text.push_str(spelling),
            _ => self.value(feature, Form::Atomic),
        }
        self.text.push_str(" = ");
    }

    fn open_record(&mut self, open: Transient) {
        self.text.push('{');
        self.tasks.push(Task::Text("...}"));
        let fields = self.vm.open_fields(open);
        for (feature, value) in fields.into_iter().rev() {
            self.tasks.extend([
                Task::Text(", "),
                Task::Value(value, Form::Named),
                Task::Feature(feature),
            ]);
        }
    }

    fn list(&mut self, first: Cons, position: Form) {
        if self.fits_brackets(first) {
            self.text.push('[');
            self.element(first);
        } else {
            self.begin(Form::Cons, position);
            self.link(first);
        }
    }

    /// Whether the list ends in `nil` and has no named tail, as far as it will be printed.
    fn fits_brackets(&self, mut cell: Cons) -> bool {
        for _ in 0..self.max_bytes {
            match self.unnamed_cell(cell.tail()) {
                Some(next) => cell = next,
                None => return cell.tail().follow() == sym::NIL,
            }
        }
        true
    }

    fn unnamed_cell(&self, value: Value) -> Option<Cons> {
        value.follow().as_cons().filter(|cell| !self.cycles.is_named(cell.value()))
    }

    fn element(&mut self, cell: Cons) {
        self.tasks.extend([Task::Elements(cell.tail()), Task::Value(cell.head(), Form::Named)]);
    }

    fn link(&mut self, cell: Cons) {
        self.tasks.extend([Task::Links(cell.tail()), Task::Value(cell.head(), Form::Applied)]);
    }

    /// As much of a symbol's text as could be printed.
    fn spelling(&self, symbol: Value) -> &'a str {
        let text = self.vm.symbols.text(symbol);
        &text[..text.ceil_char_boundary(self.max_bytes + 1)]
    }

    fn symbol(&mut self, symbol: Value) {
        match self.vm.symbols.kind(symbol) {
            SymbolKind::Atom if symbol == sym::NIL => self.text.push_str("[]"),
            SymbolKind::Atom => self.atom(self.spelling(symbol)),
            SymbolKind::Constructor | SymbolKind::Name => self.text.push_str(self.spelling(symbol)),
        }
    }

    fn atom(&mut self, spelling: &str) {
        self.text.push('\'');
        for char in spelling.chars() {
            match char {
                '\'' => self.text.push_str("\\'"),
                '"' | '\u{80}'.. => self.text.push(char),
                _ => push_escaped(&mut self.text, char as u8),
            }
        }
        self.text.push('\'');
    }

    fn quoted(&mut self, open: &str, bytes: &[u8]) {
        self.text.push_str(open);
        bytes.iter().take(self.max_bytes).for_each(|&byte| push_escaped(&mut self.text, byte));
        self.text.push('"');
    }
}

fn is_identifier(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\''))
}
