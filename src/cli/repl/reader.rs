//! The thread that reads inputs, and how the machine's thread hears of them.

use std::io;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use ozvm::Interrupter;
use ozvm::session::Scope;

use super::command::Command;

pub enum Event {
    Input(Vec<u8>),
    /// Ctrl-C at the prompt.
    Cancelled,
    End,
    /// The signal of Ctrl-C. Unlike the others, this answers no request.
    Interrupt,
}

/// Delivers events, and makes the machine pause for them.
#[derive(Clone)]
pub struct Mailbox {
    events: Sender<Event>,
    interrupter: Arc<Mutex<Interrupter>>,
}

impl Mailbox {
    pub fn new(interrupter: Interrupter) -> (Mailbox, Receiver<Event>) {
        let (events, receiver) = channel();
        (Mailbox { events, interrupter: Arc::new(Mutex::new(interrupter)) }, receiver)
    }

    fn interrupter(&self) -> MutexGuard<'_, Interrupter> {
        self.interrupter.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn post(&self, event: Event) {
        if self.events.send(event).is_ok() {
            self.interrupter().interrupt();
        }
    }

    /// Makes later events go to another machine.
    pub fn redirect(&self, interrupter: Interrupter) {
        *self.interrupter() = interrupter;
    }
}

pub trait Source: Send + 'static {
    fn read(&mut self, scope: Scope) -> Event;
}

/// It reads only on request, so an input that is at work has the standard input to itself.
pub struct Reader(Sender<Scope>);

impl Reader {
    pub fn spawn(mut source: impl Source, mailbox: Mailbox) -> io::Result<Reader> {
        let (requests, receiver) = channel();
        let serve = move || receiver.into_iter().for_each(|scope| mailbox.post(source.read(scope)));
        std::thread::Builder::new().name("ozvm-reader".into()).spawn(serve)?;
        Ok(Reader(requests))
    }

    pub fn request(&self, scope: Scope) {
        // The thread lives as long as this end of the channel.
        let _ = self.0.send(scope);
    }
}

/// Whether an input needs no more lines.
pub fn is_whole(scope: &Scope, text: &str) -> bool {
    text.trim().is_empty() || Command::parse(text).is_some() || scope.is_complete(text)
}
