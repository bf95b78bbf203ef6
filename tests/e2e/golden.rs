//! Traces of each released format version. They are never written again: if one stops opening, or
//! reads differently, the reader is at fault.

use vkrepro_tests::{Driver, Scratch, repository};

/// Each trace, with its calls and its compared snapshots.
const VERSION_1: [(&str, u64, u64); 8] = [
    ("addresses", 68, 3),
    ("five", 157, 10),
    ("graphics", 110, 3),
    ("killed", 24, 1),
    ("midrun", 39, 2),
    ("multisampled", 72, 4),
    ("queries", 76, 4),
    ("window", 113, 8),
];

const VERSION_2: [(&str, u64, u64); 6] = [
    ("32-bit", 216, 14),
    ("filtered", 50, 1),
    ("five", 157, 10),
    ("last", 60, 4),
    ("sketched", 565, 5),
    ("windows", 216, 14),
];

/// From the discrete test GPU over lavapipe 25.
const VERSION_2_FEATURES: [(&str, u64, u64); 6] = [
    ("vulkan-1.4/descriptor-heap", 304, 25),
    ("vulkan-1.4/generated-commands", 332, 43),
    ("vulkan-1.4/ray-pipeline-midrun", 155, 9),
    ("vulkan-1.4/ray-update", 294, 27),
    ("vulkan-1.4/sparse-buffer-midrun", 111, 12),
    ("vulkan-1.4/sparse-image", 283, 17),
];

#[test]
fn version_1_opens_whole() {
    opens_whole(1, &VERSION_1, &[Driver::lavapipe(), Driver::lavapipe_25()]);
}

#[test]
fn version_2_opens_whole() {
    opens_whole(2, &VERSION_2, &[Driver::lavapipe(), Driver::lavapipe_25()]);
    opens_whole(2, &VERSION_2_FEATURES, &[Driver::lavapipe_25()]);
}

fn opens_whole(version: u32, all: &[(&str, u64, u64)], drivers: &[Driver]) {
    let here = Scratch::default();
    for &(name, calls, checked) in all {
        let trace =
            format!("'{}'", repository().join(format!("tests/golden/v{version}/{name}.vkr")).display());
        assert_eq!(here.offline(&format!("vkrepro info --json {trace}")).json()["format_version"], version);
        for driver in drivers {
            let result = here.run(driver, &format!("vkrepro replay --json {trace}")).exits(0).json();
            assert!(
                result["result"] == "match" && result["calls"] == calls && result["checked"] == checked,
                "{result}"
            );
        }
        let dump = here.offline(&format!("vkrepro dump --json --data {trace}")).out;
        here.write("t.jsonl", &dump);
        assert_eq!(
            here.offline("vkrepro assemble t.jsonl -o t.vkr && vkrepro dump --json --data t.vkr").out,
            dump
        );
    }
}
