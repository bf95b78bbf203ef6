//! The test driver has the traits that other tests rely on, and their programs are valid.

use vkrepro_tests::{Display, Driver, Scratch};

const ABORTED: i32 = 134;

/// Over the system's lavapipe, and over lavapipe 25.
fn both_with(traits: &str) -> [Driver; 2] {
    [Driver::discrete().with("TEST_DRIVER_HARDWARE", traits), Driver::hardware(traits)]
}

#[test]
fn each_trait_has_a_switch_of_its_own() {
    let here = Scratch::default();
    for name in
        ["uncached", "blind-scan", "late-work", "low-addresses", "opaque-addresses", "exported-semaphores"]
    {
        let run = |driver: Driver| {
            here.run(&driver.with("TEST_DRIVER_DELAY", "200"), &format!("hardware-cases {name}"))
        };
        for driver in both_with(name).into_iter().chain(both_with("all")) {
            run(driver).exits(0);
        }
        assert_ne!(run(Driver::hardware(&format!("all,-{name}"))).code, 0, "{name}");
    }
}

#[test]
fn uncached_reads_are_logged() {
    let here = Scratch::default();
    here.run(&Driver::hardware("uncached").with("TEST_DRIVER_READS", "reads"), "hardware-cases uncached")
        .exits(0);
    assert_eq!(String::from_utf8(here.read("reads")).unwrap(), "submit 0 0\nend 3145728 3145728\n");
}

#[test]
fn opaque_addresses_can_be_taken() {
    let here = Scratch::default();
    for (fault, call) in
        [("memory-address-taken", "vkAllocateMemory"), ("buffer-address-taken", "vkCreateBuffer")]
    {
        let driver = Driver::hardware("opaque-addresses").with("TEST_DRIVER_FAULT", fault);
        here.run(&driver, "hardware-cases opaque-addresses").exits(1).says(call).says("-1000257000");
    }
}

#[test]
fn touching_an_image_of_another_owner_aborts() {
    let (here, display) = (Scratch::default(), Display::start());
    for (case, complaint) in [
        ("read-released", "has released and none has acquired"),
        ("read-from-other-family", "an image that family 2 owns"),
        ("acquire-unreleased", "has not released to it"),
        ("clear-unacquired", "without an acquire"),
        ("clear-before-wait", "while its acquire is pending"),
    ] {
        let program = format!("hardware-cases {case}");
        for driver in both_with("ownership") {
            here.run(&display.on(driver), &program).exits(ABORTED).says(complaint);
        }
        here.run(&Driver::hardware("all,-ownership"), &program).exits(0);
    }
}

#[test]
fn the_engine_cases_are_valid() {
    let here = Scratch::default();
    for case in here.cases("engine-cases") {
        let driver = Driver::hardware("all").validated_with_synchronization();
        here.run(&driver, &format!("engine-cases {case}")).exits(0).is_valid();
    }
}
