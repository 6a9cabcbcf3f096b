//! The three CPUs on flat memory, against the crates z80emu, mos6502 and mc6809-core.

use std::hint::black_box;

use debugger::{Cell, Cycles};
use emulator::{Probe, m6502::M6502, m6809::M6809, z80::Z80};
use isa::asm::{Instruction, Layout, Library};
use z80emu::Cpu as _;

use crate::{endless_sort, obey, race, session};

const CYCLES: u64 = 100_000_000;

/// Each loads a byte, adds, rotates, inverts and stores it, calls a routine that shifts and branches, and counts.
const Z80_LOOP: &str = "top: LD HL,4000H\nLD B,0\n.n: LD A,(HL)\nADD A,C\nRLCA\nXOR 5AH\nLD (HL),A\nCALL f\nINC HL\nDJNZ .n\nJP top\nf: SRL A\nJR NC,.x\nINC C\n.x: RET";
const M6502_LOOP: &str = "top: LDX #0\n.n: LDA 4000H,X\nADC <10H\nROL A\nEOR #5AH\nSTA 4000H,X\nJSR f\nINX\nBNE .n\nJMP top\nf: LSR A\nBCC .x\nINC <10H\n.x: RTS";
const M6809_LOOP: &str = "top: LDX #4000H\nCLRB\n.n: LDA ,X\nADDA 10H\nROLA\nEORA #5AH\nSTA ,X+\nBSR f\nDECB\nBNE .n\nJMP top\nf: LSRA\nBCC .x\nINC 10H\n.x: RTS";

/// All that a core starts from.
#[derive(Clone)]
struct Flat {
    memory: Box<[u8; 0x1_0000]>,
    pc: u16,
    /// SP or S, and the 6809's U.
    stacks: [u16; 2],
}

fn assembled<I: Instruction>(text: &str) -> Flat {
    let (mut items, mut memory) = (Library::<I>::read(text).expect("it assembles").all(), Box::new([0; 0x1_0000]));
    Layout::new(&mut items, 0x2000)
        .image(&items)
        .bytes()
        .for_each(|(address, byte)| memory[usize::from(address)] = byte);
    Flat { memory, pc: 0x2000, stacks: [0x7FFF; 2] }
}

/// The machine at the program's first statement, after which it needs nothing but memory.
fn compiled(name: &str) -> Flat {
    let mut session = session(name, &endless_sort(name));
    obey(&mut session, "step");
    let machine = session.machine();
    let register = |name: &str| session.description().register(name).map_or(0, |index| machine.register(index));
    let memory = Box::new(std::array::from_fn(|address| machine.peek(Cell::ram(address as u16))));
    Flat { memory, pc: machine.pc(), stacks: [register(if name == "z80" { "SP" } else { "S" }), register("U")] }
}

/// Implements a trait's two ways into memory.
macro_rules! memory {
    ($trait:path, $read:ident, $write:ident $(, $more:item)*) => {
        impl $trait for Flat {
            #[inline(always)]
            fn $read(&mut self, address: u16) -> u8 {
                self.memory[usize::from(address)]
            }

            #[inline(always)]
            fn $write(&mut self, address: u16, value: u8) {
                self.memory[usize::from(address)] = value;
            }

            $($more)*
        }
    };
}
memory!(emulator::Bus, read, write);
memory!(mos6502::memory::Bus, get_byte, set_byte);
memory!(mc6809_core::Memory, read, write);
memory!(
    emulator::z80::Bus,
    read,
    write,
    fn fetch(&mut self, address: u16) -> u8 {
        self.memory[usize::from(address)]
    },
    fn input(&mut self, _: u16) -> u8 {
        0xFF
    },
    fn output(&mut self, _: u16, _: u8) {}
);

impl z80emu::Memory for Flat {
    type Timestamp = i64;

    #[inline(always)]
    fn read_debug(&self, address: u16) -> u8 {
        self.memory[usize::from(address)]
    }

    #[inline(always)]
    fn write_mem(&mut self, address: u16, value: u8, _: i64) {
        self.memory[usize::from(address)] = value;
    }
}

impl z80emu::Io for Flat {
    type Timestamp = i64;
    type WrIoBreak = ();
    type RetiBreak = ();
}

/// A macro, since a closure this large would not be inlined, as the step is in a machine's own loop.
macro_rules! spin {
    ($step:expr) => {
        let mut cycles = 0;
        while cycles < CYCLES {
            cycles += u64::from($step);
        }
    };
}

fn our_z80(mut flat: Flat) -> Flat {
    let mut cpu = Z80::default();
    (cpu.pc, cpu.sp) = (flat.pc, flat.stacks[0]);
    spin!(cpu.step(&mut flat));
    flat
}

fn z80emu(mut flat: Flat) -> Flat {
    let mut cpu = z80emu::Z80NMOS::default();
    cpu.set_pc(flat.pc);
    cpu.set_sp(flat.stacks[0]);
    cpu.execute_with_limit(&mut flat, &mut z80emu::host::TsCounter::<i64>::default(), CYCLES as i64)
        .expect("it never halts");
    flat
}

fn our_6502(mut flat: Flat) -> Flat {
    let mut cpu = M6502::default();
    (cpu.pc, cpu.s) = (flat.pc, flat.stacks[0] as u8);
    spin!(cpu.step(&mut flat).expect("it is documented"));
    flat
}

fn mos6502(flat: Flat) -> Flat {
    let mut cpu = mos6502::cpu::CPU::new(flat, mos6502::instruction::Nmos6502);
    (cpu.registers.program_counter, cpu.registers.stack_pointer.0) = (cpu.memory.pc, cpu.memory.stacks[0] as u8);
    while cpu.cycles < CYCLES && cpu.single_step() {}
    assert!(cpu.cycles >= CYCLES);
    cpu.memory
}

fn our_6809(mut flat: Flat) -> Flat {
    let mut cpu = M6809::default();
    (cpu.pc, [cpu.s, cpu.u]) = (flat.pc, flat.stacks);
    spin!(cpu.step(&mut flat).0);
    flat
}

fn mc6809_core(mut flat: Flat) -> Flat {
    let mut cpu = mc6809_core::Cpu::new();
    let mut registers = cpu.registers_mut();
    (registers.pc, [registers.s, registers.u]) = (flat.pc, flat.stacks);
    drop(registers);
    assert!(cpu.run(&mut flat, CYCLES) >= CYCLES && !cpu.illegal());
    flat
}

type Core = fn(Flat) -> Flat;

pub fn table() {
    println!("CPU   work         ours MHz  peer         its MHz  ratio");
    let cores: [(&str, Flat, Core, &str, Core); 3] = [
        ("z80", assembled::<isa::z80::Instr>(Z80_LOOP), our_z80, "z80emu", z80emu),
        ("6502", assembled::<isa::m6502::Instr>(M6502_LOOP), our_6502, "mos6502", mos6502),
        ("6809", assembled::<isa::m6809::Instr>(M6809_LOOP), our_6809, "mc6809-core", mc6809_core),
    ];
    let row = |name: &str, work: &str, peer: &str, times: [f64; 2]| {
        let [ours, theirs] = times.map(|seconds| CYCLES as f64 / seconds / 1e6);
        println!("{name:5} {work:12} {ours:8.0}  {peer:12} {theirs:7.0} {:6.2}", ours / theirs);
    };
    for (name, mixed, ours, peer, theirs) in &cores {
        for (work, flat) in [("mixed loop", mixed), ("our image", &compiled(name))] {
            row(
                name,
                work,
                peer,
                race([&mut || _ = black_box(ours(flat.clone())), &mut || _ = black_box(theirs(flat.clone()))]),
            );
        }
    }
    let (mut machine, mut probe) =
        (session("8048", include_str!("../../examples/stopwatch.pas")).machine().snapshot(), Probe::default());
    let mut stopwatch = || {
        machine.run(&mut probe, machine.cycles() + Cycles(CYCLES));
        probe.events.clear();
    };
    row("8048", "stopwatch", "z80emu", race([&mut stopwatch, &mut || _ = black_box(z80emu(cores[0].1.clone()))]));
}
