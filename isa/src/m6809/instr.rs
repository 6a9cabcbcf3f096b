//! Instructions for the assembler.

use std::collections::HashMap;
use std::fmt;
use std::sync::LazyLock;

use super::{Mode, OPCODES, Op, REGISTERS, STACKED};
use crate::asm::Instruction;

static CODES: LazyLock<HashMap<(Op, Mode), u16>> = LazyLock::new(|| {
    (0..).zip(OPCODES).filter_map(|(code, opcode)| Some(((opcode?.op, opcode?.mode), code))).collect()
});

/// An index register, as its bits in the postbyte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Index {
    X = 0x00,
    Y = 0x20,
    U = 0x40,
    S = 0x60,
}

const OFFSET_OF_A_BYTE: u8 = 0x88;
const OFFSET_OF_A_WORD: u8 = 0x89;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instr {
    pub op: Op,
    mode: Mode,
    post: u8,
    number: u16,
}

impl Instr {
    pub fn new(op: Op, mode: Mode, number: u16) -> Instr {
        Instr { op, mode, post: 0, number }
    }

    /// With the postbyte of an index, a pair or a list.
    pub fn posted(op: Op, mode: Mode, post: u8) -> Instr {
        Instr { op, mode, post, number: 0 }
    }

    /// In the shortest form. With `None` the offset is a word that is known later.
    pub fn indexed(op: Op, base: Index, offset: Option<i16>) -> Instr {
        let post = match offset {
            Some(0) => 0x84,
            Some(small @ -16..16) => small as u8 & 0x1F,
            Some(-128..128) => OFFSET_OF_A_BYTE,
            _ => OFFSET_OF_A_WORD,
        };
        Instr { op, mode: Mode::Indexed, post: post | base as u8, number: offset.unwrap_or(0) as u16 }
    }

    fn of_index(op: Op, text: &str) -> Option<(Instr, Option<&str>)> {
        let (offset, rest) = text.split_once(',')?;
        let name = rest.trim_matches(['+', '-']);
        let base = [Index::X, Index::Y, Index::U, Index::S][REGISTERS[1..5].iter().position(|own| *own == name)?];
        let forms = [",#+", ",#++", ",-#", ",--#", ",#", "B,#", "A,#", "", "", "", "", "D,#"];
        Some(match forms.iter().position(|form| form.replace('#', name) == text) {
            Some(form) => (Instr { op, mode: Mode::Indexed, post: 0x80 | base as u8 | form as u8, number: 0 }, None),
            None => (Instr::indexed(op, base, offset.parse().ok()), Some(offset)),
        })
    }

    /// The number of bytes that follow the opcode and the postbyte.
    fn operand_bytes(self) -> usize {
        match (self.mode, self.post & 0x8F) {
            (Mode::Byte | Mode::Direct | Mode::Short, _) | (Mode::Indexed, OFFSET_OF_A_BYTE) => 1,
            (Mode::Word | Mode::Extended | Mode::Long, _) | (Mode::Indexed, OFFSET_OF_A_WORD) => 2,
            _ => 0,
        }
    }

    fn has_postbyte(self) -> bool {
        matches!(self.mode, Mode::Indexed | Mode::Pair | Mode::List)
    }
}

impl Op {
    /// The branch that is taken when this one is not.
    pub fn opposite(self) -> Op {
        CODES.get(&(self, Mode::Short)).and_then(|code| OPCODES[usize::from(code ^ 1)]).map_or(self, |opcode| opcode.op)
    }
}

impl fmt::Display for Instr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:?}")
    }
}

impl Instruction for Instr {
    const BIG_ENDIAN: bool = true;

    fn parse<'t>(mnemonic: &str, operands: &'t str) -> Option<(Instr, Option<&'t str>)> {
        static NAMED: LazyLock<HashMap<String, (Op, Mode)>> = LazyLock::new(|| {
            OPCODES.iter().flatten().rev().map(|opcode| (opcode.mnemonic(), (opcode.op, opcode.mode))).collect()
        });
        let (op, mode) = *NAMED.get(mnemonic)?;
        let (plain, names) = (|mode: Mode| Instr::new(op, mode, 0), || operands.split(','));
        let posted = |post: usize| Some((Instr { post: post as u8, ..plain(mode) }, None));
        let bits = |name: &str| {
            if name == "D" {
                Some(6)
            } else {
                Some(1 << STACKED.iter().position(|own| *own == name.replace('S', "U"))?)
            }
        };
        match (mode, operands.strip_prefix('#')) {
            (Mode::Inherent | Mode::A | Mode::B, _) => Some((plain(mode), None)),
            (Mode::Short | Mode::Long, _) => Some((plain(mode), Some(operands))),
            (Mode::Pair, _) => posted(
                names().try_fold(0, |pair, name| Some(pair << 4 | REGISTERS.iter().position(|own| *own == name)?))?,
            ),
            (Mode::List, _) => posted(names().map(bits).sum::<Option<usize>>()?),
            (_, Some(number)) => {
                Some((plain(if CODES.contains_key(&(op, Mode::Word)) { Mode::Word } else { Mode::Byte }), Some(number)))
            }
            _ if operands.contains(',') => Instr::of_index(op, operands),
            _ => Some((plain(Mode::Extended), Some(operands))),
        }
    }

    fn with_number(self, number: u16) -> Instr {
        Instr { number, ..self }
    }

    fn size(self) -> Option<usize> {
        Some(
            1 + usize::from(*CODES.get(&(self.op, self.mode))? > 0xFF)
                + usize::from(self.has_postbyte())
                + self.operand_bytes(),
        )
    }

    fn encode(self, address: u16) -> Option<Vec<u8>> {
        let [page, code] = CODES.get(&(self.op, self.mode))?.to_be_bytes();
        let distance = self.number.wrapping_sub(address).wrapping_sub(self.size()? as u16);
        let number = match self.mode {
            Mode::Short => i8::try_from(distance as i16).ok()? as u16,
            Mode::Long => distance,
            _ => self.number,
        };
        let head = [(page > 0).then_some(0x0F + page), Some(code), self.has_postbyte().then_some(self.post)];
        Some(
            head.into_iter().flatten().chain(number.to_be_bytes().into_iter().skip(2 - self.operand_bytes())).collect(),
        )
    }

    fn lengthened(self) -> Option<Instr> {
        (self.mode == Mode::Short).then_some(Instr { mode: Mode::Long, ..self })
    }

    fn falls_through(self) -> bool {
        !(matches!(self.op, Op::Jmp | Op::Bra | Op::Rts | Op::Rti) || self.op == Op::Puls && self.post & 0x80 != 0)
    }
}
