//! The five clear, fill and update commands, from capture to verdict.

use serde_json::json;
use vkrepro_tests::{Driver, Scratch};

/// Each fault of the test driver, with the resource that it spoils.
const FAULTS: [(&str, &str); 5] = [
    ("fill", "fill"),
    ("update", "update"),
    ("clear-color", "color"),
    ("clear-depth", "depth"),
    ("clear-attachments", "attachment"),
];

#[test]
fn replays_in_every_direction_and_dumps_what_the_program_read() {
    let drivers = [Driver::lavapipe(), Driver::swiftshader(), Driver::lavapipe_25()];
    for (from, to) in drivers.iter().flat_map(|from| drivers.iter().map(move |to| (from, to))) {
        let here = Scratch::default();
        here.offline("mkdir read");
        here.capture(from, "-- five read");
        here.matches(to, "t.vkr --validate --dump dumped");
        for (_, resource) in FAULTS {
            let names = here.list("dumped");
            let name =
                names.iter().find(|name| name.starts_with(resource) && name.ends_with(".bin")).unwrap();
            assert_eq!(
                here.read(&format!("dumped/{name}")),
                here.read(&format!("read/{resource}.bin")),
                "{name}"
            );
        }
    }
}

#[test]
fn each_fault_names_its_resource_and_place() {
    for program in ["five", "five --mapped", "five-silent"] {
        let here = Scratch::default();
        here.capture(&Driver::lavapipe(), &format!("-- {program}"));
        for (fault, resource) in FAULTS {
            let differences = here.differs(&Driver::faulty(fault), "t.vkr");
            let first = &differences[0];
            assert_eq!(
                (&first["resource"], &first["blame"]),
                (&json!(resource), &json!("replay-device")),
                "{program}"
            );
            assert!(
                differences.iter().all(|one| [resource, "readback", "transient"]
                    .iter()
                    .any(|name| one["resource"] == *name))
            );
            match resource {
                "update" if program == "five-silent" => assert_eq!(first["ranges"], json!([[0, 16]])),
                "fill" | "update" => assert_eq!(first["ranges"], json!([[0, 256]])),
                "attachment" => assert_eq!(
                    first["box"],
                    json!({"x": 4, "y": 2, "z": 0, "width": 8, "height": 6, "depth": 1})
                ),
                _ => assert_eq!(first["count"], 256),
            }
        }
    }
}

#[test]
fn each_fault_is_found_over_lavapipe_25() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe_25(), "-- five");
    // Both lavapipes have one name; the API version tells them apart.
    for driver in [Driver::lavapipe_25(), Driver::wrapped().over_lavapipe_25()] {
        here.run(&driver, "vulkaninfo --summary | grep -E 'apiVersion += 1\\.[4-9]'").exits(0);
        here.matches(&driver, "t.vkr --exact --validate");
    }
    for (fault, resource) in FAULTS {
        let first = &here.differs(&Driver::faulty(fault).over_lavapipe_25(), "t.vkr")[0];
        assert!(first["resource"] == resource && first["blame"] == "replay-device", "{first}");
    }
}

#[test]
fn values_are_kept_bit_for_bit() {
    let here = Scratch::default();
    for (driver, case) in [(Driver::lavapipe(), "nan-bits"), (Driver::mock(), "64-bit")] {
        here.capture(&driver, &format!("--check none -- forms {case}"));
        here.offline("vkrepro dump --json --data t.vkr > t.jsonl && vkrepro assemble t.jsonl -o u.vkr");
        let dump =
            here.offline("vkrepro dump --json --data u.vkr").says("vkCmdClearColorImage").says("uint32");
        assert_eq!(dump.out.as_bytes(), here.read("t.jsonl"));
    }
}

#[test]
fn a_trace_with_no_checkpoints_is_unchecked() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "--check none -- five");
    assert_eq!(
        here.run(&Driver::faulty("fill"), "vkrepro replay --json t.vkr").exits(0).json()["result"],
        "unchecked"
    );
}

#[test]
fn strictness_follows_the_flags() {
    let (here, other) = (Scratch::default(), Driver::faulty("round-other-way"));
    here.capture(&Driver::lavapipe(), "-- forms half-unorm");
    here.matches(&other, "t.vkr");
    here.differs(&other, "t.vkr --exact");
    here.capture(&Driver::lavapipe(), "-- five");
    here.matches(&Driver::faulty("clear-color"), "t.vkr --tolerance 1");
    here.differs(&Driver::faulty("fill"), "t.vkr --tolerance 1");
    here.run(&Driver::faulty("fill"), "vkrepro replay --no-check --loop 2 t.vkr").exits(0).says("unchecked");
}

#[test]
fn the_demo_runs() {
    Scratch::default().run(&Driver::lavapipe(), "vkrepro demo").exits(0).says("match");
}
