//! The inputs that are for the REPL itself: a colon and a word.

use std::path::PathBuf;

pub const NAMES: [&str; 4] = [":help", ":load", ":quit", ":stop"];

pub const HELP: &str = "\
:load FILE   run a file as one input
:stop        stop the threads that run or sleep
:help        show this
:quit        leave, as Ctrl-D does

Enter        run the input, or go on to a new line if it is unfinished
Alt-Enter    go on to a new line
Tab          complete a name
Up, Ctrl-R   go back in the history, search it
Ctrl-C       stop the computation, and keep the definitions
";

pub enum Command {
    Help,
    Load(PathBuf),
    Quit,
    Stop,
}

impl Command {
    /// `None` if the text is source. A name may be cut short.
    pub fn parse(text: &str) -> Option<Result<Command, String>> {
        let text = text.trim();
        text.strip_prefix(':').filter(|rest| rest.starts_with(char::is_alphabetic))?;
        let (word, argument) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        Some(match (NAMES.into_iter().find(|name| name.starts_with(word)), argument.trim()) {
            (Some(":load"), "") => Err("error: :load needs the name of a file\n".into()),
            (Some(":load"), file) => Ok(Command::Load(path_of(file))),
            (Some(":help"), "") => Ok(Command::Help),
            (Some(":quit"), "") => Ok(Command::Quit),
            (Some(":stop"), "") => Ok(Command::Stop),
            (Some(name), _) => Err(format!("error: {name} takes no argument\n")),
            (None, _) => Err(format!("error: there is no command {word}; try :help\n")),
        })
    }
}

/// Undoes the quotes or backslashes that completion puts into a name, and expands `~/`.
fn path_of(text: &str) -> PathBuf {
    let quoted =
        ['"', '\''].into_iter().find_map(|q| Some(text.strip_prefix(q)?.trim_end_matches(q)));
    let name = quoted.map_or_else(|| rustyline::completion::unescape(text, Some('\\')), Into::into);
    match (name.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => PathBuf::from(&*name),
    }
}
