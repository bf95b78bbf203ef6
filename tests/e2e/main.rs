//! The executable, tested through the real loader, real drivers and real programs.

mod apps;
mod blame;
mod bug_report;
mod capture;
mod command_line;
mod five;
mod golden;
mod manual;
mod midrun;
mod portability;
mod survival;
mod windows;
