//! An Atari 800 with 48K, as Pascal sees it. The 6502 and the emulator of the intermediate code
//! share one memory and one PC, which tells by where it points whose turn it is.

mod cio;
mod display;
mod hardware;
mod pokey;
mod system;
mod vm;

use std::ops::Range;
use std::sync::Arc;

use isa::atari::{map, pcode};
use isa::{Cell, Cycles, Disassembly, Space};

use crate::description::registers;
use crate::m6502::M6502;
use crate::probe::Core;
use crate::{
    Appetite, Call, CallStack, Description, Event, Halt, Input, Machine, Medium, Memory, Pins, Probe, Register, Screen,
    Setup, StackEntry, Voice, machine, probe,
};
use hardware::{Board, Wiring};

const CLOCK_HZ: f64 = 1_789_773.0;
const CLOCKS_PER_FRAME: u64 = 262 * 114;
/// Our guess at what the cartridge would have taken, on average.
const CLOCKS_PER_PCODE: u8 = 50;
const WORDS_SHOWN: usize = 200;

const JSR: u8 = 0x20;
const RTI: u8 = 0x40;
const RTS: u8 = 0x60;

#[derive(Clone, PartialEq)]
pub(crate) struct Atari {
    cpu: M6502,
    board: Board,
    /// Instructions of either kind, if those are what the machine calls cycles.
    counted: Option<Cycles>,
    next_frame: u64,
    intermediate: Range<u16>,
    /// The emulator's registers: the lowest byte of its stack, and its frame.
    sp: u16,
    base: u16,
    calls: CallStack,
    io: cio::Io,
    description: Arc<Description>,
}

fn flag(machine: &mut Atari, bit: u8, value: u16) {
    machine.cpu.p = machine.cpu.p & !(1 << bit) | (value as u8 & 1) << bit;
}

registers! {
    m: Atari, v;
    Register::new("PC", 16), m.cpu.pc, m.cpu.pc = v;
    Register::new("SP", 16), m.stack_pointer(), if m.is_emulating() { m.sp = v } else { m.board.set_word(map::FP, v) };
    Register::new("BASE", 16), m.frame(), m.base = v;
    Register::new("A", 8), m.cpu.a, m.cpu.a = v as u8;
    Register::new("X", 8), m.cpu.x, m.cpu.x = v as u8;
    Register::new("Y", 8), m.cpu.y, m.cpu.y = v as u8;
    Register::new("S", 8), m.cpu.s, m.cpu.s = v as u8;
    Register::new("N", 1), m.cpu.p >> 7, flag(m, 7, v);
    Register::new("V", 1), m.cpu.p >> 6 & 1, flag(m, 6, v);
    Register::new("D", 1), m.cpu.p >> 3 & 1, flag(m, 3, v);
    Register::new("I", 1), m.cpu.p >> 2 & 1, flag(m, 2, v);
    Register::new("Z", 1), m.cpu.p >> 1 & 1, flag(m, 1, v);
    Register::new("C", 1), m.cpu.p & 1, flag(m, 0, v);
    Register::alias("P", 8), m.cpu.p, m.cpu.p = v as u8;
}

pub(crate) fn build_native(setup: &Setup) -> Result<Box<dyn Machine>, String> {
    build(setup, false)
}

pub(crate) fn build_intermediate(setup: &Setup) -> Result<Box<dyn Machine>, String> {
    build(setup, true)
}

fn build(setup: &Setup, has_emulator: bool) -> Result<Box<dyn Machine>, String> {
    if setup.image.end() > map::TOP.into() {
        return Err(format!(
            "the program reaches {:04X}, and the free RAM of a 48K Atari ends before {:04X}",
            setup.image.end() - 1,
            map::TOP
        ));
    }
    let description = Description {
        cycles_per_second: CLOCK_HZ / if has_emulator { CLOCKS_PER_PCODE.into() } else { 1.0 },
        registers: REGISTERS,
        memories: vec![Memory { space: Space::Ram, size: 0x1_0000, regions: &[] }],
        code: Space::Ram,
        ports: &hardware::PORTS,
        interrupts: &["vbi"],
        stack_levels: None,
        console: Some(display::console()),
    };
    let mut atari = Atari {
        cpu: M6502::default(),
        board: Board::new(setup.records_sound),
        counted: has_emulator.then_some(Cycles(0)),
        next_frame: CLOCKS_PER_FRAME,
        intermediate: 0..0,
        sp: 0,
        base: 0,
        calls: CallStack::default(),
        io: cio::Io::default(),
        description: Arc::new(description),
    };
    atari.boot(&setup.image);
    if has_emulator {
        atari.intermediate = atari.board.word(map::INTERMEDIATE_START)..atari.board.word(map::INTERMEDIATE_END);
    }
    Ok(Box::new(atari))
}

impl Atari {
    #[inline(always)]
    fn is_emulating(&self) -> bool {
        self.intermediate.contains(&self.cpu.pc)
    }

    fn stack_pointer(&self) -> u16 {
        if self.is_emulating() { self.sp } else { self.board.word(map::FP) }
    }

    #[inline]
    fn frame(&self) -> u16 {
        if self.is_emulating() { self.base } else { self.board.word(map::FP) }
    }

    #[inline(always)]
    fn spend(&mut self, clocks: u8) {
        self.board.clock += u64::from(clocks);
        if let Some(count) = &mut self.counted {
            *count += 1;
        }
    }

    /// Control has just gone back to a caller.
    #[inline]
    fn returned(&mut self, probe: &mut Probe) {
        if let Some(call) = self.calls.fulfil(self.cpu.pc) {
            probe.events.extend(call.interrupt.map(|_| (self.cycles(), Event::Leave)));
            probe.returned(self.calls.depth());
        }
        if self.cpu.pc == system::RESUME {
            self.resume();
        }
    }

    #[cold]
    fn vertical_blank(&mut self, probe: &mut Probe) -> bool {
        self.next_frame += CLOCKS_PER_FRAME;
        if self.board.wants_vertical_blank() {
            let (site, requested) = (self.cpu.pc, self.cycles());
            self.calls.expect(Call { site, slot: site, interrupt: Some(0), context: self.frame() });
            let clocks = self.cpu.non_maskable_interrupt(&mut Wiring::<false>(&mut self.board, probe));
            self.spend(clocks);
            probe.entered(0, requested, self.cycles());
        }
        self.board.wants_vertical_blank()
    }
}

impl Core for Atari {
    #[inline(always)]
    fn interrupt<const WATCH: bool>(&mut self, probe: &mut Probe) -> bool {
        self.board.clock >= self.next_frame && self.vertical_blank(probe)
    }

    #[inline(always)]
    fn instruction<const WATCH: bool>(&mut self, probe: &mut Probe) {
        if self.is_emulating() {
            return self.emulate::<WATCH>(probe);
        }
        let (site, opcode) = (self.cpu.pc, self.board[self.cpu.pc]);
        let Some(clocks) = self.cpu.step(&mut Wiring::<WATCH>(&mut self.board, probe)) else {
            return self.serve(probe);
        };
        self.spend(clocks);
        match opcode {
            JSR => self.calls.expect(Call {
                site,
                slot: site.wrapping_add(3),
                interrupt: None,
                context: self.board.word(map::FP),
            }),
            RTS | RTI => self.returned(probe),
            _ => {}
        }
    }
}

impl Machine for Atari {
    fn description(&self) -> &Description {
        &self.description
    }

    fn run(&mut self, probe: &mut Probe, until: Cycles) -> Halt {
        probe::run(self, probe, until)
    }

    fn apply(&mut self, input: &Input) {
        match input {
            &Input::Drive { port, mask, level } => {
                self.board.outside[port] = self.board.outside[port] & !mask | level & mask
            }
            Input::Poke { cell, bytes } => {
                (0..).zip(bytes).for_each(|(n, &byte)| self.board[cell.offset(n).address] = byte)
            }
            Input::SetRegister { index, value } => set(self, *index, *value),
            Input::Type(codes) => {
                codes.iter().filter(|&&code| self.board.press(code)).for_each(|&code| self.io.queue(code))
            }
            Input::Mount(medium, bytes) => self.io.media.mount(medium.clone(), bytes.clone()),
            Input::Unwind { depth } => self.calls.truncate(*depth),
            Input::SetLatch { .. } => {}
        }
    }

    #[inline(always)]
    fn cycles(&self) -> Cycles {
        self.counted.unwrap_or(Cycles(self.board.clock))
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
        Pins {
            latch: hardware::PORTS[index].mask(),
            outside: self.board.outside[index],
            level: self.board.level(index),
        }
    }

    fn disassemble(&self, address: u16) -> Disassembly {
        match self.intermediate.contains(&address) {
            true => pcode::disassemble(address, |at| self.board[at]),
            false => system::disassemble(address, |at| self.board[at]),
        }
    }

    fn calls(&self) -> &CallStack {
        &self.calls
    }

    fn frame_base(&self, depth: usize) -> u16 {
        self.calls.as_slice().get(depth).map_or(self.frame(), |call| call.context)
    }

    /// The 6502's own, and then the frames.
    fn stack(&self) -> Vec<StackEntry> {
        let calls = self.calls.as_slice();
        let mut depth = calls.len();
        let mut entry = |address: u16, beyond: u16, role: &'static str| {
            let value = self.board.word(address);
            let call = calls[..depth].iter().rposition(|call| call.slot == value.wrapping_add(beyond));
            depth = call.unwrap_or(depth);
            StackEntry { address, value, call, role: call.map_or(role, |_| "return to") }
        };
        let own: Vec<_> =
            (0x101 + u16::from(self.cpu.s)..0x1FE).step_by(2).map(|address| entry(address, 1, "waiting")).collect();
        let frames = (self.stack_pointer()..self.board.word(map::STACK_TOP)).step_by(2).take(WORDS_SHOWN);
        own.into_iter().chain(frames.map(|address| entry(address, 0, ""))).collect()
    }

    fn screen(&self) -> Option<Screen> {
        Some(self.board.picture(self.description.console.as_ref()?))
    }

    fn appetite(&self) -> Appetite {
        self.io.appetite
    }

    fn wanted(&self) -> Option<Medium> {
        self.io.media.wanted.clone()
    }

    fn written(&self) -> Vec<(Medium, Vec<u8>)> {
        self.io
            .media
            .written()
            .into_iter()
            .chain(self.board.pokey.wav(self.board.clock).map(|bytes| (Medium::Sound, bytes)))
            .collect()
    }

    fn removed(&self) -> Vec<Medium> {
        self.io.media.removed()
    }

    fn voices(&self) -> Vec<Voice> {
        self.board.pokey.voices()
    }

    fn snapshot(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn same_as(&self, other: &dyn Machine) -> bool {
        machine::same(self, other)
    }
}
