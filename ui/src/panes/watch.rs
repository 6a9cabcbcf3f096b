//! The expressions that the user displays, and the variables of the selected frame.

use crossterm::event::{KeyCode, KeyEvent};

use super::Pane;
use crate::app::App;
use crate::sheet::{Row, flow, piece, plain};

pub fn rows(app: &App, width: usize) -> Vec<Row> {
    let entry = |name: String, value: String| -> Row {
        let style = app.palette.value(app.before.1.get(&name).is_some_and(|old| *old != value));
        let shown: String = value.chars().take(width).collect();
        let (target, offered) = (name.clone(), shown.clone());
        vec![plain(format!("{name} = ")), piece(shown, style).on_choice(move |app| app.edit_value(&target, &offered))]
    };
    let displayed = app.session.displayed().into_iter().map(|(name, value)| match value {
        Ok(value) => entry(name, value),
        Err(_) => vec![piece(format!("{name} is out of reach here"), app.palette.dim).on_choice(|_| {})],
    });
    let mut rows: Vec<Row> = displayed.collect();
    rows.extend(flow(app.session.locals().into_iter().map(|(name, value)| entry(name, value)), "   ", width));
    let hint =
        if app.focus == Pane::Watch { "Enter sets, Ctrl-W adds, Delete removes" } else { "Ctrl-W adds an expression" };
    rows.push(vec![piece(hint, app.palette.dim)]);
    rows
}

pub fn key(app: &mut App, key: KeyEvent) -> bool {
    let row = app.viewport(Pane::Watch).row;
    let removes = matches!(key.code, KeyCode::Delete | KeyCode::Backspace) && row < app.session.displayed().len();
    if removes {
        app.execute(&format!("undisplay {}", row + 1));
    }
    removes
}
