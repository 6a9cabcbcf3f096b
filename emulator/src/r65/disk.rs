//! Files, sectors and the printer.

use isa::r65::{Op, map};

use super::arguments::NAME_LENGTH;
use super::{R65, Snag, error};
use crate::media::{LONGEST_FILE, Media};
use crate::{Fault, Medium};

const END_OF_FILE: u8 = 0x1F;
const FIRST_FILE: u16 = 2;
const MOST_OPEN: usize = 8;
const SECTOR_BYTES: usize = 256;
const SECTORS: i16 = 10;
const TRACKS: i16 = 80;

const NOT_FOUND: Snag = error(6, "file not found");
const BAD_NAME: Snag = error(6, "file not found: a name is letters, digits and : . - _");
const TOO_MANY: Snag = error(23, "too many open files");
const DIRECTION: Snag = error(24, "the file is not open for that");
const NOT_OPEN: Snag = error(25, "file not open");
const TOO_LONG: Snag = error(27, "text file too long");

#[derive(Clone, PartialEq)]
struct Open {
    medium: Medium,
    /// The P-code that opened it.
    mode: Op,
    position: usize,
}

#[derive(Clone, Default, PartialEq)]
pub struct Disk {
    pub media: Media,
    open: [Option<Open>; MOST_OPEN],
}

impl Disk {
    fn read(&self, medium: &Medium) -> Result<Option<&[u8]>, Snag> {
        self.media.read(medium).map_err(Snag::Needs)
    }

    /// Lines end in CR on the R65, and in LF on the host.
    fn append(&mut self, medium: Medium, code: u8) -> Result<(), Snag> {
        let bytes = self.media.change(medium);
        match code & 0x7F {
            _ if bytes.len() >= LONGEST_FILE => return Err(TOO_LONG),
            b'\n' => {}
            code => bytes.push(if code == b'\r' { b'\n' } else { code }),
        }
        Ok(())
    }

    /// When the paper runs out, the rest is lost.
    pub fn print(&mut self, code: u8) {
        _ = self.append(Medium::Printer, code);
    }

    fn slot(&mut self, file: u16) -> Result<&mut Option<Open>, Snag> {
        self.open.get_mut(usize::from(file.wrapping_sub(FIRST_FILE))).filter(|slot| slot.is_some()).ok_or(NOT_OPEN)
    }

    fn opened(&mut self, file: u16, mode: Op) -> Result<&mut Open, Snag> {
        self.slot(file)?.as_mut().filter(|open| open.mode == mode).ok_or(DIRECTION)
    }

    pub fn put(&mut self, file: u16, code: u8) -> Result<(), Snag> {
        let medium = self.opened(file, Op::Opnw)?.medium.clone();
        self.append(medium, code)
    }

    pub fn get(&mut self, file: u16) -> Result<u8, Snag> {
        let Open { medium, position, .. } = self.opened(file, Op::Opnr)?.clone();
        let (code, length) = match self.read(&medium)?.unwrap_or_default().get(position..).unwrap_or_default() {
            [] => (END_OF_FILE, 0),
            [b'\r', b'\n', ..] => (b'\r', 2),
            [b'\n', ..] => (b'\r', 1),
            [code, ..] => (code & 0x7F, 1),
        };
        self.opened(file, Op::Opnr)?.position += length;
        Ok(code)
    }

    fn open(&mut self, name: &str, mode: Op) -> Result<u16, Snag> {
        let medium = self.media.file(name).ok_or(BAD_NAME)?;
        let free = self.open.iter().position(Option::is_none).ok_or(TOO_MANY)?;
        match mode {
            Op::Opnw => self.media.change(medium.clone()).clear(),
            Op::Opnr => _ = self.read(&medium)?.ok_or(NOT_FOUND)?,
            _ => _ = self.read(&medium)?,
        }
        self.open[free] = Some(Open { medium, mode, position: 0 });
        Ok(FIRST_FILE + free as u16)
    }
}

impl R65 {
    pub(super) fn file_operation(&mut self, op: Op) -> Result<(), Snag> {
        match op {
            Op::Opnr | Op::Opnw | Op::Opra => {
                let name: String = (map::FILNAM..map::FILNAM + NAME_LENGTH).map(|at| char::from(self[at])).collect();
                let (file, status) = match self.disk.open(name.trim_end_matches([' ', '\0']), op) {
                    Err(Snag::Fault(Fault { number: Some(number), .. })) if self[map::IOCHECK] == 0 => {
                        (0, number / 10 * 16 + number % 10)
                    }
                    outcome => (outcome?, 0),
                };
                self[map::FILERR] = status;
                self.push(file as i16)?;
            }
            Op::Clos => match self.pop() as u16 {
                0..FIRST_FILE => {}
                file => *self.disk.slot(file)? = None,
            },
            Op::Getr => {
                let (position, file) = (usize::from(self.pop() as u16), self.pop() as u16);
                let medium = self.disk.opened(file, Op::Opra)?.medium.clone();
                let byte = self.disk.read(&medium)?.and_then(|bytes| bytes.get(position).copied());
                self.push(byte.unwrap_or(0).into())?;
            }
            Op::Putr => {
                let (byte, position, file) = (self.pop() as u8, usize::from(self.pop() as u16), self.pop() as u16);
                let medium = self.disk.opened(file, Op::Opra)?.medium.clone();
                grown(self.disk.media.change(medium), position + 1)[position] = byte;
            }
            Op::Gsec | Op::Psec => self[map::FILERR] = self.sector(op == Op::Psec)?,
            // TFER stops on an error, which has stopped the program already.
            _ => {}
        }
        Ok(())
    }

    /// Gives the status. An image that is too short reads as zeros.
    fn sector(&mut self, writes: bool) -> Result<u8, Snag> {
        let (address, sector, track) = (self.pop() as u16, self.pop(), self.pop());
        let Some(image) = self.disk.read(&Medium::Sectors)? else { return Ok(7) };
        if !(1..=SECTORS).contains(&sector) || !(0..TRACKS).contains(&track) {
            return Ok(4);
        }
        let (start, cells) = (
            (track * SECTORS + sector - 1) as usize * SECTOR_BYTES,
            (0..SECTOR_BYTES as u16).map(|n| address.wrapping_add(n)),
        );
        if writes {
            let data: Vec<u8> = cells.map(|at| self[at]).collect();
            grown(self.disk.media.change(Medium::Sectors), start + SECTOR_BYTES)[start..][..SECTOR_BYTES]
                .copy_from_slice(&data);
        } else {
            let data: Vec<u8> = (start..start + SECTOR_BYTES).map(|at| image.get(at).copied().unwrap_or(0)).collect();
            cells.zip(data).for_each(|(at, byte)| self[at] = byte);
        }
        Ok(0)
    }
}

fn grown(bytes: &mut Vec<u8>, length: usize) -> &mut [u8] {
    bytes.resize(bytes.len().max(length), 0);
    bytes
}
