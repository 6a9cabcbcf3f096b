//! The intermediate code of the specification's section 6. Classes E and F are ours. Operands have
//! their high byte first.

use crate::Disassembly;

// The low bits of a load or a store are LLWW: the length of the operand, and of its address.
pub const LDL: u8 = 0x00;
pub const LIND: u8 = 0x19;
pub const LINT: u8 = 0x1D;
pub const STL: u8 = 0x20;
pub const SIND: u8 = 0x39;
pub const SINT: u8 = 0x3D;
/// In the byte after LDL or LINT: load the address, not the value.
pub const ADDRESS: u16 = 0x81;
// These take TTFF: the type, and the function.
pub const ADD: u8 = 0x40;
pub const SUB: u8 = 0x41;
pub const MUL: u8 = 0x42;
pub const DIV: u8 = 0x50;
pub const DIVU: u8 = 0x51;
pub const MOD: u8 = 0x52;
pub const MODU: u8 = 0x53;
pub const REAL: u8 = 0x0C;
pub const UNION: u8 = 0x60;
pub const INTERSECTION: u8 = 0x61;
pub const DIFFERENCE: u8 = 0x62;
pub const IN: u8 = 0x64;
/// The relations follow in the order = <> > < >= <=.
pub const EQU: u8 = 0x70;
pub const RET: u8 = 0x80;
pub const RET_WORD: u8 = 0x81;
pub const CALL: u8 = 0x84;
pub const CALL_WITH_DATA: u8 = 0x88;
/// The upper half of its address holds the number of arguments, and whether there is a result.
pub const CALL_NATIVE: u8 = 0x8F;
pub const LDC_BYTE: u8 = 0x90;
pub const LDC: u8 = 0x91;
pub const AND: u8 = 0xA0;
pub const OR: u8 = 0xA2;
pub const XOR: u8 = 0xA6;
pub const EXTENDED: u8 = 0xAE;
pub const SHR: u16 = 2;
pub const SHL: u16 = 4;
pub const JMP: u8 = 0xB0;
pub const JMP_FALSE: u8 = 0xB4;
/// Its table is the lowest and the highest label, the address for all others, and one for each.
pub const JMP_CASE: u8 = 0xB8;
pub const MOVE: u8 = 0xC0;
pub const INDEX: u8 = 0xD1;
pub const CHECK: u8 = 0xD5;
pub const ARGUMENTS: u8 = 0xE0;
pub const DROP: u8 = 0xE1;
pub const RANGE: u8 = 0xE2;
pub const POINTER: u8 = 0xE3;
pub const FLOAT: u8 = 0xE4;
pub const JMP_TRUE: u8 = 0xE5;
pub const ANCHOR: u8 = 0xE6;
pub const ESCAPE: u8 = 0xE7;
pub const CALL_INDIRECT: u8 = 0xE8;
/// The unsigned relations, in the order of `EQU`.
pub const EQUU: u8 = 0xEA;
/// This jams a 6502, which is how it hands over.
pub const ENTER: u8 = 0xF2;
pub const LEAVE: u8 = 0xF3;
/// No instruction: a word of a CASE table.
pub const WORD: u8 = 0xFF;

// What the byte after a relation says is compared.
pub const INTEGERS: u16 = 0x01;
pub const STRINGS: u16 = 0x20;
pub const REALS: u16 = 0x43;
pub const SET_BYTES: u16 = 32;

const RELATIONS: [&str; 6] = ["EQU", "NEQ", "GRT", "LES", "GEQ", "LEQ"];

/// Its name, and the bytes of each operand. An address, if there is one, is the widest.
fn shape(code: u8, next: u8) -> Option<(&'static str, &'static [u8])> {
    const PLAIN: [&[u8]; 4] = [&[1], &[2], &[3], &[4]];
    const FLAGGED: [&[u8]; 4] = [&[1, 1], &[1, 2], &[1, 3], &[1, 4]];
    let (low, pair) = (usize::from(code & 3), usize::from(code >> 1 & 7));
    Some(match code {
        0x00..0x0C => ("LDL", PLAIN[low]),
        0x0C..0x10 => ("LDL", FLAGGED[low]),
        0x20..0x2C => ("STL", PLAIN[low]),
        0x2C..0x30 => ("STL", FLAGGED[low]),
        LIND => ("LIND", &[1]),
        SIND => ("SIND", &[1]),
        0x1C..0x20 => ("LINT", FLAGGED[low]),
        0x3C..0x40 => ("SINT", FLAGGED[low]),
        0x40..0x48 | 0x4C..=0x4E => (["ADD", "SUB", "MUL", "MULU"][low], &[]),
        0x50..0x58 | 0x5C => (["DIV", "DIVU", "MOD", "MODU"][low], &[]),
        UNION..=DIFFERENCE => (["UNION", "INTER", "DIFF"][low], &[]),
        IN => ("IN", &[]),
        0x70..0x76 => (RELATIONS[usize::from(code & 7)], if matches!(next >> 4, 1 | 5) { &[1, 2] } else { &[1] }),
        0x80..0x84 => ("RET", &[]),
        0x84..=0x86 => ("CALL", PLAIN[low + 1]),
        0x88..0x8C => ("CALL", [&[2, 2], &[3, 2], &[3, 3], &[4, 4]][low]),
        CALL_NATIVE => ("CALLN", &[1, 1, 2]),
        0x90..0x95 => ("LDC", PLAIN[if code == 0x94 { 3 } else { low }]),
        0xA0..EXTENDED => (["AND", "OR", "NOT", "XOR", "TSTBIT", "SETBIT", "CLRBIT"][pair], &[]),
        EXTENDED => (*["FLIPBIT", "SHR", "SHL", "BYTE", "SWAP"].get(usize::from(next / 2))?, &[1]),
        0xB0..0xBB if low < 3 => (["JMP", "JMPF", "CASE"][pair / 2], PLAIN[low + 1]),
        0xC0..=0xCF if low < 3 => ("MOVE", if code & 4 == 0 { &[] } else { &[4] }),
        INDEX => ("INDEX", &[2]),
        CHECK => ("CHECK", &[2, 2]),
        ARGUMENTS => ("ARGS", &[1]),
        DROP => ("DROP", &[]),
        RANGE => ("RANGE", &[2, 2]),
        POINTER => ("POINTER", &[]),
        FLOAT => ("FLOAT", &[]),
        JMP_TRUE => ("JMPT", &[2]),
        ANCHOR => ("ANCHOR", &[]),
        ESCAPE => ("ESCAPE", &[2]),
        CALL_INDIRECT => ("CALLI", &[1, 1]),
        0xEC..0xF0 => (["GRTU", "LESU", "GEQU", "LEQU"][low], &[]),
        ENTER => ("ENTER", &[1]),
        LEAVE => ("LEAVE", &[1]),
        _ => return None,
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Instr {
    code: u8,
    operands: [u16; 3],
}

impl Instr {
    pub fn new(code: u8, given: &[u16]) -> Instr {
        Instr { code, operands: std::array::from_fn(|n| given.get(n).copied().unwrap_or(0)) }
    }

    fn widths(self) -> Option<&'static [u8]> {
        if self.code == WORD { Some(&[2]) } else { Some(shape(self.code, self.operands[0] as u8)?.1) }
    }

    pub(crate) fn with_address(mut self, address: u16) -> Instr {
        self.operands[self.widths().and_then(|widths| widths.iter().position(|&width| width > 1)).unwrap_or(0)] =
            address;
        self
    }

    pub fn size(self) -> Option<usize> {
        Some(usize::from(self.code != WORD) + usize::from(self.widths()?.iter().sum::<u8>()))
    }

    pub fn encode(self) -> Option<Vec<u8>> {
        let bytes =
            |(&width, operand): (&u8, u16)| u32::from(operand).to_be_bytes().into_iter().skip(4 - usize::from(width));
        Some(
            (self.code != WORD)
                .then_some(self.code)
                .into_iter()
                .chain(self.widths()?.iter().zip(self.operands).flat_map(bytes))
                .collect(),
        )
    }
}

pub fn disassemble(address: u16, memory: impl Fn(u16) -> u8) -> Disassembly {
    let mut bytes = vec![memory(address)];
    let (name, widths) = shape(bytes[0], memory(address.wrapping_add(1))).unwrap_or(("???", &[]));
    let read = |&width: &u8| {
        (0..width)
            .fold(0, |high, _| high << 8 | u32::from(*bytes.push_mut(memory(address.wrapping_add(bytes.len() as u16)))))
    };
    let operands: Vec<u32> = widths.iter().map(read).collect();
    let suffix = match bytes[0] {
        0x00..4 | 0x20..0x24 => ".B",
        0x08..0x0C | 0x28..0x2C | 0x44..0x48 | 0x54..0x58 => ".L",
        0x4C..0x50 | 0x5C => ".R",
        _ => "",
    };
    let target = match bytes[0] {
        0x84..0x8C | 0xB0..0xB8 | JMP_TRUE | ESCAPE => operands.first(),
        CALL_NATIVE => operands.last(),
        _ => None,
    };
    let operands_text: Vec<String> = operands.iter().map(|operand| format!("${operand:02X}")).collect();
    let text = format!("{name}{suffix} {}", operands_text.join(",")).trim_end().to_owned();
    Disassembly { text, target: target.map(|&target| target as u16), cycles: None, bytes }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_specifications_examples_have_its_bytes() {
        let examples =
            [(4, &[15][..], &[4, 0x0F][..]), (0x0D, &[ADDRESS, 512], &[0x0D, 0x81, 2, 0]), (SUB | REAL, &[], &[0x4D])];
        for (code, operands, bytes) in examples {
            assert_eq!(Instr::new(code, operands).encode().unwrap(), bytes);
        }
    }

    #[test]
    fn what_is_encoded_is_decoded_to_the_same_length() {
        for bytes in (0..WORD).filter_map(|code| Instr::new(code, &[2, 3, 4]).encode()) {
            assert_eq!(disassemble(0, |at| bytes.get(usize::from(at)).copied().unwrap_or(0)).bytes, bytes);
        }
    }
}
