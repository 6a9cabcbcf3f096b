//! The screen of 48x16 characters with its control codes, and the graphics of 224x118 dots.

use std::collections::BTreeMap;

use isa::Cycles;
use isa::r65::map;

use super::R65;
use crate::screen::{ascii, dots};
use crate::{Console, Ink, Key, Screen};

const COLUMNS: usize = 48;
const ROWS: usize = 16;
const WIDTH: usize = 224;
const HEIGHT: usize = 118;
const INVERSE: u8 = 0x80;
const LIGHT: [u8; 3] = [0xE0; 3];
const DARK: [u8; 3] = [0; 3];
/// Of a character that is written on the graphics.
const LETTER_WIDTH: u8 = 8;
/// Ten milliseconds.
const TICK: Cycles = Cycles(43);
const FRAME: u64 = 3 * TICK.0;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Display {
    shows_graphics: bool,
    copies_to_printer: bool,
    shows_controls: bool,
    /// The top bit of a character on the screen, which inverts it.
    inverse: u8,
    /// The characters on the graphics, by their bottom left dots.
    labels: BTreeMap<(u8, u8), u8>,
}

pub fn console() -> Console {
    let keys = &[(Key::Left, 0x03), (Key::Right, 0x16), (Key::Up, 0x1A), (Key::Down, 0x18)];
    Console {
        glyphs: (0..=255).map(|code| ascii(code & 0x7F)).collect(),
        end_of_file: None,
        line_end: b'\n',
        backspace: 8,
        keys,
    }
}

impl R65 {
    fn text(&mut self) -> &mut [u8] {
        &mut self.memory[map::SCREEN.into()..][..COLUMNS * ROWS]
    }

    fn cursor(&self) -> (usize, usize) {
        (usize::from(self[map::CURLIN]).min(ROWS - 1), usize::from(self[map::CURPOS]).min(COLUMNS - 1))
    }

    pub(super) fn clear_screen(&mut self) {
        self.text().fill(b' ');
    }

    /// Obeys one code.
    pub(super) fn show(&mut self, code: u8) {
        if self.display.copies_to_printer && (code >= b' ' || code == b'\r') {
            self.disk.print(code);
        }
        let (mut row, mut column) = self.cursor();
        let (at, line, is_literal) =
            (row * COLUMNS + column, row * COLUMNS, self.display.shows_controls && !b"\x13\r\n".contains(&code));
        let (inverse, text) = (self.display.inverse, self.text());
        match code {
            _ if code >= b' ' || is_literal => (text[at], column) = (code | inverse, column + 1),
            b'\r' => column = 0,
            b'\n' => row += 1,
            b'\t' => column = (column + 1).next_multiple_of(8),
            0x01 => (row, column) = (0, 0),
            0x03 => (row, column) = (at.saturating_sub(1) / COLUMNS, at.saturating_sub(1) % COLUMNS),
            0x16 => column += 1,
            0x18 => row = (row + 1).min(ROWS - 1),
            0x1A => row = row.saturating_sub(1),
            0x10 => column = text[line..line + COLUMNS].trim_ascii_end().len().min(COLUMNS - 1),
            0x11 => text[at..].fill(b' '),
            0x17 => text[at..line + COLUMNS].fill(b' '),
            0x15 => open_up(&mut text[at..line + COLUMNS], 1),
            0x19 => close_up(&mut text[at..line + COLUMNS], 1),
            0x04 => open_up(&mut text[line..], COLUMNS),
            0x06 => close_up(&mut text[line..], COLUMNS),
            0x02 => open_up(text, COLUMNS),
            0x08 => close_up(text, COLUMNS),
            0x12 | 0x14 => self.display.copies_to_printer = code == 0x12,
            0x0B | 0x0E => self.display.inverse = if code == 0x0E { INVERSE } else { 0 },
            0x13 => self.display.shows_controls ^= true,
            _ => {}
        }
        (row, column) = (row + column / COLUMNS, column % COLUMNS);
        if row == ROWS {
            close_up(self.text(), COLUMNS);
        }
        (self[map::CURLIN], self[map::CURPOS]) = (row.min(ROWS - 1) as u8, column as u8);
    }

    /// What is written to EMUCOM. The first two are the R65 emulator's; the rest stand in for its ROM.
    pub(super) fn command(&mut self, command: u8) {
        match command {
            6 => self.cycles = self.cycles + TICK,
            7 => {
                let wait = FRAME - self.cycles.0 % FRAME;
                (self.cycles, self[map::EMUCOM + 1]) = (self.cycles + Cycles(wait), (wait * 10 / TICK.0) as u8);
            }
            0x80 | 0x81 => self.display.shows_graphics = command == 0x81,
            0x82 => {
                self.memory[map::GRAPHICS.into()..][..WIDTH * HEIGHT / 8].fill(0);
                self.display.labels.clear();
            }
            0x83 => self.line_of_dots(),
            _ => {}
        }
    }

    /// The byte and the bit of a dot, counted from the top left.
    fn dot(x: usize, y: usize) -> Option<(u16, u8)> {
        (x < WIDTH && y < HEIGHT).then(|| (map::GRAPHICS + ((y * WIDTH + x) / 8) as u16, 0x80 >> (x % 8)))
    }

    fn line_of_dots(&mut self) {
        let [x, y, x2, y2] = [map::GRX, map::GRY, map::GRX2, map::GRY2].map(|at| f64::from(self[at]));
        let steps = (x2 - x).abs().max((y2 - y).abs());
        for part in (0..=steps as u8).map(|step| f64::from(step) / steps.max(1.0)) {
            let along = |from: f64, to: f64| (from + (to - from) * part).round() as usize;
            let Some((at, bit)) = R65::dot(along(x, x2), (HEIGHT - 1).wrapping_sub(along(y, y2))) else { continue };
            self[at] = match self[map::GRC] {
                0 => self[at] | bit,
                1 => self[at] ^ bit,
                _ => self[at] & !bit,
            };
        }
    }

    pub(super) fn label(&mut self, code: u8) {
        if code >= b' ' {
            self.display.labels.insert((self[map::GRX], self[map::GRY]), code);
            self[map::GRX] = self[map::GRX].saturating_add(LETTER_WIDTH);
        }
    }

    /// With `scale` dots each way to one of Braille's.
    fn graphics(&self, scale: usize) -> Vec<String> {
        const PLACES: [(usize, usize); 8] = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)];
        let is_set = |x: usize, y: usize| R65::dot(x, y).is_some_and(|(at, bit)| self[at] & bit != 0);
        let shows =
            |x: usize, y: usize| (0..scale * scale).any(|n| is_set(x * scale + n % scale, y * scale + n / scale));
        let cell = |column: usize, row: usize| {
            dots(PLACES.iter().rev().fold(0, |bits, (x, y)| bits << 1 | u8::from(shows(2 * column + x, 4 * row + y))))
        };
        let row = |row: usize| (0..WIDTH / 2 / scale).map(|column| cell(column, row)).collect();
        let mut rows: Vec<Vec<char>> = (0..HEIGHT.div_ceil(4 * scale)).map(row).collect();
        for (&(x, y), &code) in self.display.labels.iter().filter(|(_, code)| **code != b' ') {
            let row = &mut rows[(HEIGHT - 4).saturating_sub(y.into()) / 4 / scale];
            row.get_mut(usize::from(x) / 2 / scale).into_iter().for_each(|cell| *cell = ascii(code & 0x7F));
        }
        rows.into_iter().map(String::from_iter).collect()
    }

    pub(super) fn picture(&self) -> Screen {
        if self.display.shows_graphics {
            return Screen {
                rows: self.graphics(1),
                cursor: None,
                reduced: Some(self.graphics(2)),
                ..Screen::default()
            };
        }
        let lines = self.memory[map::SCREEN.into()..].chunks(COLUMNS).take(ROWS);
        let rows = lines.clone().map(|line| line.iter().map(|code| ascii(code & !INVERSE)).collect()).collect();
        let ink = |code: &u8| {
            if code & INVERSE == 0 { Ink { front: LIGHT, back: DARK } } else { Ink { front: DARK, back: LIGHT } }
        };
        Screen {
            rows,
            inks: lines.map(|line| line.iter().map(ink).collect()).collect(),
            cursor: Some(self.cursor()),
            ..Screen::default()
        }
    }
}

/// Moves the text along to leave `gap` blanks at its start.
fn open_up(text: &mut [u8], gap: usize) {
    text.rotate_right(gap);
    text[..gap].fill(b' ');
}

fn close_up(text: &mut [u8], gap: usize) {
    text[..gap].fill(b' ');
    text.rotate_left(gap);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inverse_video_lasts_from_its_code_to_that_of_normal_video() {
        let mut r65 = R65::new(&crate::Setup::default()).unwrap();
        b"a\x0Eb\x0Bc".iter().for_each(|&code| r65.show(code));
        let screen = r65.picture();
        assert_eq!((screen.rows[0].trim(), [0, 1, 2].map(|n| screen.inks[0][n].back)), ("abc", [DARK, LIGHT, DARK]));
    }
}
