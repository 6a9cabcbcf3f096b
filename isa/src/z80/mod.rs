//! The Zilog Z80. `decode` is the one description of its opcodes, and `encode` is its inverse.

mod decode;
mod encode;
mod text;

use crate::Disassembly;
use crate::asm::Instruction;

/// An enum whose members are spelt in assembler text as they are named, or as given.
macro_rules! spelt {
    ($(#[$about:meta])* $name:ident { $($member:ident $($text:literal)?)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $($member,)* }

        impl $name {
            const SPELLINGS: &[($name, &str)] = &[$(($name::$member, [$($text,)? stringify!($member)][0]),)*];

            fn text(self) -> String {
                Self::SPELLINGS[self as usize].1.to_ascii_uppercase()
            }

            fn named(text: &str) -> Option<$name> {
                Self::SPELLINGS.iter().find(|known| known.1.eq_ignore_ascii_case(text)).map(|known| known.0)
            }
        }
    };
}

spelt! {
    Op {
        Adc Add And Bit Call Ccf Cp Cpd Cpdr Cpi Cpir Cpl Daa Dec Di Djnz Ei Ex Exx Halt Im In Inc Ind Indr Ini
        Inir Jp Jr Ld Ldd Lddr Ldi Ldir Neg Nop Or Otdr Otir Out Outd Outi Pop Push Res Ret Reti Retn Rl Rla Rlc
        Rlca Rld Rr Rra Rrc Rrca Rrd Rst Sbc Scf Set Sla Sll Sra Srl Sub Xor
    }
}

spelt! {
    /// An operand with no number in it: a register, what one points at, or a condition.
    Reg {
        A B C D E H L F I R Ixh Ixl Iyh Iyl AF AF2 "AF'" BC DE HL SP IX IY
        AtBC "(BC)" AtDE "(DE)" AtHL "(HL)" AtSP "(SP)" AtC "(C)" AtIX "(IX)" AtIY "(IY)"
        NZ Z NC PO PE P M
    }
}

impl Reg {
    /// In the order of their codes, so each stands beside its opposite.
    const CONDITIONS: [Reg; 8] = [Reg::NZ, Reg::Z, Reg::NC, Reg::C, Reg::PO, Reg::PE, Reg::P, Reg::M];

    /// The condition that holds exactly when this one does not.
    pub fn opposite(self) -> Reg {
        Reg::CONDITIONS.iter().position(|&own| own == self).map_or(self, |code| Reg::CONDITIONS[code ^ 1])
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arg {
    None,
    Reg(Reg),
    /// `(IX+d)` or `(IY+d)`.
    Indexed(Reg, i8),
    /// Data, or the target of a jump.
    Number(u16),
    /// An address or a port.
    At(u16),
    /// A bit, a restart or an interrupt mode, which is part of the opcode.
    Code(u8),
}

impl From<Reg> for Arg {
    fn from(register: Reg) -> Arg {
        Arg::Reg(register)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Instr {
    pub op: Op,
    /// The third is the register that an undocumented indexed shift or bit change also writes.
    pub args: [Arg; 3],
}

impl Instr {
    pub fn new(op: Op, first: impl Into<Arg>, second: impl Into<Arg>) -> Instr {
        Instr { op, args: [first.into(), second.into(), Arg::None] }
    }

    fn number(self) -> Option<u16> {
        self.args.iter().find_map(|arg| if let Arg::Number(n) | Arg::At(n) = arg { Some(*n) } else { None })
    }

    pub fn target(self) -> Option<u16> {
        self.number().filter(|_| matches!(self.op, Op::Jp | Op::Jr | Op::Djnz | Op::Call))
    }
}

impl Instruction for Instr {
    fn parse<'t>(mnemonic: &str, operands: &'t str) -> Option<(Instr, Option<&'t str>)> {
        text::parse(mnemonic, operands)
    }

    fn with_number(self, number: u16) -> Instr {
        let fill = |arg: Arg| match arg {
            Arg::Number(_) => Arg::Number(number),
            Arg::At(_) => Arg::At(number),
            other => other,
        };
        Instr { args: self.args.map(fill), ..self }
    }

    fn size(self) -> Option<usize> {
        encode::size(self)
    }

    fn encode(self, address: u16) -> Option<Vec<u8>> {
        encode::encode(self, address)
    }

    fn lengthened(self) -> Option<Instr> {
        (self.op == Op::Jr).then_some(Instr { op: Op::Jp, ..self })
    }

    fn falls_through(self) -> bool {
        match self.op {
            Op::Jp | Op::Jr => self.args[1] != Arg::None,
            Op::Ret | Op::Reti | Op::Retn => self.args[0] != Arg::None,
            _ => true,
        }
    }
}

pub fn disassemble(address: u16, memory: impl Fn(u16) -> u8) -> Disassembly {
    let (instr, form) = decode::decode(address, &memory);
    let bytes = (0..form.size).map(|n| memory(address.wrapping_add(n))).collect();
    Disassembly { cycles: None, bytes, text: instr.to_string(), target: instr.target() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::asm::{Layout, Library};

    fn text_of(bytes: &[u8]) -> String {
        disassemble(0x100, |at| bytes.get(usize::from(at - 0x100)).copied().unwrap_or(0)).text
    }

    #[test]
    fn every_opcode_assembles_back_from_its_text() {
        for bytes in encode::opcodes(0xF5) {
            let text = text_of(&[&bytes[..], &[0x85, 0x12]].concat());
            let mut items = Library::<Instr>::read(&text).unwrap().all();
            let image = Layout::new(&mut items, 0x100).image(&items);
            assert_eq!(text_of(&image.runs(8)[0].1), text);
        }
    }

    #[test]
    fn the_text_is_zilogs() {
        assert_eq!(text_of(&[0xDD, 0x36, 0xFE, 0xA0]), "LD (IX-2),0A0H");
        assert_eq!(text_of(&[0xFD, 0x66, 5]), "LD H,(IY+5)");
        assert_eq!(text_of(&[0xDD, 0xCB, 1, 0xC0]), "SET 0,(IX+1),B");
        assert_eq!(text_of(&[0x38, 0xFE]), "JR C,0100H");
        assert_eq!(text_of(&[0xED, 0x5B, 0x92, 0x0C]), "LD DE,(0C92H)");
    }
}
