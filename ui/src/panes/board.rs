//! The parts that the source wires to the pins. While it has the focus, keys go to them.

use crossterm::event::{KeyCode, KeyEvent};
use debugger::Face;

use crate::app::App;
use crate::sheet::{Row, flow, piece, plain, width};

const GAP: usize = 3;

/// Side by side while they fit, and the small ones in a line beneath.
pub fn rows(app: &App, room: usize) -> Vec<Row> {
    let (small, large): (Vec<_>, Vec<_>) =
        app.session.faces().into_iter().enumerate().partition(|(_, face)| face.picture.is_empty());
    let (mut rows, mut shelf): (Vec<Row>, Vec<Row>) = (Vec::new(), Vec::new());
    for (_, face) in large {
        let picture = face.picture.iter().map(|line| vec![piece(line, app.palette.changed)]);
        let block: Vec<Row> = [vec![piece(&face.name, app.palette.dim)]].into_iter().chain(picture).collect();
        let widest = |rows: &[Row]| rows.iter().map(|row| width(row)).max();
        if widest(&shelf).is_some_and(|used| used + GAP + widest(&block).unwrap_or(0) > room) {
            rows.append(&mut shelf);
        }
        let left = widest(&shelf).map_or(0, |used| used + GAP);
        shelf.resize(shelf.len().max(block.len()), Vec::new());
        for (row, part) in shelf.iter_mut().zip(block) {
            row.extend([plain(" ".repeat(left - width(row)))].into_iter().chain(part));
        }
    }
    let brief = |(index, face): (usize, Face)| {
        let reading = piece(&face.reading, app.palette.changed);
        let reading =
            if face.can_be_pressed { reading.on_choice(move |app| app.session.press_part(index)) } else { reading };
        vec![piece(format!("{} ", face.name), app.palette.dim), reading]
    };
    [flow(small.into_iter().map(brief), "   ", room), rows, shelf].concat()
}

/// A key that no button has goes to the serial terminal, if there is one.
pub fn key(app: &mut App, key: KeyEvent) -> bool {
    match key.code {
        KeyCode::Char(c) => {
            app.session.press(&c.to_string()).is_ok() || c.is_ascii() && app.session.type_bytes(&[c as u8]).is_ok()
        }
        KeyCode::Enter => app.session.type_bytes(b"\n").is_ok(),
        _ => false,
    }
}
