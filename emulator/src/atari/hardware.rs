//! Memory, and the registers of GTIA, POKEY, the PIA and ANTIC that a program can use.

use isa::Cell;

use super::CLOCKS_PER_FRAME;
use super::pokey::Pokey;
use crate::{Access, Bus, Port, Probe};

pub const ROM: u16 = 0xC000;
const TRIG0: u16 = 0xD010;
const CONSOL: u16 = 0xD01F;
const POKEY: u16 = 0xD200;
const RANDOM: u16 = 0xD20A;
const PORTA: u16 = 0xD300;
const WSYNC: u16 = 0xD40A;
const VCOUNT: u16 = 0xD40B;
const NMIEN: u16 = 0xD40E;
const CH: u16 = 0x2FC;
const CLOCKS_PER_LINE: u64 = 114;

pub const STICKS: usize = 0;
pub const TRIGGERS: usize = 4;
pub const PADDLES: usize = 8;
const KEYS: usize = 16;
const MOST_TURNED: u8 = 228;

macro_rules! inputs {
    ($($width:literal: $($name:ident)*;)*) => { [$($(Port::new(stringify!($name), $width, false)),*),*] };
}
pub const PORTS: [Port; 17] = inputs! {
    4: STICK0 STICK1 STICK2 STICK3;
    1: TRIG0 TRIG1 TRIG2 TRIG3;
    8: PADDLE0 PADDLE1 PADDLE2 PADDLE3 PADDLE4 PADDLE5 PADDLE6 PADDLE7;
    3: CONSOL;
};

/// The cursor keys, in the order of a stick's bits.
pub const UP: u8 = 0x1C;
const LEFT: u8 = 0x1E;
const RIGHT: u8 = 0x1F;
/// A terminal does not tell when a key comes up, so each holds the stick this long.
const HOLD: u64 = 12 * CLOCKS_PER_FRAME;
/// The keys by their hardware codes. A tilde is none that we have.
const KEY_CODES: &[u8] = b"lj;~~k+*o~pu\x9Bi-=v~c~~bxz4~36\x1B521, .n~m/~r~ey\ttwq9~07~8<>fhd~~gsa";

#[derive(Clone, PartialEq)]
pub struct Board {
    memory: Box<[u8; 0x1_0000]>,
    pub clock: u64,
    /// By port.
    pub outside: [u8; PORTS.len()],
    /// What the keyboard holds low of the first stick and of its trigger, and until when.
    held: [(u8, u64); 2],
    nmi_enable: u8,
    pub pokey: Pokey,
}

impl std::ops::Index<u16> for Board {
    type Output = u8;

    #[inline(always)]
    fn index(&self, address: u16) -> &u8 {
        &self.memory[usize::from(address)]
    }
}

impl std::ops::IndexMut<u16> for Board {
    #[inline(always)]
    fn index_mut(&mut self, address: u16) -> &mut u8 {
        &mut self.memory[usize::from(address)]
    }
}

impl Board {
    pub fn new(records_sound: bool) -> Board {
        let (memory, pokey) = (Box::new([0; 0x1_0000]), Pokey::new(records_sound));
        Board { memory, clock: 0, outside: PORTS.map(|port| port.mask()), held: [(0, 0); 2], nmi_enable: 0x40, pokey }
    }

    #[inline(always)]
    pub fn word(&self, address: u16) -> u16 {
        u16::from_le_bytes([self[address], self[address.wrapping_add(1)]])
    }

    #[inline(always)]
    pub fn set_word(&mut self, address: u16, value: u16) {
        [self[address], self[address.wrapping_add(1)]] = value.to_le_bytes();
    }

    pub fn wants_vertical_blank(&self) -> bool {
        self.nmi_enable & 0x40 != 0
    }

    pub fn level(&self, port: usize) -> u8 {
        let held =
            [STICKS, TRIGGERS].into_iter().zip(self.held).find(|&(own, (_, until))| own == port && self.clock < until);
        (self.outside[port] & !held.map_or(0, |(_, (bits, _))| bits)).min(MOST_TURNED)
    }

    /// The cursor keys are the first stick and paddle, and the space bar their trigger. Tells whether the key is text.
    pub fn press(&mut self, code: u8) -> bool {
        match code {
            UP..=RIGHT => self.held[0] = (1 << (code - UP), self.clock + HOLD),
            b' ' => self.held[1] = (1, self.clock + HOLD),
            _ => {}
        }
        if let LEFT | RIGHT = code {
            self.outside[PADDLES] = self.level(PADDLES).saturating_add_signed(if code == LEFT { 12 } else { -12 });
        }
        KEY_CODES
            .iter()
            .position(|&own| own == code.to_ascii_lowercase())
            .into_iter()
            .for_each(|key| self[CH] = key as u8);
        !(UP..=RIGHT).contains(&code)
    }

    #[inline(always)]
    pub fn peek(&self, address: u16) -> u8 {
        if address & 0xF800 == 0xD000 { self.register(address) } else { self[address] }
    }

    #[cold]
    fn register(&self, address: u16) -> u8 {
        let low = usize::from(address & 7);
        match address {
            TRIG0..0xD014 => self.level(TRIGGERS + low),
            CONSOL => self.level(KEYS),
            POKEY..0xD208 => self.level(PADDLES + low),
            RANDOM => ((self.clock ^ self.clock << 17).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as u8,
            PORTA | 0xD301 => self.level(STICKS + 2 * low) | self.level(STICKS + 2 * low + 1) << 4,
            VCOUNT => (((self.clock / CLOCKS_PER_LINE + 248) % 262) / 2) as u8,
            _ => 0xFF,
        }
    }

    #[inline(always)]
    pub fn store(&mut self, address: u16, value: u8) {
        if address < ROM { self[address] = value } else { self.set_register(address, value) }
    }

    #[cold]
    fn set_register(&mut self, address: u16, value: u8) {
        match address {
            POKEY..0xD209 => self.pokey.write(self.clock, address as u8, value),
            WSYNC => self.clock = self.clock.next_multiple_of(CLOCKS_PER_LINE),
            NMIEN => self.nmi_enable = value,
            _ => {}
        }
    }
}

pub struct Wiring<'b, const WATCH: bool>(pub &'b mut Board, pub &'b mut Probe);

impl<const WATCH: bool> Bus for Wiring<'_, WATCH> {
    #[inline(always)]
    fn read(&mut self, address: u16) -> u8 {
        self.1.access::<WATCH>(Cell::ram(address), Access::Read);
        self.0.peek(address)
    }

    #[inline(always)]
    fn write(&mut self, address: u16, value: u8) {
        self.1.access::<WATCH>(Cell::ram(address), Access::Write);
        self.0.store(address, value);
    }
}
