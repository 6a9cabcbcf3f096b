//! Raw bytes, from the image's first address to its last.

use super::{Format, FormatError, Image, Memory};

pub static BINARY: Format = Format { extension: "bin", textual: false, signature: b"", read, write };

fn read(bytes: &[u8], memory: Memory) -> Result<Image, FormatError> {
    let mut image = Image { entry: memory.origin, ..Image::default() };
    image.load(memory.origin.into(), bytes, memory)?;
    Ok(image)
}

/// Gaps are zero, which is what an erased 8748 holds.
fn write(image: &Image) -> Vec<u8> {
    image.cells[image.start().into()..].iter().map(|byte| byte.unwrap_or(0)).collect()
}
