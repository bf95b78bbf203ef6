//! Every small program, moved between both lavapipes, SwiftShader and the discrete test GPU.

use Gpu::{Discrete, Discrete25, Lavapipe, Lavapipe25, SwiftShader};
use vkrepro_tests::{Driver, LACKS, Scratch};

/// The exit code of a replay whose device lacks what the trace uses.
const UNSUPPORTED: i32 = 3;
/// The validation layers are wrong about these; tests/programs/README.md says how.
const MISJUDGED_BY_DEBIANS_LAYER: [&str; 6] = [
    "ignored-library-state",
    "ignored-pipeline-state",
    "forks",
    "pipeline-libraries",
    "host-image-copy",
    "wait-before-signal",
];
const MISJUDGED_BY_CHROMIUMS_LAYER: [&str; 2] = ["ignored-library-state", "forks"];
/// These have tests of their own: they end by a crash, write several traces, or run only on the mock driver.
const APART: [&str; 3] = ["crashes-in-driver", "two-processes", "64-bit"];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Gpu {
    Lavapipe,
    SwiftShader,
    Discrete,
    Lavapipe25,
    Discrete25,
}

/// Each GPU that captures, with those that replay its trace.
const ROUTES: [(Gpu, &[Gpu]); 5] = [
    (Lavapipe, &[Lavapipe, SwiftShader, Discrete, Lavapipe25]),
    (SwiftShader, &[Lavapipe, Lavapipe25]),
    (Discrete, &[Lavapipe]),
    (Lavapipe25, &[Lavapipe25, Lavapipe, SwiftShader, Discrete25]),
    (Discrete25, &[Lavapipe25]),
];

impl Gpu {
    fn driver(self) -> Driver {
        match self {
            Lavapipe => Driver::lavapipe(),
            SwiftShader => Driver::swiftshader(),
            Discrete => Driver::discrete(),
            Lavapipe25 => Driver::lavapipe_25(),
            Discrete25 => Driver::discrete().over_lavapipe_25(),
        }
    }

    fn can_validate(self, case: &str) -> bool {
        match self {
            Lavapipe | SwiftShader | Discrete => !MISJUDGED_BY_DEBIANS_LAYER.contains(&case),
            Lavapipe25 | Discrete25 => !MISJUDGED_BY_CHROMIUMS_LAYER.contains(&case),
        }
    }
}

/// Takes a case along every route that starts at a GPU that can run it.
fn moves_case(here: &Scratch, program: &str, case: &str) {
    let command = format!("{program} {case}");
    let routes: Vec<_> =
        ROUTES.into_iter().filter(|(from, _)| here.can_run(&from.driver(), &command)).collect();
    let runs_on = |gpu: Gpu| routes.iter().any(|(from, _)| *from == gpu);
    let mut replays = 0;
    for &(from, targets) in &routes {
        // The validation layer sees the capture layer's own calls too.
        let validated = matches!(from, Lavapipe | Lavapipe25) && from.can_validate(case);
        let driver = if validated { from.driver().validated() } else { from.driver() };
        here.capture(&driver, &format!("-- {command}")).is_valid();
        for &to in targets {
            if runs_on(to) || here.run(&to.driver(), "vkrepro replay t.vkr").code != UNSUPPORTED {
                let flags = [("--exact", from == to), ("--validate", to.can_validate(case))]
                    .map(|(flag, on)| if on { flag } else { "" });
                here.matches(&to.driver(), &format!("t.vkr {} # {case} from {from:?}", flags.join(" ")));
                replays += 1;
            }
        }
    }
    assert!(replays >= 2, "{command} was replayed {replays} times; it runs on {routes:?}");
}

fn moves(program: &str) {
    let here = Scratch::default();
    for case in here.cases(program).iter().filter(|case| !APART.contains(&case.as_str())) {
        moves_case(&here, program, case);
    }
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
fn programs_that_are_hard_to_record() {
    moves("capture-cases");
}

#[test]
fn programs_that_need_adapting() {
    moves("portability-cases");
}

#[test]
fn what_is_enabled_but_unused_is_not_asked_for() {
    let here = Scratch::default();
    let logging = |name: &str| Driver::wrapped().with("TEST_DRIVER_LOG", here.path(name));
    here.capture(&logging("program"), "-- portability-cases unused-extension");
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
    let refusal = here.run(&Driver::swiftshader(), "vkrepro replay t.vkr").exits(UNSUPPORTED);
    refusal.says("geometryShader").says("vkCreate").says("capture --for");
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
