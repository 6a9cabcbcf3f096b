//! The panes, one to a file. All but the editor are sheets, and only say what their rows hold.

mod board;
mod calls;
pub mod code;
mod command;
mod compile;
pub mod editor;
pub mod help;
pub mod memory;
mod pins;
mod registers;
pub mod screen;
mod stack;
mod watch;
pub mod waves;

use crossterm::event::KeyEvent;
use ratatui::layout::Rect;

use crate::app::App;
use crate::link::Frame;
use crate::sheet::{Sheet, Viewport, plain};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pane {
    Editor,
    Screen,
    Registers,
    Memory,
    Stack,
    Compile,
    Console,
    Watch,
    Calls,
    Pins,
    Waves,
    Board,
    Sound,
    Code,
    Command,
}

impl Pane {
    pub const ALL: &[Pane] = &[
        Pane::Editor,
        Pane::Screen,
        Pane::Registers,
        Pane::Memory,
        Pane::Stack,
        Pane::Compile,
        Pane::Console,
        Pane::Watch,
        Pane::Calls,
        Pane::Pins,
        Pane::Waves,
        Pane::Board,
        Pane::Sound,
        Pane::Code,
        Pane::Command,
    ];

    pub fn name(self) -> String {
        format!("{self:?}")
    }

    pub fn title(self, app: &App) -> String {
        match self {
            Pane::Editor => {
                format!("{}{}", app.document().name(), if app.document().is_modified() { " *" } else { "" })
            }
            Pane::Memory => "RAM".into(),
            Pane::Stack => stack::title(app),
            _ => self.name(),
        }
    }

    /// Whether it shares the bottom area, at least on a small screen.
    pub fn is_tab(self) -> bool {
        !matches!(self, Pane::Editor | Pane::Screen | Pane::Registers | Pane::Memory | Pane::Stack)
    }

    /// Whether the machine has what it shows.
    pub fn applies(self, app: &App) -> bool {
        match self {
            Pane::Board => app.session.has_parts(),
            Pane::Pins | Pane::Waves => !app.session.description().ports.is_empty(),
            Pane::Screen => app.session.machine().screen().is_some(),
            Pane::Console => app.session.description().console.is_some(),
            Pane::Sound => !app.session.machine().voices().is_empty(),
            _ => true,
        }
    }

    /// Whether keys go from it to the machine.
    pub fn is_keyboard(self) -> bool {
        matches!(self, Pane::Screen | Pane::Console | Pane::Board)
    }

    /// The rows that it can use beside the editor. That does not change as the program runs.
    pub fn rows_wanted(self, app: &App, width: u16) -> u16 {
        let viewport = Viewport { area: Rect { width, ..Rect::default() }, ..Viewport::default() };
        match self {
            Pane::Screen | Pane::Registers | Pane::Pins => self.sheet_for(app, &viewport).rows.len() as u16,
            Pane::Stack if app.layout.tabs.contains(&Pane::Watch) => 2,
            Pane::Stack | Pane::Watch => 4,
            _ => u16::MAX,
        }
    }

    pub fn sheet(self, app: &App) -> Sheet {
        self.sheet_for(app, &app.viewports.get(&self).copied().unwrap_or_default())
    }

    fn sheet_for(self, app: &App, viewport: &Viewport) -> Sheet {
        let width = usize::from(viewport.area.width);
        match self {
            Pane::Editor | Pane::Code => code::sheet(app, viewport),
            Pane::Registers => registers::rows(app, width).into(),
            Pane::Screen => screen::rows(app, width).into(),
            Pane::Console => screen::console(app, width).into(),
            Pane::Memory => memory::sheet(app, viewport),
            Pane::Stack => stack::rows(app).into(),
            Pane::Compile => compile::rows(app, width).into(),
            Pane::Watch => watch::rows(app, width).into(),
            Pane::Calls => calls::rows(app, width).into(),
            Pane::Pins => pins::rows(app, width).into(),
            Pane::Waves => waves::rows(app, width).into(),
            Pane::Board => board::rows(app, width).into(),
            Pane::Sound => {
                app.session.describe_voices().into_iter().map(|line| vec![plain(line)]).collect::<Vec<_>>().into()
            }
            Pane::Command => command::rows(app, width).into(),
        }
    }

    /// Takes a key that means something in this pane alone, and tells whether it did.
    pub fn key(self, app: &mut App, key: KeyEvent) -> bool {
        match self {
            Pane::Pins => pins::key(app, key),
            Pane::Screen | Pane::Console => screen::key(app, key, self == Pane::Screen),
            Pane::Waves => waves::key(app, key),
            Pane::Board => board::key(app, key),
            Pane::Watch => watch::key(app, key),
            _ => false,
        }
    }

    pub fn draw(self, frame: &mut Frame, app: &mut App, area: Rect) {
        let has_focus = app.focus == self && app.overlay.is_none();
        let is_new = !app.viewports.contains_key(&self);
        let mut viewport = Viewport { area, ..*app.viewport(self) };
        if self == Pane::Editor && !app.document().is_image {
            app.viewports.insert(self, viewport);
            return editor::draw(frame, app, area, has_focus);
        }
        viewport.area = Rect { x: area.x + 1, width: area.width.saturating_sub(1), ..area };
        match self {
            Pane::Command => viewport.area = command::draw_prompt(frame, app, viewport.area, has_focus),
            Pane::Editor | Pane::Code if is_new => viewport.show(code::HOME),
            Pane::Console if is_new || app.session.is_moving() => viewport.show(usize::MAX),
            Pane::Screen => {
                viewport.area = area;
                if let Some((row, column)) = app.session.machine().screen().and_then(|screen| screen.cursor) {
                    viewport.show((row + 1).saturating_sub(viewport.height()));
                    if has_focus {
                        frame.set_cursor_position((area.x + column as u16, area.y + (row - viewport.top) as u16));
                    }
                }
            }
            Pane::Memory if is_new => viewport.show(memory::home(app)),
            _ => {}
        }
        let sheet = self.sheet_for(app, &viewport);
        viewport.draw(frame, &sheet, has_focus.then_some(app.palette.selection), &mut app.hotspots);
        app.viewports.insert(self, viewport);
    }
}
