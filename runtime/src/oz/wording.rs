//! Mozart's exception records, in words.

use std::cell::Cell;

use super::Entity;
use crate::{Dialect, Value, Vm};

/// How much of a list of operands is looked at.
const MAX_OPERANDS: usize = 256;

const OPERATORS: &[&str] =
    &["+", "-", "*", "/", "div", "mod", "<", "=<", ">", ">=", "==", "\\=", ":="];

/// The group, name and number of details of an error, and its wording. In that, `$1` is the first
/// detail as a value, and `%1` as a virtual string.
const WORDINGS: &[(&str, &str, usize, &str)] = &[
    ("ap", "usage", 1, "%1"),
    ("ap", "spec", 2, "the environment variable %2 is not set"),
    ("dp", "generic", 3, "%2"),
    ("foreign", "forbidden", 1, "%1"),
    ("foreign", "library", 1, "%1"),
    ("foreign", "null", 1, "%1"),
    ("foreign", "signature", 1, "%1"),
    ("foreign", "symbol", 1, "%1"),
    ("host", "failed", 1, "%1"),
    ("kernel", ".", 2, "missing feature: $1 has no feature $2"),
    ("kernel", "BitArray.binop", 2, "two bit arrays have different bounds"),
    ("kernel", "BitArray.index", 2, "index out of range: the bit array has no index $2"),
    ("kernel", "BitArray.new", 2, "a bit array cannot have the bounds $1 and $2"),
    ("kernel", "BitString.get", 3, "index out of range: $2 has no index $3"),
    ("kernel", "BitString.put", 3, "index out of range: $2 has no index $3"),
    ("kernel", "ByteString.slice", 4, "index out of range: $2 has no slice from $3 to $4"),
    ("kernel", "ByteString.strchr", 3, "index out of range: $2 has no index $3"),
    ("kernel", "ByteString.get", 3, "index out of range: $2 has no index $3"),
    ("kernel", "boolCaseType", 3, "type error: a condition must be true or false, not $3"),
    ("kernel", "deadThread", 1, "the thread has terminated"),
    ("kernel", "dict", 2, "missing key: the dictionary has no key $2"),
    ("kernel", "div0", 1, "division by zero: $1 divided by 0"),
    ("kernel", "globalState", 1, "global state: a space cannot change what is outside it (%1)"),
    ("kernel", "mod0", 1, "division by zero: $1 mod 0"),
    ("kernel", "noElse", 2, "no clause applies, and there is no else"),
    ("kernel", "noElse", 3, "no case matches $3"),
    ("kernel", "recordConstruction", 2, "a record $1 has a feature twice: $2"),
    ("kernel", "recordPattern", 2, "a pattern $1 has a feature twice: $2"),
    ("kernel", "spaceAdmissible", 1, "the space cannot be used from the current space"),
    ("kernel", "spaceAltRange", 3, "the space has $3 alternatives, so it has no alternative $2"),
    ("kernel", "spaceDistributor", 0, "another thread of this space is waiting for a choice"),
    ("kernel", "spaceMerged", 1, "the space has been merged"),
    ("kernel", "spaceNoChoice", 1, "the space has no choice to commit to"),
    ("kernel", "spaceSituatedness", 1, "$1 cannot leave the space"),
    ("kernel", "stringNoAtom", 1, "\"%1\" cannot be converted to an atom"),
    ("kernel", "stringNoFloat", 1, "\"%1\" cannot be converted to a float"),
    ("kernel", "stringNoInt", 1, "\"%1\" cannot be converted to an integer"),
    ("kernel", "weakDictionary", 2, "missing key: the weak dictionary has no key $2"),
    ("module", "alreadyInstalled", 1, "a module is already installed at %1"),
    ("module", "notFound", 2, "cannot find the module %2"),
    ("object", "<-", 3, "missing attribute: $1 has no attribute $2"),
    ("object", "@", 2, "missing attribute: $1 has no attribute $2"),
    ("object", "arityMismatch", 4, "the message $3 does not fit the method of $4"),
    ("object", "final", 2, "the class %2 cannot inherit from $1, which is final"),
    ("object", "illegalProp", 1, "a class can be final, locking or sited, but not $1"),
    ("object", "inheritanceFromNonClass", 2, "the class %2 cannot inherit from $1: it is no class"),
    ("object", "locking", 1, "$1 cannot be locked: its class lacks the property locking"),
    ("object", "lookup", 2, "missing method: $1 has no method for the message $2"),
    ("object", "nonLiteralMethod", 1, "the label of a method must be a literal, not $1"),
    ("object", "ooExch", 3, "missing attribute: $1 has no attribute $2"),
    ("open", "alreadyClosed", 2, "the file is closed: {$1 $2}"),
    ("open", "alreadyInitialized", 2, "the file is already open: {$1 $2}"),
    ("open", "illegalFlags", 2, "unknown flag: {$1 $2}"),
    ("open", "illegalModes", 2, "unknown mode: {$1 $2}"),
    ("open", "nameOrUrl", 2, "a file needs either a name or a url: {$1 $2}"),
    ("open", "urlIsReadOnly", 2, "a url cannot be written: {$1 $2}"),
    ("os", "os", 3, "operating system error in %1: %3"),
    ("ozvm", "absent", 1, "%1 is not available in ozvm"),
    ("system", "getProperty", 1, "there is no property $1"),
    ("system", "putProperty", 1, "the property $1 cannot be changed"),
    ("system", "putProperty", 2, "type error: the property $1 must be of type %2"),
];

impl Vm {
    /// What an error of the system means; `None` for any other exception.
    pub fn describe_exception(&self, exception: Value) -> Option<String> {
        if self.dialect != Dialect::Oz {
            return None;
        }
        let exception = exception.follow();
        match self.label_text(exception)? {
            "failure" => Some(self.describe_failure(exception)),
            "error" | "system" => self.describe_error(self.part(exception, 1)?),
            _ => None,
        }
    }

    fn describe_failure(&self, failure: Value) -> String {
        let clash = || {
            let info = self.named_part(self.named_part(failure, "debug")?, "info")?;
            let equation = self.part(info, 1)?;
            let (a, b) = (self.brief(equation, 1)?, self.brief(equation, 2)?);
            Some(format!("failure: {a} = {b} cannot hold"))
        };
        clash().unwrap_or_else(|| "failure".to_owned())
    }

    fn describe_error(&self, cause: Value) -> Option<String> {
        let fields: Vec<Value> = cause.fields().iter().map(Cell::get).map(Value::follow).collect();
        let (&name, details) = fields.split_first()?;
        let key = (self.label_text(cause)?, self.label_text(name)?, details.len());
        match (key.0, key.1, details) {
            ("kernel", "type", &[operation, operands, expected, position, _]) => {
                Some(self.describe_type_error(operation, operands, expected, position))
            }
            ("kernel", "arity", &[callee, args]) => {
                let arity = callee.as_closure().and_then(|proc| proc.signature.oz_arity());
                let (call, arity) = (self.application(callee, args), arity.unwrap_or(1));
                let (plural, given) = (if arity == 1 { "" } else { "s" }, elements(args).count());
                Some(format!(
                    "wrong number of arguments in {call}: \
                     expected {arity} argument{plural}, found {given}"
                ))
            }
            ("kernel", "apply", &[callee, args]) => {
                let (call, callee) = (self.application(callee, args), self.show_briefly(callee));
                Some(format!("cannot apply {callee} in {call}: it is no procedure or object"))
            }
            ("kernel", "array", &[array, index]) => {
                let slots = array.as_entity(Entity::Array)?.slots();
                let low = slots[Entity::ARRAY_LOW].get().as_int()?;
                let high = low + slots[Entity::ARRAY_ELEMENTS..].len() as i64 - 1;
                let (index, [low, high]) = (
                    self.show_briefly(index),
                    [low, high].map(|n| n.to_string().replace('-', "~")),
                );
                Some(format!(
                    "index out of range: the array has the indices {low} to {high}, not {index}"
                ))
            }
            ("ozvm", "absent", &[path])
                if let Some(path) = self.label_text(path)
                    && let Some(similar) = self.similar_export(path) =>
            {
                Some(format!("{path} is not available in ozvm; did you mean {similar}?"))
            }
            ("object", "conflicts", &[class, ..]) => {
                let named =
                    |feature| self.named_part(cause, feature).into_iter().flat_map(elements);
                let conflicts = ["meth", "attr", "feat"].into_iter().flat_map(named);
                let names: Vec<_> = conflicts.filter_map(|pair| self.brief(pair, 1)).collect();
                let (class, names) = (self.plain_text(class), names.join(", "));
                Some(format!("the class {class} inherits several definitions of {names}"))
            }
            _ => {
                let entry = WORDINGS.iter().find(|entry| (entry.0, entry.1, entry.2) == key)?;
                Some(self.fill_in(entry.3, details))
            }
        }
    }

    fn fill_in(&self, wording: &str, details: &[Value]) -> String {
        let (mut text, mut chars) = (String::new(), wording.chars());
        while let Some(char) = chars.next() {
            let mut detail = || details[chars.next().map_or(0, |n| n as usize - '1' as usize)];
            match char {
                '$' => text += &self.show_briefly(detail()),
                '%' => text += &self.plain_text(detail()),
                _ => text.push(char),
            }
        }
        text
    }

    fn describe_type_error(
        &self,
        operation: Value,
        operands: Value,
        expected: Value,
        position: Value,
    ) -> String {
        let shown: Vec<_> = elements(operands).map(|v| self.show_briefly(v)).collect();
        let name = operation.is_symbol().then(|| self.symbols.text(operation));
        let place = match (name, &shown[..]) {
            (Some(""), _) => String::new(),
            (Some("@"), [place]) => format!(" in @{place}"),
            (Some("."), [record, feature, ..]) => format!(" in {record}.{feature}"),
            (Some(operator), [a, b, ..]) if OPERATORS.contains(&operator) => {
                format!(" in {a} {operator} {b}")
            }
            (Some(name), _) => format!(" in {}", braces(name.to_owned(), &shown)),
            (None, _) => format!(" in {}", self.application(operation, operands)),
        };
        let culprit = position.as_int().and_then(|n| shown.get(usize::try_from(n - 1).ok()?));
        let found = culprit.map(|culprit| format!(", found {culprit}")).unwrap_or_default();
        format!("type error{place}: expected {}{found}", self.plain_text(expected))
    }

    fn application(&self, callee: Value, args: Value) -> String {
        let name = Some(self.print_name(callee)).filter(|_| callee.as_closure().is_some());
        let name = name.filter(|name| !name.is_empty()).map(str::to_owned);
        let args: Vec<_> = elements(args).map(|v| self.show_briefly(v)).collect();
        braces(name.unwrap_or_else(|| self.show_briefly(callee)), &args)
    }

    /// A virtual string as its text, and anything else as a value.
    fn plain_text(&self, value: Value) -> String {
        match self.virtual_string(value) {
            Ok(bytes) => String::from_utf8_lossy(&bytes).into_owned(),
            Err(_) => self.show_briefly(value),
        }
    }

    /// The spelling of an atom, or of the atom that labels a record.
    fn label_text(&self, value: Value) -> Option<&str> {
        let label = self.shapes.of(value).map_or(value, |(label, _)| label);
        self.is_atom(label).then(|| self.symbols.text(label))
    }

    fn part(&self, record: Value, index: i64) -> Option<Value> {
        self.field(record.follow(), Value::int(index)).map(Value::follow)
    }

    fn brief(&self, record: Value, index: i64) -> Option<String> {
        self.part(record, index).map(|part| self.show_briefly(part))
    }

    fn named_part(&self, record: Value, feature: &str) -> Option<Value> {
        let features = &self.shapes[self.shapes.of(record)?.1].features;
        let position =
            features.iter().position(|&known| self.label_text(known) == Some(feature))?;
        Some(record.fields()[position].get().follow())
    }
}

/// The first elements of a list that may be partial or cyclic.
fn elements(list: Value) -> impl Iterator<Item = Value> {
    let cells =
        std::iter::successors(list.follow().as_cons(), |cell| cell.tail().follow().as_cons());
    cells.take(MAX_OPERANDS).map(|cell| cell.head())
}

fn braces(callee: String, args: &[String]) -> String {
    format!("{{{}}}", args.iter().fold(callee, |text, arg| text + " " + arg))
}
