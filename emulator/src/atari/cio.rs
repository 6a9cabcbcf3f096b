//! The central input and output routine, with the devices E:, K:, S:, P: and D:.

use std::collections::VecDeque;

use isa::Cell;

use super::Atari;
use super::display::{BACKSPACE, END_OF_INPUT, EOL};
use crate::media::{LONGEST_FILE, Media};
use crate::{Access, Appetite, Event, Halt, Machine, Medium, Probe};

const IOCBS: u16 = 0x340;
// The fields of one.
const COMMAND: u16 = 2;
const STATUS: u16 = 3;
const BUFFER: u16 = 4;
const LENGTH: u16 = 8;
const AUX1: u16 = 10;
// The bits of AUX1.
const APPENDS: u8 = 1;
const READS: u8 = 4;
const WRITES: u8 = 8;

const SUCCESS: u8 = 1;
const ALREADY_OPEN: Snag = Snag::Status(129);
const NO_DEVICE: Snag = Snag::Status(130);
const WRITE_ONLY: Snag = Snag::Status(131);
const NOT_OPEN: Snag = Snag::Status(133);
const READ_ONLY: Snag = Snag::Status(135);
const END_OF_FILE: Snag = Snag::Status(136);
const OFF_SCREEN: Snag = Snag::Status(141);
const NO_FUNCTION: Snag = Snag::Status(146);
const NO_ROOM: Snag = Snag::Status(147);
const DISK_FULL: Snag = Snag::Status(162);
const BAD_NAME: Snag = Snag::Status(165);
const NOT_FOUND: Snag = Snag::Status(170);

enum Snag {
    Status(u8),
    NeedsKey,
    Needs(Medium),
}

impl From<Medium> for Snag {
    fn from(medium: Medium) -> Snag {
        Snag::Needs(medium)
    }
}

#[derive(Clone, PartialEq)]
enum Device {
    Editor,
    Keyboard,
    Screen,
    Printer,
    Disk { medium: Medium, mode: u8, position: usize },
}

#[derive(Clone, PartialEq)]
pub struct Io {
    channels: [Option<Device>; 8],
    pub media: Media,
    pub appetite: Appetite,
    typed: VecDeque<u8>,
    /// The editor's line. It can be read once it has its end.
    line: VecDeque<u8>,
    /// The bytes that a transfer had moved when it had to wait.
    moved: u16,
}

impl Default for Io {
    fn default() -> Io {
        let (media, appetite, typed, line) = Default::default();
        Io {
            channels: std::array::from_fn(|n| (n == 0).then_some(Device::Editor)),
            media,
            appetite,
            typed,
            line,
            moved: 0,
        }
    }
}

impl Io {
    pub fn queue(&mut self, code: u8) {
        self.typed.push_back(if code == b'\n' { EOL } else { code });
        self.appetite = Appetite::None;
    }
}

impl Atari {
    /// Tells whether it is done. If not, it is to be called again.
    pub(super) fn central_io(&mut self, probe: &mut Probe) -> bool {
        let (channel, block) = (usize::from(self.cpu.x >> 4 & 7), IOCBS + u16::from(self.cpu.x & 0x70));
        let status = match self.perform(probe, channel, block) {
            Ok(()) => SUCCESS,
            Err(Snag::Status(status)) => status,
            Err(Snag::NeedsKey) => {
                self.io.appetite = Appetite::Waiting;
                probe.halt(Halt::Waiting);
                return false;
            }
            Err(Snag::Needs(medium)) => {
                self.io.media.wanted = Some(medium);
                probe.halt(Halt::Wants);
                return false;
            }
        };
        if let 4..=11 = self.board[block + COMMAND] {
            self.board.set_word(block + LENGTH, std::mem::take(&mut self.io.moved));
        }
        (self.board[block + STATUS], self.cpu.y, self.cpu.p) = (status, status, self.cpu.p & 0x7D | status & 0x80);
        true
    }

    fn perform(&mut self, probe: &mut Probe, channel: usize, block: u16) -> Result<(), Snag> {
        let (command, buffer, length) =
            (self.board[block + COMMAND], self.board.word(block + BUFFER), self.board.word(block + LENGTH));
        match command {
            3 if self.io.channels[channel].is_some() => return Err(ALREADY_OPEN),
            3 => {
                self.io.channels[channel] =
                    Some(self.open(buffer, self.board[block + AUX1], self.board[block + AUX1 + 1])?)
            }
            12 => self.io.channels[channel] = None,
            13 => {}
            17 if self.io.channels[channel] == Some(Device::Screen) => self.board.draw().ok_or(OFF_SCREEN)?,
            33 => {
                let medium = self.file_named(buffer)?;
                self.io.media.read(&medium)?.ok_or(NOT_FOUND)?;
                self.io.media.remove(medium);
            }
            7 if length == 0 => self.cpu.a = self.get(probe, channel)?,
            11 if length == 0 => self.put(probe, channel, self.cpu.a)?,
            5 | 7 | 9 | 11 => self.transfer(probe, channel, command, buffer, length)?,
            _ => return Err(NO_FUNCTION),
        }
        Ok(())
    }

    /// Commands 5 and 9 stop at the end of a line.
    fn transfer(
        &mut self,
        probe: &mut Probe,
        channel: usize,
        command: u8,
        buffer: u16,
        length: u16,
    ) -> Result<(), Snag> {
        while self.io.moved < length {
            let address = buffer.wrapping_add(self.io.moved);
            if command < 9 {
                let code = self.get(probe, channel)?;
                probe.access::<true>(Cell::ram(address), Access::Write);
                self.board.store(address, code);
            } else {
                self.put(probe, channel, self.board[address])?;
            }
            self.io.moved += 1;
            if command & 2 == 0 && self.board[address] == EOL {
                return Ok(());
            }
        }
        if command == 9 { self.put(probe, channel, EOL) } else { Ok(()) }
    }

    fn file_named(&self, title: u16) -> Result<Medium, Snag> {
        let title: String = (0..24)
            .map(|n| self.board[title.wrapping_add(n)])
            .take_while(|code| (b' '..0x80).contains(code))
            .map(char::from)
            .collect();
        title.split_once(':').and_then(|(_, name)| self.io.media.file(name.trim_end())).ok_or(BAD_NAME)
    }

    fn open(&mut self, title: u16, mode: u8, graphics: u8) -> Result<Device, Snag> {
        Ok(match self.board[title] {
            b'E' => Device::Editor,
            b'K' => Device::Keyboard,
            b'P' => Device::Printer,
            b'S' => self.board.open_screen(graphics, mode).map(|()| Device::Screen).ok_or(NO_ROOM)?,
            b'D' => {
                let medium = self.file_named(title)?;
                if mode == WRITES {
                    self.io.media.change(medium.clone()).clear();
                }
                let length = self.io.media.read(&medium)?.ok_or(NOT_FOUND)?.len();
                Device::Disk { medium, mode, position: if mode & APPENDS != 0 { length } else { 0 } }
            }
            _ => return Err(NO_DEVICE),
        })
    }

    fn get(&mut self, probe: &mut Probe, channel: usize) -> Result<u8, Snag> {
        match self.io.channels[channel].as_mut().ok_or(NOT_OPEN)? {
            Device::Editor => self.edit(probe),
            Device::Keyboard => Some(self.io.typed.pop_front().ok_or(Snag::NeedsKey)?)
                .filter(|&code| code != END_OF_INPUT)
                .ok_or(END_OF_FILE),
            Device::Screen => self.board.locate().ok_or(OFF_SCREEN),
            Device::Disk { medium, mode, position } if *mode & READS != 0 => {
                let code = *self.io.media.read(medium)?.and_then(|bytes| bytes.get(*position)).ok_or(END_OF_FILE)?;
                *position += 1;
                Ok(code)
            }
            _ => Err(WRITE_ONLY),
        }
    }

    fn edit(&mut self, probe: &mut Probe) -> Result<u8, Snag> {
        while self.io.line.back() != Some(&EOL) {
            let code = match self.io.typed.pop_front().ok_or(Snag::NeedsKey)? {
                END_OF_INPUT if self.io.line.is_empty() => return Err(END_OF_FILE),
                END_OF_INPUT => (self.io.typed.push_front(END_OF_INPUT), EOL).1,
                BACKSPACE if self.io.line.pop_back().is_none() => continue,
                code => code,
            };
            self.io.line.extend((code != BACKSPACE).then_some(code));
            self.board.print(code);
            probe.events.push((self.cycles(), Event::Echo(code)));
        }
        self.io.line.pop_front().ok_or(END_OF_FILE)
    }

    fn put(&mut self, probe: &mut Probe, channel: usize, code: u8) -> Result<(), Snag> {
        match self.io.channels[channel].as_mut().ok_or(NOT_OPEN)? {
            Device::Editor => {
                self.board.print(code);
                probe.events.push((self.cycles(), Event::Console(code)));
            }
            Device::Screen => self.board.plot(code).ok_or(OFF_SCREEN)?,
            Device::Printer => match self.io.media.change(Medium::Printer) {
                paper if paper.len() < LONGEST_FILE => paper.push(if code == EOL { b'\n' } else { code }),
                _ => return Err(DISK_FULL),
            },
            Device::Disk { medium, mode, position } if *mode & WRITES != 0 => {
                match self.io.media.change(medium.clone()) {
                    bytes if *position < bytes.len() => bytes[*position] = code,
                    // As in DOS 2, a file that is being updated cannot grow.
                    _ if *mode & READS != 0 => return Err(END_OF_FILE),
                    bytes if bytes.len() < LONGEST_FILE => bytes.push(code),
                    _ => return Err(DISK_FULL),
                }
                *position += 1;
            }
            _ => return Err(READ_ONLY),
        }
        Ok(())
    }
}
