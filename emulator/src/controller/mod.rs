//! A 6809 control board at 1 MHz: RAM, ROM, a 6850 for the console, a 6821 and a 6840.

mod acia;
mod board;
mod pia;
mod ptm;

use std::sync::Arc;

use isa::{Cell, Cycles, Disassembly, Space};

use crate::description::registers;
use crate::m6809::{Effect, F, I, M6809};
use crate::probe::Core;
use crate::{
    Appetite, Call, CallStack, Description, Event, Fault, Halt, Input, Machine, Memory, Pins, Probe, Register, Setup,
    StackEntry, machine, probe,
};
use board::{Board, Wiring};

const RESET: u16 = 0xFFFE;
/// By source: its vector, the bit that masks it, and the bits that it sets.
const SOURCES: [(u16, u8, u8); 3] = [(0xFFF8, I, I), (0xFFF6, F, I | F), (0xFFFC, 0, I | F)];
const FIRQ: usize = 1;
const WORDS_SHOWN: usize = 100;

#[derive(Clone, PartialEq)]
pub(crate) struct Controller {
    cpu: M6809,
    board: Board,
    /// Set after SYNC or CWAI, with whether the registers are stacked.
    waiting: Option<bool>,
    calls: CallStack,
    /// The highest that S and U have been set to.
    tops: [u16; 2],
    description: Arc<Description>,
}

fn flag(machine: &mut Controller, bit: u8, value: u16) {
    machine.cpu.cc = machine.cpu.cc & !(1 << bit) | (value as u8 & 1) << bit;
}

registers! {
    m: Controller, v;
    Register::new("PC", 16), m.cpu.pc, (m.cpu.pc, m.waiting) = (v, None);
    Register::new("D", 16), m.cpu.d(), m.cpu.set_d(v);
    Register::new("X", 16), m.cpu.x, m.cpu.x = v;
    Register::new("Y", 16), m.cpu.y, m.cpu.y = v;
    Register::new("U", 16), m.cpu.u, m.cpu.u = v;
    Register::new("S", 16), m.cpu.s, m.cpu.s = v;
    Register::new("DP", 8), m.cpu.dp, m.cpu.dp = v as u8;
    Register::new("E", 1), m.cpu.cc >> 7, flag(m, 7, v);
    Register::new("F", 1), m.cpu.cc >> 6 & 1, flag(m, 6, v);
    Register::new("H", 1), m.cpu.cc >> 5 & 1, flag(m, 5, v);
    Register::new("I", 1), m.cpu.cc >> 4 & 1, flag(m, 4, v);
    Register::new("N", 1), m.cpu.cc >> 3 & 1, flag(m, 3, v);
    Register::new("Z", 1), m.cpu.cc >> 2 & 1, flag(m, 2, v);
    Register::new("V", 1), m.cpu.cc >> 1 & 1, flag(m, 1, v);
    Register::new("C", 1), m.cpu.cc & 1, flag(m, 0, v);
    Register::alias("A", 8), m.cpu.a, m.cpu.a = v as u8;
    Register::alias("B", 8), m.cpu.b, m.cpu.b = v as u8;
    Register::alias("CC", 8), m.cpu.cc, m.cpu.cc = v as u8;
}

pub(crate) fn build(setup: &Setup) -> Result<Box<dyn Machine>, String> {
    let description = Description {
        // E is a quarter of the crystal.
        cycles_per_second: setup.clock_hz.map_or(1e6, |crystal| crystal / 4.0),
        registers: REGISTERS,
        memories: vec![Memory { space: Space::Ram, size: 0x1_0000, regions: &[] }],
        code: Space::Ram,
        ports: &board::PORTS,
        interrupts: &["irq", "firq", "nmi"],
        stack_levels: None,
        console: Some(acia::console()),
    };
    let (cpu, calls, tops) = Default::default();
    let mut controller =
        Controller { cpu, board: Board::new(setup), waiting: None, calls, tops, description: Arc::new(description) };
    (controller.cpu.pc, controller.cpu.cc) =
        (setup.image.get(RESET).map_or(setup.image.entry, |_| controller.word(RESET)), I | F);
    Ok(Box::new(controller))
}

impl Controller {
    fn word(&self, address: u16) -> u16 {
        u16::from_be_bytes([self.board.peek(address), self.board.peek(address.wrapping_add(1))])
    }

    /// Tells whether the time has gone on something other than an instruction.
    #[cold]
    fn attend<const WATCH: bool>(&mut self, probe: &mut Probe) -> bool {
        if self.board.ptm.due() <= self.board.cycles {
            self.board.change(probe, |_| None);
        }
        // NMI waits until there is a stack.
        let is_open = |source: &usize| {
            self.board.requests[*source].is_some() && self.cpu.cc & SOURCES[*source].1 == 0 && self.cpu.s != 0
        };
        let Some(source) = (0..SOURCES.len()).rfind(is_open) else {
            self.waiting.take_if(|has_stacked| !*has_stacked && self.board.requests != [None; 3]);
            self.board.cycles += u8::from(self.waiting.is_some());
            return self.waiting.is_some();
        };
        let ((vector, _, masks), site, top) = (SOURCES[source], self.cpu.pc, self.cpu.s);
        let requested = self.board.requests[source].take().unwrap_or_default();
        let bus = &mut Wiring::<WATCH>(&mut self.board, probe);
        let (slot, cycles) = match self.waiting.take() {
            Some(true) => (self.cpu.vector(bus, vector, masks), (top.wrapping_add(10), 4)).1,
            _ => (top.wrapping_sub(2), self.cpu.interrupt(bus, vector, source == FIRQ, masks)),
        };
        self.board.cycles += cycles;
        self.board.review(self.board.cycles);
        self.calls.descend(Call { site, slot, interrupt: Some(source as u8), context: self.cpu.y });
        probe.entered(source as u8, requested, self.board.cycles);
        true
    }

    #[inline(never)]
    fn follow(&mut self, probe: &mut Probe, site: u16, old_s: u16, effect: Effect) {
        match effect {
            Effect::Called => {
                self.calls.descend(Call { site, slot: old_s.wrapping_sub(2), interrupt: None, context: self.cpu.y })
            }
            Effect::Returned if let Some(call) = self.calls.ascend(self.cpu.s.wrapping_sub(2), true) => {
                probe.events.extend(call.interrupt.map(|_| (self.board.cycles, Event::Leave)));
                probe.returned(self.calls.depth());
            }
            Effect::SetStack => self.tops = [self.tops[0].max(self.cpu.s), self.tops[1].max(self.cpu.u)],
            Effect::Spins if self.cpu.cc & (I | F) == I | F => probe.halt(Halt::Ended),
            Effect::Waits { has_stacked } => self.waiting = Some(has_stacked),
            Effect::Unknown
                if !probe.refuse(self.board.cycles, Fault { number: None, text: "this opcode is undocumented" }) =>
            {
                self.cpu.pc = site.wrapping_add(1);
                self.board.cycles += 2;
            }
            _ => {}
        }
    }
}

impl Core for Controller {
    #[inline(always)]
    fn interrupt<const WATCH: bool>(&mut self, probe: &mut Probe) -> bool {
        (self.board.cycles >= self.board.due || self.waiting.is_some()) && self.attend::<WATCH>(probe)
    }

    #[inline(always)]
    fn instruction<const WATCH: bool>(&mut self, probe: &mut Probe) {
        let (site, old_s) = (self.cpu.pc, self.cpu.s);
        // What a device does is stamped within the instruction.
        self.board.cycles += 1;
        let (cycles, effect) = self.cpu.step(&mut Wiring::<WATCH>(&mut self.board, probe));
        self.board.cycles = Cycles(self.board.cycles.0 + u64::from(cycles) - 1);
        if effect != Effect::None {
            self.follow(probe, site, old_s, effect);
        }
    }
}

impl Machine for Controller {
    fn description(&self) -> &Description {
        &self.description
    }

    fn run(&mut self, probe: &mut Probe, until: Cycles) -> Halt {
        probe::run(self, probe, until)
    }

    fn apply(&mut self, input: &Input) {
        match *input {
            Input::Drive { port, mask, level } => self.board.drive(port, mask, level),
            Input::Poke { cell, ref bytes } => {
                (0..).zip(bytes).for_each(|(n, &byte)| self.board.memory[usize::from(cell.offset(n).address)] = byte)
            }
            Input::SetRegister { index, value } => set(self, index, value),
            Input::SetLatch { port, value } => self.board.pia[port].latch = value,
            Input::Type(ref codes) => self.board.acia.queue(codes),
            Input::Unwind { depth } => self.calls.truncate(depth),
            Input::Mount(..) => {}
        }
        self.board.review(self.board.cycles);
    }

    #[inline(always)]
    fn cycles(&self) -> Cycles {
        self.board.cycles
    }

    #[inline(always)]
    fn pc(&self) -> u16 {
        self.cpu.pc
    }

    fn register(&self, index: usize) -> u16 {
        get(self, index)
    }

    fn peek(&self, cell: Cell) -> u8 {
        self.board.peek(cell.address)
    }

    fn pins(&self, index: usize) -> Pins {
        self.board.pins(index)
    }

    fn disassemble(&self, address: u16) -> Disassembly {
        isa::m6809::disassemble(address, |at| self.board.peek(at))
    }

    fn calls(&self) -> &CallStack {
        &self.calls
    }

    fn frame_base(&self, depth: usize) -> u16 {
        self.calls.as_slice().get(depth).map_or(self.cpu.y, |call| call.context)
    }

    /// S, and then U.
    fn stack(&self) -> Vec<StackEntry> {
        let entry = |address: u16, call: Option<usize>, role: &'static str| StackEntry {
            address,
            value: self.word(address),
            call,
            role,
        };
        let words = |range: std::ops::Range<u16>, role: &'static str| {
            range.step_by(2).take(WORDS_SHOWN).map(move |address| entry(address, None, role))
        };
        let (mut entries, mut next) = (Vec::new(), self.cpu.s);
        for (depth, call) in self.calls.as_slice().iter().enumerate().rev().take(WORDS_SHOWN) {
            let stacked: &[(u16, &str)] = match call.interrupt.map(usize::from) {
                None => &[],
                Some(FIRQ) => &[(2, "S: stacked CC, in the low byte")],
                Some(_) => &[
                    (10, "S: stacked CC and A"),
                    (8, "S: stacked B and DP"),
                    (6, "S: stacked X"),
                    (4, "S: stacked Y"),
                    (2, "S: stacked U"),
                ],
            };
            entries.extend(words(next..call.slot.wrapping_sub(2 * stacked.len() as u16), "S"));
            entries.extend(stacked.iter().map(|&(under, role)| entry(call.slot.wrapping_sub(under), None, role)));
            entries.push(entry(call.slot, Some(depth), "S: return to"));
            next = call.slot.wrapping_add(2);
        }
        entries.into_iter().chain(words(next..self.tops[0], "S")).chain(words(self.cpu.u..self.tops[1], "U")).collect()
    }

    fn appetite(&self) -> Appetite {
        self.board.acia.appetite
    }

    fn snapshot(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn same_as(&self, other: &dyn Machine) -> bool {
        machine::same(self, other)
    }
}
