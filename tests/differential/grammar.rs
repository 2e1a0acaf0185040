//! The forms that programs are made of, read from `forms/`.
//!
//! `[topic]` starts a group. A form is `TYPE WEIGHT = HOLE...`, and below it its text in `l`, `oz` or
//! `both`; there `$1` is the first hole, `$a` a name of this node's own, and `$W` a word's structure.
//! A hole is a type, perhaps with the names that it sees, as in `Int[a:Int,p:Pair]`, and perhaps after
//! the sign of its [`Kind`]. A single letter stands for one type throughout the form; see [`class`].

use std::sync::LazyLock;

use ozvm::Language;

pub type Type = &'static str;

const SOURCES: [&str; 4] = [
    include_str!("forms/numbers.txt"),
    include_str!("forms/data.txt"),
    include_str!("forms/control.txt"),
    include_str!("forms/concurrency.txt"),
];

pub static FORMS: LazyLock<Vec<Form>> = LazyLock::new(parse);

pub const WORDS: [Type; 5] = ["Word8", "Word31", "Word32", "Word", "Word64"];
/// What may be printed, compared, and carried round a loop.
const DATA: [Type; 6] = ["Int", "Real", "Bool", "Pair", "Record", "Any"];
const STATELESS: [Type; 5] = ["List", "Fun", "Curried", "Binary", "Wide"];
pub const STATEFUL: [Type; 5] = ["Cell", "Counter", "Array", "Action", "Object"];

pub fn is_data(ty: Type) -> bool {
    DATA.contains(&ty) || WORDS.contains(&ty)
}

/// The types that a letter may stand for. Any other name stands for itself.
pub fn class(name: Type) -> Vec<Type> {
    match name {
        "W" | "V" => WORDS.to_vec(),
        "D" | "E" | "F" => [&DATA[..], &WORDS].concat(),
        "T" | "U" => [&DATA[..], &WORDS, &STATELESS].concat(),
        _ => vec![name],
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Open,
    /// `#`: a literal or an operator.
    Literal,
    /// `@`: something that cannot raise.
    Leaf,
    /// `!`: sees no state from outside, so it may run at any time.
    Isolated,
    /// `^`: sees only the program's inputs, so it does not grow from one iteration to the next.
    Fixed,
}

pub struct Hole {
    pub kind: Kind,
    pub ty: Type,
    pub names: Vec<(char, Type)>,
}

pub struct Form {
    pub topic: &'static str,
    pub ty: Type,
    /// The types that `ty` may stand for.
    pub results: Vec<Type>,
    pub weight: usize,
    pub holes: Vec<Hole>,
    l: Option<&'static str>,
    oz: Option<&'static str>,
}

impl Form {
    pub fn text(&self, language: Language) -> Option<&'static str> {
        if language == Language::Oz { self.oz } else { self.l }
    }
}

fn hole(text: &'static str) -> Hole {
    let kind = match &text[..1] {
        "#" => Kind::Literal,
        "@" => Kind::Leaf,
        "!" => Kind::Isolated,
        "^" => Kind::Fixed,
        _ => Kind::Open,
    };
    let mut parts = text[usize::from(kind != Kind::Open)..].split_terminator(['[', ',', ']']);
    let ty = parts.next().unwrap();
    let names = parts.map(|name| (char::from(name.as_bytes()[0]), &name[2..])).collect();
    Hole { kind, ty, names }
}

fn parse() -> Vec<Form> {
    let (mut forms, mut topic) = (Vec::<Form>::new(), "");
    let lines = SOURCES.iter().flat_map(|source| source.lines());
    for line in lines.filter(|line| !line.is_empty() && !line.starts_with('#')) {
        if let Some(name) = line.strip_prefix('[') {
            topic = name.trim_end_matches(']');
        } else if let Some(line) = line.strip_prefix("  ") {
            let (form, (language, text)) =
                (forms.last_mut().unwrap(), line.split_once(' ').unwrap());
            let text = Some(text.trim_start());
            match language {
                "l" => form.l = text,
                "oz" => form.oz = text,
                "both" => (form.l, form.oz) = (text, text),
                _ => panic!("no such language: {line}"),
            }
        } else {
            let words: Vec<_> = line.split(' ').collect();
            let [ty, weight, "=", ref holes @ ..] = words[..] else { panic!("not a form: {line}") };
            let (weight, holes) =
                (weight.parse().unwrap(), holes.iter().map(|h| hole(h)).collect());
            forms.push(Form { topic, ty, results: class(ty), weight, holes, l: None, oz: None });
        }
    }
    forms
}
