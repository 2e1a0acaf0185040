//! Atoms, constructors and names: values that are nothing but their identity.
//!
//! A symbol is an index into a table and a serial number. Names that a program makes as it runs
//! share one entry for each spelling and differ in the serial, so they take no memory.

use std::cmp::Ordering;
use std::rc::Rc;

use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Value;
use crate::data::table::{Marks, Table, tighten};
use crate::heap::{Allocator, ConstantSpace};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum SymbolKind {
    Atom,
    Constructor,
    Name,
}

macro_rules! predefined {
    ($($name:ident $kind:ident $text:expr,)*) => {
        /// The symbols that the runtime itself uses.
        pub mod sym {
            use crate::Value;

            #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
            enum Index { $($name,)* }

            $(pub const $name: Value = Value::symbol(Index::$name as u32, 0);)*
        }

        const PREDEFINED: &[(SymbolKind, &str)] = &[$((SymbolKind::$kind, $text),)*];
    };
}

predefined! {
    UNIT Name "()",
    FALSE Name "false",
    TRUE Name "true",
    NIL Atom "nil",
    CONS Atom "|",
    TUPLE Atom "#",
    OZ_FAILURE Atom "failure",
    DEBUG Atom "debug",
    DETAILS Atom "d",
    INFO Atom "info",
    EQUATION Atom "eq",
    SYSTEM Atom "system",
    TERMINATE Atom "terminate",
    BIND Constructor "Bind",
    CHR Constructor "Chr",
    DIV Constructor "Div",
    DOMAIN Constructor "Domain",
    EQUAL Constructor "EQUAL",
    FAILURE Constructor "Failure",
    GREATER Constructor "GREATER",
    INSTANCE Constructor ozvm_bytecode::INSTANCE_FEATURE,
    LESS Constructor "LESS",
    MATCH Constructor "Match",
    NONE Constructor "NONE",
    OVERFLOW Constructor "Overflow",
    SIZE Constructor "Size",
    SOME Constructor "SOME",
    SPACE Constructor "Space",
    SUBSCRIPT Constructor "Subscript",
    SYS_ERR Constructor "SysErr",
    TYPE Constructor "Type",
}

#[derive(Default)]
pub(crate) struct Symbols {
    table: Table<(SymbolKind, Rc<str>)>,
    /// By kind, then spelling. For names, the last one made with `fresh_name`.
    by_text: [FxHashMap<Rc<str>, Value>; 3],
    /// By the index of a constructor: the last name that `fresh_exception` has made with its
    /// spelling since the last sweep.
    last_exceptions: Vec<Option<Value>>,
    big_integers: FxHashMap<BigInt, (Value, ConstantSpace)>,
    /// About how much memory all this takes.
    pub bytes: usize,
}

/// What an entry takes besides its text or digits.
const ENTRY_BYTES: usize = 112;

fn integer_bytes(n: &BigInt) -> usize {
    2 * (ENTRY_BYTES + n.bits() as usize / 8)
}

/// Makes a name the next with its entry of the table, unless the serial numbers have run out.
#[inline]
fn advance(name: &mut Value) -> Option<Value> {
    let serial = (name.bits() >> (8 + Value::SYMBOL_BITS)) as u32 + 1;
    (serial < 1 << Value::SYMBOL_BITS).then(|| {
        *name = Value::symbol(name.symbol_index() as u32, serial);
        *name
    })
}

impl Symbols {
    pub fn new() -> Symbols {
        let mut symbols = Symbols::default();
        for &(kind, text) in PREDEFINED {
            match kind {
                SymbolKind::Name => symbols.constant_name(text),
                _ => symbols.intern(kind, text),
            };
        }
        symbols
    }

    fn add(&mut self, kind: SymbolKind, text: Rc<str>) -> Value {
        self.bytes += ENTRY_BYTES + text.len();
        Value::symbol(self.table.insert((kind, text)) as u32, 0)
    }

    fn add_by_text(&mut self, kind: SymbolKind, text: &str) -> Value {
        let text: Rc<str> = text.into();
        let symbol = self.add(kind, text.clone());
        self.by_text[kind as usize].insert(text, symbol);
        symbol
    }

    /// The atom or constructor with this spelling.
    pub fn intern(&mut self, kind: SymbolKind, text: &str) -> Value {
        debug_assert!(kind != SymbolKind::Name);
        match self.by_text[kind as usize].get(text) {
            Some(&symbol) => symbol,
            None => self.add_by_text(kind, text),
        }
    }

    /// The one copy of an integer that never moves. Like a symbol, it can be compared and hashed by
    /// its word, as features are.
    pub fn intern_integer(&mut self, n: &BigInt) -> Value {
        i64::try_from(n).ok().and_then(Value::try_int).unwrap_or_else(|| {
            let intern = || {
                self.bytes += integer_bytes(n);
                let mut space = ConstantSpace::of_words(1 + n.iter_u64_digits().len());
                (space.integer(n), space)
            };
            self.big_integers.entry(n.clone()).or_insert_with(intern).0
        })
    }

    /// The interned copy of a big integer, if there is one; any other value is its own.
    #[inline]
    pub fn interned(&self, value: Value) -> Value {
        let copy = || Some(self.big_integers.get(&value.as_integer()?)?.0);
        if value.is_immediate() { value } else { copy().unwrap_or(value) }
    }

    /// A new name that sorts after those made this way since the last sweep.
    pub fn constant_name(&mut self, text: &str) -> Value {
        self.add(SymbolKind::Name, text.into())
    }

    pub fn fresh_name(&mut self, text: &str) -> Value {
        let last = self.by_text[SymbolKind::Name as usize].get_mut(text);
        last.and_then(advance).unwrap_or_else(|| self.add_by_text(SymbolKind::Name, text))
    }

    /// A new name that is spelt like a symbol. Unlike `fresh_name`, this hashes no text.
    #[inline]
    pub fn fresh_exception(&mut self, spelling: Value) -> Value {
        let index = spelling.symbol_index();
        let last = self.last_exceptions.get_mut(index).and_then(Option::as_mut);
        last.and_then(advance).unwrap_or_else(|| self.first_exception(index))
    }

    #[cold]
    fn first_exception(&mut self, spelling: usize) -> Value {
        let name = self.add(SymbolKind::Name, self.table[spelling].1.clone());
        self.last_exceptions.resize(self.last_exceptions.len().max(spelling + 1), None);
        *self.last_exceptions[spelling].insert(name)
    }

    /// Whether `fresh_name` has made a symbol, so that no code has it for a constant.
    pub fn is_fresh_name(&self, symbol: Value) -> bool {
        let last = self.by_text[SymbolKind::Name as usize].get(self.text(symbol));
        last.is_some_and(|last| last.symbol_index() == symbol.symbol_index())
    }

    /// Marks for `sweep`, by `Value::symbol_index`.
    pub fn marks(&self) -> Marks {
        self.table.marks(PREDEFINED.len())
    }

    /// Frees the symbols without a mark, and the big integers that are not among `integers`.
    pub fn sweep(&mut self, marks: &Marks, integers: &FxHashSet<Value>) {
        self.table.sweep(marks, |index, (kind, text)| {
            self.bytes -= ENTRY_BYTES + text.len();
            let by_text = &mut self.by_text[kind as usize];
            if by_text.get(&text).is_some_and(|symbol| symbol.symbol_index() == index) {
                by_text.remove(&text);
            }
        });
        for (n, _) in self.big_integers.extract_if(|_, (value, _)| !integers.contains(value)) {
            self.bytes -= integer_bytes(&n);
        }
        self.last_exceptions = Vec::new();
        self.by_text.iter_mut().for_each(tighten);
        tighten(&mut self.big_integers);
    }

    pub fn exists(&self, symbol: Value) -> bool {
        self.table.get(symbol.symbol_index()).is_some()
    }

    pub fn integers(&self) -> impl Iterator<Item = Value> {
        self.big_integers.values().map(|&(value, _)| value)
    }

    pub fn kind(&self, symbol: Value) -> SymbolKind {
        self.table[symbol.symbol_index()].0
    }

    pub fn text(&self, symbol: Value) -> &str {
        &self.table[symbol.symbol_index()].1
    }

    /// [`Symbols::text`], for a caller that goes on to change the machine.
    pub fn shared_text(&self, symbol: Value) -> Rc<str> {
        self.table[symbol.symbol_index()].1.clone()
    }

    /// The order of the fields of a record; see [`ozvm_bytecode::Shape`].
    pub fn compare_features(&self, a: Value, b: Value) -> Ordering {
        if let (Some(a), Some(b)) = (a.as_int(), b.as_int()) {
            return a.cmp(&b);
        }
        match (a.is_symbol(), b.is_symbol()) {
            (false, false) => a.as_integer().cmp(&b.as_integer()),
            (false, true) => Ordering::Less,
            (true, false) => Ordering::Greater,
            (true, true) => match (self.kind(a), self.kind(b)) {
                (SymbolKind::Name, SymbolKind::Name) => a.bits().cmp(&b.bits()),
                (kind_a, kind_b) => (kind_a, self.text(a)).cmp(&(kind_b, self.text(b))),
            },
        }
    }
}
