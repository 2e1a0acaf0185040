//! The interpreter's quick form of a procedure: one fixed-size operation for each instruction,
//! with constants, shapes and targets resolved. Each is made when its instruction first runs,
//! which also tells the JIT which paths are worth compiling.

use std::cell::Cell;

use ozvm_bytecode::{ArithOp, Load, Reg, Signature};
use ozvm_runtime::builtins::Builtin;
use ozvm_runtime::{Header, Proc, Site, Value};

use crate::cases::{Cases, QuickCase, TextCase};
use crate::member::ShapeCache;
use crate::quicken::quicken;
use crate::shortcut::Shortcut;

/// A register number.
pub type R = u16;
/// One of the first 256 registers, in an operation that has no room for wider numbers.
pub type Low = u8;
/// From one operation to another, in bytes.
pub type Offset = i32;

#[repr(C)]
pub struct Step {
    pub op: Op,
    /// The instruction's own site; for a loop, that of its target, and for an operation that
    /// stands for several instructions, that of the one which may fail.
    pub site: &'static Site,
}

/// `k` is a constant operand. Lists of registers are padded by repeating one.
#[repr(u16)]
pub enum Op {
    /// The instruction has never run; see [`make_step`].
    Unmade,
    /// No quick form: left to `Interpreter::step`.
    General,
    Move {
        dst: R,
        src: R,
    },
    Const {
        dst: R,
        k: Value,
    },
    Capture {
        dst: R,
        index: u32,
    },
    /// Each load is a register and an index.
    Captures4 {
        loads: [(R, u16); 4],
    },
    Captures {
        loads: &'static [Load],
    },
    Global {
        dst: R,
        slot: &'static Cell<Value>,
    },
    Add {
        dst: R,
        a: R,
        b: R,
    },
    Sub {
        dst: R,
        a: R,
        b: R,
    },
    Mul {
        dst: R,
        a: R,
        b: R,
    },
    AddK {
        dst: R,
        a: R,
        k: Value,
    },
    SubK {
        dst: R,
        a: R,
        k: Value,
    },
    Arith {
        op: ArithOp,
        dst: R,
        a: R,
        b: R,
    },
    ArithK {
        op: ArithOp,
        dst: R,
        a: R,
        k: Value,
    },
    Cons {
        dst: R,
        head: R,
        tail: R,
    },
    Record2 {
        dst: R,
        fields: [R; 2],
        header: Header,
    },
    Record1 {
        dst: R,
        fields: [R; 1],
        header: Header,
    },
    Record3 {
        dst: R,
        fields: [R; 3],
        header: Header,
    },
    Record {
        dst: R,
        header: Header,
        fields: *const Reg,
    },
    Closure {
        dst: R,
        proc: &'static Proc,
        captures: *const Reg,
    },
    FillHole {
        block: R,
        src: R,
    },
    Jump {
        to: Offset,
    },
    Loop2 {
        dsts: [R; 2],
        srcs: [R; 2],
        to: Offset,
    },
    Loop4 {
        dsts: [R; 4],
        srcs: [R; 4],
        to: Offset,
    },
    Loop8 {
        dsts: [Low; 8],
        srcs: [Low; 8],
        to: Offset,
    },
    Test {
        cond: R,
        when: bool,
        to: Offset,
    },
    Lt {
        a: R,
        b: R,
        when: bool,
        to: Offset,
    },
    Le {
        a: R,
        b: R,
        when: bool,
        to: Offset,
    },
    Eq {
        a: R,
        b: R,
        when: bool,
        to: Offset,
    },
    LtK {
        a: R,
        when: bool,
        to: Offset,
        k: Value,
    },
    GtK {
        a: R,
        when: bool,
        to: Offset,
        k: Value,
    },
    LeK {
        a: R,
        when: bool,
        to: Offset,
        k: Value,
    },
    GeK {
        a: R,
        when: bool,
        to: Offset,
        k: Value,
    },
    EqK {
        a: R,
        when: bool,
        to: Offset,
        k: Value,
    },
    /// A switch between a list cell and `nil`.
    SwitchList {
        value: R,
        head: R,
        tail: R,
        cons: Offset,
        nil: Offset,
        default: Offset,
    },
    /// A switch whose one case is a record. Each load is a register and an index.
    SwitchRecord {
        value: R,
        id: u32,
        loads: [(Low, u8); 4],
        to: Offset,
        default: Offset,
    },
    SwitchMany {
        value: R,
        default: Offset,
        cases: Cases,
    },
    SwitchText {
        value: R,
        default: Offset,
        cases: Box<[TextCase]>,
    },
    Switch {
        value: R,
        default: Offset,
        cases: Box<[QuickCase]>,
    },
    Field {
        dst: R,
        record: R,
        /// It also takes a `Jump` that follows.
        to: u16,
        cache: ShapeCache,
        feature: Value,
    },
    Accepts {
        callee: R,
        signature: Signature,
    },
    Call2 {
        callee: R,
        args: [R; 2],
        signature: Signature,
    },
    Call5 {
        callee: R,
        args: [R; 5],
        signature: Signature,
    },
    Call12 {
        callee: R,
        args: [Low; 12],
        signature: Signature,
    },
    CallStatic2 {
        args: [R; 2],
        proc: &'static Proc,
    },
    CallStatic7 {
        args: [R; 7],
        proc: &'static Proc,
    },
    CallStatic14 {
        args: [Low; 14],
        proc: &'static Proc,
    },
    TailCall2 {
        callee: R,
        args: [R; 2],
        signature: Signature,
    },
    TailCall5 {
        callee: R,
        args: [R; 5],
        signature: Signature,
    },
    TailCall12 {
        callee: R,
        args: [Low; 12],
        signature: Signature,
    },
    TailCallStatic2 {
        args: [R; 2],
        proc: &'static Proc,
    },
    TailCallStatic7 {
        args: [R; 7],
        proc: &'static Proc,
    },
    TailCallStatic14 {
        args: [Low; 14],
        proc: &'static Proc,
    },
    /// A builtin whose common case has a function of its own.
    Shortcut {
        dst: R,
        args: [R; 3],
        run: Shortcut,
    },
    /// A `Const` that loads `key` into `register`, and `object.get` with that name.
    Attribute {
        dst: Low,
        object: Low,
        register: Low,
        cache: ShapeCache,
        key: Value,
    },
    /// The same for `object.set`.
    SetAttribute {
        dst: Low,
        object: Low,
        register: Low,
        src: Low,
        cache: ShapeCache,
        key: Value,
    },
    /// The same for `oz.dot` on a chunk or an object.
    Feature {
        dst: Low,
        object: Low,
        register: Low,
        cache: ShapeCache,
        key: Value,
    },
    /// The same for `object.entry` or `class.entry`. Having found one it goes `to` the call, past
    /// the comparison with `unit`.
    Entry {
        dst: Low,
        owner: Low,
        register: Low,
        of_class: bool,
        to: u16,
        cache: ShapeCache,
        key: Value,
    },
    /// These three are `object.get`, `object.set` and `record.entry` with a name that is no constant,
    /// as a private one is not. `key` is the name that the cache is for.
    NamedAttribute {
        dst: Low,
        object: Low,
        name: Low,
        cache: ShapeCache,
        key: Cell<Value>,
    },
    SetNamedAttribute {
        dst: Low,
        object: Low,
        name: Low,
        src: Low,
        cache: ShapeCache,
        key: Cell<Value>,
    },
    NamedEntry {
        dst: Low,
        entries: Low,
        label: Low,
        to: u16,
        cache: ShapeCache,
        key: Cell<Value>,
    },
    NewVariable {
        dst: R,
    },
    Unify {
        dst: R,
        a: R,
        b: R,
    },
    CellSet {
        dst: R,
        cell: R,
        src: R,
    },
    Builtin {
        dst: R,
        arity: u8,
        /// Whether native code would use the type of its first operand.
        is_profiled: bool,
        args: [R; 3],
        builtin: &'static Builtin,
    },
    CellGet {
        dst: R,
        cell: R,
    },
    ArraySub {
        dst: R,
        array: R,
        index: R,
    },
    ArrayUpdate {
        dst: R,
        array: R,
        index: R,
        element: R,
    },
    /// A `Const`, and the `Return` of it.
    ReturnK {
        src: R,
        k: Value,
    },
    Return {
        src: R,
    },
}

const _: () = assert!(size_of::<Step>() == 32);

/// Makes the operations of `proc` unless it has them.
#[inline]
pub fn prepare(proc: &'static Proc) {
    if proc.first_op.get().is_null() {
        make_steps(proc);
    }
}

#[cold]
fn make_steps(proc: &'static Proc) {
    let body = proc.body();
    let mut steps: Vec<_> = body.sites.iter().map(|site| Step { op: Op::Unmade, site }).collect();
    let first = steps.as_mut_ptr();
    for (index, site) in body.sites.iter().enumerate() {
        site.op.set(first.wrapping_add(index).cast_const().cast());
    }
    proc.first_op.set(first.cast_const().cast());
    body.ops.get_or_init(|| Box::new(steps));
}

/// Replaces the `Op::Unmade` of an instruction that is about to run for the first time.
#[cold]
#[inline(never)]
pub fn make_step(site: &'static Site) {
    site.has_run.set(true);
    let step = quicken(site);
    // SAFETY: `make_steps` set this pointer, and the dispatch loop reads the step anew afterwards.
    unsafe { site.op.get().cast::<Step>().cast_mut().write(step) };
}
