//! The display: 16 lines of 48 characters, of which the last in memory is shown at the top.

use crate::screen::{ascii, dots};
use crate::{Console, Key, Screen};

const FIRST_CELL: usize = 0x80A;
const LINE_BYTES: usize = 64;
const COLUMNS: usize = 48;
const LINES: usize = 16;

/// Codes 80H to BFH.
const SYMBOLS: &str = "▒▚╲╱◥◤◣◢╲╱╲╱▙▟▛▜┌┐└┘│├┼┤─┴┬▗▖▔#∞ ¼½¾αβγδμπΔΣ≠≈±÷»«√^¥♀♂☺○●◘◙♠♥♦♣";

pub fn console() -> Console {
    let glyph = |code: u8| match code {
        b'#' => '£',
        b'^' => '↑',
        b'|' => '¦',
        b'~' => '‾',
        0..0x80 => ascii(code),
        0x80..0xC0 => SYMBOLS.chars().nth(usize::from(code - 0x80)).unwrap_or(' '),
        0xC0.. => dots(code & 0x3F),
    };
    let keys = &[(Key::Left, 0x11), (Key::Right, 0x12), (Key::Up, 0x13), (Key::Down, 0x14)];
    Console { glyphs: (0..=255).map(glyph).collect(), end_of_file: None, line_end: b'\r', backspace: 8, keys }
}

pub fn screen(memory: &[u8], cursor: u16, console: &Console) -> Screen {
    let start = |row: usize| FIRST_CELL + LINE_BYTES * ((row + LINES - 1) % LINES);
    let text =
        |row: usize| memory[start(row)..][..COLUMNS].iter().map(|&code| console.glyphs[usize::from(code)]).collect();
    let column = |row: usize| usize::from(cursor).checked_sub(start(row)).filter(|&column| column < COLUMNS);
    Screen {
        reduced: None,
        inks: Vec::new(),
        reduced_inks: Vec::new(),
        rows: (0..LINES).map(text).collect(),
        cursor: (0..LINES).find_map(|row| Some((row, column(row)?))),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_symbols_stand_at_their_codes() {
        let glyphs = super::console().glyphs;
        assert_eq!(
            [0x82, 0x90, 0x9A, 0xA1, 0xB0, 0xBF, 0xC9].map(|code| glyphs[code]),
            ['╲', '┌', '┬', '¼', '»', '♣', '⠉']
        );
    }
}
