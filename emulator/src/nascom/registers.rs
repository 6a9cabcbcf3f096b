//! The registers and flags, by the names that a debugger's user gives them.

use super::Nascom;
use crate::Register;
use crate::description::registers;
use crate::z80::{A, B, BC, C, CF, D, DE, E, F, H, HF, HL, IX, IY, L, NF, PF, SF, ZF};

registers! {
    m: Nascom, v;
    Register::new("PC", 16), m.cpu.pc, m.cpu.pc = v;
    Register::new("SP", 16), m.cpu.sp, m.cpu.sp = v;
    Register::new("AF", 16), m.cpu.af(), m.cpu.set_af(v);
    Register::new("BC", 16), m.cpu.pair(BC), m.cpu.set_pair(BC, v);
    Register::new("DE", 16), m.cpu.pair(DE), m.cpu.set_pair(DE, v);
    Register::new("HL", 16), m.cpu.pair(HL), m.cpu.set_pair(HL, v);
    Register::new("IX", 16), m.cpu.pair(IX), m.cpu.set_pair(IX, v);
    Register::new("IY", 16), m.cpu.pair(IY), m.cpu.set_pair(IY, v);
    Register::new("S", 1), m.cpu.r[F] & SF != 0, m.set_flag(SF, v);
    Register::new("Z", 1), m.cpu.r[F] & ZF != 0, m.set_flag(ZF, v);
    Register::new("HF", 1), m.cpu.r[F] & HF != 0, m.set_flag(HF, v);
    Register::new("PV", 1), m.cpu.r[F] & PF != 0, m.set_flag(PF, v);
    Register::new("N", 1), m.cpu.r[F] & NF != 0, m.set_flag(NF, v);
    Register::new("CY", 1), m.cpu.r[F] & CF != 0, m.set_flag(CF, v);
    Register::new("AF'", 16), m.alternate(A, F), m.set_alternate(A, F, v);
    Register::new("BC'", 16), m.alternate(B, C), m.set_alternate(B, C, v);
    Register::new("DE'", 16), m.alternate(D, E), m.set_alternate(D, E, v);
    Register::new("HL'", 16), m.alternate(H, L), m.set_alternate(H, L, v);
    Register::new("I", 8), m.cpu.i, m.cpu.i = v as u8;
    Register::new("R", 8), m.cpu.refresh(), m.cpu.set_refresh(v as u8);
    Register::new("IM", 2), m.cpu.mode, m.cpu.mode = v.min(2) as u8;
    Register::new("IFF1", 1), m.cpu.iff1, m.cpu.iff1 = v != 0;
    Register::new("IFF2", 1), m.cpu.iff2, m.cpu.iff2 = v != 0;
    Register::alias("A", 8), m.cpu.r[A], m.cpu.r[A] = v as u8;
    Register::alias("F", 8), m.cpu.r[F], m.cpu.r[F] = v as u8;
    Register::alias("B", 8), m.cpu.r[B], m.cpu.r[B] = v as u8;
    Register::alias("C", 8), m.cpu.r[C], m.cpu.r[C] = v as u8;
    Register::alias("D", 8), m.cpu.r[D], m.cpu.r[D] = v as u8;
    Register::alias("E", 8), m.cpu.r[E], m.cpu.r[E] = v as u8;
    Register::alias("H", 8), m.cpu.r[H], m.cpu.r[H] = v as u8;
    Register::alias("L", 8), m.cpu.r[L], m.cpu.r[L] = v as u8;
}

impl Nascom {
    fn set_flag(&mut self, flag: u8, value: u16) {
        self.cpu.r[F] = self.cpu.r[F] & !flag | (flag * (value & 1) as u8);
    }

    fn alternate(&self, high: usize, low: usize) -> u16 {
        u16::from_be_bytes([self.cpu.alternate[high], self.cpu.alternate[low]])
    }

    fn set_alternate(&mut self, high: usize, low: usize, value: u16) {
        [self.cpu.alternate[high], self.cpu.alternate[low]] = value.to_be_bytes();
    }
}
