//! The addresses that compiled code, its runtime and the machine agree on.

/// A program starts with `JMP start`, and then these three words.
pub const ORIGIN: u16 = 0x2000;
/// The routine that takes the number of a runtime error.
pub const TRAP_VECTOR: u16 = ORIGIN + 3;
pub const INTERMEDIATE_START: u16 = ORIGIN + 5;
pub const INTERMEDIATE_END: u16 = ORIGIN + 7;
/// The first byte of the text screen's display list, with 48K.
pub const TOP: u16 = 0xBC20;

/// The lowest byte of the stack of frames that is in use.
pub const FP: u16 = 0x80;
/// The stack may not come below this.
pub const LIMIT: u16 = 0x82;
pub const RESULT: u16 = 0x84;
/// The newest copy of the 6502's own stack among the frames, or FFFF. It is a link, a count, and the bytes.
pub const SPILLED: u16 = 0x86;
/// Where FP started.
pub const STACK_TOP: u16 = 0x88;
/// The operands of the runtime's arithmetic, which leaves its result in the first.
pub const WORK: [u16; 2] = [0x8A, 0x8C];
pub const SCRATCH: u16 = 0x8E;
pub const TEMPORARIES: std::ops::Range<u16> = 0x90..0xA4;
pub const VARIABLES: std::ops::Range<u16> = 0xB4..0x100;
pub const MOST_ARGUMENTS: usize = 72;

/// Where argument `n` goes. The later ones are in the buffer of the OS's floating point, which is not used.
pub fn argument(n: usize) -> u16 {
    (if n < 8 { TEMPORARIES.end } else { 0x580 - 16 }) + 2 * n as u16
}

/// The first byte of each block of the heap that is in use.
pub const LIVE: u8 = 0xA5;
