//! What checkpoints keep of large and long runs, and what a verdict can still say.

use serde_json::Value as Json;
use vkrepro_tests::{Driver, Scratch};

fn kept(result: &Json) -> [u64; 3] {
    ["in_full", "as_digests", "passed_over"].map(|how| result["kept"][how].as_u64().unwrap())
}

fn is_left_out(result: &Json, words: &str) -> bool {
    result["left_out"].as_array().unwrap().iter().any(|one| one["why"].as_str().unwrap().contains(words))
}

fn dropping(what: &str, nth: &str) -> Driver {
    Driver::faulty(what).with("TEST_DRIVER_NTH", nth)
}

#[test]
fn a_large_frame_keeps_its_picture_and_digests_of_the_rest() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- engine deferred");
    assert!(here.read("t.vkr").len() < 8_000_000);
    let same = here.matches(&Driver::lavapipe(), "t.vkr");
    assert!(kept(&same)[1] > 0 && same["agreement"] == "exact" && !is_left_out(&same, "digests"), "{same}");
    let other = here.matches(&Driver::swiftshader(), "t.vkr");
    assert!(other["agreement"] == "close" && is_left_out(&other, "digests"), "{other}");
    here.run(&Driver::lavapipe(), "vkrepro replay t.vkr").says("as digests").says("--check all");

    // Without the lighting pass, a target that has only digests is wrong on any driver.
    let draws = here.offline("vkrepro dump t.vkr --call vkCmdDraw").out.matches("vkCmdDraw").count();
    let faulty = dropping("drop-draw", &(draws - 1).to_string());
    here.offline("vkrepro export t.vkr -o c && cd c && cc -O1 -Wall -Werror main.c -lvulkan");
    here.run(&Driver::lavapipe(), "cd c && ./a.out").exits(0);
    for driver in [faulty.clone(), faulty.over_swiftshader()] {
        here.run(&driver, "cd c && ./a.out").exits(1).says("lighting");
        let differences = here.differs(&driver, "t.vkr");
        let of = |name: &str| differences.iter().find(|one| one["resource"] == name).unwrap();
        assert!(of("lighting")["expected"].as_str().unwrap().contains("digest"));
        assert!(!of("picture")["expected"].as_str().unwrap().contains("digest"));
    }
    here.offline("vkrepro check t.vkr && vkrepro diff t.vkr t.vkr");
    here.offline("vkrepro trim t.vkr --submits last -o last.vkr");
    assert_eq!(kept(&here.matches(&Driver::lavapipe(), "last.vkr"))[1], kept(&same)[1]);
}

#[test]
fn check_all_keeps_everything_and_says_that_the_file_is_large() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- engine multisampled");
    let thinned = here.matches(&Driver::lavapipe(), "t.vkr");
    assert!(kept(&thinned)[2] > 0 && is_left_out(&thinned, "save time"), "{thinned}");
    here.capture(&Driver::lavapipe(), "--check all -- engine multisampled")
        .says("GitHub")
        .says("vkrepro trim");
    assert_eq!(kept(&here.matches(&Driver::lavapipe(), "t.vkr"))[1..], [0, 0]);
}

#[test]
fn a_long_run_is_thinned_and_its_last_results_are_checked() {
    let here = Scratch::default();
    for driver in [Driver::wrapped(), Driver::discrete()] {
        here.capture(&driver, "-- engine jobs 1000 10 40");
        let result = here.matches(&driver, "t.vkr");
        assert!(kept(&result)[2] > 0 && is_left_out(&result, "save time"), "{result}");
        for nth in ["1", "400"] {
            here.differs(
                &driver.clone().with("TEST_DRIVER_FAULT", "drop-dispatch").with("TEST_DRIVER_NTH", nth),
                "t.vkr",
            );
        }
    }
    here.run(&Driver::discrete(), "vkrepro trim t.vkr --submits last -o last.vkr").exits(0);
    here.matches(&Driver::discrete(), "last.vkr");
}

#[test]
fn a_small_trace_of_endless_work_is_refused() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "--check none -- workload calls 0.01");
    let dump = here.offline("vkrepro dump --json --data t.vkr").out;
    let submit = dump.lines().find(|line| line.contains("\"vkQueueSubmit\"")).unwrap();
    here.write("long.jsonl", dump.replacen(submit, &[submit; 100_000].join("\n"), 1));
    here.offline("vkrepro assemble long.jsonl -o long.vkr");
    here.run(&Driver::none(), "vkrepro check long.vkr").exits(2).says("--work-budget 10");
    here.offline("vkrepro check --work-budget 10 t.vkr");
}
