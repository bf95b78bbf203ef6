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
    // The real drivers agree on this clear, but any value is legal, so a faulty one gives another.
    let differences = here.differs(&Driver::faulty("clear-color"), "t.vkr");
    assert!(differences.iter().all(|one| one["blame"] == "application"), "{differences:#?}");
}

#[test]
fn a_race_is_the_programs_fault_and_a_resumed_pass_is_no_race() {
    let here = Scratch::default();
    for (case, fault, side) in [
        ("no-barrier", "late-fill", "application"),
        ("wrong-stage", "late-fill", "application"),
        ("shader-reads", "late-fill", "application"),
        ("resumed-pass", "clear-attachments", "replay-device"),
    ] {
        here.capture(&Driver::lavapipe(), &format!("-- race-cases {case}"));
        let differences = here.differs(&Driver::faulty(fault), "t.vkr");
        assert!(differences.iter().all(|one| one["blame"] == side), "{case}: {differences:#?}");
    }
}

#[test]
fn check_expects_the_models_value() {
    let here = Scratch::default();
    here.capture(&Driver::faulty("clear-depth"), "-- five-silent");
    let found = here.run(&Driver::none(), "vkrepro check --json t.vkr").exits(1).json();
    assert_eq!(
        (&found["differences"][0]["expected"], &found["differences"][0]["actual"]),
        (&"D=0.25".into(), &"D=1.0".into())
    );
}

#[test]
fn nobody_is_blamed_where_another_format_stood_in() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- forms d24s8");
    let differences = here.differs(
        &Driver::faulty("clear-depth").with("TEST_DRIVER_HIDE", "VK_FORMAT_D24_UNORM_S8_UINT"),
        "t.vkr",
    );
    let is_excused = |one: &serde_json::Value| {
        one["blame"] == "unknown" && one["reason"].to_string().contains("stands in")
    };
    assert!(differences.iter().all(is_excused), "{differences:#?}");
}

#[test]
fn the_model_agrees_with_every_form() {
    let here = Scratch::default();
    // Neither lavapipe can clear a format with 64-bit channels.
    for case in here.cases("forms").into_iter().filter(|case| case != "64-bit") {
        for driver in [Driver::lavapipe(), Driver::lavapipe_25()] {
            here.capture(&driver, &format!("-- forms {case}"));
            here.offline(&format!("vkrepro check t.vkr # {case}"));
            // The model cannot judge a shader's output; in each other form it must find something to compare.
            if !["undefined-draw", "undefined-storage"].contains(&case.as_str()) {
                here.matches(&Driver::none(), &format!("t.vkr --device reference # {case}"));
            }
        }
    }
}

#[test]
fn selftest_passes_on_lavapipe() {
    let ran = Scratch::default().run(&Driver::lavapipe(), "vkrepro selftest").exits(0);
    let (passed, _) = ran.out.lines().find_map(|line| line.split_once(" cases passed")).unwrap();
    assert!(passed.parse::<u32>().unwrap() > 400, "{}", ran.out);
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

/// Other tests rely on the layer's silence, which a layer that never loads would give them too.
#[test]
fn the_validation_layer_reports_a_violation() {
    let (here, vuid) = (Scratch::default(), "VUID-vkCmdFillBuffer-dstBuffer-00029");
    for driver in [Driver::lavapipe(), Driver::swiftshader(), Driver::lavapipe_25()] {
        let driver = driver.validated();
        here.run(&driver, &format!("usage-cases {vuid} pass")).exits(0).is_valid();
        here.run(&driver, &format!("usage-cases {vuid} violate")).says("Validation Error").says(vuid);
    }
}

#[test]
fn each_vuid_has_a_violating_and_a_passing_case() {
    let (script, built) = (repository().join("tests/scripts/usage.py"), built());
    let mut python = std::process::Command::new("python3");
    assert!(python.arg(script).arg(executable()).args([built, built]).status().unwrap().success());
}
