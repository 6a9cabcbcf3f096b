//! The NMOS 6502's documented instructions.

mod instr;

pub use instr::Instr;

use crate::Disassembly;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    Implied,
    Accumulator,
    Immediate,
    Zp,
    ZpX,
    ZpY,
    Abs,
    AbsX,
    AbsY,
    Indirect,
    IndirectX,
    IndirectY,
    Relative,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Opcode {
    pub op: Op,
    pub mode: Mode,
    /// Without those for crossing a page or taking a branch.
    pub cycles: u8,
}

macro_rules! opcodes {
    ($($op:ident: $($mode:ident $byte:literal $cycles:literal),*;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op { $($op,)* }

        pub static OPCODES: [Option<Opcode>; 256] = {
            let mut table = [None; 256];
            $($(table[$byte] = Some(Opcode { op: Op::$op, mode: Mode::$mode, cycles: $cycles });)*)*
            table
        };
    };
}

opcodes! {
    Adc: Immediate 0x69 2, Zp 0x65 3, ZpX 0x75 4, Abs 0x6D 4, AbsX 0x7D 4,
        AbsY 0x79 4, IndirectX 0x61 6, IndirectY 0x71 5;
    And: Immediate 0x29 2, Zp 0x25 3, ZpX 0x35 4, Abs 0x2D 4, AbsX 0x3D 4,
        AbsY 0x39 4, IndirectX 0x21 6, IndirectY 0x31 5;
    Asl: Accumulator 0x0A 2, Zp 0x06 5, ZpX 0x16 6, Abs 0x0E 6, AbsX 0x1E 7;
    Bcc: Relative 0x90 2;
    Bcs: Relative 0xB0 2;
    Beq: Relative 0xF0 2;
    Bit: Zp 0x24 3, Abs 0x2C 4;
    Bmi: Relative 0x30 2;
    Bne: Relative 0xD0 2;
    Bpl: Relative 0x10 2;
    Brk: Implied 0x00 7;
    Bvc: Relative 0x50 2;
    Bvs: Relative 0x70 2;
    Clc: Implied 0x18 2;
    Cld: Implied 0xD8 2;
    Cli: Implied 0x58 2;
    Clv: Implied 0xB8 2;
    Cmp: Immediate 0xC9 2, Zp 0xC5 3, ZpX 0xD5 4, Abs 0xCD 4, AbsX 0xDD 4,
        AbsY 0xD9 4, IndirectX 0xC1 6, IndirectY 0xD1 5;
    Cpx: Immediate 0xE0 2, Zp 0xE4 3, Abs 0xEC 4;
    Cpy: Immediate 0xC0 2, Zp 0xC4 3, Abs 0xCC 4;
    Dec: Zp 0xC6 5, ZpX 0xD6 6, Abs 0xCE 6, AbsX 0xDE 7;
    Dex: Implied 0xCA 2;
    Dey: Implied 0x88 2;
    Eor: Immediate 0x49 2, Zp 0x45 3, ZpX 0x55 4, Abs 0x4D 4, AbsX 0x5D 4,
        AbsY 0x59 4, IndirectX 0x41 6, IndirectY 0x51 5;
    Inc: Zp 0xE6 5, ZpX 0xF6 6, Abs 0xEE 6, AbsX 0xFE 7;
    Inx: Implied 0xE8 2;
    Iny: Implied 0xC8 2;
    Jmp: Abs 0x4C 3, Indirect 0x6C 5;
    Jsr: Abs 0x20 6;
    Lda: Immediate 0xA9 2, Zp 0xA5 3, ZpX 0xB5 4, Abs 0xAD 4, AbsX 0xBD 4,
        AbsY 0xB9 4, IndirectX 0xA1 6, IndirectY 0xB1 5;
    Ldx: Immediate 0xA2 2, Zp 0xA6 3, ZpY 0xB6 4, Abs 0xAE 4, AbsY 0xBE 4;
    Ldy: Immediate 0xA0 2, Zp 0xA4 3, ZpX 0xB4 4, Abs 0xAC 4, AbsX 0xBC 4;
    Lsr: Accumulator 0x4A 2, Zp 0x46 5, ZpX 0x56 6, Abs 0x4E 6, AbsX 0x5E 7;
    Nop: Implied 0xEA 2;
    Ora: Immediate 0x09 2, Zp 0x05 3, ZpX 0x15 4, Abs 0x0D 4, AbsX 0x1D 4,
        AbsY 0x19 4, IndirectX 0x01 6, IndirectY 0x11 5;
    Pha: Implied 0x48 3;
    Php: Implied 0x08 3;
    Pla: Implied 0x68 4;
    Plp: Implied 0x28 4;
    Rol: Accumulator 0x2A 2, Zp 0x26 5, ZpX 0x36 6, Abs 0x2E 6, AbsX 0x3E 7;
    Ror: Accumulator 0x6A 2, Zp 0x66 5, ZpX 0x76 6, Abs 0x6E 6, AbsX 0x7E 7;
    Rti: Implied 0x40 6;
    Rts: Implied 0x60 6;
    Sbc: Immediate 0xE9 2, Zp 0xE5 3, ZpX 0xF5 4, Abs 0xED 4, AbsX 0xFD 4,
        AbsY 0xF9 4, IndirectX 0xE1 6, IndirectY 0xF1 5;
    Sec: Implied 0x38 2;
    Sed: Implied 0xF8 2;
    Sei: Implied 0x78 2;
    Sta: Zp 0x85 3, ZpX 0x95 4, Abs 0x8D 4, AbsX 0x9D 5,
        AbsY 0x99 5, IndirectX 0x81 6, IndirectY 0x91 6;
    Stx: Zp 0x86 3, ZpY 0x96 4, Abs 0x8E 4;
    Sty: Zp 0x84 3, ZpX 0x94 4, Abs 0x8C 4;
    Tax: Implied 0xAA 2;
    Tay: Implied 0xA8 2;
    Tsx: Implied 0xBA 2;
    Txa: Implied 0x8A 2;
    Txs: Implied 0x9A 2;
    Tya: Implied 0x98 2;
}

impl Mode {
    /// The bytes after the opcode.
    #[inline(always)]
    pub fn operand_bytes(self) -> u16 {
        match self {
            Mode::Implied | Mode::Accumulator => 0,
            Mode::Abs | Mode::AbsX | Mode::AbsY | Mode::Indirect => 2,
            _ => 1,
        }
    }
}

pub fn disassemble(address: u16, memory: impl Fn(u16) -> u8) -> Disassembly {
    let at = |offset: u16| memory(address.wrapping_add(offset));
    let Some(Opcode { op, mode, .. }) = OPCODES[usize::from(at(0))] else {
        return Disassembly { cycles: None, bytes: vec![at(0)], text: format!(".BYTE ${:02X}", at(0)), target: None };
    };
    let (byte, word) = (at(1), u16::from_le_bytes([at(1), at(2)]));
    let near = address.wrapping_add_signed(2 + i16::from(byte as i8));
    let operand = match mode {
        Mode::Implied => String::new(),
        Mode::Accumulator => " A".into(),
        Mode::Immediate => format!(" #${byte:02X}"),
        Mode::Zp => format!(" ${byte:02X}"),
        Mode::ZpX => format!(" ${byte:02X},X"),
        Mode::ZpY => format!(" ${byte:02X},Y"),
        Mode::Abs => format!(" ${word:04X}"),
        Mode::AbsX => format!(" ${word:04X},X"),
        Mode::AbsY => format!(" ${word:04X},Y"),
        Mode::Indirect => format!(" (${word:04X})"),
        Mode::IndirectX => format!(" (${byte:02X},X)"),
        Mode::IndirectY => format!(" (${byte:02X}),Y"),
        Mode::Relative => format!(" ${near:04X}"),
    };
    let target = match (op, mode) {
        (_, Mode::Relative) => Some(near),
        (Op::Jmp | Op::Jsr, Mode::Abs) => Some(word),
        _ => None,
    };
    Disassembly {
        cycles: None,
        bytes: (0..=mode.operand_bytes()).map(at).collect(),
        text: format!("{op:?}").to_uppercase() + &operand,
        target,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_text_is_mos_technologys() {
        let text = |bytes: [u8; 3]| disassemble(0x200, |at| bytes[usize::from(at - 0x200)]).text;
        assert_eq!([[0xB1, 5, 0], [0xD0, 0xFE, 0], [2, 0, 0]].map(text), ["LDA ($05),Y", "BNE $0200", ".BYTE $02"]);
        assert_eq!(OPCODES.iter().flatten().count(), 151);
    }
}
