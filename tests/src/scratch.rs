//! A temporary folder that is also the home of the commands run in it.

use crate::{Driver, built, executable};
use serde_json::Value as Json;
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use tempfile::TempDir;

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

/// The exit code of a test program whose device lacks what it needs.
pub const LACKS: i32 = 77;

pub struct Scratch(TempDir);

#[derive(Debug)]
pub struct Ran {
    pub command: String,
    pub code: i32,
    pub out: String,
    pub err: String,
}

/// A process that is asked to stop, then killed, when the test ends.
pub struct Running(pub Child);

#[track_caller]
pub fn wait_until(what: &str, mut done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !done() {
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(2));
    }
}

impl Running {
    pub fn spawn(command: &mut Command) -> Running {
        Running(command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}")))
    }

    pub fn signal(&mut self, signal: i32) {
        if self.0.try_wait().is_ok_and(|status| status.is_none()) {
            // SAFETY: the child has not been reaped, so the id is still its own.
            unsafe { libc::kill(self.0.id() as i32, signal) };
        }
    }

    /// The exit code, as a shell gives it.
    pub fn wait(&mut self) -> i32 {
        wait_until("a process to end", || self.0.try_wait().unwrap().is_some());
        let status = self.0.wait().unwrap();
        status.code().or(status.signal().map(|signal| 128 + signal)).unwrap()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.signal(libc::SIGTERM);
        let start = Instant::now();
        while self.0.try_wait().is_ok_and(|status| status.is_none()) && start.elapsed().as_secs() < 2 {
            std::thread::sleep(Duration::from_millis(2));
        }
        self.signal(libc::SIGKILL);
        self.0.wait().ok();
    }
}

impl Ran {
    #[track_caller]
    pub fn exits(self, code: i32) -> Ran {
        assert_eq!(self.code, code, "{}\n{:.3000}\n{:.3000}", self.command, self.out, self.err);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Ran {
        assert!(self.out.contains(text) || self.err.contains(text), "no {text:?} in {self:#?}");
        self
    }

    /// For a command that ran on a driver that is `validated`.
    #[track_caller]
    pub fn is_valid(self) -> Ran {
        assert!(
            !self.out.contains("Validation Error") && !self.err.contains("Validation Error"),
            "{self:#?}"
        );
        self
    }

    #[track_caller]
    pub fn json(&self) -> Json {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }

    pub fn json_lines(&self) -> Vec<Json> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

impl Default for Scratch {
    fn default() -> Scratch {
        Scratch(tempfile::tempdir().unwrap())
    }
}

impl Scratch {
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    /// The names in a folder, sorted.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// A shell command with vkrepro and the test programs on its path, and no other environment.
    pub fn command(&self, driver: &Driver, line: &str) -> Command {
        let own = executable();
        let mut shell = Command::new("bash");
        shell
            .args(["-o", "pipefail", "-c", line])
            .current_dir(self.0.path())
            .stdin(Stdio::null())
            .env_clear();
        shell.env("PATH", format!("{}:{}:/usr/bin:/bin", own.parent().unwrap().display(), built().display()));
        shell.env("HOME", self.0.path()).env("XDG_RUNTIME_DIR", self.0.path());
        // One copy of the layer and of the drivers' shader caches serves all tests.
        shell.env("XDG_CACHE_HOME", built().join("cache")).envs(driver.variables.iter().cloned());
        shell
    }

    pub fn start(&self, driver: &Driver, line: &str) -> Running {
        Running::spawn(
            self.command(driver, &format!("exec {line}")).stdout(Stdio::null()).stderr(Stdio::null()),
        )
    }

    pub fn run(&self, driver: &Driver, line: &str) -> Ran {
        let [out, err] = [(); 2].map(|()| tempfile::NamedTempFile::new().unwrap());
        let code = Running::spawn(
            self.command(driver, line).stdout(out.reopen().unwrap()).stderr(err.reopen().unwrap()),
        )
        .wait();
        let [out, err] =
            [out, err].map(|file| String::from_utf8_lossy(&std::fs::read(file).unwrap()).into_owned());
        Ran { command: format!("{:?} {line}", driver.variables), code, out, err }
    }

    /// Runs a command that needs no GPU, and must succeed.
    #[track_caller]
    pub fn offline(&self, line: &str) -> Ran {
        self.run(&Driver::none(), line).exits(0)
    }

    /// Captures a program, which must succeed, to `t.vkr`.
    #[track_caller]
    pub fn capture(&self, driver: &Driver, options_and_program: &str) -> Ran {
        self.run(driver, &format!("vkrepro capture -o t.vkr {options_and_program}")).exits(0)
    }

    /// The replay must compare something, and find no difference, warning or validation error.
    #[track_caller]
    pub fn matches(&self, driver: &Driver, arguments: &str) -> Json {
        let ran = self.run(driver, &format!("vkrepro replay --json {arguments}")).exits(0);
        let result = ran.json();
        let quiet = ["validation", "warnings"].iter().all(|list| result[list].as_array().unwrap().is_empty());
        assert!(
            result["result"] == "match" && result["checked"].as_u64() > Some(0) && quiet,
            "{}\n{:.3000}",
            ran.command,
            ran.out
        );
        result
    }

    /// The replay must differ. Returns the differences, of which there is at least one.
    #[track_caller]
    pub fn differs(&self, driver: &Driver, arguments: &str) -> Vec<Json> {
        let result = self.run(driver, &format!("vkrepro replay --json {arguments}")).exits(1).json();
        assert_eq!(result["result"], "mismatch");
        let differences = result["differences"].as_array().unwrap().clone();
        assert!(!differences.is_empty(), "{result}");
        differences
    }

    /// Whether the device has what a test program needs. If it has, the program must succeed.
    #[track_caller]
    pub fn can_run(&self, driver: &Driver, program: &str) -> bool {
        let ran = self.run(driver, program);
        if ran.code == LACKS {
            return false;
        }
        ran.exits(0);
        true
    }

    /// The cases that a test program has.
    pub fn cases(&self, program: &str) -> Vec<String> {
        let cases: Vec<String> =
            self.offline(&format!("{program} list")).out.lines().map(String::from).collect();
        assert!(!cases.is_empty());
        cases
    }
}
