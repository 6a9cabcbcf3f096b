//! The expressions that the user displays, and the variables of the selected frame. One that has
//! parts opens into a tree.

use crossterm::event::{KeyCode, KeyEvent};
use debugger::Node;

use super::Pane;
use crate::app::App;
use crate::sheet::{Row, flow, piece, plain};

/// A long list is not indented beyond this.
const DEEPEST_INDENT: usize = 8;

fn entry(app: &App, name: &str, label: &str, value: &str, width: usize) -> Row {
    let style = app.palette.value(app.before.1.get(name).is_some_and(|old| old != value));
    let shown: String = value.chars().take(width).collect();
    let (target, offered) = (name.to_owned(), shown.clone());
    vec![plain(format!("{label} = ")), piece(shown, style).on_choice(move |app| app.edit_value(&target, &offered))]
}

fn branch(app: &App, node: &Node, value: &str, width: usize) -> Row {
    let text = node.text.clone();
    let handle = match node.has_parts {
        true => {
            piece(if app.expanded.contains(&text) { "- " } else { "+ " }, app.palette.accent).on_choice(move |app| {
                if !app.expanded.remove(&text) {
                    app.expanded.insert(text.clone());
                }
            })
        }
        false => plain("  "),
    };
    [
        vec![plain("  ".repeat(node.depth.min(DEEPEST_INDENT))), handle],
        entry(app, &node.text, &node.label, value, width),
    ]
    .concat()
}

/// Its rows, if it has parts.
fn tree(app: &App, name: &str, value: &str, width: usize) -> Option<Vec<Row>> {
    let nodes =
        app.session.tree(name, |node| app.expanded.contains(&node.text)).ok().filter(|nodes| nodes[0].has_parts)?;
    Some(nodes.iter().map(|node| branch(app, node, if node.depth == 0 { value } else { &node.value }, width)).collect())
}

/// The rows of each displayed expression.
fn displayed(app: &App, width: usize) -> Vec<Vec<Row>> {
    let rows = |(name, value): (String, Result<String, String>)| match value {
        Ok(value) => tree(app, &name, &value, width).unwrap_or_else(|| vec![entry(app, &name, &name, &value, width)]),
        Err(_) => vec![vec![piece(format!("{name} is out of reach here"), app.palette.dim).on_choice(|_| {})]],
    };
    app.session.displayed().into_iter().map(rows).collect()
}

pub fn rows(app: &App, width: usize) -> Vec<Row> {
    let (mut simple, mut trees) = (Vec::new(), Vec::new());
    for (name, value) in app.session.locals() {
        match tree(app, &name, &value, width) {
            Some(rows) => trees.extend(rows),
            None => simple.push(entry(app, &name, &name, &value, width)),
        }
    }
    let hint = if app.focus == Pane::Watch {
        "Enter sets or opens, Ctrl-W adds, Delete removes"
    } else {
        "Ctrl-W adds an expression"
    };
    [displayed(app, width).concat(), flow(simple, "   ", width), trees, vec![vec![piece(hint, app.palette.dim)]]]
        .concat()
}

pub fn key(app: &mut App, key: KeyEvent) -> bool {
    let row = app.viewport(Pane::Watch).row;
    let mut numbers = (1..).zip(displayed(app, 0)).flat_map(|(number, rows)| vec![number; rows.len()]);
    let number: Option<usize> = numbers.nth(row).filter(|_| matches!(key.code, KeyCode::Delete | KeyCode::Backspace));
    number.inspect(|number| app.execute(&format!("undisplay {number}"))).is_some()
}
