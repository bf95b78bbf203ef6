//! A folder in which `vkrepro` is the packaged Linux build, and `wine` runs Windows programs.

use serde_json::Value as Json;
use std::ops::Deref;
use std::path::PathBuf;
use vkrepro_tests::{Display, Driver, Scratch, built, repository};

pub struct Place {
    scratch: Scratch,
    display: Display,
}

pub fn ports() -> PathBuf {
    let folder = built().with_file_name("ports").join("test");
    assert!(folder.join("wine").is_dir(), "{} is missing; run `make test-ports`", folder.display());
    folder
}

/// The folder with the executables. `VKREPRO_PORTS` can name that of `make ports`.
fn executables() -> PathBuf {
    std::env::var_os("VKREPRO_PORTS").map_or_else(ports, PathBuf::from)
}

impl Place {
    pub fn new() -> Place {
        // Debian's Wine has no preloader, so a process fails to start if its heap happens to lie where Windows has a page.
        // SAFETY: it has no preconditions, and concerns only the programs that this thread starts.
        unsafe { libc::personality(libc::ADDR_NO_RANDOMIZE as _) };
        let place = Place { scratch: Scratch::default(), display: Display::start() };
        for (name, own) in [("narrow", ports().join("narrow")), ("golden", repository().join("tests/golden"))]
        {
            std::os::unix::fs::symlink(own, place.path(name)).unwrap();
        }
        place
    }

    /// Everything that a command needs to run on a driver here.
    pub fn on(&self, driver: Driver) -> Driver {
        let (own, all) = (executables(), ports());
        let path = format!("{}:{}:{}:/usr/bin:/bin", own.display(), all.display(), built().display());
        let driver = self.display.on(driver).with("PATH", path).with("LANG", "C.UTF-8");
        driver
            .with("WINEPREFIX", all.join("wine"))
            .with("WINEPATH", format!("Z:{};Z:{}", own.display(), all.join("windows").display()))
            // Wine's debugger would hold a crashed program until someone closes its dialog.
            .with("WINEDLLOVERRIDES", "vulkan-1=n;winedbg.exe=d")
            .with("WINEDEBUG", "-all")
    }

    pub fn lavapipe(&self) -> Driver {
        self.on(Driver::lavapipe())
    }

    /// Each golden trace matches, and gives the same `fields`, with another build as with the 64-bit Linux one.
    pub fn replays_golden_traces_alike(&self, other: &str, driver: &Driver, fields: &[&str]) {
        let brief =
            |result: Json| Vec::from_iter(["result"].iter().chain(fields).map(|name| result[name].clone()));
        for version in self.list("golden").iter().filter(|name| name.starts_with('v')) {
            for name in self.list(&format!("golden/{version}")).iter().filter(|name| name.ends_with(".vkr")) {
                let both = |arguments: &str| {
                    [(&self.lavapipe(), "vkrepro"), (driver, other)].map(|(driver, own)| {
                        self.run(driver, &format!("{own} {arguments} golden/{version}/{name}")).exits(0)
                    })
                };
                let [ours, theirs] = both("replay --json").map(|ran| brief(ran.json()));
                assert!(ours[0] == "match" && ours == theirs, "{name}: {ours:?} {theirs:?}");
                let [ours, theirs] = both("dump --json --data").map(|ran| ran.out);
                assert!(ours == theirs, "{name}");
            }
        }
    }

    /// `t.vkr` is of `five --window`. It matches on 64-bit Linux, where a fault in each of the five is seen.
    pub fn has_the_five_and_a_window(&self) {
        assert_eq!(self.matches(&self.lavapipe(), "t.vkr --exact --validate")["frames"], 2);
        self.matches(&self.on(Driver::swiftshader()), "t.vkr");
        for fault in FAULTS {
            let differences = self.differs(&self.on(Driver::faulty(fault)), "t.vkr");
            assert!(
                differences.iter().all(|one| one["blame"] == "replay-device"),
                "{fault}: {differences:?}"
            );
        }
    }
}

pub const FAULTS: [&str; 5] = ["fill", "update", "clear-color", "clear-depth", "clear-attachments"];

impl Deref for Place {
    type Target = Scratch;

    fn deref(&self) -> &Scratch {
        &self.scratch
    }
}

impl Drop for Place {
    /// Wine's desktop belongs to the display.
    fn drop(&mut self) {
        self.run(&self.lavapipe(), "wineserver -k; wineserver -w");
    }
}
