//! The R65 as its Pascal programs see it: the P-code machine, 64K, a screen, a keyboard and files.
//! A cycle is one P-code.

mod arguments;
mod disk;
mod display;
mod io;
mod native;
mod vm;

use std::collections::VecDeque;
use std::sync::Arc;

use isa::r65::{is_less, map, multiply};
use isa::{Cell, Cycles, Disassembly, Space};

use crate::description::registers;
use crate::m6502::M6502;
use crate::{
    Appetite, CallStack, Description, Fault, Halt, Input, Machine, Medium, Memory, Pins, Probe, Register, Screen,
    Setup, StackEntry, machine, probe,
};

/// What the original takes for a P-code, on average, at 1 MHz.
const CLOCKS_PER_PCODE: u32 = 230;
const WORDS_SHOWN: usize = 400;

/// Why an instruction was left undone.
enum Snag {
    Fault(Fault),
    NeedsKey,
    Needs(Medium),
}

const fn error(number: u8, text: &'static str) -> Snag {
    Snag::Fault(Fault { number: Some(number), text })
}

/// What it is in the middle of.
#[derive(Clone, Debug, PartialEq, Eq)]
enum State {
    Running,
    /// The next instruction has begun, and is to be tried again.
    Retrying,
    /// It is a CALA, and the 6502 has not returned.
    Native,
}

#[derive(Clone, PartialEq)]
pub(crate) struct R65 {
    cycles: Cycles,
    pc: u16,
    /// The first free byte of the stack.
    sp: u16,
    base: u16,
    /// The main program's base, which is the end of the code.
    bottom: u16,
    /// Of the last load or store, from which LODN and STON go on.
    last_address: u16,
    state: State,
    memory: Box<[u8; 0x1_0000]>,
    cpu: M6502,
    calls: CallStack,
    device: u16,
    typed: VecDeque<u8>,
    appetite: Appetite,
    line: io::Line,
    display: display::Display,
    disk: disk::Disk,
    random: u32,
    is_program: bool,
    description: Arc<Description>,
}

registers! {
    m: R65, v;
    Register::new("PC", 16), m.pc, (m.pc, m.state) = (v, State::Running);
    Register::new("SP", 16), m.sp, m.sp = v;
    Register::new("BASE", 16), m.base, m.base = v;
    Register::new("ACCU", 16), m.stacked(0), m.set_word(m.sp.wrapping_sub(2), v);
    Register::new("DEVICE", 16), m.device, m.device = v;
    Register::new("IP", 16), m.cpu.pc, m.cpu.pc = v;
    Register::new("A", 8), m.cpu.a, m.cpu.a = v as u8;
    Register::new("X", 8), m.cpu.x, m.cpu.x = v as u8;
    Register::new("Y", 8), m.cpu.y, m.cpu.y = v as u8;
    Register::new("S", 8), m.cpu.s, m.cpu.s = v as u8;
    Register::new("P", 8), m.cpu.p, m.cpu.p = v as u8;
    // Whether a product, or a test by < or by >, of the top two words would come out wrong.
    Register::alias("OVER", 1), i32::from(multiply(m.stacked(1), m.stacked(0))) != i32::from(m.stacked(1)) * i32::from(m.stacked(0)), _ = (m, v);
    Register::alias("FARLT", 1), is_less(m.stacked(1), m.stacked(0)) != (m.stacked(1) < m.stacked(0)), _ = (m, v);
    Register::alias("FARGT", 1), is_less(m.stacked(0), m.stacked(1)) != (m.stacked(0) < m.stacked(1)), _ = (m, v);
}

pub(crate) fn build(setup: &Setup) -> Result<Box<dyn Machine>, String> {
    Ok(Box::new(R65::new(setup)?))
}

impl std::ops::Index<u16> for R65 {
    type Output = u8;
    #[inline(always)]
    fn index(&self, address: u16) -> &u8 {
        &self.memory[usize::from(address)]
    }
}

impl std::ops::IndexMut<u16> for R65 {
    #[inline(always)]
    fn index_mut(&mut self, address: u16) -> &mut u8 {
        &mut self.memory[usize::from(address)]
    }
}

impl R65 {
    fn new(setup: &Setup) -> Result<R65, String> {
        let description = Description {
            cycles_per_second: 1e6 / f64::from(CLOCKS_PER_PCODE),
            registers: REGISTERS,
            memories: vec![Memory { space: Space::Ram, size: 0x1_0000, regions: &[] }],
            code: Space::Ram,
            ports: &[],
            interrupts: &[],
            stack_levels: None,
            console: Some(display::console()),
        };
        let bottom = setup.image.end().max(map::ORIGIN.into()) as u16;
        let mut r65 = R65 {
            cycles: Cycles(0),
            pc: map::ORIGIN,
            sp: bottom,
            base: bottom,
            bottom,
            last_address: 0,
            state: State::Running,
            memory: Box::new([0; 0x1_0000]),
            cpu: M6502::default(),
            calls: CallStack::default(),
            device: 0,
            typed: VecDeque::new(),
            appetite: Appetite::None,
            line: io::Line::default(),
            display: display::Display::default(),
            disk: disk::Disk::default(),
            random: 1,
            is_program: setup.image.entry == map::ORIGIN,
            description: Arc::new(description),
        };
        setup.image.bytes().for_each(|(address, byte)| r65[address] = byte);
        r65.set_word(map::ENDSTK, map::TOPMEM);
        r65[map::IOCHECK] = 1;
        r65.clear_screen();
        r65.pass_arguments(&setup.arguments)?;
        Ok(r65)
    }

    #[inline(always)]
    fn word(&self, address: u16) -> u16 {
        u16::from_le_bytes([self[address], self[address.wrapping_add(1)]])
    }

    #[inline(always)]
    fn set_word(&mut self, address: u16, value: u16) {
        [self[address], self[address.wrapping_add(1)]] = value.to_le_bytes();
    }

    /// The word `depth` under the top.
    #[inline(always)]
    fn stacked(&self, depth: u16) -> i16 {
        self.word(self.sp.wrapping_sub(2 * depth + 2)) as i16
    }
}

impl Machine for R65 {
    fn description(&self) -> &Description {
        &self.description
    }

    fn run(&mut self, probe: &mut Probe, until: Cycles) -> Halt {
        probe::run(self, probe, until)
    }

    fn apply(&mut self, input: &Input) {
        match input {
            Input::Poke { cell, bytes } => (0..).zip(bytes).for_each(|(n, &byte)| self[cell.offset(n).address] = byte),
            Input::SetRegister { index, value } => set(self, *index, *value),
            Input::Type(codes) => {
                self.typed.extend(codes.iter().map(|&code| if code == b'\n' { b'\r' } else { code }));
                self.appetite = Appetite::None;
            }
            Input::Mount(medium, bytes) => self.disk.media.mount(medium.clone(), bytes.clone()),
            _ => {}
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
        get(self, index)
    }

    fn peek(&self, cell: Cell) -> u8 {
        self[cell.address]
    }

    fn pins(&self, _: usize) -> Pins {
        unreachable!("it describes no ports")
    }

    /// Whatever lies outside the program can only be for the 6502.
    fn disassemble(&self, address: u16) -> Disassembly {
        match (map::ORIGIN..self.bottom).contains(&address) {
            true => isa::r65::disassemble(address, |at| self[at]),
            false => isa::m6502::disassemble(address, |at| self[at]),
        }
    }

    fn calls(&self) -> &CallStack {
        &self.calls
    }

    fn frame_base(&self, depth: usize) -> u16 {
        depth.checked_sub(1).and_then(|call| self.calls.as_slice().get(call)).map_or(self.bottom, |call| call.context)
    }

    fn stack(&self) -> Vec<StackEntry> {
        let entry = |address: u16| {
            let depth = self.calls.as_slice().partition_point(|call| call.context <= address);
            let (call, role) = match address.wrapping_sub(self.frame_base(depth)) {
                0..6 if depth == 0 => (None, "header"),
                0 => (None, "static link"),
                2 => (None, "dynamic link"),
                4 => (Some(depth - 1), "return to"),
                _ => (None, "operand"),
            };
            StackEntry { address, value: self.word(address), call, role }
        };
        let top = self.sp.max(self.base.saturating_add(6));
        (self.bottom..top).step_by(2).rev().take(WORDS_SHOWN).map(entry).collect()
    }

    fn screen(&self) -> Option<Screen> {
        Some(self.picture())
    }

    fn appetite(&self) -> Appetite {
        self.appetite
    }

    fn wanted(&self) -> Option<Medium> {
        self.disk.media.wanted.clone()
    }

    fn written(&self) -> Vec<(Medium, Vec<u8>)> {
        self.disk.media.written()
    }

    fn snapshot(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn same_as(&self, other: &dyn Machine) -> bool {
        machine::same(self, other)
    }
}
