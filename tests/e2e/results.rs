//! Whatever the GPU wrote is compared, or the result names it as left out.

use vkrepro_tests::{Display, Driver, Scratch};

/// Longer than the layer may hold a program up.
const SLOW_MILLISECONDS: u32 = 2500;

fn notices_drop_in_a_window(case: &str) {
    let (here, display) = (Scratch::default(), Display::start());
    here.notices_drop(&display.on(Driver::wrapped()), &format!("-- engine-cases {case}"), 1);
}

#[test]
fn a_result_in_mapped_memory() {
    Scratch::default().notices_drop(&Driver::wrapped(), "-- engine-cases mapped-result", 1);
}

#[test]
fn a_result_that_is_freed_before_the_present() {
    notices_drop_in_a_window("freed-before-present");
}

#[test]
fn a_result_that_is_overwritten_before_the_present() {
    notices_drop_in_a_window("reused-before-present");
}

#[test]
fn a_result_after_the_last_present() {
    notices_drop_in_a_window("after-last-present");
}

#[test]
fn a_result_that_is_freed_while_slow_work_runs() {
    let here = Scratch::default();
    here.capture(&Driver::discrete().stalling(SLOW_MILLISECONDS), "-- engine-cases two-jobs-in-flight");
    here.tells_apart(&Driver::discrete(), &Driver::discrete().spoiling(1));
}

#[test]
fn a_bindless_array_that_one_command_buffer_writes_twice() {
    Scratch::default().notices_drop(
        &Driver::wrapped().over_lavapipe_25(),
        "-- engine-cases bindless-twice",
        1,
    );
}

#[test]
fn the_last_submission_of_a_trimmed_range() {
    let (here, display) = (Scratch::default(), Display::start());
    let capture = "vkrepro capture -o whole.vkr -- engine-cases damage-after-fence";
    here.run(&display.on(Driver::lavapipe()), capture).exits(0);
    here.run(&Driver::lavapipe(), "vkrepro trim whole.vkr --submits 4-5 -o t.vkr").exits(0);
    here.tells_apart(&Driver::wrapped(), &Driver::wrapped().dropping(5));
}

#[test]
fn left_out_names_what_cannot_be_compared() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- engine-cases timestamps-beside-a-fill");
    let left_out = &here.matches(&Driver::lavapipe(), "t.vkr")["left_out"];
    let [entry] = left_out.as_array().expect("left_out is a list").as_slice() else { panic!("{left_out}") };
    assert!(entry["resource"] == "timestamps" && entry["bytes"] == 64, "{entry}");
    assert!(!entry["why"].as_str().unwrap().is_empty());
}

#[test]
fn left_out_names_what_was_not_stored() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "--check none -- engine-cases mapped-result");
    let result = here.run(&Driver::lavapipe(), "vkrepro replay --json t.vkr").exits(0).json();
    assert!(result["result"] == "unchecked" && result["left_out"][0]["resource"] == "output", "{result}");
}

#[test]
fn the_headline_gives_the_share_that_was_compared() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- engine-cases timestamps-beside-a-fill");
    let ran = here.run(&Driver::lavapipe(), "vkrepro replay t.vkr").exits(0);
    let headline = ran.out.lines().find(|line| line.to_lowercase().contains("match"));
    assert!(headline.is_some_and(|line| line.contains("75%")), "{ran:#?}");
}
