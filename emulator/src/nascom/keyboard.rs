//! The keyboard matrix. A terminal tells only of characters, so each becomes a press and a release
//! that are paced by the program's own scans: no key is lost, however slowly it looks.

use std::collections::VecDeque;

use isa::Cycles;

use crate::Appetite;

/// What each key gives, by row and bit, and then with SHIFT. The keys that only modify are 0.
pub const CODES: [[&[u8; 7]; 8]; 2] = [
    [
        b"\x08\r-\0\0\0\x17",
        b"HB5FXT\x13",
        b"JN6DZY\x11",
        b"KM7ESU\x14",
        b"L,8WAI\x12",
        b";.93QO\0",
        b":/021P[",
        b"GV4C R]",
    ],
    [
        b"\x0C\x1B=\0\0@\x0A",
        b"hb%fxt\x13",
        b"jn&dzy\x15",
        b"km'esu\x14",
        b"l<(wai\x16",
        b"+>)#qo\0",
        b"*?^\"!p\\",
        b"gv$c r_",
    ],
];

// The row and the bit of each key that modifies.
const CTRL: (usize, u8) = (0, 3);
const SHIFT: (usize, u8) = (0, 4);
const GRAPH: (usize, u8) = (5, 6);

/// How long a key stays down if no other follows: a tenth of a second.
const HOLD: Cycles = Cycles(400_000);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Keyboard {
    typed: VecDeque<u8>,
    /// A bit for each key that is down.
    down: [u8; 8],
    release_at: Cycles,
    row: u8,
    pub appetite: Appetite,
}

/// The keys to hold down for `code`. CTRL flips bit 6, and GRAPH bit 7.
fn chord(code: u8) -> [u8; 8] {
    let find = |code: u8| {
        let mut keys = (0..2).flat_map(|shift| (0..8).flat_map(move |row| (0..7).map(move |bit| (shift, row, bit))));
        keys.find(|&(shift, row, bit)| code != 0 && CODES[shift][row][usize::from(bit)] == code)
    };
    let (plain, mut rows) = (find(code & 0x7F), [0; 8]);
    let Some((shift, row, bit)) = plain.or(find(code & 0x7F ^ 0x40)) else { return rows };
    for (is_down, (row, bit)) in
        [(true, (row, bit)), (shift == 1, SHIFT), (plain.is_none(), CTRL), (code > 0x7F, GRAPH)]
    {
        rows[row] |= u8::from(is_down) << bit;
    }
    rows
}

impl Keyboard {
    pub fn queue(&mut self, codes: &[u8]) {
        self.typed.extend(codes);
        self.appetite = Appetite::None;
    }

    /// Between two keys, one scan sees none.
    pub fn start_scan(&mut self, now: Cycles, is_blocked: bool) {
        (self.row, self.appetite) = (0, Appetite::None);
        if self.down != [0; 8] {
            if is_blocked || now >= self.release_at || !self.typed.is_empty() {
                self.down = [0; 8];
            }
        } else if let Some(code) = self.typed.pop_front() {
            (self.down, self.release_at) = (chord(code), now + HOLD);
        } else {
            self.appetite = if is_blocked { Appetite::Waiting } else { Appetite::Polling };
        }
    }

    pub fn next_row(&mut self) {
        self.row = (self.row + 1) % 8;
    }

    pub fn row(&self) -> u8 {
        !self.down[usize::from(self.row)]
    }
}
