//! The screen in the operating system's modes 0 to 8. It is drawn from the system's variables and
//! the shadows of the colour registers; no display list is read.

use super::hardware::{Board, UP};
use crate::screen::{ascii, dots};
use crate::{Console, Ink, Key, Screen};

pub const EOL: u8 = 0x9B;
pub const BACKSPACE: u8 = 0x7E;
/// Ctrl-D stands for the Atari's Ctrl-3.
pub const END_OF_INPUT: u8 = 0x04;
const CLEAR: u8 = 0x7D;

const APPMHI: u16 = 0x0E;
const LMARGN: u16 = 0x52;
const ROWCRS: u16 = 0x54;
const DINDEX: u16 = 0x57;
const SAVMSC: u16 = 0x58;
const OLDROW: u16 = 0x5A;
const TXTROW: u16 = 0x290;
const BOTSCR: u16 = 0x2BF;
const COLOR0: u16 = 0x2C4;
const MEMTOP: u16 = 0x2E5;
const ATACHR: u16 = 0x2FB;
const WINDOW: u16 = 0xBF60;
const COLUMNS: u16 = 40;

/// By mode: the columns, the rows, and the bits of each.
const MODES: [(u16, u16, u16); 9] = [
    (40, 24, 8),
    (20, 24, 8),
    (20, 12, 8),
    (40, 24, 2),
    (80, 48, 1),
    (80, 48, 2),
    (160, 96, 1),
    (160, 96, 2),
    (320, 192, 1),
];
const GRAPHICS: &str = "♥├▕┘┤┐╱╲◢▗◣▝▘▔▂▖♣┌─┼●▄▎┬┴▌└␛↑↓←→";

pub fn console() -> Console {
    let glyph = |code: u8| match code & 0x7F {
        low @ ..0x20 => GRAPHICS.chars().nth(low.into()).unwrap_or(' '),
        0x60 => '♦',
        0x7B => '♠',
        low @ CLEAR.. => ['↰', '◀', '▶'][usize::from(low - CLEAR)],
        low => ascii(low),
    };
    let keys = &[(Key::Up, UP), (Key::Down, UP + 1), (Key::Left, UP + 2), (Key::Right, UP + 3)];
    Console {
        glyphs: (0..=255).map(glyph).collect(),
        line_end: EOL,
        backspace: BACKSPACE,
        end_of_file: Some(END_OF_INPUT),
        keys,
    }
}

/// From ATASCII to what screen memory holds. Twice more gives the ATASCII back.
fn internal(code: u8) -> u8 {
    code & 0x9F | [0x40, 0, 0x20, 0x60][usize::from(code >> 5 & 3)]
}

/// A hue and a luminance, as an NTSC set shows them.
fn rgb(colour: u8) -> [u8; 3] {
    let (hue, y) = (colour >> 4, f64::from(colour & 14) / 16.0 + if colour >> 4 == 0 { 0.0 } else { 0.12 });
    let (q, i) = (f64::from(hue) * 25.7 - 58.0).to_radians().sin_cos();
    let chroma = if hue == 0 { 0.0 } else { 0.2 };
    [(0.956, 0.621), (-0.272, -0.647), (-1.106, 1.703)]
        .map(|(by_i, by_q)| (255.0 * (y + chroma * (by_i * i + by_q * q))) as u8)
}

type Row = Vec<(char, Ink)>;

impl Board {
    fn mode(&self) -> usize {
        usize::from(self[DINDEX]).min(MODES.len() - 1)
    }

    fn has_window(&self) -> bool {
        self.mode() > 0 && self[BOTSCR] == 4
    }

    /// Bit 4 of `flags` asks for a text window, and bit 5 keeps the picture.
    pub fn open_screen(&mut self, mode: u8, flags: u8) -> Option<()> {
        let (columns, rows, bits) = *MODES.get(usize::from(mode))?;
        let start = if mode == 0 { WINDOW + 4 * COLUMNS } else { WINDOW } - columns * bits / 8 * rows;
        // The display list would lie under it.
        let top = Some(start - rows - 9).filter(|&top| top >= self.word(APPMHI))?;
        if flags & 0x20 == 0 || mode == 0 {
            (start..WINDOW + 4 * COLUMNS).for_each(|address| self[address] = 0);
        }
        (COLOR0..).zip([0x28, 0xCA, 0x94, 0x46, 0]).for_each(|(shadow, colour)| self[shadow] = colour);
        (self[DINDEX], self[BOTSCR]) = (mode, if flags & 0x10 != 0 && mode > 0 { 4 } else { 24 });
        let margin = u16::from(self[LMARGN]) << 8;
        [(SAVMSC, start), (MEMTOP, top), (ROWCRS, if mode == 0 { margin } else { 0 }), (TXTROW, margin), (OLDROW, 0)]
            .into_iter()
            .for_each(|(at, word)| self.set_word(at, word));
        (self[ROWCRS + 2], self[OLDROW + 2]) = (0, 0);
        Some(())
    }

    /// Where the editor's text is, its rows, and where its cursor is kept.
    fn text(&self) -> (u16, u16, u16) {
        if self.has_window() { (WINDOW, 4, TXTROW) } else { (self.word(SAVMSC).min(WINDOW - 20 * COLUMNS), 24, ROWCRS) }
    }

    pub fn print(&mut self, code: u8) {
        if self.mode() > 0 && !self.has_window() {
            self.open_screen(0, 0);
        }
        let ((start, rows, cursor), margin) = (self.text(), u16::from(self[LMARGN]).min(COLUMNS - 1));
        let (mut row, mut column) =
            (u16::from(self[cursor]).min(rows - 1), u16::from(self[cursor + 1]).min(COLUMNS - 1));
        match code {
            EOL => column = COLUMNS,
            CLEAR => {
                ((start..start + rows * COLUMNS).for_each(|address| self[address] = 0), (row, column) = (0, margin)).1
            }
            UP => row = (row + rows - 1) % rows,
            0x1D => row = (row + 1) % rows,
            0x1E => column = if column > margin { column - 1 } else { COLUMNS - 1 },
            0x1F => column = if column < COLUMNS - 1 { column + 1 } else { margin },
            BACKSPACE => {
                (row, column) = if column > margin || row == 0 {
                    (row, column.max(margin + 1) - 1)
                } else {
                    (row - 1, COLUMNS - 1)
                };
                self[start + row * COLUMNS + column] = 0;
            }
            0x7F => column = (column + 1) | 7,
            0xFD => {}
            _ => (self[start + row * COLUMNS + column], column) = (internal(code), column + 1),
        }
        if column >= COLUMNS {
            (row, column) = (row + 1, margin);
        }
        if row == rows {
            row -= 1;
            (0..rows * COLUMNS)
                .for_each(|n| self[start + n] = if n < row * COLUMNS { self[start + n + COLUMNS] } else { 0 });
        }
        (self[cursor], self[cursor + 1]) = (row as u8, column as u8);
    }

    /// The address of a point, the shift of its bits, and their mask.
    fn cell(&self, (x, y): (u16, u16)) -> Option<(u16, u16, u8)> {
        let (columns, rows, bits) = MODES[self.mode()];
        (x < columns && y < rows).then(|| {
            (
                self.word(SAVMSC).wrapping_add(y * (columns * bits / 8) + x * bits / 8),
                8 - bits - x * bits % 8,
                0xFF >> (8 - bits),
            )
        })
    }

    fn point(&self, at: (u16, u16)) -> Option<u8> {
        self.cell(at).map(|(address, shift, mask)| self[address] >> shift & mask)
    }

    fn set_point(&mut self, (x, y): (u16, u16), colour: u8) -> Option<()> {
        let (address, shift, mask) = self.cell((x, y))?;
        self.store(
            address,
            self[address] & !(mask << shift) | (if mask == 0xFF { internal(colour) } else { colour & mask }) << shift,
        );
        self[OLDROW] = y as u8;
        self.set_word(OLDROW + 1, x);
        Some(())
    }

    fn cursor(&self, kept: u16) -> (u16, u16) {
        (self.word(kept + 1), self[kept].into())
    }

    pub fn locate(&self) -> Option<u8> {
        self.point(self.cursor(ROWCRS)).map(|value| if self.mode() < 3 { internal(internal(value)) } else { value })
    }

    pub fn plot(&mut self, colour: u8) -> Option<()> {
        let ((x, y), (columns, ..)) = (self.cursor(ROWCRS), MODES[self.mode()]);
        self.set_point((x, y), colour)?;
        self.set_word(ROWCRS + 1, (x + 1) % columns);
        self[ROWCRS] += u8::from(x + 1 == columns);
        Some(())
    }

    /// From the last point to the cursor.
    pub fn draw(&mut self) -> Option<()> {
        let (from, to) = (self.cursor(OLDROW), self.cursor(ROWCRS));
        self.cell(from).and(self.cell(to))?;
        let steps = from.0.abs_diff(to.0).max(from.1.abs_diff(to.1)).max(1);
        let between = |a: u16, b: u16, step: u16| {
            (f64::from(a) + (f64::from(b) - f64::from(a)) * f64::from(step) / f64::from(steps)).round() as u16
        };
        (1..=steps).try_for_each(|step| {
            self.set_point((between(from.0, to.0, step), between(from.1, to.1, step)), self[ATACHR])
        })
    }

    /// What the value of a point looks like. Text and mode 8 have one hue.
    fn colour(&self, mode: usize, value: u8) -> [u8; 3] {
        rgb(match (mode, value) {
            (0 | 8, 0) => self[COLOR0 + 2],
            (0 | 8, _) => self[COLOR0 + 2] & 0xF0 | self[COLOR0 + 1] & 0x0F,
            (_, 0) => self[COLOR0 + 4],
            _ => self[COLOR0 + u16::from(value) - 1],
        })
    }

    fn text_rows(&self, console: &Console) -> Vec<Row> {
        let ((start, rows, _), colours) = (self.text(), [0, 1].map(|value| self.colour(0, value)));
        let cell = |address: u16| {
            let is_inverse = usize::from(self[address] >> 7);
            (
                console.glyphs[usize::from(internal(internal(self[address])))],
                Ink { front: colours[1 - is_inverse], back: colours[is_inverse] },
            )
        };
        (0..rows).map(|row| (0..COLUMNS).map(|column| cell(start + row * COLUMNS + column)).collect()).collect()
    }

    /// In so many characters across. Points are half blocks while they fit, and then dots.
    fn graphics(&self, console: &Console, width: u16) -> Vec<Row> {
        let (mode, (columns, rows, _)) = (self.mode(), MODES[self.mode()]);
        let (rows, colours) = (
            if self.has_window() { rows * 5 / 6 } else { rows },
            [0, 1, 2, 3, 4].map(|value| self.colour(mode, value)),
        );
        let (across, value) = ((columns / width).max(1), |x: u16, y: u16| self.point((x, y)).unwrap_or(0));
        let ink = |front: u8, back: u8| Ink { front: colours[usize::from(front)], back: colours[usize::from(back)] };
        let cell = |x: u16, y: u16| match (mode, across) {
            (1 | 2, _) => (
                if x.is_multiple_of(2) { console.glyphs[usize::from(value(x / 2, y) & 0x3F) + 0x20] } else { ' ' },
                ink((value(x / 2, y) >> 6) + 1, 0),
            ),
            (_, 1) => match (value(x, 2 * y), value(x, 2 * y + 1)) {
                (0, 0) => (' ', ink(1, 0)),
                (0, lower) => ('▄', ink(lower, 0)),
                (upper, lower) => (if upper == lower { '█' } else { '▀' }, ink(upper, lower)),
            },
            _ => {
                let (side, mut front) = (across / 2, 1);
                let mut is_lit = |(dx, dy): (u16, u16)| {
                    let lit = (0..side * side)
                        .map(|n| value((2 * x + dx) * side + n % side, (4 * y + dy) * side + n / side))
                        .find(|&value| value != 0);
                    lit.inspect(|&value| front = value).is_some()
                };
                let bits = [(1, 3), (0, 3), (1, 2), (1, 1), (1, 0), (0, 2), (0, 1), (0, 0)]
                    .into_iter()
                    .fold(0, |bits, dot| bits << 1 | u8::from(is_lit(dot)));
                (dots(bits), ink(front, 0))
            }
        };
        (0..if mode < 3 { rows } else { rows / (2 * across) })
            .map(|y| (0..width).map(|x| cell(x, y)).collect())
            .collect()
    }

    pub fn picture(&self, console: &Console) -> Screen {
        let text = if self.mode() == 0 || self.has_window() { self.text_rows(console) } else { Vec::new() };
        let at = |width: u16| -> (Vec<String>, Vec<Vec<Ink>>) {
            let graphics = if self.mode() == 0 { Vec::new() } else { self.graphics(console, width) };
            graphics.iter().chain(&text).map(|row| row.iter().copied().unzip::<_, _, String, Vec<Ink>>()).unzip()
        };
        let (is_large, (rows, inks)) = (self.mode() > 3, at(if self.mode() > 3 { 2 * COLUMNS } else { COLUMNS }));
        let (reduced, reduced_inks) = is_large.then(|| at(COLUMNS)).unzip();
        let cursor =
            (self.mode() == 0).then(|| (usize::from(self[ROWCRS]).min(23), usize::from(self[ROWCRS + 1]).min(39)));
        Screen { rows, cursor, reduced, inks, reduced_inks: reduced_inks.unwrap_or_default() }
    }
}
