//! The line editor: its prompt, history and completion.

use std::borrow::Cow;
use std::io::ErrorKind;
use std::path::PathBuf;

use anstream::{AutoStream, ColorChoice};
use ozvm::Language;
use ozvm::session::Scope;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::config::{Behavior, CompletionType, Config};
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Cmd, Context, KeyCode, KeyEvent, Modifiers};

use super::command::{self, Command};
use super::reader::{Event, Source, is_whole};
use super::screen::Screen;

const HISTORY_ENTRIES: usize = 2000;
const PROMPT_STYLE: anstyle::Style = anstyle::AnsiColor::Green.on_default().bold();

pub struct Editor {
    lines: rustyline::Editor<Helper, FileHistory>,
    prompt: String,
    history: Option<PathBuf>,
    screen: Screen,
}

impl Editor {
    pub fn open(language: Language, screen: &Screen) -> Result<Editor, String> {
        Editor::try_open(language, screen)
            .map_err(|error| format!("error: cannot use the terminal: {error}\n"))
    }

    fn try_open(language: Language, screen: &Screen) -> rustyline::Result<Editor> {
        let config = Config::builder()
            .max_history_size(HISTORY_ENTRIES)?
            .completion_type(CompletionType::List)
            // The prompt must stay out of a standard output that is a file or a pipe.
            .behavior(Behavior::PreferTerm);
        let mut lines = rustyline::Editor::with_config(config.build())?;
        lines.bind_sequence(KeyEvent(KeyCode::Enter, Modifiers::ALT), Cmd::Newline);
        // A terminal that cannot move its cursor has no such printer.
        if let Ok(printer) = lines.create_external_printer() {
            screen.print_above_prompt_with(printer)?;
        }
        let history = history_path(language);
        if let Some(path) = &history {
            // There is none at first, and the REPL works without.
            let _ = lines.load_history(path);
        }
        let prompt = format!("{}> ", language.extension());
        Ok(Editor { lines, prompt, history, screen: screen.clone() })
    }

    /// Saves each input at once, so that a session that is killed loses none.
    fn remember(&mut self, text: &str) {
        if !text.trim().is_empty()
            && self.lines.add_history_entry(text).unwrap_or(false)
            && let Some(path) = &self.history
            && let Err(error) = self.lines.append_history(path)
        {
            self.screen.complain(format!("warning: cannot write {}: {error}\n", path.display()));
            self.history = None;
        }
    }
}

fn history_path(language: Language) -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|p| p.is_absolute());
    let directory =
        state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("ozvm");
    std::fs::create_dir_all(&directory).ok()?;
    Some(directory.join(format!("history.{}", language.extension())))
}

impl Source for Editor {
    fn read(&mut self, scope: Scope) -> Event {
        self.lines.set_helper(Some(Helper(scope)));
        match self.screen.while_editing(|| self.lines.readline(&self.prompt)) {
            Ok(text) => {
                self.remember(&text);
                Event::Input(text.into_bytes())
            }
            Err(ReadlineError::Interrupted) => Event::Cancelled,
            Err(ReadlineError::Io(error)) if error.kind() == ErrorKind::InvalidData => {
                self.screen.complain("error: the input is not UTF-8\n");
                Event::Input(Vec::new())
            }
            Err(_) => Event::End,
        }
    }
}

struct Helper(Scope);

impl rustyline::Helper for Helper {}

impl Hinter for Helper {
    type Hint = String;
}

impl Highlighter for Helper {
    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        match AutoStream::choice(&std::io::stderr()) {
            ColorChoice::Never => prompt.into(),
            _ => format!("{PROMPT_STYLE}{prompt}{PROMPT_STYLE:#}").into(),
        }
    }
}

impl Validator for Helper {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        // Two empty lines give up on an unfinished input, and let the compiler say what it lacks.
        let is_over = context.input().ends_with("\n\n") || is_whole(&self.0, context.input());
        Ok(if is_over { ValidationResult::Valid(None) } else { ValidationResult::Incomplete })
    }
}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..cursor];
        let is_command = before == ":" || Command::parse(before).is_some();
        if is_command && before.trim_start().contains(' ') {
            return FilenameCompleter::new().complete_path(line, cursor);
        }
        let in_name = |c: char| c.is_alphanumeric() || "_'.".contains(c) || is_command && c == ':';
        let start = before.trim_end_matches(in_name).len();
        let names = match &before[start..] {
            "" => Vec::new(),
            word if is_command => {
                command::NAMES.iter().filter(|n| n.starts_with(word)).map(|&n| n.into()).collect()
            }
            word => self.0.complete(word),
        };
        let pair = |name: String| Pair { display: name.clone(), replacement: name };
        Ok((start, names.into_iter().map(pair).collect()))
    }
}
