//! The terminal's bytes as keys, clicks and pastes.
//!
//! crossterm's reader cannot wait for the rest of a sequence that a slow link has cut, and takes
//! PuTTY's ESC ESC [ for text. Either would type into the file.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use rustix::event::{PollFd, PollFlags, Timespec, poll};

const ESC: u8 = 0x1B;
/// An ESC that nothing follows for so long is the key.
const ESCAPE_TIME: Duration = Duration::from_millis(80);
/// For so long after that, the rest of a sequence is still known for what it is.
const GRACE: Duration = Duration::from_millis(1500);
/// How long each later byte of a sequence may take.
const BYTE_TIME: Duration = Duration::from_secs(2);
const PASTE_END: &[u8] = b"\x1B[201~";

pub enum Input {
    Event(Event),
    /// The terminal has shown all that was sent before the question.
    Answer,
}

pub struct Reader {
    terminal: File,
    pending: VecDeque<u8>,
    escaped: Option<Instant>,
    has_ended: bool,
}

fn key(code: KeyCode, modifiers: KeyModifiers) -> Option<Input> {
    Some(Input::Event(Event::Key(KeyEvent::new(code, modifiers))))
}

impl Reader {
    pub fn open() -> io::Result<Reader> {
        let stdin = io::stdin();
        let terminal =
            if stdin.is_terminal() { stdin.as_fd().try_clone_to_owned()?.into() } else { File::open("/dev/tty")? };
        Ok(Reader { terminal, pending: VecDeque::new(), escaped: None, has_ended: false })
    }

    /// `None` when the terminal has gone.
    pub fn read(&mut self) -> Option<Input> {
        loop {
            let first = self.byte(None)?;
            let is_late = self.escaped.take().is_some_and(|time| time.elapsed() < GRACE) && self.continues(first);
            let input = match first {
                _ if is_late => self.sequence(first, KeyModifiers::NONE),
                ESC => self.escape(KeyModifiers::NONE),
                _ => self.character(first, KeyModifiers::NONE),
            };
            if input.is_some() {
                return input;
            }
        }
    }

    /// The next byte, if it comes within `patience`.
    fn peek(&mut self, patience: Option<Duration>) -> Option<u8> {
        let timeout = patience.and_then(|patience| Timespec::try_from(patience).ok());
        while self.pending.is_empty() && !self.has_ended {
            let mut buffer = [0; 4096];
            match poll(&mut [PollFd::new(&self.terminal, PollFlags::IN)], timeout.as_ref()) {
                Ok(0) => return None,
                Err(rustix::io::Errno::INTR) => {}
                _ => match self.terminal.read(&mut buffer) {
                    Ok(count @ 1..) => self.pending.extend(&buffer[..count]),
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    _ => self.has_ended = true,
                },
            }
        }
        self.pending.front().copied()
    }

    fn byte(&mut self, patience: Option<Duration>) -> Option<u8> {
        self.peek(patience).and_then(|_| self.pending.pop_front())
    }

    /// Whether `first` and the byte after it look like a sequence without its ESC.
    fn continues(&mut self, first: u8) -> bool {
        let seconds: &[u8] = match first {
            b'[' => b"ABCDFHZ[<0123456789",
            b'O' => b"ABCDFHPQRS",
            _ => return false,
        };
        self.peek(Some(4 * ESCAPE_TIME)).is_some_and(|second| seconds.contains(&second))
    }

    fn escape(&mut self, modifiers: KeyModifiers) -> Option<Input> {
        match self.byte(Some(ESCAPE_TIME)) {
            Some(opener @ (b'[' | b'O')) => self.sequence(opener, modifiers),
            Some(ESC) if matches!(self.peek(Some(ESCAPE_TIME)), Some(b'[' | b'O')) => self.escape(KeyModifiers::ALT),
            Some(byte) if byte >= b' ' => self.character(byte, KeyModifiers::ALT),
            control => {
                control.into_iter().for_each(|byte| self.pending.push_front(byte));
                self.escaped = Some(Instant::now());
                key(KeyCode::Esc, KeyModifiers::NONE)
            }
        }
    }

    fn character(&mut self, first: u8, modifiers: KeyModifiers) -> Option<Input> {
        let mut bytes = vec![first];
        while bytes.len() < first.leading_ones() as usize
            && self.peek(Some(4 * ESCAPE_TIME)).is_some_and(|next| next >> 6 == 2)
        {
            bytes.extend(self.pending.pop_front());
        }
        let c = text(bytes).chars().next()?;
        match c {
            '\r' | '\n' => key(KeyCode::Enter, modifiers),
            '\t' => key(KeyCode::Tab, modifiers),
            '\x7F' | '\x08' => key(KeyCode::Backspace, modifiers),
            '\x1B' => key(KeyCode::Esc, modifiers),
            '\0' => key(KeyCode::Char(' '), modifiers | KeyModifiers::CONTROL),
            '\x01'..' ' => {
                key(KeyCode::Char(char::from(first | 0x40).to_ascii_lowercase()), modifiers | KeyModifiers::CONTROL)
            }
            _ => key(KeyCode::Char(c), modifiers),
        }
    }

    /// What follows ESC [ or ESC O. One that is not known is dropped whole.
    fn sequence(&mut self, opener: u8, outer: KeyModifiers) -> Option<Input> {
        let mut parameters = String::new();
        let last = loop {
            match self.peek(Some(BYTE_TIME)).filter(|&byte| byte >= b' ').and_then(|_| self.pending.pop_front())? {
                byte @ b'0'..=b'?' => parameters.push(byte.into()),
                byte => break byte,
            }
        };
        let numbers: Vec<u16> = parameters.trim_start_matches('<').split(';').map(|n| n.parse().unwrap_or(0)).collect();
        let held = numbers.get(1).map_or(0, |code| code.saturating_sub(1));
        let kinds = [KeyModifiers::SHIFT, KeyModifiers::ALT, KeyModifiers::CONTROL].into_iter().enumerate();
        let modifiers = kinds.filter(|(bit, _)| held >> bit & 1 != 0).fold(outer, |all, (_, one)| all | one);
        let code = match (last, numbers[0]) {
            (b'M', _) if opener == b'O' => KeyCode::Enter,
            (b'M', _) if parameters.is_empty() => {
                let [button, x, y] =
                    [(); 3].map(|()| self.byte(Some(BYTE_TIME)).unwrap_or(0).saturating_sub(32).into());
                return mouse(button, x, y, button == 3);
            }
            (b'M' | b'm', _) if let [button, x, y] = numbers[..] => return mouse(button, x, y, last == b'm'),
            (b'n', _) => return Some(Input::Answer),
            (b'~', 200) => return Some(self.paste()),
            (b'u', code @ ..128) => return self.character(code as u8, modifiers),
            // The Linux console's F1 to F5.
            (b'[', _) => KeyCode::F(self.byte(Some(BYTE_TIME))?.checked_sub(b'@')?),
            (b'A'..=b'D', _) => [KeyCode::Up, KeyCode::Down, KeyCode::Right, KeyCode::Left][usize::from(last - b'A')],
            (b'H', _) | (b'~', 1 | 7) => KeyCode::Home,
            (b'F', _) | (b'~', 4 | 8) => KeyCode::End,
            (b'Z', _) => KeyCode::BackTab,
            (b'P'..=b'S', _) => KeyCode::F(last - b'O'),
            (b'~', 3) => KeyCode::Delete,
            (b'~', 5) => KeyCode::PageUp,
            (b'~', 6) => KeyCode::PageDown,
            (b'~', n @ 11..=24) => KeyCode::F((n - 10 - u16::from(n > 16) - u16::from(n > 22)) as u8),
            _ => return None,
        };
        key(code, modifiers)
    }

    fn paste(&mut self) -> Input {
        let mut bytes = Vec::new();
        while !bytes.ends_with(PASTE_END)
            && let Some(byte) = self.byte(Some(5 * BYTE_TIME))
        {
            bytes.push(byte);
        }
        Input::Event(Event::Paste(text(bytes.strip_suffix(PASTE_END).unwrap_or(&bytes).into())))
    }
}

/// What is not UTF-8 is taken for Latin-1.
fn text(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|error| error.into_bytes().into_iter().map(char::from).collect())
}

fn mouse(button: u16, x: u16, y: u16, is_release: bool) -> Option<Input> {
    let kind = match button & 0x63 {
        _ if is_release => MouseEventKind::Up(MouseButton::Left),
        0 => MouseEventKind::Down(MouseButton::Left),
        32 => MouseEventKind::Drag(MouseButton::Left),
        64 => MouseEventKind::ScrollUp,
        65 => MouseEventKind::ScrollDown,
        _ => return None,
    };
    let (column, row) = (x.saturating_sub(1), y.saturating_sub(1));
    Some(Input::Event(Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE })))
}
