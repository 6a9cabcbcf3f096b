//! Variables that the programmer places in memory, and the contents of those in ROM.

use isa::Space;

use super::Checker;
use crate::diagnostic::Code;
use crate::symbols::{Meaning, Storage, Variable};
use crate::syntax::Literal;
use crate::syntax::tree::{ExprKind, Name, Placement, Repeated};
use crate::types::Type;

impl Checker<'_> {
    pub(super) fn place(&mut self, variable: &mut Variable, placement: Option<&Placement>) {
        let space =
            placement.and_then(|placement| placement.memory.as_ref()).map_or(Space::Ram, |name| self.space(name));
        let address = placement.and_then(|placement| placement.address.as_ref());
        let is_global = self.routine.is_some_and(|routine| self.symbols[routine].parent.is_none());
        if address.is_none() && (space != Space::Rom || is_global) {
            let name = &variable.name;
            let example = if space == Space::Ram { "32".to_owned() } else { format!("0,{}", space.name()) };
            let error = self.report.error(Code::AddressRequired, variable.span, format!("{name} needs an address"));
            error.help(format!("give it in brackets, as in {name}[{example}]"));
        }
        let address =
            address.and_then(|address| self.ranged_constant(address, 0..=255, Code::OutOfRange, "an address"));
        variable.storage = Storage::Placed(space, address.map(|address| address as u16));
        variable.read_only = space == Space::Rom;
    }

    fn space(&mut self, name: &Name) -> Space {
        let found =
            [Space::Ram, Space::Rom, Space::Xram].into_iter().find(|s| s.name().eq_ignore_ascii_case(&name.text));
        if found.is_none() && !name.text.is_empty() {
            let message = format!("{} is not a kind of memory; write RAM, ROM or XRAM", name.text);
            self.report.error(Code::BadMemory, name.span, message);
        }
        found.unwrap_or(Space::Ram)
    }

    /// One definition of a VALUE part.
    pub(super) fn rom_contents(&mut self, name: &Name, values: &[Repeated]) {
        let id = match self.resolve(name, Code::Undeclared) {
            Meaning::Variable(id) if matches!(self.symbols[id].storage, Storage::Placed(Space::Rom, _)) => id,
            Meaning::Error => return,
            _ => {
                let message = format!("{} is not a variable in ROM, so it cannot be given a VALUE", name.text);
                self.report.error(Code::BadMemory, name.span, message);
                return;
            }
        };
        let ty = self.symbols[id].ty.clone();
        let (component, room) = ty.components();
        let errors = self.report.errors();
        let mut bytes = Vec::new();
        for Repeated { count, value } in values {
            let count = count.as_ref().map_or(Some(1), |count| self.wide_constant(count)).unwrap_or(1);
            let item = match &value.kind {
                ExprKind::Literal(Literal::Text(text)) if *component == Type::Char && !text.is_empty() => text.clone(),
                _ => {
                    let constant = self.constant(value);
                    vec![self.convert(constant, component).as_ordinal().unwrap_or(0) as u8]
                }
            };
            bytes.extend(item.iter().cycle().take((item.len() * usize::from(count)).min(0x1000)));
        }
        if ty != Type::Error && self.report.errors() == errors {
            let message = format!("{} holds {room}, but the number of values is {}", name.text, bytes.len());
            if self.symbols[id].contents.is_some() {
                self.report.error(Code::RomRedefined, name.span, format!("{} has a VALUE already", name.text));
            } else if bytes.len() > room {
                self.report.error(Code::TooManyValues, name.span, message);
            } else if bytes.len() < room {
                self.report.warning(Code::TooFewValues, name.span, message).help("the rest are zero");
            }
        }
        bytes.resize(room, 0);
        self.symbols.to_mut()[id].contents = Some(bytes);
    }
}
