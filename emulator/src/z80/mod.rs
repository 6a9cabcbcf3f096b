//! The Z80, with its undocumented opcodes. It sees only a [`Bus`]; a board does the wiring.

mod alu;
mod extended;
mod opcodes;
#[cfg(test)]
mod vectors;

use crate::cpu::dispatch;

// Places in `Z80::r`. The first eight are the codes that opcodes use, but for F, which takes that of (HL).
pub(crate) const B: usize = 0;
pub(crate) const C: usize = 1;
pub(crate) const D: usize = 2;
pub(crate) const E: usize = 3;
pub(crate) const H: usize = 4;
pub(crate) const L: usize = 5;
pub(crate) const F: usize = 6;
pub(crate) const A: usize = 7;
// A pair goes by the place of its high half.
pub(crate) const BC: usize = B;
pub(crate) const DE: usize = D;
pub(crate) const HL: usize = H;
pub(crate) const IX: usize = 8;
pub(crate) const IY: usize = 10;

pub(crate) const CF: u8 = 0x01;
pub(crate) const NF: u8 = 0x02;
pub(crate) const PF: u8 = 0x04;
pub(crate) const HF: u8 = 0x10;
pub(crate) const ZF: u8 = 0x40;
pub(crate) const SF: u8 = 0x80;
/// Bits 3 and 5, which mostly copy those of the result.
const XY: u8 = 0x28;

pub(crate) const NMI_VECTOR: u16 = 0x66;

pub trait Bus {
    /// A byte of an instruction.
    fn fetch(&mut self, address: u16) -> u8;
    fn read(&mut self, address: u16) -> u8;
    fn write(&mut self, address: u16, value: u8);
    fn input(&mut self, port: u16) -> u8;
    fn output(&mut self, port: u16, value: u8);
    /// A call or a restart has put its return address at `slot`, with `a` in the accumulator.
    fn called(&mut self, _slot: u16, _target: u16, _a: u8) {}
    /// The word at `slot` has been taken off the stack, by a return or by a POP.
    fn popped(&mut self, _slot: u16, _returns: bool) {}
    /// Zilog's peripherals watch for this instruction.
    fn reti(&mut self) {}
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Z80 {
    pub r: [u8; 12],
    /// The other set, in the order of the first eight of `r`.
    pub alternate: [u8; 8],
    pub pc: u16,
    pub sp: u16,
    pub i: u8,
    /// Counts in its low seven bits; the top one is kept in `refresh_top`.
    refresh: u8,
    refresh_top: u8,
    pub mode: u8,
    pub iff1: bool,
    pub iff2: bool,
    /// No interrupt is taken straight after EI.
    pub just_enabled: bool,
    pub halted: bool,
}

impl Z80 {
    #[inline(always)]
    pub(crate) fn pair(&self, high: usize) -> u16 {
        u16::from_be_bytes([self.r[high], self.r[high + 1]])
    }

    #[inline(always)]
    pub(crate) fn set_pair(&mut self, high: usize, value: u16) {
        [self.r[high], self.r[high + 1]] = value.to_be_bytes();
    }

    #[inline(always)]
    pub(crate) fn af(&self) -> u16 {
        u16::from_be_bytes([self.r[A], self.r[F]])
    }

    #[inline(always)]
    pub(crate) fn set_af(&mut self, value: u16) {
        [self.r[A], self.r[F]] = value.to_be_bytes();
    }

    pub(crate) fn refresh(&self) -> u8 {
        self.refresh & 0x7F | self.refresh_top
    }

    pub(crate) fn set_refresh(&mut self, value: u8) {
        (self.refresh, self.refresh_top) = (value, value & 0x80);
    }

    /// Runs one instruction, and gives its T-states.
    #[inline(always)]
    pub fn step(&mut self, bus: &mut impl Bus) -> u8 {
        self.just_enabled = false;
        dispatch!(self.opcode(bus), OPCODE => self.execute::<HL>(bus, OPCODE as u8))
    }

    /// What a halted CPU does in the place of an instruction.
    pub(crate) fn idle(&mut self) -> u8 {
        self.refresh = self.refresh.wrapping_add(1);
        4
    }

    #[inline(always)]
    pub(crate) fn accepts_interrupt(&self) -> bool {
        self.iff1 && !self.just_enabled
    }

    /// Takes a maskable interrupt, for which the device has put `data` on the bus. In mode 0 that
    /// is an instruction; anything but a restart is taken as the RST 38H of a floating bus.
    pub(crate) fn interrupt(&mut self, bus: &mut impl Bus, data: u8) -> u8 {
        self.iff2 = false;
        self.acknowledge(bus);
        self.pc = match self.mode {
            2 => self.read_word(bus, u16::from_be_bytes([self.i, data])),
            0 if data & 0xC7 == 0xC7 => (data & 0x38).into(),
            _ => 0x38,
        };
        if self.mode == 2 { 19 } else { 13 }
    }

    pub(crate) fn non_maskable_interrupt(&mut self, bus: &mut impl Bus) -> u8 {
        self.acknowledge(bus);
        self.pc = NMI_VECTOR;
        11
    }

    fn acknowledge(&mut self, bus: &mut impl Bus) {
        (self.iff1, self.halted) = (false, false);
        self.idle();
        self.push(bus, self.pc);
    }

    #[inline(always)]
    fn opcode(&mut self, bus: &mut impl Bus) -> u8 {
        self.refresh = self.refresh.wrapping_add(1);
        self.byte(bus)
    }

    #[inline(always)]
    fn byte(&mut self, bus: &mut impl Bus) -> u8 {
        let byte = bus.fetch(self.pc);
        self.pc = self.pc.wrapping_add(1);
        byte
    }

    #[inline(always)]
    fn word(&mut self, bus: &mut impl Bus) -> u16 {
        u16::from_le_bytes([self.byte(bus), self.byte(bus)])
    }

    #[inline(always)]
    fn read_word(&self, bus: &mut impl Bus, address: u16) -> u16 {
        u16::from_le_bytes([bus.read(address), bus.read(address.wrapping_add(1))])
    }

    #[inline(always)]
    fn write_word(&self, bus: &mut impl Bus, address: u16, value: u16) {
        bus.write(address, value as u8);
        bus.write(address.wrapping_add(1), (value >> 8) as u8);
    }

    #[inline(always)]
    fn push(&mut self, bus: &mut impl Bus, value: u16) {
        self.sp = self.sp.wrapping_sub(2);
        self.write_word(bus, self.sp, value);
    }

    #[inline(always)]
    fn pop(&mut self, bus: &mut impl Bus, returns: bool) -> u16 {
        let slot = self.sp;
        self.sp = slot.wrapping_add(2);
        bus.popped(slot, returns);
        self.read_word(bus, slot)
    }
}
