//! The editor. The text area keeps the text and the cursor; the drawing is ours, for the sake of
//! the gutter, the colours and the control codes.

use compiler::Severity;
use std::collections::BTreeMap;

use debugger::{Reason, Tally};
use ratatui::layout::{Position, Rect};
use ratatui::style::{Modifier, Style};
use unicode_width::UnicodeWidthChar;

use super::Pane;
use crate::app::App;
use crate::document::Cursor;
use crate::link::Frame;
use crate::sheet::{Row, draw_row, flow, piece, width};

/// Rows kept in view above and below the cursor.
const CONTEXT: usize = 2;

/// A line's cycles and its hits.
const PROFILE_WIDTH: usize = 12;

/// One character of a line, as it is shown.
struct Glyph {
    byte: usize,
    column: usize,
    width: usize,
    shape: char,
}

fn glyphs(line: &str, tab: usize) -> impl Iterator<Item = Glyph> {
    line.char_indices().scan(0, move |next, (byte, c)| {
        let shape = if c == '\t' { ' ' } else { compiler::text::visible(c) };
        let width = if c == '\t' { tab - *next % tab } else { shape.width().unwrap_or(0) };
        *next += width;
        Some(Glyph { byte, column: *next - width, width, shape })
    })
}

fn gutter_width(app: &App) -> u16 {
    app.document().lines().len().to_string().len().max(3) as u16
        + 3
        + if app.shows_profile { PROFILE_WIDTH as u16 } else { 0 }
}

/// What the compiler and the debugger have to say about the lines of this file.
struct Notes {
    breakpoints: Vec<(u32, bool)>,
    /// Each with where it starts, and how many characters it covers.
    faults: Vec<(Severity, Cursor, usize)>,
    current: Option<usize>,
    /// By line of the running build, if the profile is shown.
    tallies: BTreeMap<u32, Tally>,
}

impl Notes {
    fn of(app: &mut App) -> Notes {
        let file = app.session.file(&app.document().key());
        let profile =
            if app.shows_profile && !app.session.is_going_back() { app.session.profile() } else { BTreeMap::new() };
        let tallies = profile
            .into_iter()
            .filter(|((own, _), _)| Some(*own) == file)
            .map(|((_, line), tally)| (line, tally))
            .collect();
        let (key, sources, session) = (app.document().key(), &app.build.sources, &app.session);
        let own = app.build.diagnostics.iter().filter(|d| sources[d.span.file].path() == key).take(500);
        let faults = own.map(|d| {
            let (position, text) = (sources.position(d.span), &sources[d.span.file].text()[d.span.range()]);
            (d.severity, (position.line as usize - 1, position.column as usize - 1), text.chars().count().max(1))
        });
        let statement = session.stop().and_then(|_| session.statement(&session.selected_frame()));
        let here = statement.filter(|statement| session.debug().sources[statement.file].path() == key);
        let current = here.and_then(|statement| app.document().row_of_built_line(statement.line));
        Notes { breakpoints: session.breakpoint_lines(&key), faults: faults.collect(), current, tallies }
    }

    fn tally(&self, app: &App, row: usize) -> Option<Tally> {
        self.tallies.get(&app.document().built_line(row)?).copied()
    }
}

pub fn draw(frame: &mut Frame, app: &mut App, area: Rect, has_focus: bool) {
    let gutter = gutter_width(app).min(area.width);
    let text_area = Rect { x: area.x + gutter, width: area.width - gutter, ..area };
    let notes = Notes::of(app);
    let cursor = follow_cursor(app, text_area, notes.current == Some(app.document().cursor().0));
    let document = &mut app.documents[app.current];
    let rows = document.scroll.0..document.lines().len().min(document.scroll.0 + usize::from(area.height));
    document.colour_up_to(rows.end, &app.palette);
    for (row, line) in rows.zip(area.rows()) {
        if notes.current == Some(row) {
            frame.buffer_mut().set_style(line, app.palette.current);
        }
        let marks = marks(app, &notes, row, gutter.into());
        draw_row(frame, Rect { width: gutter, ..line }, &marks, None, &mut app.hotspots);
        draw_text(frame, app, &notes, row, Rect { y: line.y, height: 1, ..text_area });
        if notes.current == Some(row) && !app.build.is_stale() {
            draw_values(frame, app, row, Rect { y: line.y, height: 1, ..text_area });
        }
    }
    if has_focus {
        frame.set_cursor_position(cursor);
    }
}

/// Scrolls so that the cursor shows, and gives its place on the screen.
fn follow_cursor(app: &mut App, area: Rect, has_stopped_here: bool) -> Position {
    let (height, width) = (usize::from(area.height).max(1), usize::from(area.width).max(2));
    let (tab, document) = (app.preferences.tab_width, app.document_mut());
    let (row, index) = document.cursor();
    let column: usize = glyphs(&document.lines()[row], tab).take(index).map(|glyph| glyph.width).sum();
    let (last_top, context) = (document.lines().len().saturating_sub(height), CONTEXT.min((height - 1) / 2));
    let (top, left) = &mut document.scroll;
    // Beside other panes a scroll is dear, so a step that leaves the view makes one long one.
    let slack = if has_stopped_here { 0 } else { height / 2 };
    if row + slack < *top || row + usize::from(has_stopped_here) * context >= *top + height + slack {
        *top = row.saturating_sub(height / 2);
    }
    *top = (*top).clamp((row + context + 1).saturating_sub(height), row.saturating_sub(context)).min(last_top);
    if column < *left || column + 1 >= *left + width || column + 1 < width {
        *left = if column + 1 < width { 0 } else { column - width * 2 / 3 };
    }
    Position::new(area.x + (column - *left) as u16, area.y + (row - *top) as u16)
}

fn marks(app: &App, notes: &Notes, row: usize, width: usize) -> Row {
    let palette = &app.palette;
    let breakpoint = match notes.breakpoints.iter().filter(|mark| mark.0 as usize == row + 1).map(|mark| mark.1).max() {
        Some(true) => "●",
        Some(false) => "○",
        None => " ",
    };
    let has_failed = app.session.stop().is_some_and(|stop| matches!(stop.reason, Reason::Error { .. }));
    let sign = match notes.faults.iter().filter(|fault| fault.1.0 == row).map(|fault| fault.0).min() {
        _ if notes.current == Some(row) => piece(
            if app.session.selected() == 0 { "▶" } else { "▷" },
            if has_failed { palette.error } else { palette.changed },
        ),
        Some(Severity::Error) => piece("✗", palette.error),
        Some(Severity::Warning) => piece("!", palette.changed),
        None => piece(" ", Style::new()),
    };
    let style = if notes.current == Some(row) { Style::new() } else { palette.dim };
    let tally = match notes.tally(app, row) {
        _ if !app.shows_profile => String::new(),
        Some(tally) => format!("{:>5} {:>4}x ", brief(tally.cycles), brief(tally.hits)),
        None => " ".repeat(PROFILE_WIDTH),
    };
    let number = piece(format!("{:>digits$} ", row + 1, digits = width.saturating_sub(3 + tally.len())), style);
    [piece(breakpoint, palette.error), sign, piece(tally, palette.accent.not_bold()), number]
        .map(|piece| piece.on_choice(move |app| app.toggle_breakpoint(row)))
        .into()
}

/// In four characters.
fn brief(count: u64) -> String {
    let thousands = if count < 10_000 { 0 } else { count.ilog10() / 3 };
    format!("{}{}", count / 1000_u64.pow(thousands), ["", "k", "M", "G", "T", "P", "E"][thousands as usize])
}

/// The values of the current line's variables, at its right. Of a long line they cover the end.
fn draw_values(frame: &mut Frame, app: &App, row: usize, area: Rect) {
    let used: usize =
        glyphs(app.document().lines()[row].trim_end(), app.preferences.tab_width).map(|glyph| glyph.width).sum();
    let room = usize::from(area.width)
        .saturating_sub(used.saturating_sub(app.document().scroll.1))
        .max(usize::from(area.width) / 4);
    let values = app
        .session
        .line_values()
        .into_iter()
        .map(|(name, value)| vec![piece(format!(" {name} = {value}"), app.palette.changed)]);
    let Some(values) = flow(values.filter(|value| width(value) <= room), " ", room).into_iter().next() else { return };
    let width = width(&values) as u16;
    draw_row(frame, Rect { x: area.right() - width, width, ..area }, &values, None, &mut Vec::new());
}

fn draw_text(frame: &mut Frame, app: &App, notes: &Notes, row: usize, area: Rect) {
    let (tab, document) = (app.preferences.tab_width, app.document());
    let (left, right) = (document.scroll.1, document.scroll.1 + usize::from(area.width));
    let is_unreached = notes.tally(app, row) == Some(Tally::default());
    let mut last_x = None;
    for (index, glyph) in glyphs(&document.lines()[row], tab).enumerate().skip_while(|(_, glyph)| glyph.column < left) {
        if glyph.column + glyph.width > right {
            if let Some(edge) = frame.buffer_mut().cell_mut((area.right(), area.y)) {
                edge.set_char('›');
            }
            break;
        }
        let mut style = if is_unreached { app.palette.dim } else { document.colours.at(row, glyph.byte) };
        for (severity, ..) in
            notes.faults.iter().filter(|(_, at, length)| at.0 == row && (at.1..at.1 + length).contains(&index))
        {
            let colour = if *severity == Severity::Error { app.palette.error } else { app.palette.changed };
            style = colour.add_modifier(Modifier::UNDERLINED);
        }
        if app.insight.pair.iter().any(|word| word.contains(&(row, index))) {
            style = app.palette.changed.add_modifier(Modifier::UNDERLINED);
        }
        if document.selection().is_some_and(|(from, to)| (from..to).contains(&(row, index))) {
            style = style.patch(app.palette.selection);
        }
        let (x, buffer) = (area.x + (glyph.column - left) as u16, frame.buffer_mut());
        if glyph.width > 0 {
            buffer.set_style(Rect { x, width: glyph.width as u16, ..area }, style);
            buffer[(x, area.y)].set_char(glyph.shape);
            last_x = Some(x);
        } else if let Some(x) = last_x {
            // A combining mark joins the letter before it.
            let joined = format!("{}{}", buffer[(x, area.y)].symbol(), glyph.shape);
            buffer[(x, area.y)].set_symbol(&joined);
        }
    }
}

/// Puts the cursor where the mouse is.
pub fn point(app: &mut App, at: Position, selecting: bool) {
    let (area, gutter) = (app.viewport(Pane::Editor).area, gutter_width(app));
    let (tab, document) = (app.preferences.tab_width, app.document_mut());
    let row = (document.scroll.0 + usize::from(at.y.saturating_sub(area.y))).min(document.lines().len() - 1);
    let column = document.scroll.1 + usize::from(at.x.saturating_sub(area.x + gutter));
    let index = glyphs(&document.lines()[row], tab).take_while(|glyph| glyph.column + glyph.width <= column).count();
    if area.contains(at) {
        document.jump((row, index), selecting);
    }
}

/// Scrolls by the wheel, taking the cursor along only as far as it must.
pub fn scroll(app: &mut App, rows: isize) {
    let height = app.viewport(Pane::Editor).height();
    let document = app.document_mut();
    let top = document.scroll.0.saturating_add_signed(rows).min(document.lines().len().saturating_sub(height));
    let (row, column) = document.cursor();
    document.scroll.0 = top;
    document.jump((row.min((top + height).saturating_sub(CONTEXT + 1)).max(top + CONTEXT), column), false);
}
