//! The common cases of builtins that a tier may do without calling the runtime.
//!
//! Builtins share a form when they agree on its common case: `@C` and `!c` both read a cell, and
//! differ only in what else they accept.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inline {
    NewCell,
    CellGet,
    CellSet,
    CellExchange,
    NewVariable,
    IsDetermined,
    Wait,
    Unify,
    Spawn,
    Ord,
    Chr,
    Negate,
    Abs,
    And,
    Or,
    Xor,
    ToReal,
    Floor,
    Trunc,
    Sqrt,
    RealEqual,
    Array(ArrayForm),
    Pack(PackForm),
    String(StringForm),
    Word(WordForm),
    Oz(OzForm),
    Object(ObjectForm),
    Record(RecordForm),
    Dictionary(DictionaryForm),
    Test(TestForm),
}

/// ML's arrays and vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArrayForm {
    Length,
    Sub,
    Update,
    VectorLength,
    VectorSub,
}

/// Words that lie in several bytes of an array or string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PackForm {
    ReadArray,
    ReadVector,
    Write,
}

/// ML's strings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StringForm {
    Size,
    Sub,
    FromChar,
    Compare,
}

/// ML's words. The first operand of each is the width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WordForm {
    FromInt,
    ToInt,
    ToSignedInt,
    Resize,
    Fix,
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Less,
    Andb,
    Orb,
    Xorb,
    Notb,
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
}

/// Oz's arrays, and its operator `.` with a feature that is not written out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OzForm {
    ArrayGet,
    ArrayPut,
    ArrayExchange,
    Dot,
    DotAssign,
    DotExchange,
}

/// Oz's objects and classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ObjectForm {
    Class,
    Methods,
    Method,
    /// These three take an object and the name of an attribute.
    Get,
    Set,
    Exchange,
    /// These three also take a cell in place of the name.
    At,
    Assign,
    Swap,
    /// These three find the procedure that takes a message's fields as its arguments.
    Entry,
    ClassEntry,
    LabelEntry,
}

/// Records whose shape or feature is known only at run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecordForm {
    Label,
    Width,
    HasFeature,
    CondSelect,
    Relabel,
}

/// Oz's dictionaries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DictionaryForm {
    Get,
    CondGet,
    Member,
    Put,
}

/// Oz's tests of a value's type, and `Not`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TestForm {
    Int,
    Float,
    Number,
    Bool,
    Procedure,
    Cell,
    Literal,
    Record,
    Atom,
    Not,
    Free,
    /// Any test that takes a character of Oz and nothing else.
    CharClass,
}
