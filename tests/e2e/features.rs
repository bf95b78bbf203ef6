//! Ray tracing, descriptor buffers, generated commands and sparse resources, between devices whose handles, descriptors
//! and structures have other sizes.

use serde_json::Value as Json;
use vkrepro_tests::{Driver, Scratch};

fn discrete() -> Driver {
    Driver::discrete().over_lavapipe_25()
}

fn faulty(fault: &str) -> Driver {
    Driver::faulty(fault).over_lavapipe_25()
}

/// Captures a case, and returns the number of its last submission.
fn capture(here: &Scratch, driver: &Driver, options: &str, case: &str) -> u64 {
    here.capture(driver, &format!("{options} -- features {case}")).out.trim().parse().unwrap()
}

#[test]
fn each_moves_between_devices_whole_trimmed_and_from_mid_run() {
    let here = Scratch::default();
    let both = [Driver::lavapipe_25(), discrete()];
    for case in here.cases("features") {
        for (nth, own) in both.iter().enumerate().filter(|(nth, _)| *nth == 1 || case != "ray-indirect-build")
        {
            // These use every offset that lavapipe allows, and the discrete GPU allows fewer.
            let checks = if nth == 0 && case.starts_with("descriptor") { "" } else { "--validate" };
            let (last, other) = (capture(&here, own, "", &case), &both[1 - nth]);
            assert_eq!(here.matches(own, "t.vkr --exact --validate")["agreement"], "exact", "{case}");
            here.matches(other, &format!("t.vkr --exact {checks} # {case}"));
            here.offline(&format!("vkrepro trim t.vkr --submits {}-{last} -o cut.vkr", last - 1));
            here.matches(other, &format!("cut.vkr --exact {checks} # {case}"));
            capture(&here, own, &format!("--submits {}-{last}", last - 1), &case);
            here.matches(other, &format!("t.vkr --exact {checks} # {case}"));
        }
    }
}

#[test]
fn one_dropped_trace_build_or_bind_differs() {
    let here = Scratch::default();
    for (case, fault, all) in [
        ("ray-pipeline", "drop-trace", &[1, 5, 9][..]),
        ("ray-query", "drop-build", &[1, 2, 3]),
        ("ray-update", "drop-build", &[6, 7]),
        ("sparse-buffer", "drop-bind", &[1, 2, 3]),
        ("sparse-image", "drop-bind", &[4]),
        ("generated-commands", "drop-generated", &[1, 5, 9]),
        ("descriptor-buffers", "drop-descriptor-offsets", &[1]),
    ] {
        capture(&here, &discrete(), "", case);
        for nth in all {
            here.differs(
                &faulty(fault).with("TEST_DRIVER_NTH", nth.to_string()),
                &format!("t.vkr # {case} {nth}"),
            );
        }
        // A capture on the faulty driver differs on a sound one.
        here.run(
            &faulty(fault).with("TEST_DRIVER_NTH", "3"),
            &format!("vkrepro capture -o bad.vkr -- features {case}"),
        )
        .exits(1);
        here.differs(&discrete(), &format!("bad.vkr # {case}"));
    }
}

#[test]
fn a_command_is_not_named_alone_for_what_a_build_or_bind_may_have_done() {
    let here = Scratch::default();
    for (case, fault, maker) in [
        ("ray-query", "drop-build", "vkCmdBuildAccelerationStructuresKHR"),
        ("sparse-image", "drop-bind", "vkQueueBindSparse"),
    ] {
        capture(&here, &Driver::lavapipe_25(), "", case);
        let found = here.run(&faulty(fault), "vkrepro bisect t.vkr --json").exits(1).json();
        let is_maker = |one: &Json| one["call"] == maker;
        assert!(
            found["culprit"].is_null() && found["candidates"].as_array().unwrap().iter().any(is_maker),
            "{found}"
        );
    }
}

#[test]
fn a_reduced_trace_keeps_its_fault_and_export_names_what_it_cannot_do() {
    let here = Scratch::default();
    for (case, fault, name) in [
        ("ray-query", "drop-build", "acceleration structures"),
        ("ray-pipeline", "drop-trace", "ray tracing pipelines"),
        ("sparse-image", "drop-bind", "sparse resources"),
        ("generated-commands", "drop-generated", "generated commands"),
        ("descriptor-buffers", "drop-descriptor-offsets", "descriptor buffers"),
    ] {
        capture(&here, &Driver::lavapipe_25(), "", case);
        here.run(&faulty(fault), "vkrepro reduce t.vkr -o small.vkr").exits(0);
        here.differs(&faulty(fault), &format!("small.vkr # {case}"));
        here.matches(&Driver::lavapipe_25(), &format!("small.vkr --validate # {case}"));
        here.run(&Driver::none(), "vkrepro export small.vkr -o c").exits(2).says(name);
    }
}

#[test]
fn a_sparse_buffer_is_shown_as_the_program_knows_it() {
    const PAGE: usize = 4096;
    let (here, driver) = (Scratch::default(), Driver::lavapipe_25());
    capture(&here, &driver, "", "sparse-buffer");
    let found = here.differs(&faulty("fill").with("TEST_DRIVER_VALUE", "0x77770000"), "t.vkr");
    let mark = found.iter().find(|one| one["resource"] == "sparse" && one["submit"] == 1).unwrap();
    let end = mark["offset"].as_u64().unwrap() + mark["size"].as_u64().unwrap();
    assert!(end == 6 * PAGE as u64 && mark["blame"] == "replay-device", "{mark}");
    here.offline(&format!("vkrepro dump t.vkr --resource {}", mark["resource_id"])).says("vkCmdDispatch");

    let history = |offset: usize| {
        let line = format!("vkrepro history t.vkr --json --resource sparse --at {offset}");
        let events = here.run(&driver, &line).exits(0).json()["events"].as_array().unwrap().clone();
        Vec::from_iter(events.iter().map(|one| one["after_bytes"].as_str().unwrap().to_string()))
    };
    // The first page gets other memory at the end, which is no command's doing.
    assert_eq!(history(8), ["00001111", "00003333"]);
    assert_eq!(history(6 * PAGE - 4)[..2], ["00001111", "00007777"]);

    here.run(&driver, "vkrepro replay t.vkr --dump out").exits(0);
    let whole = here.read("out/sparse.bin");
    // The last round fills this word through the alias, and a shader then adds 0x3000.
    assert_eq!((whole.len(), &whole[PAGE + 16..][..4]), (6 * PAGE, &0x6666_3002_u32.to_le_bytes()[..]));
}

#[test]
fn a_structure_that_is_loaded_without_asking_is_refused_by_name() {
    let (here, driver) = (Scratch::default(), Driver::lavapipe_25());
    capture(&here, &driver.clone().with("TRUSTS_CACHE", "1"), "", "ray-cache");
    here.run(&driver, "vkrepro replay t.vkr").exits(3).says("serialized acceleration structure");
}

#[test]
fn addresses_in_results_do_not_pass_for_chance() {
    let here = Scratch::default();
    for case in ["ray-update", "ray-pipeline", "generated-commands"] {
        capture(&here, &Driver::lavapipe_25(), "", case);
        assert_eq!(
            here.run(&Driver::lavapipe_25(), "vkrepro diagnose t.vkr --json").exits(0).json()["cause"],
            "none"
        );
    }
}

#[test]
fn what_is_hidden_is_mentioned_only_to_a_program_that_fails() {
    let (here, driver) = (Scratch::default(), Driver::lavapipe_25());
    assert!(!here.capture(&driver, "-- five").err.contains("hides"));
    assert!(here.offline("vkrepro info t.vkr --json").json()["hidden"].as_array().unwrap().len() > 1);
    let failed =
        here.run(&driver, "vkrepro capture -o t.vkr -- sh -c 'features maintenance8; exit 1'").exits(1);
    failed.says("cannot replay it: VK_EXT_pipeline_protected_access");
    assert!(!here.run(&driver, "vkrepro capture -o t.vkr -- false").exits(1).err.contains("hides"));
}
