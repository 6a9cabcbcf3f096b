//! Where a word can be, and the instructions that reach its bytes there.

use isa::asm::Label;
use isa::atari::map::{FP, TEMPORARIES};
use isa::m6502::{Instr, Mode, Op, Op::*};

use super::Generator;
use crate::assembly::Number;
use crate::ir::{Base, Width, Word};

/// With so many temporaries in use, an operand waits on the stack instead.
const CROWDED: u16 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operand {
    Immediate(Number),
    At(Number, Width),
    /// So many bytes on from where a word of page zero points.
    Through(u16, u8, Width),
}

pub fn at(address: u16) -> Operand {
    Operand::At(address.into(), Width::Word)
}

pub fn constant(number: u16) -> Operand {
    Operand::Immediate(number.into())
}

impl Operand {
    pub fn known(self) -> Option<u16> {
        if let Operand::Immediate(number) = self { number.known() } else { None }
    }

    /// Byte `n`, if it is always the same.
    pub fn known_byte(self, n: u8) -> Option<u8> {
        match self {
            Operand::At(_, Width::Byte) | Operand::Through(.., Width::Byte) if n == 1 => Some(0),
            _ => self.known().map(|number| number.to_le_bytes()[usize::from(n)]),
        }
    }

    pub fn is_byte(self) -> bool {
        self.known_byte(1) == Some(0)
    }

    /// Byte `n` as a word of its own.
    pub fn half(self, n: u8) -> Option<Operand> {
        match self {
            _ if let Some(byte) = self.known_byte(n) => Some(constant(byte.into())),
            Operand::At(address, _) => Some(Operand::At(address.plus(n.into()), Width::Byte)),
            Operand::Through(pointer, offset, _) => Some(Operand::Through(pointer, offset + n, Width::Byte)),
            Operand::Immediate(_) => None,
        }
    }
}

impl Generator<'_, '_> {
    pub(super) fn emit(&mut self, op: Op, mode: Mode, number: impl Into<Number>) {
        self.y.take_if(|_| op == Jsr);
        self.out.emit(isa::atari::Instr::Native(Instr::new(op, mode, 0)), number.into());
    }

    pub(super) fn bare(&mut self, op: Op) {
        self.emit(op, if matches!(op, Asl | Lsr | Rol | Ror) { Mode::Accumulator } else { Mode::Implied }, 0);
    }

    /// A jump, a call or a branch.
    pub(super) fn go(&mut self, op: Op, target: Label) {
        self.emit(op, if matches!(op, Jmp | Jsr) { Mode::Abs } else { Mode::Relative }, target);
    }

    pub(super) fn place(&mut self, label: Label) {
        self.y = None;
        self.out.place(label);
    }

    /// `op` on byte `n` of `operand`. It may change N and Z before that.
    pub(super) fn byte(&mut self, op: Op, operand: Operand, n: u8) {
        match operand {
            _ if op == Sta && operand.known_byte(n).is_some() => {}
            _ if let Some(byte) = operand.known_byte(n) => self.emit(op, Mode::Immediate, u16::from(byte)),
            Operand::Immediate(number) => self
                .out
                .emit(isa::atari::Instr::Native(Instr::new(op, Mode::Immediate, 0).of_high_byte(n == 1)), number),
            Operand::At(address, _) => {
                let address = address.plus(n.into());
                self.emit(
                    op,
                    if address.known().is_some_and(|known| known < 0x100) { Mode::Zp } else { Mode::Abs },
                    address,
                );
            }
            Operand::Through(pointer, offset, _) => {
                match self.y.replace(offset + n).map(|old| (offset + n).wrapping_sub(old)) {
                    Some(0) => {}
                    Some(1) => self.bare(Iny),
                    Some(0xFF) => self.bare(Dey),
                    _ => self.emit(Ldy, Mode::Immediate, u16::from(offset + n)),
                }
                self.emit(op, Mode::IndirectY, pointer);
            }
        }
    }

    /// Stores at `to` the bytes that `work` leaves in A, the low one first.
    pub(super) fn bytewise(&mut self, sources: [Operand; 2], to: Operand, mut work: impl FnMut(&mut Self, u8)) {
        // A pointer cannot be half changed while it is still being followed.
        let is_followed =
            sources.iter().any(|source| matches!(*source, Operand::Through(pointer, ..) if at(pointer) == to));
        work(self, 0);
        if is_followed {
            self.bare(Tax)
        } else {
            self.byte(Sta, to, 0)
        }
        if !to.is_byte() {
            work(self, 1);
            self.byte(Sta, to, 1);
        }
        if is_followed {
            self.byte(Stx, to, 0);
        }
    }

    pub(super) fn copy(&mut self, from: Operand, to: Operand) {
        let repeats = from.known_byte(0).is_some() && from.known_byte(0) == from.known_byte(1);
        if from != to {
            self.bytewise([from; 2], to, |own, n| {
                if n == 0 || !repeats {
                    own.byte(Lda, from, n)
                }
            });
        }
    }

    /// The temporary that is next to be taken.
    pub(super) fn spare(&self) -> u16 {
        TEMPORARIES.start + 2 * self.used
    }

    pub(super) fn temporary(&mut self) -> u16 {
        self.used += 1;
        self.spare() - 2
    }

    pub(super) fn in_page_zero(&mut self, operand: Operand) -> u16 {
        if let Operand::At(address, Width::Word) = operand
            && let Some(address @ ..0xFF) = address.known()
        {
            return address;
        }
        let own = self.temporary();
        self.copy(operand, at(own));
        own
    }

    /// Where in page zero `word` can be followed from.
    pub(super) fn pointer(&mut self, word: &Word) -> u16 {
        let (used, operand) = (self.used, self.operand(word));
        self.used = used;
        let pointer = self.in_page_zero(operand);
        self.used = used + u16::from(TEMPORARIES.contains(&pointer));
        pointer
    }

    /// What is at `address`.
    pub(super) fn place_at(&mut self, address: &Word, width: Width) -> Operand {
        match (address, address.split_offset()) {
            _ if let Some(fixed) = self.out.fixed(address) => Operand::At(fixed, width),
            (&Word::Address(Base::Frame, offset @ 0..0xFF), _) => Operand::Through(FP, offset as u8, width),
            (_, (base, offset @ 0..0xFC)) => Operand::Through(self.pointer(base), offset as u8, width),
            _ => Operand::Through(self.pointer(address), 0, width),
        }
    }

    pub(super) fn push(&mut self, word: &Word) {
        let (used, operand) = (self.used, self.operand(word));
        for n in [1, 0] {
            self.byte(Lda, operand, n);
            self.bare(Pha);
        }
        (self.used, self.pushed, self.deepest) = (used, self.pushed + 1, self.deepest.max(self.pushed + 1));
    }

    pub(super) fn pull(&mut self, to: Operand) {
        self.bytewise([to; 2], to, |own, _| own.bare(Pla));
        self.pushed -= 1;
    }

    /// Both, with the left one as it was before the right one was worked out. No temporary outlives a call.
    pub(super) fn pair(&mut self, left: &Word, right: &Word) -> (Operand, Operand) {
        let waits = right.has_call() || self.used >= CROWDED && !right.operands().is_empty();
        if !waits || self.out.fixed(left).is_some() {
            return (self.operand(left), self.operand(right));
        }
        self.push(left);
        let (right, left) = (self.operand(right), at(self.temporary()));
        self.pull(left);
        (left, right)
    }
}
