//! The registers and flags, by the names that a debugger's user gives them.

use super::timer::Mode;
use super::{AC, BS, CY, F0, Mcs48, SP};
use crate::Register;
use crate::description::registers;

const MODE: Register = Register { states: &["stopped", "timer", "counter"], ..Register::new("TMODE", 2) };

registers! {
    m: Mcs48, v;
    Register::new("PC", 12), m.pc, m.pc = v & 0xFFF;
    Register::new("A", 8), m.a, m.a = v as u8;
    Register::new("PSW", 8), m.psw, m.set_psw(v as u8);
    Register::new("SP", 3), m.psw & SP, m.set_psw((m.psw & !SP) | (v as u8 & SP));
    Register::new("C", 1), m.psw & CY != 0, m.set_flag(CY, v != 0);
    Register::new("AC", 1), m.psw & AC != 0, m.set_flag(AC, v != 0);
    Register::new("F0", 1), m.psw & F0 != 0, m.set_flag(F0, v != 0);
    Register::new("F1", 1), m.f1, m.f1 = v != 0;
    Register::new("BS", 1), m.psw & BS != 0, m.set_flag(BS, v != 0);
    Register::new("MB", 1), m.dbf, m.dbf = v != 0;
    Register::new("T", 8), m.timer.count, m.timer.count = v as u8;
    MODE, m.timer.mode, m.timer.mode = [Mode::Stopped, Mode::Timer, Mode::Counter][usize::from(v % 3)];
    Register::new("TF", 1), m.timer.flag, m.timer.flag = v != 0;
    Register::new("TIE", 1), m.timer.interrupt_enabled, m.timer.interrupt_enabled = v != 0;
    Register::new("IE", 1), m.int_enabled, m.int_enabled = v != 0;
    Register::new("ISR", 1), m.in_handler, m.in_handler = v != 0;
    Register::alias("CY", 1), m.psw & CY != 0, m.set_flag(CY, v != 0);
    // Whether a handler has just returned, and left A, R0, R1 or F1 changed.
    Register::alias("LOSTA", 1), m.has_lost(0), _ = (m, v);
    Register::alias("LOSTR0", 1), m.has_lost(1), _ = (m, v);
    Register::alias("LOSTR1", 1), m.has_lost(2), _ = (m, v);
    Register::alias("LOSTF1", 1), m.has_lost(3), _ = (m, v);
    Register::alias("R0", 8), m.ram[m.r(0)], m.ram[m.r(0)] = v as u8;
    Register::alias("R1", 8), m.ram[m.r(1)], m.ram[m.r(1)] = v as u8;
    Register::alias("R2", 8), m.ram[m.r(2)], m.ram[m.r(2)] = v as u8;
    Register::alias("R3", 8), m.ram[m.r(3)], m.ram[m.r(3)] = v as u8;
    Register::alias("R4", 8), m.ram[m.r(4)], m.ram[m.r(4)] = v as u8;
    Register::alias("R5", 8), m.ram[m.r(5)], m.ram[m.r(5)] = v as u8;
    Register::alias("R6", 8), m.ram[m.r(6)], m.ram[m.r(6)] = v as u8;
    Register::alias("R7", 8), m.ram[m.r(7)], m.ram[m.r(7)] = v as u8;
}

impl Mcs48 {
    pub(super) fn scratch(&self) -> [u8; 4] {
        [self.a, self.ram[self.r(0)], self.ram[self.r(1)], self.f1.into()]
    }

    fn has_lost(&self, n: usize) -> bool {
        self.cycles == self.returned_at && self.scratch()[n] != self.interrupted[n]
    }

    /// The cell that is R`n` at the moment.
    fn r(&self, n: u8) -> usize {
        usize::from(self.bank() + n)
    }
}
