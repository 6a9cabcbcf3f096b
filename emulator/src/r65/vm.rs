//! What each P-code does. A frame is a static link, a dynamic link, a return address and the
//! variables, with the arguments and the result beneath it.

use isa::Cell;
use isa::r65::{self, Op, Real, is_less, map};

use super::{R65, Snag, State, error};
use crate::cpu::dispatch;
use crate::probe::Core;
use crate::{Access, Appetite, Call, Halt, Probe};

/// A byte that is no P-code.
const NO_CODE: u8 = 0xFF;
const DIVISION_BY_ZERO: Snag = error(31, "division by zero");
const REAL_OVERFLOW: Snag = error(31, "a real is too large, or is divided by zero");
const STACK_OVERFLOW: Snag = error(32, "stack overflow");
const NOT_A_PROGRAM: Snag = error(33, "not a Pascal program");
const ILLEGAL: Snag = error(34, "illegal P-code");
const NIL: Snag = error(89, "the pointer is nil");
const CONSTANT_STRING: Snag = error(90, "a constant string cannot be changed");

impl Core for R65 {
    /// There are none, but an instruction that has begun must not meet its breakpoint again.
    #[inline(always)]
    fn interrupt<const WATCH: bool>(&mut self, probe: &mut Probe) -> bool {
        let has_begun = self.state != State::Running;
        if has_begun {
            self.go_on::<WATCH>(probe);
        }
        has_begun
    }

    #[inline(always)]
    fn instruction<const WATCH: bool>(&mut self, probe: &mut Probe) {
        let (site, sp) = (self.pc, self.sp);
        let near_the_top =
            [4, 2, 0].map(|under: u16| sp.wrapping_sub(under)).map(|at| (at, if WATCH { self.word(at) } else { 0 }));
        let byte = if (map::ORIGIN..self.bottom).contains(&site) { self.next_byte() } else { NO_CODE };
        match dispatch!(byte, BYTE => self.execute::<WATCH>(const { Op::of(BYTE as u8) }, site, probe)) {
            Ok(()) => {
                self.cycles += 1;
                // An argument is a variable that is written by being pushed.
                for (at, _) in near_the_top
                    .into_iter()
                    .filter(|&(at, old)| WATCH && (self.word(at) != old || at == sp && self.sp == sp.wrapping_add(2)))
                {
                    probe.access::<WATCH>(Cell::ram(at), Access::Write);
                }
            }
            Err(snag) => {
                (self.pc, self.sp) = (site, sp);
                self.stall(snag, probe);
            }
        }
    }
}

impl R65 {
    #[inline(never)]
    fn go_on<const WATCH: bool>(&mut self, probe: &mut Probe) {
        if self.state == State::Retrying {
            self.state = State::Running;
            return self.instruction::<WATCH>(probe);
        }
        match self.run_native::<WATCH>(probe) {
            Ok(()) => self.cycles += 1,
            Err(snag) => self.stall(snag, probe),
        }
    }

    /// After an error has been reported, the program is over.
    #[cold]
    fn stall(&mut self, snag: Snag, probe: &mut Probe) {
        match snag {
            Snag::Fault(fault) if probe.refuse(self.cycles, fault) => {}
            Snag::Fault(_) => probe.halt(Halt::Ended),
            Snag::NeedsKey => {
                (self.state, self.appetite) = (State::Retrying, Appetite::Waiting);
                self.cycles += 1;
                probe.halt(Halt::Waiting);
            }
            Snag::Needs(medium) => {
                (self.state, self.disk.media.wanted) = (State::Retrying, Some(medium));
                probe.halt(Halt::Wants);
            }
        }
    }

    #[inline(always)]
    pub(super) fn next_byte(&mut self) -> u8 {
        let byte = self[self.pc];
        self.pc = self.pc.wrapping_add(1);
        byte
    }

    #[inline(always)]
    fn next_word(&mut self) -> u16 {
        u16::from_le_bytes([self.next_byte(), self.next_byte()])
    }

    #[inline(always)]
    fn target(&mut self) -> u16 {
        self.pc.wrapping_add(self.next_word())
    }

    /// The base that the level operand leads to.
    #[inline(always)]
    fn outer_base(&mut self) -> u16 {
        (0..self.next_byte()).fold(self.base, |base, _| self.word(base))
    }

    #[inline(always)]
    fn variable(&mut self) -> u16 {
        self.outer_base().wrapping_add(self.next_word())
    }

    #[inline(always)]
    fn grow(&mut self, bytes: u16) -> Result<(), Snag> {
        self.sp = self.sp.wrapping_add(bytes);
        if self.sp > self.word(map::ENDSTK) || self.sp < self.bottom { Err(STACK_OVERFLOW) } else { Ok(()) }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, value: i16) -> Result<(), Snag> {
        self.set_word(self.sp, value as u16);
        self.grow(2)
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> i16 {
        self.sp = self.sp.wrapping_sub(2);
        self.word(self.sp) as i16
    }

    #[inline(always)]
    fn unary(&mut self, operate: impl Fn(i16) -> i16) {
        self.set_word(self.sp.wrapping_sub(2), operate(self.stacked(0)) as u16);
    }

    #[inline(always)]
    fn binary(&mut self, operate: impl Fn(i16, i16) -> i16) {
        let b = self.pop();
        self.unary(|a| operate(a, b));
    }

    fn pop_real(&mut self) -> Real {
        let (second, first) = (self.pop().to_le_bytes(), self.pop().to_le_bytes());
        Real([first[0], first[1], second[0], second[1]])
    }

    fn push_real(&mut self, real: Option<Real>) -> Result<(), Snag> {
        real.ok_or(REAL_OVERFLOW)?.0.as_chunks().0.iter().try_for_each(|&word| self.push(i16::from_le_bytes(word)))
    }

    fn real_binary(&mut self, operate: fn(Real, Real) -> Option<Real>) -> Result<(), Snag> {
        let (b, a) = (self.pop_real(), self.pop_real());
        self.push_real(operate(a, b))
    }

    fn real_test(&mut self, holds: fn(&f64, &f64) -> bool) -> Result<(), Snag> {
        let (b, a) = (self.pop_real().to_f64(), self.pop_real().to_f64());
        self.push(holds(&a, &b).into())
    }

    #[inline(always)]
    fn load<const WATCH: bool>(&mut self, probe: &mut Probe, address: u16) -> Result<(), Snag> {
        (0..2).for_each(|n| probe.access::<WATCH>(Cell::ram(address).offset(n), Access::Read));
        self.last_address = address;
        self.push(self.word(address) as i16)
    }

    #[inline(always)]
    fn store<const WATCH: bool>(&mut self, probe: &mut Probe, address: u16, value: i16) {
        (0..2).for_each(|n| probe.access::<WATCH>(Cell::ram(address).offset(n), Access::Write));
        self.last_address = address;
        self.set_word(address, value as u16);
    }

    /// The address of character `index` of a string.
    pub(super) fn character(&self, string: i16, index: i16, access: Access) -> Result<u16, Snag> {
        match string as u16 {
            0 => Err(NIL),
            string if access == Access::Write && (map::ORIGIN..self.bottom).contains(&string) => Err(CONSTANT_STRING),
            string => Ok(string.wrapping_add_signed(index)),
        }
    }

    /// On a snag, PC and SP are put back, so nothing else may have changed that matters.
    #[inline(always)]
    fn execute<const WATCH: bool>(&mut self, op: Option<Op>, site: u16, probe: &mut Probe) -> Result<(), Snag> {
        let op = op.ok_or(ILLEGAL)?;
        match op {
            Op::Stop if !self.is_program => return Err(NOT_A_PROGRAM),
            Op::Stop => {
                self.pc = site;
                self.finish(probe);
            }
            Op::Retn => {
                (self.sp, self.pc) = (self.base, self.word(self.base.wrapping_add(4)).wrapping_add(2));
                self.base = self.word(self.base.wrapping_add(2));
                self.calls.truncate(self.calls.depth().saturating_sub(1));
                probe.returned(self.calls.depth());
            }
            Op::Call => {
                // The callee's INCB covers the header.
                let (link, frame) = (self.outer_base(), self.sp);
                [link, self.base, self.pc].into_iter().try_for_each(|word| self.push(word as i16))?;
                (self.pc, self.base, self.sp) = (self.target(), frame, frame);
                self.calls.truncate(
                    self.calls.as_slice().iter().rposition(|call| call.context < frame).map_or(0, |last| last + 1),
                );
                self.calls.push(Call { site, slot: frame.wrapping_add(4), interrupt: None, context: frame });
            }
            Op::Jump => self.pc = self.target(),
            Op::Jmpz | Op::Jmpo => {
                let target = self.target();
                if (self.pop() & 1 == 1) == (op == Op::Jmpo) {
                    self.pc = target;
                }
            }
            Op::Nega => self.unary(i16::wrapping_neg),
            Op::Lowb => self.unary(|a| a & 1),
            Op::Nota => self.unary(|a| !a),
            Op::Inca => self.unary(|a| a.wrapping_add(1)),
            Op::Deca => self.unary(|a| a.wrapping_sub(1)),
            Op::Ghgh => self.unary(|a| a >> 8 & 0xFF),
            Op::Glow => self.unary(|a| a & 0xFF),
            Op::Adda => self.binary(i16::wrapping_add),
            Op::Suba => self.binary(i16::wrapping_sub),
            Op::Mula => self.binary(r65::multiply),
            Op::Diva => {
                let (b, a) = (self.pop(), self.pop());
                self.push(r65::divide(a, b).ok_or(DIVISION_BY_ZERO)?)?;
            }
            Op::Tequ => self.binary(|a, b| (a == b).into()),
            Op::Tneq => self.binary(|a, b| (a != b).into()),
            Op::Tles => self.binary(|a, b| is_less(a, b).into()),
            Op::Tgre => self.binary(|a, b| (!is_less(a, b)).into()),
            Op::Tgrt => self.binary(|a, b| is_less(b, a).into()),
            Op::Tlee => self.binary(|a, b| (!is_less(b, a)).into()),
            Op::Orac => self.binary(|a, b| a | b),
            Op::Anda => self.binary(|a, b| a & b),
            Op::Eora => self.binary(|a, b| a ^ b),
            Op::Left => self.binary(|a, count| r65::shift(a, count, true)),
            Op::Righ => self.binary(|a, count| r65::shift(a, count, false)),
            Op::Phgh => self.binary(|a, b| a << 8 | b & 0xFF),
            Op::Plow => self.binary(|a, b| b & !0xFF | a & 0xFF),
            Op::Copy => self.push(self.stacked(0))?,
            Op::Exst => [self.pop(), self.pop()].into_iter().try_for_each(|word| self.push(word))?,
            Op::Litb | Op::Litw => {
                let value = if op == Op::Litb { self.next_byte().into() } else { self.next_word() };
                self.push(value as i16)?;
            }
            Op::Incb | Op::Incw => {
                let bytes = if op == Op::Incb { self.next_byte() as i8 as u16 } else { self.next_word() };
                self.grow(bytes)?;
            }
            Op::Load => {
                let address = self.variable();
                self.load::<WATCH>(probe, address)?;
            }
            Op::Lodx => {
                let address = self.variable().wrapping_add_signed(self.pop() << 1);
                self.load::<WATCH>(probe, address)?;
            }
            Op::Stor => {
                let (value, address) = (self.pop(), self.variable());
                self.store::<WATCH>(probe, address, value);
            }
            Op::Stox => {
                let (value, address) = (self.pop(), self.variable().wrapping_add_signed(self.pop() << 1));
                self.store::<WATCH>(probe, address, value);
            }
            _ => return self.execute_rare::<WATCH>(op, probe),
        }
        Ok(())
    }

    #[inline(never)]
    fn execute_rare<const WATCH: bool>(&mut self, op: Op, probe: &mut Probe) -> Result<(), Snag> {
        match op {
            Op::Peek | Op::Ldxi => {
                let last = self.pop();
                let address =
                    if op == Op::Peek { last as u16 } else { self.character(self.stacked(0), last, Access::Read)? };
                self.sp = self.sp.wrapping_sub(if op == Op::Peek { 0 } else { 2 });
                let value = self.read_byte::<WATCH>(probe, address);
                self.push(value.into())?;
            }
            Op::Poke | Op::Stxi => {
                let (value, last) = (self.pop(), self.pop());
                let address =
                    if op == Op::Poke { last as u16 } else { self.character(self.stacked(0), last, Access::Write)? };
                self.sp = self.sp.wrapping_sub(if op == Op::Poke { 0 } else { 2 });
                self.write_byte::<WATCH>(probe, address, value as u8);
            }
            Op::Lodi => {
                let address = self.pop();
                self.load::<WATCH>(probe, address as u16)?;
            }
            Op::Stoi => {
                let (value, address) = (self.pop(), self.pop());
                self.store::<WATCH>(probe, address as u16, value);
            }
            Op::Lodn => {
                (0..self.next_byte()).try_for_each(|_| self.load::<WATCH>(probe, self.last_address.wrapping_add(2)))?
            }
            Op::Ston => {
                for _ in 0..self.next_byte() {
                    let value = self.pop();
                    self.store::<WATCH>(probe, self.last_address.wrapping_sub(2), value);
                }
            }
            Op::Nbyt | Op::Nwrd => {
                for _ in 0..self.next_byte() {
                    let value = if op == Op::Nbyt { self.next_byte().into() } else { self.next_word() };
                    self.push(value as i16)?;
                }
            }
            Op::Cpnt => {
                self.push(self.pc as i16)?;
                while self.pc < self.bottom && self.next_byte() != 0 {}
            }
            Op::Addf => self.real_binary(Real::plus)?,
            Op::Subf => self.real_binary(Real::minus)?,
            Op::Mulf => self.real_binary(Real::times)?,
            Op::Divf => self.real_binary(Real::over)?,
            Op::Fequ => self.real_test(f64::eq)?,
            Op::Fneq => self.real_test(f64::ne)?,
            Op::Fles => self.real_test(f64::lt)?,
            Op::Fgre => self.real_test(f64::ge)?,
            Op::Fgrt => self.real_test(f64::gt)?,
            Op::Flee => self.real_test(f64::le)?,
            Op::Fcom | Op::Flof => {
                let result = if op == Op::Fcom { self.pop_real().negated() } else { Some(Real::of(self.pop())) };
                self.push_real(result)?;
            }
            Op::Fixf => {
                let whole = self.pop_real().floor().ok_or(REAL_OVERFLOW)?;
                self.push(whole)?;
            }
            Op::Cala => self.call_native(probe)?,
            _ => self.transfer::<WATCH>(op, probe)?,
        }
        Ok(())
    }
}
