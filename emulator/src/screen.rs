//! Displays and keyboards, in terms that any terminal can show.

/// What a display shows at one moment.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Screen {
    pub rows: Vec<String>,
    /// The row and the column, if it is on the screen.
    pub cursor: Option<(usize, usize)>,
    /// The same at half the size, if it is too large for most terminals.
    pub reduced: Option<Vec<String>>,
    /// For each character of `rows` and of `reduced`, if the display has colours.
    pub inks: Vec<Vec<Ink>>,
    pub reduced_inks: Vec<Vec<Ink>>,
}

/// Red, green and blue, of a character and of what is behind it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ink {
    pub front: [u8; 3],
    pub back: [u8; 3],
}

/// How a machine spells text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Console {
    /// The nearest Unicode to each code.
    pub glyphs: Vec<char>,
    pub line_end: u8,
    /// The code that steps back and rubs out.
    pub backspace: u8,
    /// The key that ends the input, if there is one.
    pub end_of_file: Option<u8>,
    /// The codes of the keys that are no characters.
    pub keys: &'static [(Key, u8)],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Key {
    Left,
    Right,
    Up,
    Down,
}

impl Console {
    /// The code for a byte from a host's keyboard or file.
    pub fn code(&self, byte: u8) -> u8 {
        match byte {
            b'\n' | b'\r' => self.line_end,
            0x08 | 0x7F => self.backspace,
            other => other,
        }
    }
}

/// A cell of two columns of dots, as Braille, which every terminal font has. Bits 0 to 2 are the
/// left column from the top, 3 to 5 the right, and 6 and 7 a fourth row.
pub(crate) fn dots(bits: u8) -> char {
    if bits == 0 { ' ' } else { char::from_u32(0x2800 + u32::from(bits)).unwrap_or(' ') }
}

/// ASCII, with pictures for the control codes.
pub(crate) fn ascii(code: u8) -> char {
    match code {
        0..0x20 => char::from_u32(0x2400 + u32::from(code)).unwrap_or(' '),
        0x20..0x7F => code.into(),
        _ => '▒',
    }
}
