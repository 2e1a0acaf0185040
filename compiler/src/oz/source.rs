//! Obeys directives: makes one sequence of tokens of a file and those that it inserts.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use ozvm_bytecode::{SourceFile, Span};

use super::Result;
use super::lexer::Lexer;
use super::token::{Key, Tok, Token};
use crate::{Diagnostic, MAX_SOURCE_BYTES, text};

/// A few files that each insert the next one twice would otherwise never be read to the end.
const MAX_FILES: usize = 10_000;

const PREDEFINED: [&str; 3] = ["Mozart_1", "Mozart_1_4", "Mozart_1_4_0"];

/// What directives have set.
#[derive(Clone)]
pub struct Settings {
    macros: BTreeSet<String>,
    /// `while` is a keyword only after `\switch +allowwhileloop`.
    while_loops: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { macros: PREDEFINED.map(str::to_owned).into(), while_loops: false }
    }
}

/// The tokens of the first file, ending in [`Tok::Eof`]. Inserted files are added to `files`.
pub fn tokens(files: &mut Vec<SourceFile>, settings: &mut Settings) -> Result<Vec<Token>> {
    let path = fs::canonicalize(&files[0].name).ok();
    let reader = Reader {
        bytes: files[0].text.len(),
        files,
        open: vec![Open { file: 0, offset: 0, path, macros: settings.macros.clone() }],
        settings,
        conditions: Vec::new(),
    };
    let mut tokens = reader.read()?;
    mark_comprehensions(&mut tokens);
    Ok(tokens)
}

/// A file that is being read.
struct Open {
    file: u32,
    offset: usize,
    path: Option<PathBuf>,
    /// What was defined at its start. A file may insert itself if `\ifdef` ends the recursion.
    macros: BTreeSet<String>,
}

/// An `\ifdef` or `\ifndef` whose `\endif` is still to come.
struct Condition {
    span: Span,
    /// Whether the text around it counts.
    reached: bool,
    holds: bool,
}

struct Reader<'a> {
    files: &'a mut Vec<SourceFile>,
    bytes: usize,
    open: Vec<Open>,
    settings: &'a mut Settings,
    conditions: Vec<Condition>,
}

impl Reader<'_> {
    fn read(mut self) -> Result<Vec<Token>> {
        let mut tokens = Vec::new();
        loop {
            let mut token = match self.lex(|lexer| lexer.token()) {
                Ok(token) => token,
                Err(error) if self.is_active() => return Err(error),
                Err(_) => continue,
            };
            match &token.kind {
                Tok::Directive(name) => self.directive(name, token.span)?,
                Tok::Eof if self.open.len() > 1 => drop(self.open.pop()),
                Tok::Eof => {
                    if let Some(condition) = self.conditions.last() {
                        return Err(
                            Diagnostic::new(condition.span, "this has no `\\endif`").at_end()
                        );
                    }
                    tokens.push(token);
                    return Ok(tokens);
                }
                _ if self.is_active() => {
                    if self.settings.while_loops && token.is_word("while") {
                        token.kind = Tok::Key(Key::While);
                    }
                    tokens.push(token);
                }
                _ => {}
            }
        }
    }

    fn lex<T>(&mut self, scan: impl FnOnce(&mut Lexer) -> T) -> T {
        let Open { file, offset, .. } = self.open.last_mut().expect("the first file stays open");
        let mut lexer =
            Lexer { text: &self.files[*file as usize].text, file: *file, offset: *offset };
        let scanned = scan(&mut lexer);
        *offset = lexer.offset;
        scanned
    }

    fn is_active(&self) -> bool {
        self.conditions.last().is_none_or(|condition| condition.reached && condition.holds)
    }

    fn argument(&mut self, what: &str, directive: Span) -> Result<(String, Span)> {
        self.lex(|lexer| match lexer.argument() {
            ("", _) => Err(Diagnostic::new(directive, format!("this directive needs {what}"))),
            (text, span) => Ok((text.to_owned(), span)),
        })
    }

    fn directive(&mut self, name: &str, span: Span) -> Result<()> {
        let unopened = || Diagnostic::new(span, format!("this `\\{name}` follows no `\\ifdef`"));
        match name {
            "ifdef" | "ifndef" => {
                let (variable, _) = self.argument("a variable", span)?;
                let holds = self.settings.macros.contains(&variable) == (name == "ifdef");
                self.conditions.push(Condition { span, reached: self.is_active(), holds });
            }
            "else" => self.conditions.last_mut().ok_or_else(unopened)?.holds ^= true,
            "endif" => _ = self.conditions.pop().ok_or_else(unopened)?,
            _ if !self.is_active() => self.lex(|lexer| _ = lexer.rest_of_line()),
            "define" => {
                let (variable, _) = self.argument("a variable", span)?;
                self.settings.macros.insert(variable);
            }
            "undef" => {
                let (variable, _) = self.argument("a variable", span)?;
                self.settings.macros.remove(&variable);
            }
            "insert" => {
                let (file, span) = self.argument("a file name", span)?;
                self.insert(&file, span)?;
            }
            "switch" => {
                let switches = self.lex(|lexer| lexer.rest_of_line().to_owned());
                self.settings.while_loops |= switches.contains("+allowwhileloop");
                self.settings.while_loops &= !switches.contains("-allowwhileloop");
            }
            "line" => self.lex(|lexer| _ = lexer.rest_of_line()),
            "pushSwitches" | "popSwitches" | "localSwitches" => {}
            _ => return Err(Diagnostic::new(span, format!("unknown directive `\\{name}`"))),
        }
        Ok(())
    }

    fn insert(&mut self, name: &str, span: Span) -> Result<()> {
        let refuse = |why: &str| Diagnostic::new(span, format!("cannot insert `{name}`: {why}"));
        let including = &self.files[span.file as usize];
        let library = including.library;
        let directory = Path::new(&including.name).parent().unwrap_or(Path::new(""));
        let found = [directory, Path::new("")]
            .into_iter()
            .flat_map(|directory| [directory.join(name), directory.join(format!("{name}.oz"))])
            .find(|path| path.is_file())
            .ok_or_else(|| refuse("there is no such file"))?;
        let path = fs::canonicalize(&found).ok();
        if self.open.iter().any(|open| open.path == path && open.macros == self.settings.macros) {
            return Err(refuse("it would insert itself without end"));
        }
        if self.files.len() == MAX_FILES {
            return Err(refuse(&format!("a program may have at most {MAX_FILES} files")));
        }
        let size = fs::metadata(&found).map_or(0, |metadata| metadata.len());
        self.bytes = self.bytes.saturating_add(size.try_into().unwrap_or(usize::MAX));
        if self.bytes > MAX_SOURCE_BYTES {
            return Err(refuse(&format!(
                "the program would exceed {} MiB",
                MAX_SOURCE_BYTES >> 20
            )));
        }
        let text = text::decode(&fs::read(&found).map_err(|error| refuse(&error.to_string()))?);
        let file = self.files.len() as u32;
        self.files.push(SourceFile { name: found.display().to_string(), text, library });
        self.open.push(Open { file, offset: 0, path, macros: self.settings.macros.clone() });
        Ok(())
    }
}

/// Makes `suchthat` a keyword only in square brackets and before a generator, since it is an atom
/// in Mozart 1.4. Marks the opening bracket too, since an `if` then means something else.
fn mark_comprehensions(tokens: &mut [Token]) {
    // Each open bracket, and the last `suchthat` in it.
    let mut brackets: Vec<(usize, Option<usize>)> = Vec::new();
    for index in 0..tokens.len() {
        match (tokens[index].key(), brackets.last_mut()) {
            (Some(Key::LParen | Key::LBracket | Key::LBrace), _) => brackets.push((index, None)),
            (Some(Key::RParen | Key::RBracket | Key::RBrace), _) => _ = brackets.pop(),
            (Some(Key::In | Key::From), Some(&mut (opening, Some(word))))
                if matches!(tokens[opening].key(), Some(Key::LBracket | Key::Comprehension)) =>
            {
                tokens[opening].kind = Tok::Key(Key::Comprehension);
                tokens[word].kind = Tok::Key(Key::Suchthat);
            }
            (None, Some((opening, word)))
                if *opening + 1 < index && tokens[index].is_word("suchthat") =>
            {
                *word = Some(index);
            }
            _ => {}
        }
    }
}
