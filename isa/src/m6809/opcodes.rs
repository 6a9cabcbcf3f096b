//! The opcodes. Those after the prefixes 10 and 11 are numbered from 100 and from 200.

use super::{Mode, Opcode};

macro_rules! opcodes {
    ($($op:ident: $($mode:ident $code:literal $cycles:literal),*;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Op { $($op,)* }

        pub static OPCODES: [Option<Opcode>; 0x300] = {
            let mut table = [None; 0x300];
            $($(table[$code] = Some(Opcode { op: Op::$op, mode: Mode::$mode, cycles: $cycles });)*)*
            table
        };
    };
}

opcodes! {
    Suba: Byte 0x80 2, Direct 0x90 4, Indexed 0xA0 4, Extended 0xB0 5;
    Subb: Byte 0xC0 2, Direct 0xD0 4, Indexed 0xE0 4, Extended 0xF0 5;
    Cmpa: Byte 0x81 2, Direct 0x91 4, Indexed 0xA1 4, Extended 0xB1 5;
    Cmpb: Byte 0xC1 2, Direct 0xD1 4, Indexed 0xE1 4, Extended 0xF1 5;
    Sbca: Byte 0x82 2, Direct 0x92 4, Indexed 0xA2 4, Extended 0xB2 5;
    Sbcb: Byte 0xC2 2, Direct 0xD2 4, Indexed 0xE2 4, Extended 0xF2 5;
    Anda: Byte 0x84 2, Direct 0x94 4, Indexed 0xA4 4, Extended 0xB4 5;
    Andb: Byte 0xC4 2, Direct 0xD4 4, Indexed 0xE4 4, Extended 0xF4 5;
    Bita: Byte 0x85 2, Direct 0x95 4, Indexed 0xA5 4, Extended 0xB5 5;
    Bitb: Byte 0xC5 2, Direct 0xD5 4, Indexed 0xE5 4, Extended 0xF5 5;
    Lda: Byte 0x86 2, Direct 0x96 4, Indexed 0xA6 4, Extended 0xB6 5;
    Ldb: Byte 0xC6 2, Direct 0xD6 4, Indexed 0xE6 4, Extended 0xF6 5;
    Sta: Direct 0x97 4, Indexed 0xA7 4, Extended 0xB7 5;
    Stb: Direct 0xD7 4, Indexed 0xE7 4, Extended 0xF7 5;
    Eora: Byte 0x88 2, Direct 0x98 4, Indexed 0xA8 4, Extended 0xB8 5;
    Eorb: Byte 0xC8 2, Direct 0xD8 4, Indexed 0xE8 4, Extended 0xF8 5;
    Adca: Byte 0x89 2, Direct 0x99 4, Indexed 0xA9 4, Extended 0xB9 5;
    Adcb: Byte 0xC9 2, Direct 0xD9 4, Indexed 0xE9 4, Extended 0xF9 5;
    Ora: Byte 0x8A 2, Direct 0x9A 4, Indexed 0xAA 4, Extended 0xBA 5;
    Orb: Byte 0xCA 2, Direct 0xDA 4, Indexed 0xEA 4, Extended 0xFA 5;
    Adda: Byte 0x8B 2, Direct 0x9B 4, Indexed 0xAB 4, Extended 0xBB 5;
    Addb: Byte 0xCB 2, Direct 0xDB 4, Indexed 0xEB 4, Extended 0xFB 5;
    Subd: Word 0x83 4, Direct 0x93 6, Indexed 0xA3 6, Extended 0xB3 7;
    Addd: Word 0xC3 4, Direct 0xD3 6, Indexed 0xE3 6, Extended 0xF3 7;
    Cmpx: Word 0x8C 4, Direct 0x9C 6, Indexed 0xAC 6, Extended 0xBC 7;
    Cmpd: Word 0x183 5, Direct 0x193 7, Indexed 0x1A3 7, Extended 0x1B3 8;
    Cmpy: Word 0x18C 5, Direct 0x19C 7, Indexed 0x1AC 7, Extended 0x1BC 8;
    Cmpu: Word 0x283 5, Direct 0x293 7, Indexed 0x2A3 7, Extended 0x2B3 8;
    Cmps: Word 0x28C 5, Direct 0x29C 7, Indexed 0x2AC 7, Extended 0x2BC 8;
    Ldd: Word 0xCC 3, Direct 0xDC 5, Indexed 0xEC 5, Extended 0xFC 6;
    Ldx: Word 0x8E 3, Direct 0x9E 5, Indexed 0xAE 5, Extended 0xBE 6;
    Ldu: Word 0xCE 3, Direct 0xDE 5, Indexed 0xEE 5, Extended 0xFE 6;
    Ldy: Word 0x18E 4, Direct 0x19E 6, Indexed 0x1AE 6, Extended 0x1BE 7;
    Lds: Word 0x1CE 4, Direct 0x1DE 6, Indexed 0x1EE 6, Extended 0x1FE 7;
    Std: Direct 0xDD 5, Indexed 0xED 5, Extended 0xFD 6;
    Stx: Direct 0x9F 5, Indexed 0xAF 5, Extended 0xBF 6;
    Stu: Direct 0xDF 5, Indexed 0xEF 5, Extended 0xFF 6;
    Sty: Direct 0x19F 6, Indexed 0x1AF 6, Extended 0x1BF 7;
    Sts: Direct 0x1DF 6, Indexed 0x1EF 6, Extended 0x1FF 7;
    Jsr: Direct 0x9D 7, Indexed 0xAD 7, Extended 0xBD 8;
    Neg: Direct 0x00 6, Indexed 0x60 6, Extended 0x70 7, A 0x40 2, B 0x50 2;
    Com: Direct 0x03 6, Indexed 0x63 6, Extended 0x73 7, A 0x43 2, B 0x53 2;
    Lsr: Direct 0x04 6, Indexed 0x64 6, Extended 0x74 7, A 0x44 2, B 0x54 2;
    Ror: Direct 0x06 6, Indexed 0x66 6, Extended 0x76 7, A 0x46 2, B 0x56 2;
    Asr: Direct 0x07 6, Indexed 0x67 6, Extended 0x77 7, A 0x47 2, B 0x57 2;
    Asl: Direct 0x08 6, Indexed 0x68 6, Extended 0x78 7, A 0x48 2, B 0x58 2;
    Rol: Direct 0x09 6, Indexed 0x69 6, Extended 0x79 7, A 0x49 2, B 0x59 2;
    Dec: Direct 0x0A 6, Indexed 0x6A 6, Extended 0x7A 7, A 0x4A 2, B 0x5A 2;
    Inc: Direct 0x0C 6, Indexed 0x6C 6, Extended 0x7C 7, A 0x4C 2, B 0x5C 2;
    Tst: Direct 0x0D 6, Indexed 0x6D 6, Extended 0x7D 7, A 0x4D 2, B 0x5D 2;
    Clr: Direct 0x0F 6, Indexed 0x6F 6, Extended 0x7F 7, A 0x4F 2, B 0x5F 2;
    Jmp: Direct 0x0E 3, Indexed 0x6E 3, Extended 0x7E 4;
    Bra: Short 0x20 3, Long 0x16 5;
    Bsr: Short 0x8D 7, Long 0x17 9;
    Brn: Short 0x21 3, Long 0x121 5;
    Bhi: Short 0x22 3, Long 0x122 5;
    Bls: Short 0x23 3, Long 0x123 5;
    Bcc: Short 0x24 3, Long 0x124 5;
    Bcs: Short 0x25 3, Long 0x125 5;
    Bne: Short 0x26 3, Long 0x126 5;
    Beq: Short 0x27 3, Long 0x127 5;
    Bvc: Short 0x28 3, Long 0x128 5;
    Bvs: Short 0x29 3, Long 0x129 5;
    Bpl: Short 0x2A 3, Long 0x12A 5;
    Bmi: Short 0x2B 3, Long 0x12B 5;
    Bge: Short 0x2C 3, Long 0x12C 5;
    Blt: Short 0x2D 3, Long 0x12D 5;
    Bgt: Short 0x2E 3, Long 0x12E 5;
    Ble: Short 0x2F 3, Long 0x12F 5;
    Nop: Inherent 0x12 2;
    Sync: Inherent 0x13 4;
    Daa: Inherent 0x19 2;
    Orcc: Byte 0x1A 3;
    Andcc: Byte 0x1C 3;
    Sex: Inherent 0x1D 2;
    Exg: Pair 0x1E 8;
    Tfr: Pair 0x1F 6;
    Leax: Indexed 0x30 4;
    Leay: Indexed 0x31 4;
    Leas: Indexed 0x32 4;
    Leau: Indexed 0x33 4;
    Pshs: List 0x34 5;
    Puls: List 0x35 5;
    Pshu: List 0x36 5;
    Pulu: List 0x37 5;
    Rts: Inherent 0x39 5;
    Abx: Inherent 0x3A 3;
    Rti: Inherent 0x3B 6;
    Cwai: Byte 0x3C 20;
    Mul: Inherent 0x3D 11;
    Swi: Inherent 0x3F 19;
    Swi2: Inherent 0x13F 20;
    Swi3: Inherent 0x23F 20;
}
