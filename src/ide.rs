//! `retroide [FILE]`.

use std::path::PathBuf;

use anyhow::{Error, Result};

use crate::Status;
use crate::args::Running;

macro_rules! examples {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../examples/", $name)))),*] };
}

const EXAMPLES: &[(&str, &str)] = examples!("stopwatch.pas" "blink.pas" "traffic.pas" "serial.pas" "snake.pas" "hanoi.pas" "primes.pas" "spiral.pas" "catch.pas" "oven.pas");

#[derive(clap::Args)]
pub struct Ide {
    /// The source, with its modules, or the image to open in the IDE [default: a chooser of examples]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// dark, light, borland, or a .tmTheme file
    #[arg(long, value_name = "NAME")]
    theme: Option<String>,
    #[command(flatten)]
    running: Running,
}

pub fn ide(args: &Ide) -> Result<Status> {
    let mut project = args.running.project()?;
    let path = (!args.files.is_empty()).then(|| project.gather(&args.files)).transpose().map_err(Error::msg)?;
    let settings = args.running.settings(&project)?;
    let mut launch = ui::Launch::new(project, settings);
    launch.path = path;
    launch.theme.clone_from(&args.theme);
    launch.examples = EXAMPLES;
    ui::run(launch).map_err(Error::msg)?;
    Ok(Status::Success)
}
