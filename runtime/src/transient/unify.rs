//! Unification of rational trees, and equality by entailment.
//!
//! One algorithm serves both. *Telling* binds for good. *Asking* binds on a trail and undoes it:
//! a clash means that the values differ, and no binding at all that they are equal.

use std::cell::Cell;

use crate::data::word::magnitudes;
use crate::layout::{TRANSIENT_HOME, TRANSIENT_STATE};
use crate::oz::{Bits, Entity};
use crate::transient::{Meet, TransientKind};
use crate::{Kind, Object, Stop, Transient, Value, Vm, sym};

/// Small values are compared without marking them.
const UNMARKED_PAIRS: u32 = 32;

/// Scratch space, empty between operations.
#[derive(Default)]
pub(crate) struct Unifier {
    /// Pairs that are still to be made equal.
    todo: Vec<(Value, Value)>,
    /// Blocks assumed equal to another, with the first word that the link replaced. Following
    /// links makes cyclic and shared values take linear time.
    linked: Vec<(Value, Value)>,
    /// What asking has bound, with the state that it had.
    assumed: Vec<(Transient, Value)>,
    /// A buffer for matching.
    pub subjects: Vec<Value>,
    /// The equations that futures hold up.
    blocked: Vec<(Value, Value)>,
    /// Whether a pass has bound anything.
    has_bound: bool,
    /// Whether a constraint has added an equation. Once its variable is bound, running the
    /// unification again would not find that one.
    has_added: bool,
    /// Two lists that a unification which waits has still to make equal, if it cannot just run
    /// again. The thread takes them as it goes to sleep.
    pub residue: Option<[Value; 2]>,
}

impl Unifier {
    /// Gives up the room that a large value has needed.
    pub fn tighten(&mut self) {
        const KEPT: usize = 1 << 12;
        self.todo.shrink_to(KEPT);
        self.linked.shrink_to(KEPT);
        self.assumed.shrink_to(KEPT);
        self.subjects.shrink_to(KEPT);
        self.blocked.shrink_to(KEPT);
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Tell,
    Ask,
}

/// A transient in an equation. The two differ for a future that does not protect its variable.
#[derive(Clone, Copy)]
struct Side {
    /// What the equation holds. Others are bound to this, so a future stays read-only through them.
    seen: Transient,
    /// What gets bound.
    target: Transient,
}

impl Side {
    fn is_protected(self) -> bool {
        self.target.is_read_only()
    }
}

impl Vm {
    /// Makes two values equal, or raises a failure with the first pair that clashed. Where that
    /// would bind a future, it binds all that it can and waits.
    #[inline]
    pub fn unify(&mut self, a: Value, b: Value) -> Result<(), Stop> {
        let (a, b) = (a.follow(), b.follow());
        let (variable, value) = match (a.as_transient(), b.as_transient()) {
            (Some(variable), None) => (variable, b),
            (None, Some(variable)) => (variable, a),
            (Some(x), Some(y)) if self.join_untouched(x, y) => return Ok(()),
            _ => return self.tell(a, b),
        };
        if !variable.is_free() || variable.slot(TRANSIENT_HOME).get() != self.space {
            return self.tell(a, b);
        }
        self.bind_for_good(variable, value);
        Ok(())
    }

    /// Makes two variables one if both are plain and local, and nothing has waited for either. Of
    /// those, `reluctance` depends only on the age.
    #[inline]
    fn join_untouched(&mut self, x: Transient, y: Transient) -> bool {
        let is_plain =
            |t: Transient| t.is_untouched() && t.slot(TRANSIENT_HOME).get() == self.space;
        if x == y || !is_plain(x) || !is_plain(y) {
            return false;
        }
        let youth = |t: Transient| (self.heap.points_to_young(t.value()), t.value().bits());
        let (younger, older) = if youth(x) > youth(y) { (x, y) } else { (y, x) };
        self.store(younger.slot(TRANSIENT_STATE), older.value());
        true
    }

    fn tell(&mut self, mut a: Value, mut b: Value) -> Result<(), Stop> {
        self.unifier.has_added = false;
        loop {
            self.unifier.has_bound = false;
            if let Some((a, b)) = self.solve(a, b, Mode::Tell) {
                self.awaited.clear();
                self.unifier.blocked.clear();
                return Err(self.raise_failure(a, b));
            }
            if self.unifier.blocked.is_empty() {
                return Ok(());
            }
            (a, b) = (sym::NIL, sym::NIL);
            while let Some((x, y)) = self.unifier.blocked.pop() {
                (a, b) = (self.cons(x, a), self.cons(y, b));
            }
            if !self.unifier.has_bound {
                let stop = self.wait_for_awaited();
                let is_needed = stop == Stop::Wait && self.unifier.has_added;
                self.unifier.residue = is_needed.then_some([a, b]);
                return Err(stop);
            }
            // A future that was in the way may have changed since, through its variable.
            self.awaited.clear();
        }
    }

    /// Adds an equation to the unification that is under way.
    pub(crate) fn also_equal(&mut self, a: Value, b: Value) {
        self.unifier.has_added = true;
        self.unifier.todo.push((a, b));
    }

    /// Whether two values are equal; waits while that depends on unbound variables.
    #[inline]
    pub fn equal(&mut self, a: Value, b: Value) -> Result<bool, Stop> {
        if let Some(equal) = plain_equal(a, b) {
            return Ok(equal);
        }
        let consistent = self.assume_equal(a, b);
        self.conclude(consistent)
    }

    /// Assumes that two values are equal, until `conclude`. Returns false if they cannot be.
    pub(crate) fn assume_equal(&mut self, a: Value, b: Value) -> bool {
        self.solve(a, b, Mode::Ask).is_none()
    }

    /// Assumes a binding of a variable and its future, until `conclude`.
    fn assume(&mut self, variable: Transient, value: Value) {
        for transient in variable.future().into_iter().chain([variable]) {
            // No barrier: this is undone before the next safepoint.
            let state = transient.slot(TRANSIENT_STATE).replace(value);
            self.unifier.assumed.push((transient, state));
        }
    }

    /// Makes `conclude` wait for a variable, as if a binding of it had been assumed.
    pub(crate) fn depend_on(&mut self, variable: Transient) {
        self.unifier.assumed.push((variable, variable.state()));
    }

    /// Undoes all assumptions. If they were `consistent` but needed a binding, it waits.
    pub(crate) fn conclude(&mut self, consistent: bool) -> Result<bool, Stop> {
        while let Some((variable, state)) = self.unifier.assumed.pop() {
            let assumed = variable.slot(TRANSIENT_STATE).replace(state);
            if consistent {
                // Two variables can become one by a binding of either.
                self.awaited.extend([Some(variable), assumed.as_transient()].into_iter().flatten());
            }
        }
        if self.awaited.is_empty() { Ok(consistent) } else { Err(self.wait_for_awaited()) }
    }

    /// Returns the first pair that clashed. Telling goes on after it, so that what gets bound
    /// does not depend on the order of fields.
    fn solve(&mut self, mut a: Value, mut b: Value, mode: Mode) -> Option<(Value, Value)> {
        let mut clash = None;
        let mut unmarked = UNMARKED_PAIRS;
        loop {
            (a, b) = (representative(a), representative(b));
            let pending = self.unifier.todo.len();
            if a != b && !self.solve_pair(a, b, mode, &mut unmarked) {
                clash.get_or_insert((a, b));
                // The fields of a pair that clashed may lead back to it.
                self.unifier.todo.truncate(if mode == Mode::Ask { 0 } else { pending });
            }
            let Some(next) = self.unifier.todo.pop() else { break };
            (a, b) = next;
        }
        while let Some((block, first_word)) = self.unifier.linked.pop() {
            block.first_word().set(first_word);
        }
        clash
    }

    #[inline]
    fn solve_pair(&mut self, a: Value, b: Value, mode: Mode, unmarked: &mut u32) -> bool {
        match (a.as_transient(), b.as_transient()) {
            (Some(x), _) => return self.solve_transient(x, b, mode),
            (_, Some(y)) => return self.solve_transient(y, a, mode),
            _ => {}
        }
        let Some((fields_a, fields_b)) = matching_fields(a, b) else {
            return equal_scalars(a, b);
        };
        let pairs = fields_a.iter().zip(fields_b).rev().map(|(a, b)| (a.get(), b.get()));
        self.unifier.todo.extend(pairs.filter(|(a, b)| a != b));
        match unmarked.checked_sub(1) {
            Some(left) => *unmarked = left,
            None => self.unifier.linked.push((a, a.first_word().replace(b.to_link()))),
        }
        true
    }

    fn solve_transient(&mut self, x: Transient, other: Value, mode: Mode) -> bool {
        let x = self.side(x, mode);
        let Some(y) = other.as_transient() else { return self.determine(x, other, mode) };
        let y = self.side(y, mode);
        if x.target.behind() == y.target.behind() {
            return true;
        }
        let (x, y) =
            if self.reluctance(y, mode) < self.reluctance(x, mode) { (y, x) } else { (x, y) };
        if x.target.is_free() || y.is_protected() && mode == Mode::Ask {
            self.bind_in(mode, x, y.seen.value());
        } else if y.is_protected() {
            self.block(x.seen, y.seen.value());
        } else {
            return self.combine(x, y, mode);
        }
        true
    }

    /// Makes a transient equal to a determined value.
    fn determine(&mut self, x: Side, value: Value, mode: Mode) -> bool {
        if x.is_protected() && mode == Mode::Tell {
            self.block(x.seen, value);
            return true;
        }
        let constraint = x.target.kind().constraint();
        let admits = constraint.is_none_or(|c| c.admits(self, x.target.attribute(), value));
        if admits {
            self.bind_in(mode, x, value);
        }
        admits
    }

    /// Makes two constrained variables one. Whichever has the attribute that says everything stays
    /// unbound. An outer variable is never strengthened in place: it is bound, speculatively, to a
    /// local one that is stronger.
    fn combine(&mut self, x: Side, y: Side, mode: Mode) -> bool {
        let kind = x.target.kind();
        let Some(constraint) = kind.constraint().filter(|_| y.target.kind() == kind) else {
            return false;
        };
        let both = match constraint.meet(self, y.target.attribute(), x.target.attribute()) {
            Meet::Clash => return false,
            Meet::Value(value) => value,
            Meet::Attribute(attribute) if attribute == y.target.attribute() => y.seen.value(),
            Meet::Attribute(attribute) if attribute == x.target.attribute() => x.seen.value(),
            Meet::Attribute(attribute) => {
                match [y.target, x.target]
                    .into_iter()
                    .find(|&t| mode == Mode::Tell && self.is_local(t))
                {
                    Some(local) => {
                        self.constrain(local, attribute);
                        local.value()
                    }
                    None => self.new_transient(kind, self.space, attribute).value(),
                }
            }
        };
        for side in [x, y].into_iter().filter(|side| side.seen.value() != both) {
            self.bind_in(mode, side, both);
        }
        true
    }

    /// Puts off an equation until one of its sides changes.
    fn block(&mut self, transient: Transient, other: Value) {
        self.unifier.blocked.push((transient.value(), other));
        self.awaited.push(transient);
        self.awaited.extend(other.as_transient());
    }

    fn bind_in(&mut self, mode: Mode, Side { seen, target }: Side, value: Value) {
        self.unifier.has_bound = true;
        match mode {
            Mode::Tell if self.is_local(target) => self.bind(target, value),
            Mode::Tell => self.speculate(seen, value),
            Mode::Ask => self.assume(target, value),
        }
    }

    /// A future protects its variable only from telling, and only in its own space.
    fn side(&mut self, seen: Transient, mode: Mode) -> Side {
        let is_future = seen.kind() == TransientKind::Future;
        let is_exposed = is_future && (mode == Mode::Ask || !self.is_local(seen));
        Side { seen, target: if is_exposed { seen.behind() } else { seen } }
    }

    /// Of two transients, the less reluctant is bound. Binding a local variable is no speculation.
    /// A binding through a future could not be merged. Binding one without waiters wakes nobody.
    /// Binding the younger keeps chains short, since the older is the one that gets unified again
    /// and again.
    fn reluctance(&mut self, Side { seen, target }: Side, mode: Mode) -> impl Ord + use<> {
        let is_outer = mode == Mode::Tell && !self.is_local(target);
        let has_waiters = target.waiters() != sym::NIL;
        let is_old = !self.heap.points_to_young(target.value());
        (target.kind(), is_outer, seen != target, has_waiters, is_old, !target.value().bits())
    }
}

/// Equality by plain recursion, which decides most comparisons. It gives up at an unbound transient, and
/// after so many steps that the values may be deep or cyclic.
#[inline]
pub fn plain_equal(a: Value, b: Value) -> Option<bool> {
    const STEPS: u32 = 200;
    equal_within(a, b, &mut { STEPS })
}

fn equal_within(mut a: Value, mut b: Value, steps: &mut u32) -> Option<bool> {
    while a != b {
        *steps = steps.checked_sub(1)?;
        let Some(([first_a @ .., last_a], [first_b @ .., last_b])) = matching_fields(a, b) else {
            return match (a.as_object(), b.as_object()) {
                (Some(x), Some(_)) if x.header().is(Kind::Record) => Some(false),
                (Some(x), Some(_)) if has_identity(x) => Some(false),
                (Some(_), Some(_)) if matching_fields(a, b).is_some() => Some(true),
                (Some(_), Some(_)) => Some(equal_scalars(a, b)),
                _ if (a.follow(), b.follow()) != (a, b) => {
                    equal_within(a.follow(), b.follow(), steps)
                }
                _ if a.as_transient().or(b.as_transient()).is_some() => None,
                _ => Some(equal_words(a, b)),
            };
        };
        for (x, y) in first_a.iter().zip(first_b).map(|(x, y)| (x.get(), y.get())) {
            if x != y && (x.both_ints(y) || !equal_within(x, y, steps)?) {
                return Some(false);
            }
        }
        (a, b) = (last_a.get(), last_b.get());
        if a.both_ints(b) {
            return Some(a == b);
        }
    }
    Some(true)
}

/// Whether it is certain to equal only itself.
#[inline]
fn has_identity(object: Object) -> bool {
    match object.header().kind() {
        Kind::Closure | Kind::Cell => true,
        Kind::Entity => object.header().id() != Entity::BitString as u32,
        _ => false,
    }
}

/// Follows bindings, then links, halving the path of links as it goes.
#[inline]
fn representative(value: Value) -> Value {
    let mut value = value.follow();
    if value.is_immediate() {
        return value;
    }
    while let Some(target) = value.first_word().get().link_target() {
        let next = target.first_word().get();
        if next.link_target().is_some() {
            value.first_word().set(next);
        }
        value = target;
    }
    value
}

type Fields<'a> = &'a [Cell<Value>];

/// The fields of two values that are equal if those are.
#[inline]
fn matching_fields<'a>(a: Value, b: Value) -> Option<(Fields<'a>, Fields<'a>)> {
    if let (Some(a), Some(b)) = (a.as_cons(), b.as_cons()) {
        return Some((a.slots(), b.slots()));
    }
    let (a, b) = (a.as_object()?, b.as_object()?);
    let by_content = matches!(a.header().kind(), Kind::Record | Kind::Vector);
    (by_content && a.header() == b.header()).then(|| (a.slots(), b.slots()))
}

/// Equality of two determined values, one of which has no fields.
///
/// A NaN equals a NaN here. Every value must equal itself, and a real has no identity, since
/// native code unboxes it.
pub(crate) fn equal_scalars(a: Value, b: Value) -> bool {
    let (Some(x), Some(y)) = (a.as_object(), b.as_object()) else {
        return a == b || equal_words(a, b);
    };
    if x.header().is(Kind::String) {
        return x.header() == y.header()
            && x.raw_words().iter().zip(y.raw_words()).all(|(x, y)| x == y);
    }
    if x.header().is(Kind::Word) {
        return equal_words(a, b);
    }
    let bit_string = |value| Bits::of(Entity::BitString, value);
    match (a.as_real(), b.as_real()) {
        (Some(x), Some(y)) => x == y || x.is_nan() && y.is_nan(),
        _ => {
            a == b
                || x.header() == y.header()
                    && x.header().is(Kind::BigInt)
                    && x.raw_words() == y.raw_words()
                || bit_string(a).zip(bit_string(b)).is_some_and(|(a, b)| a.has_content_of(b))
        }
    }
}

/// Whether both are words, in either form, that stand for the same number.
#[inline]
fn equal_words(a: Value, b: Value) -> bool {
    let numbers = || Some(magnitudes(a.as_word()?, b.as_word()?));
    numbers().is_some_and(|(x, y)| x == y)
}
