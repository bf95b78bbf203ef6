//! The `vkrepro` command: arguments, output and reports.

#[macro_use]
mod terminal;

mod cli;
mod commands;
mod diagnosing;
mod diagnosis;
mod frame;
mod input;
mod layer_files;
mod os;
mod output;
mod replaying;
mod selftest;
mod show;
mod verdict;

use clap::Parser;
use verdict::Status;

fn main() -> std::process::ExitCode {
    os::prepare_process();
    let cli::Cli { command, work_budget } = cli::Cli::parse();
    vkrepro_api::work::set_factor(work_budget);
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
