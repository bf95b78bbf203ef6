//! F12 on X11.

use x11rb::connection::Connection;
use x11rb::protocol::{Event, xinput, xproto};

const KEYSYM_F12: u32 = 0xffc9;

/// Raw events reach us without a grab, so the program still gets the key.
pub fn wait_for_key() -> Option<()> {
    let (connection, screen) = x11rb::connect(None).ok()?;
    let setup = connection.setup();
    let keys = xproto::get_keyboard_mapping(
        &connection,
        setup.min_keycode,
        setup.max_keycode - setup.min_keycode + 1,
    )
    .ok()?
    .reply()
    .ok()?;
    let is_f12 = |code: u32| {
        let first = code
            .checked_sub(setup.min_keycode.into())
            .map(|key| key as usize * usize::from(keys.keysyms_per_keycode));
        first.and_then(|first| keys.keysyms.get(first)) == Some(&KEYSYM_F12)
    };
    xinput::xi_query_version(&connection, 2, 2).ok()?.reply().ok()?;
    let mask = xinput::EventMask {
        deviceid: xinput::Device::ALL_MASTER.into(),
        mask: vec![xinput::XIEventMask::RAW_KEY_PRESS],
    };
    xinput::xi_select_events(&connection, setup.roots.get(screen)?.root, &[mask]).ok()?.check().ok()?;
    while !matches!(connection.wait_for_event().ok()?, Event::XinputRawKeyPress(press) if is_f12(press.detail))
    {
    }
    Some(())
}
