//! The variables that a program may use without declaring them.

/// What such a variable stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Global {
    Module,
    /// A module and its feature, and a feature of that if it is a record.
    Member(&'static str, String, Option<&'static str>),
    /// Part of Mozart, but not of this system.
    Absent,
}

/// Which of them are in scope.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Environment {
    /// That of a functor.
    Base,
    /// That of fed source: also what Mozart's interactive environment adds.
    Interactive,
}

/// The modules of the base environment, and the variables that abbreviate their features. Such a
/// feature is the variable without the module's name, with a small first letter.
#[rustfmt::skip]
const BASE: &[(&str, &[&str])] = &[
    ("Array", &["IsArray", "NewArray", "Get", "Put"]),
    ("Atom", &["IsAtom", "AtomToString"]),
    ("BitArray", &["IsBitArray"]),
    ("BitString", &["IsBitString"]),
    ("Bool", &["IsBool", "And", "Or", "Not"]),
    ("ByteString", &["IsByteString"]),
    ("Cell", &["IsCell", "NewCell", "Access", "Assign", "Exchange"]),
    ("Char", &["IsChar"]),
    ("Chunk", &["IsChunk", "NewChunk"]),
    ("Class", &["IsClass"]),
    ("Dictionary", &["IsDictionary", "NewDictionary"]),
    ("Exception", &["Raise"]),
    ("Float", &[
        "IsFloat", "Exp", "Log", "Sqrt", "Ceil", "Floor", "Round", "Sin", "Cos", "Tan", "Asin",
        "Acos", "Atan", "Atan2", "FloatToInt", "FloatToString",
    ]),
    ("Functor", &[]),
    ("Int", &["IsInt", "IsNat", "IsOdd", "IsEven", "IntToFloat", "IntToString"]),
    ("List", &[
        "IsList", "MakeList", "Append", "Member", "Length", "Nth", "Reverse", "Map", "FoldL",
        "FoldR", "FoldLTail", "FoldRTail", "ForAll", "ForAllTail", "All", "AllTail", "Some",
        "Filter", "Sort", "Merge", "Flatten",
    ]),
    ("Literal", &["IsLiteral"]),
    ("Lock", &["IsLock", "NewLock"]),
    ("Loop", &["For", "ForThread"]),
    ("Name", &["IsName", "NewName"]),
    ("Number", &["IsNumber", "Pow", "Abs"]),
    ("Object", &["IsObject", "BaseObject", "New"]),
    ("Port", &["IsPort", "NewPort", "Send"]),
    ("Procedure", &["IsProcedure", "ProcedureArity"]),
    ("Record", &[
        "IsRecord", "MakeRecord", "Arity", "Label", "Width", "Adjoin", "AdjoinList", "AdjoinAt",
    ]),
    ("String", &["IsString", "StringToAtom", "StringToInt", "StringToFloat"]),
    ("Thread", &["IsThread"]),
    ("Time", &["Alarm", "Delay"]),
    ("Tuple", &["IsTuple", "MakeTuple"]),
    ("Unit", &["IsUnit"]),
    ("Value", &[
        "Wait", "WaitOr", "WaitNeeded", "IsFree", "IsKinded", "IsFuture", "IsFailed", "IsDet",
        "IsNeeded", "Min", "Max", "CondSelect", "HasFeature", "ByNeed", "ByNeedFuture",
    ]),
    ("VirtualString", &["IsVirtualString"]),
    ("WeakDictionary", &["IsWeakDictionary", "NewWeakDictionary"]),
];

const BASE_ABSENT: &[&str] = &["ForeignPointer", "IsForeignPointer", "OoExtensions"];

#[rustfmt::skip]
const SYSTEM: &[&str] = &[
    "Application", "Browser", "Combinator", "Error", "Finalize", "Foreign", "Inspector", "Module",
    "OS", "ObjectSupport", "Open", "Pickle", "Property", "RecordC", "Search", "Space", "System",
];

/// Each with its module, its feature, and the feature of that.
const SHORTCUTS: &[(&str, &str, &str, Option<&str>)] = &[
    ("Apply", "Module", "apply", None),
    ("Browse", "Browser", "browse", None),
    ("Inspect", "Inspector", "inspect", None),
    ("Link", "Module", "link", None),
    ("Load", "Pickle", "load", None),
    ("Print", "System", "print", None),
    ("Save", "Pickle", "save", None),
    ("SearchAll", "Search", "base", Some("all")),
    ("SearchBest", "Search", "base", Some("best")),
    ("SearchOne", "Search", "base", Some("one")),
    ("Show", "System", "show", None),
];

#[rustfmt::skip]
const SYSTEM_ABSENT: &[&str] = &[
    "Compiler", "Connection", "DP", "DPInit", "DPStatistics", "DefaultURL", "Discovery", "Emacs",
    "ErrorFormatters", "ErrorListener", "ExploreAll", "ExploreBest", "ExploreOne", "Explorer",
    "FD", "FS", "Fault", "Gump", "GumpParser", "GumpScanner", "Listener", "Narrator", "OPI",
    "Ozcar", "Panel", "Profiler", "QTk", "Remote", "Resolve", "Schedule",
    "Service", "Tix", "Tk", "TkTools", "Type", "URL", "VirtualSite",
];

impl Environment {
    pub fn find(self, name: &str) -> Option<Global> {
        for &(module, members) in BASE {
            if name == module {
                return Some(Global::Module);
            }
            if members.contains(&name) {
                let short = name.strip_prefix(module).or(name.strip_suffix(module)).unwrap_or(name);
                return Some(Global::Member(module, feature_for(short), None));
            }
        }
        if BASE_ABSENT.contains(&name) {
            return Some(Global::Absent);
        }
        if self == Environment::Base {
            return None;
        }
        if let Some(&(_, module, feature, part)) = SHORTCUTS.iter().find(|entry| entry.0 == name) {
            return Some(Global::Member(module, feature.to_owned(), part));
        }
        let absent = SYSTEM_ABSENT.contains(&name).then_some(Global::Absent);
        SYSTEM.contains(&name).then_some(Global::Module).or(absent)
    }

    /// The variables that are worth suggesting.
    pub fn names<'a>(self) -> impl Iterator<Item = &'a str> {
        let base = BASE.iter().flat_map(|(module, members)| members.iter().chain([module]));
        let system = SYSTEM.iter().chain(SHORTCUTS.iter().map(|entry| &entry.0));
        base.chain(system.filter(move |_| self == Environment::Interactive)).copied()
    }
}

/// The feature under which a module exports a variable.
pub fn feature_for(variable: &str) -> String {
    let mut chars = variable.chars();
    chars.next().into_iter().flat_map(char::to_lowercase).chain(chars).collect()
}
