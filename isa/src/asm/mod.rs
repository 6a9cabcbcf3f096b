//! One small assembler for every CPU. Its input is a list of [`Item`]s, which a back end makes
//! directly and [`Library`] reads from text.

mod library;

use std::fmt::Display;

pub use library::Library;
pub(crate) use library::split;

use crate::image::Image;

/// What the assembler needs of an instruction set.
pub trait Instruction: Copy + Display {
    /// Whether the high byte of a word comes first.
    const BIG_ENDIAN: bool = false;

    /// The instruction, and the text of the number in it if it has one.
    fn parse<'t>(mnemonic: &str, operands: &'t str) -> Option<(Self, Option<&'t str>)>;
    fn with_number(self, number: u16) -> Self;
    /// `None` if there is no such instruction.
    fn size(self) -> Option<usize>;
    /// `None` also if it cannot reach its target from `address`.
    fn encode(self, address: u16) -> Option<Vec<u8>>;
    /// The form of a short jump that reaches anywhere.
    fn lengthened(self) -> Option<Self>;
    /// Whether control can pass from it to the next.
    fn falls_through(self) -> bool;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(pub usize);

/// A number that is known only when the labels are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Reference {
    pub label: Label,
    pub offset: u16,
    /// Whether the sum is to be negated.
    pub negated: bool,
}

impl Label {
    pub fn plus(self, offset: u16) -> Reference {
        Reference { label: self, offset, negated: false }
    }
}

/// `N` is whatever the user of the assembler wants to learn the address of.
#[derive(Clone, Debug, PartialEq)]
pub enum Item<I, N> {
    Label(Label),
    /// With the number to put in it.
    Op(I, Option<Reference>),
    Bytes(Vec<u8>),
    /// An address.
    Word(Reference),
    /// Room for variables, which is not part of the image.
    Reserve(usize),
    /// Goes on at this address.
    Origin(u16),
    Note(N),
}

impl<I: Instruction, N> Item<I, N> {
    pub fn reference(&self) -> Option<Reference> {
        match *self {
            Item::Op(_, reference) => reference,
            Item::Word(reference) => Some(reference),
            _ => None,
        }
    }

    pub fn map_note<M>(self, convert: impl FnOnce(N) -> M) -> Item<I, M> {
        match self {
            Item::Label(label) => Item::Label(label),
            Item::Op(op, reference) => Item::Op(op, reference),
            Item::Bytes(bytes) => Item::Bytes(bytes),
            Item::Word(reference) => Item::Word(reference),
            Item::Reserve(bytes) => Item::Reserve(bytes),
            Item::Origin(address) => Item::Origin(address),
            Item::Note(note) => Item::Note(convert(note)),
        }
    }

    fn size(&self) -> usize {
        match self {
            Item::Op(op, _) => op.size().unwrap_or_else(|| panic!("there is no instruction {op}")),
            Item::Bytes(bytes) => bytes.len(),
            Item::Word(_) => 2,
            Item::Reserve(bytes) => *bytes,
            Item::Label(_) | Item::Origin(_) | Item::Note(_) => 0,
        }
    }
}

/// Where everything goes. Addresses may pass the end of memory, so that an excess can be told.
pub struct Layout {
    /// By item, and then the end.
    pub addresses: Vec<usize>,
    labels: Vec<usize>,
}

impl Layout {
    /// Lengthens each jump that does not reach, until all do.
    pub fn new<I: Instruction, N>(items: &mut [Item<I, N>], origin: u16) -> Layout {
        let mut sizes: Vec<usize> = items.iter().map(Item::size).collect();
        loop {
            let layout = Layout::place(items, &sizes, origin);
            let mut is_settled = true;
            for (index, item) in items.iter_mut().enumerate() {
                if let Item::Op(op, Some(target)) = item
                    && let Some(long) = op.lengthened()
                    && op.with_number(layout.value(*target)).encode(layout.addresses[index] as u16).is_none()
                {
                    *op = long;
                    (sizes[index], is_settled) = (item.size(), false);
                }
            }
            if is_settled {
                return layout;
            }
        }
    }

    fn place<I, N>(items: &[Item<I, N>], sizes: &[usize], origin: u16) -> Layout {
        let mut layout = Layout { addresses: Vec::with_capacity(items.len() + 1), labels: Vec::new() };
        let mut address = usize::from(origin);
        for (item, size) in items.iter().zip(sizes) {
            match *item {
                Item::Origin(origin) => {
                    assert!(address <= origin.into(), "the code before {origin:04X} runs into it");
                    address = origin.into();
                }
                Item::Label(Label(number)) => {
                    layout.labels.resize(layout.labels.len().max(number + 1), 0);
                    layout.labels[number] = address;
                }
                _ => {}
            }
            layout.addresses.push(address);
            address += size;
        }
        layout.addresses.push(address);
        layout
    }

    /// That of a label which is not among the items is 0.
    pub fn address(&self, label: Label) -> usize {
        self.labels.get(label.0).copied().unwrap_or(0)
    }

    pub fn value(&self, reference: Reference) -> u16 {
        let sum = (self.address(reference.label) as u16).wrapping_add(reference.offset);
        if reference.negated { sum.wrapping_neg() } else { sum }
    }

    pub fn image<I: Instruction, N>(&self, items: &[Item<I, N>]) -> Image {
        let mut image = Image::default();
        image.entry = self.addresses[0] as u16;
        for (item, &address) in items.iter().zip(&self.addresses) {
            let address = address as u16;
            match item {
                Item::Op(op, number) => {
                    let op = number.map_or(*op, |number| op.with_number(self.value(number)));
                    image.put(address, &op.encode(address).unwrap_or_else(|| panic!("{op} is out of reach")));
                }
                Item::Bytes(bytes) => image.put(address, bytes),
                Item::Word(number) => image.put(address, &word_bytes::<I>(self.value(*number))),
                _ => {}
            }
        }
        image
    }
}

fn word_bytes<I: Instruction>(word: u16) -> [u8; 2] {
    if I::BIG_ENDIAN { word.to_be_bytes() } else { word.to_le_bytes() }
}
