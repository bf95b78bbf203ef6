//! Waits for F12 on X11, or for `vkrepro trigger` anywhere.

use crate::rendezvous::Words;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use x11rb::connection::Connection;
use x11rb::protocol::{Event, xinput, xproto};

const KEYSYM_F12: u32 = 0xffc9;

pub struct Trigger {
    file: Option<Words>,
    key: Arc<AtomicBool>,
}

impl Trigger {
    pub fn arm() -> Trigger {
        let file = Words::trigger()
            .inspect_err(|error| crate::message::say(format!("`vkrepro trigger` will not work: {error}")))
            .ok();
        let key = Arc::new(AtomicBool::new(false));
        if std::env::var_os("DISPLAY").is_some() {
            let pressed = key.clone();
            let watch = move || pressed.store(wait_for_key().is_some(), Ordering::Relaxed);
            vkrepro_format::container::without_signals(|| {
                std::thread::Builder::new().name("vkrepro-key".into()).spawn(watch)
            })
            .ok();
        }
        Trigger { file, key }
    }

    pub fn has_fired(&self) -> bool {
        self.key.load(Ordering::Relaxed)
            || self.file.as_ref().is_some_and(|file| file.word(0).load(Ordering::Relaxed) != 0)
    }
}

impl Drop for Trigger {
    fn drop(&mut self) {
        self.file.iter().for_each(Words::remove);
    }
}

/// Raw events reach us without a grab, so the program still gets the key.
fn wait_for_key() -> Option<()> {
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
