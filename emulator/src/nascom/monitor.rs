//! The documented face of NAS-SYS, and a ROM of our own that has it.

use std::sync::LazyLock;

use isa::Disassembly;
use isa::asm::{Item, Layout, Library};
use isa::z80::Instr;

use super::keyboard::CODES;
use crate::Fault;

pub const RESET: u16 = 0x00;
pub const SCAL: u16 = 0x18;
pub const BRKPT: u16 = 0x20;
pub const ROUT: u16 = 0x30;
pub const MRET: u8 = 0x5B;
pub const CURSOR: u16 = 0xC29;

// The opcodes of the restarts that take what follows them.
const RST_RIN: u8 = 0xCF;
const RST_RCAL: u8 = 0xD7;
const RST_SCAL: u8 = 0xDF;
const RST_PRS: u8 = 0xEF;

/// From MRET up.
const ROUTINES: &str = "MRET SCALJ TDEL FFLP MFLP ARGS KBD IN INLIN NUM CRT TBCD3 TBCD2 B2HEX SPACE CRLF ERRM TX1 \
    SOUT XOUT SRLX SRLIN NOM NIM ATE XKBD UOUT UIN NNOM NNIM RLIN B1HEX BLINK CPOS RKBD SP2 SCALI";

pub const MISSING: Fault =
    Fault { number: None, text: "this NAS-SYS routine is not built in; --rom uses your own ROM" };

pub static ROM: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let library = Library::<Instr>::read(include_str!("monitor.asm")).expect("the monitor assembles");
    let label = |name: &str| library.label(name).expect("the monitor has the label");
    let mut items = library.all();
    items.push(Item::Label(label("routines")));
    items.extend(ROUTINES.split(' ').map(|name| Item::Word(label(&name.to_lowercase()).plus(0))));
    items.push(Item::Label(label("key_codes")));
    items.extend(CODES.as_flattened().iter().map(|row| Item::Bytes([&row[..], &[0]].concat())));
    (isa::image::BINARY.write)(&Layout::new(&mut items, 0).image(&items))
});

fn name(routine: u8) -> Option<&'static str> {
    ROUTINES.split(' ').nth(routine.checked_sub(MRET)?.into())
}

/// The monitor's commands are not.
pub fn is_built_in(routine: u8) -> bool {
    (MRET..0x80).contains(&routine)
}

/// Whether this instruction calls RIN, INLIN or BLINK.
pub fn waits_for_a_key(instruction: [u8; 2]) -> bool {
    matches!(instruction, [RST_RIN, _] | [RST_SCAL, 0x63 | 0x7B])
}

/// A restart is shown together with the bytes that it takes.
pub fn disassemble(address: u16, memory: impl Fn(u16) -> u8) -> Disassembly {
    let at = |offset: u16| memory(address.wrapping_add(offset));
    let (mut bytes, mut target) = (vec![at(0), at(1)], None);
    let text = match at(0) {
        RST_SCAL => format!("SCAL {}", name(at(1)).map_or(format!("{:02X}H", at(1)), String::from)),
        RST_RCAL => format!("RCAL {:04X}H", target.insert(address.wrapping_add_signed(2 + i16::from(at(1) as i8)))),
        RST_PRS if let Some(end) = (1..256).find(|&offset| at(offset) == 0) => {
            bytes = (0..=end).map(at).collect();
            format!("PRS \"{}\"", bytes[1..usize::from(end)].escape_ascii())
        }
        _ => return isa::z80::disassemble(address, memory),
    };
    Disassembly { cycles: None, bytes, text, target }
}
