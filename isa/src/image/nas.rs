//! The Nascom's text dump: lines of an address, eight bytes and a checksum, and then a dot.

use super::{CASSETTE, Format, FormatError, Image, Memory, cassette, sum};

pub static NAS: Format = Format { extension: "nas", textual: true, signature: b"", read, write };

fn read(bytes: &[u8], memory: Memory) -> Result<Image, FormatError> {
    if cassette::holds_blocks(bytes) {
        return (CASSETTE.read)(bytes, memory);
    }
    let mut image = Image::default();
    let text = String::from_utf8_lossy(bytes);
    let lines = text.lines().map(|line| line.trim_matches(|c: char| c.is_whitespace() || c.is_control()));
    for (number, line) in (1..).zip(lines).take_while(|(_, line)| *line != ".").filter(|(_, line)| !line.is_empty()) {
        let loaded = record(line).and_then(|(address, data)| image.load(address.into(), &data, memory));
        loaded.map_err(|reason| FormatError::at(number, reason))?;
    }
    image.entry = image.start();
    Ok(image)
}

fn record(line: &str) -> Result<(u16, Vec<u8>), String> {
    let mut words = line.split_whitespace();
    let address = words.next().and_then(|word| u16::from_str_radix(word, 16).ok());
    let bytes: Option<Vec<u8>> = words.map(|word| u8::from_str_radix(word, 16).ok()).collect();
    let (Some(address), Some(mut data)) = (address, bytes.filter(|bytes| matches!(bytes.len(), 8 | 9))) else {
        return Err("a line is an address, eight bytes and a checksum, all in hex".into());
    };
    // Some writers leave the checksum out, or put 00.
    match (data.split_off(8).first(), checksum(address, &data)) {
        (Some(&found @ 1..), right) if found != right => {
            Err(format!("the checksum is {found:02X}, but the line sums to {right:02X}"))
        }
        _ => Ok((address, data)),
    }
}

fn checksum(address: u16, data: &[u8]) -> u8 {
    sum(&address.to_le_bytes()).wrapping_add(sum(data))
}

fn write(image: &Image) -> Vec<u8> {
    let line = |(address, mut data): (u16, Vec<u8>)| {
        data.resize(8, 0);
        let bytes: String = data.iter().map(|byte| format!(" {byte:02X}")).collect();
        format!("{address:04X}{bytes} {:02X}\x08\x08\r\n", checksum(address, &data))
    };
    (image.runs(8).into_iter().map(line).collect::<String>() + ".\r\n").into_bytes()
}
