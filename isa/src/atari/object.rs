//! A relocatable module, in the records of the specification's section 5.2. Numbers have their low
//! byte first. Our version number is the symbol `retroide` in the symbol table.

/// The bases that a module fills. Higher numbers stand for its external names.
pub const NATIVE: u16 = 0;
pub const VARIABLES: u16 = 1;
pub const INTERMEDIATE: u16 = 2;
pub const SECTIONS: usize = 3;
const VERSION: u32 = 1;
const VERSION_SYMBOL: &str = "retroide";
/// For a count of parameters or the size of a result.
pub const UNKNOWN: u8 = 255;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Procedure {
        parameters: u8,
    },
    Function {
        parameters: u8,
        result: u8,
    },
    /// An external one has no size.
    Data {
        size: u32,
    },
}

/// An entry point, or with a base of its own an external reference.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub name: String,
    pub kind: Kind,
    pub base: u16,
    pub offset: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Bytes(Vec<u8>),
    /// Part of the sum of a base and an offset: 0 its low byte, 1 its high, 2 and 3 its words, 4 all.
    Sum {
        base: u16,
        offset: u32,
        part: u8,
    },
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Object {
    pub name: String,
    pub entries: Vec<Symbol>,
    pub externals: Vec<Symbol>,
    pub sections: [Vec<Piece>; SECTIONS],
    pub sizes: [u32; SECTIONS],
    /// A base and an offset, if it is a program.
    pub start: Option<(u16, u32)>,
}

struct Writer(Vec<u8>);

impl Writer {
    /// Each field is a number and its bytes.
    fn put(&mut self, fields: &[(u32, usize)]) -> &mut Writer {
        fields.iter().for_each(|&(number, bytes)| self.0.extend(&number.to_le_bytes()[..bytes]));
        self
    }

    fn name(&mut self, name: &str) {
        let name = &name.as_bytes()[..name.len().min(255)];
        self.put(&[(name.len() as u32, 1)]).0.extend(name);
    }

    fn symbol(&mut self, Symbol { name, kind, base, offset }: &Symbol, is_entry: bool) {
        let (subtype, fields) = match *kind {
            Kind::Procedure { parameters } => (1, vec![(parameters.into(), 1)]),
            Kind::Function { parameters, result } => (2, vec![(parameters.into(), 1), (result.into(), 1)]),
            Kind::Data { size } => (3, vec![(size, 4 * usize::from(is_entry))]),
        };
        self.put(&[(subtype + if is_entry { 0 } else { 3 }, 1), ((*base).into(), 2)]).put(&fields);
        self.put(&[(*offset, 4 * usize::from(is_entry))]).name(name);
    }

    /// Bases 0 and 1 have record types of their own. The third type names its base.
    fn based(&mut self, first_type: u32, low: u32, base: u16, count: Option<usize>) -> &mut Writer {
        self.put(&[((first_type + u32::from(base.min(2))) << 4 | low, 1)]);
        self.put(&[
            (count.unwrap_or(0) as u32, 2 * usize::from(count.is_some())),
            (base.into(), 2 * usize::from(base > 1)),
        ])
    }
}

struct Reader<'b>(&'b [u8]);

impl<'b> Reader<'b> {
    fn bytes(&mut self, count: u32) -> Result<&'b [u8], String> {
        self.0.split_off(..count as usize).ok_or_else(|| "it ends before its end record".into())
    }

    fn number(&mut self, bytes: u32) -> Result<u32, String> {
        Ok(self.bytes(bytes)?.iter().rev().fold(0, |high, &low| high << 8 | u32::from(low)))
    }

    fn name(&mut self) -> Result<String, String> {
        let length = self.number(1)?;
        Ok(String::from_utf8_lossy(self.bytes(length)?).into())
    }

    fn symbol(&mut self, subtype: u32) -> Result<Symbol, String> {
        let (base, of_entry) = (self.number(2)? as u16, if subtype <= 3 { 4 } else { 0 });
        let kind = match subtype % 3 {
            1 => Kind::Procedure { parameters: self.number(1)? as u8 },
            2 => Kind::Function { parameters: self.number(1)? as u8, result: self.number(1)? as u8 },
            _ => Kind::Data { size: self.number(of_entry)? },
        };
        Ok(Symbol { base, kind, offset: self.number(of_entry)?, name: self.name()? })
    }

    fn base(&mut self, which: u32) -> Result<u16, String> {
        Ok(if which < 2 { which } else { self.number(2)? } as u16)
    }
}

pub(super) fn section(base: u16) -> Result<usize, String> {
    Some(usize::from(base)).filter(|&base| base < SECTIONS).ok_or(format!("base {base} is not one of the module's own"))
}

impl Object {
    pub fn write(&self) -> Vec<u8> {
        let mut out = Writer(Vec::new());
        out.put(&[(0, 1), (0, 4)]).name(&self.name);
        out.put(&[(8, 1), (0, 2), (VERSION, 4)]).name(VERSION_SYMBOL);
        (0..).zip(self.sizes).for_each(|(base, size)| _ = out.put(&[(7, 1), (base, 2), (0, 4), (size, 4)]));
        self.entries.iter().for_each(|symbol| out.symbol(symbol, true));
        self.externals.iter().for_each(|symbol| out.symbol(symbol, false));
        for (own, pieces) in (0..).zip(&self.sections).filter(|(_, pieces)| !pieces.is_empty()) {
            // A relocation goes where the last store was, so an empty store comes first.
            out.based(1, 0, own, None);
            for piece in pieces {
                match piece {
                    Piece::Bytes(bytes) if bytes.len() < 16 => {
                        out.based(1, bytes.len() as u32, own, None).0.extend(bytes)
                    }
                    Piece::Bytes(bytes) => out.based(4, 0, own, Some(bytes.len())).0.extend(bytes),
                    &Piece::Sum { base, offset, part } => _ = out.based(7, part.into(), base, None).put(&[(offset, 2)]),
                }
            }
        }
        match self.start {
            Some((base, offset)) => out.put(&[(0xE0, 1), (base.into(), 2), (offset, 4)]),
            None => out.put(&[(0xD0, 1)]),
        };
        let length = out.0.len() as u32;
        out.0[1..5].copy_from_slice(&length.to_le_bytes());
        out.0
    }

    pub fn read(bytes: &[u8]) -> Result<Object, String> {
        let (mut object, mut input, mut current) = (Object::default(), Reader(bytes), 0);
        if input.number(1)? != 0 {
            return Err("it does not start with a module's identification".into());
        }
        object.name = input.number(4).and_then(|_| input.name())?;
        loop {
            let (at, first) = (bytes.len() - input.0.len(), input.number(1)?);
            match (first >> 4, first & 15) {
                (0, subtype @ 1..=3) => object.entries.push(input.symbol(subtype)?),
                (0, subtype @ 4..=6) => object.externals.push(input.symbol(subtype)?),
                (0, 7) => {
                    let (base, _, size) = (input.base(2)?, input.number(4)?, input.number(4)?);
                    object.sizes[section(base)?] = size;
                }
                (0, 8) => {
                    let (_, value, name) = (input.number(2)?, input.number(4)?, input.name()?);
                    if name == VERSION_SYMBOL && value > VERSION {
                        return Err(format!("it is version {value} of the format, and needs a newer retroide"));
                    }
                }
                (kind @ 1..=6, few) => {
                    let count = if kind <= 3 { few } else { input.number(2)? };
                    current = section(input.base((kind - 1) % 3)?)?;
                    let stored = input.bytes(count)?;
                    object.sections[current].extend((count > 0).then(|| Piece::Bytes(stored.into())));
                }
                (kind @ 7..=9, low) if low & 7 <= 4 => {
                    let (base, offset) = (input.base(kind - 7)?, input.number(if low < 8 { 2 } else { 4 })?);
                    object.sections[current].push(Piece::Sum { base, offset, part: low as u8 & 7 });
                }
                (13, _) => return Ok(object),
                (14, _) => return Ok(Object { start: Some((input.base(2)?, input.number(4)?)), ..object }),
                _ => return Err(format!("the record at byte {at} has the unknown type {first:02X}")),
            }
        }
    }
}
