//! The debugger's command line, and what it has said.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;

use crate::app::{App, Tone};
use crate::link::Frame;
use crate::sheet::{Row, piece, wrap};

const PROMPT: &str = "> ";

pub fn rows(app: &App, width: usize) -> Vec<Row> {
    let style = |tone: Tone| match tone {
        Tone::Plain => Style::new(),
        Tone::Echo => app.palette.dim,
        Tone::Bad => app.palette.error,
    };
    match &app.transcript[..] {
        [] => vec![vec![piece("The commands are gdb's; `help` lists them.", app.palette.dim)]],
        lines => lines.iter().flat_map(|(tone, line)| wrap(line, style(*tone), width)).collect(),
    }
}

/// Draws the line of input in the last row of `area`, and gives the rows above.
pub fn draw_prompt(frame: &mut Frame, app: &App, area: Rect, has_focus: bool) -> Rect {
    let line = Rect { y: area.bottom().saturating_sub(1), height: 1, ..area };
    frame.render_widget(Span::styled(PROMPT, app.palette.accent), line);
    let taken = PROMPT.len() as u16;
    app.command.draw(frame, Rect { x: line.x + taken, width: line.width.saturating_sub(taken), ..line }, has_focus);
    Rect { height: area.height.saturating_sub(1), ..area }
}
