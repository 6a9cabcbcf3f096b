//! Intel HEX.

use ihex::{ReaderError, Record};

use super::{Format, FormatError, Image, Memory};

pub static INTEL_HEX: Format = Format { extension: "hex", textual: true, signature: b"", read, write };

fn read(bytes: &[u8], memory: Memory) -> Result<Image, FormatError> {
    let mut image = Image::default();
    let (mut base, mut entry) = (0, None);
    for (line, text) in (1..).zip(String::from_utf8_lossy(bytes).lines().map(str::trim)) {
        if text.is_empty() {
            continue;
        }
        match Record::from_record_string(text).map_err(|e| FormatError::at(line, describe(e)))? {
            Record::Data { offset, value } => image
                .load(base + usize::from(offset), &value, memory)
                .map_err(|reason| FormatError::at(line, reason))?,
            Record::ExtendedSegmentAddress(segment) => base = usize::from(segment) << 4,
            Record::ExtendedLinearAddress(upper) => base = usize::from(upper) << 16,
            Record::StartSegmentAddress { ip, .. } => entry = Some(ip),
            Record::StartLinearAddress(address) => entry = Some(address as u16),
            Record::EndOfFile => {
                image.entry = entry.unwrap_or(image.start());
                return Ok(image);
            }
        }
    }
    Err("the end record (:00000001FF) is missing, so the file may be cut short".to_owned().into())
}

fn describe(error: ReaderError) -> String {
    match error {
        ReaderError::ChecksumMismatch(right, found) => {
            format!("the checksum is {found:02X}, but the record sums to {right:02X}")
        }
        other => format!("not an Intel HEX record: {other}"),
    }
}

fn write(image: &Image) -> Vec<u8> {
    let data = image.runs(16).into_iter().map(|(offset, value)| Record::Data { offset, value });
    let records: Vec<Record> = data.chain([Record::EndOfFile]).collect();
    ihex::create_object_file_representation(&records).expect("the records are short").into_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;

    const MEMORY: Memory = Memory { origin: 0, size: 0x1000 };

    fn refusal(text: &str) -> String {
        read(text.as_bytes(), MEMORY).unwrap_err().to_string()
    }

    #[test]
    fn gaps_survive_a_round_trip() {
        let mut image = Image::default();
        image.put(0, &[4, 9]);
        image.put(0x300, &[7; 40]);
        assert_eq!(read(&write(&image), MEMORY), Ok(image));
    }

    #[test]
    fn damage_is_refused_with_its_line() {
        assert_eq!(refusal("\n:0100000001FF"), "line 2: the checksum is FF, but the record sums to FE");
        assert_eq!(refusal(":0100000001FE\n:0100000001FE"), "line 2: address 0000 is given twice");
        assert!(refusal(":0110000001EE").starts_with("line 1: data at 1000 lies beyond"));
        assert!(refusal(":0100000001FE").contains("cut short"));
    }
}
