//! Surfaces, swapchains and the trigger.

use vkrepro_tests::{Display, Driver, Scratch, wait_until};

#[test]
fn presented_images_are_checked_with_no_display() {
    let (here, display) = (Scratch::default(), Display::start());
    let _compositor = here.start_compositor();
    let wayland = Driver::lavapipe().on_wayland();
    let x11 = display.on(Driver::lavapipe());
    for (surface, driver) in [
        ("xcb", &x11),
        ("xlib", &x11),
        ("wayland", &wayland),
        ("headless", &Driver::swiftshader()),
        ("headless", &Driver::lavapipe_25()),
    ] {
        here.capture(driver, &format!("-- window {surface}"));
        for other in [Driver::lavapipe(), Driver::swiftshader(), Driver::discrete(), Driver::lavapipe_25()] {
            assert_eq!(here.matches(&other, "t.vkr --validate")["frames"], 10, "{surface}");
        }
        assert_eq!(
            here.differs(&Driver::faulty("clear-color").with("TEST_DRIVER_NTH", "7"), "t.vkr")[0]["frame"],
            7
        );
    }
    here.matches(&x11, "t.vkr --window");
}

#[test]
fn a_trigger_captures_one_frame_while_the_program_runs_on() {
    let display = Display::start();
    let driver = display.on(Driver::lavapipe());
    for trigger in ["vkrepro trigger", "xdotool key F12"] {
        let here = Scratch::default();
        let mut capture =
            here.start(&driver, "vkrepro capture -o t.vkr --trigger -- vkcube --width 64 --height 64");
        wait_until("the window", || {
            here.run(&driver, "xdotool search --onlyvisible --name '' | sed 1d | grep -q .").code == 0
        });
        assert!(!here.path("t.vkr").exists());
        // The window can appear before the layer listens, so an early trigger may fail or be missed.
        wait_until("the trace", || {
            here.run(&driver, &format!("{trigger}; sleep 1; test -e t.vkr")).code == 0
        });
        wait_until("its end", || here.run(&driver, "vkrepro info t.vkr").out.contains("range ended"));
        assert_eq!(here.matches(&driver, "t.vkr --exact")["frames"], 1);
        assert!(capture.0.try_wait().unwrap().is_none());
    }
}

#[test]
fn another_implicit_layer_may_draw_on_top() {
    let (here, display) = (Scratch::default(), Display::start());
    let driver = display.on(Driver::lavapipe()).with("MANGOHUD", "1").with("VK_LOADER_DEBUG", "layer");
    here.capture(&driver, "-- vkcube --c 5").says("libMangoHud");
    here.matches(&Driver::lavapipe(), "t.vkr --exact");
}
