//! Transients: logic variables, futures, and variables with a constraint.
//!
//! An unbound transient's state is a marker that holds its kind and flags. It becomes *needed*
//! when a thread waits for it, which starts any lazy computation of its value.

mod constraint;
mod entail;
mod open_record;
mod plain_match;
pub(crate) mod unify;
mod waiters;

use constraint::Constraint;
pub(crate) use constraint::Meet;

use crate::heap::Allocator;
use crate::layout::*;
use crate::{Stop, Transient, Value, Vm, sym};

/// In the order of how much they resist being bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum TransientKind {
    Free = 2,
    /// The attribute says what is known of the record.
    OpenRecord,
    /// Read-only. The attribute is the variable that it follows, if it has one.
    Future,
    /// It will never have a value: waiting for it raises the attribute. Nothing binds it.
    Failed,
}

/// The bits of an unbound state, above the byte that makes it a marker.
const KIND_SHIFT: u32 = 8;
const KIND_MASK: u64 = 0xf << KIND_SHIFT;
const NEEDED: u64 = 1 << 12;
const HAS_FUTURE: u64 = 1 << 13;
/// The bits from here up count the waiters that may join before the list is pruned.
const ALLOWANCE_SHIFT: u32 = 16;

const _: () = assert!(Value::FREE.bits() == Value::marker(TransientKind::Free as u64).bits());

impl TransientKind {
    #[inline(always)]
    fn of_state(state: Value) -> TransientKind {
        debug_assert!(state.is_marker());
        match (state.bits() & KIND_MASK) >> KIND_SHIFT {
            2 => TransientKind::Free,
            3 => TransientKind::OpenRecord,
            4 => TransientKind::Future,
            _ => TransientKind::Failed,
        }
    }
}

/// These are for unbound transients.
impl Transient {
    #[inline(always)]
    pub(crate) fn kind(self) -> TransientKind {
        TransientKind::of_state(self.state())
    }

    #[inline(always)]
    pub(crate) fn is_free(self) -> bool {
        self.state().bits() & KIND_MASK == Value::FREE.bits() & KIND_MASK
    }

    /// Whether some values are ruled out already, so that a test need not wait for it.
    #[inline]
    pub fn is_constrained(self) -> bool {
        self.behind().kind() == TransientKind::OpenRecord
    }

    pub(crate) fn is_read_only(self) -> bool {
        self.kind() >= TransientKind::Future
    }

    pub(crate) fn attribute(self) -> Value {
        self.slot(TRANSIENT_ATTRIBUTE).get()
    }

    #[inline(always)]
    fn has(self, flag: u64) -> bool {
        self.state().bits() & flag != 0
    }

    #[inline(always)]
    fn set_state_bits(self, bits: u64) {
        self.slot(TRANSIENT_STATE).set(Value::marker(bits >> 8));
    }

    /// A plain variable that nothing has waited for.
    #[inline(always)]
    pub(crate) fn is_untouched(self) -> bool {
        self.state() == Value::FREE && self.waiters() == sym::NIL
    }

    pub(crate) fn is_needed(self) -> bool {
        self.has(NEEDED)
    }

    /// For a future, the variable that it follows; else the transient itself.
    #[inline]
    pub(crate) fn behind(self) -> Transient {
        let follows = (self.kind() == TransientKind::Future).then(|| self.attribute().follow());
        follows.and_then(Value::as_transient).unwrap_or(self)
    }
}

impl Vm {
    #[inline]
    pub fn new_variable(&mut self) -> Value {
        self.new_transient(TransientKind::Free, self.space, Value::HOLE).value()
    }

    #[inline]
    pub(crate) fn new_transient(
        &mut self,
        kind: TransientKind,
        home: Value,
        attribute: Value,
    ) -> Transient {
        self.heap.transient([Value::marker(kind as u64), sym::NIL, home, attribute])
    }

    /// A read-only view of a variable; any other value is its own.
    pub(crate) fn future(&mut self, value: Value) -> Value {
        let value = value.follow();
        let Some(variable) = value.as_transient().filter(|t| !t.is_read_only()) else {
            return value;
        };
        if let Some(future) = variable.future() {
            return future.value();
        }
        let home = variable.slot(TRANSIENT_HOME).get();
        let future = self.new_transient(TransientKind::Future, home, value);
        variable.set_state_bits(variable.state().bits() | HAS_FUTURE);
        self.add_waiter(variable, future.value());
        future.value()
    }

    pub(crate) fn failed_value(&mut self, exception: Value) -> Value {
        self.new_transient(TransientKind::Failed, Value::HOLE, exception).value()
    }

    /// The value behind any bound transients; waits if there is none yet.
    #[inline]
    pub fn determined(&mut self, value: Value) -> Result<Value, Stop> {
        let value = value.follow();
        match value.as_transient() {
            Some(transient) => Err(self.wait_for(transient)),
            None => Ok(value),
        }
    }

    /// Adds to what the running operation waits for; it must then return the result.
    #[inline]
    pub(crate) fn wait_for(&mut self, transient: Transient) -> Stop {
        if transient.kind() == TransientKind::Failed {
            self.awaited.clear();
            return self.raise(transient.attribute());
        }
        self.awaited.push(transient);
        Stop::Wait
    }

    /// For native code that has met an unbound transient: waits for it, unless it is one that may
    /// decide the instruction or make it raise, which only the interpreter finds out.
    #[inline(always)]
    pub fn await_unconstrained(&mut self, value: Value) -> Stop {
        let is_plain =
            |t: &Transient| t.is_free() || t.kind() == TransientKind::Future && !t.is_constrained();
        value.as_transient().filter(is_plain).map_or(Stop::Interpret, |transient| {
            self.awaited.push(transient);
            Stop::Wait
        })
    }

    /// `wait_for` all the transients that have been put in `self.awaited`.
    pub(crate) fn wait_for_awaited(&mut self) -> Stop {
        let failed =
            self.awaited.iter().find(|transient| transient.kind() == TransientKind::Failed);
        failed.copied().map_or(Stop::Wait, |failed| self.wait_for(failed))
    }

    #[inline(always)]
    pub(crate) fn need(&mut self, transient: Transient) {
        if transient.is_untouched() {
            transient.set_state_bits(Value::FREE.bits() | NEEDED);
        } else if !transient.is_needed() {
            self.start_needing(transient);
        }
    }

    fn start_needing(&mut self, transient: Transient) {
        transient.set_state_bits(transient.state().bits() | NEEDED);
        self.wake_threads(transient);
        self.need(transient.behind());
    }

    /// Whether binding a transient is the current space's own affair, and not a speculation.
    #[inline]
    pub(crate) fn is_local(&mut self, transient: Transient) -> bool {
        self.is_home(transient.slot(TRANSIENT_HOME))
    }

    /// Binds a local variable. If it becomes another, that one inherits the need for it.
    pub(crate) fn bind(&mut self, variable: Transient, value: Value) {
        let was_needed = variable.is_needed();
        self.bind_for_good(variable, value);
        if let Some(other) = value.as_transient().filter(|_| was_needed) {
            self.need(other);
        }
    }

    /// Binds a transient to a value that has been followed.
    #[inline(always)]
    pub(crate) fn bind_for_good(&mut self, transient: Transient, value: Value) {
        self.store(transient.slot(TRANSIENT_STATE), value);
        let waiters = transient.slot(TRANSIENT_WAITERS).replace(sym::NIL);
        if waiters != sym::NIL {
            self.release(waiters, value);
        }
    }

    /// Strengthens the constraint of a local variable.
    pub(crate) fn constrain(&mut self, variable: Transient, attribute: Value) {
        self.store(variable.slot(TRANSIENT_ATTRIBUTE), attribute);
        for transient in variable.future().into_iter().chain([variable]) {
            self.notify(transient, |_, _| true);
        }
    }
}
