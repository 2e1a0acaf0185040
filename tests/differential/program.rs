//! A generated program, and its text in L or Oz.

use std::fmt::Write;

use ozvm::Language;

use crate::grammar::{FORMS, Form, Type};
use crate::literals;

/// The parameters of a program's `main`. Each row gives those from `x` to `d`.
pub const INPUTS: [(char, Type); 4] = [('x', "Int"), ('y', "Int"), ('r', "Real"), ('d', "Any")];
pub const STATE: [(char, Type); 2] = [('c', "Cell"), ('a', "Array")];

/// A letter and the node that binds it; `main` is node 0.
#[derive(Clone, Copy, PartialEq)]
pub struct Name(pub char, pub usize);

#[derive(Clone)]
pub struct Node {
    pub ty: Type,
    pub shape: Shape,
    pub children: Vec<Node>,
}

#[derive(Clone)]
pub enum Shape {
    Literal(String),
    Variable(Name),
    /// `letters` has the type that each of the form's letters stands for.
    Form {
        form: &'static Form,
        id: usize,
        letters: Vec<(Type, Type)>,
    },
}

/// A function, and the inputs that it is called on.
#[derive(Clone)]
pub struct Program {
    pub seed: u64,
    pub language: Language,
    pub body: Node,
    /// These rows are run several times, and then the late ones once.
    pub warm: Vec<Vec<String>>,
    pub late: Vec<Vec<String>>,
}

/// The first form of a type. It builds a value from simpler ones, and does not raise.
pub fn constructor(ty: Type, language: Language) -> &'static Form {
    FORMS.iter().find(|form| form.ty == ty && form.text(language).is_some()).expect(ty)
}

impl Name {
    fn text(self, language: Language) -> String {
        let letter = if language == Language::Oz { self.0.to_ascii_uppercase() } else { self.0 };
        if self.1 == 0 { letter.into() } else { format!("{letter}{}", self.1) }
    }
}

impl Node {
    pub fn leaf(ty: Type, shape: Shape) -> Node {
        Node { ty, shape, children: Vec::new() }
    }

    /// The simplest expression of a type. It uses no name, so its own hide none.
    pub fn simplest(ty: Type, language: Language) -> Node {
        if let Some(text) = literals::simplest(ty, language) {
            return Node::leaf(ty, Shape::Literal(text));
        }
        let form = constructor(ty, language);
        let children = form.holes.iter().map(|hole| Node::simplest(hole.ty, language)).collect();
        Node { ty, shape: Shape::Form { form, id: 1, letters: Vec::new() }, children }
    }

    /// This node and all below it, parents first.
    pub fn nodes(&self) -> Vec<&Node> {
        std::iter::once(self).chain(self.children.iter().flat_map(Node::nodes)).collect()
    }

    fn text(&self, language: Language) -> String {
        let (form, id, letters) = match &self.shape {
            Shape::Literal(text) => return text.clone(),
            Shape::Variable(name) => return name.text(language),
            Shape::Form { form, id, letters } => (form, *id, letters),
        };
        let mut pieces = form.text(language).unwrap().split('$');
        let mut text = pieces.next().unwrap().to_string();
        for piece in pieces {
            let (key, rest) = piece.split_at(1);
            text += &match key.as_bytes()[0] {
                digit @ b'1'..=b'9' => self.children[usize::from(digit - b'1')].text(language),
                letter @ b'a'..=b'z' => Name(letter.into(), id).text(language),
                b'A'..=b'Z' => letters.iter().find(|entry| entry.0 == key).unwrap().1.into(),
                _ => format!("${key}"),
            };
            text += rest;
        }
        text
    }
}

impl Program {
    fn rows(&self, rows: &[Vec<String>]) -> String {
        let (start, comma) = if self.language == Language::Oz { ("row", " ") } else { ("", ", ") };
        let rows: Vec<_> = rows.iter().map(|row| format!("{start}({})", row.join(comma))).collect();
        if rows.is_empty() { "nil".into() } else { format!("[{}]", rows.join(comma)) }
    }

    /// The text that follows the prelude.
    pub fn text(&self) -> String {
        let (seed, body) = (self.seed, self.body.text(self.language));
        let (warm, late) = (self.rows(&self.warm), self.rows(&self.late));
        if self.language == Language::Oz {
            format!(
                "local fun {{Main{seed} Late X Y R D C A}}\n   {body}\n\
                 end in {{Drive {seed} Main{seed}\n   {warm}\n   {late}}}\nend"
            )
        } else {
            format!(
                "fun main{seed} (late, x, y, r, d, c, a) =\n  {body}\n\
                 val () = drive ({seed}, main{seed},\n  {warm},\n  {late})"
            )
        }
    }
}

/// A file that runs these programs, all of one language, one after another.
pub fn source(programs: &[Program]) -> String {
    let mut text = String::from(match programs[0].language {
        Language::Oz => include_str!("prelude.oz"),
        _ => include_str!("prelude.l"),
    });
    for program in programs {
        writeln!(text, "{}", program.text()).unwrap();
    }
    text
}
