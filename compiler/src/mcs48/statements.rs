//! Statements.

use isa::Space;
use isa::mcs48::Op;

use super::code::{Item, Label};
use super::conditions::Condition;
use super::operands::{Place, Source, bare, byte};
use super::{Device, Generator};
use crate::debug::{Action, Mark, Role};
use crate::symbols::LabelId;
use crate::typed::{BinaryOp, Expr, ExprKind, For, Intrinsic, Point, Stmt, StmtKind};

impl Generator<'_> {
    pub(super) fn statements(&mut self, statements: &[Stmt]) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Stmt) {
        let point = statement.point;
        let start = Mark::start(point, self.routine);
        if !matches!(statement.kind, StmtKind::Repeat(..)) {
            self.reach(point.span);
        }
        match &statement.kind {
            StmtKind::Label(id) => self.place(Label::of_label(*id, self.symbols)),
            StmtKind::While(test, body) => {
                let (top, done) = (self.here(), self.label());
                self.mark(start);
                let condition = self.condition(test);
                if body.is_empty() {
                    return self.branch(condition, true, top);
                }
                self.branch(condition, false, done);
                self.statements(body);
                self.resume(point, Role::Rest);
                self.jump(top);
                self.place(done);
            }
            StmtKind::Repeat(body, test) => {
                let top = self.here();
                self.statements(body);
                self.mark(start);
                let condition = self.condition(test);
                self.branch(condition, false, top);
            }
            kind => {
                self.mark(start);
                self.action(kind, point);
            }
        }
    }

    /// Says that what follows belongs to the statement at `point` again.
    pub(super) fn resume(&mut self, point: Point, role: Role) {
        self.mark(Mark::new(point.span, self.routine, role));
    }

    fn action(&mut self, kind: &StmtKind, point: Point) {
        match kind {
            StmtKind::Assign(target, value) => self.assign(target, value),
            StmtKind::Do(call) => self.call(call),
            StmtKind::Goto(label) => self.goto(*label),
            StmtKind::If(test, then, otherwise) => {
                let (skip, done) = (self.label(), self.label());
                let condition = self.condition(test);
                self.branch(condition, false, skip);
                self.statements(then);
                if !otherwise.is_empty() {
                    self.resume(point, Role::Rest);
                    self.jump(done);
                }
                self.place(skip);
                self.statements(otherwise);
                self.place(done);
            }
            StmtKind::For(header) => self.for_loop(header, point),
            StmtKind::Case(case) => self.case(case, point),
            StmtKind::Label(_) | StmtKind::While(..) | StmtKind::Repeat(..) | StmtKind::Init(..) => {}
        }
    }

    fn goto(&mut self, label: LabelId) {
        if let Some(home) = self.symbols[label].home.filter(|&home| home != self.routine) {
            self.items.push(Item::Check(Action::Unwind(home)));
        }
        self.jump(Label::of_label(label, self.symbols));
    }

    fn assign(&mut self, target: &Expr, value: &Expr) {
        let Some(place) = self.place_of(target) else { return };
        if let Some(bit) = self.bit_of(target) {
            return self.assign_bit(target, place, bit, value);
        }
        match (place, byte(value)) {
            (Place::Device(flag @ (Device::Carry | Device::Flag0 | Device::Flag1)), _) => self.assign_flag(flag, value),
            (Place::Device(port), _) if self.latch_logic(port, value) => {}
            (Place::Register(n), Some(data)) => self.instr(Op::MovRegData, n, data),
            (Place::Fixed(Space::Ram, ..) | Place::Indexed(Space::Ram, ..), Some(data)) => {
                self.point_at(place, 0);
                self.instr(Op::MovAtData, 0, data);
            }
            (Place::Indexed(_, array, index), _) => {
                // The index comes first, unless the value needs R1 too, or reads what it would change.
                let at_stake = |part: &Expr| {
                    matches!(self.device_of(part), Some(Device::Accumulator | Device::Carry | Device::Psw))
                };
                let needs_r1 = |part: &Expr| matches!(&part.kind, ExprKind::Binary(op, _, right) if !self.is_direct(right) || is_shift(*op) && byte(right).is_none());
                if value.any(at_stake) || value.any(needs_r1) {
                    self.evaluate(value);
                    self.on(Op::MovRegA, 1);
                    self.element_address(array, index);
                    self.on(Op::XchReg, 1);
                } else {
                    self.point_at(place, 1);
                    self.evaluate(value);
                }
                self.store(place, 1);
            }
            _ => {
                self.evaluate(value);
                self.point_at(place, 0);
                self.store(place, 0);
            }
        }
    }

    /// `PORT := PORT AND constant`, and OR, work on the latch. Tells whether `value` is of that form.
    fn latch_logic(&mut self, port: Device, value: &Expr) -> bool {
        let ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right) = &value.kind else { return false };
        let (Some(data), true) = (byte(right), self.device_of(bare(left)) == Some(port)) else { return false };
        let pick = |and: Op, or: Op| if *op == BinaryOp::And { and } else { or };
        match port {
            Device::Bus => self.with(pick(Op::AnlBus, Op::OrlBus), data),
            Device::Port(n) => self.instr(pick(Op::AnlPort, Op::OrlPort), n, data),
            Device::Expander(n) => {
                self.load_constant(data);
                self.on(pick(Op::Anld, Op::Orld), n);
            }
            _ => return false,
        }
        true
    }

    /// A flag can only be cleared and complemented.
    fn assign_flag(&mut self, flag: Device, value: &Expr) {
        let (clear, complement) = flag_ops(flag);
        let reads_itself = value.any(|part| self.device_of(part) == Some(flag));
        let condition = if reads_itself && flag != Device::Carry {
            self.evaluate(value);
            Condition::When(super::code::Test { op: Op::Jb, field: 0 }, true)
        } else {
            self.condition(value)
        };
        match condition {
            Condition::Known(value) => self.ops(&[clear, complement][..=value.into()]),
            Condition::When(test, value) if flag == Device::Carry && test.op == Op::Jc => {
                self.ops(&[complement][..(!value).into()])
            }
            Condition::When(test, value) => {
                let done = self.label();
                self.ops(&[clear, complement][..=value.into()]);
                self.jump_if(test.op, test.field, done);
                self.op(complement);
                self.place(done);
            }
        }
    }

    /// Reads and writes the byte once each, and keeps its other bits.
    fn assign_bit(&mut self, target: &Expr, place: Place, bit: u8, value: &Expr) {
        match byte(value) {
            Some(value) => {
                self.load(target, place);
                if value & 1 != 0 { self.with(Op::OrlData, 1 << bit) } else { self.with(Op::AnlData, !(1 << bit)) }
            }
            None => {
                self.evaluate(value);
                self.with(Op::AnlData, 1);
                self.rotate_left(bit);
                self.on(Op::MovRegA, 1);
                self.load(target, place);
                self.with(Op::AnlData, !(1 << bit));
                self.on(Op::OrlReg, 1);
            }
        }
        self.store(place, 0);
    }

    fn call(&mut self, call: &Expr) {
        match &call.kind {
            ExprKind::Sequence(calls) => calls.iter().for_each(|call| self.call(call)),
            ExprKind::Call(routine, _) => self.items.push(Item::Far(Op::Call, Label::of_routine(*routine))),
            ExprKind::Intrinsic(Intrinsic::Mcs48(op), _) => self.op(*op),
            ExprKind::Intrinsic(Intrinsic::Inline, bytes) => {
                self.items.push(Item::Inline(bytes.iter().filter_map(byte).collect()))
            }
            ExprKind::Intrinsic(Intrinsic::Delay, time) => self.delay(&time[0]),
            ExprKind::Intrinsic(update, variable) => self.update(*update, &variable[0]),
            _ => {}
        }
    }

    /// INCREMENT, DECREMENT or COMPLEMENT. None of them touches the carry of its own accord.
    fn update(&mut self, update: Intrinsic, variable: &Expr) {
        let Some(place) = self.place_of(variable) else { return };
        match (update, place) {
            (Intrinsic::Increment, Place::Register(n)) => self.on(Op::IncReg, n),
            (Intrinsic::Decrement, Place::Register(n)) => self.on(Op::DecReg, n),
            (Intrinsic::Increment, Place::Fixed(Space::Ram, ..) | Place::Indexed(Space::Ram, ..)) => {
                self.point_at(place, 0);
                self.on(Op::IncAt, 0);
            }
            (_, Place::Device(flag @ (Device::Carry | Device::Flag0 | Device::Flag1))) => self.op(flag_ops(flag).1),
            _ => {
                self.load(variable, place);
                match update {
                    Intrinsic::Increment => self.op(Op::IncA),
                    Intrinsic::Decrement => self.op(Op::DecA),
                    _ => self.with(Op::XrlData, 1 << self.bit_of(variable).unwrap_or(0)),
                }
                self.store(place, 0);
            }
        }
    }

    /// The limit is tested before the variable steps, so a loop may end at 0 or at 255.
    fn for_loop(&mut self, header: &For, point: Point) {
        let For { variable, first, down, last, body } = header;
        let done = self.label();
        self.assign(variable, first);
        let is_empty = match (byte(first), byte(last), down) {
            (Some(first), Some(last), _) => Condition::Known(if *down { first < last } else { first > last }),
            (Some(0), _, false) | (_, Some(0xFF), false) | (Some(0xFF), _, true) | (_, Some(0), true) => {
                Condition::Known(false)
            }
            _ => self.relation(if *down { BinaryOp::Less } else { BinaryOp::Greater }, variable, last),
        };
        self.branch(is_empty, true, done);
        let top = self.here();
        self.statements(body);

        let leaves_line = body.iter().any(|statement| statement.point.opens_line);
        self.resume(point, if leaves_line { Role::Loop } else { Role::Later });
        let (step, back) = if *down { (Intrinsic::Decrement, Op::IncA) } else { (Intrinsic::Increment, Op::DecA) };
        match (self.place_of(variable), byte(last)) {
            (Some(Place::Register(n)), Some(1)) if *down => self.jump_if(Op::Djnz, n, top),
            (_, limit) => {
                self.update(step, variable);
                self.evaluate(variable);
                let source = match limit {
                    Some(limit) => Source::Data(if *down { limit.wrapping_sub(1) } else { limit.wrapping_add(1) }),
                    None => {
                        self.op(back);
                        self.source(last)
                    }
                };
                let is_over = self.compare(BinaryOp::Equal, source);
                self.branch(is_over, false, top);
            }
        }
        self.place(done);
    }
}

fn is_shift(op: BinaryOp) -> bool {
    use BinaryOp::*;
    matches!(op, ShiftLeft | ShiftRight | RotateLeft | RotateRight | RotateLeftWithCarry | RotateRightWithCarry)
}

/// The instructions that clear and complement a flag.
fn flag_ops(flag: Device) -> (Op, Op) {
    match flag {
        Device::Flag0 => (Op::ClrF0, Op::CplF0),
        Device::Flag1 => (Op::ClrF1, Op::CplF1),
        _ => (Op::ClrC, Op::CplC),
    }
}
