//! A Nascom 2 with RAM from 0800H up, a cassette recorder and a PIO, under NAS-SYS.

mod bus;
mod keyboard;
mod monitor;
mod pio;
mod registers;
mod video;

use std::sync::Arc;

use isa::{Cell, Cycles, Disassembly, Space};

use crate::probe::Core;
use crate::z80::Z80;
use crate::{
    Appetite, Call, CallStack, Description, Halt, Input, Machine, Medium, Memory, Pins, Port, Probe, Screen, Setup,
    StackEntry, machine, probe,
};
use bus::{Board, Wiring};

const CLOCK_HZ: f64 = 4e6;
const ROM_BYTES: usize = 0x800;
/// Where the monitor leaves SP for a program.
const USER_STACK: u16 = 0x1000;
/// A monitor that has not come to its prompt by then never will.
const LONGEST_BOOT: Cycles = Cycles(20_000_000);
/// The stack pane looks no deeper.
const WORDS_SHOWN: u16 = 200;

const PORTS: [Port; 5] = [
    Port::new("PA", 8, true),
    Port::new("PB", 8, true),
    Port::new("ASTB", 1, false),
    Port::new("BSTB", 1, false),
    Port::new("NMI", 1, false),
];
const NMI_PIN: usize = 4;
const NMI_SOURCE: u8 = 2;

#[derive(Clone, PartialEq)]
struct Nascom {
    cpu: Z80,
    board: Board,
    nmi_is_high: bool,
    nmi_is_pending: bool,
    /// Which is when any interrupt was asked for.
    pins_changed_at: Cycles,
    description: Arc<Description>,
}

pub(crate) fn build(setup: &Setup) -> Result<Box<dyn Machine>, String> {
    let description = Description {
        cycles_per_second: setup.clock_hz.unwrap_or(CLOCK_HZ),
        registers: registers::REGISTERS,
        memories: vec![Memory { space: Space::Ram, size: 0x1_0000, regions: &[] }],
        code: Space::Ram,
        ports: &PORTS,
        interrupts: &["pioa", "piob", "nmi"],
        stack_levels: None,
        console: Some(video::console()),
    };
    let (cpu, board) = (Z80::default(), Board::new(setup)?);
    let mut nascom = Nascom {
        cpu,
        board,
        nmi_is_high: true,
        nmi_is_pending: false,
        pins_changed_at: Cycles(0),
        description: Arc::new(description),
    };
    if nascom.run(&mut Probe::default(), LONGEST_BOOT) == Halt::Time {
        return Err("the ROM never waits for a key, so it does not seem to be NAS-SYS".into());
    }
    nascom.start(setup);
    Ok(Box::new(nascom))
}

impl Nascom {
    /// Does what the monitor's R and E commands would, and starts the clock.
    fn start(&mut self, setup: &Setup) {
        setup.image.bytes().for_each(|(address, byte)| self.board.memory[usize::from(address)] = byte);
        self.cpu = Z80::default();
        (self.cpu.pc, self.cpu.sp) = (setup.image.entry, USER_STACK);
        (self.board.cycles, self.board.calls, self.board.keyboard) = Default::default();
    }

    fn word(&self, address: u16) -> u16 {
        u16::from_le_bytes([self.board.peek(address), self.board.peek(address.wrapping_add(1))])
    }

    #[cold]
    fn enter_handler<const WATCH: bool>(&mut self, probe: &mut Probe) {
        let site = self.cpu.pc;
        let request = if std::mem::take(&mut self.nmi_is_pending) { None } else { self.board.pio.acknowledge() };
        let bus = &mut Wiring::<WATCH> { board: &mut self.board, probe, site };
        let (source, states) = match request {
            Some((port, vector)) => (port, self.cpu.interrupt(bus, vector)),
            None => (NMI_SOURCE, self.cpu.non_maskable_interrupt(bus)),
        };
        self.board.cycles += states;
        self.board.calls.descend(Call { site, slot: self.cpu.sp, interrupt: Some(source), context: 0 });
        probe.entered(source, self.pins_changed_at, self.board.cycles);
    }
}

impl Core for Nascom {
    #[inline(always)]
    fn interrupt<const WATCH: bool>(&mut self, probe: &mut Probe) -> bool {
        if !(self.nmi_is_pending | self.board.pio.is_requesting | self.cpu.halted) {
            return false;
        }
        if self.nmi_is_pending || self.board.pio.is_requesting && self.cpu.accepts_interrupt() {
            self.enter_handler::<WATCH>(probe);
            return true;
        }
        if self.cpu.halted {
            self.board.cycles += self.cpu.idle();
            if !self.cpu.iff1 {
                probe.halt(Halt::Ended);
            }
        }
        self.cpu.halted
    }

    #[inline(always)]
    fn instruction<const WATCH: bool>(&mut self, probe: &mut Probe) {
        let site = self.cpu.pc;
        let states = self.cpu.step(&mut Wiring::<WATCH> { board: &mut self.board, probe, site });
        self.board.cycles += states;
    }
}

impl Machine for Nascom {
    fn description(&self) -> &Description {
        &self.description
    }

    fn run(&mut self, probe: &mut Probe, until: Cycles) -> Halt {
        probe::run(self, probe, until)
    }

    fn apply(&mut self, input: &Input) {
        if let Input::Drive { .. } = input
            && !self.board.pio.is_requesting
        {
            self.pins_changed_at = self.board.cycles;
        }
        match *input {
            Input::Drive { port: NMI_PIN, level, .. } => {
                self.nmi_is_pending |= self.nmi_is_high && level & 1 == 0;
                self.nmi_is_high = level & 1 != 0;
            }
            Input::Drive { port: port @ 0..2, mask, level } => self.board.pio.drive(port, mask, level),
            Input::Drive { port, level, .. } => self.board.pio.strobe(port - 2, level & 1 != 0),
            Input::Poke { cell, ref bytes } => {
                (0..).zip(bytes).for_each(|(n, &byte)| self.board.memory[usize::from(cell.offset(n).address)] = byte)
            }
            Input::SetRegister { index, value } => registers::set(self, index, value),
            Input::SetLatch { port, value } => self.board.pio.write(port, value),
            Input::Type(ref codes) => self.board.keyboard.queue(codes),
            Input::Mount(..) => {}
            Input::Unwind { depth } => self.board.calls.truncate(depth),
        }
    }

    #[inline]
    fn cycles(&self) -> Cycles {
        self.board.cycles
    }

    #[inline]
    fn pc(&self) -> u16 {
        self.cpu.pc
    }

    fn register(&self, index: usize) -> u16 {
        registers::get(self, index)
    }

    fn peek(&self, cell: Cell) -> u8 {
        self.board.peek(cell.address)
    }

    fn pins(&self, index: usize) -> Pins {
        let single = |is_high: bool| Pins { latch: 1, outside: is_high.into(), level: is_high.into() };
        match index {
            0..2 => self.board.pio.pins(index),
            NMI_PIN => single(self.nmi_is_high),
            _ => single(self.board.pio.strobe_is_high(index - 2)),
        }
    }

    fn disassemble(&self, address: u16) -> Disassembly {
        monitor::disassemble(address, |at| self.board.peek(at))
    }

    fn calls(&self) -> &CallStack {
        &self.board.calls
    }

    /// The place of the routine's return address.
    fn frame_base(&self, depth: usize) -> u16 {
        depth
            .checked_sub(1)
            .and_then(|call| self.board.calls.as_slice().get(call))
            .map_or(self.cpu.sp, |call| call.slot)
    }

    /// From SP up to the oldest return address, or with no call open to the next page.
    fn stack(&self) -> Vec<StackEntry> {
        let (sp, calls) = (self.cpu.sp, &self.board.calls);
        let bytes = calls
            .as_slice()
            .first()
            .map_or(sp.wrapping_neg() & 0xFF, |call| call.slot.wrapping_sub(sp).wrapping_add(2));
        let entry =
            |address: u16| StackEntry { address, value: self.word(address), call: calls.find(address), role: "" };
        (0..WORDS_SHOWN.min(bytes / 2)).map(|n| entry(sp.wrapping_add(2 * n))).collect()
    }

    fn screen(&self) -> Option<Screen> {
        Some(video::screen(&self.board.memory[..], self.word(monitor::CURSOR), self.description.console.as_ref()?))
    }

    fn appetite(&self) -> Appetite {
        self.board.keyboard.appetite
    }

    fn written(&self) -> Vec<(Medium, Vec<u8>)> {
        self.board.tape.recording().map(|bytes| (Medium::Tape, bytes)).into_iter().collect()
    }

    fn snapshot(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn same_as(&self, other: &dyn Machine) -> bool {
        machine::same(self, other)
    }
}
