//! Putting the terminal back as it was. A thread may exit while the editor has it in raw mode.

use std::io::Write;
use std::mem::MaybeUninit;

use super::screen::Screen;

/// Ends bracketed paste, and the line of the prompt.
const LEAVE_PROMPT: &[u8] = b"\x1b[?2004l\n";

/// Restores the modes when it is dropped.
pub struct SavedModes {
    modes: libc::termios,
    screen: Screen,
}

impl SavedModes {
    /// `None` if the standard input is no terminal.
    pub fn of_input(screen: &Screen) -> Option<SavedModes> {
        let mut modes = MaybeUninit::uninit();
        // SAFETY: the pointer is to room for the modes, which a call that succeeds has filled in.
        let modes = unsafe {
            (libc::tcgetattr(libc::STDIN_FILENO, modes.as_mut_ptr()) == 0)
                .then(|| modes.assume_init())
        }?;
        Some(SavedModes { modes, screen: screen.clone() })
    }
}

impl Drop for SavedModes {
    fn drop(&mut self) {
        if self.screen.drain() {
            // SAFETY: the pointer is to modes that `tcgetattr` has given.
            unsafe { libc::tcsetattr(libc::STDIN_FILENO, libc::TCSANOW, &self.modes) };
            let terminal = std::fs::OpenOptions::new().write(true).open("/dev/tty");
            // Without a terminal there is nothing to put back.
            let _ = terminal.and_then(|mut terminal| terminal.write_all(LEAVE_PROMPT));
        }
    }
}
