//! `diagnose`: each cause, and programs that only seem to have one.

use serde_json::Value as Json;
use vkrepro_tests::{Driver, Scratch};

/// The index of the nth call with that in its name.
fn index_of(here: &Scratch, call: &str, nth: usize) -> Json {
    here.offline(&format!("vkrepro dump t.vkr --json --call {call}")).json_lines()[nth]["index"].clone()
}

#[track_caller]
fn diagnose(here: &Scratch, driver: &Driver, cause: &str) -> Json {
    let ran = here.run(driver, "vkrepro diagnose t.vkr --json");
    let found = ran.json();
    assert_eq!(
        (found["cause"].as_str(), ran.code),
        (Some(cause), i32::from(!["none", "unknown"].contains(&cause))),
        "{found}"
    );
    found
}

#[test]
fn a_programs_mistake_is_named_though_its_trace_matches() {
    let here = Scratch::default();
    for (program, cause, (call, nth), resource) in [
        ("mistakes unwritten-buffer", "uninitialised-read", ("vkCmdDispatch", 1), "history"),
        ("mistakes unwritten-with-no-weight", "uninitialised-read", ("vkCmdDispatch", 1), "history"),
        ("mistakes unwritten-texture", "uninitialised-read", ("vkCmdDraw", 0), "history"),
        ("mistakes blends-on-dont-care", "uninitialised-read", ("vkCmdDraw", 0), "target"),
        ("mistakes racing-dispatches", "missing-barrier", ("vkCmdDispatch", 1), "words"),
        ("race-cases no-barrier", "missing-barrier", ("vkCmdCopyBuffer", 0), "from"),
        ("race-cases wrong-stage", "missing-barrier", ("vkCmdCopyBuffer", 0), "from"),
        ("race-cases shader-reads", "missing-barrier", ("vkCmdDispatch", 0), "words"),
        ("mistakes reads-past-the-end", "out-of-bounds", ("vkCmdDispatch", 1), "history"),
        ("mistakes writes-past-the-end", "out-of-bounds", ("vkCmdDispatch", 1), "words"),
    ] {
        here.capture(&Driver::lavapipe(), &format!("-- {program}"));
        let found = diagnose(&here, &Driver::lavapipe(), cause);
        assert!(
            found["index"] == index_of(&here, call, nth)
                && found["resource"] == resource
                && found["result"] == "match",
            "{program}: {found}"
        );
    }
}

#[test]
fn what_only_looks_like_a_mistake_is_none() {
    let here = Scratch::default();
    for program in [
        "mistakes cleared-buffer",
        "mistakes covers-dont-care",
        "mistakes disjoint-dispatches",
        "race-cases resumed-pass",
        "five",
        "scenes hdr-bloom",
    ] {
        here.capture(&Driver::discrete(), &format!("-- {program}"));
        let found = diagnose(&here, &Driver::discrete(), "none");
        let not_run =
            found["experiments"].as_array().unwrap().iter().filter(|one| one["outcome"] == "not-run");
        assert_eq!(Vec::from_iter(not_run.map(|one| &one["name"])), ["other-devices"], "{program}: {found}");
    }
}

#[test]
fn a_barrier_that_a_device_needs_is_found_by_adding_it() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- race-cases no-barrier");
    let found = diagnose(&here, &Driver::faulty("late-fill"), "missing-barrier");
    let by_barriers =
        found["experiments"].as_array().unwrap().iter().find(|one| one["name"] == "full-barriers").unwrap();
    assert!(
        by_barriers["outcome"] == "found" && found["after"]["index"] == index_of(&here, "vkCmdFillBuffer", 0),
        "{found}"
    );
}

#[test]
fn invalid_usage_is_named() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- mistakes copies-in-the-wrong-layout");
    for driver in [Driver::lavapipe(), Driver::lavapipe_25()] {
        let found = diagnose(&here, &driver, "invalid-usage");
        assert!(
            found["index"] == index_of(&here, "vkCmdCopyImageToBuffer", 0)
                && found["message"].as_str().unwrap().contains("VUID-"),
            "{found}"
        );
    }
    here.capture(&Driver::lavapipe(), "-- usage-cases VUID-vkCmdFillBuffer-dstOffset-00025 violate");
    assert_eq!(diagnose(&here, &Driver::lavapipe(), "invalid-usage")["call"], "vkCmdFillBuffer");
}

#[test]
fn results_that_vary_are_nobodys_fault() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- five");
    assert_eq!(
        diagnose(&here, &Driver::faulty("unsteady-fill"), "nondeterministic")["index"],
        index_of(&here, "vkCmdFillBuffer", 0)
    );
}

#[test]
fn a_driver_is_accused_only_with_a_witness() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- five");
    assert_eq!(
        diagnose(&here, &Driver::faulty("clear-depth"), "driver")["call"],
        "vkCmdClearDepthStencilImage"
    );
    assert_eq!(
        diagnose(&here, &Driver::faulty_beside_lavapipe("crash-fill"), "driver")["call"],
        "vkCmdFillBuffer"
    );
    diagnose(&here, &Driver::faulty("crash-fill"), "unknown");

    here.capture(&Driver::lavapipe(), "-- scenes panels");
    let spoiled = |driver: Driver| driver.with("TEST_DRIVER_VALUE", "0");
    let alone = diagnose(&here, &spoiled(Driver::faulty("wrong-constant")), "unknown");
    assert!(alone["message"].as_str().unwrap().contains("lavapipe"), "{alone}");
    let pair = spoiled(Driver::faulty_beside_lavapipe("wrong-constant"));
    assert_eq!(diagnose(&here, &pair, "driver")["call"], "vkCmdDraw");
    here.run(&pair, "vkrepro replay t.vkr").exits(1).says("next: vkrepro diagnose t.vkr");
    here.run(&pair, "vkrepro replay t.vkr --report r.html").exits(1);
    assert!(String::from_utf8(here.read("r.html")).unwrap().contains("| cause | driver: call"));
}
