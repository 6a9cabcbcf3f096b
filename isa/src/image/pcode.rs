//! P-code as the R65 kept it: a word for the length, itself included, the code, and FF FF. After
//! that we put a version and a checksum, which the original's files lack.

use super::{Format, FormatError, Image, Memory};

pub static PCODE: Format = Format { extension: "pcode", textual: false, signature: b"", read, write };

const MARK: &[u8] = b"retroide";
const VERSION: u8 = 1;

/// Fletcher's.
fn checksum(code: &[u8]) -> [u8; 2] {
    code.iter()
        .fold([0, 0], |[sum, weighted], &byte| [sum.wrapping_add(byte), weighted.wrapping_add(sum).wrapping_add(byte)])
}

/// It is for the machine to refuse a damaged program, with its own error number. Such a file
/// becomes an image whose entry is not at the origin.
fn read(bytes: &[u8], memory: Memory) -> Result<Image, FormatError> {
    let length = bytes.first_chunk().map_or(0, |&word| usize::from(u16::from_le_bytes(word)));
    let (code, rest) =
        (bytes.get(2..length).unwrap_or_default(), bytes.get(length..).and_then(|rest| rest.strip_prefix(&[0xFF; 2])));
    let is_sound = match rest.map(|rest| (rest.is_empty(), rest.strip_prefix(MARK))) {
        Some((_, Some(&[version, ..]))) if version > VERSION => {
            return Err(format!("this is version {version} of the format, and needs a newer retroide").into());
        }
        Some((_, Some(&[VERSION, sum, weighted]))) => checksum(code) == [sum, weighted],
        other => other.is_some_and(|(is_bare, _)| is_bare),
    };
    let mut image = Image { entry: memory.origin, ..Image::default() };
    if code.is_empty() || !is_sound || image.load(memory.origin.into(), code, memory).is_err() {
        image = Image::default();
        image.put(memory.origin, &[0]);
    }
    Ok(image)
}

fn write(image: &Image) -> Vec<u8> {
    let code: Vec<u8> = image.bytes().map(|(_, byte)| byte).collect();
    [&(code.len() as u16 + 2).to_le_bytes()[..], &code, &[0xFF; 2], MARK, &[VERSION], &checksum(&code)].concat()
}
