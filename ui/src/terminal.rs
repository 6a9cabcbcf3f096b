//! Takes over the terminal, and gives it back on every way out.

use std::io::{self, BufWriter, IsTerminal, Stdout};

use crossterm::event::{DisableBracketedPaste, EnableBracketedPaste};
use crossterm::style::Print;
use crossterm::terminal::{EnterAlternateScreen, LeaveAlternateScreen};
use ratatui::Frame;
use ratatui::backend::CrosstermBackend;

/// Buttons and drags only. crossterm's own switch also reports every movement, which costs bytes.
const MOUSE_ON: &str = "\x1B[?1002h\x1B[?1006h";
const MOUSE_OFF: &str = "\x1B[?1006l\x1B[?1002l";

pub struct Terminal(ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>);

impl Terminal {
    pub fn open() -> io::Result<Terminal> {
        if !io::stdout().is_terminal() {
            return Err(io::Error::other("there is none; `retroide run` and `retroide debug` need none"));
        }
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore();
            report(panic);
            std::process::exit(101);
        }));
        let terminal =
            Terminal(ratatui::Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout())))?);
        crossterm::terminal::enable_raw_mode()?;
        crossterm::execute!(io::stdout(), EnterAlternateScreen, EnableBracketedPaste, Print(MOUSE_ON))?;
        Ok(terminal)
    }

    pub fn draw(&mut self, draw: impl FnOnce(&mut Frame)) -> io::Result<()> {
        self.0.draw(draw).map(drop)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        // If the link has gone, ratatui would try again to show the cursor and complain aloud.
        if self.0.show_cursor().is_err() {
            std::process::exit(1);
        }
        restore();
    }
}

fn restore() {
    _ = crossterm::execute!(
        io::stdout(),
        Print(MOUSE_OFF),
        DisableBracketedPaste,
        LeaveAlternateScreen,
        crossterm::cursor::Show
    );
    _ = crossterm::terminal::disable_raw_mode();
}
