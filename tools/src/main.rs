//! The `vkrepro` command: arguments, output, reports and trace editing.

#[macro_use]
mod terminal;

mod cli;
mod commands;
mod edit;
mod export;
mod input;
mod layer_files;
mod os;
mod replaying;
mod selftest;
mod show;

use clap::Parser;
use replaying::Status;

fn main() -> std::process::ExitCode {
    os::quiet_broken_pipes();
    let command = cli::Cli::parse().command;
    let json = command.wants_json();
    commands::run(command)
        .unwrap_or_else(|error| {
            let message = format!("{error:#}");
            say!("{}", terminal::plain(&message));
            if json {
                terminal::print_json(&serde_json::json!({ "result": Status::Error, "error": message }));
            }
            Status::Error.code()
        })
        .into()
}
