//! The addresses of variables and of their parts, with the checks on the way.

use isa::Trap;

use super::expressions::Pass;
use super::{Lowering, address_of};
use crate::Span;
use crate::ir::{Width, Word};
use crate::symbols::Storage;
use crate::typed::{BinaryOp, Expr, ExprKind, Intrinsic};
use crate::types::Type;

impl Lowering<'_> {
    /// Whether the code at `span` checks what no option turns off.
    pub(super) fn checks_at_all(&self) -> bool {
        self.checks && !self.symbols[self.proc.routine].hidden
    }

    fn checks_at(&self, span: Span) -> bool {
        self.checks_at_all() && (!self.is_standard() || self.tree.switches.is_on('R', span, true))
    }

    pub(super) fn width(&self, place: &Expr) -> Width {
        if let ExprKind::Memory(_) = place.kind { Width::Byte } else { Width::of(self.dialect.size(&place.ty)) }
    }

    /// The address of a variable, a part of one or a byte of memory.
    pub(super) fn place(&mut self, place: &Expr) -> Word {
        match &place.kind {
            &ExprKind::Variable(id) if let Storage::Placed(_, Some(address)) = self.symbols[id].storage => {
                Word::Const(address as i16)
            }
            &ExprKind::Variable(id) => {
                let home = self.home(id);
                if self.symbols[id].storage == Storage::Reference {
                    return Word::Get(home);
                }
                self.module.slots[home.0].is_aliased = true;
                address_of(home)
            }
            ExprKind::Index(whole, index) => self.element(whole, index),
            ExprKind::Field(record, offset) => self.place(record).plus(*offset as i16),
            ExprKind::Target(pointer) => {
                let (word, is_own) = (self.value(pointer), !self.symbols[self.proc.routine].hidden);
                let word = if self.checks_at(place.span) { Word::Guard(Box::new(word), Trap::Pointer) } else { word };
                word.plus(if is_own { self.dialect.heap_tag() as i16 } else { 0 })
            }
            ExprKind::Buffer(file) => {
                let file = self.place(file);
                self.runtime("window", vec![file])
            }
            ExprKind::Memory(address) => self.value(address),
            ExprKind::Constant(_) | ExprKind::Intrinsic(Intrinsic::Place, _) => self.value(place),
            other => unreachable!("{other:?} is no place"),
        }
    }

    /// Of a long index, only the low word counts.
    fn element(&mut self, whole: &Expr, index: &Expr) -> Word {
        let (low, count, element) = match whole.ty.as_array() {
            Some(shape) => (shape.low, shape.len(), &shape.element),
            None => (0, usize::from(whole.ty.longest()) + 1, &Type::Char),
        };
        let [first, number] = self.pair((whole, Pass::Place), (index, Pass::Value));
        let mut steps = self.low_word(number, &index.ty).plus((low as i16).wrapping_neg());
        if self.checks_at(index.span) {
            steps = Word::Check(Box::new(steps), count as u16, Trap::Index);
        }
        Word::binary(
            BinaryOp::Add,
            first,
            Word::binary(BinaryOp::Multiply, steps, Word::Const(self.dialect.size(element) as i16)),
        )
    }

    /// From one variable's address a program can reach its neighbours, even in an interrupt.
    pub(super) fn address(&mut self, place: &Expr) -> Word {
        let owner = place.root().and_then(|id| self.symbols[id].owner).filter(|&owner| !self.symbols[owner].hidden);
        for home in
            owner.into_iter().flat_map(|owner| self.symbols[owner].variables()).filter_map(|id| self.module.homes[id.0])
        {
            self.module.slots[home.0].is_aliased = true;
        }
        self.place(place)
    }
}
