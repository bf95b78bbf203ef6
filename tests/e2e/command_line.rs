//! Messages, exit codes and conventions.

use vkrepro_tests::{Driver, Scratch};

#[test]
fn each_mistake_gets_one_clear_message() {
    let (here, lavapipe) = (Scratch::default(), Driver::lavapipe());
    here.capture(&lavapipe, "-- five");
    here.write("notes.txt", "not a trace, but long enough to be one");
    for (driver, arguments, code, message) in [
        (&lavapipe, "replay missing.vkr", 2, "missing.vkr"),
        (&lavapipe, "info notes.txt", 2, "not a vkrepro trace"),
        (&lavapipe, "capture -o no/such/folder.vkr -- five", 2, "cannot write"),
        (&lavapipe, "capture -- no-such-program", 2, "no such program"),
        (&lavapipe, "capture -o t.vkr -- true", 0, "never created a Vulkan device"),
        (&lavapipe, "capture --for notes.txt -- five", 2, "notes.txt"),
        (&lavapipe, "replay t.vkr --device voodoo", 2, "llvmpipe"),
        (&lavapipe, "trigger", 2, "no program is waiting"),
        (&lavapipe, "reduce t.vkr -o small.vkr", 2, "nothing to reduce"),
        (&Driver::none(), "replay t.vkr", 2, "no Vulkan driver"),
    ] {
        let ran = here.run(driver, &format!("vkrepro {arguments}")).exits(code).says(message);
        assert!(!ran.err.contains("panicked") && ran.err.lines().count() <= 1, "{ran:#?}");
    }
    here.matches(&lavapipe, "t.vkr");
}

#[test]
fn completions_are_valid_shell() {
    Scratch::default().offline("vkrepro completions bash > c.sh && bash -n c.sh && cat c.sh").says("bisect");
}

#[test]
fn pipes_colour_and_paths_behave() {
    let (here, driver) = (Scratch::default(), Driver::lavapipe());
    here.run(&driver, "vkrepro capture -o 'след 1.vkr' -- needle fill")
        .exits(0)
        .says("next: vkrepro replay 'след 1.vkr'");
    let cut = here.run(&driver, "vkrepro dump 'след 1.vkr' | head -1");
    assert!(
        [0, 128 + libc::SIGPIPE].contains(&cut.code) && cut.out.lines().count() == 1 && cut.err.is_empty(),
        "{cut:#?}"
    );
    let on_terminal = |variables: &str| {
        here.run(
            &driver,
            &format!("TERM=xterm {variables} script -qec \"vkrepro replay 'след 1.vkr'\" /dev/null"),
        )
        .exits(0)
        .out
    };
    assert!(on_terminal("").contains("\u{1b}[0m") && !on_terminal("NO_COLOR=1").contains("\u{1b}[0m"));
}

#[test]
fn dump_filters_by_frame_call_and_resource() {
    let here = Scratch::default();
    here.capture(&Driver::swiftshader(), "-- window headless 6");
    let calls = here.offline("vkrepro dump t.vkr --json --frames 2-3 --call Present").json_lines();
    assert_eq!(calls.iter().map(|call| call["frame"].as_u64().unwrap()).collect::<Vec<_>>(), [2, 3]);
    here.capture(&Driver::lavapipe(), "-- five");
    let text = here.offline("vkrepro dump t.vkr --resource update").says("vkCmdUpdateBuffer").out;
    assert!(!text.contains("vkCmdFillBuffer"));
}

#[test]
fn the_process_that_rendered_gets_the_name() {
    let (here, driver) = (Scratch::default(), Driver::lavapipe());
    let ran = here.capture(&driver, "-- sh -c 'vulkaninfo --summary; five'").says("for another process");
    assert!(ran.err.trim_end().ends_with("next: vkrepro replay t.vkr"), "{ran:#?}");
    here.matches(&driver, "t.vkr");
}

#[test]
fn a_failure_names_its_likely_cause() {
    let (here, driver) = (Scratch::default(), Driver::lavapipe_25());
    here.run(&Driver::swiftshader(), "vkrepro devices --json > theirs.json").exits(0);
    here.run(&driver, "vkrepro capture --for theirs.json -- false").says("theirs.json").says("profile hid");
    here.capture(&driver, "-- true").says("VK_ICD_FILENAMES");
    here.run(&Driver::swiftshader(), "vkrepro capture -- features ray-query").says("ended before it created");
    here.capture(&driver, "-- five");
    here.matches(&driver, "t.vkr --validate");
    here.capture(&driver, "-- vulkaninfo --summary").says("nothing to compare");
}
