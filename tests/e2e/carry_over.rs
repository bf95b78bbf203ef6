//! What a range inherits besides memory: acquired and released images, pending waits, and queries.

use vkrepro_tests::{Display, Driver, Scratch};

/// The driver aborts if the layer, or replay, touches an image that it does not own.
fn respects_owners(options_and_program: &str) -> (Scratch, Driver) {
    let (here, driver) = (Scratch::default(), Driver::hardware("ownership"));
    here.capture(&driver, options_and_program);
    here.matches(&driver, "t.vkr");
    (here, driver)
}

#[test]
fn a_frame_that_acquires_the_next_image_before_it_presents() {
    let (here, display) = (Scratch::default(), Display::start());
    here.notices_drop(&display.on(Driver::wrapped()), "--frames 1 -- engine-cases damage-after-fence", 1);
}

#[test]
fn a_range_starts_while_an_acquire_is_pending() {
    let (here, driver) = respects_owners("--frames 4-7 -- engine-cases damage-after-semaphore");
    here.differs(&driver.dropping(4), "t.vkr");
}

#[test]
fn a_range_starts_between_a_release_and_its_acquire() {
    let (here, driver) = respects_owners("--submits 3-5 -- engine-cases streamed-textures");
    here.differs(&driver.dropping(2), "t.vkr");
}

#[test]
fn a_whole_run_hands_images_between_families() {
    let (here, driver) = respects_owners("-- engine-cases streamed-textures");
    here.differs(&driver.dropping(1), "t.vkr");
}

#[test]
fn a_range_starts_with_a_wait_before_its_signal() {
    let here = Scratch::default();
    here.capture(&Driver::discrete(), "--submits 4-5 -- engine-cases draw-before-upload");
    here.tells_apart(&Driver::discrete(), &Driver::discrete().dropping(2));
}

#[test]
fn an_earlier_query_gates_a_draw_in_the_range() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "--submits 4-5 -- engine-cases last-frames-queries");
    here.tells_apart(&Driver::lavapipe(), &Driver::faulty("drop-draw"));
}

#[test]
fn a_host_copy_in_the_drivers_own_layout() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe_25(), "-- engine-cases raw-host-copy");
    here.tells_apart(&Driver::lavapipe_25(), &Driver::wrapped().over_lavapipe_25().dropping(4));
}
