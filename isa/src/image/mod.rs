//! Memory images, and the formats in which they travel to a programmer or a machine.

mod binary;
pub mod cassette;
mod intel_hex;
mod nas;
mod pcode;
mod s_records;
mod xex;

pub use binary::BINARY;
pub use cassette::CASSETTE;
pub use intel_hex::INTEL_HEX;
pub use nas::NAS;
pub use pcode::PCODE;
pub use s_records::S_RECORDS;
pub use xex::{ATARI_PCODE, XEX};

/// The bytes that are burnt or loaded. There may be gaps between them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Image {
    cells: Vec<Option<u8>>,
    /// Where execution starts.
    pub entry: u16,
}

impl Image {
    pub fn get(&self, address: u16) -> Option<u8> {
        self.cells.get(usize::from(address)).copied().flatten()
    }

    /// Stores `bytes` from `address` up, wrapping at the end of memory.
    pub fn put(&mut self, address: u16, bytes: &[u8]) {
        for (offset, &byte) in bytes.iter().enumerate() {
            let at = (usize::from(address) + offset) & 0xFFFF;
            if self.cells.len() <= at {
                self.cells.resize(at + 1, None);
            }
            self.cells[at] = Some(byte);
        }
    }

    pub fn bytes(&self) -> impl Iterator<Item = (u16, u8)> + '_ {
        self.cells.iter().enumerate().filter_map(|(at, byte)| Some((at as u16, (*byte)?)))
    }

    /// How many bytes it holds, gaps not counted.
    pub fn size(&self) -> usize {
        self.cells.iter().flatten().count()
    }

    pub fn start(&self) -> u16 {
        self.bytes().next().map_or(0, |(address, _)| address)
    }

    /// One past its last byte.
    pub fn end(&self) -> usize {
        self.cells.len()
    }

    /// Its bytes in runs without gaps, none longer than `longest`.
    pub fn runs(&self, longest: usize) -> Vec<(u16, Vec<u8>)> {
        let mut runs: Vec<(u16, Vec<u8>)> = Vec::new();
        for (address, byte) in self.bytes() {
            match runs.last_mut() {
                Some((start, run)) if run.len() < longest && usize::from(address - *start) == run.len() => {
                    run.push(byte)
                }
                _ => runs.push((address, vec![byte])),
            }
        }
        runs
    }

    /// Like `put`, for a loader: the bytes must fit `memory` and be new.
    fn load(&mut self, address: usize, bytes: &[u8], memory: Memory) -> Result<(), String> {
        if address + bytes.len() > memory.size {
            let (last, limit) = (address + bytes.len() - 1, memory.size - 1);
            return Err(format!("data at {last:04X} lies beyond the machine's last address, {limit:04X}"));
        }
        if let Some(at) = (address..address + bytes.len()).find(|&at| self.get(at as u16).is_some()) {
            return Err(format!("address {at:04X} is given twice"));
        }
        self.put(address as u16, bytes);
        Ok(())
    }
}

/// What a loader must know of the memory that an image is for.
#[derive(Clone, Copy, Debug)]
pub struct Memory {
    /// Where the bytes go when the format holds no addresses.
    pub origin: u16,
    pub size: usize,
}

/// Why a file is no image.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{reason}", line.map(|line| format!("line {line}: ")).unwrap_or_default())]
pub struct FormatError {
    line: Option<usize>,
    reason: String,
}

impl FormatError {
    fn at(line: usize, reason: impl Into<String>) -> FormatError {
        FormatError { line: Some(line), reason: reason.into() }
    }
}

impl From<String> for FormatError {
    fn from(reason: String) -> FormatError {
        FormatError { line: None, reason }
    }
}

/// A way to keep an image in a file.
#[derive(Debug)]
#[non_exhaustive]
pub struct Format {
    pub extension: &'static str,
    /// Whether it is lines of text, which the caller turns into UTF-8 with `\n` before `read`.
    pub textual: bool,
    /// How its files start, where another format has the same extension.
    pub signature: &'static [u8],
    pub read: fn(&[u8], Memory) -> Result<Image, FormatError>,
    pub write: fn(&Image) -> Vec<u8>,
}

/// The low byte of the sum, which is the Nascom's checksum.
fn sum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, &byte| sum.wrapping_add(byte))
}
