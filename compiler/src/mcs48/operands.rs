//! Reaching variables: loads, stores, and operands for the instructions that take one.

use isa::Space;
use isa::mcs48::{BANK1, Op};

use super::code::{Item, Label};
use super::{Device, Generator, register_of};
use crate::debug::{Action, Complaint, Gravity};
use crate::diagnostic::Code;
use crate::symbols::{Storage, VariableId};
use crate::typed::{Expr, ExprKind, UnaryOp};

/// A variable or an element, by the way in which the chip gets at it.
#[derive(Clone, Copy)]
pub enum Place<'e> {
    Register(u8),
    /// At a known address, or in ROM at a known offset into its variable.
    Fixed(Space, VariableId, u8),
    Indexed(Space, VariableId, &'e Expr),
    Device(Device),
}

/// The second operand of an instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    Data(u8),
    Register(u8),
    /// The cell that R0 points at.
    Pointed,
    /// A holds the second operand, and R1 the first.
    Swapped,
}

/// One operation in its three addressing modes: `Rn`, `@Rn` and `#data`.
pub type Modes = [Op; 3];
pub const MOV: Modes = [Op::MovAReg, Op::MovAAt, Op::MovAData];
pub const ADD: Modes = [Op::AddReg, Op::AddAt, Op::AddData];
pub const ADDC: Modes = [Op::AddcReg, Op::AddcAt, Op::AddcData];
pub const ANL: Modes = [Op::AnlReg, Op::AnlAt, Op::AnlData];
pub const ORL: Modes = [Op::OrlReg, Op::OrlAt, Op::OrlData];
pub const XRL: Modes = [Op::XrlReg, Op::XrlAt, Op::XrlData];

/// `expr` without the changes of type that make no code.
pub fn bare(expr: &Expr) -> &Expr {
    if let ExprKind::Unary(UnaryOp::Retype, operand) = &expr.kind { bare(operand) } else { expr }
}

pub fn byte(expr: &Expr) -> Option<u8> {
    expr.as_ordinal().map(|number| number as u8)
}

impl Generator<'_> {
    pub(super) fn place_of<'e>(&self, expr: &'e Expr) -> Option<Place<'e>> {
        let id = expr.root()?;
        let (space, address) = match self.symbols[id].storage {
            Storage::Device(device) => return Some(Place::Device(device)),
            Storage::Placed(Space::Rom, _) => (Space::Rom, 0),
            Storage::Placed(space, address) => (space, address? as u8),
            Storage::Automatic | Storage::Reference | Storage::Copied => return None,
        };
        let offset = match &expr.kind {
            ExprKind::Index(array, index) => match index.as_ordinal() {
                Some(number) => (number - array.ty.as_array()?.low) as u8,
                None => return Some(Place::Indexed(space, id, index)),
            },
            _ => 0,
        };
        Some(match register_of(self.symbols, id) {
            Some(first) => Place::Register(first + offset),
            None => Place::Fixed(space, id, address.wrapping_add(offset)),
        })
    }

    /// The bit, if `expr` is a bit Boolean.
    pub(super) fn bit_of(&self, expr: &Expr) -> Option<u8> {
        self.symbols[expr.root()?].bit
    }

    pub(super) fn device_of(&self, expr: &Expr) -> Option<Device> {
        if let Place::Device(device) = self.place_of(expr)? { Some(device) } else { None }
    }

    pub(super) fn apply(&mut self, [register, pointed, data]: Modes, source: Source) {
        match source {
            Source::Data(value) => self.with(data, value),
            Source::Register(n) => self.on(register, n),
            Source::Pointed => self.on(pointed, 0),
            Source::Swapped => self.on(register, 1),
        }
    }

    /// Whether an instruction can name `expr` without going through A.
    pub(super) fn is_direct(&self, expr: &Expr) -> bool {
        let expr = bare(expr);
        let in_ram = matches!(self.place_of(expr), Some(Place::Register(_) | Place::Fixed(Space::Ram, ..)));
        byte(expr).is_some() || in_ram && self.bit_of(expr).is_none()
    }

    /// Makes `expr` ready as a second operand. A holds the first.
    pub(super) fn source(&mut self, expr: &Expr) -> Source {
        let expr = bare(expr);
        match (byte(expr), self.place_of(expr).filter(|_| self.is_direct(expr))) {
            (Some(value), _) => Source::Data(value),
            (_, Some(Place::Register(n))) => Source::Register(n),
            (_, Some(Place::Fixed(_, _, address))) => {
                self.instr(Op::MovRegData, 0, address);
                Source::Pointed
            }
            _ => {
                self.on(Op::MovRegA, 1);
                self.evaluate(expr);
                Source::Swapped
            }
        }
    }

    /// Puts the first operand back in A.
    pub(super) fn unswap(&mut self, source: Source) -> Source {
        if source != Source::Swapped {
            return source;
        }
        self.on(Op::XchReg, 1);
        Source::Register(1)
    }

    pub(super) fn load_constant(&mut self, value: u8) {
        if value == 0 { self.op(Op::ClrA) } else { self.with(Op::MovAData, value) }
    }

    pub(super) fn add_constant(&mut self, value: u8) {
        match value {
            0 => {}
            1 => self.op(Op::IncA),
            0xFF => self.op(Op::DecA),
            _ => self.with(Op::AddData, value),
        }
    }

    /// The whole byte of a variable or an element into A. Of the scratch registers it uses R0 only.
    pub(super) fn load(&mut self, expr: &Expr, place: Place) {
        match place {
            Place::Register(n) => self.on(Op::MovAReg, n),
            Place::Device(device) => self.load_device(expr, device),
            Place::Fixed(Space::Rom, id, offset) => self.fetch(id, Op::MovAData, offset),
            Place::Indexed(Space::Rom, id, index) => {
                let low = self.checked_index(id, index);
                self.fetch(id, Op::AddData, low.wrapping_neg());
            }
            Place::Fixed(space, ..) | Place::Indexed(space, ..) => {
                self.point_at(place, 0);
                self.on(if space == Space::Ram { Op::MovAAt } else { Op::MovxAAt }, 0);
            }
        }
    }

    fn fetch(&mut self, id: VariableId, op: Op, bias: u8) {
        match self.symbols[id].storage {
            Storage::Placed(_, Some(address)) if op == Op::AddData => {
                self.add_constant(bias.wrapping_add(address as u8))
            }
            Storage::Placed(_, Some(address)) => self.load_constant(bias.wrapping_add(address as u8)),
            _ => self.items.push(Item::Address { op, label: Label::of_table(id, self.symbols), high: false, bias }),
        }
        self.a_is_fresh = false;
        self.items.push(Item::Fetch(id));
    }

    fn load_device(&mut self, expr: &Expr, device: Device) {
        match device {
            Device::Accumulator if self.a_is_fresh => {}
            Device::Accumulator => {
                let message = "by now this statement has changed ACCUMULATOR itself";
                self.report.warning(Code::AccumulatorLost, expr.span, message).help("make it the first operand");
            }
            Device::Bus => self.op(Op::Ins),
            Device::Port(n) => self.on(Op::In, n),
            Device::Expander(n) => self.on(Op::MovdAPort, n),
            Device::Psw => self.op(Op::MovAPsw),
            Device::Timer => self.op(Op::MovAT),
            Device::Carry => self.ops(&[Op::MovAPsw, Op::Rl]),
            _ => {
                let condition = self.condition(expr);
                self.materialise(condition);
            }
        }
    }

    /// The index into A, with the debugger's check on it. Gives the array's lower bound.
    fn checked_index(&mut self, array: VariableId, index: &Expr) -> u8 {
        self.evaluate(index);
        let variable = &self.symbols[array];
        let (low, high) = variable.ty.as_array().map_or((0, 0), |shape| (shape.low, shape.high));
        self.require(low as u8, high as u8, format!("index {{}} is outside {}[{low}..{high}]", variable.name));
        low as u8
    }

    /// Has the debugger check that A lies between `low` and `high`.
    pub(super) fn require(&mut self, low: u8, high: u8, text: String) {
        let otherwise = Complaint::new(Gravity::Unnoticed, text);
        self.items.push(Item::Check(Action::Require { register: "A", allowed: low.into()..=high.into(), otherwise }));
    }

    /// Points R`pointer` at a place in RAM or XRAM. A variable index is worked out in A.
    pub(super) fn point_at(&mut self, place: Place, pointer: u8) {
        match place {
            Place::Fixed(_, _, address) => self.instr(Op::MovRegData, pointer, address),
            Place::Indexed(_, id, index) => {
                self.element_address(id, index);
                self.on(Op::MovRegA, pointer);
            }
            Place::Register(_) | Place::Device(_) => {}
        }
    }

    /// The address of an element in RAM or XRAM, into A.
    pub(super) fn element_address(&mut self, array: VariableId, index: &Expr) {
        let Storage::Placed(_, Some(first)) = self.symbols[array].storage else { return };
        let bias = (first as u8).wrapping_sub(self.checked_index(array, index));
        match (register_of(self.symbols, array), self.banks.only(array)) {
            (None, _) => self.add_constant(bias),
            (_, Some(bank)) => self.add_constant(bias.wrapping_add(bank * BANK1)),
            // A pointer knows nothing of banks, so the one in use is found from the PSW.
            (_, None) => {
                let in_bank_1 = self.label();
                self.add_constant(bias.wrapping_add(BANK1));
                self.on(Op::MovRegA, 0);
                self.op(Op::MovAPsw);
                self.jump_if(Op::Jb, 4, in_bank_1);
                self.on(Op::MovAReg, 0);
                self.add_constant(BANK1.wrapping_neg());
                self.on(Op::MovRegA, 0);
                self.place(in_bank_1);
                self.on(Op::MovAReg, 0);
            }
        }
    }

    /// A into a place. If that is in RAM or XRAM, R`pointer` points at it already.
    pub(super) fn store(&mut self, place: Place, pointer: u8) {
        match place {
            Place::Register(n) => self.on(Op::MovRegA, n),
            Place::Fixed(space, ..) | Place::Indexed(space, ..) => {
                self.on(if space == Space::Ram { Op::MovAtA } else { Op::MovxAtA }, pointer)
            }
            Place::Device(Device::Bus) => self.op(Op::OutlBus),
            Place::Device(Device::Port(n)) => self.on(Op::Outl, n),
            Place::Device(Device::Expander(n)) => self.on(Op::MovdPortA, n),
            Place::Device(Device::Psw) => self.op(Op::MovPswA),
            Place::Device(Device::Timer) => self.op(Op::MovTA),
            Place::Device(_) => {}
        }
    }
}
