//! What a back end is given, and what it makes.

use isa::image::Image;

use crate::debug::DebugInfo;
use crate::{Options, Sources, Target, typed};

pub(crate) struct Job<'a> {
    pub tree: &'a typed::Program,
    pub sources: &'a Sources,
    pub target: &'static Target,
    pub options: &'a Options,
}

#[non_exhaustive]
pub struct Program {
    pub target: &'static Target,
    pub image: Image,
    pub hardware: Hardware,
    pub debug: DebugInfo,
    /// The memory of code first, then those of data.
    pub usage: Vec<Usage>,
    /// In the place of an image, for a part of a program.
    pub object: Option<isa::atari::object::Object>,
}

impl Program {
    /// An image that another tool made, of which nothing more is known.
    pub fn from_image(image: Image, target: &'static Target) -> Program {
        let usage = vec![Usage { name: "Image", used: image.size(), capacity: target.memory.size }];
        let debug = DebugInfo::empty(target.dialect);
        Program { target, image, hardware: Hardware::default(), debug, usage, object: None }
    }
}

/// What the source says of the machine that it is for.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Hardware {
    pub clock_hz: Option<f64>,
    pub ram_bytes: Option<usize>,
    pub board: crate::Board,
}

/// How full one memory is, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Usage {
    pub name: &'static str,
    pub used: usize,
    pub capacity: usize,
}
