//! Standard input, as the keys of a machine that runs without the IDE.

use std::io::{self, IsTerminal, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use rustix::termios::{self, LocalModes, OptionalActions, Termios};

pub struct Keys {
    chunks: Receiver<Vec<u8>>,
    /// How the terminal was set, if it is one.
    modes: Option<Termios>,
}

pub enum Typed {
    Bytes(Vec<u8>),
    Nothing,
    Ended,
}

impl Keys {
    /// A terminal is made to pass each key at once, and to leave the echo to the machine.
    pub fn open() -> Keys {
        let modes = io::stdin().is_terminal().then(|| termios::tcgetattr(io::stdin()).ok()).flatten();
        if let Some(mut direct) = modes.clone() {
            direct.local_modes.remove(LocalModes::ICANON | LocalModes::ECHO);
            _ = termios::tcsetattr(io::stdin(), OptionalActions::Now, &direct);
        }
        let (sender, chunks) = mpsc::sync_channel(1);
        let is_terminal = modes.is_some();
        std::thread::spawn(move || {
            let (mut buffer, mut last) = ([0; 4096], 0);
            while let Ok(count @ 1..) = io::stdin().read(&mut buffer) {
                // CR LF is one Enter.
                let is_news = |&byte: &u8| (std::mem::replace(&mut last, byte), byte) != (b'\r', b'\n');
                let chunk: Vec<u8> = buffer[..count].iter().copied().filter(is_news).collect();
                if is_terminal && chunk == b"\x04" || sender.send(chunk).is_err() {
                    return;
                }
            }
        });
        Keys { chunks, modes }
    }

    pub fn is_terminal(&self) -> bool {
        self.modes.is_some()
    }

    pub fn next(&self, patience: Duration) -> Typed {
        match self.chunks.recv_timeout(patience) {
            Ok(bytes) => Typed::Bytes(bytes),
            Err(RecvTimeoutError::Timeout) => Typed::Nothing,
            Err(RecvTimeoutError::Disconnected) => Typed::Ended,
        }
    }
}

impl Drop for Keys {
    fn drop(&mut self) {
        self.modes.iter().for_each(|modes| _ = termios::tcsetattr(io::stdin(), OptionalActions::Now, modes));
    }
}
