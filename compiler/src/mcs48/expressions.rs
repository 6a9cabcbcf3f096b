//! Expressions, strictly from left to right, with the running value in A.
//!
//! A Boolean is bit 0 of A. Each operator leaves the carry as `docs/pascal48.md` promises.

use isa::mcs48::Op;

use super::Device;
use super::Generator;
use super::code::{Item, Label};
use super::operands::{ADD, ADDC, ANL, MOV, ORL, Source, XRL, bare, byte};
use crate::typed::{BinaryOp, Expr, ExprKind, UnaryOp};

impl Generator<'_> {
    pub(super) fn evaluate(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Unary(op, operand) => {
                self.evaluate(operand);
                match op {
                    UnaryOp::Not => self.op(Op::CplA),
                    UnaryOp::DecimalAdjust => self.op(Op::Da),
                    UnaryOp::LowBit => self.with(Op::AnlData, 1),
                    _ => {}
                }
            }
            ExprKind::Binary(op, ..) if op.is_relation() => {
                let condition = self.condition(expr);
                self.materialise(condition);
            }
            ExprKind::Binary(op, left, right) => {
                let source = self.operands(left, right);
                self.operate(*op, source);
            }
            ExprKind::LabelByte { label, high } => {
                self.a_is_fresh = false;
                self.items.push(Item::Address {
                    op: Op::MovAData,
                    label: Label::of_label(*label, self.symbols),
                    high: *high,
                    bias: 0,
                });
            }
            _ => match self.place_of(expr) {
                Some(place) => {
                    self.load(expr, place);
                    self.rotate_left(8 - self.bit_of(expr).unwrap_or(0));
                }
                None => self.load_constant(byte(expr).unwrap_or(0)),
            },
        }
    }

    /// The left operand into A, and the right one made ready.
    pub(super) fn operands(&mut self, left: &Expr, right: &Expr) -> Source {
        let is_single = !left.any(|part| matches!(part.kind, ExprKind::Binary(..)));
        if is_single && self.a_is_fresh && self.device_of(bare(right)) == Some(Device::Accumulator) {
            self.on(Op::MovRegA, 1);
            self.evaluate(left);
            return Source::Register(1);
        }
        self.evaluate(left);
        self.source(right)
    }

    fn operate(&mut self, op: BinaryOp, source: Source) {
        match (op, source) {
            (BinaryOp::Add, _) => self.apply(ADD, source),
            (BinaryOp::AddWithCarry, _) => self.apply(ADDC, source),
            (BinaryOp::And, _) => self.apply(ANL, source),
            (BinaryOp::Or, _) => self.apply(ORL, source),
            (BinaryOp::Xor, _) => self.apply(XRL, source),

            // Adding the negative of 0 would leave the carry saying that something was borrowed.
            (BinaryOp::Subtract, Source::Data(0)) => {
                self.with(Op::AddData, 0);
                self.op(Op::CplC);
            }
            (BinaryOp::Subtract, Source::Data(value)) => self.with(Op::AddData, value.wrapping_neg()),
            (BinaryOp::Subtract, _) => {
                let source = self.unswap(source);
                self.op(Op::CplA);
                self.apply(ADD, source);
                self.ops(&[Op::CplA, Op::CplC]);
            }
            (BinaryOp::SubtractWithBorrow, Source::Data(value)) => self.with(Op::AddcData, !value),
            (BinaryOp::SubtractWithBorrow, Source::Swapped) => {
                self.op(Op::CplA);
                self.apply(ADDC, source);
            }
            (BinaryOp::SubtractWithBorrow, _) => {
                self.ops(&[Op::CplC, Op::CplA]);
                self.apply(ADDC, source);
                self.ops(&[Op::CplA, Op::CplC]);
            }

            (_, Source::Data(count)) => self.shift_by(op, count),
            _ => self.shift_in_a_loop(op, source),
        }
    }

    /// Rotates A by the shortest way, without touching the carry.
    pub(super) fn rotate_left(&mut self, count: u8) {
        use Op::{Rl, Rr, Swap};
        let ways: [&[Op]; 8] = [&[], &[Rl], &[Rl, Rl], &[Swap, Rr], &[Swap], &[Swap, Rl], &[Rr, Rr], &[Rr]];
        self.ops(ways[usize::from(count % 8)]);
    }

    fn shift_by(&mut self, op: BinaryOp, count: u8) {
        let through_carry =
            |left: u8| if left <= 4 { vec![Op::Rlc; left.into()] } else { vec![Op::Rrc; usize::from(9 - left)] };
        match (op, count) {
            (BinaryOp::RotateLeft, _) => self.rotate_left(count),
            (BinaryOp::RotateRight | BinaryOp::Bit, _) => self.rotate_left(8 - count % 8),
            (BinaryOp::RotateLeftWithCarry, _) => self.ops(&through_carry(count % 9)),
            (BinaryOp::RotateRightWithCarry, _) => self.ops(&through_carry((9 - count % 9) % 9)),
            (_, 0) => {}
            (_, 9..) => self.ops(&[Op::ClrA, Op::ClrC]),
            (_, 1) => self.ops(one_step(op)),
            // Only the last step goes through the carry, which so gets the last bit moved out.
            (BinaryOp::ShiftLeft, _) => {
                self.rotate_left(count - 1);
                self.op(Op::Rlc);
                self.with(Op::AnlData, (0xFF_u16 << count) as u8);
            }
            _ => {
                self.rotate_left(9 - count);
                self.op(Op::Rrc);
                self.with(Op::AnlData, (0xFF_u16 >> count) as u8);
            }
        }
    }

    /// Counts in R1, from one more than the count, so that 0 makes no pass.
    fn shift_in_a_loop(&mut self, op: BinaryOp, count: Source) {
        if self.unswap(count) != Source::Register(1) {
            self.on(Op::MovRegA, 1);
            self.apply(MOV, count);
            self.on(Op::XchReg, 1);
        }
        let test = self.label();
        self.on(Op::IncReg, 1);
        self.jump(test);
        let step = self.here();
        self.ops(one_step(op));
        self.place(test);
        self.jump_if(Op::Djnz, 1, step);
    }
}

fn one_step(op: BinaryOp) -> &'static [Op] {
    match op {
        BinaryOp::RotateLeft => &[Op::Rl],
        BinaryOp::RotateRight => &[Op::Rr],
        BinaryOp::RotateLeftWithCarry => &[Op::Rlc],
        BinaryOp::RotateRightWithCarry => &[Op::Rrc],
        BinaryOp::ShiftLeft => &[Op::ClrC, Op::Rlc],
        _ => &[Op::ClrC, Op::Rrc],
    }
}
