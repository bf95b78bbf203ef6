//! Traces that start in the middle of a run, and traces cut from others.

use vkrepro_tests::{Display, Driver, Scratch};

/// Starts each case mid-run on `source`, by capture and by trim, and replays it there and elsewhere.
fn restores_earlier_state(source: &Driver, other: &Driver, discrete: &Driver) {
    let here = Scratch::default();
    for case in here.cases("midrun-cases") {
        let whole =
            here.run(source, &format!("vkrepro capture -o whole.vkr -- midrun-cases {case}")).exits(0);
        let range = format!("--submits {}", whole.out.split_whitespace().last().unwrap());
        here.capture(&source.clone().validated(), &format!("{range} -- midrun-cases {case}")).is_valid();
        here.run(source, &format!("vkrepro trim whole.vkr {range} -o trimmed.vkr")).exits(0);
        for trace in ["t.vkr", "trimmed.vkr"] {
            here.matches(source, &format!("{trace} --exact --validate # {case}"));
            here.matches(other, &format!("{trace} --validate # {case}"));
            here.matches(discrete, &format!("{trace} # {case}"));
        }
    }
}

#[test]
fn earlier_state_is_restored_by_capture_and_by_trim() {
    restores_earlier_state(&Driver::lavapipe(), &Driver::swiftshader(), &Driver::discrete());
}

#[test]
fn earlier_state_is_restored_on_lavapipe_25() {
    restores_earlier_state(
        &Driver::lavapipe_25(),
        &Driver::lavapipe(),
        &Driver::discrete().over_lavapipe_25(),
    );
}

#[test]
fn a_late_frame_is_as_small_as_an_early_one() {
    let (here, display) = (Scratch::default(), Display::start());
    let [early, late] = [5, 500].map(|frame| {
        here.capture(
            &display.on(Driver::lavapipe()),
            &format!("--frames {frame} -- vkcube --present_mode 0 --c {}", frame + 1),
        );
        here.matches(&Driver::lavapipe(), "t.vkr --exact");
        here.offline("vkrepro info --json t.vkr").json()["calls"].as_u64().unwrap()
    });
    assert_eq!(early, late);
    assert!(here.read("t.vkr").len() < 100_000);
}

#[test]
fn a_bad_or_unreached_range_is_explained() {
    let (here, driver) = (Scratch::default(), Driver::swiftshader());
    for range in ["0", "5-3", "x", "1-"] {
        here.run(&driver, &format!("vkrepro capture --frames {range} -- touch started")).exits(2);
    }
    here.capture(&driver, "--frames 50 -- window headless 4").says("4 frames");
    assert!(!here.path("started").exists() && !here.path("t.vkr").exists());
}

#[test]
fn the_last_frame_serves_a_program_that_crashed() {
    let here = Scratch::default();
    here.run(&Driver::lavapipe(), "vkrepro capture -o t.vkr -- dies segv").exits(139);
    here.run(&Driver::lavapipe(), "vkrepro trim t.vkr --frames last -o last.vkr").exits(0);
    here.offline("vkrepro dump last.vkr").says("0xdeadf111");
}

#[test]
fn an_extract_has_no_shaders_and_still_finds_a_wrong_clear() {
    let (here, display) = (Scratch::default(), Display::start());
    here.capture(&display.on(Driver::lavapipe()), "-- vkcube --c 3");
    let info = here.offline("vkrepro extract t.vkr -o e.vkr && vkrepro info --json e.vkr").json();
    assert!(info["resources"]["shaders"] == 0 && info["uncompressed_bytes"]["host_writes"] == 0, "{info}");
    assert!(here.matches(&Driver::swiftshader(), "e.vkr --validate")["from_model"].as_u64() > Some(0));
    here.capture(&Driver::lavapipe(), "-- five");
    here.offline("vkrepro extract t.vkr -o e.vkr");
    assert_eq!(here.differs(&Driver::faulty("clear-attachments"), "e.vkr")[0]["resource"], "attachment");
}
