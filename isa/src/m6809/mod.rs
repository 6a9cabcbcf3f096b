//! The 6809's documented instructions.

mod instr;
mod opcodes;

pub use instr::{Index, Instr};
pub use opcodes::{OPCODES, Op};

use crate::Disassembly;

/// The vectors, from FFF2 up.
pub const VECTORS: [&str; 7] = ["swi3", "swi2", "firq", "irq", "swi", "nmi", "reset"];
pub const FIRST_VECTOR: u16 = 0xFFF2;

/// By their codes in TFR and EXG.
const REGISTERS: [&str; 12] = ["D", "X", "Y", "U", "S", "PC", "?", "?", "A", "B", "CC", "DP"];
/// By their bits in a push or a pull. Bit 6 is the other stack's pointer.
const STACKED: [&str; 8] = ["CC", "A", "B", "DP", "X", "Y", "U", "PC"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    Inherent,
    /// On that accumulator.
    A,
    B,
    /// Immediate.
    Byte,
    Word,
    Direct,
    Indexed,
    Extended,
    /// Relative.
    Short,
    Long,
    /// Of registers.
    Pair,
    List,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Opcode {
    pub op: Op,
    pub mode: Mode,
    /// Without those for an index, for each byte stacked, or for taking a long branch.
    pub cycles: u8,
}

impl Opcode {
    fn mnemonic(self) -> String {
        let name = format!("{:?}", self.op).to_uppercase();
        match self.mode {
            Mode::A | Mode::B => format!("{name}{:?}", self.mode),
            Mode::Long => format!("L{name}"),
            _ => name,
        }
    }
}

/// Takes the bytes of an instruction one by one.
struct Fetch<F> {
    memory: F,
    start: u16,
    bytes: Vec<u8>,
}

impl<F: Fn(u16) -> u8> Fetch<F> {
    fn pc(&self) -> u16 {
        self.start.wrapping_add(self.bytes.len() as u16)
    }

    fn byte(&mut self) -> u8 {
        *self.bytes.push_mut((self.memory)(self.pc()))
    }

    fn word(&mut self) -> u16 {
        u16::from_be_bytes([self.byte(), self.byte()])
    }

    fn relative(&mut self, is_long: bool) -> u16 {
        let distance = if is_long { self.word() } else { self.byte() as i8 as u16 };
        self.pc().wrapping_add(distance)
    }

    fn indexed(&mut self) -> String {
        let post = self.byte();
        let base = REGISTERS[usize::from(post >> 5 & 3) + 1];
        let text = match post & 0x8F {
            ..0x80 => return format!("{},{base}", (post << 3) as i8 >> 3),
            0x80 => format!(",{base}+"),
            0x81 => format!(",{base}++"),
            0x82 => format!(",-{base}"),
            0x83 => format!(",--{base}"),
            0x84 => format!(",{base}"),
            0x85 => format!("B,{base}"),
            0x86 => format!("A,{base}"),
            0x88 => format!("{},{base}", self.byte() as i8),
            0x89 => format!("${:04X},{base}", self.word()),
            0x8B => format!("D,{base}"),
            0x8C | 0x8D => format!("${:04X},PCR", self.relative(post & 1 == 1)),
            0x8F => format!("${:04X}", self.word()),
            _ => "?".into(),
        };
        if post & 0x10 == 0 { text } else { format!("[{text}]") }
    }
}

pub fn disassemble(address: u16, memory: impl Fn(u16) -> u8) -> Disassembly {
    let mut fetch = Fetch { memory, start: address, bytes: Vec::new() };
    let code = match fetch.byte() {
        prefix @ (0x10 | 0x11) => usize::from(prefix - 0x0F) << 8 | usize::from(fetch.byte()),
        byte => byte.into(),
    };
    let Some(opcode) = OPCODES[code] else {
        return Disassembly {
            bytes: fetch.bytes[..1].into(),
            text: format!("FCB ${:02X}", fetch.bytes[0]),
            target: None,
            cycles: None,
        };
    };
    let mut target = None;
    let operand = match opcode.mode {
        Mode::Inherent | Mode::A | Mode::B => String::new(),
        Mode::Byte => format!("#${:02X}", fetch.byte()),
        Mode::Word => format!("#${:04X}", fetch.word()),
        Mode::Direct => format!("<${:02X}", fetch.byte()),
        Mode::Indexed => fetch.indexed(),
        Mode::Extended if matches!(opcode.op, Op::Jmp | Op::Jsr) => format!("${:04X}", target.insert(fetch.word())),
        Mode::Extended => format!("${:04X}", fetch.word()),
        Mode::Short | Mode::Long => format!("${:04X}", target.insert(fetch.relative(opcode.mode == Mode::Long))),
        Mode::Pair => {
            let pair = fetch.byte();
            [pair >> 4, pair & 15].map(|code| *REGISTERS.get(usize::from(code)).unwrap_or(&"?")).join(",")
        }
        Mode::List => {
            let (list, other) = (fetch.byte(), if matches!(opcode.op, Op::Pshu | Op::Pulu) { "S" } else { "U" });
            (0..8)
                .filter(|bit| list >> bit & 1 == 1)
                .map(|bit| STACKED[bit])
                .collect::<Vec<_>>()
                .join(",")
                .replace('U', other)
        }
    };
    Disassembly {
        bytes: fetch.bytes,
        text: format!("{} {operand}", opcode.mnemonic()).trim_end().into(),
        target,
        cycles: None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::asm::{Layout, Library};

    #[test]
    fn what_is_assembled_is_disassembled_to_the_same_text() {
        for text in
            ["LDD 5,U", "STB -100,X", "CMPD ,S++", "LEAX D,Y", "PSHU A,B,X", "TFR D,X", "ASLB", "SWI2", "STY ,--U"]
        {
            let mut items = Library::<Instr>::read(text).unwrap().all();
            let image = Layout::new(&mut items, 0).image(&items);
            assert_eq!(disassemble(0, |at| image.get(at).unwrap()).text, text);
        }
        assert_eq!(OPCODES.iter().flatten().count(), 268);
    }
}
