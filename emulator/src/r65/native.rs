//! Bytes of memory, some of which are devices, and the 6502 that CALL runs on them.

use isa::Cell;
use isa::r65::map;

use super::{CLOCKS_PER_PCODE, R65, Snag, State};
use crate::m6502::Bus;
use crate::{Access, Appetite, Fault, Probe};

/// Where the 6502's return leads: into the interpreter.
const INTERPRETER: u16 = 0x2000;

const fn failure(text: &'static str) -> Snag {
    Snag::Fault(Fault { number: None, text })
}

const NO_SYSTEM: Snag = failure("this calls the R65's own ROM or operating system, which retroide does not have");
const NO_CODE: Snag = failure("the machine code has run into a BRK, empty memory or an undocumented opcode");

struct Wiring<'m, const WATCH: bool>(&'m mut R65, &'m mut Probe);

impl<const WATCH: bool> Bus for Wiring<'_, WATCH> {
    fn read(&mut self, address: u16) -> u8 {
        self.0.read_byte::<WATCH>(self.1, address)
    }

    fn write(&mut self, address: u16, value: u8) {
        self.0.write_byte::<WATCH>(self.1, address, value);
    }
}

impl R65 {
    pub(super) fn read_byte<const WATCH: bool>(&mut self, probe: &mut Probe, address: u16) -> u8 {
        probe.access::<WATCH>(Cell::ram(address), Access::Read);
        match address {
            // A free-running timer, which programs use for chance.
            map::TIMER => {
                self.random = self.random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223 ^ self.cycles.0 as u32);
                self[address] = (self.random >> 24) as u8;
            }
            map::KEYPRESSED if self[address] == 0 => {
                self.appetite = if self.typed.is_empty() { Appetite::Polling } else { Appetite::None };
                self[address] = self.typed.pop_front().unwrap_or(0);
            }
            _ => {}
        }
        self[address]
    }

    pub(super) fn write_byte<const WATCH: bool>(&mut self, probe: &mut Probe, address: u16, value: u8) {
        probe.access::<WATCH>(Cell::ram(address), Access::Write);
        self[address] = value;
        if address == map::EMUCOM {
            self.command(value);
        }
    }

    /// PC stays on the CALA until the routine returns.
    pub(super) fn call_native(&mut self, probe: &mut Probe) -> Result<(), Snag> {
        let target = self.pop() as u16;
        if target == map::STOP {
            return self.abort(probe);
        }
        self.check_code(target)?;
        let mut cpu = self.cpu.clone();
        cpu.call(&mut Wiring::<false>(self, probe), target, INTERPRETER);
        (self.cpu, self.state, self.pc) = (cpu, State::Native, self.pc.wrapping_sub(1));
        Ok(())
    }

    fn abort(&mut self, probe: &mut Probe) -> Result<(), Snag> {
        let code = self[map::RUNERR];
        let text = match code {
            0 | 0xFF => {
                self.finish(probe);
                return Ok(());
            }
            0x88 => "the heap is full",
            0x91 => "the string is too long",
            0x92 => "only the newest string can be released",
            _ => "the program has aborted",
        };
        Err(super::error(code / 16 * 10 + code % 16, text))
    }

    fn check_code(&self, address: u16) -> Result<(), Snag> {
        match address {
            _ if self[address] != 0 => Ok(()),
            map::ROM.. | INTERPRETER..map::ORIGIN => Err(NO_SYSTEM),
            _ => Err(NO_CODE),
        }
    }

    /// Runs the 6502 for as long as a P-code takes.
    pub(super) fn run_native<const WATCH: bool>(&mut self, probe: &mut Probe) -> Result<(), Snag> {
        let mut clocks = 0;
        while clocks < CLOCKS_PER_PCODE && self.cpu.pc != INTERPRETER {
            self.check_code(self.cpu.pc)?;
            let mut cpu = self.cpu.clone();
            clocks += u32::from(cpu.step(&mut Wiring::<WATCH>(self, probe)).ok_or(NO_CODE)?);
            self.cpu = cpu;
        }
        if self.cpu.pc == INTERPRETER {
            (self.state, self.pc) = (State::Running, self.pc.wrapping_add(1));
        }
        Ok(())
    }
}
