//! An 8048 with 256 bytes of XRAM and an 8243 expander.

mod cpu;
mod ports;
mod registers;
mod timer;
#[cfg(test)]
mod vectors;

use std::sync::Arc;

use isa::mcs48::{BANK1, CLOCKS_PER_CYCLE, STACK};
use isa::{Cell, Cycles, Disassembly, Space};

use crate::{
    CallStack, Description, Halt, Input, Machine, Memory, Pins, Probe, Region, Setup, StackEntry, machine, probe,
};
use ports::{PORTS, Ports};
use timer::Timer;

const CY: u8 = 0x80;
const AC: u8 = 0x40;
const F0: u8 = 0x20;
const BS: u8 = 0x10;
const SP: u8 = 0x07;

const ROM_BYTES: usize = 0x1000;
const USUAL_CRYSTAL_HZ: f64 = 5_990_400.0;

const REGIONS: &[Region] = &[
    Region { name: "bank 0", range: 0..8, selected_by: Some(("BS", 0)) },
    Region { name: "stack", range: STACK.start as u16..STACK.end as u16, selected_by: None },
    Region { name: "bank 1", range: BANK1 as u16..BANK1 as u16 + 8, selected_by: Some(("BS", 1)) },
];

#[derive(Clone, PartialEq)]
struct Mcs48 {
    cycles: Cycles,
    pc: u16,
    a: u8,
    psw: u8,
    f1: bool,
    /// The memory bank flip-flop, which the next JMP or CALL copies to bit 11.
    dbf: bool,
    int_enabled: bool,
    /// Since when INT has asked for the interrupt that is next to be taken.
    int_since: Cycles,
    /// Set from an interrupt to the next RETR.
    in_handler: bool,
    clock_out: bool,
    timer: Timer,
    ports: Ports,
    /// Pointer bits beyond the size of RAM are dropped.
    ram_mask: u8,
    ram: [u8; 256],
    xram: [u8; 256],
    /// The cells of RAM that have been written, or reported as read too soon.
    is_set: [bool; 256],
    /// A, R0, R1 and F1 as the last interrupt found them.
    interrupted: [u8; 4],
    /// When the last RETR ended.
    returned_at: Cycles,
    rom: Arc<[u8; ROM_BYTES]>,
    calls: CallStack,
    end: Option<u16>,
    checks: bool,
    description: Arc<Description>,
}

pub(crate) fn build(setup: &Setup) -> Result<Box<dyn Machine>, String> {
    Ok(Box::new(Mcs48::new(setup)))
}

impl Mcs48 {
    fn new(setup: &Setup) -> Mcs48 {
        // The smallest member of the family that has room for the image.
        let fitting = (setup.image.end().max(0x400).next_power_of_two() / 16).min(256);
        let ram_bytes = setup.ram_bytes.unwrap_or(fitting).clamp(64, 256);
        let description = Description {
            cycles_per_second: setup.clock_hz.unwrap_or(USUAL_CRYSTAL_HZ) / f64::from(CLOCKS_PER_CYCLE),
            registers: registers::REGISTERS,
            memories: vec![
                Memory { space: Space::Ram, size: ram_bytes, regions: REGIONS },
                Memory { space: Space::Xram, size: 256, regions: &[] },
                Memory { space: Space::Rom, size: ROM_BYTES, regions: &[] },
            ],
            code: Space::Rom,
            ports: &PORTS,
            interrupts: &["external", "timer"],
            stack_levels: Some(8),
            console: None,
        };
        Mcs48 {
            cycles: Cycles(0),
            pc: 0,
            a: 0,
            psw: 0x08,
            f1: false,
            dbf: false,
            int_enabled: false,
            int_since: Cycles(0),
            in_handler: false,
            clock_out: false,
            timer: Timer::default(),
            ports: Ports::default(),
            ram_mask: (ram_bytes.next_power_of_two() - 1) as u8,
            ram: [0; 256],
            xram: [0; 256],
            is_set: [false; 256],
            interrupted: [0; 4],
            returned_at: Cycles::NEVER,
            rom: Arc::new(std::array::from_fn(|at| setup.image.get(at as u16).unwrap_or(0))),
            calls: CallStack::default(),
            end: setup.end,
            checks: setup.checks,
            description: Arc::new(description),
        }
    }

    fn poke(&mut self, cell: Cell, value: u8) {
        let low = cell.address as u8;
        match cell.space {
            Space::Ram => {
                (self.ram[usize::from(low & self.ram_mask)], self.is_set[usize::from(low & self.ram_mask)]) =
                    (value, true)
            }
            Space::Xram => self.xram[usize::from(low)] = value,
            _ => Arc::make_mut(&mut self.rom)[usize::from(cell.address) % ROM_BYTES] = value,
        }
    }
}

impl Machine for Mcs48 {
    fn description(&self) -> &Description {
        &self.description
    }

    fn run(&mut self, probe: &mut Probe, until: Cycles) -> Halt {
        probe::run(self, probe, until)
    }

    fn apply(&mut self, input: &Input) {
        match *input {
            Input::Drive { port, mask, level } => {
                if port == ports::INT && self.ports.is_high(port) {
                    self.int_since = self.cycles;
                }
                let outside = &mut self.ports.outside[port];
                *outside = ((*outside & !mask) | (level & mask)) & PORTS[port].mask();
            }
            Input::Poke { cell, ref bytes } => (0..).zip(bytes).for_each(|(n, &byte)| self.poke(cell.offset(n), byte)),
            Input::SetRegister { index, value } => registers::set(self, index, value),
            Input::SetLatch { port, value } => self.ports.write(port, value),
            Input::Unwind { depth } => self.calls.truncate(depth),
            Input::Type(_) | Input::Mount(..) => {}
        }
    }

    #[inline]
    fn cycles(&self) -> Cycles {
        self.cycles
    }

    #[inline]
    fn pc(&self) -> u16 {
        self.pc
    }

    fn register(&self, index: usize) -> u16 {
        registers::get(self, index)
    }

    fn peek(&self, cell: Cell) -> u8 {
        let low = cell.address as u8;
        match cell.space {
            Space::Ram => self.ram[usize::from(low & self.ram_mask)],
            Space::Xram => self.xram[usize::from(low)],
            _ => self.rom(cell.address),
        }
    }

    fn pins(&self, index: usize) -> Pins {
        self.ports.pins(index)
    }

    fn disassemble(&self, address: u16) -> Disassembly {
        isa::mcs48::disassemble(address, |at| self.rom(at))
    }

    fn calls(&self) -> &CallStack {
        &self.calls
    }

    /// The 8048 has no frames, but each caller had its register bank.
    fn frame_base(&self, depth: usize) -> u16 {
        self.calls.as_slice().get(depth).map_or(self.bank().into(), |call| call.context)
    }

    fn stack(&self) -> Vec<StackEntry> {
        // With eight levels in use, SP has come round to where it is with none.
        let levels = self.calls.depth().max((self.psw & SP).into()) as u8;
        (1..=levels)
            .map(|back| {
                let slot = STACK.start + 2 * (self.psw.wrapping_sub(back) & SP);
                let (low, high) = (self.ram[usize::from(slot)], self.ram[usize::from(slot) + 1]);
                let value = u16::from_le_bytes([low, high & 0x0F]);
                let call = self.calls.find(slot.into());
                let role = if call.is_none() { "abandoned" } else { "" };
                StackEntry { address: slot.into(), value, call, role }
            })
            .collect()
    }

    fn snapshot(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn same_as(&self, other: &dyn Machine) -> bool {
        machine::same(self, other)
    }
}
