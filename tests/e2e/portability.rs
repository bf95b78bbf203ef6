//! Every small program, moved between lavapipe, SwiftShader and the discrete test GPU.

use vkrepro_tests::{Driver, Scratch};

/// The exit code of a test program whose device lacks what it needs.
const LACKS: i32 = 77;
/// The validation layer is wrong about these; tests/programs/README.md says how.
const MISJUDGED: [&str; 6] =
    ["a2-library", "a2-pipelines", "a9", "pipeline-libraries", "host-image-copy", "b2-wait-first"];
/// These end by a crash, or write several traces, and have tests of their own.
const APART: [&str; 2] = ["a10", "a9-processes"];

/// Captures each case on each driver, and replays it on that driver and on the others.
fn moves(program: &str) {
    let here = Scratch::default();
    let drivers = [Driver::lavapipe(), Driver::swiftshader(), Driver::discrete()];
    let mut replays = 0;
    let cases = here.cases(program);
    for case in cases.iter().filter(|case| !APART.contains(&case.as_str())) {
        let judged = !MISJUDGED.contains(&case.as_str());
        let runs_on =
            drivers.each_ref().map(|driver| here.run(driver, &format!("{program} {case}")).code != LACKS);
        for (from, targets) in
            [(0, &[0, 1, 2][..]), (1, &[0]), (2, &[0])].into_iter().filter(|(from, _)| runs_on[*from])
        {
            // The validation layer sees the layer's own calls too.
            let driver =
                if judged && from == 0 { drivers[from].clone().validated() } else { drivers[from].clone() };
            let ran = here.capture(&driver, &format!("-- {program} {case}"));
            assert!(
                !ran.out.contains("Validation Error") && !ran.err.contains("Validation Error"),
                "{ran:#?}"
            );
            for to in targets.iter().copied() {
                let flags = [("--exact", from == to), ("--validate", judged)]
                    .map(|(flag, on)| if on { flag } else { "" });
                let arguments = format!("t.vkr {} # {case} from driver {from}", flags.join(" "));
                if runs_on[to] || here.run(&drivers[to], "vkrepro replay t.vkr").code != 3 {
                    here.matches(&drivers[to], &arguments);
                    replays += 1;
                }
            }
        }
    }
    assert!(replays >= 3 * cases.len(), "only {replays} replays of {} cases", cases.len());
}

#[test]
fn every_form_of_the_five_commands() {
    moves("forms");
}

#[test]
fn the_wider_api() {
    moves("api");
}

#[test]
fn cases_a_which_are_hard_to_record() {
    moves("capture-cases");
}

#[test]
fn cases_b_which_need_adapting() {
    moves("portability-cases");
}

#[test]
fn what_is_enabled_but_unused_is_not_asked_for() {
    let here = Scratch::default();
    let logging = |name: &str| Driver::wrapped().with("TEST_DRIVER_LOG", here.path(name));
    here.capture(&logging("program"), "-- portability-cases b4");
    here.matches(&logging("replay"), "t.vkr");
    let [program, replay] = ["program", "replay"].map(|name| String::from_utf8(here.read(name)).unwrap());
    let extensions: Vec<&str> = program.lines().filter(|line| line.starts_with("VK_")).collect();
    assert!(
        !extensions.is_empty() && extensions.iter().all(|name| !replay.contains(name)),
        "{program}\n{replay}"
    );
}

#[test]
fn substitutes_are_used_and_named() {
    let here = Scratch::default();
    for (program, hidden) in [
        ("forms d24s8", "VK_FORMAT_D24_UNORM_S8_UINT"),
        ("forms d32s8", "VK_FORMAT_D32_SFLOAT_S8_UINT"),
        ("api push-descriptors", "VK_KHR_push_descriptor"),
    ] {
        here.capture(&Driver::lavapipe(), &format!("-- {program}"));
        let result = here.matches(&Driver::wrapped().with("TEST_DRIVER_HIDE", hidden), "t.vkr --validate");
        assert!(!result["notes"].as_array().unwrap().is_empty(), "{program}");
    }
}

#[test]
fn core_calls_replay_through_their_extensions() {
    let here = Scratch::default();
    for program in
        ["forms dynamic-rendering", "forms render-pass-2", "forms copies-2", "api synchronization2"]
    {
        here.capture(&Driver::lavapipe(), &format!("-- {program}"));
        here.matches(&Driver::wrapped().with("TEST_DRIVER_API", "1.1"), "t.vkr --validate");
    }
}

#[test]
fn a_missing_feature_is_named_and_a_profile_hides_it() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- api geometry-shader");
    let refusal = here.run(&Driver::swiftshader(), "vkrepro replay t.vkr").exits(3);
    refusal.says("geometryShader").says("vkCreate").says("capture --for");
    here.run(&Driver::swiftshader(), "vkrepro replay t.vkr --json").exits(3).says(r#""first_needed_by":{"#);
    here.run(&Driver::swiftshader(), "vkrepro devices --json > other.json").exits(0);
    here.run(&Driver::lavapipe(), "vkrepro capture --for other.json -- api geometry-shader").exits(LACKS);
}

#[test]
fn two_people_compare_by_exchanging_files() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- five");
    here.run(&Driver::swiftshader(), "vkrepro replay t.vkr --record good.vkr").exits(0);
    here.run(&Driver::faulty("update"), "vkrepro replay t.vkr --record bad.vkr").exits(1);
    assert_eq!(here.offline("vkrepro diff --json t.vkr good.vkr").json()["result"], "match");
    let result = here.run(&Driver::none(), "vkrepro diff --json t.vkr bad.vkr").exits(1).json();
    assert_eq!(result["differences"][0]["resource"], "update");
    here.matches(&Driver::faulty("update"), "good.vkr --device reference");
}
