//! The Atari's load file: FF FF, then segments, each a first address, a last address and the bytes.
//! A program with intermediate code in it has a signature and a version before that.

use super::{Format, FormatError, Image, Memory};

pub static XEX: Format = Format { extension: "xex", textual: false, signature: b"", read, write };
pub static ATARI_PCODE: Format = Format {
    extension: "pcode",
    textual: false,
    signature: SIGNATURE,
    read: read_marked,
    write: |image| [SIGNATURE, &[VERSION], &write(image)].concat(),
};

const SIGNATURE: &[u8] = b"retroide atari";
const VERSION: u8 = 1;
const RUNAD: u16 = 0x2E0;

fn read_marked(bytes: &[u8], memory: Memory) -> Result<Image, FormatError> {
    match bytes.strip_prefix(SIGNATURE) {
        Some([VERSION, rest @ ..]) => read(rest, memory),
        Some([version, ..]) => {
            Err(format!("this is version {version} of the format, and needs a newer retroide").into())
        }
        _ => Err("it is not a program of Atari Pascal".to_owned().into()),
    }
}

/// A later segment may lie over an earlier one. The machine calls INITAD, if a segment sets it.
fn read(bytes: &[u8], _: Memory) -> Result<Image, FormatError> {
    let mut rest = bytes.strip_prefix(&[0xFF; 2]).ok_or("it does not start with FF FF".to_owned())?;
    let (mut image, mut first_address) = (Image::default(), None);
    while !rest.is_empty() {
        let cut = format!("the segment at byte {} is cut short, or ends before it starts", bytes.len() - rest.len());
        rest = rest.strip_prefix(&[0xFF; 2]).unwrap_or(rest);
        let Some(&[a, b, c, d]) = rest.split_off(..4) else { return Err(cut.into()) };
        let (first, last) = (u16::from_le_bytes([a, b]), u16::from_le_bytes([c, d]));
        image.put(first, last.checked_sub(first).and_then(|more| rest.split_off(..=usize::from(more))).ok_or(cut)?);
        first_address.get_or_insert(first);
    }
    let run = [RUNAD, RUNAD + 1].map(|at| image.cells.get_mut(usize::from(at)).and_then(Option::take));
    image.entry = run[0].zip(run[1]).map(|(low, high)| u16::from_le_bytes([low, high])).or(first_address).unwrap_or(0);
    Ok(image)
}

fn write(image: &Image) -> Vec<u8> {
    let segments = image.runs(usize::MAX).into_iter().chain([(RUNAD, image.entry.to_le_bytes().into())]);
    let segment = |(first, bytes): (u16, Vec<u8>)| {
        [&first.to_le_bytes()[..], &(first + (bytes.len() - 1) as u16).to_le_bytes(), &bytes].concat()
    };
    [0xFF; 2].into_iter().chain(segments.flat_map(segment)).collect()
}
