//! Waits for F12, or for `vkrepro trigger`.

use crate::rendezvous::Words;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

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
        let pressed = key.clone();
        let watch = move || pressed.store(crate::os::wait_for_key().is_some(), Ordering::Relaxed);
        vkrepro_format::container::without_signals(|| {
            std::thread::Builder::new().name("vkrepro-key".into()).spawn(watch)
        })
        .ok();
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
