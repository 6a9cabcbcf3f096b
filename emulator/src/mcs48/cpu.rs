//! What each instruction does.

use isa::mcs48::{BANK1, EXTERNAL_VECTOR, OPCODES, Op, Opcode, STACK, TIMER_VECTOR, next_pc};
use isa::{Cell, Space};

use super::ports::{BUS, INT, T0, T1, numbered};
use super::timer::Mode;
use super::{AC, BS, CY, F0, Mcs48, SP};
use crate::probe::Core;
use crate::{Access, Call, Event, Fault, Halt, Probe};

const NINTH_FRAME: Fault = Fault { number: None, text: "stack overflow: a ninth frame would overwrite the first" };
const ILLEGAL: Fault = Fault { number: None, text: "illegal opcode" };

impl Core for Mcs48 {
    /// INT is a level, not a latched edge, and it wins over the timer. Handlers never nest.
    #[inline(always)]
    fn interrupt<const WATCH: bool>(&mut self, probe: &mut Probe) -> bool {
        let external = self.int_enabled & !self.ports.is_high(INT);
        if !(external | self.timer.request) || self.in_handler {
            return false;
        }
        if !self.refuses_push(probe) {
            let (source, vector) = if external { (0, EXTERNAL_VECTOR) } else { (1, TIMER_VECTOR) };
            self.timer.request &= external;
            self.interrupted = self.scratch();
            self.tick(2);
            self.push::<WATCH>(probe, self.pc, Some(source));
            self.in_handler = true;
            self.pc = vector;
            probe.entered(source, if external { self.int_since } else { self.timer.overflowed_at }, self.cycles);
        }
        true
    }

    /// The timer is ticked first, so an instruction sees it as it stands in its last cycle.
    #[inline(always)]
    fn instruction<const WATCH: bool>(&mut self, probe: &mut Probe) {
        let site = self.pc;
        let Opcode { op, field: n, cycles } = OPCODES[usize::from(self.rom(site))];
        if matches!(op, Op::Undefined | Op::Call) && self.refuses(op, probe) {
            return;
        }
        self.pc = next_pc(site);
        self.tick(cycles);

        // The three ways to name an operand: `Rn`, `@Rn` and `#data`.
        macro_rules! cell {
            (reg) => {
                self.bank() + (n & 7)
            };
            (at) => {
                self.read::<WATCH>(probe, cell!(reg))
            };
        }
        macro_rules! operand {
            (data) => {
                self.fetch()
            };
            ($mode:ident) => {{
                let at = cell!($mode);
                self.read::<WATCH>(probe, at)
            }};
        }
        macro_rules! store {
            ($mode:ident, $value:expr) => {{
                let (at, value) = (cell!($mode), $value);
                self.write::<WATCH>(probe, at, value);
                value
            }};
        }
        macro_rules! add {
            ($mode:ident, $carry:expr) => {{
                let value = operand!($mode);
                self.add(value, $carry)
            }};
        }
        macro_rules! exchange {
            ($mode:ident, $mask:expr) => {{
                let differing = (operand!($mode) ^ self.a) & $mask;
                store!($mode, operand!($mode) ^ differing);
                self.a ^= differing;
            }};
        }

        match op {
            Op::Nop | Op::Undefined => {}
            Op::Call => {
                let target = self.far_target(n);
                self.push::<WATCH>(probe, site, None);
                self.pc = target;
            }
            Op::Jmp => {
                self.pc = self.far_target(n);
                if self.pc == site && self.has_ended() {
                    probe.halt(Halt::Ended);
                }
            }
            Op::Jmpp => self.pc = (self.pc & 0xF00) | u16::from(self.in_page::<WATCH>(probe, self.pc)),
            Op::Ret => _ = self.pop::<WATCH>(probe),
            Op::Retr => {
                probe.events.extend(std::mem::take(&mut self.in_handler).then_some((self.cycles, Event::Leave)));
                self.int_since = if self.calls.as_slice().last().is_some_and(|call| call.interrupt == Some(0)) {
                    self.cycles
                } else {
                    self.int_since
                };
                let flags = self.pop::<WATCH>(probe);
                (self.psw, self.returned_at) = (flags | (self.psw & 0x0F), self.cycles);
            }
            Op::Djnz => {
                let left = store!(reg, operand!(reg).wrapping_sub(1));
                self.branch(left != 0);
            }
            Op::Jb => self.branch(self.a >> (n & 7) & 1 != 0),
            Op::Jc => self.branch(self.carry()),
            Op::Jnc => self.branch(!self.carry()),
            Op::Jz => self.branch(self.a == 0),
            Op::Jnz => self.branch(self.a != 0),
            Op::Jt0 => self.branch(self.ports.is_high(T0)),
            Op::Jnt0 => self.branch(!self.ports.is_high(T0)),
            Op::Jt1 => self.branch(self.ports.is_high(T1)),
            Op::Jnt1 => self.branch(!self.ports.is_high(T1)),
            Op::Jf0 => self.branch(self.psw & F0 != 0),
            Op::Jf1 => self.branch(self.f1),
            Op::Jni => self.branch(!self.ports.is_high(INT)),
            Op::Jtf => {
                let flag = std::mem::take(&mut self.timer.flag);
                self.branch(flag);
            }

            Op::AddReg => add!(reg, false),
            Op::AddAt => add!(at, false),
            Op::AddData => add!(data, false),
            Op::AddcReg => add!(reg, self.carry()),
            Op::AddcAt => add!(at, self.carry()),
            Op::AddcData => add!(data, self.carry()),
            Op::AnlReg => self.a &= operand!(reg),
            Op::AnlAt => self.a &= operand!(at),
            Op::AnlData => self.a &= operand!(data),
            Op::OrlReg => self.a |= operand!(reg),
            Op::OrlAt => self.a |= operand!(at),
            Op::OrlData => self.a |= operand!(data),
            Op::XrlReg => self.a ^= operand!(reg),
            Op::XrlAt => self.a ^= operand!(at),
            Op::XrlData => self.a ^= operand!(data),
            Op::IncA => self.a = self.a.wrapping_add(1),
            Op::IncReg => _ = store!(reg, operand!(reg).wrapping_add(1)),
            Op::IncAt => _ = store!(at, operand!(at).wrapping_add(1)),
            Op::DecA => self.a = self.a.wrapping_sub(1),
            Op::DecReg => _ = store!(reg, operand!(reg).wrapping_sub(1)),
            Op::ClrA => self.a = 0,
            Op::CplA => self.a = !self.a,
            Op::Da => self.decimal_adjust(),
            Op::Swap => self.a = self.a.rotate_left(4),
            Op::Rl => self.a = self.a.rotate_left(1),
            Op::Rr => self.a = self.a.rotate_right(1),
            Op::Rlc => self.shift(self.a << 1 | u8::from(self.carry()), 0x80),
            Op::Rrc => self.shift(self.a >> 1 | u8::from(self.carry()) << 7, 0x01),

            Op::MovAReg => self.a = operand!(reg),
            Op::MovAAt => self.a = operand!(at),
            Op::MovAData => self.a = operand!(data),
            Op::MovRegA => _ = store!(reg, self.a),
            Op::MovAtA => _ = store!(at, self.a),
            Op::MovRegData => _ = store!(reg, operand!(data)),
            Op::MovAtData => _ = store!(at, operand!(data)),
            Op::MovAPsw => self.a = self.psw,
            Op::MovPswA => {
                self.set_psw(self.a);
                probe.returned(self.calls.depth());
            }
            Op::XchReg => exchange!(reg, 0xFF),
            Op::XchAt => exchange!(at, 0xFF),
            Op::Xchd => exchange!(at, 0x0F),
            Op::MovxAAt => self.a = *self.external::<WATCH>(probe, n, Access::Read),
            Op::MovxAtA => *self.external::<WATCH>(probe, n, Access::Write) = self.a,
            Op::Movp => self.a = self.in_page::<WATCH>(probe, self.pc),
            Op::Movp3 => self.a = self.in_page::<WATCH>(probe, 0x300),

            Op::In => self.a = self.ports.read(numbered(n)),
            Op::Ins => self.a = self.ports.read(BUS),
            Op::Outl => self.output(probe, numbered(n), self.a),
            Op::OutlBus => self.output(probe, BUS, self.a),
            Op::AnlPort | Op::OrlPort | Op::AnlBus | Op::OrlBus => {
                let port = if n == 0 { BUS } else { numbered(n) };
                let (latch, data) = (self.ports.latch[port], operand!(data));
                let and = matches!(op, Op::AnlPort | Op::AnlBus);
                self.output(probe, port, if and { latch & data } else { latch | data });
            }
            Op::MovdAPort => {
                self.ports.transfer(0x0F);
                self.a = self.ports.read(numbered(n));
            }
            Op::MovdPortA => self.expand(probe, n, |_, a| a),
            Op::Anld => self.expand(probe, n, |latch, a| latch & a),
            Op::Orld => self.expand(probe, n, |latch, a| latch | a),

            Op::ClrC => self.psw &= !CY,
            Op::CplC => self.psw ^= CY,
            Op::ClrF0 => self.psw &= !F0,
            Op::CplF0 => self.psw ^= F0,
            Op::ClrF1 => self.f1 = false,
            Op::CplF1 => self.f1 = !self.f1,
            Op::MovAT => self.a = self.timer.count,
            Op::MovTA => self.timer.count = self.a,
            Op::StrtT => self.timer.start_timer(),
            Op::StrtCnt => self.timer.start_counter(self.ports.is_high(T1)),
            Op::StopTcnt => self.timer.mode = Mode::Stopped,
            Op::EnTcnti => self.timer.interrupt_enabled = true,
            Op::DisTcnti => (self.timer.interrupt_enabled, self.timer.request) = (false, false),
            Op::EnI => self.int_enabled = true,
            Op::DisI => self.int_enabled = false,
            Op::SelRb0 => self.psw &= !BS,
            Op::SelRb1 => self.psw |= BS,
            Op::SelMb0 => self.dbf = false,
            Op::SelMb1 => self.dbf = true,
            Op::Ent0Clk => self.clock_out = true,
        }
    }
}

impl Mcs48 {
    #[inline(always)]
    fn tick(&mut self, cycles: u8) {
        self.cycles += cycles;
        self.timer.tick(cycles, self.ports.is_high(T1), self.cycles);
    }

    #[inline(always)]
    pub(super) fn rom(&self, address: u16) -> u8 {
        self.rom[usize::from(address & 0xFFF)]
    }

    #[inline(always)]
    fn fetch(&mut self) -> u8 {
        let byte = self.rom(self.pc);
        self.pc = next_pc(self.pc);
        byte
    }

    /// The first cell of the selected register bank.
    #[inline(always)]
    pub(super) fn bank(&self) -> u8 {
        if self.psw & BS == 0 { 0 } else { BANK1 }
    }

    #[inline(always)]
    fn read<const WATCH: bool>(&mut self, probe: &mut Probe, address: u8) -> u8 {
        let address = address & self.ram_mask;
        if !self.is_set[usize::from(address)] {
            self.is_set[usize::from(address)] = true;
            probe.events.push((self.cycles, Event::Unset { address: address.into(), site: self.pc.wrapping_sub(1) }));
        }
        probe.access::<WATCH>(Cell::ram(address.into()), Access::Read);
        self.ram[usize::from(address)]
    }

    #[inline(always)]
    fn write<const WATCH: bool>(&mut self, probe: &mut Probe, address: u8, value: u8) {
        let address = address & self.ram_mask;
        probe.access::<WATCH>(Cell::ram(address.into()), Access::Write);
        (self.ram[usize::from(address)], self.is_set[usize::from(address)]) = (value, true);
    }

    /// The XRAM cell that R`n` points at. The transfer uses BUS, which floats afterwards.
    fn external<const WATCH: bool>(&mut self, probe: &mut Probe, n: u8, access: Access) -> &mut u8 {
        let address = self.read::<WATCH>(probe, self.bank() + n);
        probe.access::<WATCH>(Cell { space: Space::Xram, address: address.into() }, access);
        self.ports.driving[BUS] = false;
        &mut self.xram[usize::from(address)]
    }

    /// The ROM byte that A selects in the page of `address`.
    fn in_page<const WATCH: bool>(&self, probe: &mut Probe, address: u16) -> u8 {
        let address = (address & 0xF00) | u16::from(self.a);
        probe.access::<WATCH>(Cell { space: Space::Rom, address }, Access::Read);
        self.rom(address)
    }

    #[inline(always)]
    fn carry(&self) -> bool {
        self.psw & CY != 0
    }

    #[inline(always)]
    pub(super) fn set_flag(&mut self, flag: u8, on: bool) {
        self.psw = if on { self.psw | flag } else { self.psw & !flag };
    }

    #[inline(always)]
    fn add(&mut self, value: u8, carry: bool) {
        let sum = u16::from(self.a) + u16::from(value) + u16::from(carry);
        self.set_flag(AC, (self.a ^ value ^ sum as u8) & 0x10 != 0);
        self.set_flag(CY, sum > 0xFF);
        self.a = sum as u8;
    }

    fn shift(&mut self, result: u8, out: u8) {
        self.set_flag(CY, self.a & out != 0);
        self.a = result;
    }

    /// DA A never clears the carry.
    fn decimal_adjust(&mut self) {
        if self.a & 0x0F > 9 || self.psw & AC != 0 {
            let (sum, passed_ff) = self.a.overflowing_add(0x06);
            self.a = sum;
            self.set_flag(CY, self.carry() || passed_ff);
        }
        if self.a >> 4 > 9 || self.carry() {
            self.a = self.a.wrapping_add(0x60);
            self.psw |= CY;
        }
    }

    /// The target is in the page of the operand byte, not of the opcode.
    #[inline(always)]
    fn branch(&mut self, taken: bool) {
        let target = (self.pc & 0xF00) | u16::from(self.fetch());
        if taken {
            self.pc = target;
        }
    }

    /// A handler cannot leave the lower bank, whatever DBF says.
    #[inline(always)]
    fn far_target(&mut self, page: u8) -> u16 {
        u16::from(self.dbf && !self.in_handler) << 11 | u16::from(page) << 8 | u16::from(self.fetch())
    }

    /// Whether nothing can ever take the program out of the self-jump that it is in.
    fn has_ended(&self) -> bool {
        let timer_can_fire = self.timer.interrupt_enabled && self.timer.mode != Mode::Stopped;
        let can_wake = self.int_enabled || self.timer.request || timer_can_fire;
        (!can_wake || self.in_handler) && self.end.is_none_or(|end| end == self.pc)
    }

    fn refuses(&self, op: Op, probe: &mut Probe) -> bool {
        match op {
            Op::Call => self.refuses_push(probe),
            _ => self.checks && probe.refuse(self.cycles, ILLEGAL),
        }
    }

    /// Only a compiled program is checked: without its GOTOs known, no frame is known to be live.
    fn refuses_push(&self, probe: &mut Probe) -> bool {
        self.calls.find(self.slot()).is_some()
            && self.checks
            && self.end.is_some()
            && probe.refuse(self.cycles, NINTH_FRAME)
    }

    /// The RAM address of the stack entry that SP points at.
    pub(super) fn slot(&self) -> u16 {
        u16::from(STACK.start + 2 * (self.psw & SP))
    }

    fn push<const WATCH: bool>(&mut self, probe: &mut Probe, site: u16, interrupt: Option<u8>) {
        let slot = self.slot();
        if let Some(overwritten) = self.calls.find(slot) {
            self.calls.lose(overwritten);
        }
        self.calls.push(Call { site, slot, interrupt, context: self.bank().into() });
        let [low, high] = self.pc.to_le_bytes();
        self.write::<WATCH>(probe, slot as u8, low);
        self.write::<WATCH>(probe, slot as u8 + 1, (self.psw & 0xF0) | high);
        self.psw = (self.psw & !SP) | (self.psw.wrapping_add(1) & SP);
    }

    /// Returns, and gives the flags that were stacked with the address.
    fn pop<const WATCH: bool>(&mut self, probe: &mut Probe) -> u8 {
        self.set_psw((self.psw & !SP) | (self.psw.wrapping_sub(1) & SP));
        probe.returned(self.calls.depth());
        let slot = self.slot() as u8;
        let (low, high) = (self.read::<WATCH>(probe, slot), self.read::<WATCH>(probe, slot + 1));
        self.pc = u16::from_le_bytes([low, high & if self.in_handler { 0x07 } else { 0x0F }]);
        high & 0xF0
    }

    /// Moving SP back to a live entry discards that call and all the later ones.
    pub(super) fn set_psw(&mut self, psw: u8) {
        let moved = (self.psw ^ psw) & SP != 0;
        self.psw = psw | 0x08;
        if moved && let Some(depth) = self.calls.find(self.slot()) {
            self.calls.truncate(depth);
        }
    }

    fn output(&mut self, probe: &mut Probe, port: usize, value: u8) {
        self.ports.write(port, value);
        let value = self.ports.latch[port];
        probe.tell(self.cycles, Event::Write { port: port as u8, value, level: self.ports.level(port) });
    }

    /// The 8243 does the logic on its own latch.
    fn expand(&mut self, probe: &mut Probe, number: u8, combine: fn(u8, u8) -> u8) {
        let port = numbered(number);
        self.ports.transfer(self.a);
        self.output(probe, port, combine(self.ports.latch[port], self.a));
    }
}
