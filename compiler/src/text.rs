//! Text files as people have them, turned into plain text and back.

use isa::image::cassette::SourceTape;

const MAX_BYTES: usize = 8 << 20;
const MAX_LINES: usize = 65_000;
const CTRL_Z: u8 = 0x1A;
const ATASCII_EOL: u8 = 0x9B;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Encoding {
    #[default]
    Utf8,
    Utf16 {
        big_endian: bool,
    },
    /// Any code page of single bytes. Read as Latin-1, it is written back unchanged.
    Bytes,
}

/// How a text was stored, so that it can be stored the same way again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Style {
    encoding: Encoding,
    byte_order_mark: bool,
    line_end: &'static str,
    /// CP/M's end-of-file mark and the padding after it.
    padding: Vec<u8>,
    /// The name on the tape, if the file is the image of one.
    tape: Option<Vec<u8>>,
}

impl Default for Style {
    fn default() -> Style {
        Style { encoding: Encoding::Utf8, byte_order_mark: false, line_end: "\n", padding: Vec::new(), tape: None }
    }
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TextError {
    #[error("it is a binary file, not text")]
    Binary,
    #[error("it is larger than the limit of {} MiB", MAX_BYTES >> 20)]
    TooLarge,
    #[error("it has more than {MAX_LINES} lines")]
    TooLong,
    #[error("the character {0:?} does not exist in the file's 8-bit encoding")]
    Unencodable(char),
    #[error("it is the image of a tape, and {0}")]
    Tape(String),
}

/// The text of a file, with `\n` between its lines.
pub fn decode(bytes: &[u8]) -> Result<(String, Style), TextError> {
    if bytes.len() > MAX_BYTES {
        return Err(TextError::TooLarge);
    }
    if let Some(tape) = SourceTape::read(bytes) {
        let SourceTape { name, text } = tape.map_err(TextError::Tape)?;
        let style = Style { encoding: Encoding::Bytes, line_end: "\r", tape: Some(name), ..Style::default() };
        return Ok((text.into_iter().map(char::from).collect::<String>().replace('\r', "\n"), style));
    }
    let (mut text, encoding, padding) = match utf16_order(bytes) {
        Some(big_endian) => {
            let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
            let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(unit).collect();
            let text = String::from_utf16(&units).map_err(|_| TextError::Binary)?;
            (text, Encoding::Utf16 { big_endian }, &[][..])
        }
        None => {
            let (body, padding) = bytes.split_at(padding_start(bytes));
            match str::from_utf8(body) {
                Ok(text) => (text.to_owned(), Encoding::Utf8, padding),
                Err(_) => (body.iter().copied().map(char::from).collect(), Encoding::Bytes, padding),
            }
        }
    };
    if text.contains('\0') {
        return Err(TextError::Binary);
    }
    let byte_order_mark = text.starts_with('\u{FEFF}');
    if byte_order_mark {
        text.remove(0);
    }
    let line_end = ["\r\n", "\n", "\r", "\u{9B}"].into_iter().find(|end| text.contains(end));
    let line_end = line_end.unwrap_or("\n");
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").replace(line_end, "\n");
    if text.matches('\n').count() > MAX_LINES {
        return Err(TextError::TooLong);
    }
    Ok((text, Style { encoding, byte_order_mark, line_end, padding: padding.to_vec(), tape: None }))
}

/// UTF-16 shows itself by its mark, or by the zero halves of its first characters.
fn utf16_order(bytes: &[u8]) -> Option<bool> {
    match bytes {
        [0xFE, 0xFF, ..] | [0, 1..=255, 0, 1..=255, ..] => Some(true),
        [0xFF, 0xFE, ..] | [1..=255, 0, 1..=255, 0, ..] => Some(false),
        _ => None,
    }
}

/// CP/M fills the last 128-byte record with whatever it has, after a Ctrl-Z.
fn padding_start(bytes: &[u8]) -> usize {
    let filled = bytes.iter().rposition(|byte| ![0, CTRL_Z].contains(byte)).map_or(0, |at| at + 1);
    let last_record = bytes.len().saturating_sub(128).min(filled);
    let ends_line = |at: usize| at > 0 && [b'\n', b'\r', b'.', ATASCII_EOL].contains(&bytes[at - 1]);
    (last_record..filled).find(|&at| bytes[at] == CTRL_Z && ends_line(at)).unwrap_or(filled)
}

pub fn encode(text: &str, style: &Style) -> Result<Vec<u8>, TextError> {
    let mark = if style.byte_order_mark { "\u{FEFF}" } else { "" };
    let text = format!("{mark}{}", text.replace('\n', style.line_end));
    let mut bytes: Vec<u8> = match style.encoding {
        Encoding::Utf8 => text.into_bytes(),
        Encoding::Utf16 { big_endian: true } => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        Encoding::Utf16 { .. } => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        Encoding::Bytes => {
            let byte = |c: char| u8::try_from(c).map_err(|_| TextError::Unencodable(c));
            text.chars().map(byte).collect::<Result<_, _>>()?
        }
    };
    bytes.extend(&style.padding);
    match style.tape.clone() {
        Some(name) => SourceTape { name, text: bytes }.write().ok_or(TextError::Tape("that holds only 64K".into())),
        None => Ok(bytes),
    }
}

/// A character that is safe to send to a terminal: control codes become their pictures.
pub fn visible(c: char) -> char {
    match c {
        '\0'..='\x1F' => char::from_u32(0x2400 + u32::from(c)).unwrap_or('\u{FFFD}'),
        '\x7F' => '\u{2421}',
        '\u{80}'..='\u{9F}' => '\u{FFFD}',
        _ => c,
    }
}

/// Lines that are safe to send to a terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if matches!(c, '\n' | '\t') { c } else { visible(c) }).collect()
}

/// Whether `word` is `wanted` with one letter added, dropped, changed or swapped with the next.
pub(crate) fn is_near(word: &str, wanted: &str) -> bool {
    let (word, wanted) = (word.to_ascii_uppercase(), wanted.to_ascii_uppercase());
    let same = word.bytes().zip(wanted.bytes()).take_while(|(a, b)| a == b).count();
    let long_enough = word.len().min(wanted.len()) >= 2 && word.len().max(wanted.len()) >= 3;
    long_enough
        && match (&word.as_bytes()[same..], &wanted.as_bytes()[same..]) {
            ([a, b, x @ ..], [c, d, y @ ..]) if (a, b) == (d, c) && x == y => true,
            (x, y) => x.get(1..) == Some(y) || Some(x) == y.get(1..) || x.get(1..) == y.get(1..),
        }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_style_reads_as_plain_text_and_is_written_back_as_it_was() {
        let files: [&[u8]; 9] = [
            b"a\n\xC3\xA9\n",
            b"\xEF\xBB\xBFa\r\n\xC3\xA9\r\n",
            b"a\r\xE9\r",
            b"a\x9B\xE9\x9B",
            b"\xFF\xFEa\0\n\0\xE9\0\n\0",
            b"\xFE\xFF\0a\0\n\0\xE9\0\n",
            b"a\0\n\0\xE9\0\n\0",
            b"a\r\n\xE9\r\n\x1A\x1A\0\0",
            b"a\r\n\xE9\r\n\x1Aold\0text",
        ];
        for file in files {
            let (text, style) = decode(file).unwrap();
            assert_eq!(text, "a\né\n");
            assert_eq!(encode(&text, &style).unwrap(), file);
        }
    }

    #[test]
    fn a_binary_file_is_refused() {
        assert_eq!(decode(b"\x7FELF\x02\0\0\x03"), Err(TextError::Binary));
    }
}
