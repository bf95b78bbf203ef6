//! Where the layer must create resources exactly as the program asked.

use vkrepro_tests::{Driver, Scratch};

/// What the program asks the driver for when it runs alone, and does not get under capture.
fn altered(here: &Scratch, options: &str, program: &str) -> Vec<String> {
    let logging = |name: &str| Driver::wrapped().over_lavapipe_25().with("TEST_DRIVER_USAGE", name);
    here.offline("rm -f alone captured");
    here.run(&logging("alone"), program).exits(0);
    here.capture(&logging("captured"), &format!("{options} -- {program}"));
    let [alone, captured] = ["alone", "captured"].map(|name| String::from_utf8(here.read(name)).unwrap());
    alone.lines().filter(|asked| !captured.lines().any(|got| got == *asked)).map(String::from).collect()
}

#[test]
fn an_external_image_keeps_its_usage() {
    let here = Scratch::default();
    let altered = altered(&here, "", "engine-cases exported-image");
    assert!(String::from_utf8(here.read("alone")).unwrap().contains("external-image"));
    assert!(!altered.iter().any(|line| line.starts_with("external-image")), "{altered:?}");
    // It may then be unreadable, but a result must say so.
    let driver = Driver::wrapped().over_lavapipe_25();
    let left_out = here.matches(&driver, "t.vkr")["left_out"].as_array().cloned().unwrap_or_default();
    if !left_out.iter().any(|entry| entry["resource"] == "shared") {
        here.differs(&driver.dropping(1), "t.vkr");
    }
}

#[test]
fn a_whole_run_with_no_checkpoints_gains_no_usage() {
    let here = Scratch::default();
    for program in ["five-silent", "engine-cases damage-after-fence"] {
        assert!(!altered(&here, "", program).is_empty(), "checkpoints of {program} need more usage");
        assert_eq!(altered(&here, "--check none", program), [""; 0]);
    }
}
