//! CASE.

use isa::mcs48::Op;

use super::Generator;
use super::code::{Item, Label};
use crate::debug::Role;
use crate::typed::{Case, Point};
use crate::types::Type;

/// A table of so many entries fits a page, even with a far jump for each.
const LARGEST_TABLE: usize = 64;

impl Generator<'_> {
    pub(super) fn case(&mut self, case: &Case, point: Point) {
        let done = self.label();
        let arms: Vec<Label> = case.arms.iter().map(|arm| if arm.1.is_empty() { done } else { self.label() }).collect();
        let values =
            case.arms.iter().zip(&arms).flat_map(|(arm, &label)| arm.0.iter().map(move |value| (value, label)));
        let mut targets: Vec<(u8, Label)> =
            values.filter_map(|(value, label)| Some((value.ordinal()? as u8, label))).collect();
        targets.sort_by_key(|target| target.0);

        self.evaluate(&case.selector);
        if case.selector.ty == Type::Boolean {
            self.with(Op::AnlData, 1);
        }
        if let (Some(&(low, _)), Some(&(high, _))) = (targets.first(), targets.last()) {
            self.require(low, high, format!("the CASE selector, {{}}, is outside the labels {low}..{high}"));
            self.dispatch(&targets, 0, done);
        }
        let mut filled = case.arms.iter().zip(arms).filter(|arm| arm.1 != done).peekable();
        while let Some((arm, label)) = filled.next() {
            self.place(label);
            self.statements(&arm.1);
            if filled.peek().is_some() {
                self.resume(point, Role::Rest);
                self.jump(done);
            }
        }
        self.place(done);
    }

    /// Jumps by A, which holds the selector less `taken`: through a table, or by a test for each
    /// label where that is shorter.
    fn dispatch(&mut self, targets: &[(u8, Label)], mut taken: u8, otherwise: Label) {
        let (low, high) = (targets[0].0, targets[targets.len() - 1].0);
        let range = usize::from(high - low) + 1;
        if 4 * targets.len() + 2 < range + 3 {
            for &(value, label) in targets {
                self.add_constant(taken.wrapping_sub(value));
                self.jump_if(Op::Jz, 0, label);
                taken = value;
            }
            self.jump(otherwise);
        } else if range <= LARGEST_TABLE {
            let entry =
                |value: u8| targets.iter().find(|target| target.0 == value).map_or(otherwise, |target| target.1);
            self.items.push(Item::Switch { bias: taken.wrapping_sub(low), entries: (low..=high).map(entry).collect() });
        } else {
            // Each half is entered with the values of the gap between them turned away.
            let (lower, upper) = targets.split_at(targets.len() / 2);
            let (last, first) = (lower[lower.len() - 1].0, upper[0].0);
            let above = self.label();
            self.add_constant(taken);
            self.with(Op::AddData, !last);
            self.jump_if(Op::Jc, 0, above);
            self.dispatch(lower, last + 1, otherwise);
            self.place(above);
            if first > last + 1 {
                self.with(Op::AddData, (first - last - 1).wrapping_neg());
                self.jump_if(Op::Jnc, 0, otherwise);
            }
            self.dispatch(upper, first, otherwise);
        }
    }
}
