//! `capture --last`.

use vkrepro_tests::{Display, Driver, Scratch, wait_until};

const CUBE: &str = "vkcube --width 64 --height 64";

/// The number of the first frame, and how many there are.
fn frames(here: &Scratch) -> [u64; 2] {
    let info = here.run(&Driver::none(), "vkrepro info --json t.vkr");
    ["first_frame", "frames"]
        .map(|field| if info.code == 0 { info.json()[field].as_u64().unwrap() } else { 0 })
}

#[test]
fn the_newest_frames_are_kept_at_the_end() {
    let (here, display) = (Scratch::default(), Display::start());
    for driver in [Driver::lavapipe(), Driver::discrete()] {
        here.capture(&display.on(driver.clone()), "--last 3 -- window xcb 200");
        assert_eq!(
            (frames(&here), here.list(".").iter().any(|name| name.ends_with("next"))),
            ([198, 3], false)
        );
        here.matches(&driver, "t.vkr --exact --validate");
        assert_eq!(
            here.differs(&Driver::faulty("clear-color").with("TEST_DRIVER_NTH", "2"), "t.vkr")[0]["frame"],
            199
        );
    }
}

#[test]
fn the_file_is_whole_whenever_the_program_is_killed() {
    let display = Display::start();
    let driver = display.on(Driver::lavapipe());
    for after in [20, 50, 110] {
        let here = Scratch::default();
        let line = format!("env $(vkrepro layer env --last 3 -o t.vkr | cut -c8-) {CUBE}");
        let mut program = here.start(&driver, &line);
        wait_until("later frames", || frames(&here)[0] > after);
        program.signal(libc::SIGKILL);
        program.wait();
        assert!((3..1000).contains(&frames(&here)[1]));
        here.matches(&driver, "t.vkr --exact");
    }
}

#[test]
fn a_trigger_keeps_the_frames_before_it() {
    let (here, display) = (Scratch::default(), Display::start());
    let driver = display.on(Driver::lavapipe());
    let mut capture = here.start(&driver, &format!("vkrepro capture -o t.vkr --last 4 -- {CUBE}"));
    wait_until("later frames", || frames(&here)[0] > 20);
    here.run(&driver, "vkrepro trigger").exits(0);
    wait_until("its end", || here.run(&driver, "vkrepro info t.vkr").out.contains("range ended"));
    let [first, count] = frames(&here);
    capture.signal(libc::SIGTERM);
    capture.wait();
    assert_eq!(frames(&here), [first + count - 4, 4]);
    here.matches(&driver, "t.vkr --exact");
}

#[test]
fn a_lost_device_ends_it() {
    let here = Scratch::default();
    let losing = Driver::faulty("lose-device").with("TEST_DRIVER_NTH", "30");
    here.run(&losing, "vkrepro capture -o t.vkr --check none --last 2 -- workload mapped")
        .says("the device was lost");
    let info = here.offline("vkrepro info --json t.vkr").json();
    assert!(info["submits"].as_u64() >= Some(2) && info["complete"] == false, "{info}");
}

/// They have aliases, addresses, blocked work and a second thread, and each takes several new traces.
#[test]
fn random_programs_match_however_often_the_trace_starts_again() {
    let here = Scratch::default();
    let discrete = Driver::hardware("all").with("TEST_DRIVER_DELAY", "10");
    for seed in 1..=24 {
        let program = format!("random-program {seed}");
        let digest = |out: &str| out.lines().find(|line| line.starts_with("digest")).map(String::from);
        let native = digest(&here.run(&discrete, &program).exits(0).out);
        let line = format!("rm -f t.vkr; eval \"$(vkrepro layer env --last 1 -o t.vkr)\"; {program}");
        assert_eq!(digest(&here.run(&discrete, &line).exits(0).out), native, "{program}");
        let result =
            here.run(&discrete, &format!("vkrepro replay --json --exact t.vkr # {program}")).exits(0).json();
        assert_eq!(result["warnings"], serde_json::json!([]), "{program}");
    }
}
