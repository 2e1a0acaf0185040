//! Decision trees, with equal subtrees shared.
//!
//! A tree asks each question once on a path, but can be exponentially larger than its rules. So
//! it has a budget in proportion to them. When that runs out the rules are halved, and the tree
//! of the first half fails into the tree of the second, which asks afresh.

use std::ops::Range;

use ozvm_bytecode::{ConstId, Key};
use rustc_hash::FxHashMap;

use super::rows::{MAX_NODES, Occurrence, Question, Row, Rows};

/// How often, on average, each test may be copied into a branch.
const BUDGET_PER_TEST: usize = 8;
/// Small matches always get a full tree.
const BASE_BUDGET: usize = 256;
/// Bounds the recursion, and leaves room for any single row.
const MAX_DEPTH: usize = 2 * MAX_NODES;

pub struct Graph {
    /// A node leads only to nodes before it.
    pub nodes: Vec<Node>,
    pub root: Next,
    pub occurrences: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Next {
    Node(usize),
    /// The body of this rule.
    Rule(usize),
    Otherwise,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Node {
    /// The first rule that is still possible. An unbound variable is dealt with from there on.
    pub rule: usize,
    pub step: Step,
    /// Where to go on if the step finds no case, no field or no match.
    pub default: Next,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Step {
    /// If `waits`, nothing but `value` can decide the rule.
    Switch {
        value: Occurrence,
        cases: Vec<Branch>,
        waits: bool,
    },
    Field {
        record: Occurrence,
        feature: ConstId,
        field: Occurrence,
        next: Next,
    },
    /// Goes to `next` if the value is this tag of the rule. `waits` is as for `Switch`.
    Is {
        value: Occurrence,
        tag: u32,
        next: Next,
        waits: bool,
    },
    /// Matches the whole of the rule.
    Entail,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Branch {
    pub key: Key,
    pub loads: Vec<(u32, Occurrence)>,
    pub next: Next,
}

impl Graph {
    pub fn decide(rows: &Rows) -> Graph {
        let occurrences = rows.occurrences();
        let mut builder = Builder {
            rows: &rows.rows,
            asked: vec![false; 2 * occurrences],
            budget: 0,
            nodes: Vec::new(),
            ids: FxHashMap::default(),
        };
        let root = builder.chunk(0..rows.rows.len(), Next::Otherwise);
        Graph { nodes: builder.nodes, root, occurrences }
    }
}

/// The rules that remain after one answer to a question.
#[derive(Clone, Default)]
struct Outcome {
    key: Option<Key>,
    loads: Vec<(u32, Occurrence)>,
    rules: Vec<usize>,
    /// The last of the rules is sure to match, so later ones do not matter.
    closed: bool,
}

impl Outcome {
    fn add(&mut self, rule: usize, loads: &[(u32, Occurrence)], settled: bool) {
        if !self.closed {
            self.rules.push(rule);
            self.loads.extend(loads);
            self.closed = settled;
        }
    }
}

/// Its methods return `None` when the budget runs out.
struct Builder<'a> {
    rows: &'a [Row],
    /// The questions on the path to the node that is being built.
    asked: Vec<bool>,
    budget: usize,
    nodes: Vec<Node>,
    ids: FxHashMap<Node, usize>,
}

impl Builder<'_> {
    fn chunk(&mut self, rules: Range<usize>, fail: Next) -> Next {
        let tests: usize = self.rows[rules.clone()].iter().map(|row| row.tests.len() + 1).sum();
        self.budget = BASE_BUDGET + BUDGET_PER_TEST * tests;
        let mark = self.nodes.len();
        if let Some(root) = self.tree(&Vec::from_iter(rules.clone()), fail, 0) {
            return root;
        }
        for node in self.nodes.drain(mark..) {
            self.ids.remove(&node);
        }
        let middle = rules.start.midpoint(rules.end);
        let second = self.chunk(middle..rules.end, fail);
        self.chunk(rules.start..middle, second)
    }

    fn spend(&mut self, cost: usize) -> Option<()> {
        self.budget = self.budget.checked_sub(cost)?;
        Some(())
    }

    /// The indices of the tests of `row` that the path has not passed yet.
    fn open_tests(&self, row: &Row) -> impl Iterator<Item = usize> {
        (0..row.tests.len()).filter(|&index| !self.asked[row.tests[index].question.index()])
    }

    fn tree(&mut self, rules: &[usize], fail: Next, depth: usize) -> Option<Next> {
        let Some((&rule, later)) = rules.split_first() else { return Some(fail) };
        if depth > MAX_DEPTH {
            return None;
        }
        let row = &self.rows[rule];
        let first_open = self.open_tests(row).next();
        let node = match first_open {
            None if !row.deferred => return Some(Next::Rule(rule)),
            None => {
                self.spend(1)?;
                Node { rule, step: Step::Entail, default: self.tree(later, fail, depth + 1)? }
            }
            Some(index) => {
                let test = &row.tests[index];
                let waits = !row.deferred && self.open_tests(row).all(|open| open < test.end);
                self.asked[test.question.index()] = true;
                let node = self.ask(test.question, waits, rules, fail, depth + 1);
                self.asked[test.question.index()] = false;
                node?
            }
        };
        Some(Next::Node(*self.ids.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            self.nodes.len() - 1
        })))
    }

    fn ask(
        &mut self,
        question: Question,
        waits: bool,
        rules: &[usize],
        fail: Next,
        depth: usize,
    ) -> Option<Node> {
        let (outcomes, rest) = self.partition(question, rules)?;
        // Later nodes come first in the code, so the cases end up in the order of their rules.
        let default = self.tree(&rest.rules, fail, depth)?;
        let step = match question {
            Question::Has { record, feature, field } => {
                let next = self.tree(&outcomes[0].rules, fail, depth)?;
                Step::Field { record, feature, field, next }
            }
            Question::Is { value, tag, .. } => {
                Step::Is { value, tag, next: self.tree(&outcomes[0].rules, fail, depth)?, waits }
            }
            Question::Key(value) => {
                let mut cases = Vec::with_capacity(outcomes.len());
                for Outcome { key, mut loads, rules, .. } in outcomes.into_iter().rev() {
                    loads.sort_unstable();
                    loads.dedup();
                    let key = key.expect("a test of the key names one");
                    cases.push(Branch { key, loads, next: self.tree(&rules, fail, depth)? });
                }
                cases.reverse();
                Step::Switch { value, cases, waits }
            }
        };
        Some(Node { rule: rules[0], step, default })
    }

    /// The outcome of each answer that some rule wants, and that of all other answers.
    fn partition(
        &mut self,
        question: Question,
        rules: &[usize],
    ) -> Option<(Vec<Outcome>, Outcome)> {
        let mut outcomes: Vec<Outcome> = Vec::new();
        let mut indices = FxHashMap::default();
        let mut rest = Outcome::default();
        for &rule in rules {
            let row = &self.rows[rule];
            let settled = !row.deferred && self.open_tests(row).next().is_none();
            if let Some(test) = row.tests.iter().find(|test| test.question == question) {
                let index = *indices.entry(test.key).or_insert(outcomes.len());
                if index == outcomes.len() {
                    self.spend(rest.rules.len())?;
                    outcomes.push(Outcome { key: test.key, ..rest.clone() });
                }
                self.spend(1)?;
                outcomes[index].add(rule, &test.loads, settled);
            } else {
                self.spend(outcomes.len() + 1)?;
                outcomes.iter_mut().for_each(|outcome| outcome.add(rule, &[], settled));
                rest.add(rule, &[], settled);
                if settled {
                    break;
                }
            }
        }
        Some((outcomes, rest))
    }
}
