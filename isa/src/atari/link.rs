//! Joins modules: all their 6502 code, then all their intermediate code, then their variables.

use std::collections::HashMap;

use super::map::{ORIGIN, TOP};
use super::object::{INTERMEDIATE, Kind, NATIVE, Object, Piece, SECTIONS, Symbol, UNKNOWN, VARIABLES, section};
use crate::image::Image;

/// What the linker itself defines: the program's start, the starts of the two later sections, and the end.
pub(crate) const LINKERS_OWN: [&str; 4] = ["$main", "$intermediate", "$variables", "$free"];
const ORDER: [u16; SECTIONS] = [NATIVE, INTERMEDIATE, VARIABLES];

/// An address, a name, and the name's module.
pub type Map = Vec<(u16, String, String)>;

impl Piece {
    fn bytes(&self, value_of: impl Fn(u16) -> Option<u32>) -> Option<Vec<u8>> {
        match self {
            Piece::Bytes(bytes) => Some(bytes.clone()),
            Piece::Sum { base, offset, part } => {
                let sum = value_of(*base)?.wrapping_add(*offset).to_le_bytes();
                Some(sum[[0..1, 1..2, 0..2, 2..4, 0..4][usize::from(*part)].clone()].into())
            }
        }
    }
}

impl Kind {
    fn describe(self) -> String {
        match self {
            Kind::Procedure { parameters } => format!("a procedure of {parameters} parameters"),
            Kind::Function { parameters, .. } => format!("a function of {parameters} parameters"),
            Kind::Data { .. } => "a variable".into(),
        }
    }

    fn suits(self, other: Kind) -> bool {
        let agree = |a: u8, b: u8| a == b || a == UNKNOWN || b == UNKNOWN;
        match (self, other) {
            (Kind::Procedure { parameters: a }, Kind::Procedure { parameters: b }) => agree(a, b),
            (Kind::Function { parameters: a, result: x }, Kind::Function { parameters: b, result: y }) => {
                agree(a, b) && agree(x, y)
            }
            (Kind::Data { .. }, Kind::Data { .. }) => true,
            _ => false,
        }
    }
}

/// The runtime must be the first. Gives every error.
pub fn link(objects: &[Object]) -> Result<(Image, Map), Vec<String>> {
    let (mut bases, mut next, mut bounds) = (vec![[0; SECTIONS]; objects.len()], u32::from(ORIGIN), Vec::new());
    for base in ORDER.map(usize::from) {
        for (object, bases) in objects.iter().zip(&mut bases) {
            let stored: usize =
                object.sections[base].iter().filter_map(|piece| Some(piece.bytes(|_| Some(0))?.len())).sum();
            (bases[base], next) = (next, next.saturating_add(object.sizes[base].max(stored as u32)));
        }
        bounds.push(next);
    }
    if next > TOP.into() {
        return Err(vec![format!("the program needs {} bytes more than a 48K Atari has", next - u32::from(TOP))]);
    }
    let address =
        |index: usize, base: u16, offset: u32| Ok::<u32, String>(bases[index][section(base)?].wrapping_add(offset));
    let (mut errors, mut map) = (Vec::new(), Map::new());
    let mut defined: HashMap<String, (u32, Option<Kind>, &str)> = LINKERS_OWN[1..]
        .iter()
        .zip(bounds)
        .map(|(name, address)| (name.to_uppercase(), (address, None, "the linker")))
        .collect();
    for (index, object) in objects.iter().enumerate() {
        let start = object.start.map(|(base, offset)| (LINKERS_OWN[0], base, offset, None));
        for (name, base, offset, kind) in
            object.entries.iter().map(|own| (&own.name[..], own.base, own.offset, Some(own.kind))).chain(start)
        {
            let address = address(index, base, offset).map_err(|reason| vec![format!("{}: {reason}", object.name)])?;
            map.push((address as u16, name.into(), object.name.clone()));
            if let Some((.., first)) = defined.insert(name.to_uppercase(), (address, kind, &object.name)) {
                errors.push(format!(
                    "{} is defined twice, in {first} and in {}",
                    kind.map_or("the program", |_| name),
                    object.name
                ));
            }
        }
    }
    let mut image = Image::default();
    image.entry = ORIGIN;
    for (index, object) in objects.iter().enumerate() {
        let mut values: HashMap<u16, u32> = (0..).zip(bases[index]).collect();
        for Symbol { name, kind, base, .. } in &object.externals {
            let found = defined.get(&name.to_uppercase());
            values.insert(*base, found.map_or(0, |found| found.0));
            errors.extend(match found {
                None if name == LINKERS_OWN[0] => Some("none of the modules is a PROGRAM".into()),
                None => Some(format!("{name} is undefined: {} wants it, and no module has it", object.name)),
                Some(&(_, Some(own), home)) if !own.suits(*kind) && !name.starts_with('$') => {
                    Some(format!("{name} is {} in {}, but {} in {home}", kind.describe(), object.name, own.describe()))
                }
                _ => None,
            });
        }
        for (pieces, start) in object.sections.iter().zip(bases[index]) {
            let bytes: Option<Vec<Vec<u8>>> =
                pieces.iter().map(|piece| piece.bytes(|base| values.get(&base).copied())).collect();
            errors.extend(bytes.is_none().then(|| format!("{} uses a base that it does not declare", object.name)));
            image.put(start as u16, &bytes.unwrap_or_default().concat());
        }
    }
    if errors.is_empty() { Ok((image, map)) } else { Err(errors) }
}
