//! One picture of the whole screen.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::widgets::Widget;

pub struct Frame {
    pub(super) buffer: Buffer,
    /// Where the cursor shows, if it does.
    pub(super) cursor: Option<Position>,
}

impl Frame {
    pub fn new(width: u16, height: u16) -> Frame {
        Frame { buffer: Buffer::empty(Rect::new(0, 0, width, height)), cursor: None }
    }

    pub fn area(&self) -> Rect {
        self.buffer.area
    }

    pub fn buffer_mut(&mut self) -> &mut Buffer {
        &mut self.buffer
    }

    pub fn render_widget(&mut self, widget: impl Widget, area: Rect) {
        widget.render(area, &mut self.buffer);
    }

    pub fn set_cursor_position(&mut self, position: impl Into<Position>) {
        self.cursor = Some(position.into()).filter(|&position| self.area().contains(position));
    }
}
