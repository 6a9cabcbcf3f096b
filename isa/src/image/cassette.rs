//! The bytes that NAS-SYS sends to a cassette recorder: a leader, and then numbered blocks.

use super::{Format, FormatError, Image, Memory, sum};

pub static CASSETTE: Format = Format { extension: "cas", textual: false, signature: b"", read, write };

const LEADER: [u8; 256] = [0; 256];
const SYNC: &[u8] = &[0xFF; 4];
/// What NASCOM Pascal puts between the leader and the name of a source.
const SOURCE: &[u8] = &[0xAA; 4];

fn after<'b>(bytes: &'b [u8], mark: &[u8]) -> Option<&'b [u8]> {
    bytes.windows(mark.len()).position(|window| window == mark).map(|at| &bytes[at + mark.len()..])
}

pub(super) fn holds_blocks(bytes: &[u8]) -> bool {
    after(bytes, SYNC).is_some()
}

/// The blocks up to number 0, and what follows them.
fn read_blocks(mut tape: &[u8], memory: Memory) -> Result<(Image, &[u8]), String> {
    let (mut image, mut due) = (Image::default(), None);
    let cut_short = || "the tape ends before its last block".to_owned();
    while due != Some(-1) {
        let block = after(tape, SYNC).ok_or_else(cut_short)?;
        let (&[low, high, length, number, check], rest) = block.split_first_chunk().ok_or_else(cut_short)?;
        let length = usize::from(length.wrapping_sub(1)) + 1;
        let (data, rest) = rest.split_at_checked(length).ok_or_else(cut_short)?;
        if sum(&block[..4]) != check || sum(data) != *rest.first().ok_or_else(cut_short)? {
            return Err(format!("block {number} has a bad checksum"));
        }
        if let Some(missing) = due.filter(|&due| due != i16::from(number)) {
            return Err(format!("block {missing} is missing"));
        }
        image.load(u16::from_le_bytes([low, high]).into(), data, memory)?;
        (tape, due) = (&rest[1..], Some(i16::from(number) - 1));
    }
    Ok((image, tape))
}

fn write_blocks(image: &Image) -> Vec<u8> {
    let runs = image.runs(256);
    let block = |(number, (address, data)): (usize, &(u16, Vec<u8>))| {
        let header = [&address.to_le_bytes()[..], &[data.len() as u8, number as u8]].concat();
        [&[0], SYNC, &header, &[sum(&header)], data, &[sum(data)], &[0; 10]].concat()
    };
    (0..runs.len()).rev().zip(&runs).flat_map(block).collect()
}

fn read(bytes: &[u8], memory: Memory) -> Result<Image, FormatError> {
    let (mut image, rest) = read_blocks(bytes, memory)?;
    let digits = after(rest, b"E").and_then(|command| str::from_utf8(command.get(..4)?).ok());
    image.entry = digits.and_then(|digits| u16::from_str_radix(digits, 16).ok()).unwrap_or(image.start());
    Ok(image)
}

/// A tape that starts itself: it types the monitor's commands to read it and to run it.
fn write(image: &Image) -> Vec<u8> {
    [b"\rE0\rR\r", &LEADER[..], &write_blocks(image), format!("E{:04X} \r", image.entry).as_bytes()].concat()
}

/// A Pascal source as the original editor saved it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceTape {
    pub name: Vec<u8>,
    pub text: Vec<u8>,
}

impl SourceTape {
    /// `None` if `bytes` are something else.
    pub fn read(bytes: &[u8]) -> Option<Result<SourceTape, String>> {
        let named = bytes[bytes.iter().position(|&byte| byte != 0)?..].strip_prefix(SOURCE)?;
        let (name, blocks) = named.split_at(named.iter().position(|&byte| byte == b'\r')?);
        let image = read_blocks(blocks, Memory { origin: 0, size: 0x1_0000 });
        Some(image.map(|(image, _)| SourceTape { name: name.into(), text: image.bytes().map(|cell| cell.1).collect() }))
    }

    /// `None` if the text is more than a tape's addresses reach.
    pub fn write(&self) -> Option<Vec<u8>> {
        let mut image = Image::default();
        image.put(0, if self.text.is_empty() { b"\r" } else { &self.text });
        (self.text.len() <= 0xFFFF).then(|| [&LEADER, SOURCE, &self.name, b"\r", &write_blocks(&image)].concat())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::image::NAS;

    const MEMORY: Memory = Memory { origin: 0x1000, size: 0x1_0000 };

    fn sample() -> Image {
        let mut image = Image { entry: 0x1000, ..Image::default() };
        image.put(0x1000, &[0xFF; 600]);
        image
    }

    #[test]
    fn both_nascom_formats_read_back() {
        for format in [&NAS, &CASSETTE] {
            assert_eq!((format.read)(&(format.write)(&sample()), MEMORY), Ok(sample()));
        }
        assert_eq!((NAS.read)(&write(&sample()), MEMORY), Ok(sample()));
    }

    #[test]
    fn damage_is_refused_with_its_place() {
        let mut tape = write(&sample());
        assert!(read(&tape[..700], MEMORY).unwrap_err().to_string().contains("ends before"));
        tape[600] ^= 1;
        assert_eq!(read(&tape, MEMORY).unwrap_err().to_string(), "block 1 has a bad checksum");
        let refusal = (NAS.read)(b"\n1000 01 00 00 00 00 00 00 00 12", MEMORY).unwrap_err();
        assert_eq!(refusal.to_string(), "line 2: the checksum is 12, but the line sums to 11");
    }
}
