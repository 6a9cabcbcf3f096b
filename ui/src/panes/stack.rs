//! The hardware stack, with return addresses as source lines.

use crate::app::App;
use crate::sheet::{Row, piece, plain};

pub fn title(app: &App) -> String {
    match app.session.description().stack_levels {
        Some(levels) => format!("Stack {}/{levels}", app.session.machine().stack().len()),
        None => "Stack".into(),
    }
}

pub fn rows(app: &App) -> Vec<Row> {
    let before = app.before.0.stack();
    let row = |(address, value, meaning): (u16, u16, String)| {
        let is_new = !before.iter().any(|old| (old.address, old.value) == (address, value));
        let place =
            if app.session.description().stack_levels.is_some() { String::new() } else { format!("{address:04X} ") };
        vec![
            piece(place, app.palette.dim),
            piece(app.session.address(value), app.palette.value(is_new)),
            plain(format!(" {meaning}")),
        ]
    };
    let rows: Vec<Row> = app.session.stack().into_iter().map(row).collect();
    if rows.is_empty() { vec![vec![piece("empty", app.palette.dim)]] } else { rows }
}
