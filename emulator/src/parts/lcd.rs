//! The HD44780, on four or eight data lines. It is never busy.

use super::wiring::{Change, Wires, Words};
use crate::Input;
use crate::screen::ascii;

/// The characters that each of its two lines holds.
const LINE: usize = 40;

#[derive(Clone, Debug, PartialEq)]
pub struct Lcd {
    data: Wires,
    rs: Wires,
    e: Wires,
    rw: Option<Wires>,
    columns: usize,
    rows: usize,
    /// Its two lines, one after the other.
    text: Vec<u8>,
    /// `None` while data goes to the shapes of the user's own characters.
    cursor: Option<usize>,
    shift: usize,
    is_on: bool,
    takes_nibbles: bool,
    high_nibble: Option<u8>,
    /// The last "entry mode set".
    entry: u8,
    /// What it has yet to put on the data lines.
    answer: Option<u8>,
}

impl Lcd {
    pub fn new(words: &mut Words) -> Result<Lcd, String> {
        let (columns, rows) = (words.number("columns", 16)? as usize, words.number("rows", 2)? as usize);
        if rows > 4 || columns * rows.div_ceil(2) > LINE {
            return Err("an HD44780 drives up to 40 columns in 2 rows, or 20 in 4".into());
        }
        let (data, rs, e, rw) = (words.wires("data")?, words.wires("rs")?, words.wires("e")?, words.optional("rw")?);
        if ![4, 8].contains(&data.count()) {
            return Err("an lcd has four or eight data pins".into());
        }
        let text = vec![b' '; 2 * LINE];
        Ok(Lcd {
            data,
            rs,
            e,
            rw,
            columns,
            rows,
            text,
            cursor: Some(0),
            shift: 0,
            is_on: false,
            takes_nibbles: false,
            high_nibble: None,
            entry: 2,
            answer: None,
        })
    }

    pub fn observe(&mut self, change: &Change) {
        match (self.e.edge(change), self.rw.as_ref().is_some_and(|rw| rw.read(change.levels) != 0)) {
            (Some(is_rising), true) => self.read(is_rising, self.rs.read(change.levels) != 0),
            (Some(false), false) => self.write(change),
            _ => {}
        }
    }

    /// The port of E, if it can be read.
    pub fn heeds(&self) -> Option<usize> {
        self.rw.as_ref().map(|_| self.e.port())
    }

    pub fn answer(&mut self) -> Vec<Input> {
        self.answer
            .take()
            .into_iter()
            .flat_map(|lines| self.data.put(u32::from(lines) >> (8 - self.data.count())))
            .collect()
    }

    /// While E is high it shows a character or else the address, whose top bit is the busy flag.
    fn read(&mut self, is_rising: bool, is_data: bool) {
        let byte = match self.cursor {
            Some(cursor) if is_data => self.text[cursor],
            Some(cursor) => (cursor / LINE * 0x40 + cursor % LINE) as u8,
            None => 0,
        };
        self.answer = Some(if !is_rising {
            0xFF
        } else if self.high_nibble.is_some() {
            byte << 4
        } else {
            byte
        });
        if !is_rising {
            self.high_nibble = (self.takes_nibbles && self.high_nibble.is_none()).then_some(0);
            if is_data && self.high_nibble.is_none() {
                self.step(self.entry & 2 != 0);
            }
        }
    }

    fn write(&mut self, change: &Change) {
        // It lets go of the lines, should RW have fallen before E.
        self.answer = self.rw.as_ref().map(|_| 0xFF);
        let lines = (self.data.read(change.levels) << (8 - self.data.count())) as u8;
        let byte = match self.high_nibble.take() {
            Some(high) => high | lines >> 4,
            None if self.takes_nibbles => return self.high_nibble = Some(lines & 0xF0),
            None => lines,
        };
        if self.rs.read(change.levels) == 0 {
            self.command(byte);
        } else if let Some(cursor) = self.cursor {
            self.text[cursor] = byte;
            self.step(self.entry & 2 != 0);
            if self.entry & 1 != 0 {
                self.slide(self.entry & 2 == 0);
            }
        }
    }

    fn command(&mut self, byte: u8) {
        match byte {
            0x80.. => self.cursor = Some(usize::from(byte >> 6 & 1) * LINE + usize::from(byte & 0x3F) % LINE),
            0x40.. => self.cursor = None,
            0x20.. => self.takes_nibbles = byte & 0x10 == 0,
            0x18.. => self.slide(byte & 4 != 0),
            0x10.. => self.step(byte & 4 != 0),
            0x08.. => self.is_on = byte & 4 != 0,
            0x04.. => self.entry = byte,
            0x02.. => (self.cursor, self.shift) = (Some(0), 0),
            0x01 => {
                (self.text, self.cursor, self.shift, self.entry) = (vec![b' '; 2 * LINE], Some(0), 0, self.entry | 2)
            }
            0x00 => {}
        }
    }

    fn step(&mut self, right: bool) {
        self.cursor = self.cursor.map(|cursor| (cursor + if right { 1 } else { 2 * LINE - 1 }) % (2 * LINE));
    }

    fn slide(&mut self, right: bool) {
        self.shift = (self.shift + if right { LINE - 1 } else { 1 }) % LINE;
    }

    /// The third and fourth rows go on from the first and second.
    pub fn show(&self) -> Vec<String> {
        let code = |row: usize, column: usize| {
            self.text[row % 2 * LINE + (row / 2 * self.columns + column + self.shift) % LINE]
        };
        let text = |row: usize| {
            (0..self.columns).map(|column| if self.is_on { ascii(code(row, column)) } else { ' ' }).collect::<String>()
        };
        (0..self.rows).map(|row| format!("[{}]", text(row))).collect()
    }
}
