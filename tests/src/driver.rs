//! The environment that selects a Vulkan driver. A driver that is missing fails the test.

use crate::{built, current_vulkan};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug)]
pub struct Driver {
    pub variables: Vec<(&'static str, OsString)>,
}

fn lavapipe_manifest() -> PathBuf {
    let folder = Path::new("/usr/share/vulkan/icd.d");
    // Later Debian releases leave the architecture out of the name.
    let plain = folder.join("lvp_icd.json");
    if plain.is_file() { plain } else { folder.join(format!("lvp_icd.{}.json", std::env::consts::ARCH)) }
}

const SWIFTSHADER_MANIFEST: &str = "/usr/lib/chromium/vk_swiftshader_icd.json";

impl Driver {
    fn of(manifests: &[PathBuf]) -> Driver {
        for manifest in manifests {
            assert!(manifest.is_file(), "{} is missing; `make test` installs it", manifest.display());
        }
        Driver { variables: vec![("VK_ICD_FILENAMES", std::env::join_paths(manifests).unwrap())] }
    }

    /// The system's, which on Debian 12 is Mesa 22 with Vulkan 1.3.
    pub fn lavapipe() -> Driver {
        Driver::of(&[lavapipe_manifest()])
    }

    /// Mesa 25 or later, with Vulkan 1.4.
    pub fn lavapipe_25() -> Driver {
        Driver::of(&[current_vulkan("lavapipe.json")]).with_current_loader()
    }

    pub fn swiftshader() -> Driver {
        Driver::of(&[SWIFTSHADER_MANIFEST.into()])
    }

    /// Accepts every call and does nothing.
    pub fn mock() -> Driver {
        Driver::of(&[built().join("mock_driver.json")])
    }

    /// The test driver around lavapipe, with no fault.
    pub fn wrapped() -> Driver {
        Driver::of(&[built().join("test_driver.json")])
    }

    pub fn faulty(fault: &str) -> Driver {
        Driver::wrapped().with("TEST_DRIVER_FAULT", fault)
    }

    /// Two devices: a faulty lavapipe, and SwiftShader.
    pub fn faulty_beside_swiftshader(fault: &str) -> Driver {
        Driver::of(&[built().join("test_driver.json"), SWIFTSHADER_MANIFEST.into()])
            .with("TEST_DRIVER_FAULT", fault)
    }

    /// Two devices of one name: a faulty lavapipe, and then a sound one.
    pub fn faulty_beside_lavapipe(fault: &str) -> Driver {
        // The loader lists the last one's device first, and would otherwise sort them.
        Driver::of(&[lavapipe_manifest(), built().join("test_driver.json")])
            .with("TEST_DRIVER_FAULT", fault)
            .with("VK_LOADER_DISABLE_SELECT", "1")
            .with("NODEVICE_SELECT", "1")
    }

    /// Like a real one, it hands out memory that is not zeroed.
    pub fn discrete() -> Driver {
        Driver::faulty("garbage").with("TEST_DRIVER_DISCRETE", "1")
    }

    pub fn none() -> Driver {
        Driver { variables: vec![("VK_ICD_FILENAMES", "/nonexistent.json".into())] }
    }

    pub fn with(mut self, name: &'static str, value: impl Into<OsString>) -> Driver {
        self.variables.push((name, value.into()));
        self
    }

    /// Puts lavapipe 25 beneath the test driver, in place of the system's lavapipe.
    pub fn over_lavapipe_25(self) -> Driver {
        self.with("TEST_DRIVER_REAL", current_vulkan("libvulkan_lvp.so")).with_current_loader()
    }

    /// The same for SwiftShader.
    pub fn over_swiftshader(self) -> Driver {
        self.with("TEST_DRIVER_REAL", "/usr/lib/chromium/libvk_swiftshader.so")
    }

    /// A loader and a validation layer that know Vulkan 1.4. Debian 12's layer rejects its structs.
    pub fn with_current_loader(self) -> Driver {
        self.with("LD_LIBRARY_PATH", current_vulkan("lib"))
    }

    /// OpenGL programs run on it too.
    pub fn under_zink(self) -> Driver {
        let named = self.with("MESA_LOADER_DRIVER_OVERRIDE", "zink").with("GALLIUM_DRIVER", "zink");
        named.with("LIBGL_ALWAYS_SOFTWARE", "1")
    }

    pub fn validated(self) -> Driver {
        self.with("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation")
    }
}
