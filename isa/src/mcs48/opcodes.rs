//! The opcode map. Encoding, decoding, printing and timing all come from this one table.

/// What the opcode's own bits select. It is `?` in an instruction's text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Field {
    None,
    /// R0 to R7.
    Reg,
    /// @R0 or @R1.
    At,
    /// P1 or P2.
    Port,
    /// P4 to P7, on an 8243.
    Expander,
    /// A bit of A.
    Bit,
    /// Bits 10 to 8 of a jump's target.
    Page,
}

impl Field {
    /// The lowest and highest value that the field takes.
    const fn range(self) -> (u8, u8) {
        match self {
            Field::None => (0, 0),
            Field::Reg | Field::Bit | Field::Page => (0, 7),
            Field::At => (0, 1),
            Field::Port => (1, 2),
            Field::Expander => (4, 7),
        }
    }

    pub(super) const fn bits(self, value: u8) -> u8 {
        match self {
            Field::Bit | Field::Page => value << 5,
            Field::Expander => value & 3,
            _ => value,
        }
    }
}

/// What the second byte is. It is `*` in an instruction's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    None,
    Data,
    /// A target in the page of this byte.
    Near,
    /// A target anywhere in the 2K bank.
    Far,
}

pub(super) struct Row {
    pub op: Op,
    pub base: u8,
    pub field: Field,
    pub operand: Operand,
    pub cycles: u8,
    pub text: &'static str,
}

macro_rules! opcodes {
    ($($op:ident $base:literal $field:ident $operand:ident $cycles:literal $text:literal,)*) => {
        /// An operation with its addressing mode.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Op {
            $(#[doc = concat!("`", $text, "`")] $op,)*
        }

        pub(super) const ROWS: &[Row] = &[$(Row {
            op: Op::$op,
            base: $base,
            field: Field::$field,
            operand: Operand::$operand,
            cycles: $cycles,
            text: $text,
        },)*];
    };
}

opcodes! {
    Undefined 0x01 None     None 1 "DB *",
    Call      0x14 Page     Far  2 "CALL *",
    Jmp       0x04 Page     Far  2 "JMP *",
    Jmpp      0xB3 None     None 2 "JMPP @A",
    Ret       0x83 None     None 2 "RET",
    Retr      0x93 None     None 2 "RETR",
    Djnz      0xE8 Reg      Near 2 "DJNZ R?,*",
    Jb        0x12 Bit      Near 2 "JB? *",
    Jc        0xF6 None     Near 2 "JC *",
    Jnc       0xE6 None     Near 2 "JNC *",
    Jz        0xC6 None     Near 2 "JZ *",
    Jnz       0x96 None     Near 2 "JNZ *",
    Jt0       0x36 None     Near 2 "JT0 *",
    Jnt0      0x26 None     Near 2 "JNT0 *",
    Jt1       0x56 None     Near 2 "JT1 *",
    Jnt1      0x46 None     Near 2 "JNT1 *",
    Jf0       0xB6 None     Near 2 "JF0 *",
    Jf1       0x76 None     Near 2 "JF1 *",
    Jtf       0x16 None     Near 2 "JTF *",
    Jni       0x86 None     Near 2 "JNI *",

    AddReg    0x68 Reg      None 1 "ADD A,R?",
    AddAt     0x60 At       None 1 "ADD A,@R?",
    AddData   0x03 None     Data 2 "ADD A,#*",
    AddcReg   0x78 Reg      None 1 "ADDC A,R?",
    AddcAt    0x70 At       None 1 "ADDC A,@R?",
    AddcData  0x13 None     Data 2 "ADDC A,#*",
    AnlReg    0x58 Reg      None 1 "ANL A,R?",
    AnlAt     0x50 At       None 1 "ANL A,@R?",
    AnlData   0x53 None     Data 2 "ANL A,#*",
    OrlReg    0x48 Reg      None 1 "ORL A,R?",
    OrlAt     0x40 At       None 1 "ORL A,@R?",
    OrlData   0x43 None     Data 2 "ORL A,#*",
    XrlReg    0xD8 Reg      None 1 "XRL A,R?",
    XrlAt     0xD0 At       None 1 "XRL A,@R?",
    XrlData   0xD3 None     Data 2 "XRL A,#*",
    IncA      0x17 None     None 1 "INC A",
    IncReg    0x18 Reg      None 1 "INC R?",
    IncAt     0x10 At       None 1 "INC @R?",
    DecA      0x07 None     None 1 "DEC A",
    DecReg    0xC8 Reg      None 1 "DEC R?",
    ClrA      0x27 None     None 1 "CLR A",
    CplA      0x37 None     None 1 "CPL A",
    Da        0x57 None     None 1 "DA A",
    Swap      0x47 None     None 1 "SWAP A",
    Rl        0xE7 None     None 1 "RL A",
    Rlc       0xF7 None     None 1 "RLC A",
    Rr        0x77 None     None 1 "RR A",
    Rrc       0x67 None     None 1 "RRC A",

    MovAReg   0xF8 Reg      None 1 "MOV A,R?",
    MovAAt    0xF0 At       None 1 "MOV A,@R?",
    MovAData  0x23 None     Data 2 "MOV A,#*",
    MovRegA   0xA8 Reg      None 1 "MOV R?,A",
    MovAtA    0xA0 At       None 1 "MOV @R?,A",
    MovRegData 0xB8 Reg     Data 2 "MOV R?,#*",
    MovAtData 0xB0 At       Data 2 "MOV @R?,#*",
    MovAPsw   0xC7 None     None 1 "MOV A,PSW",
    MovPswA   0xD7 None     None 1 "MOV PSW,A",
    XchReg    0x28 Reg      None 1 "XCH A,R?",
    XchAt     0x20 At       None 1 "XCH A,@R?",
    Xchd      0x30 At       None 1 "XCHD A,@R?",
    MovxAAt   0x80 At       None 2 "MOVX A,@R?",
    MovxAtA   0x90 At       None 2 "MOVX @R?,A",
    Movp      0xA3 None     None 2 "MOVP A,@A",
    Movp3     0xE3 None     None 2 "MOVP3 A,@A",

    In        0x08 Port     None 2 "IN A,P?",
    Outl      0x38 Port     None 2 "OUTL P?,A",
    AnlPort   0x98 Port     Data 2 "ANL P?,#*",
    OrlPort   0x88 Port     Data 2 "ORL P?,#*",
    Ins       0x08 None     None 2 "INS A,BUS",
    OutlBus   0x02 None     None 2 "OUTL BUS,A",
    AnlBus    0x98 None     Data 2 "ANL BUS,#*",
    OrlBus    0x88 None     Data 2 "ORL BUS,#*",
    MovdAPort 0x0C Expander None 2 "MOVD A,P?",
    MovdPortA 0x3C Expander None 2 "MOVD P?,A",
    Anld      0x9C Expander None 2 "ANLD P?,A",
    Orld      0x8C Expander None 2 "ORLD P?,A",

    ClrC      0x97 None     None 1 "CLR C",
    CplC      0xA7 None     None 1 "CPL C",
    ClrF0     0x85 None     None 1 "CLR F0",
    CplF0     0x95 None     None 1 "CPL F0",
    ClrF1     0xA5 None     None 1 "CLR F1",
    CplF1     0xB5 None     None 1 "CPL F1",
    MovAT     0x42 None     None 1 "MOV A,T",
    MovTA     0x62 None     None 1 "MOV T,A",
    StrtT     0x55 None     None 1 "STRT T",
    StrtCnt   0x45 None     None 1 "STRT CNT",
    StopTcnt  0x65 None     None 1 "STOP TCNT",
    EnTcnti   0x25 None     None 1 "EN TCNTI",
    DisTcnti  0x35 None     None 1 "DIS TCNTI",
    EnI       0x05 None     None 1 "EN I",
    DisI      0x15 None     None 1 "DIS I",
    SelRb0    0xC5 None     None 1 "SEL RB0",
    SelRb1    0xD5 None     None 1 "SEL RB1",
    SelMb0    0xE5 None     None 1 "SEL MB0",
    SelMb1    0xF5 None     None 1 "SEL MB1",
    Ent0Clk   0x75 None     None 1 "ENT0 CLK",
    Nop       0x00 None     None 1 "NOP",
}

/// What an opcode byte means.
#[derive(Clone, Copy, Debug)]
#[repr(align(4))]
pub struct Opcode {
    pub op: Op,
    /// The register, port, bit or page that it names.
    pub field: u8,
    pub cycles: u8,
}

/// The meaning of each byte, for a CPU to dispatch on.
pub static OPCODES: [Opcode; 256] = {
    let mut table = [Opcode { op: Op::Undefined, field: 0, cycles: 1 }; 256];
    let mut i = 0;
    while i < ROWS.len() {
        let row = &ROWS[i];
        let (mut field, last) = row.field.range();
        while field <= last {
            table[(row.base | row.field.bits(field)) as usize] = Opcode { op: row.op, field, cycles: row.cycles };
            field += 1;
        }
        i += 1;
    }
    table
};
