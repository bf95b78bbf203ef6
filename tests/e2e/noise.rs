//! Faults, and the noise between honest drivers. `make verdicts` measures this over many more programs.

use serde_json::Value as Json;
use vkrepro_tests::{Display, Driver, Scratch};

fn spoiled(fault: &str, nth: &str) -> Driver {
    Driver::faulty(fault).over_swiftshader().with("TEST_DRIVER_NTH", nth)
}

fn verdict(here: &Scratch, driver: &Driver, arguments: &str) -> Json {
    here.run(driver, &format!("vkrepro replay --json {arguments}")).json()
}

fn indices(calls: &Json) -> Vec<u64> {
    calls.as_array().unwrap().iter().map(|call| call["index"].as_u64().unwrap()).collect()
}

#[test]
fn every_scene_matches_on_the_other_drivers() {
    let here = Scratch::default();
    for scene in here.cases("scenes") {
        here.capture(&Driver::lavapipe(), &format!("-- scenes {scene}"));
        for driver in [Driver::swiftshader(), Driver::lavapipe_25()] {
            here.matches(&driver, &format!("t.vkr # {scene}"));
        }
    }
}

#[test]
fn replay_and_the_exported_program_see_the_same_faults_among_noise() {
    let here = Scratch::default();
    for (scene, faulty) in [
        ("digits", spoiled("drop-draw", "2")),
        ("anisotropic-floor", spoiled("drop-draw", "2")),
        ("trilinear-floor", spoiled("wrong-sampler", "1")),
        ("far-depth", spoiled("drop-draw", "2")),
        ("motion-vectors", spoiled("drop-draw", "2")),
        ("object-ids", spoiled("drop-draw", "2")),
        ("msaa-model", spoiled("drop-draw", "1")),
        ("temporal-accumulation", spoiled("drop-draw", "4")),
        ("mixed-records", spoiled("drop-dispatch", "1")),
        ("histogram", spoiled("drop-dispatch", "1")),
    ] {
        here.capture(&Driver::lavapipe(), &format!("-- scenes {scene}"));
        here.offline("rm -rf c && vkrepro export t.vkr -o c && cd c && cc -Wall -Werror main.c -lvulkan");
        here.differs(&faulty, &format!("t.vkr # {scene}"));
        for (driver, code) in [(Driver::lavapipe(), 0), (Driver::swiftshader(), 0), (faulty, 1)] {
            here.run(&driver, &format!("cd c && ./a.out # {scene}")).exits(code);
        }
    }
}

#[test]
fn the_driver_is_known_even_to_a_program_for_vulkan_1_0() {
    let (here, display) = (Scratch::default(), Display::start());
    for driver in [Driver::lavapipe(), Driver::lavapipe_25(), Driver::swiftshader()] {
        here.capture(&display.on(driver.clone()), "--frames 2 -- vkcube --c 3");
        let own = here.run(&driver, "vkrepro devices --json").json()["devices"][0].clone();
        let captured = here.offline("vkrepro info --json t.vkr").json()["devices"][0].clone();
        assert_eq!((&captured["driver"], &captured["identity"]), (&own["driver"], &own["identity"]));
        assert!(captured["identity"]["driver_id"].as_u64() > Some(0), "{captured}");
    }
}

#[test]
fn only_the_very_same_driver_must_be_exact() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- scenes activation");
    assert_eq!(here.matches(&Driver::lavapipe(), "t.vkr")["agreement"], "exact");
    assert_eq!(here.matches(&Driver::swiftshader(), "t.vkr")["agreement"], "close");
    let float = &here.differs(&Driver::swiftshader(), "t.vkr --exact")[0];
    assert!(float["expected"].as_str().unwrap().parse::<f32>().is_ok(), "{float}");
    assert!(float["actual"].as_str().unwrap().contains("off by"), "{float}");

    // SwiftShader's results, in a trace that says that they are lavapipe's.
    here.run(&Driver::swiftshader(), "vkrepro replay t.vkr --record other.vkr").exits(0);
    let [own, mut other] = ["t", "other"]
        .map(|name| here.offline(&format!("vkrepro dump --json --data {name}.vkr")).json_lines());
    let is_device = |line: &Json| line.pointer("/fact/device").is_some();
    *other.iter_mut().find(|line| is_device(line)).unwrap() = own.into_iter().find(is_device).unwrap();
    here.write("t.jsonl", other.iter().map(|line| format!("{line}\n")).collect::<String>());
    here.offline("vkrepro assemble t.jsonl -o t.vkr");
    here.offline("vkrepro export t.vkr -o c && cd c && cc main.c -lvulkan");
    for (driver, code) in [(Driver::wrapped(), 1), (Driver::wrapped().with("TEST_DRIVER_UPDATED", "1"), 0)] {
        here.run(&driver, "vkrepro replay t.vkr").exits(code);
        here.run(&driver, "cd c && ./a.out").exits(code);
    }
}

#[test]
fn a_fault_does_not_echo_through_later_steps() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- scenes temporal-accumulation");
    let differences = here.differs(&Driver::faulty("drop-draw").with("TEST_DRIVER_NTH", "4"), "t.vkr");
    assert!(differences.iter().all(|one| one["submit"] == differences[0]["submit"]), "{differences:#?}");
}

#[test]
fn a_device_that_disagrees_with_itself_is_not_blamed_and_can_be_recorded() {
    let (here, unsteady) = (Scratch::default(), Driver::faulty("unsteady-fill"));
    here.capture(&Driver::lavapipe(), "-- five-silent");
    assert_eq!(verdict(&here, &Driver::faulty("fill"), "t.vkr")["repeatable"], true);
    let result = verdict(&here, &unsteady, "t.vkr");
    assert_eq!(
        (&result["repeatable"], &result["differences"][0]["blame"]),
        (&false.into(), &"unknown".into())
    );
    here.run(&unsteady, "vkrepro replay t.vkr --record mine.vkr")
        .exits(1)
        .says("mismatch: this device disagrees with itself");
    let left_out = here.matches(&unsteady, "mine.vkr")["left_out"].to_string();
    assert!(left_out.contains("from run to run"), "{left_out}");
    here.differs(&Driver::faulty("update"), "mine.vkr");
}

#[test]
fn the_order_of_atomics_is_no_fault() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- race-cases atomic-order");
    here.matches(&Driver::swiftshader(), "t.vkr");
    here.differs(&spoiled("drop-dispatch", "1"), "t.vkr");
}

#[test]
fn the_worst_difference_comes_first_with_the_draws_that_could_reach_it() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- driver-cases tiles");
    let draws = Json::from(here.offline("vkrepro dump t.vkr --json --call vkCmdDraw").json_lines());
    let differences = here.differs(&Driver::faulty("drop-draw").with("TEST_DRIVER_NTH", "2"), "t.vkr");
    let (draws, writers) = (indices(&draws), indices(&differences[0]["written_by"]));
    assert_eq!(Vec::from_iter(writers.into_iter().filter(|index| draws.contains(index))), [draws[1]]);

    // Every step is off in its last bits, and the tenth lacks a draw.
    here.capture(&Driver::lavapipe(), "-- scenes temporal-accumulation");
    let faulty = spoiled("drop-draw", "10");
    let (fault, all) = (here.differs(&faulty, "t.vkr"), here.differs(&faulty, "t.vkr --exact"));
    assert!(all.iter().any(|one| one["submit"].as_u64() < fault[0]["submit"].as_u64()));
    assert_eq!(all[0]["submit"], fault[0]["submit"]);
}
