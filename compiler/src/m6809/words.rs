//! Expressions. Each read and write in them is made, once, and at its own width.

use isa::Trap;
use isa::m6809::{Index, Instr, Mode, Op, Op::*};

use super::routines::{D, Generator, X};
use crate::assembly::Number;
use crate::ir::{Base, Callee, Width, Word};
use crate::typed::BinaryOp::{self, *};

/// The postbytes of `,S+` and `,S++`, and that of `TFR D,X`.
const POP_BYTE: u8 = 0xE0;
const POP_WORD: u8 = 0xE1;
const D_TO_X: u8 = 0x01;

#[derive(Clone, Copy)]
pub(super) enum Operand {
    Immediate(Number),
    At(Number),
    Indexed(Index, Number),
    /// The word on top of S, which goes.
    Popped,
}

impl Generator<'_, '_> {
    pub(super) fn bare(&mut self, op: Op, mode: Mode) {
        self.out.emit(Instr::new(op, mode, 0), 0.into());
    }

    pub(super) fn with(&mut self, op: Op, operand: Operand) {
        let is_wide = matches!(op, Ldd | Ldx | Addd | Subd | Cmpd);
        match operand {
            Operand::Immediate(number) => {
                self.out.emit(Instr::new(op, if is_wide { Mode::Word } else { Mode::Byte }, 0), number)
            }
            Operand::At(address) => self.out.emit(Instr::new(op, Mode::Extended, 0), address),
            Operand::Indexed(base, offset) => {
                self.out.emit(Instr::indexed(op, base, offset.known().map(|known| known as i16)), offset)
            }
            Operand::Popped => {
                self.out.emit(Instr::posted(op, Mode::Indexed, if is_wide { POP_WORD } else { POP_BYTE }), 0.into())
            }
        }
    }

    pub(super) fn double(&mut self) {
        self.bare(Asl, Mode::B);
        self.bare(Rol, Mode::A);
    }

    pub(super) fn d_to_x(&mut self) {
        self.out.emit(Instr::posted(Tfr, Mode::Pair, D_TO_X), 0.into());
    }

    fn fixed(&self, word: &Word) -> Option<Number> {
        match word.split_offset() {
            (Word::Call(Callee::Runtime("acia"), _), offset) => Some(self.console.wrapping_add_signed(offset).into()),
            _ => self.out.fixed(word),
        }
    }

    /// The width and the address of what `word` reads, if it does only that.
    fn read(&self, word: &Word) -> Option<(Width, Word)> {
        match word {
            Word::Get(slot) => Some(self.out.slot(*slot)),
            Word::Load(width, address) => Some((*width, (**address).clone())),
            _ => None,
        }
    }

    /// What is at `address`, if no code is needed to reach it.
    fn direct(&self, address: &Word) -> Option<Operand> {
        match *address {
            Word::Address(Base::Frame, offset) => Some(Operand::Indexed(Index::Y, (offset as u16).into())),
            _ => self.fixed(address).map(Operand::At),
        }
    }

    /// A word that an instruction can take as it is.
    fn simple(&self, word: &Word) -> Option<Operand> {
        let stored = || self.direct(&self.read(word).filter(|read| read.0 == Width::Word)?.1);
        self.fixed(word).map(Operand::Immediate).or_else(stored)
    }

    /// An address as a sum of a word and a number.
    fn split<'w>(&self, address: &'w Word) -> (&'w Word, Number) {
        match address {
            Word::Binary(Add, base, offset) if let Some(offset) = self.fixed(offset) => (base, offset),
            _ => (address, 0.into()),
        }
    }

    /// Whether `place` would leave D alone.
    fn is_near(&self, address: &Word) -> bool {
        self.direct(address).is_some() || self.simple(self.split(address).0).is_some()
    }

    fn place(&mut self, address: &Word) -> Operand {
        self.direct(address).unwrap_or_else(|| {
            let (base, offset) = self.split(address);
            self.fetch_x(base);
            Operand::Indexed(Index::X, offset)
        })
    }

    fn fetch_x(&mut self, word: &Word) {
        match self.simple(word) {
            Some(operand) => self.with(Ldx, operand),
            None => (self.evaluate(word), self.d_to_x()).1,
        }
    }

    pub(super) fn store(&mut self, width: Width, address: &Word, value: &Word) {
        let store = if width == Width::Byte { Stb } else { Std };
        let place = if self.direct(address).is_some() || self.is_near(address) && !value.has_call() {
            self.evaluate_as(value, width);
            self.place(address)
        } else {
            let (base, offset) = self.split(address);
            self.fetch_both(base, value, width);
            Operand::Indexed(Index::X, offset)
        };
        self.with(store, place);
    }

    /// Into X and D.
    fn fetch_both(&mut self, left: &Word, right: &Word, width: Width) {
        if self.fixed(right).is_some() || self.read(right).is_some_and(|(_, address)| self.direct(&address).is_some()) {
            self.fetch_x(left);
            return self.evaluate_as(right, width);
        }
        self.evaluate(left);
        self.stack(Pshs, D);
        self.evaluate_as(right, width);
        self.stack(Puls, X);
    }

    pub(super) fn by_runtime(&mut self, name: &str, left: &Word, right: &Word) {
        self.fetch_both(left, right, Width::Word);
        self.go(Jsr, self.out.runtime(name));
    }

    /// A byte goes into B, and leaves anything in A.
    pub(super) fn evaluate_as(&mut self, word: &Word, width: Width) {
        match word {
            _ if width == Width::Word => self.evaluate(word),
            &Word::Const(number) => self.with(Ldb, Operand::Immediate((number as u16).into())),
            Word::Binary(And, whole, mask) if **mask == Word::Const(0xFF) => self.evaluate_as(whole, width),
            _ if let Some((Width::Byte, address)) = self.read(word) => {
                let place = self.place(&address);
                self.with(Ldb, place);
            }
            _ => self.evaluate(word),
        }
    }

    pub(super) fn evaluate(&mut self, word: &Word) {
        match word {
            _ if let Some(operand) = self.simple(word) => self.with(Ldd, operand),
            _ if let Some((width, address)) = self.read(word) => {
                let place = self.place(&address);
                self.with(if width == Width::Byte { Ldb } else { Ldd }, place);
                if width == Width::Byte {
                    self.bare(Clr, Mode::A);
                }
            }
            Word::Check(value, count, trap) => {
                self.evaluate(value);
                self.with(Cmpd, Operand::Immediate((*count).into()));
                self.call_unless(Bcs, if *trap == Trap::Index { "bad_index" } else { "bad_value" });
            }
            Word::Guard(value, trap) => {
                self.evaluate(value);
                self.with(Addd, Operand::Immediate(0.into()));
                self.call_unless(Bne, if *trap == Trap::Division { "bad_divisor" } else { "bad_pointer" });
            }
            Word::Binary(op, ..) if op.is_relation() => {
                let (holds, fails, done) = (self.condition(word), self.out.new_label(), self.out.new_label());
                self.go(holds.opposite(), fails);
                self.evaluate(&Word::Const(1));
                self.go(Bra, done);
                self.out.place(fails);
                self.evaluate(&Word::Const(0));
                self.out.place(done);
            }
            Word::Binary(op, left, right) => self.operate(*op, left, right),
            Word::Call(callee, arguments) => self.call(*callee, arguments),
            // What is left is the address of part of the frame.
            _ => {
                self.direct(word).into_iter().for_each(|place| self.with(Leax, place));
                self.out.emit(Instr::posted(Tfr, Mode::Pair, D_TO_X << 4), 0.into());
            }
        }
    }

    /// Puts one in D, and gives the other, with whether D has the right one.
    fn operands(&mut self, left: &Word, right: &Word) -> (Operand, bool) {
        if let (Some(number), None) = (self.fixed(left), self.fixed(right)) {
            self.evaluate(right);
            return (Operand::Immediate(number), true);
        }
        self.evaluate(left);
        match (self.simple(right), self.read(right)) {
            (Some(operand), _) => (operand, false),
            (_, Some((Width::Word, address))) if self.is_near(&address) => (self.place(&address), false),
            _ => {
                self.stack(Pshs, D);
                self.evaluate(right);
                (Operand::Popped, true)
            }
        }
    }

    fn operate(&mut self, op: BinaryOp, left: &Word, right: &Word) {
        match (op, right) {
            (Add | Subtract, _) => {
                let (operand, is_reversed) = self.operands(left, right);
                self.with(if op == Add { Addd } else { Subd }, operand);
                if op == Subtract && is_reversed {
                    self.bare(Neg, Mode::A);
                    self.bare(Neg, Mode::B);
                    self.with(Sbca, Operand::Immediate(0.into()));
                }
            }
            (And | Or | Xor, _) => self.logic(op, left, right),
            (Multiply, &Word::Const(factor)) if factor.count_ones() == 1 => {
                self.operate(ShiftLeft, left, &Word::Const(factor.trailing_zeros() as i16))
            }
            (ShiftLeft | ShiftRight, &Word::Const(count @ 0..16)) => {
                self.evaluate(left);
                // The codes of A and B in TFR are 8 and 9.
                let (pair, emptied) = if op == ShiftLeft { (0x98, Mode::B) } else { (0x89, Mode::A) };
                if count >= 8 {
                    self.out.emit(Instr::posted(Tfr, Mode::Pair, pair), 0.into());
                    self.bare(Clr, emptied);
                }
                (0..count % 8).for_each(|_| {
                    if op == ShiftLeft { self.double() } else { (self.bare(Lsr, Mode::A), self.bare(Ror, Mode::B)).1 }
                });
            }
            (Multiply, _) => self.by_runtime("multiply", left, right),
            (Div, _) => self.by_runtime("divide", left, right),
            (Mod, _) => self.by_runtime("modulo", left, right),
            _ => self.by_runtime(if op == ShiftLeft { "shift_left" } else { "shift_right" }, left, right),
        }
    }

    fn logic(&mut self, op: BinaryOp, left: &Word, right: &Word) {
        let ([on_a, on_b], neutral) = match op {
            And => ([Anda, Andb], 0xFF),
            Or => ([Ora, Orb], 0),
            _ => ([Eora, Eorb], 0),
        };
        match self.operands(left, right).0 {
            Operand::Immediate(number) if let Some(mask) = number.known() => {
                let halves = [on_a, on_b].into_iter().zip(mask.to_be_bytes()).filter(|half| half.1 != neutral);
                halves.for_each(|(op, byte)| self.with(op, Operand::Immediate(u16::from(byte).into())));
            }
            // A handler could change a word between the reads of its halves.
            operand => {
                if !matches!(operand, Operand::Popped) {
                    self.stack(Pshs, D);
                    self.with(Ldd, operand);
                }
                [on_a, on_b].into_iter().for_each(|op| self.with(op, Operand::Popped));
            }
        }
    }

    /// Gives the branch that is taken if the word is not zero.
    pub(super) fn condition(&mut self, test: &Word) -> Op {
        let (op, (left, right, is_unsigned)) = match test {
            Word::Binary(op, left, right) if op.is_relation() => (*op, Word::unbiased(left, right)),
            _ => (NotEqual, (test.clone(), Word::Const(0), false)),
        };
        let (op, is_unsigned) = match (self.read(&left), &right) {
            (Some((Width::Byte, _)), &Word::Const(byte @ 0..=0xFF)) => {
                self.evaluate_as(&left, Width::Byte);
                if byte != 0 || !matches!(op, Equal | NotEqual) {
                    self.with(Cmpb, Operand::Immediate((byte as u16).into()));
                }
                (op, true)
            }
            _ => {
                let (operand, is_reversed) = self.operands(&left, &right);
                self.with(Cmpd, operand);
                (if is_reversed { op.mirrored() } else { op }, is_unsigned)
            }
        };
        let branches = match op {
            Equal => [Beq, Beq],
            NotEqual => [Bne, Bne],
            Less => [Blt, Bcs],
            LessEqual => [Ble, Bls],
            Greater => [Bgt, Bhi],
            _ => [Bge, Bcc],
        };
        branches[usize::from(is_unsigned)]
    }
}
