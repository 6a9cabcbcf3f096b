//! The P-codes that read and write. Device 0 is the line buffer and the screen, 1 is single keys
//! and the printer, 128 is the graphics, those between are files, and any higher one is a string.

use std::collections::VecDeque;

use isa::Cycles;
use isa::r65::{Op, map};

use super::{R65, Snag, error};
use crate::{Access, Event, Halt, Probe};

const CR: u8 = b'\r';
const LF: u8 = b'\n';
const BACKSPACE: u8 = 0x08;
const PLOT_DEVICE: u16 = 128;
const LONGEST_LINE: usize = 255;
const LONGEST_STRING: i16 = 63;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Line {
    /// What is being typed.
    edited: Vec<u8>,
    /// What is left of the last whole line, with its CR.
    unread: VecDeque<u8>,
    /// Whether FNAM has shown its prompt.
    has_prompted: bool,
    /// What GETN has read so far.
    number: Vec<u8>,
    /// A CR waits to see whether an LF makes a line end of it.
    holds_cr: bool,
}

impl R65 {
    pub(super) fn transfer<const WATCH: bool>(&mut self, op: Op, probe: &mut Probe) -> Result<(), Snag> {
        let text: Vec<u8> = match op {
            Op::Prtc => vec![self.pop() as u8],
            Op::Prtn => self.pop().to_string().into(),
            Op::Prts => {
                let count = self.pop().clamp(0, 255) as u16;
                let text = (0..count).rev().map(|depth| self.stacked(depth) as u8).collect();
                self.sp = self.sp.wrapping_sub(2 * count);
                text
            }
            Op::Prti => {
                let last = (self.pc..self.bottom).find(|&at| self[at] > 0x7F).unwrap_or(self.pc);
                (self.pc..=last).map(|_| self.next_byte() & 0x7F).collect()
            }
            Op::Wrcp => {
                let string = self.pop();
                let first = self.character(string, 0, Access::Read)?;
                (first..=u16::MAX).map(|at| self[at]).take_while(|&code| code != 0).take(LONGEST_LINE).collect()
            }
            _ => return self.input_or_control(op, probe),
        };
        text.into_iter().try_for_each(|code| self.put::<WATCH>(code, probe))
    }

    fn input_or_control(&mut self, op: Op, probe: &mut Probe) -> Result<(), Snag> {
        match op {
            Op::Sdev => self.device = self.pop() as u16,
            Op::Rdev => self.device = 0,
            Op::Rlin => self.read_line(probe)?,
            Op::Getc => {
                let code = self.get(probe)?;
                self.push(code.into())?;
            }
            Op::Getn => self.read_number(probe)?,
            Op::Fnam => self.read_file_name(probe)?,
            _ => self.file_operation(op)?,
        }
        Ok(())
    }

    pub(super) fn finish(&mut self, probe: &mut Probe) {
        probe
            .events
            .extend(std::mem::take(&mut self.line.holds_cr).then_some((self.cycles + Cycles(1), Event::Console(CR))));
        probe.halt(Halt::Ended);
    }

    fn put<const WATCH: bool>(&mut self, code: u8, probe: &mut Probe) -> Result<(), Snag> {
        match self.device {
            0 => self.print(code, probe),
            1 => self.disk.print(code),
            PLOT_DEVICE => self.label(code),
            2..PLOT_DEVICE => self.disk.put(self.device, code)?,
            string => {
                let first = self.character(string as i16, 0, Access::Write)?;
                let mut places = (0..LONGEST_STRING).map(|index| first.wrapping_add_signed(index));
                let end = places.find(|&at| self[at] == 0).ok_or(error(91, "the string is too long"))?;
                self.write_byte::<WATCH>(probe, end, code);
                self.write_byte::<WATCH>(probe, end.wrapping_add(1), 0);
            }
        }
        Ok(())
    }

    fn print(&mut self, code: u8, probe: &mut Probe) {
        let held = std::mem::replace(&mut self.line.holds_cr, code == CR) && code != LF;
        let codes = held.then_some(CR).into_iter().chain((code != CR).then_some(code));
        probe.events.extend(codes.map(|code| (self.cycles + Cycles(1), Event::Console(code))));
        self.show(code);
    }

    fn key(&mut self) -> Result<u8, Snag> {
        let pressed = Some(std::mem::take(&mut self[map::KEYPRESSED])).filter(|&code| code != 0);
        pressed.or_else(|| self.typed.pop_front()).ok_or(Snag::NeedsKey)
    }

    fn get(&mut self, probe: &mut Probe) -> Result<u8, Snag> {
        match self.device {
            0 if self.line.unread.is_empty() => self.read_line(probe).and_then(|()| self.get(probe)),
            0 => Ok(self.line.unread.pop_front().unwrap_or(CR)),
            1 => self.key(),
            file => self.disk.get(file),
        }
    }

    fn read_line(&mut self, probe: &mut Probe) -> Result<(), Snag> {
        loop {
            let code = self.key()?;
            let (shown, echo): (&[u8], u8) = match code {
                CR => (b"\r\n", LF),
                BACKSPACE if self.line.edited.pop().is_some() => (b"\x03 \x03", code),
                b' '.. if self.line.edited.len() < LONGEST_LINE => (&[*self.line.edited.push_mut(code)], code),
                _ => continue,
            };
            shown.iter().for_each(|&code| self.show(code));
            probe.events.push((self.cycles + Cycles(1), Event::Echo(echo)));
            if code == CR {
                let line = std::mem::take(&mut self.line.edited);
                self.line.unread = line.trim_ascii_end().iter().copied().chain([CR]).collect();
                return Ok(());
            }
        }
    }

    /// It takes the first character after the number too. With no digits, it is 0.
    fn read_number(&mut self, probe: &mut Probe) -> Result<(), Snag> {
        loop {
            match (self.get(probe)?, self.line.number.is_empty()) {
                (b' ', true) => {}
                (code @ (b'+' | b'-'), true) | (code @ b'0'..=b'9', _) => self.line.number.push(code),
                _ => break,
            }
        }
        let text = std::mem::take(&mut self.line.number);
        let digits = text.iter().filter(|code| code.is_ascii_digit());
        let magnitude = digits.fold(0_i16, |sum, digit| sum.wrapping_mul(10).wrapping_add((digit - b'0').into()));
        self.push(if text.starts_with(b"-") { magnitude.wrapping_neg() } else { magnitude })
    }

    fn read_file_name(&mut self, probe: &mut Probe) -> Result<(), Snag> {
        if !std::mem::replace(&mut self.line.has_prompted, true) {
            b" = ".iter().for_each(|&code| self.print(code, probe));
        }
        self.read_line(probe)?;
        self.line.has_prompted = false;
        let line = String::from_utf8_lossy(&Vec::from(std::mem::take(&mut self.line.unread))).into_owned();
        self.set_name(map::FILNAM, super::arguments::FileSpec::parse(line.trim()).name);
        Ok(())
    }
}
