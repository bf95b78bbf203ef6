//! The discrete test GPU with the traits of real ones. tests/driver/README.md lists them.

use crate::Driver;

impl Driver {
    /// `traits` is a list such as `uncached,late-work` or `all,-opaque-addresses`.
    pub fn hardware(traits: &str) -> Driver {
        Driver::discrete().over_lavapipe_25().with("TEST_DRIVER_HARDWARE", traits)
    }

    /// Leaves out the command that the program has tagged so. The driver must be the test driver.
    pub fn dropping(self, tag: u32) -> Driver {
        self.with("TEST_DRIVER_DROP", tag.to_string())
    }

    /// Gets the command that the program has tagged so a little wrong.
    pub fn spoiling(self, tag: u32) -> Driver {
        self.with("TEST_DRIVER_SPOIL", tag.to_string())
    }

    /// Each command buffer that holds a tagged command takes this long. The driver must be the discrete one.
    pub fn stalling(self, milliseconds: u32) -> Driver {
        self.with("TEST_DRIVER_STALL", milliseconds.to_string())
    }

    /// Also looks for missing barriers and semaphores, within and between submissions.
    pub fn validated_with_synchronization(self) -> Driver {
        self.validated().with(
            "VK_LAYER_ENABLES",
            "VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT:\
             VALIDATION_CHECK_ENABLE_SYNCHRONIZATION_VALIDATION_QUEUE_SUBMIT",
        )
    }
}
