//! One module for each command. Each returns the exit code.

mod assemble;
mod bisect;
mod capture;
mod capture_hidden;
mod capture_outcome;
mod check;
mod demo;
mod demo_program;
mod devices;
mod diagnose;
mod dump;
mod export;
mod history;
mod info;
mod layer;
mod reduce;
mod replay;
mod rewrite;
mod view;

use crate::cli::{Cli, Command, Internal};
use crate::replaying::worker;
use anyhow::Result;
use clap::CommandFactory;

pub fn run(command: Command) -> Result<u8> {
    let _progress = command.is_long_read().then(crate::show::progress::Reading::show);
    match command {
        Command::Demo(args) => demo::run(&args),
        Command::Devices(args) => devices::run(&args),
        Command::Capture(args) => capture::run(&args),
        Command::Trigger(args) => layer::trigger(&args),
        Command::Replay(args) => replay::run(&args),
        Command::Diff(args) => replay::diff(&args),
        Command::Info(args) => info::run(&args),
        Command::Dump(args) => dump::run(&args),
        Command::Assemble(args) => assemble::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Selftest(args) => crate::selftest::run(&args),
        Command::View(args) => view::run(&args),
        Command::History(args) => history::run(&args),
        Command::Trim(args) => rewrite::trim(&args),
        Command::Extract(args) => rewrite::extract(&args),
        Command::Export(args) => export::run(&args),
        Command::Bisect(args) => bisect::run(&args),
        Command::Diagnose(args) => diagnose::run(&args),
        Command::Reduce(args) => reduce::run(&args),
        Command::Layer(args) => layer::run(&args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut public_commands(), "vkrepro", &mut script);
            out!("{}", String::from_utf8_lossy(&script).trim_end());
            Ok(0)
        }
        Command::Internal(Internal::Worker) => worker::serve(),
        Command::Internal(Internal::Devices) => worker::list_devices(),
        Command::Internal(Internal::DemoProgram) => demo_program::run(),
        Command::Internal(Internal::Manual { folder }) => {
            Ok(clap_mangen::generate_to(Cli::command(), folder).map(|()| 0)?)
        }
    }
}

/// Completions would offer hidden commands too.
fn public_commands() -> clap::Command {
    let all = Cli::command();
    clap::Command::new("vkrepro")
        .version(env!("CARGO_PKG_VERSION"))
        .args(all.get_arguments().cloned())
        .subcommands(all.get_subcommands().filter(|command| !command.is_hide_set()).cloned())
}
