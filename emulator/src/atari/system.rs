//! What stands in for the operating system. Its ROM is full of an opcode that jams a 6502, and at
//! the documented entries the work is done here.

use isa::Disassembly;
use isa::image::Image;

use super::Atari;
use super::hardware::{PADDLES, ROM, STICKS, TRIGGERS, Wiring};
use crate::{Fault, Halt, Machine, Probe};

const JAM: u8 = 0x02;
const CIOV: u16 = 0xE456;
const SETVBV: u16 = 0xE45C;
const SYSVBV: u16 = 0xE45F;
const XITVBV: u16 = 0xE462;
const WARMSV: u16 = 0xE474;
const COLDSV: u16 = 0xE477;
/// These are ours. The 6502 returns to the emulator by the first.
pub const RESUME: u16 = 0xF000;
const BROKEN: u16 = 0xF001;
const NMI: u16 = 0xF010;
const ENTRIES: [(u16, &str); 5] =
    [(CIOV, "CIOV"), (SETVBV, "SETVBV"), (SYSVBV, "SYSVBV"), (WARMSV, "WARMSV"), (COLDSV, "COLDSV")];

const DOSVEC: u16 = 0x0A;
const RTCLOK: u16 = 0x12;
const CRITIC: u16 = 0x42;
const VVBLKI: u16 = 0x222;
const VVBLKD: u16 = 0x224;
const PADDL0: u16 = 0x270;
const STICK0: u16 = 0x278;
const PTRIG0: u16 = 0x27C;
const STRIG0: u16 = 0x284;
const INITAD: u16 = 0x2E2;
const MEMLO: u16 = 0x2E7;
/// What a service takes. The real ones take longer.
const SERVICE_CLOCKS: u8 = 200;

pub fn disassemble(address: u16, memory: impl Fn(u16) -> u8) -> Disassembly {
    let plain = isa::m6502::disassemble(address, memory);
    ENTRIES
        .iter()
        .find(|entry| entry.0 == address)
        .map_or(plain.clone(), |entry| Disassembly { text: format!("({})", entry.1), ..plain })
}

impl Atari {
    /// Leaves things as DOS does when it has loaded a program.
    pub(super) fn boot(&mut self, image: &Image) {
        (ROM..=0xFFFF).for_each(|address| self.board[address] = JAM);
        // PHA TXA PHA TYA PHA JMP (VVBLKI), and PLA TAY PLA TAX PLA RTI.
        let code: [(u16, &[u8]); 4] = [
            (NMI, &[0x48, 0x8A, 0x48, 0x98, 0x48, 0x6C, 0x22, 2]),
            (XITVBV, &[0x68, 0xA8, 0x68, 0xAA, 0x68, 0x40]),
            (0x52, &[2, 39]),
            (0x2FC, &[0xFF]),
        ];
        code.into_iter()
            .flat_map(|(start, bytes)| (start..).zip(bytes))
            .for_each(|(address, &byte)| self.board[address] = byte);
        for (vector, value) in [
            (0xFFFA, NMI),
            (0xFFFE, BROKEN),
            (VVBLKI, SYSVBV),
            (VVBLKD, XITVBV),
            (DOSVEC, WARMSV),
            (MEMLO, isa::atari::map::ORIGIN),
        ] {
            self.board.set_word(vector, value);
        }
        self.board.open_screen(0, 0);
        self.refresh_shadows();
        // DOS starts a program with interrupts open.
        self.cpu.p &= !0x04;
        image.bytes().for_each(|(address, byte)| self.board[address] = byte);
        let (initialiser, probe) = (self.board.word(INITAD), &mut Probe::default());
        self.cpu.call(&mut Wiring::<false>(&mut self.board, probe), image.entry, WARMSV);
        if initialiser != 0 {
            self.cpu.call(&mut Wiring::<false>(&mut self.board, probe), initialiser, image.entry);
        }
    }

    fn refresh_shadows(&mut self) {
        for n in 0..8 {
            let (board, at) = (&mut self.board, n as u16);
            (board[PADDL0 + at], board[PTRIG0 + at]) =
                (board.level(PADDLES + n), board.level(STICKS + n / 2) >> (2 + n % 2) & 1);
            (board[STICK0 + at / 2], board[STRIG0 + at / 2]) =
                (board.level(STICKS + n / 2), board.level(TRIGGERS + n / 2));
        }
    }

    /// The 6502 has met an opcode that it does not have.
    #[cold]
    pub(super) fn serve(&mut self, probe: &mut Probe) {
        match self.cpu.pc {
            CIOV => {
                if self.central_io(probe) {
                    self.return_from_service(probe)
                }
            }
            SETVBV => {
                self.board.set_word(0x216 + 2 * u16::from(self.cpu.a), u16::from_le_bytes([self.cpu.y, self.cpu.x]));
                self.return_from_service(probe);
            }
            SYSVBV => {
                let frames =
                    u32::from_be_bytes([0, self.board[RTCLOK], self.board[RTCLOK + 1], self.board[RTCLOK + 2]]) + 1;
                [_, self.board[RTCLOK], self.board[RTCLOK + 1], self.board[RTCLOK + 2]] = frames.to_be_bytes();
                self.refresh_shadows();
                self.cpu.pc = if self.board[CRITIC] == 0 { self.board.word(VVBLKD) } else { XITVBV };
            }
            WARMSV | COLDSV => probe.halt(Halt::Ended),
            BROKEN => return self.stall(probe, "the program has run into a BRK, or into empty memory"),
            ROM.. => return self.stall(probe, "this calls a routine of the Atari's ROM that retroide does not have"),
            _ => return self.stall(probe, "this opcode is undocumented"),
        }
        self.spend(SERVICE_CLOCKS);
    }

    /// The machine stays where it is, however often it is told to go on.
    pub(super) fn stall(&mut self, probe: &mut Probe, text: &'static str) {
        if !probe.refuse(self.cycles(), Fault { number: None, text }) {
            self.spend(2);
            probe.halt(Halt::Ended);
        }
    }

    pub(super) fn pull_return_address(&mut self) -> u16 {
        let bytes = [1, 2].map(|n| self.board[0x100 | u16::from(self.cpu.s.wrapping_add(n))]);
        self.cpu.s = self.cpu.s.wrapping_add(2);
        u16::from_le_bytes(bytes).wrapping_add(1)
    }

    fn return_from_service(&mut self, probe: &mut Probe) {
        self.cpu.pc = self.pull_return_address();
        self.returned(probe);
    }
}
