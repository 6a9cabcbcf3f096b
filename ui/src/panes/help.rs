//! The help: a first lesson, the keys, and the debugger's commands.

use ratatui::style::Style;

use crate::app::App;
use crate::commands::COMMANDS;
use crate::sheet::{Row, Sheet, flow, piece, plain, wrap};

const LESSON: &[&str] = &[
    "Type, and the program is compiled as you go. Errors show in the Compile pane; Ctrl-E goes to the next.",
    "F9 sets a breakpoint and F5 runs to it, or pauses. F7 steps into calls and F8 over them. What changed stands out.",
    "F6 goes from pane to pane, and Esc back to the editor. In a pane the arrows move, and Enter or a click sets a value, toggles a pin or selects a frame.",
    "Tab completes a name or indents a selection, and F1 on a built-in name explains it.",
    "F10 opens the menus, and Ctrl-P finds any command by name.",
];

pub fn sheet(app: &App, width: usize) -> Sheet {
    let heading = |text: &str| [Vec::new(), vec![piece(text, app.palette.accent)]];
    let mut rows: Vec<Row> = LESSON.iter().flat_map(|text| wrap(text, Style::new(), width)).collect();
    rows.extend(heading("Keys"));
    let keyed = COMMANDS.iter().filter(|command| !app.preferences.key_of(command).is_empty());
    rows.extend(flow(
        keyed.map(|c| {
            vec![
                piece(format!("{:11}", app.preferences.key_of(c)), app.palette.changed),
                plain(format!("{:24}", c.name)),
            ]
        }),
        " ",
        width,
    ));
    rows.extend(heading("Debugger commands (Ctrl-D)"));
    for command in debugger::COMMANDS {
        let usage = piece(format!("{:26}", format!("{} {}", command.name, command.arguments)), app.palette.changed);
        for (n, text) in wrap(command.help, Style::new(), width.saturating_sub(26)).into_iter().enumerate() {
            rows.push([vec![if n == 0 { usage.clone() } else { plain(" ".repeat(26)) }], text].concat());
        }
    }
    rows.into()
}
