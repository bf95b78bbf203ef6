//! Every host write reaches replay, at a cost that a real GPU's mappings can bear.

use vkrepro_tests::{Display, Driver, Ran, Scratch};

const MEGABYTE: f64 = 1e6;

/// The numbers that the program printed after this word, of which there must be `count`.
#[track_caller]
fn printed(ran: &Ran, word: &str, count: usize) -> Vec<f64> {
    let numbers: Vec<f64> =
        ran.out.lines().filter_map(|line| line.strip_prefix(word)?.trim().parse().ok()).collect();
    assert_eq!(numbers.len(), count, "{ran:#?}");
    numbers
}

#[test]
fn beside_the_bytes_that_slow_work_is_writing() {
    let here = Scratch::default();
    here.capture(&Driver::discrete().stalling(2500), "-- engine-cases double-buffer");
    here.tells_apart(&Driver::discrete(), &Driver::discrete().spoiling(1));
}

#[test]
fn from_another_thread_while_a_shader_may_write_there() {
    let here = Scratch::default();
    here.capture(&Driver::discrete().stalling(500), "-- engine-cases other-thread");
    here.matches(&Driver::discrete(), "t.vkr");
}

#[test]
fn of_the_value_that_the_memory_holds() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- engine-cases zeroed-readback");
    for other in [Driver::lavapipe_25(), Driver::swiftshader()] {
        here.matches(&other, "t.vkr");
    }
    here.differs(&Driver::wrapped().dropping(1), "t.vkr");
}

#[test]
fn to_a_ring_whose_other_slices_are_in_use() {
    let (here, display) = (Scratch::default(), Display::start());
    for driver in [Driver::wrapped(), Driver::hardware("late-work")] {
        here.notices_drop(&display.on(driver), "-- engine-cases ring-in-flight", 5);
    }
}

#[test]
fn to_a_mapping_that_scans_do_not_see() {
    let (here, driver) = (Scratch::default(), Driver::hardware("blind-scan"));
    here.capture(&driver, "-- engine-cases large-mapping");
    here.matches(&driver, "t.vkr");
}

fn does_not_stall(case: &str) {
    let here = Scratch::default();
    let ran = here.capture(&Driver::hardware("exported-semaphores"), &format!("-- engine-cases {case}"));
    assert!(printed(&ran, "seconds", 2).iter().all(|seconds| *seconds < 0.5), "{ran:#?}");
    here.tells_apart(&Driver::lavapipe(), &Driver::wrapped().dropping(2));
}

#[test]
fn before_an_exported_timeline_is_signalled() {
    does_not_stall("exported-timeline");
}

#[test]
fn before_an_exported_timeline_is_signalled_through_its_import() {
    does_not_stall("imported-timeline");
}

#[test]
fn a_wide_mapping_is_not_compared_whole_without_userfaultfd() {
    let here = Scratch::default();
    let ran =
        here.capture(&Driver::lavapipe().with("VKREPRO_NO_USERFAULTFD", "1"), "-- engine-cases wide-mapping");
    assert!(printed(&ran, "touched", 4)[3] < 8.0 * MEGABYTE, "{ran:#?}");
    here.matches(&Driver::lavapipe(), "t.vkr");
}

#[test]
fn a_wide_mapping_costs_under_a_megabyte_of_uncached_reads_a_submission() {
    let here = Scratch::default();
    let ran = here
        .capture(&Driver::hardware("all").with("TEST_DRIVER_READS", "reads"), "-- engine-cases wide-mapping");
    assert!(printed(&ran, "uncached", 4).iter().all(|bytes| *bytes < MEGABYTE), "{ran:#?}");
    // Nor may the reading be moved to where memory is mapped or freed.
    let log = String::from_utf8(here.read("reads")).unwrap();
    let total: f64 = log.split_whitespace().last().unwrap().parse().unwrap();
    assert!(total < 4.0 * MEGABYTE, "{log}");
    here.matches(&Driver::lavapipe(), "t.vkr");
}
