//! Real programs from Debian.

use std::collections::BTreeSet;
use vkrepro_tests::{Display, Driver, Ran, Scratch};

const CUBE: &str = "vkcube --c 12";
const FFMPEG: &str = "ffmpeg -v error -init_hw_device vulkan=gpu -filter_hw_device gpu -f lavfi -i testsrc2=s=320x240:d=0.4 \
                      -vf format=rgba,hwupload,vflip_vulkan,hwdownload,format=rgba -f md5 -";
const GLMARK: &str = "glmark2 -s 200x150 -b build:nframes=4 -b texture:nframes=4 -b shadow:nframes=4";

fn moves_both_ways(program: &str, fault: &str) {
    let (here, display) = (Scratch::default(), Display::start());
    let drivers = [Driver::lavapipe(), Driver::swiftshader(), Driver::discrete(), Driver::lavapipe_25()];
    for (from, to) in [(0, 1), (1, 0), (0, 2), (2, 0), (0, 3), (3, 0)] {
        let driver = display.on(drivers[from].clone());
        let plain = here.run(&driver, program).exits(0);
        assert_eq!(here.capture(&driver, &format!("-- {program}")).out, plain.out);
        here.matches(&drivers[from], "t.vkr --exact");
        here.matches(&drivers[to], "t.vkr --validate");
        here.differs(&Driver::faulty(fault).with("TEST_DRIVER_NTH", "1"), "t.vkr");
    }
}

/// A range, captured and trimmed, gives the pictures that it has in the whole trace.
fn starts_mid_run(here: &Scratch, driver: &Driver, program: &str, range: &str) {
    here.run(driver, &format!("vkrepro capture -o whole.vkr -- {program}")).exits(0);
    here.run(driver, &format!("vkrepro trim whole.vkr {range} -o trimmed.vkr")).exits(0);
    here.capture(driver, &format!("{range} -- {program}"));
    for trace in ["t", "trimmed"] {
        here.matches(driver, &format!("{trace}.vkr --exact --dump {trace}"));
        assert!(here.read(&format!("{trace}.vkr")).len() < here.read("whole.vkr").len());
    }
}

#[test]
fn vkcube() {
    moves_both_ways(CUBE, "drop-draw");
    let (here, display) = (Scratch::default(), Display::start());
    starts_mid_run(&here, &display.on(Driver::lavapipe()), CUBE, "--frames 12");
    here.matches(&Driver::lavapipe(), "whole.vkr --dump whole");
    here.matches(&Driver::swiftshader(), "t.vkr --validate");
    let pictures = |folder: &str| {
        let names = here.list(folder).into_iter().filter(|name| name.ends_with(".png"));
        names.map(|name| here.read(&format!("{folder}/{name}"))).collect::<Vec<_>>()
    };
    assert_eq!(pictures("t"), pictures("trimmed"));
    assert!(pictures("whole").contains(&pictures("t")[0]));
    here.offline("vkrepro export t.vkr -o c && cd c && cc -Wall -Werror main.c -lvulkan");
    here.run(&Driver::swiftshader(), "cd c && ./a.out").exits(0);
    here.run(&Driver::faulty("drop-draw"), "cd c && ./a.out").exits(1);
}

#[test]
fn ffmpeg() {
    moves_both_ways(FFMPEG, "drop-dispatch");
    let here = Scratch::default();
    starts_mid_run(&here, &Driver::lavapipe(), FFMPEG, "--submits 10-12");
    here.matches(&Driver::swiftshader(), "t.vkr");
}

#[test]
fn glmark2_over_zink() {
    let (here, display) = (Scratch::default(), Display::start());
    let lavapipe = display.on(Driver::lavapipe()).under_zink();
    starts_mid_run(&here, &lavapipe, GLMARK, "--frames 10");
    here.matches(&lavapipe, "whole.vkr --exact");
    here.matches(&Driver::discrete(), "whole.vkr");
    here.differs(&Driver::faulty("drop-draw").with("TEST_DRIVER_NTH", "3"), "whole.vkr");

    here.run(&Driver::swiftshader(), "vkrepro replay whole.vkr").exits(3);
    here.run(&Driver::swiftshader(), "vkrepro devices --json > other.json").exits(0);
    here.capture(&lavapipe, &format!("--for other.json -- {GLMARK}"));
    here.matches(&Driver::swiftshader(), "t.vkr");

    let pair = Driver::faulty_beside_swiftshader("drop-draw").with("TEST_DRIVER_NTH", "3");
    let found = here
        .run(&pair, "vkrepro bisect t.vkr --json --device llvmpipe --against swiftshader")
        .exits(1)
        .json();
    let draws = here.offline("vkrepro dump t.vkr --json --call vkCmdDraw").json_lines();
    assert_eq!(found["culprit"]["index"], draws[2]["index"], "{found}");
}

/// The name of each rule that the validation layer says is broken.
fn complaints(ran: &Ran) -> BTreeSet<String> {
    let all = format!("{}{}", ran.out, ran.err);
    all.split("Validation Error: [")
        .skip(1)
        .filter_map(|rest| Some(rest.split_once(']')?.0.trim().into()))
        .collect()
}

#[test]
fn the_layers_own_calls_are_synchronised() {
    let (here, display) = (Scratch::default(), Display::start());
    let driver = display.on(Driver::lavapipe_25().validated_with_synchronization()).under_zink();
    let misused = here.run(&driver, "usage-cases VUID-vkCmdFillBuffer-dstOffset-00025 violate");
    assert!(!complaints(&misused).is_empty(), "{misused:#?}");
    for (program, range) in [(CUBE, "--frames 10"), (FFMPEG, "--submits 10-12"), (GLMARK, "--frames 10")] {
        let own = complaints(&here.run(&driver, program).exits(0));
        for options in ["", range] {
            let captured = here.capture(&driver, &format!("{options} -- {program}"));
            assert!(complaints(&captured).is_subset(&own), "{captured:#?}");
        }
    }
}
