//! The whole round for one program: capture, an honest replay, and a faulty one.

use crate::{Driver, Scratch};

impl Scratch {
    /// The trace must match on the test driver that captured it, and differ once that drops the tagged command.
    #[track_caller]
    pub fn notices_drop(&self, driver: &Driver, options_and_program: &str, tag: u32) {
        self.capture(driver, options_and_program);
        self.tells_apart(driver, &driver.clone().dropping(tag));
    }

    /// `t.vkr` must match on the one driver, and differ on the other.
    #[track_caller]
    pub fn tells_apart(&self, honest: &Driver, faulty: &Driver) {
        self.matches(honest, "t.vkr");
        self.differs(faulty, "t.vkr");
    }
}
