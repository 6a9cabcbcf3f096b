//! The grammar of the command line, and the options that subcommands share.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Error, Result};
use clap::{Args, Parser, Subcommand, ValueEnum};
use debugger::{Opened, Project, Settings, Stimulus, Time};

use crate::disk::Disk;
use crate::{build, check, debug, ide, link, manual, new, run};

/// An IDE and source-level debugger for historical Pascals on 8-bit machines
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub ide: ide::Ide,
}

#[derive(Subcommand)]
pub enum Command {
    /// Report errors and warnings only
    Check(check::Check),
    /// Write the image to burn or load
    Build(build::Build),
    /// Run at full speed, without the IDE
    Run(run::Run),
    /// Debug by commands, from a script or at a prompt
    Debug(debug::Debug),
    /// Join Atari Pascal's object files
    Link(link::Link),
    /// Start a program from its dialect's template
    New(new::New),
    /// Print the completions for a shell
    Completions(manual::Completions),
    /// Print the man page
    Man,
}

#[derive(Args)]
pub struct Compiling {
    /// The Pascal [default: the source's `retroide:` comment, or else a guess]
    #[arg(long, value_name = "NAME")]
    dialect: Option<String>,
    /// The machine [default: the dialect's first]
    #[arg(long, value_name = "NAME")]
    target: Option<String>,
    /// -O0 is the literal translation
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 1)]
    optimisation: u8,
    /// Leave out the runtime checks
    #[arg(long)]
    no_checks: bool,
    /// The member of the 8048's family: 8035, 8039, 8040, 8048, 8049, 8050, 8748 or 8749
    #[arg(long, value_name = "NUMBER")]
    chip: Option<isa::mcs48::Chip>,
    /// The crystal, as in 6MHz
    #[arg(long, value_name = "FREQUENCY", value_parser = compiler::parse_clock)]
    clock: Option<f64>,
    /// Pascal/48's options, as in I+,X-,P48
    #[arg(long, value_name = "LIST")]
    options: Option<String>,
    /// The code of the EXTERNAL procedures, at the addresses that the listing gives them
    #[arg(long, value_name = "FILE.hex")]
    link: Option<PathBuf>,
    /// Where the 6809 board's ROM starts [default: 0x8000]
    #[arg(long, value_name = "ADDRESS", value_parser = compiler::parse_address)]
    rom_start: Option<u16>,
    /// The first byte of its RAM that the program may use [default: 0x0500]
    #[arg(long, value_name = "ADDRESS", value_parser = compiler::parse_address)]
    ram_start: Option<u16>,
    /// The last [default: 0x7FFF]
    #[arg(long, value_name = "ADDRESS", value_parser = compiler::parse_address)]
    ram_end: Option<u16>,
    /// Where its 6850 is [default: 0xFF00]
    #[arg(long, value_name = "ADDRESS", value_parser = compiler::parse_address)]
    console_at: Option<u16>,
    /// How errors are shown
    #[arg(long, value_enum, value_name = "FORM", default_value_t = MessageFormat::Human)]
    pub message_format: MessageFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    /// With the line and a caret
    Human,
    /// One line each
    Short,
    /// One JSON object on each line
    Json,
}

impl Compiling {
    pub fn project(&self) -> Result<Project> {
        let mut project = Project::new(Arc::new(Disk));
        project.dialect.clone_from(&self.dialect);
        project.target.clone_from(&self.target);
        project.options.optimise = self.optimisation > 0;
        project.options.checks = !self.no_checks;
        (project.options.chip, project.options.clock_hz) = (self.chip, self.clock);
        project.options.directives.clone_from(&self.options);
        let board = &mut project.options.board;
        (board.rom_start, board.ram_start, board.ram_end, board.console) =
            (self.rom_start, self.ram_start, self.ram_end, self.console_at);
        if let Some(path) = &self.link {
            let Opened::Image(linked) = project.open(path).map_err(Error::msg)? else {
                anyhow::bail!("--link takes an image, and {} is none", path.display())
            };
            project.options.link = Some(linked.image);
        }
        Ok(project)
    }
}

#[derive(Args)]
pub struct Running {
    #[command(flatten)]
    pub compiling: Compiling,
    /// Drive the pins from this file
    #[arg(long, value_name = "FILE")]
    stimulus: Option<PathBuf>,
    /// Stop after this much of the machine's time: 250us, 10ms, 1.5s or cycles
    #[arg(long = "for", value_name = "TIME")]
    limit: Option<Time>,
    /// Print CYCLE PORT HEX for every write to an output port
    #[arg(long)]
    log_ports: bool,
    /// Boot this ROM in the place of the built-in system routines
    #[arg(long, value_name = "FILE")]
    rom: Option<PathBuf>,
    /// The cassette: it is played, and what is saved is added to it [default: a blank one]
    #[arg(long, value_name = "FILE")]
    tape: Option<PathBuf>,
    /// The only folder that the program's files can touch [default: that of FILE]
    #[arg(long, value_name = "DIR")]
    disk: Option<PathBuf>,
    /// The file whose sectors GETSEC and PUTSEC move
    #[arg(long, value_name = "FILE")]
    disk_image: Option<PathBuf>,
    /// Write what is sent to the printer to this file
    #[arg(long, value_name = "FILE")]
    printer: Option<PathBuf>,
    /// The program's own arguments
    #[arg(last = true, value_name = "ARGUMENT")]
    arguments: Vec<String>,
    /// Write what the pins did to this Value Change Dump
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Write what the Atari played to this file
    #[arg(long, value_name = "FILE")]
    wav: Option<PathBuf>,
    /// Print the final screen, and the parts
    #[arg(long)]
    pub screen: bool,
    /// Report the size of the image and the cycles run
    #[arg(long)]
    pub stats: bool,
}

impl Running {
    pub fn project(&self) -> Result<Project> {
        let mut project = self.compiling.project()?;
        project.tape.clone_from(&self.tape);
        project.vcd.clone_from(&self.vcd);
        project.wav.clone_from(&self.wav);
        project.disk.clone_from(&self.disk);
        project.disk_image.clone_from(&self.disk_image);
        project.printer.clone_from(&self.printer);
        Ok(project)
    }

    pub fn settings(&self, project: &Project) -> Result<Settings> {
        let mut settings = Settings::default();
        if let Some(path) = &self.stimulus {
            let (text, _) = project.files.read_text(path).map_err(Error::msg)?;
            settings.stimulus = Stimulus::new(&path.to_string_lossy(), &text);
        }
        settings.limit = self.limit;
        settings.checks = project.options.checks;
        settings.log_ports = self.log_ports;
        settings.keeps_whole_trace = self.vcd.is_some();
        settings.rom = self.rom.as_ref().map(|path| project.read_rom(path)).transpose().map_err(Error::msg)?;
        settings.project = Some(project.clone());
        settings.arguments.clone_from(&self.arguments);
        if let Some(folder) = project.disk.as_ref().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir())
        {
            anyhow::bail!("--disk names a folder, and {} is none", folder.display());
        }
        Ok(settings)
    }
}
