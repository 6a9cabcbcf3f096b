//! Turns what the terminal shows into the next frame, in few bytes.

use std::fmt::Write;
use std::ops::Range;

use ratatui::buffer::Cell;
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

use super::{Frame, ascii};

/// A shorter run of blanks costs less as blanks than as an erasure and a move.
const SHORTEST_ERASURE: usize = 11;
/// Past this many bytes it is worth looking for rows that have only moved, and hiding the cursor.
const LARGE: usize = 250;
/// With the codes that turn each on and off.
const MODIFIERS: [(Modifier, u8, u8); 3] =
    [(Modifier::BOLD, 1, 22), (Modifier::UNDERLINED, 4, 24), (Modifier::REVERSED, 7, 27)];

/// The second column of a wide character is a cell with no text. A row that is not known is empty.
type Row = Vec<Cell>;

#[derive(Clone, Copy, PartialEq, Default)]
struct Pen {
    fg: Color,
    bg: Color,
    modifier: Modifier,
}

/// Bytes for the terminal, and the state that they leave it in, as far as that is known.
#[derive(Clone, Default)]
struct Output {
    bytes: String,
    pen: Option<Pen>,
    /// A column and a row.
    at: Option<(usize, usize)>,
    cursor_shows: Option<bool>,
}

pub struct Painter {
    rows: Vec<Row>,
    output: Output,
    /// The row at which the last frame ran out of bytes.
    resume: usize,
    /// Whether the link may be behind with earlier frames. The status line, which answers the user, then goes first.
    pub is_behind: bool,
    is_ascii: bool,
    /// Whether erasing leaves the pen's background.
    erases: bool,
}

/// Whether only its background shows.
fn is_blank(cell: &Cell) -> bool {
    cell.symbol() == " " && !cell.modifier.intersects(Modifier::REVERSED | Modifier::UNDERLINED)
}

impl Painter {
    pub fn new(is_ascii: bool, erases: bool) -> Painter {
        Painter { rows: Vec::new(), output: Output::default(), resume: 0, is_behind: false, is_ascii, erases }
    }

    pub fn forget(&mut self) {
        (self.rows, self.output) = Default::default();
    }

    pub fn paint(&mut self, frame: Frame, budget: usize) -> String {
        let width = usize::from(frame.area().width);
        let wanted: Vec<Row> = frame.buffer.content.chunks(width).map(|cells| self.plain(cells)).collect();
        if self.rows.len() != wanted.len() || self.rows.iter().any(|row| !row.is_empty() && row.len() != width) {
            self.forget();
            self.rows.resize(wanted.len(), Row::new());
        }
        let mut best = self.repaint(self.output.clone(), self.rows.clone(), &wanted, budget);
        if let Some((region, distance)) =
            (best.0.bytes.len() > LARGE).then(|| moved_rows(&self.rows, &wanted)).flatten()
        {
            let (mut output, mut rows) = (self.output.clone(), self.rows.clone());
            output.scroll(&mut rows, region, distance);
            let scrolled = self.repaint(output, rows, &wanted, budget);
            best = std::cmp::min_by_key(best, scrolled, |plan| plan.0.bytes.len());
        }
        (self.output, self.rows, self.resume) = best;
        self.output.finish(frame.cursor.map(|at| (at.x.into(), at.y.into())))
    }

    /// The cells in such a form that those which look alike are equal.
    fn plain(&self, cells: &[Cell]) -> Row {
        let mut row = cells.to_vec();
        for x in 0..row.len() {
            let is_wide = row[x].symbol().width() > 1;
            if is_wide && x + 1 == row.len() {
                row[x].set_char(' ');
            } else if is_wide {
                row[x + 1] = row[x].clone();
                row[x + 1].set_symbol(if self.is_ascii { "?" } else { "" });
            }
            if let Some(c) = row[x].symbol().chars().next().filter(|_| self.is_ascii) {
                row[x].set_char(ascii::stand_in(c));
            }
            if is_blank(&row[x]) {
                (row[x].fg, row[x].modifier) = (Color::Reset, Modifier::empty());
            }
        }
        row
    }

    /// Also gives the row to resume at.
    fn repaint(
        &self,
        mut output: Output,
        mut rows: Vec<Row>,
        wanted: &[Row],
        budget: usize,
    ) -> (Output, Vec<Row>, usize) {
        let height = wanted.len();
        let first = self.is_behind.then_some(height - 1);
        for y in first.into_iter().chain((0..height).map(|n| (n + self.resume) % height)) {
            if output.bytes.len() >= budget {
                return (output, rows, y);
            }
            if rows[y] != wanted[y] {
                output.row(y, &rows[y], &wanted[y], self.erases);
                rows[y].clone_from(&wanted[y]);
            }
        }
        (output, rows, 0)
    }
}

/// The rows to scroll, and how far up, so that most of them show at their left what they should.
fn moved_rows(shown: &[Row], wanted: &[Row]) -> Option<(Range<usize>, isize)> {
    let same = |from: usize, to: usize| {
        let half = wanted[to].len() / 2;
        shown.get(from).is_some_and(|row| row.get(..half) == Some(&wanted[to][..half]))
    };
    let changed: Vec<usize> = (0..wanted.len()).filter(|&y| !same(y, y)).collect();
    let reach = wanted.len() as isize / 2;
    let fitting = |distance: isize| {
        let rows = changed.iter().filter(|&&y| y.checked_add_signed(distance).is_some_and(|from| same(from, y)));
        (rows.copied().collect::<Vec<_>>(), distance)
    };
    let (rows, distance) = (-reach..=reach).map(fitting).max_by_key(|(rows, _)| rows.len())?;
    let (first, last) = (*rows.first()?, *rows.last()?);
    Some((first.saturating_add_signed(distance.min(0))..last.saturating_add_signed(distance.max(0)) + 1, distance))
}

impl Output {
    fn put(&mut self, text: std::fmt::Arguments) {
        _ = self.bytes.write_fmt(text);
    }

    fn go(&mut self, x: usize, y: usize) {
        match self.at.replace((x, y)) {
            Some(at) if at == (x, y) => {}
            Some((from, row)) if row == y && from < x => self.put(format_args!("\x1B[{}C", x - from)),
            _ if x == 0 => self.put(format_args!("\x1B[{}H", y + 1)),
            _ => self.put(format_args!("\x1B[{};{}H", y + 1, x + 1)),
        }
    }

    fn pen_for(&self, cell: &Cell) -> Pen {
        let own = Pen { fg: cell.fg, bg: cell.bg, modifier: cell.modifier };
        match self.pen {
            Some(pen) if is_blank(cell) => Pen { fg: pen.fg, modifier: pen.modifier & Modifier::BOLD, ..own },
            _ => own,
        }
    }

    fn take_pen(&mut self, pen: Pen) {
        // Without colours a reset is as short, and the oldest terminals know nothing else.
        let kept = self.pen.replace(pen).filter(|old| pen.modifier.contains(old.modifier) || pen.bg != Color::Reset);
        let (old, mut codes) = (kept.unwrap_or_default(), Vec::from_iter(kept.is_none().then(|| "0".to_owned())));
        for (modifier, on, off) in MODIFIERS.into_iter().filter(|known| (pen.modifier ^ old.modifier).contains(known.0))
        {
            codes.push(if pen.modifier.contains(modifier) { on } else { off }.to_string());
        }
        for (base, colour) in
            [(30, old.fg, pen.fg), (40, old.bg, pen.bg)].into_iter().filter(|c| c.1 != c.2).map(|c| (c.0, c.2))
        {
            codes.push(match colour {
                Color::Indexed(n @ ..8) => (base + n).to_string(),
                Color::Indexed(n @ ..16) => (base + 52 + n).to_string(),
                Color::Indexed(n) => format!("{};5;{n}", base + 8),
                Color::Rgb(r, g, b) => format!("{};2;{r};{g};{b}", base + 8),
                _ => (base + 9).to_string(),
            });
        }
        if !codes.is_empty() {
            self.put(format_args!("\x1B[{}m", codes.join(";")));
        }
    }

    fn row(&mut self, y: usize, shown: &[Cell], wanted: &[Cell], erases: bool) {
        let differs = |x: usize| x < wanted.len() && shown.get(x) != Some(&wanted[x]);
        let mut x = 0;
        while let Some(cell) = wanted.get(x) {
            let width = cell.symbol().width().max(1);
            // To write a few cells again is shorter than to move over them.
            let bridges = self.at == Some((x, y)) && cell.symbol().is_ascii() && self.pen == Some(self.pen_for(cell));
            if !(x..x + if bridges { 4 } else { width }).any(differs) {
                x += width;
                continue;
            }
            self.go(x, y);
            self.take_pen(self.pen_for(cell));
            let run =
                if erases && is_blank(cell) { wanted[x..].iter().take_while(|next| *next == cell).count() } else { 0 };
            if (x + SHORTEST_ERASURE..x + run).any(differs) {
                self.put(format_args!("\x1B[{run}X"));
                x += run;
            } else {
                self.bytes += cell.symbol();
                x += width;
                // Terminals differ at the edge, and on the widths of rare characters.
                self.at = (x < wanted.len() && cell.symbol().len() <= 3 && width == 1).then_some((x, y));
            }
        }
    }

    /// By line feeds and reverse indexes, which every terminal has.
    fn scroll(&mut self, rows: &mut [Row], region: Range<usize>, distance: isize) {
        let (count, is_up) = (distance.unsigned_abs(), distance > 0);
        self.put(format_args!("\x1B[{};{}r", region.start + 1, region.end));
        self.at = None;
        self.go(0, if is_up { region.end - 1 } else { region.start });
        self.bytes += &if is_up { "\n" } else { "\x1BM" }.repeat(count);
        self.bytes += "\x1B[r";
        self.at = None;
        let region = &mut rows[region];
        if is_up {
            region[..count].fill(Row::new());
            region.rotate_left(count);
        } else {
            region.rotate_right(count);
            region[..count].fill(Row::new());
        }
    }

    fn finish(&mut self, cursor: Option<(usize, usize)>) -> String {
        if (cursor.is_none() || self.bytes.len() > LARGE) && self.cursor_shows.replace(false) != Some(false) {
            self.bytes.insert_str(0, "\x1B[?25l");
        }
        if let Some((x, y)) = cursor {
            self.go(x, y);
            if self.cursor_shows.replace(true) != Some(true) {
                self.bytes += "\x1B[?25h";
            }
        }
        std::mem::take(&mut self.bytes)
    }
}

#[cfg(test)]
mod tests {
    use ratatui::style::Style;

    use super::*;

    #[test]
    fn a_terminal_comes_to_show_each_frame_however_the_rows_move() {
        let mut random = fastrand::Rng::with_seed(9600);
        let words = ["begin", "漢字", "é", " ", "               ", "─", "x"];
        let line = |random: &mut fastrand::Rng| [0; 6].map(|_| (words[random.usize(..words.len())], random.u8(14..18)));
        let mut lines: Vec<_> = (0..60).map(|_| line(&mut random)).collect();
        let (mut painter, mut terminal, mut top) =
            (Painter::new(false, true), vt100::Parser::new(12.try_into().unwrap(), 40.try_into().unwrap(), 0), 20);
        for _ in 0..500 {
            top = (top + random.usize(..7)).saturating_sub(3).min(45);
            lines[top + random.usize(..12)] = line(&mut random);
            let mut frame = Frame::new(40, 12);
            for (y, line) in (1..11).zip(&lines[top..]) {
                line.iter().fold(0, |x, &(word, colour)| {
                    let style = Style::new().bg(Color::Indexed(colour));
                    frame.buffer.set_stringn(x, y, word, 40, if colour % 2 == 0 { style.bold() } else { style }).0
                });
            }
            let wanted: Vec<Row> = frame.buffer.content.chunks(40).map(|cells| painter.plain(cells)).collect();
            terminal.process(painter.paint(frame, usize::MAX).as_bytes());
            for (x, y) in (0..40).flat_map(|x| (0..12).map(move |y| (x, y))) {
                let (found, wanted) = (terminal.screen().cell(y, x).unwrap(), &wanted[usize::from(y)][usize::from(x)]);
                assert_eq!(found.contents().trim(), wanted.symbol().trim());
                if let (Color::Indexed(colour), false) = (wanted.bg, wanted.symbol().is_empty()) {
                    assert_eq!(found.bgcolor(), vt100::Color::Idx(colour));
                    assert!(is_blank(wanted) || found.bold() == (colour % 2 == 0));
                }
            }
        }
    }
}
