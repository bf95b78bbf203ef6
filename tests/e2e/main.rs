//! The executable, tested through the real loader, real drivers and real programs.

mod addresses;
mod aliases;
mod apps;
mod blame;
mod budget;
mod bug_report;
mod cached_shaders;
mod capture;
mod carry_over;
mod command_line;
mod differential;
mod five;
mod golden;
mod host_writes;
mod last;
mod manual;
mod midrun;
mod noise;
mod portability;
mod results;
mod survival;
mod test_driver;
mod undefined;
mod usage_bits;
mod windows;
