//! The rules of a match as rows of tests on the parts of its subjects.

use std::slice;

use ozvm_bytecode::{ConstId, Key, Literal, PatternNode};
use rustc_hash::FxHashMap;

use super::pool::Pool;
use crate::ir::Dialect;

/// A pattern with more nodes is left to `Entail`, which keeps the work for each row bounded.
pub const MAX_NODES: usize = 512;

/// A path into the subjects, which has one register in all rules. The subjects come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Occurrence(pub u32);

impl Occurrence {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Path {
    /// A field of whatever a `Switch` finds. Keys exclude each other, so they share registers.
    Index(Occurrence, u32),
    Feature(Occurrence, ConstId),
    /// A slot of a deferred row. The rows after it may need every other occurrence.
    Slot(u32),
    /// It holds nothing, and only numbers a question of this row about its tag with this index.
    Tag(usize, u32),
}

/// What one instruction finds out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Question {
    /// Which key does the value have?
    Key(Occurrence),
    /// Does the record have this field?
    Has { record: Occurrence, feature: ConstId, field: Occurrence },
    /// Is the value this tag, which is known only at run time? The tag is counted like the
    /// arguments of the row's `Entail`.
    Is { value: Occurrence, tag: u32, number: Occurrence },
}

impl Question {
    /// Distinct for each question of a match, and less than twice the number of its occurrences.
    pub fn index(self) -> usize {
        match self {
            Question::Key(value) => 2 * value.index(),
            Question::Has { field: own, .. } | Question::Is { number: own, .. } => {
                2 * own.index() + 1
            }
        }
    }
}

pub struct Test {
    pub question: Question,
    /// The answer that passes; `None` where that is yes.
    pub key: Option<Key>,
    /// The fields that the row goes on to test or bind, by index.
    pub loads: Vec<(u32, Occurrence)>,
    /// The tests on the parts of this value follow it, and end here.
    pub end: usize,
}

#[derive(Default)]
pub struct Row {
    /// In prefix order, so the first that is still open is on a value that has been loaded.
    pub tests: Vec<Test>,
    /// Passing the tests is not enough, and an `Entail` has the last word: the rule repeats a
    /// variable, has a dynamic label or feature, or a label without an arity, or is very large.
    pub deferred: bool,
}

pub struct Rows {
    pub rows: Vec<Row>,
    subjects: usize,
    dialect: Dialect,
    paths: FxHashMap<Path, Occurrence>,
}

impl Rows {
    pub fn new(subjects: usize, dialect: Dialect) -> Rows {
        Rows { rows: Vec::new(), subjects, dialect, paths: FxHashMap::default() }
    }

    pub fn occurrences(&self) -> usize {
        self.subjects + self.paths.len()
    }

    /// Adds a rule whose constant features are sorted. Returns the occurrence of each slot.
    pub fn add(&mut self, nodes: &[PatternNode], slots: usize, pool: &mut Pool) -> Vec<Occurrence> {
        let subjects = self.subjects as u32;
        let (row, slots) = (Row::default(), vec![None; slots]);
        let mut reader = Reader { rows: self, pool, nodes: nodes.iter(), row, slots };
        if nodes.len() > MAX_NODES {
            reader.row.deferred = true;
        } else {
            (0..subjects).for_each(|subject| reader.pattern(Occurrence(subject)));
        }
        let Reader { row, slots, .. } = reader;
        let place = |(slot, bound): (u32, Option<Occurrence>)| {
            bound.filter(|_| !row.deferred).unwrap_or_else(|| self.occurrence(Path::Slot(slot)))
        };
        let occurrences = (0..).zip(slots).map(place).collect();
        self.rows.push(row);
        occurrences
    }

    fn occurrence(&mut self, path: Path) -> Occurrence {
        let next = Occurrence(self.occurrences() as u32);
        *self.paths.entry(path).or_insert(next)
    }
}

/// Turns the nodes of one rule into its row.
struct Reader<'a> {
    rows: &'a mut Rows,
    pool: &'a mut Pool,
    nodes: slice::Iter<'a, PatternNode>,
    row: Row,
    slots: Vec<Option<Occurrence>>,
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> &'a PatternNode {
        self.nodes.next().expect("every node is followed by its subpatterns")
    }

    fn pattern(&mut self, at: Occurrence) {
        let node = self.next();
        match node {
            PatternNode::Any => {}
            PatternNode::Bind(slot) => {
                self.row.deferred |= self.slots[*slot as usize].replace(at).is_some();
                self.pattern(at);
            }
            PatternNode::Equal(Literal::Const(value)) => self.key(at, Key::Const(*value), 0),
            // In ML such a tag is a name, and is determined.
            &PatternNode::Equal(Literal::Arg(tag)) if self.rows.dialect == Dialect::Ml => {
                let number = self.rows.occurrence(Path::Tag(self.rows.rows.len(), tag));
                let test = self.open(Question::Is { value: at, tag, number }, None);
                self.close(test);
            }
            PatternNode::Cons => self.key(at, Key::Cons, 2),
            PatternNode::Cell => self.key(at, Key::Cell, 1),
            PatternNode::Record { label: Literal::Const(label), features }
                if let Some(features) = self.constant_features(features) =>
            {
                let shape = self.pool.shape(*label, features);
                self.key(at, Key::Record(shape), node.subpatterns());
            }
            PatternNode::Fields { features }
                if let Some(features) = self.constant_features(features) =>
            {
                features.into_iter().for_each(|feature| self.field(at, feature));
            }
            _ => {
                self.row.deferred = true;
                let mut pending = node.subpatterns();
                while pending > 0 {
                    pending = pending - 1 + self.next().subpatterns();
                }
            }
        }
    }

    fn constant_features(&self, features: &[Literal]) -> Option<Vec<ConstId>> {
        let constant = |feature: &Literal| match *feature {
            Literal::Const(id) => self.pool.feature_rank(id).map(|_| id),
            Literal::Arg(_) => None,
        };
        features.iter().map(constant).collect()
    }

    fn key(&mut self, at: Occurrence, key: Key, fields: usize) {
        let test = self.open(Question::Key(at), Some(key));
        for index in 0..fields as u32 {
            if let [PatternNode::Any, ..] = self.nodes.as_slice() {
                self.next();
            } else {
                let field = self.rows.occurrence(Path::Index(at, index));
                self.row.tests[test].loads.push((index, field));
                self.pattern(field);
            }
        }
        self.close(test);
    }

    fn field(&mut self, record: Occurrence, feature: ConstId) {
        let field = self.rows.occurrence(Path::Feature(record, feature));
        let test = self.open(Question::Has { record, feature, field }, None);
        self.pattern(field);
        self.close(test);
    }

    fn open(&mut self, question: Question, key: Option<Key>) -> usize {
        self.row.tests.push(Test { question, key, loads: Vec::new(), end: 0 });
        self.row.tests.len() - 1
    }

    fn close(&mut self, test: usize) {
        self.row.tests[test].end = self.row.tests.len();
    }
}
