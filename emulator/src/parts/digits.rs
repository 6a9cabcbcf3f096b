//! Seven-segment digits. Bits 0 to 6 of a pattern are the segments a to g, and bit 7 the point.

use super::wiring::{Change, Wires, Words};

const HEX: [u8; 16] = [0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F, 0x77, 0x7C, 0x39, 0x5E, 0x79, 0x71];
/// What Intersil's Code B shows for 10 to 15.
const CODE_B: [(u8, char); 6] = [(0x40, '-'), (0x79, 'E'), (0x76, 'H'), (0x38, 'L'), (0x73, 'P'), (0x00, ' ')];
const POINT: u8 = 0x80;

/// Digits that are driven straight from pins, or through BCD decoders.
#[derive(Clone, Debug, PartialEq)]
pub struct Digits {
    pins: Wires,
    is_bcd: bool,
    lit_when_low: bool,
    /// If they are multiplexed: a pin for each, which lights it when high or when low.
    select: Option<(Wires, bool)>,
    /// What each showed when it was last lit, the rightmost first.
    seen: Vec<u8>,
}

impl Digits {
    pub fn new(words: &mut Words, is_bcd: bool) -> Result<Digits, String> {
        let select = words
            .optional("select")?
            .map(|pins| (pins, true))
            .or(words.optional("select-low")?.map(|pins| (pins, false)));
        let seen = vec![0; select.as_ref().map_or(0, |(pins, _)| pins.count())];
        Ok(Digits { lit_when_low: words.flag("low"), pins: words.main()?, is_bcd, select, seen })
    }

    /// The rightmost first.
    fn driven(&self, levels: &[u8]) -> Vec<u8> {
        let (width, count) = (if self.is_bcd { 4 } else { 8 }, self.pins.count());
        let value = self.pins.read(levels) ^ if self.lit_when_low { u32::MAX >> (32 - count) } else { 0 };
        let pattern = |bits: u32| match bits as usize & 15 {
            _ if !self.is_bcd => bits as u8,
            digit @ 0..10 => HEX[digit],
            _ => 0,
        };
        (0..count).step_by(width).map(|shift| pattern(value >> shift)).collect()
    }

    /// A multiplexed digit keeps what it had on being put out, which is what the eye saw.
    pub fn observe(&mut self, change: &Change) {
        let Some((pins, when_high)) = &self.select else { return };
        let pattern = self.driven(change.levels)[0];
        for (seen, is_high) in self.seen.iter_mut().zip(pins.each(change.levels)) {
            *seen = if is_high == *when_high && pattern != 0 { pattern } else { *seen };
        }
    }

    pub fn segments(&self, levels: &[u8]) -> Vec<u8> {
        if self.select.is_some() { self.seen.clone() } else { self.driven(levels) }
    }
}

/// The ICM7218A and B: a control word, and then eight digits from the right.
#[derive(Clone, Debug, PartialEq)]
pub struct Icm7218 {
    data: Wires,
    mode: Wires,
    /// Without a pin for it, every write to the data port is a strobe, as BUS gives with WR.
    write: Option<Wires>,
    control: u8,
    digits: [u8; 8],
    /// How many of them are still to come.
    due: usize,
}

const DATA_COMING: u8 = 0x80;
const HEXADECIMAL: u8 = 0x40;
const NO_DECODE: u8 = 0x20;
const NORMAL_OPERATION: u8 = 0x10;

impl Icm7218 {
    pub fn new(words: &mut Words) -> Result<Icm7218, String> {
        Ok(Icm7218 {
            data: words.wires("data")?,
            mode: words.wires("mode")?,
            write: words.optional("write")?,
            control: 0,
            digits: [0; 8],
            due: 0,
        })
    }

    pub fn observe(&mut self, change: &Change) {
        if !self.write.as_ref().map_or(self.data.is_written(change), |write| write.edge(change) == Some(true)) {
            return;
        }
        let byte = self.data.read(change.levels) as u8;
        if self.mode.read(change.levels) != 0 {
            (self.control, self.due) = (byte, if byte & DATA_COMING != 0 { 8 } else { 0 });
        } else if self.due > 0 {
            self.digits[8 - self.due] = byte;
            self.due -= 1;
        }
    }

    pub fn segments(&self) -> Vec<u8> {
        // Undecoded, ID6 down to ID0 are the segments a, b, c, e, g, f and d.
        const UNDECODED: [u8; 7] = [3, 5, 6, 4, 2, 1, 0];
        let pattern = |byte: u8| match usize::from(byte & 15) {
            _ if self.control & NO_DECODE != 0 => (0..7).map(|bit| (byte >> bit & 1) << UNDECODED[bit]).sum(),
            digit if digit < 10 || self.control & HEXADECIMAL != 0 => HEX[digit],
            digit => CODE_B[digit - 10].0,
        };
        self.digits
            .iter()
            .map(|&byte| if self.control & NORMAL_OPERATION == 0 { 0 } else { pattern(byte) | !byte & POINT })
            .collect()
    }
}

/// What the digits say, and their picture.
pub fn show(patterns: &[u8]) -> (String, Vec<String>) {
    let known = || HEX.into_iter().zip("0123456789AbCdEF".chars()).chain(CODE_B);
    let reading = |pattern: &u8| {
        let symbol = known().find(|known| known.0 == pattern & !POINT).map_or('?', |known| known.1);
        format!("{symbol}{}", if pattern & POINT != 0 { "." } else { "" })
    };
    // For each place in the picture of one digit, the bit that lights it.
    let row = |(bits, shapes): ([u8; 4], &str)| {
        let cell = |&pattern: &u8| {
            bits.into_iter()
                .zip(shapes.chars())
                .map(move |(bit, shape)| if pattern >> bit & 1 != 0 { shape } else { ' ' })
        };
        patterns.iter().rev().flat_map(cell).collect()
    };
    (
        patterns.iter().rev().map(reading).collect(),
        [([0; 4], " _  "), ([5, 6, 1, 0], "|_| "), ([4, 3, 2, 7], "|_|.")].map(row).into(),
    )
}
