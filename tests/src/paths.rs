//! Where the executable under test, the C programs and Vulkan 1.4 are.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("tests/ is inside the repository")
}

fn profile_folder() -> PathBuf {
    let own = std::env::current_exe().expect("the test knows its path");
    own.ancestors().nth(2).expect("the test is in target/PROFILE/deps").into()
}

/// `VKREPRO_UNDER_TEST`, or else what `cargo build` made.
pub fn executable() -> PathBuf {
    let path = std::env::var_os("VKREPRO_UNDER_TEST").map_or(profile_folder().join("vkrepro"), PathBuf::from);
    assert!(path.is_file(), "{} is missing; run `make test`", path.display());
    path
}

/// A part of what `scripts/current-vulkan.sh` gathers.
pub fn current_vulkan(part: &str) -> PathBuf {
    let path = profile_folder().with_file_name("vulkan").join(part);
    assert!(path.exists(), "{} is missing; `make vulkan` installs it", path.display());
    path
}

/// The folder with the test programs and the test driver, built on first use.
pub fn built() -> &'static Path {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    FOLDER.get_or_init(|| {
        let folder = profile_folder().with_file_name("c");
        fs::create_dir_all(&folder).unwrap();
        // Test runners that give each test a process would otherwise build at once.
        let lock = File::create(folder.join("lock")).unwrap();
        lock.lock().unwrap();
        for source in ["tests/programs", "tests/driver"] {
            let mut make = Command::new("make");
            make.arg("-C").arg(repository().join(source)).arg(format!("OUT={}", folder.display()));
            let output = make.output().expect("make runs");
            assert!(output.status.success(), "{source}: {}", String::from_utf8_lossy(&output.stderr));
        }
        folder
    })
}
