//! What opens over the panes and takes the keys: menus, pickers, prompts, questions and the help.

use std::rc::Rc;

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::layout::{Constraint, Margin, Rect};
use ratatui::widgets::{Block, Clear};

use crate::app::App;
use crate::commands::{Command, MENUS};
use crate::field::Field;
use crate::link::Frame;
use crate::panes::help;
use crate::sheet::{self, Action, Row, Sheet, Viewport, piece, plain};

/// What to do with a line of input.
pub type Answer = Rc<dyn Fn(&mut App, &str)>;

/// A name, a note, and what choosing it does.
pub type Item = (String, String, Action);

pub enum Overlay {
    Menu {
        menu: usize,
        item: usize,
    },
    /// `otherwise` takes what was typed, if it matches nothing.
    Picker {
        title: String,
        field: Field,
        items: Vec<Item>,
        chosen: usize,
        otherwise: Option<Answer>,
    },
    Prompt {
        title: String,
        field: Field,
        then: Answer,
    },
    Question {
        question: String,
        choices: Vec<(&'static str, Action)>,
        chosen: usize,
    },
    Help(Viewport),
    /// What the reference says of a name.
    Entry(compiler::Entry),
}

/// The items whose names hold every word of `filter`; first those that end with all of it.
fn matching<'i>(items: &'i [Item], filter: &str) -> Vec<&'i Item> {
    let filter = filter.to_lowercase();
    let mut found: Vec<_> = items
        .iter()
        .filter(|item| filter.split_whitespace().all(|word| item.0.to_lowercase().contains(word)))
        .collect();
    found.sort_by_key(|item| item.0.to_lowercase().rsplit(": ").next() != Some(filter.trim()));
    found
}

/// Moves a choice among `count`, going round the ends.
fn turn(chosen: &mut usize, forwards: bool, count: usize) {
    *chosen = (*chosen + if forwards { 1 } else { count.saturating_sub(1) }) % count.max(1);
}

impl Overlay {
    pub fn picker(title: &str, items: Vec<Item>, otherwise: Option<Answer>) -> Overlay {
        Overlay::Picker { title: title.into(), field: Field::new(""), items, chosen: 0, otherwise }
    }

    pub fn field(&mut self) -> Option<&mut Field> {
        if let Overlay::Picker { field, .. } | Overlay::Prompt { field, .. } = self { Some(field) } else { None }
    }

    /// Takes a key, and goes back into `app` unless that closes it.
    pub fn key(mut self, key: KeyEvent, app: &mut App) {
        let initial = |name: &str| matches!(key.code, KeyCode::Char(c) if name.starts_with(c.to_ascii_uppercase()));
        let command = app.preferences.command_for(key);
        match (&mut self, key.code) {
            (_, KeyCode::Esc)
            | (Overlay::Menu { .. }, KeyCode::F(10))
            | (Overlay::Help(_), KeyCode::F(1) | KeyCode::Enter) => return,
            (Overlay::Entry(_), KeyCode::F(1)) => self = Overlay::Help(Viewport::default()),
            (Overlay::Entry(_), _) => return,
            (Overlay::Question { .. }, _) if command.is_some() => {}
            (_, _) if let Some(command) = command.filter(|c| matches!(key.code, KeyCode::F(_)) || c.name == "Quit") => {
                return (command.run)(app);
            }

            (Overlay::Menu { menu, item }, KeyCode::Enter) => return (Command::in_menu(*menu)[*item].run)(app),
            (Overlay::Menu { menu, item }, KeyCode::Left | KeyCode::Right) => {
                turn(menu, key.code == KeyCode::Right, MENUS.len());
                *item = 0;
            }
            (Overlay::Menu { menu, item }, KeyCode::Up | KeyCode::Down) => {
                turn(item, key.code == KeyCode::Down, Command::in_menu(*menu).len())
            }
            (Overlay::Menu { menu, item }, _) => {
                let commands = Command::in_menu(*menu);
                *item = (1..=commands.len())
                    .map(|n| (*item + n) % commands.len())
                    .find(|&n| initial(commands[n].name))
                    .unwrap_or(*item);
            }

            (Overlay::Picker { field, items, chosen, otherwise, .. }, KeyCode::Enter) => {
                match (matching(items, field.text()).get(*chosen), otherwise) {
                    (Some(item), _) => return item.2(app),
                    (None, Some(otherwise)) => return otherwise(app, field.text()),
                    (None, None) => {}
                }
            }
            (Overlay::Picker { field, items, chosen, .. }, KeyCode::Up | KeyCode::Down) => {
                turn(chosen, key.code == KeyCode::Down, matching(items, field.text()).len())
            }
            (Overlay::Picker { field, chosen, .. }, _) => {
                field.key(key);
                *chosen = 0;
            }

            (Overlay::Prompt { field, then, .. }, KeyCode::Enter) => return then(app, field.text()),
            (Overlay::Prompt { field, .. }, _) => field.key(key),

            (Overlay::Question { choices, chosen, .. }, KeyCode::Enter) => return choices[*chosen].1(app),
            (Overlay::Question { choices, chosen, .. }, KeyCode::Left | KeyCode::Right | KeyCode::Tab) => {
                turn(chosen, key.code != KeyCode::Left, choices.len())
            }
            (Overlay::Question { choices, .. }, _) => {
                if let Some(choice) = choices.iter().find(|choice| initial(choice.0)) {
                    return choice.1(app);
                }
            }

            (Overlay::Help(viewport), code) => match code {
                KeyCode::Up => viewport.scroll(-1),
                KeyCode::Down => viewport.scroll(1),
                KeyCode::PageUp => viewport.scroll(-(viewport.height() as isize)),
                KeyCode::PageDown | KeyCode::Char(' ') => viewport.scroll(viewport.height() as isize),
                _ => {}
            },
        }
        app.overlay = Some(self);
    }

    pub fn draw(&mut self, frame: &mut Frame, app: &mut App) {
        let screen = frame.area();
        let centred = |width: u16, height: usize| {
            screen.centered(Constraint::Length(width), Constraint::Length(height.min(200) as u16))
        };
        match self {
            Overlay::Menu { menu, item } => {
                let items: Vec<Item> = Command::in_menu(*menu)
                    .iter()
                    .map(|c| (c.name.into(), app.preferences.key_of(c).into(), Rc::new(c.run) as Action))
                    .collect();
                let x = MENUS[..*menu].iter().map(|name| name.len() as u16 + 2).sum();
                let area = Rect::new(x, 1, 41, items.len() as u16 + 2).clamp(Rect {
                    y: 1,
                    height: screen.height.saturating_sub(1),
                    ..screen
                });
                let inner = frame_of(frame, area, "", app);
                list(frame, inner, &items.iter().collect::<Vec<_>>(), *item, app);
            }
            Overlay::Picker { title, field, items, chosen, .. } => {
                let inner = frame_of(frame, centred(76, items.len().min(14) + 3), title, app);
                field.draw(frame, Rect { height: 1, ..inner }.intersection(inner), true);
                list(
                    frame,
                    Rect { y: inner.y + 1, height: inner.height.saturating_sub(1), ..inner },
                    &matching(items, field.text()),
                    *chosen,
                    app,
                );
            }
            Overlay::Prompt { title, field, .. } => {
                let inner = frame_of(frame, centred(56, 3), title, app);
                field.draw(frame, inner, true);
            }
            Overlay::Question { question, choices, chosen } => {
                let mut rows = sheet::wrap(question, app.palette.text, 62);
                let button = |(name, action): &(&str, Action)| {
                    let action = action.clone();
                    vec![piece(format!("[{name}]"), app.palette.accent).on_choice(move |app| action(app))]
                };
                rows.extend([Vec::new()].into_iter().chain(sheet::flow(choices.iter().map(button), "  ", 62)));
                // It keeps clear of the text that it may be about.
                let area = centred(66, rows.len() + 2);
                let area =
                    frame_of(frame, Rect { y: screen.bottom().saturating_sub(area.height + 2), ..area }, "", app);
                let mut viewport = Viewport { area, top: 0, row: rows.len() - 1, choice: *chosen };
                viewport.draw(frame, &rows.into(), Some(app.palette.selection), &mut app.hotspots);
            }
            Overlay::Entry(entry) => {
                let parts = [
                    (entry.form, app.palette.accent),
                    (entry.meaning, app.palette.text),
                    ("F1 again is the help.", app.palette.dim),
                ];
                let rows = parts.map(|(text, style)| sheet::wrap(text, style, 66)).join(&Vec::new());
                let area = frame_of(frame, centred(70, rows.len() + 2), app.dialect().title, app);
                Viewport { area, ..Viewport::default() }.draw(frame, &rows.into(), None, &mut app.hotspots);
            }
            Overlay::Help(viewport) => {
                viewport.area = frame_of(
                    frame,
                    centred(96, screen.height.saturating_sub(2).into()),
                    "Help (arrows scroll, Esc closes)",
                    app,
                );
                viewport.draw(frame, &help::sheet(app, viewport.area.width.into()), None, &mut app.hotspots);
            }
        }
    }
}

/// Clears and frames `area`, and gives the room inside.
fn frame_of(frame: &mut Frame, area: Rect, title: &str, app: &App) -> Rect {
    let title = if title.is_empty() { String::new() } else { format!(" {} ", sheet::shown(title)) };
    frame.render_widget(Clear, area);
    frame.render_widget(Block::bordered().title(title).style(app.palette.text).border_style(app.palette.accent), area);
    area.inner(Margin::new(2, 1))
}

fn list(frame: &mut Frame, area: Rect, items: &[&Item], chosen: usize, app: &mut App) {
    let room = usize::from(area.width);
    let names = items.iter().map(|item| item.0.chars().count() + 2).max().unwrap_or(0);
    let row = |(name, note, action): &&Item| -> Row {
        let action = action.clone();
        let text = format!("{name:names$}{note}");
        let text = if text.chars().count() > room { format!("{text:.*}…", room.saturating_sub(1)) } else { text };
        vec![plain(format!("{text:room$}")).on_choice(move |app| action(app))]
    };
    let sheet: Sheet = if items.is_empty() {
        vec![vec![piece("nothing matches", app.palette.dim)]]
    } else {
        items.iter().map(row).collect()
    }
    .into();
    let mut viewport = Viewport { area, top: (chosen + 1).saturating_sub(area.height.into()), row: chosen, choice: 0 };
    viewport.draw(frame, &sheet, Some(app.palette.selection), &mut app.hotspots);
}
