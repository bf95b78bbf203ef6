//! vkrepro.exe and its layer, under Wine and Khronos's loader.

use crate::place::{FAULTS, Place};
use vkrepro_tests::{Driver, wait_until};

const LISTED: &str = r"wine reg query 'HKLM\SOFTWARE\Khronos\Vulkan\ImplicitLayers' | grep -i vkrepro";

#[test]
fn the_golden_traces_replay_as_on_linux() {
    let here = Place::new();
    here.replays_golden_traces_alike(
        "wine vkrepro",
        &here.lavapipe(),
        &["agreement", "calls", "frames", "checked", "left_out"],
    );
}

#[test]
fn a_windows_program_matches_on_linux_and_a_fault_is_seen() {
    let here = Place::new();
    let driver = here.lavapipe();
    here.run(&driver, "wine vkrepro capture -o t.vkr -- five --window")
        .exits(0)
        .says("next: vkrepro replay t.vkr");
    here.run(&driver, "vkrepro info t.vkr").says("exited normally");
    here.run(&driver, "vkrepro dump t.vkr").says("vkCreateWin32SurfaceKHR");
    here.has_the_five_and_a_window();
    for fault in FAULTS {
        here.run(&here.on(Driver::faulty(fault)), "wine vkrepro replay t.vkr")
            .exits(1)
            .says("the replaying device.");
    }
    here.run(&here.on(Driver::faulty("fill")), "wine vkrepro capture -o t.vkr -- five").exits(1);
    assert_eq!(here.differs(&driver, "t.vkr")[0]["blame"], "capture-device");
    for program in [
        "scenes lit-cubes",
        "--frames 7 -- window win32",
        "--last 2 -- window win32 300",
        "workload mapped 0.1",
    ] {
        let line = if program.starts_with("--") { program.into() } else { format!("-- {program}") };
        here.run(&driver, &format!("wine vkrepro capture -o t.vkr {line}")).exits(0);
        here.matches(&driver, "t.vkr --exact");
    }
    assert_eq!(Vec::from_iter(here.list(".").into_iter().filter(|name| name.contains("vkr"))), ["t.vkr"]);
    here.run(&driver, LISTED).exits(1);
}

#[test]
fn every_command_works_on_a_path_beyond_ascii() {
    let here = Place::new();
    let (sound, faulty) = (here.lavapipe(), here.on(Driver::faulty("clear-color")));
    here.offline("mkdir 'след 痕跡'");
    for (driver, arguments, code, text) in [
        (&sound, "capture -o T -- five --window", 0, "replay \"след 痕跡/é.vkr\""),
        (&sound, "demo", 0, "match"),
        (&sound, "devices", 0, "llvmpipe"),
        (&sound, "info T", 0, "five"),
        (&sound, "check T", 0, "0 violations"),
        (&sound, "dump T --json --data > t.jsonl && wine vkrepro assemble t.jsonl -o t.vkr", 0, "wrote"),
        (&sound, "diff T t.vkr", 0, "match"),
        (&sound, "replay - < T", 0, "match"),
        (&sound, "replay T --window --dump pictures && ls pictures", 0, ".png"),
        (&sound, "replay T --record t.vkr", 0, "match"),
        (&sound, "trim t.vkr --frames 2 -o t.vkr", 0, "wrote"),
        (&sound, "extract T -o t.vkr", 0, "wrote"),
        (&sound, "history T --resource color --at 1,1", 0, "vkCmdClearColorImage"),
        (&sound, "view T -o t.html", 0, "wrote"),
        (&sound, "diagnose T", 0, "none"),
        (&sound, "selftest --only R8G8B8A8_UNORM", 0, "pass"),
        (&sound, "completions powershell", 0, "bisect"),
        (&sound, "layer env --frames 3", 0, "$env:VKREPRO_FRAMES = '3'"),
        (&sound, "replay missing.vkr", 2, "missing.vkr"),
        (&faulty, "replay T --report t.html", 1, "mismatch"),
        (&faulty, "bisect T", 1, "vkCmdClearColorImage"),
        (&faulty, "reduce T -o small.vkr && wine vkrepro export small.vkr -o c", 0, "main.c"),
        // Wine catches a crash in a Linux driver, and ends the process only if the call has a result.
        (&here.on(Driver::faulty("crash-submit")), "replay T", 4, "(vkQueueSubmit)"),
        (&sound, "capture -o T -- driver-cases partial-multisampled-clear", 0, "wrote"),
        (&here.on(Driver::faulty("hang-partial-msaa")), "replay T --timeout 5", 4, "hung"),
    ] {
        let line = format!("wine vkrepro {arguments} ").replace(" T ", " 'след 痕跡/é.vkr' ");
        here.run(driver, &line).exits(code).says(text);
    }
    let ports = crate::place::ports();
    let build = format!(
        "cd c && x86_64-w64-mingw32-gcc-posix -Wall -Werror -I{0}/include main.c {0}/vulkan-1.dll",
        ports.display()
    );
    here.offline(&build);
    here.run(&faulty, "cd c && wine a.exe").exits(1);
    here.run(&sound, "cd c && wine a.exe").exits(0);
}

#[test]
fn a_trace_survives_the_end_of_its_process() {
    let here = Place::new();
    let driver = here.lavapipe();
    here.run(&driver, "wine vkrepro capture -o t.vkr -- dies segv").exits(139).says("SIGSEGV");
    here.run(&driver, "wine vkrepro capture -o t.vkr -- dies kill").exits(9).says("quit abruptly");
    here.run(&driver, "vkrepro dump t.vkr").says("0xdeadf111");
    here.matches(&driver, "t.vkr");
}

#[test]
fn the_installed_layer_is_in_the_registry_and_inert_until_asked() {
    let here = Place::new();
    let driver = here.lavapipe();
    here.run(&driver, &format!("wine vkrepro layer install && {LISTED}")).exits(0);
    here.run(&driver, "wine five && test ! -e five.vkr && VKREPRO_CAPTURE=1 wine five")
        .exits(0)
        .says("wrote");
    assert!(here.read("five.vkr").len() < 10_000);
    here.matches(&driver, "five.vkr --exact");
    here.run(&driver, "VKREPRO_CAPTURE=1 wine dies kill").exits(9);
    here.run(&driver, "vkrepro dump dies.vkr").says("0xdeadf111");
    here.run(&driver, &format!("wine vkrepro layer uninstall && ! {LISTED}")).exits(0);
    here.run(&driver, "rm five.vkr && VKREPRO_CAPTURE=1 wine five && test ! -e five.vkr").exits(0);
}

#[test]
fn a_program_that_outlives_its_launcher_is_waited_for() {
    let here = Place::new();
    let driver = here.lavapipe();
    here.run(&driver, "wine vkrepro capture -o t.vkr -- cmd /c start /b window win32 200")
        .exits(0)
        .says("200 frames");
    here.matches(&driver, "t.vkr --exact");
}

#[test]
fn wines_own_desktop_is_not_waited_for() {
    let here = Place::new();
    // The server stays, and the desktop goes a second after its last user.
    let line = "wineserver -p && wine five && sleep 3 && wine vkrepro capture -o t.vkr -- five";
    here.run(&here.lavapipe(), line).exits(0);
}

#[test]
fn the_key_and_the_command_each_trigger_a_frame() {
    for trigger in ["wine vkrepro trigger", "wine press-f12"] {
        let here = Place::new();
        let driver = here.lavapipe();
        let mut capture =
            here.start(&driver, "wine vkrepro capture -o t.vkr --trigger -- window win32 1000000");
        wait_until("the trace", || {
            here.run(&driver, &format!("{trigger}; sleep 1; test -e t.vkr")).code == 0
        });
        wait_until("its end", || here.run(&driver, "vkrepro info t.vkr").out.contains("range ended"));
        assert_eq!(here.matches(&driver, "t.vkr --exact")["frames"], 1);
        assert!(capture.0.try_wait().unwrap().is_none());
    }
}

#[test]
fn a_console_gets_colour() {
    let here = Place::new();
    let on_console = |variables: &str| {
        let line =
            format!("TERM=xterm {variables} script -qec 'wine vkrepro replay golden/v1/five.vkr' /dev/null");
        here.run(&here.lavapipe(), &line).exits(0).out
    };
    assert!(on_console("").contains("32m") && !on_console("NO_COLOR=1").contains("32m"));
}
