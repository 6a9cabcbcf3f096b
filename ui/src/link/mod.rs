//! The terminal, which may be at the far end of a slow link. It is given back on every way out.

mod ascii;
mod flow;
mod frame;
pub mod input;
mod painter;

use std::io::{self, IsTerminal, Write};

use crossterm::clipboard::CopyToClipboard;
use crossterm::terminal;

use flow::Flow;
pub use frame::Frame;
use painter::Painter;

/// The alternate screen, no wrapping at the edge, and bracketed paste.
const ENTER: &str = "\x1B[?1049h\x1B[?7l\x1B[?2004h";
/// Buttons and drags only. To report every movement would cost bytes.
const MOUSE: &str = "\x1B[?1002h\x1B[?1006h";
const LEAVE: &str = "\x1B[?1006l\x1B[?1002l\x1B[?2004l\x1B[?7h\x1B[m\x1B[?1049l\x1B[?25h";

pub fn variable(name: &str) -> String {
    std::env::var(name).unwrap_or_default()
}

/// What there is to do with the terminal, besides drawing.
pub enum Request {
    Redraw,
    Suspend,
    /// Another program may have had the terminal.
    TakeOver,
    /// To the clipboard of the machine that the user sits at.
    Copy(String),
    /// It has answered the question of `flow`.
    Answer,
}

pub struct Terminal {
    painter: Painter,
    pub flow: Flow,
    has_mouse: bool,
}

fn send(text: &str) -> io::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(text.as_bytes())?;
    out.flush()
}

impl Terminal {
    pub fn open(has_mouse: bool) -> io::Result<Terminal> {
        if !io::stdout().is_terminal() {
            return Err(io::Error::other("there is none; `retroide run` and `retroide debug` need none"));
        }
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore();
            report(panic);
            std::process::exit(101);
        }));
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].map(variable).into_iter().find(|locale| !locale.is_empty());
        let is_ascii = !locale.is_some_and(|locale| locale.to_lowercase().replace('-', "").contains("utf8"));
        // GNU screen erases to its default background, whatever the pen's is.
        let erases = ["xterm", "tmux", "putty", "linux"].iter().any(|kind| variable("TERM").starts_with(kind));
        let mut terminal = Terminal { painter: Painter::new(is_ascii, erases), flow: Flow::default(), has_mouse };
        terminal.take_over()?;
        Ok(terminal)
    }

    fn take_over(&mut self) -> io::Result<()> {
        // crossterm would take the modes to be set already.
        terminal::disable_raw_mode()?;
        terminal::enable_raw_mode()?;
        self.painter.forget();
        send(&[ENTER, if self.has_mouse { MOUSE } else { "" }].concat())
    }

    pub fn obey(&mut self, request: Request) -> io::Result<()> {
        match request {
            Request::Redraw => self.painter.forget(),
            Request::Suspend => {
                self.flow.drain();
                restore();
                signal_hook::low_level::raise(signal_hook::consts::SIGSTOP)?;
                self.take_over()?;
            }
            Request::TakeOver => self.take_over()?,
            Request::Copy(text) => crossterm::execute!(io::stdout(), CopyToClipboard::to_clipboard_from(text))?,
            Request::Answer => self.flow.answered(),
        }
        Ok(())
    }

    pub fn frame(&self) -> Frame {
        let size = rustix::termios::tcgetwinsize(io::stdout()).ok().filter(|size| size.ws_col > 0 && size.ws_row > 0);
        size.map_or_else(|| Frame::new(80, 24), |size| Frame::new(size.ws_col.min(1000), size.ws_row.min(1000)))
    }

    /// Sends what has changed, or as much of it as `budget` has bytes for. `more_follow` tells that
    /// frames will go on coming, whether the user does anything or not.
    pub fn show(&mut self, frame: Frame, budget: usize, more_follow: bool) -> io::Result<()> {
        let mut bytes = self.painter.paint(frame, budget);
        self.painter.is_behind = more_follow;
        if more_follow && !bytes.is_empty() {
            bytes += self.flow.sent(bytes.len());
        }
        if bytes.is_empty() { Ok(()) } else { send(&bytes) }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.flow.drain();
        restore();
    }
}

fn restore() {
    _ = send(LEAVE);
    _ = terminal::disable_raw_mode();
}
