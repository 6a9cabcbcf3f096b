//! Bytes to instructions. An opcode is three fields, `xx yyy zzz`, and `yyy` is also `pp q`.

use super::Reg::{self, A, AF, AF2, AtBC, AtC, AtDE, AtHL, AtSP, B, BC, C, D, DE, E, F, H, HL, I, L, R, SP};
use super::{Arg, Instr, Op};

/// How the number in an instruction is stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Width {
    None,
    Byte,
    Word,
    /// A signed byte, counted from the next instruction.
    Relative,
}

#[derive(Clone, Copy)]
pub struct Form {
    pub size: u16,
    pub width: Width,
}

pub fn decode(address: u16, memory: &dyn Fn(u16) -> u8) -> (Instr, Form) {
    let mut decoder = Decoder { memory, at: address, hl: HL, width: Width::None };
    let instr = decoder.instruction();
    (instr, Form { size: decoder.at.wrapping_sub(address), width: decoder.width })
}

struct Decoder<'m> {
    memory: &'m dyn Fn(u16) -> u8,
    at: u16,
    /// What a prefix has put in the place of HL.
    hl: Reg,
    width: Width,
}

const REGISTERS: [Reg; 8] = [B, C, D, E, H, L, AtHL, A];

fn fields(opcode: u8) -> (usize, usize, usize) {
    ((opcode >> 6).into(), (opcode >> 3 & 7).into(), (opcode & 7).into())
}

fn bare(op: Op) -> Instr {
    one(op, Arg::None)
}

fn one(op: Op, arg: impl Into<Arg>) -> Instr {
    Instr::new(op, arg, Arg::None)
}

/// `LD register,memory`, or the other way.
fn transfer(loads: bool, register: Reg, memory: Arg) -> Instr {
    if loads { Instr::new(Op::Ld, register, memory) } else { Instr::new(Op::Ld, memory, register) }
}

fn arithmetic(y: usize, operand: Arg) -> Instr {
    match [Op::Add, Op::Adc, Op::Sub, Op::Sbc, Op::And, Op::Xor, Op::Or, Op::Cp][y] {
        op @ (Op::Add | Op::Adc | Op::Sbc) => Instr::new(op, A, operand),
        op => one(op, operand),
    }
}

impl Decoder<'_> {
    fn byte(&mut self) -> u8 {
        self.at = self.at.wrapping_add(1);
        (self.memory)(self.at.wrapping_sub(1))
    }

    fn number(&mut self, width: Width) -> u16 {
        self.width = width;
        let low = self.byte();
        match width {
            Width::Word => u16::from_le_bytes([low, self.byte()]),
            Width::Relative => self.at.wrapping_add_signed((low as i8).into()),
            _ => low.into(),
        }
    }

    fn data(&mut self, width: Width) -> Arg {
        Arg::Number(self.number(width))
    }

    fn register(&mut self, code: usize) -> Arg {
        match (REGISTERS[code], self.hl) {
            (register, HL) => register.into(),
            (AtHL, index) => Arg::Indexed(index, self.byte() as i8),
            (H, Reg::IX) => Reg::Ixh.into(),
            (L, Reg::IX) => Reg::Ixl.into(),
            (H, _) => Reg::Iyh.into(),
            (L, _) => Reg::Iyl.into(),
            (register, _) => register.into(),
        }
    }

    fn pair(&self, p: usize, last: Reg) -> Reg {
        [BC, DE, self.hl, last][p]
    }

    fn instruction(&mut self) -> Instr {
        let opcode = self.byte();
        match (opcode, fields(opcode)) {
            // Only the last of several prefixes counts.
            (0xDD | 0xFD, _) if matches!((self.memory)(self.at), 0xDD | 0xED | 0xFD) => bare(Op::Nop),
            (0xDD | 0xFD, _) => {
                self.hl = if opcode == 0xDD { Reg::IX } else { Reg::IY };
                self.instruction()
            }
            (0xCB, _) => self.bits(),
            (0xED, _) => self.extended(),
            (0x76, _) => bare(Op::Halt),
            (_, (0, y, z)) => self.first_quarter(y, z),
            (_, (1, 6, z)) => Instr::new(Op::Ld, self.register(6), REGISTERS[z]),
            (_, (1, y, 6)) => Instr::new(Op::Ld, REGISTERS[y], self.register(6)),
            (_, (1, y, z)) => Instr::new(Op::Ld, self.register(y), self.register(z)),
            (_, (2, y, z)) => arithmetic(y, self.register(z)),
            (_, (_, y, z)) => self.last_quarter(y, z),
        }
    }

    fn first_quarter(&mut self, y: usize, z: usize) -> Instr {
        let (pair, q) = (self.pair(y / 2, SP), y % 2 == 1);
        match (z, y) {
            (0, 0) => bare(Op::Nop),
            (0, 1) => Instr::new(Op::Ex, AF, AF2),
            (0, 2) => one(Op::Djnz, self.data(Width::Relative)),
            (0, 3) => one(Op::Jr, self.data(Width::Relative)),
            (0, _) => Instr::new(Op::Jr, Reg::CONDITIONS[y - 4], self.data(Width::Relative)),
            (1, _) if q => Instr::new(Op::Add, self.hl, pair),
            (1, _) => Instr::new(Op::Ld, pair, self.data(Width::Word)),
            (2, 0..4) => transfer(q, A, [AtBC, AtDE][y / 2].into()),
            (2, _) => transfer(q, if y < 6 { self.hl } else { A }, Arg::At(self.number(Width::Word))),
            (3, _) => one(if q { Op::Dec } else { Op::Inc }, pair),
            (4, _) => one(Op::Inc, self.register(y)),
            (5, _) => one(Op::Dec, self.register(y)),
            (6, _) => Instr::new(Op::Ld, self.register(y), self.data(Width::Byte)),
            _ => bare([Op::Rlca, Op::Rrca, Op::Rla, Op::Rra, Op::Daa, Op::Cpl, Op::Scf, Op::Ccf][y]),
        }
    }

    fn last_quarter(&mut self, y: usize, z: usize) -> Instr {
        let condition = Reg::CONDITIONS[y];
        match (z, y) {
            (0, _) => one(Op::Ret, condition),
            (1, 1) => bare(Op::Ret),
            (1, 3) => bare(Op::Exx),
            (1, 5) if self.hl == HL => one(Op::Jp, AtHL),
            (1, 5) => one(Op::Jp, if self.hl == Reg::IX { Reg::AtIX } else { Reg::AtIY }),
            (1, 7) => Instr::new(Op::Ld, SP, self.hl),
            (1, _) => one(Op::Pop, self.pair(y / 2, AF)),
            (2, _) => Instr::new(Op::Jp, condition, self.data(Width::Word)),
            (3, 0) => one(Op::Jp, self.data(Width::Word)),
            (3, 2) => Instr::new(Op::Out, Arg::At(self.number(Width::Byte)), A),
            (3, 3) => Instr::new(Op::In, A, Arg::At(self.number(Width::Byte))),
            (3, 4) => Instr::new(Op::Ex, AtSP, self.hl),
            (3, 5) => Instr::new(Op::Ex, DE, HL),
            (3, 6) => bare(Op::Di),
            (3, _) => bare(Op::Ei),
            (4, _) => Instr::new(Op::Call, condition, self.data(Width::Word)),
            (5, 1) => one(Op::Call, self.data(Width::Word)),
            (5, _) => one(Op::Push, self.pair(y / 2, AF)),
            (6, _) => arithmetic(y, self.data(Width::Byte)),
            _ => one(Op::Rst, Arg::Code(8 * y as u8)),
        }
    }

    /// After CB. An index's displacement comes before the opcode.
    fn bits(&mut self) -> Instr {
        let indexed = (self.hl != HL).then(|| self.register(6));
        let (x, y, z) = fields(self.byte());
        let operand = indexed.unwrap_or(REGISTERS[z].into());
        let copy = if indexed.is_some() && z != 6 && x != 1 { REGISTERS[z].into() } else { Arg::None };
        let shift = [Op::Rlc, Op::Rrc, Op::Rl, Op::Rr, Op::Sla, Op::Sra, Op::Sll, Op::Srl][y];
        match x {
            0 => Instr::new(shift, operand, copy),
            _ => Instr { op: [Op::Bit, Op::Res, Op::Set][x - 1], args: [Arg::Code(y as u8), operand, copy] },
        }
    }

    /// After ED.
    fn extended(&mut self) -> Instr {
        const BLOCKS: [[Op; 4]; 4] = [
            [Op::Ldi, Op::Cpi, Op::Ini, Op::Outi],
            [Op::Ldd, Op::Cpd, Op::Ind, Op::Outd],
            [Op::Ldir, Op::Cpir, Op::Inir, Op::Otir],
            [Op::Lddr, Op::Cpdr, Op::Indr, Op::Otdr],
        ];
        let (x, y, z) = fields(self.byte());
        let (pair, q) = (self.pair(y / 2, SP), y % 2 == 1);
        match (x, z, y) {
            (1, 0, _) => Instr::new(Op::In, if y == 6 { F } else { REGISTERS[y] }, AtC),
            (1, 1, 6) => Instr::new(Op::Out, AtC, Arg::Code(0)),
            (1, 1, _) => Instr::new(Op::Out, AtC, REGISTERS[y]),
            (1, 2, _) => Instr::new(if q { Op::Adc } else { Op::Sbc }, HL, pair),
            (1, 3, _) => transfer(q, pair, Arg::At(self.number(Width::Word))),
            (1, 4, _) => bare(Op::Neg),
            (1, 5, _) => bare(if y == 1 { Op::Reti } else { Op::Retn }),
            (1, 6, _) => one(Op::Im, Arg::Code([0, 0, 1, 2][y % 4])),
            (1, 7, 0..4) => transfer(y >= 2, A, if q { R } else { I }.into()),
            (1, 7, 4) => bare(Op::Rrd),
            (1, 7, 5) => bare(Op::Rld),
            (2, 0..4, 4..) => bare(BLOCKS[y - 4][z]),
            _ => bare(Op::Nop),
        }
    }
}
