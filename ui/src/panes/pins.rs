//! The ports: what the program has latched, and the level of each pin. Choosing a pin pulls it low
//! or lets it go, also while the program runs.

use crossterm::event::{KeyCode, KeyEvent};
use debugger::Port;

use super::Pane;
use crate::app::App;
use crate::sheet::{Row, flow, piece, plain};

pub fn rows(app: &App, width: usize) -> Vec<Row> {
    let groups = in_order(app).into_iter().map(|(index, port)| group(app, index, &port));
    let mut rows = flow(groups, "  ", width);
    rows.push(vec![piece("● high ○ low ▽ held low; Space or 0-7 toggles", app.palette.dim)]);
    rows
}

/// The single pins come first, since they are the ones that have buttons on them.
fn in_order(app: &App) -> Vec<(usize, Port)> {
    let mut ports: Vec<_> = app.session.description().ports.iter().copied().enumerate().collect();
    ports.sort_by_key(|(_, port)| port.width > 1);
    ports
}

fn group(app: &App, index: usize, port: &Port) -> Row {
    let (pins, before) = (app.session.machine().pins(index), app.before.0.pins(index));
    let mut row = vec![piece(format!("{} ", port.name), app.palette.dim)];
    for bit in (0..port.width).rev() {
        let shape = match (pins.level >> bit & 1, pins.outside >> bit & 1) {
            (1, _) => "●",
            (_, 0) => "▽",
            _ => "○",
        };
        let style = app.palette.value((pins.level ^ before.level) >> bit & 1 != 0);
        row.push(piece(shape, style).on_choice(move |app| toggle(app, index, bit)));
    }
    if port.output {
        let (name, digits) = (port.name, usize::from(port.width / 4));
        let latch = format!("{:0digits$X}", pins.latch);
        let set = move |app: &mut App, value: u16| app.session.set_register(name, value.into());
        let shown = piece(&latch, app.palette.value(pins.latch != before.latch));
        let label = if port.width == 8 { piece(" latch ", app.palette.dim) } else { plain(" ") };
        row.extend([
            label,
            shown.on_choice(move |app| app.edit_hex(&format!("Set the latch of {name} to"), &latch, set)),
        ]);
    }
    row
}

fn toggle(app: &mut App, index: usize, bit: u8) {
    app.session.toggle_pin(index, bit);
    let port = app.session.description().ports[index];
    let name = if port.width == 1 { port.name.to_owned() } else { format!("{}.{bit}", port.name) };
    let is_held = app.session.machine().pins(index).outside >> bit & 1 == 0;
    app.tell(format!("{name} is {}", if is_held { "held low" } else { "let go" }));
}

/// A digit toggles that pin of the port that the cursor is on.
pub fn key(app: &mut App, key: KeyEvent) -> bool {
    let KeyCode::Char(digit @ '0'..='7') = key.code else { return false };
    let viewport = *app.viewport(Pane::Pins);
    let above: usize =
        rows(app, viewport.area.width.into()).iter().take(viewport.row).map(|row| crate::sheet::choices(row)).sum();
    let mut left = above + viewport.choice;
    let found = in_order(app).into_iter().find(|(_, port)| {
        let choices = usize::from(port.width) + usize::from(port.output);
        left.checked_sub(choices).map(|rest| left = rest).is_none()
    });
    if let Some((index, _)) = found.filter(|(_, port)| digit as u8 - b'0' < port.width) {
        toggle(app, index, digit as u8 - b'0');
    }
    true
}
