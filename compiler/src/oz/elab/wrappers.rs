//! The members of the library that only pass their arguments on to a builtin.

/// By module, each feature and its builtin.
pub type Wrappers = &'static [(&'static str, &'static [(&'static str, &'static str)])];

#[rustfmt::skip]
pub const FUNCTIONS: Wrappers = &[
    ("Array", &[
        ("clone", "oz_array.clone"), ("get", "oz.array_get"), ("high", "oz_array.high"),
        ("is", "oz.is_array"), ("low", "oz_array.low"), ("new", "oz_array.new"),
        ("toRecord", "oz_array.to_record"),
    ]),
    ("Atom", &[("is", "oz.is_atom"), ("toString", "atom.to_string")]),
    ("BitArray", &[
        ("card", "bit_array.card"), ("clone", "bit_array.clone"),
        ("complementToList", "bit_array.complement"), ("disjoint", "bit_array.disjoint"),
        ("fromList", "bit_array.from_list"), ("high", "bit_array.high"), ("is", "oz.is_bit_array"),
        ("low", "bit_array.low"), ("new", "bit_array.new"), ("subsumes", "bit_array.subsumes"),
        ("test", "bit_array.test"), ("toList", "bit_array.to_list"),
    ]),
    ("Bool", &[("and", "bool.and"), ("is", "oz.is_bool")]),
    ("Cell", &[("access", "cell.get"), ("is", "oz.is_cell"), ("new", "cell.new")]),
    ("Char", &[
        ("is", "oz.is_char"), ("isAlNum", "char.is_alnum"), ("isAlpha", "char.is_alpha"),
        ("isCntrl", "char.is_cntrl"), ("isDigit", "char.is_digit"), ("isGraph", "char.is_graph"),
        ("isLower", "char.is_lower"), ("isPrint", "char.is_print"), ("isPunct", "char.is_punct"),
        ("isSpace", "char.is_space"), ("isUpper", "char.is_upper"), ("isXDigit", "char.is_xdigit"),
        ("toAtom", "char.to_atom"), ("toLower", "char.to_lower"), ("toUpper", "char.to_upper"),
        ("type", "char.type"),
    ]),
    ("Chunk", &[("is", "oz.is_chunk"), ("new", "chunk.new")]),
    ("Dictionary", &[
        ("clone", "dictionary.clone"), ("condGet", "dictionary.cond_get"),
        ("entries", "dictionary.entries"), ("get", "dictionary.get"), ("is", "oz.is_dictionary"),
        ("isEmpty", "dictionary.is_empty"), ("items", "dictionary.items"),
        ("keys", "dictionary.keys"), ("member", "dictionary.member"), ("new", "dictionary.new"),
        ("toRecord", "dictionary.to_record"),
    ]),
    ("Float", &[
        ("cos", "real.cos"), ("exp", "real.exp"), ("is", "oz.is_float"), ("sin", "real.sin"),
        ("sqrt", "real.sqrt"),
    ]),
    ("Int", &[("is", "oz.is_int"), ("toFloat", "real.from_int"), ("toString", "int.to_text")]),
    ("List", &[("toRecord", "record.with_pairs"), ("toTuple", "tuple.from_list")]),
    ("Literal", &[("is", "oz.is_literal")]),
    ("Name", &[("is", "oz.is_name"), ("new", "name.anonymous")]),
    ("Number", &[("abs", "number.abs"), ("is", "oz.is_number"), ("pow", "number.pow")]),
    ("Procedure", &[("arity", "procedure.arity"), ("is", "oz.is_procedure")]),
    ("Record", &[
        ("adjoin", "record.adjoin"), ("adjoinAt", "record.adjoin_at"),
        ("adjoinList", "record.adjoin_list"), ("arity", "record.arity"), ("clone", "record.clone"),
        ("is", "oz.is_record"), ("label", "record.label"), ("make", "record.with_features"),
        ("subtractList", "record.subtract"), ("toDictionary", "dictionary.from_record"),
        ("toList", "record.to_list"), ("toListInd", "record.to_pairs"), ("width", "record.width"),
    ]),
    ("String", &[("is", "text.is_string"), ("toAtom", "text.to_atom"), ("toInt", "text.to_int")]),
    ("Tuple", &[
        ("append", "tuple.append"), ("is", "oz.is_tuple"), ("make", "tuple.make"),
        ("toArray", "oz_array.from_tuple"),
    ]),
    ("Value", &[
        ("condSelect", "value.cond_select"), ("failed", "var.failed"),
        ("hasFeature", "value.has_feature"), ("isDet", "var.is_det"),
        ("isFailed", "value.is_failed"), ("isFree", "value.is_free"),
        ("isFuture", "value.is_future"), ("isKinded", "value.is_kinded"),
        ("isNeeded", "var.is_needed"), ("status", "value.status"), ("type", "value.type"),
    ]),
];

#[rustfmt::skip]
pub const PROCEDURES: Wrappers = &[
    ("Array", &[("put", "oz.array_put")]),
    ("BitArray", &[
        ("clear", "bit_array.clear"), ("conj", "bit_array.conj"), ("disj", "bit_array.disj"),
        ("nimpl", "bit_array.nimpl"), ("set", "bit_array.set"),
    ]),
    ("Cell", &[("assign", "cell.set")]),
    ("Dictionary", &[
        ("put", "dictionary.put"), ("remove", "dictionary.remove"),
        ("removeAll", "dictionary.remove_all"),
    ]),
    ("Value", &[
        ("makeNeeded", "var.make_needed"), ("wait", "wait"), ("waitNeeded", "var.wait_needed"),
        ("waitOr", "wait_or"), ("waitQuiet", "var.wait_quietly"),
    ]),
];

/// The builtin, and its number of operands.
pub fn find(wrappers: Wrappers, module: &str, feature: &str) -> Option<(&'static str, usize)> {
    let (_, members) = wrappers.iter().find(|(name, _)| *name == module)?;
    let &(_, builtin) = members.iter().find(|(name, _)| *name == feature)?;
    Some((builtin, ozvm_bytecode::builtins::describe(builtin)?.arity as usize))
}

#[cfg(test)]
mod tests {
    use super::{FUNCTIONS, PROCEDURES};

    #[test]
    fn each_is_defined_like_this_in_the_library() {
        for (keyword, wrappers) in [("fun", FUNCTIONS), ("proc", PROCEDURES)] {
            for &(module, members) in wrappers {
                let path = format!("{}/../stdlib/oz/{module}.oz", env!("CARGO_MANIFEST_DIR"));
                let text = std::fs::read_to_string(path).unwrap();
                for &(feature, builtin) in members {
                    let name = feature[..1].to_uppercase() + &feature[1..];
                    let defines = |line: &str| {
                        let rest = line.trim().strip_prefix(&format!("{keyword} {{{name}"));
                        rest.and_then(|rest| rest.split_once("} ")).is_some_and(|(args, body)| {
                            body == format!("{{`{builtin}`{args}}} end")
                        })
                    };
                    assert!(text.lines().any(defines), "{module}.{feature}");
                }
            }
        }
    }
}
