//! The addresses that programs, the libraries and the machine agree on.

/// The number of the error that a call of `STOP` reports, in BCD.
pub const RUNERR: u16 = 0x000C;
/// The stack may grow up to the address that is kept here. Strings are taken from above it.
pub const ENDSTK: u16 = 0x000E;
/// While this is zero, an error in opening a file only sets `FILERR`.
pub const IOCHECK: u16 = 0x0023;
pub const NUMARG: u16 = 0x005F;
pub const ARGLIST: u16 = 0x0060;
pub const ARGTYPE: u16 = 0x00A0;
pub const FILERR: u16 = 0x00DB;
pub const CURLIN: u16 = 0x00ED;
pub const CURPOS: u16 = 0x00EE;
/// Sixteen characters.
pub const FILNAM: u16 = 0x0301;
/// The graphics cursor, the mode, and the far end of a line.
pub const GRX: u16 = 0x03AE;
pub const GRY: u16 = 0x03AF;
pub const GRC: u16 = 0x03B0;
pub const GRX2: u16 = 0x03B1;
pub const GRY2: u16 = 0x03B2;
pub const SCREEN: u16 = 0x0400;
pub const GRAPHICS: u16 = 0x0700;
/// A command is written here, and its result read from the next byte.
pub const EMUCOM: u16 = 0x1430;
pub const TIMER: u16 = 0x1706;
pub const KEYPRESSED: u16 = 0x1785;
/// The runtime's entry that ends a program.
pub const STOP: u16 = 0x2010;
pub const ORIGIN: u16 = 0x2C00;
pub const TOPMEM: u16 = 0xC780;
pub const ROM: u16 = 0xC800;
