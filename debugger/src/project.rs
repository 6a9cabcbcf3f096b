//! From a path and the user's options to a program.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use compiler::text::{self, Style};
use compiler::{Choice, Compilation, Loader, Options, Program, Source, Target};

use crate::Files;
use crate::files::cannot;

/// How files are to be read and compiled.
#[derive(Clone)]
#[non_exhaustive]
pub struct Project {
    pub files: Arc<dyn Files>,
    pub dialect: Option<String>,
    pub target: Option<String>,
    pub options: Options,
    /// The file that stands for the machine's cassette.
    pub tape: Option<PathBuf>,
    /// Those for its printer and for the sectors of its disk.
    pub printer: Option<PathBuf>,
    pub disk_image: Option<PathBuf>,
    /// The only folder that a program's files can touch; by default that of its source.
    pub disk: Option<PathBuf>,
    /// The file for what the pins have done.
    pub vcd: Option<PathBuf>,
    /// And for what the sound chip has played.
    pub wav: Option<PathBuf>,
    /// A program, and the modules that were named with it.
    modules: (PathBuf, Vec<Source>),
    /// Texts that an editor holds, which stand for their files.
    pub edited: Vec<Source>,
}

#[non_exhaustive]
pub enum Opened {
    Source(Source, Style),
    /// What another tool made.
    Image(Box<Program>),
}

impl Project {
    pub fn new(files: Arc<dyn Files>) -> Project {
        Project {
            files,
            dialect: None,
            target: None,
            options: Options::default(),
            tape: None,
            printer: None,
            disk_image: None,
            disk: None,
            vcd: None,
            wav: None,
            modules: Default::default(),
            edited: Vec::new(),
        }
    }

    /// The machine that an image with this extension is for, unless the user says otherwise.
    fn usual_target(path: &Path) -> Option<&'static Target> {
        // Where several machines share a format, the 8048 has it, and comes last.
        Target::all().filter(|target| target.format(&extension(path)).is_some()).last()
    }

    pub fn is_image(&self, path: &Path) -> bool {
        Project::usual_target(path).is_some()
    }

    /// Writes the image in the format that the extension of `path` names.
    pub fn write_image(&self, program: &Program, path: &Path) -> Result<(), String> {
        let target = program.target;
        let format = target.format(&extension(path)).ok_or_else(|| {
            let known: Vec<_> = target.formats.iter().map(|format| format!(".{}", format.extension)).collect();
            cannot("write", path, format!("the formats for the {} are {}", target.title, known.join(" ")))
        })?;
        self.files.write_bytes(path, &(format.write)(&program.image))
    }

    /// Reads a source or, if its extension is that of an image, an image.
    pub fn open(&self, path: &Path) -> Result<Opened, String> {
        let extension = extension(path);
        if extension.eq_ignore_ascii_case("obj") {
            return Err(cannot("load", path, "it is an object file; name the sources, or `retroide link` it first"));
        }
        let holds_a_source =
            || self.files.read(path).is_ok_and(|bytes| isa::image::cassette::SourceTape::read(&bytes).is_some());
        let Some(usual) = Project::usual_target(path).filter(|_| !holds_a_source()) else {
            let (text, style) = self.files.read_text(path)?;
            return Ok(Opened::Source(Source::new(&path.to_string_lossy(), &text), style));
        };
        let mut bytes = self.files.read_bytes(path)?;
        let is_signed = |target: &&Target| {
            target
                .format(&extension)
                .is_some_and(|format| !format.signature.is_empty() && bytes.starts_with(format.signature))
        };
        let usual = Target::all().find(is_signed).unwrap_or(usual);
        let target =
            Choice::stated("", self.dialect.as_deref(), self.target.as_deref())?.map_or(usual, |choice| choice.target);
        let format = target
            .format(&extension)
            .ok_or_else(|| cannot("load", path, format!("the {} has no .{extension} files", target.title)))?;
        if format.textual
            && let Ok((text, _)) = text::decode(&bytes)
        {
            bytes = text.into_bytes();
        }
        let chip = self.options.chip.filter(|_| target.memory.size < 0x2000);
        let memory =
            isa::image::Memory { size: chip.map_or(target.memory.size, |chip| chip.rom_bytes), ..target.memory };
        let mut program =
            Program::from_image((format.read)(&bytes, memory).map_err(|error| cannot("load", path, error))?, target);
        (program.hardware.ram_bytes, program.hardware.clock_hz) =
            (chip.map(|chip| chip.ram_bytes), self.options.clock_hz);
        program.usage[0].capacity = memory.size;
        program.hardware.board = self.options.board;
        if program.image.size() == 0 {
            Err(cannot("load", path, "it holds no code"))
        } else {
            Ok(Opened::Image(Box::new(program)))
        }
    }

    /// A system ROM: raw bytes, or an image whose extension names its format.
    pub fn read_rom(&self, path: &Path) -> Result<Vec<u8>, String> {
        let bytes = self.files.read_bytes(path)?;
        let Some(format) = Project::usual_target(path).and_then(|target| target.format(&extension(path))) else {
            return Ok(bytes);
        };
        let image = (format.read)(&bytes, isa::image::Memory { origin: 0, size: 0x1_0000 });
        Ok((isa::image::BINARY.write)(&image.map_err(|error| cannot("load", path, error))?))
    }

    pub fn choose(&self, source: &Source) -> Result<Choice, String> {
        compiler::choose(source, self.dialect.as_deref(), self.target.as_deref(), self)
    }

    /// Takes the first of `paths` that is no module for the program, and gives it.
    pub fn gather(&mut self, paths: &[PathBuf]) -> Result<PathBuf, String> {
        if let [only] = paths {
            return Ok(only.clone());
        }
        let read = |path: &PathBuf| match self.open(path)? {
            Opened::Source(source, _) => Ok(source),
            Opened::Image(_) => Err(cannot("link", path, "it is a whole program already")),
        };
        let mut sources = paths.iter().map(read).collect::<Result<Vec<_>, _>>()?;
        let main = sources.iter().position(|source| !compiler::is_module(source.text())).unwrap_or(0);
        sources.remove(main);
        self.modules = (paths[main].clone(), sources);
        Ok(paths[main].clone())
    }

    /// A module by itself is checked, and makes no image.
    pub fn compile(&self, source: Source, target: &'static Target) -> Compilation {
        let mut options = self.options.clone();
        if Path::new(source.path()) == self.modules.0 {
            options.modules =
                self.modules.1.iter().map(|old| self.source_at(Path::new(old.path())).unwrap_or(old.clone())).collect();
        }
        options.is_partial |= compiler::is_module(source.text());
        compiler::compile(source, target, &options, self)
    }

    fn source_at(&self, path: &Path) -> Result<Source, String> {
        match self.edited.iter().find(|source| Path::new(source.path()) == path) {
            Some(source) => Ok(source.clone()),
            None => Ok(Source::new(&path.to_string_lossy(), &self.files.read_text(path)?.0)),
        }
    }
}

impl Loader for Project {
    fn load(&self, from: &Source, name: &str) -> Result<Option<Source>, String> {
        let folder = Path::new(from.path()).parent().unwrap_or(Path::new(""));
        self.files.find(folder, name).map(|path| self.source_at(&path)).transpose()
    }
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().into_owned()
}
