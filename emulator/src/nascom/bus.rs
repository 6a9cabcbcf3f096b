//! What the CPU is wired to: memory and the ports.

use std::sync::Arc;

use isa::{Cell, Cycles};

use super::keyboard::Keyboard;
use super::pio::Pio;
use super::{ROM_BYTES, monitor};
use crate::z80::Bus;
use crate::{Access, Appetite, Call, CallStack, Event, Halt, Probe, Setup};

// The bits of port 0.
const NEXT_ROW: u8 = 0x01;
const FIRST_ROW: u8 = 0x02;
const TAPE_LED: u8 = 0x10;
// Those of port 2.
const RECEIVED: u8 = 0x80;
const TRANSMITTER_EMPTY: u8 = 0x40;

/// No cassette holds more; what is sent beyond it is lost, as it would be.
const LONGEST_TAPE: usize = 1 << 20;

/// What is recorded goes on the end, and is played back in its turn.
#[derive(Clone, Default, PartialEq)]
pub struct Tape {
    bytes: Arc<Vec<u8>>,
    played: usize,
    is_changed: bool,
}

impl Tape {
    pub fn recording(&self) -> Option<Vec<u8>> {
        self.is_changed.then(|| self.bytes.to_vec())
    }

    fn next(&self) -> Option<u8> {
        self.bytes.get(self.played).copied()
    }
}

#[derive(Clone, PartialEq)]
pub struct Board {
    pub cycles: Cycles,
    pub memory: Box<[u8; 0x1_0000]>,
    pub calls: CallStack,
    pub keyboard: Keyboard,
    pub pio: Pio,
    pub tape: Tape,
    port0: u8,
    has_own_rom: bool,
}

impl Board {
    pub fn new(setup: &Setup) -> Result<Board, String> {
        let rom = setup.rom.as_deref().unwrap_or(&monitor::ROM);
        if rom.len() > ROM_BYTES {
            return Err(format!("NAS-SYS takes {ROM_BYTES} bytes, but the ROM has {}", rom.len()));
        }
        let mut memory = Box::new([0; 0x1_0000]);
        memory[..rom.len()].copy_from_slice(rom);

        Ok(Board {
            cycles: Cycles(0),
            memory,
            calls: CallStack::default(),
            keyboard: Keyboard::default(),
            pio: Pio::default(),
            tape: Tape { bytes: Arc::new(setup.tape.clone()), ..Tape::default() },
            port0: 0,
            has_own_rom: setup.rom.is_some(),
        })
    }

    #[inline(always)]
    pub fn peek(&self, address: u16) -> u8 {
        self.memory[usize::from(address)]
    }

    fn instruction_at(&self, address: u16) -> [u8; 2] {
        [self.peek(address), self.peek(address.wrapping_add(1))]
    }

    /// The recorder plays only while its LED asks for it.
    fn tape_byte(&self) -> Option<u8> {
        self.tape.next().filter(|_| self.port0 & TAPE_LED != 0)
    }

    /// Whether only a key can end what the program is doing.
    fn is_blocked(&self) -> bool {
        let mut newest = self.calls.as_slice().iter().rev().take(12);
        newest.any(|call| monitor::waits_for_a_key(self.instruction_at(call.site)))
            || self.port0 & TAPE_LED != 0 && self.tape.next().is_none()
    }
}

/// The board for the time of one instruction, with the probe that watches it.
pub struct Wiring<'b, const WATCH: bool> {
    pub board: &'b mut Board,
    pub probe: &'b mut Probe,
    pub site: u16,
}

impl<const WATCH: bool> Wiring<'_, WATCH> {
    /// No instruction that the world can see is quicker than this.
    fn tell(&mut self, event: Event) {
        self.probe.tell(self.board.cycles + Cycles(10), event);
    }

    fn control(&mut self, value: u8) {
        let rising = value & !std::mem::replace(&mut self.board.port0, value);
        if rising & FIRST_ROW != 0 {
            let is_blocked = self.board.is_blocked();
            self.board.keyboard.start_scan(self.board.cycles, is_blocked);
            if self.board.keyboard.appetite == Appetite::Waiting {
                self.probe.halt(Halt::Waiting);
            }
        } else if rising & NEXT_ROW != 0 {
            self.board.keyboard.next_row();
        }
    }

    /// The ways into the monitor are the same whichever ROM it is, so they are watched from here.
    #[cold]
    fn restart(&mut self, target: u16, a: u8) {
        let [_, routine] = self.board.instruction_at(self.site);
        match target {
            monitor::ROUT => self.tell(Event::Console(a)),
            monitor::RESET | monitor::BRKPT => self.probe.halt(Halt::Ended),
            monitor::SCAL if routine == monitor::MRET => self.probe.halt(Halt::Ended),
            monitor::SCAL if !self.board.has_own_rom && !monitor::is_built_in(routine) => {
                self.probe.halt(Halt::Fault(monitor::MISSING))
            }
            _ => {}
        }
    }
}

impl<const WATCH: bool> Bus for Wiring<'_, WATCH> {
    #[inline(always)]
    fn fetch(&mut self, address: u16) -> u8 {
        self.board.peek(address)
    }

    #[inline(always)]
    fn read(&mut self, address: u16) -> u8 {
        self.probe.access::<WATCH>(Cell::ram(address), Access::Read);
        self.board.peek(address)
    }

    #[inline(always)]
    fn write(&mut self, address: u16, value: u8) {
        if usize::from(address) >= ROM_BYTES {
            self.probe.access::<WATCH>(Cell::ram(address), Access::Write);
            self.board.memory[usize::from(address)] = value;
        }
    }

    fn input(&mut self, port: u16) -> u8 {
        match port as u8 {
            0 => self.board.keyboard.row(),
            1 => self.board.tape_byte().inspect(|_| self.board.tape.played += 1).unwrap_or(0),
            2 => TRANSMITTER_EMPTY | self.board.tape_byte().map_or(0, |_| RECEIVED),
            port @ (4 | 5) => self.board.pio.read(usize::from(port - 4)),
            _ => 0xFF,
        }
    }

    fn output(&mut self, port: u16, value: u8) {
        match port as u8 {
            0 => self.control(value),
            1 if self.board.tape.bytes.len() < LONGEST_TAPE => {
                Arc::make_mut(&mut self.board.tape.bytes).push(value);
                self.board.tape.is_changed = true;
            }
            port @ (4 | 5) => {
                self.board.pio.write(usize::from(port - 4), value);
                self.tell(Event::Write {
                    port: port - 4,
                    value,
                    level: self.board.pio.pins(usize::from(port - 4)).level,
                });
            }
            port @ (6 | 7) => {
                self.board.pio.control(usize::from(port - 6), value);
                self.tell(Event::Level { port: port - 6, level: self.board.pio.pins(usize::from(port - 6)).level });
            }
            _ => {}
        }
    }

    #[inline(always)]
    fn called(&mut self, slot: u16, target: u16, a: u8) {
        self.board.calls.descend(Call { site: self.site, slot, interrupt: None, context: 0 });
        if target <= monitor::ROUT {
            self.restart(target, a);
        }
    }

    #[inline(always)]
    fn popped(&mut self, slot: u16, returns: bool) {
        if let Some(call) = self.board.calls.ascend(slot, returns) {
            if call.interrupt.is_some() {
                self.tell(Event::Leave);
            }
            self.probe.returned(self.board.calls.depth());
        }
    }

    fn reti(&mut self) {
        self.board.pio.reti();
    }
}
