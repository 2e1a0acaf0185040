//! Speculative bindings, and moving from one space to another.

use super::{FAILED, Field, INSTALLED, OPEN, Space, anchor, lineage, pairs, resolve};
use crate::heap::Collector;
use crate::layout::TRANSIENT_STATE;
use crate::{Stop, Transient, Value, Vm, sym};

struct Entry {
    transient: Value,
    /// The state that it had.
    state: Value,
    /// Of a variable and its future, only the one that the space bound goes into the script. So
    /// merging cannot bind a variable through its future.
    was_told: bool,
}

/// The speculative bindings of the installed spaces.
#[derive(Default)]
pub(crate) struct Trail {
    entries: Vec<Entry>,
    /// Where each installed space's entries start.
    starts: Vec<usize>,
    stamps: i64,
    /// How many spaces have failed.
    pub(super) failures: i64,
    /// Whether there has ever been a space.
    pub in_use: bool,
}

impl Trail {
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Undoes the bindings, or puts them back. They are undone during a collection, which would
    /// otherwise take them for permanent and remove the variables.
    pub fn toggle(&mut self) {
        for Entry { transient, state, .. } in &mut self.entries {
            *state = transient.first_word().replace(*state);
        }
    }

    pub fn visit_roots(&mut self, collector: &mut Collector) {
        for Entry { transient, state, .. } in &mut self.entries {
            collector.root(transient);
            collector.root(state);
        }
        if collector.is_major() {
            self.entries.shrink_to(2 * self.entries.len() + 1024);
        }
    }
}

impl Vm {
    /// Whether code must check homes. The first space discards all native code.
    pub fn has_spaces(&self) -> bool {
        self.trail.in_use
    }

    pub(crate) fn next_stamp(&mut self) -> i64 {
        self.trail.stamps += 1;
        self.trail.stamps
    }

    /// Binds an outer variable and its future, given either, until the current space is left.
    pub(crate) fn speculate(&mut self, told: Transient, value: Value) {
        let variable = told.behind();
        self.need(variable);
        if let Some(future) = variable.future() {
            // A local variable here only stands in for the outer one, so it gets no protection.
            let is_outer = value.as_transient().is_some_and(|other| !self.is_local(other));
            let value = if is_outer { self.future(value) } else { value };
            self.bind_on_trail(future, value, told == future);
        }
        self.bind_on_trail(variable, value, told == variable);
    }

    fn bind_on_trail(&mut self, transient: Transient, value: Value, was_told: bool) {
        // An outer variable may have any number of waiters; most spaces have none among them.
        if self.space.as_space().is_some_and(|space| self.waits_outside(space)) {
            self.notify(transient, Vm::is_within);
        }
        let state = transient.state();
        self.trail.entries.push(Entry { transient: transient.value(), state, was_told });
        self.store(transient.slot(TRANSIENT_STATE), value);
    }

    /// Installs a space in place of the current one. Returns false if it has failed or fails now.
    pub(crate) fn enter_space(&mut self, home: Value) -> bool {
        let common = match anchor(home) {
            Some(space) if space.get(Field::Life) == FAILED => return false,
            installed => installed.map_or(Value::HOLE, Space::value),
        };
        while let Some(current) = self.space.as_space().filter(|_| self.space != common) {
            self.deinstall(current);
        }
        match resolve(home).as_space() {
            Some(child) if child.parent() == common => self.install(child),
            _ => {
                let path: Vec<Space> =
                    lineage(home).take_while(|space| space.value() != common).collect();
                path.into_iter().rev().all(|space| self.install(space))
            }
        }
    }

    /// Telling the script again is what propagates the parent's new bindings.
    fn install(&mut self, space: Space) -> bool {
        self.space = space.value();
        self.trail.starts.push(self.trail.entries.len());
        space.slot(Field::Life).set(INSTALLED);
        space.slot(Field::Stamp).set(Value::int(self.next_stamp()));
        let told = self.tell_script(space.slot(Field::Script).replace(sym::NIL));
        told.inspect_err(|_| self.fail_space()).is_ok()
    }

    /// Never waits: an equation that a future holds up gets a thread of its own.
    #[inline]
    pub(super) fn tell_script(&mut self, script: Value) -> Result<(), Stop> {
        pairs(script).try_for_each(|(variable, value)| match self.unify(variable, value) {
            Err(Stop::Wait) => {
                self.unify_in_thread(variable, value);
                Ok(())
            }
            told => told,
        })
    }

    /// Undoes the current space's bindings, gives each to `keep`, and makes its parent current.
    fn unwind_trail(&mut self, space: Space, mut keep: impl FnMut(&mut Vm, Value, Value)) {
        let start = self.trail.starts.pop().unwrap_or(0);
        while self.trail.entries.len() > start
            && let Some(Entry { transient, state, was_told }) = self.trail.entries.pop()
        {
            let value = transient.first_word().replace(state);
            if was_told {
                keep(self, transient, value);
            }
        }
        self.space = space.parent();
    }

    pub(super) fn deinstall(&mut self, space: Space) {
        self.unwind_trail(space, |vm, variable, value| {
            vm.push_pair(space, Field::Script, variable, value)
        });
        space.slot(Field::Life).set(OPEN);
        let (home, stamp) = (space.value(), space.get(Field::Stamp));
        for (variable, value) in pairs(space.get(Field::Script)) {
            // Where two variables were made one, the parent may bind either to the other.
            for transient in [variable, value.follow()].into_iter().filter_map(Value::as_transient)
            {
                self.wait_from_space(home, home, stamp, transient);
            }
        }
    }

    /// Fails the current space, which has a runnable thread. Its threads, and those below it, are
    /// dropped when their turn comes.
    pub(crate) fn fail_space(&mut self) {
        let Some(space) = self.space.as_space() else { return };
        self.unwind_trail(space, |_, _, _| {});
        self.close(space, FAILED);
        self.settle(false);
    }
}
