//! Instructions to bytes, by a table that is made by decoding every opcode.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::decode::{Form, Width, decode};
use super::{Arg, Instr};
use crate::asm::Instruction;

/// By the instruction with its numbers zeroed. Where there are several, the documented one.
static ENCODINGS: LazyLock<HashMap<Instr, (Vec<u8>, Form)>> = LazyLock::new(|| {
    let mut table = HashMap::new();
    for opcode in opcodes(0) {
        let (instr, form) = decode(0, &|at| opcode.get(usize::from(at)).copied().unwrap_or(0));
        table.entry(shape(instr)).or_insert((opcode, form));
    }
    table
});

/// Every opcode with its prefixes, the shortest first.
pub fn opcodes(displacement: u8) -> impl Iterator<Item = Vec<u8>> {
    let indexed = |prefix: u8| vec![prefix, 0xCB, displacement];
    let prefixes = [vec![], vec![0xCB], vec![0xED], vec![0xDD], vec![0xFD], indexed(0xDD), indexed(0xFD)];
    prefixes.into_iter().flat_map(|prefix| {
        // Of the eight forms of an indexed BIT, Zilog gives the one that ends in 6.
        let turn = if prefix.len() == 3 { 6 } else { 0 };
        let is_opcode = move |byte: &u8| turn != 0 || ![0xCB, 0xDD, 0xED, 0xFD].contains(byte);
        let takes_all = prefix == [0xCB];
        let bytes = (0..=255).map(move |byte| byte ^ turn).filter(move |byte| takes_all || is_opcode(byte));
        bytes.map(move |byte| [&prefix[..], &[byte]].concat())
    })
}

fn shape(instr: Instr) -> Instr {
    let zeroed = |arg: Arg| if let Arg::Indexed(index, _) = arg { Arg::Indexed(index, 0) } else { arg };
    Instr { args: instr.args.map(zeroed), ..instr }.with_number(0)
}

pub fn size(instr: Instr) -> Option<usize> {
    ENCODINGS.get(&shape(instr)).map(|(_, form)| form.size.into())
}

pub fn encode(instr: Instr, address: u16) -> Option<Vec<u8>> {
    let (opcode, form) = ENCODINGS.get(&shape(instr))?;
    let mut bytes = opcode.clone();
    for arg in instr.args {
        if let Arg::Indexed(_, displacement) = arg {
            bytes.resize(bytes.len().max(3), 0);
            bytes[2] = displacement as u8;
        }
    }
    let number = instr.number().unwrap_or(0);
    match form.width {
        Width::None => {}
        Width::Byte => bytes.push(number as u8),
        Width::Word => bytes.extend(number.to_le_bytes()),
        Width::Relative => bytes.push(i8::try_from(number.wrapping_sub(address).wrapping_sub(2) as i16).ok()? as u8),
    }
    Some(bytes)
}

pub fn digits(instr: Instr) -> usize {
    if ENCODINGS.get(&shape(instr)).is_some_and(|(_, form)| form.width == Width::Byte) { 2 } else { 4 }
}
