//! Instructions for the assembler. In text, `<` before an address means page zero, and `#<` and
//! `#>` take the low and the high byte of a number.

use std::collections::HashMap;
use std::fmt;
use std::sync::LazyLock;

use super::{Mode, OPCODES, Op, disassemble};
use crate::asm::Instruction;

const JMP: u8 = 0x4C;
/// The bit of a branch's opcode that gives its sense.
const SENSE: u8 = 0x20;
const MODES: usize = Mode::Relative as usize + 1;

static BYTES: LazyLock<Vec<[Option<u8>; MODES]>> = LazyLock::new(|| {
    let mut table = vec![[None; MODES]; Op::Tya as usize + 1];
    for (byte, opcode) in (0..=255).zip(OPCODES).filter_map(|(byte, opcode)| Some((byte, opcode?))) {
        table[opcode.op as usize][opcode.mode as usize] = Some(byte);
    }
    table
});

static NAMES: LazyLock<HashMap<String, Op>> = LazyLock::new(|| {
    OPCODES.iter().flatten().map(|opcode| (format!("{:?}", opcode.op).to_uppercase(), opcode.op)).collect()
});

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Instr {
    pub op: Op,
    pub mode: Mode,
    number: u16,
    /// An immediate operand is the high byte of the number.
    is_high: bool,
    /// A branch is the opposite branch over a JMP.
    is_long: bool,
}

impl Instr {
    pub fn new(op: Op, mode: Mode, number: u16) -> Instr {
        Instr { op, mode, number, is_high: false, is_long: false }
    }

    pub fn of_high_byte(self, is_high: bool) -> Instr {
        Instr { is_high, ..self }
    }

    fn byte(self) -> Option<u8> {
        BYTES[self.op as usize][self.mode as usize]
    }
}

impl Op {
    /// The branch that is taken when this one is not.
    pub fn opposite(self) -> Op {
        let byte = Instr::new(self, Mode::Relative, 0).byte();
        byte.and_then(|byte| OPCODES[usize::from(byte ^ SENSE)]).map_or(self, |opcode| opcode.op)
    }
}

impl fmt::Display for Instr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.encode(self.number) {
            Some(bytes) => f.write_str(
                &disassemble(self.number, |at| bytes[usize::from(at.wrapping_sub(self.number)) % bytes.len()]).text,
            ),
            None => write!(f, "{:?} {:?}", self.op, self.mode),
        }
    }
}

impl Instruction for Instr {
    fn parse<'t>(mnemonic: &str, operands: &'t str) -> Option<(Instr, Option<&'t str>)> {
        const FORMS: [(&str, &str, Mode); 9] = [
            ("#", "", Mode::Immediate),
            ("(", "),Y", Mode::IndirectY),
            ("(", ",X)", Mode::IndirectX),
            ("(", ")", Mode::Indirect),
            ("<", ",X", Mode::ZpX),
            ("<", "", Mode::Zp),
            ("", ",X", Mode::AbsX),
            ("", ",Y", Mode::AbsY),
            ("", "", Mode::Abs),
        ];
        let op = *NAMES.get(mnemonic)?;
        let (mode, number) = match operands {
            "" => (Mode::Implied, None),
            "A" => (Mode::Accumulator, None),
            _ if op.opposite() != op => (Mode::Relative, Some(operands)),
            _ => FORMS.iter().find_map(|&(before, after, mode)| {
                Some((mode, Some(operands.strip_prefix(before)?.strip_suffix(after)?.trim_start_matches(['<', '>']))))
            })?,
        };
        Some((Instr::new(op, mode, 0).of_high_byte(operands.starts_with("#>")), number))
    }

    fn with_number(self, number: u16) -> Instr {
        Instr { number, ..self }
    }

    fn size(self) -> Option<usize> {
        self.byte().map(|_| if self.is_long { 5 } else { 1 + usize::from(self.mode.operand_bytes()) })
    }

    fn encode(self, address: u16) -> Option<Vec<u8>> {
        let (byte, [low, high]) = (self.byte()?, self.number.to_le_bytes());
        Some(match self.mode {
            Mode::Relative if self.is_long => vec![byte ^ SENSE, 3, JMP, low, high],
            Mode::Relative => {
                vec![byte, i8::try_from(self.number.wrapping_sub(address).wrapping_sub(2) as i16).ok()? as u8]
            }
            _ if self.is_high => vec![byte, high],
            _ => [byte, low, high][..self.size()?].into(),
        })
    }

    fn lengthened(self) -> Option<Instr> {
        (self.mode == Mode::Relative && !self.is_long).then_some(Instr { is_long: true, ..self })
    }

    fn falls_through(self) -> bool {
        !matches!(self.op, Op::Jmp | Op::Rts | Op::Rti)
    }
}
