//! The Intel MCS-48 family: 8035, 8048, 8748 and their larger relations.

mod opcodes;

use std::fmt;

use opcodes::{Field, ROWS, Row};
pub use opcodes::{OPCODES, Op, Opcode, Operand};

use crate::{Disassembly, suffixed_hex};

pub const EXTERNAL_VECTOR: u16 = 3;
pub const TIMER_VECTOR: u16 = 7;
/// Where register bank 1 starts in RAM.
pub const BANK1: u8 = 24;
/// The RAM cells of the eight-level stack.
pub const STACK: std::ops::Range<u8> = 8..24;
/// Crystal periods in one machine cycle.
pub const CLOCKS_PER_CYCLE: u32 = 15;

/// A member of the family. One without ROM of its own reaches 4K outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chip {
    pub rom_bytes: usize,
    pub ram_bytes: usize,
}

impl std::str::FromStr for Chip {
    type Err = String;

    fn from_str(name: &str) -> Result<Chip, String> {
        let (rom_bytes, ram_bytes) = match name {
            "8035" => (4096, 64),
            "8039" => (4096, 128),
            "8040" | "8050" => (4096, 256),
            "8048" | "8748" => (1024, 64),
            "8049" | "8749" => (2048, 128),
            _ => {
                return Err(format!(
                    "there is no chip `{name}`; the chips are 8035, 8039, 8040, 8048, 8049, 8050, 8748 and 8749"
                ));
            }
        };
        Ok(Chip { rom_bytes, ram_bytes })
    }
}

/// The 8048 counts in 11 bits, so running off a bank's end wraps within that bank.
#[inline]
pub fn next_pc(pc: u16) -> u16 {
    (pc & 0x800) | ((pc + 1) & 0x7FF)
}

impl Op {
    fn row(self) -> &'static Row {
        &ROWS[self as usize]
    }

    pub fn operand(self) -> Operand {
        self.row().operand
    }

    pub fn size(self) -> u16 {
        if self.operand() == Operand::None { 1 } else { 2 }
    }

    pub fn cycles(self) -> u8 {
        self.row().cycles
    }

    /// The jump that is taken exactly when this one is not, where the chip has one.
    pub fn opposite(self) -> Option<Op> {
        [(Op::Jc, Op::Jnc), (Op::Jz, Op::Jnz), (Op::Jt0, Op::Jnt0), (Op::Jt1, Op::Jnt1)]
            .into_iter()
            .find_map(|(a, b)| (self == a).then_some(b).or((self == b).then_some(a)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instr {
    pub op: Op,
    /// The register, port or bit that it names.
    pub field: u8,
    /// Its data byte, or the whole address of its target.
    pub operand: u16,
}

impl Instr {
    pub fn encode(self) -> Vec<u8> {
        let row = self.op.row();
        let [low, high] = self.operand.to_le_bytes();
        let field = if row.field == Field::Page { high & 7 } else { self.field };
        let opcode = row.base | row.field.bits(field);
        match row.operand {
            _ if self.op == Op::Undefined => vec![low],
            Operand::None => vec![opcode],
            _ => vec![opcode, low],
        }
    }

    /// A far target is taken to lie in the instruction's own bank.
    pub fn decode(address: u16, rom: impl Fn(u16) -> u8) -> Instr {
        let byte = rom(address);
        let Opcode { op, field, .. } = OPCODES[usize::from(byte)];
        let second = next_pc(address & 0xFFF);
        let low = u16::from(rom(second));
        let (field, operand) = match op.operand() {
            _ if op == Op::Undefined => (0, byte.into()),
            Operand::None => (field, 0),
            Operand::Data => (field, low),
            Operand::Near => (field, (second & 0xF00) | low),
            Operand::Far => (0, (address & 0x800) | (u16::from(field) << 8) | low),
        };
        Instr { op, field, operand }
    }

    /// The instructions of `bytes`, as if they lay at address 0.
    pub fn decode_all(bytes: &[u8]) -> impl Iterator<Item = Instr> {
        let at =
            move |offset: usize| Instr::decode(0, move |n| bytes.get(offset + usize::from(n)).copied().unwrap_or(0));
        std::iter::successors(Some(0), move |&offset| Some(offset + usize::from(at(offset).op.size())))
            .take_while(|&offset| offset < bytes.len())
            .map(at)
    }

    pub fn target(self) -> Option<u16> {
        matches!(self.op.operand(), Operand::Near | Operand::Far).then_some(self.operand)
    }
}

impl fmt::Display for Instr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let operand = suffixed_hex(self.operand, if self.target().is_some() { 3 } else { 2 });
        f.write_str(&self.op.row().text.replace('?', &self.field.to_string()).replace('*', &operand))
    }
}

pub fn disassemble(address: u16, rom: impl Fn(u16) -> u8) -> Disassembly {
    let instr = Instr::decode(address, rom);
    Disassembly {
        cycles: Some(instr.op.cycles()),
        bytes: instr.encode(),
        text: instr.to_string(),
        target: instr.target(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(address: u16, bytes: [u8; 2]) -> Instr {
        Instr::decode(address, |at| bytes[usize::from(at != address)])
    }

    #[test]
    fn every_opcode_encodes_back_to_its_bytes() {
        for opcode in 0..=255 {
            let instr = decode(0x123, [opcode, 0xA5]);
            assert_eq!(instr.encode(), [opcode, 0xA5][..instr.op.size().into()], "{instr}");
        }
    }

    #[test]
    fn there_are_230_opcodes() {
        assert_eq!(OPCODES.iter().filter(|o| o.op != Op::Undefined).count(), 230);
    }

    #[test]
    fn targets_follow_the_page_of_the_operand_and_the_bank() {
        assert_eq!(decode(0x1FE, [0xEA, 0x10]).to_string(), "DJNZ R2,110H");
        assert_eq!(decode(0x1FF, [0xF2, 0x10]).to_string(), "JB7 210H");
        assert_eq!(decode(0x800, [0x54, 0x10]).to_string(), "CALL 0A10H");
    }
}
