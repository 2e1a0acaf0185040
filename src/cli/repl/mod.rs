//! `ozvm repl`. The machine runs on the main thread, and another reads the inputs.

mod command;
mod editor;
mod piped;
mod reader;
mod screen;
mod tty;

use std::collections::VecDeque;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::mpsc::Receiver;

use clap::{Args, ValueEnum, ValueHint};
use command::Command;
use ozvm::session::{Progress, Session};
use ozvm::{Language, Status};
use reader::{Event, Mailbox, Reader};
use screen::{Screen, Stream};

use super::args::Machine;

#[derive(Args)]
#[command(after_help = "Type :help there for its commands.

Examples:
  ozvm repl --lang l
  ozvm repl queens.oz    load a file, and go on with its definitions")]
pub struct Repl {
    /// The language of the inputs [default: that of the first file, or oz]
    #[arg(long, value_enum)]
    lang: Option<Lang>,
    /// Files to load first
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    machine: Machine,
}

#[derive(Clone, Copy, ValueEnum)]
enum Lang {
    Oz,
    L,
    Sml,
}

impl Repl {
    fn language(&self) -> Language {
        match self.lang {
            Some(Lang::Oz) => Language::Oz,
            Some(Lang::L) => Language::L,
            Some(Lang::Sml) => Language::Sml,
            None => self.files.first().and_then(Language::from_path).unwrap_or(Language::Oz),
        }
    }
}

pub fn run(args: Repl) -> Result<Status, String> {
    let (language, screen) = (args.language(), Screen::default());
    let is_interactive = std::io::stdin().is_terminal();
    let session = open_session(language, &args.machine, &screen)?;
    let (mailbox, events) = Mailbox::new(session.interrupter());
    let signals = mailbox.clone();
    ctrlc::set_handler(move || signals.post(Event::Interrupt))
        .map_err(|error| format!("error: cannot handle Ctrl-C: {error}\n"))?;
    let _modes = tty::SavedModes::of_input(&screen);
    let reader = if is_interactive {
        let version = env!("CARGO_PKG_VERSION");
        screen.complain(format!("ozvm {version}. Type :help for help, and Ctrl-D to leave.\n"));
        Reader::spawn(editor::Editor::open(language, &screen)?, mailbox.clone())
    } else {
        Reader::spawn(piped::Piped::open(), mailbox.clone())
    };
    let reader = reader.map_err(|error| format!("error: cannot start a thread: {error}\n"))?;
    let Repl { files, machine, .. } = args;
    Dialogue {
        language,
        machine,
        is_interactive,
        session,
        screen,
        reader,
        mailbox,
        events,
        files: files.into(),
        inputs: 0,
        phase: Phase::Working,
    }
    .run()
}

fn open_session(language: Language, machine: &Machine, screen: &Screen) -> Result<Session, String> {
    let mut options = machine.options();
    options.output = Box::new(screen.writer(Stream::Output));
    options.errors = Box::new(screen.writer(Stream::Error));
    Session::new(language, options).map_err(|report| report.to_string())
}

#[derive(PartialEq)]
enum Phase {
    Working,
    /// The reader has been asked for an input.
    Reading,
    /// There will be no more inputs.
    Leaving,
}

struct Dialogue {
    language: Language,
    machine: Machine,
    is_interactive: bool,
    session: Session,
    screen: Screen,
    reader: Reader,
    mailbox: Mailbox,
    events: Receiver<Event>,
    /// Those of the command line that have not been loaded.
    files: VecDeque<PathBuf>,
    inputs: usize,
    phase: Phase,
}

impl Dialogue {
    fn run(mut self) -> Result<Status, String> {
        loop {
            match self.session.run(&mut |report| self.screen.complain(report)) {
                Progress::Ended(status) => return Ok(status),
                Progress::Exhausted => self.start_afresh()?,
                Progress::Ready if self.phase == Phase::Working => self.ask_for_input(),
                Progress::Ready | Progress::Busy => {}
            }
            while let Ok(event) = self.events.try_recv() {
                self.handle(event);
            }
        }
    }

    fn start_afresh(&mut self) -> Result<(), String> {
        self.screen.complain("note: the definitions fill the heap, so all of them are dropped\n");
        self.session = open_session(self.language, &self.machine, &self.screen)?;
        self.mailbox.redirect(self.session.interrupter());
        if self.phase == Phase::Leaving {
            self.session.close();
        }
        Ok(())
    }

    fn ask_for_input(&mut self) {
        while let Some(file) = self.files.pop_front() {
            match self.load(&file) {
                Ok(()) => return,
                Err(message) => self.screen.complain(message),
            }
        }
        self.phase = Phase::Reading;
        self.reader.request(self.session.scope());
    }

    fn handle(&mut self, event: Event) {
        match event {
            Event::Interrupt => self.interrupt(),
            Event::Cancelled => {
                self.phase = Phase::Working;
                let count = self.session.stop();
                self.tell_stopped(count);
            }
            Event::Input(text) => {
                self.phase = Phase::Working;
                self.obey(&text).unwrap_or_else(|message| self.screen.complain(message));
                // Even if nothing has started, the next run must return for the next input.
                self.session.interrupter().interrupt();
            }
            Event::End => self.leave(self.is_interactive),
        }
    }

    fn interrupt(&mut self) {
        let count = match self.phase {
            Phase::Leaving => self.session.stop_all(),
            Phase::Working | Phase::Reading => self.session.stop(),
        };
        if count > 0 {
            // The terminal has echoed `^C`.
            self.screen.complain(if self.is_interactive { "\n" } else { "" });
            self.screen.complain("note: interrupted\n");
        }
    }

    fn tell_stopped(&self, count: usize) {
        match count {
            0 => {}
            1 => self.screen.complain("note: stopped 1 thread\n"),
            _ => self.screen.complain(format!("note: stopped {count} threads\n")),
        }
    }

    fn leave(&mut self, at_once: bool) {
        self.phase = Phase::Leaving;
        if at_once {
            self.session.stop_all();
        }
        self.session.close();
    }

    fn obey(&mut self, text: &[u8]) -> Result<(), String> {
        if text.trim_ascii().is_empty() {
            return Ok(());
        }
        match Command::parse(&String::from_utf8_lossy(text)).transpose()? {
            Some(Command::Help) => self.screen.complain(command::HELP),
            Some(Command::Load(file)) => self.load(&file)?,
            Some(Command::Quit) => self.leave(true),
            Some(Command::Stop) => {
                let count = self.session.stop_all();
                self.tell_stopped(count);
            }
            None => {
                self.inputs += 1;
                let name = format!("<input {}>", self.inputs);
                self.session.submit(&name, text).map_err(|report| report.to_string())?;
            }
        }
        Ok(())
    }

    fn load(&mut self, path: &Path) -> Result<(), String> {
        let name = path.display().to_string();
        let is_oz = |language| language == Language::Oz;
        if let Some(other) = Language::from_path(path).filter(|&l| is_oz(l) != is_oz(self.language))
        {
            return Err(format!("error: {name} needs `ozvm repl --lang {}`\n", other.extension()));
        }
        let source =
            std::fs::read(path).map_err(|error| format!("error: cannot read {name}: {error}\n"))?;
        self.session.set_program_name(&name);
        self.session.submit(&name, &source).map_err(|report| report.to_string())
    }
}
