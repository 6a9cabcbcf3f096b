//! Motorola's S-records.

use super::{Format, FormatError, Image, Memory, sum};

pub static S_RECORDS: Format = Format { extension: "s19", textual: true, signature: b"", read, write };

/// Its type, its address and its data.
fn record(text: &str) -> Result<(u8, usize, Vec<u8>), String> {
    let byte = |pair: &[u8]| u8::from_str_radix(str::from_utf8(pair).ok().filter(|pair| pair.len() == 2)?, 16).ok();
    let [b'S' | b's', kind @ b'0'..=b'9', digits @ ..] = text.as_bytes() else { return Err("not an S-record".into()) };
    let bytes: Vec<u8> = digits.chunks(2).map(byte).collect::<Option<_>>().ok_or("not pairs of hex digits")?;
    let width = [2, 2, 3, 4, 2, 2, 3, 4, 3, 2][usize::from(kind - b'0')];
    match &bytes[..] {
        [count, body @ .., _] if usize::from(*count) != body.len() + 1 || body.len() < width => {
            Err("the record's count is wrong".into())
        }
        [counted @ .., check] if counted.len() > width && !sum(counted) != *check => {
            Err(format!("the checksum is {check:02X}, but the record sums to {:02X}", !sum(counted)))
        }
        [_, body @ .., _] => Ok((
            kind - b'0',
            body[..width].iter().fold(0, |high, &low| high << 8 | usize::from(low)),
            body[width..].into(),
        )),
        _ => Err("the record is cut short".into()),
    }
}

fn read(bytes: &[u8], memory: Memory) -> Result<Image, FormatError> {
    let mut image = Image::default();
    for (line, text) in
        (1..).zip(String::from_utf8_lossy(bytes).lines().map(str::trim)).filter(|(_, text)| !text.is_empty())
    {
        match record(text).map_err(|reason| FormatError::at(line, reason))? {
            (1..=3, address, data) => {
                image.load(address, &data, memory).map_err(|reason| FormatError::at(line, reason))?
            }
            (7..=9, entry, _) => return Ok(Image { entry: entry as u16, ..image }),
            _ => {}
        }
    }
    Err("the end record (S9) is missing, so the file may be cut short".to_owned().into())
}

fn write(image: &Image) -> Vec<u8> {
    let line = |(kind, address, data): (u8, u16, Vec<u8>)| {
        let bytes = [&[data.len() as u8 + 3][..], &address.to_be_bytes(), &data].concat();
        format!("S{kind}{}{:02X}\n", bytes.iter().map(|byte| format!("{byte:02X}")).collect::<String>(), !sum(&bytes))
    };
    let data = image.runs(32).into_iter().map(|(address, data)| (1, address, data));
    [(0, 0, b"retroide".into())]
        .into_iter()
        .chain(data)
        .chain([(9, image.entry, Vec::new())])
        .map(line)
        .collect::<String>()
        .into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_has_its_count_and_its_checksum() {
        let (text, memory) = (b"S106800086413979\nS90380007C\n", Memory { origin: 0, size: 0x1_0000 });
        assert!(write(&read(text, memory).unwrap()).ends_with(text));
        assert!(read(b"\nS106800086413978", memory).unwrap_err().to_string().starts_with("line 2: the checksum"));
    }
}
