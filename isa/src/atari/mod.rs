//! Atari Pascal's intermediate code, its object files, and the memory that it shares with the 6502.

pub mod link;
pub mod map;
pub mod object;
pub mod pcode;

use std::fmt;

use crate::asm::Instruction;
use crate::m6502;

/// One program may hold both kinds of instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Instr {
    Native(m6502::Instr),
    Intermediate(pcode::Instr),
}

impl fmt::Display for Instr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Instr::Native(instr) => instr.fmt(f),
            Instr::Intermediate(instr) => write!(f, "{instr:?}"),
        }
    }
}

impl Instruction for Instr {
    fn parse<'t>(mnemonic: &str, operands: &'t str) -> Option<(Instr, Option<&'t str>)> {
        m6502::Instr::parse(mnemonic, operands).map(|(instr, number)| (Instr::Native(instr), number))
    }

    fn with_number(self, number: u16) -> Instr {
        match self {
            Instr::Native(instr) => Instr::Native(instr.with_number(number)),
            Instr::Intermediate(instr) => Instr::Intermediate(instr.with_address(number)),
        }
    }

    fn size(self) -> Option<usize> {
        match self {
            Instr::Native(instr) => instr.size(),
            Instr::Intermediate(instr) => instr.size(),
        }
    }

    fn encode(self, address: u16) -> Option<Vec<u8>> {
        match self {
            Instr::Native(instr) => instr.encode(address),
            Instr::Intermediate(instr) => instr.encode(),
        }
    }

    fn lengthened(self) -> Option<Instr> {
        if let Instr::Native(instr) = self { instr.lengthened().map(Instr::Native) } else { None }
    }

    fn falls_through(self) -> bool {
        !matches!(self, Instr::Native(instr) if !instr.falls_through())
    }
}
