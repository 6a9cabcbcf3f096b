#[derive(clap::Args)]
pub struct Ide {}
pub fn ide(_: &Ide) -> anyhow::Result<crate::Status> { todo!() }
