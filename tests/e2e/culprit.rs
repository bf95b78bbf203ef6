//! From a wrong picture to the draw, and to a small case, with one device and with two.

use serde_json::Value as Json;
use vkrepro_tests::{Driver, Scratch};

fn index_of(here: &Scratch, call: &str, nth: usize) -> Json {
    here.offline(&format!("vkrepro dump t.vkr --json --call {call}")).json_lines()[nth]["index"].clone()
}

/// A driver's faults count calls over the whole process, so an edited trace needs one that goes by a tag.
fn tagged(driver: Driver, how: &'static str, tag: u32) -> Driver {
    driver.with(how, tag.to_string())
}

fn pair() -> Driver {
    Driver::faulty_beside_lavapipe("")
}

#[test]
fn a_wrong_draw_is_named_with_one_device_and_with_two() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- suspects tiles");
    for (how, tag) in [("TEST_DRIVER_DROP", 23), ("TEST_DRIVER_SPOIL", 7), ("TEST_DRIVER_DROP", 40)] {
        for (driver, has_second) in [(Driver::wrapped(), false), (pair(), true)] {
            let found = here.run(&tagged(driver, how, tag), "vkrepro bisect t.vkr --json").exits(1).json();
            assert_eq!(found["culprit"]["index"], index_of(&here, "vkCmdDraw", tag as usize - 1), "{found}");
            assert_eq!(found["second_device"].is_object(), has_second);
        }
    }
}

#[test]
fn a_chain_is_followed_back_to_its_first_wrong_link() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- suspects chain");
    for driver in [Driver::wrapped(), pair()] {
        let faulty = tagged(driver, "TEST_DRIVER_SPOIL", 3);
        for resource in ["", "--resource link-6"] {
            let found = here.run(&faulty, &format!("vkrepro bisect t.vkr --json {resource}")).exits(1).json();
            assert_eq!(found["culprit"]["index"], index_of(&here, "vkCmdDispatch", 2), "{found}");
        }
        here.run(&faulty, "vkrepro bisect t.vkr --resource link-1").exits(2).says("link-3");
    }
}

#[test]
fn a_reduced_picture_keeps_its_fault_and_passes_elsewhere() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- suspects tiles");
    for (driver, remark) in [(Driver::wrapped(), "mesa-vulkan-drivers"), (pair(), "passes on")] {
        let faulty = tagged(driver, "TEST_DRIVER_SPOIL", 23);
        here.run(&faulty, "vkrepro reduce t.vkr -o small.vkr").exits(0).says(remark);
        assert!(here.offline("vkrepro dump small.vkr --json --call vkCmdDraw").json_lines().len() <= 2);
        here.matches(&Driver::lavapipe(), "small.vkr --validate");
        here.offline("rm -rf c && vkrepro export small.vkr -o c && cd c && cc -Wall -Werror main.c -lvulkan");
        here.run(&tagged(Driver::wrapped(), "TEST_DRIVER_SPOIL", 23), "cd c && ./a.out").exits(1);
        here.run(&Driver::lavapipe(), "cd c && ./a.out").exits(0);
    }
}

#[test]
fn a_device_is_not_its_own_witness() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- five");
    here.run(&Driver::lavapipe(), "vkrepro bisect t.vkr --against lavapipe").exits(2).says("itself");
    here.run(&pair(), "vkrepro replay t.vkr --device llvmpipe").exits(2).says("several devices");
}

#[test]
fn two_builds_of_one_driver_stay_two_devices() {
    let here = Scratch::default();
    let manifest =
        r#"{"file_format_version":"1.0.0","ICD":{"library_path":"libvulkan_lvp.so","api_version":"1.3.0"}}"#;
    here.write("bare.json", manifest);
    let both = "VK_ICD_FILENAMES=\"$VK_ICD_FILENAMES\":bare.json vkrepro devices";
    let found = here.run(&Driver::lavapipe_25(), both).exits(0).out;
    assert!(found.contains("Vulkan 1.3") && found.contains("Vulkan 1.4"), "{found}");
}
