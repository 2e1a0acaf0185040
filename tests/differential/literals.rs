//! The text of literals and operators.

use ozvm::Language;

use crate::grammar::{Type, WORDS};
use crate::random::Random;

/// Powers of two at which a representation, a product or a conversion changes.
const EDGES: [u32; 12] = [62, 62, 62, 62, 61, 63, 64, 31, 31, 32, 53, 8];
const DIVISORS: [i128; 14] = [1, 2, 2, 3, 4, 5, 7, 8, 10, 256, 1 << 31, 1 << 61, -1, -3];
const TAME_REALS: [&str; 6] = ["1.0", "0.5", "2.25", "3.0", "0.1", "~1.5"];
const WILD_REALS: [&str; 16] = [
    "0.0",
    "~0.0",
    "(0.0 / 0.0)",
    "(0.0 / 0.0)",
    "(1.0 / 0.0)",
    "(~1.0 / 0.0)",
    "1.7e308",
    "5.0e~324",
    "~0.5",
    "2.5",
    "~7.75",
    "2305843009213693952.0",
    "4611686018427387904.0",
    "~4611686018427387904.0",
    "9007199254740993.0",
    "~1.0e19",
];
const L_VALUES: [&str; 16] = [
    "None",
    "One 1",
    "One 2.5",
    "Two (3, None)",
    "(1, 2)",
    "[]",
    "[4, 5]",
    "true",
    "\"ab\"",
    "\"b\"",
    "#\"c\"",
    "'atom'",
    "{m = 1, n = 2.0}",
    "0w7",
    "Word8.fromInt 200",
    "Word32.fromInt ~1",
];
const OZ_VALUES: [&str; 12] = [
    "none",
    "one(1)",
    "one(2.5)",
    "two(3 none)",
    "(1 # 2)",
    "nil",
    "[4 5]",
    "true",
    "unit",
    "ab",
    "r(m:1 n:2.0)",
    "s(0 m:3 n:0.5)",
];

/// The literals of one program. Its constants and its inputs gather round the same few integers, so
/// that comparisons go both ways and meet their bounds.
pub struct Literals {
    language: Language,
    anchors: [i128; 3],
}

fn integer(n: i128) -> String {
    n.to_string().replace('-', "~")
}

fn edge(random: &mut Random) -> i128 {
    random.pick(&[1, -1]) << random.pick(&EDGES)
}

/// The simplest literal of a type, if it has literals.
pub fn simplest(ty: Type, language: Language) -> Option<String> {
    let either = |l, oz| if language == Language::Oz { oz } else { l };
    Some(match ty {
        "Int" | "Any" | "Count" | "Nudge" => "0".into(),
        "Real" => "0.0".into(),
        "Bool" => "true".into(),
        "List" => either("[]", "nil").into(),
        "Statement" => either("()", "skip").into(),
        _ if WORDS.contains(&ty) => format!("(0w0 : {ty}.word)"),
        _ => return None,
    })
}

impl Literals {
    pub fn new(language: Language, random: &mut Random) -> Literals {
        let small = random.below(24) as i128 - 8;
        Literals { language, anchors: [edge(random), edge(random), small] }
    }

    fn int(&self, wild: bool, random: &mut Random) -> i128 {
        match random.below(10) {
            _ if !wild => random.below(12) as i128,
            0..6 => random.pick(&self.anchors) + random.pick(&[-2, -1, -1, 0, 0, 1]),
            6 => i128::from(random.bits() as i64 >> random.below(40)),
            _ => random.below(15) as i128 - 10,
        }
    }

    /// A literal, if the type has any. Only a wild one is near an edge, or of an unexpected type.
    pub fn pick(&self, ty: Type, wild: bool, random: &mut Random) -> Option<String> {
        let is_oz = self.language == Language::Oz;
        let either = |l: &'static [&'static str], oz| if is_oz { oz } else { l };
        let choices: &[&str] = match ty {
            "Int" => return Some(integer(self.int(wild, random))),
            "Divisor" => return Some(integer(random.pick(&DIVISORS))),
            "Unsized" => return Some(format!("0w{}", self.int(true, random) as u64 >> 1)),
            _ if WORDS.contains(&ty) => {
                return Some(format!("({ty}.fromInt {})", integer(self.int(wild, random))));
            }
            "Any" if !wild || random.percent(50) => {
                return self.pick(
                    random.pick(&["Int", if wild { "Real" } else { "Int" }]),
                    wild,
                    random,
                );
            }
            "Any" => return Some(format!("({})", random.pick(either(&L_VALUES, &OZ_VALUES)))),
            "Real" if wild => &WILD_REALS,
            "Real" => &TAME_REALS,
            "Bool" => &["true", "false"],
            "List" => either(&["[]", "[x, y]", "[1, x, 0, y]"], &["nil", "[X Y]", "[1 X 0 Y]"]),
            "Statement" => either(&["()"], &["skip"]),
            "Count" => &["1", "2", "3", "4", "6"],
            "Nudge" => &["~2", "~1", "~1", "0", "1", "1", "2"],
            "Order" => either(&["<", "<=", ">", ">="], &["<", "=<", ">", ">="]),
            "Equality" => either(&["=", "<>"], &["==", "\\="]),
            "Division" => &["div", "mod"],
            "Truncation" => &["Int.quot", "Int.rem"],
            "Bitwise" => &["andb", "orb", "xorb"],
            "Wrapping" => &["+", "-", "*", "+", "-", "*", "div", "mod"],
            "Shift" => &["<<", ">>", "~>>"],
            "Rounding" => {
                either(&["floor", "trunc", "floor", "round"], &["Floor", "Ceil", "Round"])
            }
            _ => return None,
        };
        Some(random.pick(choices).into())
    }
}
