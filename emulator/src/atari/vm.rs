//! The emulator of the intermediate code. Its stack grows down from the 6502's FP, and a byte on
//! it takes a word. Under a frame lie the old SP, the old base, and the return address.

use std::cmp::Ordering;

use isa::Trap;
use isa::atari::map;
use isa::atari::pcode::*;
use isa::float::Float;

use super::hardware::Wiring;
use super::system::RESUME;
use super::{Atari, CLOCKS_PER_PCODE};
use crate::cpu::dispatch;
use crate::{Bus, Call, Probe};

/// What is kept free under a new frame, for operands.
const MARGIN: u16 = 0x100;

enum Snag {
    /// With the pointer that was bad.
    Trap(Trap, u16),
    Invalid,
}

struct Vm<'m, const WATCH: bool> {
    m: &'m mut Atari,
    probe: &'m mut Probe,
    site: u16,
}

impl Atari {
    #[inline(always)]
    pub(super) fn emulate<const WATCH: bool>(&mut self, probe: &mut Probe) {
        let site = self.cpu.pc;
        let mut vm = Vm::<WATCH> { m: self, probe, site };
        match dispatch!(vm.operand(1) as u8, CODE => vm.execute(CODE as u8)) {
            Ok(()) => self.spend(CLOCKS_PER_PCODE),
            Err(snag) => self.give_up(probe, site, snag),
        }
    }

    #[cold]
    fn give_up(&mut self, probe: &mut Probe, site: u16, snag: Snag) {
        let Snag::Trap(trap, pointer) = snag else {
            self.cpu.pc = site;
            return self.stall(probe, "this is no instruction of the intermediate code");
        };
        self.sp = if trap == Trap::Stack { self.board.word(map::STACK_TOP) } else { self.sp };
        [trap as u16, pointer].into_iter().for_each(|argument| self.push(argument));
        self.call_native(probe, site, self.board.word(map::TRAP_VECTOR), 2, 0);
        self.spend(CLOCKS_PER_PCODE);
    }

    #[inline(always)]
    fn push(&mut self, word: u16) {
        self.sp = self.sp.wrapping_sub(2);
        self.board.set_word(self.sp, word);
    }

    #[inline(always)]
    fn pop(&mut self) -> u16 {
        self.sp = self.sp.wrapping_add(2);
        self.board.word(self.sp.wrapping_sub(2))
    }

    fn call_native(&mut self, probe: &mut Probe, site: u16, target: u16, count: u16, gives: u16) {
        for n in (0..count.into()).rev() {
            let argument = self.pop();
            self.board.set_word(map::argument(n), argument);
        }
        [self.cpu.pc, self.base, gives].into_iter().for_each(|word| self.push(word));
        self.board.set_word(map::FP, self.sp);
        self.calls.expect(Call { site, slot: RESUME, interrupt: None, context: self.base });
        self.cpu.call(&mut Wiring::<false>(&mut self.board, probe), target, RESUME);
    }

    /// Goes on after `call_native`.
    pub(super) fn resume(&mut self) {
        self.sp = self.board.word(map::FP);
        let gives = self.pop();
        (self.base, self.cpu.pc) = (self.pop(), self.pop());
        if gives != 0 {
            self.push(self.board.word(map::RESULT));
        }
    }

    /// Brings back the stacks that an anchor has, and with them whatever the 6502's own held then.
    fn escape(&mut self, anchor: u16) {
        (self.sp, self.base) = (self.board.word(anchor), self.board.word(anchor.wrapping_add(4)));
        while let spilled = self.board.word(map::SPILLED)
            && spilled < self.sp
            && self.board.word(spilled) > spilled
        {
            let count = u16::from(self.board[spilled.wrapping_add(2)]);
            (0..count).for_each(|n| self.board[0x200 - count + n] = self.board[spilled.wrapping_add(3 + n)]);
            self.board.set_word(map::SPILLED, self.board.word(spilled));
        }
        self.cpu.s = self.board[anchor.wrapping_add(2)];
    }
}

impl<const WATCH: bool> Vm<'_, WATCH> {
    #[inline(always)]
    fn bus(&mut self) -> Wiring<'_, WATCH> {
        Wiring(&mut self.m.board, self.probe)
    }

    /// The next bytes of the instruction.
    #[inline(always)]
    fn operand(&mut self, bytes: u8) -> u32 {
        let pc = self.m.cpu.pc;
        self.m.cpu.pc = pc.wrapping_add(bytes.into());
        (0..bytes.into()).fold(0, |high, n| high << 8 | u32::from(self.m.board[pc.wrapping_add(n)]))
    }

    #[inline(always)]
    fn word(&mut self, bytes: u8) -> u16 {
        self.operand(bytes) as u16
    }

    /// A number of two bytes, or of four.
    #[inline(always)]
    fn pop(&mut self, is_long: bool) -> u32 {
        u32::from(self.m.pop()) | if is_long { u32::from(self.m.pop()) << 16 } else { 0 }
    }

    #[inline(always)]
    fn push(&mut self, is_long: bool, number: u32) {
        if is_long {
            self.m.push((number >> 16) as u16);
        }
        self.m.push(number as u16);
    }

    #[inline(always)]
    fn load(&mut self, address: u16, bytes: u16) {
        if bytes <= 2 {
            let value =
                [self.bus().read(address), if bytes == 2 { self.bus().read(address.wrapping_add(1)) } else { 0 }];
            return self.m.push(u16::from_le_bytes(value));
        }
        self.m.sp = self.m.sp.wrapping_sub(bytes);
        self.copy(address, self.m.sp, bytes, false);
    }

    #[inline(always)]
    fn store(&mut self, address: u16, bytes: u16) {
        if bytes <= 2 {
            let value = self.m.pop().to_le_bytes();
            return (0..bytes).zip(value).for_each(|(n, byte)| self.bus().write(address.wrapping_add(n), byte));
        }
        self.copy(self.m.sp, address, bytes, false);
        self.m.sp = self.m.sp.wrapping_add(bytes);
    }

    #[inline(never)]
    fn copy(&mut self, from: u16, to: u16, bytes: u16, backwards: bool) {
        for n in (0..bytes).map(|n| if backwards { bytes - 1 - n } else { n }) {
            let byte = self.bus().read(from.wrapping_add(n));
            self.bus().write(to.wrapping_add(n), byte);
        }
    }

    #[inline(always)]
    fn execute(&mut self, code: u8) -> Result<(), Snag> {
        let (width, low) = ((code & 3) + 1, code & 3);
        match code {
            0x00..0x10 | 0x1C..0x30 | 0x3C..0x40 => self.transfer(code)?,
            LIND => {
                let (address, bytes) = (self.m.pop(), self.word(1) + 1);
                self.load(address, bytes);
            }
            SIND => {
                let bytes = self.word(1) + 1;
                self.store(self.m.board.word(self.m.sp.wrapping_add(bytes.max(2))), bytes);
                self.m.pop();
            }
            0x40..0x48 | 0x50..0x58 => self.arithmetic(code)?,
            0x4C..=0x4E | 0x5C | FLOAT => self.on_reals(code)?,
            UNION..=DIFFERENCE | IN => self.on_sets(code),
            0x70..0x76 => {
                let order = self.order()?;
                self.relation(code - EQU, order);
            }
            0xEC..0xF0 => {
                let (right, left) = (self.m.pop(), self.m.pop());
                self.relation(code - EQUU, left.cmp(&right));
            }
            0x80..0x84 => self.leave(low),
            0x84..=0x86 => self.call(low + 2, 0)?,
            0x88..0x8C => self.call([2, 3, 3, 4][usize::from(low)], [2, 2, 3, 4][usize::from(low)])?,
            CALL_NATIVE | CALL_INDIRECT => {
                let (count, gives) = (self.word(1), self.word(1));
                let target = if code == CALL_NATIVE { self.word(2) } else { self.m.pop() };
                self.m.call_native(self.probe, self.site, target, count, gives);
            }
            0x90..=0x94 => {
                let constant = self.operand(if code == 0x94 { 4 } else { width });
                self.push(code > LDC, constant);
            }
            0xA0..=EXTENDED => self.on_bits(code)?,
            0xB0..0xBB if low < 3 => self.jump(code & 0xFC, low + 2),
            JMP_TRUE => self.jump(code, 2),
            0xC0..=0xCF if low < 3 => {
                let (to, from, count) =
                    (if code & 4 == 0 { self.m.pop() } else { self.word(4) }, self.m.pop(), self.m.pop());
                self.copy(from, to, count << low, code & 8 != 0);
            }
            INDEX => {
                let (size, index, first) = (self.word(2), self.m.pop(), self.m.pop());
                self.m.push(first.wrapping_add(index.wrapping_mul(size)));
            }
            CHECK | RANGE => {
                let (least, most) = (self.word(2), self.word(2));
                if self.m.board.word(self.m.sp).wrapping_sub(least) > most.wrapping_sub(least) {
                    return Err(Snag::Trap(if code == CHECK { Trap::Index } else { Trap::Range }, 0));
                }
            }
            POINTER => match self.m.board.word(self.m.sp) {
                pointer if self.m.board[pointer] != map::LIVE => return Err(Snag::Trap(Trap::Pointer, pointer)),
                _ => {}
            },
            ARGUMENTS => {
                let (bytes, link) = (2 * self.word(1), self.m.base.wrapping_sub(2));
                self.m.board.set_word(link, self.m.board.word(link).wrapping_add(bytes));
            }
            DROP => _ = self.m.pop(),
            ANCHOR | ESCAPE | ENTER | LEAVE => self.cross(code),
            _ => return Err(Snag::Invalid),
        }
        Ok(())
    }

    /// Classes 0 to 3. The one display register is number 0, and holds 0.
    #[inline(always)]
    fn transfer(&mut self, code: u8) -> Result<(), Snag> {
        let (is_global, is_store) = (code & 0x10 != 0, code & 0x20 != 0);
        let flags = if code & 0x0C == 0x0C { self.word(1) } else { (1 << (code >> 2 & 3)) - 1 };
        let address = self.word((code & 3) + 1).wrapping_add(if is_global { 0 } else { self.m.base });
        match flags {
            _ if is_global && flags & 0x70 != 0 => return Err(Snag::Invalid),
            _ if is_store => self.store(address, (flags & 0x7F) + 1),
            0x80.. => self.m.push(address),
            _ => self.load(address, flags + 1),
        }
        Ok(())
    }

    #[inline(always)]
    fn arithmetic(&mut self, code: u8) -> Result<(), Snag> {
        let is_long = code & 4 != 0;
        let (right, left) = (self.pop(is_long), self.pop(is_long));
        let signed = |number: u32| if is_long { number as i32 } else { (number as i16).into() };
        let result = match code & !4 {
            ADD => left.wrapping_add(right),
            SUB => left.wrapping_sub(right),
            ..DIV => left.wrapping_mul(right),
            _ if right == 0 => return Err(Snag::Trap(Trap::Division, 0)),
            DIV => signed(left).wrapping_div(signed(right)) as u32,
            MOD => signed(left).wrapping_rem(signed(right)) as u32,
            DIVU => left / right,
            _ => left % right,
        };
        self.push(is_long, result);
        Ok(())
    }

    fn real(&mut self) -> f64 {
        Float::Ieee.value(self.pop(true))
    }

    #[inline(never)]
    fn on_reals(&mut self, code: u8) -> Result<(), Snag> {
        let right = if code == FLOAT { (self.m.pop() as i16).into() } else { self.real() };
        let result = match code & !REAL {
            ADD => self.real() + right,
            SUB => self.real() - right,
            MUL => self.real() * right,
            DIV if right == 0.0 => return Err(Snag::Trap(Trap::Division, 0)),
            DIV => self.real() / right,
            _ => right,
        };
        self.push(true, Float::Ieee.pack(result).ok_or(Snag::Trap(Trap::Overflow, 0))?);
        Ok(())
    }

    #[inline(never)]
    fn on_sets(&mut self, code: u8) {
        let member = (code == IN).then(|| self.m.pop());
        let (board, right) = (&mut self.m.board, self.m.sp);
        self.m.sp = right.wrapping_add(SET_BYTES);
        if let Some(member) = member {
            let has = member < 8 * SET_BYTES && board[right.wrapping_add(member / 8)] >> (member % 8) & 1 == 1;
            return self.m.push(has.into());
        }
        for (left, right) in (0..SET_BYTES).map(|n| (self.m.sp.wrapping_add(n), right.wrapping_add(n))) {
            board[left] = [board[left] | board[right], board[left] & board[right], board[left] & !board[right]]
                [usize::from(code - UNION)];
        }
    }

    /// Strings, arrays and records are compared by their addresses.
    #[inline(always)]
    fn order(&mut self) -> Result<Ordering, Snag> {
        let kind = self.word(1);
        if kind == INTEGERS {
            let (right, left) = (self.m.pop() as i16, self.m.pop() as i16);
            return Ok(left.cmp(&right));
        }
        self.rare_order(kind)
    }

    #[inline(never)]
    fn rare_order(&mut self, kind: u16) -> Result<Ordering, Snag> {
        let is_long = kind & 15 == 3 && matches!(kind >> 4, 0 | 4);
        let (right, left) = (self.pop(is_long), self.pop(is_long));
        let size = if let 1 | 5 = kind >> 4 { self.word(2) } else { 0 };
        let board = &self.m.board;
        let run = |start: u32, count: u16| (0..count).map(move |n| board[(start as u16).wrapping_add(n)]);
        let string = |start: u32| run(start + 1, board[start as u16].into());
        Ok(match kind >> 4 {
            0 | 3 => (left as i32).cmp(&(right as i32)),
            1 | 5 => run(left, size).cmp(run(right, size)),
            2 => string(left).cmp(string(right)),
            4 => Float::Ieee.value(left).total_cmp(&Float::Ieee.value(right)),
            _ => return Err(Snag::Invalid),
        })
    }

    #[inline(always)]
    fn relation(&mut self, which: u8, order: Ordering) {
        self.m.push(
            [order.is_eq(), order.is_ne(), order.is_gt(), order.is_lt(), order.is_ge(), order.is_le()]
                [usize::from(which)]
            .into(),
        );
    }

    #[inline(always)]
    fn on_bits(&mut self, code: u8) -> Result<(), Snag> {
        // The extended operations are numbered on from the others.
        let number = if code == EXTENDED { self.word(1) + 14 } else { u16::from(code & 15) };
        let (is_long, which) = (number % 2 == 1 && number < 20, if number < 20 { number / 2 } else { number });
        let right = if let 2 | 20.. = which { 0 } else { self.pop(is_long && which < 4) };
        let (left, bit) = (self.pop(is_long), 1_u32.unbounded_shl(right));
        let result = match which {
            0 => left & right,
            1 => left | right,
            2 => !left,
            3 => left ^ right,
            4 => u32::from(left & bit != 0),
            5 => left | bit,
            6 => left & !bit,
            7 => left ^ bit,
            8 => left.unbounded_shr(right),
            9 => left.unbounded_shl(right),
            20 => left & 0xFF,
            21 => left >> 8,
            22 => (left as u16).swap_bytes().into(),
            _ => return Err(Snag::Invalid),
        };
        self.push(is_long && which != 4, result);
        Ok(())
    }

    #[inline(always)]
    fn jump(&mut self, kind: u8, width: u8) {
        let target = self.word(width);
        if kind == JMP_CASE {
            let (selector, board) = (self.m.pop(), &self.m.board);
            let entry = |n: u16| board.word(target.wrapping_add(n.wrapping_mul(2))).swap_bytes();
            let steps = selector.wrapping_sub(entry(0));
            self.m.cpu.pc = entry(if steps > entry(1).wrapping_sub(entry(0)) { 2 } else { steps.wrapping_add(3) });
        } else if kind == JMP || (self.m.pop() != 0) == (kind == JMP_TRUE) {
            self.m.cpu.pc = target;
        }
    }

    #[inline(always)]
    fn call(&mut self, address_bytes: u8, size_bytes: u8) -> Result<(), Snag> {
        let (target, size, m) = (self.word(address_bytes), self.word(size_bytes), &mut *self.m);
        let (top, old_base, back) = (m.sp, m.base, m.cpu.pc);
        if top < m.board.word(map::LIMIT).saturating_add(size).saturating_add(MARGIN) {
            return Err(Snag::Trap(Trap::Stack, 0));
        }
        (m.sp, m.base, m.cpu.pc) = (top - size, top - size, target);
        [top, old_base, back].into_iter().for_each(|word| m.push(word));
        m.calls.expect(Call { site: self.site, slot: back, interrupt: None, context: old_base });
        Ok(())
    }

    /// `result` is 0 for none, 1 for a word, and more for four bytes.
    #[inline(always)]
    fn leave(&mut self, result: u8) {
        let value = (result > 0).then(|| self.pop(result > 1));
        let [top, base, back] = [2, 4, 6].map(|under| self.m.board.word(self.m.base.wrapping_sub(under)));
        (self.m.sp, self.m.base, self.m.cpu.pc) = (top, base, back);
        value.into_iter().for_each(|value| self.push(result > 1, value));
        self.m.returned(self.probe);
    }

    /// The instructions that must know of the 6502's stack.
    #[inline(never)]
    fn cross(&mut self, code: u8) {
        let operand = self.word(if code == ESCAPE { 2 } else { u8::from(code != ANCHOR) });
        let m = &mut *self.m;
        match code {
            ANCHOR => {
                let anchor = m.pop();
                (0..)
                    .step_by(2)
                    .zip([m.sp, m.cpu.s.into(), m.base])
                    .for_each(|(n, word)| m.board.set_word(anchor.wrapping_add(n), word));
            }
            ESCAPE => {
                let anchor = m.pop();
                m.escape(anchor);
                m.cpu.pc = operand;
            }
            ENTER => {
                let back = m.pull_return_address();
                (m.sp, m.base) = (m.board.word(map::FP), m.board.word(map::FP));
                m.push(back);
                (0..operand.into()).for_each(|n| m.push(m.board.word(map::argument(n))));
            }
            _ => {
                let result = if operand == 0 { 0 } else { m.pop() };
                m.cpu.pc = m.pop();
                [(map::RESULT, result), (map::FP, m.sp)].into_iter().for_each(|(at, word)| m.board.set_word(at, word));
                m.returned(self.probe);
            }
        }
    }
}
