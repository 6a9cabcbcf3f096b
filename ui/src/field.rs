//! One line of input, for prompts and the command pane.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui_textarea::{CursorMove, TextArea};
use unicode_width::UnicodeWidthChar;

use crate::link::Frame;
use crate::sheet::shown;

pub struct Field(TextArea<'static>);

impl Field {
    pub fn new(text: &str) -> Field {
        let mut area = TextArea::from([text]);
        area.move_cursor(CursorMove::End);
        Field(area)
    }

    /// With `text` selected, so that typing replaces it.
    pub fn offering(text: &str) -> Field {
        let mut field = Field::new(text);
        if !text.is_empty() {
            field.0.select_all();
        }
        field
    }

    pub fn text(&self) -> &str {
        &self.0.lines()[0]
    }

    pub fn key(&mut self, key: KeyEvent) {
        if !matches!(key.code, KeyCode::Enter | KeyCode::Tab) {
            self.0.input(key);
        }
        if self.0.lines().len() > 1 {
            *self = Field::new(&self.0.lines().concat());
        }
    }

    pub fn paste(&mut self, text: &str) {
        self.0.insert_str(text.lines().next().unwrap_or_default());
    }

    /// Draws it in the one row of `area`, scrolled so that the cursor shows.
    pub fn draw(&self, frame: &mut Frame, area: Rect, has_focus: bool) {
        let chars: Vec<char> = shown(self.text()).chars().collect();
        let cursor = self.0.cursor().1.min(chars.len());
        let width = |from: usize| chars[from..cursor].iter().map(|c| c.width().unwrap_or(0)).sum::<usize>();
        let first = (cursor.saturating_sub(area.width.into())..cursor)
            .find(|&from| width(from) < area.width.into())
            .unwrap_or(cursor);
        let style = if self.0.is_selecting() { Style::new().reversed() } else { Style::new() };
        frame.render_widget(ratatui::text::Span::styled(String::from_iter(&chars[first..]), style), area);
        if has_focus {
            frame.set_cursor_position((area.x + width(first) as u16, area.y));
        }
    }
}
