//! The memory map, and the wiring of the devices to IRQ.

use isa::{Cell, Cycles};

use super::acia::Acia;
use super::pia::Side;
use super::ptm::Ptm;
use crate::{Access, Appetite, Bus, Event, Halt, Pins, Port, Probe, Setup};

const USUAL_ROM: u16 = 0x8000;
const USUAL_CONSOLE: u16 = 0xFF00;
const PIA: u16 = 0xFF10;
const PTM: u16 = 0xFF20;

pub const PORTS: [Port; 9] = [
    Port::new("PA", 8, true),
    Port::new("PB", 8, true),
    Port::new("CA1", 1, false),
    Port::new("CB1", 1, false),
    Port::new("CA2", 1, false),
    Port::new("CB2", 1, false),
    Port::new("FIRQ", 1, false),
    Port::new("NMI", 1, false),
    Port::new("TIMER", 3, false),
];
const FIRQ_PIN: usize = 6;
const TIMER_PINS: usize = 8;

#[derive(Clone, PartialEq)]
pub struct Board {
    pub memory: Box<[u8; 0x1_0000]>,
    pub cycles: Cycles,
    rom: u16,
    console: u16,
    pub acia: Acia,
    pub pia: [Side; 2],
    pub ptm: Ptm,
    /// The pins of FIRQ and NMI. A fall of either is latched until the CPU takes it.
    is_low: [bool; 2],
    /// Since when IRQ, FIRQ and NMI have been asked for.
    pub requests: [Option<Cycles>; 3],
    /// When the CPU must next look at those.
    pub due: Cycles,
}

impl Board {
    pub fn new(setup: &Setup) -> Board {
        let (acia, pia, ptm, is_low, requests, cycles, due) = Default::default();
        let (rom, console) = (setup.rom_start.unwrap_or(USUAL_ROM), setup.console.unwrap_or(USUAL_CONSOLE));
        let mut board =
            Board { memory: Box::new([0; 0x1_0000]), cycles, rom, console, acia, pia, ptm, is_low, requests, due };
        board.memory[usize::from(rom)..].fill(0xFF);
        setup.image.bytes().for_each(|(address, byte)| board.memory[usize::from(address)] = byte);
        board
    }

    pub fn pins(&self, port: usize) -> Pins {
        match port {
            0..2 => self.pia[port].pins(),
            2..FIRQ_PIN => self.pia[port % 2].line(port / 2 - 1),
            TIMER_PINS => Pins { latch: self.ptm.outputs(), outside: 7, level: self.ptm.outputs() },
            _ => Pins {
                latch: 1,
                outside: (!self.is_low[port - FIRQ_PIN]).into(),
                level: (!self.is_low[port - FIRQ_PIN]).into(),
            },
        }
    }

    pub fn drive(&mut self, port: usize, mask: u8, level: u8) {
        match (port, level & 1 == 0) {
            (0..2, _) => self.pia[port].held_low = self.pia[port].held_low & !mask | !level & mask,
            (2..FIRQ_PIN, is_low) => self.pia[port % 2].drive_line(port / 2 - 1, is_low),
            (TIMER_PINS, _) => {}
            (_, is_low) => {
                if !std::mem::replace(&mut self.is_low[port - FIRQ_PIN], is_low) && is_low {
                    self.requests[1 + port - FIRQ_PIN].get_or_insert(self.cycles);
                }
            }
        }
    }

    /// Works out IRQ anew. If it has just been asked for, that was at `since`.
    pub fn review(&mut self, since: Cycles) {
        let is_asked =
            self.acia.is_requesting() || self.ptm.is_requesting() || self.pia.iter().any(Side::is_requesting);
        self.requests[0] = is_asked.then(|| self.requests[0].unwrap_or(since));
        self.due = if self.requests == [None; 3] { self.ptm.due() } else { Cycles(0) };
    }

    /// Does `work`, and tells of the pins that it changes.
    pub fn change(&mut self, probe: &mut Probe, work: impl FnOnce(&mut Board) -> Option<Event>) {
        let (before, since) = (
            std::array::from_fn::<_, { PORTS.len() }, _>(|port| self.pins(port).level),
            self.ptm.due().min(self.cycles),
        );
        self.ptm.catch_up(self.cycles);
        let event = work(self);
        let changed = (0..PORTS.len()).filter(|&port| {
            self.pins(port).level != before[port]
                && !matches!(event, Some(Event::Write { port: own, .. }) if usize::from(own) == port)
        });
        let levels = changed.map(|port| Event::Level { port: port as u8, level: self.pins(port).level });
        event.into_iter().chain(levels).for_each(|event| probe.tell(self.cycles, event));
        self.review(since);
    }

    #[inline(always)]
    fn is_device(&self, address: u16) -> bool {
        address >= PIA || address.wrapping_sub(self.console) < 2
    }

    pub fn peek(&self, address: u16) -> u8 {
        match address {
            _ if address.wrapping_sub(self.console) < 2 => self.acia.peek(address - self.console),
            PIA..0xFF14 => self.pia[usize::from(address >> 1 & 1)].peek(address & 1),
            PTM..0xFF28 => self.ptm.peek(address & 7, self.cycles),
            _ => self.memory[usize::from(address)],
        }
    }

    #[cold]
    fn read_device(&mut self, probe: &mut Probe, address: u16) -> u8 {
        let value = self.peek(address);
        self.change(probe, |board| match address {
            _ if address.wrapping_sub(board.console) < 2 => {
                board.acia.read(address - board.console, board.cycles, board.ptm.armed() != 0)
            }
            PIA..0xFF14 => (board.pia[usize::from(address >> 1 & 1)].read(address & 1), None).1,
            PTM..0xFF28 => (board.ptm.read(address & 7, board.cycles), None).1,
            _ => None,
        });
        if address == self.console && self.acia.appetite == Appetite::Waiting {
            probe.halt(Halt::Waiting);
        }
        value
    }

    #[cold]
    fn write_device(&mut self, probe: &mut Probe, address: u16, value: u8) {
        self.change(probe, |board| match address {
            _ if address.wrapping_sub(board.console) < 2 => board.acia.write(address - board.console, value),
            PIA..0xFF14 => {
                let (port, side) = (address as u8 >> 1 & 1, &mut board.pia[usize::from(address >> 1 & 1)]);
                side.write(address & 1, value);
                side.is_port(address & 1).then(|| Event::Write { port, value, level: side.pins().level })
            }
            PTM..0xFF28 => (board.ptm.write(address & 7, value, board.cycles), None).1,
            _ => None,
        });
    }
}

pub struct Wiring<'b, const WATCH: bool>(pub &'b mut Board, pub &'b mut Probe);

impl<const WATCH: bool> Bus for Wiring<'_, WATCH> {
    #[inline(always)]
    fn read(&mut self, address: u16) -> u8 {
        self.1.access::<WATCH>(Cell::ram(address), Access::Read);
        if self.0.is_device(address) {
            self.0.read_device(self.1, address)
        } else {
            self.0.memory[usize::from(address)]
        }
    }

    #[inline(always)]
    fn write(&mut self, address: u16, value: u8) {
        self.1.access::<WATCH>(Cell::ram(address), Access::Write);
        if self.0.is_device(address) {
            self.0.write_device(self.1, address, value);
        } else if address < self.0.rom {
            self.0.memory[usize::from(address)] = value;
        }
    }
}
