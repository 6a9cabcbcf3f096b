//! The P-code of R65 Pascal: the manual's 00 to 38, and the later ones that its language needs.

mod arithmetic;
pub mod map;
mod real;

use std::fmt;

pub use arithmetic::{divide, is_less, multiply, shift};
pub use real::Real;

use crate::Disassembly;
use crate::asm::Instruction;

/// What follows an opcode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operands {
    None,
    Byte,
    Signed,
    Word,
    /// A word, counted from its own address.
    Jump,
    /// How many static links to follow, and an offset.
    Variable,
    /// The same, and a jump.
    Call,
    /// Characters, of which the last has bit 7 set.
    Text,
    /// A count, and then so many bytes.
    Bytes,
    Words,
    /// Characters up to a zero.
    Terminated,
}

macro_rules! opcodes {
    ($($byte:literal $op:ident $operands:ident)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Op { $($op = $byte,)* }

        impl Op {
            #[inline]
            pub const fn of(byte: u8) -> Option<Op> {
                match byte { $($byte => Some(Op::$op),)* _ => None }
            }

            pub fn operands(self) -> Operands {
                match self { $(Op::$op => Operands::$operands,)* }
            }
        }
    };
}

opcodes! {
    0x00 Stop None  0x01 Retn None  0x02 Nega None  0x03 Adda None  0x04 Suba None
    0x05 Mula None  0x06 Diva None  0x07 Lowb None  0x08 Tequ None  0x09 Tneq None
    0x0A Tles None  0x0B Tgre None  0x0C Tgrt None  0x0D Tlee None  0x0E Orac None
    0x0F Anda None  0x10 Eora None  0x11 Nota None  0x12 Left None  0x13 Righ None
    0x14 Inca None  0x15 Deca None  0x16 Copy None  0x17 Peek None  0x18 Poke None
    0x19 Cala None  0x1A Rlin None  0x1B Getc None  0x1C Getn None  0x1D Prtc None
    0x1E Prtn None  0x1F Prts None  0x20 Litb Byte  0x21 Incb Signed  0x22 Litw Word
    0x23 Incw Word  0x24 Jump Jump  0x25 Jmpz Jump  0x26 Jmpo Jump  0x27 Load Variable
    0x28 Lodx Variable  0x29 Stor Variable  0x2A Stox Variable  0x2B Call Call  0x2C Sdev None
    0x2D Rdev None  0x2E Fnam None  0x2F Opnr None  0x30 Opnw None  0x31 Clos None
    0x32 Prti Text  0x33 Ghgh None  0x34 Glow None  0x35 Phgh None  0x36 Plow None
    0x37 Gsec None  0x38 Psec None  0x39 Nbyt Bytes  0x3A Nwrd Words  0x3B Lodn Byte
    0x3C Ston Byte  0x3D Lodi None  0x3E Stoi None  0x3F Exst None  0x42 Addf None
    0x43 Subf None  0x44 Mulf None  0x45 Divf None  0x46 Flof None  0x47 Fixf None
    0x48 Fequ None  0x49 Fneq None  0x4A Fles None  0x4B Fgre None  0x4C Fgrt None
    0x4D Flee None  0x4E Fcom None  0x4F Tfer None  0x50 Opra None  0x51 Getr None
    0x52 Putr None  0x54 Ldxi None  0x55 Stxi None  0x56 Cpnt Terminated  0x57 Wrcp None
}

/// An instruction without the text or the list that may follow it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instr {
    pub op: Op,
    pub level: u8,
    /// For a jump or a call, the address of its target.
    pub number: u16,
}

impl Instr {
    pub fn new(op: Op, number: i16) -> Instr {
        Instr { op, level: 0, number: number as u16 }
    }
}

impl fmt::Display for Instr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Instr { op, level, number }, signed) = (self, self.number as i16);
        f.write_str(&format!("{op:?}").to_uppercase())?;
        match op.operands() {
            Operands::None | Operands::Text | Operands::Terminated => Ok(()),
            Operands::Jump => write!(f, " ${number:04X}"),
            Operands::Call => write!(f, " {level},${number:04X}"),
            Operands::Variable => write!(f, " {level},{signed}"),
            _ => write!(f, " {signed}"),
        }
    }
}

impl Instruction for Instr {
    /// No P-code is written by hand.
    fn parse<'t>(_: &str, _: &'t str) -> Option<(Instr, Option<&'t str>)> {
        None
    }

    fn with_number(self, number: u16) -> Instr {
        Instr { number, ..self }
    }

    fn size(self) -> Option<usize> {
        self.encode(0).map(|bytes| bytes.len())
    }

    fn encode(self, address: u16) -> Option<Vec<u8>> {
        let from = |operand: u16| self.number.wrapping_sub(address).wrapping_sub(operand).to_le_bytes();
        let (opcode, word) = ([self.op as u8], self.number.to_le_bytes());
        Some(match self.op.operands() {
            Operands::None | Operands::Text | Operands::Terminated => opcode.into(),
            Operands::Word => [&opcode[..], &word].concat(),
            Operands::Jump => [&opcode[..], &from(1)].concat(),
            Operands::Variable => [&opcode[..], &[self.level], &word].concat(),
            Operands::Call => [&opcode[..], &[self.level], &from(2)].concat(),
            _ => [&opcode[..], &word[..1]].concat(),
        })
    }

    fn lengthened(self) -> Option<Instr> {
        None
    }

    fn falls_through(self) -> bool {
        !matches!(self.op, Op::Stop | Op::Retn | Op::Jump)
    }
}

pub fn disassemble(address: u16, memory: impl Fn(u16) -> u8) -> Disassembly {
    let at = |offset: u16| memory(address.wrapping_add(offset));
    let word = |offset: u16| u16::from_le_bytes([at(offset), at(offset + 1)]);
    let jump = |offset: u16| address.wrapping_add(offset).wrapping_add(word(offset));
    let Some(op) = Op::of(at(0)) else {
        return Disassembly { cycles: Some(1), bytes: vec![at(0)], text: "illegal".into(), target: None };
    };
    let until = |is_last: fn(u8) -> bool| (1..256).find(|&offset| is_last(at(offset))).unwrap_or(256);
    let (number, last) = match op.operands() {
        Operands::None => (0, 0),
        Operands::Byte => (at(1).into(), 1),
        Operands::Signed => (at(1) as i8 as u16, 1),
        Operands::Word => (word(1), 2),
        Operands::Jump => (jump(1), 2),
        Operands::Variable => (word(2), 3),
        Operands::Call => (jump(2), 3),
        Operands::Text => (0, until(|byte| byte > 0x7F)),
        Operands::Terminated => (0, until(|byte| byte == 0)),
        Operands::Bytes => (at(1).into(), 1 + u16::from(at(1))),
        Operands::Words => (at(1).into(), 1 + 2 * u16::from(at(1))),
    };
    let mut text = Instr { op, level: at(1), number }.to_string();
    if matches!(op.operands(), Operands::Text | Operands::Terminated) {
        let characters: Vec<u8> = (1..=last).map(|offset| at(offset) & 0x7F).filter(|&code| code != 0).collect();
        text += &format!(" '{}'", characters.escape_ascii());
    }
    let target = matches!(op.operands(), Operands::Jump | Operands::Call).then_some(number);
    Disassembly { cycles: Some(1), bytes: (0..=last).map(at).collect(), text, target }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_opcode_decodes_to_what_was_encoded() {
        for op in (0..=255).filter_map(Op::of) {
            let instr = Instr { op, level: 2, number: 3 };
            let bytes = instr.encode(0x100).unwrap();
            let text = disassemble(0x100, |at| bytes.get(usize::from(at - 0x100)).copied().unwrap_or(0)).text;
            assert!(text.starts_with(&instr.to_string()), "{text}");
        }
        assert_eq!(Instr { op: Op::Call, level: 1, number: 0x100 }.encode(0x100).unwrap(), [0x2B, 1, 0xFE, 0xFF]);
    }
}
