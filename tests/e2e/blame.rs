//! The reference model, and whom it blames.

use vkrepro_tests::{Driver, Scratch, built, executable, repository};

const DRIVER_BUGS: [(&str, &str); 8] = [
    ("unaligned-large-fill", "fill-align"),
    ("whole-size-fill", "whole-size-round-up"),
    ("whole-size-fill", "whole-size-offset-twice"),
    ("clear-4444", "unswizzled-4444"),
    ("clear-3d-image", "first-slice"),
    ("clear-depth-only", "wipe-stencil"),
    ("clear-depth-only", "stencil-zero"),
    ("clear-through-view", "image-format"),
];

#[test]
fn driver_bugs_are_blamed_on_the_side_that_has_them() {
    let here = Scratch::default();
    for (case, fault) in DRIVER_BUGS {
        let blames = |driver: &Driver, side: &str| {
            let differences = here.differs(driver, "t.vkr");
            assert!(differences.iter().all(|one| one["blame"] == side), "{fault}, {side}: {differences:#?}");
        };
        here.capture(&Driver::lavapipe(), &format!("-- driver-cases {case}"));
        here.matches(&Driver::none(), "t.vkr --device reference");
        blames(&Driver::faulty(fault), "replay-device");
        here.run(&Driver::faulty(fault), &format!("vkrepro capture -o t.vkr -- driver-cases {case}"))
            .exits(1);
        blames(&Driver::lavapipe(), "capture-device");
        here.run(&Driver::none(), "vkrepro check t.vkr").exits(1);
        // Two drivers that agree on a wrong value.
        here.differs(&Driver::faulty(fault), "t.vkr");
    }
}

#[test]
fn what_is_legal_blames_no_driver() {
    let here = Scratch::default();
    here.capture(&Driver::faulty("round-other-way"), "-- forms half-unorm");
    here.matches(&Driver::lavapipe(), "t.vkr");
    let differences = here.differs(&Driver::lavapipe(), "t.vkr --exact");
    assert!(differences.iter().all(|one| one["blame"] == "unknown"), "{differences:#?}");
    here.capture(&Driver::lavapipe(), "-- forms float-into-uint");
    here.offline("vkrepro check t.vkr").says("likely a mistake");
    let result = here.run(&Driver::swiftshader(), "vkrepro replay --json t.vkr").json();
    assert!(
        result["differences"].as_array().unwrap().iter().all(|one| one["blame"] == "application"),
        "{result}"
    );
}

#[test]
fn the_model_agrees_with_every_form() {
    let here = Scratch::default();
    for case in here.cases("forms") {
        if here.run(&Driver::lavapipe(), &format!("vkrepro capture -o t.vkr -- forms {case}")).code != 77 {
            here.offline(&format!("vkrepro check t.vkr # {case}"));
        }
    }
}

#[test]
fn selftest_passes_on_lavapipe() {
    Scratch::default().run(&Driver::lavapipe(), "vkrepro selftest").exits(0);
}

/// docs/comparison.md argues this fault from the specification.
#[test]
fn selftest_finds_only_the_half_float_fault_on_swiftshader() {
    let here = Scratch::default();
    let ran = here.run(&Driver::swiftshader(), "vkrepro selftest").exits(1);
    let wrong: Vec<&str> = ran.out.lines().filter(|line| line.trim_start().starts_with("actual")).collect();
    assert!(
        !wrong.is_empty()
            && wrong.iter().all(|line| line.contains("NaN (0x7fff)") || line.contains("NaN (0xffff)")),
        "{}",
        ran.out
    );
}

#[test]
fn selftest_writes_a_trace_for_a_fault() {
    let here = Scratch::default();
    let ran = here.run(&Driver::faulty("first-slice"), "vkrepro selftest").exits(1);
    let trace = ran.out.lines().find_map(|line| line.split_once("its trace is ")).unwrap().1;
    here.differs(&Driver::faulty("first-slice"), trace);
    here.matches(&Driver::lavapipe(), trace);
}

#[test]
fn each_vuid_has_a_violating_and_a_passing_case() {
    let (script, built) = (repository().join("tests/scripts/usage.py"), built());
    let mut python = std::process::Command::new("python3");
    assert!(python.arg(script).arg(executable()).args([built, built]).status().unwrap().success());
}
