//! The machine's display, and the scroll-back of all that it has printed. While either has the
//! focus, keys go to the machine.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use debugger::{Ink, Key};

use crate::app::App;
use crate::sheet::{Row, piece, plain};

/// A large picture is halved unless it fits.
pub fn rows(app: &App, width: usize) -> Vec<Row> {
    let Some(screen) = app.session.machine().screen() else { return Vec::new() };
    let fits = screen.rows[0].chars().count() <= width;
    let (rows, inks) =
        screen.reduced.filter(|_| !fits).map_or((screen.rows, screen.inks), |rows| (rows, screen.reduced_inks));
    let coloured = |text: &str, inks: &[Ink]| {
        let mut glyphs = text.chars();
        inks.chunk_by(Ink::eq)
            .map(|run| piece(glyphs.by_ref().take(run.len()).collect::<String>(), app.palette.ink(run[0])))
            .collect()
    };
    rows.iter()
        .enumerate()
        .map(|(n, text)| inks.get(n).map_or_else(|| vec![plain(text)], |inks| coloured(text, inks)))
        .collect()
}

/// In columns and rows.
pub fn size(app: &App) -> Option<(u16, u16)> {
    let screen = app.session.machine().screen()?;
    let rows = screen.reduced.unwrap_or(screen.rows);
    Some((rows.first()?.chars().count() as u16, rows.len() as u16))
}

pub fn console(app: &App, width: usize) -> Vec<Row> {
    match &app.session.console_lines(width)[..] {
        [only] if only.is_empty() => vec![vec![piece("Nothing has been printed.", app.palette.dim)]],
        lines => lines.iter().map(|line| vec![plain(line)]).collect(),
    }
}

/// `arrows` tells whether those are the machine's too. Escape is, only while it runs.
pub fn key(app: &mut App, key: KeyEvent, arrows: bool) -> bool {
    let keys = app.session.description().console.as_ref().filter(|_| arrows).map_or(&[][..], |console| console.keys);
    let named = |wanted: Key| keys.iter().find(|key| key.0 == wanted).map(|key| key.1);
    let byte = match key.code {
        KeyCode::Char(c) if key.modifiers.contains(KeyModifiers::CONTROL) => Some(c as u8 & 0x1F),
        KeyCode::Char(c) => u8::try_from(c).ok(),
        KeyCode::Enter => Some(b'\n'),
        KeyCode::Backspace => Some(0x08),
        KeyCode::Esc if app.session.is_moving() => Some(0x1B),
        KeyCode::Left => named(Key::Left),
        KeyCode::Right => named(Key::Right),
        KeyCode::Up => named(Key::Up),
        KeyCode::Down => named(Key::Down),
        _ => None,
    };
    let Some(byte) = byte else { return false };
    if app.session.is_over() {
        app.tell("the program has ended; Esc goes back to the editor");
    } else if app.session.type_bytes(&[byte]).is_ok() && !app.session.is_moving() {
        app.tell("the key waits for the program to read it");
    }
    true
}
