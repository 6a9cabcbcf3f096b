//! Expressions, which leave their words on the stack, and the places that take them.

use isa::asm::Label;
use isa::r65::{Instr, Op};

use super::{Generator, Item};
use crate::symbols::{RoutineId, Storage, VariableId};
use crate::typed::{BinaryOp, Expr, ExprKind, Intrinsic, UnaryOp};
use crate::types::Type;

/// A count of words is one byte.
const MOST_AT_ONCE: usize = 255;

impl Generator<'_> {
    pub(super) fn evaluate(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Constant(_) => self.constant(expr),
            ExprKind::Variable(id) => self.fetch(*id, 0, &expr.ty),
            ExprKind::Index(string, index) if string.ty == Type::Pointer => self.after(&[string, index], Op::Ldxi),
            ExprKind::Index(array, index) => self.fetch_element(array, index, &expr.ty),
            ExprKind::Memory(address) => self.after(&[address], Op::Peek),
            ExprKind::Unary(UnaryOp::Not, operand) => self.after(&[operand], Op::Nota),
            ExprKind::Unary(UnaryOp::Negate, operand) => {
                self.after(&[operand], if expr.ty == Type::Real { Op::Fcom } else { Op::Nega })
            }
            ExprKind::Unary(_, operand) => self.evaluate(operand),
            ExprKind::Binary(op, left, right) => self.binary(*op, left, right),
            ExprKind::Call(routine, arguments) => self.call(*routine, arguments, &expr.ty),
            ExprKind::Intrinsic(Intrinsic::Assign, operands) => self.assign(&operands[0], &operands[1]),
            ExprKind::Intrinsic(Intrinsic::Exit, _) => self.leave(),
            ExprKind::Intrinsic(Intrinsic::Text, operands) => {
                self.op(Op::Cpnt);
                let codes = operands[0].text().into_iter().flatten().take_while(|&code| code != 0);
                self.items.push(Item::Bytes(codes.chain([0]).collect()));
            }
            ExprKind::Intrinsic(intrinsic, operands) => {
                operands.iter().for_each(|operand| self.evaluate(operand));
                if let Intrinsic::R65(op) = intrinsic {
                    self.op(*op);
                }
            }
            ExprKind::Sequence(steps) => self.sequence(steps),
            other => unreachable!("R65 Pascal has no {other:?}"),
        }
    }

    fn after(&mut self, operands: &[&Expr], op: Op) {
        operands.iter().for_each(|operand| self.evaluate(operand));
        self.op(op);
    }

    fn constant(&mut self, expr: &Expr) {
        let (op, bytes, width) = match (expr.as_ordinal(), expr.text(), expr.constant()) {
            (None, Some(text), _) => (Op::Nbyt, text, 1),
            (None, _, Some(real)) => (Op::Nwrd, self.job.target.dialect.encode(real, &expr.ty), 2),
            (number, ..) => return self.literal(number.unwrap_or(0) as i16),
        };
        self.with(op, (bytes.len() / width) as i16);
        self.items.push(Item::Bytes(bytes));
    }

    /// A step that is only a text is to be written.
    fn sequence(&mut self, steps: &[Expr]) {
        for run in steps.chunk_by(|a, b| self.job.options.optimise && a.text().is_some() && b.text().is_some()) {
            let Some(texts) = run.iter().map(Expr::text).collect::<Option<Vec<_>>>() else {
                self.evaluate(&run[0]);
                continue;
            };
            // PRTI keeps bit 7 for its end.
            for piece in texts.concat().chunk_by(|a, b| a.is_ascii() && b.is_ascii()) {
                if let [code @ 0x80..=0xFF] = *piece {
                    self.literal(code.into());
                    self.op(Op::Prtc);
                } else if let [most @ .., last] = piece {
                    self.op(Op::Prti);
                    self.items.push(Item::Bytes([most, &[last | 0x80]].concat()));
                }
            }
        }
    }

    fn binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr) {
        use BinaryOp::*;
        self.evaluate(left);
        let shortcut: &[Op] = match (op, right.as_ordinal().filter(|_| self.optimises())) {
            (Add, Some(1)) => &[Op::Inca],
            (Subtract, Some(1)) => &[Op::Deca],
            (Add, Some(2)) => &[Op::Inca, Op::Inca],
            (Subtract, Some(2)) => &[Op::Deca, Op::Deca],
            (And, Some(1)) => &[Op::Lowb],
            (And, Some(0xFF)) => &[Op::Glow],
            (ShiftRight, Some(8)) => &[Op::Ghgh],
            _ => &[],
        };
        if !shortcut.is_empty() {
            return shortcut.iter().for_each(|&op| self.op(op));
        }
        match (&left.kind, &right.kind) {
            (ExprKind::Variable(a), ExprKind::Variable(b)) if a == b && left.ty != Type::Real && self.optimises() => {
                self.op(Op::Copy)
            }
            _ => self.evaluate(right),
        }
        if left.ty == Type::Integer {
            self.warn_of(op);
        }
        let (on_words, on_reals) = match op {
            Add => (Op::Adda, Op::Addf),
            Subtract => (Op::Suba, Op::Subf),
            Multiply => (Op::Mula, Op::Mulf),
            Div | Divide => (Op::Diva, Op::Divf),
            Equal => (Op::Tequ, Op::Fequ),
            NotEqual => (Op::Tneq, Op::Fneq),
            Less => (Op::Tles, Op::Fles),
            GreaterEqual => (Op::Tgre, Op::Fgre),
            Greater => (Op::Tgrt, Op::Fgrt),
            LessEqual => (Op::Tlee, Op::Flee),
            And => (Op::Anda, Op::Anda),
            Or => (Op::Orac, Op::Orac),
            Xor => (Op::Eora, Op::Eora),
            ShiftLeft => (Op::Left, Op::Left),
            _ => (Op::Righ, Op::Righ),
        };
        self.op(if left.ty == Type::Real { on_reals } else { on_words });
    }

    /// Where the machine goes wrong in silence.
    pub(super) fn warn_of(&mut self, op: BinaryOp) {
        const FAR: &str = "these values are 32768 or more apart, so they compare the wrong way";
        let (register, code, text) = match op {
            BinaryOp::Multiply => {
                ("OVER", "overflow", "this product overflows, and keeps only 15 bits of its magnitude")
            }
            BinaryOp::Less | BinaryOp::GreaterEqual => ("FARLT", "far-comparison", FAR),
            BinaryOp::Greater | BinaryOp::LessEqual => ("FARGT", "far-comparison", FAR),
            _ => return,
        };
        self.warn_above(register, 0, code, text.into());
    }

    /// Afterwards, from the last argument to the first, each is copied out or dropped.
    fn call(&mut self, routine: RoutineId, arguments: &[Expr], result: &Type) {
        self.grow(self.size(result) as i32);
        arguments.iter().for_each(|argument| self.evaluate(argument));
        let call = Instr { op: Op::Call, level: self.level(self.symbols[routine].parent), number: 0 };
        self.items.push(Item::Op(call, Some(Label(routine.0).plus(0))));
        for (argument, &parameter) in arguments.iter().zip(&self.symbols[routine].parameters).rev() {
            match argument.root().filter(|_| self.symbols[parameter].storage == Storage::Copied) {
                Some(id) => self.store(id, 0, &argument.ty),
                None => self.grow(-(self.size(&self.symbols[parameter].ty) as i32)),
            }
        }
    }

    fn address_of(&self, id: VariableId) -> Option<i16> {
        if let Storage::Placed(_, address) = self.symbols[id].storage {
            address.map(|address| address as i16)
        } else {
            None
        }
    }

    fn access(&mut self, op: Op, id: VariableId, offset: i16) {
        let number = self.offsets[id.0].wrapping_add(offset) as u16;
        self.items.push(Item::Op(Instr { op, level: self.level(self.symbols[id].owner), number }, None));
    }

    /// The words of a value of type `ty` but for the one that has been moved.
    fn remaining_words(&mut self, op: Op, ty: &Type) {
        let words = self.size(ty) / 2 - 1;
        (0..words).step_by(MOST_AT_ONCE).for_each(|done| self.with(op, (words - done).min(MOST_AT_ONCE) as i16));
    }

    fn fetch(&mut self, id: VariableId, offset: i16, ty: &Type) {
        match self.address_of(id) {
            Some(address) => {
                self.literal(address.wrapping_add(offset));
                self.op(Op::Lodi);
            }
            None => self.access(Op::Load, id, offset),
        }
        self.remaining_words(Op::Lodn, ty);
    }

    /// Takes the value from the stack, its last word first.
    pub(super) fn store(&mut self, id: VariableId, offset: i16, ty: &Type) {
        let last = offset.wrapping_add((self.size(ty) - 2) as i16);
        match self.address_of(id) {
            Some(address) => {
                self.literal(address.wrapping_add(last));
                self.op(Op::Exst);
                self.op(Op::Stoi);
            }
            None => self.access(Op::Stor, id, last),
        }
        self.remaining_words(Op::Ston, ty);
    }

    /// The array, and the offset of the element if its index is a constant within the bounds.
    fn element(&self, array: &Expr, index: &Expr) -> (VariableId, Option<i16>) {
        let (element, count) = array.ty.components();
        let known = index.as_ordinal().filter(|&index| self.optimises() && (0..count as i64).contains(&index));
        (
            array.root().expect("only a variable is indexed"),
            known.map(|index| (index as usize * self.size(element)) as i16),
        )
    }

    /// Leaves what LODX or STOX takes or, for an array at a fixed address, LODI or STOI.
    fn index(&mut self, id: VariableId, index: &Expr, offset: i16) {
        let (variable, address) = (&self.symbols[id], self.address_of(id));
        let (element, count) = variable.ty.components();
        self.evaluate(index);
        let text = format!("index {{}} is outside {}[0..{}], so this reaches other memory", variable.name, count - 1);
        self.warn_above("ACCU", count as u16 - 1, "index-out-of-range", text);
        for _ in 0..usize::from(*element == Type::Real) + usize::from(address.is_some()) {
            self.op(Op::Copy);
            self.op(Op::Adda);
        }
        if let Some(address) = address {
            self.literal(address.wrapping_add(offset));
            self.op(Op::Adda);
        }
    }

    fn fetch_element(&mut self, array: &Expr, index: &Expr, ty: &Type) {
        let (id, known) = self.element(array, index);
        if let Some(offset) = known {
            return self.fetch(id, offset, ty);
        }
        self.index(id, index, 0);
        if self.address_of(id).is_some() {
            self.op(Op::Lodi)
        } else {
            self.access(Op::Lodx, id, 0)
        }
        self.remaining_words(Op::Lodn, ty);
    }

    pub(super) fn assign(&mut self, place: &Expr, value: &Expr) {
        let (id, offset) = match &place.kind {
            ExprKind::Memory(address) => return self.after(&[address, value], Op::Poke),
            ExprKind::Index(string, index) if string.ty == Type::Pointer => {
                return self.after(&[string, index, value], Op::Stxi);
            }
            ExprKind::Index(array, index) => match self.element(array, index) {
                (id, Some(offset)) => (id, offset),
                (id, None) => return self.assign_element(id, index, value, &place.ty),
            },
            _ => (place.root().expect("the checker has seen to it"), 0),
        };
        self.evaluate(value);
        self.store(id, offset, &place.ty);
    }

    /// The index must be just under the value's last word.
    fn assign_element(&mut self, id: VariableId, index: &Expr, value: &Expr, ty: &Type) {
        let last = self.size(ty) as i16 - 2;
        if last == 0 {
            self.index(id, index, 0);
            self.evaluate(value);
        } else {
            self.evaluate(value);
            self.index(id, index, last);
            self.op(Op::Exst);
        }
        if self.address_of(id).is_some() {
            self.op(Op::Stoi)
        } else {
            self.access(Op::Stox, id, last)
        }
        self.remaining_words(Op::Ston, ty);
    }
}
