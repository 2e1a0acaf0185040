//! What the modules of the library export, for completion.
//!
//! The library is built by this crate, which would be rebuilt for each change to a module if it
//! embedded them. So it has a list, and a test compares that with the sources.

/// A line for each module in the environment: its name, and its features that need no quotes.
const EXPORTS: &str = include_str!("exports.txt");

pub fn features(module: &str) -> impl Iterator<Item = &'static str> {
    let line = EXPORTS.lines().find_map(|line| line.strip_prefix(module)?.strip_prefix(' '));
    line.unwrap_or_default().split_whitespace()
}

#[cfg(test)]
mod tests {
    use std::fs;

    use ozvm_bytecode::{Const, ConstId};

    use super::features;
    use crate::oz::environment::{Environment, Global};
    use crate::oz::token::reserved_words;

    fn exported(module: &str) -> Vec<String> {
        let path = format!("{}/../stdlib/oz/{module}.oz", env!("CARGO_MANIFEST_DIR"));
        let Ok(text) = fs::read_to_string(path) else { return Vec::new() };
        let unit = crate::compile_oz_module(module, &text).unwrap();
        let atom = |id: &ConstId| match &unit.consts[id.index()] {
            Const::Atom(text) => Some(text.clone()),
            _ => None,
        };
        let shape = unit
            .shapes
            .iter()
            .rfind(|shape| atom(&shape.label).is_some_and(|label| label == "export"));
        let is_plain = |name: &String| {
            name.starts_with(char::is_lowercase) && reserved_words().all(|word| word != name)
        };
        shape.iter().flat_map(|shape| &shape.features).filter_map(atom).filter(is_plain).collect()
    }

    #[test]
    fn the_list_agrees_with_the_library() {
        let environment = Environment::Interactive;
        let modules =
            environment.names().filter(|name| environment.find(name) == Some(Global::Module));
        let mut wanted = String::new();
        for module in modules {
            let exported = exported(module);
            if !features(module).eq(&exported) {
                wanted += &format!("{module} {}\n", exported.join(" "));
            }
        }
        assert!(wanted.is_empty(), "exports.txt needs these lines:\n{wanted}");
    }
}
