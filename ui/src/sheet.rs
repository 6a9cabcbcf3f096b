//! What most panes are: rows of text, some pieces of which do something when chosen.
//!
//! A pane only says what its rows hold. Scrolling, the cursor, clicks and clipping are here.

use std::rc::Rc;

use crossterm::event::KeyCode;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use crate::app::App;
use crate::link::Frame;

pub type Action = Rc<dyn Fn(&mut App)>;

/// Text that is safe to send to the terminal.
pub fn shown(text: &str) -> String {
    text.chars().map(|c| if c == '\t' { ' ' } else { compiler::text::visible(c) }).collect()
}

#[derive(Clone)]
pub struct Piece {
    pub text: String,
    style: Style,
    action: Option<Action>,
}

pub fn piece(text: impl AsRef<str>, style: Style) -> Piece {
    Piece { text: shown(text.as_ref()), style, action: None }
}

pub fn plain(text: impl AsRef<str>) -> Piece {
    piece(text, Style::new())
}

impl Piece {
    /// What Enter, the space bar or a click does.
    pub fn on_choice(self, action: impl Fn(&mut App) + 'static) -> Piece {
        Piece { action: Some(Rc::new(action)), ..self }
    }
}

pub type Row = Vec<Piece>;

pub fn width(row: &[Piece]) -> usize {
    row.iter().map(|piece| piece.text.width()).sum()
}

/// How many things there are to choose in `row`.
pub fn choices(row: &[Piece]) -> usize {
    row.iter().filter(|piece| piece.action.is_some()).count()
}

/// Fills rows of `room` columns with `groups`, none of which is split.
pub fn flow(groups: impl IntoIterator<Item = Row>, gap: &str, room: usize) -> Vec<Row> {
    let mut rows: Vec<Row> = Vec::new();
    for group in groups {
        match rows.last_mut() {
            Some(row) if width(row) + gap.len() + width(&group) <= room => {
                row.extend([plain(gap)].into_iter().chain(group))
            }
            _ => rows.push(group),
        }
    }
    rows
}

/// `text` broken at its blanks.
pub fn wrap(text: &str, style: Style, room: usize) -> Vec<Row> {
    if text.width() <= room {
        vec![vec![piece(text, style)]]
    } else {
        flow(text.split(' ').map(|word| vec![piece(word, style)]), " ", room)
    }
}

#[derive(Default)]
pub struct Sheet {
    pub rows: Vec<Row>,
    /// A long sheet makes only the rows that are in view. This is the number of its first.
    pub first: usize,
    /// And this is how many more there are after its last.
    pub beyond: usize,
}

impl From<Vec<Row>> for Sheet {
    fn from(rows: Vec<Row>) -> Sheet {
        Sheet { rows, ..Sheet::default() }
    }
}

impl Sheet {
    fn len(&self) -> usize {
        self.first + self.rows.len() + self.beyond
    }

    fn row(&self, number: usize) -> &[Piece] {
        number.checked_sub(self.first).and_then(|n| self.rows.get(n)).map_or(&[], |row| row)
    }

    fn actions(&self, row: usize) -> impl Iterator<Item = &Action> {
        self.row(row).iter().filter_map(|piece| piece.action.as_ref())
    }
}

/// How one pane's sheet is being looked at.
#[derive(Clone, Copy, Default)]
pub struct Viewport {
    pub top: usize,
    /// The cursor's row, and its place among that row's actions.
    pub row: usize,
    pub choice: usize,
    pub area: Rect,
}

impl Viewport {
    /// Brings `row` to the top.
    pub fn show(&mut self, row: usize) {
        (self.top, self.row) = (row, row);
    }

    pub fn scroll(&mut self, rows: isize) {
        self.top = self.top.saturating_add_signed(rows);
        self.row = self.row.clamp(self.top, self.top.saturating_add(self.height() - 1));
    }

    pub fn height(&self) -> usize {
        usize::from(self.area.height).max(1)
    }

    /// Moves the cursor, or gives the action that the key chooses.
    pub fn key(&mut self, key: KeyCode, sheet: &Sheet) -> Option<Action> {
        let choices = sheet.actions(self.row).count();
        self.choice = self.choice.min(choices.saturating_sub(1));
        match key {
            KeyCode::Enter | KeyCode::Char(' ') => return sheet.actions(self.row).nth(self.choice).cloned(),
            KeyCode::Left => self.choice = self.choice.saturating_sub(1),
            KeyCode::Right => self.choice += 1,
            KeyCode::Up => self.row = self.row.saturating_sub(1),
            KeyCode::Down => self.row = self.row.saturating_add(1),
            KeyCode::PageUp => self.row = self.row.saturating_sub(self.height()),
            KeyCode::PageDown => self.row = self.row.saturating_add(self.height()),
            KeyCode::Home => self.row = 0,
            KeyCode::End => self.row = usize::MAX,
            _ => {}
        }
        self.row = self.row.min(sheet.len().saturating_sub(1));
        self.top = self.top.clamp((self.row + 1).saturating_sub(self.height()), self.row);
        None
    }

    /// Draws the rows in view, and adds their actions to `hotspots`.
    pub fn draw(
        &mut self,
        frame: &mut Frame,
        sheet: &Sheet,
        cursor: Option<Style>,
        hotspots: &mut Vec<(Rect, Action)>,
    ) {
        self.top = self.top.min(sheet.len().saturating_sub(self.height()));
        self.row = self.row.min(sheet.len().saturating_sub(1)).clamp(self.top, self.top + self.height() - 1);
        for (number, line) in (self.top..).zip(self.area.rows()) {
            let choices = sheet.actions(number).count();
            let choice =
                cursor.filter(|_| number == self.row).map(|style| (self.choice.min(choices.saturating_sub(1)), style));
            draw_row(frame, line, sheet.row(number), choice, hotspots);
        }
        for (is_more, y, arrow) in [
            (self.top > 0, self.area.y, "↑"),
            (self.top + self.height() < sheet.len(), self.area.bottom().saturating_sub(1), "↓"),
        ] {
            if let Some(cell) = frame.buffer_mut().cell_mut((self.area.right(), y)).filter(|_| is_more) {
                cell.set_symbol(arrow);
            }
        }
    }
}

/// Draws one row. `choice` is the action to show as chosen, with the style for that.
pub fn draw_row(
    frame: &mut Frame,
    mut line: Rect,
    row: &[Piece],
    choice: Option<(usize, Style)>,
    hotspots: &mut Vec<(Rect, Action)>,
) {
    let mut actions = 0;
    for piece in row {
        let area = Rect { width: line.width.min(piece.text.width().min(0xFFFF) as u16), ..line };
        let cursor = choice.filter(|choice| piece.action.is_some() && choice.0 == actions).map(|choice| choice.1);
        frame.render_widget(Span::styled(&piece.text, piece.style.patch(cursor.unwrap_or_default())), area);
        if let Some(action) = &piece.action {
            hotspots.push((area, action.clone()));
            actions += 1;
        }
        (line.x, line.width) = (area.right(), line.width - area.width);
    }
}
