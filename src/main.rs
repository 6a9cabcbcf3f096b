//! The command line, and the file system. Each subcommand is a thin user of the crates.

mod args;
mod build;
mod check;
mod debug;
mod disk;
mod headless;
mod ide;
mod keys;
mod link;
mod manual;
mod new;
mod progress;
mod report;
mod run;

use std::process::ExitCode;

use clap::Parser;

use args::{Cli, Command};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success = 0,
    CompileError = 1,
    /// Also a file that cannot be used, or a bad command in a script.
    Usage = 2,
    RuntimeError = 3,
    /// As shells report a program that Ctrl-C ended.
    Interrupted = 130,
}

fn main() -> ExitCode {
    // gdb spells this option with one dash, which clap would read as `-e -x`.
    let cli = Cli::parse_from(std::env::args_os().map(|arg| if arg == "-ex" { "--ex".into() } else { arg }));
    let outcome = match &cli.command {
        None => ide::ide(&cli.ide),
        Some(Command::Check(args)) => check::check(args),
        Some(Command::Build(args)) => build::build(args),
        Some(Command::Run(args)) => run::run(args),
        Some(Command::Debug(args)) => debug::debug(args),
        Some(Command::Link(args)) => link::link(args),
        Some(Command::New(args)) => new::new(args),
        Some(Command::Completions(args)) => manual::completions(args),
        Some(Command::Man) => manual::man(),
    };
    let status = outcome.unwrap_or_else(|error| match error.downcast_ref::<std::io::Error>() {
        Some(error) if error.kind() == std::io::ErrorKind::BrokenPipe => Status::Success,
        _ => {
            report::to_stderr(&format!("retroide: {error}"));
            Status::Usage
        }
    });
    ExitCode::from(status as u8)
}
