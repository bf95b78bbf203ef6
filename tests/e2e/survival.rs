//! Programs that die, drivers that die, and files that are damaged.

use std::time::Duration;
use vkrepro_tests::{Driver, Scratch, wait_until};

#[test]
fn the_last_call_and_checkpoint_survive_every_death() {
    let (here, driver) = (Scratch::default(), Driver::lavapipe());
    for (death, code) in [("abort", 134), ("exit", 3), ("segv", 139), ("kill", 137)] {
        for launch in ["vkrepro capture -o t.vkr --", r#"eval "$(vkrepro layer env -o t.vkr)";"#] {
            here.run(&driver, &format!("rm -f t*.vkr; {launch} dies {death}")).exits(code);
            assert_eq!(here.offline("vkrepro info --json t.vkr").json()["complete"], false);
            here.offline("vkrepro dump t.vkr | tail -1").says("0xdeadf111");
            here.run(&Driver::faulty("fill"), "vkrepro replay t.vkr").exits(1);
        }
    }
}

#[test]
fn a_crash_in_the_driver_is_captured_and_replayed() {
    let (here, faulty) =
        (Scratch::default(), Driver::faulty("crash-fill").with("TEST_DRIVER_VALUE", "0xdeadf111"));
    here.run(&faulty, "vkrepro capture -o t.vkr -- capture-cases crashes-in-driver").exits(139);
    here.offline("vkrepro dump t.vkr | tail -1").says("0xdeadf111");
    here.run(&faulty, "vkrepro replay t.vkr").exits(4).says("vkCmdFillBuffer");
    here.run(&Driver::lavapipe(), "vkrepro replay t.vkr").exits(0);
}

/// `KILLS` sets how many; the default keeps the test quick.
#[test]
fn kills_at_random_moments_lose_no_returned_call() {
    let (here, mut random) = (Scratch::default(), fastrand::Rng::with_seed(8));
    let kills: u32 = std::env::var("KILLS").map_or(25, |count| count.parse().unwrap());
    let counters = || {
        let bytes = std::fs::read(here.path("counters")).unwrap_or_default();
        bytes.as_chunks().0.iter().take(4).map(|word| u32::from_le_bytes(*word)).collect::<Vec<_>>()
    };
    for _ in 0..kills {
        here.offline("rm -f t*.vkr counters");
        let mut program = here.start(
            &Driver::mock(),
            r#"bash -c 'eval "$(vkrepro layer env -o t.vkr)"; exec killable counters'"#,
        );
        wait_until("the first call", || counters().iter().any(|counter| *counter > 0));
        std::thread::sleep(Duration::from_micros(random.u64(..15_000)));
        program.signal(libc::SIGKILL);
        assert_eq!(program.wait(), 128 + libc::SIGKILL);
        let mut seen = [const { Vec::new() }; 4];
        for line in here.offline("vkrepro dump t.vkr --call vkCmdFillBuffer").out.lines() {
            let word = u32::from_str_radix(&line.split_once("data: 0x").unwrap().1[..8], 16).unwrap();
            seen[word as usize >> 24].push(word & 0xff_ffff);
        }
        for (seen, returned) in seen.iter().zip(counters()) {
            assert!(
                seen.iter().copied().take(returned as usize).eq(1..=returned),
                "{} of {returned} calls",
                seen.len()
            );
        }
    }
}

#[test]
fn an_interrupt_finishes_the_trace() {
    let here = Scratch::default();
    let mut capture = here.start(&Driver::lavapipe(), "vkrepro capture -o t.vkr -- threads 100");
    wait_until("a checkpoint", || {
        here.run(&Driver::none(), "vkrepro info --json t.vkr | grep -q '\"checkpoints\":[1-9]'").code == 0
    });
    capture.signal(libc::SIGTERM);
    assert_eq!(capture.wait(), 143);
    here.offline("vkrepro info t.vkr").says("SIGTERM");
    here.run(&Driver::lavapipe(), "vkrepro replay t.vkr").exits(0).says("match");
}

#[test]
fn a_full_disk_stops_the_capture_and_not_the_program() {
    let here = Scratch::default();
    // A limit on file size fails writes as a full disk does, and needs no privilege.
    let ran = here.run(
        &Driver::lavapipe(),
        "vkrepro demo >/dev/null && ulimit -f 4000 && vkrepro capture -o t.vkr -- workload calls 0.1",
    );
    assert_eq!(ran.exits(0).err.matches("stopped").count(), 1);
    assert_eq!(here.offline("vkrepro info --json t.vkr").json()["complete"], false);
    here.run(&Driver::lavapipe(), "vkrepro replay t.vkr").exits(0);
}

#[test]
fn a_driver_that_crashes_hangs_or_loses_the_device_is_exit_4() {
    let here = Scratch::default();
    here.capture(&Driver::lavapipe(), "-- driver-cases partial-multisampled-clear");
    for fault in ["crash-submit", "lose-device", "hang-partial-msaa"] {
        let marked = Driver::faulty(fault).with("TEST_MARK", here.path("mark"));
        let result = here.run(&marked, "vkrepro replay t.vkr --json --timeout 1").exits(4).json();
        assert!(
            result["result"] == "crash" && result["crash"].to_string().contains("vkQueueSubmit"),
            "{result}"
        );
        here.run(&Driver::none(), r#"grep -lsa "TEST_MARK=$PWD" /proc/[0-9]*/environ | grep ."#).exits(1);
    }
    here.run(&Driver::faulty("hang-partial-msaa"), "vkrepro replay t.vkr --timeout 1")
        .says("raise --timeout");
}

#[test]
fn damage_is_never_a_difference_or_a_plain_match() {
    let (here, driver) = (Scratch::default(), Driver::lavapipe());
    here.capture(&driver, "-- needle fill");
    let whole = here.read("t.vkr");
    here.write("cut.vkr", &whole[..whole.len() - 9]);
    here.run(&driver, "vkrepro replay cut.vkr").exits(0).says("cut off");
    let mut damaged = whole.clone();
    damaged[whole.len() / 2] ^= 1;
    here.write("damaged.vkr", damaged);
    here.run(&driver, "vkrepro replay damaged.vkr").exits(2).says("offset");
    let mut newer = whole;
    newer[8] += 1;
    here.write("newer.vkr", newer);
    here.run(&driver, "vkrepro replay newer.vkr").exits(2).says("pgrade");
}

#[test]
fn a_packed_or_piped_trace_just_opens() {
    let (here, driver) = (Scratch::default(), Driver::lavapipe());
    here.capture(&driver, "-- five");
    here.offline("gzip -k t.vkr && python3 -m zipfile -c t.zip t.vkr");
    for source in ["t.vkr.gz", "t.zip", "- < t.vkr", "- < t.vkr.gz", "<(cat t.zip)"] {
        here.matches(&driver, source);
    }
}
