//! F12 on Windows.

use std::time::Duration;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{GetAsyncKeyState, VK_F12};

/// Shorter than any press of a key.
const PERIOD: Duration = Duration::from_millis(10);

/// A registered hot key would be kept from the program, so this only looks whether it is down.
pub fn wait_for_key() -> Option<()> {
    // SAFETY: it has no preconditions.
    while unsafe { GetAsyncKeyState(VK_F12.into()) } >= 0 {
        std::thread::sleep(PERIOD);
    }
    Some(())
}
