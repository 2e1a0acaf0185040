//! The operations on spaces as values: new, ask, choose, commit, inject and merge.

use super::{FAILED, Field, MERGED, OPEN, SPACE, Space, elements};
use crate::heap::Allocator;
use crate::transient::TransientKind;
use crate::{Dialect, Header, Kind, Stop, Value, Vm, sym};

/// A choice is a vector of the variable that gets the answer, and the first and last alternative.
const CHOICE: Header = Header::new(Kind::Vector, 0, 3);

fn unpack(choice: Value) -> Option<(Value, i64, i64)> {
    let choice = choice.as_object()?;
    Some((choice.get(0), choice.get(1).as_int()?, choice.get(2).as_int()?))
}

impl Vm {
    /// A child of the current space, whose first thread applies `script` to its root variable.
    pub(crate) fn new_space(&mut self, script: Value, is_guard: bool) -> Result<Value, Stop> {
        if !std::mem::replace(&mut self.trail.in_use, true) {
            self.discard_native_code();
            return Err(Stop::Poll);
        }
        let mut payload = [Value::int(0); SPACE.payload_words()];
        for (field, value) in [
            (Field::Parent, self.space),
            (Field::Life, OPEN),
            (Field::IsGuard, Value::bool(is_guard)),
            (Field::Script, sym::NIL),
            (Field::OuterWaits, sym::NIL),
            (Field::Choices, sym::NIL),
        ] {
            payload[field as usize] = value;
        }
        let space = Space(self.heap.object(SPACE, |index| payload[index]));
        let root = self.new_transient(TransientKind::Free, space.value(), Value::HOLE);
        self.store(space.slot(Field::Root), root.value());
        self.start_in(space, script)?;
        Ok(space.value())
    }

    fn start_in(&mut self, space: Space, function: Value) -> Result<(), Stop> {
        let thread = self.thread_for(function, Some(space.get(Field::Root)), space.value())?;
        self.wake(thread);
        Ok(())
    }

    /// A space that the current one is not inside.
    pub(super) fn expect_space(&mut self, operand: Value) -> Result<Space, Stop> {
        let space = self.expect("a space", operand, Value::as_space)?;
        if space.get(Field::Life) == super::INSTALLED {
            return Err(self.raise_space(
                "a space cannot be controlled from inside",
                "spaceAdmissible",
                &[operand],
            ));
        }
        Ok(space)
    }

    /// A child of the current space that has not been merged; `None` if it has failed.
    fn expect_child(&mut self, operand: Value) -> Result<Option<Space>, Stop> {
        let space = self.expect_space(operand)?;
        match space.get(Field::Life) {
            MERGED => Err(self.raise_space("the space has been merged", "spaceMerged", &[operand])),
            FAILED => Ok(None),
            _ if space.parent() != self.space => Err(self.raise_space(
                "only its parent can change a space",
                "spaceParent",
                &[operand],
            )),
            _ => Ok(Some(space)),
        }
    }

    /// The space's report, or a variable that will be bound to it; see `stability`.
    pub(crate) fn space_status(&mut self, space: Value) -> Result<Value, Stop> {
        Ok(self.expect_space(space)?.get(Field::Status))
    }

    /// Whether a space has nothing to run, and yet is not stable.
    pub(crate) fn is_blocked(&mut self, space: Value) -> Result<bool, Stop> {
        let space = self.expect_space(space)?;
        Ok(space.count(Field::Runnable) == 0 && !space.get(Field::Status).is_int())
    }

    /// Waits until a space is stable, failed or merged.
    pub(super) fn await_stable(&mut self, space: Space) -> Result<(), Stop> {
        self.determined(space.get(Field::Status)).map(|_| ())
    }

    pub(crate) fn inject(&mut self, space: Value, function: Value) -> Result<(), Stop> {
        self.expect_child(space)?.map_or(Ok(()), |space| self.start_in(space, function))
    }

    /// A variable that a commit to the current space will bind to one of `1..=alternatives`.
    pub(crate) fn choose(&mut self, alternatives: i64) -> Result<Value, Stop> {
        let Some(space) = self.space.as_space() else {
            return Err(self.raise_space(
                "only a space below the top level can make a choice",
                "spaceTopLevel",
                &[],
            ));
        };
        let answer = self.new_variable();
        let choice = self.record_of(CHOICE, [answer, Value::int(1), Value::int(alternatives)]);
        self.add_choices(space, &[choice]);
        Ok(answer)
    }

    /// Makes the newest choice of the current space the next to be committed to.
    pub(crate) fn hasten_choice(&mut self) {
        let Some(space) = self.space.as_space() else { return };
        let mut choices: Vec<Value> =
            elements(space.slot(Field::Choices).replace(sym::NIL)).collect();
        let newest = choices.len().min(1);
        choices.rotate_right(newest);
        self.add_choices(space, &choices);
    }

    fn add_choices(&mut self, space: Space, choices: &[Value]) {
        let all: smallvec::SmallVec<[Value; 8]> =
            elements(space.get(Field::Choices)).chain(choices.iter().copied()).collect();
        let list = self.list(&all);
        self.store(space.slot(Field::Choices), list);
    }

    /// How many alternatives the oldest choice has left.
    pub(super) fn alternatives(&self, space: Space) -> Option<i64> {
        let (_, first, last) = unpack(elements(space.get(Field::Choices)).next()?)?;
        Some(last - first + 1)
    }

    /// Once the space is stable, keeps only its alternatives `from..=to`.
    pub(crate) fn commit(&mut self, space: Value, from: i64, to: i64) -> Result<(), Stop> {
        let Some(space) = self.expect_child(space)? else { return Ok(()) };
        self.await_stable(space)?;
        match self.alternatives(space) {
            None => Err(self.raise_space(
                "the space has no choice to commit to",
                "spaceNoChoice",
                &[space.value()],
            )),
            Some(count) if 1 <= from && from <= to && to <= count => {
                self.narrow_choice(space, from, to);
                Ok(())
            }
            Some(count) => Err(self.raise_space(
                &format!("the space has the alternatives 1 to {count}"),
                "spaceAltRange",
                &[
                    space.value(),
                    Value::int(
                        if from < 1 { from } else { to }.clamp(Value::MIN_INT, Value::MAX_INT),
                    ),
                    Value::int(count),
                ],
            )),
        }
    }

    pub(super) fn narrow_choice(&mut self, space: Space, from: i64, to: i64) {
        let Some(choices) = space.get(Field::Choices).as_cons() else { return };
        let Some((answer, first, _)) = unpack(choices.head()) else { return };
        let (first, last) = (Value::int(first + from - 1), Value::int(first + to - 1));
        let mut rest = choices.tail();
        if from < to {
            let choice = self.record_of(CHOICE, [answer, first, last]);
            rest = self.cons(choice, rest);
            self.report(space, Value::int(to - from + 1));
        } else if let Some(answer) = answer.follow().as_transient() {
            // Only the library sees this variable, so it can be bound without installing its home.
            self.bind_for_good(answer, first);
            self.wake_space(space);
        }
        self.store(space.slot(Field::Choices), rest);
    }

    /// Makes the child of a space above the current one a child of the current one.
    fn adopt(&mut self, operand: Value) -> Result<(), Stop> {
        let space = self.expect_space(operand)?;
        let old = space.parent();
        let is_above = old.as_space().is_none_or(|old| old.get(Field::Life) == super::INSTALLED);
        let adopts = space.is_open() && is_above && old != self.space;
        let Some(new) = self.space.as_space().filter(|_| adopts) else { return Ok(()) };
        self.store(space.slot(Field::Parent), self.space);
        if space.count(Field::Runnable) > 0 {
            // Neither count reaches or leaves zero, since the running thread is in both.
            new.add(Field::Runnable, 1);
            old.as_space().map(|old| old.add(Field::Runnable, -1));
        }
        for between in super::lineage(self.space).take_while(|between| between.value() != old) {
            for (waiter, state) in super::pairs(space.get(Field::OuterWaits)) {
                self.push_pair(between, Field::OuterWaits, waiter, state);
            }
        }
        Ok(())
    }

    /// Makes a space part of the current one, and returns its root. A failed space fails.
    pub(crate) fn merge(&mut self, operand: Value) -> Result<Value, Stop> {
        if self.dialect == Dialect::Oz {
            self.adopt(operand)?;
        }
        let Some(space) = self.expect_child(operand)? else {
            return Err(self.raise_failure(operand, sym::UNIT));
        };
        if let Some(parent) = self.space.as_space() {
            parent.add(Field::Threads, space.count(Field::Threads));
            parent.add(Field::Runnable, (space.count(Field::Runnable) - 1).max(0));
            if space.get(Field::Choices) != sym::NIL {
                self.add_choices(parent, &elements(space.get(Field::Choices)).collect::<Vec<_>>());
            }
        }
        let (root, script) = (space.get(Field::Root), space.get(Field::Script));
        self.close(space, MERGED);
        self.tell_script(script).map(|()| root)
    }
}
